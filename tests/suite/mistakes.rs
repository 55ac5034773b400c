//! A snapshot of the diagnostics for each of `tests/mistakes/*.hoc`, and the other formats.

use crate::support::{ENGINES, Engine, files, piped, plan9, transcript};
use hoc::{Error, ErrorFormat, Input, Interpreter};

fn rich(error: &Error) -> String {
    error.render(ErrorFormat::Rich)
}

macro_rules! snapshot {
    ($name:expr, $text:expr) => {
        insta::with_settings!({ snapshot_path => "../mistakes", prepend_module_to_snapshot => false, omit_expression => true }, {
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

#[test]
fn bad_data_is_explained() {
    let cases = [
        ("height\n1\n", None),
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
    let mut hoc = Engine::Fused.interpreter(plan9());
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
        r#"{{"severity":"error","message":"wrong number of arguments: `f` takes 1 argument",{0},"labels":[{{"primary":true,"message":"called with 2",{0}}},{{"primary":false,"message":"defined with 1 argument",{1}}}],"notes":[]}}"#,
        place(2, 22, 29),
        place(1, 0, 10),
    );
    assert_eq!(error.render(ErrorFormat::Json), expected + "\n");
}
