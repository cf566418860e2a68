//! The oracle's own arithmetic on discounts.

use crate::shop::{Discount, Reduction, Rounding, Share};

/// A discount in [`Share::WHOLE`]ths of a minor unit, in whole ones.
pub(super) fn rounded(exact: i128, rounding: Rounding) -> i128 {
    let unit = i128::from(Share::WHOLE);
    let (half_up, half_down) = ((exact + unit / 2) / unit, (exact + unit / 2 - 1) / unit);
    match rounding {
        Rounding::HalfUp => half_up,
        Rounding::HalfDown => half_down,
        Rounding::HalfEven => {
            if half_up % 2 == 0 {
                half_up
            } else {
                half_down
            }
        }
        Rounding::Down => exact / unit,
        Rounding::Up => (exact + unit - 1) / unit,
    }
}

/// A running total from which on the discount leaves at least `after`.
pub(super) fn needed_before(discount: &Discount, after: i128) -> i128 {
    let most_off = match discount.reduction {
        Reduction::Amount(amount) => amount.into(),
        Reduction::Percent(Share(Share::WHOLE)) => i128::MAX,
        Reduction::Percent(Share(share)) => {
            let (whole, left) = (i128::from(Share::WHOLE), i128::from(Share::WHOLE - share));
            after.saturating_add(1).checked_mul(whole).map_or(i128::MAX, |it| it / left + 1 - after)
        }
    };
    after.saturating_add(discount.max_off.map_or(most_off, |cap| most_off.min(cap.into())))
}
