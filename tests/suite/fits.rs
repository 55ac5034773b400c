//! `polyfit`, `fit`, `solve`, and `sort` with several arrays.

use crate::support::{ENGINES, Engine, message};
use hoc::{ErrorKind, Interpreter, Options};

fn gives(program: &str, expected: &[f64], tolerance: f64) {
    let mut hoc = Interpreter::new();
    hoc.run(&format!("PREC = 17; {program}")).unwrap();
    let output = hoc.take_output();
    let got = Vec::from_iter(output.split_whitespace().map(|word| word.parse::<f64>().unwrap()));
    let is_near =
        |(got, expected): (&f64, &f64)| (got - expected).abs() <= tolerance * expected.abs();
    assert!(
        got.len() == expected.len() && got.iter().zip(expected).all(is_near),
        "{program}: {got:?}"
    );
}

const POINTS: &str = "x[] = [0, 1, NAN, 2, 3, 9]; y[] = [1, 3, 7, 2, 6, NAN]";

/// The line is 0.9 + 1.4 x, whose squared residuals add up to 4.2.
#[test]
fn both_fits_give_a_line_with_its_errors() {
    let expected = [2.1f64.sqrt(), 0.9, 1.4, 1.47f64.sqrt(), 0.42f64.sqrt()];
    gives(&format!("{POINTS}; polyfit(x[], y[], 1, c[], e[]); c[]; e[]"), &expected, 1e-14);
    let model = "func line(x, p[]) return p[0] + p[1] * x; p[] = [0, 0]";
    gives(&format!("{POINTS}; {model}; fit(@line, x[], y[], p[], e[]); p[]; e[]"), &expected, 1e-8);
}

/// (x - 20)^10 is exact at these points, and its coefficients are binom(10, k) * (-20)^(10 - k).
#[test]
fn a_high_degree_keeps_its_digits_far_from_zero() {
    let program = "for (i = 0; i < 31; i++) { x[i] = 10 + i; y[i] = (i - 10)^10 }; s = polyfit(x[], y[], 10, c[])
        for (k = 0; k <= 10; k++) print c[k] / (binom(10, k) * (-20)^(10 - k))";
    gives(program, &[1.0; 11], 1e-9);
}

#[test]
fn a_fit_finds_the_parameters_that_made_the_data() {
    for (model, x, truth, guess) in [
        ("p[0] + p[1] * exp(-x / p[2])", "60 * i", &[22.0, 68.0, 600.0][..], "1, 1, 100"),
        // A full step from here takes the logarithm of a negative number.
        ("p[0] * log(x - p[1])", "i + 1", &[2.0, 0.99], "1, 0"),
        (
            "p[0] * exp(-((x - p[1]) / p[2])^2)",
            "1.7e9 + i",
            &[2.0, 1.7e9 + 12.0, 6.0],
            "1, 1.7e9 + 15, 5",
        ),
        ("p[0] * x / (p[1] + x)", "1e-9 * i", &[3e12, 4e-9], "1e12, 1e-8"),
    ] {
        let data = format!(
            "t[] = {truth:?}; for (i = 0; i < 30; i++) {{ x[i] = {x}; y[i] = m(x[i], t[]) }}"
        );
        gives(
            &format!(
                "func m(x, p[]) return {model}; {data}; p[] = [{guess}]; s = fit(@m, x[], y[], p[]); p[]"
            ),
            truth,
            1e-9,
        );
    }
}

#[test]
fn equations_are_solved_in_any_units_and_order() {
    gives(
        "a[] = [0, 2, 1,  1, 1, 0,  3, 0, 1]; b[] = [7, 3, 6]; solve(a[], b[]); b[]; a[1]",
        &[1.0, 2.0, 3.0, 2.0],
        1e-15,
    );
    gives(
        "a[] = [1e-200, 2e-200, 3e200, 4e200]; b[] = [1e-200, 1e200]; solve(a[], b[]); b[]",
        &[-1.0, 1.0],
        1e-15,
    );
    let large = "for (i = 0; i < 23^2; i++) { a[i] = sin(i * i); b[int(i / 23)] += a[i] * (i % 23 + 1) }; solve(a[], b[]); b[]";
    gives(large, &Vec::from_iter((1..=23).map(f64::from)), 1e-11);
}

#[test]
fn sort_is_stable_and_carries_other_arrays() {
    gives(
        "k[] = [2, NAN, 0, 2, -0]; v[] = [1, 2, 3, 4, 5]; sort(k[], v[], v[]); v[]",
        &[3.0, 5.0, 1.0, 4.0, 2.0],
        0.0,
    );
}

#[test]
fn an_error_says_why_and_changes_no_array() {
    for (call, why) in [
        ("polyfit(x[], y[], 4, p[])", "too few points"),
        ("polyfit(x[], p[], 1, p[])", "the lengths differ"),
        ("polyfit(x[], y[], 0.5, p[])", "out of domain"),
        ("polyfit(p[], p[], 1, p[])", "cannot determine"),
        (
            "func m(x, p[]) return (p[0] + p[1]) * x; fit(@m, x[], y[], p[])",
            "cannot determine p[1]",
        ),
        ("func m(x, p[]) return log(x - p[0]); fit(@m, x[], y[], p[])", "out of domain"),
        (
            "func m(x, p[]) return p[0] * exp(p[1] * x); u[] = [1, 2, 3]; v[] = [0, 0, 1]; fit(@m, u[], v[], p[])",
            "did not settle",
        ),
        (
            "func m(x, p[]) return p[0] + p[1] * x; u[] = [1e-170, 2e-170]; fit(@m, u[], u[], p[])",
            "cannot start",
        ),
        ("a[] = [0.1, 0.3, 0.3, 0.9]; solve(a[], p[])", "singular"),
        ("a[] = [1, 2, NAN, 4]; solve(a[], p[])", "NaN"),
        ("solve(x[], p[])", "do not fit"),
        ("sort(x[], p[])", "the lengths differ"),
    ] {
        let program = format!("{POINTS}; p[] = [1, 1]\n{call}\nprint p[]");
        let said = Engine::Register.transcript(Options::default(), program.into_bytes(), message);
        assert!(said.contains(why) && said.trim_end().ends_with("1 1"), "{call}: {said}");
    }
}

#[test]
fn every_engine_survives_a_model_that_fails_and_gives_the_same_bits() {
    let program =
        "func m(x, p[]) return p[0] * log(x - p[1]); x[] = [1, 2, 3, 5]; y[] = [-9, 0, 1.4, 2.8]
        PREC = 17; p[] = [1, 0]; fit(@m, x[], y[], p[]); p[]";
    let [first, others @ ..] = ENGINES
        .map(|engine| engine.transcript(Options::default(), program.as_bytes().to_vec(), message));
    assert!(
        first.contains("0.98") && others.iter().all(|other| *other == first),
        "{first} {others:?}"
    );
}

#[test]
fn a_budget_of_steps_reaches_into_solve() {
    let mut options = Options::default();
    options.max_steps = Some(60_000);
    let mut hoc = Interpreter::with_options(options);
    hoc.run("for (i = 0; i < 1e4; i++) a[i] = sin(i * i); b[99] = 1").unwrap();
    assert_eq!(hoc.run("solve(a[], b[])").unwrap_err().kind(), ErrorKind::Budget);
}
