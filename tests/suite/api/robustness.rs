//! No input breaks hoc.

use crate::support::invariants::{check_compilation, check_error};
use crate::support::{Engine, STRIDE, files, plan9, seeded};
use hoc::Input;
use proptest::prelude::*;

/// No loops, so that whatever these make can be run.
const WORDS: &str = "1 2.5 0 1e . x y f a[ ] $1 $0 \"s\" \"%d\" \" ( ( ) ) { } { } , ; \n \n \n \\\n + - * / % ^ ! && < == = += ++ -- \
    if( else func proc f( f() return print printf( read( local break sqrt( len( x[] [ ? : @ @f and or sum( é × ' /* */ # \r \u{1b}";

fn soup(extra: &'static [&'static str]) -> impl Strategy<Value = String> {
    let words: Vec<&str> = WORDS.split(' ').chain(extra.iter().copied()).collect();
    let word = (prop::sample::select(words), any::<bool>())
        .prop_map(|(word, space)| format!("{word}{}", if space { " " } else { "" }));
    prop::collection::vec(word, 0..40).prop_map(|words| words.concat())
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn any_bytes_compile_or_are_refused(bytes in prop::collection::vec(any::<u8>(), 0..80)) {
        check_compilation(&bytes);
    }

    #[test]
    fn any_tokens_compile_or_are_refused(text in soup(&["while(", "for(", "for(;;)", "continue"])) {
        check_compilation(text.as_bytes());
    }

    #[test]
    fn after_any_error_the_interpreter_still_answers(text in soup(&[])) {
        let mut options = plan9();
        options.max_depth = 12;
        let mut hoc = Engine::NativeMidway.interpreter(options);
        hoc.run_inputs([Input::typed("soup", 1, text.as_str())], |error| check_error(&error, text.as_bytes()));
        prop_assert_eq!(hoc.eval("1+1").unwrap(), 2.0);
    }
}

#[test]
fn every_beginning_of_a_real_program_compiles_or_is_refused() {
    for path in files("examples", "hoc") {
        let program = std::fs::read(path).unwrap();
        (0..program.len()).step_by(7 * STRIDE).for_each(|end| check_compilation(&program[..end]));
    }
}
