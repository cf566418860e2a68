//! The methods against each other. Through the public API small cases never reach the sweep.

use fastrand::Rng;

use super::budget::{Budget, Effort};
use super::question::Question;
use super::shop_part::Method;
use super::sweep::Sweep;
use crate::shop::{Instance, Offer, Place, RoundOn, Rounding, Shop};
use crate::stop::Stop;

fn random_place(random: &mut Rng, names: &[String]) -> Place {
    let size = random.usize(1..=names.len());
    let (from, min) = (random.choose_multiple(names.iter().cloned(), size), random.u64(1..=3));
    match random.u8(..6) {
        0 => Place::at_least(min, from).percent_off(random.u32(0..60)),
        1 => Place::between(min, min + 1, from).each(random.i64(0..40)),
        2 | 3 => Place::exactly(min + 1, from)
            .percent_off(50 * random.u32(1..=2))
            .cheapest(random.u64(1..=min)),
        4 => Place::between(min, min + 2, from),
        _ => Place::exactly(min, from),
    }
}

fn random_instance(random: &mut Rng) -> Instance {
    let names: Vec<String> = (0..random.usize(2..=5)).map(|at| format!("p{at}")).collect();
    let mut shop = Shop::new();
    names.iter().for_each(|name| shop.add_product(name, random.i64(20..45)).unwrap());
    shop.set_rounding(
        Rounding::HalfEven,
        [RoundOn::Item, RoundOn::Item, RoundOn::Offer][random.usize(..3)],
    );
    for name in ["a", "b", "c"].into_iter().take(random.usize(1..=3)) {
        let mut offer = match random.u8(..4) {
            0 => Offer::amount_off(name, random.i64(0..25)).item(&names[0], 1),
            1 => Offer::percent_off(name, 25).item(&names[1], 2),
            _ => Offer::for_price(name, random.i64(0..50)),
        };
        for _ in 0..random.u8(1..=2) {
            offer = offer.place(random_place(random, &names));
        }
        shop.add_offer(if random.u8(..4) == 0 { offer.limit(1) } else { offer }).unwrap();
    }
    Instance::new(shop, names.iter().map(|name| (name, random.u64(1..=3)))).unwrap()
}

#[test]
fn the_sweep_finds_what_the_sets_do() {
    let mut savings = 0;
    for instance in (0..1500).map(|seed| random_instance(&mut Rng::with_seed(seed))) {
        let (question, mut budget) =
            (Question::new(&instance), Budget::new(Effort::Require, &Stop::default()));
        for group in question.groups(&mut budget).unwrap() {
            let Some((sweep, _)) = Sweep::new(question, &group, u128::MAX, &mut budget).unwrap()
            else {
                continue;
            };
            let least = Method::Sets.least_subtotal(question, &group, &mut budget).unwrap();
            assert_eq!(sweep.least_subtotal(&mut budget), Ok(least), "{instance:?}");
            savings += usize::from(least < group.regular_price());
        }
    }
    assert!(savings > 700, "only {savings} groups had a saving");
}
