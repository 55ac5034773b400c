//! "Did you mean…" for a name that stands for nothing.

/// What other languages and calculators call things, and what to write instead.
const FOREIGN_NAMES: &[(&[&str], &str)] = &[
    (&["ln"], "the natural logarithm is `log`"),
    (&["lg"], "use `log10` or `log2`"),
    (&["π"], "did you mean `PI`?"),
    (&["sqr"], "did you mean `sqrt`? A square is `x^2`"),
    (&["pow"], "write a power with `^`, as in `x^y`"),
    (&["mod", "fmod"], "write a remainder with `%`, as in `x % y`"),
    (&["fabs"], "did you mean `abs`?"),
    (&["trunc"], "did you mean `int`?"),
    (&["factorial"], "did you mean `fact`?"),
    (&["choose", "comb", "ncr", "nCr"], "did you mean `binom`?"),
    (&["average", "avg"], "did you mean `mean`?"),
    (&["std", "stdev", "stddev"], "did you mean `sd`?"),
    (&["variance"], "did you mean `var`?"),
    (&["percentile"], "use `quantile`, whose share is from 0 to 1"),
    (&["xor"], "did you mean `bitxor`?"),
    (&["arcsin", "arccos", "arctan"], "the inverses are `asin`, `acos` and `atan`"),
    (&["random"], "did you mean `rand`?"),
    (&["length"], "the length of an array is `len(a[])`"),
    (&["true", "false", "True", "False"], "true is 1 and false is 0"),
    (&["and", "or"], "within braces, the operator needs a space before a `(`, `++` or `--`"),
    (&["ans"], "the last result is `_`"),
    (&["quit"], "`exit()` ends a program"),
];

/// Longer names are not compared: the time would grow with the square of their length.
const LONGEST_NAME: usize = 48;

/// Advice for `name`, given the names that would have worked in its place.
pub fn advice<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<String> {
    let foreign = FOREIGN_NAMES.iter().find(|(names, _)| names.contains(&name));
    let foreign = foreign.map(|(_, advice)| advice.to_string());
    foreign.or_else(|| nearest(name, known).map(|near| format!("did you mean `{near}`?")))
}

pub fn nearest<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    if name.len() > LONGEST_NAME {
        return None;
    }
    // One slip for every three letters; in a shorter name only the case may differ.
    let allowed = name.chars().count() / 3;
    let distance = |other: &str| match other.eq_ignore_ascii_case(name) {
        true => 0,
        false => strsim::osa_distance(name, other),
    };
    known
        .filter(|&other| other != name && other.len().abs_diff(name.len()) <= allowed)
        .map(|other| (distance(other), other))
        .filter(|&(distance, _)| distance <= allowed)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, other)| other)
}
