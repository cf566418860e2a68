//! The exact numbers in a rule, before its row is scaled to whole ones.

use std::fmt;
use std::ops::{Add, Mul, Neg};

use num_integer::Integer;

use super::money::{DecimalError, format_amount, parse_decimal};

/// 10 to this still fits.
const MOST_PLACES: u32 = 36;

/// `digits / 10^places`, with no more places than it needs. Operators can't fail, so an overflow is a
/// value that stays.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Decimal {
    digits: i128,
    places: u32,
}

impl Decimal {
    pub const ZERO: Self = Self { digits: 0, places: 0 };
    pub const ONE: Self = Self { digits: 1, places: 0 };
    const OVERFLOW: Self = Self { digits: 1, places: u32::MAX };

    pub fn new(mut digits: i128, mut places: u32) -> Self {
        while places > 0 && digits % 10 == 0 {
            (digits, places) = (digits / 10, places - 1);
        }
        let fits = places <= MOST_PLACES && digits.unsigned_abs() < i128::MAX as u128;
        if fits { Self { digits, places } } else { Self::OVERFLOW }
    }

    /// Reads `-12.50` or `1.25e1`.
    pub fn parse(text: &str) -> Option<Self> {
        for places in 0..=MOST_PLACES {
            match parse_decimal(text, places) {
                Ok(digits) => return Some(Self::new(digits, places)),
                Err(DecimalError::NotANumber) => return None,
                Err(DecimalError::TooPrecise) => {}
            }
        }
        Some(Self::OVERFLOW)
    }

    pub fn ten_to_the(power: u32) -> Self {
        10_i128.checked_pow(power).map_or(Self::OVERFLOW, Self::from)
    }

    pub fn has_overflowed(self) -> bool {
        self == Self::OVERFLOW
    }

    pub fn places(self) -> u32 {
        self.places
    }

    pub fn signum(self) -> i128 {
        self.digits.signum()
    }

    /// The least factor that makes it whole.
    pub fn denominator(self) -> i128 {
        10_i128.checked_pow(self.places).map_or(1, |unit| unit / unit.gcd(&self.digits))
    }

    /// It must be whole. An overflow gives a number that is beyond every limit.
    pub fn whole(self) -> i128 {
        if self.places == 0 { self.digits } else { i128::MAX }
    }

    fn digits_with(self, places: u32) -> Option<i128> {
        self.digits.checked_mul(10_i128.checked_pow(places - self.places)?)
    }
}

impl From<i128> for Decimal {
    fn from(whole: i128) -> Self {
        Self::new(whole, 0)
    }
}

impl Add for Decimal {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let places = self.places.max(other.places);
        let digits = || self.digits_with(places)?.checked_add(other.digits_with(places)?);
        let digits = if places <= MOST_PLACES { digits() } else { None };
        digits.map_or(Self::OVERFLOW, |digits| Self::new(digits, places))
    }
}

impl Mul for Decimal {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let fits = !self.has_overflowed() && !other.has_overflowed();
        match self.digits.checked_mul(other.digits).filter(|_| fits) {
            Some(digits) => Self::new(digits, self.places + other.places),
            None => Self::OVERFLOW,
        }
    }
}

impl Neg for Decimal {
    type Output = Self;

    fn neg(self) -> Self {
        if self.has_overflowed() { self } else { Self { digits: -self.digits, ..self } }
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.has_overflowed() {
            return f.write_str("(overflow)");
        }
        f.write_str(&format_amount(self.digits, self.places))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_and_products_are_exact_and_an_overflow_stays() {
        let number = |text| Decimal::parse(text).unwrap();
        assert_eq!(number("0.1") + number("0.2"), number("0.30"));
        assert_eq!((number("2.5") * -number("0.04")).to_string(), "-0.1");
        assert_eq!(number("0.75").denominator(), 4);
        let beyond = number("1e30") * number("1e30");
        assert!(
            [beyond + -beyond, beyond * Decimal::ZERO, number("1e-40")]
                .iter()
                .all(|it| it.has_overflowed())
        );
    }
}
