//! Operands that are no programs: a sum, a script's numbers, a table. Each gets the command to type.

use super::queue::InputKind;
use super::unopened::{evaluate, looks_like_code, unopened};
use super::{InputQueue, decoded};
use crate::diagnostic::{Error, ErrorKind};
use crate::util::numeral;
use crate::util::source::{Source, Span};
use crate::util::text::shell_word;
use std::fs::{self, File};
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

/// How much of a file is looked at, to tell what it is.
const SAMPLE: usize = 64 << 10;

fn is_operator(word: &str) -> bool {
    word.len() == 1 && "+-*/x^%=".contains(word)
}

impl InputQueue<'_> {
    /// Takes out the words of a sum, as in `hoc 2 + 2`, or the numbers after a program's name.
    pub fn take_misplaced(&mut self) -> Option<Error> {
        let path = |text: &InputKind| {
            if let InputKind::File(path, None) = text { Some(path.clone()) } else { None }
        };
        let (start, error) = self
            .queue
            .iter()
            .enumerate()
            .find_map(|(position, text)| Some((position, fs::metadata(path(text)?).err()?)))?;
        let end = (start..).find(|&end| {
            self.queue.get(end).is_none_or(|text| match text {
                InputKind::File(_, opened) => opened.is_some(),
                InputKind::Standard => end + 1 == self.queue.len(),
                _ => true,
            })
        })?;
        let word =
            |text| path(text).map_or("-".to_owned(), |path| path.to_string_lossy().into_owned());
        let words = Vec::from_iter(self.queue.range(start..end).map(word));
        let error = unopened(Path::new(&words[0]), &error);

        // The sum may have begun as the code of `-e`, or with a `*`.
        let files = self.queue.range(..start).rev().map_while(path).count();
        let all = with_stars(self.queue.range(start - files..end).map(word).collect());
        let follows_star = all[0] == "*"
            && start > files
            && matches!(self.queue[start - files - 1], InputKind::Code(_));
        let program = start
            .checked_sub(1)
            .filter(|_| !follows_star)
            .and_then(|before| path(&self.queue[before]));
        if let Some(program) =
            program.filter(|_| words.iter().all(|word| numeral::signed(word).is_some()))
        {
            // Without its arguments, such a program could only go wrong.
            let takes_arguments = sample(&program).contains("ARGS");
            self.queue.drain(start - usize::from(takes_arguments)..end);
            let command = format!(
                "hoc --script {} {}",
                shell_word(&program.to_string_lossy()),
                words.join(" ")
            );
            return Some(
                error.help(format!("to give the program numbers, in `ARGS[]`, use `{command}`")),
            );
        }
        let (mut start, mut words) =
            if follows_star { (start - files, all) } else { (start, with_stars(words)) };
        words.iter().all(|word| word.len() == 1 || !Path::new(word).exists()).then_some(())?;
        if let Some(InputKind::Code(code)) = start.checked_sub(1).map(|before| &self.queue[before])
            && is_operator(&words[0])
        {
            words.insert(0, decoded(code.ahead()).into_owned());
            start -= 1;
        }
        let code = words.join(" ");
        let is_sum = words.iter().skip(1).any(|word| is_operator(word))
            || words.iter().all(|word| looks_like_code(word));
        (words.len() > 1 && is_sum && !code.contains(".hoc")).then(|| {
            self.queue.drain(start..end);
            error.help(evaluate(&code))
        })
    }

    /// If the chunk that failed is the head of a file that is a table, an error that says so.
    pub fn table_as_program(&self, buffer: &Arc<Source>) -> Option<Error> {
        let InputKind::File(path, Some(reader)) = &self.queue[0] else { return None };
        let head = buffer.slice(buffer.line_span(0));
        let rest = decoded(&reader.ahead()[..reader.ahead().len().min(SAMPLE)]);
        let rows = Vec::from_iter(rest.lines().filter(|row| !row.is_empty()).take(3));
        let is_separated = |separator| {
            let cells = head.split(separator).count();
            let is_row = |row: &&str| {
                row.split(separator).count() == cells
                    && row.split(separator).any(|cell| numeral::signed(cell.trim()).is_some())
                    && !row.contains(['=', '(', '{'])
            };
            cells > 1 && !rows.is_empty() && !head.contains(['=', '{']) && rows.iter().all(is_row)
        };
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let is_table = extension == "csv"
            || extension == "tsv"
            || (extension != "hoc"
                && buffer.line_number(0) == 1
                && [',', ';', '\t', '|'].into_iter().any(is_separated));
        (is_table && reader.reached != Some(true)).then(|| {
            let error = Error::new(
                ErrorKind::Input,
                format!("`{}` looks like a table, not a program", reader.name),
            );
            let last = head.split([',', ';', '\t', '|']).count();
            let command = format!("hoc -t {} -e 'sum(col{last}[])'", shell_word(&reader.name));
            let head = Span { start: 0, end: head.len() as u32 };
            error
                .label(buffer, head, "")
                .help(format!("put `-t` before it, and its columns are arrays, as in `{command}`"))
        })
    }
}

fn sample(path: &Path) -> String {
    let mut bytes = Vec::new();
    // A pipe would not survive being read twice.
    if path.is_file() {
        let _ = File::open(path).and_then(|file| file.take(SAMPLE as u64).read_to_end(&mut bytes));
    }
    decoded(&bytes).into_owned()
}

/// Undoes what a shell makes of `*`: the names of all the files in the folder.
fn with_stars(words: Vec<String>) -> Vec<String> {
    let entries = fs::read_dir(".").into_iter().flatten().flatten().take(words.len() + 1000);
    let mut files =
        Vec::from_iter(entries.map(|entry| entry.file_name().to_string_lossy().into_owned()));
    files.retain(|name| !name.starts_with('.'));
    files.sort();
    let is_file = |word: &String| files.binary_search(word).is_ok();
    let runs = words.chunk_by(|a, b| is_file(a) && is_file(b));
    let is_star = |run: &[String]| is_file(&run[0]) && run.len() == files.len();
    runs.flat_map(|run| if is_star(run) { vec!["*".to_owned()] } else { run.to_vec() }).collect()
}
