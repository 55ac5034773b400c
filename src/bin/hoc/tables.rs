//! Loads the table that the command line names: decides which files belong to it, and shows the
//! progress of a slow load.

use crate::args::{Args, Operand, usage_error};
use crate::console::write_stderr;
use crate::hints::{shell_word, start_of_file};
use crate::streams::Blocking;
use hoc::{Error, Input, Interpreter, Options, View};
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// How long a load runs before it shows its progress.
const PROGRESS_DELAY: Duration = Duration::from_secs(1);
const PROGRESS_INTERVAL: Duration = Duration::from_millis(200);

/// Whether a file that directly follows a table's belongs to it, as in `-t sales-*.csv`. If it is a
/// table with another header, that ends the process, since a total without it would be wrong.
pub fn is_same_table(table: &Path, next: &Path, options: &Options) -> bool {
    let header = |path: &Path| {
        // A pipe would not survive being read twice.
        if !path.is_file() {
            return None;
        }
        let mut names = Input::file(path).header(options)?;
        names.sort();
        Some(names)
    };
    let extension = next.extension().unwrap_or_default().to_ascii_lowercase();
    if extension == "hoc" || !next.is_file() {
        return false;
    }
    let (header, next_header) = (header(table), header(next));
    let is_alike = has_same_extension(table, next);
    if next_header == header && (header.is_some() || is_alike) {
        return true;
    }
    let shares_a_name =
        next_header.iter().flatten().any(|name| header.iter().flatten().any(|other| other == name));
    if is_alike
        || ((shares_a_name || extension == "csv" || extension == "tsv") && !may_be_program(next))
    {
        let [table, next] = [table, next].map(|path| shell_word(&path.to_string_lossy()));
        let problem = if next_header.is_some() {
            "another header"
        } else {
            "no header that shows it to be more of the table"
        };
        usage_error(&format!(
            "{next} follows the table {table}, but has {problem}; to read both, use `-t {table} -t {next}`"
        ));
    }
    false
}

/// Whether a file has a table's extension, and so is no program.
pub fn has_same_extension(table: &Path, file: &Path) -> bool {
    let both = table.extension().zip(file.extension());
    both.is_some_and(|(one, other)| {
        one.eq_ignore_ascii_case(other) && !one.eq_ignore_ascii_case("hoc")
    })
}

/// Whether a file's first two lines compile, as a header and a row would not. A file that cannot be
/// read passes, and gets its error when it is run.
fn may_be_program(path: &Path) -> bool {
    let Some(start) = start_of_file(path) else { return true };
    let mut has_error_in_first_lines = false;
    Interpreter::new().inspect(
        View::Errors,
        [Input::reader("", io::Cursor::new(start))],
        |error| {
            has_error_in_first_lines |= error.location().is_none_or(|place| place.line <= 2);
        },
    );
    !has_error_in_first_lines
}

/// Loads the files of `-t`, if there are any, for these operands.
pub fn load(hoc: &mut Interpreter, args: &Args, operands: &[Operand]) -> Result<(), Error> {
    if args.table.is_empty() {
        return Ok(());
    }
    let shows_progress = io::stderr().is_terminal();
    let start = Instant::now();
    if shows_progress && args.table.iter().any(|path| path == "-") && !io::stdin().is_terminal() {
        hoc.set_input(Progress::new(Blocking(io::stdin()), None, start));
    }
    let input = |path: &PathBuf| {
        if path == "-" {
            Input::standard()
        } else if shows_progress && let Some(input) = with_progress(path, start) {
            input
        } else {
            Input::file(path)
        }
    };
    let program = Vec::from_iter(operands.iter().map(Operand::input));
    let uses_all_columns =
        operands.iter().any(|operand| matches!(operand.command(), Some(("vars", _))));
    // Given the program, the library keeps only the columns that it names.
    let program = if uses_all_columns { None } else { Some(&program[..]) };
    hoc.load_tables(args.table.iter().map(input), &args.options(), program)
}

/// An input that shows on standard error how much of it has been read, in a load that began at
/// `start`. None unless it is a plain file.
pub fn with_progress(path: &Path, start: Instant) -> Option<Input> {
    let size = path.metadata().ok().filter(|metadata| metadata.is_file())?.len();
    Some(Input::reader(
        &path.to_string_lossy(),
        Progress::new(std::fs::File::open(path).ok()?, Some(size), start),
    ))
}

struct Progress<R> {
    input: R,
    size: Option<u64>,
    done: u64,
    next_report: Instant,
    /// The length of the report that is on the screen.
    shown: usize,
}

impl<R> Progress<R> {
    fn new(input: R, size: Option<u64>, start: Instant) -> Self {
        Self { input, size, done: 0, next_report: start + PROGRESS_DELAY, shown: 0 }
    }

    fn show(&mut self, report: &str) {
        write_stderr(&format!("\r{report:0$}\r", self.shown));
        self.shown = report.len();
    }
}

impl<R: Read> Read for Progress<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        self.done += count as u64;
        if count > 0 && Instant::now() >= self.next_report {
            self.next_report = Instant::now() + PROGRESS_INTERVAL;
            let megabytes = |bytes: u64| format!("{:.1}", bytes as f64 / 1e6);
            let of_size =
                self.size.map_or(String::new(), |size| format!(" of {}", megabytes(size)));
            self.show(&format!("  reading the table: {}{of_size} MB", megabytes(self.done)));
        }
        Ok(count)
    }
}

impl<R> Drop for Progress<R> {
    fn drop(&mut self) {
        if self.shown > 0 {
            self.show("");
        }
    }
}
