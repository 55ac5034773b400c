//! How the command line and the prompt each tell their user to change a setting.

use crate::hints::{for_missing_file, shell_word};
use hoc::{Setting, Step};

/// A step's option without its `--`, which is also the prompt's command without its `:`.
pub fn step_name(step: Step) -> &'static str {
    match step {
        Step::Where => "where",
        Step::Add => "add",
        Step::Sort => "sort",
        _ => "by",
    }
}

/// The options that give a setting, if there are any.
fn options(setting: &Setting) -> Option<String> {
    Some(match setting {
        Setting::Separator(Some(separator)) => format!("-F {}", shell_word(&separator.to_string())),
        Setting::Separator(None) => "-F CHAR".to_owned(),
        Setting::SkipLines(count) => format!("--skip-lines {count}"),
        Setting::Header(Some(true)) => "--header yes".to_owned(),
        Setting::Header(Some(false)) => "--header no".to_owned(),
        Setting::HeaderAfter(count) => format!("--skip-lines {count} --header yes"),
        Setting::Missing(word) => format!("--missing={}", shell_word(word)),
        Setting::Type(name, type_) => format!("--type {}", shell_word(&format!("{name}={type_}"))),
        Setting::NoComments => "--comments no".to_owned(),
        Setting::Step(step, text) => format!("--{} {}", step_name(*step), shell_word(text)),
        Setting::Command(command) => format!("-e {}", shell_word(command)),
        Setting::MaxDepth => "--max-depth N".to_owned(),
        Setting::Degrees => "--degrees".to_owned(),
        _ => return None,
    })
}

/// The options that give a setting, in backticks, with `before` in front of them. Where the user
/// must choose between two values, this gives both.
fn quoted_options(before: &str, setting: &Setting) -> Option<String> {
    let either = |one, other| format!("`{before}{one}` or `{before}{other}`");
    match setting {
        Setting::Header(None) => Some(either("--header yes", "--header no")),
        Setting::DecimalMark => Some(either("--decimal .", "--decimal ,")),
        Setting::DateOrder => Some(either("--date-order dmy", "--date-order mdy")),
        _ => Some(format!("`{before}{}`", options(setting)?)),
    }
}

pub fn for_command(setting: &Setting) -> Option<String> {
    Some(match setting {
        Setting::MaxDepth => "raise `--max-depth`".to_owned(),
        Setting::Table => "use `-t` or `--each`".to_owned(),
        Setting::LoadTable(None) => "load the table with `-t -`".to_owned(),
        Setting::LoadTable(Some(file)) => {
            format!("use `hoc -t {} -e 'sum(col1[])'`", shell_word(file))
        }
        Setting::EachRow => {
            "use `--each`, as in `hoc -e 's = 0' --each 's += col1' -e s`".to_owned()
        }
        Setting::StandardInput(file) => {
            format!("give it as standard input: `< {}`", shell_word(file))
        }
        Setting::CheckOnly => "use `--check`".to_owned(),
        Setting::Path(path) => for_missing_file(path)?,
        _ => format!("use {}", quoted_options("", setting)?),
    })
}

/// `table_command` is the `:table` command that loaded the table which the error is in, if one did.
pub fn for_prompt(setting: &Setting, table_command: Option<&str>) -> Option<String> {
    Some(match (setting, table_command) {
        (Setting::Table | Setting::LoadTable(None), _) => "use `:table FILE`".to_owned(),
        (Setting::LoadTable(Some(file)), _) => format!("use `:table {file}`"),
        (Setting::Command(command), _) => format!("use `{command}`"),
        (Setting::EachRow, _) => "use `:each`".to_owned(),
        (Setting::Step(Step::By, key), _) => {
            format!("start hoc with `-t FILE --by {}`", shell_word(key))
        }
        (Setting::Step(step, text), _) => format!("use `:{} {text}`", step_name(*step)),
        (_, Some(command)) => format!("use {}", quoted_options(&format!("{command} "), setting)?),
        (_, None) => {
            format!("`:save` your work, and start again with {}", quoted_options("hoc ", setting)?)
        }
    })
}
