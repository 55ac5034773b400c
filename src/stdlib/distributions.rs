//! The standard normal distribution and Student's t. Each computes its smaller tail directly, so
//! that the tail keeps its digits however small it is.

use super::domain::Domain;
use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

pub fn normcdf(x: f64) -> f64 {
    0.5 * libm::erfc(-x * FRAC_1_SQRT_2)
}

/// Inverts a symmetric distribution, given its inverse for the lower half, where `p` is below 0.5.
fn inverse(p: f64, lower: impl FnOnce(f64) -> f64) -> f64 {
    match p {
        0.0 => f64::NEG_INFINITY,
        0.5 => 0.0,
        1.0 => f64::INFINITY,
        0.0..0.5 => lower(p),
        0.5..1.0 => -lower(1.0 - p),
        _ if p.is_nan() => p,
        _ => Domain::Probability.to_nan(),
    }
}

/// The inverse of `normcdf`, by Halley's method. Each step triples the correct digits.
pub fn norminv(p: f64) -> f64 {
    inverse(p, |p| {
        // The first estimate is formula 26.2.22 of Abramowitz and Stegun's handbook.
        let t = (-2.0 * p.ln()).sqrt();
        let mut x = (2.30753 + 0.27061 * t) / (1.0 + t * (0.99229 + 0.04481 * t)) - t;
        for _ in 0..3 {
            let step = excess_over_density(x, p);
            x -= step / (1.0 + x * step / 2.0);
        }
        x
    })
}

/// `normcdf(x) - p`, divided by the density at `x`.
fn excess_over_density(x: f64, p: f64) -> f64 {
    let log_density = -x * x / 2.0 - TAU.ln() / 2.0;
    if x < -35.0 {
        // The tail and the density would both lose digits to underflow. This is the series for Mills's ratio.
        let series = (1..=6).rev().fold(1.0, |rest, k| 1.0 - f64::from(2 * k - 1) / (x * x) * rest);
        return series / -x - (p.ln() - log_density).exp();
    }
    let excess =
        if p > 0.25 { 0.5 * libm::erf(x * FRAC_1_SQRT_2) - (p - 0.5) } else { normcdf(x) - p };
    excess / log_density.exp()
}

pub fn tcdf(t: f64, freedom: f64) -> f64 {
    match freedom {
        ..=0.0 => Domain::Freedom.to_nan(),
        _ if t.is_nan() || freedom.is_nan() => f64::NAN,
        _ if t > 0.0 => 1.0 - student_tail(t, freedom),
        _ => student_tail(-t, freedom),
    }
}

/// The inverse of `tcdf`, by bisection of the float's bits, which for positive numbers are in the
/// same order as their values.
pub fn tinv(p: f64, freedom: f64) -> f64 {
    match freedom {
        ..=0.0 => Domain::Freedom.to_nan(),
        _ if freedom.is_nan() => f64::NAN,
        _ => inverse(p, |p| {
            let (mut near, mut far) = (0, f64::INFINITY.to_bits());
            while far - near > 1 {
                let middle = near.midpoint(far);
                if student_tail(f64::from_bits(middle), freedom) > p {
                    near = middle;
                } else {
                    far = middle;
                }
            }
            -f64::from_bits(far)
        }),
    }
}

/// From this value of `a` on, the series in `1/a` below give every digit.
const LARGE: f64 = 15.0;

/// The probability of a value above `t`, which is not negative. That is half of the incomplete beta
/// function of `a = freedom / 2` and 1/2, at `x = freedom / (freedom + t^2)`.
fn student_tail(t: f64, freedom: f64) -> f64 {
    if freedom > 1e25 || t.is_infinite() || t == 0.0 {
        return normcdf(-t);
    }
    let (a, ratio) = (freedom / 2.0, t / freedom.sqrt());
    let log_ratio = || t.ln() - freedom.ln() / 2.0;
    let minus_log_x = if ratio > 1e9 { 2.0 * log_ratio() } else { (ratio * ratio).ln_1p() };
    if a >= LARGE && minus_log_x < 1.0 {
        return gamma_ratio(a) / 2.0 * near_normal(a - 0.25, minus_log_x);
    }
    let (x, y) = ((-minus_log_x).exp(), -(-minus_log_x).exp_m1());
    let front = gamma_ratio(a) * (y / PI).sqrt() * (-a * minus_log_x).exp();
    if x < 0.9 {
        front / freedom * hypergeometric(a + 0.5, a + 1.0, x)
    } else {
        0.5 - front * hypergeometric(a + 0.5, 1.5, y)
    }
}

/// `gamma(a + 1/2) / gamma(a)`.
fn gamma_ratio(a: f64) -> f64 {
    const SERIES: [f64; 5] =
        [-1.0 / 8.0, 1.0 / 192.0, -1.0 / 640.0, 17.0 / 14336.0, -31.0 / 18432.0];
    if a < LARGE {
        return a * libm::tgamma(a + 0.5) / libm::tgamma(a + 1.0);
    }
    a.sqrt() * (SERIES.iter().rev().fold(0.0, |rest, term| term + rest / (a * a)) / a).exp()
}

/// The sum of `x^n` times `top (top + 1) ...` over `bottom (bottom + 1) ...`, with n factors each.
fn hypergeometric(top: f64, bottom: f64, x: f64) -> f64 {
    let (mut sum, mut term, mut n) = (0.0, 1.0, 0.0);
    while term > sum * 1e-17 {
        sum += term;
        term *= x * (top + n) / (bottom + n);
        n += 1.0;
    }
    sum
}

/// The integral from `start` to infinity of `exp(-rate u) / sqrt(2 pi sinh(u/2))`, term by term of
/// a power series in `u`.
fn near_normal(rate: f64, start: f64) -> f64 {
    /// The coefficients of the powers of `u^2` in `sqrt((u/2) / sinh(u/2))`.
    const SERIES: [f64; 10] = [
        1.0,
        -0.020833333333333332,
        0.000390625,
        -7.879670965608466e-6,
        1.6967665791721782e-7,
        -3.805064191721906e-9,
        8.748377596315407e-11,
        -2.044523359411974e-12,
        4.833351797967704e-14,
        -1.152434101767386e-15,
    ];
    let z = rate * start;
    let mut integral = libm::erfc(z.sqrt()) / rate.sqrt();
    let mut boundary_term = (-z).exp() * (start / PI).sqrt();
    let (mut sum, mut power) = (0.0, 0.5);
    for coefficient in SERIES {
        sum += coefficient * integral;
        // Integrating by parts raises the power by one.
        for _ in 0..2 {
            integral = (power * integral + boundary_term) / rate;
            boundary_term *= start;
            power += 1.0;
        }
    }
    sum
}
