//! Drawing seeded random cases.

use std::ops::RangeInclusive;

use fastrand::Rng;

use super::{Case, CaseDiscount, CaseOffer, CasePlace, CaseRule, CaseTerm};

/// What to draw a case from.
#[derive(Clone)]
pub struct Shape {
    pub products: RangeInclusive<usize>,
    pub counts: RangeInclusive<i64>,
    pub prices: RangeInclusive<i64>,
    pub offers: RangeInclusive<usize>,
    /// An offer's price, in percent of its items' regular price.
    pub offer_percent: RangeInclusive<i64>,
    pub most_of_each: i64,
    pub has_shop_features: bool,
    /// Priced and open places, thresholds, rounding, discounts and variables.
    pub has_promotions: bool,
    /// Scopes, conditions and `except`.
    pub has_coupons: bool,
    /// With any, there are also fillers, and products that only sellers have.
    pub sellers: Option<RangeInclusive<usize>>,
    /// Steps, multiples, lots, `*` fillers and partial plans.
    pub has_order_terms: bool,
    pub rules: RangeInclusive<usize>,
    pub may_allow_extra: bool,
}

/// Small enough for brute force.
pub const TINY: Shape = Shape {
    products: 1..=4,
    counts: 0..=4,
    prices: 0..=30,
    offers: 0..=6,
    offer_percent: 50..=105,
    most_of_each: 2,
    has_shop_features: false,
    has_promotions: false,
    has_coupons: false,
    sellers: None,
    has_order_terms: false,
    rules: 0..=0,
    may_allow_extra: false,
};

/// Every feature, and still small enough for brute force.
pub const PROMOTIONS: Shape = Shape {
    products: 1..=3,
    counts: 0..=3,
    prices: 3..=25,
    offers: 1..=3,
    has_shop_features: true,
    has_promotions: true,
    rules: 0..=2,
    ..TINY
};

/// The same with scopes and conditions.
pub const COUPONS: Shape = Shape { has_coupons: true, rules: 0..=1, ..PROMOTIONS };

/// The same with sellers and fillers.
pub const SELLERS: Shape = Shape {
    products: 1..=2,
    counts: 0..=2,
    offers: 0..=2,
    sellers: Some(0..=3),
    rules: 0..=1,
    ..PROMOTIONS
};

/// Mostly sellers, with all the terms that they can have.
pub const ORDERS: Shape = Shape {
    products: 1..=1,
    counts: 0..=3,
    offers: 0..=1,
    sellers: Some(1..=2),
    has_order_terms: true,
    ..SELLERS
};

impl Shape {
    /// A case for each seed below `count`.
    pub fn cases(self, count: u64) -> impl Iterator<Item = Case> {
        (0..count).map(move |seed| self.draw(&mut Rng::with_seed(seed)))
    }

    fn draw(&self, random: &mut Rng) -> Case {
        let products = (0..random.usize(self.products.clone()))
            .map(|_| (random.i64(self.counts.clone()), random.i64(self.prices.clone())))
            .collect();
        let allows_extra = self.may_allow_extra && random.u8(..3) == 0;
        let mut case = Case { products, allows_extra, ..Case::default() };
        for _ in 0..random.usize(self.offers.clone()) {
            case.offers.push(self.offer(&case, random));
        }
        if self.has_promotions {
            add_promotions(&mut case, random);
        }
        if self.has_coupons {
            super::coupons::add(&mut case, random);
        }
        for _ in 0..random.usize(self.rules.clone()) {
            let mut rule = rule(&case, random);
            if self.has_promotions && random.bool() {
                add_promotion_term(&case, &mut rule, random);
            }
            case.rules.push(rule);
        }
        if let Some(sellers) = &self.sellers {
            super::sellers::add(&mut case, self, random.usize(sellers.clone()), random);
        }
        case
    }

    fn offer(&self, case: &Case, random: &mut Rng) -> CaseOffer {
        let some_products = |random: &mut Rng| {
            let size = random.usize(1..=3);
            random.choose_multiple(0..case.products.len(), size)
        };
        let has = |random: &mut Rng, one_in: u8| self.has_shop_features && random.u8(..one_in) == 0;
        let mut offer = CaseOffer::default();
        while offer.choose.len() < 2 && has(random, 3) {
            let (min, from) = (random.i64(1..=2), some_products(random));
            offer.choose.push(CasePlace { min, max: Some(min), from, ..CasePlace::default() });
        }
        if offer.choose.is_empty() || has(random, 4) {
            let products = some_products(random).into_iter();
            offer.items =
                products.map(|product| (product, random.i64(1..=self.most_of_each))).collect();
        }
        let parts = offer
            .items
            .iter()
            .copied()
            .chain(offer.choose.iter().map(|place| (place.from[0], place.min)));
        let regular: i64 = parts.map(|(product, count)| count * case.products[product].1).sum();
        let price = regular * random.i64(self.offer_percent.clone()) / 100 + random.i64(0..=2);
        offer.percent_off = has(random, 4).then(|| random.i64(0..=60));
        offer.price = offer.percent_off.is_none().then_some(price);
        offer.limit = has(random, 4).then(|| random.i64(0..=2));
        offer
    }
}

pub(super) fn one_in(times: u8, range: RangeInclusive<i64>, random: &mut Rng) -> Option<i64> {
    (random.u8(..times) == 0).then(|| random.i64(range))
}

fn percentage(random: &mut Rng) -> i64 {
    [10, 25, 50, 50, 100, random.i64(0..=100)][random.usize(..6)]
}

fn add_promotions(case: &mut Case, random: &mut Rng) {
    let (regular, products) = (case.regular_price(), case.products.len());
    case.rounding = random.choice(["half-up", "half-down", "half-even", "down", "up"]);
    case.rounds_once = random.bool();
    for offer in case.offers.iter_mut() {
        if random.u8(..4) > 0 {
            promote(offer, products, random);
        }
    }
    while case.discounts.len() < 3 && random.bool() {
        case.discounts.push(discount(regular, random));
    }
    while case.variables.len() < 2 && random.u8(..3) == 0 {
        let low = i64::from(random.u8(..5) == 0);
        case.variables.push((low, low + random.i64(0..=2), random.i64(0..=6)));
    }
}

pub(super) fn discount(regular: i64, random: &mut Rng) -> CaseDiscount {
    let percent_off = random.bool().then(|| percentage(random));
    let spend = (random.u8(..4) > 0).then(|| regular * random.i64(50..=105) / 100);
    CaseDiscount {
        percent_off,
        amount_off: percent_off.is_none().then(|| random.i64(0..=25)),
        spend,
        is_on_regular: spend.is_some() && random.u8(..4) == 0,
        max_off: one_in(3, 0..=15, random),
        tier: one_in(2, 1..=2, random),
        ..CaseDiscount::default()
    }
}

fn promote(offer: &mut CaseOffer, products: usize, random: &mut Rng) {
    let (min, size) = (random.i64(1..=3), random.usize(1..=3));
    let from = random.choose_multiple(0..products, size);
    let mut place =
        CasePlace { min, max: one_in(2, min..=min + 2, random), from, ..CasePlace::default() };
    match random.u8(..5) {
        0 => place.each = Some(random.i64(0..=15)),
        1 => place.percent_off = Some(percentage(random)),
        2 | 3 => {
            let count = random.i64(2..=4);
            (place.min, place.max) = (count, Some(count));
            (place.percent_off, place.cheapest) =
                (Some(percentage(random)), Some(random.i64(1..count)));
        }
        _ => {}
    }
    let has_a_price = place.each.or(place.percent_off).is_some();
    offer.choose.truncate(usize::from(random.u8(..4) == 0));
    offer.items.truncate(usize::from(random.u8(..4) == 0));
    offer.choose.push(place);
    offer.spend = one_in(4, 1..=30, random);
    let covers_nothing = has_a_price && offer.choose.len() == 1 && offer.items.is_empty();
    match random.u8(..4) {
        _ if covers_nothing => (offer.price, offer.percent_off) = (None, None),
        0 => {
            (offer.price, offer.percent_off, offer.amount_off) =
                (None, None, Some(random.i64(0..=15)))
        }
        1 | 2 if has_a_price => (offer.price, offer.percent_off) = (None, None),
        _ => {}
    }
}

fn add_promotion_term(case: &Case, rule: &mut CaseRule, random: &mut Rng) {
    let mut terms = vec![CaseTerm::Subtotal];
    terms.extend((0..case.offers.len()).map(CaseTerm::Items));
    terms.extend((0..case.discounts.len()).map(CaseTerm::Taken));
    let term = random.choice(terms).unwrap();
    rule.terms[0] = (1, term);
    let mut size = 2;
    if matches!(term, CaseTerm::Subtotal) {
        rule.terms.truncate(1);
        rule.constant = case.regular_price() * random.i64(70..=100) / 100;
        size = rule.constant;
    }
    // A variable that can buy the rule off.
    let size = if rule.relation.contains('<') { -size } else { size };
    rule.terms
        .extend(random.choice(0..case.variables.len()).map(|at| (size, CaseTerm::Variable(at))));
}

fn rule(case: &Case, random: &mut Rng) -> CaseRule {
    let relation = ["<=", "<=", "<=", ">=", ">=", "=", "<", ">"][random.usize(..8)];
    let one_or_all = |random: &mut Rng, size: usize| {
        (size > 0 && random.u8(..5) > 0).then(|| random.usize(..size))
    };
    let mut terms = Vec::new();
    for _ in 0..random.u8(1..=3) {
        let term = match random.u8(..5) {
            0 | 1 => CaseTerm::Offer(one_or_all(random, case.offers.len())),
            2 | 3 => CaseTerm::Used(one_or_all(random, case.offers.len())),
            _ => CaseTerm::Single(one_or_all(random, case.products.len())),
        };
        terms.push(([1, 1, 1, 2, 3, -1, -2][random.usize(..7)], term));
    }
    let mut constant = random.i64(0..=2);
    if random.u8(..6) == 0 {
        let sign = if random.bool() { 1 } else { -1 };
        terms.truncate(random.usize(..2));
        terms.push((sign, CaseTerm::Cost));
        constant = sign * (case.regular_price() * random.i64(70..=100) / 100);
    }
    CaseRule { terms, relation, constant }
}

/// One connected basket that takes the solver many seconds to prove.
pub fn hard_case() -> Case {
    let shape = Shape {
        products: 150..=150,
        counts: 2..=8,
        prices: 100..=999,
        offers: 1500..=1500,
        offer_percent: 78..=82,
        most_of_each: 3,
        ..TINY
    };
    let mut case = shape.cases(1).next().unwrap();
    case.offers.retain(|offer| offer.items.len() == 3);
    case
}
