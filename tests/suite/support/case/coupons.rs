//! Drawing scopes and conditions for a case.

use fastrand::Rng;

use super::shape::{discount, one_in};
use super::{Case, CaseCondition};

pub(super) fn add(case: &mut Case, random: &mut Rng) {
    let (products, regular) = (case.products.clone(), case.regular_price());
    let some_products = |random: &mut Rng| {
        let size = random.usize(1..=products.len());
        random.choose_multiple(0..products.len(), size)
    };
    let worth = |from: &[usize]| {
        from.iter().map(|&product| products[product].0 * products[product].1).sum::<i64>()
    };
    let conditions = |random: &mut Rng| {
        let mut conditions = Vec::new();
        while conditions.len() < 2 && random.u8(..4) == 0 {
            let from = some_products(random);
            let spend = one_in(2, worth(&from) / 2..=worth(&from) + 10, random);
            conditions.push(CaseCondition { from, count: one_in(2, 0..=3, random), spend });
        }
        conditions
    };

    case.writes_except = random.bool();
    while case.discounts.len() < random.usize(1..=3) {
        case.discounts.push(discount(regular, random));
    }
    for discount in &mut case.discounts {
        discount.requires = conditions(random);
        if random.u8(..3) > 0 {
            let scope = some_products(random);
            discount.spend = discount.spend.map(|spend| spend * worth(&scope) / regular.max(1));
            discount.scope = Some(scope);
        }
    }
    case.offers.iter_mut().for_each(|offer| offer.requires = conditions(random));
}
