//! What the page asks to be run: a program, its data, the table's settings and its steps.

use hoc::syntax::{self, Class};
use hoc::{ColumnType, DateOrder, DecimalMark, Error, Input, Interpreter, Location, Options, Step};
use hoc::{Dialect, Warnings};
use serde_json::{Value, json};
use std::io::Cursor;
use std::ops::Range;

pub const LIMITS: &str = "The playground stops a run at 2 billion steps (loop iterations and \
    calls), 10 million array elements or 100,000 bytes of output.";

/// The settings that mean nothing to `read`.
const TABLE_SETTINGS: [&str; 6] = ["header", "comments", "decimal", "dates", "missing", "types"];

/// A mistake in a job that is not in any of its hoc code.
pub struct Mistake {
    pub message: &'static str,
    pub place: Value,
}

/// The page's `Job`, in which every field is text.
pub struct Job(Value);

impl Job {
    pub fn parse(json: &str) -> Self {
        Self(serde_json::from_str(json).expect("the page sends JSON"))
    }

    pub fn field(&self, name: &str) -> &str {
        self.0[name].as_str().unwrap_or_default()
    }

    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.dialect = Dialect::Plan9;
        options.warnings = Warnings::All;
        options.unbuffered = true;
        options.max_steps = Some(2_000_000_000);
        options.max_elements = Some(10_000_000);
        options.max_output = Some(100_000);
        options.max_depth = 100_000;
        options.field_separator = self.field("separator").replace("\\t", "\t").chars().next();
        options.skip_lines = self.field("skip").parse().unwrap_or(0);
        options.header = match self.field("header") {
            "" => None,
            answer => Some(answer == "yes"),
        };
        options.comments = self.field("comments") != "no";
        options.decimal_mark = match self.field("decimal") {
            "." => Some(DecimalMark::Point),
            "," => Some(DecimalMark::Comma),
            _ => None,
        };
        options.date_order = match self.field("dates") {
            "dmy" => Some(DateOrder::DayFirst),
            "mdy" => Some(DateOrder::MonthFirst),
            _ => None,
        };
        // The comma of `-99,9` separates nothing.
        let missing = self.field("missing").replace(", ", ";").replace(",-", ";-");
        let missing = missing.split(';').map(str::trim);
        options.missing = missing.filter(|word| !word.is_empty()).map(String::from).collect();
        options.column_types = self.column_types().unwrap_or_default();
        options.degrees = self.field("angles") == "degrees";
        options
    }

    /// None if one of them is not written as `NAME=KIND`.
    fn column_types(&self) -> Option<Vec<(String, ColumnType)>> {
        let column_type = |text: &str| {
            let (name, kind) = text.split_once('=')?;
            Some((name.trim().to_owned(), kind.trim().parse().ok()?))
        };
        self.field("types")
            .split(';')
            .filter(|text| !text.trim().is_empty())
            .map(column_type)
            .collect()
    }

    pub fn program(&self) -> Input {
        Input::code("program", self.field("code"))
    }

    /// The steps and then the program, unless the job cannot be run as it stands.
    pub fn inputs(&self) -> Result<Vec<Input>, Mistake> {
        let mut inputs = self.steps()?;
        let skip = self.field("skip");
        if !skip.is_empty() && skip.parse::<usize>().is_err() {
            return Err(Mistake { message: "Lines to skip is not a count", place: Value::Null });
        }
        if self.column_types().is_none() {
            let message = "Types takes `NAME=KIND`, with `;` between them. A kind is text, number, \
                h:m, m:s, local, or a pattern such as %Y%m%d";
            return Err(Mistake { message, place: Value::Null });
        }
        let has_table_setting = TABLE_SETTINGS.iter().any(|name| !self.field(name).is_empty());
        if let Some(read) = self.first_read()
            && (has_table_setting || !inputs.is_empty())
        {
            let message = "`read` takes plain numbers, with no steps, and no settings but Separator, \
                Lines to skip and Angles. For the others, use the table's columns, as in `sum(col1[])`";
            return Err(Mistake { message, place: self.place_in("code", read) });
        }
        // With no program after it, the last step writes the table.
        let code = self.field("code");
        let is_blank = syntax::tokens(code)
            .into_iter()
            .all(|(bytes, class)| class == Class::Comment || code[bytes].trim().is_empty());
        if !is_blank {
            inputs.push(self.program());
        }
        Ok(inputs)
    }

    fn steps(&self) -> Result<Vec<Input>, Mistake> {
        let (text, mut steps, mut start) = (self.field("steps"), Vec::new(), 0);
        for line in text.split('\n') {
            let word = line.split_whitespace().next().unwrap_or_default();
            let (end, word_end) =
                (start + line.len(), start + line.find(word).unwrap_or(0) + word.len());
            // What comes before the step's code is blanked, so that an error has its place in the box.
            let blank = text[..word_end].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' });
            let code = String::from_iter(blank) + &text[word_end..end];
            match word.trim_start_matches('-') {
                "where" => steps.push(Input::step(Step::Where, "steps", code)),
                "add" => steps.push(Input::step(Step::Add, "steps", code)),
                "sort" => steps.push(Input::step(Step::Sort, "steps", code)),
                "by" => steps.push(Input::step(Step::By, "steps", code)),
                "each" => steps.push(Input::each("steps", code)),
                _ if word.is_empty() || word.starts_with('#') => {}
                _ => {
                    let message = "a step starts with `where`, `add`, `sort`, `by` or `each`";
                    return Err(Mistake { message, place: self.place_in("steps", start..end) });
                }
            }
            start = end + 1;
        }
        Ok(steps)
    }

    fn first_read(&self) -> Option<Range<usize>> {
        let code = self.field("code");
        syntax::tokens(code)
            .into_iter()
            .map(|(bytes, _)| bytes)
            .find(|bytes| &code[bytes.clone()] == "read")
    }

    /// Gives hoc the data: as numbers if the program has a `read`, and otherwise as a table.
    pub fn load_data(&self, hoc: &mut Interpreter, inputs: &[Input]) -> Result<(), Error> {
        let data = self.field("data");
        let text = Cursor::new(data.to_owned());
        if self.first_read().is_some() || data.trim().is_empty() {
            hoc.set_input(text);
            return Ok(());
        }
        hoc.load_tables([Input::reader("data", text)], &self.options(), Some(inputs))
    }

    /// The page's `Place`: a field, and a range of UTF-16 units in it.
    pub fn place(&self, location: &Location) -> Value {
        let field = match &*location.file {
            "program" => "code",
            "steps" => "steps",
            _ => "data",
        };
        self.place_in(field, location.bytes.clone())
    }

    fn place_in(&self, field: &str, bytes: Range<usize>) -> Value {
        let text = self.field(field);
        let units = |end| text[..text.floor_char_boundary(end)].encode_utf16().count();
        json!({"field": field, "from": units(bytes.start), "to": units(bytes.end)})
    }
}
