//! What the page asks to be run: a program, its data, the table's settings and its steps.

use hoc::{DateOrder, DecimalMark, Error, Input, Interpreter, Location, Options, Step};
use hoc::{Warnings, syntax};
use serde_json::{Value, json};
use std::io::Cursor;

pub const LIMITS: &str = "The playground stops a run at 2 billion steps (loop iterations and \
    calls), 10 million array elements or 100,000 bytes of output.";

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
        let missing = self.field("missing").split(';').map(str::trim);
        options.missing = missing.filter(|word| !word.is_empty()).map(String::from).collect();
        options.degrees = self.field("angles") == "degrees";
        options
    }

    pub fn program(&self) -> Input {
        Input::code("program", self.field("code"))
    }

    /// The steps and then the program. An `Err` is the offset of a line that is no step.
    ///
    /// A step is named by its line, and its first word is blanked so that its columns stay put.
    pub fn inputs(&self) -> Result<Vec<Input>, usize> {
        let (mut inputs, mut offset) = (Vec::new(), 0);
        for (line, number) in self.field("steps").split('\n').zip(1..) {
            let word = line.split_whitespace().next().unwrap_or("#");
            let (name, code) =
                (format!("step {number}"), line.replacen(word, &" ".repeat(word.len()), 1));
            match word.trim_start_matches('-') {
                "where" => inputs.push(Input::step(Step::Where, &name, code)),
                "add" => inputs.push(Input::step(Step::Add, &name, code)),
                "sort" => inputs.push(Input::step(Step::Sort, &name, code)),
                "by" => inputs.push(Input::step(Step::By, &name, code)),
                "each" => inputs.push(Input::each(&name, code)),
                _ if word.starts_with('#') => {}
                _ => return Err(offset),
            }
            offset += line.len() + 1;
        }
        // With no program after it, the last step writes the table.
        if !self.field("code").trim().is_empty() {
            inputs.push(self.program());
        }
        Ok(inputs)
    }

    /// Gives hoc the data: as numbers if the program has a `read`, and otherwise as a table.
    pub fn load_data(&self, hoc: &mut Interpreter, inputs: &[Input]) -> Result<(), Error> {
        let (code, data) = (self.field("code"), self.field("data"));
        let reads = syntax::tokens(code).into_iter().any(|(bytes, _)| &code[bytes] == "read");
        let text = Cursor::new(data.to_owned());
        if reads || data.trim().is_empty() {
            hoc.set_input(text);
            return Ok(());
        }
        hoc.load_tables([Input::reader("data", text)], &self.options(), Some(inputs))
    }

    /// The page's `Place`: a field, and a range of UTF-16 units in it.
    pub fn place(&self, location: &Location) -> Value {
        let (field, start) = match location.file.split_once(' ') {
            Some(("step", number)) => {
                let earlier = number.parse().map_or(0, |number: usize| number - 1);
                let lines = self.field("steps").split_inclusive('\n').take(earlier);
                ("steps", lines.map(str::len).sum())
            }
            _ if location.file == "program" => ("code", 0),
            _ => ("data", 0),
        };
        self.place_in(field, start + location.bytes.start, start + location.bytes.end)
    }

    pub fn place_in(&self, field: &str, start: usize, end: usize) -> Value {
        let text = self.field(field);
        let units = |bytes| text[..text.floor_char_boundary(bytes)].encode_utf16().count();
        json!({"field": field, "from": units(start), "to": units(end)})
    }
}
