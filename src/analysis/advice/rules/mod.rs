//! Rules that recognise common mistakes, such as another language's syntax, and say what hoc wants.
//!
//! The first rule whose [pattern](super::pattern) matches at the error is used, unless its
//! replacement leaves the error where it was.
//!
//! A rule offers a `fix` (a replacement that is sure), a `guess` (one that a person should check) or a
//! `hint` (words alone). A `fallback` is a hint whose pattern also fits slips of the fingers, so it gives
//! way to a likely repair. Where a text has two likely meanings, its rule gives both.
//!
//! Each rule has an example, with what that prints once it is corrected. In those, `x` is 3, `y` is 4,
//! `n` is 7, `a[]` is `[1, 2]`, and the data for `read` is `5 6`. The tests also put an example that
//! is in parentheses beside other operators. If a change to the grammar makes the example of a syntax
//! error compile, its rule is no longer used.

mod arrays;
mod control;
mod declarations;
mod input_output;
mod mathematics;
mod names;
mod operators;

use super::pattern::Pattern;
use crate::diagnostic::{Setting, Step};
use std::sync::LazyLock;

/// All the rules, in the order in which they are tried.
pub static RULES: LazyLock<Vec<(Pattern, &Rule)>> = LazyLock::new(|| {
    let topics = [
        declarations::RULES,
        control::RULES,
        input_output::RULES,
        operators::RULES,
        arrays::RULES,
        mathematics::RULES,
        names::RULES,
        operators::LAST_RULES,
    ];
    topics.into_iter().flatten().map(|rule| (Pattern::new(rule.pattern), rule)).collect()
});

pub struct Rule {
    pub pattern: &'static str,
    pub interpretations: &'static [Interpretation],
    /// A mistake that it is for.
    pub example: &'static str,
    /// What that prints once it is corrected.
    #[cfg_attr(not(test), allow(dead_code))]
    pub output: Option<&'static str>,
}

const fn rule(pattern: &'static str, interpretations: &'static [Interpretation]) -> Rule {
    Rule { pattern, interpretations, example: "", output: None }
}

impl Rule {
    const fn example(self, example: &'static str, output: &'static str) -> Self {
        Self { example, output: Some(output), ..self }
    }

    const fn example_without_result(self, example: &'static str) -> Self {
        Self { example, ..self }
    }
}

/// One thing that the matched text may mean. In its texts, `{a}` stands for what the pattern calls `a`.
pub struct Interpretation {
    /// What to write instead, if that is known.
    pub replacement: Option<&'static str>,
    pub help: &'static str,
    /// Whether the user can have meant nothing else.
    pub is_certain: bool,
    pub setting: Option<SettingAdvice>,
}

/// Help that names a setting: the condition under which it applies, a template for the setting's text,
/// and a function that makes the setting from that text.
type SettingAdvice = (&'static str, &'static str, fn(String) -> Setting);

impl Interpretation {
    const fn or_setting(self, setting: SettingAdvice) -> Self {
        Self { setting: Some(setting), ..self }
    }

    const fn or_each_row(self) -> Self {
        self.or_setting(("to run a statement for each row", "", |_| Setting::EachRow))
    }

    const fn or_table(self) -> Self {
        self.or_setting(("for a sheet that is saved as CSV", "", |_| Setting::Table))
    }

    const fn or_degrees(self) -> Self {
        self.or_setting(("to have all angles in degrees", "", |_| Setting::Degrees))
    }

    const fn or_add(self, template: &'static str) -> Self {
        self.or_setting(("for a table's columns", template, |text| Setting::Step(Step::Add, text)))
    }

    const fn or_groups(self) -> Self {
        let condition = "for a result for each value of a table's column";
        self.or_setting((condition, "COLUMN", |text| Setting::Step(Step::By, text)))
    }
}

const fn fix(replacement: &'static str, help: &'static str) -> Interpretation {
    Interpretation { replacement: Some(replacement), help, is_certain: true, setting: None }
}

const fn guess(replacement: &'static str, help: &'static str) -> Interpretation {
    Interpretation { is_certain: false, ..fix(replacement, help) }
}

const fn hint(help: &'static str) -> Interpretation {
    Interpretation { replacement: None, help, is_certain: true, setting: None }
}

const fn fallback(help: &'static str) -> Interpretation {
    Interpretation { is_certain: false, ..hint(help) }
}

const ANONYMOUS: &str =
    "hoc has no anonymous functions: define one with `func`, and pass it as `@name`";
const DECLARATION: &str = "a variable needs no declaration";
const DID_YOU_MEAN: &str = "did you mean `{a}`?";
const FLOOR: &str = "to divide and round down, use `floor`";
const HOC_HAS: &str = "in hoc, this is `{a}`";
const ITEMS: &str = "separate the items with `,`";
const LENGTH: &str = "the length of an array is `len(a[])`";
const MULTIPLY: &str = "to multiply, write `*`";
const POWER: &str = "write a power with `^`";
const QUOTES: &str = "write a string between straight double quotes, `\"`";
const REMAINDER: &str = "write a remainder with `%`";
