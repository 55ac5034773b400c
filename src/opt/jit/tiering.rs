//! The tiering policy: when native code is worth compiling and entering. A mistake here costs only
//! time.
//!
//! Compiling has a budget of time. That is a little at the start, plus a tenth of the time that the
//! program has run, plus all of its time in native code (where the VM would have taken more than
//! twice as long). So compiling in vain can cost only a small share of any long run.

use super::plan::RegionPlan;
use super::uses::pcs;
use std::time::{Duration, Instant};

const FIRST_ALLOWANCE: Duration = Duration::from_millis(16);
const SHARE_OF_TIME: u32 = 10;

/// Estimates of the time to compile a function, a plain op, and an op that can exit or branch.
const FUNCTION_COST: Duration = Duration::from_micros(900);
const OP_COSTS: [Duration; 2] = [Duration::from_micros(8), Duration::from_micros(50)];
/// The number of ops in a function at which each costs twice as much to compile.
const OPS_TO_DOUBLE: u32 = 1000;
/// The threshold at which those estimates apply. They are scaled down for a lower one.
const USUAL_THRESHOLD: f64 = 20_000.0;

/// One native run in this many is timed, since reading the clock costs about as much as entering.
const RUNS_FOR_SAMPLE: u32 = 16;
/// A run that is shorter than this is mostly the cost of entering and leaving.
const SHORT_RUN: Duration = Duration::from_nanos(150);

/// The only reading of the clock in the native tier. Unit tests put their own in its place.
pub fn now() -> Instant {
    cfg_select! {
        test => super::tests::now(),
        _ => Instant::now(),
    }
}

pub struct CompileBudget {
    opened: Instant,
    earned: Duration,
    spent: Duration,
}

impl CompileBudget {
    pub fn open() -> Self {
        Self { opened: now(), earned: FIRST_ALLOWANCE, spent: Duration::ZERO }
    }

    /// Takes the cost from the budget, if there is enough.
    pub fn try_spend(&mut self, cost: Duration) -> bool {
        let can_pay = self.spent + cost <= self.earned + (now() - self.opened) / SHARE_OF_TIME;
        if can_pay {
            self.spent += cost;
        }
        can_pay
    }

    /// Credits a native run that [was timed](is_timed), and tells whether it was too short to be a
    /// gain.
    pub fn sample(&mut self, earlier_runs: u64, start: Instant) -> bool {
        let time = now() - start;
        self.earned += time * if earlier_runs == 0 { 1 } else { RUNS_FOR_SAMPLE };
        time < SHORT_RUN
    }
}

pub fn is_timed(earlier_runs: u64) -> bool {
    earlier_runs.is_multiple_of(RUNS_FOR_SAMPLE.into())
}

pub fn cost_to_compile(plan: &RegionPlan, threshold: u32) -> Duration {
    let ops =
        plan.bodies.iter().flat_map(|body| pcs(&body.ops)).map(|pc| plan.program.ops[pc.index()]);
    let each: Duration =
        ops.map(|op| OP_COSTS[usize::from(op.can_fail() || op.target().is_some())]).sum();
    let cost = FUNCTION_COST + each + each * plan.size() as u32 / OPS_TO_DOUBLE;
    cost.mul_f64((f64::from(threshold) / USUAL_THRESHOLD).min(1.0))
}
