//! `polyfit`, `fit`, `solve`, and `sort` with several arrays.

use crate::support::{ENGINES, Engine, message};
use hoc::{Error, ErrorFormat, ErrorKind, Interpreter, Options, Warnings};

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

const HOURS: &str = "for (i = 0; i < 6; i++) x[i] = 1.9e9 + 3600 * i; y[] = [3, 5, 4, 8, 7, 9]";
const PARABOLA: &str = "func m(x, p[]) return p[0] + p[1] * x + p[2] * x^2; p[] = [1, 1, 1]";

/// By orthogonal polynomials, the slope is 40/35 an hour, and the parabola's x^2 has 66/56.
#[test]
fn a_linear_model_is_solved_far_from_zero() {
    let line = "func m(x, p[]) return p[0] + p[1] * x; p[] = [1, 1]";
    gives(&format!("{HOURS}; {line}; s = fit(@m, x[], y[], p[]); p[1] * 3600"), &[8.0 / 7.0], 1e-9);
    let years = "x[] = [2020, 2021, 2022, 2023, 2024, 2025]; y[] = [3, 4, 7, 13, 20, 31]";
    gives(&format!("{years}; {PARABOLA}; s = fit(@m, x[], y[], p[]); p[2]"), &[66.0 / 56.0], 1e-8);
}

/// The expected values are SciPy's, from guesses near them.
#[test]
fn everyday_curves_are_found_from_guesses_of_one() {
    for (model, data, expected) in [
        (
            "p[0] * x / (p[1] + x)",
            "x[] = [1, 2, 5, 10, 20, 50, 100]; y[] = [19, 34, 68, 101, 133, 164, 176]; p[] = [1, 1]",
            &[193.06282, 9.13797][..],
        ),
        (
            "p[0] + p[1] * exp(-p[2] * x)",
            "x[] = [0, 5, 10, 15, 20, 25, 30, 35, 40, 45]; p[] = [1, 1, 1]
            y[] = [90, 62.5, 45.8, 35.6, 29.5, 25.7, 23.5, 22.1, 21.3, 20.8]",
            &[19.994917, 70.018024, 0.099923685],
        ),
    ] {
        let program =
            format!("func m(x, p[]) return {model}; {data}; s = fit(@m, x[], y[], p[]); p[]");
        gives(&program, expected, 1e-6);
    }
}

fn warnings_of(engine: Engine, warnings: Warnings, program: &str) -> Vec<Error> {
    let mut options = Options::default();
    options.warnings = warnings;
    let mut hoc = engine.interpreter(options);
    hoc.run(program).unwrap();
    hoc.take_warnings()
}

#[test]
fn coefficients_that_cannot_carry_the_curve_get_one_warning_at_the_call() {
    let call = "polyfit(x[], y[], 2, c[])";
    let program = format!(
        "x[] = [1.9e9, 1.9e9 + 1, 1.9e9 + 2]; y[] = [1, 5, 2]; func f() return {call}; f() + f()"
    );
    for engine in [Engine::Stack, Engine::Register, Engine::NativeAtOnce] {
        let [warning] = &warnings_of(engine, Warnings::Data, &program)[..] else {
            panic!("not one warning on {engine:?}")
        };
        assert!(warning.is_advisory());
        assert_eq!(&program[warning.location().unwrap().bytes], call);
        assert!(warning.render(ErrorFormat::Rich).contains("subtract 1900000000 from x"));
    }
    assert!(warnings_of(Engine::Register, Warnings::Off, &program).is_empty());
    let line = format!("{HOURS}; polyfit(x[], y[], 1, c[])");
    assert!(warnings_of(Engine::Register, Warnings::Data, &line).is_empty());
}

fn warning_of_fit(program: &str) -> Option<String> {
    let program = format!("{program}; fit(@m, x[], y[], p[])");
    warnings_of(Engine::Register, Warnings::Data, &program).first().map(ToString::to_string)
}

#[test]
fn fit_warns_of_coefficients_that_cannot_carry_the_curve() {
    let warning = warning_of_fit(&format!("{HOURS}; y[] = [6, 2, 0, 0, 3, 6]; {PARABOLA}"));
    assert_eq!(warning.unwrap(), "the coefficients cannot carry the curve");
}

#[test]
fn a_local_minimum_that_is_no_better_than_a_flat_line_gets_a_warning() {
    let wave = "for (i = 0; i < 20; i++) { x[i] = i; y[i] = sin(0.3 * i) }";
    let model = "func m(x, p[]) return p[0] * sin(p[1] * x)";
    let warning = warning_of_fit(&format!("{wave}; {model}; p[] = [1, 2]"));
    assert_eq!(warning.unwrap(), "the fit is no better than a flat line");
    assert_eq!(warning_of_fit(&format!("{wave}; {model}; p[] = [1, 0.31]")), None);
    // A linear model has no better minimum to find.
    let line = "x[] = [1, 2, 3]; y[] = [9, 8, 9]; func m(x, p[]) return p[0] * x; p[] = [1]";
    assert_eq!(warning_of_fit(line), None);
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
        ("polyfit(1)", "takes 4 or 5 arguments"),
        ("fit(1, 2, 3, 4, 5, 6)", "takes 4 or 5 arguments"),
        ("polyfit(x[], y[], 0.5, p[])", "out of domain"),
        ("polyfit(p[], p[], 1, p[])", "cannot determine"),
        (
            "func m(x, p[]) return (p[0] + p[1]) * x; fit(@m, x[], y[], p[])",
            "cannot determine p[1]",
        ),
        ("func m(x, p[]) return log(x - p[0]); fit(@m, x[], y[], p[])", "out of domain"),
        (
            "func m(x, p[]) return abs(p[0]) * exp(p[1] * x); u[] = [1, 2, 3]; v[] = [0, 0, 1]; fit(@m, u[], v[], p[])",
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
fn a_refusal_says_what_to_subtract_from_x() {
    let minutes = "for (i = 0; i < 6; i++) x[i] = 1.9e9 + 60 * i; y[] = [3, 4, 7, 13, 20, 31]";
    let program = format!("{minutes}; {PARABOLA}; fit(@m, x[], y[], p[])");
    let said = Interpreter::new().run(&program).unwrap_err().render(ErrorFormat::Rich);
    assert!(said.contains("subtract 1900000000 from x"), "{said}");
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
