//! hoc in a web worker. It posts lines of JSON, which `web/messages.ts` describes.

use hoc::syntax::{self, Class};
use hoc::{Error, ErrorFormat, ErrorKind, Input, Interpreter, Options, View, Warnings};
use serde_json::json;
use std::io::{self, Cursor, Write};
use wasm_bindgen::prelude::wasm_bindgen;

/// A longer program runs, but has no views.
const LONGEST_VIEWED: usize = 10_000;
const MOST_TRACED: usize = 5000;
const MOST_PROBLEMS: usize = 50;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = postMessage)]
    fn post(line: &str);
}

/// Posts what a program prints, under this key.
struct Printer(&'static str);

impl Write for Printer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        post(&json!({self.0: String::from_utf8_lossy(bytes)}).to_string());
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Posts so many more steps, and then ends the run by failing.
struct Tracer(usize);

impl Write for Tracer {
    fn write(&mut self, step: &[u8]) -> io::Result<usize> {
        self.0 = self.0.checked_sub(1).ok_or(io::ErrorKind::StorageFull)?;
        post(&String::from_utf8_lossy(step));
        Ok(step.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn interpreter() -> Interpreter {
    let mut options = Options::default();
    options.warnings = Warnings::All;
    options.unbuffered = true;
    options.max_steps = Some(2_000_000_000);
    options.max_elements = Some(10_000_000);
    options.max_output = Some(100_000);
    options.max_depth = 100_000;
    Interpreter::with_options(options)
}

fn program(code: &str) -> [Input; 1] {
    [Input::code("program", code)]
}

/// The data is numbers for `read` if the program has one, and otherwise a table.
fn run(hoc: &mut Interpreter, code: &str, data: &str, mut report: impl FnMut(Error)) {
    let reads = syntax::tokens(code).into_iter().any(|(bytes, _)| &code[bytes] == "read");
    let text = Cursor::new(data.to_owned());
    if reads || data.trim().is_empty() {
        hoc.set_input(text);
    } else if let Err(error) = hoc.load_table(Input::reader("data", text)) {
        return report(error);
    }
    hoc.run_inputs(program(code), &mut report);
}

/// Compiles the program, traces its start, and then runs it whole. Both runs get the same seed.
#[wasm_bindgen]
pub fn play(code: &str, data: &str, seed: u32) {
    let colours =
        syntax::tokens(code).into_iter().filter(|(_, class)| *class != Class::Punctuation);
    let colours = colours
        .map(|(at, class)| json!({"kind": format!("{class:?}"), "span": [at.start, at.end]}));
    post(&json!({"colours": Vec::from_iter(colours)}).to_string());
    let seeded = || {
        let mut hoc = interpreter();
        hoc.run(&format!("srand({seed})")).expect("any number is a seed");
        hoc
    };

    let mut cut = (code.len() > LONGEST_VIEWED)
        .then(|| format!("A program over {LONGEST_VIEWED} bytes has no views."));
    if cut.is_none() {
        let mut hoc = Interpreter::new();
        hoc.inspect(View::Json, program(code), drop);
        hoc.take_output().lines().for_each(post);

        let mut hoc = seeded();
        hoc.set_output(Printer("printed"));
        hoc.set_json_trace(Tracer(MOST_TRACED));
        run(&mut hoc, code, data, |error| {
            if let ErrorKind::Output(_) = error.kind() {
                cut = Some(format!("Only the first {MOST_TRACED} steps are kept."));
            }
        });
    }
    post(&json!({"viewed": cut.unwrap_or_default()}).to_string());

    let (mut hoc, mut has_failed, mut count) = (seeded(), false, 0);
    let mut report = |error: Error| {
        count += 1;
        let place = error.location().filter(|place| place.file == "program");
        let problem = json!({
            "severity": if error.kind() == ErrorKind::Warning { "warning" } else { "error" },
            "message": error.to_string(),
            "report": error.render(ErrorFormat::Rich),
            "span": place.map(|place| [place.bytes.start, place.bytes.end]),
        });
        if count <= MOST_PROBLEMS {
            post(&json!({"problem": problem}).to_string());
        }
    };
    hoc.set_output(Printer("output"));
    run(&mut hoc, code, data, |error| {
        has_failed |= error.kind() != ErrorKind::Warning;
        report(error);
    });
    hoc.take_warnings().into_iter().filter(|_| !has_failed).for_each(report);
    post(&json!({"ended": if has_failed { "Failed" } else { "Finished" }}).to_string());
}
