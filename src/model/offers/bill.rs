//! What an offer's items cost, and the rows on their regular sum.
//!
//! ```text
//! spend:   regular sum of its items           >= spend * offer
//! covers:  regular sum of the items it covers >= amount_off * offer
//! ```
//!
//! Where a percentage is rounded once for the whole offer, each item's cost has only the whole part
//! of its discount. A column `rounded` takes off the [rounded](crate::model::rounding) sum of the rest.

use num_integer::Integer;

use crate::model::builder::ModelBuilder;
use crate::model::linear::{ColumnId, Linear};
use crate::model::roles::{Helper, Owner};
use crate::model::rounding::{self, Fraction};
use crate::shop::{CheckedOffer, Item, PlacePrice, Pricing, RoundOn, Share, Shop};

static ROUNDED: Helper =
    Helper::new("rounded", "the fractions of the offer's discounts, added up and rounded");

const WHOLE: i128 = Share::WHOLE as i128;

/// What one item costs: a whole amount, less a fraction that is rounded with the offer's others.
pub(super) struct Charge {
    pub whole: i64,
    /// The whole discount, as [`Share::of`] gives it. It is 0 if nothing is left to round.
    pub exact_discount: i128,
}

impl Charge {
    pub fn new(shop: &Shop, offer: &CheckedOffer, product: usize, price: PlacePrice) -> Self {
        let regular = shop.prices[product];
        let plain = |whole| Self { whole, exact_discount: 0 };
        let share = match (price, offer.pricing) {
            (PlacePrice::Each(price), _) => return plain(price),
            (PlacePrice::PercentOff(share) | PlacePrice::Cheapest(_, share), _)
            | (PlacePrice::Covered, Pricing::PercentOff(share)) => share,
            (PlacePrice::Covered, pricing) => {
                return plain(pricing.per_item(regular, shop.rounding));
            }
        };
        match shop.round_on {
            RoundOn::Item => plain(shop.rounding.reduce(regular, share)),
            RoundOn::Offer => {
                let exact_discount = share.of(regular);
                Self { whole: regular - (exact_discount / WHOLE) as i64, exact_discount }
            }
        }
    }
}

/// The items of one offer, over all its uses.
pub(super) struct Bill<'a> {
    pub shop: &'a Shop,
    pub offer: &'a CheckedOffer,
    pub index: usize,
    pub uses: ColumnId,
    /// The regular sum of all its items, and of those that its own pricing covers.
    worth: Linear,
    covered: Linear,
    discounts: Vec<UnroundedDiscount>,
}

/// What one unit of a column adds to the discounts that are rounded together.
struct UnroundedDiscount {
    column: ColumnId,
    /// Of the whole parts, which are in its cost already.
    parity: i128,
    fractions: i128,
}

impl<'a> Bill<'a> {
    /// It starts with the fixed items, which the core has put in their rows and in the cost.
    pub fn new(shop: &'a Shop, index: usize, uses: ColumnId) -> Self {
        let (offer, (worth, covered, discounts)) = (&shop.offers[index], Default::default());
        let mut bill = Self { shop, offer, index, uses, worth, covered, discounts };
        offer.items.iter().for_each(|&item| bill.note(uses, item, PlacePrice::Covered));
        bill
    }

    pub fn charge(&self, product: usize, price: PlacePrice) -> Charge {
        Charge::new(self.shop, self.offer, product, price)
    }

    /// Makes each unit of `column` take these items at this price.
    pub fn take(
        &mut self,
        model: &mut ModelBuilder,
        column: ColumnId,
        item: Item,
        price: PlacePrice,
    ) {
        model.add_cost(item.count * self.charge(item.product, price).whole * column);
        model.add_to_product(item.product, item.count * column);
        self.note(column, item, price);
    }

    fn note(&mut self, column: ColumnId, Item { product, count }: Item, price: PlacePrice) {
        if let exact_discount @ 1.. = self.charge(product, price).exact_discount {
            let parity = exact_discount / WHOLE % 2 * i128::from(count);
            let fractions = exact_discount % WHOLE * i128::from(count);
            self.discounts.push(UnroundedDiscount { column, parity, fractions });
        }
        if self.offer.least_worth() > 0 {
            let worth = count * self.shop.prices[product] * column;
            self.worth += worth;
            if price == PlacePrice::Covered {
                self.covered += worth;
            }
        }
    }

    pub fn add_thresholds(&self, model: &mut ModelBuilder) {
        let (owner, spend) = (Owner::Offer(self.index), self.offer.spend);
        if spend > 0 {
            model.at_least_if(owner.row("spend"), &self.worth, spend, self.uses);
        }
        let amount_off = -self.offer.pricing.per_use();
        let is_implied = self.covered == self.worth && spend >= amount_off;
        if amount_off > 0 && !is_implied {
            model.at_least_if(owner.row("covers"), &self.covered, amount_off, self.uses);
        }
    }

    pub fn add_rounding(&self, model: &mut ModelBuilder) {
        let (mut whole, mut numerator) = (Linear::default(), Linear::default());
        for like in self.discounts.chunk_by(|a, b| a.column == b.column) {
            let column = like[0].column;
            let parity: i128 = like.iter().map(|discount| discount.parity).sum();
            let fractions: i128 = like.iter().map(|discount| discount.fractions).sum();
            // The fractions of a bundle's items can make whole units.
            let units = (fractions / WHOLE) as i64;
            model.add_cost(-units * column);
            whole += ((parity % 2) as i64 + units) * column;
            numerator += (fractions % WHOLE) as i64 * column;
        }
        let factor =
            numerator.terms.iter().fold(WHOLE, |factor, term| factor.gcd(&term.coefficient));
        if factor == WHOLE {
            return;
        }
        numerator.terms.iter_mut().for_each(|term| term.coefficient /= factor);
        let (owner, denominator) = (Owner::Offer(self.index), WHOLE / factor);
        let most = model.capped(model.most(&numerator) / denominator + 1, || 0);
        let rounded = model.helper(&ROUNDED, owner, 0, most);
        model.add_cost(-1 * rounded);
        let fraction = Fraction { whole, numerator, denominator: denominator as i64, switch: None };
        rounding::add(model, rounded, fraction, owner);
    }
}
