//! The packing buffer that a dense back end allocates on a thread's first matrix product.
//!
//! The back ends abort or spin when that allocation fails, so it is tried out here first.

use std::cell::Cell;

use super::kernels::multiply;
use super::views::{Mat, MatMut, Update};
use crate::support::error::Result;
use crate::support::memory;

thread_local!(static READY: Cell<bool> = const { Cell::new(false) });

/// faer takes twice the last-level cache; OpenBLAS takes up to 128 MiB.
fn buffer_bytes() -> usize {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: sysconf takes no pointer, and returns -1 for a name that it does not know.
    let cache = unsafe { libc::sysconf(libc::_SC_LEVEL3_CACHE_SIZE) }.max(0) as usize;
    #[cfg(not(all(target_os = "linux", target_env = "gnu")))]
    let cache = 0;
    let least = if cfg!(feature = "openblas") {
        128 << 20
    } else {
        64 << 20
    };
    (2 * cache).max(least) + (2 << 20)
}

/// Makes this thread ready for matrix products. Call it before the first one.
pub(crate) fn prepare_thread() -> Result<()> {
    const N: usize = 48;
    if !READY.get() {
        let (a, mut c) = (vec![0.0; N * N], vec![0.0; N * N]);
        memory::probe(buffer_bytes(), "the buffer of the matrix products")?;
        let a = Mat::from_column_major_slice(&a, N, N);
        multiply(
            MatMut::from_column_major_slice_mut(&mut c, N, N),
            Update::Replace,
            1.0,
            a.transpose(),
            a,
        );
        READY.set(true);
    }
    Ok(())
}
