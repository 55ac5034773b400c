//! The stack machine, the register VM and native code cannot be told apart.

use super::array_loops::array_loops;
use super::integer_loops::integer_loops;
use super::local_arrays::local_arrays;
use crate::support::generator::{Language, programs};
use crate::support::{ENGINES, Engine, message, piped, plan9, seeded};
use hoc::{ErrorFormat, ErrorKind, Options};
use proptest::prelude::*;

const FAST_ENGINES: [Engine; 3] = [Engine::Register, Engine::NativeAtOnce, Engine::NativeMidway];

/// What each engine prints. The book's dialect shows -0, and precision 0 every bit.
fn transcripts(program: &str, max_depth: usize) -> [String; 4] {
    let mut options = Options::default();
    (options.precision, options.max_depth) = (Some(0), max_depth);
    ENGINES.map(|engine| {
        engine.transcript(options.clone(), program, |error| error.render(ErrorFormat::Json))
    })
}

fn agree(program: &str, max_depth: usize) -> Result<(), TestCaseError> {
    let [reference, others @ ..] = transcripts(program, max_depth);
    prop_assert!(
        !reference.contains("syntax error") && !reference.contains("bad code"),
        "{}",
        reference
    );
    for (other, engine) in others.iter().zip(FAST_ENGINES) {
        prop_assert_eq!(other, &reference, "on {:?}", engine);
    }
    Ok(())
}

/// Whether a program ends. A random loop may raise its own bound, if two names are one array.
fn ends(program: &str) -> bool {
    let mut options = Options::default();
    options.max_steps = Some(1_000_000);
    let mut hoc = Engine::Register.interpreter(options);
    !piped(&mut hoc, program, |error| format!("{:?}", error.kind())).contains("Budget")
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn on_random_programs(program in programs(Language::Whole), max_depth in prop_oneof![1..12usize, Just(1000)]) {
        agree(&program, max_depth)?;
    }

    #[test]
    fn on_counted_loops_over_arrays(program in array_loops()) {
        prop_assume!(ends(&program));
        agree(&program, 1000)?;
    }

    #[test]
    fn on_arrays_that_come_and_go(
        program in local_arrays(),
        max_elements in prop_oneof![2 => Just(None), 1 => (14..90usize).prop_map(Some)],
        max_steps in prop_oneof![3 => Just(None), 1 => (20..600u64).prop_map(Some)],
    ) {
        let [reference, others @ ..] = ENGINES.map(|engine| {
            let mut options = plan9();
            (options.max_elements, options.max_steps) = (max_elements, max_steps);
            let mut hoc = engine.interpreter(options);
            let text = piped(&mut hoc, program.as_str(), |error| error.render(ErrorFormat::Json));
            // A spent budget ends the run, and must leave the arrays as they were at that point.
            format!("{text}{:?}", ["a", "b", "c"].map(|name| hoc.get_array(name)))
        });
        prop_assert!(!reference.contains("syntax error"), "{}", reference);
        for (other, engine) in others.iter().zip(FAST_ENGINES) {
            prop_assert_eq!(other, &reference, "on {:?}", engine);
        }
    }

    #[test]
    fn on_integers_at_their_limits(program in integer_loops()) {
        agree(&program, 1000)?;
    }
}

#[test]
fn on_every_pair_of_awkward_numbers() {
    let numbers = "0 -0 1 -1 2 3 -7 0.5 -2.5 8 1e-320 2^31 2^52-1 2^52 2^52+1 -2^53 2^63 -2^63 2^64 1e300 INF -INF NAN";
    let numbers: Vec<&str> = numbers.split(' ').collect();
    let mut program: String =
        numbers.iter().enumerate().map(|(at, number)| format!("n[{at}] = {number}\n")).collect();
    let mut forms = Vec::from(
        ["x % y", "x / y", "x ^ y", "min(x, y)", "max(x, y)", "!(x < y)", "x && y", "x != y || !y"]
            .map(String::from),
    );
    forms.extend(
        [
            "x ? y : 3",
            "x % y == 0 ? 1 : 2",
            "x % y ? 1 : 2",
            "x and y",
            "x or y",
            "bitand(x, y)",
            "bitxor(x, y)",
        ]
        .map(String::from),
    );
    forms.extend(
        [
            "int(x)",
            "floor(x)",
            "ceil(x)",
            "sqrt(x)",
            "abs(x)",
            "x^2",
            "n[x]",
            "round(x, 0)",
            "round(x / 200, 2)",
            "round(x * 1.005, 2)",
            "round(x / 3, 14)",
            "round(x / 7, 22)",
        ]
        .map(String::from),
    );
    forms.extend(
        numbers
            .iter()
            .filter(|number| number.parse::<f64>().is_ok())
            .flat_map(|y| [format!("x % {y}"), format!("x / {y}")]),
    );
    for form in &forms {
        program += &format!("func f(x, y) return {form}\n");
        for x in 0..numbers.len() {
            let others = if form.contains('y') { numbers.len() } else { 1 };
            program.extend((0..others).map(|y| format!("f(n[{x}], n[{y}])\n")));
        }
    }
    let [reference, others @ ..] = transcripts(&program, 1000);
    for other in others {
        let mut rows = program
            .lines()
            .filter(|line| line.starts_with("f("))
            .zip(reference.lines().zip(other.lines()));
        assert_eq!(rows.find(|(_, (expected, got))| expected != got), None);
        assert_eq!(other.len(), reference.len());
    }
}

#[test]
fn when_an_iteration_fetches_what_the_last_one_stored() {
    let program = "proc start() { for (i = 0; i < 20; i++) { a[i] = i; b[i] = i % 3 }; w[] = [0, 2] }
        proc both(u[], v[]) for (i = 1; i < 20; i++) { u[i] = u[i - 1] + 1; v[i] *= 2 }
        start(); for (i = 1; i < 20; i++) a[i] += a[i - 1]; print a[19]
        start(); for (i = 18; i >= 0; i--) a[i] = a[i + 1] + 1; print a[0]
        start(); for (i = 1; i < 20; i++) if (b[i]) a[i] += a[i - 1]; print a[17]
        start(); for (i = 1; i < 18; i++) a[i + w[0]] = a[i + w[1] - 1]; print a[17]
        start(); both(a[], b[]); print a[19]
        start(); both(a[], a[]); print a[19]
        start(); s = 0; for (i = 1; i < 20; i++) { j = i; if (b[i]) j = i - 1; s += a[j] }; print s";
    for transcript in transcripts(program, 1000) {
        assert_eq!(transcript.trim(), "190 38 48 18 19 1048574 177");
    }
}

#[test]
fn on_the_least_and_greatest_of_zeros_and_nans_in_a_loop() {
    for (x, y, expected) in
        [("0", "-0", "-0 0"), ("-0", "0", "-0 0"), ("NAN", "1", "nan nan"), ("1", "NAN", "nan nan")]
    {
        let program = format!(
            "x[] = [1, 2, 3, 4, 5, 6, 7, {x}]; y[] = [2, 2, 2, 2, 2, 2, 2, {y}]
            for (i = 0; i < 8; i++) least = min(x[i], y[i])
            for (i = 0; i < 8; i++) greatest = max(x[i], y[i])
            print least, greatest"
        );
        for transcript in transcripts(&program, 1000) {
            assert_eq!(transcript.trim(), expected);
        }
    }
}

#[test]
fn when_an_outer_loop_or_a_call_changes_a_float_that_an_index_is_made_from() {
    let program = "for (i = 0; i < 40; i++) a[i] = i
        proc grow() h = sqrt(h * h) + 1
        s = 0; for (h = 8; h > 0.3; h /= 2) for (j = 0; j < 3; j++) s += a[j + 2 * h]; print s
        s = 0; for (t = 0; t < 3; t++) { h = sqrt(t * t); for (j = 0; j < 3; j++) { s += a[h]; grow() } }; print s
        s = 0; for (t = 0; t < 3; t++) { h = sqrt(4); for (j = 0; j < 3; j++) s += a[h]; h += t; s += a[h] }; print s";
    for transcript in transcripts(program, 1000) {
        assert_eq!(transcript.trim(), "108 18 27");
    }
}

#[test]
fn when_an_index_turns_out_not_to_be_whole() {
    let program = "func next() return (calls += 1) / 4 + 0.75
        a[9] = b[3] = 1; s = k = 0
        for (i = 0; i < 9; i++) { k = next(); if (k == int(k)) s += a[k] }
        for (i = 0; i < 9; i++) { k = i / 2; if (k == int(k)) s += a[k] + k }
        for (i = 0; i < 9; i++) { b[i + 1] = i; s += a[i] + b[i] }
        print calls, s";
    for transcript in transcripts(program, 1000) {
        assert_eq!(transcript.trim(), "9 38");
    }
}

#[test]
fn at_the_depth_limit_on_a_small_stack() {
    let program = "func down(n) { local m = n; if (n > 1) return 1 + down(m - 1); return 1 }\ndown(300000)\ndown(300001)\n";
    for (engine, stack) in FAST_ENGINES.into_iter().zip([256 << 10, 128 << 10, 8 << 20]) {
        let mut options = plan9();
        options.max_depth = 300_000;
        let run = move || engine.transcript(options, program, message);
        let transcript =
            std::thread::Builder::new().stack_size(stack).spawn(run).unwrap().join().unwrap();
        assert_eq!(transcript, "300000\nerror: stack too deep\n", "on {engine:?}");
    }
}

#[test]
fn when_interrupted() {
    for engine in ENGINES {
        for endless in ["spin(1)", "tree(90)", "churn(1)"] {
            let mut hoc = engine.interpreter(plan9());
            let (started, has_started) = std::sync::mpsc::channel();
            hoc.define_function("started", 0, move |_| Ok(started.send(()).map_or(0.0, |()| 1.0)))
                .unwrap();
            hoc.run(
                "n = 5; proc step() if (++steps == 100) started()
                proc spin(n) while (1) { n++; step() }
                proc churn(n) { local a[]; a[3e5] = 1; started(); while (1) { a[] = a[]; sort(a[]); n += sum(a[]) } }
                proc tree(n) if (n) { tree(n-1); tree(n-1) } else step()",
            )
            .unwrap();
            let interrupter = hoc.interrupter();
            std::thread::spawn(move || {
                has_started.recv().unwrap();
                interrupter.interrupt();
            });
            assert_eq!(hoc.run(endless).unwrap_err().kind(), ErrorKind::Interrupted);
            assert_eq!(hoc.eval("tree(2); n").unwrap(), 5.0);
        }
    }
}

#[test]
fn on_code_too_large_to_fuse() {
    let names: String = (0..40_000).map(|name| format!("v{name} = {name}\n")).collect();
    let constants: String = (0..40_000).map(|constant| format!(" + {constant}")).collect();
    let deep = format!("{}i{}", "i*i + (".repeat(300), ")".repeat(300));
    let program = format!(
        "func early() return ++count\ncount = 0\nfor (i = 0; i < 9; i++) early()\n{names}\
         for (i = 0; i < 9; i++) early()\ncount\n\
         for (i = 0; i < 3; i++) v39999 += i\nv39999\n\
         func many() return 0{constants}\nmany()\nmany() - early()\n\
         for (i = 0; i < 3; i++) s = {deep}\ns\n"
    );
    for engine in FAST_ENGINES {
        let transcript = piped(&mut engine.interpreter(plan9()), program.as_str(), message);
        assert_eq!(transcript, "18\n40002\n799980000\n799979981\n1202\n", "on {engine:?}");
    }
}
