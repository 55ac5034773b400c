//! Ends the process for a wrong command line, or after `--help`.

use super::Args;
use crate::console::write_stderr;
use crate::style::{Color, printable};
use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{ColorChoice, CommandFactory};
use std::io::{IsTerminal, Write};

/// Ends the process as clap does for a wrong command line.
pub fn usage_error(message: &str) -> ! {
    exit_with(Args::command().error(ErrorKind::InvalidValue, printable(message)))
}

/// Prints clap's error or its help, coloured as hoc's own messages are, and ends the process.
pub fn exit_with(message: clap::Error) -> ! {
    let is_terminal = if message.use_stderr() {
        std::io::stderr().is_terminal()
    } else {
        std::io::stdout().is_terminal()
    };
    let is_on = Color::requested().is_on(is_terminal);
    let choice = if is_on { ColorChoice::Always } else { ColorChoice::Never };
    let message = with_printable_arguments(message).with_cmd(&Args::command().color(choice));
    match message.print().and_then(|()| std::io::stdout().flush()) {
        Err(error) if !message.use_stderr() && error.kind() != std::io::ErrorKind::BrokenPipe => {
            write_stderr(&format!("error: cannot write output: {error}\n"));
            std::process::exit(1)
        }
        _ => std::process::exit(message.exit_code()),
    }
}

/// Spells out control characters in the arguments that an error quotes, which clap leaves as they
/// are.
fn with_printable_arguments(mut error: clap::Error) -> clap::Error {
    for kind in [ContextKind::InvalidArg, ContextKind::InvalidValue] {
        if let Some(ContextValue::String(text)) = error.get(kind)
            && printable(text) != *text
        {
            error.insert(kind, ContextValue::String(printable(text)));
            // A tip repeats the argument among clap's own colour codes.
            error.remove(ContextKind::Suggested);
        }
    }
    error
}
