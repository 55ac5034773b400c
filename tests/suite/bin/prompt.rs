//! The prompt: results, interrupts, commands and help.

use crate::support::shell::HOC;
use crate::support::terminal::{EDITING, Terminal, assert_snapshot};
use std::process::Command;

#[test]
fn errors_keep_the_state_and_the_status() {
    let mut terminal = Terminal::new();
    terminal.enter("func f(x) {\rreturn 1/x\r}");
    let error = terminal.enter("f(0)");
    assert!(error.contains("<stdin>:2:12") && error.contains("called at <stdin>:4:1"), "{error}");
    assert_eq!(terminal.enter("f(4)"), "0.25\n");
    assert_eq!(terminal.enter("print 1"), "1 \n");
    assert_eq!(terminal.leave("\x04"), 0);
}

#[test]
fn quit_and_exit_leave_unless_they_are_variables() {
    assert_eq!(Terminal::new().leave("exit\r"), 0);
    assert_eq!(Terminal::new().leave("exit(3)\r"), 3);
    let mut terminal = Terminal::new();
    assert_eq!(terminal.enter("exit = 5"), "");
    assert_eq!(terminal.enter("exit"), "5\n");
    assert_eq!(terminal.leave("quit\r"), 0);
}

#[test]
fn control_c_stops_a_loop_a_read_or_an_unfinished_entry() {
    let mut terminal = Terminal::new();
    terminal.enter("x = 7");
    for (endless, place) in [
        ("for (i = 0; ; i++) if (i == 1e6) print \"go\\n\"", "for"),
        ("print \"go\\n\"; read(x)", "read"),
    ] {
        terminal.start(endless);
        terminal.until(if place == "read" { "read> " } else { "go" });
        terminal.press("\x03");
        let report = terminal.until(EDITING);
        assert!(report.contains("interrupted") && report.contains(place), "{report}");
    }
    terminal.press("{ x = 8\r");
    terminal.until("8");
    terminal.press("\x03");
    terminal.until(EDITING);
    assert_eq!(terminal.enter("x"), "7\n");
}

#[test]
#[cfg(target_os = "linux")]
fn control_c_stops_a_wait_for_a_file_that_is_a_pipe() {
    let folder = tempfile::tempdir().unwrap();
    let pipe = folder.path().join("pipe");
    nix::unistd::mkfifo(&pipe, nix::sys::stat::Mode::S_IRWXU).unwrap();
    let mut terminal = Terminal::new();
    terminal.start(&format!(":load {}", pipe.display()));
    let mut writer = std::fs::File::create(&pipe).unwrap();
    std::io::Write::write_all(&mut writer, b"x = 7; x\nx = 1").unwrap();
    terminal.until("7");
    terminal.press("\x03");
    assert!(terminal.until(EDITING).contains("interrupted"));
    assert_eq!(terminal.enter("x"), "7\n");
}

#[test]
fn a_terminal_left_non_blocking_still_gives_a_prompt() {
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("dd iflag=nonblock count=1 2> /dev/null; exec '{HOC}' -9")]);
    shell.env("HOC_HISTORY", "");
    let mut terminal = Terminal::of(shell);
    assert_eq!(terminal.enter("6 * 7"), "42\n");
}

#[test]
fn the_prompt_opens_after_piped_data_but_not_after_a_piped_program() {
    let shell = |script: &str| {
        let mut shell = Command::new("sh");
        // Opening its terminal by name makes it the shell's own, as a login does.
        shell.args(["-c", &format!("exec < $(tty); {}", script.replace("hoc", HOC))]);
        shell.env("HOC_HISTORY", "");
        shell
    };
    let mut terminal = Terminal::of(shell("seq 4 | hoc -e 'while (read(x)) s += x' -i"));
    assert_eq!(terminal.enter("s"), "10\n");
    assert_eq!(Terminal::spawn(shell("printf 'read(x)\\n1\\nexit(x + 2)' | hoc -i")).leave(""), 3);
    assert_eq!(Terminal::spawn(shell("printf 'read(x)\\n1\\nx + 2' | hoc -i")).leave(""), 0);
}

#[test]
fn a_table_is_loaded_and_its_columns_are_listed() {
    let folder = tempfile::tempdir().unwrap();
    let table = folder.path().join("my table.csv");
    std::fs::write(&table, "Item,Qty\nnut,5\nbolt,\nnail,2\n").unwrap();
    let mut terminal = Terminal::new();
    terminal.enter(&format!(":table {}", table.display()));
    let listed = terminal.enter(":vars");
    assert!(listed.contains("item[]: column 1, text"), "{listed}");
    assert!(listed.contains("qty[]: column 2, 2 numbers, 1 missing"), "{listed}");
    assert_eq!(terminal.enter("sum(qty[])"), "7\n");
    for step in [":where contains(item, \"N\")", ":add twice = 2 * qty", ":sort twice"] {
        assert_eq!(terminal.enter(step), "");
    }
    assert_eq!(terminal.enter(":each item; twice"), "nail\n4\nnut\n10\n");
    terminal.enter(":reset");
    assert!(terminal.enter(":where 1").contains("there is no table"));
}

#[test]
fn help_names_a_command_that_works_at_the_prompt() {
    let folder = tempfile::tempdir().unwrap();
    let table = folder.path().join("t.csv");
    std::fs::write(&table, "item,qty\nnut,5\nbolt,n.a.\nnail,2\n").unwrap();
    let mut terminal = Terminal::new();
    terminal.enter(&format!(":table {}", table.display()));
    let cure = format!(":table {} --missing=n.a.", table.display());
    let said = terminal.enter("sum(qty[])");
    assert!(said.contains(&cure), "{said}");
    terminal.enter(&cure);
    assert_eq!(terminal.enter("sum(qty[])"), "7\n");
}

#[test]
fn tab_completes_and_tokens_are_coloured() {
    let mut terminal = Terminal::open("", |command| command.env_remove("NO_COLOR"));
    terminal.enter("radius = 16");
    for start in ["pri", " sqr", "radi"] {
        terminal.complete(start);
    }
    assert_eq!(terminal.enter(")"), "4 \n");
    terminal.complete(":pl");
    terminal.press("x, 0, 1");
    assert!(!terminal.until("x, ").contains("plot  "), "one command was listed as several");
    terminal.enter("");
    terminal.press("while 12");
    terminal.until("\x1b[1;35mwhile\x1b[0m \x1b[36m12");
    terminal.press(" (a[i])");
    terminal.until("\x1b[1;7m(\x1b[0ma[i]\x1b[1;7m)");
}

#[test]
fn commands_show_and_load() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "func area(r) return PI * r^2\nv[1] = 4").unwrap();
    let mut terminal = Terminal::open("", |command| command.args(["-e", "n = 3", "-i"]));
    terminal.enter(&format!(":load {}", file.path().display()));
    assert_eq!(terminal.enter(":vars"), "PREC = 0\nn = 3\nv[] = 0, 4 (2 elements)\nfunc area(r)\n");
    assert_eq!(terminal.enter(":help area"), "func area(r) return PI * r^2\n");
    let shown = [
        (":help", ":plot"),
        (":help hypot", "hypot(x, y)"),
        (":tokens n++", "PostInc"),
        (":tree n++", "Operand"),
        (":code n++", "postinc"),
        (":nope", "no command"),
    ];
    for (command, part) in shown {
        assert!(terminal.enter(command).contains(part), "{command}");
    }
    assert_eq!(terminal.enter("n"), "3\n");
}

#[test]
fn a_dumb_terminal_heeds_control_c_and_gets_a_plot_in_ascii() {
    let mut command = Command::new(HOC);
    command.env("TERM", "dumb").env("HOC_HISTORY", "");
    let mut terminal = Terminal::spawn(command);
    terminal.until("hoc> ");
    terminal.press("{ x = 8\n");
    terminal.until("...> ");
    terminal.press("\x03");
    terminal.until("hoc> ");
    terminal.press(":plot sin(x), 0, 9\n");
    let plot = terminal.until("hoc> ");
    assert!(plot.is_ascii() && plot.contains("+---"), "{plot}");
    assert!(plot.contains("''") && plot.contains(".."), "{plot}");
}

#[test]
fn a_result_gets_its_fuller_value_only_where_digits_that_were_meant_are_hidden() {
    let mut terminal = Terminal::open("", |command| command.args(["--dialect", "book"]));
    for (entry, shown) in [
        ("1234567.89", "\t1234567.9  (1234567.89)\n"),
        ("-2^32", "\t-4.2949673e+09  (-4294967296)\n"),
        ("1e9", "\t1e+09  (1000000000)\n"),
        ("2^53 - 1", "\t9.0071993e+15  (9007199254740991)\n"),
        ("2^53", "\t9.0071993e+15\n"),
        ("0.123456789012345", "\t0.12345679  (0.123456789012345)\n"),
        ("1/3; 0.1 + 0.2; 2.5; -0; INF; NAN", "\t0.33333333\n\t0.3\n\t2.5\n\t-0\n\tinf\n\tnan\n"),
        ("print 2^32", "4.2949673e+09 \n"),
        ("PREC = 3; 2^32", "\t4.29e+09\n"),
    ] {
        assert_eq!(terminal.enter(entry), shown);
    }
}

#[test]
fn every_word_and_operator_has_help_with_an_example_that_works() {
    let builtins = hoc::Interpreter::new()
        .names()
        .into_iter()
        .filter(|name| name.kind == hoc::NameKind::Builtin);
    let syntax = "^ ! ++ * % + < && ? += [] { @ $1 _ # print read if and while for break continue func proc local";
    let (mut terminal, mut all) = (Terminal::new(), String::new());
    for word in syntax.split(' ').map(String::from).chain(builtins.map(|name| name.name)) {
        let help = terminal.enter(&format!(":help {word}"));
        assert!(help.contains("hoc> "), "add `{word}` to src/bin/hoc/manual/examples.rs");
        assert!(!help.contains("error:") && help.lines().all(|line| line.len() < 80), "{help}");
        all += &(help + "\n");
    }
    assert_snapshot("help", &all);
}

#[test]
fn help_searches_for_a_word_that_is_no_name() {
    let mut terminal = Terminal::new();
    for (word, part) in [
        ("Average", "mean(x"),
        ("modulo", "a % b"),
        ("csv", ":help tables"),
        ("zebra", "nothing is"),
    ] {
        assert!(terminal.enter(&format!(":help {word}")).contains(part), "{word}");
    }
    terminal.enter("func sqrt2(x) return 1; func tan(x) return 7");
    assert_eq!(terminal.enter(":help tan"), "func tan(x) return 7\n");
}

#[test]
fn one_key_takes_the_corrected_statement_and_what_follows_it() {
    let mut terminal = Terminal::new();
    terminal.enter("n = 0");
    for (key, count) in [("\x1b[C", 1), ("\t", 2)] {
        terminal.enter("n += 1; x = 2**10; x + n");
        terminal.until("x = 2^10; x + n");
        std::thread::sleep(std::time::Duration::from_millis(20));
        assert_eq!(terminal.enter(key), format!("{}\n", 1024 + count));
    }
    // Any other key dismisses it, and Enter does not run it.
    terminal.enter("ln(1)");
    assert_eq!(terminal.enter("7\x1b[C"), "7\n");
    terminal.enter("ln(1)");
    assert_eq!(terminal.enter(""), "");
}
