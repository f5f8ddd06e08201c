//! Large allocations that fail with an error, where the standard ones would abort the host.
//!
//! The largest buffers come from [`filled`] and [`with_capacity`]. A stage with many lesser ones first
//! reserves their total from the call's [`Budget`], which also asks the allocator whether it has that much.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::support::error::{Error, Result, ensure, error};

/// Requests below this size are not tried out first.
const SMALL_BYTES: usize = 256 << 10;
// A panel is up to 1,024 rows of a matrix: 16 MiB up to 2,048 columns, and at most half a larger square one.
const PANEL_BYTES: usize = 16 << 20;
const PANEL_SHARE: usize = 2;

/// A size, in a unit that shows its digits.
fn in_words(bytes: usize) -> String {
    const MEBIBYTE: usize = 1 << 20;
    if bytes < 10 * MEBIBYTE {
        format!("{bytes} bytes")
    } else {
        format!("{:.2} MiB", bytes as f64 / MEBIBYTE as f64)
    }
}

pub(crate) fn exhausted(bytes: usize, what: &str) -> Error {
    error!(
        Limit,
        "out of memory: {} for {what}; free memory or use a smaller problem",
        in_words(bytes)
    )
}

pub(crate) fn with_capacity<T>(len: usize, what: &str) -> Result<Vec<T>> {
    let mut vector = Vec::new();
    let bytes = len.saturating_mul(size_of::<T>());
    vector
        .try_reserve_exact(len)
        .map_err(|_| exhausted(bytes, what))?;
    if bytes >= SMALL_BYTES && products_allocate() {
        let headroom = PANEL_BYTES.max(bytes / PANEL_SHARE);
        let mut spare = Vec::<u8>::new();
        spare
            .try_reserve_exact(headroom)
            .map_err(|_| exhausted(bytes.saturating_add(headroom), what))?;
        std::hint::black_box(spare);
    }
    Ok(vector)
}

/// Whether each matrix product allocates a panel of its own, and aborts if it cannot. All do but those
/// for x86-64 with AVX2 or later. Every large buffer must then leave room for one.
fn products_allocate() -> bool {
    #[cfg(target_arch = "x86_64")]
    return !(is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma"));
    #[cfg(not(target_arch = "x86_64"))]
    true
}

pub(crate) fn filled<T: Clone>(len: usize, value: T, what: &str) -> Result<Vec<T>> {
    let mut vector = with_capacity(len, what)?;
    vector.resize(len, value);
    Ok(vector)
}

/// Collects an iterator of known length.
pub(crate) fn collect<T>(items: impl ExactSizeIterator<Item = T>, what: &str) -> Result<Vec<T>> {
    let mut vector = with_capacity(items.len(), what)?;
    vector.extend(items);
    Ok(vector)
}

/// Fails unless the allocator can supply `bytes` now. No page is touched.
pub(crate) fn probe(bytes: usize, what: &str) -> Result<()> {
    if bytes >= SMALL_BYTES {
        std::hint::black_box(with_capacity::<u8>(bytes, what)?);
    }
    Ok(())
}

/// The working memory that one call may hold at a time.
pub(crate) struct Budget {
    limit: usize,
    held: AtomicUsize,
    /// The bytes reserved since the allocator was last asked.
    unprobed: AtomicUsize,
}

/// Returns its bytes to the budget when dropped.
#[must_use]
pub(crate) struct Reservation<'a> {
    budget: &'a Budget,
    bytes: usize,
}

impl Budget {
    pub fn new(limit: usize) -> Self {
        Self {
            limit,
            held: AtomicUsize::new(0),
            unprobed: AtomicUsize::new(0),
        }
    }

    pub fn reserve(&self, bytes: usize, what: &str) -> Result<Reservation<'_>> {
        let total = self.held.fetch_add(bytes, Relaxed).saturating_add(bytes);
        let reservation = Reservation {
            budget: self,
            bytes,
        };
        ensure!(
            total <= self.limit,
            Limit,
            "{what} would bring the working memory to {}, past the budget of {}; \
             raise the budget or allow fewer pairs",
            in_words(total),
            in_words(self.limit)
        );
        // Asking costs as much as solving a tiny block, so small reservations ask together.
        if self
            .unprobed
            .fetch_add(bytes, Relaxed)
            .saturating_add(bytes)
            >= SMALL_BYTES
        {
            self.unprobed.store(0, Relaxed);
            // Earlier stages have yet to allocate some of what they hold.
            probe(bytes.saturating_add((total - bytes) / 2), what)?;
        }
        Ok(reservation)
    }
}

impl Drop for Reservation<'_> {
    fn drop(&mut self) {
        self.budget.held.fetch_sub(self.bytes, Relaxed);
    }
}
