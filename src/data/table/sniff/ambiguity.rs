//! The warnings and errors for first lines that could be a title, a header or a row.

use super::header::{is_year, is_year_label};
use super::line::{Kind, KindCounts, SampleLine, most};
use super::separator::Candidate;
use crate::data::table::Hints;
use crate::data::table::format::Header;
use crate::data::table::names::name_for;
use crate::data::table::split::Separator;
use crate::diagnostic::{Error, ErrorKind, Setting};

/// A line that was not taken for the header, though the user may think that it is.
pub struct RejectedHeader {
    pub names: Vec<String>,
    /// The error for a program that uses one of those names.
    pub error: Error,
}

/// Gives a warning for each ambiguous line, or an error if a guess would be unsafe. If the user has
/// said that there is no header, this turns the titles that could be rows into rows.
pub fn check(candidate: &mut Candidate, hints: &Hints) -> Result<Vec<Error>, Error> {
    if candidate.schema.header != Header::None {
        return Ok(about_header(candidate));
    }
    let Candidate { sample, schema } = &*candidate;
    let body = candidate.body();
    let above = &sample.lines[..schema.first];
    let kinds = KindCounts::of(body);
    let bare = above.iter().rev().take_while(|line| line.text_count() == 0).count();
    let can_be_short = sample.dialect.separator != Separator::Blanks;
    let is_like_row = |line: &SampleLine| {
        let agrees = |column| {
            line.kind(column) == Kind::Empty
                || (line.kind(column) == Kind::Number) == kinds.is_numeric(column)
        };
        line.has_number()
            && (0..line.len()).all(agrees)
            && !line.text.starts_with(b"total ")
            && !line.starts_with_hash()
    };
    let like_rows = above.iter().rev().take_while(|line| is_like_row(line)).count();
    if hints.has_header.is_some() {
        candidate.schema.first -= if can_be_short { bare.max(like_rows) } else { bare };
        return Ok(Vec::new());
    }

    let title_or_row = |count: usize, error: Error| {
        let last = sample.place(&above[above.len() - 1]);
        let error = sample.place(&above[above.len() - count]).label(error, "a title, or a row?");
        let error = error.setting("to pass over it", Setting::SkipLines(last.line()));
        if can_be_short { error.setting("to keep it", Setting::Header(Some(false))) } else { error }
    };
    let too_short = "this line has fewer cells than the rows below";
    if bare > 0 {
        return Err(title_or_row(bare, Error::new(ErrorKind::Input, too_short)));
    }
    let mut warnings = Vec::new();
    if like_rows > 0 {
        let warning = Error::advisory(format!("{too_short}, and is taken for a title"));
        warnings.push(title_or_row(like_rows, warning));
    }
    if let [first, rest @ ..] = body {
        let place = sample.place(first);
        let label = "unlike the rows below, but it has numbers";
        if is_probably_header(first, rest) {
            let error = place.error("this line may be a header or a row", label);
            return Err(error.setting("", Setting::Header(None)));
        } else if is_perhaps_header(first, rest) {
            let warning = place.warning("this line is taken for a row, but may be a header", label);
            warnings.push(warning.setting("to say which", Setting::Header(None)));
        }
    }
    Ok(warnings)
}

/// The warnings about lines that were taken for the header, but may be rows.
fn about_header(Candidate { sample, schema }: &Candidate) -> Vec<Error> {
    let mut warnings = Vec::new();
    if schema.is_ambiguous {
        let warning = sample
            .place(&sample.lines[schema.header_lines.end - 1])
            .warning("this line is taken for the header, but may be a row", "it has numbers")
            .setting("to say which", Setting::Header(None));
        warnings.push(warning);
    }
    if let Some(index) = schema.ambiguous_row {
        let place = sample.place(&sample.lines[index]);
        let message = "this line is taken for part of the header, but may be a row";
        let warning = place
            .warning(message, "it has no number")
            .setting("if it is a row", Setting::Header(Some(true)))
            .setting("if it is the header", Setting::SkipLines(place.line() - 1));
        warnings.push(warning);
    }
    warnings
}

/// Whether a first row has rising years, the labels 0, 1, 2… after an empty corner, or a word above
/// dates.
fn is_probably_header(first: &SampleLine, body: &[SampleLine]) -> bool {
    let has_years = (1..first.len()).any(|column| {
        let step =
            first.number(column).zip(first.number(column - 1)).map(|(year, before)| year - before);
        matches!(step, Some(1.0 | 5.0 | 10.0))
            && is_year_label(first, body, column)
            && is_year_label(first, body, column - 1)
    });
    let has_corner = first.kind(0) == Kind::Empty
        && body.iter().all(|row| row.kind(0) != Kind::Empty)
        && counts_from(first, 1, 0);
    let is_above_dates = first.kind(0) == Kind::Word
        && body.len() > 2
        && body.iter().all(|row| row.kind(0) == Kind::NumberLike);
    has_years || has_corner || is_above_dates
}

/// Whether a first row's numbers are all years, or count the columns above fractions.
fn is_perhaps_header(first: &SampleLine, body: &[SampleLine]) -> bool {
    let mut numbers = (0..first.len()).filter(|&column| first.kind(column) == Kind::Number);
    let has_fractions = |&column: &usize| {
        most(body, |row| row.number(column).is_some_and(|number| number.fract() != 0.0))
    };
    let fractional = numbers.clone().filter(has_fractions).count();
    // `0,1` also starts many a table of x and y, whose x is an integer.
    let is_counting = match first.len() {
        2 => counts_from(first, 0, 0) && fractional == 2,
        3.. => {
            (counts_from(first, 0, 0) || counts_from(first, 0, 1) || counts_from(first, 1, 1))
                && 2 * fractional >= first.len()
        }
        _ => false,
    };
    let has_three_years_running = |line: &SampleLine| {
        let values = Vec::from_iter((0..line.len()).filter_map(|column| line.number(column)));
        values.len() > 2
            && is_year(values[0])
            && values.windows(2).all(|pair| (pair[1] - pair[0]).abs() == 1.0)
    };
    is_counting
        || (has_three_years_running(first) && !body.iter().any(has_three_years_running))
        || (first.len() > 1
            && first.has_number()
            && numbers.all(|column| is_year_label(first, body, column)))
}

/// Whether a line's cells from this column on are `number`, the integer after it, and so on.
fn counts_from(line: &SampleLine, column: usize, number: usize) -> bool {
    (column..line.len())
        .zip(number..)
        .all(|(column, number)| line.cell(column).trim_ascii() == number.to_string().as_bytes())
}

impl RejectedHeader {
    /// The line at the top that may be the header, and then the first such line among the rows.
    pub fn all(candidate: &Candidate) -> Vec<Self> {
        Self::at_top(candidate).into_iter().chain(Self::among_rows(candidate)).collect()
    }

    fn among_rows(candidate: &Candidate) -> Option<Self> {
        let is_header = |[line, below]: &&[SampleLine; 2]| {
            line.count(Kind::Word) == line.len() && below.has_number()
        };
        let [line, _] = candidate.body().array_windows().find(is_header)?;
        let place = candidate.sample.place(line);
        let error = place
            .error("this line was not taken for the header", "taken for a row")
            .setting("if the table starts here", Setting::SkipLines(place.line() - 1));
        Some(Self { names: names(line), error })
    }

    fn at_top(Candidate { sample, schema }: &Candidate) -> Option<Self> {
        if let Some(line) =
            schema.mismatched_header.map(|mismatched_header| &sample.lines[mismatched_header])
        {
            let label =
                format!("this has {} cells, and the rows have {}", line.len(), schema.width);
            let error = sample
                .place(line)
                .error("the header does not line up with the rows", &label)
                .help("use `col1`, `col2` and so on")
                .setting("if the cells were split wrongly", Setting::Separator(None))
                .setting("if a comma is part of a number", Setting::DecimalMark);
            return Some(Self { names: names(line), error });
        }
        let end = if schema.header_lines.is_empty() {
            schema.first + 1
        } else {
            schema.header_lines.start
        };
        let index = sample.lines.iter().take(end).rposition(|line| line.len() >= schema.width)?;
        let line = &sample.lines[index];
        let label = if index < schema.first { "taken for a title" } else { "taken for a row" };
        let place = sample.place(line);
        let setting = if index > 0 {
            Setting::HeaderAfter(place.line() - 1)
        } else {
            Setting::Header(Some(true))
        };
        let error = place
            .error("this line was not taken for the header", label)
            .setting("if it is the header", setting);
        Some(Self { names: names(line), error })
    }
}

fn names(line: &SampleLine) -> Vec<String> {
    line.titles().iter().map(|title| name_for(title)).collect()
}
