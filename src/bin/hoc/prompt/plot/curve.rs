//! An expression's values along a range, with its gaps and poles.

use super::canvas::Point;
use super::chart::extent;
use hoc::{Error, ErrorKind, Interpreter};

/// Near a pole, this share of the values may be cut off at that end.
const CUT_OFF: f64 = 0.05;
/// A peak is climbed twice with so many ever shorter steps. A pole gains this much the second time.
const HALVINGS: usize = 14;
const GROWTH: f64 = 8.0;

pub struct Curve {
    pub strokes: Vec<Vec<Point>>,
    /// The values that are worth showing.
    pub range: (f64, f64),
}

struct Sampler<'a> {
    hoc: &'a mut Interpreter,
    expression: &'a str,
    from: f64,
    to: f64,
    first_error: Option<Error>,
}

impl Sampler<'_> {
    /// NaN where it has no finite value.
    fn at(&mut self, x: f64) -> Result<f64, Error> {
        self.hoc.set("x", x)?;
        match self.hoc.eval(self.expression) {
            Ok(value) if value.is_finite() => return Ok(value),
            Ok(_) => {}
            Err(error) if error.kind() != ErrorKind::Runtime => return Err(error),
            Err(error) => _ = self.first_error.get_or_insert(error),
        }
        Ok(f64::NAN)
    }

    /// Where it grows without bound in the direction of `sign`, if it does near this point.
    fn pole(
        &mut self,
        (mut x, mut y): Point,
        mut step: f64,
        sign: f64,
    ) -> Result<Option<f64>, Error> {
        let mut halfway = y;
        for round in 1..=2 * HALVINGS {
            step /= 2.0;
            for near in [x - step, x + step].map(|near| near.clamp(self.from, self.to)) {
                let value = self.at(near)?;
                (x, y) = if value * sign > y * sign { (near, value) } else { (x, y) };
            }
            halfway = if round == HALVINGS { y } else { halfway };
        }
        Ok((halfway * sign > 0.0 && y / halfway > GROWTH).then_some(x))
    }
}

/// None if the expression is never finite.
pub fn sample(
    hoc: &mut Interpreter,
    expression: &str,
    (from, to): (f64, f64),
    steps: usize,
) -> Result<Option<Curve>, Error> {
    let mut f = Sampler { hoc, expression, from, to, first_error: None };
    let xs = (0..=steps).map(|step| from + (to - from) * (step as f64 / steps as f64));
    let points: Vec<Point> = xs.map(|x| Ok((x, f.at(x)?))).collect::<Result<_, Error>>()?;
    let mut values = Vec::from_iter(points.iter().map(|point| point.1).filter(|y| !y.is_nan()));
    values.sort_by(f64::total_cmp);
    let Some(mut range) = extent(values.iter().copied()) else {
        return f.first_error.map_or(Ok(None), Err);
    };

    let (mut poles, cut) = (Vec::new(), (values.len() as f64 * CUT_OFF) as usize);
    for (index, &point) in points.iter().enumerate().filter(|(_, point)| !point.1.is_nan()) {
        let [left, right] =
            [index.wrapping_sub(1), index + 1].map(|it| points.get(it).map_or(f64::NAN, |it| it.1));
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
    Ok(Some(Curve { strokes: strokes.map(<[Point]>::to_vec).collect(), range }))
}
