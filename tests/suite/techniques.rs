//! Each technique of the solver really runs on the shape that it is for, and changes no price.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use fastrand::Rng;
use shopilp::{Instance, Listing, Options, OracleMode, Outcome, Seller, Shop, Status};

use crate::hard_shapes::bookshop;
use crate::support::Scratch;
use crate::support::case::{Case, Shape, TINY, hard_case};

const SEEDS: u64 = 6;
const BUNDLES: Shape = Shape {
    products: 12..=12,
    counts: 2..=6,
    prices: 100..=999,
    offers: 60..=60,
    offer_percent: 70..=90,
    most_of_each: 3,
    ..TINY
};

fn drawn(shape: Shape) -> Vec<Instance> {
    shape.cases(SEEDS).map(|case| case.instance()).collect()
}

fn seeded(instance: impl Fn(&mut Rng) -> Instance) -> Vec<Instance> {
    (0..SEEDS).map(|seed| instance(&mut Rng::with_seed(seed))).collect()
}

/// Forty baskets with their own offers, under two rules on all of them.
fn aisles(random: &mut Rng) -> Instance {
    let aisle = Shape { products: 5..=5, offers: 14..=14, ..BUNDLES };
    let mut all = Case::default();
    for mut case in aisle.cases(1000).skip(random.usize(..900)).take(40) {
        let items = case.offers.iter_mut().flat_map(|offer| &mut offer.items);
        items.for_each(|item| item.0 += all.products.len());
        all.products.extend(case.products);
        all.offers.extend(case.offers);
    }
    let mut instance = all.instance();
    instance.add_rule_text("used[*] <= 70\noffer[*] <= 110").unwrap();
    instance
}

/// A hundred sellers who each list all of twenty products.
fn market(random: &mut Rng) -> Instance {
    let (mut shop, has_thresholds) = (Shop::new(), random.bool());
    let products: Vec<String> = (0..20).map(|at| format!("p{at}")).collect();
    for at in 0..100 {
        let mut seller = Seller::new(format!("s{at}")).shipping(random.i64(150..300));
        if has_thresholds && at % 5 == 0 {
            seller = seller.free_from(400);
        }
        for product in &products {
            seller = seller.listing(Listing::new(product, random.i64(20..200)));
        }
        shop.add_seller(seller).unwrap();
    }
    Instance::new(shop, products.iter().map(|product| (product, 1))).unwrap()
}

fn instances_for(technique: &str) -> Vec<Instance> {
    let huge = Shape { products: 3..=3, counts: 500_000..=90_000_000, offers: 12..=12, ..BUNDLES };
    match technique {
        "dominance" | "microlp" | "greedy" | "rounding" => drawn(BUNDLES),
        "cuts" | "diving" => {
            drawn(Shape { products: 25..=25, counts: 5..=20, offers: 100..=100, ..BUNDLES })
        }
        "knapsack" => drawn(Shape { products: 1..=1, most_of_each: 4000, ..huge }),
        "group" => drawn(huge),
        "basis-reduction" => {
            let promotions =
                Shape { has_shop_features: true, has_promotions: true, offers: 4..=4, ..huge };
            promotions.cases(200).map(|case| case.instance()).collect()
        }
        "enumeration" => {
            let books =
                seeded(|random| Instance::parse(&bookshop(random, 30, 6, 4).to_string()).unwrap());
            // One with equalities, and the rest without.
            books.into_iter().take(1).chain(drawn(BUNDLES)).collect()
        }
        "restarts" => {
            let mixed =
                Shape { products: 30..=30, offers: 120..=120, has_shop_features: true, ..BUNDLES };
            mixed.cases(20).map(|case| case.instance()).collect()
        }
        "decomposition" => seeded(aisles),
        "fixed-charge" => seeded(market),
        "neighbourhoods" => vec![hard_case().instance()],
        other => panic!("give `{other}` a shape to run on"),
    }
}

/// It is stopped after some slices of work, so that the machine's speed makes no difference.
fn solve(instance: &Instance, without: Option<&str>) -> Outcome {
    const SLICES: u32 = 8;
    let (stop, slices) = (Arc::new(AtomicBool::new(false)), std::sync::Mutex::new(0));
    let options = Options::new().oracle(OracleMode::Off).threads(1).record_phases(true);
    let options = options.cancel_on(Arc::clone(&stop)).on_progress(move |_| {
        let mut slices = slices.lock().unwrap();
        *slices += 1;
        stop.store(*slices > SLICES, Ordering::Relaxed);
    });
    instance.solve(&without.into_iter().fold(options, Options::without)).unwrap()
}

fn has_run(technique: &str, outcome: &Outcome) -> bool {
    outcome.phases.iter().any(|phase| phase.name == technique && !phase.summary.ends_with(": 0"))
}

#[test]
fn each_technique_runs_on_its_shape_unless_it_is_switched_off() {
    for technique in Options::techniques() {
        let mut runs = 0;
        for instance in instances_for(technique) {
            let with = solve(&instance, None);
            let is_settled = with.status == Status::Optimal || technique == "neighbourhoods";
            if !is_settled || !has_run(technique, &with) {
                continue;
            }
            let without = solve(&instance, Some(technique));
            assert!(!has_run(technique, &without), "{technique}");
            for (priced, bounded) in [(&with, &without), (&without, &with)] {
                assert!(
                    bounded.bound.unwrap() <= priced.price().unwrap_or(i64::MAX),
                    "{technique}"
                );
            }
            runs += 1;
            if runs == 2 {
                break;
            }
        }
        assert!(runs > 0, "`{technique}` never ran");
    }
}

#[test]
fn the_flag_knows_the_techniques() {
    let scratch = Scratch::sample();
    assert!(scratch.run(&["solve", "in", "-v"]).stderr.contains("greedy"));
    assert!(!scratch.run(&["solve", "in", "-v", "--without", "greedy"]).stderr.contains("greedy"));
    scratch.run(&["solve", "in", "--without", "luck"]).assert_refused(2, &["knapsack"]);
}
