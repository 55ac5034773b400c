//! Races `polyfit`, `fit` and `solve` against NumPy and SciPy.
//!
//! hoc's time is that of a process, less that of one which only makes the data. The peers are timed
//! inside Python.

use super::tables::{numbers, python};
use super::{Bench, ROUNDS};

/// Some work, and for each side the code that makes its data and the code that leaves one `result`.
struct Race {
    work: &'static str,
    hoc: [&'static str; 2],
    python: [&'static str; 2],
}

const RACES: &[Race] = &[
    Race {
        work: "a line through a million points",
        hoc: [
            "for (i = 0; i < 1e6; i++) { x[i] = i; y[i] = 3 * i + i * i % 101 }",
            "s = polyfit(x[], y[], 1, c[]); result = c[1]",
        ],
        python: ["x = arange(1e6); y = 3 * x + x * x % 101", "result = polyfit(x, y, 1)[0]"],
    },
    Race {
        work: "three parameters and 100,000 points",
        hoc: [
            "for (i = 0; i < 1e5; i++) { x[i] = i / 100; y[i] = 22 + 68 * exp(-x[i] / 300) + i * i % 101 / 100 }",
            "func model(t, p[]) return p[0] + p[1] * exp(-t / p[2]); p[] = [10, 50, 100]; s = fit(@model, x[], y[], p[]); result = p[2]",
        ],
        python: [
            "i = arange(1e5); x = i / 100; y = 22 + 68 * exp(-x / 300) + i * i % 101 / 100",
            "result = curve_fit(lambda t, a, b, c: a + b * exp(-t / c), x, y, [10, 50, 100])[0][2]",
        ],
    },
    Race {
        work: "500 equations",
        hoc: [
            "for (i = 0; i < 250000; i++) a[i] = sin(i * i % 100003); for (i = 0; i < 500; i++) b[i] = i",
            "solve(a[], b[]); result = b[0]",
        ],
        python: [
            "a = sin(arange(25e4)**2 % 100003).reshape(500, 500); b = arange(500.0)",
            "result = linalg.solve(a, b)[0]",
        ],
    },
];

pub fn race(bench: &Bench) {
    if !bench.wants(&["fits"]) {
        return;
    }
    println!("\n| fits | hoc, ms | ÷ NumPy or SciPy |\n{}|", "| --- ".repeat(3));
    for Race { work, hoc: [data, code], python: [peers_data, peers_code] } in RACES {
        let imports =
            format!("from numpy import *; from scipy.optimize import curve_fit; {peers_data}");
        let peer = python(&imports, peers_code, "[[result]]");
        let [mut whole, mut making, mut theirs] = [f64::INFINITY; 3];
        for _ in 0..ROUNDS {
            let (milliseconds, answer) =
                bench.time(&[&bench.hoc, "-e", data, "-e", code, "-e", "result"], None);
            let output = numbers(&bench.time(&["python3", "-c", &peer], None).1);
            assert!((numbers(&answer)[0] / output[1] - 1.0).abs() < 1e-6, "{peer} disagrees");
            (whole, theirs) = (whole.min(milliseconds), theirs.min(output[0]));
            making = making.min(bench.time(&[&bench.hoc, "-e", data], None).0);
        }
        println!("| {work} | {:.0} | {:.2} |", whole - making, (whole - making) / theirs);
    }
}
