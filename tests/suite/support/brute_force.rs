//! The lowest price by trying every plan, straight from the definitions: each use of an offer is
//! filled on its own, in every way.

use std::collections::{BTreeMap, BTreeSet};

use super::case::{
    Case, CaseCondition, CaseDiscount, CaseFormula, CaseListing, CaseOffer, CasePlace, CaseRule,
    CaseSeller, CaseTerm,
};

/// What some uses of one offer come to.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Tally {
    times: i64,
    /// By product. Unwanted items are left out.
    taken: Vec<i64>,
    /// The same with them. Empty unless the case has formulas or goals.
    held: Vec<i64>,
    items: i64,
    cost: i64,
    /// Discounts that are not rounded yet, in hundredths.
    exact_off: i64,
    /// The regular sum of all items, and of those that the offer's own price covers.
    worth: i64,
    covered: i64,
    /// By discount, what it adds to the base.
    bases: Vec<i64>,
}

/// What is ordered from the sellers.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Orders {
    /// By product.
    counts: Vec<i64>,
    cost: i64,
    /// By seller.
    used: Vec<i64>,
    spent: Vec<i64>,
    /// By listing. Empty unless the case has rules over its data.
    supplied: Vec<i64>,
    /// By product, the items of the sellers' offers, if they may be extra.
    spare: Vec<i64>,
    /// By offer and by discount of a seller.
    uses: Vec<i64>,
    taken: Vec<i64>,
}

/// How good a plan is. The better one is the lesser.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Score {
    pub missing: i64,
    /// For each goal, its value, negated if it is maximized.
    pub losses: Vec<i64>,
    pub price: i64,
    pub fillers: i64,
}

/// The best score for each choice of uses, discounts, variables and sellers.
type Kinds = BTreeMap<Vec<i64>, Score>;

pub fn lowest_price(case: &Case) -> Option<i64> {
    best_scores(case).first().map(|best| best.price)
}

/// That of each kind of plan, the best first.
pub fn best_scores(case: &Case) -> Vec<Score> {
    let mut found = Kinds::new();
    let mut largest = Vec::from_iter(case.products.iter().map(|product| product.0));
    case.fillers.iter().for_each(|&(product, most)| largest[product] += most);
    let serving = case
        .alternatives
        .iter()
        .flat_map(|(products, count)| products.iter().map(|&product| (product, *count)));
    let serving = Vec::from_iter(serving);
    serving.iter().for_each(|&(product, most)| largest[product] += most);
    let additions = [&case.fillers[..], &serving].concat();
    let missing =
        case.products.iter().map(|product| (0, product.0 * i64::from(case.allows_partial)));
    for point in points(additions.iter().map(|addition| (0, addition.1)).chain(missing)) {
        let (added, missing) = point.split_at(additions.len());
        let mut larger = case.clone();
        larger.products.iter_mut().zip(missing).for_each(|(product, count)| product.0 -= count);
        additions
            .iter()
            .zip(added)
            .for_each(|(addition, count)| larger.products[addition.0].0 += count);
        let (added, served) = added.split_at(case.fillers.len());
        let Some(unserved) = unserved(case, served) else { continue };
        let ways = ways_to_order(&larger, &largest).into_iter();
        let ways = ways.flat_map(|orders| {
            let counted = points(orders.spare.iter().map(|&spare| (0, spare)));
            counted.into_iter().map(move |counted| (orders.clone(), counted))
        });
        for (orders, counted) in ways {
            let mut left = larger.clone();
            for (at, product) in left.products.iter_mut().enumerate() {
                product.0 -= orders.counts[at] + counted[at];
            }
            if left.products.iter().any(|product| product.0 < 0) {
                continue;
            }
            if left.products[case.priced_count()..].iter().all(|product| product.0 == 0) {
                let ways: Vec<_> =
                    left.offers.iter().map(|offer| ways_to_use(&left, offer)).collect();
                let mut keep = |kind, score: Score| {
                    let [fillers, missing] =
                        [added, missing].map(|counts| counts.iter().sum::<i64>());
                    let score = Score { fillers, missing: unserved + missing, ..score };
                    let known = found.entry(kind).or_insert_with(|| score.clone());
                    *known = score.min(known.clone());
                };
                with_offers(&left, &orders, &ways, &mut Vec::new(), &mut keep);
            }
        }
    }
    let mut scores = Vec::from_iter(found.into_values());
    scores.sort();
    scores
}

/// `served` has a count for each product of each alternative. `None` if those don't fit.
fn unserved(case: &Case, served: &[i64]) -> Option<i64> {
    let mut served = served.iter();
    let each = case.alternatives.iter().map(|(products, count)| {
        let left = count - served.by_ref().take(products.len()).sum::<i64>();
        (left == 0 || (left > 0 && case.allows_partial)).then_some(left)
    });
    each.sum()
}

/// `largest` has each product's count with all that a plan may add.
fn ways_to_order(case: &Case, largest: &[i64]) -> BTreeSet<Orders> {
    let none = vec![0; case.products.len()];
    let nothing = Orders { counts: none.clone(), spare: none, ..Orders::default() };
    let mut ways = BTreeSet::from([nothing.clone()]);
    for seller in &case.sellers {
        let most = |listing: &CaseListing| {
            case.products[listing.product].0.min(listing.stock.unwrap_or(i64::MAX))
        };
        let most_uses = |offer: &CaseOffer| {
            let to_cover =
                offer.items.iter().map(|&(product, each)| (largest[product] + each - 1) / each);
            to_cover.max().unwrap().min(offer.limit.unwrap_or(i64::MAX))
        };
        let ends = seller.listings.iter().map(most).chain(seller.offers.iter().map(most_uses));
        let ends = ends.chain(seller.discounts.iter().map(|_| 1));
        let mut parcels = points(ends.map(|most| (0, most)));
        parcels.retain(|parcel| with_parcel(case, seller, parcel, nothing.clone()).is_some());
        let pairs =
            ways.iter().flat_map(|orders| parcels.iter().map(move |parcel| (orders, parcel)));
        ways = pairs
            .filter_map(|(orders, parcel)| with_parcel(case, seller, parcel, orders.clone()))
            .collect();
    }
    ways
}

/// `point` has a count for each of the seller's listings, then for its offers and its discounts.
fn with_parcel(
    case: &Case,
    seller: &CaseSeller,
    point: &[i64],
    mut orders: Orders,
) -> Option<Orders> {
    let (parcel, rest) = point.split_at(seller.listings.len());
    let (uses, taken) = rest.split_at(seller.offers.len());
    let (mut goods, mut items, mut weight) = (0, parcel.iter().sum::<i64>(), 0);
    for (offer, times) in seller.offers.iter().zip(uses) {
        goods += times * offer.price.unwrap();
        weight += times * offer.weight.unwrap_or(0);
        for &(product, each) in &offer.items {
            let counts = if case.allows_extra { &mut orders.spare } else { &mut orders.counts };
            counts[product] += times * each;
            items += times * each;
        }
    }
    let is_used = items > 0;
    for (listing, &count) in seller.listings.iter().zip(parcel).filter(|entry| *entry.1 > 0) {
        orders.counts[listing.product] += count;
        goods += count * listing.price;
        if count < listing.min.unwrap_or(0) || count % listing.multiple.unwrap_or(1) != 0 {
            return None;
        }
        weight += count * listing.weight.unwrap_or(0);
        let is_in_the_lot =
            |other: &CaseListing| (other.product, other.lot) == (listing.product, listing.lot);
        let lot = seller.listings.iter().zip(parcel).filter(|entry| is_in_the_lot(entry.0));
        let stock =
            lot.clone().filter_map(|entry| entry.0.stock).max().filter(|_| listing.lot.is_some());
        if stock.is_some_and(|stock| lot.map(|entry| entry.1).sum::<i64>() > stock) {
            return None;
        }
    }
    if orders.counts.iter().zip(&case.products).any(|(count, product)| *count > product.0) {
        return None;
    }
    let (mut left, mut tiers) = (goods, BTreeSet::new());
    for (discount, _) in seller.discounts.iter().zip(taken).filter(|(_, taken)| **taken == 1) {
        let is_allowed = is_used
            && left >= discount.spend.unwrap_or(0)
            && discount.tier.is_none_or(|tier| tiers.insert(tier));
        left -= is_allowed.then(|| amount_off(case, discount, left))?;
    }
    orders.uses.extend(uses);
    orders.taken.extend(taken);
    let sizes = [("goods", goods), ("items", items), ("weight", weight)];
    let highest_steps = sizes.into_iter().filter_map(|(measure, size)| {
        let reached =
            seller.steps.iter().filter(|step| step.measure == measure && step.from <= size);
        reached.max_by_key(|step| step.from)
    });
    let shipping = highest_steps.map(|step| step.shipping).max().or(seller.shipping);
    orders.supplied.extend(parcel.iter().filter(|_| case.has_data()));
    let is_free = !is_used || seller.free_from.is_some_and(|threshold| goods >= threshold);
    orders.cost += left + if is_free { 0 } else { shipping.unwrap_or(0) };
    orders.used.push(is_used.into());
    orders.spent.push(goods);
    (!is_used || goods >= seller.min_order.unwrap_or(0)).then_some(orders)
}

fn round(case: &Case, hundredths: i64) -> i64 {
    let (whole, rest) = (hundredths / 100, hundredths % 100);
    let goes_up = match case.rounding {
        Some("down") => false,
        Some("up") => rest > 0,
        Some("half-down") => rest > 50,
        Some("half-even") => rest > 50 || (rest == 50 && whole % 2 == 1),
        _ => rest >= 50,
    };
    whole + i64::from(goes_up)
}

fn amount_off(case: &Case, discount: &CaseDiscount, base: i64) -> i64 {
    let due =
        discount.amount_off.or(discount.percent_off.map(|percent| round(case, base * percent)));
    due.unwrap().min(base).min(discount.max_off.unwrap_or(base))
}

fn wanted(case: &Case, products: &[usize]) -> i64 {
    products.iter().map(|&product| case.products[product].0).sum()
}

fn worth(case: &Case, products: &[usize]) -> i64 {
    products.iter().map(|&product| case.products[product].0 * case.products[product].1).sum()
}

fn meets(case: &Case, conditions: &[CaseCondition]) -> bool {
    conditions.iter().all(|condition| {
        wanted(case, &condition.from) >= condition.count.unwrap_or(1)
            && worth(case, &condition.from) >= condition.spend.unwrap_or(0)
    })
}

/// The bases of an offer's uses that cost this much, if it has one joint price.
fn joint_bases(case: &Case, offer: &CaseOffer, cost: i64) -> Option<Vec<i64>> {
    let has_a_percentage =
        offer.percent_off.is_some() || offer.choose.iter().any(|place| place.percent_off.is_some());
    let is_joint =
        offer.price.or(offer.amount_off).is_some() || (has_a_percentage && case.rounds_once);
    let chosen = offer.choose.iter().flat_map(|place| place.from.clone());
    let named: Vec<usize> = offer.items.iter().map(|item| item.0).chain(chosen).collect();
    let has_all = |scope: &Vec<usize>| named.iter().all(|product| scope.contains(product));
    let bases = case
        .discounts
        .iter()
        .map(|discount| cost * i64::from(discount.scope.as_ref().is_some_and(has_all)));
    is_joint.then(|| bases.collect())
}

fn ways_to_use(case: &Case, offer: &CaseOffer) -> Vec<Tally> {
    let fixed = offer.items.iter().map(|&(product, each)| (wanted(case, &[product]), each));
    let chosen = offer.choose.iter().map(|place| (wanted(case, &place.from), place.min));
    let to_cover = fixed.chain(chosen).map(|(count, each)| (count + each - 1) / each).max();
    let to_cover = to_cover.filter(|_| meets(case, &offer.requires));
    let (taken, bases) = (vec![0; case.products.len()], vec![0; case.discounts.len()]);
    let held = if case.formulas.is_empty() && case.goals.is_empty() && !case.has_data() {
        Vec::new()
    } else {
        taken.clone()
    };
    let mut latest = BTreeSet::from([Tally { taken, held, bases, ..Tally::default() }]);
    let mut ways = latest.clone();
    let places: Vec<_> =
        offer.choose.iter().map(|place| (place, fillings(case, offer, place))).collect();
    for _ in 0..to_cover.unwrap_or(0).min(offer.limit.unwrap_or(i64::MAX)) {
        latest = latest.into_iter().filter_map(|tally| start_a_use(case, offer, tally)).collect();
        for (place, fillings) in &places {
            let pairs = latest
                .iter()
                .flat_map(|tally| fillings.iter().map(move |filling| (tally, filling)));
            latest = pairs
                .filter_map(|(tally, filling)| fill(case, offer, place, filling, tally.clone()))
                .collect();
        }
        ways.extend(latest.clone());
    }
    let (spend, amount_off) = (offer.spend.unwrap_or(0), offer.amount_off.unwrap_or(0));
    ways.retain(|way| way.worth >= spend * way.times && way.covered >= amount_off * way.times);
    let settled = |way: Tally| {
        let cost = way.cost - round(case, way.exact_off);
        let bases = joint_bases(case, offer, cost).unwrap_or(way.bases);
        Tally { cost, bases, exact_off: 0, worth: 0, covered: 0, ..way }
    };
    ways.into_iter().map(settled).collect::<BTreeSet<_>>().into_iter().collect()
}

fn start_a_use(case: &Case, offer: &CaseOffer, mut tally: Tally) -> Option<Tally> {
    tally.times += 1;
    tally.cost += offer.price.unwrap_or(0) - offer.amount_off.unwrap_or(0);
    let items = offer.items.iter().flat_map(|&(product, each)| vec![product; each as usize]);
    fill(case, offer, &CasePlace::default(), &items.collect::<Vec<_>>(), tally)
}

/// Each list of items that can fill the place once, cheapest first.
fn fillings(case: &Case, offer: &CaseOffer, place: &CasePlace) -> Vec<Vec<usize>> {
    let mut from = place.from.clone();
    from.sort_by_key(|&product| case.products[product].1);
    let threshold = offer.spend.max(offer.amount_off).filter(|_| case.allows_extra).unwrap_or(0);
    let cheapest = from.iter().map(|&product| case.products[product].1).find(|&price| price > 0);
    let useful = wanted(case, &from) + cheapest.map_or(0, |price| (threshold + price - 1) / price);
    let most = useful.clamp(place.min, place.max.unwrap_or(i64::MAX)) as usize;
    let mut lists = vec![vec![]];
    for product in from {
        let longer = |list: Vec<usize>| {
            (0..=most - list.len()).map(move |count| [list.clone(), vec![product; count]].concat())
        };
        lists = lists.into_iter().flat_map(longer).collect();
    }
    lists.retain(|list| list.len() as i64 >= place.min);
    if place.cheapest.is_some() { with_ties_in_any_order(case, lists) } else { lists }
}

fn with_ties_in_any_order(case: &Case, mut waiting: Vec<Vec<usize>>) -> Vec<Vec<usize>> {
    let mut lists = BTreeSet::new();
    while let Some(list) = waiting.pop() {
        for at in (1..list.len()).filter(|_| !lists.contains(&list)) {
            if case.products[list[at - 1]].1 == case.products[list[at]].1 {
                let mut swapped = list.clone();
                swapped.swap(at - 1, at);
                waiting.push(swapped);
            }
        }
        lists.insert(list);
    }
    lists.into_iter().collect()
}

/// `None` if that takes more than the basket allows.
fn fill(
    case: &Case,
    offer: &CaseOffer,
    place: &CasePlace,
    items: &[usize],
    mut tally: Tally,
) -> Option<Tally> {
    for (&product, rank) in items.iter().zip(0..) {
        let (count, regular) = case.products[product];
        let is_covered = place.each.or(place.percent_off).is_none();
        let (charge, percent) = match (place.each, offer.price) {
            (Some(each), _) => (each, None),
            (_, Some(_)) if is_covered => (0, None),
            _ if is_covered => (regular, offer.percent_off),
            _ => (
                regular,
                place.percent_off.filter(|_| place.cheapest.is_none_or(|cheapest| rank < cheapest)),
            ),
        };
        let off = regular * percent.unwrap_or(0);
        let surcharge = place.surcharges.iter().find(|it| it.0 == product).map_or(0, |it| it.1);
        let paid = charge + surcharge - if case.rounds_once { 0 } else { round(case, off) };
        tally.cost += paid;
        for (base, discount) in tally.bases.iter_mut().zip(&case.discounts) {
            *base += paid
                * i64::from(discount.scope.as_ref().is_some_and(|scope| scope.contains(&product)));
        }
        tally.exact_off += if case.rounds_once { off } else { 0 };
        tally.items += 1;
        tally.held.get_mut(product).into_iter().for_each(|held| *held += 1);
        tally.worth += regular;
        tally.covered += if is_covered { regular } else { 0 };
        if tally.taken[product] == count && !case.allows_extra {
            return None;
        }
        tally.taken[product] = count.min(tally.taken[product] + 1);
    }
    Some(tally)
}

/// Tries each plan where the first offers are used as `chosen`, and the others in any way.
fn with_offers<'a>(
    case: &Case,
    orders: &Orders,
    ways: &'a [Vec<Tally>],
    chosen: &mut Vec<&'a Tally>,
    keep: &mut impl FnMut(Vec<i64>, Score),
) {
    let missing =
        |at: usize| case.products[at].0 - chosen.iter().map(|way| way.taken[at]).sum::<i64>();
    let missing = (0..case.products.len()).map(missing);
    if !case.allows_extra && missing.clone().any(|count| count < 0) {
        return;
    }
    if let Some(next) = ways.get(chosen.len()) {
        for way in next {
            chosen.push(way);
            with_offers(case, orders, ways, chosen, keep);
            chosen.pop();
        }
        return;
    }
    let singles = missing.zip(&case.products).map(|(missing, &(count, _))| {
        (missing.max(0), if case.allows_extra { count } else { missing })
    });
    let discounts = case.discounts.iter().map(|_| (0, 1));
    let variables = case.variables.iter().map(|&(low, high, _)| (low, high));
    let ranges = singles.chain(discounts).chain(variables);
    map_points(ranges, |point| score(case, orders, chosen, point))
        .flatten()
        .for_each(|(kind, score)| keep(kind, score));
}

fn points(ranges: impl Iterator<Item = (i64, i64)>) -> Vec<Vec<i64>> {
    map_points(ranges, <[i64]>::to_vec).collect()
}

/// Visits each whole point of the ranges, counting like an odometer.
fn map_points<T>(
    ranges: impl Iterator<Item = (i64, i64)>,
    mut visit: impl FnMut(&[i64]) -> T,
) -> impl Iterator<Item = T> {
    let ranges: Vec<(i64, i64)> = ranges.collect();
    let mut point: Vec<i64> = ranges.iter().map(|range| range.0).collect();
    let count: i64 = ranges.iter().map(|(low, high)| (high - low + 1).max(0)).product();
    (0..count).map(move |_| {
        let result = visit(&point);
        for (value, &(low, high)) in point.iter_mut().zip(&ranges) {
            if *value < high {
                *value += 1;
                break;
            }
            *value = low;
        }
        result
    })
}

/// `point` is the singles, then 1 for each discount taken, then the variables' values. The score
/// comes with the plan's kind.
fn score(
    case: &Case,
    orders: &Orders,
    uses: &[&Tally],
    point: &[i64],
) -> Option<(Vec<i64>, Score)> {
    let (singles, rest) = point.split_at(case.products.len());
    let (taken, variables) = rest.split_at(case.discounts.len());
    let singly: i64 =
        singles.iter().zip(&case.products).map(|(count, product)| count * product.1).sum();
    let subtotal = singly + uses.iter().map(|way| way.cost).sum::<i64>();
    let (mut cost, mut tiers, mut reduced) = (subtotal, BTreeSet::new(), BTreeSet::new());
    let mut discounts: Vec<_> =
        case.discounts.iter().enumerate().filter(|entry| taken[entry.0] == 1).collect();
    discounts.sort_by_key(|entry| entry.1.scope.is_none());
    for (at, discount) in discounts {
        let (mut base, mut regular) = (cost, case.regular_price());
        if let Some(scope) = &discount.scope {
            let singly: i64 =
                scope.iter().map(|&product| singles[product] * case.products[product].1).sum();
            base = singly + uses.iter().map(|way| way.bases[at]).sum::<i64>();
            regular = worth(case, scope);
        }
        let spent = if discount.is_on_regular { regular } else { base };
        let is_allowed = spent >= discount.spend.unwrap_or(0)
            && meets(case, &discount.requires)
            && discount.tier.is_none_or(|tier| tiers.insert(tier))
            && discount.scope.iter().flatten().all(|product| reduced.insert(product));
        cost -= is_allowed.then(|| amount_off(case, discount, base))?;
    }
    cost += variables
        .iter()
        .zip(&case.variables)
        .map(|(value, variable)| value * variable.2)
        .sum::<i64>();
    cost += orders.cost;

    let sellers_offers = case
        .sellers
        .iter()
        .enumerate()
        .flat_map(|(at, seller)| seller.offers.iter().map(move |offer| (at, offer)));
    let (owners, from_sellers): (Vec<usize>, Vec<Tally>) = sellers_offers
        .zip(&orders.uses)
        .map(|((seller, offer), &times)| {
            let mut held = vec![0; case.products.len()];
            offer.items.iter().for_each(|&(product, each)| held[product] = times * each);
            (seller, Tally { times, items: held.iter().sum(), held, ..Tally::default() })
        })
        .unzip();
    let (own, uses) = (uses.len(), Vec::from_iter(uses.iter().copied().chain(&from_sellers)));
    let times: Vec<i64> = uses.iter().map(|way| way.times).collect();
    let taken = [taken, &orders.taken].concat();
    let pick = |values: &[i64], at: Option<usize>, most: i64| -> i64 {
        at.map_or(values, |at| &values[at..=at]).iter().map(|value| most.min(*value)).sum()
    };
    let held = |offer, product| {
        let each: Vec<i64> = uses.iter().map(|way| pick(&way.held, product, i64::MAX)).collect();
        pick(&each, offer, i64::MAX)
    };
    let value = |term| match term {
        CaseTerm::ItemsOf(offer, product) => held(offer, product),
        CaseTerm::Bought(at) => {
            let others =
                [singles, &orders.counts, &orders.spare].map(|counts| pick(counts, at, i64::MAX));
            (0..own).map(|offer| held(Some(offer), at)).chain(others).sum()
        }
        CaseTerm::Offer(at) => pick(&times, at, i64::MAX),
        CaseTerm::Used(at) => pick(&times, at, 1),
        CaseTerm::Single(at) => pick(singles, at, i64::MAX),
        CaseTerm::Items(at) => uses[at].items,
        CaseTerm::Taken(at) => taken[at],
        CaseTerm::Variable(at) => variables[at],
        CaseTerm::Seller(at) => pick(&orders.used, at, 1),
        CaseTerm::Spent(at) => pick(&orders.spent, at, i64::MAX),
        CaseTerm::Supplied(seller, product) => {
            let listings =
                case.sellers.iter().enumerate().flat_map(|(at, it)| {
                    it.listings.iter().map(move |listing| (at, listing.product))
                });
            let listed = listings
                .zip(&orders.supplied)
                .filter(|&((at, listed), _)| at == seller && product.is_none_or(|it| it == listed));
            let offers = (0..owners.len()).filter(|&at| owners[at] == seller);
            listed
                .map(|(_, count)| *count)
                .chain(offers.map(|at| held(Some(own + at), product)))
                .sum()
        }
        CaseTerm::FromAListing(at) => orders.supplied[at],
        CaseTerm::Subtotal => subtotal,
        CaseTerm::Cost => cost,
    };
    let meets_rules = case.rules.iter().all(|rule| compares(rule, &value))
        && case.formulas.iter().all(|formula| holds(formula, uses.len(), &value))
        && case.data_rules.iter().all(|rule| rule.value(&value));
    meets_rules.then(|| {
        let losses = case
            .goals
            .iter()
            .map(|goal| total(&goal.terms, &value) * if goal.is_maximized { -1 } else { 1 });
        let last = case
            .data_goal
            .iter()
            .map(|(is_maximized, sum)| sum.value(&value) * if *is_maximized { -1 } else { 1 });
        let losses = losses.chain(last);
        (
            [&times, rest, &orders.used, &orders.taken].concat(),
            Score { missing: 0, losses: losses.collect(), price: cost, fillers: 0 },
        )
    })
}

fn total(terms: &[(i64, CaseTerm)], value: &impl Fn(CaseTerm) -> i64) -> i64 {
    terms.iter().map(|&(size, term)| size * value(term)).sum()
}

fn compares(rule: &CaseRule, value: &impl Fn(CaseTerm) -> i64) -> bool {
    let order = total(&rule.terms, value).cmp(&rule.constant);
    let relation = if rule.relation == "!=" { "<>" } else { rule.relation };
    relation.contains(["<", "=", ">"][(order as i8 + 1) as usize])
}

fn holds(formula: &CaseFormula, offers: usize, value: &impl Fn(CaseTerm) -> i64) -> bool {
    let holds = |part| holds(part, offers, value);
    match formula {
        CaseFormula::Comparison(rule) => compares(rule, value),
        CaseFormula::Lone(term) => value(*term) >= 1,
        CaseFormula::Not(inner) => !holds(inner),
        CaseFormula::And(parts) => holds(&parts[0]) && holds(&parts[1]),
        CaseFormula::Or(parts) => holds(&parts[0]) || holds(&parts[1]),
        CaseFormula::IfThen(parts) => !holds(&parts[0]) || holds(&parts[1]),
        CaseFormula::Every(rule) => (0..offers).all(|offer| {
            compares(rule, &|term| {
                value(match term {
                    CaseTerm::Offer(None) => CaseTerm::Offer(Some(offer)),
                    CaseTerm::Used(None) => CaseTerm::Used(Some(offer)),
                    CaseTerm::ItemsOf(None, product) => CaseTerm::ItemsOf(Some(offer), product),
                    other => other,
                })
            })
        }),
    }
}
