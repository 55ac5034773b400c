//! Dots and lines, drawn in Braille characters: each is two dots wide and four high.

/// From the top left.
pub type Dot = (usize, usize);

const BLANK: u32 = 0x2800;
/// Unicode's bit for each dot of a character, by row and column.
const BITS: [[u8; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];

pub struct Canvas(Vec<Vec<u8>>);

impl Canvas {
    /// With room for the dots up to this one.
    pub fn up_to((right, bottom): Dot) -> Self {
        Self(vec![vec![0; right / 2 + 1]; bottom / 4 + 1])
    }

    pub fn line(&mut self, from: Dot, to: Dot) {
        let steps = from.0.abs_diff(to.0).max(from.1.abs_diff(to.1)).max(1);
        for step in 0..=steps {
            let between = |from, to| (from * (steps - step) + to * step + steps / 2) / steps;
            let (x, y) = (between(from.0, to.0), between(from.1, to.1));
            self.0[y / 4][x / 2] |= BITS[y % 4][x % 2];
        }
    }

    pub fn rows(&self) -> impl Iterator<Item = String> {
        let character = |&dots: &u8| char::from_u32(BLANK + u32::from(dots)).filter(|_| dots != 0);
        self.0
            .iter()
            .map(move |row| row.iter().map(|dots| character(dots).unwrap_or(' ')).collect())
    }
}
