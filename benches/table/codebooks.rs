//! What codebooks save by the library's score, and what learning them costs.

use std::path::Path;

use faer::{Mat, MatRef};
use lapfit::{Codebook, Encoder, Options, Residuals, Slot};

use crate::data;
use crate::intra::{self, blocks_of};
use crate::klt;
use crate::table::{Target, row};
use crate::timing::{self, once};
use crate::transforms::{FORMS, STEP, learn_sets};

const UNIT: &str = "% against VVC's four";

fn dumps(folder: &Path, part: &str, prefix: &str) -> Vec<Vec<u8>> {
    let files = std::fs::read_dir(folder.join("residuals").join(part)).unwrap();
    let mut paths: Vec<_> = files.map(|file| file.unwrap().path()).collect();
    paths.retain(|path| {
        path.file_name()
            .unwrap()
            .to_str()
            .unwrap()
            .starts_with(prefix)
    });
    paths.sort();
    paths
        .iter()
        .map(|path| std::fs::read(path).unwrap())
        .collect()
}

fn residuals_of<'a>(dumps: impl IntoIterator<Item = &'a Vec<u8>>) -> Residuals {
    let mut residuals = Residuals::new();
    for dump in dumps {
        residuals.add_dump(dump, 10, 0.0..1.0).unwrap();
    }
    residuals
}

fn learn(residuals: &Residuals, encoder: &Encoder) -> (Codebook, f64) {
    once(|| Codebook::learn(residuals, encoder, Options::new().set_threads(1)).unwrap())
}

fn saving(book: &Codebook, residuals: &Residuals) -> f64 {
    book.score(residuals, &Options::new()).unwrap().saving
}

/// The blocks of some dumps, folded as an encoder with five groups folds them.
fn folded_blocks(dumps: &[Vec<u8>]) -> Vec<klt::Block> {
    let mut blocks = Vec::new();
    for dump in dumps {
        let values: Vec<i16> = dump
            .as_chunks()
            .0
            .iter()
            .map(|&pair| i16::from_le_bytes(pair))
            .collect();
        let mut rest = &values[..];
        while let Some((head, body)) = rest.split_first_chunk() {
            let [width, height, mode, qp] = head.map(|value| value as usize);
            let step = 4.0 * ((qp as f64 - 4.0) / 6.0).exp2();
            let pixels = Mat::from_fn(height, width, |y, x| f64::from(body[y * width + x]) / step);
            let (mode, is_transposed) = fold(width, height, mode);
            let pixels = if is_transposed {
                pixels.transpose().to_owned()
            } else {
                pixels
            };
            blocks.push(klt::Block { mode, pixels });
            rest = &body[width * height..];
        }
    }
    blocks
}

/// A mode that stands for the block's group, and whether the block is transposed.
fn fold(width: usize, height: usize, mode: usize) -> (usize, bool) {
    let widened = [0, 6, 10, 12][width.ilog2().abs_diff(height.ilog2()) as usize];
    let angle = match mode {
        0 | 1 | 67 => return (mode % 67, width < height),
        _ if width > height && mode < 2 + widened => mode as isize + 65,
        _ if width < height && mode > 66 - widened => mode as isize - 65,
        _ => mode as isize,
    };
    let is_transposed = angle > 34 || (angle == 34 && width < height);
    let mode = match angle.min(68 - angle) {
        // In a wide block, mode 2 is widened and mode 9 is not, unless no block has this group.
        ..=9 if width != height && (width > height) != is_transposed => 9,
        ..=9 => 2,
        10..=25 => 18,
        _ => 33,
    };
    (mode, is_transposed)
}

/// On the residuals of VVenC.
pub fn on_dumps(folder: &Path) {
    let training_dumps = dumps(folder, "train", "");
    let training = residuals_of(&training_dumps);
    let test = residuals_of(&dumps(folder, "test", ""));
    let vvc = Encoder::vvc();
    let saving_row = |work: &str, (book, seconds): &(Codebook, f64), target: Target| {
        row(work, *seconds, saving(book, &test), UNIT, target);
    };

    let learned = learn(&training, &vvc);
    saving_row(
        "VVC's codebook from six photographs",
        &learned,
        Target::AtLeast(1.25),
    );
    let five_groups = vvc.clone().set_vvc_groups(5).unwrap().clone();
    saving_row(
        "the same with five groups",
        &learn(&training, &five_groups),
        Target::None,
    );
    let klt = once(|| klt::codebook(&folded_blocks(&training_dumps), &five_groups));
    saving_row("a separable KLT with five groups", &klt, Target::None);

    let one_photograph = dumps(folder, "train", "kodim05");
    let from_one = learn(&residuals_of(&one_photograph), &vvc);
    saving_row(
        "VVC's codebook from one photograph",
        &from_one,
        Target::AtLeast(0.7),
    );
    let klt = once(|| klt::codebook(&folded_blocks(&one_photograph), &five_groups));
    saving_row("a separable KLT from one photograph", &klt, Target::None);

    let small = learn(
        &training,
        vvc.clone()
            .set_shared_kernels(true)
            .set_vvc_groups(4)
            .unwrap(),
    );
    saving_row("four groups, shared kernels", &small, Target::AtLeast(1.0));
    let (entries, seconds) = once(|| small.0.table_entries().unwrap() as f64);
    row(
        "its tables",
        seconds,
        entries,
        "entries",
        Target::AtMost(30_000.0),
    );
    let (unsignalled, seconds) = learn(&training, &Encoder::vvc_unsignalled());
    row(
        "no signalling",
        seconds,
        saving(&unsignalled, &test),
        "% against the DCT",
        Target::None,
    );

    let mut tenfold = Residuals::new();
    let bytes =
        timing::peak_growth(|| tenfold = residuals_of((0..10).flat_map(|_| &training_dumps)));
    let dumped = 10 * training_dumps.iter().map(Vec::len).sum::<usize>();
    let once_seconds = learn(&training, &vvc).1;
    row(
        "learning from the six, one thread",
        once_seconds,
        once_seconds,
        "s",
        Target::AtMost(15.0),
    );
    let seconds = learn(&tenfold, &vvc).1;
    row(
        "ten times the blocks",
        seconds,
        seconds / once_seconds,
        "× the time",
        Target::AtMost(12.0),
    );
    row(
        "their memory",
        seconds,
        bytes / dumped as f64,
        "× their dumps",
        Target::None,
    );
}

/// On square blocks from a simple prediction, where `learn_set` can stand beside a codebook.
pub fn on_photographs(folder: &Path) {
    let encoder = Encoder::vvc().set_vvc_groups(0).unwrap().clone();
    for side in [4, 8, 16] {
        let training = intra::residuals(&data::photographs(folder, "train"), side);
        let test = intra::residuals(&data::photographs(folder, "test"), side);
        let test = intra::at_every_step(&test, side);
        let saving_row = |name: &str, (book, seconds): (Codebook, f64)| {
            row(
                &format!("{side} × {side}, {name}"),
                seconds,
                saving(&book, &test),
                UNIT,
                Target::None,
            );
        };
        saving_row(
            "a codebook",
            learn(&intra::at_every_step(&training, side), &encoder),
        );

        let mut blocks = Vec::new();
        for (mode, pixels) in training.iter().enumerate() {
            blocks.extend(pixels.chunks_exact(side * side).map(|block| klt::Block {
                mode,
                pixels: MatRef::from_column_major_slice(block, side, side) / STEP,
            }));
        }
        saving_row("a separable KLT", once(|| klt::codebook(&blocks, &encoder)));

        let by_mode = training.each_ref().map(|pixels| blocks_of(side, pixels));
        for (form, name) in FORMS {
            let (sets, seconds) = once(|| learn_sets(&by_mode, form, 1));
            let mut book = Codebook::new(&encoder).unwrap();
            for (mode, set) in sets.iter().enumerate() {
                for (member, transform) in set.iter().enumerate() {
                    let slot = Slot {
                        width: side,
                        height: side,
                        mode,
                        member,
                    };
                    book.set_transform(slot, transform).unwrap();
                }
            }
            saving_row(&format!("learn_set, {name}"), (book, seconds));
        }
    }
}
