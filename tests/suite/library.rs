//! The library as a Rust user meets it. The doctests show the main paths.

use std::error::Error;
use std::io;

use serde_json::json;
use shopilp::good_lp::Variable;
use shopilp::{
    Diagnostic, DiagnosticKind, Expression, Instance, Offer, Options, Reader, Shop, Source, Term,
    Violation,
};

use crate::support::{SAMPLE, solve_checked};

#[test]
fn typed_rules_mean_what_their_text_means() {
    let both: Expression = ["1", "2"].map(Term::used).into_iter().sum();
    for (rule, price) in [
        (Term::offer("2").equals(0), Some(15)),
        (Term::AllOffers.at_most(0), Some(16)),
        ((2 * Term::offer("1") - Term::offer("2") * 3).at_least(-Term::AllUsed + 1), Some(15)),
        ((Term::Cost - Term::single("8")).at_most(13), Some(15)),
        (both.at_least(2), None),
    ] {
        let (mut typed, mut written) =
            (Instance::parse(SAMPLE).unwrap(), Instance::parse(SAMPLE).unwrap());
        written.add_rule_text(&rule.to_string()).unwrap();
        typed.add_rule(rule).unwrap();
        assert_eq!([&typed, &written].map(|instance| solve_checked(instance).price()), [price; 2]);
    }
}

#[test]
fn mistakes_are_errors_and_leave_things_as_they_were() {
    let mut shop = Shop::new();
    shop.add_product("cola", 120).unwrap();
    for (result, cause) in [
        (shop.add_product("cola", 1), "two products"),
        (shop.add_product("tea", -1), "negative"),
        (shop.add_offer(Offer::for_price("x", 1).item("colla", 2)), "unknown product"),
        (shop.add_offer(Offer::for_price("x", -1).item("cola", 2)), "negative"),
        (shop.add_offer(Offer::for_price("x", 1).item("cola", u64::MAX)), "10^9"),
        (shop.add_offer(Offer::percent_off("x", 101).item("cola", 2)), "between 0 and 100"),
        (shop.add_offer(Offer::for_price("x", 1).choose(0, ["cola"])), "count of 1 or more"),
        (shop.add_rule(Term::offer("x").at_most(1)), "unknown offer"),
        (shop.add_rule((Term::Cost * i64::MAX * i64::MAX * 9).at_most(1)), "overflow"),
    ] {
        assert!(result.as_ref().unwrap_err().message().contains(cause), "{result:?}");
    }
    shop.add_offer(Offer::basis_points_off("x", 1250).item("cola", 2).limit(1)).unwrap();
    let mut instance = Instance::new(shop, [("cola", 3), ("Cola", 1)]).unwrap();
    assert!(instance.add_rule_text("offer[x] = 0\nnonsense").is_err());
    assert_eq!(solve_checked(&instance).price(), Some(450));
}

#[test]
fn a_solution_from_another_back_end_is_rechecked() {
    let instance = Instance::parse(SAMPLE).unwrap();
    let model = instance.model();
    let map = model.to_good_lp().map;
    let plan = |values: [f64; 4]| {
        let solution: std::collections::HashMap<Variable, f64> =
            map.all().iter().copied().zip(values).collect();
        map.plan(&solution).map(|plan| plan.price)
    };
    assert_eq!(
        (map.offer("2"), map.single("7"), map.offer("3")),
        (Some(map.all()[1]), Some(map.all()[2]), None)
    );
    assert_eq!(plan([0.0, 1.000_000_1, 2.0, 0.0]), Ok(14));
    assert!(matches!(plan([0.5, 1.0, 0.5, 0.0]), Err(Violation::Value(_))));
    assert!(matches!(plan([1.0, 1.0, 0.0, 0.0]), Err(Violation::Row(_))));
}

/// Reads a shop and its basket as a table.
fn read_table(shop: &str, basket: &str) -> Diagnostic {
    Reader::new().pair(&Source::new("shop.toml", shop), &Source::new("b.csv", basket)).unwrap_err()
}

#[test]
fn each_kind_of_trouble_has_its_kind() {
    use DiagnosticKind::{Ambiguous, Invalid, Limit, Syntax, UnknownName};
    let shop = "products = { cola = 1 }";
    for (error, kind) in [
        (Instance::parse("2\n7 3 2\n8 two 5\n0\n").unwrap_err(), Syntax),
        (Instance::parse("[2,5], [[3,0,5], [3,2]").unwrap_err(), Syntax),
        (read_table("products = {", "cola,1"), Syntax),
        (read_table("rules = ['cost <=']\nproducts = { cola = 1 }", "cola,1"), Syntax),
        (read_table(shop, "product,quantity\ncola,few"), Syntax),
        (read_table(shop, "product,quantity\ncolla,1"), UnknownName),
        (read_table("products = {}\nofers = []", "cola,1"), UnknownName),
        (read_table(shop, "product,quantity\ncola,1.250"), Ambiguous),
        (read_table(shop, "product,qty,count\ncola,1,2"), Ambiguous),
        (read_table(shop, "cola,2000000000"), Limit),
        (read_table("products = { cola = -1 }", "cola,1"), Invalid),
    ] {
        assert_eq!((error.kind(), error.source().is_none()), (kind, true), "{error}");
    }
    let missing = Source::open("no such file").unwrap_err();
    let cause = missing.source().and_then(|source| source.downcast_ref::<io::Error>()).unwrap();
    assert_eq!((missing.kind(), cause.kind()), (DiagnosticKind::Io, io::ErrorKind::NotFound));
}

#[test]
fn a_librarys_caller_is_told_of_functions_and_not_of_flags() {
    let shop = "products = { cola = 1 }";
    for (error, call) in [
        (read_table(shop, "product,qty,count\ncola,1,2"), "Reader::column(Column::Quantity, \""),
        (read_table(shop, "product,quantity\ncola,1.250"), "Reader::decimal_mark"),
        (read_table("decimals = 2", "cola,1"), "Reader::prices"),
        (Instance::parse("2\n7 3 2\n8 2 5\n").unwrap_err(), "Reader::pair"),
    ] {
        assert!(
            error.help().unwrap().contains(call) && !error.to_string().contains("--"),
            "{error}"
        );
    }
}

#[test]
fn the_getters_give_back_what_the_file_says() {
    let text = r#"
        rules = ["var member in 0..1 costs 5", "once: offer[deal] <= member"]
        products = { tea = 2, bun = 3 }
        groups = { cakes = ["bun"] }
        basket = { bun = 2, jam = 1 }
        fillers = { tea = 4 }
        sellers.farm = { shipping = 1, listings = [{ product = "jam", price = 4, stock = 6 }] }
        discounts = [{ name = "d", percent_off = 12.5, except = "tea", requires = { count = 2 } }]
        [[offers]]
        name = "deal"
        items = { tea = 1 }
        choose = [{ min = 2, from = "cakes", each = 1 }]
        amount_off = 0.50
    "#;
    let mut instance: Instance = text.parse().unwrap();
    instance.add_rule(Term::Cost.at_most(900)).unwrap();
    let shop = instance.shop();
    let products = Vec::from_iter(shop.products().map(|product| (product.name, product.price)));
    assert_eq!(products, [("tea", Some(200)), ("bun", Some(300)), ("jam", None)]);
    assert_eq!(Vec::from_iter(shop.groups()), [("cakes", vec!["bun"])]);

    let offer = shop.offers().next().unwrap();
    assert_eq!(
        (offer.name, offer.items, offer.price, offer.amount_off),
        ("deal", vec![("tea", 1)], None, Some(50))
    );
    let place = &offer.places[0];
    assert_eq!(
        (&place.from[..], place.min, place.max, place.each),
        (&["bun"][..], 2, None, Some(100))
    );

    let discount = shop.discounts().next().unwrap();
    assert_eq!(
        discount.percent_off.map(|share| (share.to_string(), share.millionths())),
        Some(("12.5%".into(), 12_500_000))
    );
    assert_eq!((discount.scope, discount.requires[0].count), (Some(vec!["bun"]), 2));

    let seller = shop.sellers().next().unwrap();
    assert_eq!((seller.name, seller.shipping, seller.listings[0].stock), ("farm", 100, Some(6)));

    assert_eq!(Vec::from_iter(instance.basket()), [("bun", 2), ("jam", 1)]);
    assert_eq!(Vec::from_iter(instance.fillers()), [("tea", 4)]);
    let rules = Vec::from_iter(instance.rules().map(|rule| (rule.name, rule.text)));
    assert_eq!(rules, [(Some("once"), "offer[deal] <= member"), (None, "cost <= 900")]);
    assert_eq!(shop.rules().len(), 1);
    assert_eq!(
        instance.variables().map(|variable| (variable.range, variable.cost)).next(),
        Some((0..=1, 500))
    );
}

#[test]
fn results_serialize_to_the_documented_json() {
    let instance: Instance = SAMPLE.parse().unwrap();
    let explanation = instance.explain(&Options::new()).unwrap();
    let (mut result, mut explained) = (Vec::new(), Vec::new());
    explanation.outcome.write_json(&mut result).unwrap();
    explanation.write_json(&mut explained).unwrap();
    assert_eq!(serde_json::to_vec(&explanation.outcome).unwrap(), result.trim_ascii_end());
    assert_eq!(serde_json::to_vec(&explanation).unwrap(), explained.trim_ascii_end());

    let (outcome, plan) = (json!(explanation.outcome), json!(explanation.outcome.plan));
    assert!(["price", "offers", "singles", "lines"].iter().all(|key| plan[key] == outcome[key]));
    assert_eq!(json!([explanation.outcome.status]), json!(["optimal"]));
    assert_eq!(json!(explanation.relaxation)["value"], "40/3");
}

#[test]
fn a_certificate_that_cannot_be_written_is_an_error() {
    let (instance, mut too_short) = (Instance::parse(SAMPLE).unwrap(), [0; 10]);
    let written = instance.write_certificate(&mut too_short[..], &Options::new());
    assert!(matches!(written, Err(shopilp::CertifyError::Io(_))), "{written:?}");
}
