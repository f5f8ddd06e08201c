//! A codebook as one C header.

use std::fmt::{Display, Write};

use super::book::Codebook;
use super::modes::Modes;
use super::tables::{ALIGNED_ENTRIES, Tables};
use crate::signal::transform::check_name;
use crate::support::error::Result;
use crate::support::memory;

/// `@` stands for the name, and each word after `$` for a part that `Codebook::header` fills in.
const TEMPLATE: &str = include_str!("header.h.in");
/// The most that a number takes, with its comma and its share of the indent and the comments.
const BYTES_PER_NUMBER: usize = 12;
const INDICES_PER_LINE: usize = 17;

impl Codebook {
    /// A header for C and C++ that needs nothing else, and gives every kernel through
    ///
    /// ```c
    /// static inline const int16_t *NAME_kernel(int width, int height, int mode, int member, int axis);
    /// ```
    ///
    /// Axis 0 is across. It covers VVC's shapes and modes, or if the modes are plain, every mode and
    /// the sides that the codebook knows. Kernels are aligned to 32 bytes, and equal ones lie once.
    pub fn header(&self, name: &str) -> Result<String> {
        check_name(name)?;
        let tables = Tables::of(self)?;
        let numbers =
            tables.entry_count + tables.set_of.len() + tables.sets.len() * tables.sets[0].len();
        // The parts, the whole, and the whole again while a part goes in.
        memory::probe(3 * BYTES_PER_NUMBER * numbers, "the header")?;

        let encoder = &self.encoder;
        let largest_side = tables.sides[tables.sides.len() - 1];
        let place_of = |side: usize| {
            tables
                .sides
                .binary_search(&side)
                .map_or(-1, |place| place as isize)
        };
        let mode_rule = match encoder.modes {
            Modes::Plain => {
                "if (mode > $LAST_MODE) {\n        mode = $LAST_MODE; /* the set for all other modes */\n    }"
            }
            Modes::Vvc { .. } => "if (mode > $LAST_MODE) {\n        return NULL;\n    }",
        };
        let parts = [
            ("@", name.to_owned()),
            ("$MODE_RULE", mode_rule.to_owned()),
            ("$LAST_MODE", (tables.mode_count - 1).to_string()),
            ("$MODE_COUNT", tables.mode_count.to_string()),
            ("$MEMBERS", encoder.members.to_string()),
            ("$KEPT_ROWS", encoder.kernel_rows(largest_side).to_string()),
            ("$BITS", bits_of(&tables).to_string()),
            ("$SHIFT", encoder.kernel_shift().to_string()),
            ("$UNIT", ALIGNED_ENTRIES.to_string()),
            ("$SIDE_LIST", listed(&tables.sides)),
            ("$SIDE_COUNT", tables.sides.len().to_string()),
            ("$LARGEST_SIDE", largest_side.to_string()),
            ("$SIDE_PLACES", listed((0..=largest_side).map(place_of))),
            ("$SET_TYPE", index_type(tables.sets.len()).to_owned()),
            ("$SET_COUNT", tables.sets.len().to_string()),
            (
                "$START_TYPE",
                index_type(tables.entry_count / ALIGNED_ENTRIES).to_owned(),
            ),
            ("$ENTRY_COUNT", tables.entry_count.to_string()),
            ("$STARTS", starts(&tables)),
            ("$SETS", sets(&tables)),
            ("$ENTRIES", entries(&tables)),
        ];
        let mut text = TEMPLATE.to_owned();
        for (mark, part) in parts {
            text = text.replace(mark, &part);
        }
        Ok(text)
    }

    /// The number of entries in the kernels of that header.
    pub fn table_entries(&self) -> Result<usize> {
        Ok(Tables::of(self)?.entry_count)
    }
}

fn listed(numbers: impl IntoIterator<Item = impl Display>) -> String {
    let numbers: Vec<String> = numbers
        .into_iter()
        .map(|number| number.to_string())
        .collect();
    numbers.join(", ")
}

/// The narrowest type that holds every index below `count`.
fn index_type(count: usize) -> &'static str {
    match count {
        ..=0x100 => "uint8_t",
        0x101..=0x1_0000 => "uint16_t",
        _ => "uint32_t",
    }
}

/// Those of the narrowest signed type that holds every entry.
fn bits_of(tables: &Tables) -> u32 {
    let entries = tables.kernels.iter().flat_map(|kernel| &kernel.entries);
    let largest = entries.map(|entry| entry.unsigned_abs()).max().unwrap_or(0);
    1 + u16::BITS - largest.leading_zeros()
}

// Writing to a string cannot fail, so these three drop the outcomes.

fn entries(tables: &Tables) -> String {
    let mut text = String::new();
    let mut start = 0;
    for kernel in &tables.kernels {
        _ = writeln!(text, "    /* {start}: {} points */", kernel.n);
        for row in kernel.entries.chunks(kernel.n) {
            _ = writeln!(text, "    {},", listed(row));
        }
        start += kernel.entries.len() / ALIGNED_ENTRIES;
    }
    text
}

fn starts(tables: &Tables) -> String {
    let mut text = String::new();
    for set in &tables.sets {
        let members = set.chunks(2).map(|axes| format!("{{{}}}", listed(axes)));
        _ = writeln!(text, "    {{{}}},", listed(members));
    }
    text
}

fn sets(tables: &Tables) -> String {
    let mut text = String::new();
    let shapes = tables.sides.iter().flat_map(|width| {
        let heights = tables.sides.iter();
        heights.map(move |height| (width, height))
    });
    for ((width, height), by_mode) in shapes.zip(tables.set_of.chunks(tables.mode_count)) {
        _ = writeln!(text, "    {{ /* {width} x {height} */");
        for line in by_mode.chunks(INDICES_PER_LINE) {
            _ = writeln!(text, "        {},", listed(line));
        }
        text += "    },\n";
    }
    text
}
