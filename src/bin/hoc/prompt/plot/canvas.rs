//! Dots and lines, drawn in Braille characters: each is two dots wide and four high.

/// A position in dots from the top left corner. It may be off the canvas.
pub type Point = (f64, f64);

const BLANK: u32 = 0x2800;
/// Unicode's bit for each dot of a character, by row and column.
const BITS: [[u8; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];
const UPPER_DOTS: u8 = 0x1b;

#[derive(Clone, Copy, Default)]
pub struct BrailleCell {
    dots: u8,
    /// The last series that was drawn here.
    pub series: usize,
}

impl BrailleCell {
    pub fn braille(self) -> Option<char> {
        if self.dots == 0 { None } else { char::from_u32(BLANK + u32::from(self.dots)) }
    }

    pub fn ascii(self) -> char {
        match (self.dots & UPPER_DOTS, self.dots & !UPPER_DOTS) {
            (0, _) => '.',
            (_, 0) => '\'',
            _ => ':',
        }
    }
}

pub struct Canvas(pub Vec<Vec<BrailleCell>>);

impl Canvas {
    pub fn new(columns: usize, rows: usize) -> Self {
        Self(vec![vec![BrailleCell::default(); columns]; rows])
    }

    pub fn line(&mut self, from: Point, to: Point, series: usize) {
        // Clamping barely changes the line: an end that is far off the canvas is within a column of
        // the other.
        let height = 4.0 * self.0.len() as f64;
        let [from, to] = [from, to].map(|(x, y)| (x, y.clamp(-1.0, height + 1.0)));
        let steps = (from.0 - to.0).abs().max((from.1 - to.1).abs()).ceil().max(1.0);
        for fraction in (0..=steps as usize).map(|step| step as f64 / steps) {
            let (x, y) = (from.0 + (to.0 - from.0) * fraction, from.1 + (to.1 - from.1) * fraction);
            if y >= 0.0
                && let Some(row) = self.0.get_mut(y as usize / 4)
                && let Some(cell) = row.get_mut(x as usize / 2)
            {
                cell.dots |= BITS[y as usize % 4][x as usize % 2];
                cell.series = series;
            }
        }
    }
}
