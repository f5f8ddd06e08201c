//! A thread pool that lives no longer than one call.
//!
//! rayon's global pool would outlive `dlclose` and hang in a forked child. This one is private, and
//! dropping it joins its threads.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{Builder, JoinHandle};
use std::time::Duration;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::support::memory;

/// The address space that a worker may claim, 70 MiB for glibc's arena, the stack and the buffer of
/// the matrix products; and half as much again, so that the workers leave room for the work.
const BYTES_PER_THREAD: usize = 108 << 20;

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
    /// As many of the workers as the system has room for. With none, the caller works alone.
    pub fn start(wanted: usize) -> Option<Self> {
        let mut worker_count = workers_that_fit(wanted);
        while worker_count > 0 {
            match Self::start_exactly(worker_count) {
                Ok(pool) => return Some(pool),
                Err(started) => worker_count = started.min(worker_count - 1),
            }
        }
        None
    }

    /// The pool, or the number of threads that started before the system refused one.
    fn start_exactly(worker_count: usize) -> Result<Self, usize> {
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
            .map_err(|_| threads.0.len())?;
        Ok(Self {
            workers,
            _threads: threads,
        })
    }
}

/// Asks the allocator for each worker's share, and gives it all back. No page is touched.
fn workers_that_fit(wanted: usize) -> usize {
    let share = |_| memory::with_capacity::<u8>(BYTES_PER_THREAD, "a thread").ok();
    let shares: Vec<Vec<u8>> = (0..wanted).map_while(share).collect();
    std::hint::black_box(shares).len()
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
