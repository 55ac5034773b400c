//! Draws series of points, with axes and a legend.

use super::axis::{Ticks, fraction, widened};
use super::canvas::{BrailleCell, Canvas, Point};
use crate::style::{self, DIM, Paint, printable};

const COLOURS: [&str; 6] = ["36", "33", "35", "32", "31", "34"];
/// Without colour, these tell the later series from the first.
const MARKS: [char; 5] = ['o', 'x', '*', '#', '%'];
pub const MAX_SERIES: usize = COLOURS.len();
/// The rows that the command, the axis with its labels, the legend and the next prompt take.
const OTHER_ROWS: usize = 5;

pub struct Series<'a> {
    pub name: String,
    /// The two ends of each line, which are the same for a lone point. They are made as they are
    /// drawn, since there may be no memory for a copy of a large array.
    pub lines: Box<dyn Iterator<Item = (Point, Point)> + 'a>,
}

pub struct Chart<'a> {
    pub series: Vec<Series<'a>>,
    pub x: (f64, f64),
    /// The vertical range. Whatever lies outside it is cut off.
    pub y: (f64, f64),
    pub caption: String,
}

/// The least and the greatest of some values. None if there are none.
pub fn extent(values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    values.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

impl Chart<'_> {
    pub fn draw(mut self, (columns, rows): (usize, usize), paint: Paint) -> String {
        // Each tick of the y axis must be in the middle of a row. Choose the ticks that waste
        // fewest rows.
        let height = rows.saturating_sub(OTHER_ROWS).clamp(5, 61) - 1;
        let ys =
            (2..=(height / 2).min(10)).map(|most| Ticks::around(widened(self.y.0, self.y.1), most));
        let filling = |ys: &Ticks| {
            let used = fraction(self.y.1, ys.range()) - fraction(self.y.0, ys.range());
            ((height - height % (ys.values.len() - 1)) as f64 * used * 4.0) as usize
        };
        let ys = ys
            .max_by_key(|ys| (ys.values.len() > 4, filling(ys)))
            .expect("there is room for two steps");
        let rows_per_tick = height / (ys.values.len() - 1);
        let last_row = rows_per_tick * (ys.values.len() - 1);
        let labels = Vec::from_iter(ys.values.iter().rev().map(|&y| ys.label(y)));
        let margin = labels.iter().map(String::len).max().unwrap_or(0);
        let width = columns.saturating_sub(margin + 3).clamp(12, 300);

        let xs = widened(self.x.0, self.x.1);
        let across = |x| 0.5 + fraction(x, xs) * (2 * width - 1) as f64;
        let place = |(x, y): Point| {
            (across(x), 2.0 + (1.0 - fraction(y, ys.range())) * (4 * last_row) as f64)
        };
        let mut canvas = Canvas::new(width, last_row + 1);
        for (number, series) in self.series.iter_mut().enumerate() {
            for (from, to) in &mut series.lines {
                canvas.line(place(from), place(to), number);
            }
        }

        let column = |x| across(x) as usize / 2;
        let zero_column = (xs.0 < 0.0 && 0.0 < xs.1).then(|| column(0.0));
        let mut picture = String::new();
        for (row, cells) in canvas.0.iter().enumerate() {
            let label = (row % rows_per_tick == 0).then(|| &*labels[row / rows_per_tick]);
            let cells = cells.iter().enumerate().map(|(column, &cell)| {
                match (label == Some("0"), zero_column == Some(column)) {
                    _ if cell.braille().is_some() => self.mark(cell, paint),
                    (true, true) => paint.on(DIM, "┼"),
                    (true, false) => paint.on(DIM, "─"),
                    (false, true) => paint.on(DIM, "│"),
                    (false, false) => " ".to_owned(),
                }
            });
            let cells = String::from_iter(cells);
            let tick = if label.is_some() { '┤' } else { '│' };
            picture +=
                &format!("{:>margin$} {tick}{}\n", label.unwrap_or_default(), cells.trim_end());
        }
        picture + &x_axis(xs, margin, width, column) + &self.legend(paint)
    }

    fn mark(&self, cell: BrailleCell, paint: Paint) -> String {
        let mark = match cell.braille() {
            _ if !paint.has_color && cell.series > 0 => MARKS[cell.series - 1],
            Some(dots) if !style::is_dumb() => dots,
            _ => cell.ascii(),
        };
        paint.on(COLOURS[cell.series], &mark.to_string())
    }

    fn legend(&self, paint: Paint) -> String {
        let mut keys = Vec::new();
        if self.series.len() > 1 {
            for (number, series) in self.series.iter().enumerate() {
                let mut sample = Canvas::new(1, 1);
                sample.line((0.0, 2.0), (1.0, 2.0), number);
                let mark = self.mark(sample.0[0][0], paint);
                keys.push(format!("{} {}", mark.repeat(2), printable(&series.name)));
            }
        }
        if !self.caption.is_empty() {
            keys.push(self.caption.clone());
        }
        if keys.is_empty() { String::new() } else { format!("  {}\n", keys.join("   ")) }
    }
}

/// Draws the x axis, with as many labels as fit.
fn x_axis(range: (f64, f64), margin: usize, width: usize, column: impl Fn(f64) -> usize) -> String {
    let attempt = |most: usize| {
        let ticks = Ticks::around(range, most);
        let mut line = vec!['─'; width];
        let mut labels = String::new();
        for &x in ticks.values.iter().filter(|x| (range.0..=range.1).contains(x)) {
            let label = ticks.label(x);
            let start = (margin + 2 + column(x)).saturating_sub(label.len() / 2);
            let start = start.min((margin + 2 + width).saturating_sub(label.len()));
            if !labels.is_empty() && start < labels.len() + 2 {
                return None;
            }
            line[column(x)] = '┬';
            labels = format!("{labels:start$}{label}");
        }
        Some(format!("{:margin$} └{}\n{labels}\n", "", String::from_iter(line)))
    };
    (2..=(width / 6).max(4)).rev().find_map(attempt).unwrap_or_default()
}
