//! Percentages, and how the discounts that they give are rounded.

use crate::error::Fault;

/// How a discount is rounded to a whole minor unit.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rounding {
    /// To the nearest, and a half goes up.
    #[default]
    HalfUp,
    /// To the nearest, and a half goes down.
    HalfDown,
    /// To the nearest, and a half goes to the even neighbour.
    HalfEven,
    /// Always down.
    Down,
    /// Always up.
    Up,
}

/// What an offer's percentage is rounded on.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum RoundOn {
    /// Each item's discount is rounded.
    #[default]
    Item,
    /// The discounts of all the offer's uses are added exactly, and rounded once.
    Offer,
}

/// A percentage, in millionths of a percent.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Share(pub i64);

impl Share {
    pub const DECIMALS: u32 = 6;
    /// 100%.
    pub const WHOLE: i64 = 100 * 10_i64.pow(Self::DECIMALS);

    pub fn percent(percent: u32) -> Self {
        Self(i64::from(percent) * (Self::WHOLE / 100))
    }

    pub fn basis_points(points: u32) -> Self {
        Self(i64::from(points) * (Self::WHOLE / 10_000))
    }

    pub fn checked(millionths: i128) -> Result<Self, Fault> {
        if (0..=Self::WHOLE.into()).contains(&millionths) {
            return Ok(Self(millionths as i64));
        }
        Err(Fault::new("`percent_off` must be between 0 and 100"))
    }

    /// This share of the amount, exactly, in [`Self::WHOLE`]ths of a minor unit.
    pub fn of(self, amount: i64) -> i128 {
        i128::from(amount) * i128::from(self.0)
    }
}

impl std::fmt::Display for Share {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let percent = super::money::format_amount(self.0, Self::DECIMALS);
        write!(f, "{}%", percent.trim_end_matches('0').trim_end_matches('.'))
    }
}

impl Rounding {
    /// An exact discount from [`Share::of`], in whole minor units.
    pub(crate) fn apply(self, exact: i128) -> i128 {
        let unit = i128::from(Share::WHOLE);
        let (whole, twice_the_rest) = (exact / unit, 2 * (exact % unit));
        let goes_up = match self {
            Self::HalfUp => twice_the_rest >= unit,
            Self::HalfDown => twice_the_rest > unit,
            Self::HalfEven => twice_the_rest > unit || (twice_the_rest == unit && whole % 2 == 1),
            Self::Down => false,
            Self::Up => twice_the_rest > 0,
        };
        whole + i128::from(goes_up)
    }

    /// A price less its rounded discount.
    pub(crate) fn reduce(self, price: i64, share: Share) -> i64 {
        price - self.apply(share.of(price)) as i64
    }
}
