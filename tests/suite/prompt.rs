//! The prompt: editing, interrupts and commands.

use crate::shell::HOC;
use crate::terminal::{EDITING, Terminal};
use std::process::Command;

#[test]
fn errors_keep_the_state_and_the_status() {
    let mut terminal = Terminal::new();
    terminal.enter("func f(x) {\rreturn 1/x\r}");
    let error = terminal.enter("f(0)");
    assert!(error.contains("<stdin>:2:8") && error.contains("called at <stdin>:4:1"), "{error}");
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
        terminal.until("go");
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
fn read_takes_a_typed_line_even_after_a_slip() {
    let mut terminal = Terminal::new();
    terminal.start("read(x)");
    terminal.press("oops\r");
    assert!(terminal.until(EDITING).contains("not a number"));
    terminal.start("n = read(x); x * 2");
    terminal.press("21\r");
    assert!(terminal.until(EDITING).ends_with("42\n"));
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
}

#[test]
fn a_pasted_program_runs_whole() {
    let program = "func twice(x) {\r\treturn 2*x\r}\rtwice(4)\rtwice(50)";
    let mut terminal = Terminal::new();
    assert_eq!(terminal.enter(&format!("\x1b[200~{program}\x1b[201~")), "8\n100\n");
    // A terminal that does not mark a paste.
    terminal.press(&format!("{}\r", program.replace("2*x", "3*x")));
    terminal.until("150");
}

#[test]
fn tab_completes_and_tokens_are_coloured() {
    let mut terminal = Terminal::open("", |command| command.env_remove("NO_COLOR"));
    terminal.enter("radius = 16");
    assert_eq!(terminal.enter("pri\t sqr\tradi\t)"), "4 \n");
    terminal.press("while 12");
    terminal.until("\x1b[1;35mwhile\x1b[0m \x1b[36m12");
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
    std::thread::sleep(std::time::Duration::from_millis(200));
    terminal.press("\x03");
    terminal.until("hoc> ");
    terminal.press(":plot sin(x), 0, 9\n");
    let plot = terminal.until("hoc> ");
    assert!(plot.is_ascii() && plot.contains("++---"), "{plot}");
    assert!(plot.contains("''") && plot.contains(".."), "{plot}");
}

#[test]
fn a_plot_has_labels_and_gaps_and_leaves_x_alone() {
    let mut terminal = Terminal::new();
    let plot = terminal.enter(":plot max(0, sqrt(x)), -4, 4");
    let rows: Vec<&str> = plot.lines().collect();
    assert!(rows[0].trim_start().starts_with("2 ┤"), "{plot}");
    assert_eq!(
        rows[rows.len() - 1].split_whitespace().collect::<Vec<_>>(),
        ["-4", "0", "4"],
        "{plot}"
    );
    let dots = rows
        .iter()
        .filter_map(|row| row.chars().position(|c| ('\u{2801}'..='\u{28ff}').contains(&c)));
    assert!(dots.min().unwrap() > 40, "{plot}");
    assert!(terminal.enter("x").contains("undefined variable"));

    terminal.enter("x = 3");
    // The label of the top row, or else the error.
    for (odd, first_line) in [
        ("1, 0, 1", "2 ┤"),
        ("x, -1e300, 1e300", "1e300 ┤"),
        ("1e308 * sin(x), 0, 9", "9.998e307 ┤"),
        ("1/x, 0, 1e-300", "1.28e302 ┤"),
        ("y, 0, 1", "error: undefined variable `y`"),
        ("x +, 0, 1", "error: syntax error"),
        ("x, 1, 1", "error: FROM and TO must differ"),
        ("x", "error: write `:plot EXPR, FROM, TO`"),
    ] {
        let shown = terminal.enter(&format!(":plot {odd}"));
        assert!(shown.trim_start().starts_with(first_line), "{odd}: {shown}");
    }
    assert_eq!(terminal.enter("x"), "3\n");
}
