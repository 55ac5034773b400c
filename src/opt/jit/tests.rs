//! When native code is compiled and entered, tested on a clock that the test controls.

use crate::Interpreter;
use std::cell::Cell;
use std::time::{Duration, Instant};

thread_local! {
    static TIME: Cell<Instant> = Cell::new(Instant::now());
    static TICK: Cell<Duration> = const { Cell::new(Duration::from_millis(1)) };
}

/// A clock that moves on by one tick each time that it is read.
pub fn now() -> Instant {
    TIME.set(TIME.get() + TICK.get());
    TIME.get()
}

/// The report of statistics for a program.
fn stats(program: &str, tick: Duration) -> String {
    TICK.set(tick);
    let (mut hoc, (report, writer)) = (Interpreter::new(), std::io::pipe().unwrap());
    hoc.set_stats(writer);
    hoc.run(program).unwrap();
    drop(hoc);
    std::io::read_to_string(report).unwrap()
}

/// The sum of the counts that stand before a noun.
fn total(stats: &str, noun: &str) -> u64 {
    let words: Vec<&str> = stats.split_whitespace().collect();
    let counts = words.windows(2).filter(|pair| pair[1].starts_with(noun));
    counts.filter_map(|pair| pair[0].parse::<u64>().ok()).sum()
}

#[test]
fn every_benchmark_leaves_the_vm_early() {
    for set in ["core", "kinds", "arrays"] {
        let folder = format!("{}/benches/{set}", env!("CARGO_MANIFEST_DIR"));
        let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
        let inputs: Vec<_> = paths.filter(|path| path.extension().unwrap() == "hoc").collect();
        assert!(!inputs.is_empty());
        for path in inputs {
            let stats = stats(&std::fs::read_to_string(&path).unwrap(), Duration::from_millis(1));
            // Each runs tens of millions of iterations.
            let is_native = stats.contains("native")
                && total(&stats, "pass") < 1_000_000
                && total(&stats, "early") < 10_000;
            assert!(is_native, "{}:\n{stats}", path.display());
        }
    }
}

#[test]
fn compiling_is_limited_to_a_share_of_the_time_that_has_passed() {
    let loops = "for (i = 0; i < 21000; i++) s += i\n".repeat(24);
    assert_eq!(total(&stats(&loops, Duration::from_millis(10)), "compilation"), 24);
    assert!((1..=16).contains(&total(&stats(&loops, Duration::ZERO), "compilation")));
}

#[test]
fn native_code_is_seldom_entered_if_its_runs_are_very_short() {
    let program = "for (i = 0; i < 3e4; i++) { print \"\"; for (j = 0; j < 2; j++) s += j }";
    assert!(total(&stats(program, Duration::from_millis(1)), "run") > 15_000);
    assert!(total(&stats(program, Duration::ZERO), "run") < 1_000);
}
