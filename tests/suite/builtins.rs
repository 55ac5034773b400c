//! Built-ins against values that were worked out elsewhere, and at the edges of their domains.

use crate::support::project;
use hoc::{Interpreter, NameKind};

/// From `bc -l` at 120 digits.
const CLOSE: &str = "\
abs(-2.5) = 2.5
acos(0.25) = 1.318116071652818
acos(-1) = 3.141592653589793
acosh(2) = 1.3169578969248168
acosh(1e300) = 691.4686750787737
asin(0.25) = 0.25268025514207865
asin(1) = 1.5707963267948966
asinh(-1) = -0.881373587019543
asinh(1e300) = 691.4686750787737
atan(2) = 1.1071487177940904
atan(INF) = 1.5707963267948966
atan2(-1, -1) = -2.356194490192345
atanh(0.5) = 0.5493061443340549
cbrt(-2) = -1.2599210498948732
cos(2) = -0.4161468365471424
cosh(2) = 3.7621956910836314
erf(0.5) = 0.5204998778130465
erfc(6) = 2.1519736712498913e-17
exp(-3) = 0.049787068367863944
exp(709) = 8.218407461554972e+307
exp10(0.5) = 3.1622776601683795
expm1(2^-40) = 9.094947017733418e-13
gamma(0.5) = 1.772453850905516
gamma(-0.5) = -3.544907701811032
gamma(171) = 7.257415615307999e+306
hypot(3e300, 4e300) = 5e+300
lgamma(1001) = 5912.128178488163
log(3) = 1.0986122886681098
log(2^-1074) = -744.4400719213812
log10(2) = 0.3010299956639812
log1p(2^-40) = 9.094947017725146e-13
log2(10) = 3.321928094887362
sin(1e22) = -0.8522008497671888
sinh(-2) = -3.6268604078470186
sqrt(3) = 1.7320508075688772
tan(2) = -2.185039863261519
tanh(0.5) = 0.46211715726000974
DEG = 57.29577951308232
PHI = 1.618033988749895
E = 2.718281828459045
PI = 3.141592653589793";

const EXACT: &str = "\
acos(1) = 0; acosh(1) = 0; sqrt(-0) = -0; log(1) = 0; exp(-1000) = 0; exp(-INF) = 0; exp(INF) = inf
int(-0.9) = 0; int(-1e300) = -1e300; floor(-0.5) = -1; ceil(-0.5) = -0; round(-2.5) = -3
round(0.49999999999999994) = 0; round(2^52 + 1) = 4503599627370497; cbrt(-27) = -3; exp10(22) = 1e22
log10(1e15) = 15; log2(2^-1074) = -1074; gamma(1) = 1; gamma(6) = 120; gamma(21) = 2432902008176640000
lgamma(2) = 0; erf(INF) = 1; erfc(40) = 0; tanh(1000) = 1; atan2(0, 0) = 0; hypot(0, 0) = 0
min(3) = 3; min(0, -0) = -0; max(-0, 0) = 0; max(1, 9, 4) = 9; min(1, NAN, 0) = NaN; max(NAN, 1) = NaN
isnan(NAN) = 1; isnan(INF) = 0; isinf(-INF) = 1; isinf(1e308) = 0; sin(INF) = NaN; 0^0 = 1";

const OUT_OF_DOMAIN: &str =
    "sqrt(-1e-300); log(-1); log2(-1); log10(-1); log1p(-2); asin(1.01); acos(-1.01)
acosh(0.99); acosh(-1e20); atanh(1.01); gamma(-1); (-8)^0.5";

const OUT_OF_RANGE: &str =
    "exp(710); exp10(309); expm1(710); log(0); log1p(-1); atanh(1); gamma(0); gamma(172)
lgamma(0); cosh(711); sinh(-711); hypot(1.5e308, 1.5e308); 0^-1; 1e200^2";

fn rows(table: &str) -> impl Iterator<Item = &str> {
    table.split([';', '\n']).map(str::trim)
}

fn pairs(table: &str) -> impl Iterator<Item = (&str, f64, f64)> {
    rows(table).map(|row| {
        let (call, known) = row.split_once(" = ").unwrap();
        (call, Interpreter::new().eval(call).unwrap(), known.parse().unwrap())
    })
}

#[test]
fn results_are_within_a_few_units_of_the_last_place() {
    for (call, got, known) in pairs(CLOSE) {
        assert!(
            (got - known).abs() <= 4.0 * f64::EPSILON * known.abs(),
            "{call} is {got:e}, not {known:e}"
        );
    }
}

#[test]
fn exact_results_are_exact() {
    for (call, got, known) in pairs(EXACT) {
        assert_eq!(format!("{got:?}"), format!("{known:?}"), "{call}");
    }
}

#[test]
fn arguments_past_the_edge_are_errors() {
    for (table, message) in
        [(OUT_OF_DOMAIN, "argument out of domain"), (OUT_OF_RANGE, "result out of range")]
    {
        for call in rows(table) {
            assert_eq!(
                Interpreter::new().eval(call).map_err(|error| error.to_string()),
                Err(message.to_owned()),
                "{call}"
            );
        }
    }
}

#[test]
fn rand_differs_from_run_to_run() {
    assert_ne!(
        Interpreter::new().eval("rand()").unwrap(),
        Interpreter::new().eval("rand()").unwrap()
    );
}

#[test]
fn the_manual_lists_the_same_builtins() {
    let manual = std::fs::read_to_string(project().join("docs/language.md")).unwrap();
    let table = manual.split("| built-in |").nth(1).unwrap().lines().skip(2);
    let mut names = Interpreter::new().names();
    names.retain(|name| name.kind == NameKind::Builtin);
    names.sort_by_key(|name| name.subject);
    let mut rows = String::new();
    for subject in names.chunk_by(|a, b| a.subject == b.subject) {
        rows += &format!("| **{}** | |\n", subject[0].subject);
        rows.extend(
            subject.iter().map(|name| format!("| `{}` | {} |\n", name.synopsis, name.about)),
        );
    }
    let listed: Vec<&str> = table.take_while(|line| line.starts_with('|')).collect();
    assert!(listed == Vec::from_iter(rows.lines()), "the table should be:\n{rows}");
}
