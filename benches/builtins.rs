//! Times each built-in on everyday arguments and arrays of five, beside a loop that adds five elements.

use hoc::{Interpreter, NameKind};
use std::time::Instant;

const SETUP: &str = "a[] = [3.5, 1.25, 9.1, 4.7, 2.2]; b[] = [1, 4, 2, 8, 5]; x = 0.7
    func line(x) return x - 0.3
    func model(x, p[]) return p[0] + p[1] * x";

/// The statements that a built-in's usage does not give, with `x` for each number and `a[]` for an array.
const STATEMENTS: &[(&str, &str)] = &[
    ("acosh", "s = acosh(1.7)"),
    ("assert", "assert(x)"),
    ("besselj", "s = besselj(2, x)"),
    ("bessely", "s = bessely(2, x)"),
    ("binom", "s = binom(30, 12)"),
    ("bitand", "s = bitand(i, 462)"),
    ("bitor", "s = bitor(i, 462)"),
    ("bitxor", "s = bitxor(i, 462)"),
    ("corr", "s = corr(a[], b[])"),
    ("date", "s = date(2031, 3, 14)"),
    ("fact", "s = fact(12)"),
    ("fit", "p[] = [1, 1]; s = fit(@model, a[], b[], p[])"),
    ("gcd", "s = gcd(1071, 462)"),
    ("integrate", "s = integrate(@line, 0, 1)"),
    ("lcm", "s = lcm(1071, 462)"),
    ("log", "s = log(x, 3)"),
    ("polyfit", "s = polyfit(a[], b[], 1, p[])"),
    ("powmod", "s = powmod(7, 560, 561)"),
    ("quantile", "s = quantile(a[], x)"),
    ("root", "s = root(@line, 0, 1)"),
    ("round", "s = round(x / 3, 2)"),
    ("solve", "m[] = [2, 1, 1, 3]; v[] = [3, 5]; solve(m[], v[])"),
    ("sort", "v[] = a[]; sort(v[])"),
    ("srand", "srand(i)"),
    ("tcdf", "s = tcdf(x, 9)"),
    ("tinv", "s = tinv(x, 9)"),
];

/// These print, end the program or need a table.
const UNTIMED: [&str; 3] = ["contains", "exit", "printf"];

fn main() {
    let mut wanted = std::env::args().skip(1).filter(|arg| !arg.starts_with('-')).peekable();
    if wanted.peek().is_some() && !wanted.any(|name| name == "builtins") {
        return;
    }
    let mut statements =
        vec!["for (k = 0; k < 5; k++) s += a[k]".to_owned(), "v[] = [i, 2, 3]".to_owned()];
    for name in Interpreter::new().names() {
        if name.kind == NameKind::Builtin && !UNTIMED.contains(&&*name.name) {
            let listed = STATEMENTS.iter().find(|(listed, _)| *listed == name.name);
            statements.push(
                listed.map_or_else(|| from_usage(&name.synopsis), |(_, text)| text.to_string()),
            );
        }
    }
    let times = Vec::from_iter(statements.iter().map(|statement| nanoseconds(statement)));
    println!("\n| statement | ns | ÷ the loop |\n| --- | --- | --- |");
    for (statement, time) in statements.iter().zip(&times) {
        println!("| `{statement}` | {time:.0} | {:.1} |", time / times[0]);
    }
}

fn from_usage(usage: &str) -> String {
    let (name, params) = usage.split_once('(').expect("a usage has parentheses");
    let arguments = match params {
        ")" => "",
        _ if params.contains(['.', '[']) => "a[]",
        _ if params.contains(',') => "x, x",
        _ => "x",
    };
    format!("s = {name}({arguments})")
}

/// The time of one run of a statement, in a loop that is long enough to be native code.
fn nanoseconds(statement: &str) -> f64 {
    let mut hoc = Interpreter::new();
    hoc.run(SETUP).expect("the setup runs");
    let mut count = 10_000;
    loop {
        let start = Instant::now();
        hoc.run(&format!("for (i = 0; i < {count}; i++) {{ {statement} }}")).expect(statement);
        let seconds = start.elapsed().as_secs_f64();
        if seconds > 0.1 {
            return seconds * 1e9 / count as f64;
        }
        count *= 3_u64;
    }
}
