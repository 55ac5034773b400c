//! Large inputs, in a bounded address space.

use crate::shell::{HOC, run, run_in};
use crate::support::compile_c;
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
    for program in [
        "(".repeat(SIZE) + "*" + &")".repeat(SIZE),
        "{".repeat(SIZE),
        "(".repeat(SIZE) + &"}".repeat(SIZE),
    ] {
        assert_eq!(output_for(program).lines().count(), 1);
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

#[test]
fn without_executable_memory_the_vm_does_it_all() {
    let folder = tempfile::tempdir().unwrap();
    if compile_c("no_exec", folder.path()).is_some() {
        let script = "./no_exec hoc -e 'for (i = 0; i < 1e5; i++) s += i; s'";
        assert_eq!(run_in(folder.path(), script), ("4999950000\n".to_owned(), 0));
    }
}

/// The kilobytes in use after each round of statements, each of which prints one line at its end.
fn memory_after_rounds(round: &str) -> [usize; 2] {
    let mut hoc = Command::new(HOC)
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
