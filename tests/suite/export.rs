//! What exports must look like for every solver to read them. `outside_solvers` runs the real ones.

use std::collections::HashSet;

use shopilp::{Instance, Offer, Shop};

use crate::support::{SAMPLE, Scratch};

fn with_rules(text: &str, rules: &str) -> Instance {
    let mut instance = Instance::parse(text).unwrap();
    instance.add_rule_text(rules).unwrap();
    instance
}

fn hostile_names() -> Instance {
    let (long, longer) = ("x".repeat(300), "x".repeat(301));
    let names = [
        "end",
        "st",
        "7up",
        "a-b",
        "a_b",
        "a[1]",
        "café",
        "cafe",
        "two\nEnd\nlines",
        "茶",
        "米",
        &long,
        &longer,
    ];
    let mut shop = Shop::new();
    shop.set_currency("\nEnd\n");
    shop.set_decimals(2).unwrap();
    names.iter().zip(10..).for_each(|(name, price)| shop.add_product(*name, price).unwrap());
    for (name, price) in names.iter().zip(15..) {
        shop.add_offer(Offer::for_price(*name, price).item(*name, 1).choose(1, names)).unwrap();
    }
    let mut instance = Instance::new(shop, names.map(|name| (name, 1))).unwrap();
    instance
        .add_rule_text("end: used[a-b] + used[a_b] = 2\nend: used[\"two\\nEnd\\nlines\"] >= 1")
        .unwrap();
    instance
}

/// Models that break some solver unless they are written with care.
pub fn awkward_instances() -> Vec<Instance> {
    let many: String = (0..300)
        .map(|at| format!("1 7 {} {}\n", at % 17 + 2, 9 * (at % 17 + 2) - at % 7))
        .collect();
    let mut extra = Instance::parse("1\n7 2 3\n2\n1 7 3 5\n2 7 2 9 1 4\n").unwrap();
    extra.set_allow_extra(true);
    vec![
        with_rules(SAMPLE, ""),
        with_rules("0\n0\n", ""),
        with_rules("0\n1\n1 7 3 5\n", ""),
        with_rules("1\n7 3 2\n0\n", ""),
        with_rules("2\n7 3 0\n8 0 0\n0\n", ""),
        with_rules("1\n7 3 2\n2\n1 7 4 1\n1 9 1 1\n", "used[1] + offer[2] <= 0"),
        with_rules(&format!("1\n7 100 10\n300\n{many}"), ""),
        with_rules(SAMPLE, "offer[1] - offer[1] <= 0"),
        with_rules(SAMPLE, "1 + offer[2] < 2"),
        with_rules(SAMPLE, "cost <= 13"),
        with_rules(SAMPLE, "offer[1] - offer[1] >= 1"),
        with_rules(
            "1\n7 9000000 10\n2\n1 7 3 20\n1 7 1 1\n",
            "offer[2] <= 1\nused[1] + used[2] <= 1",
        ),
        with_rules(
            "1\n7 9000000 10\n2\n1 7 3 20\n1 7 1 11\n",
            "offer[1] <= 2\nused[1] + single[7] <= 8999994",
        ),
        extra,
        hostile_names(),
    ]
}

#[test]
fn names_are_safe_and_unique_and_lines_are_short() {
    for instance in awkward_instances() {
        let model = instance.model();
        let names: Vec<&str> = model
            .variables()
            .map(|variable| variable.name)
            .chain(model.rows().map(|row| row.name))
            .collect();
        assert_eq!(names.iter().collect::<HashSet<_>>().len(), names.len());
        let is_safe = |name: &&str| {
            name.len() <= 100
                && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
        };
        assert!(names.iter().all(is_safe), "{names:?}");

        let (mut lp, mut mps) = (Vec::new(), Vec::new());
        model.write_lp(&mut lp).unwrap();
        model.write_mps(&mut mps).unwrap();
        let (lp, mps) = (String::from_utf8(lp).unwrap(), String::from_utf8(mps).unwrap());
        assert!(lp.lines().chain(mps.lines()).all(|line| line.len() <= 255));
        let headings: Vec<&str> =
            lp.lines().filter(|line| !line.starts_with([' ', '\\'])).collect();
        assert_eq!(headings, ["Minimize", "Subject To", "Bounds", "Generals", "End"]);
        assert_eq!(mps.lines().filter(|line| !line.starts_with([' ', '*'])).count(), 6);
    }
}

#[test]
fn a_name_that_is_safe_already_is_kept() {
    let instance = hostile_names();
    let model = instance.model();
    let cost = |name| {
        model.variables().find(|variable| variable.name == name).map(|variable| variable.cost)
    };
    assert_eq!(
        ["single_a_b", "single_cafe", "single_7up"].map(cost),
        [Some(14), Some(17), Some(12)]
    );
}

#[test]
fn the_model_is_exported_as_formulated_with_rules_and_extra_items() {
    let scratch = Scratch::with(&[("in", "1\n7 3 2\n2\n1 7 2 9\n1 9 1 1\n")]);
    let lp =
        scratch.run(&["export", "in", "--allow-extra", "--rule", "once: 1 + offer[1] <= 2"]).stdout;
    for line in [
        " product_7: 2 offer_1 + single_7 >= 3",
        " rule_once: offer_1 <= 1",
        "\\ rule_once: 1 + offer[1] <= 2",
        " 0 <= offer_1 <= 2",
        " 0 <= offer_2 <= 0",
    ] {
        assert!(lp.lines().any(|other| other == line), "no {line:?} in\n{lp}");
    }
}

#[test]
fn the_extension_picks_the_format_unless_it_is_given() {
    let scratch = Scratch::sample();
    for (args, last_line) in [
        (&["-o", "a.MPS"][..], "ENDATA\n"),
        (&["-o", "b.lp"], "End\n"),
        (&["-o", "c.txt"], "End\n"),
        (&["-o", "d.lp", "--format", "mps"], "ENDATA\n"),
    ] {
        assert_eq!(scratch.run(&[&["export", "in"], args].concat()).code, 0);
        assert!(scratch.read(args[1]).ends_with(last_line));
    }
}
