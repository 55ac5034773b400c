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

/// From mpmath at 60 digits, the inverses by bisection.
const TWELVE_DIGITS: &str = "\
normcdf(-37) = 5.725571222524577e-300
normcdf(-8.5) = 9.479534822203318e-18
normcdf(-1.96) = 0.024997895148220435
normcdf(0.3) = 0.6179114221889527
normcdf(5) = 0.9999997133484281
norminv(1e-300) = -37.0470962993612
norminv(1e-10) = -6.361340902404057
norminv(0.025) = -1.9599639845400543
norminv(0.4999) = -0.00025066283008800747
norminv(0.975) = 1.9599639845400538
norminv(0.999999999) = 5.9978070196016375
tcdf(-1e6, 3) = 1.1026577908396146e-18
tcdf(-30, 200) = 2.862080604413926e-76
tcdf(-2.1, 0.5) = 0.21773463773300653
tcdf(-1e-8, 7) = 0.4999999961500855
tcdf(1, 1) = 0.75
tcdf(2.5, 12) = 0.9860423002143374
tcdf(-4, 1e5) = 3.169399877859767e-05
tinv(1e-50, 4) = -4161791450287.8174
tinv(0.025, 9) = -2.2621571627982053
tinv(0.6, 0.7) = 0.3560313652346803
tinv(0.995, 1) = 63.656741162871526
tinv(0.975, 300) = 1.9679030112610867
besselj(0, 1) = 0.7651976865579666
besselj(1, -7.5) = -0.1352484275797055
besselj(-3, 2) = -0.12894324947440206
besselj(20, 3) = 1.2275946737992987e-15
besselj(100, 250) = 0.04089958980654092
besselj(2, 1e+06) = -0.00033104446567658736
bessely(0, 1e-05) = -7.40316028370197
bessely(1, 7.5) = -0.25912851048611624
bessely(-3, 2) = 1.1277837768404277
bessely(20, 3) = -13113540041757.447
bessely(100, 250) = -0.03325123534453556";

/// Python's exact integers, rounded once.
const NEAREST: &str = "\
fact(23) = 2.585201673888498e+22
fact(170) = 7.257415615307999e+306
gamma(30) = 8.841761993739702e+30
binom(52, 5) = 2598960.0
binom(100, 50) = 1.008913445455642e+29
binom(1000, 499) = 2.6974874345851954e+299
binom(2^53, 3) = 1.2179180311090853e+47
gcd(-2^53, 3 * 2^20) = 1048576.0
lcm(9007199254740881, 1000003) = 9.007226276338645e+21
powmod(11, 18, 19) = 1.0
powmod(2^53 - 1, 2^53, 9007199254740881) = 7942114135308423.0";

const EXACT: &str = "\
acos(1) = 0; acosh(1) = 0; sqrt(-0) = -0; log(1) = 0; exp(-1000) = 0; exp(-INF) = 0; exp(INF) = inf
int(-0.9) = 0; int(-1e300) = -1e300; floor(-0.5) = -1; ceil(-0.5) = -0; round(-2.5) = -3
round(0.49999999999999994) = 0; round(2^52 + 1) = 4503599627370497; cbrt(-27) = -3; exp10(22) = 1e22
log10(1e15) = 15; log2(2^-1074) = -1074; gamma(1) = 1; gamma(6) = 120; gamma(21) = 2432902008176640000
lgamma(2) = 0; erf(INF) = 1; erfc(40) = 0; tanh(1000) = 1; atan2(0, 0) = 0; hypot(0, 0) = 0
min(3) = 3; min(0, -0) = -0; max(-0, 0) = 0; max(1, 9, 4) = 9; min(1, NAN, 0) = NaN; max(NAN, 1) = NaN
isnan(NAN) = 1; isnan(INF) = 0; isinf(-INF) = 1; isinf(1e308) = 0; sin(INF) = NaN; 0^0 = 1
10^23 = 1e23; exp10(308) = 1e308; 10^-5 = 1e-5; log(125, 5) = 3; log(1e15, 10) = 15; log(1/8, 2) = -3
round(2.675, 2) = 2.68; round(1250, -2) = 1300; round(-0.125, 2) = -0.13; round(1e300, 9) = 1e300
binom(3, 5) = 0; gcd(0, 0) = 0; lcm(-4, 6) = 12; powmod(0, 0, 1) = 0; bitxor(2^53 - 1, 1) = 9007199254740990
bitand(12, 10) = 8; bitor(12, 10) = 14; sum(1e100, 1, -1e100) = 1; sum(0.1, 0.2, 0.3) = 0.6
mean(1e308, 1e308) = 1e308; median(1e308, 1.5e308) = 1.25e308; median(3, 1, 2) = 2; mean(1, NAN) = NaN
var(1e15 + 1, 1e15 + 2, 1e15 + 3) = 1; sd(-1e300, 0, 1e300) = 1e300; normcdf(0) = 0.5; tinv(0.5, 3) = 0";

const OUT_OF_DOMAIN: &str =
    "sqrt(-1e-300); log(-1); log2(-1); log10(-1); log1p(-2); asin(1.01); acos(-1.01)
acosh(0.99); acosh(-1e20); atanh(1.01); gamma(-1); (-8)^0.5; fact(-1); fact(0.5); fact(NAN); binom(-1, 1)
gcd(2^54, 2); lcm(1.5, 2); powmod(2, -1, 5); powmod(2, 1, 0); bitand(-1, 1); bitor(2^53, 0); bitxor(INF, 0)
norminv(1.1); tcdf(1, 0); tinv(-0.1, 3); besselj(0.5, 1); bessely(0, -1); round(1, 0.5); log(2, 1); sd(1)";

const OUT_OF_RANGE: &str =
    "exp(710); exp10(309); expm1(710); log(0); log1p(-1); atanh(1); gamma(0); gamma(172)
lgamma(0); cosh(711); sinh(-711); hypot(1.5e308, 1.5e308); 0^-1; 1e200^2; fact(171)
binom(2000, 1000); sum(1e308, 1e308)";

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
fn distributions_and_their_kin_keep_twelve_digits() {
    for (call, got, known) in pairs(TWELVE_DIGITS) {
        assert!((got / known - 1.0).abs() < 1e-12, "{call} is {got:e}, not {known:e}");
    }
    let near_a_zero = Interpreter::new().eval("lgamma(-2.457024738220800623)").unwrap();
    assert!((near_a_zero - 5.619192358950097e-17).abs() < 1e-15, "{near_a_zero:e}");
}

#[test]
fn every_power_of_ten_is_its_literal_and_every_gamma_a_factorial() {
    let mut hoc = Interpreter::new();
    let tens = (-308..=308).map(|n| format!("10^{n} == 1e{n} && exp10({n}) == 1e{n}"));
    for check in tens.chain((0..=170).map(|n| format!("gamma({n} + 1) == fact({n})"))) {
        assert_eq!(hoc.eval(&check).unwrap(), 1.0, "{check}");
    }
}

/// NIST's NumAcc2 to NumAcc4: one value, then 500 pairs that lie 0.1 on either side of it.
#[test]
fn statistics_survive_a_large_offset() {
    for offset in ["1", "1000000", "10000000"] {
        let [middle, low, high] =
            [2, 1, 3].map(|tenth| format!("{offset}.{tenth}").parse().unwrap());
        let (mut hoc, middle): (_, f64) = (Interpreter::new(), middle);
        hoc.set_array("a", &[vec![middle], [low, high].repeat(500)].concat()).unwrap();
        // The stored numbers are not quite the decimal ones, but their differences are exact.
        let (below, above): (f64, f64) = (low - middle, high - middle);
        let shift = 500.0 * (below + above) / 1001.0;
        let sd = ((500.0 * (below * below + above * above) - 1001.0 * shift * shift) / 1e3).sqrt();
        assert!((sd - 0.1).abs() < 1e-8);
        assert_eq!(hoc.eval("mean(a[])").unwrap(), middle + shift);
        assert!((hoc.eval("sd(a[])").unwrap() / sd - 1.0).abs() < 1e-15, "{offset}");
    }
}

#[test]
fn exact_results_are_exact() {
    for (call, got, known) in pairs(EXACT).chain(pairs(NEAREST)) {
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
