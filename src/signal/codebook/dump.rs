//! The records in which an encoder of VVC dumps its residuals.

use std::ops::Range;

use super::modes::{MATRIX_PREDICTION, VVC_SIDES};
use super::residuals::Residuals;
use crate::input::BlockLayout;
use crate::support::error::{Error, Result, ensure, error};

const BYTES_PER_VALUE: usize = size_of::<i16>();
/// The width, the height, the mode and the QP.
const HEAD_BYTES: usize = 4 * BYTES_PER_VALUE;
const MAX_QP: i16 = 63;
const BIT_DEPTHS: std::ops::RangeInclusive<usize> = 8..=16;
const FORMAT: &str = "a record is the width, height, mode and QP and then the rows, all as little-endian 16-bit integers";

struct Record<'a> {
    width: usize,
    height: usize,
    mode: usize,
    qp: i16,
    rows: &'a [u8],
}

impl Residuals {
    /// Copies the blocks of a dump. A record is a block's width and height (4, 8, 16 or 32), its intra
    /// mode (0 to 67) and its QP (0 to 63), and then its residual row by row, all as little-endian
    /// 16-bit integers. `bit_depth` is that of the encoder's samples, from 8 to 16.
    ///
    /// It checks every record, and takes those that begin within `part`, as shares of the dump's
    /// length. So `0.0..1.0` takes all, and `0.0..0.8` and `0.8..1.0` split it in two.
    pub fn add_dump(&mut self, dump: &[u8], bit_depth: usize, part: Range<f64>) -> Result<()> {
        ensure!(
            BIT_DEPTHS.contains(&bit_depth),
            Argument,
            "the bit depth is {bit_depth}; use that of the encoder's samples, from 8 to 16"
        );
        ensure!(
            0.0 <= part.start && part.start <= part.end && part.end <= 1.0,
            Argument,
            "the part is from {:?} to {:?}; use two rising shares of the dump, such as 0 and 1",
            part.start,
            part.end
        );
        let mut taken = Self::new();
        let mut pixels = Vec::new();
        let mut offset = 0;
        while offset < dump.len() {
            let record =
                read_record(&dump[offset..]).map_err(|error| locate(error, dump, offset))?;
            if part.contains(&(offset as f64 / dump.len() as f64)) {
                let layout = BlockLayout {
                    width: record.width,
                    height: record.height,
                    x_stride: 1,
                    y_stride: record.width,
                    block_stride: record.width * record.height,
                };
                pixels.clear();
                pixels.extend(values(record.rows));
                taken.add(
                    1,
                    &pixels,
                    layout,
                    record.mode,
                    step_of(record.qp, bit_depth),
                )?;
            }
            offset += HEAD_BYTES + record.rows.len();
        }
        if self.count() == 0 {
            *self = taken;
            return Ok(());
        }
        self.merge(&taken)
    }
}

/// The step doubles with each 6 of QP and with each bit of depth, and is 1 at QP 4 and 8 bits.
fn step_of(qp: i16, bit_depth: usize) -> f64 {
    (f64::from(qp - 4) / 6.0 + (bit_depth - 8) as f64).exp2()
}

fn values(bytes: &[u8]) -> impl Iterator<Item = i16> {
    let (pairs, _) = bytes.as_chunks();
    pairs.iter().map(|&pair| i16::from_le_bytes(pair))
}

/// The record with which these bytes begin.
fn read_record(bytes: &[u8]) -> Result<Record<'_>> {
    let cut_off = |needed: usize| {
        error!(
            Data,
            "it is cut off after {} of {needed} bytes; write the dump again, and let the encoder close it",
            bytes.len()
        )
    };
    let (head, rest) = bytes
        .split_at_checked(HEAD_BYTES)
        .ok_or_else(|| cut_off(HEAD_BYTES))?;
    let mut head = values(head);
    let [width, height, mode, qp] = std::array::from_fn(|_| head.next().unwrap_or(0));
    for (name, side) in [("width", width), ("height", height)] {
        ensure!(
            VVC_SIDES.contains(&(side as usize)),
            Data,
            "its {name} is {side}, and not 4, 8, 16 or 32; {FORMAT}"
        );
    }
    ensure!(
        (0..=MATRIX_PREDICTION as i16).contains(&mode),
        Data,
        "its mode is {mode}; write VVC's 0 to 66 before the wide-angle mapping, or 67 for matrix prediction"
    );
    ensure!(
        (0..=MAX_QP).contains(&qp),
        Data,
        "its QP is {qp}; write 0 to {MAX_QP}, without the offset for the bit depth"
    );
    let (width, height) = (width as usize, height as usize);
    let row_bytes = width * height * BYTES_PER_VALUE;
    Ok(Record {
        width,
        height,
        mode: mode as usize,
        qp,
        rows: rest
            .get(..row_bytes)
            .ok_or_else(|| cut_off(HEAD_BYTES + row_bytes))?,
    })
}

/// Names the record, and where the very first is bad, what the dump seems to be instead.
fn locate(error: Error, dump: &[u8], offset: usize) -> Error {
    let error = error.prefixed(format_args!("the record at byte offset {offset}"));
    match other_format(dump).filter(|_| offset == 0) {
        Some(format) => error.prefixed(format_args!("the dump seems to be {format}")),
        None => error,
    }
}

fn other_format(dump: &[u8]) -> Option<&'static str> {
    let is_side = |byte: &u8| VVC_SIDES.contains(&usize::from(*byte));
    let is_text = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    match dump {
        [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => Some("a .npy file"),
        [0, width, 0, height, ..] if is_side(width) && is_side(height) => Some("byte-swapped"),
        [width, 0, 0, 0, ..] if is_side(width) => Some("of integers wider than 16 bits"),
        _ if dump.iter().take(HEAD_BYTES).all(is_text) => Some("text"),
        _ => None,
    }
}
