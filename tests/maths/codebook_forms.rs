//! Codebooks: the dumps that go in, the folding of VVC's modes, and the stored state.

use std::collections::BTreeSet;

use lapfit::{Axis, BlockLayout, Codebook, Encoder, ErrorKind, Options, Residuals, Transform};

use crate::codebook_learning::{drawn, learn, slot, smooth_blocks, source};

const SIDES: [usize; 4] = [4, 8, 16, 32];

fn record(head: [i16; 4], rows: &[i16]) -> Vec<u8> {
    head.iter()
        .chain(rows)
        .flat_map(|value| value.to_le_bytes())
        .collect()
}

/// A codebook in which each set's first member has bases of its own, which also differ by axis.
fn marked(groups: usize) -> Codebook {
    let mut book = Codebook::new(Encoder::vvc().set_vvc_groups(groups).unwrap()).unwrap();
    for (width, height) in SIDES
        .into_iter()
        .flat_map(|width| SIDES.map(|height| (width, height)))
    {
        for mode in 0..68 {
            let basis = |n: usize, mark: f64| {
                let mut loops = vec![0.0; n];
                loops[0] = mark + mode as f64 / 68.0;
                Transform::from_path(n, None, Some(&loops))
                    .unwrap()
                    .basis()
                    .unwrap()
            };
            book.set_bases(
                slot(width, height, mode, 0),
                &basis(width, 1.0),
                &basis(height, 2.0),
            )
            .unwrap();
            let across = book
                .basis(slot(width, height, mode, 0), Axis::Across)
                .unwrap();
            assert_eq!(across, basis(width, 1.0));
        }
    }
    book
}

/// The wide-angle mapping, with the numbers of the standard: -14 to -1, and 67 to 80.
fn wide_angle(width: usize, height: usize, mode: i32) -> i32 {
    let ratio = width.ilog2().abs_diff(height.ilog2()) as i32;
    if width > height && mode < if ratio > 1 { 8 + 2 * ratio } else { 8 } {
        mode + 65
    } else if height > width && mode > if ratio > 1 { 60 - 2 * ratio } else { 60 } {
        mode - 67
    } else {
        mode
    }
}

#[test]
fn a_block_and_its_mirror_image_share_a_set() {
    let book = marked(35);
    for (width, height) in SIDES
        .into_iter()
        .flat_map(|width| SIDES.map(|height| (width, height)))
    {
        let basis = |mode: i32, axis| {
            book.basis(slot(width, height, mode as usize, 0), axis)
                .unwrap()
        };
        for mode in 0..68 {
            // The numbers of the directions skip 0 and 1.
            let mirrored = match wide_angle(width, height, mode) {
                _ if !(2..=66).contains(&mode) => None,
                angle @ ..0 => Some(66 - angle),
                angle @ 67.. => Some(66 - angle),
                angle => Some(68 - angle),
            };
            let has_angle =
                |angle| (2..=66).find(|&other| wide_angle(height, width, other) == angle);
            let mirror = mirrored.map_or(mode, |angle| has_angle(angle).unwrap());
            if (width, mode) != (height, mirror) {
                let of_mirror = |axis| {
                    book.basis(slot(height, width, mirror as usize, 0), axis)
                        .unwrap()
                };
                assert_eq!(basis(mode, Axis::Across), of_mirror(Axis::Down));
                assert_eq!(basis(mode, Axis::Down), of_mirror(Axis::Across));
            }
        }
        assert_ne!(basis(67, Axis::Across), basis(0, Axis::Across));
    }
    // In a wide block, mode 2 predicts from above, and mode 8 from the left.
    let book = marked(2);
    let across = |width, height, mode| {
        book.basis(slot(width, height, mode, 0), Axis::Across)
            .unwrap()
    };
    assert!(across(8, 4, 2) == across(8, 4, 50) && across(8, 4, 8) == across(8, 4, 18));
    assert!(across(8, 4, 2) != across(8, 4, 8));
}

#[test]
fn the_modes_make_as_many_groups_as_are_asked_for() {
    for groups in [1, 2, 3, 4, 5, 11, 35] {
        let book = marked(groups);
        let mark = |mode| book.basis(slot(4, 4, mode, 0), Axis::Across).unwrap()[0].to_bits();
        assert_eq!((0..=34).map(mark).collect::<BTreeSet<_>>().len(), groups);
    }
}

#[test]
fn transposed_blocks_teach_what_their_mirror_images_do() {
    let pixels = smooth_blocks(&source(8, 4), 300, 1);
    let transposed = BlockLayout {
        width: 4,
        height: 8,
        x_stride: 1,
        y_stride: 4,
        block_stride: 32,
    };
    let mut mirrored = Residuals::new();
    mirrored
        .add(300, &pixels, transposed, 68 - 20, 10.0)
        .unwrap();
    let state = |residuals: &Residuals| learn(residuals, &Encoder::vvc()).export().unwrap();
    assert!(state(&mirrored) == state(&drawn(&source(8, 4), 20, 300, 1)));
}

#[test]
fn a_dump_gives_its_blocks_row_by_row_at_the_step_of_their_qp() {
    let rows: Vec<i16> = smooth_blocks(&source(4, 8), 200, 1)
        .iter()
        .map(|&x| (4.0 * x) as i16)
        .collect();
    let dump: Vec<u8> = rows
        .chunks(32)
        .flat_map(|block| record([8, 4, 18, 22], block))
        .collect();
    let by_rows = BlockLayout {
        width: 8,
        height: 4,
        x_stride: 1,
        y_stride: 8,
        block_stride: 32,
    };
    let state = |residuals: &Residuals| learn(residuals, &Encoder::new()).export().unwrap();
    for (bit_depth, step) in [(8, 8.0), (10, 32.0)] {
        let mut added = Residuals::new();
        added.add(200, &rows, by_rows, 18, step).unwrap();
        let mut dumped = Residuals::new();
        dumped.add_dump(&dump, bit_depth, 0.0..0.25).unwrap();
        assert_eq!(dumped.count(), 50);
        dumped.add_dump(&dump, bit_depth, 0.25..1.0).unwrap();
        assert!(state(&dumped) == state(&added));
    }
}

#[test]
fn a_bad_record_is_named_and_nothing_is_taken() {
    let good = record([4, 4, 0, 22], &[7; 16]);
    let after_good = |bad: &[u8]| [&good, bad].concat();
    let swapped: Vec<u8> = good.chunks(2).flat_map(|pair| [pair[1], pair[0]]).collect();
    let wide: Vec<u8> = good
        .chunks(2)
        .flat_map(|pair| [pair[0], pair[1], 0, 0])
        .collect();
    let cases = [
        (
            after_good(&good[..39]),
            "offset 40: it is cut off after 39 of 40",
        ),
        (
            after_good(&good[..3]),
            "offset 40: it is cut off after 3 of 8",
        ),
        (
            after_good(&record([64, 4, 0, 22], &[0; 256])),
            "offset 40: its width is 64",
        ),
        (
            after_good(&record([4, -4, 0, 22], &[0; 16])),
            "offset 40: its height is -4",
        ),
        (
            after_good(&record([4, 4, 68, 22], &[0; 16])),
            "offset 40: its mode is 68",
        ),
        (
            after_good(&record([4, 4, -1, 22], &[0; 16])),
            "offset 40: its mode is -1",
        ),
        (
            after_good(&record([4, 4, 0, 64], &[0; 16])),
            "offset 40: its QP is 64",
        ),
        (swapped, "byte-swapped: the record at byte offset 0"),
        (wide, "wider than 16 bits: the record at byte offset 0"),
        (
            b"4 4 0 22\n7 7 7 7\n".to_vec(),
            "text: the record at byte offset 0",
        ),
        (
            b"\x93NUMPY\x01\x00v\x00".to_vec(),
            ".npy file: the record at byte offset 0",
        ),
    ];
    for (dump, words) in cases {
        let mut residuals = Residuals::new();
        let error = residuals.add_dump(&dump, 10, 0.0..0.5).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Data && error.to_string().contains(words),
            "{error}"
        );
        assert_eq!(residuals.count(), 0);
    }
}

#[test]
fn shared_kernels_in_four_groups_take_under_30_000_entries() {
    let mut residuals = Residuals::new();
    for (width, height) in SIDES
        .into_iter()
        .flat_map(|width| SIDES.map(|height| (width, height)))
    {
        for mode in [0, 2, 18, 33] {
            residuals
                .merge(&drawn(&source(width, height), mode, 4, mode as u64))
                .unwrap();
        }
    }
    let mut encoder = Encoder::vvc();
    encoder.set_shared_kernels(true).set_vvc_groups(4).unwrap();
    let book = Codebook::learn(
        &residuals,
        &encoder,
        Options::new().set_effort(0.1).unwrap(),
    );
    // A DST-7 and a DCT-8 at each length; and then one kernel for each group, member, axis and length.
    let one_of_each_length = 4 * 4 + 8 * 8 + 16 * 16 + 16 * 32;
    assert_eq!(
        Codebook::new(&encoder).unwrap().table_entries().unwrap(),
        2 * one_of_each_length
    );
    let entries = book.unwrap().table_entries().unwrap();
    assert!(
        (20_000..=4 * 4 * 2 * one_of_each_length).contains(&entries),
        "{entries}"
    );
}

/// Version 1: two members for 8 x 4 blocks of mode 3, in 8 bits with 3 rows kept. The first is
/// learned, and the second has the identity across and the flipped identity down.
const FROZEN: &[u8] = include_bytes!("../frozen/codebook_version1.bin");
/// That of the first member, down.
const KERNEL: [i16; 12] = [15, 33, 37, 38, 36, 37, -9, -37, 49, -29, -18, 23];

#[test]
fn the_state_of_every_release_opens() {
    let book = Codebook::import(FROZEN).unwrap();
    assert!(book.encoder().members() == 2 && book.encoder().kernel_shift() == 5);
    assert_eq!(
        book.kernel(slot(8, 4, 3, 1), Axis::Down).unwrap(),
        [0, 0, 0, 64, 0, 0, 64, 0, 0, 64, 0, 0]
    );
    assert_eq!(book.kernel(slot(8, 4, 3, 0), Axis::Down).unwrap(), KERNEL);
    let path = book
        .transform(slot(8, 4, 3, 0))
        .unwrap()
        .factor(Axis::Down)
        .unwrap();
    for (exact, entry) in path.basis().unwrap().iter().zip(KERNEL) {
        assert!((64.0 * exact - f64::from(entry)).abs() < 1.5);
    }
    assert!(book.export().unwrap() == FROZEN);
}

#[test]
fn a_damaged_state_is_refused() {
    let message = |state: &[u8]| Codebook::import(state).unwrap_err().to_string();
    assert!(message(b"P5 8 8").contains("not a codebook"));
    assert!(message(&[&FROZEN[..8], &[2], &FROZEN[9..]].concat()).contains("upgrade"));
    for at in 12..FROZEN.len() {
        assert!(message(&FROZEN[..at]).contains("damaged"));
        let mut changed = FROZEN.to_vec();
        changed[at] ^= 0x81;
        assert!(message(&changed).contains("damaged"));

        // With a checksum to match, it must still be refused or usable, and never a panic.
        let (body, sum) = changed.split_last_chunk_mut().unwrap();
        let fnv = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        *sum = body.iter().fold(0xcbf2_9ce4_8422_2325, fnv).to_le_bytes();
        if let Ok(book) = Codebook::import(&changed) {
            assert_eq!(book.basis(slot(8, 4, 3, 0), Axis::Down).unwrap().len(), 16);
        }
    }
}
