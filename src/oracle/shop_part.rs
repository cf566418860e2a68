//! The lowest price of a basket that is all bought from the shop itself.

use super::budget::{Budget, Need, Skip};
use super::checkout::{Checkout, Spent, open_discounts};
use super::money;
use super::question::{Group, Question};
use super::rules::Rules;
use super::scopes::{Scopes, spread};
use super::sets::{self, Sets};
use super::sweep::Sweep;
use super::tables::Tables;
use crate::shop::{CheckedRule, Instance, Quantity, Relation};

/// No other method is sized up for a group whose table takes fewer steps than this.
const QUICK: u128 = 50_000;

/// A basket that is worth pricing, and the way to do it.
pub(super) struct ShopPart<'a> {
    question: Question<'a>,
    groups: Vec<Group<'a>>,
    rules: Rules,
    scopes: Scopes<'a>,
    discounts: Vec<usize>,
    route: Route,
}

enum Route {
    /// The rules don't tell plans with the same subtotal apart, so each group has its own method, and
    /// is in some scopes. The last groups have none: they are partly in a scope, so they need `sets`.
    Apart(Vec<(Method, Vec<bool>)>),
    /// The rules' running totals are carried from group to group.
    Together(Method),
}

pub(super) enum Method {
    Singles,
    Tables(Tables),
    Sweep(Sweep),
    Sets,
}

impl<'a> ShopPart<'a> {
    /// Sizes the work up. Each comparison's total starts at its entry in `starts`, or else at 0.
    pub fn prepare(
        instance: &'a Instance,
        checked_rules: &[&CheckedRule],
        starts: &[i128],
        budget: &mut Budget,
    ) -> Result<Self, Skip> {
        let question = Question::new(instance);
        let mut groups = question.groups(budget)?;
        let no_singles = no_singles_without_a_price(instance);
        let checked_rules = Vec::from_iter(checked_rules.iter().copied().chain(&no_singles));
        let rules = Rules::read(question, &groups, &checked_rules, starts, budget)?;
        let scopes = Scopes::read(question, &groups, budget)?;
        let discounts = open_discounts(question, &rules, &scopes, budget)?;
        let mut need = Checkout::new(question, &rules, &scopes, &discounts, true).need();
        let route = if rules.may_favour_a_dearer_plan() || rules.mention_any(is_about_offers) {
            let tables = suits_tables(question, &rules)
                .then(|| Tables::new(question, &groups, &rules, budget))
                .flatten();
            let (method, own_need) = match tables {
                Some((tables, need)) => (Method::Tables(tables), need),
                None => (Method::Sets, sets::need(&groups, &rules)),
            };
            need = need.then(own_need);
            Route::Together(method)
        } else {
            let mut methods = Vec::with_capacity(groups.len());
            let is_mixed = |group: &mut Group| scopes.of_group(question, group).is_none();
            let mut mixed: Vec<Group> = groups.extract_if(.., is_mixed).collect();
            need = need.then(sets::need(&mixed, &rules));
            for group in &groups {
                let (method, own_need) = quickest(question, group, budget)?;
                need = need.then(own_need);
                budget.allow(need)?;
                methods.push((method, scopes.of_group(question, group).unwrap_or_default()));
            }
            groups.append(&mut mixed);
            Route::Apart(methods)
        };
        budget.allow(need)?;
        Ok(Self { question, groups, rules, scopes, discounts, route })
    }

    /// The lowest price, or `None` if no plan meets the rules.
    pub fn lowest_price(mut self, budget: &mut Budget) -> Result<Option<i64>, Skip> {
        let nothing = Spent { subtotal: 0, bases: vec![0; self.scopes.len()] };
        let mut checkout = match std::mem::replace(&mut self.route, Route::Apart(Vec::new())) {
            Route::Together(Method::Tables(tables)) => {
                return tables.lowest_price(&self.rules, budget);
            }
            Route::Together(_) => {
                let keeps_below = if self.rules.may_favour_a_dearer_plan() { i128::MAX } else { 0 };
                self.check_out(&self.groups, &nothing, keeps_below, budget)?
            }
            Route::Apart(methods) => {
                let (mut spent, mixed) = (nothing.clone(), &self.groups[methods.len()..]);
                for ((method, in_scopes), group) in methods.into_iter().zip(&self.groups) {
                    let subtotal = method.least_subtotal(self.question, group, budget)?;
                    spent.add(&Spent { subtotal, bases: spread(subtotal, &in_scopes) });
                }
                self.check_out(mixed, &spent, 0, budget)?
            }
        };
        if checkout.may_gain_by_spending_more() {
            let keeps_below = money::sure_subtotal(self.question.shop);
            checkout = self.check_out(&self.groups, &nothing, keeps_below, budget)?;
        }
        checkout.lowest.map(|price| price.try_into().or(Err(Skip::Amounts))).transpose()
    }

    /// Prices the groups by the method of sets, on top of what is `spent` on the others. It tries
    /// the least subtotal, and every one below `keeps_below`.
    fn check_out(
        &self,
        groups: &[Group],
        spent: &Spent,
        keeps_below: i128,
        budget: &mut Budget,
    ) -> Result<Checkout<'_>, Skip> {
        let Self { question, rules, scopes, discounts, .. } = self;
        budget.allow(sets::need(groups, rules))?;
        let mut checkout = Checkout::new(*question, rules, scopes, discounts, keeps_below == 0);
        let sets = Sets::new(*question, rules, scopes, keeps_below, budget);
        sets.check_out(groups, spent, &mut checkout)?;
        Ok(checkout)
    }
}

/// The methods take singles of every wanted product, so a rule keeps them from those without a price.
fn no_singles_without_a_price(instance: &Instance) -> Vec<CheckedRule> {
    let wanted = instance.basket.items().iter().filter(|item| item.count > 0);
    let unpriced = wanted.filter(|item| !instance.shop.is_priced(item.product));
    unpriced
        .map(|item| CheckedRule::on_one(Quantity::Single(item.product), Relation::AtMost, 0))
        .collect()
}

fn is_about_offers(quantity: Quantity) -> bool {
    use Quantity::{Cost, Subtotal, Taken, Variable};
    !matches!(quantity, Subtotal | Cost | Taken(_) | Variable(_))
}

/// Tables carry the rules' totals, but keep only the least cost and know no checkout.
fn suits_tables(question: Question, rules: &Rules) -> bool {
    !rules.may_favour_a_dearer_plan()
        && !rules.follows_products
        && question.shop.own_discounts.is_empty()
        && question.instance.variables.is_empty()
        && !rules
            .mention_any(|quantity| matches!(quantity, Quantity::Items(_) | Quantity::Subtotal))
}

/// Of the methods that fit in memory, the one with the fewest steps for a group without rules.
fn quickest(
    question: Question,
    group: &Group,
    budget: &mut Budget,
) -> Result<(Method, Need), Skip> {
    if group.offers.is_empty() {
        return Ok((Method::Singles, Need::default()));
    }
    let (groups, no_rules) = (std::slice::from_ref(group), Rules::default());
    let mut best = match Tables::new(question, groups, &no_rules, budget) {
        Some((tables, need)) => (Method::Tables(tables), need),
        None => (Method::Sets, sets::need(groups, &no_rules)),
    };
    let to_beat = if budget.hold(best.1.bytes).is_ok() { best.1.steps } else { u128::MAX };
    if to_beat >= QUICK
        && let Some((sweep, need)) = Sweep::new(question, group, to_beat, budget)?
    {
        best = (Method::Sweep(sweep), need);
    }
    Ok(best)
}

impl Method {
    pub fn least_subtotal(
        self,
        question: Question,
        group: &Group,
        budget: &mut Budget,
    ) -> Result<i128, Skip> {
        let no_rules = Rules::default();
        match self {
            Self::Singles => Ok(group.regular_price()),
            Self::Tables(tables) => {
                tables.lowest_price(&no_rules, budget)?.map(i128::from).ok_or(Skip::Amounts)
            }
            Self::Sweep(sweep) => sweep.least_subtotal(budget),
            Self::Sets => {
                Sets::new(question, &no_rules, &Scopes::default(), 0, budget).least_subtotal(group)
            }
        }
    }
}
