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

/// Six goods over eight weeks, with a fixed charge for each purchase and little room in each week.
fn lot_sizing(random: &mut Rng) -> Instance {
    let mut rules = String::new();
    for good in 0..6 {
        for week in 0..8 {
            let (at, charge, need) =
                (format!("{good}w{week}"), random.i64(100..500), random.i64(0..120));
            rules += &format!(
                "var b{at} in 0..700\nvar o{at} in 0..1 costs {charge}\nvar s{at} in 0..900 costs 1\n"
            );
            let carried = if week > 0 { format!("s{good}w{} + ", week - 1) } else { String::new() };
            rules += &format!("{carried}b{at} - s{at} = {need}\nb{at} <= 700 o{at}\n");
        }
    }
    for week in 0..8 {
        rules += &format!(
            "{} <= 700\n",
            Vec::from_iter((0..6).map(|good| format!("b{good}w{week}"))).join(" + ")
        );
    }
    of_rules_alone(&rules)
}

/// The fewest of the 27 points of a cube modulo 3 that meet each of its lines. That is 18.
fn points_on_all_lines() -> Instance {
    let mut rules = String::from_iter((0..27).map(|at| format!("var x{at} in 0..1 costs 1\n")));
    for (a, b) in (0..27).flat_map(|b| (0..b).map(move |a| (a, b))) {
        let third: u32 =
            [1, 3, 9].map(|unit| (6 - a / unit % 3 - b / unit % 3) % 3 * unit).iter().sum();
        if third > b {
            rules += &format!("x{a} + x{b} + x{third} >= 1\n");
        }
    }
    of_rules_alone(&rules)
}

fn of_rules_alone(rules: &str) -> Instance {
    let mut instance =
        Instance::parse("decimals = 0\nproducts = { a = 0 }\nbasket = { a = 1 }").unwrap();
    instance.add_rule_text(rules).unwrap();
    instance
}

#[test]
fn a_symmetric_model_keeps_its_optimum() {
    let outcome = solve(&points_on_all_lines(), None);
    assert!(has_run("symmetry", &outcome));
    assert_eq!((outcome.status, outcome.price()), (Status::Optimal, Some(18)));
}

/// A storewide "3 for 2", whose rows are a long chain of equalities.
fn storewide(random: &mut Rng) -> Instance {
    let each = |value: &mut dyn FnMut() -> i64| {
        serde_json::Map::from_iter((0..600).map(|at| (format!("p{at}"), value().into())))
    };
    let offer = serde_json::json!({"choose": [{"count": 3, "from": "*", "cheapest": 1, "percent_off": 100}]});
    let (products, basket) = (each(&mut || random.i64(1..100_000)), each(&mut || 1));
    Instance::parse(
        &serde_json::json!({"products": products, "basket": basket, "offers": [offer]}).to_string(),
    )
    .unwrap()
}

#[test]
fn a_stop_before_the_first_relaxation_already_has_a_greedy_plan_under_equalities() {
    let (instance, stop) = (storewide(&mut Rng::with_seed(1)), Arc::new(AtomicBool::new(false)));
    let options = Options::new().oracle(OracleMode::Off).cancel_on(Arc::clone(&stop));
    let stopped =
        instance.solve(&options.on_progress(move |_| stop.store(true, Ordering::Relaxed))).unwrap();
    assert_eq!(stopped.status, Status::Feasible);
    assert!(4 * stopped.price().unwrap() < 3 * instance.regular_price());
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
        "aggregation" | "propagation" => seeded(lot_sizing),
        "symmetry" | "conflicts" => vec![points_on_all_lines()],
        "repair" => seeded(storewide),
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
