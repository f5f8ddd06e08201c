//! Matrix products on a thread that is ending.
//!
//! faer keeps its packing buffer in a thread-local, and panics once that is destroyed. `atexit`
//! handlers and the destructors of C++ statics run after that.

use std::cell::Cell;

/// Notes its own destruction.
struct Sentinel;

impl Drop for Sentinel {
    fn drop(&mut self) {
        HAS_ENDED.set(true);
    }
}

thread_local! {
    /// It has no destructor, so it can always be read.
    static HAS_ENDED: Cell<bool> = const { Cell::new(false) };
    static SENTINEL: Sentinel = const { Sentinel };
}

/// Call this just after the thread's first product. Thread-locals are destroyed latest first, so
/// the sentinel goes just before the buffer.
pub(super) fn watch() {
    SENTINEL.with(|_| ());
}

/// Runs a kernel of faer's, on a new thread if this one has lost its buffer.
#[inline]
pub(crate) fn on_live_thread<T: Send>(kernel: impl FnOnce() -> T + Send) -> T {
    if HAS_ENDED.get() {
        on_new_thread(kernel)
    } else {
        kernel()
    }
}

#[cold]
fn on_new_thread<T: Send>(kernel: impl FnOnce() -> T + Send) -> T {
    let outcome = std::thread::scope(|scope| scope.spawn(kernel).join());
    outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
