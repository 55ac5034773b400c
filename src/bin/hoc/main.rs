//! The `hoc` command.

mod args;
mod console;
mod habits;
mod limits;
mod lsp;
mod manual;
mod prompt;
mod streams;
mod style;

use args::{Args, Program};
use console::Console;
use hoc::{Ending, Input, Interpreter};
use std::io::{self, IsTerminal};
use std::process::ExitCode;

fn main() -> ExitCode {
    limits::with_room(run).unwrap_or_else(|| {
        console::tell("error: there is not enough memory to start\n");
        ExitCode::FAILURE
    })
}

#[inline(never)]
fn run() -> ExitCode {
    let (args, mut programs) = Args::read();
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
            args::refuse(&format!("invalid value for '-D <NAME=NUMBER>': {error}"));
        }
    }
    if let Some(Err(error)) = args.script_arguments().map(|numbers| hoc.set_array("ARGS", &numbers))
    {
        args::refuse(&error.to_string());
    }
    if let Some(Err(error)) = args.table().map(|table| hoc.load_table(table)) {
        console.report(&error);
        return console.status(Ending::Finished);
    }
    if programs.is_empty() || (args.interactive && args.view().is_none()) {
        programs.push(Program::Standard);
    }

    let ending = if let Some(view) = args.view() {
        hoc.inspect(view, inputs(&programs), |error| console.report(&error));
        Ending::Finished
    } else if console.is_terminal
        && programs.contains(&Program::Standard)
        && io::stdin().is_terminal()
    {
        with_prompt(&mut hoc, &programs, &mut console, &args)
    } else {
        let ending = hoc.run_inputs(inputs(&programs), |error| console.report(&error));
        // `-i` promised a prompt, but standard input turned out to be data.
        let is_due = args.interactive
            && ending == Ending::Finished
            && console.is_terminal
            && hoc.input_was_data();
        match is_due && streams::reopen_terminal() {
            true => with_prompt(&mut hoc, &[], &mut console, &args),
            false if ending == Ending::Finished && !console.has_failed => {
                hoc.take_warnings().iter().for_each(|warning| console.report(warning));
                ending
            }
            false => ending,
        }
    };
    // The system takes memory back faster than a big program's can be freed.
    std::mem::forget(hoc);
    console.status(ending)
}

/// At a terminal, standard input is the prompt.
fn with_prompt(
    hoc: &mut Interpreter,
    programs: &[Program],
    console: &mut Console,
    args: &Args,
) -> Ending {
    prompt::catch_interrupts(hoc);
    let mut groups = programs.splitn(2, |program| *program == Program::Standard);
    let mut run = |hoc: &mut Interpreter, console: &mut Console| {
        let input = |program: &Program| match program {
            Program::File(path) => Some(streams::interruptible_file(path, hoc.interrupter())),
            Program::Standard => None,
            _ => Some(program.input()),
        };
        let inputs: Vec<Input> =
            groups.next().unwrap_or_default().iter().filter_map(input).collect();
        hoc.run_inputs(inputs, |error| console.report(&error))
    };
    let mut ending = run(hoc, console);
    if ending == Ending::Finished {
        ending = prompt::converse(hoc, console, args);
    }
    if ending == Ending::Finished { run(hoc, console) } else { ending }
}

fn inputs(programs: &[Program]) -> impl Iterator<Item = Input> {
    programs.iter().map(Program::input)
}
