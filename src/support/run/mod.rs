//! What a call carries through every stage: its deadline, progress callback, threads and memory budget.
//!
//! The algorithm runs on the caller's thread, which alone calls back and hands out work. Work is always
//! split the same way, so the number of threads changes no result.

mod pool;

use std::cell::{Cell, OnceCell};
use std::sync::{Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use crate::input::options::{Options, Progress};
use crate::support::error::Result;
use crate::support::memory::{Budget, Reservation};
use pool::Pool;

/// Why a run ended. Whatever the reason, its graph is a positive definite member of the family.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Stop {
    /// The residual is within the tolerance.
    Converged,
    /// Rounding allows no further progress; see the residual.
    Stalled,
    /// The solver used up its iterations.
    IterationLimit,
    /// The time limit passed.
    TimeLimit,
    /// The progress callback returned false.
    Cancelled,
}

/// The longest that a phase with nothing new to report goes without calling back.
const HEARTBEAT: Duration = Duration::from_millis(20);
const MAX_THREADS: usize = 256;

struct Shared {
    deadline: Option<Instant>,
    interruption: OnceLock<Stop>,
    budget: Budget,
}

/// The part of a call that stays on the caller's thread.
struct Host<'a> {
    progress: Option<&'a Progress>,
    latest: Cell<(f64, f64)>,
    last_call: Cell<Option<Instant>>,
    threads: usize,
    pool: OnceCell<Option<Pool>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Run<'a> {
    shared: &'a Shared,
    host: Option<&'a Host<'a>>,
    /// Takes an objective from the correlation scale to the caller's; `None` hides reports.
    offset: Option<f64>,
}

/// Runs one call of the library. Every thread that it starts has ended on return.
pub(crate) fn with_run<T>(options: &Options, call: impl FnOnce(Run<'_>) -> T) -> T {
    let shared = Shared {
        deadline: options
            .time_limit
            .and_then(|limit| Instant::now().checked_add(limit)),
        interruption: OnceLock::new(),
        budget: Budget::new(options.memory_budget),
    };
    let host = Host {
        progress: options.progress.as_deref(),
        latest: Cell::new((0.0, 0.0)),
        last_call: Cell::new(None),
        threads: options.threads,
        pool: OnceCell::new(),
    };
    call(Run {
        shared: &shared,
        host: Some(&host),
        offset: None,
    })
}

impl<'a> Run<'a> {
    /// The same run, with reported objectives shifted by `offset`.
    pub fn reporting(self, offset: f64) -> Self {
        Self {
            offset: Some(offset),
            ..self
        }
    }

    /// The same run, for work whose objective is not that of a member of the family.
    pub fn quiet(self) -> Self {
        Self {
            offset: None,
            ..self
        }
    }

    pub fn reserve(self, bytes: usize, what: &str) -> Result<Reservation<'a>> {
        self.shared.budget.reserve(bytes, what)
    }

    /// Why work was cut short, if it was.
    pub fn interruption(self) -> Option<Stop> {
        self.shared.interruption.get().copied()
    }

    /// Sets the figures for the next callback.
    pub fn note(self, objective: f64, residual: f64) {
        if let (Some(host), Some(offset)) = (self.host, self.offset) {
            host.latest.set((objective + offset, residual));
        }
    }

    /// Calls back with new figures, then answers as [`Self::should_stop`].
    pub fn report(self, objective: f64, residual: f64) -> bool {
        self.note(objective, residual);
        self.poll(if self.offset.is_some() {
            Duration::ZERO
        } else {
            HEARTBEAT
        })
    }

    /// Whether to wind up now. Ask only where a yes cuts work short, as it sets the stop reason.
    pub fn should_stop(self) -> bool {
        self.poll(HEARTBEAT)
    }

    fn poll(self, interval: Duration) -> bool {
        let interruption = &self.shared.interruption;
        if interruption.get().is_some() {
            return true;
        }
        if self
            .shared
            .deadline
            .is_some_and(|deadline| Instant::now() >= deadline)
        {
            interruption.get_or_init(|| Stop::TimeLimit);
        } else if let Some(
            host @ Host {
                progress: Some(progress),
                ..
            },
        ) = self.host
            && host
                .last_call
                .get()
                .is_none_or(|last| last.elapsed() >= interval)
        {
            let (objective, residual) = host.latest.get();
            if !progress(objective, residual) {
                interruption.get_or_init(|| Stop::Cancelled);
            }
            host.last_call.set(Some(Instant::now()));
        }
        interruption.get().is_some()
    }

    fn pool(self) -> Option<&'a Pool> {
        let host = self.host?;
        let start = || {
            let cores = || std::thread::available_parallelism().map_or(1, usize::from);
            let threads = if host.threads == 0 {
                cores()
            } else {
                host.threads
            };
            Pool::start(threads.min(MAX_THREADS) - 1)
        };
        host.pool.get_or_init(start).as_ref()
    }

    /// Applies `task` to every item, on several threads if `large` says that this repays starting them.
    pub fn for_each<T: Send>(
        self,
        items: &mut [T],
        large: bool,
        task: impl Fn(Run<'_>, &mut T) + Sync,
    ) {
        let Some(pool) = (large && items.len() > 1).then(|| self.pool()).flatten() else {
            return items.iter_mut().for_each(|item| task(self, item));
        };
        let helpers = pool.inner.current_num_threads().min(items.len() - 1);
        let queue = Mutex::new(items.iter_mut());
        let next = || lock(&queue).next();
        let drain = |run: Run<'_>| std::iter::from_fn(next).for_each(|item| task(run, item));
        let busy = (Mutex::new(helpers), Condvar::new());
        let shared = self.shared;
        pool.inner.in_place_scope(|scope| {
            for _ in 0..helpers {
                scope.spawn(|_| {
                    let _leaving = SignOff(&busy);
                    drain(Run {
                        shared,
                        host: None,
                        offset: None,
                    });
                });
            }
            drain(self);
            // The callback can cancel the helpers only if this thread keeps calling it.
            while self.host.is_some_and(|host| host.progress.is_some()) {
                let waited = busy
                    .1
                    .wait_timeout_while(lock(&busy.0), HEARTBEAT, |count| *count > 0);
                if !waited.is_ok_and(|(_, wait)| wait.timed_out()) || self.should_stop() {
                    break;
                }
            }
        });
    }
}

/// Counts a helper out, even when its task panics.
struct SignOff<'a>(&'a (Mutex<usize>, Condvar));

impl Drop for SignOff<'_> {
    fn drop(&mut self) {
        *lock(&self.0.0) -= 1;
        self.0.1.notify_one();
    }
}

/// Locks a mutex whose content no panic can leave half changed.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
