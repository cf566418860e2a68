//! Drawing surcharges, alternatives, and sellers' own offers and discounts, for a case.

use fastrand::Rng;

use super::shape::{discount, one_in};
use super::{COUPONS, Case, CaseDiscount, CaseOffer, ORDERS, SELLERS, Shape};

/// `count` cases of each of several shapes, in which the sellers have deals of their own.
pub fn with_deals(count: u64) -> impl Iterator<Item = Case> {
    let plain = Shape { sellers: Some(1..=2), offers: 0..=1, ..SELLERS };
    let small = Shape {
        prices: 8..=25,
        counts: 0..=1,
        sellers: Some(1..=1),
        has_coupons: true,
        ..plain.clone()
    };
    let orders = Shape { counts: 0..=2, ..ORDERS };
    let extra = Shape { prices: 8..=25, sellers: Some(1..=1), ..orders.clone() };
    let with_extra = small
        .cases(count)
        .chain(extra.cases(count))
        .map(|case| Case { allows_extra: true, ..case });
    let cases = plain.cases(count).chain(orders.cases(count)).chain(with_extra);
    cases.zip(0..).map(|(case, seed)| case.with_sellers_deals(seed))
}

/// `count` cases of each of several shapes, in which some wants are alternatives.
pub fn with_alternatives(count: u64) -> impl Iterator<Item = Case> {
    let shop = Shape { products: 2..=3, counts: 0..=1, offers: 1..=2, ..COUPONS };
    let extra = Shape {
        products: 2..=2,
        prices: 8..=25,
        offers: 1..=1,
        may_allow_extra: true,
        ..shop.clone()
    };
    let orders = Shape { counts: 0..=1, ..ORDERS };
    let deals = with_deals(count / 4).map(|case| Case { fillers: Vec::new(), ..case });
    let cases = shop.cases(count).chain(extra.cases(count)).chain(orders.cases(count)).chain(deals);
    cases.zip(0..).filter_map(|(mut case, seed)| {
        let random = &mut Rng::with_seed(seed);
        let known = Vec::from_iter((0..case.products.len()).filter(|&product| case.knows(product)));
        let mut products = random.choose_multiple(known, 3);
        case.alternatives.push((products.clone(), random.i64(1..=2)));
        if products.len() == 3 && random.bool() {
            products.remove(0);
            case.alternatives.push((products.clone(), 1));
        }
        case.allows_partial |= random.u8(..5) == 0;
        if let Some(&(_, most)) = case.fillers.first().filter(|_| case.fills_every_product) {
            let serving =
                case.alternatives[0].0.iter().filter(|&&product| case.products[product].0 == 0);
            case.fillers.extend(serving.map(|&product| (product, most)));
        }
        (products.len() > 1).then_some(case)
    })
}

impl Case {
    /// The case with surcharges in its places, which its `seed` decides.
    pub fn with_surcharges(mut self, seed: u64) -> Self {
        let random = &mut Rng::with_seed(seed);
        for place in self.offers.iter_mut().flat_map(|offer| &mut offer.choose) {
            for &product in &place.from {
                place.surcharges.extend(random.bool().then(|| (product, random.i64(0..=4))));
            }
        }
        self
    }

    fn with_sellers_deals(mut self, seed: u64) -> Self {
        let (random, products) = (&mut Rng::with_seed(seed), self.products.len());
        for seller in &mut self.sellers {
            for _ in 0..random.u8(0..=2) {
                let size = random.usize(1..=2);
                let items = random.choose_multiple(0..products, size);
                seller.offers.push(CaseOffer {
                    items: items.into_iter().map(|product| (product, random.i64(1..=2))).collect(),
                    price: Some(random.i64(0..=25)),
                    limit: one_in(3, 0..=1, random),
                    weight: one_in(2, 0..=6, random),
                    ..CaseOffer::default()
                });
            }
            // Five that stack have too many selections for a solve to list.
            for _ in 0..[0, 1, 1, 1, 2, 2, 3, 5][random.usize(..8)] {
                let drawn = discount(random.i64(0..=40), random);
                seller.discounts.push(CaseDiscount { is_on_regular: false, ..drawn });
            }
        }
        self
    }
}
