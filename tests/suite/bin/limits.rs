//! Large inputs, in a bounded address space.

use crate::support::shell::{HOC, run, run_in};
use crate::support::terminal::Terminal;
use crate::support::{STRIDE, compile_c};
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

const SIZE: usize = 50_000;

fn output_for(program: String) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("big"), program).unwrap();
    run_in(folder.path(), "ulimit -v 2097152; ulimit -s 256; hoc -9 --error-format short < big").0
}

#[test]
fn nesting_is_bounded_only_by_size() {
    let nest = |open: &str, middle: &str, close: &str| {
        format!("{}{middle}{}\n", open.repeat(SIZE), close.repeat(SIZE))
    };
    let programs = [
        nest("(", "7", ")"),
        nest("{", "print 7", "}"),
        nest("0+", "7", ""),
        nest("- -", "7", ""),
        nest("x=", "7; x", ""),
        nest("0+x=", "7", ""),
        nest("abs(", "7", ")"),
        nest("if (0) 1 else ", "print 7", ""),
        nest("for (i=0; i<1; i++) ", "print 7", ""),
        format!("func f() {{\n{}}}\nf()", nest("x = 1\n", "return 7", "")),
    ];
    for program in programs {
        let start = program[..20].to_owned();
        assert_eq!(output_for(program).trim_end(), "7", "{start}");
    }
}

#[test]
fn deep_mistakes_get_one_error() {
    for (program, column, error) in [
        ("(".repeat(SIZE) + "*" + &")".repeat(SIZE), SIZE + 1, "expected an expression, found `*`"),
        ("{".repeat(SIZE), SIZE, "`{` is never closed"),
        ("(".repeat(SIZE) + &"}".repeat(SIZE), SIZE + 1, "mismatched `}`"),
    ] {
        assert_eq!(
            output_for(program),
            format!("<stdin>:1:{column}: error: syntax error: {error}\n")
        );
    }
}

#[test]
fn a_million_calls_fit_in_256_megabytes() {
    let program = "func f(n) { if (n == 1) return 1; return 1 + f(n-1) }; f(1e6)";
    assert_eq!(
        run(&format!("ulimit -v 262144; hoc -e '{program}'; hoc --no-jit -e '{program}'")).0,
        "1000000\n1000000\n"
    );
}

#[test]
fn running_out_of_memory_is_an_error_that_changes_nothing() {
    let script = "ulimit -v 262144; hoc --error-format short --max-depth 9999999999 \
        -e 'a[2] = n = 5' -e 'a[9e7] = 1' -e 'func f(n) return 1 + f(n); f(1)' -e 'len(a[]); a[2]; n'";
    let expected = "<-e 2>:1:1: error: index 90000000 needs more memory than there is\n<-e 3>:1:22: error: stack too deep\n3\n5\n5\n";
    assert_eq!(run(script), (expected.to_owned(), 1));
}

/// Runs a program under each value of a limit. Once hoc gets as far as its own code, it must give
/// an answer or an ordinary error.
fn sweep(flag: &str, values: impl Iterator<Item = usize>, program: &str, endings: &[&str]) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("p"), program).unwrap();
    let mut seen = Vec::new();
    for value in values {
        let limited = |rest| run_in(folder.path(), &format!("(ulimit {flag} {value}; hoc {rest})"));
        if seen.is_empty() && limited("--version").1 > 1 {
            continue;
        }
        let (output, status) = limited("-9 p");
        let ending = endings.iter().chain(&["memory to start"]).find(|&&end| output.contains(end));
        assert!(status <= 1 && ending.is_some(), "at {flag} {value}, status {status}: {output}");
        seen.extend(ending.copied());
    }
    assert!(endings.iter().all(|ending| seen.contains(ending)), "only {seen:?} were reached");
}

const RECURSION: &str = "func f(n) return 1 + f(n + 1)\nf(1)\n";

/// Kilobytes from below the size of hoc's own file to `more` above it.
fn address_spaces(more: usize, step: usize) -> impl Iterator<Item = usize> {
    let starts = |size: &usize| run(&format!("(ulimit -v {size}; hoc --version)")).1 <= 1;
    let least = (4000..).step_by(1000).find(starts).unwrap();
    (least - 1000..least + more).step_by(step * STRIDE)
}

#[test]
fn no_limit_on_memory_crashes_a_recursion_or_an_array() {
    sweep("-v", address_spaces(40_000, 900), RECURSION, &["stack too deep"]);
    sweep("-v", address_spaces(40_000, 2300), "for (i = 0; ; i++) a[i] = i", &["more memory"]);
}

#[test]
fn no_limit_on_memory_crashes_the_compiler() {
    let names: String = (0..10_000).map(|name| format!("v{name} = 1\n")).collect();
    for program in ["!".repeat(50_000) + "7; 42", names + "42"] {
        sweep("-v", address_spaces(20_000, 1100), &program, &["memory", "42"]);
    }
}

#[test]
fn no_limit_on_the_stack_crashes_a_recursion() {
    sweep("-s", [24, 32, 48, 128, 600, 1024, 4096].into_iter(), RECURSION, &["stack too deep"]);
}

#[test]
fn native_frames_larger_than_a_page_stay_within_the_stack() {
    let locals: Vec<String> = (0..700).map(|n| format!("v{n}")).collect();
    let starts: String = locals.iter().map(|name| format!(", {name} = n + 1")).collect();
    let program = format!(
        "func f(n) {{ local v{starts}; if (n == 0) return 0; return f(n - 1) + {} }}; f(3000)",
        locals.join(" + ")
    );
    let expected = format!("{}\n", 700 * (3001 * 3002 / 2 - 1u64));
    assert_eq!(
        run(&format!("ulimit -s 128; HOC_JIT_THRESHOLD=0 hoc -e '{program}'")),
        (expected, 0)
    );
}

#[test]
fn without_executable_memory_the_vm_does_it_all() {
    let folder = tempfile::tempdir().unwrap();
    if compile_c("bin/no_exec", folder.path()).is_some() {
        let script = "./no_exec hoc -e 'for (i = 0; i < 1e5; i++) s += i; s'";
        assert_eq!(run_in(folder.path(), script), ("4999950000\n".to_owned(), 0));
    }
}

/// The kilobytes in use after each round of statements, each of which prints one line at its end.
fn memory_after_rounds(round: &str) -> [usize; 2] {
    // Under this limit hoc starts no threads, whose address space would hide a leak.
    let mut hoc = Command::new("sh")
        .args(["-c", &format!("ulimit -v 900000; exec '{HOC}'")])
        .env("HOC_JIT_THRESHOLD", "0")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut input, mut output) =
        (hoc.stdin.take().unwrap(), BufReader::new(hoc.stdout.take().unwrap()).lines());
    let sizes = [(); 2].map(|()| {
        writeln!(input, "{round}1").unwrap();
        output.next().unwrap().unwrap();
        let status = std::fs::read_to_string(format!("/proc/{}/status", hoc.id())).unwrap();
        status.split("VmSize:").nth(1).unwrap().split_whitespace().next().unwrap().parse().unwrap()
    });
    drop(input);
    hoc.wait().unwrap();
    sizes
}

#[test]
fn finished_statements_and_replaced_routines_are_freed() {
    for round in
        ["x = 1 + 2\n".repeat(100_000), "proc f() for (i = 0; i < 3; i++) x = i\nf()\n".repeat(200)]
    {
        let [first, second] = memory_after_rounds(&round);
        assert!(second < first + 300, "{first} kB grew to {second} kB");
    }
}

#[test]
#[cfg_attr(debug_assertions, ignore = "takes a minute unless optimised; .ci/full runs it")]
fn a_table_past_a_limit_is_refused_at_its_place() {
    let hoc = "hoc --error-format short";
    for (data, job, expected) in [
        (
            "echo a; yes 1 | tr -d '\\n'",
            "--each a",
            "<stdin>:2:1: error: row is longer than the limit",
        ),
        (
            "seq 30; yes 1 | tr -d '\\n'",
            "-t - -e 1",
            "<stdin>:31:1: error: row is longer than the limit",
        ),
        ("seq 30; printf '\"'; yes", "--each {}", "<stdin>:31:1: error: this quote does not close"),
        ("seq -s , -f c%g 100000; seq -s , 100000", "-t - -e c99999[0]", "99999\n"),
    ] {
        let (got, _) = run(&format!("ulimit -v 524288; ulimit -t 60; ({data}) 2>&- | {hoc} {job}"));
        assert!(got.starts_with(expected), "{data}: {got}");
    }
}

#[test]
#[cfg_attr(debug_assertions, ignore = "takes a minute unless optimised; .ci/full runs it")]
fn a_tables_text_is_kept_only_if_the_program_is_unknown() {
    let data = format!("yes 1,{} | head -n 200000", "x".repeat(1000));
    let (got, _) = run(&format!(
        "ulimit -v 131072; {data} | hoc --each 's += col1' -e s; {data} | hoc -t - -e 'sum(col1[])'; \
         {data} | hoc -t - /dev/null"
    ));
    assert_eq!(got, "200000\n200000\nerror: cannot read `<stdin>`: out of memory\n\n");
}

#[test]
fn a_plot_needs_no_memory_beyond_its_arrays() {
    let least = address_spaces(0, 1).next().unwrap();
    // The array takes 3,200 KB, so the limit leaves no room for a copy.
    for command in [":hist a[]", ":plot a[]", ":plot a[], a[]"] {
        let script = format!("ulimit -v {}; hoc -e 'a[399999] = 1' -e '{command}'", least + 7000);
        let (picture, status) = run(&script);
        assert!(status == 0 && picture.contains('│'), "{command}: {picture}");
    }
}

#[test]
fn a_save_that_lacks_memory_keeps_the_session() {
    let (folder, least) = (tempfile::tempdir().unwrap(), address_spaces(0, 1).next().unwrap());
    let mut shell = Command::new("sh");
    shell.arg("-c").arg(format!("ulimit -v {}; exec '{HOC}' -9", least + 30_000));
    shell.current_dir(folder.path()).env("HOC_HISTORY", "").env("NO_COLOR", "1");
    let mut terminal = Terminal::of(shell);
    terminal.enter("a[999999] = 7");
    assert_eq!(terminal.enter(":save a.hoc"), "error: cannot save a.hoc: out of memory\n");
    assert_eq!(terminal.enter("a[999999]"), "7\n");
}
