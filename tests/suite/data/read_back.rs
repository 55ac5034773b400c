//! What hoc writes, a second hoc reads as the same cells with no option, or says that it cannot.

use crate::support::{plan9, seeded};
use hoc::{Input, Interpreter, Step, Warnings};
use proptest::prelude::*;
use proptest::sample::select;

#[rustfmt::skip]
const CELLS: &[&str] = &[
    "", "jam", "12 Main St", "Smith, J", "a;b", "a|b", "7", "007", "1,5", "1.250", "1 234", "NA", "-", "#", "#1", "# one",
    "=1+1", "@home", "-f(x)", "+1", "'", "'tis", "''=a", "\"", "\"a\"", "12\" pipe", "a\\", "\\\"", "```", "--", "(2 rows)",
    "2031-01-05", "-0:05:00", "é", "k",
];

/// The output of some inputs on a table, unless there is an error or a warning.
fn output(table: &str, inputs: Vec<Input>) -> Option<String> {
    let mut options = plan9();
    options.warnings = Warnings::Data;
    let (mut hoc, mut has_message) = (Interpreter::with_options(options), false);
    hoc.load_table(Input::code("table", table)).ok()?;
    hoc.run_inputs(inputs, |_| has_message = true);
    (!has_message).then(|| hoc.take_output())
}

fn first_and_last(table: &str, last: &str) -> Option<String> {
    output(table, vec![Input::each("each", format!("printf(\"%s|%.17g\\n\", col1, {last})"))])
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn tables_and_group_lines_read_back(
        mut keys in prop::collection::vec(select(CELLS), 1..5),
        separator in select(&[",", ";", "\t"][..]),
        eighths in 7..11,
    ) {
        keys.sort();
        keys.dedup();
        let rows = keys.iter().map(|key| format!("\"{}\"{separator}{eighths}\n", key.replace('"', "\"\"")));
        let table = format!("k{separator}n\n{}", String::from_iter(rows));
        let expected = Vec::from_iter(keys.iter().map(|key| format!("{key}|{}", f64::from(eighths) / 8.0)));

        let written = output(&table, vec![Input::step(Step::Add, "add", "z = n / 8")]).unwrap();
        match first_and_last(&written, "z") {
            Some(read) => prop_assert_eq!(&Vec::from_iter(read.lines()), &expected, "{}", written),
            None => prop_assert!(keys.iter().all(|key| ["", "NA", "-"].contains(key)), "{}", written),
        }

        // Keys of mixed types are an error, and keys with one value get a warning.
        let lines = output(&table, vec![Input::step(Step::By, "by", "k"), Input::code("code", "n[0] / 8")]);
        if let Some(lines) = lines && let Some(read) = first_and_last(&lines, "col2") {
            let mut read = Vec::from_iter(read.lines());
            read.sort_by_key(|line| line.rsplit_once('|').unwrap().0);
            prop_assert_eq!(read, expected, "{}", lines);
        }
    }
}
