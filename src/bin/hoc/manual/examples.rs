//! For each built-in, keyword and operator: the arguments that it takes, and an example that
//! `:help` runs.

/// The data that `read` gets in an example.
pub const DATA: &str = "3 4 5";

/// Each group of operators: their spellings, how they are used, and what they do.
#[rustfmt::skip]
const OPERATOR_MEANINGS: &[(&str, &str, &str)] = &[
    ("^", "a ^ b", "a to the power b; right to left, and before a sign"),
    ("!", "!a", "not: 1 if a is 0, else 0; a factorial is fact(n)"),
    ("++ --", "++x  x++  --x  x--", "add 1 to a variable or take 1 away, before or after its value is used"),
    ("* /", "a * b  a / b", "multiply, divide"),
    ("%", "a % b", "remainder (modulo), with the sign of a"),
    ("+ -", "a + b  a - b  -a", "add, subtract, negate"),
    ("> >= < <= == !=", "<  <=  ==  !=  >=  >", "compare, and give 1 or 0; they do not chain"),
    ("&& ||", "a && b  a || b", "logical and, or: give 1 or 0, and always run both sides"),
    ("? : ?:", "c ? a : b", "a if c is not 0, else b; runs only one of them"),
    ("= += -= *= /= %=", "x = e  x += e  ...", "assign; the others update, and count an unset x as 0"),
    ("[ ] []", "a[i]  a[]", "an element, counted from 0, and the whole array"),
    ("{ } {} ;", "{ s; t }", "a block; a newline or ; ends a statement"),
    ("@", "@f", "passes a routine or a built-in as an argument"),
    ("$ $1 $2", "$1  $2  ...", "the arguments of a routine that is defined with ()"),
    ("_", "_", "the last result that was printed"),
    ("#", "# text", "a comment, to the end of the line"),
];

/// Those of the operators' rows that fit the grammar.
pub fn operator_meanings() -> impl Iterator<Item = (&'static str, &'static str, &'static str)> {
    OPERATOR_MEANINGS.iter().copied().filter(|(_, usage, _)| hoc::syntax::has_tokens_of(usage))
}

const ANY: &str = "any number";
const ANGLE: &str = "a finite angle, in radians unless --degrees is given";
const SOME: &str = "at least one number; in an array, NaN is a missing one";
const TWO: &str = "at least two numbers; in an array, NaN is a missing one";
const BITS: &str = "whole numbers from 0 to 2^53 - 1";
const POSITIVE: &str = "x above 0";

/// Each group of names: their spellings, the arguments that they take, and an example.
#[rustfmt::skip]
const BY_NAME: &[(&str, &str, &str)] = &[
    ("^", "a whole b if a is negative; the result must be finite", "2^10; -2^2; 2^-1"),
    ("!", "", "!0; !5"),
    ("++ --", "", "x = 5; x++; x; --x"),
    ("* /", "a divisor that is not 0", "6 * 7; 7 / 2"),
    ("%", "a divisor that is not 0", "7 % 3; -7 % 3"),
    ("+ -", "", "1 + 2 - 4"),
    ("> >= < <= == !=", "", "2 < 3; 2 == 3"),
    ("&& ||", "", "2 && 0; 2 || 0"),
    ("? : ?:", "", "x = -3; x < 0 ? -x : x"),
    ("= += -= *= /= %=", "", "x = 10; x *= 3; x"),
    ("[ ] []", "whole indexes from 0; only a store may go past the end", "a[] = [5, 6]; a[2] = 7; print a[]"),
    ("{ } {} ;", "", "if (1) { x = 2; print x }"),
    ("@", "", "func twice(@f, x) return f(f(x)); twice(@sqrt, 81)"),
    ("$ $1 $2", "", "func half() return $1 / 2; half(9)"),
    ("_", "", "6 * 7; _ / 2"),
    ("#", "", "6 * 7 # the answer"),

    ("print", "", r#"print "a third is ", 1/3, "\n""#),
    ("read", "", "while (read(x)) s += x; s # given 3 4 5"),
    ("if else", "", r#"if (2 > 3) print "yes\n" else print "no\n""#),
    ("and or", "", "x = 0; x != 0 and 1/x > 2; x == 0 or 1/x > 2"),
    ("while", "", "n = 1; while (n < 1000) n *= 2; n"),
    ("for", "", "for (i = 1; i <= 4; i++) print i^2"),
    ("break", "", "for (i = 1; ; i++) if (i^2 > 50) break; i"),
    ("continue", "", "for (i = 0; i < 6; i++) { if (i % 2) continue; print i }"),
    ("func return", "", "func area(r) return PI * r^2; area(2)"),
    ("proc", "", r#"proc show(x) printf("%.2f\n", x); show(PI)"#),
    ("local", "", "t = 1; func f(x) { local t = x^2; return t + 1 }; f(3); t"),

    ("abs", ANY, "abs(-2.5)"),
    ("acos", "x from -1 to 1", "acos(0.5)"),
    ("acosh", "x from 1 up", "acosh(2)"),
    ("asin", "x from -1 to 1", "asin(0.5)"),
    ("asinh", ANY, "asinh(1)"),
    ("assert", ANY, "x = 3; assert(x > 0); x"),
    ("atan", ANY, "atan(1)"),
    ("atan2", "any numbers", "atan2(1, -1)"),
    ("atanh", "x between -1 and 1", "atanh(0.5)"),
    ("besselj", "a whole n from -100000 to 100000", "besselj(0, 1)"),
    ("bessely", "a whole n from -100000 to 100000, and x above 0", "bessely(0, 1)"),
    ("binom", "whole numbers from 0 to 2^53", "binom(52, 5)"),
    ("bitand", BITS, "bitand(0b1100, 0b1010)"),
    ("bitor", BITS, "bitor(0b1100, 0b1010)"),
    ("bitxor", BITS, "bitxor(0b1100, 0b1010)"),
    ("cbrt", ANY, "cbrt(-27)"),
    ("ceil floor int", ANY, "ceil(-2.5); floor(-2.5); int(-2.5)"),
    ("contains", "a table's cell, and a string", "func is_rent() return contains(memo, \"rent\")"),
    ("corr", "two arrays of the same length, whose numbers vary", "x[] = [1, 2, 3]; y[] = [1, 3, 2]; corr(x[], y[])"),
    ("cos", ANGLE, "cos(1)"),
    ("cosh", "x from -710 to 710", "cosh(1)"),
    ("count len", "any array", "a[] = [4, NAN, 6]; count(a[]); len(a[])"),
    ("date", "a day and a time that exist", "(date(2026, 12, 25) - date(2026, 3, 1)) / 86400"),
    ("day hour month weekday year", "a date's value, or NaN", "t = 1e9; year(t); month(t); day(t); hour(t); weekday(t)"),
    ("erf erfc", ANY, "erf(1); erfc(1)"),
    ("exit", "a whole status from 0 to 255", "print 1; exit(0); print 2"),
    ("exp", "x up to 709", "exp(1)"),
    ("exp10", "x up to 308", "exp10(3)"),
    ("expm1", "x up to 709", "expm1(1e-10); exp(1e-10) - 1"),
    ("fact", "a whole n from 0 to 170", "fact(10)"),
    ("gamma", "x up to 171, but not 0 or a negative whole number", "gamma(5)"),
    ("gcd lcm", "whole numbers from -2^53 to 2^53", "gcd(12, 18); lcm(12, 18)"),
    ("hypot", "any numbers", "hypot(3, 4)"),
    ("integrate", "an integral that settles; split the range at a singularity or a narrow peak", "func f(x) return x^2; integrate(@f, 0, 3)"),
    ("isinf", ANY, "isinf(1e308 * 10)"),
    ("isnan", ANY, "isnan(NAN); NAN == NAN"),
    ("lgamma", "not 0 or a negative whole number", "lgamma(1000)"),
    ("log", "x above 0, and a base above 0 that is not 1", "log(E); log(81, 3)"),
    ("log10", POSITIVE, "log10(1000)"),
    ("log1p", "x above -1", "log1p(1e-10); log(1 + 1e-10)"),
    ("log2", POSITIVE, "log2(1024)"),
    ("max min", SOME, "max(3, 9, 4); min(3, 9, 4)"),
    ("mean median", SOME, "a[] = [1, 2, 9]; mean(a[]); median(a[])"),
    ("normcdf", ANY, "normcdf(1.96)"),
    ("norminv", "p between 0 and 1", "norminv(0.975)"),
    ("powmod", "whole numbers from 0 to 2^53, with m at least 1", "powmod(2, 100, 1000)"),
    ("printf", "d i x X o b f e E g G s %, with C's flags; ' for thousands; %(%F %T)T for a date", r#"printf("%'.2f %#x\n", 1234567.891, 255)"#),
    ("quantile", "p from 0 to 1, and at least one number that is not NaN", "a[] = [1, 2, 3, 4, 5]; quantile(a[], 0.25)"),
    ("rand srand", "any number as the seed", "srand(1); rand()"),
    ("root", "a function that is continuous where it changes sign", "func f(x) return x^2 - 2; root(@f, 0, 2)"),
    ("round", "a whole number of digits, which may be negative", "round(2.5); round(PI, 2); round(1250, -2)"),
    ("sd var", TWO, "sd(1, 3, 5); var(1, 3, 5)"),
    ("sin", ANGLE, "sin(1)"),
    ("sinh", "x from -710 to 710", "sinh(1)"),
    ("fit", "first guesses near enough; a fifth array gets the standard errors", "func m(x, p[]) return p[0] / x\nx[] = [1, 2]; y[] = [6, 3]; p[] = [1]\ns = fit(@m, x[], y[], p[]); round(p[0], 9)"),
    ("polyfit", "more points with different x than the degree; a fifth array gets the standard errors", "x[] = [0, 1, 2, 3]; y[] = [1, 3, 2, 6]\ns = polyfit(x[], y[], 1, c[]); round(c[1], 9)"),
    ("solve", "a matrix that is not singular", "a[] = [1, 1,  1, -1]; b[] = [5, 1]; solve(a[], b[]); print b[]"),
    ("sort", "arrays of one length", "a[] = [3, 1, 2]; sort(a[]); print a[]"),
    ("sqrt", "x from 0 up", "sqrt(2)"),
    ("sum", "any numbers; in an array, NaN is a missing one", "a[] = [1, NAN, 2]; sum(a[])"),
    ("tan", ANGLE, "tan(1)"),
    ("tanh", ANY, "tanh(1)"),
    ("tcdf", "df above 0", "tcdf(2, 10)"),
    ("tinv", "p between 0 and 1, and df above 0", "tinv(0.975, 10)"),
];

/// The arguments that a word takes, which may be empty, and its example.
pub fn of(word: &str) -> Option<(&'static str, &'static str)> {
    BY_NAME.iter().find(|row| row.0.split(' ').any(|name| name == word)).map(|row| (row.1, row.2))
}
