//! Parses the command line. The doc comments on the options are the text of `--help`.

mod operands;
mod usage;
mod values;

pub use operands::Operand;
pub use usage::usage_error;

use crate::style::{self, Color};
use crate::{hints, limits};
use clap::builder::TypedValueParser;
use clap::{CommandFactory, FromArgMatches, Parser, ValueEnum, ValueHint};
use hoc::{ColumnType, DateOrder, DecimalMark, Dialect, Options, TableStyle, View, Warnings};
use std::io::IsTerminal;
use std::path::PathBuf;
use usage::exit_with;
use values::{column_type, decimal_mark, definition, environment, number, separator, yes_or_no};

pub const EXAMPLES: &str = "  hoc                       # the prompt; there, try :help
  hoc -e '2^64 / 3'         # one result, with every digit
  hoc -D r=2.5 -e 'PI * r^2'             # pass in a value
  seq 100 | hoc -e 'while (read(x)) s += x; s'     # a sum
  hoc -t tips.csv -e 'mean(tip[])'    # columns are arrays
  ps aux | hoc --each 's += rss' -e s    # a row at a time
  hoc -t bank.csv --by category -e 'sum(amount[])'
  hoc --script loan.hoc 20000 6 3     # numbers for ARGS[]
  hoc -i lib.hoc                 # a file, then the prompt";

pub const STATUS: &str = "0 if all went well, 1 after an error, 2 for a wrong command line.";

fn help_template() -> String {
    format!(
        "{{about}}\n\nExamples:\n{EXAMPLES}\n\n{{usage-heading}} {{usage}}\n\n{{all-args}}{{after-help}}"
    )
}

/// A programmable floating-point calculator
#[derive(Default, Parser)]
#[command(name = "hoc", version, args_override_self = true, max_term_width = 80)]
#[command(help_template = help_template(), after_help = format!("Exit status: {STATUS}"))]
#[command(
    override_usage = "hoc [OPTIONS] [FILE | - | -e CODE | --each CODE]...\n       hoc [OPTIONS] [-t FILE] STEP... [FILE | -e CODE]...\n       hoc [OPTIONS] [FILE]... --script FILE [ARG]..."
)]
pub struct Args {
    /// Programs to run in order, `-` being standard input, which is also the default
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Run this code, in its turn among the files
    #[arg(short = 'e', value_name = "CODE", allow_hyphen_values = true)]
    code: Vec<String>,

    /// Run this code for each row of the table, or else of standard input
    #[arg(long, value_name = "CODE", allow_hyphen_values = true)]
    each: Vec<String>,

    /// Keep the rows where this is neither 0 nor NaN
    #[arg(long = "where", value_name = "EXPR", allow_hyphen_values = true, help_heading = "Steps")]
    where_: Vec<String>,

    /// Add a column, or replace the one of that name
    #[arg(long, value_name = "NAME=EXPR", allow_hyphen_values = true, help_heading = "Steps")]
    add: Vec<String>,

    /// Order the rows by a column or an expression; -KEY reverses
    #[arg(long, value_name = "KEY", allow_hyphen_values = true, help_heading = "Steps")]
    sort: Vec<String>,

    /// Run what follows once for each value of a column or an expression
    #[arg(long, value_name = "KEY", allow_hyphen_values = true, help_heading = "Steps")]
    by: Vec<String>,

    /// When a step is last, write the table as it is: no ' before a formula, and not lined up
    #[arg(long, help_heading = "Steps")]
    raw: bool,

    /// Run this file, with all that follows it as the numbers in ARGS[]
    #[arg(long, num_args = 1.., value_names = ["FILE", "ARG"], allow_hyphen_values = true, value_hint = ValueHint::FilePath)]
    script: Vec<PathBuf>,

    /// Set a variable first
    #[arg(short = 'D', value_name = "NAME=NUMBER", value_parser = definition)]
    pub define: Vec<(String, f64)>,

    /// Go on at the prompt afterwards
    #[arg(short = 'i')]
    pub interactive: bool,

    /// How numbers are written [default: book, but plan9 with -e] [env: HOC_DIALECT]
    #[arg(long, value_enum, overrides_with = "plan9", help_heading = "Numbers")]
    dialect: Option<DialectName>,

    /// Short for --dialect plan9: every digit, and no tab
    #[arg(short = '9', help_heading = "Numbers")]
    plan9: bool,

    /// Significant digits to print, 0 for as many as it takes: the start value of PREC
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u8).range(..=99), help_heading = "Numbers")]
    precision: Option<u8>,

    /// Measure angles in degrees
    #[arg(long, help_heading = "Numbers")]
    degrees: bool,

    /// Load a table first, `-` being standard input; its columns are arrays. Repeat this for more files
    #[arg(short, long, value_name = "FILE", help_heading = "Data")]
    pub table: Vec<PathBuf>,

    #[arg(skip)]
    pub has_code_between_tables: bool,

    #[command(flatten)]
    data: DataArgs,

    /// Report every compile-time error, and run nothing
    #[arg(long, help_heading = "Errors")]
    check: bool,

    /// Be a language server for an editor, on standard input and output
    #[arg(long, help_heading = "Errors")]
    pub lsp: bool,

    /// Changes nothing. Many editors add it to a language server's command line
    #[arg(long, hide = true, requires = "lsp")]
    stdio: bool,

    /// When to warn of likely mistakes [default: auto] [env: HOC_WARNINGS]
    #[arg(long, value_enum, value_name = "WHEN", help_heading = "Errors")]
    warnings: Option<Warn>,

    /// When to use colour; auto honours NO_COLOR, CLICOLOR and CLICOLOR_FORCE
    #[arg(long, value_enum, value_name = "WHEN", default_value_t, help_heading = "Errors")]
    pub color: Color,

    /// How errors are written
    #[arg(long, value_enum, value_name = "FORMAT", default_value_t, help_heading = "Errors")]
    pub error_format: FormatName,

    /// How deep calls may nest [default: 1000000]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).map(|depth| depth as usize), help_heading = "The machine")]
    max_depth: Option<usize>,

    /// Never compile to native code
    #[arg(long, help_heading = "The machine")]
    no_jit: bool,

    /// Show a stage of compilation, and run nothing
    #[arg(long, value_enum, value_name = "STAGE", help_heading = "The machine")]
    emit: Option<ViewName>,

    /// Show each instruction and the stack on standard error; with =lines, each statement
    #[arg(long, value_enum, value_name = "WHAT", num_args = 0..=1, require_equals = true, default_missing_value = "instructions", help_heading = "The machine")]
    pub trace: Option<Traced>,

    /// Show which engine ran each loop and routine, on standard error
    #[arg(long, help_heading = "The machine")]
    pub stats: bool,

    /// Print a completion script
    #[arg(long, value_name = "SHELL", help_heading = "Installing")]
    pub completions: Option<clap_complete::Shell>,

    /// Print the man page
    #[arg(long, help_heading = "Installing")]
    pub man: bool,
}

// The options that say how data is laid out. The prompt's `:table` takes them too.
#[derive(Default, Parser)]
#[command(args_override_self = true)]
pub struct DataArgs {
    /// What separates cells, such as , or \t; for `read`, white space does too
    #[arg(short = 'F', value_name = "CHAR", value_parser = separator, help_heading = "Data")]
    separator: Option<char>,

    /// Skip this many lines of data first
    #[arg(long, value_name = "N", help_heading = "Data")]
    skip_lines: Option<usize>,

    /// Whether the table has a header
    #[arg(long, value_name = "WHETHER", value_parser = yes_or_no(), help_heading = "Data")]
    header: Option<bool>,

    /// Whether a table's line that starts with # may be a comment [default: yes]
    #[arg(long, value_name = "WHETHER", value_parser = yes_or_no(), help_heading = "Data")]
    comments: Option<bool>,

    /// The table's decimal mark: . or ,
    #[arg(long, value_name = "MARK", value_parser = decimal_mark, help_heading = "Data")]
    decimal: Option<DecimalMark>,

    /// Whether 3/4/2026 has its day or its month first
    #[arg(long, value_enum, value_name = "ORDER", help_heading = "Data")]
    date_order: Option<DateOrderName>,

    /// Another word for a missing cell; may be repeated
    #[arg(long, value_name = "WORD", allow_hyphen_values = true, help_heading = "Data")]
    missing: Vec<String>,

    /// State a column's type: text, number, h:m, m:s, local, or a pattern of dates such as %Y%m%d; may be repeated
    #[arg(long = "type", value_name = "NAME=KIND", value_parser = column_type, help_heading = "Data")]
    types: Vec<(String, ColumnType)>,
}

impl DataArgs {
    /// Copies into `options` the settings that were given, and leaves the others.
    pub fn apply(&self, options: &mut Options) {
        options.field_separator = self.separator.or(options.field_separator);
        options.skip_lines = self.skip_lines.unwrap_or(options.skip_lines);
        options.header = self.header.or(options.header);
        options.decimal_mark = self.decimal.or(options.decimal_mark);
        options.comments = self.comments.unwrap_or(options.comments);
        options.date_order = match self.date_order {
            Some(DateOrderName::Dmy) => Some(DateOrder::DayFirst),
            Some(DateOrderName::Mdy) => Some(DateOrder::MonthFirst),
            None => options.date_order,
        };
        options.missing.extend_from_slice(&self.missing);
        options.column_types.extend_from_slice(&self.types);
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum DateOrderName {
    Dmy,
    Mdy,
}

#[derive(Clone, Copy, ValueEnum)]
enum DialectName {
    Book,
    Plan9,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum Warn {
    #[default]
    Auto,
    On,
    Off,
    Error,
    Strict,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum FormatName {
    #[default]
    Rich,
    Short,
    Json,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Traced {
    Instructions,
    Lines,
}

#[derive(Clone, Copy, ValueEnum)]
enum ViewName {
    Tokens,
    Parse,
    Tree,
    Code,
}

impl Args {
    /// The options, and the programs in their order. A wrong command line ends the process.
    pub fn read() -> (Self, Vec<Operand>) {
        // Without arguments, skip clap: building its parser is a measurable part of
        // `echo 1+2 | hoc`.
        if std::env::args_os().len() <= 1 {
            return (Self::default(), Vec::new());
        }
        let matches = Self::command()
            .try_get_matches()
            .unwrap_or_else(|error| exit_with(hints::with_hint(error)));
        let mut args = Self::from_arg_matches(&matches).unwrap_or_else(|error| exit_with(error));
        let operands = args.operands(&matches);
        // The prompt and its commands need the rows afterwards, so a step must not stream them.
        let needs_rows_later =
            args.interactive || operands.iter().any(|operand| operand.command().is_some());
        if args.table.is_empty() && args.has_steps() && needs_rows_later {
            args.table.push("-".into());
        }
        (args, operands)
    }

    fn has_steps(&self) -> bool {
        [&self.where_, &self.add, &self.sort, &self.by].iter().any(|codes| !codes.is_empty())
    }

    /// What goes in `ARGS[]`, if there is a script.
    pub fn script_arguments(&self) -> Option<Vec<f64>> {
        let argument = |text: &PathBuf| {
            let value = text.to_str().and_then(number);
            value.unwrap_or_else(|| {
                usage_error(&format!("a script's argument must be a number, not {text:?}"))
            })
        };
        let (_file, arguments) = self.script.split_first()?;
        Some(arguments.iter().map(argument).collect())
    }

    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.dialect = self.dialect();
        options.precision = self.precision;
        options.degrees = self.degrees;
        options.max_depth = self.max_depth.unwrap_or(options.max_depth);
        self.data.apply(&mut options);
        options.warnings = match self.warn() {
            Warn::Off => Warnings::Off,
            // A script gets warnings about its data, which changes after its author has stopped
            // looking.
            Warn::Auto if !self.check && !std::io::stderr().is_terminal() => Warnings::Data,
            _ => Warnings::All,
        };
        if !self.table.is_empty() || !self.each.is_empty() || self.has_steps() {
            options.threads = limits::thread_count();
        }
        options.ascii = style::is_dumb();
        let is_terminal = std::io::stdout().is_terminal();
        options.unbuffered = is_terminal;
        options.table_style = if self.raw {
            TableStyle::Raw
        } else if is_terminal {
            TableStyle::Terminal
        } else {
            TableStyle::Guarded
        };
        if self.no_jit {
            options.jit_threshold = None;
        } else if let Ok(text) = std::env::var("HOC_JIT_THRESHOLD")
            && let Ok(threshold) = text.parse()
        {
            options.jit_threshold = Some(threshold);
        }
        options
    }

    pub fn warn(&self) -> Warn {
        self.warnings
            .or_else(|| environment("HOC_WARNINGS", "auto, on, off, error or strict"))
            .unwrap_or_default()
    }

    fn dialect(&self) -> Dialect {
        if self.plan9 {
            return Dialect::Plan9;
        }
        let has_code = !self.code.is_empty() || !self.each.is_empty() || self.has_steps();
        match self.dialect.or_else(|| environment("HOC_DIALECT", "book or plan9")) {
            Some(DialectName::Book) => Dialect::Book,
            Some(DialectName::Plan9) => Dialect::Plan9,
            None if has_code => Dialect::Plan9,
            None => Dialect::Book,
        }
    }

    /// What to show instead of running.
    pub fn view(&self) -> Option<View> {
        match self.emit {
            Some(ViewName::Tokens) => Some(View::Tokens),
            Some(ViewName::Parse) => Some(View::Parse),
            Some(ViewName::Tree) => Some(View::Tree),
            Some(ViewName::Code) => Some(View::Code),
            None => self.check.then_some(View::Errors),
        }
    }
}
