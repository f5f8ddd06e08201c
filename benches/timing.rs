//! Timing on a noisy machine: short turns, side by side, and medians.

use std::time::Instant;

const TURNS: usize = 9;
const TURN_SECONDS: f64 = 0.02;
/// Slow work stops at three turns once they have taken this long.
const PATIENCE_SECONDS: f64 = 6.0;

/// Seconds for one call of each, and the first over the second.
pub struct Times {
    pub first: f64,
    pub second: f64,
    pub ratio: f64,
}

pub fn once<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64())
}

fn turn(work: &mut impl FnMut()) -> f64 {
    let (start, mut calls) = (Instant::now(), 0.0);
    while start.elapsed().as_secs_f64() < TURN_SECONDS || calls == 0.0 {
        work();
        calls += 1.0;
    }
    start.elapsed().as_secs_f64() / calls
}

fn turns<T>(mut each: impl FnMut() -> T) -> Vec<T> {
    let start = Instant::now();
    (0..TURNS)
        .take_while(|&k| k < 3 || start.elapsed().as_secs_f64() < PATIENCE_SECONDS)
        .map(|_| each())
        .collect()
}

fn middle(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

pub fn median(mut work: impl FnMut()) -> f64 {
    middle(turns(|| turn(&mut work)))
}

/// The same for work that needs a new input each time, whose making is not timed.
pub fn median_after<T>(prepare: impl Fn() -> T, work: impl Fn(&T)) -> f64 {
    middle(turns(|| {
        let input = prepare();
        once(|| work(&input)).1
    }))
}

pub fn side_by_side(mut first: impl FnMut(), mut second: impl FnMut()) -> Times {
    let pairs = turns(|| (turn(&mut first), turn(&mut second)));
    let median = |of: fn(&(f64, f64)) -> f64| middle(pairs.iter().map(of).collect());
    Times {
        first: median(|pair| pair.0),
        second: median(|pair| pair.1),
        ratio: median(|pair| pair.0 / pair.1),
    }
}

/// The bytes by which the work raises the process's resident memory at its peak. Linux only.
pub fn peak_growth(work: impl FnOnce()) -> f64 {
    let peak = || {
        let status = std::fs::read_to_string("/proc/self/status").unwrap();
        1024.0
            * status
                .split("VmHWM:")
                .nth(1)
                .unwrap()
                .split_whitespace()
                .next()
                .unwrap()
                .parse::<f64>()
                .unwrap()
    };
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: it takes no pointer, and only returns freed pages, which would otherwise hide the growth.
    unsafe {
        libc::malloc_trim(0)
    };
    std::fs::write("/proc/self/clear_refs", "5").unwrap();
    let before = peak();
    work();
    peak() - before
}

pub fn text(seconds: f64) -> String {
    let (value, unit) = if seconds < 1.0 {
        (1e3 * seconds, "ms")
    } else {
        (seconds, "s")
    };
    format!(
        "{value:.*} {unit}",
        usize::from(value < 10.0) + usize::from(value < 1.0)
    )
}
