//! Entries of several lines, pasting, and `read` at the prompt.

use crate::support::shell::HOC;
use crate::support::terminal::{ALT_ENTER, EDITING, Terminal, UP};
use std::process::Command;

const LEFT: &str = "\x1b[D";
const HOME: &str = "\x01";
const END: &str = "\x05";

#[test]
fn a_routine_is_indented_behind_a_second_prompt() {
    let mut terminal = Terminal::new();
    terminal.press("func f(x) {\rif (x) {\rreturn atan2(");
    terminal.until("\n...>         return atan2(");
    terminal.until("atan2(y, x)");
    terminal.enter("0,\rx) +\r7\r}\r}");
    let text = "func f(x) {\n    if (x) {\n        return atan2(0,\n            x) + \\\n        7\n    }\n}\n";
    assert_eq!(terminal.enter(":help f"), text);
    assert_eq!(terminal.enter("f(1)"), "7\n");
}

#[test]
fn keys_add_and_join_lines_in_a_recalled_entry() {
    let mut terminal = Terminal::new();
    terminal.enter("func f(x) {\rreturn x\r}");
    terminal.press(&format!("{UP}{UP}{UP}{END}\rx *= 3{ALT_ENTER}"));
    terminal.until(EDITING);
    assert_eq!(terminal.enter("f(2)"), "6\n");
    assert_eq!(terminal.enter(&format!("1 +\r2{HOME}\x7f")), "3\n");
    assert_eq!(terminal.enter(&format!("1 +\r2{HOME}{LEFT}{LEFT}{LEFT}0\x06\x06\x06 4 *")), "18\n");
}

#[test]
fn enter_runs_what_a_search_has_found_on_any_line() {
    let mut terminal = Terminal::new();
    terminal.enter("if (0) {\rprint 1\r} else {\rprint 2\r}");
    assert_eq!(terminal.enter("\x12} el"), "2 \n");
}

#[test]
fn control_c_drops_the_rest_of_a_paste() {
    let block = "x = 1\rprint \"g\", \"o\\n\"; while (1) {}\rx = 2";
    for keys in [format!("{block}\r"), format!("\x1b[200~{block}\x1b[201~\r")] {
        let mut terminal = Terminal::new();
        terminal.press(&keys);
        terminal.until("go");
        terminal.press("\x03");
        terminal.until(EDITING);
        assert_eq!(terminal.enter("x"), "1\n");
        assert_eq!(terminal.enter(&format!("\x12x = 1{END}0; x")), "10\n");
    }
}

#[test]
fn control_d_or_an_empty_line_ends_an_unfinished_entry() {
    let mut terminal = Terminal::new();
    assert!(terminal.enter("1 +\r").contains("syntax error"));
    terminal.press("{ x = 1\r\x04");
    assert!(terminal.until(EDITING).contains("never closed"));
    assert_eq!(terminal.enter("2"), "2\n");
}

const BLOCK: &str = "func f(x) {\n  if (x) {\n\treturn x *\n  2\n  }\n}\nwhile (read(x)) s += x\n1 2\n-3.5\nf(s)\n:help f";
const ROUTINE: &str = "func f(x) {\n  if (x) {\n\treturn x * \\\n  2\n  }\n}\n";

#[test]
fn a_marked_paste_runs_as_if_typed() {
    let mut terminal = Terminal::new();
    assert_eq!(terminal.paste(BLOCK), format!("-1\n{ROUTINE}"));
    assert_eq!(terminal.leave("\x1b[200~1\rquit\rexit(3)\x1b[201~\r"), 0);
}

#[test]
fn so_does_an_unmarked_one() {
    let mut terminal = Terminal::new();
    terminal.press(&format!("{}\r", BLOCK.replace('\n', "\r")));
    terminal.until("\n-1\r\n");
    terminal.until("return x * \\");
}

#[test]
fn read_takes_an_edited_line_even_after_a_mistake() {
    let mut terminal = Terminal::new();
    terminal.enter("read(x)");
    assert!(terminal.enter("oops").contains("not a number"));
    terminal.enter("print \"how many? \"; n = read(x); x * 2");
    terminal.until("how many? ");
    assert_eq!(terminal.enter(&format!("1{LEFT}2")), "42\n");
    terminal.enter("while (read(x)) s += x; s");
    terminal.enter("1");
    assert!(terminal.enter("2*3").contains("not a number"));
}

#[test]
fn a_tab_in_an_unmarked_paste_completes_nothing() {
    // A busy machine can put a pause between two pasted keys, so each paste gets several tries.
    let ever_gives = |question: &str, paste: &str, expected: &str| {
        (0..5).any(|_| {
            let mut terminal = Terminal::new();
            terminal.enter("total = 1; nanny = 2");
            terminal.enter(question);
            terminal.enter(paste) == expected
        })
    };
    assert!(ever_gives("", "to\t= 3; total", "1\n"));
    assert!(ever_gives("", "{\rto\t= 3\r}; total", "1\n"));
    assert!(ever_gives("n = read(x) + read(y); y", "nan\t7", "7\n"));
}

#[test]
fn an_entry_goes_on_where_the_terminal_allows_no_editing() {
    for name in ["emacs", "cons25", "DUMB"] {
        let mut command = Command::new(HOC);
        command.arg("-9").env("TERM", name).env("HOC_HISTORY", "").env("NO_COLOR", "1");
        let mut terminal = Terminal::spawn(command);
        terminal.until("hoc> ");
        terminal.press("func f(x) {\nreturn 6 * x\n}\nf(7)\n");
        assert_eq!(terminal.until("hoc> "), "...> ...> ", "{name}");
        assert_eq!(terminal.until("hoc> "), "42\n", "{name}");
    }
}
