//! The fixes of the [rules](crate::analysis::advice::rules) must give the values that their examples state.

use super::Interpreter;
use crate::analysis::advice::rules::RULES;
use crate::analysis::advice::words::{
    CONSTANTS, FUNCTIONS, LOOK_ALIKES, OPERATORS, SIMILAR_FUNCTIONS,
};
use crate::data::input::Input;
use crate::diagnostic::ErrorFormat;

/// Applies the first fix until a program runs, and gives its output, or else the text that has no fix.
fn output_once_fixed(program: &str) -> Result<String, String> {
    let mut text = program.to_owned();
    for _ in 0..4 {
        let (mut hoc, mut errors) = (Interpreter::new(), Vec::new());
        hoc.run("x = 3; y = 4; n = 7; a[] = [1, 2]").unwrap();
        hoc.set_input("5 6".as_bytes());
        hoc.run_inputs([Input::code("example", &text)], |error| errors.push(error));
        let Some(error) = errors.first() else {
            return Ok(Vec::from_iter(hoc.take_output().split_whitespace()).join(" "));
        };
        let fix = error.fixes().into_iter().next().ok_or(&text)?;
        text.replace_range(fix.location.bytes, &fix.replacement);
    }
    Err(text)
}

/// Whether an example is one operand to its writer: a group, a call, or a word such as `50%`.
fn is_operand(example: &str) -> bool {
    let start = example.split('(').next().unwrap_or_default();
    let is_statement = example.contains(';') || ["print", "pritnf", "console.log"].contains(&start);
    !is_statement && !start.contains(' ') && (example.ends_with(')') || start == example)
}

#[test]
fn each_example_gives_its_result_and_keeps_it_beside_other_operators() {
    let mut wrong = String::new();
    for (_, rule) in RULES.iter() {
        let (example, Some(output)) = (rule.example, rule.output) else { continue };
        let got = output_once_fixed(example);
        if got.as_deref() != Ok(output) {
            wrong += &format!("{example} gives {got:?}, not {output}\n");
        }
        let Some(value) = output.parse::<f64>().ok().filter(|_| is_operand(example)) else {
            continue;
        };
        let (twice, inverse, square) =
            (format!("2*{example}"), format!("1/{example}"), format!("{example}^2"));
        for (text, value) in [(twice, 2.0 * value), (inverse, 1.0 / value), (square, value * value)]
        {
            let got = output_once_fixed(&text);
            let is_right = got.as_ref().is_ok_and(|got| {
                got.parse().is_ok_and(|got: f64| (got - value).abs() <= 1e-7 * value.abs())
            });
            if value.is_finite() && !is_right {
                wrong += &format!("{text} gives {got:?}, not {value}\n");
            }
        }
    }
    assert!(wrong.is_empty(), "\n{wrong}");
}

#[test]
fn no_repair_displaces_the_hint_for_an_example() {
    let mut wrong = String::new();
    for (_, rule) in RULES.iter() {
        let hint = &rule.interpretations[0];
        if hint.replacement.is_some() {
            continue;
        }
        let mut hoc = Interpreter::new();
        hoc.run("x = 3; y = 4; n = 7; a[] = [1, 2]").unwrap();
        let report = hoc.run(rule.example).unwrap_err().render(ErrorFormat::Rich);
        if !hint
            .help
            .split("{a}")
            .flat_map(|part| part.split("{b}"))
            .all(|part| report.contains(part))
        {
            wrong += &report;
        }
    }
    assert!(wrong.is_empty(), "\n{wrong}");
}

#[test]
fn each_other_spelling_is_offered_its_own() {
    let forms = [
        (FUNCTIONS, "_(1)"),
        (SIMILAR_FUNCTIONS, "_(1)"),
        (CONSTANTS, "1 + _"),
        (OPERATORS, "1 + z _ 2"),
    ];
    let look_alikes = LOOK_ALIKES.iter().map(|row| match row.1 {
        "(" => (row, "_1)"),
        ")" => (row, "(1_"),
        "," => (row, "max(1 _ 2)"),
        "!" => (row, "_ 1"),
        "INF" => (row, "1 + _"),
        _ => (row, "1 + z _ 2"),
    });
    let rows = forms.into_iter().flat_map(|(table, form)| table.iter().map(move |row| (row, form)));
    for (&(spellings, ours), form) in rows.chain(look_alikes) {
        // `random(1)` has a rule of its own.
        let form = if ours == "rand" { "_()" } else { form };
        for mut text in spellings.split(' ').map(|spelling| form.replace('_', spelling)) {
            let fix =
                Interpreter::new().run(&text).unwrap_err().fixes().into_iter().next().expect(&text);
            text.replace_range(fix.location.bytes, &fix.replacement);
            assert_eq!(text, form.replace('_', ours));
        }
    }
}
