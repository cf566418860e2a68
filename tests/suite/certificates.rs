//! Certificates: random instances get one, and a damaged one is refused.

use shopilp::{CertificateReader, Certification, CheckError, Instance, Options, OracleMode};

use crate::support::brute_force::lowest_price;
use crate::support::case::{
    COUPONS, Case, ORDERS, PROMOTIONS, SELLERS, Shape, TINY, with_alternatives, with_deals,
};

const RULED: Shape = Shape {
    rules: 0..=3,
    may_allow_extra: true,
    has_shop_features: true,
    offers: 1..=4,
    counts: 0..=3,
    ..TINY
};
/// Too tight for the relaxation alone, so proofs have cuts and branches.
const TANGLED: Shape = Shape {
    products: 6..=9,
    counts: 3..=9,
    prices: 20..=999,
    offers: 20..=30,
    offer_percent: 75..=85,
    most_of_each: 4,
    rules: 0..=1,
    ..TINY
};

fn options() -> Options {
    Options::new().oracle(OracleMode::Off).threads(1)
}

/// The certificate, once it has been checked apart from the solve, and the price that it proves.
fn certified(instance: &Instance) -> (String, Option<i64>) {
    let (outcome, text) = instance.certify(&options()).unwrap();
    let text = text.unwrap();
    let checked = instance.check_certificate("proof", text.as_bytes(), &options()).unwrap();
    assert!(matches!(checked.certificate, Some(Certification::Verified { steps: 1.., .. })));
    // Only a solve advises on fillers.
    let mut plan = outcome.plan.clone();
    plan.iter_mut().for_each(|plan| plan.notes.retain(|note| !note.contains("--filler")));
    assert_eq!(
        (checked.status, checked.plan, checked.certificate),
        (outcome.status, plan, outcome.certificate.clone())
    );
    (text, outcome.price())
}

#[test]
fn random_instances_are_certified_at_the_price_of_brute_force() {
    let mut infeasible = 0;
    for case in RULED
        .cases(800)
        .chain(PROMOTIONS.cases(800))
        .chain(SELLERS.cases(400))
        .chain(with_deals(100).chain(with_alternatives(60)).filter(|case| !case.allows_partial))
        .chain(ORDERS.cases(500).filter(|case| !case.allows_partial))
        .chain(COUPONS.cases(400))
    {
        let (text, price) = certified(&case.instance());
        assert_eq!(price, lowest_price(&case), "{case:?}");
        infeasible += usize::from(text.contains("RTP infeas"));
    }
    assert!(infeasible > 200, "only {infeasible} have no plan");
}

#[test]
fn large_numbers_and_many_components_are_certified() {
    let dear = Shape { prices: 10_i64.pow(11)..=10_i64.pow(12), ..TANGLED };
    let bulk = Shape {
        products: 3..=3,
        counts: 10_i64.pow(8)..=10_i64.pow(9),
        offers: 8..=8,
        rules: 0..=0,
        ..TANGLED
    };
    let scattered = Shape { products: 200..=200, offers: 70..=70, ..TANGLED };
    let in_hundreds = TANGLED.cases(20).map(|mut case| {
        case.products.iter_mut().for_each(|product| product.1 *= 100);
        case.offers.iter_mut().flat_map(|offer| &mut offer.price).for_each(|price| *price *= 100);
        case
    });
    for case in dear.cases(30).chain(bulk.cases(30)).chain(scattered.cases(10)).chain(in_hundreds) {
        let instance = case.instance();
        assert_eq!(certified(&instance).1, instance.solve(&options()).unwrap().price());
    }
}

/// A certificate as lines of words.
type Lines = Vec<Vec<String>>;

/// Does `damage` to each certificate that it applies to, and expects the steps to fail with `cause`.
fn assert_refused(cause: &str, damage: impl Fn(&mut Lines) -> Option<()>) {
    let mut damaged = 0;
    for case in TANGLED.cases(120) {
        let text = certified(&case.instance()).0;
        let mut lines: Lines =
            text.lines().map(|line| line.split(' ').map(Into::into).collect()).collect();
        if damage(&mut lines).is_none() {
            continue;
        }
        let text = lines.iter().map(|words| words.join(" ") + "\n").collect::<String>();
        let checked =
            CertificateReader::new("proof", text.as_bytes()).unwrap().check_steps(&options());
        let Err(CheckError::Unreadable(error)) = checked else { panic!("accepted:\n{text}") };
        assert!(error.message().contains(cause) && error.line().is_some(), "{error}");
        damaged += 1;
    }
    assert!(damaged >= 15, "only {damaged} certificates were damaged");
}

fn last_with<'a>(lines: &'a mut Lines, word: &str) -> Option<&'a mut Vec<String>> {
    lines.iter_mut().rfind(|words| words.iter().any(|other| other == word))
}

fn add(word: &mut String, more: i64) {
    *word = (word.parse::<i64>().unwrap() + more).to_string();
}

fn raise_claim(lines: &mut Lines) -> Option<()> {
    last_with(lines, "range")?[2..].iter_mut().for_each(|bound| add(bound, 1));
    Some(())
}

#[test]
fn a_raised_claim_is_refused() {
    assert_refused("doesn't prove the claim", raise_claim);
    // Raising each step that states it only moves the fault there.
    assert_refused("doesn't follow", |lines| {
        raise_claim(lines)?;
        let claims =
            lines.iter_mut().filter(|words| words.get(3).is_some_and(|word| word == "OBJ"));
        claims.for_each(|words| add(&mut words[2], 1));
        Some(())
    });
}

#[test]
fn a_dropped_assumption_is_refused() {
    // The last step takes its two sides' assumptions the wrong way round, so neither is dropped.
    assert_refused("rests on an assumption", |lines| {
        let words = lines.last_mut()?;
        let reason = words.iter().position(|word| word == "uns")?;
        words.swap(reason + 2, reason + 4);
        Some(())
    });
    // The proof ends at a leaf.
    assert_refused("rests on an assumption", |lines| {
        lines.last()?.iter().find(|word| *word == "uns")?;
        while lines.last()?.iter().any(|word| word == "uns") {
            lines.pop();
            add(&mut last_with(lines, "DER")?[1], -1);
        }
        Some(())
    });
}

#[test]
fn a_wrong_sign_is_refused() {
    assert_refused("mix directions", |lines| {
        let words = last_with(lines, "rnd")?;
        let last_weight = words.iter_mut().nth_back(2)?;
        *last_weight = last_weight.strip_prefix('-').map_or(format!("-{last_weight}"), Into::into);
        Some(())
    });
}

#[test]
fn an_unsound_rounding_is_refused() {
    // Without integer variables, the first rounding or split fails.
    assert_refused(" whole ", |lines| {
        last_with(lines, "rnd")?;
        let [from, to] = ["INT", "OBJ"].map(|key| lines.iter().position(|words| words[0] == key));
        lines.splice(from?..to?, [vec!["INT 0".into()]]);
        Some(())
    });
    // A weight changes a little, which leaves a fraction on a variable.
    assert_refused("rounding needs whole coefficients", |lines| {
        let words = last_with(lines, "rnd").filter(|words| words[3] == "OBJ")?;
        let weight = words.iter_mut().rev().find(|word| word.contains('/'))?;
        *weight = weight.replace('/', "00001/") + "00000";
        Some(())
    });
}

#[test]
fn a_split_with_a_gap_is_refused() {
    assert_refused("don't cover all whole numbers", |lines| {
        add(&mut last_with(lines, "asm")?[2], 1);
        Some(())
    });
}

#[test]
fn a_changed_model_is_refused() {
    let changes: [fn(&mut Case); 5] = [
        |case| case.products[0].0 += 1,
        |case| case.products[0].1 += 1,
        |case| case.offers.push(case.offers[0].clone()),
        |case| drop(case.rules.pop()),
        |case| case.allows_extra = true,
    ];
    for case in (Shape { rules: 1..=1, ..TANGLED }).cases(20) {
        let own_proof = certified(&case.instance()).0;
        for change in changes {
            let mut other = case.clone();
            change(&mut other);
            let other_proof = certified(&other.instance()).0;
            for (text, given) in [(&own_proof, &other), (&other_proof, &case)] {
                let error =
                    given.instance().check_certificate("proof", text.as_bytes(), &options());
                assert!(error.unwrap_err().to_string().contains("for another model"));
            }
        }
    }
}

#[test]
fn no_cut_off_file_is_accepted() {
    let instance = TANGLED
        .cases(60)
        .map(|case| case.instance())
        .find(|case| certified(case).0.contains("uns"))
        .unwrap();
    let text = certified(&instance).0;
    for end in (0..text.len() - 1).step_by(text.len() / 300).chain([text.len() - 2]) {
        let checked = instance.check_certificate("proof", &text.as_bytes()[..end], &options());
        assert!(
            matches!(checked, Err(CheckError::Unreadable(error)) if error.line().is_some()),
            "{end}"
        );
    }
}
