//! Text, dates and steps, through the library: loaded and streamed, on every engine.

use crate::support::{ENGINES, Shared, message, plan9, seeded, transcript};
use hoc::{Input, Interpreter, Options, Step, TableStyle, Warnings};
use proptest::prelude::*;
use proptest::sample::select;
use std::io::{self, Cursor, Read};

const SALES: &str = "Day,Note,Shop,Sum,Zip
2030-03-04,\"Tea, green\",Oslo,12.5,0150
2030-03-09,Coffee,Rome,-4,150
2030-04-01,TEA pot,Oslo,30,0150
2030-04-02,,Bern,,3000
2030-05-20,Cups,Rome,8,150
";

/// Inputs from a text in which each starts with `|` and a word for its kind.
fn inputs(program: &str) -> Vec<Input> {
    let input = |part: &str| match part.split_once(' ').unwrap() {
        ("where", text) => Input::step(Step::Where, "step", text),
        ("add", text) => Input::step(Step::Add, "step", text),
        ("sort", text) => Input::step(Step::Sort, "step", text),
        ("by", text) => Input::step(Step::By, "step", text),
        ("each", text) => Input::each("each", text),
        (_, text) => Input::code("code", text),
    };
    program.split('|').skip(1).map(input).collect()
}

/// The transcript with the table loaded, loaded for just this program, and on standard input. For
/// the second, the blocks are so small that the table's text is kept only if the program needs it.
fn each_way(new: impl Fn() -> Interpreter, data: &str, program: &str) -> [String; 3] {
    [0, 1, 2].map(|way| {
        let (mut hoc, known, mut options) = (new(), inputs(program), plan9());
        hoc.set_input(Cursor::new(data.to_owned()));
        if way == 1 {
            options.table_block_size = 1;
        }
        if way < 2 {
            hoc.load_tables([Input::standard()], &options, (way == 1).then_some(&known)).unwrap();
        }
        transcript(&mut hoc, inputs(program), message)
    })
}

#[rustfmt::skip]
const PROGRAMS: &[(&str, &str)] = &[
    // Cells
    ("|each if (shop == \"Oslo\") s += sum |e s", "42.5\n"),
    ("|each { if (shop == \"Bern\" or shop != \"Rome\" and sum > 20) print shop == \"Oslo\" ? 1 : 2 }", "1 2 "),
    ("|where contains((shop), \"rom\") |each printf(\"%s;\", ((note)))", "Coffee;Cups;"),
    ("|each n += zip != \"0150\" |e n", "3\n"),
    ("|where contains(note, \"tea\") |each print day, note, zip; printf(\"%-5s%.2s;\", zip, shop)", "2030-03-04 Tea, green 150 0150 Os;2030-04-01 TEA pot 150 0150 Os;"),
    ("|e func here() return shop == \"Rome\"; proc show() print note |where here() |each show()", "Coffee Cups "),
    ("|e func own(zip) return zip == \"150\" |where own(1)", "error: only a table's cell can be compared with a string, in the row at <stdin>:2\n"),
    ("|where 1 |e 7; shop[1]; _; day[0]; _ - date(2030, 3, 4); len(note[]); count(note[])", "7\nRome\n7\n2030-03-04\n0\n5\n4\n"),
    ("|where sum > 9 |e print shop[], day[]", "Oslo Oslo 2030-03-04 2030-04-01 "),
    ("|where 1 |e sort(zip[]) |e zip[1] == \"150\"", "error: only a table's cell can be compared with a string\n"),
    ("|where 1 |e day[0] = 5; day[0]", "5\n"),
    // A statistic is computed once only if its array cannot change.
    ("|where zip > 0 |each n += sum(zip[]) + quantile(zip[], zip > 200) |e n", "21600\n"),
    ("|each t[0] += 1; n += sum(t[]) |e n", "15\n"),
    ("|e proc grow(v[]) v[0] += 1 |where 1 |each grow(col5[]); n += sum(zip[]) |e n", "18015\n"),
    // Filters and added columns
    ("|where sum |each n += 1 |e n", "4\n"),
    ("|where sum > 99 |each n += 1 |e n", "0\n"),
    ("|where day >= date(2030, 4, 2) |add half = sum / 2", "Day,Note,Shop,Sum,Zip,half\n2030-04-02,,Bern,,3000,\n2030-05-20,Cups,Rome,8,150,4\n"),
    ("|where sum > 99", "Day,Note,Shop,Sum,Zip\n"),
    ("|add shop = month(day) |where shop == 5 |each shop", "5\n"),
    ("|e k = 2 |add k = k * zip |where k > 400 |each k |e k", "6000\n2\n"),
    ("|where !isnan(sum) |each all += sum |add share = sum / all |each print share > 0.5", "0 0 1 0 "),
    ("|each print 1 |where 1 |each print 2", "1 1 1 1 1 2 2 2 2 2 "),
    ("|e limit = 9 |where sum > limit |e limit = 0 |each print sum", "12.5 30 "),
    ("|where 1 |e sum[0] = 99; sum[0] |where zip < 200 |e sum[0]", "99\n12.5\n"),
    // Order
    ("|sort -sum |e print sum[]", "30 12.5 8 -4 nan "),
    ("|sort -note |e note[]", "Tea, green\nTEA pot\nCups\nCoffee\n\n"),
    ("|sort shop |sort -day |each print sum", "nan 30 12.5 8 -4 "),
    ("|sort abs(sum - 10) |each print shop", "Rome Oslo Rome Oslo Bern "),
    // Groups
    ("|by shop", "Oslo\t2\nRome\t2\nBern\t1\n"),
    ("|by zip |e sum(sum[]); zip + 1; shop[0]", "0150\t46.5\t151\tOslo\n3000\t0\t3001\tBern\n"),
    ("|by sum < 9 |by note", "0\tTea, green\t1\n0\tTEA pot\t1\n0\t\t1\n1\tCoffee\t1\n1\tCups\t1\n"),
    ("|by -month(day) / 3", "-1.6666666666666667\t1\n-1.3333333333333333\t2\n-1\t2\n"),
    ("|e t = 1; a[0] = 5; proc up(v[]) v[0]++ |by shop |e t *= 2; up(a[]); u += 1; t; a[0]; u", "Oslo\t2\t6\t1\nRome\t2\t6\t1\nBern\t2\t6\t1\n"),
    ("|where zip < 200 |by shop |e 0 |sort -sum |each sum; day |e printf(\"%s:\", shop)",
        "Oslo\t30\t2030-04-01\nOslo\t12.5\t2030-03-04\nOslo:Oslo\t0\nRome\t8\t2030-05-20\nRome\t-4\t2030-03-09\nRome:Rome\t0\n"),
    ("|where zip < 200 |by shop |e most = max(sum[]) |add sum = sum - most |where sum < 0",
        "Day,Note,Shop,Sum,Zip\n2030-03-04,\"Tea, green\",Oslo,-17.5,0150\n2030-03-09,Coffee,Rome,-12,150\n"),
    ("|by shop |e 1; sqrt(sum[0])", "Oslo\t1\t3.5355339059327378\nerror: argument out of domain, in the group `Rome`\nBern\t1\tnan\n"),
    ("|e a[5000] = 1 |by day |e a[day(day)] += 2; a[9000 + zip[0]] = 3; if (zip[0] > 200) sort(a[]); for (i = 0; i < 9; i++) a[i]++; len(a[]) - zip[0]; sum(a[]); a[5000]",
        "2030-03-04\t9001\t15\t1\n2030-03-09\t9001\t15\t1\n2030-04-01\t9001\t15\t1\n2030-04-02\t9001\t15\t0\n2030-05-20\t9001\t15\t1\n"),
    ("|by zip |e zip = 7; zip", "0150\t7\n3000\t7\n"),
    ("|where zip > 200 |each day = 5; day", "5\n"),
    ("|where 0 |by shop |e 1", ""),
];

/// These show without running anything.
#[rustfmt::skip]
const MISTAKES: &[(&str, &str)] = &[
    ("|where sum = 8", "error: this step needs one expression\n"),
    ("|add sum * 2", "error: this step needs `NAME = EXPR`\n"),
    ("|by shop |where 1 |by zip |e 1", "error: the rows are in groups already\n"),
    ("|e func f() return 1 |by shop |e f(); func f() return 2", "error: `f` cannot be defined again within groups\n"),
];

#[test]
fn a_check_finds_the_mistakes_in_steps_that_a_run_does() {
    for &(program, expected) in MISTAKES {
        let mut found = String::new();
        Interpreter::new()
            .inspect(hoc::View::Errors, inputs(program), |error| found += &message(&error));
        assert_eq!(found, expected, "{program}");
    }
}

#[test]
fn programs_give_the_same_however_the_table_comes() {
    for engine in ENGINES {
        for &(program, expected) in PROGRAMS.iter().chain(MISTAKES) {
            let got = each_way(|| engine.interpreter(plan9()), SALES, program);
            assert_eq!(got, [expected; 3], "{program} on {engine:?}");
        }
    }
}

#[test]
fn text_is_never_a_number() {
    let routes = "|each x = shop, |each shop + 0, |each sqrt(shop), |each if (shop) 1, |each print 1 ? shop : 0, \
        |each shop = 1, |each printf(\"%d\"; shop), |e func f() return shop |each f(), |where shop, |add s = shop, \
        |sort shop + 1, |by -shop, |by shop |e shop + 1, |where 1 |e len(shop[]); sum(shop[]), |where 1 |e shop[0] + 1, \
        |where 1 |e count(shop[]); a[] = shop[], |where 1 |e shop[0]; sort(shop[]), |where 1 |e shop[0]; shop[0] = 1, \
        |where 1 |e proc p(v[]) print v[] |e p(shop[])";
    for program in routes.split(", ").map(|route| route.replace("\"; shop", "\", shop")) {
        for got in each_way(|| Interpreter::with_options(plan9()), SALES, &program) {
            assert!(
                got.ends_with("error: `Oslo` in column `shop` is not a number\n"),
                "{program}: {got}"
            );
        }
    }
    let mut hoc = Interpreter::new();
    hoc.load_table(Input::code("t", SALES)).unwrap();
    assert_eq!(hoc.eval("len(shop[]) + (shop[0] == \"Oslo\")").unwrap(), 6.0);
    assert_eq!(hoc.get_array("shop"), None);
    let formula = hoc.compile("shop[i] == \"Rome\"", &["i"]).unwrap();
    assert_eq!([0.0, 1.0].map(|row| hoc.evaluate(&formula, &[row]).unwrap()), [0.0, 1.0]);
}

#[test]
fn a_bad_cell_or_an_open_order_is_refused_where_it_matters() {
    let data = "n,d,when\n900,3/4/2030,2030-01-01\n1000,5/4/2030,soon\nn.a.,5/4/2030,2030-01-02\n";
    for (programs, expected) in [
        (
            "|sort n, |by n, |where 1 |e count(n[]), |where 1 |each print n",
            "`n.a.` in column `n` is not a number",
        ),
        ("|sort when, |by when, |where 1 |e when[0]", "`soon` in column `when` is not a date"),
        ("|sort d, |by d, |where d > 0 |e 1", "`3/4/2030` in column `d` can be read in two ways"),
        ("|where n == \"n.a.\" |each d", "5/4/2030"),
    ] {
        for program in programs.split(", ") {
            for got in each_way(|| Interpreter::with_options(plan9()), data, program) {
                assert!(got.ends_with(&format!("{expected}\n")), "{program}: {got}");
            }
        }
    }
}

#[test]
fn dates_have_their_values() {
    let mut hoc = Interpreter::new();
    for cell in [
        "2001-09-09 1:46:40",
        "9.9.2001 01:46:40",
        "9-Sep-01 1:46:40 AM",
        "Sep 9, 2001 03:46:40+02:00",
        "2001/9/9T01:46:40Z",
    ] {
        hoc.load_table(Input::code("t", format!("t;v\n{cell};1"))).unwrap();
        assert_eq!(hoc.eval("t[0]").unwrap(), 1e9, "{cell}");
    }
    hoc.run("t = date(1969, 12, 31, 23, 59, 59.5); print t, year(t), month(t), day(t), hour(t), weekday(t), day(NAN)").unwrap();
    assert_eq!(hoc.take_output(), "-0.5 1969 12 31 23 3 nan ");
    assert_eq!(hoc.eval("year(date(9999, 12, 31, 23, 59, 59))").unwrap(), 9999.0);
    assert_eq!(hoc.eval("year(date(-9999, 1, 1))").unwrap(), -9999.0);
    for wrong in [
        "year(date(9999, 12, 31) + 86400)",
        "year(-1e300)",
        "date(2100, 2, 29)",
        "date(2030, 1.5, 1)",
        "date(2030, 1, 1, 24)",
        "date(2030, 1)",
        "year(1e300)",
    ] {
        assert!(hoc.eval(wrong).is_err(), "{wrong}");
    }
}

#[test]
fn mistakes_in_row_code_are_noticed() {
    let mut options = plan9();
    options.warnings = Warnings::Data;
    for (program, warning) in [
        (
            "|where shop == \"oslo\" |e 0",
            "no cell of column `shop` is `oslo`, though `Oslo` is one",
        ),
        ("|where day > 2030-04-01 |e 0", "this is arithmetic, not a date"),
        ("|where 0 |each n[zip]++ |e 0", "this counts, but also prints a number for each row"),
        (
            "|where zip > 200 |each s += sum |e 0",
            "column `sum` has missing cells, so `sum` is NaN in 1 row",
        ),
    ] {
        let [loaded, ..] = each_way(|| Interpreter::with_options(options.clone()), SALES, program);
        assert_eq!(loaded, format!("error: {warning}\n0\n"));
    }
    let quiet = "|where shop != \"Paris\" and zip < 200 |each s += sum |e 0";
    assert_eq!(each_way(|| Interpreter::with_options(options.clone()), SALES, quiet), ["0\n"; 3]);
}

/// Gives rows one at a time, and notes how many lines had been written before the last.
struct Live(usize, Shared, Shared);

impl Read for Live {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0 += 1;
        if self.0 == 30 {
            io::Write::write_all(
                &mut self.2,
                self.1.text().lines().count().to_string().as_bytes(),
            )?;
        }
        (if self.0 > 30 { "" } else { "1,a\n" }).as_bytes().read(buffer)
    }
}

#[test]
fn steps_stream_where_that_gives_the_same() {
    for (program, lines) in [
        ("|where col2 == \"a\" |add b = col1 + 1", "29"),
        ("|where col1 |e s = 0 |each s += col1; s", "29"),
        ("|sort col1", "0"),
        ("|where col1 |each col1 |e len(col1[])", "0"),
        ("|each n += 1 |where n", "0"),
    ] {
        let (mut hoc, written, seen) = (Interpreter::new(), Shared::default(), Shared::default());
        hoc.set_output(written.clone());
        hoc.set_input(Live(0, written, seen.clone()));
        hoc.run_inputs(inputs(program), |error| panic!("{error}"));
        assert_eq!(seen.text(), lines, "{program}");
    }
}

#[cfg(feature = "jit")]
#[test]
fn each_step_of_a_stream_reaches_native_code() {
    let (mut hoc, stats) = (Interpreter::new(), Shared::default());
    hoc.set_stats(stats.clone());
    hoc.set_input(Cursor::new("k,v\n".to_owned() + &"a,1\nb,2\n".repeat(100_000)));
    let steps = [
        Input::step(Step::Where, "1", "contains(k, \"A\")"),
        Input::step(Step::Add, "2", "w = v * 3"),
        Input::each("3", "s += w"),
    ];
    hoc.run_inputs(steps, |error| panic!("{error}"));
    assert_eq!(hoc.get("s"), Some(300_000.0));
    assert_eq!(stats.text().matches("loop: native").count(), 3, "{}", stats.text());
}

fn written(data: &str, style: TableStyle, program: &str) -> String {
    let mut options = Options::default();
    options.table_style = style;
    let [loaded, known, streamed] =
        each_way(|| Interpreter::with_options(options.clone()), data, program);
    assert_eq!([&known, &streamed], [&loaded; 2]);
    loaded
}

#[test]
fn a_table_is_written_as_it_came() {
    use TableStyle::*;
    for (data, style, expected) in [
        ("k;a\r\nx;1,5\r\n\"y;\";\r\n", Guarded, "k;a;b\nx;1,5;4,5\n\"y;\";;\n"),
        ("| k | a |\n|---|---|\n| x,y | 2 |\n", Guarded, "k,a,b\n\"x,y\",2,6\n"),
        ("k,a\n=1+1,-2\n@x,-\n", Guarded, "k,a,b\n'=1+1,-2,-6\n'@x,-,\n"),
        ("k,a\n=1+1,-2\n", Raw, "k,a,b\n=1+1,-2,-6\n"),
        (
            "k,a\n東京,10\n\x1b[2J,2\n",
            Terminal,
            "k           a   b\n東京       10  30\n\\u{1b}[2J   2   6\n",
        ),
    ] {
        assert_eq!(written(data, style, "|add b = a * 3"), expected);
    }
    assert_eq!(
        written("k,a\n\x1bx,1\n", Terminal, "|by k |e print k; printf(\"%s\", k); k"),
        "\\u{1b}x \\u{1b}x\\u{1b}x\t\\u{1b}x\n"
    );
}

proptest! {
    #![proptest_config(seeded(60))]

    /// The `csv` crate reads as Python's module of that name does.
    #[test]
    fn what_is_written_reads_back(
        rows in prop::collection::vec(prop::collection::vec(select(&["a", "é", "\"", ",", ";", "\t", "\n", "\r\n", " ", "#", "=", "\\", "7"][..]), 0..6), 1..8),
        separator in select(&[b',', b';', b'\t'][..]),
    ) {
        let mut table = vec![["k".to_owned(), "n".to_owned(), "j".to_owned()]];
        table.extend(rows.iter().zip(1..).map(|(pieces, n)| [pieces.concat(), n.to_string(), pieces.iter().rev().copied().collect()]));
        let mut writer = csv::WriterBuilder::new().delimiter(separator).quote_style(csv::QuoteStyle::Always).from_writer(Vec::new());
        table.iter().try_for_each(|row| writer.write_record(row)).unwrap();
        let once = written(&String::from_utf8(writer.into_inner().unwrap()).unwrap(), TableStyle::Raw, "|where 1");

        let mut reader = csv::ReaderBuilder::new().delimiter(separator).has_headers(false).from_reader(once.as_bytes());
        let read = Vec::from_iter(reader.records().map(|row| row.unwrap().iter().map(String::from).collect::<Vec<_>>()));
        prop_assert_eq!(read, table);
        prop_assert_eq!(&written(&once, TableStyle::Raw, "|where 1"), &once);
    }

    #[test]
    fn groups_and_order_agree_with_the_standard_library(rows in prop::collection::vec((0..4u8, -2..3i8, 0..50u32), 1..40)) {
        let data = "k,j,v\n".to_owned() + &String::from_iter(rows.iter().map(|(k, j, v)| format!("k{k},{j},{v}\n")));
        let run = |program| each_way(|| Interpreter::with_options(plan9()), &data, program);
        let mut sorted = rows.clone();
        sorted.sort_by_key(|&(k, j, _)| (std::cmp::Reverse(k), j));
        let expected = String::from_iter(sorted.iter().map(|(.., v)| format!("{v}\n")));
        prop_assert_eq!(run("|sort -k |sort j |each v"), [expected.as_str(); 3]);

        let mut sums = std::collections::BTreeMap::new();
        for &(k, j, v) in &rows {
            *sums.entry((j, rows.iter().position(|row| row.0 == k), k)).or_insert(0) += v;
        }
        let expected = String::from_iter(sums.iter().map(|((j, _, k), sum)| format!("{j}\tk{k}\t{sum}\n")));
        prop_assert_eq!(run("|by j |by k |e sum(v[])"), [expected.as_str(); 3]);
    }
}

#[test]
fn a_filter_that_assigns_a_constant_is_refused() {
    for program in ["|where zip > 0 && zip = 2 |e 0", "|where zip < 0 or (zip = 2) |e 0"] {
        let [loaded, ..] = each_way(|| Interpreter::with_options(plan9()), SALES, program);
        assert_eq!(loaded, "error: this assigns, and does not compare\n");
    }
}

#[rustfmt::skip]
const STEPS: &[&str] = &[
    "|where x % 3 > 0", "|where rand() < 0.8", "|where k == \"b\" or x > 9", "|where twice(x) > s",
    "|add y = x / 7", "|add y = x / _", "|add x = x + s", "|add y = rand()", "|add y = twice(x)",
    "|add y = (x - mean(x[])) / 2", "|sort -x", "|sort k", "|sort late",
    "|each x / 3", "|each s += y", "|each s += _ / 9", "|each print late", "|each if (x > 38) print k, y",
    "|each t[x % 3] += 1; s += sum(t[])", "|each s += count(late[])",
    "|e PREC = 3", "|e s = 5", "|e s / 7", "|e srand(4)", "|e func twice(v) return 3 * v", "|e count(late[])",
];

proptest! {
    #![proptest_config(seeded(60))]

    /// The column `late` is empty in more rows than a stream samples.
    #[test]
    fn every_route_prints_the_same(
        steps in prop::collection::vec(select(STEPS), 1..5),
        end in select(&["|e s; _", "|where 1", "|by k |e sum(x[]); s += 1; s", "|each 1 / (x - 35)"][..]),
        late in select(&["7", "word"][..]),
        threads in select(&[1, 3][..]),
    ) {
        let program = format!("|e func twice(v) return 2 * v |e s = 1; y = 2; srand(1); 4 |where 1 {}{end}", steps.concat());
        let row = |x: usize| format!("{},{x},{}\n", ["a", "b", "c"][x % 3], if x > 30 { late } else { "" });
        let part = |rows: std::ops::Range<usize>| "k,x,late\n".to_owned() + &String::from_iter(rows.map(row));
        let mut options = plan9();
        (options.table_block_size, options.threads) = (16, threads);
        let run = |files: &[String], is_known: bool| {
            let (mut hoc, known) = (Interpreter::with_options(options.clone()), inputs(&program));
            hoc.set_input(Cursor::new(part(1..41)));
            if !files.is_empty() {
                let files = files.iter().map(|text| Input::code("<stdin>", text));
                hoc.load_tables(files, &options, is_known.then_some(&known)).unwrap();
            }
            // A row's line differs between one file and two.
            let text = transcript(&mut hoc, inputs(&program), message);
            String::from_iter(text.lines().map(|line| line.split("<stdin>").next().unwrap().to_owned() + "\n"))
        };
        let unknown = run(&[part(1..41)], false);
        prop_assert_eq!(&run(&[], true), &unknown, "a stream: {}", program);
        prop_assert_eq!(&run(&[part(1..41)], true), &unknown, "a known program: {}", program);
        prop_assert_eq!(&run(&[part(1..20), part(20..41)], true), &unknown, "two files: {}", program);
    }
}
