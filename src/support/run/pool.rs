//! A thread pool that lives no longer than one call.
//!
//! rayon's global pool would outlive `dlclose` and hang in a forked child. This one is private, and
//! dropping it joins its threads.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{Builder, JoinHandle};
use std::time::Duration;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::support::memory;

/// Address space that a new thread may claim: glibc maps 128 MiB to align a new arena, and the
/// stack takes the rest.
const BYTES_PER_THREAD: usize = 132 << 20;

pub(super) struct Pool {
    // Fields drop in order: the pool tells its threads to end, then they are joined.
    pub workers: ThreadPool,
    _threads: JoinOnDrop,
}

struct JoinOnDrop(Vec<JoinHandle<()>>);

impl Drop for JoinOnDrop {
    fn drop(&mut self) {
        for thread in self.0.drain(..) {
            // A task's panic has already reached the caller through its scope.
            let _ = thread.join();
        }
    }
}

impl Pool {
    /// `None` when no worker is wanted or the system refuses one; the caller then works alone.
    pub fn start(worker_count: usize) -> Option<Self> {
        if worker_count == 0 {
            return None;
        }
        memory::probe(worker_count * BYTES_PER_THREAD, "threads").ok()?;
        let mut threads = JoinOnDrop(Vec::new());
        let workers = ThreadPoolBuilder::new()
            .num_threads(worker_count)
            .spawn_handler(|worker| {
                let thread = Builder::new()
                    .name("lapfit".into())
                    .spawn(|| worker.run())?;
                threads.0.push(thread);
                Ok(())
            })
            .build()
            .ok()?;
        Some(Self {
            workers,
            _threads: threads,
        })
    }
}

/// Counts the workers that have yet to finish.
pub(super) struct Countdown {
    remaining: Mutex<usize>,
    changed: Condvar,
}

/// Counts its worker out when dropped, so also when the worker's task panics.
pub(super) struct CountOut<'a>(&'a Countdown);

impl Countdown {
    pub fn new(workers: usize) -> Self {
        Self {
            remaining: Mutex::new(workers),
            changed: Condvar::new(),
        }
    }

    pub fn count_out_on_drop(&self) -> CountOut<'_> {
        CountOut(self)
    }

    /// Waits for the workers, but no longer than `timeout`. Says whether they have finished.
    pub fn wait(&self, timeout: Duration) -> bool {
        let remaining = lock(&self.remaining);
        match self
            .changed
            .wait_timeout_while(remaining, timeout, |count| *count > 0)
        {
            Ok((_, wait)) => !wait.timed_out(),
            Err(_) => true,
        }
    }
}

impl Drop for CountOut<'_> {
    fn drop(&mut self) {
        *lock(&self.0.remaining) -= 1;
        self.0.changed.notify_one();
    }
}

/// Locks a mutex whose content no panic can leave half changed.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
