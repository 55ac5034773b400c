//! The command line, exit status, and hoc among pipes.

use crate::support::shell::{HOC, run};
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

#[test]
fn options_do_what_they_say() {
    let cases = [
        ("echo 1/3 | hoc", "\t0.33333333\n"),
        ("echo 1/4 | hoc -9", "0.25\n"),
        ("echo 1/4 | HOC_DIALECT=plan9 hoc", "0.25\n"),
        ("HOC_DIALECT=book hoc -e 1/4", "\t0.25\n"),
        ("HOC_DIALECT=plan9 hoc -9 --dialect book -e 1/4", "\t0.25\n"),
        ("hoc --dialect book -9 -p 3 -e PI", "3.14\n"),
        ("hoc --degrees -e 'cos(60)'", "0.5\n"),
        (
            "echo 'x *= 3' > a; echo 'x += 1' | hoc -e x=2 a - a -e x -e-1 -e '-x+1'",
            "21\n-1\n-20\n",
        ),
        ("hoc -D a=-1e1 -Db=0x10 -e a+b", "6\n"),
        ("hoc -D a=-1_000 -D b=0b11 -e a+b", "-997\n"),
        (
            "echo 'print ARGS[]' > s; hoc -e 'len(ARGS[])' --script s -9 -.5 1_0 inf",
            "4\n-9 -0.5 10 inf ",
        ),
        ("echo 'sum(ARGS[])' > s; hoc --script s", "\t0\n"),
        ("hoc -D script=1 -e --script", "0\n"),
        ("echo x+1 | hoc -e x=1 -i", "2\n"),
        (
            "printf 'a\\tb\\n1\\t2\\n' | hoc -F '\\t' --skip-lines 1 -e 'while (read(x)) s += x; s'",
            "3\n",
        ),
        ("printf 'a,b\\n1,2\\n' > t; hoc -e 'b[0]' -t t --each a -e 3 --each b", "2\n1\n3\n2\n"),
        ("printf 'a\\n1\\n' | hoc -t - --each a --each a/3", "1\n0.3333333333333333\n"),
        ("printf 'a\\n1\\n' > t; echo 'a[0]' | hoc -t t", "\t1\n"),
        ("printf '1;2\\n3;1.234' | hoc --header yes --decimal , --each _2", "1234\n"),
        (
            "printf 'x\\na:b\\n-9:2' | hoc --skip-lines 1 -F : --missing -9 --warnings off --each a",
            "nan\n",
        ),
        ("hoc --check -e 'print 1/0'", ""),
        ("hoc --no-jit -e 'for (i = 0; i < 1e5; i++) {}; i'", "100000\n"),
        ("hoc --version", concat!("hoc ", env!("CARGO_PKG_VERSION"), "\n")),
    ];
    for (script, expected) in cases {
        assert_eq!(run(script), (expected.to_owned(), 0), "{script}");
    }
}

#[test]
fn warnings_come_when_they_are_asked_for() {
    let (chain, total) = ("-e '3 > 2 > 1; exit(0)'", "--each v <<E\nk,v\na,1\nTotal,1\nE");
    for (script, warnings, status) in [
        (format!("hoc {chain}"), 0, 0),
        (format!("hoc --check {chain}"), 1, 0),
        (format!("hoc --warnings on {chain}"), 1, 0),
        (format!("HOC_WARNINGS=error hoc {chain}"), 1, 1),
        (format!("HOC_WARNINGS=error hoc --warnings off {chain}"), 0, 0),
        (format!("HOC_WARNINGS=loud hoc {chain}"), 0, 2),
        (format!("hoc {total}"), 1, 0),
        (format!("hoc --warnings off {total}"), 0, 0),
        ("hoc --warnings on -e 'scale = 2' -e 1".to_owned(), 1, 0),
        ("hoc --warnings on -e 'scale = 2' -e scale".to_owned(), 0, 0),
        ("hoc --warnings on -e 'scale = 2' -e 1/0".to_owned(), 0, 1),
    ] {
        let (said, ended) = run(&script);
        assert_eq!((said.matches("warning: ").count(), ended), (warnings, status), "{script}");
    }
}

#[test]
fn a_mistaken_command_line_gets_one_message_and_the_command_to_type() {
    let files =
        "echo 1 > prog.hoc; echo 'ARGS[0]' > args.hoc; printf 'a,b\\n1,2\\n' | tee d.csv > d.txt";
    for (arguments, command, status) in [
        ("2 + 2", "hoc -e '2 + 2'", 1),
        ("2 * 3", "hoc -e '2 * 3'", 1),
        ("5 - 3 / 4", "hoc -e '5 - 3 / 4'", 1),
        ("-e 2 + 3", "hoc -e '2 + 3'", 1),
        ("-e 2 * 3", "hoc -e '2 * 3'", 1),
        ("d.csv -e 'sum(b[])'", "hoc -t d.csv", 1),
        ("'-3*4'", "hoc -e '-3*4'", 2),
        ("-p 3 '-9*4'", "hoc -p 3 -e '-9*4'", 2),
        ("-l prog.hoc", "hoc prog.hoc", 2),
        ("-v x=3 -f prog.hoc", "hoc -D x=3 prog.hoc", 2),
        ("-c '2*3'", "hoc -e '2*3'", 2),
        ("help", "hoc --help", 1),
        ("prog", "hoc prog.hoc", 1),
        ("d.csv", "hoc -t d.csv", 1),
        ("d.txt", "hoc -t d.txt", 1),
        ("prog.hoc 5", "hoc --script prog.hoc 5", 1),
        ("args.hoc 5 6", "hoc --script args.hoc 5 6", 1),
        ("args.hoc 5 -6", "hoc --script args.hoc 5 -6", 2),
    ] {
        let (said, ended) = run(&format!("{files}; hoc {arguments}"));
        assert!(said.contains(command), "{said}");
        assert_eq!((said.matches("error: ").count(), ended), (1, status), "{said}");
    }
}

#[test]
fn help_names_the_option_that_cures_an_error() {
    for (script, option) in [
        ("printf 'a,b\\n1,2\\n3,n.a.\\n' | hoc -t - -e 'sum(b[])'", "`--missing=n.a.`"),
        ("printf 'title\\n1\\n' | hoc -e 'read(x)'", "`--skip-lines 1`"),
        ("echo '1;2' | hoc -e 'read(x)'", "`-F ';'`"),
        ("hoc -e 'func f(n) return f(n)' -e 'f(1)'", "`--max-depth`"),
        ("hoc -e 'sin(30°)'", "`--degrees`"),
        ("hoc -e '{ print $1 }'", "`--each`"),
    ] {
        let (said, status) = run(script);
        assert!(said.contains(option) && status == 1, "{script}: {said}");
    }
}

#[test]
fn the_exit_status_tells_what_happened() {
    let cases = [
        ("hoc -e 1/0 -e 2", 1),
        ("hoc -e 'exit(7)' -e 1/0", 7),
        ("hoc -e 1/0 -e 'exit()'", 1),
        ("hoc -e 1/0 -e 'exit(0)'", 0),
        ("echo x | hoc -e 'read(x)'", 1),
        ("hoc --check -e '1 +'", 1),
        ("hoc --max-depth 2 -e 'func f(n) if (n) return f(n-1) else return 0; f(2)'", 1),
        ("hoc .", 1),
        ("hoc --nonsense", 2),
        ("hoc -p 100", 2),
        ("hoc -D x", 2),
        ("hoc -D x=1+1", 2),
        ("hoc -D x=--1_0", 2),
        ("hoc -D 'x;y=1'", 2),
        ("hoc -D sin=1", 2),
        ("touch s; hoc --script s 1+1", 2),
        ("touch s; hoc --script s --help", 2),
        ("touch s; hoc --script s -- 1", 2),
        ("touch s; hoc --script=s 1", 2),
        ("hoc -t none -e 'exit(0)'", 1),
        ("touch t; hoc -t - -t -", 2),
        ("hoc --each 1 --each 2", 2),
        ("hoc --decimal x", 2),
        ("hoc -F ab", 2),
        ("hoc -F .", 2),
        ("HOC_DIALECT=cobol hoc", 2),
    ];
    for (script, expected) in cases {
        assert_eq!(run(script).1, expected, "{script}");
    }
}

#[test]
fn output_comes_before_the_error_that_follows_it() {
    assert_eq!(
        run("hoc --error-format short -e 'print 1; y' -e 2").0,
        "1 <-e 1>:1:10: error: undefined variable `y`\n2\n"
    );
}

#[test]
fn a_data_file_with_a_header_is_not_run() {
    let read = |code| {
        run(&format!(
            "printf 'a,b\\n1,2\\n' > d; hoc --error-format short -F, --skip-lines 1 {code} d"
        ))
    };
    assert_eq!(read("-e 'while (read(x)) print x'"), ("1 2 ".to_owned(), 0));
    assert_eq!(read("-e 'y = read(x)'"), ("d:2:2: error: data is left over\n".to_owned(), 1));
    let (report, status) = read("-e 'y = read(x)' -e 1");
    assert!(status == 1 && report.contains("`d` looks like its data"), "{report}");
}

#[test]
fn errors_and_help_follow_one_policy_on_colour() {
    let cases = [
        ("hoc", false),
        ("NO_COLOR=1 hoc --color always", true),
        ("CLICOLOR_FORCE=1 hoc", true),
        ("CLICOLOR_FORCE=0 hoc", false),
        ("CLICOLOR_FORCE=1 NO_COLOR=1 hoc", false),
        ("CLICOLOR_FORCE=1 hoc --color=never", false),
    ];
    for (start, is_coloured) in cases {
        for rest in ["-e 1/0", "--help", "--nonsense", "-D sin=1"] {
            assert_eq!(
                run(&format!("{start} {rest}")).0.contains('\u{1b}'),
                is_coloured,
                "{start} {rest}"
            );
        }
    }
    assert!(run("hoc --help --color always").0.contains('\u{1b}'));
}

#[test]
fn a_dumb_terminal_gets_ascii_but_a_programs_text_is_its_own() {
    let recursion = "'func f(n) {\n\nreturn 1/n + f(n - 1) }; f(9)'";
    for options in ["", "--color always", "--emit tree", "--emit code"] {
        let (shown, _) = run(&format!("TERM=dumb hoc {options} -e {recursion}"));
        assert!(shown.is_ascii() && shown.contains('|'), "{shown}");
    }
    let (shown, _) = run("TERM=dumb hoc -e 'print \"│\"; 1 │ 2'");
    assert!(shown.starts_with('│') && shown.contains("1 | print \"│\"; 1 │ 2"), "{shown}");
}

#[test]
fn check_reports_every_error() {
    assert_eq!(
        run("yes '1 +' | head -n 30 > a; hoc --check --error-format json a").0.lines().count(),
        30
    );
}

#[test]
fn each_answer_comes_before_the_next_question() {
    let mut hoc =
        Command::new(HOC).arg("-9").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut questions, mut answers) =
        (hoc.stdin.take().unwrap(), BufReader::new(hoc.stdout.take().unwrap()).lines());
    let exchanges = [
        ("1+1\n", "2"),
        ("if (1) print \"a\\n\"\r", "a"),
        ("\nwhile (read(x)) print x*2, \"\\n\"\n4\n", "8 "),
        ("x=0; 5\n", "5"),
    ];
    for (question, answer) in exchanges {
        questions.write_all(question.as_bytes()).unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), answer);
    }
    drop(questions);
    assert!(hoc.wait().unwrap().success());
}

#[test]
fn a_closed_pipe_ends_hoc_quietly() {
    assert_eq!(run("hoc -e 'for (;;) print 1, \"\\n\"' | head -n 1").0, "1 \n");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    for program in ["1", "for (;;) print 1", "1; exit(0)"] {
        let expected = "hoc: error: cannot write output: no space left on device\n";
        assert_eq!(
            run(&format!("hoc --error-format short -e '{program}' > /dev/full")),
            (expected.to_owned(), 1)
        );
    }
}

#[test]
fn the_help_has_the_grammars_operators_and_keywords() {
    let page = run("hoc --man").0.replace("\\-", "-");
    let operators =
        "++ --   + - ^ !   * / %   + -   > >= < <= == !=   && and   || or   ? :   = += -= *= /= %=";
    assert!(page.contains(operators) && page.contains("for (start; test; step) s"), "{page}");
}

#[test]
fn the_man_page_and_completions_know_the_options() {
    let page = run("hoc --man").0;
    for part in [
        ".TH hoc 1",
        "skip\\-lines",
        "atan2(y, x)",
        "while (e) s",
        "HOC_INIT",
        ".SH TABLES",
        ".SH WARNINGS",
        ":save FILE",
    ] {
        assert!(page.contains(part), "{part}");
    }
    for shell in ["bash", "zsh", "fish"] {
        assert!(run(&format!("hoc --completions {shell}")).0.contains("error-format"));
    }
}

#[test]
fn the_help_fits_the_terminal_and_leads_with_examples() {
    for (command, columns) in [("hoc --help", 80), ("COLUMNS=60 hoc --help", 60)] {
        let help = run(command).0;
        assert!(help.lines().all(|line| line.len() <= columns), "{help}");
        assert_eq!(help.lines().nth(2), Some("Examples:"));
    }
}

#[test]
fn help_that_cannot_be_written_is_an_error() {
    for option in ["--help", "--version", "--man", "--completions bash"] {
        let (said, status) = run(&format!("hoc {option} > /dev/full"));
        assert!(status == 1 && said.contains("cannot write output"), "{option}: {status} {said}");
    }
}

#[test]
fn a_wrong_command_line_is_quoted_without_its_control_characters() {
    let lines = "-D a=@|-D @=1|--@|-@|-1@|--color @|-p @|--check=@|-F @@|--script x @|-l @|@|-t @";
    for line in lines.split('|') {
        for character in ["\x1b[31m", "\r", "\u{9b}", "\u{202e}"] {
            let (said, status) =
                run(&format!("hoc {}", line.replace('@', &format!("'{character}'"))));
            assert!(status > 0 && !said.contains(character), "{line}: {said:?}");
        }
    }
}
