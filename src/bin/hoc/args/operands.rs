//! Puts the files, the code and the steps of a command line in the order in which they run.

use super::{Args, usage_error};
use crate::hints::shell_word;
use crate::{prompt, tables, wording};
use clap::ArgMatches;
use hoc::{Input, Step};
use std::path::PathBuf;

/// A piece of program that the command line names.
#[derive(Clone, PartialEq)]
pub enum Operand {
    File(PathBuf),
    /// `-e`. Like the next two, it has the name that errors give the code, and then the code.
    Code(String, String),
    Each(String, String),
    Step(Step, String, String),
    /// `-`, for standard input.
    Standard,
}

impl Operand {
    pub fn input(&self) -> Input {
        match self {
            Operand::File(path) => Input::file(path),
            Operand::Code(name, code) => Input::code(name, code),
            Operand::Each(name, code) => Input::each(name, code),
            Operand::Step(step, name, code) => Input::step(*step, name, code),
            Operand::Standard => Input::standard(),
        }
    }

    /// Code that does nothing. A step that comes last writes the table, so this follows one that
    /// should not.
    pub fn empty_input() -> Input {
        Input::code("", "")
    }

    pub fn step(&self) -> Option<Step> {
        if let Operand::Step(step, ..) = self { Some(*step) } else { None }
    }

    /// The name and the rest of a prompt's command, if this is `-e` with one, such as `:hist a[]`.
    pub fn command(&self) -> Option<(&str, &str)> {
        let Operand::Code(_, code) = self else { return None };
        prompt::command_to_show(code)
    }

    fn from_path(path: &PathBuf) -> Self {
        if path == "-" { Operand::Standard } else { Operand::File(path.clone()) }
    }
}

impl Args {
    /// The operands in their order. Files that belong to the table are added to `self.table` instead.
    pub(super) fn operands(&mut self, matches: &ArgMatches) -> Vec<Operand> {
        let positions = |id| matches.indices_of(id).into_iter().flatten();
        let mut operands =
            Vec::from_iter(positions("files").zip(self.files.iter().map(Operand::from_path)));
        operands.extend(positions("code").zip(named("-e", &self.code, Operand::Code)));
        operands.extend(positions("each").zip(named("--each", &self.each, Operand::Each)));
        for (step, id, codes) in [
            (Step::Where, "where_", &self.where_),
            (Step::Add, "add", &self.add),
            (Step::Sort, "sort", &self.sort),
            (Step::By, "by", &self.by),
        ] {
            let option = format!("--{}", wording::step_name(step));
            operands.extend(
                positions(id)
                    .zip(named(&option, codes, |name, code| Operand::Step(step, name, code))),
            );
        }
        operands.sort_by_key(|&(position, _)| position);
        let tables = Vec::from_iter(positions("table"));
        self.table = self.with_following_files(&tables, &mut operands);
        let is_between_tables = |(position, _): &(usize, Operand)| {
            tables.first() < Some(position) && Some(position) < tables.last()
        };
        self.has_code_between_tables = operands.iter().any(is_between_tables);
        if let Some(script) = positions("script").next()
            && operands.iter().any(|&(position, _)| position > script)
        {
            usage_error(
                "write `--script FILE`, with no `=`, so that what follows is its arguments",
            );
        }
        let operands: Vec<Operand> = operands
            .into_iter()
            .map(|(_, operand)| operand)
            .chain(self.script.first().map(Operand::from_path))
            .collect();
        if self.table.iter().filter(|&path| path == "-").count() > 1 {
            usage_error("standard input can be loaded only once");
        } else if self.table.is_empty() && self.each.len() > 1 && !self.has_steps() {
            usage_error(
                "standard input can be streamed only once; for a second `--each`, load it with `-t -`",
            );
        }
        self.check_groups(&operands);
        operands
    }

    /// Ends the process if something follows `--by` that cannot run once for each group.
    fn check_groups(&self, operands: &[Operand]) {
        let is_by = |operand: &&Operand| operand.step() == Some(Step::By);
        let mut later = operands.iter().skip_while(|operand| !is_by(operand)).skip_while(is_by);
        if later.clone().any(|operand| is_by(&operand)) {
            usage_error("give all the `--by` keys directly after one another");
        } else if later.clone().any(|operand| *operand == Operand::Standard)
            || (self.interactive && !self.by.is_empty())
        {
            usage_error("`-` and `-i` cannot run once for each group of `--by`");
        } else if later.any(|operand| operand.command().is_some()) {
            usage_error(
                "a command cannot run once for each group of `--by`; pick one group with `--where`",
            );
        }
    }

    /// The files of `-t`, given their positions on the command line. After each come the files that
    /// directly follow it and belong to the same table, which are removed from the operands.
    fn with_following_files(
        &self,
        positions: &[usize],
        operands: &mut Vec<(usize, Operand)>,
    ) -> Vec<PathBuf> {
        let mut files = Vec::new();
        for (mut last, table) in positions.iter().copied().zip(&self.table) {
            files.push(table.clone());
            operands.retain(|(position, operand)| match operand {
                Operand::File(next)
                    if *position == last + 1
                        && tables::is_same_table(table, next, &self.options()) =>
                {
                    files.push(next.clone());
                    last = *position;
                    false
                }
                _ => true,
            });
        }
        for (position, operand) in operands {
            if let Operand::File(file) = operand
                && let Some(before) = positions.iter().rposition(|table| table < position)
                && tables::has_same_extension(&self.table[before], file)
            {
                let file = shell_word(&file.to_string_lossy());
                usage_error(&format!(
                    "{file} has the extension of a table, and so is not run; to read it too, use `-t {file}`"
                ));
            }
        }
        files
    }
}

/// Makes operands of the values of `-e`, `--each` or a step. Errors give them names such as
/// `<-e 2>`.
fn named(
    option: &str,
    codes: &[String],
    operand: impl Fn(String, String) -> Operand,
) -> Vec<Operand> {
    let name = |number| {
        if codes.len() == 1 { format!("<{option}>") } else { format!("<{option} {number}>") }
    };
    codes.iter().zip(1..).map(|(code, number)| operand(name(number), code.clone())).collect()
}
