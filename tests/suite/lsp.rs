//! The language server, by its protocol and through a real editor.

use crate::shell::{HOC, run_in};
use crate::support::{project, skip};
use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};
use std::io::BufReader;
use std::process::{Child, ChildStdout, Command, Stdio};

const URI: &str = "file:///a.hoc";

struct Client(Child, BufReader<ChildStdout>);

impl Client {
    fn new() -> Self {
        let mut server = Command::new(HOC)
            .arg("--lsp")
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
            json!({"capabilities": {"general": {"positionEncodings": ["utf-7", encoding]}}}),
        );
        assert_eq!(reply["result"]["capabilities"]["positionEncoding"], encoding);
        let document = json!({"uri": URI, "languageId": "hoc", "version": 1, "text": text});
        let diagnostics = client.change("didOpen", json!({"textDocument": document}));
        (client, diagnostics)
    }

    fn send(&mut self, message: impl Into<Message>) {
        message.into().write(self.0.stdin.as_mut().unwrap()).unwrap();
    }

    fn receive(&mut self) -> Value {
        json!(Message::read(&mut self.1).unwrap().unwrap())
    }

    fn ask(&mut self, method: &str, params: Value) -> Value {
        self.send(Request::new(1.into(), method.into(), params));
        self.receive()
    }

    fn change(&mut self, method: &str, params: Value) -> Value {
        self.send(Notification::new(format!("textDocument/{method}"), params));
        self.receive()["params"]["diagnostics"].take()
    }

    fn at(&mut self, method: &str, line: u32, character: u32) -> Value {
        let params = json!({"textDocument": {"uri": URI}, "position": {"line": line, "character": character}});
        self.ask(&format!("textDocument/{method}"), params)["result"].take()
    }

    fn exit(mut self) -> Option<i32> {
        self.send(Notification::new("exit".into(), ()));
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
            .any(|it| it["label"] == label)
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
    assert_eq!(client.ask("textDocument/rename", json!({}))["error"]["code"], -32601);
    client.ask("shutdown", Value::Null);
    assert_eq!(client.exit(), Some(0));

    let mut early = Client::new();
    assert_eq!(early.ask("shutdown", Value::Null)["error"]["code"], -32002);
    assert_eq!(early.exit(), Some(1));
}

#[test]
fn neovim_works_with_the_set_up_in_the_docs() {
    if Command::new("nvim").arg("--version").output().is_err() {
        return skip("nvim");
    }
    let (folder, usage) = (
        tempfile::tempdir().unwrap(),
        std::fs::read_to_string(project().join("docs/usage.md")).unwrap(),
    );
    let set_up = usage.split("```lua").nth(1).unwrap().split("```").next().unwrap();
    let sample = "# Of a circle.\nfunc area(r) return PI * r^2\nprint \"é😀\", area(2) ** 2\nx = 1; 0 < x < 2\n";
    std::fs::write(folder.path().join("init.lua"), set_up).unwrap();
    std::fs::write(folder.path().join("sample.hoc"), sample).unwrap();
    std::fs::copy(project().join("tests/suite/editor.lua"), folder.path().join("editor.lua"))
        .unwrap();
    let script = "XDG_CACHE_HOME=. XDG_STATE_HOME=. nvim --headless -n -i NONE -u init.lua -c 'luafile editor.lua' 2>log";
    let shown = "ERROR 3 *\nWARN 4 0 < x\nwrite a power with `^` -> print \"é😀\", area(2) ^ 2\nWARN 4 0 < x\n\
        # Of a circle.\nfunc area(r) return PI * r^2\ndefined in line 2\narea asin asinh assert\n24 tokens\n";
    assert_eq!(run_in(folder.path(), script), (shown.to_owned(), 0));
}
