//! hoc in a web worker. It posts lines of JSON, which `web/messages.ts` describes.

mod job;
mod problems;

use hoc::syntax::{self, Class};
use hoc::{Ending, Error, ErrorKind, Input, Interpreter, View};
use job::Job;
use serde_json::{Value, json};
use std::io::{self, Write};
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

/// Compiles the program, traces its start, and then runs it whole. Both runs get the same seed.
#[wasm_bindgen]
pub fn play(job: &str, seed: u32) {
    let job = Job::parse(job);
    let tokens = syntax::tokens(job.field("code"));
    let colours = tokens
        .into_iter()
        .filter(|(_, class)| *class != Class::Punctuation)
        .map(|(at, class)| json!({"kind": format!("{class:?}"), "span": [at.start, at.end]}));
    post(&json!({"colours": Vec::from_iter(colours)}).to_string());
    let seeded = || {
        let mut hoc = Interpreter::with_options(job.options());
        hoc.run(&format!("srand({seed})")).expect("any number is a seed");
        hoc
    };

    let remark = post_views(&job, seeded());
    post(&json!({"viewed": remark}).to_string());
    let status = match job.inputs() {
        Ok(inputs) => run(&job, inputs, seeded()),
        Err(mistake) => {
            post_problem(problems::in_job(mistake));
            "Failed".to_owned()
        }
    };
    post(&json!({"ended": status}).to_string());
}

fn post_problem(problem: Value) {
    post(&json!({"problem": problem}).to_string());
}

/// Posts the tokens, moves and first instructions. Gives a remark on what has been left out.
fn post_views(job: &Job, mut hoc: Interpreter) -> String {
    if job.field("code").len() > LONGEST_VIEWED {
        return format!("A program over {LONGEST_VIEWED} bytes has no views.");
    }
    let mut compiler = Interpreter::new();
    compiler.inspect(View::Json, [job.program()], drop);
    compiler.take_output().lines().for_each(post);
    // The trace would not say whether a span is in a step or in the program.
    if !job.field("steps").trim().is_empty() {
        return "A run with steps is not traced.".to_owned();
    }

    let (program, mut remark) = ([job.program()], String::new());
    // The run that follows this one reports the errors.
    _ = job.load_data(&mut hoc, &program);
    hoc.set_output(Printer("printed"));
    hoc.set_json_trace(Tracer(MOST_TRACED));
    hoc.run_inputs(program, |error| {
        if let ErrorKind::Output(_) = error.kind() {
            remark = format!("Only the first {MOST_TRACED} instructions are kept.");
        }
    });
    remark
}

/// Posts the output and the problems of a whole run, and gives its status in words.
fn run(job: &Job, inputs: Vec<Input>, mut hoc: Interpreter) -> String {
    hoc.set_output(Printer("output"));
    // A table that cannot be read is an error only once the run fails without it.
    let mut table_error = job.load_data(&mut hoc, &inputs).err();
    if let Some(error) = table_error.take_if(|_| !job.field("steps").trim().is_empty()) {
        post_problem(problems::problem(error, job));
        return "Failed".to_owned();
    }
    let (mut has_failed, mut count) = (false, 0);
    let mut report = |error: Error| {
        count += 1;
        if count <= MOST_PROBLEMS {
            post_problem(problems::problem(error, job));
        }
    };
    let ending = hoc.run_inputs(inputs, |error| {
        if error.kind() != ErrorKind::Warning {
            has_failed = true;
            if let Some(cause) = table_error.take() {
                report(cause);
            }
        }
        report(error);
    });
    if !has_failed {
        hoc.take_warnings().into_iter().for_each(report);
    }
    if let Some(error) = table_error {
        post_problem(problems::unread_table(error, job));
    }
    match ending {
        Ending::Exit(Some(status)) => format!("Exited with status {status}"),
        _ if has_failed => "Failed".to_owned(),
        _ => "Finished".to_owned(),
    }
}
