//! Draws a histogram, with a row for each bin.

use super::axis::{Ticks, widened};
use crate::style::Paint;

const EIGHTHS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];

/// Draws at most `most` bins, which have round edges. Each includes its lower edge.
pub fn draw(
    values: impl Iterator<Item = f64> + Clone,
    (low, high): (f64, f64),
    most: usize,
    columns: usize,
    paint: Paint,
) -> String {
    // Integers get bins no narrower than 1. The greatest value must be below the last edge.
    let are_integers =
        values.clone().all(|value| value.fract() == 0.0) && high.abs().max(low.abs()) < 1e13;
    let edges = if are_integers {
        Ticks::around((low, high + 1.0), most.min((high - low) as usize + 1))
    } else {
        Ticks::around(widened(low, high.next_up().min(f64::MAX)), most)
    };
    let mut counts = vec![0_usize; edges.values.len() - 1];
    for value in values {
        counts[edges.values[1..edges.values.len() - 1].partition_point(|&edge| edge <= value)] += 1;
    }
    let labels = Vec::from_iter(edges.values.iter().map(|&edge| edges.label(edge)));
    let width = labels.iter().map(String::len).max().unwrap_or(0);
    let tallest = counts.iter().copied().max().unwrap_or(1);
    let digits = tallest.to_string().len();
    let bar_width = columns.saturating_sub(2 * width + digits + 9).clamp(4, 100);
    let rows = labels.windows(2).zip(counts).map(|(edges, count)| {
        let eighths = (8 * bar_width * count).div_ceil(tallest);
        let bar = "█".repeat(eighths / 8) + EIGHTHS[eighths % 8];
        let (low, high) = (&edges[0], &edges[1]);
        format!("[{low:>width$}, {high:>width$}) {count:>digits$} │{}\n", paint.on("36", &bar))
    });
    rows.collect()
}
