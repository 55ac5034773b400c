//! The language server, by its protocol and through a real editor.

use crate::support::shell::{HOC, run, run_in};
use crate::support::{piped, project, seeded, skip};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::TestRunner;
use serde_json::{Value, json};
use std::cell::{Cell, RefCell};
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

/// As Helix and others send it, which is not strictly encoded.
const URI: &str = "file:///é [a].hoc";

struct Client(Child, BufReader<ChildStdout>);

impl Client {
    fn new() -> Self {
        let mut server = Command::new(HOC)
            .args(["--lsp", "--stdio"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let replies = BufReader::new(server.stdout.take().unwrap());
        Self(server, replies)
    }

    /// With a text open, and the diagnostics of that.
    fn editing(encoding: &str, text: &str) -> (Self, Value) {
        let mut client = Self::new();
        let reply = client.ask(
            "initialize",
            json!({"capabilities": {
                "general": {"positionEncodings": ["utf-7", encoding]},
                "textDocument": {"codeAction": {"codeActionLiteralSupport": {}}},
            }}),
        );
        assert_eq!(reply["result"]["capabilities"]["positionEncoding"], encoding);
        let document = json!({"uri": URI, "languageId": "hoc", "version": 1, "text": text});
        let diagnostics = client.change("didOpen", json!({"textDocument": document}));
        (client, diagnostics)
    }

    fn send(&mut self, body: impl ToString) {
        let (body, input) = (body.to_string(), self.0.stdin.as_mut().unwrap());
        write!(input, "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    }

    fn receive(&mut self) -> Value {
        let mut lines = (&mut self.1).lines().map(Result::unwrap);
        let length = lines.next().unwrap()["Content-Length: ".len()..].parse().unwrap();
        assert_eq!(lines.next().unwrap(), "");
        serde_json::from_reader((&mut self.1).take(length)).unwrap()
    }

    fn ask(&mut self, method: &str, params: Value) -> Value {
        self.send(json!({"jsonrpc": "2.0", "id": 1, "method": method, "params": params}));
        self.receive()
    }

    fn change(&mut self, method: &str, params: Value) -> Value {
        self.send(
            json!({"jsonrpc": "2.0", "method": format!("textDocument/{method}"), "params": params}),
        );
        let mut report = self.receive()["params"].take();
        assert_eq!(report["uri"], URI);
        report["diagnostics"].take()
    }

    fn at(&mut self, method: &str, line: u32, character: u32) -> Value {
        let params = json!({"textDocument": {"uri": URI}, "position": {"line": line, "character": character}});
        self.ask(&format!("textDocument/{method}"), params)["result"].take()
    }

    /// Opens a text in ASCII, and gives it with the name at a byte renamed, or else the refusal.
    fn rename(&mut self, text: &str, byte: usize, new: &str) -> Result<String, String> {
        self.change("didOpen", json!({"textDocument": {"uri": URI, "version": 1, "text": text}}));
        let before = Vec::from_iter(text[..byte].split('\n'));
        let position = json!({"line": before.len() - 1, "character": before.last().unwrap().len()});
        let params = json!({"textDocument": {"uri": URI}, "position": position, "newName": new});
        let reply = self.ask("textDocument/rename", params);
        let Some(edits) = reply["result"]["changes"][URI].as_array() else {
            return Err(reply["error"]["message"].as_str().unwrap().to_owned());
        };
        let mut lines = Vec::from_iter(text.split('\n').map(str::to_owned));
        for edit in edits.iter().rev() {
            let at = |end: &str, part: &str| edit["range"][end][part].as_u64().unwrap() as usize;
            let old = at("start", "character")..at("end", "character");
            lines[at("start", "line")].replace_range(old, edit["newText"].as_str().unwrap());
        }
        Ok(lines.join("\n"))
    }

    fn exit(mut self) -> Option<i32> {
        self.send(json!({"jsonrpc": "2.0", "method": "exit"}));
        self.0.wait().unwrap().code()
    }
}

fn range(line: u32, start: u32, end: u32) -> Value {
    json!({"start": {"line": line, "character": start}, "end": {"line": line, "character": end}})
}

#[test]
fn columns_count_in_the_encoding_that_was_agreed() {
    for (encoding, string) in [("utf-8", 8), ("utf-16", 5), ("utf-32", 4)] {
        let (mut client, diagnostics) =
            Client::editing(encoding, "x = 1 # é\r\nprint \"é😀\", x $\r\n");
        assert_eq!(diagnostics[0]["range"], range(1, string + 10, string + 11));
        assert_eq!(client.at("definition", 1, string + 8)["range"], range(0, 0, 1));
        let tokens = client.at("semanticTokens/full", 0, 0)["data"].take();
        let comment = if encoding == "utf-8" { 4 } else { 3 };
        assert_eq!(
            tokens.as_array().unwrap()[15..],
            json!([0, 2, comment, 6, 0, 1, 0, 5, 0, 0, 0, 6, string, 5, 0, 0, string + 2, 1, 3, 0])
                .as_array()
                .unwrap()[..]
        );
        client.exit();
    }
}

#[test]
fn names_are_told_apart_by_role_and_scope() {
    let text = "v = 1; v[0] = 2\nfunc f(v, @g) {\n  local t = v, u[]\n  return g(t) + v[0] + sqrt(PI)\n}\nf(v, @f) # v\n";
    let (mut client, _) = Client::editing("utf-16", text);
    for ((line, column), defined) in [
        ((2, 12), range(1, 7, 8)),
        ((3, 9), range(1, 11, 12)),
        ((3, 11), range(2, 8, 9)),
        ((3, 16), range(0, 7, 8)),
        ((5, 2), range(0, 0, 1)),
        ((5, 7), range(1, 5, 6)),
        ((5, 11), Value::Null),
        ((99, 99), Value::Null),
    ] {
        assert_eq!(client.at("definition", line, column)["range"], defined, "{line}:{column}");
    }
    assert_eq!(client.at("hover", 3, 24)["contents"]["value"], "sqrt(x)\nsquare root");
    assert_eq!(client.at("hover", 3, 2)["contents"]["value"], "return e\nleaves a routine");
    let mut offers = |line, column, label: &str| {
        client
            .at("completion", line, column)
            .as_array()
            .unwrap()
            .iter()
            .any(|item| item["label"] == label)
    };
    assert_eq!(
        [offers(3, 9, "u"), offers(5, 1, "u"), offers(5, 1, "f"), offers(5, 12, "f")],
        [true, false, true, false]
    );
    client.exit();
}

#[test]
fn the_server_runs_nothing_and_follows_changes() {
    let (mut client, diagnostics) = Client::editing("utf-8", "print 1/0; exit(3); while (1) {}");
    assert_eq!(diagnostics, json!([]));
    let changes = json!([{"text": "1 +\n2 +"}, {"range": range(0, 3, 3), "text": " 1"}]);
    let changed = client.change(
        "didChange",
        json!({"textDocument": {"uri": URI, "version": 2}, "contentChanges": changes}),
    );
    assert_eq!((changed.as_array().unwrap().len(), &changed[0]["range"]), (1, &range(1, 3, 3)));
    assert_eq!(client.change("didClose", json!({"textDocument": {"uri": URI}})), json!([]));
    assert_eq!(client.at("hover", 0, 0), Value::Null);
    assert_eq!(client.ask("textDocument/hover", json!(7))["error"]["code"], -32602);
    assert_eq!(client.ask("textDocument/formatting", json!({}))["error"]["code"], -32601);
    client.ask("shutdown", Value::Null);
    assert_eq!(client.exit(), Some(0));

    let mut early = Client::new();
    assert_eq!(early.ask("shutdown", Value::Null)["error"]["code"], -32002);
    assert_eq!(early.exit(), Some(1));
}

#[test]
fn a_bad_message_gets_an_error_and_the_server_goes_on() {
    let (mut client, _) = Client::editing("utf-16", "x = 1");
    let lone_surrogate = r#"{"id": 2, "method": "shutdown", "params": "\ud800"}"#;
    for (body, code) in [(lone_surrogate, -32700), ("", -32700), ("[]", -32600), ("7", -32600)] {
        client.send(body);
        let reply = client.receive();
        assert_eq!((&reply["id"], &reply["error"]["code"]), (&Value::Null, &json!(code)), "{body}");
    }
    client.send(json!({"method": "textDocument/didOpen", "params": 7}));
    assert_eq!(client.receive()["method"], "window/logMessage");
    assert_eq!(client.at("definition", 0, 0)["uri"], URI);
    client.exit();

    let (said, status) = run("printf 'Content-Length: 99999999999999\\r\\n\\r\\n{}' | hoc --lsp");
    assert_eq!(
        (&*said, status),
        ("error: cannot talk to the editor: the input ends inside a message\n", 1)
    );
}

#[test]
fn code_actions_go_only_to_a_client_that_wants_them() {
    let count = |client: &mut Client, only: Value| {
        let params = json!({"textDocument": {"uri": URI}, "range": range(0, 0, 0), "context": {"only": only}});
        client.ask("textDocument/codeAction", params)["result"].as_array().unwrap().len()
    };
    let (mut client, _) = Client::editing("utf-16", "2 ** 3");
    let kinds = [Value::Null, json!(["refactor", "quickfix"]), json!(["source.organizeImports"])];
    assert_eq!(kinds.map(|only| count(&mut client, only)), [1, 1, 0]);
    client.exit();

    let mut old = Client::new();
    let reply = old.ask("initialize", json!({"capabilities": {}}));
    assert_eq!(reply["result"]["capabilities"]["codeActionProvider"], false);
    old.change("didOpen", json!({"textDocument": {"uri": URI, "version": 1, "text": "2 ** 3"}}));
    assert_eq!(count(&mut old, Value::Null), 0);
    old.exit();
}

#[test]
fn control_characters_are_spelled_out() {
    let (mut client, _) = Client::editing("utf-16", "# \x1b[31m\nx = 1 # \u{202e}\nx");
    assert_eq!(client.at("hover", 2, 0)["contents"]["value"], "# \\u{1b}[31m\nx = 1 # \\u{202e}");
    let offers = client.at("completion", 2, 1);
    let x = offers.as_array().unwrap().iter().find(|offer| offer["label"] == "x").unwrap();
    assert_eq!(x["detail"], "x = 1 # \\u{202e}");
    client.exit();
}

#[test]
fn neovim_works_with_the_set_up_in_the_docs() {
    if run("nvim --headless --clean -c 'exe \"cquit\" !has(\"nvim-0.11\")'").1 != 0 {
        return skip("Neovim 0.11");
    }
    let (folder, usage) = (
        tempfile::tempdir().unwrap(),
        std::fs::read_to_string(project().join("docs/usage.md")).unwrap(),
    );
    let set_up = usage.split("```lua").nth(1).unwrap().split("```").next().unwrap();
    let sample = "# Of a circle.\nfunc area(r) return PI * r^2\nprint \"é😀\", area(2) ** 2\nx = 1; 0 < x < 2\n";
    std::fs::write(folder.path().join("init.lua"), set_up).unwrap();
    std::fs::write(folder.path().join("sample.hoc"), sample).unwrap();
    std::fs::copy(project().join("tests/suite/bin/editor.lua"), folder.path().join("editor.lua"))
        .unwrap();
    let script = "XDG_CACHE_HOME=. XDG_STATE_HOME=. nvim --headless -n -i NONE -u init.lua -c 'luafile editor.lua'";
    let shown = "ERROR 3 *\nWARN 4 0 < x\nwrite a power with `^` -> print \"é😀\", area(2) ^ 2\nWARN 4 0 < x\n\
        # Of a circle.\nfunc area(r) return PI * r^2\ndefined in line 2\narea asin asinh assert\n24 tokens\n\
        used in lines 2 3\narea(r) r\narea x\nfunc area(radius) return PI * radius^2\n";
    assert_eq!(run_in(folder.path(), script), (shown.to_owned(), 0));
}

#[test]
fn a_rename_keeps_parameters_arrays_and_globals_apart() {
    let text = "a = 1; a[0] = a\nfunc f(a) return a + a[0]\nproc p() { local b = a }\nmax(f(1), ";
    let (mut client, _) = Client::editing("utf-16", text);
    let mut renamed = |line: u32, character: u32, new: &str| {
        let position = json!({"line": line, "character": character});
        let params = json!({"textDocument": {"uri": URI}, "position": position, "newName": new});
        let reply = client.ask("textDocument/rename", params);
        let start = |edit: &Value| {
            format!("{}:{}", edit["range"]["start"]["line"], edit["range"]["start"]["character"])
        };
        match reply["result"]["changes"][URI].as_array() {
            Some(edits) => Vec::from_iter(edits.iter().map(start)).join(" "),
            None => reply["error"]["message"].as_str().unwrap().to_owned(),
        }
    };
    assert_eq!(renamed(0, 0, "z"), "0:0 0:14 2:21");
    assert_eq!(renamed(0, 7, "b"), "0:7 1:21");
    assert_eq!(renamed(1, 7, "b"), "1:7 1:17");
    assert_eq!(renamed(0, 0, "b"), "that name is in use");
    assert_eq!(renamed(0, 0, "while"), "that is not a name");
    assert_eq!(renamed(0, 0, "_"), "hoc has a meaning of its own for that name");
    assert_eq!(renamed(3, 0, "z"), "only a name that this file defines can be renamed");
    assert_eq!(client.at("signatureHelp", 3, 10)["activeParameter"], 1);
    assert_eq!(client.at("signatureHelp", 3, 6)["signatures"][0]["label"], "f(a)");
}

#[test]
fn a_signature_follows_continued_lines() {
    let (mut client, _) = Client::editing("utf-16", "func f(x, \\\ny) return x\nf(1, \\\n 2");
    let help = client.at("signatureHelp", 3, 2);
    assert_eq!(help["signatures"][0]["label"], "f(x, y)");
    assert_eq!(help["activeParameter"], 1);
}

#[test]
fn a_rename_follows_the_scope_of_each_name_or_says_why_not() {
    let (mut client, _) = Client::editing("utf-8", "");
    let shared = Err("scope is dynamic, so `g` may use the `x` of `f`");
    let predefined = Err("hoc has a meaning of its own for that name");
    // A `|` marks the name that becomes `z`.
    for (marked, expected) in [
        (
            "|x = 1; proc f() { local x = x + 1; x++ }",
            Ok("z = 1; proc f() { local x = z + 1; x++ }"),
        ),
        (
            "x = 1; proc f() { local |x = x + 1; x++ }",
            Ok("x = 1; proc f() { local z = x + 1; z++ }"),
        ),
        ("proc f() { local y = x, |x, w = x }", Ok("proc f() { local y = x, z, w = z }")),
        ("|a[0] = 1; proc f() { local a[] = a[] }", Ok("z[0] = 1; proc f() { local a[] = z[] }")),
        ("proc f(|x) { local x = x + 1 }", Ok("proc f(z) { local z = z + 1 }")),
        ("proc f(|x) g(1); proc g(x) x++", Ok("proc f(z) g(1); proc g(x) x++")),
        ("|x = 1; proc g() x++; proc f(x) x++", Ok("z = 1; proc g() z++; proc f(x) x++")),
        ("proc |p() {}; p \\\n()", Ok("proc z() {}; z \\\n()")),
        ("|a[0] = 1; a \\\r\n[0]", Ok("z[0] = 1; z \\\r\n[0]")),
        ("|x = 1; proc g() x++; proc f(x) g()", shared),
        ("proc g() x++; proc h() g(); proc f(|x) h()", shared),
        ("func g(t) return x; func f(|x) return root(@g, 0, 1)", shared),
        ("proc f(x) x = 1; |x", Err("only a name that this file defines can be renamed")),
        ("proc f() { local |PREC = 3; print PI }", predefined),
        ("|PI = PI / 2", predefined),
        ("7; |_ += 1", predefined),
        ("|ARGS[0]++", predefined),
        ("max(1, 2); func |max(a, b) return 0", predefined),
    ] {
        let renamed = client.rename(&marked.replace('|', ""), marked.find('|').unwrap(), "z");
        assert_eq!(renamed.as_deref().map_err(String::as_str), expected, "{marked}");
    }
    client.exit();
}

/// Programs whose globals, parameters and locals share a few names, and which print them all.
fn programs_with_shared_names() -> impl Strategy<Value = String> {
    const HEADS: &[&str] = &["(V) {", "(V) { local V = V + 1;", "(V) { local V[] = V[], V = C;"];
    const STATEMENTS: &[&str] =
        &["V += 2", "V[0] += V", "print V / 7", "print V[0]", "V = C", "print apply(@R, V)"];
    let routine = (select(HEADS), select(STATEMENTS), select(STATEMENTS));
    let choices = prop::collection::vec(0..420_usize, 60);
    (prop::array::uniform3(routine), choices).prop_map(|(routines, choices)| {
        const VARIABLES: [&str; 5] = ["x", "y", "u", "v", "E"];
        let mut choices = choices.into_iter().cycle();
        let mut program = "x = 1; y = 2; u = 3; v = 4\n".to_owned();
        program += &VARIABLES.map(|name| format!("{name}[0] = 5\n")).concat();
        program += "func apply(@k, x) return k(x) + x\nfunc f0(w) return w + y\n";
        for (number, (head, first, second)) in (1..).zip(routines) {
            let template = format!("func f{number}{head} {first}; {second}; return V }}\n");
            for character in template.replace('C', "R(V)").chars() {
                match character {
                    'V' => program += VARIABLES[choices.next().unwrap() % VARIABLES.len()],
                    // A routine calls only earlier ones, so the program ends.
                    'R' => program += &format!("f{}", choices.next().unwrap() % number),
                    _ => program.push(character),
                }
            }
        }
        program + "f1(6); f2(7); f3(8)\n" + &VARIABLES.map(|v| format!("{v}; {v}[0]\n")).concat()
    })
}

#[test]
fn a_rename_never_changes_what_a_program_prints() {
    let output = |program: &str| {
        piped(&mut hoc::Interpreter::new(), program, |error| panic!("{error} in\n{program}"))
    };
    let client = RefCell::new(Client::editing("utf-8", "").0);
    let (tried, renamed) = (Cell::new(0), Cell::new(0));
    let new_names = select(&["z", "z", "z", "z", "w", "k", "u", "f1", "PREC"][..]);
    let cases = (programs_with_shared_names(), any::<prop::sample::Index>(), new_names);
    let outcome = TestRunner::new(seeded(80)).run(&cases, |(program, place, new)| {
        let mut names = hoc::syntax::tokens(&program);
        names.retain(|(_, class)| *class == hoc::syntax::Class::Name);
        tried.update(|count| count + 1);
        if let Ok(changed) = client.borrow_mut().rename(&program, place.get(&names).0.start, new) {
            renamed.update(|count| count + 1);
            prop_assert_eq!(output(&program), output(&changed), "after the rename:\n{}", changed);
        }
        Ok(())
    });
    outcome.unwrap();
    assert!(renamed.get() * 5 >= tried.get(), "only {renamed:?} of {tried:?} renames were made");
    client.into_inner().exit();
}

#[test]
fn references_have_their_columns_all_along_a_long_line() {
    let piece = "print \"é😀😀\", x; ";
    let text = format!("x = 1 # é\n{}", piece.repeat(200));
    for (encoding, width) in [("utf-8", 23), ("utf-16", 18), ("utf-32", 16)] {
        let (mut client, _) = Client::editing(encoding, &text);
        let found = client.at("references", 0, 0);
        let ranges = found.as_array().unwrap().iter().map(|place| place["range"].clone());
        let expected = (1..=200).map(|count| range(1, count * width - 3, count * width - 2));
        assert_eq!(Vec::from_iter(ranges), Vec::from_iter(expected), "{encoding}");
        client.exit();
    }
}

#[test]
fn the_active_parameter_is_one_that_the_signature_has() {
    let text = "printf(\"%d\", 1, 2, \natan2(\natan2(1, 2, \nproc p() {}; p(1, ";
    let (mut client, _) = Client::editing("utf-16", text);
    let active =
        [0, 1, 2, 3].map(|line| client.at("signatureHelp", line, 99)["activeParameter"].take());
    assert_eq!(active, [1, 0, 1, 0]);
    client.exit();
}

#[test]
fn label_offsets_and_newer_kinds_go_only_to_a_client_that_asks() {
    let parameters = json!({"parameterInformation": {"labelOffsetSupport": true}});
    let modern = json!({
        "signatureHelp": {"signatureInformation": parameters},
        "completion": {"completionItemKind": {"valueSet": [3, 6, 14, 21]}},
    });
    for (abilities, labels, kind) in [
        (modern, json!([{"label": [2, 3]}, {"label": [5, 8]}]), 21),
        (json!({}), json!([{"label": "é"}, {"label": "a[]"}]), 6),
    ] {
        let mut client = Client::new();
        client.ask("initialize", json!({"capabilities": {"textDocument": abilities}}));
        let document = json!({"uri": URI, "version": 1, "text": "proc p(é, a[]) {}\np("});
        client.change("didOpen", json!({"textDocument": document}));
        assert_eq!(client.at("signatureHelp", 1, 2)["signatures"][0]["parameters"], labels);
        let offers = client.at("completion", 1, 2);
        let pi = offers.as_array().unwrap().iter().find(|offer| offer["label"] == "PI").unwrap();
        assert_eq!(pi["kind"], kind);
        client.exit();
    }
}
