//! `--stats`, and through it that hot code really reaches the fastest engine.

use crate::support::{Shared, plan9};
use hoc::Interpreter;

fn stats_of(program: &str, jit_threshold: Option<u32>) -> String {
    let mut options = plan9();
    options.jit_threshold = jit_threshold;
    let (mut hoc, stats) = (Interpreter::with_options(options), Shared::default());
    hoc.set_stats(stats.clone());
    hoc.run(program).unwrap();
    stats.text()
}

#[test]
#[cfg(feature = "jit")]
fn passes_compilations_exits_and_refusals_are_counted() {
    let program =
        "x = 1\nfor (i = 0; i < 50; i++) if (i % 20 == 19) print i\nproc p() print 1\np(); p()";
    let expected = "statements: 3 fused, 1 on the stack machine
<code>:2:1: loop: native; 3 passes on the VM, 1 compilation, 3 runs, 2 early exits
<code>:3:1: routine: fused; 2 passes on the VM
";
    assert_eq!(stats_of(program, Some(3)), expected);
    assert!(
        stats_of(program, Some(0))
            .ends_with("not compiled: every pass needs the VM, as for input or output\n")
    );
}

#[test]
#[cfg(feature = "jit")]
fn local_arrays_and_statistics_stay_in_native_code() {
    let program = "func f(v[]) { local t[] = v[], u[]; sort(t[]); u[1] = median(t[]); v[] = [sd(u[]), 2]; return u[1] }
for (i = 0; i < 99; i++) { a[] = [i, 7, 1]; s += f(a[]) }";
    let stats = stats_of(program, Some(3));
    assert!(
        stats.contains(
            ":2:1: loop: native; 3 passes on the VM, 1 compilation, 1 run, 0 early exits"
        ),
        "{stats}"
    );
}

#[test]
fn a_statement_that_is_not_fused_says_why() {
    let deep = format!("{}1{}", "i*i + (".repeat(99), ")".repeat(99));
    let stats = stats_of(&format!("while (0) 1\nfor (i = 0; i < 2; i++) x = {deep}"), None);
    let expected = "statements: 1 fused, 1 on the stack machine\n<code>:1:1: loop: fused\n\
        <code>:2:1: statement: stack machine; not fused: an expression needs more than 64";
    assert!(stats.starts_with(expected), "{stats}");
}

#[test]
fn a_loop_is_fused_however_many_names_and_constants_came_before() {
    let many = |form: fn(u32) -> String| (0..40_000).map(form).collect::<String>();
    let names = many(|n| format!("v{n} = {n}.5\n"));
    let hot = "for (i = 0; i < 9; i++) { last[i] = v39999 + 0.25; s += last[i] }\nassert(s == 359997.75)\n";
    let loops = many(|n| format!("for (v{n} = 0; v{n} < 1; v{n} = {n}.5 + !{n}) {{}}\n"));
    for program in [
        format!("{names}{hot}"),
        format!("{{\n{names}{hot}}}"),
        format!("{loops}{hot}assert(v20000 == 20000.5)"),
    ] {
        assert!(!stats_of(&program, Some(3)).contains("not fused"));
    }
}

#[test]
#[cfg(feature = "jit")]
fn a_loop_says_whether_it_ran_without_checks_or_in_vectors() {
    for (body, ending) in [
        ("a[i] = 2 * b[i]", "exits; without index checks, in vectors\n"),
        ("a[i + 1] = a[i]", "exits; without index checks\n"),
        ("s += a[i + n/3]", "exits; without index checks\n"),
        ("if (rand() < 0.5) s += a[i]", "exits; without index checks\n"),
        ("if (i > 0) s += a[i - 1] + b[i] else s += b[i]", "exits\n"),
        ("s += b[i] + (i > 0 ? a[i - 1] : 0)", "exits; without index checks\n"),
        ("a[n*n*n - 729000 + i] += 1", "exits; without index checks, in vectors\n"),
        ("s += a[i * i % 7]", "exits\n"),
    ] {
        let program = format!("n = 90; a[200] = b[200] = 1\nfor (i = 0; i < n/2; i++) {body}");
        let stats = stats_of(&program, Some(3));
        assert!(stats.ends_with(ending), "{body}: {stats}");
    }
}

#[test]
#[cfg(feature = "jit")]
fn the_random_array_loops_reach_those_paths() {
    use proptest::strategy::{Strategy, ValueTree};
    let mut runner = proptest::test_runner::TestRunner::deterministic();
    let reports = Vec::from_iter((0..20).map(|_| {
        let program = super::array_loops::array_loops().new_tree(&mut runner).unwrap().current();
        let (mut hoc, stats) =
            (crate::support::Engine::NativeAtOnce.interpreter(plan9()), Shared::default());
        hoc.set_stats(stats.clone());
        crate::support::piped(&mut hoc, program, |_| String::new());
        stats.text()
    }));
    let count = |words| reports.iter().filter(|report| report.contains(words)).count();
    let counts = (count("without index checks"), count("in vectors"));
    assert!(counts.0 >= 12 && counts.1 >= 5, "{counts:?}");
}
