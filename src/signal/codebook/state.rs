//! The stored form of a codebook. `docs/transforms.md` lays it out.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::book::{Codebook, OTHER_MODES, check_orthonormal};
use super::encoder::Encoder;
use super::member::{Basis, Member};
use super::modes::{Modes, SetKey};
use super::path::Path;
use super::residuals::check_shape_and_mode;
use super::trigonometric::{Pair, Trigonometric};
use crate::support::error::{Error, ErrorKind, Result, ensure, error};
use crate::support::memory;
use crate::support::run::Stop;

const MAGIC: &[u8; 8] = b"LAPFBOOK";
const VERSION: usize = 1;
const WHAT: &str = "the codebook's state";
const ADVICE: &str = "pass a whole state as it was exported";
/// The ways in which learning ends, in the order of their numbers.
const STOPS: [Stop; 3] = [Stop::Converged, Stop::TimeLimit, Stop::Cancelled];

impl Codebook {
    /// The whole codebook as bytes, to store or send. They hold its integer kernels, so every later
    /// release, on any processor, gives the same ones for its sets.
    pub fn export(&self) -> Result<Vec<u8>> {
        // A basis that several members share lies once.
        let mut numbers = BTreeMap::new();
        let mut bases: Vec<&Basis> = Vec::new();
        for basis in self.sets.values().flatten().flat_map(Member::bases) {
            numbers.entry(Arc::as_ptr(basis)).or_insert_with(|| {
                bases.push(basis);
                bases.len() - 1
            });
        }
        let mut state = Writer(MAGIC.to_vec());
        state.counts([
            VERSION,
            STOPS
                .iter()
                .position(|&stop| stop == self.stop)
                .unwrap_or(0),
        ])?;
        state.encoder(&self.encoder)?;
        state.counts([bases.len()])?;
        for basis in bases {
            state.basis(basis, &self.encoder)?;
        }
        state.counts([self.sets.len()])?;
        for (key, set) in &self.sets {
            state.counts([key.width, key.height, key.group])?;
            for member in set {
                state.counts([member.bases().len()])?;
                state.counts(
                    member
                        .bases()
                        .iter()
                        .map(|basis| numbers[&Arc::as_ptr(basis)]),
                )?;
            }
        }
        state.put([checksum(&state.0).to_le_bytes()])?;
        Ok(state.0)
    }

    /// The codebook that exported this state.
    pub fn import(state: &[u8]) -> Result<Self> {
        let Some(rest) = state.strip_prefix(MAGIC) else {
            return Err(error!(
                Data,
                "the bytes are not a codebook's state; {ADVICE}"
            ));
        };
        let mut reader = Reader(rest);
        let version = reader.count()?;
        ensure!(
            version == VERSION,
            Data,
            "the state has version {version}, but this lapfit reads version {VERSION}; upgrade lapfit"
        );
        let (body, sum) = state.split_last_chunk().ok_or_else(damaged)?;
        if checksum(body) != u64::from_le_bytes(*sum) {
            return Err(damaged());
        }
        match reader.codebook() {
            Ok(book) if reader.0 == sum => Ok(book),
            Err(error) if error.kind() == ErrorKind::Limit => Err(error),
            _ => Err(damaged()),
        }
    }
}

fn damaged() -> Error {
    error!(Data, "the codebook's state is cut off or damaged; {ADVICE}")
}

fn require(is_sound: bool) -> Result<()> {
    if is_sound { Ok(()) } else { Err(damaged()) }
}

/// The 64-bit hash FNV-1a.
fn checksum(bytes: &[u8]) -> u64 {
    const OFFSET_BASIS: u64 = 0xcbf2_9ce4_8422_2325;
    const PRIME: u64 = 0x100_0000_01b3;
    bytes.iter().fold(OFFSET_BASIS, |hash, &byte| {
        (hash ^ u64::from(byte)).wrapping_mul(PRIME)
    })
}

struct Writer(Vec<u8>);

impl Writer {
    fn put<const N: usize>(&mut self, items: impl IntoIterator<Item = [u8; N]>) -> Result<()> {
        for item in items {
            self.0
                .try_reserve(N)
                .map_err(|_| memory::exhausted(2 * self.0.len(), WHAT))?;
            self.0.extend(item);
        }
        Ok(())
    }

    fn counts(&mut self, counts: impl IntoIterator<Item = usize>) -> Result<()> {
        self.put(counts.into_iter().map(|count| (count as u32).to_le_bytes()))
    }

    fn reals(&mut self, reals: &[f64]) -> Result<()> {
        self.put(reals.iter().map(|real| real.to_le_bytes()))
    }

    fn pairs(&mut self, pairs: &[Pair]) -> Result<()> {
        self.counts([pairs.len()])?;
        self.counts(pairs.as_flattened().iter().map(|&kind| kind as usize))
    }

    fn encoder(&mut self, encoder: &Encoder) -> Result<()> {
        let vvc_groups = match encoder.modes {
            Modes::Plain => 0,
            Modes::Vvc { groups } => groups,
        };
        self.pairs(&encoder.fixed)?;
        self.pairs(&encoder.replaced)?;
        self.reals(&[encoder.naming_bits])?;
        self.counts([
            encoder.members,
            encoder.has_contexts.into(),
            encoder.kept_rows,
            encoder.kernel_bits,
            vvc_groups,
            encoder.shares_kernels.into(),
        ])
    }

    fn basis(&mut self, basis: &Basis, encoder: &Encoder) -> Result<()> {
        let kernel = if basis.has_kernel(encoder) {
            basis.kernel(encoder)?
        } else {
            &[]
        };
        self.counts([basis.size(), basis.path.is_some().into(), kernel.len()])?;
        self.reals(&basis.vectors)?;
        if let Some(path) = &basis.path {
            self.reals(&path.weights)?;
            self.reals(&path.loops)?;
        }
        self.put(kernel.iter().map(|entry| entry.to_le_bytes()))
    }
}

/// The bytes that are still to be read.
struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn take<const N: usize>(&mut self, count: usize) -> Result<&'a [[u8; N]]> {
        let (items, _) = self.0.as_chunks();
        let items = items.get(..count).ok_or_else(damaged)?;
        self.0 = &self.0[N * count..];
        Ok(items)
    }

    fn count(&mut self) -> Result<usize> {
        Ok(u32::from_le_bytes(self.take(1)?[0]) as usize)
    }

    fn one_of<T: Clone>(&mut self, choices: &[T]) -> Result<T> {
        choices.get(self.count()?).cloned().ok_or_else(damaged)
    }

    fn flag(&mut self) -> Result<bool> {
        self.one_of(&[false, true])
    }

    fn reals(&mut self, count: usize) -> Result<Vec<f64>> {
        memory::collect(
            self.take(count)?
                .iter()
                .map(|&real| f64::from_le_bytes(real)),
            WHAT,
        )
    }

    fn pairs(&mut self) -> Result<Vec<(Trigonometric, Trigonometric)>> {
        (0..self.count()?)
            .map(|_| {
                Ok((
                    self.one_of(&Trigonometric::ALL)?,
                    self.one_of(&Trigonometric::ALL)?,
                ))
            })
            .collect()
    }

    fn encoder(&mut self) -> Result<Encoder> {
        let mut encoder = Encoder::new();
        encoder.set_fixed(&self.pairs()?)?;
        encoder.set_replaced(&self.pairs()?)?;
        encoder.set_naming_bits(self.reals(1)?[0])?;
        encoder.set_members(self.count()?)?;
        encoder.set_contexts(self.flag()?);
        encoder.set_kept_rows(self.count()?)?;
        encoder.set_kernel_bits(self.count()?)?;
        encoder.set_vvc_groups(self.count()?)?;
        encoder.set_shared_kernels(self.flag()?);
        Ok(encoder)
    }

    fn basis(&mut self, encoder: &Encoder) -> Result<Arc<Basis>> {
        let n = self.count()?;
        let has_path = self.flag()?;
        let kernel_len = self.count()?;
        require(n > 0)?;
        let vectors = self.reals(n.saturating_mul(n))?;
        check_orthonormal(&vectors, n)?;
        let mut path = None;
        if has_path {
            path = Some(Path {
                weights: self.reals(n - 1)?,
                loops: self.reals(n)?,
            });
        }
        let basis = Basis::new(vectors, path);
        if kernel_len > 0 {
            require(kernel_len == encoder.kernel_rows(n) * n)?;
            let entries = self
                .take(kernel_len)?
                .iter()
                .map(|&entry| i16::from_le_bytes(entry));
            basis.adopt_kernel(entries.collect());
        }
        Ok(basis)
    }

    fn member(&mut self, key: SetKey, bases: &[Arc<Basis>]) -> Result<Member> {
        let basis_count = self.count()?;
        let mut basis_of = |n: usize| {
            let basis = self.one_of(bases)?;
            require(basis.size() == n).map(|()| basis)
        };
        match basis_count {
            1 => Ok(Member::Whole(basis_of(key.pixels())?)),
            2 => Ok(Member::Separable([
                basis_of(key.width)?,
                basis_of(key.height)?,
            ])),
            _ => Err(damaged()),
        }
    }

    fn codebook(&mut self) -> Result<Codebook> {
        let stop = self.one_of(&STOPS)?;
        let mut book = Codebook::new(&self.encoder()?)?;
        book.stop = stop;
        let bases = (0..self.count()?)
            .map(|_| self.basis(&book.encoder))
            .collect::<Result<Vec<_>>>()?;
        for _ in 0..self.count()? {
            let key = SetKey {
                width: self.count()?,
                height: self.count()?,
                group: self.count()?,
            };
            check_shape_and_mode(key.width, key.height, 0)?;
            require(key.group <= OTHER_MODES)?;
            let set = (0..book.encoder.members).map(|_| self.member(key, &bases));
            book.sets.insert(key, set.collect::<Result<_>>()?);
        }
        Ok(book)
    }
}
