//! Logic, goals, lists of plans and extended models, as users meet them.

use std::time::Duration;

use serde_json::{Value, json};
use shopilp::good_lp::{constraint, variable, variables};
use shopilp::{
    DiagnosticKind, ExtensionError, Goal, GoodLpModel, Instance, Options, Rule, Status, Term,
};

use crate::logic_properties;
use crate::support::case::hard_case;
use crate::support::{SAMPLE, Scratch, solve_checked};

const LUNCH: &str = r#"products = { roll = 2.75, cola = 1.20, water = 0.80 }
groups = { drinks = ["cola", "water"] }
basket = { roll = 1, cola = 1, water = 1 }
offers = [{ name = "deal", items = { roll = 1 }, choose = [{ count = 1, from = "drinks" }], price = 3.00 }]"#;

fn with_rules(shop: &str, rules: &str) -> Instance {
    let mut instance = Instance::parse(shop).unwrap();
    instance.add_rule_text(rules).unwrap();
    instance
}

fn price(shop: &str, rules: &str) -> Option<i64> {
    solve_checked(&with_rules(shop, rules)).price()
}

fn lp(instance: &Instance) -> String {
    let mut text = Vec::new();
    instance.model().write_lp(&mut text).unwrap();
    String::from_utf8(text).unwrap()
}

fn json_lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn operators_bind_from_not_to_if() {
    for (rule, expected) in [
        ("not used[1] and not used[2]", Some(16)),
        ("not (used[1] and used[2])", Some(14)),
        ("used[2] or used[1] and cost = 16", Some(14)),
        ("(used[2] or used[1]) and cost = 16", None),
        ("if used[2] or used[1] then cost = 15", Some(15)),
        ("if used[2] then if single[7] = 2 then used[1]", Some(15)),
        ("(offer[1] + 1) * 2 >= 4 or (cost) ≠ 14 and (cost <> 15)", Some(15)),
        ("IF used[2] THEN NOT single[7]", Some(15)),
    ] {
        assert_eq!(price(SAMPLE, rule), expected, "{rule}");
    }
}

#[test]
fn a_variable_that_is_named_like_a_keyword_keeps_its_meaning() {
    for name in
        ["or", "and", "not", "if", "then", "else", "every", "minimize", "maximise", "bought"]
    {
        let rules =
            format!("var {name} in 0..3 costs 1\n{name} >= 1\n{name} * 2 >= 3\n2 {name} >= 5");
        assert_eq!(price(SAMPLE, &rules), Some(17), "{name}");
    }
    let error =
        with_rules(SAMPLE, "var or in 0..1").add_rule_text("used[1] or used[2]").unwrap_err();
    assert!(error.help().unwrap().contains("`or` is a variable here"), "{error}");
}

#[test]
fn terms_follow_products_and_groups() {
    for (rule, expected) in [
        ("items[deal][cola] = 0", Some(420)),
        ("items[deal][drinks] = 0", Some(475)),
        ("items[d*][*] = 2 and items[deal][w*]", Some(420)),
        ("every items[deal][c*] = 0", Some(420)),
        ("bought[drinks] = 2 and bought[*] = 3", Some(380)),
        ("bought[cola] = 0", None),
    ] {
        assert_eq!(price(LUNCH, rule), expected, "{rule}");
    }
}

#[test]
fn builders_say_what_their_text_does() {
    let (first, second) = (Term::used("1"), Term::used("2"));
    for rule in [
        Rule::if_then(second.clone(), first.clone()),
        !Rule::from(first.clone()).or(second.clone()),
        Term::Cost.differs_from(14).and(Rule::from(first.clone()).or(!second.clone())),
        Rule::if_then(Rule::if_then(first.clone(), second.clone()), Term::bought("7").equals(0)),
        Rule::every(Term::items_of("*", "8").at_most(1)),
        Rule::every(Term::AllSingles.at_least(1)),
    ] {
        let (text, mut built) = (rule.to_string(), Instance::parse(SAMPLE).unwrap());
        built.add_rule(rule).unwrap();
        assert_eq!(lp(&built), lp(&with_rules(SAMPLE, &text)), "{text}");
        assert!(solve_checked(&built).price() > Some(14), "{text}");
    }
    let mut sample = Instance::parse(SAMPLE).unwrap();
    assert!(
        sample
            .add_rule(!Rule::every(Term::AllUsed))
            .unwrap_err()
            .message()
            .contains("at the start")
    );
    sample.add_goal(Goal::maximize(2 * Term::AllSingles + 1)).unwrap();
    assert_eq!(Vec::from_iter(sample.goals()), ["maximize 2 single[*] + 1"]);
    assert_eq!(solve_checked(&sample).plan.unwrap().goals[0].value, 11);
}

#[test]
fn a_big_m_is_as_small_as_the_bounds_allow() {
    let shop = "[2,5], [[3,0,5],[1,2,10]], [9,2]";
    for (rule, row) in [
        ("if used[2] then offer[1] = 0", "rule_1_1: offer_1 + 3 used_2 <= 3"),
        ("if used[2] then used[1]", "rule_1_1: used_1 - used_2 >= 0"),
        ("if used[2] then 2 offer[1] <= 3", "rule_1_1: offer_1 + 2 used_2 <= 3"),
        // No plan costs more than the regular 28.
        ("if used[2] then cost <= 25", "+ 3 used_2 <= 28"),
        ("var n in 5..9\nif used[2] then n >= 7", "rule_1_1: - var_n + 2 used_2 <= -5"),
        ("used[1] or offer[2] <= 1", "rule_1_1: 0 offer_1 >= 0"),
    ] {
        let text = lp(&with_rules(shop, rule));
        assert!(text.contains(row) && text.contains(rule.lines().last().unwrap()), "{text}");
    }
}

#[test]
fn a_conflict_names_the_one_instance_that_clashes() {
    let outcome = solve_checked(&with_rules(
        SAMPLE,
        "none: every offer[*] = 0\nevery single[*] <= 9\nused[2]",
    ));
    let rules = outcome.conflict.unwrap().rules;
    let names: Vec<_> = rules.iter().map(|rule| (&*rule.name, &*rule.text)).collect();
    assert_eq!(names, [("none/2", "every offer[*] = 0"), ("used[2]", "used[2]")]);
    let unnamed = solve_checked(&with_rules(SAMPLE, "every single[*] >= 3")).conflict.unwrap();
    assert_eq!(unnamed.rules[0].name, "single[8] >= 3");
}

#[test]
fn explain_leaves_out_a_whole_every_and_knows_the_goals() {
    let explanation = with_rules(SAMPLE, "every offer[*] = 0").explain(&Options::new()).unwrap();
    let costs: Vec<_> =
        explanation.rule_costs.iter().map(|rule| (&*rule.name, rule.price)).collect();
    assert_eq!(costs, [("every offer[*] = 0", Some(14))]);
    let scratch = Scratch::sample();
    let text = scratch.run(&["explain", "in", "--rule", "maximize single[*]"]).stdout;
    assert!(
        text.starts_with("The best plan costs 16")
            && text.contains("`maximize single[*]` comes to 5"),
        "{text}"
    );
}

#[test]
fn nesting_every_and_goals_have_limits() {
    let refusal = |shop: &str, rules: &str| {
        let error = Instance::parse(shop).unwrap().add_rule_text(rules).unwrap_err();
        assert_eq!(error.kind(), DiagnosticKind::Limit, "{error}");
        error.message().to_owned()
    };
    assert_eq!(price(SAMPLE, &format!("{}used[1]", "not ".repeat(32))), Some(15));
    for opening in ["not ", "(", "if used[1] then ", "used[1] or (", "not (used[1] and "] {
        assert!(
            refusal(SAMPLE, &format!("{}used[1]", opening.repeat(10_000))).contains("32 levels")
        );
    }
    let deep = (0..100_000).fold(Rule::from(Term::Cost), |rule, _| !rule);
    assert!(
        Instance::parse(SAMPLE)
            .unwrap()
            .add_rule(deep)
            .unwrap_err()
            .message()
            .contains("32 levels")
    );
    assert!(refusal(SAMPLE, &"minimize cost\n".repeat(33)).contains("32 goals"));
    let many_offers = format!("[2], [{}], [3]", ["[2,3]"; 1000].join(","));
    assert!(refusal(&many_offers, &"every offer[*] <= 1\n".repeat(201)).contains("200,000 rules"));
    let long = format!("every {}offer[*] <= 1", "offer[*] + ".repeat(2000));
    assert!(refusal(&many_offers, &long).contains("16 MiB"));
}

#[test]
fn numbers_at_the_limits_give_an_answer_or_a_refusal() {
    let shop = "[1000000], [[2,1999999]], [1000000000]";
    let large = 10_i64.pow(18);
    assert_eq!(
        with_rules(shop, "if used[1] then offer[1] = 7").solve(&Options::new()).unwrap().price(),
        Some(10_i64.pow(15) - 7)
    );
    let rule = format!("{large} offer[1] - {} single[1] <= 0 or not used[1]", large - 1);
    let instance = with_rules(shop, &rule);
    assert!(lp(&instance).contains("offer_1"));
    assert!(instance.try_model().unwrap_err().to_string().contains("overflow: the rule"));
    assert!(instance.solve(&Options::new()).unwrap_err().is_beyond_a_limit());
    let goal = with_rules(shop, &format!("maximize {large} offer[1]"));
    assert!(goal.solve(&Options::new()).unwrap_err().is_beyond_a_limit());
}

#[test]
fn the_json_result_has_the_written_goals() {
    let scratch = Scratch::sample();
    let goals = ["--rule", "few: minimise offer[*]", "--rule", "maximize cost"];
    let run = scratch.run(&[&["solve", "in", "--format", "json"], &goals[..]].concat());
    let expected = json!([
        {"name": "few", "goal": "minimise offer[*]", "value": 0, "decimals": 0},
        {"name": "maximize cost", "goal": "maximize cost", "value": 16, "decimals": 0},
    ]);
    assert_eq!(json_lines(&run.stdout)[0]["goals"], expected);
    assert!(!scratch.run(&["solve", "in", "--format", "json"]).stdout.contains("goals"));
    for command in [
        &["export", "in"][..],
        &["solve", "in", "--certificate", "proof"],
        &["check", "in", "--certificate", "proof"],
    ] {
        let run = scratch.run(&[command, &goals].concat());
        assert!(run.stderr.contains("covers only the first goal"), "{}", run.stderr);
    }
    assert_eq!(scratch.run(&["export", "in", "--rule", "maximize cost"]).stderr, "");
}

#[test]
fn a_goal_that_is_not_proven_is_never_optimal() {
    let mut instance = hard_case().instance();
    instance.add_rule_text("maximize bought[*]\nminimize cost").unwrap();
    let options = Options::new().time_limit(Some(Duration::from_millis(50)));
    assert_eq!(instance.solve(&options).unwrap().status, Status::Feasible);
    let outcomes = instance.best_plans(3, &options).unwrap();
    assert_eq!(Vec::from_iter(outcomes.iter().map(|outcome| outcome.status)), [Status::Feasible]);
}

#[test]
fn the_next_best_of_many_offers_leave_out_the_least_savings() {
    // Few enough offers to split on, and too many.
    for count in [20, 60] {
        let mut shop = shopilp::Shop::new();
        for saving in 1..=count {
            let name = format!("p{saving}");
            shop.add_product(&name, 100).unwrap();
            shop.add_offer(shopilp::Offer::for_price(&name, 200 - saving).item(&name, 2)).unwrap();
        }
        let instance = Instance::new(shop, (1..=count).map(|at| (format!("p{at}"), 2))).unwrap();
        let outcomes = instance.best_plans(7, &Options::new()).unwrap();
        let lowest = 200 * count - count * (count + 1) / 2;
        let lost = outcomes.iter().map(|outcome| outcome.price().unwrap() - lowest);
        assert_eq!(Vec::from_iter(lost), [0, 1, 2, 3, 3, 4, 4]);
    }
}

#[test]
fn plans_come_one_a_line() {
    let scratch = Scratch::sample();
    let run = scratch.run(&["solve", "in", "--plans", "5"]);
    assert_eq!((run.code, &*run.stdout, &*run.stderr), (0, "14\n15\n16\n", ""));
    let results =
        json_lines(&scratch.run(&["solve", "in", "--plans", "2", "--format", "json"]).stdout);
    assert_eq!(
        Vec::from_iter(results.iter().map(|result| json!([result["rank"], result["price"]]))),
        [json!([1, 14]), json!([2, 15])]
    );
    assert!(
        scratch
            .run(&["solve", "in", "--plans", "2", "--format", "receipt"])
            .stdout
            .contains("Plan 2")
    );
    let run = scratch.run(&["solve", "in", "--plans", "2", "--rule", "cost <= 1"]);
    assert!(run.code == 3 && run.stderr.contains("cost <= 1"), "{}", run.stderr);
    scratch.run(&["solve", "in", "--plans", "0"]).assert_refused(2, &["1..=1000"]);
}

#[test]
fn a_batch_line_has_rules_of_its_own() {
    let line = |rules: Value| {
        json!({"basket": {"roll": 1, "cola": 1, "water": 1}, "rules": rules}).to_string()
    };
    let rules = [
        json!(["items[deal][cola] = 0"]),
        json!([]),
        json!(["var n in 1..1 costs 1.00", "cost >= 5"]),
        json!(["used[meal]"]),
        json!(["cost <= 1.00"]),
        json!("used[deal]"),
    ];
    let scratch = Scratch::with(&[
        ("shop.toml", LUNCH),
        ("lines", &rules.clone().map(line).join("\n")),
        ("one.json", &line(rules[0].clone())),
    ]);
    let results = json_lines(&scratch.run(&["batch", "shop.toml", "lines"]).stdout);
    assert_eq!(Vec::from_iter(results[..3].iter().map(|result| &result["price"])), [420, 380, 480]);
    assert!(results[2]["notes"][0].as_str().unwrap().contains("5 is 0.05 here"));
    assert!(results[3]["message"].as_str().unwrap().contains("in `rules`: unknown offer `meal`"));
    assert_eq!(results[4]["conflict_rules"][0]["line"], 5);
    assert_eq!(results[5]["status"], "error");
    scratch.run(&["solve", "shop.toml", "one.json"]).assert_price("4.20");
}

#[test]
fn an_extended_solution_is_priced_from_the_known_variables() {
    let scratch = Scratch::with(&[
        ("in", SAMPLE),
        ("named", "objective value: 18\noffer_1 1\nsingle_8 2\nmember 0.5\n"),
        ("numbered", "s mip 3 5 o 17\nj 1 0\nj 2 1\nj 3 2\nj 4 0\nj 5 1\n"),
        ("broken", "objective value: 5\noffer_1 1\nmember 1\n"),
    ]);
    scratch.run(&["check", "in", "--solution", "named"]).assert_refused(1, &["--extended"]);
    for (file, price, other) in [("named", "15\n", "\"member\""), ("numbered", "14\n", "\"#5\"")] {
        let run = scratch.run(&["check", "in", "--solution", file, "--extended"]);
        assert!(
            run.code == 0 && run.stdout == price && run.stderr.contains(other),
            "{}",
            run.stderr
        );
        assert_eq!(run.stderr.contains("matched by position"), file == "numbered");
    }
    scratch
        .run(&["check", "in", "--solution", "broken", "--extended"])
        .assert_refused(3, &["product_8"]);
}

#[test]
fn a_good_lp_model_comes_back_proven() {
    // The objective is the cost only where that is the first goal.
    for case in logic_properties::cases(30, 2, 0).filter(|case| !case.allows_partial) {
        let instance = case.instance();
        let model = instance.model();
        let mut extended = model.to_good_lp();
        // The least it can be is -2, which takes 6 off.
        let rebate = extended.variables.add(variable().integer().min(-5).max(5));
        extended.constraints.push(constraint!(2 * rebate >= -5));
        extended.objective += 3 * rebate + 1;
        let (outcome, own) = (extended.solve(&Options::new()).unwrap(), solve_checked(&instance));
        assert_eq!(outcome.status, own.status);
        assert_eq!(outcome.objective, own.price().map(|price| i128::from(price) - 5));
        assert_eq!(outcome.value(rebate), own.price().map(|_| -2));
        assert_eq!(outcome.plan.map(|plan| plan.price), own.price());
    }
}

#[test]
fn a_good_lp_model_must_stay_whole_and_bounded() {
    let instance = Instance::parse(SAMPLE).unwrap();
    let model = instance.model();
    let refusal = |change: &dyn Fn(&mut GoodLpModel)| {
        let mut extended = model.to_good_lp();
        change(&mut extended);
        extended.solve(&Options::new()).unwrap_err()
    };
    for (definition, cause) in [
        (variable().min(0).max(1).name("share"), "variable `share` is not an integer"),
        (variable().integer().min(0), "variable 5 needs a `.min()` and a `.max()`"),
        (variable().integer().min(0.2).max(0.8), "no whole number"),
    ] {
        let error = refusal(&|extended| _ = extended.variables.add(definition.clone()));
        assert!(
            matches!(&error, ExtensionError::Variable(message) if message.contains(cause)),
            "{error}"
        );
    }
    for (factor, cause) in
        [(0.5, "is 0.5, which is not a whole"), (1e17, "beyond 2^53"), (f64::NAN, "NaN")]
    {
        let error = refusal(&|extended| {
            extended.constraints.push(constraint!(factor * extended.map.all()[0] <= 1))
        });
        assert!(
            error.to_string().starts_with("the coefficient of variable `offer_1` in constraint 3"),
            "{error}"
        );
        assert!(
            matches!(&error, ExtensionError::Number(message) if message.contains(cause)),
            "{error}"
        );
    }
    let foreign = variables!().add_vector(variable(), 9)[8];
    assert!(
        refusal(&|extended| extended.objective += foreign).to_string().contains("another problem")
    );
    assert!(matches!(refusal(&|extended| extended.constraints.clear()), ExtensionError::Broken(_)));
}

#[test]
fn a_total_that_thousands_of_rules_name_is_written_out_once() {
    // Written out for each rule, these would be beyond the limit on a model's size.
    const OFFERS: i64 = 2500;
    let mut shop = shopilp::Shop::new();
    for name in (0..OFFERS).map(|at| format!("p{at}")) {
        shop.add_product(&name, 10).unwrap();
        shop.add_offer(shopilp::Offer::for_price(&name, 9).item(&name, 1)).unwrap();
    }
    let floor = 10 * OFFERS - 7;
    for rule in
        [format!("every if used[*] then cost >= {floor}"), format!("every cost >= {floor} used[*]")]
    {
        let basket = (0..OFFERS).map(|at| (format!("p{at}"), 1));
        let mut instance = Instance::new(shop.clone(), basket).unwrap();
        instance.add_rule_text(&rule).unwrap();
        assert_eq!(crate::support::proven_price(&instance), floor, "{rule}");
    }
}
