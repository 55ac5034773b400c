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

use args::{Args, Operand, Warn};
use console::Console;
use hoc::{Ending, Error, Input, Interpreter, Setting, Step};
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
    if let Some(numbers) = args.script_arguments()
        && let Err(error) = hoc.set_array("ARGS", &numbers)
    {
        args::usage_error(&error.to_string());
    }
    console.missing_file_help = hints::take_misplaced(&mut operands);
    if operands.is_empty() || (args.interactive && args.view().is_none()) {
        operands.push(Operand::Standard);
    }
    if args.has_code_between_tables && console.warn != Warn::Off {
        let message = "all tables are loaded first, as one, though a `-t` stands after code";
        let by_file = Setting::Step(Step::By, "file".to_owned());
        console.report(Error::command_warning(message, "for a result for each file", by_file));
    }
    if let Err(error) = tables::load(&mut hoc, &args, &operands) {
        // That help is about an operand, and would mislead if a table's file is missing.
        console.missing_file_help = None;
        console.report(error);
        return console.status(Ending::Finished);
    }

    let ending = if let Some(view) = args.view() {
        operands.retain(|operand| operand.command().is_none());
        hoc.inspect(view, operands.iter().map(Operand::input), |error| console.report(error));
        Ending::Finished
    } else if console.is_terminal
        && operands.contains(&Operand::Standard)
        && io::stdin().is_terminal()
    {
        with_prompt(&mut hoc, &operands, &mut console, &args)
    } else {
        let ending = run_operands(&mut hoc, &operands, Operand::input, &mut console);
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
    let standard = operands.iter().position(|operand| *operand == Operand::Standard);
    let (before, after) = operands.split_at(standard.map_or(0, |at| at + 1));
    let run = |operands: &[Operand], hoc: &mut Interpreter, console: &mut Console| {
        let interrupter = hoc.interrupter();
        let input = |operand: &Operand| match operand {
            Operand::File(path) => streams::interruptible_file(path, interrupter.clone()),
            Operand::Standard => Operand::empty_input(),
            _ => operand.input(),
        };
        run_operands(hoc, operands, input, console)
    };
    let mut ending = run(before, hoc, console);
    if ending == Ending::Finished {
        ending = prompt::run_prompt(hoc, console, args);
    }
    if ending == Ending::Finished { run(after, hoc, console) } else { ending }
}

/// Runs operands in order. A prompt's command among them, such as `-e ':vars'`, runs only if there
/// has been no error.
fn run_operands(
    hoc: &mut Interpreter,
    operands: &[Operand],
    input: impl Fn(&Operand) -> Input,
    console: &mut Console,
) -> Ending {
    for part in operands.split_inclusive(|operand| operand.command().is_some()) {
        let input = |operand: &Operand| {
            if operand.command().is_some() { Operand::empty_input() } else { input(operand) }
        };
        let ending = hoc.run_inputs(part.iter().map(input), |error| console.report(error));
        match part.last().and_then(Operand::command) {
            Some(command) if ending == Ending::Finished && !console.has_failed => {
                if let Err(error) = prompt::show(command, hoc, console, style::DEFAULT_SIZE) {
                    console.report(error);
                }
            }
            _ => return ending,
        }
    }
    Ending::Finished
}
