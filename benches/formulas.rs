//! Races a hot formula through the library against two crates that evaluate only formulas.
//!
//! They take turns, each one's best time counts, and their sums must agree.

use exmex::Express;
use fasteval::{Compiler, Evaler};
use std::hint::black_box;
use std::time::Instant;

const FORMULA: &str = "a*x^2 + b*x + c";
const NAMES: [&str; 4] = ["a", "b", "c", "x"];
const CALLS: u32 = 2_000_000;
const ROUNDS: usize = 15;

/// The nanoseconds for one call, and the sum of them all.
fn time(mut evaluate: impl FnMut(&[f64; 4]) -> f64) -> (f64, f64) {
    let start = Instant::now();
    let sum = (0..CALLS).map(|n| evaluate(black_box(&[2.0, 3.0, 4.0, f64::from(n % 1000)]))).sum();
    (start.elapsed().as_secs_f64() * 1e9 / f64::from(CALLS), sum)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut wanted = std::env::args().skip(1).filter(|arg| !arg.starts_with('-')).peekable();
    if wanted.peek().is_some() && !wanted.any(|name| name == "formulas") {
        return Ok(());
    }
    let mut hoc = hoc::Interpreter::new();
    hoc.run(&format!("func f({}) return {FORMULA}", NAMES.join(", ")))?;
    let formula = hoc.compile(FORMULA, &NAMES)?;
    let mut options = hoc::Options::default();
    (options.max_steps, options.max_output) = (Some(1000), Some(1000));
    let mut capped = hoc::Interpreter::with_options(options);

    let mut slab = fasteval::Slab::new();
    let parsed = fasteval::Parser::new().parse(FORMULA, &mut slab.ps)?;
    let fast = parsed.from(&slab.ps).compile(&slab.ps, &mut slab.cs);
    let flat = exmex::parse::<f64>(FORMULA)?;

    let mut best = [f64::INFINITY; 5];
    for _ in 0..ROUNDS {
        let round = [
            time(|values| hoc.evaluate(&formula, values).expect("a value")),
            time(|values| hoc.call("f", values).expect("a value")),
            time(|values| capped.evaluate(&formula, values).expect("a value")),
            time(|&[a, b, c, x]| {
                let mut variables = |name: &str, _: Vec<f64>| match name {
                    "a" => Some(a),
                    "b" => Some(b),
                    "c" => Some(c),
                    _ => Some(x),
                };
                fast.eval(&slab, &mut variables).expect("a value")
            }),
            time(|values| flat.eval(values).expect("a value")),
        ];
        for (best, (nanoseconds, sum)) in best.iter_mut().zip(round) {
            assert_eq!(sum, round[0].1);
            *best = best.min(nanoseconds);
        }
    }
    println!("\n| `{FORMULA}` | ns | ÷ the faster peer |\n| --- | --- | --- |");
    let ways = ["`evaluate`", "`call`", "`evaluate`, with budgets", "fasteval", "exmex"];
    for (way, nanoseconds) in ways.into_iter().zip(best) {
        println!("| {way} | {nanoseconds:.1} | {:.2} |", nanoseconds / best[3].min(best[4]));
    }
    Ok(())
}
