//! The library as an embedder uses it. Its doctests show the main paths.

use crate::support::{ENGINES, plan9};
use hoc::{ErrorKind, Input, Interpreter, View};

#[test]
fn interpreters_on_two_threads_do_not_meet() {
    let sum = |step: f64| {
        let mut hoc = Interpreter::new();
        hoc.set("step", step).unwrap();
        std::thread::spawn(move || {
            hoc.eval("s = 0; for (i = 0; i < 100000; i++) s += step; s").unwrap()
        })
    };
    assert_eq!([sum(1.0), sum(2.0)].map(|thread| thread.join().unwrap()), [1e5, 2e5]);
}

#[test]
fn changes_from_rust_reach_code_that_has_already_run() {
    for engine in ENGINES {
        let mut hoc = engine.interpreter(plan9());
        hoc.run("x = 2; func sum() { local s, i; for (; i < 9; i++) s += round(x); return s }")
            .unwrap();
        assert_eq!(hoc.eval("sum()").unwrap(), 18.0);
        hoc.set("x", 3.0).unwrap();
        assert_eq!(hoc.eval("sum()").unwrap(), 27.0);
        hoc.define_function("round", 1, |args| Ok(args[0] * 10.0)).unwrap();
        assert_eq!(hoc.eval("sum()").unwrap(), 270.0);
        hoc.unset("x");
        assert_eq!(hoc.eval("sum()").unwrap_err().to_string(), "undefined variable `x`");
    }
}

#[test]
fn a_function_from_rust_is_checked_and_can_fail() {
    let mut hoc = Interpreter::new();
    hoc.define_function("price", 1, |args| Err(format!("no item {}", args[0]))).unwrap();
    let error: Box<dyn std::error::Error + Send + Sync> =
        hoc.eval("1 + price(7)").unwrap_err().into();
    assert_eq!(error.to_string(), "no item 7");
    assert!(hoc.eval("price()").unwrap_err().to_string().starts_with("wrong number of arguments"));
}

#[test]
fn only_assignable_names_can_be_set() {
    let mut hoc = Interpreter::new();
    hoc.run("func f() return 1").unwrap();
    for name in ["", "a b", " a", "1a", "$1", "while", "sin", "f", "a[0]", "a\n"] {
        assert!(hoc.set(name, 1.0).is_err(), "{name:?}");
    }
    for name in ["Δt", "break", "local", "max", "_"] {
        hoc.set(name, 4.0).unwrap();
        assert_eq!(hoc.eval(&format!("1 + {name}")).unwrap(), 5.0);
    }
}

#[test]
fn no_nan_from_rust_passes_for_an_unset_variable() {
    let mut hoc = Interpreter::new();
    hoc.set("x", f64::from_bits(0x7ffc_0000_0bad_0bad)).unwrap();
    assert!(hoc.eval("x").unwrap().is_nan());
}

#[test]
fn eval_needs_a_value_and_prints_nothing() {
    let mut hoc = Interpreter::new();
    assert_eq!(hoc.eval("1; x = 2").unwrap(), 2.0);
    for code in ["", "proc p() {}", "p()", "if (1) 2", "1; exit()"] {
        assert!(hoc.eval(code).is_err(), "{code}");
    }
    assert_eq!((hoc.take_output(), hoc.get("_")), (String::new(), None));
}

#[test]
fn inspecting_changes_nothing() {
    let mut hoc = Interpreter::new();
    hoc.inspect(
        View::Errors,
        [Input::code("a", "x = 1; func f() return 1; while (read(y)) {}\n1 2 3")],
        |error| panic!("{error}"),
    );
    assert_eq!(hoc.get("x"), None);
    assert_eq!(hoc.eval("f()").unwrap_err().kind(), ErrorKind::Runtime);
}

#[test]
fn nothing_after_a_files_syntax_error_takes_effect() {
    let mut hoc = Interpreter::new();
    hoc.run("func f() return 1\n1 +\nfunc f() return 2\nx = 1").unwrap_err();
    assert_eq!((hoc.eval("f()").unwrap(), hoc.get("x")), (1.0, None));
}

#[test]
fn an_interrupt_before_a_call_leaves_no_stale_code() {
    for engine in ENGINES {
        let mut hoc = engine.interpreter(plan9());
        hoc.run("func f(n) return 42; for (i = 0; i < 9; i++) a = i").unwrap();
        hoc.interrupter().interrupt();
        hoc.run("f(1)").unwrap_err();
        assert_eq!(hoc.eval("i = a = 0; f(1) + a").unwrap(), 42.0);
    }
}

#[test]
fn a_body_typed_after_its_refused_header_does_not_run() {
    let (mut hoc, mut errors) = (Interpreter::new(), 0);
    for (entry, line) in ["if (0)", "{ x = 1 }", "{ y = 2 }"].into_iter().zip(1..) {
        hoc.run_inputs([Input::typed("prompt", line, entry)], |_| errors += 1);
    }
    assert_eq!((errors, hoc.get("x"), hoc.get("y")), (1, None, Some(2.0)));
}

#[test]
fn a_waiting_interrupt_stops_even_a_statement_without_a_loop() {
    let mut hoc = Interpreter::new();
    hoc.interrupter().interrupt();
    assert_eq!(hoc.run("x = 1").unwrap_err().kind(), ErrorKind::Interrupted);
    assert_eq!(hoc.get("x"), None);
}

#[test]
fn an_interrupt_ends_the_description_of_a_table_and_nothing_after_it() {
    let mut hoc = Interpreter::new();
    hoc.load_table(Input::code("table", "qty\n4\n6")).unwrap();
    hoc.describe_table().unwrap();
    hoc.interrupter().interrupt();
    assert_eq!(hoc.describe_table().unwrap_err().kind(), ErrorKind::Interrupted);
    assert_eq!(hoc.eval("sum(qty[])").unwrap(), 10.0);
}

#[test]
fn the_long_builtins_heed_an_interrupt() {
    for engine in ENGINES {
        let mut hoc = engine.interpreter(plan9());
        let interrupter = hoc.interrupter();
        hoc.define_function("stop", 1, move |_| {
            interrupter.interrupt();
            Ok(1.0)
        })
        .unwrap();
        hoc.run("a[] = [2, 1]").unwrap();
        for call in
            "sum(a[]) mean(a[]) sd(a[]) median(a[]) quantile(a[],0.1) corr(a[],a[]) sort(a[])"
                .split(' ')
        {
            let error = hoc.run(&format!("{{ stop(0); {call} }}")).unwrap_err();
            assert_eq!(
                (error.kind(), error.location().unwrap().column),
                (ErrorKind::Interrupted, 12)
            );
        }
        for call in ["integrate(@stop, 0, 1)", "func f(x) return x - stop(0); root(@f, 0, 3)"] {
            assert_eq!(hoc.run(call).unwrap_err().kind(), ErrorKind::Interrupted);
        }
    }
}

#[test]
fn local_arrays_count_towards_the_limit_and_are_freed_after_an_error() {
    let mut hoc = Interpreter::new();
    hoc.run("proc take(n) { local t[]; t[n - 1] = 1; if (n > 1) take(1e8 - 1) }").unwrap();
    let past = hoc.run("take(2)").unwrap_err().to_string();
    assert!(past.contains("past the limit of 100000000 elements"), "{past}");
    assert_eq!(hoc.eval("all[1e8 - 1] = 1; len(all[])").unwrap(), 1e8);
}
