//! A snapshot of the diagnostics for each of `tests/mistakes/*.hoc`, and the other formats.

use crate::support::{ENGINES, Engine, files, piped, plan9, transcript};
use hoc::{Error, ErrorFormat, Input, Interpreter, View, Warnings};

fn rich(error: &Error) -> String {
    error.render(ErrorFormat::Rich)
}

macro_rules! snapshot {
    ($name:expr, $text:expr) => {
        insta::with_settings!({ snapshot_path => "../../mistakes", prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!($name, $text)
        })
    };
}

#[test]
fn every_mistake_is_explained_alike_by_every_engine() {
    for path in files("tests/mistakes", "hoc") {
        let mut options = plan9();
        options.max_depth = 1000;
        let program = std::fs::read(&path).unwrap();
        let [first, others @ ..] =
            ENGINES.map(|engine| engine.transcript(options.clone(), program.clone(), rich));
        others.iter().for_each(|other| assert_eq!(*other, first, "{}", path.display()));
        snapshot!(path.file_stem().unwrap().to_str().unwrap(), first);
    }
}

/// What hoc says of a program, given some variables to work with.
fn said_of(program: &str, is_run: bool) -> Vec<Error> {
    let (mut options, mut said) = (plan9(), Vec::new());
    options.warnings = if is_run { Warnings::All } else { Warnings::Off };
    let mut hoc = Interpreter::with_options(options);
    hoc.run("x = 3; y = 4; n = 7; a[] = [1, 2]").unwrap();
    let input = [Input::code("new.hoc", program)];
    if is_run {
        hoc.run_inputs(input, |error| said.push(error));
    } else {
        hoc.inspect(View::Errors, input, |error| said.push(error));
    }
    said.extend(hoc.take_warnings());
    said
}

fn mended(program: &str, fix: &hoc::Fix) -> String {
    let mut text = program.to_owned();
    text.replace_range(fix.location.bytes.clone(), &fix.replacement);
    text
}

/// Blank lines part the mistakes, and each runs by itself. The snapshot has a line for each, with what
/// its first fixes make of it.
#[test]
fn every_newcomers_mistake_gets_help_and_its_fixes_lead_to_a_program_that_compiles() {
    let mut shown = String::new();
    for path in files("tests/mistakes/newcomers", "hoc") {
        for program in std::fs::read_to_string(&path).unwrap().trim_end().split("\n\n") {
            let said = said_of(program, true);
            let helps = |error: &Error| error.notes().iter().any(|note| note.starts_with("help: "));
            assert!(!said.is_empty() && said.iter().all(helps), "no help for {program}");
            let first = |said: Vec<Error>| said.first()?.fixes().into_iter().next();
            let Some(fix) = first(said) else {
                shown += &format!("{program:?} has only help\n");
                continue;
            };
            let next = |text: &String| Some(mended(text, &first(said_of(text, false))?));
            let text =
                std::iter::successors(Some(mended(program, &fix)), next).take(5).last().unwrap();
            assert_eq!(said_of(&text, false).iter().map(rich).collect::<String>(), "", "{text}");
            shown +=
                &format!("{program:?} {} {text:?}\n", if fix.is_certain { "is" } else { "may be" });
        }
    }
    snapshot!("newcomers", shown);
}

/// These programs have many mistakes each, so only the line of the fix must come right. One that opens
/// a block leaves the `}` to the next fix.
#[test]
fn every_other_fix_mends_its_line() {
    let mut count = 0;
    for path in files("tests/mistakes", "hoc") {
        let (program, mut options) = (std::fs::read_to_string(&path).unwrap(), plan9());
        options.max_depth = 1000;
        let (mut hoc, mut fixes) = (Interpreter::with_options(options), Vec::new());
        hoc.set_input(std::io::Cursor::new(program.clone()));
        hoc.run_inputs([Input::standard()], |error| fixes.extend(error.fixes()));
        for fix in fixes.into_iter().filter(|fix| !fix.replacement.ends_with('{')) {
            let text = mended(&program, &fix);
            let on_line = |error: &Error| error.location().unwrap().line == fix.location.line;
            assert!(!said_of(&text, false).iter().any(on_line), "{fix:?}");
            count += 1;
        }
    }
    assert!(count > 40, "{count}");
}

#[test]
fn a_fix_gives_the_value_that_was_meant() {
    for (mistake, value) in [
        ("1 + 2 * 7 // 2 ** 2 * 5", 16.0),
        ("9 - 7 // 2", 6.0),
        ("3 * pow(1 + 1, 1 + 2)", 24.0),
        ("2 * MOD(4 + 3, 4)", 6.0),
        ("1 + IF(x = 4, 10, 20)", 21.0),
        ("1 + 1 << 1 + 1", 8.0),
        ("12 & 3 + 3", 4.0),
        ("10 / 50%", 20.0),
        ("$1,234,567.50 * 2", 2469135.0),
        ("not x == 4", 1.0),
        ("2 * (1 + 2)!", 12.0),
        ("x ^= 1 + 1; x", 9.0),
        ("x < 0 == y < 0", 1.0),
        ("24 / xy", 2.0),
        ("1 < x < 2", 0.0),
        ("0 < x < y < 2", 0.0),
        ("x == 1 || 2 || 5", 0.0),
        ("2 * 11^18 % 19", 2.0),
        ("2⁻²", 0.25),
        ("2 * IF(x <> 1, x, y)", 6.0),
        ("pow(2x, 2)", 36.0),
        ("a[] = [1, 2]; a[-1]", 2.0),
        ("a[] = [1, 2]; sum(a)", 3.0),
        ("2 * rand(3, 3)", 6.0),
        ("root(t - 2, 0, 4)", 2.0),
        ("if (x + y) > 9 z = 1 else z = 2; z", 2.0),
        ("if (x) && y > 2 z = 1 else z = 2; z", 1.0),
        ("if (x) || (y) && (0) z = 1 else z = 2; z", 1.0),
        ("for i in range(1, 5, -1 + x): z = i\nz", 3.0),
        ("if (x > 5) z = 1;\nelse z = 2\nz", 2.0),
        ("func f(x) {\n let y = 2\n return y\n}\nf(1) + y", 6.0),
        (
            "func f(x) {\n if (x > 5) {\n  return 1\n } elif (x) {\n  return 2\n } else {\n  return 3\n }\n}\nf(1)",
            2.0,
        ),
        ("proc f(x) return 2 * x; f(2) + 1", 5.0),
    ] {
        let text = mended(mistake, &said_of(mistake, true)[0].fixes()[0]);
        assert_eq!(
            Interpreter::new().eval(&format!("x = 3; y = 4; {text}")).ok(),
            Some(value),
            "{text}"
        );
    }
}

#[test]
fn a_fix_that_repeats_a_side_effect_is_only_a_guess() {
    let is_certain = |mistake| said_of(mistake, true)[0].fixes()[0].is_certain;
    assert!(is_certain("sign(x - n)"));
    assert!(!is_certain("sign(rand() - 0.5)"));
    assert!(!is_certain("a[x++] //= 2"));
}

#[test]
fn a_fix_that_can_change_the_meaning_is_only_a_guess() {
    for mistake in ["a = zeros(2)", "if (0) u = 1, v = 2"] {
        assert!(!said_of(mistake, true)[0].fixes()[0].is_certain, "{mistake}");
    }
}

#[test]
fn a_wrong_count_of_arguments_gives_both_limits() {
    for (call, takes) in [
        ("round()", "takes 1 or 2 arguments"),
        ("date(1)", "takes 3 to 6 arguments"),
        ("exit(1, 2)", "takes at most 1 argument"),
    ] {
        let message = said_of(call, true)[0].to_string();
        assert!(message.ends_with(takes), "{message}");
    }
}

#[test]
fn only_code_counts_as_a_later_definition() {
    for (next_line, is_definition) in [
        ("x = 1; func f(x) return x", true),
        ("# func f(x) was removed", false),
        ("print \"func f(x)\"", false),
        ("myfunc f(x)", false),
    ] {
        let error = &said_of(&format!("f(1)\n{next_line}"), true)[0];
        assert_eq!(rich(error).contains("only later"), is_definition, "{next_line}");
    }
}

#[test]
fn json_gives_a_fix_its_span_and_text() {
    let error = Interpreter::new().run("é = 1\r\né ** 2").unwrap_err();
    let fix = r#""fixes":[{"message":"write a power with `^`","replacement":"^","file":"<code>","line":2,"column":3,"byte_start":11,"byte_end":13,"certain":true}]"#;
    assert!(error.render(ErrorFormat::Json).contains(fix), "{}", error.render(ErrorFormat::Json));
}

#[test]
fn bad_data_is_explained() {
    let cases = [
        ("height\n1\n", None),
        ("item1 5\nitem2 6\n", None),
        ("# survey\nday,rain\n1,2\n", Some(',')),
        ("1\n2,5\n", None),
        ("1;2\n", None),
        ("1,\"2,000\"\n", Some(',')),
        ("1 12kg\n", None),
        ("1\n$5\n", None),
        ("1\n–5\n", None),
        ("1\n“5”\n", None),
        ("1\u{202f}000\n", None),
        ("1,n/a\n", Some(',')),
        ("1\t\t3\n", Some('\t')),
        ("1,2,\n", Some(',')),
        ("1\n\u{1b}[2J\n", None),
        ("1\0\0\0\u{1}", None),
    ];
    let explain = |(data, separator): (&'static str, Option<char>)| {
        let mut options = plan9();
        options.field_separator = separator;
        let mut hoc = Interpreter::with_options(options);
        hoc.set_input(data.as_bytes());
        transcript(&mut hoc, [Input::code("sum", "while (read(x)) {}")], rich)
    };
    snapshot!("data", cases.map(explain).concat());
}

#[test]
fn bad_tables_and_unknown_columns_are_explained() {
    let cases = [
        ("Item,Unit Price,Qty\nnut,1,\nbolt,2,3\n", "Qty"),
        ("item,qty\nnut,1\n", "qty[0]"),
        ("k,\u{1b}[2Jv\na,1\nb,n.a.\n", "_2jv"),
        ("k,v\na,1\nk,v\nb,2\n", "v"),
        ("k;v\na;1,234\n", "v"),
        ("a,b\n1,2\n3,4,5\n6,7\n", "a"),
        ("a,b\n1,0\n", "a / b"),
        ("mass,size\nkg,m\n1,2\n", "mass"),
        ("price,total\n1,2\n", "total += price"),
        ("", "a"),
    ];
    let explain = |(data, code): (&'static str, &str)| {
        let mut hoc = Interpreter::with_options(plan9());
        hoc.set_input(data.as_bytes());
        let code = format!("{{ sum += {code} }}");
        transcript(&mut hoc, [Input::each("each", code), Input::code("after", "sum")], rich)
    };
    snapshot!("tables", cases.map(explain).concat());
}

#[test]
fn errors_of_whole_inputs_are_explained() {
    let inputs = [
        Input::file("nowhere.hoc"),
        Input::file("2*3"),
        Input::code(
            "lib.hoc",
            "func inner(a) return 1/a\nfunc outer(a) {\n\treturn inner(a - 1)\n}",
        ),
        Input::code("main.hoc", "x = 1\nouter(x)"),
        Input::code("wide.hoc", format!("{} 1/0 {}", "1 + ".repeat(500), "+ 1 ".repeat(500))),
        Input::code("long.hoc", "1".repeat((16 << 20) + 1)),
        Input::code(
            "big.hoc",
            format!("{{\n{}}}", format!("#{}\n", "-".repeat(1 << 20)).repeat(16)),
        ),
        Input::code("open.hoc", "proc a() {\n\tprint 1\nproc b() {\n}\nproc c() {\n}"),
        Input::code("open.hoc", "while (1) {\n\tprint 1"),
        Input::code("string.hoc", "print \"a\\"),
    ];
    snapshot!("inputs", transcript(&mut Interpreter::new(), inputs, rich));
}

#[test]
fn an_interrupt_shows_where_it_was() {
    let mut hoc = Engine::Register.interpreter(plan9());
    let interrupter = hoc.interrupter();
    hoc.define_function("ctrl_c", 0, move |_| {
        interrupter.interrupt();
        Ok(0.0)
    })
    .unwrap();
    snapshot!("interrupt", piped(&mut hoc, "proc spin() for (;;) ctrl_c()\nspin()\n", rich));
}

#[test]
fn a_file_reports_twenty_errors_at_most() {
    let report = transcript(&mut Interpreter::new(), [Input::code("a", "1 +\n".repeat(50))], rich);
    assert_eq!(report.matches("error: syntax error").count(), 20);
}

#[test]
fn json_gives_every_part_of_an_error() {
    let error = Interpreter::new().run("func f(é) return é\r\nf(1, 2) # \u{9b}").unwrap_err();
    let place = |line, start, end| {
        format!(r#""file":"<code>","line":{line},"column":1,"byte_start":{start},"byte_end":{end}"#)
    };
    let expected = format!(
        r#"{{"severity":"error","message":"wrong number of arguments: `f` takes 1 argument",{0},"labels":[{{"primary":true,"message":"called with 2",{0}}},{{"primary":false,"message":"defined with 1 argument",{1}}}],"notes":[],"fixes":[]}}"#,
        place(2, 22, 29),
        place(1, 0, 10),
    );
    assert_eq!(error.render(ErrorFormat::Json), expected + "\n");
}

#[test]
fn help_ends_when_its_budget_is_spent() {
    let said = said_of(&format!("2**a{}\n", "+a".repeat(280)).repeat(100), false);
    let helped = said.iter().filter(|error| !error.notes().is_empty()).count();
    assert!(said.len() == 100 && (1..50).contains(&helped), "{helped}");
}

#[test]
fn a_trace_by_lines_has_each_store_test_and_return() {
    let (mut hoc, trace) = (Interpreter::new(), crate::support::Shared::default());
    hoc.set_line_trace(trace.clone());
    let program = "func twice(n) return 2 * n\na[1] = twice(20)\nif (!a[0] or 0) a[1]++\nprint 1, 2; sort(a[])";
    hoc.run_inputs([Input::code("p", program)], drop);
    let expected = [
        "p:2: twice(20)",
        "  p:1: return 2 * n  -> 40",
        "p:2: a[1] = twice(20)  -> a[1] = 40",
        "p:3: !a[0]  -> true",
        "p:3: a[1]++  -> a[1] = 41",
        "p:4: print 1",
        "p:4: sort(a[])",
    ];
    assert_eq!(Vec::from_iter(trace.text().lines()), expected);
}
