//! The caps that make it safe to run someone else's program.

use crate::support::{ENGINES, Shared, plan9};
use hoc::{ErrorFormat, ErrorKind, Input, Interpreter, Options, Warnings};

fn with(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = plan9();
    change(&mut options);
    options
}

#[test]
fn every_engine_stops_at_the_same_step() {
    let prelude = "func f(k) return k ? f(k - 1) + f(k - 1) : n++; func g(x) { n++; return sin(1/x) }; a[99] = 0";
    for (program, done) in [
        ("while (1) n++", Some(501.0)),
        ("for (;;) { if (++n % 2) continue; for (i = 0; i < 3; i++) {} }", Some(201.0)),
        ("f(99)", None),
        ("while (1) n += 1 + sum(a[])", Some(4.0)),
        ("while (1) { b[] = a[]; sort(b[]); n++ }", Some(2.0)),
        ("integrate(@g, 0, 1)", None),
    ] {
        let [first, others @ ..] = ENGINES.map(|engine| {
            let mut hoc = engine.interpreter(with(|options| options.max_steps = Some(500)));
            hoc.run(prelude).unwrap();
            let error = hoc.run(program).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Budget, "{program}");
            assert_eq!(hoc.eval("for (i = 0; i < 500; i++) {}; i").unwrap(), 500.0);
            (hoc.get("n"), error.render(ErrorFormat::Rich))
        });
        others.iter().for_each(|other| assert_eq!(*other, first));
        assert!(done.is_none() || first.0 == done, "{program}: {first:?}");
    }
}

#[test]
fn each_call_has_a_budget_of_its_own_and_a_run_has_one_for_all_its_lines() {
    let mut hoc = Interpreter::with_options(with(|options| options.max_steps = Some(100_000)));
    let count = hoc.compile("for (i = 0; i < n; i++) {}; i", &["n"]).unwrap();
    for _ in 0..3 {
        assert_eq!(hoc.evaluate(&count, &[99_999.0]).unwrap(), 99_999.0);
        assert_eq!(hoc.evaluate(&count, &[1e5]).unwrap_err().kind(), ErrorKind::Budget);
    }
    let mut errors = Vec::new();
    hoc.set_input("for (i = 0; i < 6e4; i++) {}\nfor (i = 0; i < 6e4; i++) {}\nx = 1\n".as_bytes());
    hoc.run_inputs([Input::standard()], |error| errors.push(error.location().unwrap().line));
    assert_eq!((errors, hoc.get("x")), (vec![2], None));
}

#[test]
fn elements_are_capped_however_they_come() {
    for engine in ENGINES {
        let mut hoc = engine.interpreter(with(|options| options.max_elements = Some(100)));
        for program in [
            "a[100] = 1",
            "a[1e15]++",
            "for (;;) a[n++] = 1",
            "a[59] = 1; b[] = a[]",
            "proc p() { local t[] = [1]; p() }; p()",
        ] {
            assert_eq!(hoc.run(program).unwrap_err().kind(), ErrorKind::Budget, "{program}");
            assert_eq!(hoc.eval("a[] = []; a[99] = 1; a[] = []; 1").unwrap(), 1.0);
        }
        assert_eq!(hoc.set_array("a", &[0.0; 101]).unwrap_err().kind(), ErrorKind::Budget);
        let table = Input::reader("t", std::io::Cursor::new("1\n".repeat(101)));
        assert_eq!(hoc.load_table(table).unwrap_err().kind(), ErrorKind::Budget);
    }
}

#[test]
fn output_is_cut_at_its_cap_between_characters() {
    for (engine, is_kept) in
        ENGINES.into_iter().flat_map(|engine| [(engine, true), (engine, false)])
    {
        let (mut hoc, written) =
            (engine.interpreter(with(|options| options.max_output = Some(5))), Shared::default());
        if !is_kept {
            hoc.set_buffered_output(written.clone());
        }
        for program in
            ["while (1) print 7", "while (1) print \"é\"", "printf(\"%9999d%9999d\", 1, 2)"]
        {
            assert_eq!(hoc.run(program).unwrap_err().kind(), ErrorKind::Budget);
        }
        hoc.run("1234").unwrap();
        assert_eq!(hoc.take_output() + &written.text(), "7 7 7éé     1234\n");
    }
}

/// The cap is far below the number of names that pass through, so this works only if they are freed.
#[test]
fn names_that_hold_nothing_are_freed() {
    let mut hoc = Interpreter::with_options(with(|options| {
        (options.max_names, options.warnings) = (Some(200), Warnings::All)
    }));
    hoc.run("func f(x) { local t[]; t[0] = later; return x + t[0] }; kept[] = []; func g(x) return x - 2").unwrap();
    let formula = hoc.compile("f(y) + root(@g, 0, 9)", &["y"]).unwrap();
    for n in 0..500 {
        assert_eq!(hoc.eval(&format!("v{n} + w{n}[0]")).unwrap_err().kind(), ErrorKind::Runtime);
        assert_eq!(hoc.eval(&format!("u{n}[0] = 1 +")).unwrap_err().kind(), ErrorKind::Compile);
        hoc.set(&format!("s{n}"), 1.0).unwrap();
        hoc.unset(&format!("s{n}"));
        let fresh = hoc.compile(&format!("p{n} + {n}"), &[&format!("p{n}")]).unwrap();
        assert_eq!(hoc.evaluate(&fresh, &[1.0]).unwrap(), f64::from(n + 1));
    }
    hoc.run("later = 10").unwrap();
    assert_eq!(
        (hoc.evaluate(&formula, &[1.0]).unwrap(), hoc.eval("sum(kept[])").unwrap()),
        (13.0, 0.0)
    );

    let refused = (0..500).find_map(|n| hoc.run(&format!("held{n} = 1")).err()).unwrap();
    assert_eq!(refused.kind(), ErrorKind::Budget);
    assert_eq!(hoc.eval("held0 + f(1)").unwrap(), 12.0);
}
