//! The oracle's own arithmetic on offers and discounts.

use crate::shop::{
    CheckedDiscount, CheckedOffer, PlacePrice, Pricing, Reduction, Rounding, Share, Shop,
};

pub(super) fn amount_off(offer: &CheckedOffer) -> i64 {
    if let Pricing::AmountOff(amount) = offer.pricing { amount } else { 0 }
}

/// What a use costs before its items are charged.
pub(super) fn charge_for_a_use(offer: &CheckedOffer) -> i64 {
    if let Pricing::Fixed(price) = offer.pricing { price } else { -amount_off(offer) }
}

/// What one item in an offer is charged, and the discount that then comes off.
#[derive(Clone, Copy)]
pub(super) struct Charge {
    pub full: i64,
    /// In [`Share::WHOLE`]ths of a minor unit.
    pub exact_off: i128,
}

impl Charge {
    pub fn new(offer: &CheckedOffer, place: PlacePrice, regular: i64) -> Self {
        let (full, Share(share)) = match (place, offer.pricing) {
            (PlacePrice::Each(price), _) => (price, Share(0)),
            (PlacePrice::PercentOff(share) | PlacePrice::Cheapest(_, share), _) => (regular, share),
            (PlacePrice::Covered, Pricing::Fixed(_)) => (0, Share(0)),
            (PlacePrice::Covered, Pricing::PercentOff(share)) => (regular, share),
            (PlacePrice::Covered, Pricing::AmountOff(_) | Pricing::Regular) => (regular, Share(0)),
        };
        Self { full, exact_off: i128::from(regular) * i128::from(share) }
    }

    /// With the discount taken off, where each item's is rounded.
    pub fn reduced(self, rounding: Rounding) -> i64 {
        if self.exact_off == 0 {
            self.full
        } else {
            self.full - rounded(self.exact_off, rounding) as i64
        }
    }
}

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

/// What the discount takes off this running total or base.
pub(super) fn taken_off(discount: &CheckedDiscount, base: i128, rounding: Rounding) -> i128 {
    let due = match discount.reduction {
        Reduction::Amount(amount) => base.min(amount.into()),
        Reduction::Percent(share) => rounded(base * i128::from(share.0), rounding),
    };
    discount.max_off.map_or(due, |most| due.min(most.into()))
}

/// A running total from which on the discount leaves at least `after`.
fn needed_before(discount: &CheckedDiscount, after: i128) -> i128 {
    let most_off = match discount.reduction {
        Reduction::Amount(amount) => amount.into(),
        Reduction::Percent(Share(Share::WHOLE)) => i128::MAX,
        Reduction::Percent(Share(share)) => {
            let (whole, left) = (i128::from(Share::WHOLE), i128::from(Share::WHOLE - share));
            after
                .saturating_add(1)
                .checked_mul(whole)
                .map_or(i128::MAX, |scaled| scaled / left + 1 - after)
        }
    };
    after.saturating_add(discount.max_off.map_or(most_off, |cap| most_off.min(cap.into())))
}

/// A subtotal from which on every discount can be taken, whatever came off before it.
pub(super) fn sure_subtotal(shop: &Shop) -> i128 {
    let discounts = shop.discounts_of(None).map(|(_, discount)| discount);
    // No subtotal makes sure of a base.
    if discounts.clone().any(|discount| discount.scope.is_some()) {
        return i128::MAX;
    }
    discounts.rev().fold(1, |after: i128, discount| {
        let before = needed_before(discount, after);
        if discount.is_on_regular { before } else { before.max(discount.spend.into()) }
    })
}
