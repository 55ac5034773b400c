//! Takes inputs a statement at a time through the compiler to the machine, and decides what happens
//! after an error.

use super::{Ending, View};
use crate::code::listing::listing;
use crate::code::{Code, Slot, Span, Symbols};
use crate::compile::token::Kind;
use crate::compile::tree::Tree;
use crate::compile::{Chunk, Compiled, Extras, Recovery, compile};
use crate::diagnostic::{Error, ErrorKind};
use crate::input::{Feed, Line, SIZE_LIMIT};
use crate::room;
use crate::text::{Lines, visible};
use crate::vm::{Halt, Machine};
use std::ops::Range;
use std::sync::Arc;

/// Of a file that was to be run, at most this many errors are reported.
const MOST_ERRORS: usize = 20;
/// This much program cannot use up the memory that is always left free.
const BYTES_BETWEEN_MEASURES: usize = 2 << 10;
/// What the tables of names take when they double.
const BYTES_FOR_NAME: usize = 200;

#[derive(Clone, Copy)]
pub enum Mode {
    Run,
    /// Top-level expressions go to this variable, and do not print.
    Evaluate(Slot),
    Inspect(View),
}

pub struct Session<'a> {
    machine: &'a mut Machine,
    feed: Feed<'a>,
    mode: Mode,
    lines: Lines,
    recovery: &'a mut Recovery,
    chunk: Chunk,
    code: Code,
    /// While code is only checked, its definitions go here and leave the machine's alone.
    dry_run: Option<Symbols>,
}

/// What is known of the running operand.
#[derive(Default)]
struct Progress {
    errors: usize,
    /// It has a `read`, so its lines of numbers may be data.
    reads: bool,
    /// The lines of an oversized statement are being passed over.
    oversized: bool,
    /// The bytes of program since memory was last found to suffice.
    unmeasured: usize,
}

/// Leaves an operand before its end.
enum Leave {
    Operand,
    Session(Ending),
}

impl<'a> Session<'a> {
    pub fn new(
        machine: &'a mut Machine,
        feed: Feed<'a>,
        recovery: &'a mut Recovery,
        mode: Mode,
        lines: Lines,
    ) -> Self {
        let dry_run = matches!(mode, Mode::Inspect(_)).then(|| machine.symbols.clone());
        Self {
            machine,
            feed,
            mode,
            lines,
            recovery,
            chunk: Chunk::default(),
            code: Code::default(),
            dry_run,
        }
    }

    pub fn run(mut self) -> Ending {
        let mut ending = Ending::Finished;
        while !self.feed.is_finished() {
            self.recovery.begin(self.feed.is_typed());
            if let Err(Leave::Session(how)) = self.operand() {
                ending = how;
                break;
            }
            self.feed.next_operand();
            self.dry_run.take_if(|_| !matches!(self.mode, Mode::Inspect(_)));
        }
        if let Err(error) = self.machine.output.flush() {
            let _ = self.report(Error::unwritable(&error));
        }
        ending
    }

    fn operand(&mut self) -> Result<(), Leave> {
        let name = match self.feed.open() {
            Ok(name) => name,
            Err(error) => return self.report(error),
        };
        let mut progress = Progress::default();
        loop {
            match self.gather(&name, &mut progress) {
                // An interrupted wait looks like the end of the text, which may be cut short.
                Ok(_) if self.machine.interrupter.is_pending() && !self.feed.has_text_at_hand() => {
                    return self.report(Error::new(ErrorKind::Interrupted, "interrupted"));
                }
                Ok(true) => self.statements(&mut progress)?,
                Ok(false) => return Ok(()),
                Err(error) => self.fail(error)?,
            }
        }
    }

    /// Reads lines until the chunk is whole. False at the end of the operand.
    fn gather(&mut self, name: &Arc<str>, progress: &mut Progress) -> Result<bool, Error> {
        let output = &mut self.machine.output;
        if progress.reads && self.dry_run.is_some() {
            self.feed.skip_data(output)?;
        }
        while progress.oversized {
            let Some(Line { text, number, offset }) = self.feed.next_line(output)? else {
                return Ok(false);
            };
            self.chunk.forget();
            progress.oversized = !self.chunk.push_line(text, number, offset);
        }

        self.chunk.begin(name);
        while let Some(Line { text, number, offset }) =
            self.feed.next_line(&mut self.machine.output)?
        {
            let is_whole = self.chunk.push_line(text, number, offset);
            progress.unmeasured += text.len() + 1;
            if let Some(message) = self.excess(progress) {
                progress.oversized = !is_whole;
                let (source, error) = (&self.chunk.source, Error::new(ErrorKind::Compile, message));
                return Err(error.label(source, source.line_span(0), "it starts here"));
            } else if is_whole {
                break;
            }
        }
        let has_text = !self.chunk.source.text().is_empty();
        if has_text {
            self.chunk.close();
        }
        Ok(has_text)
    }

    /// Why the chunk cannot be compiled, if it is too large.
    fn excess(&self, progress: &mut Progress) -> Option<String> {
        if self.chunk.source.text().len() > SIZE_LIMIT + 1 {
            return Some(format!("statement is longer than the limit of {} MiB", SIZE_LIMIT >> 20));
        } else if progress.unmeasured > BYTES_BETWEEN_MEASURES {
            let names = self.machine.symbols.count() * BYTES_FOR_NAME;
            if !room::is_free(self.chunk.bytes_to_compile().saturating_add(names)) {
                return Some("there is not enough memory for this statement".to_owned());
            }
            progress.unmeasured = 0;
        }
        None
    }

    fn statements(&mut self, progress: &mut Progress) -> Result<(), Leave> {
        if self.chunk.is_blank() || self.recovery.is_stray_body(&self.chunk) {
            return Ok(());
        }
        progress.reads =
            progress.reads || self.chunk.tokens.iter().any(|token| token.kind == Kind::Read);
        if let Mode::Inspect(View::Tokens) = self.mode {
            return self.show(&token_table(&self.chunk));
        }
        let mut from = 0;
        while let Some(statement) = self.chunk.statement(from) {
            from = statement.end;
            if !self.statement(statement, progress)? {
                break;
            }
        }
        Ok(())
    }

    /// Tells whether the rest of the line may go on.
    fn statement(&mut self, tokens: Range<usize>, progress: &mut Progress) -> Result<bool, Leave> {
        let mut tree = matches!(self.mode, Mode::Inspect(View::Tree)).then(Tree::default);
        let result = if let Mode::Evaluate(variable) = self.mode { Some(variable) } else { None };
        let symbols = self.dry_run.as_mut().unwrap_or(&mut self.machine.symbols);
        let extras = Extras { tree: tree.as_mut(), result };
        let compiled =
            match compile(&self.chunk, tokens, symbols, &mut self.code, self.recovery, extras) {
                Ok(compiled) => compiled,
                Err(errors) => return self.refuse(errors, progress).map(|()| false),
            };

        let source = &self.chunk.source;
        let view = match (&compiled, self.mode, tree) {
            (Compiled::Nothing, ..) => None,
            (_, _, Some(tree)) => Some(tree.draw(source, self.lines)),
            (Compiled::Statement, Mode::Inspect(View::Code), _) => {
                Some(listing(&self.code, source, symbols, self.lines))
            }
            (Compiled::Routine(routine), Mode::Inspect(View::Code), _) => Some(format!(
                "{}:\n{}",
                visible(source.slice(routine.header)),
                listing(&routine.code, source, symbols, self.lines)
            )),
            _ => None,
        };
        if let Some(view) = view {
            self.show(&view)?;
        }
        match (compiled, &mut self.dry_run) {
            (Compiled::Routine(routine), Some(symbols)) => symbols.define(*routine),
            (Compiled::Routine(routine), None) => self.machine.define(*routine),
            (Compiled::Statement, None) => {
                match self.machine.run(&self.code, &self.chunk.source, &mut self.feed) {
                    Ok(()) => {}
                    Err(Halt::Exit(status)) => return Err(Leave::Session(Ending::Exit(status))),
                    Err(Halt::Error(error)) => return self.fail(error).map(|()| false),
                }
            }
            _ => {}
        }
        Ok(true)
    }

    fn show(&mut self, view: &str) -> Result<(), Leave> {
        self.machine
            .output
            .text(&format!("{view}\n"))
            .or_else(|error| self.report(Error::unwritable(&error)))
    }

    /// After a compile-time error, the rest of a file is still checked.
    fn refuse(&mut self, errors: Vec<Error>, progress: &mut Progress) -> Result<(), Leave> {
        let stops = !self.feed.is_forgiving() && !matches!(self.mode, Mode::Inspect(_));
        if stops && self.dry_run.is_none() {
            self.dry_run = Some(self.machine.symbols.clone());
        }
        for error in errors {
            progress.errors += 1;
            if stops && progress.errors == MOST_ERRORS {
                self.report(
                    error.note(format!(
                        "stopping at {MOST_ERRORS} errors; `--check` shows any more"
                    )),
                )?;
                return Err(Leave::Operand);
            }
            self.report(error)?;
        }
        Ok(())
    }

    /// After any other error, the rest of a file is skipped.
    fn fail(&mut self, error: Error) -> Result<(), Leave> {
        self.report(error)?;
        if self.feed.is_forgiving() { Ok(()) } else { Err(Leave::Operand) }
    }

    /// An interrupt, or output that cannot be written, ends everything.
    fn report(&mut self, error: Error) -> Result<(), Leave> {
        let kind = error.kind();
        if kind == ErrorKind::Interrupted {
            self.machine.interrupter.reset();
        }
        match (self.feed.report(error, &mut self.machine.output), kind) {
            (Err(unwritable), _) => self.report(unwritable),
            (_, ErrorKind::Interrupted | ErrorKind::Output(_)) => {
                Err(Leave::Session(Ending::Finished))
            }
            _ => Ok(()),
        }
    }
}

fn token_table(chunk: &Chunk) -> String {
    let source = &chunk.source;
    let (mut table, mut column, mut counted_to) = (String::new(), 1, 0);
    for token in &chunk.tokens {
        // Counting on from the last token keeps a long line linear.
        let line_start = source.line_span(token.span.start).start;
        if counted_to < line_start {
            (column, counted_to) = (1, line_start);
        }
        column += source.slice(Span { start: counted_to, end: token.span.start }).chars().count();
        counted_to = token.span.start;
        let place = format!("{}:{column}", source.line_number(token.span.start));
        let text = visible(&source.slice(token.span).replace('\n', "\\n"));
        table += &format!("{place:<7} {:<13} {text}\n", format!("{:?}", token.kind));
    }
    table
}
