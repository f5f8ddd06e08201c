//! One running call of the library.
//!
//! The algorithm runs on the caller's thread, which alone calls back and hands out work. Work is
//! always split the same way, so the number of threads changes no result.

use std::cell::{Cell, OnceCell};
use std::sync::{Mutex, OnceLock};
use std::time::{Duration, Instant};

use super::pool::{Countdown, Pool, lock};
use super::settings::{Progress, RunSettings, Stop, Warning};
use crate::support::error::{ErrorKind, Result, error};
use crate::support::memory::{self, Budget, Reservation};

/// The longest that a phase with nothing new to report goes without calling back. It is short
/// enough for a cancel to feel immediate.
const HEARTBEAT: Duration = Duration::from_millis(20);
/// Guards against a mistyped thread count; no stage splits into more useful pieces.
const MAX_THREADS: usize = 256;

/// The part of a call that every thread sees.
struct Shared {
    deadline: Option<Instant>,
    interruption: OnceLock<Stop>,
    budget: Budget,
    /// The first that any thread had to give.
    warning: OnceLock<String>,
}

/// The part of a call that stays on the caller's thread.
struct CallerThread<'a> {
    progress: Option<&'a Progress>,
    warn: Option<&'a Warning>,
    has_warned: Cell<bool>,
    /// The objective and the residual for the next callback.
    latest: Cell<(f64, f64)>,
    last_callback: Cell<Option<Instant>>,
    threads: usize,
    /// Started on first use.
    pool: OnceCell<Option<Pool>>,
}

impl CallerThread<'_> {
    /// Calls back unless that was done within `interval`. Says whether the callback cancels.
    fn is_cancelled(&self, interval: Duration) -> bool {
        let Some(progress) = self.progress else {
            return false;
        };
        if self
            .last_callback
            .get()
            .is_some_and(|last| last.elapsed() < interval)
        {
            return false;
        }
        let (objective, residual) = self.latest.get();
        let goes_on = progress(objective, residual);
        self.last_callback.set(Some(Instant::now()));
        !goes_on
    }

    fn pass_on_warning(&self, shared: &Shared) {
        if let Some(message) = shared.warning.get()
            && let Some(warn) = self.warn
            && !self.has_warned.replace(true)
        {
            warn(message);
        }
    }

    fn pool(&self) -> Option<&Pool> {
        let start = || {
            let threads = match self.threads {
                0 => std::thread::available_parallelism().map_or(1, usize::from),
                given => given,
            };
            Pool::start(threads.min(MAX_THREADS) - 1)
        };
        self.pool.get_or_init(start).as_ref()
    }
}

/// A handle on the running call, which every stage takes.
#[derive(Clone, Copy)]
pub(crate) struct Run<'a> {
    shared: &'a Shared,
    /// `None` on a worker.
    caller: Option<&'a CallerThread<'a>>,
    /// Takes an objective from the model's scale to the caller's; `None` hides reports.
    objective_offset: Option<f64>,
    /// The gravest limit that has cut a step of the current problem short.
    shortfall: &'a Mutex<Stop>,
    heeds_interruption: bool,
    /// A larger call reports figures of its own, which those of this step must not replace.
    is_muted: bool,
}

/// Runs one call of the library. Every thread that it starts has ended on return.
pub(crate) fn with_run<T>(settings: &RunSettings, call: impl FnOnce(Run<'_>) -> T) -> T {
    let shared = Shared {
        deadline: settings
            .time_limit
            .and_then(|limit| Instant::now().checked_add(limit)),
        interruption: OnceLock::new(),
        budget: Budget::new(settings.memory_budget),
        warning: OnceLock::new(),
    };
    let caller = CallerThread {
        progress: settings.progress.as_deref(),
        warn: settings.warning.as_deref(),
        has_warned: Cell::new(false),
        latest: Cell::new((0.0, 0.0)),
        last_callback: Cell::new(None),
        threads: settings.threads,
        pool: OnceCell::new(),
    };
    call(Run {
        shared: &shared,
        caller: Some(&caller),
        objective_offset: None,
        shortfall: &Mutex::new(Stop::Converged),
        heeds_interruption: true,
        is_muted: false,
    })
}

impl<'a> Run<'a> {
    /// The same run, with reported objectives shifted by `offset`.
    pub fn reporting(self, offset: f64) -> Self {
        Self {
            objective_offset: (!self.is_muted).then_some(offset),
            ..self
        }
    }

    /// The same run, for work whose objective is not that of a member of the family.
    pub fn quiet(self) -> Self {
        Self {
            objective_offset: None,
            ..self
        }
    }

    /// The same run, for a whole problem whose figures the caller is not to see.
    pub fn muted(self) -> Self {
        Self {
            is_muted: true,
            ..self.quiet()
        }
    }

    /// The same run, for brief work that must be finished whatever stops the call.
    pub fn uninterruptible(self) -> Self {
        Self {
            heeds_interruption: false,
            ..self
        }
    }

    /// Runs one problem of several, whose shortfalls are its own.
    pub fn for_one_problem<T>(self, solve: impl FnOnce(Run<'_>) -> T) -> T {
        solve(Run {
            shortfall: &Mutex::new(Stop::Converged),
            ..self
        })
    }

    /// Records that a limit cut a step short, though the run goes on.
    pub fn note_shortfall(self, limit: Stop) {
        let mut gravest = lock(self.shortfall);
        *gravest = limit.max(*gravest);
    }

    /// Tells the caller, unless the call has warned already. From a worker, the message waits for the caller's
    /// thread to poll.
    pub fn warn(self, message: impl FnOnce() -> String) {
        self.shared.warning.get_or_init(message);
        if let Some(caller) = self.caller {
            caller.pass_on_warning(self.shared);
        }
    }

    /// What an optional step gave, or `None` if it ran out of memory, which is then on record.
    pub fn if_memory_allows<T>(self, outcome: Result<T>) -> Result<Option<T>> {
        match outcome {
            Err(error) if error.kind() == ErrorKind::Limit => {
                self.note_shortfall(Stop::MemoryLimit);
                Ok(None)
            }
            outcome => outcome.map(Some),
        }
    }

    /// The stop to report for a result whose last step ended with `last`.
    pub fn final_stop(self, last: Stop) -> Stop {
        self.interruption()
            .unwrap_or(last.max(*lock(self.shortfall)))
    }

    /// Takes `bytes` from the memory budget until the reservation is dropped.
    pub fn reserve(self, bytes: usize, what: &str) -> Result<Reservation<'a>> {
        self.shared.budget.reserve(bytes, what)
    }

    /// Why work was cut short, if it was.
    pub fn interruption(self) -> Option<Stop> {
        self.shared
            .interruption
            .get()
            .copied()
            .filter(|_| self.heeds_interruption)
    }

    pub fn is_interrupted(self) -> bool {
        self.interruption().is_some()
    }

    /// Sets the figures for the next callback.
    pub fn note(self, objective: f64, residual: f64) {
        if let (Some(caller), Some(offset)) = (self.caller, self.objective_offset) {
            caller.latest.set((objective + offset, residual));
        }
    }

    /// Calls back with new figures, then answers as [`Self::should_stop`].
    pub fn report(self, objective: f64, residual: f64) -> bool {
        self.note(objective, residual);
        let is_news = self.objective_offset.is_some();
        self.poll(if is_news { Duration::ZERO } else { HEARTBEAT })
    }

    /// Whether to wind up now. Ask only where a yes cuts work short, as it sets the stop reason.
    pub fn should_stop(self) -> bool {
        self.poll(HEARTBEAT)
    }

    /// The same, for work that has no partial result to give.
    pub fn fail_if_stopped(self, what: &str) -> Result<()> {
        if !self.should_stop() {
            return Ok(());
        }
        let (cause, remedy) = match self.interruption() {
            Some(Stop::TimeLimit) => ("the time limit passed", "raise it"),
            _ => ("the callback cancelled", "let it go on"),
        };
        Err(error!(
            Limit,
            "{cause} during the work on {what}, which has no partial result; {remedy}"
        ))
    }

    /// Calls back if that is due, within work that has to be finished. A cancel takes effect after it.
    pub fn heartbeat(self) {
        if self.caller.is_some_and(|caller| caller.progress.is_some()) {
            self.poll(HEARTBEAT);
        }
    }

    fn poll(self, callback_interval: Duration) -> bool {
        if self.is_interrupted() || !self.heeds_interruption {
            return self.heeds_interruption;
        }
        if let Some(caller) = self.caller {
            caller.pass_on_warning(self.shared);
        }
        if self
            .shared
            .deadline
            .is_some_and(|deadline| Instant::now() >= deadline)
        {
            self.shared.interruption.get_or_init(|| Stop::TimeLimit);
        } else if self
            .caller
            .is_some_and(|caller| caller.is_cancelled(callback_interval))
        {
            self.shared.interruption.get_or_init(|| Stop::Cancelled);
        }
        self.is_interrupted()
    }

    /// Applies `task` to every item, on several threads if `is_large` says that this repays
    /// starting them.
    pub fn for_each<T: Send>(
        self,
        items: &mut [T],
        is_large: bool,
        task: impl Fn(Run<'_>, &mut T) + Sync,
    ) {
        if is_large
            && items.len() > 1
            && let Some(pool) = self.caller.and_then(CallerThread::pool)
        {
            self.share_out(pool, items, task);
            return;
        }
        for item in items {
            task(self, item);
        }
    }

    /// What `task` gives for each item, with threads as in [`Self::for_each`].
    pub fn map<T: Send, U: Send>(
        self,
        items: impl IntoIterator<Item = T, IntoIter: ExactSizeIterator>,
        is_large: bool,
        task: impl Fn(Run<'_>, T) -> U + Sync,
    ) -> Result<Vec<U>> {
        const WHAT: &str = "the list of jobs";
        let mut jobs = memory::collect(items.into_iter().map(|item| (Some(item), None)), WHAT)?;
        self.for_each(&mut jobs, is_large, |run, (item, outcome)| {
            *outcome = item.take().map(|item| task(run, item));
        });
        memory::collect(
            jobs.into_iter()
                .map(|(_, outcome)| outcome.expect("every job ran")),
            WHAT,
        )
    }

    /// The same on several threads, for a task that can fail; or `None` if the run was interrupted.
    pub fn try_map<'i, T: Sync, U: Send>(
        self,
        items: &'i [T],
        task: impl Fn(&'i T) -> Result<U> + Sync,
    ) -> Result<Option<Vec<U>>> {
        let outcomes = self.map(items, true, |run, item| {
            (!run.should_stop()).then(|| task(item))
        })?;
        outcomes.into_iter().map(Option::transpose).collect()
    }

    /// The workers and this thread take items from one queue until it is empty.
    fn share_out<T: Send>(
        self,
        pool: &Pool,
        items: &mut [T],
        task: impl Fn(Run<'_>, &mut T) + Sync,
    ) {
        let worker_count = pool.workers.current_num_threads().min(items.len() - 1);
        let queue = Mutex::new(items.iter_mut());
        let next_item = || lock(&queue).next();
        let drain_queue = |run: Run<'_>| {
            while let Some(item) = next_item() {
                task(run, item);
            }
        };
        let countdown = Countdown::new(worker_count);
        let Self {
            shared,
            shortfall,
            heeds_interruption,
            ..
        } = self;
        pool.workers.in_place_scope(|scope| {
            for _ in 0..worker_count {
                scope.spawn(|_| {
                    let _count_out = countdown.count_out_on_drop();
                    drain_queue(Run {
                        shared,
                        caller: None,
                        objective_offset: None,
                        shortfall,
                        heeds_interruption,
                        is_muted: true,
                    });
                });
            }
            drain_queue(self);
            // The callback can cancel the workers only if this thread keeps calling it.
            if self.caller.is_some_and(|caller| caller.progress.is_some()) {
                while !countdown.wait(HEARTBEAT) && !self.should_stop() {}
            }
        });
    }
}
