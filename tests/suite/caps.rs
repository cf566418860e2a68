//! Plans beyond 2^61 are left out of the model. That must never hide a cheaper one.

use std::time::Duration;

use fastrand::Rng;
use serde_json::json;
use shopilp::{Instance, Options, OracleMode, SolveError, Source, Status};

const AMOUNT: u64 = 10_u64.pow(15);

fn options() -> Options {
    Options::new().oracle(OracleMode::Off).threads(1).time_limit(Some(Duration::from_millis(200)))
}

/// The price, unless it is refused as beyond a limit or time runs out.
fn proven(instance: &Instance) -> Option<i64> {
    match instance.solve(&options()) {
        Ok(outcome) => outcome.price().filter(|_| outcome.status == Status::Optimal),
        Err(error) => {
            assert!(error.is_beyond_a_limit(), "{error}");
            None
        }
    }
}

fn with_extra(text: &str) -> Instance {
    let mut instance = Instance::parse(text).unwrap();
    instance.set_allow_extra(true);
    instance
}

fn magnitude(random: &mut Rng, digits: std::ops::RangeInclusive<u32>) -> u64 {
    let most = 10_u64.pow(random.u32(digits));
    random.u64(most / 10..=most)
}

#[test]
fn a_rule_that_is_always_true_changes_no_proven_price() {
    let (mut compared, mut refused) = (0, 0);
    for mut random in (0..300).map(Rng::with_seed) {
        let seller = |random: &mut Rng| {
            let listing = json!({"product": "p", "price": magnitude(random, 14..=15)});
            let (shipping, free_from) = (random.u64(0..100), magnitude(random, 1..=15));
            json!({"shipping": shipping, "free_from": free_from, "listings": [listing]})
        };
        let sellers = json!({"a": seller(&mut random), "b": seller(&mut random)});
        let basket = json!({"p": magnitude(&mut random, 3..=5)});
        let shop = json!({"decimals": 0, "sellers": sellers, "basket": basket}).to_string();
        let plain = Instance::parse(&shop).unwrap();
        let mut ruled = plain.clone();
        ruled.add_rule_text(["cost >= 0", "cost + subtotal >= 0"][random.usize(..2)]).unwrap();
        match (proven(&plain), proven(&ruled)) {
            (Some(plain), Some(ruled)) => {
                assert_eq!(plain, ruled, "{shop}");
                compared += 1;
            }
            _ => refused += 1,
        }
    }
    assert!(compared > 100 && refused > 5, "{compared} compared, {refused} refused");
}

#[test]
fn no_plan_that_check_accepts_beats_a_proven_price() {
    let (mut compared, mut refused) = (0, 0);
    for mut random in (0..300).map(Rng::with_seed) {
        let (wanted, spend) = (magnitude(&mut random, 3..=4), magnitude(&mut random, 14..=15));
        let (cheap, each) = (random.u64(1..=2), random.u64(0..=1));
        let place = json!({"from": "a", "min": 1, "each": each});
        let offer =
            json!({"name": "o", "items": {"b": 1}, "choose": [place], "price": 0, "spend": spend});
        let discounts =
            json!([{"name": "d", "percent_off": ([0, 100][random.usize(..2)]), "from": "a"}]);
        let products = json!({"a": cheap, "b": 1_000_000});
        let shop = json!({"decimals": 0, "products": products, "basket": {"b": wanted},
            "offers": [offer], "discounts": discounts});
        let instance = with_extra(&shop.to_string());

        // Every wanted item comes with the offer, and enough unwanted ones reach its `spend`.
        let Some(unwanted) =
            wanted.checked_mul(spend.div_ceil(cheap)).filter(|&count| count < 1 << 63)
        else {
            continue;
        };
        let paid = unwanted * each;
        let plan = json!({"status": "feasible", "price": paid, "singles": [],
            "offers": [{"offer": "o", "times": wanted, "items": {"a": unwanted, "b": wanted},
                "places": [{"items": {"a": unwanted}}]}]});
        let checked = instance.check(&Source::new("plan", &plan.to_string()), &options());
        let checked = checked.unwrap_or_else(|error| panic!("{error}: {plan}")).price().unwrap();
        match proven(&instance) {
            Some(price) => {
                assert!(price <= checked, "{shop}");
                compared += 1;
            }
            None => refused += 1,
        }
    }
    assert!(compared > 100 && refused > 5, "{compared} compared, {refused} refused");
}

#[test]
fn a_cap_that_no_cheaper_plan_needs_costs_no_proof() {
    let billions = "decimals = 0
        products = { a = 10, b = 10, c = 10 }
        basket = { a = 1000000000, b = 1000000000, c = 1000000000 }";
    for (pricing, price) in [("price = 7", 7), ("percent_off = 10", 27_000_000_000)] {
        let offer = format!("offers = [{{ choose = [{{ from = '*', min = 1 }}], {pricing} }}]");
        assert_eq!(proven(&with_extra(&format!("{billions}\n{offer}"))), Some(price));
    }
    let dear_offer = format!("offers = [{{ items = {{ a = 1 }}, price = {AMOUNT} }}]");
    let half = "discounts = [{ name = 'half', percent_off = 50 }]";
    let instance = Instance::parse(&format!("{billions}\n{dear_offer}\n{half}")).unwrap();
    assert_eq!(proven(&instance), Some(15_000_000_000));
}

#[test]
fn a_coefficient_that_overflows_is_refused_with_its_rule() {
    let shop = "decimals = 0
        products = { a = 10, b = 7 }
        basket = { a = 11, b = 11 }
        rules = ['huge: 1000000000000000000 items[x] >= 1']
        offers = [
            { name = 'x', choose = [{ count = 6, from = '*', cheapest = 1, percent_off = 100 }] },
            { name = 'y', choose = [{ count = 3, from = '*', cheapest = 1, percent_off = 10 }] },
        ]";
    let solved = Instance::parse(shop).unwrap().solve(&options());
    assert!(matches!(&solved, Err(SolveError::TooLarge(cause)) if cause.contains("`huge`")));
}
