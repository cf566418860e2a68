//! The lowest price by trying every plan, straight from the definitions.

use super::case::{Case, CaseOffer, CaseTerm};

#[derive(Clone, Default)]
struct Partial {
    times: Vec<i64>,
    singles: Vec<i64>,
    taken: Vec<i64>,
    cost: i64,
}

pub fn lowest_price(case: &Case) -> Option<i64> {
    with_offers(case, Partial { taken: vec![0; case.products.len()], ..Partial::default() })
}

fn with_offers(case: &Case, plan: Partial) -> Option<i64> {
    if !case.allows_extra && plan.taken.iter().zip(&case.products).any(|(taken, it)| *taken > it.0)
    {
        return None;
    }
    let Some(offer) = case.offers.get(plan.times.len()) else { return with_singles(case, plan) };
    let wanted = |product: &usize| case.products[*product].0;
    let fixed = offer.items.iter().map(|(product, each)| (wanted(product), *each));
    let chosen = offer.choose.iter().map(|(each, from)| (from.iter().map(wanted).sum(), *each));
    let to_cover =
        fixed.chain(chosen).map(|(count, each)| (count + each - 1) / each).max().unwrap_or(0);
    let prices = (0..=to_cover.min(offer.limit.unwrap_or(i64::MAX))).filter_map(|times| {
        let mut plan = plan.clone();
        plan.times.push(times);
        plan.cost += if offer.percent_off.is_none() { times * offer.price } else { 0 };
        for &(product, each) in &offer.items {
            take(case, offer, &mut plan, product, each * times);
        }
        let places: Vec<_> =
            offer.choose.iter().map(|(each, from)| (each * times, &from[..])).collect();
        with_places(case, offer, plan, &places)
    });
    prices.min()
}

fn take(case: &Case, offer: &CaseOffer, plan: &mut Partial, product: usize, count: i64) {
    let price = case.products[product].1;
    plan.taken[product] += count;
    plan.cost +=
        count * offer.percent_off.map_or(0, |percent| price - (price * percent + 50) / 100);
}

/// Each place is the number of items still to choose, and the products left to choose from.
fn with_places(
    case: &Case,
    offer: &CaseOffer,
    plan: Partial,
    places: &[(i64, &[usize])],
) -> Option<i64> {
    match places {
        [] => with_offers(case, plan),
        [(0, _), rest @ ..] => with_places(case, offer, plan, rest),
        [(_, []), ..] => None,
        [(open, [product, others @ ..]), rest @ ..] => {
            let prices = (0..=*open).filter_map(|count| {
                let mut plan = plan.clone();
                take(case, offer, &mut plan, *product, count);
                with_places(case, offer, plan, &[&[(open - count, others)], rest].concat())
            });
            prices.min()
        }
    }
}

fn with_singles(case: &Case, plan: Partial) -> Option<i64> {
    let Some(&(count, price)) = case.products.get(plan.singles.len()) else {
        return meets_rules(case, &plan).then_some(plan.cost);
    };
    let missing = (count - plan.taken[plan.singles.len()]).max(0);
    let prices =
        (missing..=if case.allows_extra { count } else { missing }).filter_map(|singles| {
            let mut plan = plan.clone();
            plan.singles.push(singles);
            plan.cost += singles * price;
            with_singles(case, plan)
        });
    prices.min()
}

fn meets_rules(case: &Case, plan: &Partial) -> bool {
    let pick = |values: &[i64], at: Option<usize>, most: i64| -> i64 {
        at.map_or(values, |at| &values[at..=at]).iter().map(|value| most.min(*value)).sum()
    };
    let value = |term| match term {
        CaseTerm::Offer(at) => pick(&plan.times, at, i64::MAX),
        CaseTerm::Used(at) => pick(&plan.times, at, 1),
        CaseTerm::Single(at) => pick(&plan.singles, at, i64::MAX),
        CaseTerm::Cost => plan.cost,
    };
    case.rules.iter().all(|rule| {
        let total: i64 = rule.terms.iter().map(|&(size, term)| size * value(term)).sum();
        rule.relation.contains(["<", "=", ">"][(total.cmp(&rule.constant) as i8 + 1) as usize])
    })
}
