//! The settings that can cure an error. The library does not know how its user changes them.

use std::fmt;
use std::path::PathBuf;

/// Something outside the program that its user could change, to cure an [`Error`](crate::Error).
///
/// An error's help says when a setting applies, and ends in the setting's `Display` text. A front
/// end can [put its own words there](crate::Error::with_wording), such as the name of a flag.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Setting {
    /// [`Options::field_separator`](crate::Options::field_separator), with a likely value if there is one.
    Separator(Option<char>),
    /// [`Options::skip_lines`](crate::Options::skip_lines), with this value.
    SkipLines(usize),
    /// [`Options::header`](crate::Options::header), with this value or else with either.
    Header(Option<bool>),
    /// Skipping this many lines, and taking the next as the header.
    HeaderAfter(usize),
    /// [`Options::decimal_mark`](crate::Options::decimal_mark).
    DecimalMark,
    /// [`Options::date_order`](crate::Options::date_order).
    DateOrder,
    /// Turning [`Options::comments`](crate::Options::comments) off.
    NoComments,
    /// [`Options::missing`](crate::Options::missing), with this word.
    Missing(String),
    /// [`Options::column_types`](crate::Options::column_types), with this name and the type that is spelt so.
    Type(String, String),
    /// [`Options::max_depth`](crate::Options::max_depth).
    MaxDepth,
    /// [`Options::degrees`](crate::Options::degrees).
    Degrees,
    /// Reading the data as a table, and not with `read`.
    Table,
    /// [Loading](crate::Interpreter::load_table) this file as a table, or else standard input.
    LoadTable(Option<String>),
    /// Running code [for each row](crate::Input::each).
    EachRow,
    /// Using this [step](crate::Input::step), with this text or one like it.
    Step(Step, String),
    /// Giving this command of the prompt, such as `:hist a[]`.
    Command(String),
    /// Giving this file [as standard input](crate::Interpreter::set_input).
    StandardInput(String),
    /// [Checking](crate::Interpreter::inspect) the program without running it.
    CheckOnly,
    /// Giving another path in place of this one, which does not exist.
    Path(PathBuf),
}

/// What a [step](crate::Input::step) does to a table, for the inputs that come after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// Keeps the rows for which an expression is neither 0 nor NaN.
    Where,
    /// Adds or replaces a column, given `NAME = EXPR`.
    Add,
    /// Orders the rows by a column or an expression.
    Sort,
    /// Runs the later inputs once for each value of a column or an expression.
    By,
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Separator(Some(separator)) => write!(f, "set the separator to `{separator}`"),
            Self::Separator(None) => f.write_str("set the separator"),
            Self::SkipLines(count) => write!(f, "set the lines to skip to {count}"),
            Self::Header(Some(true)) => f.write_str("say that the table has a header"),
            Self::Header(Some(false)) => f.write_str("say that the table has no header"),
            Self::Header(None) => f.write_str("say whether the table has a header"),
            Self::HeaderAfter(count) => {
                write!(f, "set the lines to skip to {count}, and say that the table has a header")
            }
            Self::DecimalMark => f.write_str("set the decimal mark"),
            Self::DateOrder => f.write_str("set the order of day and month"),
            Self::NoComments => f.write_str("say that the table has no comments"),
            Self::Missing(word) => write!(f, "add `{word}` to the words for a missing cell"),
            Self::Type(name, type_) => write!(f, "state that the type of `{name}` is `{type_}`"),
            Self::MaxDepth => f.write_str("raise the limit on the depth of calls"),
            Self::Degrees => f.write_str("set the unit of angles"),
            Self::Table | Self::LoadTable(_) => f.write_str("load it as a table"),
            Self::EachRow => f.write_str("give it as code for each row"),
            Self::Step(step, text) => {
                let verb = match step {
                    Step::Where => "keep the rows where",
                    Step::Add => "add the column",
                    Step::Sort => "sort the rows by",
                    Step::By => "group the rows by",
                };
                write!(f, "{verb} `{text}`")
            }
            Self::Command(command) => write!(f, "use `{command}` at the prompt"),
            Self::StandardInput(_) => f.write_str("give it as standard input"),
            Self::CheckOnly => f.write_str("check the program without running it"),
            Self::Path(_) => f.write_str("check the file's name"),
        }
    }
}
