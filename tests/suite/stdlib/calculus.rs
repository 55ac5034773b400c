//! `root` and `integrate` on hard problems. Each row is a function of `x`, a range, and either an
//! expression for the answer or a part of the error that is due.

use hoc::Interpreter;

type Problem = (&'static str, &'static str, &'static str);

fn solves(builtin: &str, problems: &[Problem]) {
    for (body, range, expected) in problems {
        let mut hoc = Interpreter::new();
        match hoc.eval(&format!("func f(x) return {body}; {builtin}(@f, {range})")) {
            Ok(got) => {
                let known = hoc.eval(expected).unwrap_or(f64::NAN);
                assert!(
                    (got - known).abs() <= 1e-9 * known.abs() + 1e-15,
                    "{body} on {range}: {got}"
                );
            }
            Err(error) => assert!(
                expected.contains(' ') && error.to_string().contains(expected),
                "{body} on {range}: {error}"
            ),
        }
    }
}

/// The 21 problems of Kahaner's "Comparison of numerical quadrature formulas" (1971). The values
/// are from mpmath at 30 digits.
#[rustfmt::skip]
const KAHANER: &[Problem] = &[
    ("exp(x)", "0, 1", "1.7182818284590453"),
    ("x >= 0.3", "0, 1", "0.7"),
    ("sqrt(x)", "0, 1", "0.6666666666666666"),
    ("0.92*cosh(x) - cos(x)", "-1, 1", "0.47942822668880164"),
    ("1/(x^4 + x^2 + 0.9)", "-1, 1", "1.582232963729673"),
    ("x^1.5", "0, 1", "0.4"),
    ("1/sqrt(x)", "0, 1", "2.0"),
    ("1/(1 + x^4)", "0, 1", "0.866972987339911"),
    ("2/(2 + sin(10*PI*x))", "0, 1", "1.1547005383792515"),
    ("1/(1 + x)", "0, 1", "0.6931471805599453"),
    ("1/(1 + exp(x))", "0, 1", "0.3798854930417225"),
    ("x/(exp(x) - 1)", "0, 1", "0.7775046341122482"),
    ("sin(100*PI*x)/(PI*x)", "0.1, 1", "0.009098637539166843"),
    ("sqrt(50)*exp(-50*PI*x^2)", "0, 10", "0.5"),
    ("25*exp(-25*x)", "0, 10", "1.0"),
    ("50/(PI*(2500*x^2 + 1))", "0, 10", "0.4993633810764567"),
    ("50*(sin(50*PI*x)/(50*PI*x))^2", "0.01, 1", "0.11213930374163741"),
    ("cos(cos(x) + 3*sin(x) + 2*cos(2*x) + 3*sin(2*x) + 3*cos(3*x))", "0, PI", "0.8386763426944296"),
    ("log(x)", "0, 1", "-1.0"),
    ("1/(x^2 + 1.005)", "-1, 1", "1.5643964440690499"),
    ("cosh(10*(x - 0.2))^-2 + cosh(100*(x - 0.4))^-4 + cosh(1000*(x - 0.6))^-6", "0, 1", "0.2108027355005493"),
];

#[test]
fn kahaners_integrals() {
    solves("integrate", KAHANER);
}

#[test]
fn singular_ends_and_infinite_ranges() {
    solves(
        "integrate",
        &[
            ("x^-0.9*log(1/x)", "0, 1", "100"),
            ("x^-0.999", "0, 1", "1000"),
            ("cos(2*log(x))/sqrt(x)", "0, 1", "0.5/4.25"),
            ("cos(8*x)/sqrt(x*(1 - x))", "0, 1", "PI*cos(4)*besselj(0,4)"),
            ("log(x)/(1 + 100*x^2)", "0, INF", "-PI*log(10)/20"),
            ("1/(1 + x*x)", "-INF, INF", "PI"),
            ("x^3/(exp(x) - 1)", "0, INF", "PI^4/15"),
        ],
    );
}

#[test]
fn steps_and_distant_humps() {
    solves(
        "integrate",
        &[
            ("x <= 0", "-1, 1", "1"),
            ("x < 0.01", "0, 1", "0.01"),
            ("abs(x - 100) < 20", "0, INF", "40"),
            ("exp(-x) + exp(-(x - 1000)^2/2e4)", "0, INF", "1+100*sqrt(2*PI)"),
            ("exp(-x^2) + exp(-(x + 1e6)^2/2e10)", "-INF, INF", "sqrt(PI)+1e5*sqrt(2*PI)"),
            ("exp(-x) + exp(-(x - 1e6)^2/2e10)", "0, 1e9", "1+1e5*sqrt(2*PI)"),
            ("exp(-x) + 1e-12", "0, 1e9", "1.001"),
        ],
    );
}

#[test]
fn integrals_without_a_limit_are_refused() {
    let problems = [
        ("1/x", "1, INF"),
        ("1/x", "0, 1"),
        ("cos(log(x))/x", "0, 1"),
        ("cos(0.05*log(x))/x", "1, INF"),
        ("sin(0.3*log(1 - x))/(1 - x)", "0, 1"),
        ("x^-0.5 + (cos(log(x)) + sin(6.5*log(x)))/x", "0, 1"),
        ("exp(-x) + (x > 1e4)", "0, INF"),
    ];
    solves("integrate", &problems.map(|(body, range)| (body, range, "does not settle")));
}

#[test]
fn underflow_is_no_zero() {
    let bell = "(x - 3)*exp(-x^2/2)";
    solves("root", &["0, 50", "50, -50", "0, 96", "-1e12, 1e9"].map(|range| (bell, range, "3")));
    solves(
        "root",
        &[
            ("(x - 3)*(x - 5)*exp(-x^2/2)", "0, 50", "3"),
            ("(x - 3)*exp(-x^2/2) + exp(-(x - 200)^2)", "0, 200", "3"),
            ("x*exp(-x^2)", "-50, 0", "0"),
            ("sin(x)", "0, 4", "0"),
            ("x^3*(x - 1)", "0, 2", "0"),
            ("max(0, x - 1)/(1 + exp(x))", "0.5, 1e4", "0.5"),
            ("floor(x) - 2", "0, 10", "2.5"),
        ],
    );
}

#[test]
fn a_jump_is_no_zero_but_rounding_is_no_jump() {
    solves(
        "root",
        &[
            ("floor(x) - 2.5", "0, 1e4", "a jump"),
            ("floor(x) - 50000.5", "0, 1e300", "a jump"),
            ("floor(x*1e6) - 2.5", "0, 1", "a jump"),
            ("exp(floor(x)) - 1e15", "0, 100", "a jump"),
            ("x + (x > 0 ? 1 : -1)", "-1e9, 1e8", "a jump"),
            ("(1e5 + x) - 1e5 - 0.3", "0, 1", "0.3"),
            ("sin(x + PI)", "-1, 1.3", "0"),
            ("tanh(1e9*(x - 0.3))", "0, 1e4", "0.3"),
        ],
    );
}
