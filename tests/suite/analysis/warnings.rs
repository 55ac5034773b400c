//! Each warning, and beside it the innocent programs that look most like it.

use crate::support::{files, plan9};
use hoc::{Error, ErrorKind, Input, Interpreter, View, Warnings};

fn interpreter(warnings: Warnings) -> Interpreter {
    let mut options = plan9();
    options.warnings = warnings;
    Interpreter::with_options(options)
}

fn said(warnings: Warnings, program: &str) -> (Vec<Error>, String) {
    let mut hoc = interpreter(warnings);
    hoc.run(program).unwrap_or_else(|error| panic!("{program}: {error}"));
    (hoc.take_warnings(), hoc.take_output())
}

fn checked(program: &str) -> Vec<String> {
    let mut said = Vec::new();
    interpreter(Warnings::All).inspect(View::Errors, [Input::code("", program)], |warning| {
        said.push(warning.to_string())
    });
    said
}

/// Part of the message, the programs that get it once, and those that get no warning.
#[rustfmt::skip]
const CASES: &[(&str, &[&str], &[&str])] = &[
    ("do not chain",
     &["x = 5; 0 < x < 1", "x = 5; if (1 <= x + 1 <= 2 < 3) y = 1", "func f(a, b) return a == b == 0"],
     &["x = 5; (0 < x) < 1", "x = 5; 0 < x and x < 1", "x = 5; (x < 0) == (x > 9)", "x = 1; x < 0 ? x > 1 : x < 2"]),
    ("assigns a constant",
     &["if (x = 0) y = 1", "while (x = 0) {}", "y = 1; if (y > 0 && x = -1) y = 2", "y = 1; if (x = 1 && y > 0) y = 2"],
     &["if ((x = 0)) y = 1", "y = 1; if (x = y) y = 2", "if (x = 2 * 0) y = 1", "for (i = 0; i < 1; i = 1) {}", "x = 1 ? 2 : 3"]),
    ("is not compared",
     &["x = 1; x == 1 || 2", "x = 1; if (x == 1 or -2) y = 1", "x = 1; if (1 || 2 == x) y = 1", "x = 1; if ((x == 1) || 2) y = 1"],
     &["x = 1; x == 1 || 2 == x", "x = 1; x == 1 || 2 * x", "x = 1; x || 2", "x = 1; x - 1 || x == 2", "x = 1; x < 1 || 2 < x"]),
    ("takes no format",
     &["print \"x is %g\\n\", 1", "print \"%5.2fkg\", 1", "print \"Row: \", \"%d\", 1"],
     &["print \"50% of \", 1", "print 5, \"%\\n\", 1", "print \"use %g\\n\"", "print \"%done \", 1", "printf(\"%s%g\", \"%d\", 1)"]),
    ("starts at 0",
     &["for (k = 1; k < 4; k++) p *= k", "p /= 2", "proc f() p %= 2\nf(); f()", "func f() { local p; p *= 2; return p }\nf()"],
     &["p = 1; p *= 2", "PI *= 2", "proc f() p *= 2\np = 1; f()", "proc g() p = 1\ng(); p *= 2", "func f(p) return p *= 2\nf(1)",
       "func f() { local p = 1; p *= 2; return p }\nf()", "func f() { local p; p = 1; p *= 2; return p }\nf()", "p += 2; p *= 2; p"]),
    ("thrown away",
     &["p = 1; { p == 0 }", "func f(p) {\nr = p\n- p\nreturn r\n}", "func c(x) return x * 2\n{ c(1) }", "{ sqrt(2) }", "{ max(1, 2) }",
       "func f(x) { x * 2 }", "for (i = 9; i < 2; i + 1) {}", "func f(x) { local t[]; t[0] = x; return sqrt(x) }\n{ f(1) }"],
     &["p = 1; p == 0", "func b() return ++k\n{ b() }", "p = 1; { p && (q = 2) }", "p = 1; { p ? q++ : 0 }", "i = 0; for (i; i < 2; i++) 0",
       "func f(v[]) return v[0] = 1\n{ f(a[]) }", "func s(x) { print x; return x }\nfunc t(x) return s(x)\n{ t(1) }", "{ rand() }",
       "func f(x) { assert(x); return x }\n{ f(1) }", "{ read(x) }", "func b() return ++k\n{ 1 and b() }"]),
    ("`<-` does not assign",
     &["x = 1; x <- 5", "x = 1; { x <- 5 }"],
     &["x = 1; x < -5", "x = 1; if (x<-5) y = 1", "x = 1; y = x<-5"]),
    ("nothing reads it",
     &["scale = 2; 1/3", "obase = 16\n255"],
     &["scale = 2; 3 * scale", "scale = 2\nfunc f(x) return x * scale", "func f(scale) return scale = 1"]),
    ("is not a keyword",
     &["func f(x) { if (x) { return 1 } elif (x < 0) { return 2 } }", "proc p(x) { whlie (x) { x-- } }"],
     &["proc elif(x) print x\nproc f(x) { if (x) { print 1 } elif (x < 0) { print 2 } }", "proc p() { later(1) }\nproc later(x) print x"]),
    ("not a percentage",
     &["60 - 25% + 4", "25% - 4"],
     &["25 % -4", "25%-4", "25% 4", "x = 5; x% -4"]),
    ("does not group digits",
     &["max(2,400, 950)", "max(950, 1,200,300)", "max(1,000)", "a[] = [1,500, 700]"],
     &["max(2,400,950)", "max(2, 400, 950)", "max(2,40, 950)", "max(1, min(2,400))", "a[] = [100,200,\n300,400]", "printf(\"%g %g\", 1,200)"]),
    ("has no escape",
     &["print \"\\033[1m\"", "print \"\\u00b0\"", "printf(\"C:\\data\")"],
     &["print \"a\\tb\\n\\\"\"", "print \"C:\\\\data\"", "print \"it\\'s\""]),
    ("never read",
     &["total = 0; totl += 1; total", "count = 0; proc p() cuont++\ncount"],
     &["total = 0; totl += 1; totl", "total = 0; other += 1; total", "sumx += 1; sumy += 1; sumy", "sumy += 1; sumyy += 1; sumy", "sum1 += 1; sum2 += 1; sum2",
       "total = 0; totl = 0; totl += 1; total", "total = 0; y = totl++; total"]),
    ("is set, but never read",
     &["total = 0; for (i = 0; i < 3; i++) totl = total + i; total"],
     &["total = 0; totl = total + 1; totl", "total = 0; total2 = total + 1", "total = 0; grand = total + 1"]),
    ("not a newline",
     &["printf(\"%d/n\", 1)", "print 1, \"/n\""],
     &["print \"1/n\"", "printf(\"%d kg/n\", 1)"]),
    ("the counter of a loop",
     &["proc p() for (i = 0; i < 5; i++) {}\nfor (i = 0; i < 3; i++) p()\nfor (i = 0; i < 3; i++) p()",
       "proc q() i = 9\nproc p() q()\nproc r() { local i; while (i < 3) { p(); i = i + 1 } }\nr()"],
     &["proc p() { local i; for (i = 0; i < 5; i++) {} }\nfor (i = 0; i < 3; i++) p()", "proc p() print i\nfor (i = 0; i < 3; i++) p()",
       "proc p() done = 1\ndone = 0; while (!done) p()", "proc skip() i++\nfor (i = 0; i < 3; i++) skip()",
       "proc p() i = 9\nfor (i = 0; i < 3; i++) if (i) { p(); break }", "proc q() i = 9\nproc p(i) q()\nfor (j = 0; j < 3; j++) p(j)"]),
    ("not the global one",
     &["b = 2; func f(x) return x*x - b\nfunc ends(a, b) return f(a)\nends(0, 3); ends(1, 2)",
       "func f() return b\nfunc g() { local b; return f() }\ng(); b = 2; g()"],
     &["func f() return k\nfunc g(k) return f()\ng(4)", "b = 2; func f(b) return b\nfunc g(b) return f(1)\ng(3)",
       "proc show() print PREC\nproc p() { local PREC = 3; show() }\np()", "b = 2; func f(x) return x - b\nfunc s(@g, b) return g(b)\ns(@f, 1)"]),
    ("does not get the",
     &["k = 1; func g(x) return x * k\nfunc s(@f, k) return f(g(1))\ns(@sin, 2)",
       "k = 1; func g(x) return x * k\nfunc s(@f, k) return integrate(@g, 0, 1)\ns(@sin, 2)"],
     &["k = 1; func g(x) return x * k\nfunc s(@f, k) return f(k)\ns(@g, 2)", "func g(x) return x * y\nfunc outer(y) return integrate(@g, 0, 1)\nouter(2)"]),
    ("no float holds",
     &["9007199254740993", "0x20000000000001", "9_007_199_254_740_993"],
     &["9007199254740992", "9007199254740993.0", "1e23", "18446744073709551616", "0.12345678901234567890"]),
    ("last bits",
     &["0xffffffff81000000 + 0x1a3", "x = 1; x + (0x20000000000000)", "0o1000000000000000000000 - 1"],
     &["0xffffffff81000000 + 0x1000", "0x1fffffffffffff + 1", "1e19 + 1", "0xffffffff81000000 * 3", "0xffffffff81000000 - 0xffffffff80000000"]),
    ("only assigns",
     &["s = 0; s =+ 2; s", "for (i = 0; i < 2; i++) a[0] =- i"],
     &["s = -2", "s =-2", "s=+2", "s = - 2"]),
    ("a rounded power",
     &["11^18 % 19", "(3^100) % (10^9 + 7)"],
     &["11^15 % 19", "2^100 % 7", "11^18 / 19", "powmod(11, 18, 19)", "log(11^18) % 19"]),
];

#[test]
fn each_warning_fires_once_and_changes_no_output() {
    for (message, guilty, _) in CASES {
        for program in *guilty {
            let (warnings, output) = said(Warnings::All, program);
            let messages = Vec::from_iter(warnings.iter().map(Error::to_string));
            assert!(
                matches!(&messages[..], [one] if one.contains(message)),
                "{program}: {messages:?}"
            );
            assert!(warnings[0].notes()[0].starts_with("help: "), "{program}");
            assert_eq!(checked(program), messages, "{program}");
            let (none, plain) = said(Warnings::Data, program);
            assert_eq!((none.len(), plain), (0, output), "{program}");
            for fix in warnings[0].fixes() {
                let mut text = program.to_string();
                text.replace_range(fix.location.bytes, &fix.replacement);
                assert_eq!(checked(&text), [""; 0], "{text}");
            }
        }
    }
}

#[test]
fn the_fix_for_a_rounded_power_gives_the_exact_remainder() {
    for (program, expected) in [
        ("20 * (11^18) % 19", &[1.0][..]),
        ("20 * 11^18 % 19", &[1.0]),
        ("20 * -11^18 % 19", &[-1.0]),
        ("20 + (11^18) % 19", &[21.0]),
        ("-(11^18) % (20 - 1)", &[-1.0]),
        ("20 / 11^18 % 19", &[]),
    ] {
        let (warnings, _) = said(Warnings::All, program);
        let results = warnings[0].fixes().into_iter().map(|fix| {
            let mut text = program.to_owned();
            text.replace_range(fix.location.bytes, &fix.replacement);
            interpreter(Warnings::Data).eval(&text).unwrap()
        });
        assert_eq!(Vec::from_iter(results), expected, "{program}");
    }
}

#[test]
fn one_byte_of_a_character_is_not_replaced_by_itself() {
    for (escapes, expected) in [(r"\303\251", &[][..]), (r"\xc3\xa9", &[]), (r"\xe9\n", &["é"])] {
        let (warnings, _) = said(Warnings::All, &format!("print \"{escapes}\""));
        let replacements = warnings[0].fixes().into_iter().map(|fix| fix.replacement);
        assert_eq!(Vec::from_iter(replacements), expected, "{escapes}");
    }
}

#[test]
fn statements_with_two_warnings_do_not_use_up_the_budget() {
    let (mut hoc, mut count) = (interpreter(Warnings::All), 0);
    for _ in 0..1500 {
        hoc.run("{ max(1, 2); max(3, 4) }").unwrap();
        count += hoc.take_warnings().len();
    }
    assert_eq!(count, 3000);
}

#[test]
fn look_alikes_get_no_warning() {
    for program in CASES.iter().flat_map(|(.., innocent)| *innocent) {
        let running = said(Warnings::All, program).0.into_iter().map(|warning| warning.to_string());
        assert_eq!(Vec::from_iter(running.chain(checked(program))), [""; 0], "{program}");
    }
}

#[test]
fn a_check_finds_names_that_nothing_sets() {
    for (program, expected) in [
        ("growth = 1; func f(x) return x * growht", &["nothing sets `growht`"][..]),
        ("marks[0] = 1; mean(makrs[])", &["nothing sets `makrs`"]),
        ("func f(x) return g(x)", &["nothing defines `g`"]),
        ("func f(x) return x * growht\ngrowth = 1; growht = 2", &[]),
        ("rate1 = 1; rate1 + rate2 + price", &[]),
        ("func twice(@f, x) return f(f(x))", &[]),
    ] {
        assert_eq!(checked(program), expected, "{program}");
    }
}

#[test]
fn the_projects_own_programs_get_no_warning() {
    for folder in ["examples", "benches/core", "benches/kinds", "benches/arrays"] {
        for path in files(folder, "hoc") {
            assert_eq!(checked(&std::fs::read_to_string(&path).unwrap()), [""; 0], "{path:?}");
        }
    }
}

/// The line and message of each warning, with the data as a table or else as standard input.
fn about_data(
    warnings: Warnings,
    data: &'static str,
    is_loaded: bool,
    input: Input,
) -> Vec<String> {
    let (mut hoc, mut said) = (interpreter(warnings), Vec::new());
    match is_loaded {
        true => hoc.load_table(Input::reader("data", data.as_bytes())).unwrap(),
        false => hoc.set_input(data.as_bytes()),
    }
    hoc.run_inputs([input], |warning| {
        assert_eq!(warning.kind(), ErrorKind::Warning, "{warning}");
        said.push(format!("{}: {warning}", warning.location().unwrap().line));
    });
    said
}

#[test]
fn a_short_row_under_read_is_noticed() {
    let read =
        |warnings, data| about_data(warnings, data, false, Input::code("", "while (read(x)) {}"));
    let short = ["2: this row has 1 number, but those above have 2"];
    for data in ["1\t2\n\t4\n", "1\t2\r\n3\t\r\n", "1\t2\n3\n5\t6\n7\n8\t9\n"] {
        assert_eq!(read(Warnings::Data, data), short, "{data:?}");
        assert_eq!(read(Warnings::Off, data), [""; 0]);
    }
    for data in [
        "1\t2\n3\n",
        "1 2\n3\n5 6\n",
        "1\t2\n3\t4\t5\n6\n7\t8\n",
        "1\t\t2\n3\t4 # five\n\n5\t6\n",
        "1\t2\t\n3\t\n",
    ] {
        assert_eq!(read(Warnings::Data, data), [""; 0], "{data:?}");
    }
}

#[test]
fn a_row_of_totals_is_noticed() {
    let each_way = |warnings, data| {
        [
            about_data(warnings, data, true, Input::code("", "sum(v[]); mean(col2[])")),
            about_data(warnings, data, true, Input::each("", "s += v")),
            about_data(warnings, data, false, Input::each("", "s += v")),
        ]
    };
    for data in [
        "k,v\na,1\nb,2\nTotal,3\n",
        "k,v\na,1\nb,2\n,3\n\n",
        "k;v\na;1,25\nb;2,50\n\"Summe:\";3,75",
        "k v\na 1\nb 2\ntotal 3\n",
    ] {
        assert_eq!(
            each_way(Warnings::Data, data),
            [["4: the last row looks like a total, but counts as a row"]; 3],
            "{data:?}"
        );
        assert_eq!(each_way(Warnings::Off, data), [[""; 0]; 3]);
    }
    for data in [
        "k,v\na,1\nb,2\nc,3\n",
        "k,v\na,1\nb,2\nTotal,4\n",
        "k,v\n,1\nb,2\n,3\n",
        "k,v\n1,1\n2,2\n3,3\n",
    ] {
        assert_eq!(each_way(Warnings::Data, data), [[""; 0]; 3], "{data:?}");
    }
}

#[test]
fn missing_cells_that_nothing_tests_are_counted() {
    let each =
        |warnings, code| about_data(warnings, "a,b\n1,2\n3,\n4,NA\n", false, Input::each("", code));
    for code in ["s += b", "if (!isnan(a)) s += a + b"] {
        assert_eq!(
            each(Warnings::Data, code),
            ["3: column `b` has missing cells, so `b` is NaN in 2 rows"]
        );
        assert_eq!(each(Warnings::Off, code), [""; 0]);
    }
    for code in [
        "s += a",
        "if (!isnan(b)) s += b",
        "if (b == b) s += b",
        "t = a * b; if (!isnan(t)) s += t",
    ] {
        assert_eq!(each(Warnings::Data, code), [""; 0], "{code}");
    }
}

#[test]
fn a_summary_among_the_rows_is_noticed_but_a_category_is_not() {
    let sum = |data| about_data(Warnings::Data, data, true, Input::code("", "sum(v[])"));
    assert_eq!(
        sum("k,v\na,1\nb,2\nSubtotal,3\nc,9\n"),
        ["4: this row looks like a total, but counts as a row"]
    );
    assert_eq!(
        sum("k,v\na,10\nb,20\nAverage,15\nc,90\n"),
        ["4: this row looks like an average, but counts as a row"]
    );
    assert_eq!(
        sum("k,v\nTotal,100\na,33.3\nb,33.3\nc,33.3\n"),
        ["2: this row looks like a total, but counts as a row"]
    );
    assert_eq!(sum("k,v\nGood,10\nPoor,20\nAverage,15\nAverage,90\nGood,3\n"), [""; 0]);
}

#[test]
fn cells_that_may_mean_something_else_are_noticed() {
    for (data, warning) in [
        ("v\n5%\n0.07\n", "3: column `v` mixes percentages and fractions"),
        ("v\n9007199254740993\n", "2: column `v` has a whole number that no float holds"),
        ("'k','n'\n'Lee, v',1\n'b',2\n", "2: this line is taken for the header, but may be a row"),
        ("v\n1:23.45\n1:24\n", "3: `1:24` in column `v` is read as hours and minutes"),
        ("v\n0:02\n1:30\n", "2: `0:02` in column `v` is read as hours and minutes"),
        (
            "k\tv\n\"a\t1\nb\"\t2\n",
            "2: a quote makes one row of this line and those down to data:3",
        ),
    ] {
        assert_eq!(about_data(Warnings::Data, data, true, Input::code("", "sum(v[])")), [warning]);
    }
}

#[test]
fn code_that_misses_its_column_is_noticed() {
    let data = "E,T,t,rss\n2,1,5,7\n1,2,6,8\n";
    let said = |code| about_data(Warnings::Data, data, true, Input::code("", code));
    for (code, warning) in [
        ("E * rss[0]", "1: `E` is the constant, not the column headed `E`"),
        ("t[0]", "1: `t` is the column headed `T`, not the column headed `t`"),
        ("len(rs[])", "1: nothing sets `rs[]`, so its length is 0"),
        ("sort(e[]); rss[0]", "1: this sorts one column, and the others keep their order"),
    ] {
        assert_eq!(said(code), [warning]);
    }
    for code in ["e[0] * E", "t[0] + t_2[0]", "sort(e[]); e[0]; sum(rss[])"] {
        assert_eq!(said(code), [""; 0], "{code}");
    }
    let (mut hoc, mut said) = (interpreter(Warnings::Data), Vec::new());
    hoc.set_input(data.as_bytes());
    let inputs =
        [Input::code("", "rss = 0"), Input::each("", "rss = rss + e"), Input::code("", "rss")];
    hoc.run_inputs(inputs, |warning| said.push(warning.to_string()));
    assert_eq!(said, ["`rss` is a column, so later code does not see this value"]);
}
