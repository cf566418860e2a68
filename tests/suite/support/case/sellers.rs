//! Drawing sellers and fillers for a case.

use fastrand::Rng;

use super::shape::one_in;
use super::{Case, CaseListing, CaseRule, CaseSeller, CaseStep, CaseTerm, Shape};

pub(super) fn add(case: &mut Case, shape: &Shape, sellers: usize, random: &mut Rng) {
    let dearest = *shape.prices.end();
    if sellers > 0 {
        case.only_listed = random.usize(0..=*shape.products.end());
        case.products.extend((0..case.only_listed).map(|_| (random.i64(shape.counts.clone()), 0)));
    }
    for _ in 0..sellers {
        let products = case.products.len();
        let listing = |random: &mut Rng| CaseListing {
            product: random.usize(..products),
            price: random.i64(0..=dearest),
            stock: one_in(2, 0..=3, random),
            min: one_in(4, 0..=3, random),
            ..CaseListing::default()
        };
        let size = random.usize(1..=products + 1);
        case.sellers.push(CaseSeller {
            listings: (0..size).map(|_| listing(random)).collect(),
            shipping: (random.u8(..6) > 0).then(|| random.i64(0..=dearest / 2)),
            free_from: one_in(2, 0..=2 * dearest, random),
            min_order: one_in(4, 0..=dearest, random),
            ..CaseSeller::default()
        });
    }
    if shape.has_order_terms {
        add_order_terms(case, dearest, random);
    }
    let listed =
        case.sellers.iter().flat_map(|seller| &seller.listings).map(|listing| listing.product);
    let mut known: Vec<usize> = (0..case.priced_count()).chain(listed).collect();
    known.sort_unstable();
    known.dedup();
    let fillers = random.usize(usize::from(sellers == 0)..=2);
    for product in random.choose_multiple(known, fillers) {
        case.fillers.push((product, random.i64(1..=2)));
    }
    if shape.has_order_terms {
        loosen_the_basket(case, random);
    }
    if sellers > 0 && *shape.rules.end() > 0 && random.bool() {
        let seller = random.bool().then(|| random.usize(..sellers));
        let (term, constant) = match random.u8(..3) {
            0 => (CaseTerm::Spent(seller), random.i64(0..=2 * dearest)),
            _ => (CaseTerm::Seller(seller), random.i64(0..=1 + i64::from(seller.is_none()))),
        };
        let relation = ["<=", "<=", ">=", "="][random.usize(..4)];
        case.rules.push(CaseRule { terms: vec![(1, term)], relation, constant });
    }
}

fn add_order_terms(case: &mut Case, dearest: i64, random: &mut Rng) {
    for seller in &mut case.sellers {
        if random.bool() {
            // A price break.
            let first = seller.listings[0].clone();
            let (price, min) = (random.i64(0..=first.price), Some(random.i64(2..=4)));
            seller.listings.truncate(2);
            seller.listings.push(CaseListing { price, min, ..first });
        }
        for listing in &mut seller.listings {
            listing.stock = one_in(2, 1..=6, random);
            listing.multiple = one_in(4, 1..=3, random);
            listing.weight = Some(random.i64(0..=4));
            listing.lot = one_in(2, 1..=2, random).map(|lot| lot.min(random.i64(1..=2)));
        }
        for (measure, largest) in [("goods", 3 * dearest), ("items", 5), ("weight", 10)] {
            let count = [0, 0, 1, 2][random.usize(..4)];
            for from in random.choose_multiple(1..=largest, count) {
                seller.steps.push(CaseStep { measure, from, shipping: random.i64(0..=dearest) });
            }
        }
    }
}

fn loosen_the_basket(case: &mut Case, random: &mut Rng) {
    case.allows_partial = random.u8(..3) == 0;
    case.fills_every_product = random.u8(..3) == 0;
    if case.fills_every_product {
        let wanted = (0..case.products.len()).filter(|&product| case.products[product].0 > 0);
        let most = random.i64(1..=2);
        case.fillers = wanted.map(|product| (product, most)).collect();
    }
}
