//! Number layout and `printf` against the C library, through `printf.c`.

use crate::support::{compile_c, seeded};
use hoc::Interpreter;
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use std::process::Command;

/// What C prints for each value and format, unless there is no C compiler.
fn answers(questions: &[(f64, String)]) -> Option<Vec<String>> {
    let folder = tempfile::tempdir().unwrap();
    let (program, input) = (compile_c("util/printf", folder.path())?, folder.path().join("input"));
    let lines = questions.iter().map(|(value, format)| format!("{:x} {format}\n", value.to_bits()));
    std::fs::write(&input, lines.collect::<String>()).unwrap();
    let output = Command::new(program).stdin(std::fs::File::open(input).unwrap()).output().unwrap();
    let answers: Vec<String> =
        String::from_utf8(output.stdout).unwrap().lines().map(String::from).collect();
    assert_eq!(answers.len(), questions.len());
    Some(answers)
}

fn samples<T: std::fmt::Debug>(count: u32, strategy: impl Strategy<Value = T>) -> Vec<T> {
    let mut runner = TestRunner::new(seeded(count));
    (0..runner.config().cases).map(|_| strategy.new_tree(&mut runner).unwrap().current()).collect()
}

/// Any bits, everyday decimals, exact ties, and the neighbours of runs of nines.
fn doubles() -> impl Strategy<Value = f64> {
    let decimal =
        |digits: String, exponent: i32| format!("{digits}e{exponent}").parse::<f64>().unwrap();
    let near =
        |value: f64, steps: i64| f64::from_bits(value.to_bits().saturating_add_signed(steps));
    let size = prop_oneof![
        any::<u64>().prop_map(f64::from_bits),
        (any::<u64>(), 0..64u32, -30..12).prop_map(move |(digits, cut, exponent)| decimal(
            (digits >> cut).to_string(),
            exponent
        )),
        (0..1u64 << 24, 0..24).prop_map(|(whole, halvings)| whole as f64 / 2f64.powi(halvings)),
        (0..18usize, 0..10, -25..12, -2..3i64).prop_map(move |(nines, last, exponent, steps)| {
            near(decimal(format!("{}{last}", "9".repeat(nines)), exponent), steps)
        }),
        (-30..30, -2..3i64)
            .prop_map(move |(exponent, steps)| near(decimal("1".into(), exponent), steps)),
        Just(f64::INFINITY),
    ];
    (size, any::<bool>()).prop_map(|(size, minus)| {
        if size.is_nan() {
            f64::NAN
        } else if minus {
            -size
        } else {
            size
        }
    })
}

fn printed(hoc: &mut Interpreter, value: f64, program: &str) -> String {
    hoc.set("x", value).unwrap();
    hoc.run(program).unwrap();
    hoc.take_output()
}

#[test]
fn numbers_are_laid_out_as_percent_g() {
    let cases =
        samples(10_000, (doubles(), prop_oneof![4 => 1..18u8, 2 => Just(8), 1 => 18..100u8]));
    let questions: Vec<_> =
        cases.iter().map(|&(value, digits)| (value, format!("%.{digits}g"))).collect();
    let Some(answers) = answers(&questions) else { return };
    let mut hoc = Interpreter::new();
    for ((value, digits), answer) in cases.into_iter().zip(answers) {
        assert_eq!(
            printed(&mut hoc, value, &format!("PREC = {digits}; x")),
            format!("\t{answer}\n"),
            "{value:e} to {digits}"
        );
    }
}

#[test]
fn precision_zero_reads_back_and_is_laid_out_as_17_digits_are() {
    let questions: Vec<_> =
        samples(3_000, doubles()).into_iter().map(|value| (value, "%.17g".to_owned())).collect();
    let Some(answers) = answers(&questions) else { return };
    let mut hoc = Interpreter::new();
    for ((value, _), full) in questions.into_iter().zip(answers) {
        let shortest = printed(&mut hoc, value, "PREC = 0; x").trim().to_owned();
        assert_eq!(shortest.parse::<f64>().unwrap().to_bits(), value.to_bits());
        assert_eq!(shortest.contains('e'), full.contains('e'), "{shortest} beside {full}");
        assert!(shortest.len() <= full.len(), "{shortest} beside {full}");
        if !shortest.contains(['e', '.']) {
            assert_eq!(shortest, full, "a whole number has its true digits");
        }
    }
}

#[test]
fn printf_agrees() {
    let flags = prop::sample::subsequence(vec!["-", "+", " ", "#", "0"], 0..=5).prop_shuffle();
    let letter = prop::sample::select("dixXofeEgGs".chars().collect::<Vec<_>>());
    let field = (flags, prop::option::of(1..30u8), prop::option::of(0..25u8), letter);
    let (mut questions, mut programs) = (Vec::new(), Vec::new());
    for (mut value, (flags, width, precision, letter)) in samples(10_000, (doubles(), field)) {
        let width = width.map_or(String::new(), |width| width.to_string());
        let precision = precision.map_or(String::new(), |digits| format!(".{digits}"));
        let field = format!("[%{}{width}{precision}", flags.concat());
        let is_whole = "dixXo".contains(letter);
        if is_whole {
            // C can be asked only about what fits its integers.
            value = if value.is_finite() { value % 9e18 } else { 0.0 };
            value = if "di".contains(letter) { value } else { value.abs() };
        }
        questions.push((value, format!("{field}{}{letter}]", if is_whole { "ll" } else { "" })));
        programs.push(format!(
            "printf(\"{field}{letter}]\", {})",
            if letter == 's' { "\"a 100% text\"" } else { "x" }
        ));
    }
    let Some(answers) = answers(&questions) else { return };
    let mut hoc = Interpreter::new();
    for (((value, _), program), answer) in questions.into_iter().zip(programs).zip(answers) {
        // When `%#g` rounds up to an exponent, glibc drops the zeros that the C standard asks for.
        if program.contains('#')
            && program.contains(['g', 'G'])
            && answer.to_lowercase().contains("1.e+")
        {
            continue;
        }
        assert_eq!(printed(&mut hoc, value, &program), answer, "{program} of {value:e}");
    }
}
