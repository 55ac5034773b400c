//! The `hoc` command: parses its arguments, and runs them through the library or at the prompt.

mod args;
mod console;
mod hints;
mod limits;
mod lsp;
mod manual;
mod prompt;
mod streams;
mod style;
mod tables;
mod wording;

use args::{Args, Operand};
use console::Console;
use hoc::{Ending, Input, Interpreter};
use std::io::{self, IsTerminal};
use std::process::ExitCode;

fn main() -> ExitCode {
    limits::within_limits(run).unwrap_or_else(|| {
        console::write_stderr("error: there is not enough memory to start\n");
        ExitCode::FAILURE
    })
}

#[inline(never)]
fn run() -> ExitCode {
    let (args, mut operands) = Args::read();
    if args.lsp {
        return lsp::serve();
    }
    let mut console = Console::new(&args);
    if let Some(text) = manual::page::requested(&args) {
        console.print(&text);
        return console.status(Ending::Finished);
    }

    let mut hoc = console.interpreter(&args);
    for (name, value) in &args.define {
        if let Err(error) = hoc.set(name, *value) {
            args::usage_error(&format!("invalid value for '-D <NAME=NUMBER>': {error}"));
        }
    }
    if let Some(Err(error)) = args.script_arguments().map(|numbers| hoc.set_array("ARGS", &numbers))
    {
        args::usage_error(&error.to_string());
    }
    console.missing_file_help = hints::take_misplaced(&mut operands);
    if operands.is_empty() || (args.interactive && args.view().is_none()) {
        operands.push(Operand::Standard);
    }
    if let Err(error) = tables::load(&mut hoc, &args, &operands) {
        console.missing_file_help = None;
        console.report(error);
        return console.status(Ending::Finished);
    }

    let ending = if let Some(view) = args.view() {
        hoc.inspect(view, inputs(&operands), |error| console.report(error));
        Ending::Finished
    } else if console.is_terminal
        && operands.contains(&Operand::Standard)
        && io::stdin().is_terminal()
    {
        with_prompt(&mut hoc, &operands, &mut console, &args)
    } else {
        let ending = hoc.run_inputs(inputs(&operands), |error| console.report(error));
        // With `-i`, standard input may turn out to be data. The prompt then needs the terminal.
        let wants_prompt = args.interactive
            && ending == Ending::Finished
            && console.is_terminal
            && hoc.input_was_data();
        if wants_prompt && streams::reopen_terminal() {
            with_prompt(&mut hoc, &[], &mut console, &args)
        } else {
            if ending == Ending::Finished && !console.has_failed {
                for warning in hoc.take_warnings() {
                    console.report(warning);
                }
            }
            ending
        }
    };
    // Ending the process is faster than freeing a big program's memory.
    std::mem::forget(hoc);
    console.status(ending)
}

/// Runs the operands, with the prompt in the place of standard input.
fn with_prompt(
    hoc: &mut Interpreter,
    operands: &[Operand],
    console: &mut Console,
    args: &Args,
) -> Ending {
    prompt::catch_interrupts(hoc);
    let mut groups = operands.splitn(2, |operand| *operand == Operand::Standard);
    let mut run = |hoc: &mut Interpreter, console: &mut Console| {
        let input = |operand: &Operand| match operand {
            Operand::File(path) => Some(streams::interruptible_file(path, hoc.interrupter())),
            Operand::Standard => None,
            _ => Some(operand.input()),
        };
        let inputs: Vec<Input> =
            groups.next().unwrap_or_default().iter().filter_map(input).collect();
        hoc.run_inputs(inputs, |error| console.report(error))
    };
    let mut ending = run(hoc, console);
    if ending == Ending::Finished {
        ending = prompt::run_prompt(hoc, console, args);
    }
    if ending == Ending::Finished { run(hoc, console) } else { ending }
}

fn inputs(operands: &[Operand]) -> impl Iterator<Item = Input> {
    operands.iter().map(Operand::input)
}
