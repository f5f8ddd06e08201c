//! A thread pool that lives no longer than one call.
//!
//! rayon's global pool would outlive `dlclose` and hang in a forked child. This one is private, and
//! dropping it joins its threads.

use std::thread::{Builder, JoinHandle};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::support::memory;

/// Address space that a new thread may claim for its stack and its allocator's arena.
const BYTES_PER_THREAD: usize = 132 << 20;

pub(super) struct Pool {
    // Fields drop in order: the pool tells its threads to end, then they are joined.
    pub inner: ThreadPool,
    _threads: Threads,
}

struct Threads(Vec<JoinHandle<()>>);

impl Drop for Threads {
    fn drop(&mut self) {
        for thread in self.0.drain(..) {
            // A task's panic has already reached the caller through its scope.
            let _ = thread.join();
        }
    }
}

impl Pool {
    /// `None` when no worker is wanted or the system refuses one; the caller then works alone.
    pub fn start(workers: usize) -> Option<Self> {
        if workers == 0 {
            return None;
        }
        memory::probe(workers * BYTES_PER_THREAD, "threads").ok()?;
        let mut threads = Threads(Vec::new());
        let inner = ThreadPoolBuilder::new()
            .num_threads(workers)
            .spawn_handler(|worker| {
                threads.0.push(
                    Builder::new()
                        .name("lapfit".into())
                        .spawn(|| worker.run())?,
                );
                Ok(())
            })
            .build()
            .ok()?;
        Some(Self {
            inner,
            _threads: threads,
        })
    }
}
