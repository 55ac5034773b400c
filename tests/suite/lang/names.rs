//! No addition takes a name away from an old program.

use crate::support::{ENGINES, message, piped, plan9};
use hoc::{Interpreter, NameKind};

const RESERVED: [&str; 9] = ["abs", "atan", "cos", "exp", "int", "log", "log10", "sin", "sqrt"];

#[test]
fn every_new_name_can_be_a_variable_a_parameter_or_a_routine() {
    let ours = Interpreter::new()
        .names()
        .into_iter()
        .filter(|name| name.kind >= NameKind::Constant)
        .map(|name| name.name);
    let names: Vec<String> = ours
        .filter(|name| !RESERVED.contains(&&**name))
        .chain(["and", "or", "break", "continue", "local"].map(String::from))
        .collect();
    assert!(names.len() > 40);
    let uses = [
        (
            "@ = 2\n@ += 1\n@++\n--@\n-@\n(@)\nprint @, 1 + @\n{ x = @ @ = 9 print @ }\nif (@) read(@)\n5\n@ * 2",
            "3\n3\n-3\n3\n3 4 9 10\n",
        ),
        ("func f(@, y) { while (@ < 5) @ = @ + y\nreturn @ }\nf(1, 3)", "7\n"),
        ("func g() return @(4)\nfunc @() return $1 * 2\n@(3)\ng()", "6\n8\n"),
        ("proc @(a) print a\n@(1)\nfor (i = 2; i < 4; i++) @(i)", "1 2 3 "),
    ];
    for name in &names {
        for (program, expected) in uses {
            for engine in &ENGINES[..3] {
                let program = program.replace('@', name);
                assert_eq!(
                    piped(&mut engine.interpreter(plan9()), program.as_str(), message),
                    expected,
                    "{program}"
                );
            }
        }
    }
}

#[test]
fn the_books_builtins_are_reserved() {
    for name in RESERVED {
        for program in
            ["@ = 1", "func @() return 1", "func f(@) return 1", "proc p() { local @ }", "read(@)"]
        {
            let error = Interpreter::new().run(&program.replace('@', name)).unwrap_err();
            assert!(
                error.kind() == hoc::ErrorKind::Compile && error.to_string().contains(name),
                "{error}"
            );
        }
    }
}
