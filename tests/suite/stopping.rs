//! The time limit and Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use shopilp::{Instance, Options, Status};

use crate::support::Scratch;
use crate::support::case::{Case, CaseDiscount, CaseOffer, hard_case};

#[test]
fn with_no_time_at_all_there_is_still_a_plan_and_a_valid_bound() {
    let scratch = Scratch::sample();
    let run = scratch.run(&["solve", "in", "--time-limit", "1e-9", "--format", "json"]);
    let result = run.json();
    assert_eq!((run.code, &result["status"]), (4, &"feasible".into()));
    assert!((1..=14).contains(&result["bound"].as_i64().unwrap()), "{result}");
    assert!((14..=16).contains(&result["price"].as_i64().unwrap()), "{result}");
    assert_eq!(result["oracle"]["status"], "skipped");
    assert!(
        run.stderr.contains("unproven") && run.stderr.contains("lower bound"),
        "{}",
        run.stderr
    );
}

#[test]
fn stopped_under_rules_before_any_plan_is_unknown() {
    let scratch = Scratch::with(&[("in", hard_case().to_toml())]);
    let rule = "7 offer[*] + 11 used[*] = 1001";
    let run =
        scratch.run(&["solve", "in", "--time-limit", "1e-9", "--format", "json", "--rule", rule]);
    let result = run.json();
    assert_eq!((run.code, &result["status"], &result["price"]), (4, &"unknown".into(), &().into()));
}

#[test]
fn cancelling_returns_the_best_plan_and_progress_only_improves() {
    let (flag, seen) = (Arc::new(AtomicBool::new(false)), Arc::new(Mutex::new(Vec::new())));
    let (cancel, log) = (Arc::clone(&flag), Arc::clone(&seen));
    let options = Options::new().time_limit(None).cancel_on(flag).on_progress(move |progress| {
        let mut log = log.lock().unwrap();
        log.push((progress.best.unwrap(), progress.bound));
        cancel.store(log.len() == 4, Ordering::Relaxed);
    });
    let outcome = hard_case().instance().solve(&options).unwrap();
    let mut seen = seen.lock().unwrap().clone();
    seen.push((outcome.price().unwrap(), outcome.bound.unwrap()));
    assert_eq!((outcome.status, seen.len()), (Status::Feasible, 5));
    assert!(seen.is_sorted_by(|a, b| a.0 >= b.0 && a.1 <= b.1 && b.1 < b.0), "{seen:?}");
    assert!(seen[4].0 < seen[0].0 && seen[4].1 > seen[0].1, "{seen:?}");
}

#[cfg(unix)]
#[test]
fn ctrl_c_prints_the_best_plan_with_exit_4() {
    use std::io::{BufRead, BufReader};

    let scratch = Scratch::with(&[("in", hard_case().to_toml())]);
    let mut child = scratch.command(&["solve", "in", "-v", "--format", "json"]).spawn().unwrap();
    // The first phase is reported once the handler is in place.
    BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    crate::support::send_signal(&child, "INT");
    let run = crate::support::Run::from(child.wait_with_output().unwrap());
    assert_eq!((run.code, &run.json()["status"]), (4, &"feasible".into()));
}

fn without_time() -> Options {
    Options::new().time_limit(Some(Duration::ZERO))
}

#[test]
fn a_stop_keeps_the_offers_and_takes_discounts() {
    let discount = |at: i64| CaseDiscount {
        percent_off: Some(1 + at % 7),
        spend: Some(1000 + 37 * at),
        tier: Some(at % 20),
        ..CaseDiscount::default()
    };
    let pair = CaseOffer { items: vec![(0, 2)], price: Some(15_001), ..CaseOffer::default() };
    let discounts = (0..100).map(discount).collect();
    let case = Case { products: vec![(6, 9973)], offers: vec![pair], discounts, ..Case::default() };
    let outcome = case.instance().solve(&without_time()).unwrap();
    let plan = outcome.plan.unwrap();
    assert_eq!((plan.subtotal, plan.discounts.len()), (45_003, 20));
    assert!(plan.price < 45_003 / 3 && outcome.bound.unwrap() <= plan.price, "{plan:?}");
}

#[test]
fn a_stop_takes_the_best_scoped_discounts_that_go_together() {
    let shop = "decimals = 0
        products = { a = 100, b = 70, c = 10 }
        basket = { a = 5, b = 1, c = 1 }
        discounts = [
            { name = 'tenth', percent_off = 10, from = ['a', 'b'] },
            { name = 'half', percent_off = 50, from = 'a', tier = 'code' },
            { name = 'same-tier', amount_off = 30, from = 'b', tier = 'code' },
            { name = 'unmet', amount_off = 60, from = 'b', requires = { from = 'c', count = 2 } },
            { name = 'small', amount_off = 3, from = 'c' },
            { name = 'five', amount_off = 5 },
        ]";
    let outcome = Instance::parse(shop).unwrap().solve(&without_time()).unwrap();
    assert_eq!(outcome.price(), Some(580 - 250 - 3 - 5));
}

#[test]
fn a_price_that_equals_its_bound_is_proven() {
    let mut case = hard_case();
    case.discounts.push(CaseDiscount { percent_off: Some(100), ..CaseDiscount::default() });
    let outcome = case.instance().solve(&without_time()).unwrap();
    assert_eq!((outcome.status, outcome.price()), (Status::Optimal, Some(0)));

    let everything_off = "decimals = 0
        products = { a = 655 }
        basket = { a = 26458 }
        offers = [{ choose = [{ from = 'a', min = 2, max = 5 }], price = 2356 }]
        discounts = [
            { name = 'flat', amount_off = 2202011 },
            { name = 'third', percent_off = 33.333333 },
            { name = 'all', percent_off = 100 },
        ]";
    let outcome = Instance::parse(everything_off).unwrap().solve(&Options::new()).unwrap();
    assert_eq!((outcome.status, outcome.price()), (Status::Optimal, Some(0)));
}

#[cfg(unix)]
#[test]
fn ctrl_c_before_the_first_row_leaves_the_old_results() {
    use std::io::Write;

    for format in ["json", "csv"] {
        let scratch = Scratch::with(&[("shop.toml", "products = { a = 1 }"), ("out", "kept")]);
        let args = ["batch", "shop.toml", "-", "--format", format, "-o", "out"];
        let mut child = scratch.command(&args).spawn().unwrap();
        // The pipe holds less than this, so the write ends only once the batch is reading.
        let mut baskets = child.stdin.take().unwrap();
        baskets.write_all(&[b'\n'; 1 << 20]).unwrap();
        crate::support::send_signal(&child, "INT");
        let run = crate::support::Run::from(child.wait_with_output().unwrap());
        run.assert_refused(4, &["before any basket"]);
        assert_eq!(scratch.read("out"), "kept");
    }
}

#[test]
fn a_stop_ends_a_list_of_easy_plans() {
    let instance = Instance::parse("[2,2,2], [[2,0,0,3],[0,2,0,3],[0,0,2,3]], [8,8,8]").unwrap();
    let statuses = |options: &Options| {
        Vec::from_iter(instance.best_plans(50, options).unwrap().iter().map(|plan| plan.status))
    };
    assert_eq!(statuses(&Options::new()), [Status::Optimal; 50]);
    assert_eq!(statuses(&without_time()), [Status::Optimal, Status::Unknown]);
}

#[test]
fn a_stop_before_the_fewest_fillers_are_proven_is_noted() {
    let shop = "products = { board = 47, washer = 1 }
        basket = { board = 1 }
        fillers = { washer = 5 }
        offers = [{ items = { board = 1, washer = 5 }, price = 40 }]
        rules = ['offer[1] = 1']";
    let instance = Instance::parse(shop).unwrap();
    assert_eq!(instance.solve(&Options::new()).unwrap().notes(), [""; 0]);
    let outcome = instance.solve(&without_time()).unwrap();
    assert_eq!((outcome.status, outcome.price()), (Status::Optimal, Some(4000)));
    assert!(outcome.notes()[0].contains("fewest fillers"), "{outcome:?}");
}

#[test]
fn a_plan_that_is_not_proven_to_be_the_fullest_blames_nothing_for_what_it_lacks() {
    let shop = "basket = { a = 2, b = 1 }
        sellers.north.listings = [{ product = 'a', price = 1, stock = 1 }]
        sellers.south.listings = [{ product = 'a', price = 2, stock = 1 }]";
    let mut instance = Instance::parse(shop).unwrap();
    instance.set_allow_partial(true);
    let causes = |outcome: &shopilp::Outcome| {
        Vec::from_iter(outcome.shortages.iter().map(ToString::to_string))
    };
    let expected =
        ["a: 1 of 2; more is on sale, and another plan may have it", "b: 0 of 1; nobody lists it"];
    let next_best = &instance.best_plans(2, &Options::new()).unwrap()[1];
    assert_eq!(causes(next_best), expected);
    let mut saved = Vec::new();
    next_best.write_json(&mut saved).unwrap();
    let saved = shopilp::Source::new("saved", &String::from_utf8(saved).unwrap());
    let unproven = instance.check(&saved, &Options::new()).unwrap();
    assert_eq!((unproven.status, causes(&unproven)), (Status::Feasible, causes(next_best)));
}
