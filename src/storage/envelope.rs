//! The header before a body, and the checksums after it.
//!
//! The header has a checksum of its own and is the same in every version. So a later version is never
//! taken for damage, nor a damaged length for a file that was cut.

use super::codes::{KINDS, code_of};
use super::kind::SavedKind;
use crate::support::error::{Result, ensure, error};
use crate::support::memory;

/// As in PNG, a transfer that treats the file as text changes the first byte or the last.
const MAGIC: &[u8; 8] = b"\x89LAPFIT\n";
const VERSION: u16 = 1;
pub(super) const HEADER_BYTES: usize = 24;
const CHECKSUM_BYTES: usize = 4;
/// Each stretch of this length has its own checksum, which places damage at a cost of 0.1 %.
const STRETCH_BYTES: usize = 4096;
pub(super) const RESTORE: &str = "restore it from a copy, or save it again";

/// What a sound header says.
pub(super) struct Header {
    pub kind: SavedKind,
    body_bytes: u64,
}

impl Header {
    /// From the start of a file.
    pub fn read(bytes: &[u8]) -> Result<Self> {
        if let Some(place) = bytes.iter().zip(MAGIC).position(|(a, b)| a != b) {
            return Err(error!(
                Data,
                "the data were not saved by lapfit, or are damaged at byte {place}; pass what a save wrote"
            ));
        }
        let Some(header) = bytes.first_chunk::<HEADER_BYTES>() else {
            return Err(error!(
                Data,
                "the saved object is cut off at byte {}, inside its header; {RESTORE}",
                bytes.len()
            ));
        };
        let (fields, checksum) = header.split_at(HEADER_BYTES - CHECKSUM_BYTES);
        ensure!(
            checksum == checksum_of(fields),
            Data,
            "the saved object is damaged in its header, between bytes {} and {}; {RESTORE}",
            MAGIC.len(),
            HEADER_BYTES - 1
        );

        let version = u16::from_le_bytes([header[8], header[9]]);
        ensure!(
            version == VERSION,
            Data,
            "the saved object has version {version} at byte 8, but this lapfit reads version {VERSION}; \
             upgrade lapfit"
        );
        let code = u16::from_le_bytes([header[10], header[11]]);
        let Some(&kind) = KINDS.get(usize::from(code)) else {
            return Err(error!(
                Data,
                "the saved object has kind {code} at byte 10, which this lapfit does not know; upgrade lapfit"
            ));
        };
        let body_bytes = u64::from_le_bytes(std::array::from_fn(|k| header[12 + k]));
        Ok(Self { kind, body_bytes })
    }

    /// The length that it claims for the whole file.
    pub fn file_bytes(&self) -> u64 {
        let checksums = self.body_bytes.div_ceil(STRETCH_BYTES as u64);
        let around = HEADER_BYTES as u64 + checksums * CHECKSUM_BYTES as u64;
        self.body_bytes.saturating_add(around)
    }
}

fn checksum_of(bytes: &[u8]) -> [u8; CHECKSUM_BYTES] {
    crc32fast::hash(bytes).to_le_bytes()
}

/// Makes a file of a body that follows room for the header.
pub(super) fn seal(kind: SavedKind, mut bytes: Vec<u8>) -> Result<Vec<u8>> {
    let end = bytes.len();
    let body_bytes = end - HEADER_BYTES;
    let mut header = MAGIC.to_vec();
    header.extend(VERSION.to_le_bytes());
    header.extend(u16::from(code_of(kind, &KINDS)).to_le_bytes());
    header.extend((body_bytes as u64).to_le_bytes());
    header.extend(checksum_of(&header));
    bytes[..HEADER_BYTES].copy_from_slice(&header);

    bytes
        .try_reserve_exact(CHECKSUM_BYTES * body_bytes.div_ceil(STRETCH_BYTES))
        .map_err(|_| memory::exhausted(end, "the saved object"))?;
    for first in (HEADER_BYTES..end).step_by(STRETCH_BYTES) {
        let checksum = checksum_of(&bytes[first..end.min(first + STRETCH_BYTES)]);
        bytes.extend(checksum);
    }
    Ok(bytes)
}

/// The kind and the body of a file that is whole and undamaged.
pub(super) fn open(bytes: &[u8]) -> Result<(SavedKind, &[u8])> {
    let header = Header::read(bytes)?;
    let kind = header.kind;
    let expected = header.file_bytes();
    ensure!(
        bytes.len() as u64 >= expected,
        Data,
        "the saved {kind} is cut off at byte {} of {expected}; {RESTORE}",
        bytes.len()
    );
    ensure!(
        bytes.len() as u64 == expected,
        Data,
        "the saved {kind} ends at byte {expected}, but more follows; pass only what a save wrote"
    );

    let (body, checksums) = bytes[HEADER_BYTES..].split_at(header.body_bytes as usize);
    let stretches = body.chunks(STRETCH_BYTES);
    for (k, (stretch, checksum)) in stretches.zip(checksums.chunks(CHECKSUM_BYTES)).enumerate() {
        let first = HEADER_BYTES + k * STRETCH_BYTES;
        ensure!(
            checksum == checksum_of(stretch),
            Data,
            "the saved {kind} is damaged between bytes {first} and {}, or in their checksum at byte {}; \
             {RESTORE}",
            first + stretch.len() - 1,
            HEADER_BYTES + body.len() + k * CHECKSUM_BYTES
        );
    }
    Ok((kind, body))
}
