//! The stored form of an accumulator: a flat array of doubles.

use super::accumulator::{Accumulator, MAX_COUNT};
use super::moments::Moments;
use crate::support::error::{At, Result, ensure};
use crate::support::limits::MAX_DENSE_VERTICES;
use crate::support::memory;

/// The first element of a state: the bytes of "LAPF" as a number.
const MAGIC: f64 = 0x4C41_5046 as f64;
const VERSION: f64 = 1.0;
const HEADER_LEN: usize = 4;
const ADVICE: &str = "pass a whole state as it was exported";
/// How far past Cauchy and Schwarz's inequality a sum of products may be: far more than rounding.
const CAUCHY_SCHWARZ_SLACK: f64 = 1.001;

fn state_len(n: usize) -> usize {
    HEADER_LEN + 2 * n + n * (n + 1) / 2
}

impl Accumulator {
    /// The length of the exported state.
    pub fn state_len(&self) -> usize {
        state_len(self.vertex_count())
    }

    /// The state as a flat array: 1279348806, the version (1), n, the sample count, n origins, n
    /// offsets (a mean is their sum), and the upper triangle of the centred sums of products, row
    /// by row.
    pub fn export(&self) -> Result<Vec<f64>> {
        let n = self.vertex_count();
        let moments = &self.moments;
        let mut state = memory::with_capacity(self.state_len(), "the accumulator's state")?;
        state.extend([MAGIC, VERSION, n as f64, moments.count]);
        state.extend(&moments.origin);
        state.extend(&moments.offset);
        for (j, column) in moments.scatter.chunks_exact(n).enumerate() {
            state.extend(&column[j..]);
        }
        Ok(state)
    }

    /// The accumulator that exported this state.
    pub fn import(state: &[f64]) -> Result<Self> {
        let (n, count) = read_header(state)?;
        let (origin, rest) = state[HEADER_LEN..].split_at(n);
        let (offset, mut triangle) = rest.split_at(n);
        let mut moments = Moments::empty(n)?;
        moments.count = count;
        moments.origin.copy_from_slice(origin);
        moments.offset.copy_from_slice(offset);
        for (j, column) in moments.scatter.chunks_exact_mut(n).enumerate() {
            column[j..].copy_from_slice(&triangle[..n - j]);
            triangle = &triangle[n - j..];
        }
        for v in 0..n {
            ensure!(
                is_sound(&moments, v),
                Data,
                "the state of vertex {} is damaged; {ADVICE}",
                At(v)
            );
        }
        Ok(Self { moments })
    }
}

/// The numbers of vertices and of samples, once the state is known to have the length for them.
fn read_header(state: &[f64]) -> Result<(usize, f64)> {
    let len = state.len();
    ensure!(
        len >= HEADER_LEN,
        Argument,
        "the state has {len} elements, less than its header; {ADVICE}"
    );
    let [magic, version, n, count] = [state[0], state[1], state[2], state[3]];
    ensure!(
        magic == MAGIC,
        Data,
        "the array is not an accumulator's state, or its byte order was changed; {ADVICE}"
    );
    ensure!(
        version == VERSION,
        Data,
        "the state has version {version:?}, but this lapfit reads version {VERSION}; upgrade lapfit"
    );
    let is_whole_up_to = |x: f64, most: f64| (0.0..=most).contains(&x) && x.fract() == 0.0;
    ensure!(
        n >= 1.0
            && is_whole_up_to(n, MAX_DENSE_VERTICES as f64)
            && is_whole_up_to(count, MAX_COUNT),
        Data,
        "the state claims {n:?} vertices and {count:?} samples; {ADVICE}"
    );
    let n = n as usize;
    ensure!(
        len == state_len(n),
        Argument,
        "the state has {len} elements, but {n} vertices take {}; {ADVICE}",
        state_len(n)
    );
    Ok((n, count))
}

/// Whether samples could have given a vertex these moments.
fn is_sound(moments: &Moments, v: usize) -> bool {
    let n = moments.n();
    let mean = moments.origin[v] + moments.offset[v];
    let squares = moments.square_sum(v);
    // No sum of products exceeds both sums of squares.
    let is_bounded = |u: usize| {
        let most = CAUCHY_SCHWARZ_SLACK * squares.max(moments.square_sum(u)) + f64::MIN_POSITIVE;
        moments.scatter[v * n + u].abs() <= most
    };
    mean.is_finite()
        && squares >= 0.0
        && (2.0 * squares).is_finite()
        && (moments.count > 0.0 || squares == 0.0)
        && (v..n).all(is_bounded)
}
