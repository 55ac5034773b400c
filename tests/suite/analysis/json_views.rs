//! What the playground draws must be what the compiler and the machine did.

use crate::support::{Shared, files, project};
use hoc::{Input, Interpreter, Options, View};
use serde_json::Value;
use std::fs::read_to_string;

fn programs() -> impl Iterator<Item = String> {
    let paths = [files("tests/programs", "hoc"), files("examples", "hoc")].concat();
    paths.into_iter().map(|path| read_to_string(path).unwrap())
}

fn view(view: View, program: &str) -> String {
    let mut hoc = Interpreter::new();
    hoc.inspect(view, [Input::code("test", program)], drop);
    hoc.take_output()
}

fn parsed(lines: &str) -> Vec<Value> {
    lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn the_changes_add_up_to_the_code_and_each_names_its_line_of_the_grammar() {
    let grammar = read_to_string(project().join("grammar/hoc.lalrpop")).unwrap();
    let grammar: Vec<&str> = grammar.lines().collect();
    for program in programs() {
        let mut replayed = Vec::new();
        for statement in parsed(&view(View::Json, &program)) {
            let mut code = Vec::new();
            for reduction in statement["reductions"].as_array().into_iter().flatten() {
                assert!(
                    grammar[reduction["line"].as_u64().unwrap() as usize - 1].contains("=> c.")
                );
                code.resize(reduction["length"].as_u64().unwrap() as usize, String::new());
                for change in reduction["changes"].as_array().unwrap() {
                    let (at, text) =
                        (change["address"].as_u64().unwrap(), change["text"].as_str().unwrap());
                    code[at as usize] = format!("{at:>4}  {text}");
                }
            }
            replayed.extend(code);
        }
        let listing = view(View::Code, &program);
        let rows = listing.lines().filter(|row| row.trim_start().starts_with(char::is_numeric));
        assert_eq!(
            replayed,
            Vec::from_iter(rows.map(|row| row.split('│').next().unwrap().trim_end()))
        );
    }
}

#[test]
fn a_json_trace_has_the_steps_of_the_plain_one() {
    for program in programs() {
        let [plain, json] = [Interpreter::set_trace, Interpreter::set_json_trace].map(|set| {
            let (mut options, trace) = (Options::default(), Shared::default());
            options.max_steps = Some(200);
            let mut hoc = Interpreter::with_options(options);
            set(&mut hoc, trace.clone());
            hoc.run_inputs([Input::typed("test", 1, format!("srand(1)\n{program}"))], drop);
            trace.text()
        });
        // Built-ins that are written in hoc have rows, but no steps.
        let mut rows = plain.lines();
        for step in parsed(&json) {
            let address = format!("{}  ", step["ran"]["address"]);
            let stack =
                step["stack"].as_array().unwrap().iter().map(|value| value.as_str().unwrap());
            let stack = format!("[{}]", Vec::from_iter(stack).join(" "));
            let changes_frames = |row: &str| row.contains("  call ") || row.contains("ret ");
            let is_its_row = |row: &str| {
                row.contains(&address) && (row.ends_with(&stack) || changes_frames(row))
            };
            assert!(rows.any(is_its_row), "{step} in {program}");
        }
        assert_eq!(json.is_empty(), plain.is_empty());
    }
}

#[test]
fn a_step_shows_the_frames_that_it_leaves_and_steps_over_a_builtin() {
    let steps = |code: &str| {
        let (mut hoc, trace) = (Interpreter::new(), Shared::default());
        hoc.set_json_trace(trace.clone());
        hoc.run(code).unwrap();
        parsed(&trace.text())
    };
    let called = steps("func f(n) return n\nf(7)");
    let depths = called.iter().map(|step| step["depth"].as_u64().unwrap());
    assert_eq!(Vec::from_iter(depths), [0, 1, 1, 0, 0, 0]);

    let solved = steps("func f(x) return x - 2\nroot(@f, 0, 3)");
    let variables = solved.iter().flat_map(|step| step["variables"].as_array().unwrap());
    assert!(variables.into_iter().all(|variable| variable[0] == "x" || variable[0] == "_"));
    assert!(solved.iter().all(|step| step["ran"]["span"].is_array()));
    assert!(solved.iter().any(|step| step["ran"]["address"] == 3 && step["depth"] == 0));
}

#[test]
fn a_reduction_whose_action_finds_an_error_is_marked() {
    for (code, rule) in [("1 = 2", "Target"), ("return 1", "KeywordStmt"), ("$1", "Var")] {
        let lines = parsed(&view(View::Json, code));
        let moves = lines[1]["moves"].as_array().unwrap();
        let failed = moves.iter().find(|it| it["failed"] == true).expect(code);
        assert!(failed["detail"].as_str().unwrap().starts_with(rule), "{failed}");
    }
}

#[test]
fn a_statement_with_an_error_has_moves_and_no_code() {
    let lines = parsed(&view(View::Json, "1\n1 + * 2\n3 = 4\n"));
    let statements = lines.iter().filter(|line| line["moves"].is_array()).map(|line| {
        let moves = line["moves"].as_array().unwrap();
        let error = moves.iter().find(|it| it["kind"] == "error").map(|it| it["span"].to_string());
        (line["compiled"] == true, line["reductions"].as_array().unwrap().len(), error)
    });
    let expected = [(true, 2, None), (false, 0, Some("[6,7]".to_owned())), (false, 0, None)];
    assert_eq!(Vec::from_iter(statements), expected);
}

#[test]
fn a_trace_gives_each_frame_its_own_arguments_and_marks_a_failure() {
    let (mut hoc, trace) = (Interpreter::new(), Shared::default());
    hoc.set_json_trace(trace.clone());
    hoc.run("func f(n, k) return n ? f(n - 1, k * 2) : 1 / n\nf(2, 5)").unwrap_err();
    let steps = parsed(&trace.text());
    let (last, others) = steps.split_last().unwrap();
    assert!(last["failed"] == true && others.iter().all(|step| step["failed"] == false));
    let arguments = last["frames"].as_array().unwrap().iter().map(|it| it["arguments"].to_string());
    assert_eq!(Vec::from_iter(arguments), [r#"["0","20"]"#, r#"["1","10"]"#, r#"["2","5"]"#, "[]"]);
}

#[test]
fn a_syntax_error_shows_the_recovery_and_what_was_reduced() {
    let moves = view(View::Parse, "{ 1 + * 3 }");
    let rows = moves.lines().map(|row| Vec::from_iter(row.split_whitespace()).join(" "));
    let rows = Vec::from_iter(rows.skip_while(|row| !row.contains("error")).take(3));
    assert!(rows[0].starts_with(r#""{" Expr "+" "*" error expected one of NUMBER"#), "{moves}");
    assert!(rows[1].ends_with("recover pop 2, and push !") && rows[2].starts_with(r#""{" ! "#));
    assert!(view(View::Tree, "2 * 3 + * 4").contains("2: mul"));
}
