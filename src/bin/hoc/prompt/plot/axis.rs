//! Chooses round numbers for the ticks of an axis. The ends of a range are halved before they are
//! subtracted, since their difference may overflow.

/// Ticks at the multiples of a step, which is 1, 2 or 5 times a power of ten. They cover a range.
pub struct Ticks {
    pub values: Vec<f64>,
    /// The step's power of ten.
    exponent: i32,
}

/// Widens a range until it can be divided: until it is not empty, nor lost in the last digits of
/// its ends.
pub fn widened(low: f64, high: f64) -> (f64, f64) {
    let size = low.abs().max(high.abs());
    let least_margin = (size * 1e-14).max(1e-305);
    let margin = match high / 2.0 - low / 2.0 {
        _ if low == high && size < 1e-300 => 1.0,
        _ if low == high => size / 2.0,
        half if half < least_margin => least_margin,
        _ => 0.0,
    };
    ((low - margin).max(f64::MIN), (high + margin).min(f64::MAX))
}

/// How far a value is along a range, from 0 to 1.
pub fn fraction(value: f64, (low, high): (f64, f64)) -> f64 {
    (value / 2.0 - low / 2.0) / (high / 2.0 - low / 2.0)
}

impl Ticks {
    /// The finest ticks that cover a range in at most this many steps, or in two.
    pub fn around((low, high): (f64, f64), most: usize) -> Self {
        let finest = ((high / 2.0 - low / 2.0) / most.max(2) as f64).log10().floor() as i32;
        let mut steps = (finest..).flat_map(|exponent| [1, 2, 5].map(|digit| (digit, exponent)));
        let found = steps.find_map(|(digit, exponent): (i64, i32)| {
            // A tick is parsed from its digits, so that it is exactly the number that its label
            // shows.
            let tick = |n: i64| format!("{}e{exponent}", n * digit).parse().unwrap_or(f64::NAN);
            let near = |value: f64| (value / tick(1)).round() as i64;
            let first = near(low) - i64::from(tick(near(low)) > low);
            let last = near(high) + i64::from(tick(near(high)) < high);
            let values = (first..=last).map(|n| tick(n).clamp(f64::MIN, f64::MAX));
            (last - first <= most.max(2) as i64)
                .then(|| Self { values: values.collect(), exponent })
        });
        found.expect("a step as long as the range is coarse enough")
    }

    pub fn range(&self) -> (f64, f64) {
        (self.values[0], self.values[self.values.len() - 1])
    }

    pub fn label(&self, value: f64) -> String {
        match value.abs() {
            0.0 => "0".to_owned(),
            size if size >= 1e15 || self.exponent > 6 || (self.exponent < -5 && size < 1e-3) => {
                format!("{value:e}")
            }
            _ => value.to_string(),
        }
    }
}
