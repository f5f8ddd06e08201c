//! The packing buffer that a dense back end allocates on a thread's first matrix product.
//!
//! The back ends abort or spin when that allocation fails, so it is tried out here first.

use std::cell::Cell;

use super::kernels::multiply;
use super::thread_end;
use super::views::{Mat, MatMut, Update};
use crate::support::error::Result;
use crate::support::memory;

thread_local!(static READY: Cell<bool> = const { Cell::new(false) });

/// Built without cache detection, as it is here, faer takes 4 MiB for each thread with AVX2, and elsewhere the
/// size of the second-level cache, which the headroom of a probe covers. OpenBLAS takes
/// 128 MiB from a pool that all threads share, and that grows when every buffer is in use. The last
/// 2 MiB are for the allocator's own needs.
const BUFFER_BYTES: usize = (4 + if cfg!(feature = "openblas") { 128 } else { 0 } + 2) << 20;

/// Makes this thread ready for matrix products. Call it before the first one.
pub(crate) fn prepare_thread() -> Result<()> {
    const N: usize = 48;
    if !READY.get() {
        let (a, mut c) = (vec![0.0; N * N], vec![0.0; N * N]);
        memory::probe(BUFFER_BYTES, "the buffer of the matrix products")?;
        let a = Mat::from_column_major_slice(&a, N, N);
        // With AVX2 it is a transposed factor that takes the buffer, and elsewhere a plain one.
        for left in [a.transpose(), a] {
            multiply(
                MatMut::from_column_major_slice_mut(&mut c, N, N),
                Update::Replace,
                1.0,
                left,
                a,
            );
        }
        thread_end::watch();
        READY.set(true);
    }
    Ok(())
}
