//! A codebook's kernels as flat tables, in which each distinct kernel lies once.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

use super::book::{Codebook, OTHER_MODES, not_separable};
use super::member::Member;
use super::modes::{MATRIX_PREDICTION, Modes, SetKey, VVC_SIDES};
use crate::support::error::{Result, ensure};

/// Vector loads of AVX2 want 32 bytes, which is this many entries.
pub(super) const ALIGNED_ENTRIES: usize = 16;

/// One kernel: rows of `n` entries.
pub(super) struct Kernel {
    pub n: usize,
    pub entries: Vec<i16>,
}

pub(super) struct Tables {
    /// The widths and heights that it covers, rising.
    pub sides: Vec<usize>,
    /// The modes that have a column in `set_of`. If the modes are plain, the last serves all higher ones.
    pub mode_count: usize,
    /// For each width, height and mode, a place in `sets`.
    pub set_of: Vec<usize>,
    /// For each member and axis, where its kernel starts, in units of `ALIGNED_ENTRIES`.
    pub sets: Vec<Vec<usize>>,
    /// Each is padded to a whole unit.
    pub kernels: Vec<Kernel>,
    /// With the padding.
    pub entry_count: usize,
}

impl Tables {
    pub fn of(book: &Codebook) -> Result<Self> {
        let (sides, mode_count) = coverage(book)?;
        let mut tables = Self {
            sides: sides.clone(),
            mode_count,
            set_of: Vec::new(),
            sets: Vec::new(),
            kernels: Vec::new(),
            entry_count: 0,
        };
        let mut known_sets = BTreeMap::new();
        let mut known_kernels = BTreeMap::new();
        for &width in &sides {
            for &height in &sides {
                for mode in 0..mode_count {
                    let placement = book.encoder.modes.place(width, height, mode)?;
                    let key = (book.serving(placement.set), placement.is_transposed);
                    if let Entry::Vacant(entry) = known_sets.entry(key) {
                        entry.insert(tables.sets.len());
                        tables.add_set(book, key, &mut known_kernels)?;
                    }
                    tables.set_of.push(known_sets[&key]);
                }
            }
        }
        Ok(tables)
    }

    fn add_set(
        &mut self,
        book: &Codebook,
        (key, is_transposed): (SetKey, bool),
        known_kernels: &mut BTreeMap<Vec<i16>, usize>,
    ) -> Result<()> {
        let mut starts = Vec::new();
        for member in book.set(key)? {
            let Member::Separable(mut bases) = member else {
                return Err(not_separable());
            };
            if is_transposed {
                bases.reverse();
            }
            for basis in bases {
                let entries = basis.kernel(&book.encoder)?;
                let start = known_kernels
                    .entry(entries.to_vec())
                    .or_insert_with(|| self.add_kernel(basis.size(), entries));
                starts.push(*start);
            }
        }
        self.sets.push(starts);
        Ok(())
    }

    /// Gives its start.
    fn add_kernel(&mut self, n: usize, entries: &[i16]) -> usize {
        let start = self.entry_count / ALIGNED_ENTRIES;
        let mut entries = entries.to_vec();
        entries.resize(entries.len().next_multiple_of(ALIGNED_ENTRIES), 0);
        self.entry_count += entries.len();
        self.kernels.push(Kernel { n, entries });
        start
    }
}

/// The sides, and the number of modes.
fn coverage(book: &Codebook) -> Result<(Vec<usize>, usize)> {
    if book.encoder.modes != Modes::Plain {
        return Ok((VVC_SIDES.to_vec(), MATRIX_PREDICTION + 1));
    }
    ensure!(
        !book.sets.is_empty(),
        Argument,
        "the codebook knows no shape of block, so it has no tables; learn it from some blocks"
    );
    let sides: BTreeSet<usize> = book.sets.keys().flat_map(|key| key.sides()).collect();
    let groups = book.sets.keys().map(|key| key.group);
    let highest = groups.filter(|&group| group != OTHER_MODES).max();
    let own_columns = highest.map_or(0, |highest| highest + 1);
    Ok((sides.into_iter().collect(), own_columns + 1))
}
