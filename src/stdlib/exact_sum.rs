//! An exact sum of floats, rounded only at the end. It is kept as one fixed-point number that is
//! wide enough for any float.

const DIGIT_BITS: usize = 32;
/// There are two digits below the smallest float, for a quotient, and some above the largest, for
/// carries.
const LOW_DIGITS: usize = 2;
const DIGITS: usize = 70;
const LOWEST_EXPONENT: i32 = -1074 - (LOW_DIGITS * DIGIT_BITS) as i32;

pub struct ExactSum {
    /// The digits, lowest first. Each can take the carries of 2^31 terms, more than any array or
    /// call can hold.
    digits: [i64; DIGITS],
    /// The sum of the terms that are not finite.
    infinite: f64,
}

impl ExactSum {
    pub fn new() -> Self {
        Self { digits: [0; DIGITS], infinite: 0.0 }
    }

    #[inline]
    pub fn add(&mut self, term: f64) {
        if !term.is_finite() {
            self.infinite += term;
            return;
        }
        let exponent = term.abs().to_bits() >> 52;
        let fraction = term.to_bits() & ((1 << 52) - 1);
        // A subnormal float, whose exponent field is 0, has no leading 1 and the scale of exponent 1.
        let mantissa = fraction | u64::from(exponent > 0) << 52;
        let shift = exponent.max(1) as usize - 1;
        let shifted = u128::from(mantissa) << (shift % DIGIT_BITS);
        // 1 or -1, without a branch.
        let sign = term.to_bits() as i64 >> 63 | 1;
        for (index, digit) in
            self.digits[LOW_DIGITS + shift / DIGIT_BITS..][..3].iter_mut().enumerate()
        {
            *digit += sign * i64::from((shifted >> (index * DIGIT_BITS)) as u32);
        }
    }

    /// The float that is nearest to the sum divided by `count`.
    pub fn divided_by(mut self, count: usize) -> f64 {
        if self.infinite != 0.0 {
            return self.infinite;
        }
        let is_negative = self.carry(1) < 0;
        if is_negative {
            self.carry(-1);
        }
        // Long division, until the quotient has more bits than a double.
        let (mut quotient, mut remainder, mut digits) = (0u128, 0u64, &self.digits[..]);
        while quotient >> 64 == 0
            && let [lower @ .., digit] = digits
        {
            let dividend = remainder << DIGIT_BITS | *digit as u64;
            if dividend != 0 || quotient != 0 {
                quotient = quotient << DIGIT_BITS | u128::from(dividend / count as u64);
                remainder = dividend % count as u64;
            }
            digits = lower;
        }
        // The rest of the digits can only break a tie in the rounding.
        quotient |= u128::from(remainder != 0 || digits.iter().any(|&digit| digit != 0));
        let size =
            libm::scalbn(quotient as f64, LOWEST_EXPONENT + (digits.len() * DIGIT_BITS) as i32);
        if is_negative { -size } else { size }
    }

    /// Multiplies by a sign, brings each digit into range, and gives what is carried out of the top.
    fn carry(&mut self, sign: i64) -> i64 {
        self.digits.iter_mut().fold(0, |carried, digit| {
            let total = sign * *digit + carried;
            *digit = i64::from(total as u32);
            total >> DIGIT_BITS
        })
    }
}
