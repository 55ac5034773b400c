//! Under a small grammar, each part of hoc works and speaks only of that language. `.ci/experiments`
//! runs these with `HOC_GRAMMAR` set.

use crate::support::files;
use crate::support::shell::run;
use crate::support::terminal::Terminal;
use hoc::{Input, Interpreter, View};

/// Code that only the full grammar has.
const FOREIGN: [&str; 8] = ["[]", "[i]", "@", "++", "+=", "`and`", "`local`", "for ("];

fn assert_speaks_its_own_language(text: &str) {
    assert_eq!(FOREIGN.iter().find(|code| text.contains(*code)), None, "{text}");
}

#[test]
#[ignore = "needs a small grammar"]
fn no_help_offers_what_the_grammar_lacks() {
    for path in [files("tests/mistakes", "hoc"), files("tests/mistakes/newcomers", "hoc")].concat()
    {
        for line in std::fs::read_to_string(path).unwrap().lines() {
            Interpreter::new().inspect(View::Errors, [Input::code("line", line)], |error| {
                if !FOREIGN.iter().any(|code| line.contains(code)) {
                    error.notes().iter().for_each(|note| assert_speaks_its_own_language(note));
                    error
                        .fixes()
                        .iter()
                        .for_each(|fix| assert_speaks_its_own_language(&fix.replacement));
                }
            });
        }
    }
}

#[test]
#[ignore = "needs a small grammar"]
fn what_needs_the_full_grammar_says_so() {
    for script in ["hoc -e 'root(1)'", "echo 1 | hoc -t - -e 1", "echo 1 | hoc --each col1"] {
        let (said, status) = run(script);
        assert!(said.contains("this grammar") && status == 1, "{script}: {said}");
    }
}

#[test]
#[ignore = "needs a small grammar"]
fn the_prompt_and_the_views_work() {
    let mut terminal = Terminal::new();
    assert_eq!(terminal.paste("x = (1\n+ 2) *\n3\nx"), "9\n");
    assert!(terminal.enter(":help sqrt").contains("hoc> sqrt("));
    let help = terminal.enter(":help");
    assert!(help.contains("* /   + -") && !help.contains("polyfit"), "{help}");
    assert_speaks_its_own_language(&help);
    for view in ["tokens", "parse", "tree", "code"] {
        assert!(terminal.enter(&format!(":{view} x * 2")).contains("x"), "{view}");
    }
    assert!(terminal.enter(":plot sqrt(x), 0, 4").lines().count() > 5);
}

#[test]
#[ignore = "needs a small grammar"]
fn editors_see_a_missing_keyword_as_a_name() {
    assert_eq!(hoc::syntax::tokens("for"), [(0..3, hoc::syntax::Class::Name)]);
    assert_eq!(hoc::syntax::definitions("for = 1\n2 +"), [(0..3, None)]);
}
