//! `:plot EXPR, FROM, TO`.

mod canvas;

use crate::style;
use canvas::{Canvas, Dot};
use hoc::{Error, ErrorKind, Interpreter, syntax};

/// A character is two dots wide and four high. The last row of dots starts a row of its own.
const ROWS: usize = 16;
const LABEL_WIDTH: usize = 11;

pub enum Failure {
    Error(Error),
    Usage(&'static str),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Failure::Error(error)
    }
}

pub fn draw(request: &str, hoc: &mut Interpreter, columns: usize) -> Result<String, Failure> {
    let [expression, from, to] = split(request)[..] else {
        return Err(Failure::Usage(
            "write `:plot EXPR, FROM, TO`, as in `:plot sin(x)/x, -10, 10`",
        ));
    };
    let x = hoc.get("x");
    let picture = (|| {
        let (from, to) = (hoc.eval(from)?, hoc.eval(to)?);
        if !(to - from).is_finite() || from == to {
            return Err(Failure::Usage("FROM and TO must differ, by a finite amount"));
        }
        let (from, to) = (from.min(to), from.max(to));
        // Even, so that the middle of the range has a column.
        let width = columns.saturating_sub(LABEL_WIDTH + 4).clamp(16, 100) / 2 * 2;
        let values = sample(expression, hoc, from, to, 2 * width)?;
        let picture = picture(&values, from, to);
        Ok(if style::is_dumb() { picture.chars().map(in_ascii).collect() } else { picture })
    })();
    match x {
        Some(x) => hoc.set("x", x)?,
        None => hoc.unset("x"),
    }
    picture
}

/// The parts between the commas that are outside any brackets.
fn split(request: &str) -> Vec<&str> {
    let (mut parts, mut start, mut depth) = (Vec::new(), 0, 0);
    for (bytes, _) in syntax::tokens(request) {
        match &request[bytes.clone()] {
            "(" | "[" => depth += 1,
            ")" | "]" => depth -= 1,
            "," if depth == 0 => {
                parts.push(request[std::mem::replace(&mut start, bytes.end)..bytes.start].trim())
            }
            _ => {}
        }
    }
    parts.push(request[start..].trim());
    parts
}

/// The values at `steps + 1` points, None where there is none. At least one has a value.
fn sample(
    expression: &str,
    hoc: &mut Interpreter,
    from: f64,
    to: f64,
    steps: usize,
) -> Result<Vec<Option<f64>>, Failure> {
    let mut first_error = None;
    let mut values = Vec::new();
    for step in 0..=steps {
        hoc.set("x", from + (to - from) * (step as f64 / steps as f64))?;
        values.push(match hoc.eval(expression) {
            Ok(value) => Some(value).filter(|value| value.is_finite()),
            Err(error) if error.kind() != ErrorKind::Runtime => return Err(error.into()),
            Err(error) => {
                first_error.get_or_insert(error);
                None
            }
        });
    }
    match values.iter().any(Option::is_some) {
        true => Ok(values),
        false => Err(first_error
            .map_or(Failure::Usage("the expression is never finite there"), Failure::Error)),
    }
}

fn picture(values: &[Option<f64>], from: f64, to: f64) -> String {
    let present = || values.iter().flatten().copied();
    let (mut low, mut high) =
        (present().fold(f64::MAX, f64::min), present().fold(f64::MIN, f64::max));
    if low == high {
        let margin = (low.abs() / 2.0).max(1.0);
        (low, high) = ((low - margin).max(f64::MIN), (high + margin).min(f64::MAX));
    }
    let (steps, bottom) = (values.len() - 1, 4 * ROWS);
    let scale = if (high - low).is_finite() { 1.0 } else { 0.5 };
    let depth = |value: f64| (high * scale - value * scale) / (high * scale - low * scale);
    let (mut canvas, mut last) = (Canvas::up_to((steps, bottom)), None::<Dot>);
    for (step, value) in values.iter().enumerate() {
        let dot = value.map(|value| (step, (depth(value) * bottom as f64).round() as usize));
        if let Some(dot) = dot {
            // A leap over most of the height between neighbours is a pole or a step, not a slope.
            let joined = last.filter(|last| last.1.abs_diff(dot.1) < bottom * 3 / 5);
            canvas.line(joined.unwrap_or(dot), dot);
        }
        last = dot;
    }

    let mut picture = String::new();
    for (index, row) in canvas.rows().enumerate() {
        let share = index as f64 / ROWS as f64;
        let label = (index % 4 == 0).then(|| label(high * (1.0 - share) + low * share, high - low));
        let tick = if label.is_some() { '┤' } else { '│' };
        picture +=
            &format!("{:>LABEL_WIDTH$} {tick}{}\n", label.unwrap_or_default(), row.trim_end());
    }
    let width = steps / 2;
    let half = width / 2;
    picture += &format!("{:LABEL_WIDTH$} └┬{1}┬{1}┬\n", "", "─".repeat(half - 1));
    let [from, middle, to] = [from, from + (to - from) / 2.0, to].map(|x| label(x, to - from));
    let left = half.saturating_sub(middle.len() / 2 + 1);
    let right = (width + 1).saturating_sub(left.max(from.len()) + middle.len() + 2);
    picture + &format!("{:LABEL_WIDTH$}  {from:<left$} {middle} {to:>right$}\n", "")
}

/// The nearest ASCII to a piece of an axis, or to a character of Braille dots.
fn in_ascii(c: char) -> char {
    const UPPER_DOTS: u32 = 0b0001_1011;
    match (c, u32::from(c) & 0xff) {
        ('│', _) => '|',
        ('─', _) => '-',
        ('┤' | '└' | '┬', _) => '+',
        _ if c.is_ascii() => c,
        (_, dots) if dots & UPPER_DOTS == 0 => '.',
        (_, dots) if dots & !UPPER_DOTS == 0 => '\'',
        _ => ':',
    }
}

/// A value with enough digits to place it on an axis of that length.
fn label(value: f64, length: f64) -> String {
    let value = if value.abs() < length.min(f64::MAX) * 1e-9 { 0.0 } else { value };
    let digits = 3 + (value.abs() / length).log10().clamp(0.0, 13.0) as usize;
    let rounded: f64 = format!("{value:.digits$e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-4..1e9).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}
