//! Rules over the user's own data, as a modeller writes them.

use shopilp::{
    BreakEven, CrossCheck, Expression, Goal, Instance, Listing, Offer, Options, Reader, Rule,
    Seller, Shop, SolveError, Source, Status, Term,
};

use crate::support::case::{COUPONS, Case, PROMOTIONS, Shape, TINY, with_deals};
use crate::support::{Run, Scratch, brute_force};

const QUOTES: &str = "seller,product,price,shipping,Rating,Lead days,Ships from,Deposit (EUR)
north,bolt,1.00,2,\"4,2\",3,DE,0.10
north,nut,0.50,,,9,DE,
south,bolt,1.20,2,4.8,2,a: b,0.05
south,nut,0.80,,4.80,4,,
";
const PARTS: &str = "product,quantity,Critical\nbolt,4,yes\nnut,2,\n";

fn tender(command: &str, rules: &[&str], more: &[&str]) -> Run {
    let scratch = Scratch::with(&[("quotes.csv", QUOTES), ("parts.csv", PARTS)]);
    let mut args = vec![command, "parts.csv", "--listings", "quotes.csv", "--ignore", "*"];
    args.extend(rules.iter().flat_map(|rule| ["--rule", rule]).chain(more.iter().copied()));
    scratch.run(&args)
}

fn solve(rule: &str) -> Run {
    tender("solve", &[rule], &["--oracle", "require"])
}

#[test]
fn columns_serve_listings_sellers_and_products() {
    for (rule, price) in [
        ("cost >= 0", "7.00"),
        ("not seller[s] for seller s where s.rating < 4.5", "8.40"),
        ("supplied[l] = 0 for listing l where l.LeadDays > 5", "8.40"),
        ("supplied[s] <= 5 for seller s where s.\"ships from\" = \"de\"", "8.40"),
        (
            "count(seller[s] for seller s where s.ships_from and s.ships_from = \"a: b\") = 1",
            "8.40",
        ),
        ("count(supplied[s][p] >= 2 for seller s) >= 2 for product p where p.critical", "9.40"),
        ("sum(l.deposit * supplied[l] for listing l where l.deposit) <= 0.30", "8.40"),
        (
            "supplied[l] <= 50% p.wanted for product p in b* for listing l where l.product = p.name",
            "9.40",
        ),
        (
            "sum(l.price * supplied[l] for listing l) + sum(s.shipping * seller[s] for seller s) = cost",
            "7.00",
        ),
        ("spent[s] <= 60% spent[*]\n  for seller s in *th\n  where s.name != \"nobody\"", "9.40"),
        ("seller[s] for seller s where s.name = \"*OUT*\"", "8.40"),
        ("minimize max(0,5.50 - spent[south])", "8.40"),
    ] {
        solve(rule).assert_price(price);
    }
}

#[test]
fn a_mistake_names_its_place_in_the_rule_and_its_row() {
    for (rule, parts) in [
        ("s.ratng >= 4 for seller s", &["#1:1:1", "the nearest is `Rating`"][..]),
        (
            "seller[s] <= s.lead_days for seller s",
            &["#1:1:14", "`3` at quotes.csv:2", "`9` at quotes.csv:3"],
        ),
        (
            "sum(l.deposit * supplied[l] for listing l) <= 1",
            &["#1:1:5", "quotes.csv:3 has no `deposit`"],
        ),
        (
            "sum(p.critical * bought[p] for product p) <= 1",
            &["not a number", "`yes` at parts.csv:2"],
        ),
        ("bought[s] <= 1 for seller s", &["#1:1:8", "goes through sellers"]),
        ("p.price <= 1", &["no index"]),
        ("seller[s] for seller s where seller[s]", &["only the data"]),
        ("seller[s] for sellers s", &["the nearest is `seller`"]),
        ("seller[s] for seller s for offer s", &["in use"]),
        ("seller[s] for seller s in x*", &["no seller matches"]),
        ("seller[s] for seller s where s.name < \"m\"", &["by `=` or `!=`"]),
        ("seller[s] for seller s where s.name = north", &["double quotes"]),
        ("minimize spent[s] for seller s", &["inside `sum"]),
        ("max(offer[o] for offer o) <= 1", &["nothing to choose from"]),
        ("sum(0,5 bought[p] for product p) <= 1", &["comma"]),
        ("cost <= 1,50", &["comma"]),
        ("1 <= bought[nut] >= 2", &["one way"]),
        ("spent[s] <= 6 for seller s", &["#1:1:13", "`6.00` or `0.06`"]),
        ("minimize 0.5 cost + 2 seller[*]", &["`2.00 seller[*]` or `0.02 seller[*]`"]),
        ("cost + count(seller[north]) <= 9.00", &["`1.00 count(seller[north])`"]),
        ("0.5 (cost - 500) <= 1.00", &["`500.00` or `5.00`"]),
    ] {
        solve(rule).assert_refused(1, parts);
    }
}

#[test]
fn a_comparison_with_an_empty_attribute_is_false_with_a_note() {
    let run = solve("supplied[l] = 0 for listing l where l.deposit != 0.05");
    run.assert_noted("8.40", &["quotes.csv:3 has no `deposit`", "1 other listing"]);
}

#[test]
fn conflicts_and_exports_name_the_instance() {
    let run = tender("solve", &["cap: spent[s] <= 1.00 for seller s"], &[]);
    run.assert_refused(3, &["cap/north: ", "cap/south: "]);
    solve("spent[s] <= 1.00 for seller s").assert_refused(3, &["spent[south] <= 1.00: "]);
    let export = tender("export", &["cap: spent[s] <= 60% spent[*] for seller s"], &[]).stdout;
    assert!(
        export.contains("rule_cap_north: 200 buy_north_1_bolt + 100 buy_north_2_nut - 360"),
        "{export}"
    );
}

#[test]
fn max_and_min_need_no_switch_where_the_direction_allows() {
    let switches = |goal| tender("export", &[goal], &[]).stdout.matches(": 1 only if").count();
    assert_eq!(switches("minimize max(spent[s] for seller s)"), 0);
    assert_eq!(switches("maximize min(spent[s] for seller s)"), 0);
    assert_eq!(switches("maximize max(spent[s] for seller s)"), 1);
}

#[test]
fn a_goals_value_comes_with_its_decimals() {
    let goals = ["minimize cost", "minimize 0.125 bought[nut]", "minimize max(spent[*], 0.00)"];
    let result = tender("solve", &goals, &["--format", "json"]).json();
    let each = result["goals"].as_array().unwrap().iter();
    let values =
        each.map(|goal| (goal["value"].as_i64().unwrap(), goal["decimals"].as_i64().unwrap()));
    assert_eq!(Vec::from_iter(values), [(700, 2), (250, 3), (500, 2)]);
}

#[test]
fn plans_differ_only_in_the_given_terms() {
    let plans =
        |term| tender("solve", &[], &["--plans", "4", "--differ-in", term, "--oracle", "require"]);
    assert_eq!(plans("seller[south]").stdout, "7.00\n8.40\n");
    assert_eq!(plans("supplied[*][nut]").stdout, "7.00\n8.40\n9.30\n");
    assert_eq!(plans("bought[*]").stdout, "7.00\n");
    plans("2 cost").assert_refused(1, &["expected one term"]);
}

#[test]
fn a_column_that_a_rule_names_counts_as_read_and_no_other_is_kept() {
    let (shop, prices) = (
        "basket = { bun = 1 }\nfillers = { bun = 9 }",
        "name;price;kcal;fat\nbun;0,50;1.200,5;3\n",
    );
    let rule = Source::new("rule", "sum(p.kcal * bought[p] for product p) >= 2402");
    let mut reader = Reader::new().prices(Source::new("prices", prices)).keep_for(&rule);
    let mut instance = reader.instance(&Source::new("shop", shop)).unwrap();
    assert_eq!(reader.notes()[0].message(), "the column `fat` is not read");
    instance.add_rule_source(&rule).unwrap();
    assert_eq!(instance.solve(&Options::new()).unwrap().price(), Some(150));
    let error = instance.add_rule_text("p.fat <= 1 for product p").unwrap_err();
    assert!(error.message().contains("was not kept"), "{error}");
}

#[test]
fn a_shops_rule_waits_for_each_basket_of_a_batch() {
    let shop = "rules = ['bought[p] <= p.most for product p']";
    let prices = "name,price,most,kcal\nbun,1,2,100\ntea,2,,0\n";
    let lines = [
        r#"{"basket": {"bun": 2}}"#,
        r#"{"basket": {"bun": 3}}"#,
        r#"{"basket": {"tea": 1}}"#,
        r#"{"basket": {"bun": 2}, "rules": ["sum(p.kcal * bought[p] for product p) < 200"]}"#,
    ];
    let scratch = Scratch::with(&[("shop.toml", shop), ("prices.csv", prices)]);
    let run = scratch.pipe(
        &["batch", "shop.toml", "-", "--prices", "prices.csv", "--format", "csv"],
        &lines.join("\n"),
    );
    let statuses = run.stdout.lines().skip(1).map(|row| row.split(',').nth(1).unwrap());
    assert_eq!(Vec::from_iter(statuses), ["optimal", "infeasible", "error", "infeasible"]);
    assert!(
        run.stdout.contains("shop.toml:1:") && run.stdout.contains("prices.csv:3"),
        "{}",
        run.stdout
    );
}

#[test]
fn a_rule_over_products_follows_later_fillers_and_is_never_dropped() {
    let mut shop = Shop::new();
    shop.add_product("bun", 3).unwrap();
    shop.add_product("tea", 1).unwrap();
    shop.set_attribute("bun", "kcal", 2).unwrap();
    let mut instance = Instance::new(shop, [("bun", 1)]).unwrap();
    instance.add_rule_text("sum(p.kcal * bought[p] for product p) >= 2").unwrap();
    assert_eq!(instance.solve(&Options::new()).unwrap().price(), Some(3));
    instance.set_filler("tea", 1).unwrap();
    assert!(matches!(instance.solve(&Options::new()), Err(SolveError::Rule(_))));
    assert!(instance.try_model().is_err());
    assert!(instance.model().rows().any(|row| row.terms.is_empty() && row.lower == Some(1)));
}

#[test]
fn the_library_has_attributes_and_functions() {
    let mut shop = Shop::new();
    for (name, price, rating) in [("north", 1, 3.9), ("south", 2, 4.8), ("west", 5, 5.0)] {
        let listing = Listing::new("bolt", price).attribute("grade", "A");
        shop.add_seller(Seller::new(name).attribute("rating", rating).listing(listing)).unwrap();
    }
    assert!(shop.add_offer(Offer::for_price("x", 1).item("bolt", 1).attribute("Name", 1)).is_err());
    let mut instance = Instance::new(shop, [("bolt", 6)]).unwrap();
    instance
        .add_rule_text("not seller[s] for seller s where s.rating < 4 and s.grade = \"a\"")
        .unwrap();
    instance.add_rule(Rule::count(["south", "west"].map(Term::seller)).at_least(2)).unwrap();
    assert_eq!(instance.solve(&Options::new()).unwrap().price(), Some(15));
    instance
        .add_goal(Goal::maximize(Expression::min(["south", "west"].map(Term::supplied))))
        .unwrap();
    assert_eq!(instance.solve(&Options::new()).unwrap().price(), Some(21));
    assert!(instance.add_rule(Rule::count([Rule::every(Term::seller("*"))]).at_most(1)).is_err());
    assert!(instance.add_goal(Goal::minimize(Expression::max(Vec::<Term>::new()))).is_err());
}

fn many_products(count: usize) -> Instance {
    let mut shop = Shop::new();
    let names = Vec::from_iter((0..count).map(|at| format!("p{at}")));
    names.iter().for_each(|name| shop.add_product(name, 1).unwrap());
    Instance::new(shop, names.iter().zip([1].repeat(count))).unwrap()
}

#[test]
fn a_sum_without_the_outer_index_is_built_once() {
    let mut instance = many_products(300);
    instance.set_filler("p7", 900).unwrap();
    instance
        .add_rule_text("bought[p] - 0.5 sum(bought[q] - 1 for product q) <= 160 for product p")
        .unwrap();
    instance.add_rule_text("maximize bought[*]").unwrap();
    assert!(instance.model().rows().map(|row| row.terms.len()).sum::<usize>() < 3000);
    assert_eq!(instance.solve(&Options::new()).unwrap().price(), Some(300 + 318));
    let options = Options::new().oracle(shopilp::OracleMode::Off);
    assert_eq!(instance.solve_with_microlp(&options).unwrap().price(), Some(300 + 318));
}

#[test]
fn a_long_expansion_has_a_limit_and_obeys_a_stop() {
    let rule = "sum(bought[p] - bought[q] for product q) <= 9 for product p";
    assert!(
        many_products(3000).add_rule_text(rule).unwrap_err().message().contains("20,000,000 steps")
    );
    let mut instance = many_products(1000);
    instance.add_rule_text(rule).unwrap();
    let options = Options::new().time_limit(Some(std::time::Duration::ZERO));
    assert_eq!(instance.expand_rules(&options), Ok(false));
    let outcome = instance.solve(&options).unwrap();
    assert!(outcome.status == Status::Unknown && outcome.cross_check != CrossCheck::Agreed);
    assert!(!instance.explain(&options).unwrap().is_proven());
    assert_eq!(instance.certify(&options).unwrap().1, None);
}

/// By brute force at each price, from its own down.
fn break_even(case: &Case, offer: usize, lowest: i64) -> BreakEven {
    let mut forced = case.clone();
    forced.force_a_use_of(offer);
    let does_pay = |&price: &i64| {
        let of_sellers = forced.sellers.iter_mut().flat_map(|seller| &mut seller.offers);
        forced.offers.iter_mut().chain(of_sellers).nth(offer).unwrap().price = Some(price);
        brute_force::lowest_price(&forced).is_some_and(|total| total <= lowest)
    };
    (0..=case.all_offers().nth(offer).unwrap().price.unwrap())
        .rev()
        .find(does_pay)
        .map_or(BreakEven::Never, BreakEven::At)
}

#[test]
fn break_even_prices_agree_with_brute_force() {
    let ruled = Shape { rules: 0..=2, may_allow_extra: true, ..TINY };
    let (mut found, mut unsettled) = (0, 0);
    let deals = with_deals(60).filter(|case| !case.allows_partial);
    for case in ruled.cases(500).chain(PROMOTIONS.cases(500)).chain(COUPONS.cases(500)).chain(deals)
    {
        let explanation = case.instance().explain(&Options::new().threads(1)).unwrap();
        for unused in &explanation.unused {
            let offer: usize = unused.name[1..].parse().unwrap();
            match unused.break_even {
                None => assert_eq!(case.all_offers().nth(offer).unwrap().price, None),
                Some(BreakEven::Unsettled) => unsettled += 1,
                Some(settled) => {
                    assert_eq!(
                        settled,
                        break_even(&case, offer, explanation.outcome.price().unwrap()),
                        "{offer} {}",
                        case.to_toml()
                    );
                    found += usize::from(settled != BreakEven::Never);
                }
            }
        }
    }
    assert!(found > 200 && unsettled < 10, "{found} found, {unsettled} unsettled");
}
