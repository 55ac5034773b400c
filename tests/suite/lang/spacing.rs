//! Neither braces around a statement nor spaces around its operators change a result in silence.

use crate::support::{plan9, seeded};
use hoc::Interpreter;
use proptest::prelude::*;
use proptest::sample::select;

/// An expression with a space between any two tokens.
fn expressions() -> impl Strategy<Value = String> {
    let operators = "+ - * / % ^ < <= == != && || and or and or".split(' ').collect::<Vec<_>>();
    let operand = select(vec!["0", "2", "0.5", "1e1", "0x1", "a", "b", "v [ 1 ]"]);
    operand.prop_map(String::from).prop_recursive(4, 12, 3, move |inner| {
        prop_oneof![
            4 => (inner.clone(), select(operators.clone()), inner.clone())
                .prop_map(|(left, operator, right)| format!("{left} {operator} {right}")),
            3 => inner.clone().prop_map(|inner| format!("( {inner} )")),
            1 => (select(vec!["-", "+", "!"]), inner.clone())
                .prop_map(|(operator, inner)| format!("{operator} {inner}")),
            1 => (inner.clone(), inner.clone()).prop_map(|(a, b)| format!("max ( {a} , {b} )")),
            1 => (inner.clone(), inner.clone(), inner).prop_map(|(c, a, b)| format!("{c} ? {a} : {b}")),
            // Two signs between a variable and an operand, which could be taken for a step.
            1 => (select(vec!["--", "++"]), select(vec!["b", "2", "v [ 1 ]"]))
                .prop_map(|(signs, right)| format!("a {signs} {right}")),
        ]
    })
}

fn statements() -> impl Strategy<Value = String> {
    let forms = vec![
        "return @",
        "r = @",
        "r += @",
        "print @",
        "if ( a ) return @",
        "if ( b ) r = 1 else return @",
        "if ( @ ) return 5",
        "while ( a ) return @",
    ];
    (select(forms), expressions()).prop_map(|(form, expression)| form.replace('@', &expression))
}

/// Leaves out the spaces that `gaps` says to, except where two tokens would become one.
fn respaced(statement: &str, gaps: &[bool]) -> String {
    let is_word = |c: char| c.is_alphanumeric() || c == '.';
    let mut text = String::new();
    for (token, &has_gap) in statement.split(' ').zip(gaps.iter().cycle()) {
        let would_join = (text.ends_with(is_word) && token.starts_with(is_word))
            || ['+', '-'].iter().any(|&sign| text.ends_with(sign) && token.starts_with(sign));
        text += if has_gap || would_join { " " } else { "" };
        text += token;
    }
    text
}

/// All that a function with this body does. None if it gets a message.
fn outcome(body: &str, a: u8, b: u8) -> Option<String> {
    let mut hoc = Interpreter::with_options(plan9());
    hoc.run(&format!("a = {a}; b = {b}; r = 9; v[1] = 3\nfunc f() {body}")).ok()?;
    let value = match hoc.eval("f()") {
        Err(error) if error.to_string() == "function `f` returns no value" => None,
        value => Some(value.ok()?),
    };
    hoc.run("print a, b, r").unwrap();
    Some(format!("{value:?} {}", hoc.take_output()))
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn give_the_same_result_or_a_message(
        statement in statements(),
        gaps in prop::collection::vec(any::<bool>(), 1..20),
        (a, b) in (0..3u8, 0..3u8),
    ) {
        let spellings = [&[true][..], &[false], &gaps].map(|gaps| respaced(&statement, gaps));
        let bodies = spellings.iter().flat_map(|text| [text.clone(), format!("{{{text}}}")]);
        let results: Vec<_> = bodies.filter_map(|body| Some((outcome(&body, a, b)?, body))).collect();
        for pair in results.windows(2) {
            prop_assert_eq!(&pair[0].0, &pair[1].0, "{} and {}", pair[0].1, pair[1].1);
        }
    }
}
