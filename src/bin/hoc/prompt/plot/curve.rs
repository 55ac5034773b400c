//! Samples an expression along a range, and finds its gaps and poles.

use super::canvas::Point;
use super::chart::extent;
use hoc::{Error, ErrorKind, Formula, Interpreter};

/// If there is a pole, this share of the values is cut off at that end of the vertical range.
const CUT_OFF: f64 = 0.05;
/// A peak is climbed in two rounds of this many steps, each half as long as the last. It is a pole if
/// it grows by the factor `GROWTH` in the second round.
const HALVINGS: usize = 14;
const GROWTH: f64 = 8.0;

pub struct Curve {
    /// The two ends of each line to draw.
    pub lines: Vec<(Point, Point)>,
    /// The range of the values that are worth showing.
    pub range: (f64, f64),
}

struct Sampler<'a> {
    hoc: &'a mut Interpreter,
    formula: Formula,
    from: f64,
    to: f64,
    first_error: Option<Error>,
}

impl Sampler<'_> {
    /// The value at `x`, or NaN if it has no finite value there.
    fn at(&mut self, x: f64) -> Result<f64, Error> {
        match self.hoc.evaluate(&self.formula, &[x]) {
            Ok(value) if value.is_finite() => return Ok(value),
            Ok(_) => {}
            Err(error) if error.kind() != ErrorKind::Runtime => return Err(error),
            Err(error) => _ = self.first_error.get_or_insert(error),
        }
        Ok(f64::NAN)
    }

    /// The `x` of a pole near this point, if the value grows without bound there in the direction
    /// of `sign`.
    fn pole(
        &mut self,
        (mut x, mut y): Point,
        mut step: f64,
        sign: f64,
    ) -> Result<Option<f64>, Error> {
        let mut halfway = y;
        for halving in 1..=2 * HALVINGS {
            step /= 2.0;
            for near in [x - step, x + step].map(|near| near.clamp(self.from, self.to)) {
                let value = self.at(near)?;
                if value * sign > y * sign {
                    (x, y) = (near, value);
                }
            }
            if halving == HALVINGS {
                halfway = y;
            }
        }
        Ok((halfway * sign > 0.0 && y / halfway > GROWTH).then_some(x))
    }
}

/// Samples an expression in `x`. None if it is never finite.
pub fn sample(
    hoc: &mut Interpreter,
    expression: &str,
    (from, to): (f64, f64),
    steps: usize,
) -> Result<Option<Curve>, Error> {
    let formula = hoc.compile(expression, &["x"])?;
    let mut f = Sampler { hoc, formula, from, to, first_error: None };
    let xs = (0..=steps).map(|step| from + (to - from) * (step as f64 / steps as f64));
    let points: Vec<Point> = xs.map(|x| Ok((x, f.at(x)?))).collect::<Result<_, Error>>()?;
    let mut values = Vec::from_iter(points.iter().map(|point| point.1).filter(|y| !y.is_nan()));
    values.sort_by(f64::total_cmp);
    let Some(mut range) = extent(values.iter().copied()) else {
        return f.first_error.map_or(Ok(None), Err);
    };

    let cut = (values.len() as f64 * CUT_OFF) as usize;
    let mut poles = Vec::new();
    for (index, &point) in points.iter().enumerate().filter(|(_, point)| !point.1.is_nan()) {
        let [left, right] = [index.wrapping_sub(1), index + 1]
            .map(|index| points.get(index).map_or(f64::NAN, |point| point.1));
        for sign in [1.0, -1.0] {
            let is_outdone = left * sign >= point.1 * sign || right * sign > point.1 * sign;
            if !is_outdone && let Some(x) = f.pole(point, (to - from) / steps as f64, sign)? {
                poles.push(x);
                range = if sign > 0.0 {
                    (range.0, values[values.len() - 1 - cut])
                } else {
                    (values[cut], range.1)
                };
            }
        }
    }
    let is_joined = |a: &Point, b: &Point| {
        !(a.1.is_nan() || b.1.is_nan() || poles.iter().any(|pole| (a.0..=b.0).contains(pole)))
    };
    let strokes = points.chunk_by(is_joined).filter(|stroke| !stroke[0].1.is_nan());
    let lines =
        strokes.flat_map(|stroke| stroke.iter().zip(stroke.iter().skip(1).chain(stroke.last())));
    Ok(Some(Curve { lines: lines.map(|(&from, &to)| (from, to)).collect(), range }))
}
