//! `:plot` and `:hist`: parses the request, and gets the numbers to draw.

mod axis;
mod bars;
mod canvas;
mod chart;
mod curve;

use super::editor::entry::is_name;
use super::workspace::elements;
use crate::style::{self, Paint, printable};
use chart::{Chart, MAX_SERIES, Series, extent};
use hoc::{Error, Interpreter, syntax};

const PLOT_USAGE: &str = "write `:plot EXPR, FROM, TO`, as in `:plot sin(x)/x, -10, 10`; \
    or `:plot a[]`, or `:plot x[], y[]`";
const HISTOGRAM_USAGE: &str = "write `:hist a[]`, or `:hist a[], BINS` for at most so many";

/// The terminal's columns and rows.
type Size = (usize, usize);

pub enum PlotError {
    Error(Error),
    Usage(&'static str),
}

impl From<Error> for PlotError {
    fn from(error: Error) -> Self {
        PlotError::Error(error)
    }
}

pub fn plot(
    request: &str,
    hoc: &mut Interpreter,
    size: Size,
    paint: Paint,
) -> Result<String, PlotError> {
    let parts = split(request);
    let arrays = Vec::from_iter(parts.iter().filter_map(|part| array_name(part)));
    // Besides its curves, a request has an array for x, or else FROM and TO.
    let other_parts = if arrays.is_empty() { 2 } else { 1 };
    if parts.len() > MAX_SERIES + other_parts {
        return Err(PlotError::Usage("a plot has room for six curves"));
    }
    let (columns, _) = size;
    let chart = match &parts[..] {
        _ if arrays.len() == parts.len() => of_arrays(&arrays, hoc)?,
        [expressions @ .., from, to] if arrays.is_empty() && !expressions.is_empty() => {
            of_expressions(expressions, [from, to], hoc, 4 * columns.clamp(40, 300))?
        }
        _ => return Err(PlotError::Usage(PLOT_USAGE)),
    };
    Ok(for_terminal(chart.draw(size, paint)))
}

pub fn histogram(
    request: &str,
    hoc: &mut Interpreter,
    (columns, rows): Size,
    paint: Paint,
) -> Result<String, PlotError> {
    let parts = split(request);
    let name = match array_name(parts[0]) {
        Some(name) if parts.len() <= 2 => name,
        _ => return Err(PlotError::Usage(HISTOGRAM_USAGE)),
    };
    let bins = parts.get(1).map(|bins| hoc.eval(bins)).transpose()?;
    if bins.is_some_and(|bins| !(2.0..=1000.0).contains(&bins)) {
        return Err(PlotError::Usage("BINS must be from 2 to 1000"));
    }
    let all = elements(hoc, name)?;
    let values = all.iter().copied().filter(|value| value.is_finite());
    let count = values.clone().count();
    let range = extent(values.clone()).ok_or(PlotError::Usage("there is no number to draw"))?;
    let usual = (2 * count.isqrt()).min(rows.saturating_sub(3)).clamp(6, 40);
    let bars = bars::draw(values, range, bins.map_or(usual, |bins| bins as usize), columns, paint);
    let caption = format!("  {count} of {name}[]{}\n", left_out(all.len() - count));
    Ok(for_terminal(bars + &caption))
}

fn of_expressions(
    expressions: &[&str],
    ends: [&str; 2],
    hoc: &mut Interpreter,
    steps: usize,
) -> Result<Chart<'static>, PlotError> {
    let (from, to) = (hoc.eval(ends[0])?, hoc.eval(ends[1])?);
    if !(to - from).is_finite() || from == to {
        return Err(PlotError::Usage("FROM and TO must differ, by a finite amount"));
    }
    let x = (from.min(to), from.max(to));
    let (mut series, mut heights) = (Vec::new(), Vec::new());
    for &expression in expressions {
        let curve = curve::sample(hoc, expression, x, steps)?;
        let curve = curve.ok_or(PlotError::Usage("the expression is never finite there"))?;
        heights.extend([curve.range.0, curve.range.1]);
        series
            .push(Series { name: expression.to_owned(), lines: Box::new(curve.lines.into_iter()) });
    }
    Ok(Chart {
        series,
        x,
        y: extent(heights.into_iter()).unwrap_or_default(),
        caption: String::new(),
    })
}

/// Plots one array against its indexes, or else the others against the first.
fn of_arrays<'h>(names: &[&str], hoc: &'h mut Interpreter) -> Result<Chart<'h>, PlotError> {
    let length = elements(hoc, names[0])?.len();
    for name in &names[1..] {
        if elements(hoc, name)?.len() != length {
            return Err(PlotError::Usage("the arrays must have the same length"));
        }
    }
    let array = |name| hoc.get_array(name).unwrap_or_default();
    let (xs, against, names) = match names {
        [_] => (None, "its index".into(), names),
        _ => (Some(array(names[0])), format!("{}[]", names[0]), &names[1..]),
    };
    // Points that are in no order make a scatter plot, which lines would hide.
    let is_ordered =
        xs.is_none_or(|xs| xs.iter().filter(|x| x.is_finite()).is_sorted_by(|a, b| a < b));
    let point = move |ys: &[f64], index: usize| {
        let y = *ys.get(index)?;
        let x = xs.map_or(index as f64, |xs| xs[index]);
        (x.is_finite() && y.is_finite()).then_some((x, y))
    };
    let lines = |ys: &'h [f64]| {
        (0..length).filter_map(move |index| {
            let from = point(ys, index)?;
            Some((from, point(ys, index + 1).filter(|_| is_ordered).unwrap_or(from)))
        })
    };
    let points = names.iter().flat_map(|name| lines(array(name))).map(|(from, _)| from);
    let missing = length * names.len() - points.clone().count();
    let (x, y) = extent(points.clone().map(|point| point.0))
        .zip(extent(points.map(|point| point.1)))
        .ok_or(PlotError::Usage("there is no number to draw"))?;
    let series = Vec::from_iter(
        names
            .iter()
            .map(|name| Series { name: format!("{name}[]"), lines: Box::new(lines(array(name))) }),
    );
    let lone = if let [name] = names { format!("{name}[] ") } else { String::new() };
    Ok(Chart {
        series,
        x,
        y,
        caption: printable(&format!("{lone}against {against}{}", left_out(missing))),
    })
}

fn left_out(count: usize) -> String {
    if count == 0 { String::new() } else { format!("; {count} missing or infinite, and left out") }
}

/// The name, if a part is `NAME[]`.
fn array_name(part: &str) -> Option<&str> {
    let name = part.strip_suffix(']')?.trim_end().strip_suffix('[')?.trim_end();
    is_name(name).then_some(name)
}

/// The parts between the commas that are outside any brackets.
fn split(request: &str) -> Vec<&str> {
    let (mut parts, mut start, mut depth) = (Vec::new(), 0, 0);
    for (bytes, _) in syntax::tokens(request) {
        match &request[bytes.clone()] {
            "(" | "[" => depth += 1,
            ")" | "]" => depth -= 1,
            "," if depth == 0 => {
                parts.push(request[start..bytes.start].trim());
                start = bytes.end;
            }
            _ => {}
        }
    }
    parts.push(request[start..].trim());
    parts
}

fn for_terminal(picture: String) -> String {
    let in_ascii = |c| match c {
        '│' => '|',
        '─' => '-',
        '┤' | '└' | '┬' | '┼' => '+',
        '█'..='▏' => '#',
        _ => c,
    };
    if style::is_dumb() { picture.chars().map(in_ascii).collect() } else { picture }
}
