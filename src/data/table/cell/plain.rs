//! The fastest path for numbers: parses up to eight bytes at once, as one integer.
//!
//! It works out no features. Instead it refuses any number that could have one which its column has
//! not shown yet, and the ordinary path then takes that cell.

use super::number::features_of_mark;
use super::{CellType, Feature, Features};
use crate::util::numeral::POWERS_OF_TEN;
use crate::util::source::Span;

/// Multiplying a byte by this puts it in all eight.
const EACH_BYTE: u64 = u64::MAX / 0xff;

/// A parser for numbers such as `-12.5` in one column.
pub struct PlainNumber {
    mark: u8,
    /// Integers are taken below this size.
    integer_limit: f64,
    /// For each count of decimals, the least size that is taken.
    least: [f64; Self::LONGEST],
}

impl PlainNumber {
    /// The most digits and marks.
    pub const LONGEST: usize = 8;

    /// `seen` has the column's features so far. Unless its mark `is_settled`, `1.250` has two values.
    #[inline(always)]
    pub fn new(has_comma: bool, is_settled: bool, seen: Features) -> Self {
        let mark = if has_comma { b',' } else { b'.' };
        let [ambiguous, needs, proves] = features_of_mark(mark);
        let mut least = [f64::INFINITY; Self::LONGEST];
        if seen.has(needs) && seen.has(proves) {
            least.fill(if seen.has(Feature::Fraction) { 0.0 } else { 1.0 });
            if !(is_settled && seen.has(ambiguous)) {
                least[3] = 1000.0;
            }
        }
        let integer_limit = match seen {
            _ if !seen.has_type(CellType::Number) => 0.0,
            _ if !seen.has(Feature::Unmarked) => 10.0,
            _ => f64::INFINITY,
        };
        Self { mark, integer_limit, least }
    }

    #[inline(always)]
    pub fn parse(&self, text: &[u8], cell: Span) -> Option<f64> {
        let is_negative = *text.get(cell.start as usize)? == b'-';
        let length = (cell.end - cell.start).wrapping_sub(is_negative.into());
        if !(1..=Self::LONGEST as u32).contains(&length) {
            return None;
        }
        // The last digit is in the highest byte, and the bytes before the first become zeros.
        let bytes = u64::from_le_bytes(*text.get(..cell.end as usize)?.last_chunk()?);
        let digits = (bytes ^ (EACH_BYTE * u64::from(b'0'))) & u64::MAX << (64 - 8 * length);
        let above_nine =
            (digits.wrapping_add(EACH_BYTE * (0x80 - 10)) | digits) & (EACH_BYTE * 0x80);
        let size = if above_nine == 0 {
            Some(value_of(digits)).filter(|&size| size < self.integer_limit)?
        } else {
            let shift = above_nine.trailing_zeros() & 56;
            let is_mark = (bytes >> shift) as u8 == self.mark;
            if !is_mark || above_nine != 0x80 << shift || length == 1 {
                return None;
            }
            let (whole, fraction) = (digits & !(u64::MAX << shift), digits & !0xff << shift);
            let decimals = 7 - shift as usize / 8;
            let size = value_of(whole << 8 | fraction) / POWERS_OF_TEN[decimals];
            Some(size).filter(|&size| size >= self.least[decimals])?
        };
        Some(if is_negative { -size } else { size })
    }
}

/// The number whose digits are eight bytes. This joins neighbours into pairs, fours and then eight.
#[inline(always)]
fn value_of(digits: u64) -> f64 {
    let pairs = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    f64::from((fours as u32) * 10_000 + (fours >> 32) as u32)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::table::cell::CellParser;

    #[test]
    fn it_agrees_with_the_ordinary_path_and_hides_no_feature() {
        let ordinary = |cell: &[u8]| CellParser::default().parse(cell);
        let columns = ["x", "1", "1 12", "1.5", "1.5 0.5 1.250 12", "1,5 0,5 1,250"];
        let mut taken = 0;
        for (number, column) in
            (0..7usize.pow(5)).flat_map(|number| columns.map(|column| (number, column)))
        {
            let features = column.split(' ').map(|cell| ordinary(cell.as_bytes()).features);
            let seen = features.fold(Features::default(), Features::union);
            let (has_comma, is_settled) = (column.contains(','), number % 2 == 0);
            let start = ["", "", "-", "987", "-204"][number % 5];
            let end = (0..5)
                .map(|place| ["", "0", "1", "9", ".", ",", ":"][number / 7usize.pow(place) % 7]);
            let text = format!("9.9.9.9;{start}{}\n", String::from_iter(end));
            let span = Span::new(8..text.len() - 1);
            let parser = PlainNumber::new(has_comma, is_settled, seen);
            if let Some(value) = parser.parse(text.as_bytes(), span) {
                let cell = ordinary(text[span.range()].as_bytes());
                let expected = if has_comma { cell.alternate_value } else { cell.value };
                assert_eq!(value.to_bits(), expected.to_bits(), "{text}");
                assert!(seen.contains(cell.features), "{text} after {column}");
                assert!(is_settled || cell.value == cell.alternate_value, "{text}");
                taken += 1;
            }
        }
        assert!(taken > 5000, "{taken}");
    }
}
