//! Tests the properties that need a choice of block size, or the list of skipped lines.

use super::{Hints, Need, Table};
use crate::data::input::Reader;
use crate::data::input::lines::count_line_ends;
use crate::diagnostic::ErrorFormat;
use crate::util::output::Output;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

/// Lines that may come anywhere after the first rows.
const LINES: [&str; 12] = [
    "nut,1,2.5",
    "\"a,b\",30,",
    "\"two\nlines\",4,1e3",
    "\"say \"\"hi\"\"\n\n5,6,7\",8,9",
    "5\" nail,7,8",
    "",
    ",,",
    "# a note",
    "Stock list\nitem,a,b",
    "-----",
    "(3 rows)",
    "Total,100,NA",
];

fn text() -> impl Strategy<Value = String> {
    let lines = prop::collection::vec(select(&LINES[..]), 0..60);
    (lines, select(&["\n", "\r\n", "\r"][..]), select(&["", "x,1,oops\n", "1,2,3,4\n"][..]))
        .prop_map(|(lines, line_end, last)| {
            let start = "Stock list\nitem,a,b\n".to_owned() + &"pin,1,2\n".repeat(70);
            (start + &lines.join("\n") + "\n" + last).replace('\n', line_end)
        })
}

fn load(text: &str, threads: usize, block_size: usize) -> Result<Table, String> {
    let hints = Hints {
        separator: None,
        skip_lines: 0,
        has_header: None,
        comments: true,
        decimal: None,
        date_order: None,
        column_types: Vec::new(),
        missing: Vec::new(),
        warns: true,
        threads,
        block_size,
    };
    let reader = Ok(Reader::of_text("t".into(), text.to_owned(), 1));
    Table::load([reader].into_iter(), &hints, None, usize::MAX, &mut Output::discarded(), &|| false)
        .map_err(|error| error.render(ErrorFormat::Short))
}

/// All that a program could learn of a table.
fn contents(mut table: Table) -> String {
    table
        .convert(&[(1, Need::Values), (2, Need::Values)], &mut Output::discarded(), &|| false)
        .unwrap();
    let columns = [1, 2].map(|column| {
        table.values(column).unwrap().map_err(|error| error.render(ErrorFormat::Short))
    });
    format!("{columns:?} {:?}", table.files[0].skipped)
}

proptest! {
    #![proptest_config(ProptestConfig {
        failure_persistence: None,
        rng_seed: RngSeed::Fixed(1984),
        ..ProptestConfig::with_cases(200)
    })]

    #[test]
    fn threads_and_block_sizes_change_nothing(text in text(), threads in 1..4usize, size in 1..200usize) {
        prop_assert_eq!(load(&text, threads, size).map(contents), load(&text, 1, 1 << 20).map(contents));
    }

    #[test]
    fn every_line_is_a_row_or_is_listed(text in text(), size in 1..200usize) {
        if let Ok(table) = load(&text, 1, size) {
            let loaded = &table.files[0];
            let skipped = loaded.file.format.preamble.iter().chain(&loaded.skipped);
            let mut lines: Vec<usize> =
                skipped.flat_map(|lines| lines.first_line..lines.first_line + lines.count).collect();
            lines.extend((0..table.row_count).map(|row| table.place_of_row(row).line()));
            lines.sort();
            prop_assert_eq!(lines, Vec::from_iter(1..=count_line_ends(text.as_bytes())));
        }
    }
}
