//! What must hold for any input at all. The fuzzer in `.ci/fuzz` shares this.

use hoc::{Error, ErrorFormat, Input, Interpreter, Step, View};
use std::io::Cursor;

/// Every way of showing the error works, points inside the input, and is safe for a terminal.
pub fn check_error(error: &Error, input: &[u8]) {
    assert!(!error.to_string().starts_with("bad code"), "{}", error.render(ErrorFormat::Rich));
    for format in [ErrorFormat::Rich, ErrorFormat::Short, ErrorFormat::Json] {
        let shown = error.render(format);
        assert!(!shown.contains(|c: char| c.is_control() && c != '\n' && c != '\t'), "{shown:?}");
    }
    for place in
        error.location().into_iter().chain(error.fixes().into_iter().map(|fix| fix.location))
    {
        assert!(place.line >= 1 && place.column >= 1 && place.bytes.start <= place.bytes.end);
        // Offsets count decoded text, which is the input itself only if that is UTF-8.
        if let Some(text) = str::from_utf8(input).ok().filter(|text| !text.contains('\0')) {
            assert!(text.get(place.bytes.clone()).is_some(), "{place:?} is outside {text:?}");
        }
    }
}

/// Takes the bytes through the lexer, the parser and the emitter, and as data through `read`.
pub fn check_compilation(input: &[u8]) {
    let mut options = hoc::Options::default();
    options.warnings = hoc::Warnings::All;
    let mut hoc = Interpreter::with_options(options);
    for view in [View::Tokens, View::Parse, View::Tree, View::Code] {
        hoc.set_input(Cursor::new(input.to_vec()));
        hoc.inspect(view, [Input::standard()], |error| check_error(&error, input));
        let shown = hoc.take_output();
        assert!(!shown.contains(|c: char| c.is_control() && c != '\n' && c != '\t'), "{shown:?}");
    }
    hoc.set_input(Cursor::new(input.to_vec()));
    hoc.run_inputs([Input::code("sum", "while (read(x)) {}")], |error| check_error(&error, input));

    let text = String::from_utf8_lossy(input);
    let mut end = 0;
    for (bytes, _) in hoc::syntax::tokens(&text) {
        assert!(bytes.start >= end && text.get(bytes.clone()).is_some(), "{bytes:?} in {text:?}");
        end = bytes.end;
    }
    // The prompt waits for more just when the compiler would miss it.
    if hoc::syntax::is_complete(&text) && !text.contains(['\r', '\u{feff}']) {
        let unclosed =
            |error: Error| assert!(!error.to_string().contains("never closed"), "{text:?}");
        hoc.inspect(View::Errors, [Input::code("whole", text.as_ref())], unclosed);
    } else if !text.contains(['{', '[', '(', '\\', '\r', '\u{feff}']) {
        assert!(text.contains("/*"), "{text:?} is complete");
    }
    assert_eq!(hoc.eval("1+1").ok(), Some(2.0));
}

/// Any bytes are a table or get a sound error, and its rows agree with its columns. The first byte
/// also chooses the options.
pub fn check_table(bytes: &[u8]) {
    let (mut options, choice) =
        (hoc::Options::default(), bytes.first().map_or(0, |&byte| usize::from(byte)));
    options.header = [None, None, Some(true), Some(false)][choice % 4];
    options.field_separator = [None, None, None, Some(' '), Some('§')][choice % 5];
    options.warnings = hoc::Warnings::Data;
    options.skip_lines = usize::from(choice % 7 == 0);
    let check = |error: Error| {
        for format in [ErrorFormat::Rich, ErrorFormat::Short, ErrorFormat::Json] {
            assert!(
                !error.render(format).contains(|c: char| c.is_control() && !"\n\t".contains(c))
            );
        }
    };
    let mut hoc = Interpreter::with_options(options.clone());
    hoc.set_input(std::io::Cursor::new(bytes.to_vec()));
    hoc.run_inputs([Input::each("stream", "col1 + col2 + a")], check);
    for (step, text) in [
        (Step::Where, "col1 != \"a\""),
        (Step::Add, "b = col2"),
        (Step::Sort, "-col1"),
        (Step::By, "col2"),
    ] {
        let mut hoc = Interpreter::with_options(options.clone());
        hoc.set_input(std::io::Cursor::new(bytes.to_vec()));
        hoc.run_inputs([Input::step(step, "step", text)], check);
        let _ = hoc.describe_table().map_err(check);
    }
    if hoc
        .load_table(Input::reader("table", std::io::Cursor::new(bytes.to_vec())))
        .map_err(check)
        .is_err()
    {
        return;
    }
    for name in ["col1", "col2", "a"] {
        hoc.take_output();
        if hoc.run(&format!("print {name}[]")).map_err(check).is_ok() {
            let whole = hoc.take_output();
            // In a table that is all text, the first line is a row for code that does not name it.
            if whole.split(' ').all(|value| ["nan", ""].contains(&value))
                || hoc.names().iter().any(|name| name.synopsis.contains(", text"))
            {
                continue;
            }
            hoc.run_inputs([Input::each("rows", format!("print {name}"))], |error| {
                assert_eq!(error.kind(), hoc::ErrorKind::Warning, "{error}")
            });
            assert_eq!(hoc.take_output(), whole);
        }
    }
}
