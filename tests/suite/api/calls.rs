//! Routines and formulas, called from Rust many times.

use crate::support::{ENGINES, plan9};
use hoc::{ErrorKind, Input, Interpreter};
use std::panic::{AssertUnwindSafe, catch_unwind};

#[test]
fn calls_and_formulas_follow_every_change() {
    for engine in ENGINES {
        let mut hoc = engine.interpreter(plan9());
        hoc.run("k = 2; x = 7; func f(n) { local i, s; for (; i < n; i++) s += k * x; return s }")
            .unwrap();
        let formula = hoc.compile("t = f(3)\nt + 1", &["x"]).unwrap();
        let check = |hoc: &mut Interpreter, expected: [f64; 2]| {
            for _ in 0..9 {
                assert_eq!(
                    [hoc.call("f", &[2.0]).unwrap(), hoc.evaluate(&formula, &[5.0]).unwrap()],
                    expected
                );
                hoc.run("for (j = 0; j < 9; j++) {}").unwrap();
            }
        };
        check(&mut hoc, [28.0, 31.0]);
        hoc.set("k", 1.0).unwrap();
        check(&mut hoc, [14.0, 16.0]);
        hoc.run("func f(n) return n - x").unwrap();
        check(&mut hoc, [-5.0, -1.0]);
        hoc.unset("x");
        assert_eq!(hoc.call("f", &[2.0]).unwrap_err().to_string(), "undefined variable `x`");
        assert_eq!((hoc.evaluate(&formula, &[1.0]).unwrap(), hoc.get("x")), (3.0, None));

        let mut other = engine.interpreter(plan9());
        other.run("func f(n) return 10 * x").unwrap();
        assert_eq!(other.evaluate(&formula, &[5.0]).unwrap(), 51.0);
    }
}

#[test]
fn a_call_reaches_builtins_input_output_and_tables() {
    let mut hoc = Interpreter::new();
    hoc.set_input("4 5".as_bytes());
    hoc.run("func next() { read(v); print v; return v + $1 }").unwrap();
    assert_eq!(
        [hoc.call("next", &[1.0]), hoc.call("next", &[1.0, 9.0])].map(Result::unwrap),
        [5.0, 6.0]
    );
    assert_eq!(hoc.take_output(), "4 5 ");
    assert_eq!(
        [hoc.call("sqrt", &[9.0]), hoc.call("max", &[1.0, 3.0, 2.0])].map(Result::unwrap),
        [3.0; 2]
    );

    let total = hoc.compile("sum(price[])", &[]).unwrap();
    for (table, sum) in [("price\n1\n2\n", 3.0), ("price\n5\n", 5.0)] {
        hoc.load_table(Input::reader("t", table.as_bytes())).unwrap();
        assert_eq!(hoc.evaluate(&total, &[]).unwrap(), sum);
    }
    assert_eq!(hoc.get_array("price"), Some(&[5.0][..]));
}

#[test]
fn a_bad_call_or_formula_is_an_error_with_its_place() {
    let mut hoc = Interpreter::new();
    hoc.run("func f(x) return 1/x; proc p() {}").unwrap();
    for (name, arguments) in [
        ("f", &[][..]),
        ("p", &[]),
        ("g", &[1.0]),
        ("f(1)", &[]),
        ("exit", &[]),
        ("<formula>", &[]),
    ] {
        assert!(hoc.call(name, arguments).is_err(), "{name}");
    }
    for (text, parameters) in [
        ("", &[][..]),
        ("1 +", &[]),
        ("1; print 2", &[]),
        ("func g() return 1; 2", &[]),
        ("x", &["x", "x"]),
        ("1", &["f"]),
        ("1", &["a b"]),
    ] {
        assert_eq!(hoc.compile(text, parameters).unwrap_err().kind(), ErrorKind::Compile, "{text}");
    }
    let formula = hoc.compile("2 + f(x - 1)", &["x"]).unwrap();
    assert!(hoc.evaluate(&formula, &[]).is_err());
    let error = hoc.evaluate(&formula, &[1.0]).unwrap_err();
    assert_eq!(error.notes(), ["in `f(x = 0)`, called at <code>:1:5"]);
    assert_eq!((hoc.get("x"), hoc.evaluate(&formula, &[2.0]).unwrap()), (None, 3.0));

    hoc.interrupter().interrupt();
    assert_eq!(hoc.evaluate(&formula, &[2.0]).unwrap_err().kind(), ErrorKind::Interrupted);
    assert_eq!(hoc.evaluate(&formula, &[2.0]).unwrap(), 3.0);
}

#[test]
fn a_function_from_rust_may_change_its_state_or_panic() {
    for engine in ENGINES {
        let (mut options, mut count) = (plan9(), 0.0);
        options.max_elements = Some(15);
        let mut hoc = engine.interpreter(options);
        hoc.define_function("tick", 1, move |arguments| {
            assert!(arguments[0] < 5.0, "on purpose");
            count += 1.0;
            Ok(count)
        })
        .unwrap();
        hoc.run("n = 100; func f(n) { local t[]; t[9] = 0; return tick(n) }; func g(n) return 1 + f(n + 1)").unwrap();
        hoc.set_input("n\n7\n".as_bytes());
        let ways: [&dyn Fn(&mut Interpreter); 3] =
            [&|hoc| _ = hoc.eval("g(7)"), &|hoc| _ = hoc.call("g", &[7.0]), &|hoc| {
                _ = hoc.run_inputs([Input::each("", "tick(n)")], drop)
            }];
        for (way, ticks) in ways.into_iter().zip(1..) {
            assert!(catch_unwind(AssertUnwindSafe(|| way(&mut hoc))).is_err());
            assert_eq!(
                (hoc.get("n"), hoc.eval("tick(0)").unwrap()),
                (Some(100.0), f64::from(ticks))
            );
        }
    }
}
