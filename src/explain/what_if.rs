//! Solving again with one thing changed.

use std::collections::HashSet;
use std::sync::{Mutex, PoisonError};

use super::break_even::{BreakEven, Probe, Search};
use super::reasons;
use crate::parallel;
use crate::pricing::{Options, OracleMode, Outcome, SolveError, Status};
use crate::shop::{
    CheckedDiscount, CheckedRule, GoalValue, Instance, Plan, Pricing, Quantity, Relation,
};
use crate::stop::Stop;

/// The lowest price with one thing changed or, with goals, the price of the best plan.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct WhatIf {
    /// The offer, the discount, the product, the rule or the seller.
    pub name: String,
    /// In minor units. `None` if there is no plan, or only one that leaves more items missing.
    pub price: Option<i64>,
    /// False if time ran out. The price is then the best found so far, if there is one.
    pub is_proven: bool,
    /// For an offer or a discount that can't be used: why not. The wording is for people, and may change.
    pub reason: Option<String>,
    /// What each goal comes to in the plan that has that price.
    pub goals: Vec<GoalValue>,
    /// For an unused offer that has a price.
    pub break_even: Option<BreakEven>,
    /// What its plan says of that.
    pub(super) probe: Option<Probe>,
    /// How many wanted items that plan leaves out.
    pub(crate) missing: u64,
}

#[derive(Clone, Copy)]
enum Change {
    Use { offer: usize },
    Take { discount: usize },
    OneMore { product: usize },
    OneMoreOf { alternative: usize },
    Without { rule: usize },
    Avoid { seller: usize },
}

/// The lists of an [`Explanation`](super::Explanation).
#[derive(Default)]
pub(super) struct WhatIfs {
    pub unused: Vec<WhatIf>,
    pub untaken: Vec<WhatIf>,
    pub one_more: Vec<WhatIf>,
    pub rule_costs: Vec<WhatIf>,
    pub seller_costs: Vec<WhatIf>,
}

pub(super) fn ask_all(
    instance: &Instance,
    outcome: &Outcome,
    options: &Options,
    stop: &Stop,
) -> Result<WhatIfs, SolveError> {
    let oracle =
        if options.oracle == OracleMode::Require { options.oracle } else { OracleMode::Off };
    let (rules, each) = (&instance.all_rules(), &Options::new().oracle(oracle).threads(1));
    let best = outcome.plan.as_ref().filter(|_| outcome.status.is_proven());
    let search = best.map(|best| Search::new(instance, best, rules, each));
    let asker = Asker { instance, rules, options: each, missing: missing_items(outcome), search };
    let mut questions: Vec<_> = changes(instance, outcome, rules)
        .map(|question| (question, Ok(asker.unanswered(question))))
        .collect();

    // Each first gets its share of the time, so that a hard one doesn't starve the rest.
    let turns = questions.len().div_ceil(parallel::thread_count(options.threads));
    for parts in [turns, 1] {
        let open = questions
            .iter_mut()
            .filter(|entry| entry.1.as_ref().is_ok_and(|answer| !answer.is_proven));
        parallel::for_each(
            open.collect(),
            options.threads,
            |(change, answer): &mut (_, Result<WhatIf, _>)| {
                if !stop.is_due() {
                    *answer = asker.ask(*change, &stop.share(parts));
                }
            },
        );
    }

    // Each thread changes the prices in a copy of its own.
    let copies = Mutex::new(Vec::new());
    let copies = || copies.lock().unwrap_or_else(PoisonError::into_inner);
    parallel::for_each(
        questions.iter_mut().collect(),
        options.threads,
        |(change, answer): &mut (_, Result<WhatIf, _>)| {
            if let (
                &Change::Use { offer },
                Ok(WhatIf { probe: Some(own), break_even, .. }),
                Some(search),
            ) = (&*change, &mut *answer, &asker.search)
            {
                let mut copy = copies().pop().unwrap_or_else(|| instance.clone());
                match search.run(&mut copy, offer, *own, stop) {
                    Ok(found) => *break_even = Some(found),
                    Err(error) => *answer = Err(error),
                }
                copies().push(copy);
            }
        },
    );

    let mut lists = WhatIfs::default();
    for (change, answer) in questions {
        let list = match change {
            Change::Use { .. } => &mut lists.unused,
            Change::Take { .. } => &mut lists.untaken,
            Change::OneMore { .. } | Change::OneMoreOf { .. } => &mut lists.one_more,
            Change::Without { .. } => &mut lists.rule_costs,
            Change::Avoid { .. } => &mut lists.seller_costs,
        };
        list.push(answer?);
    }
    Ok(lists)
}

fn changes(
    instance: &Instance,
    outcome: &Outcome,
    rules: &[&CheckedRule],
) -> impl Iterator<Item = Change> {
    let used: HashSet<&str> =
        outcome.plan.iter().flat_map(Plan::all_offers).map(|used| &*used.offer).collect();
    let mut unused = instance.touching_offers();
    unused.retain(|&offer| {
        outcome.plan.is_some() && !used.contains(instance.shop.offer_names.get(offer))
    });
    let products = instance
        .basket
        .items()
        .iter()
        .filter(|item| instance.shop.check_priced(item.product).is_ok());
    let products = products.map(|item| Change::OneMore { product: item.product });
    // All the instances of an `every` go together.
    let firsts =
        (0..rules.len()).filter(|&at| at == 0 || !rules[at].is_written_with(rules[at - 1]));
    let rules = firsts.map(|rule| Change::Without { rule });
    let parcels = outcome.plan.iter().flat_map(|plan| &plan.parcels);
    let sellers = parcels.filter_map(|parcel| instance.shop.sellers.names.exact(&parcel.seller));
    let sellers = sellers.map(|seller| Change::Avoid { seller });
    rules
        .chain(sellers)
        .chain(outcome.plan.iter().flat_map(|plan| untaken_discounts(instance, plan)))
        .chain(products)
        .chain(
            (0..instance.basket.alternatives.len())
                .map(|alternative| Change::OneMoreOf { alternative }),
        )
        .chain(unused.into_iter().map(|offer| Change::Use { offer }))
}

/// All but those whose scope or whose seller has nothing of the basket.
fn untaken_discounts(instance: &Instance, plan: &Plan) -> Vec<Change> {
    let (shop, largest) = (&instance.shop, instance.largest());
    let sellers = instance.touching_sellers();
    let taken: HashSet<&str> = plan.all_discounts().map(|taken| &*taken.discount).collect();
    let is_listed = |discount: &CheckedDiscount| {
        let scope = discount.scope.as_ref();
        scope.is_none_or(|scope| largest.basket.count_and_worth(shop, scope).0 > 0)
            && discount.seller.is_none_or(|seller| sellers.contains(&seller))
            && !taken.contains(&*discount.name)
    };
    let untaken = shop.discounts.iter().enumerate().filter(|(_, discount)| is_listed(discount));
    untaken.map(|(discount, _)| Change::Take { discount }).collect()
}

struct Asker<'a> {
    instance: &'a Instance,
    rules: &'a [&'a CheckedRule],
    options: &'a Options,
    /// Unless the plan is unproven.
    search: Option<Search<'a>>,
    /// How many items the plan leaves out, if there is one.
    missing: Option<u64>,
}

fn missing_items(outcome: &Outcome) -> Option<u64> {
    outcome.plan.as_ref().map(Plan::missing_count)
}

impl Asker<'_> {
    /// That of the offer to use, if it has one.
    fn price_of(&self, change: Change) -> Option<i64> {
        let Change::Use { offer } = change else { return None };
        let Pricing::Fixed(price) = self.instance.shop.offers[offer].pricing else { return None };
        Some(price)
    }

    /// For what no plan can have, whatever its price.
    fn ruled_out(&self, change: Change, reason: Option<String>) -> WhatIf {
        let break_even = self.price_of(change).map(|_| BreakEven::Never);
        WhatIf { is_proven: true, reason, break_even, ..self.unanswered(change) }
    }

    fn unanswered(&self, change: Change) -> WhatIf {
        let shop = &self.instance.shop;
        let name = match change {
            Change::Use { offer } => shop.offer_names.get(offer),
            Change::Take { discount } => shop.discount_names.get(discount),
            Change::OneMore { product } => shop.product_names.get(product),
            Change::OneMoreOf { alternative } => {
                &self.instance.basket.alternatives[alternative].name
            }
            Change::Without { rule } => self.rules[rule].wording.name(),
            Change::Avoid { seller } => shop.sellers.names.get(seller),
        };
        WhatIf {
            name: name.into(),
            price: None,
            is_proven: false,
            reason: None,
            goals: Vec::new(),
            break_even: self.price_of(change).map(|_| BreakEven::Unsettled),
            probe: None,
            missing: 0,
        }
    }

    fn ask(&self, change: Change, stop: &Stop) -> Result<WhatIf, SolveError> {
        let (mut instance, mut rules) = (self.instance, self.rules.to_vec());
        let (demand, larger);
        match change {
            Change::Use { offer } => {
                if let reason @ Some(_) = reasons::shortage(self.instance, offer) {
                    return Ok(self.ruled_out(change, reason));
                }
                demand = CheckedRule::on_one(Quantity::Offer(offer), Relation::AtLeast, 1);
                rules.push(&demand);
            }
            Change::Take { discount } => {
                if let reason @ Some(_) = reasons::discount_shortage(self.instance, discount) {
                    return Ok(self.ruled_out(change, reason));
                }
                demand = CheckedRule::on_one(Quantity::Taken(discount), Relation::AtLeast, 1);
                rules.push(&demand);
            }
            Change::Avoid { seller } => {
                demand = CheckedRule::on_one(Quantity::Seller(seller), Relation::AtMost, 0);
                rules.push(&demand);
            }
            Change::OneMore { product } => {
                larger = self.instance.with_one_more(product);
                match larger.expand_until(stop) {
                    Ok(true) => (instance, rules) = (&larger, larger.all_rules()),
                    Ok(false) => return Ok(self.unanswered(change)),
                    Err(error) => return Ok(self.ruled_out(change, Some(error.message().into()))),
                }
            }
            Change::OneMoreOf { alternative } => {
                larger = self.instance.with_one_more_of(alternative);
                instance = &larger;
            }
            Change::Without { rule } => {
                rules.retain(|other| !other.is_written_with(self.rules[rule]))
            }
        }
        let outcome = match instance.solve_under(&rules, self.options, stop) {
            Err(SolveError::OracleUnavailable(_)) if stop.is_due() => {
                return Ok(self.unanswered(change));
            }
            solved => solved?.0,
        };
        let is_proven = outcome.status.is_proven();
        let mut answer = WhatIf { is_proven, ..self.unanswered(change) };
        if let (Change::Use { offer }, Some(price), Some(search), true) =
            (change, self.price_of(change), &self.search, is_proven)
        {
            answer.probe = (outcome.plan.is_some() || search.may_find_a_plan(instance, offer))
                .then(|| search.probe_of(instance, offer, price, outcome.plan.as_ref()));
            answer.break_even =
                Some(answer.probe.map_or(BreakEven::Never, |_| BreakEven::Unsettled));
        }
        if missing_items(&outcome).zip(self.missing).is_some_and(|(changed, own)| changed > own) {
            let reason = Some("it would leave more items missing".into());
            return Ok(WhatIf { reason, ..answer });
        }
        let conflict = || instance.conflict_among(&rules, self.options, stop);
        let reason = match (change, outcome.status) {
            (Change::Use { offer }, Status::Infeasible) => {
                Some(reasons::clash(self.instance, offer, &conflict()?))
            }
            (Change::Take { discount }, Status::Infeasible) => {
                Some(reasons::discount_clash(self.instance, discount, &conflict()?))
            }
            _ => None,
        };
        let (price, missing) = (outcome.price(), missing_items(&outcome).unwrap_or(0));
        let goals = outcome.plan.map(|plan| plan.goals).unwrap_or_default();
        Ok(WhatIf { price, reason, goals, missing, ..answer })
    }
}
