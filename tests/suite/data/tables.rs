//! Tables as people save them: each gives the right numbers, or a message with its place.

use crate::support::{ENGINES, Shared, message, plan9, seeded, transcript};
use hoc::{DecimalMark, ErrorFormat, Input, Interpreter, Options};
use proptest::prelude::*;
use proptest::sample::select;
use std::io::{self, Cursor, Read};

fn short(error: &hoc::Error) -> String {
    error.render(ErrorFormat::Short)
}

/// What `print NAME[]` gives once the table is loaded, and `print NAME` for each row of a stream.
fn column(data: impl Into<Vec<u8>>, options: &Options, name: &str) -> [String; 2] {
    let data = data.into();
    [true, false].map(|is_loaded| {
        let mut hoc = Interpreter::with_options(options.clone());
        hoc.set_input(Cursor::new(data.clone()));
        let shown = match is_loaded.then(|| hoc.load_table(Input::standard())) {
            Some(Err(error)) => short(&error),
            Some(Ok(())) => {
                transcript(&mut hoc, [Input::code("code", format!("print {name}[]"))], short)
            }
            None => transcript(&mut hoc, [Input::each("code", format!("print {name}"))], short),
        };
        shown.trim_end().to_owned()
    })
}

fn options(words: &str) -> Options {
    let mut options = plan9();
    for (name, value) in words.split_whitespace().filter_map(|word| word.split_once('=')) {
        match name {
            "F" => options.field_separator = value.chars().next(),
            "skip" => options.skip_lines = value.parse().unwrap(),
            "header" => options.header = Some(value == "yes"),
            "decimal" if value == "," => options.decimal_mark = Some(DecimalMark::Comma),
            "decimal" => options.decimal_mark = Some(DecimalMark::Point),
            _ => options.missing.push(value.to_owned()),
        }
    }
    options
}

/// The data, then a column and any options, then its numbers.
#[rustfmt::skip]
const READ: &[(&str, &str, &str)] = &[
    // Names
    ("Total Bill ($),%CPU,2nd,print,sin,x,X,x_2\n1,2,3,4,5,6,7,8", "total_bill", "1"),
    ("Total Bill ($),%CPU,2nd,print,sin,x,X,x_2\n1,2,3,4,5,6,7,8", "_2nd", "3"),
    ("print,sin\n4,5", "sin_", "5"),
    ("x,X,x_2\n6,7,8", "x_3", "7"),
    ("col2,b\n1,2", "col2", "1"),
    // Separators
    ("a;b\n1,5;2,5", "b", "2.5"),
    ("1,5;2,5\n3,5;4,5", "col2", "2.5 4.5"),
    ("a b\n1,5 2,5", "a", "1.5"),
    ("1, 2\n3, 4", "col2", "2 4"),
    ("Room 101,5\nRoom 102,6", "col2", "5 6"),
    ("city\tn\nNew York 1\t5", "n", "5"),
    ("name\t\tqty\nlongername\t5\nab\t\t6", "qty", "5 6"),
    ("+---+---+\n| a | b |\n+---+---+\n| 1 |   |\n| 2 | 3 |\n+---+---+", "col2", "nan 3"),
    ("a b c\nNA \"nut, hex\" NA\nNA \"a;b\" 2,5", "c", "nan 2.5"),
    ("w;h;p\n2\";4\";1,5\n4\";3\";2,5", "p", "1.5 2.5"),
    ("a§b\n1§2", "b F=§", "2"),
    ("\"sep=:\"\na:b\n1:2", "b", "2"),
    ("price\n1,5\n2,25", "price", "1.5 2.25"),
    ("price\n1 234\n2 345", "price", "1234 2345"),
    ("1,5\n2,5", "col1 decimal=,", "1.5 2.5"),
    ("Price, USD\n1.5\n2.5", "price_usd", "1.5 2.5"),
    // Quotes, comments and filler
    ("a,b\n\"x,\r\n\"\"y\"\"\", \"7\"\n5\" nail,8", "b", "7 8"),
    ("# it's \"odd\n#notes\n#,n\n#1,5\n# more\n,\n```\n#2,6", "n", "5 6"),
    ("a,b\n1,2,\n3,4,", "b", "2 4"),
    ("a,b,c\n1,2\n3,4\n5,6,7", "c", "nan nan 7"),
    // Headers and titles
    ("Report\n\nprice\n1", "price", "1"),
    ("Report,,\nYear,2024,\nid,qty,cost\n1,2,3", "id", "1"),
    ("Sales for the whole year\nitem cost\na 3", "cost", "3"),
    ("Sales for the year 2024\nitem cost\na 3", "cost", "3"),
    ("Report,\n,value\n0,1.5", "value", "1.5"),
    ("1,2\n3,x\n5,6", "col1", "1 3 5"),
    ("name,2023,total\na,1,2", "_2023", "1"),
    ("\"\",\"1940\",\"1945\"\n\"food\",22,44", "_1945", "44"),
    ("name,2023,2024\na,1,2", "col2 header=no", "2023 1"),
    ("junk \"\na,b\n1,2", "b skip=1", "2"),
    ("a,b\nx,1,2\ny,3,4", "a", "1 3"),
    ("a,b", "a", ""),
    ("900\tYearly plan.txt\n30\tPart 1\n7\tnotes", "col1", "900 30 7"),
    ("1\t10\t\\N\n2\t20\t30", "col3", "nan 30"),
    ("\"\",\"tree\"\n\"1\",\"oak\"\n\"2\",\"elm\"\n\"\",\"ash\"", "col1", "1 2 nan"),
    ("t,depth\ns,m\n0,20\n60,22", "depth", "20 22"),
    ("Name,Area,P\nUnits,m2,\n[0],area_code,\nAcme,1.5,7", "p", "7"),
    ("name,room\nAl,Lobby\nBo,Annex\nCy,101\nDi,102\nEd,Lab", "name", "Al Bo Cy Di Ed"),
    ("city,code\nOslo,A\nRome,B\nBern,C\nRiga,7", "city", "Oslo Rome Bern Riga"),
    ("at,n\n9 PM,1\n12 PM,2", "at", "9 PM 12 PM"),
    ("# x y\n1 2\n3 4", "y", "2 4"),
    ("--io--\nbi bo\n1 2\n--io--\nbi bo\n3 4", "bo", "2 4"),
    ("9:00,10:00\n1,2\nNA,NA\n3,4", "col1", "1 nan 3"),
    (",9:00,10:00\na,1,2\n,3,4", "col2", "1 3"),
    ("9:00,10:00\n0:30,0:45", "col1 header=yes", "0:30"),
    // Commands
    ("09:00:01 CPU idle\n09:10:01 all 90\n09:20:01 CPU idle\n09:30:01 all 80", "idle", "90 80"),
    ("USER PID CMD\nroot 1 init splash\nwww 2 sleep 5 \"", "pid", "1 2"),
    ("Fs Used Mounted on\n/a 5 /\n/b 6 /my disk", "used", "5 6"),
    ("total 8\n-rw 1 me 10 Jan 3 09:00 a\n-rw 1 me 20 Jan 3 2024 b c\n-rw 1 me 30 Jan 3 2024 1 d", "col4", "10 20 30"),
    (" k | n\n---+---\n a | 2\n b | 7\n(2 rows)", "n", "2 7"),
    ("a b\n1 2\n3 4\n(2 rows)", "a", "1 3"),
    ("a b c\n1 2 3\n3 4 5\n2 rows selected.", "a", "1 3"),
    ("┌───┬───┐\n│ k │ n │\n├───┼───┤\n│ a │ 2 │\n└───┴───┘", "n", "2"),
    ("PID TTY  RSS CMD\n 10 p1   400 sh\n 11      300 sleep 6\n 12 p2   200 top", "rss", "400 300 200"),
    ("Fs            Size Used\n/My Photos    5000 1000\n/b              70   10", "used", "1000 10"),
    ("      9 not found\n      5 error 500\n      2 ok", "col1", "9 5 2"),
    ("| k | n | note |\n|---|---|---|\n| a | 10 | z |\n| b, 3 c | 20 | x|y |", "n", "10 20"),
    (" k   | n | note\n-----+---+-----\n a b | 1 | x|y\n c   | 2 | z", "n", "1 2"),
    ("| k | v |\n|---|---|\n| a \\| b | 1 |\n| c | 2 |", "v", "1 2"),
    ("   v\nk   \na  1\nb  2", "v", "1 2"),
    // Numbers
    ("<0.5,5\n3,6\n4,7", "col2", "5 6 7"),
    ("ip,ms\n192.168.100.200,1.250\n192.168.100.201,2.500", "ms", "1.25 2.5"),
    ("k,v\na,500.00-\nb,１２", "v", "-500 12"),
    ("1,\"say \\\"hi\\\", then\",30\n2,\"b\",5", "col3", "30 5"),
    ("k;v\na;1.234,50\nb;1 234,5\nc;12 €\nd;(5)\ne;45%\nf;−1,5E-03\ng;1.234", "v", "1234.5 1234.5 12 -5 45 -0.0015 1234"),
    ("v|w\n$1,234.50|\n-$3|\n($4)|\n12,34,567|\n1'000|\n.5|\ninf|", "v", "1234.5 -3 -4 1234567 1000 0.5 inf"),
    ("v\tw\n1,234\t0,5", "v", "1.234"),
    ("v\n1.234\n0.1234567890123456789", "v", "1.234 0.12345678901234568"),
    ("k,v\na,na\nb,N/A\nc,#N/A\nd,None\ne,-\nf,?\ng,-999.0\nh,Gone\ni,1", "v missing=-999 missing=gone", "nan nan nan nan nan nan nan nan 1"),
    ("k;v\na;-999,9\nb;1,5", "v missing=-999,9", "nan 1.5"),
    ("k,v\na,FALSE\nb,TRUE", "v missing=0", "0 1"),
];

#[test]
fn these_are_read() {
    for &(data, wanted, numbers) in READ {
        let name = wanted.split(' ').next().unwrap();
        assert_eq!(column(data, &options(wanted), name), [numbers; 2], "{wanted} of {data:?}");
    }
}

/// The data, a column, and then where the error is and how it starts.
#[rustfmt::skip]
const REFUSED: &[(&str, &str, &str)] = &[
    ("k,v\na,12kg\nb,5", "v", "3:3: error: `5` in column `v` is not a number of `kg`"),
    ("when\n2024-01-05\n2024-02-30", "when", "3:1: error: `2024-02-30` in column `when` is not a date"),
    ("k,v\r\n\"a\r\nb\",1\r\nc, 1e999", "v", "4:4: error: `1e999` in"),
    ("k,v\ra,1\rb,--2", "v", "3:3: error: `--2` in"),
    ("k;v\na;1.234", "v", "2:3: error: `1.234` in column `v` can be read in two ways"),
    ("k,v\na,\"1,234\"", "v", "2:3: error: `1,234` in column `v` can be read in two ways"),
    ("a;b\n2,5;1\n1.5;2", "a", "3:1: error: `1.5` in column `a` has a decimal mark that other"),
    ("k;v\na;1,5", "v decimal=.", "2:3: error: `1,5` in column `v` is not a number"),
    ("a,b\n1,2\n3,4\nb,a\n5,6", "b", "4:3: error: `a` in column `b` is not a number"),
    ("a,b\n1,2\n3,4,5\n6,7", "a", "3:5: error: this row has 3 cells"),
    ("a b c\n1 2 3\n4 5", "a", "3:1: error: this row has 2 cells"),
    ("city a b note\nRome 1 2 x\nOslo 3 4 y\nNew York 5 6 z", "b", "4:5: error: this row does not line up"),
    ("a,b\n1,2\n\"x,4\n5,6", "b", "3:1: error: this quote is never closed"),
    ("a,b\n\"x,4\n\"y\",6", "b", "2:1: error: this quote is never closed"),
    ("a,b\n1,2,3\n4,5,6", "a", "1:1: error: the header does not line up"),
    ("Unit Price Qty\n1 2", "qty", "1:1: error: the header does not line up"),
    ("name,2023,2024\na,1,2", "col2", "1:1: error: this line may be a header or a row"),
    (",0\n1821,269\n1822,321", "col2", "1:1: error: this line may be a header or a row"),
    ("3\n1 2\n3 4", "col1", "1:1: error: this line has fewer cells"),
    ("1,234\n567\n12,345", "col1", "1:1: error: this table can be read in two ways"),
    ("[{\"a\": 1},\n{\"a\": 2}]", "a", "1:1: error: `<stdin>` is JSON"),
    ("{\"a\": 1}\n{\"a\": 2}", "a", "1:1: error: `<stdin>` is JSON"),
];

#[test]
fn these_are_refused_at_their_place() {
    for &(data, wanted, error) in REFUSED {
        for got in column(data, &options(wanted), wanted.split(' ').next().unwrap()) {
            assert!(got.contains(&format!("<stdin>:{error}")), "{data:?}: {got}");
        }
    }
}

#[test]
fn a_binary_file_is_named_for_what_it_is() {
    for (start, what) in [(&b"BZh91AY"[..], "bzip2"), (b"PK\x03\x04 xl/workbook.xml", ".xlsx")] {
        assert!(column(start, &plan9(), "a").iter().all(|got| got.contains(what)));
    }
}

#[test]
fn a_late_cell_settles_a_files_decimal_mark_but_contradicts_a_streams() {
    let data = format!("a,b\n1.234,0\n{}0,\"2,5\"\n", "0,0\n".repeat(200_000));
    let [loaded, streamed] = column(data, &plan9(), "a");
    assert!(loaded.starts_with("1234 0 "), "{}", &loaded[..40]);
    assert!(
        streamed
            .contains("<stdin>:2:1: error: `1.234` in column `a` has been read in the wrong way")
    );
}

#[test]
fn the_first_lines_may_end_within_a_quoted_cell() {
    let data = format!("note,v\na,2\n\"{}\",3\n", "so, then\n".repeat(1100));
    for got in column(data, &plan9(), "v") {
        assert_eq!(got, "2 3");
    }
}

#[test]
fn a_column_whose_only_text_is_a_title_in_the_last_sampled_line_is_refused() {
    let data = format!("Stock\na,b\n{}Stock\na,b\n5,6\n", ",1\n".repeat(997));
    let [loaded, _] = column(data, &plan9(), "a");
    assert!(loaded.contains("made column `a` look like text"), "{loaded}");
}

#[test]
fn columns_are_arrays_and_variables_on_every_engine() {
    let inputs = || {
        [
            Input::code("a", "qty = 7; func cost() return price * qty; func own(item) return item"),
            Input::each(
                "b",
                "s += cost()\nif (qty > 1) printf(\"%d;\", own(qty)); print \"|\"; qty",
            ),
            Input::code("c", "s; qty; sort(col3[]); qty[]; item[] = [5]; col1[0]"),
            Input::each("d", "1 / (qty - 1)"),
            Input::code("e", "s"),
        ]
    };
    for engine in ENGINES {
        let mut hoc = engine.interpreter(plan9());
        hoc.load_table(Input::code("t", "item,price,qty\nnut,0.5,5\nbolt,2,1")).unwrap();
        let expected =
            "5;|5\n|1\n4.5\n7\n1\n5\n5\n0.25\nerror: division by zero, in the row at t:3\n";
        assert_eq!(transcript(&mut hoc, inputs(), message), expected, "on {engine:?}");
        let refused = transcript(&mut hoc, [Input::each("f", "qty++")], message);
        assert_eq!(refused, "error: cannot add to `qty`, which is a column\n");
    }
}

#[test]
fn a_local_starts_from_its_column_and_a_count_from_zero() {
    let mut hoc = Interpreter::new();
    hoc.load_table(Input::code("t", "v\n3\n1")).unwrap();
    hoc.run_inputs([Input::each("", "if (v > 5) n++")], |error| panic!("{error}"));
    hoc.run("func low() { local v[] = v[]; sort(v[]); return v[0] }").unwrap();
    assert_eq!((hoc.eval("low()").unwrap(), hoc.get("n")), (1.0, Some(0.0)));
}

#[test]
fn only_the_columns_that_are_used_count_towards_the_limit() {
    let mut options = Options::default();
    options.max_elements = Some(150);
    let sum = |code| {
        let (mut hoc, table) = (Interpreter::with_options(options.clone()), "1,2\n".repeat(100));
        let program = [Input::code("", code)];
        hoc.load_tables([Input::code("t", &table)], &options, Some(&program))?;
        hoc.eval(code)
    };
    assert_eq!(sum("sum(col2[])").unwrap(), 200.0);
    assert_eq!(sum("sum(col1[]) + sum(col2[])").unwrap_err().kind(), hoc::ErrorKind::Budget);
}

#[test]
fn a_second_table_replaces_the_first_unless_it_is_refused() {
    let mut hoc = Interpreter::new();
    hoc.load_table(Input::code("first", "a,b\n1,2")).unwrap();
    assert_eq!(hoc.eval("a[0] + col1[0] + b[0]").unwrap(), 4.0);
    hoc.load_table(Input::code("bad", "b\n\"")).unwrap_err();
    hoc.load_table(Input::code("second", "b,c,d\n10,,x\n20,5,1")).unwrap();
    hoc.set_array("d", &[100.0]).unwrap();
    assert_eq!(hoc.eval("sum(b[]) + sum(col1[]) + col3[0] + len(a[])").unwrap(), 160.0);
    let listed = hoc.names().into_iter().filter(|name| name.synopsis.contains("column"));
    let expected = [
        "b[]: column 1, 2 numbers",
        "c[]: column 2, 1 number, 1 missing",
        "d[]: column 3, text, 1 other cell",
    ];
    assert_eq!(listed.map(|name| name.synopsis).collect::<Vec<_>>(), expected);
}

/// Gives its lines one at a time, and notes what had been printed when each was asked for.
struct Live(usize, Shared, Shared);

impl Read for Live {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0 += 1;
        io::Write::write_all(
            &mut self.2,
            format!("{} ", self.1.text().lines().count()).as_bytes(),
        )?;
        (if self.0 > 22 { "" } else { "1,2\n" }).as_bytes().read(buffer)
    }
}

#[test]
fn a_stream_waits_for_twenty_lines_and_then_for_none() {
    let (mut hoc, printed, seen) = (Interpreter::new(), Shared::default(), Shared::default());
    hoc.set_output(printed.clone());
    hoc.set_input(Live(0, printed, seen.clone()));
    hoc.run_inputs([Input::each("code", "col2")], |error| panic!("{error}"));
    assert_eq!(seen.text(), "0 ".repeat(20) + "20 21 22 ");
}

/// How a spreadsheet might save a table.
#[derive(Clone, Debug)]
struct Saving {
    separator: &'static str,
    has_comma: bool,
    groups: bool,
    quotes_all: bool,
    above: &'static str,
    line_end: &'static str,
    is_utf16: bool,
}

impl Saving {
    fn number(&self, cents: Option<i64>) -> String {
        let Some(cents) = cents else {
            return if self.separator == "  " { "NA" } else { "" }.to_owned();
        };
        let (mark, gap) = if self.has_comma { (',', '.') } else { ('.', ',') };
        let mut whole = (cents.abs() / 100).to_string();
        for at in (1..whole.len()).rev().skip(2).step_by(3).filter(|_| self.groups) {
            whole.insert(at, gap);
        }
        format!("{}{whole}{mark}{:02}", if cents < 0 { "-" } else { "" }, cents.abs() % 100)
    }

    fn bytes(&self, rows: &[Vec<String>]) -> Vec<u8> {
        let cell = |text: &String| match self.quotes_all
            || text.contains(|c| "\"\n".contains(c) || self.separator.contains(c))
            || (self.separator == "  " && text.contains('\t'))
        {
            true if self.separator == "  " => {
                format!("\"{}\"", text.replace('"', "\"\"").replace('\n', " "))
            }
            true => format!("\"{}\"", text.replace('"', "\"\"")),
            false => text.clone(),
        };
        let lines = rows
            .iter()
            .map(|row| row.iter().map(cell).collect::<Vec<_>>().join(self.separator) + "\n");
        let text =
            (self.above.to_owned() + &lines.collect::<String>()).replace('\n', self.line_end);
        match self.is_utf16 {
            true => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            false => text.into_bytes(),
        }
    }
}

fn savings() -> impl Strategy<Value = Saving> {
    let separators = select(&[",", ";", "\t", "|", "  "][..]);
    let above = select(
        &[
            "",
            "",
            "\u{feff}",
            "Sales\n\n",
            "# made by \"a tool, v2\n",
            "Stock of all the shops in 2024\n",
        ][..],
    );
    (separators, any::<[bool; 4]>(), above, select(&["\n", "\r\n", "\r"][..])).prop_map(
        |(separator, [has_comma, groups, quotes_all, is_utf16], above, line_end)| {
            let above = if is_utf16 { above.trim_start_matches('\u{feff}') } else { above };
            Saving { separator, has_comma, groups, quotes_all, above, line_end, is_utf16 }
        },
    )
}

const NUMBERS: [&str; 7] = ["7", "850", "1.250", "1,250", "2.5", "2,5", "NA"];
/// The two cells that take turns in each kind of column that must have no say in another.
const OTHER_COLUMNS: [[&str; 2]; 6] = [
    ["192.168.100.200", "10.0.0.1"],
    ["1.2.2030", "28.02.2030"],
    ["01.2030", "02.2030"],
    ["2.0.1", "1.5"],
    ["nuts, 2,5 mm", "v1.5"],
    ["9:05", "12:30:01.5"],
];

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn a_random_table_reads_back_however_it_is_saved(
        saving in savings(),
        (width, at) in (2..7usize).prop_flat_map(|width| (Just(width), 0..width)),
        rows in prop::collection::vec((
            prop::collection::vec(prop::option::weighted(0.9, prop_oneof![-999..999i64, -999_999_999..999_999_999i64]), 7),
            select(&["bolt", "nut, hex", "a;b", "5\" nail", "two\nlines", "size 10 x 20", "né|e", "tab\there"][..]),
        ), 1..40),
    ) {
        let mut table = vec![(0..width).map(|column| format!("Part {}", (b'a' + column as u8) as char)).collect::<Vec<_>>()];
        for (cents, label) in &rows {
            let cell = |column| if column == at { label.to_string() } else { saving.number(cents[column]) };
            table.push((0..width).map(cell).collect());
        }
        // Two cells that fit under the first title, `"Part a"  `, are rightly read as one, by position.
        let fits_under_title = |row: &&Vec<String>| row[0].chars().chain(row[1].chars()).count() <= 8;
        prop_assume!(saving.separator != "  " || 2 * table.iter().filter(fits_under_title).count() < rows.len());
        let wanted = (at + 1) % width;
        prop_assume!(rows.iter().take(5).any(|(cents, _)| cents[wanted].is_some()));
        let shown = |cents: Option<i64>| cents.map_or("nan".to_owned(), |cents| (cents as f64 / 100.0).to_string());
        let expected = rows.iter().map(|(cents, _)| shown(cents[wanted])).collect::<Vec<_>>().join(" ");
        let name = format!("part_{}", (b'a' + wanted as u8) as char);
        prop_assert_eq!(column(saving.bytes(&table), &plan9(), &name), [expected.as_str(); 2]);
    }

    #[test]
    fn unused_columns_and_earlier_statements_change_no_used_column(
        cells in prop::collection::vec(select(&NUMBERS[..]), 1..30),
        separator in select(&[";", "\t", "|"][..]),
        (others, at) in prop::collection::vec(select(&OTHER_COLUMNS[..]), 1..5)
            .prop_flat_map(|others| (Just(others.clone()), 0..=others.len())),
    ) {
        let table = |others: &[[&str; 2]], at| {
            let line = |mut line: Vec<&str>, cell| {
                line.insert(at, cell);
                line.join(separator) + "\n"
            };
            let rows = cells.iter().enumerate().map(|(row, cell)| line(others.iter().map(|other| other[row % 2]).collect(), cell));
            line(vec!["other"; others.len()], "v") + &rows.collect::<String>()
        };
        let values = |table: String, earlier: &str| {
            let mut hoc = Interpreter::with_options(plan9());
            hoc.load_table(Input::code("t", &table)).unwrap();
            let _ = hoc.run(earlier);
            hoc.run("print v[]").map(|_| hoc.take_output()).map_err(|error| error.to_string())
        };
        let alone = values(table(&[["a", "b"]], 1), "");
        prop_assert_eq!(&values(table(&others, at), ""), &alone);
        prop_assert_eq!(&values(table(&others, at), "n = len(other[])"), &alone);
    }

    #[test]
    fn a_stream_agrees_with_a_load_or_stops(
        rows in prop::collection::vec((1..30usize, select(&NUMBERS[..]), select(&NUMBERS[..])), 1..5),
        header in select(&["", "a\tb\n"][..]),
    ) {
        // A stream cannot look ahead for the decimal mark, so it may stop where a cell reads two ways.
        let may_stop = rows.iter().any(|(_, a, _)| a.contains([',', '.']));
        let rows = rows.iter().map(|(count, a, b)| format!("{a}\t{b}\n").repeat(*count));
        let [loaded, streamed] = column(header.to_owned() + &rows.collect::<String>(), &plan9(), "col1");
        prop_assert!(streamed == loaded || may_stop && streamed.contains("error"), "{loaded}\n{streamed}");
    }

    #[test]
    fn any_text_is_a_table_or_is_refused(pieces in prop::collection::vec(select(&["1", "2,5", "a", ",", ";", "\t", " ", "|", "\"", "\n", "\n", "\r", "#", "-", "é", "\u{a0}"][..]), 0..40)) {
        crate::support::invariants::check_table(pieces.concat().as_bytes());
    }
}
