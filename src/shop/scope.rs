//! What the names in a rule stand for.

use std::ops::RangeInclusive;

use super::names::Names;
use super::variable::{self, KEYWORDS, Variable};
use super::{Constraint, Quantity, Shop, limits};
use crate::error::{Diagnostic, Fault};
use crate::text::{nearest, quoted};

/// A shop, and the variables that its rules or an instance's may use.
#[derive(Clone, Copy)]
pub(crate) struct Scope<'a> {
    pub shop: &'a Shop,
    pub variables: &'a [Variable],
}

/// The one name that is written, or else all that match it as a pattern.
fn matching(names: &Names, name: &str, noun: &str) -> Result<Vec<usize>, Fault> {
    if names.knows(name) || !name.contains('*') {
        return Ok(vec![names.find(name, noun)?]);
    }
    let found = names.matching(name);
    if found.is_empty() {
        return Err(Fault::new(format!("no {noun} matches {}", quoted(name))));
    }
    Ok(found)
}

impl Scope<'_> {
    /// Its variables, and one more.
    pub(super) fn with_variable(
        self,
        name: &str,
        range: RangeInclusive<u64>,
        cost: i64,
    ) -> Result<Vec<Variable>, Fault> {
        let range = ((*range.start()).into(), (*range.end()).into());
        Ok([self.variables, &[Variable::new(name, range, cost.into(), self.variables)?]].concat())
    }

    /// For `offer[NAME]` and `items[NAME]`.
    pub(super) fn offers(self, name: &str) -> Result<Vec<usize>, Fault> {
        if self.shop.discount_names.knows(name) && !self.shop.offer_names.knows(name) {
            let fault = Fault::new(format!("{} is a discount, and no offer", quoted(name)));
            return Err(fault.help("`used[NAME]` says whether a discount is taken"));
        }
        matching(&self.shop.offer_names, name, "offer")
    }

    pub(super) fn used(self, name: &str) -> Result<Vec<Quantity>, Fault> {
        let Shop { offer_names, discount_names, .. } = self.shop;
        let offers =
            matching(offer_names, name, "offer").map(|it| it.into_iter().map(Quantity::Used));
        let discounts = matching(discount_names, name, "discount")
            .map(|it| it.into_iter().map(Quantity::Taken));
        match (offers, discounts) {
            (offers, _) if offer_names.knows(name) => Ok(offers?.collect()),
            (_, discounts) if discount_names.knows(name) => Ok(discounts?.collect()),
            (Err(fault), Err(_)) => {
                Err(match nearest(name, offer_names.iter().chain(discount_names.iter())) {
                    Some(other) => fault.help(format!("the nearest is {}", quoted(other))),
                    None => fault,
                })
            }
            (offers, discounts) => {
                Ok(offers.into_iter().flatten().chain(discounts.into_iter().flatten()).collect())
            }
        }
    }

    /// The products for `single[NAME]`, each once.
    pub(super) fn products(self, name: &str) -> Result<Vec<usize>, Fault> {
        let Shop { product_names, group_names, groups, .. } = self.shop;
        if !name.contains('*') || product_names.knows(name) || group_names.knows(name) {
            return self.shop.members(name).map(without_repeats);
        }
        let in_groups =
            group_names.matching(name).into_iter().flat_map(|group| groups[group].clone());
        let in_groups: Vec<usize> = in_groups.collect();
        match matching(product_names, name, "product") {
            Err(fault) if in_groups.is_empty() => Err(fault),
            found => Ok(without_repeats([found.unwrap_or_default(), in_groups].concat())),
        }
    }

    pub(super) fn variable(self, name: &str) -> Result<usize, Fault> {
        variable::position(self.variables, name).ok_or_else(|| {
            let names = self.variables.iter().map(|variable| &*variable.name);
            let other =
                quoted(nearest(name, KEYWORDS.into_iter().chain(names)).unwrap_or_default());
            let help = format!("the nearest is {other}; a variable needs `var NAME in LOW..HIGH`");
            Fault::new(format!("unknown term {}", quoted(name))).help(help)
        })
    }

    /// `cost` expands into every price and `items` into every count, which limits their
    /// coefficients.
    pub fn check(self, rule: &Constraint) -> Result<(), Fault> {
        for &(quantity, size) in &rule.terms {
            let (largest, what) = match quantity {
                Quantity::Cost => {
                    let costs = self.variables.iter().map(|variable| variable.cost);
                    (
                        costs.fold(self.shop.highest_price, i64::max),
                        "`cost` times the highest price",
                    )
                }
                Quantity::Items(offer) => {
                    let counts = self.shop.offers[offer].items.iter().map(|item| item.count);
                    (counts.sum(), "`items` times the offer's count")
                }
                _ => continue,
            };
            let product = i128::from(size) * i128::from(largest);
            limits::RULE_NUMBER
                .check(product.abs(), &format!("overflow: the coefficient of {what}"))?;
        }
        Ok(())
    }
}

impl Shop {
    /// Adds a whole-number variable for every basket, as [`Instance::add_variable`] does for one.
    ///
    /// [`Instance::add_variable`]: crate::Instance::add_variable
    pub fn add_variable(
        &mut self,
        name: &str,
        range: RangeInclusive<u64>,
        cost: i64,
    ) -> Result<(), Diagnostic> {
        let variables = self.scope().with_variable(name, range, cost)?;
        Ok(self.extend(variables, Vec::new())?)
    }

    pub(crate) fn scope(&self) -> Scope<'_> {
        Scope { shop: self, variables: &self.variables }
    }

    /// Takes a longer list of variables, and more rules. On an error nothing changes.
    pub(crate) fn extend(
        &mut self,
        variables: Vec<Variable>,
        rules: Vec<Constraint>,
    ) -> Result<(), Fault> {
        let scope = Scope { shop: self, variables: &variables };
        self.rules.iter().try_for_each(|rule| scope.check(rule))?;
        self.variables = variables;
        rules.into_iter().for_each(|rule| self.push_rule(rule));
        Ok(())
    }
}

fn without_repeats(mut products: Vec<usize>) -> Vec<usize> {
    products.sort_unstable();
    products.dedup();
    products
}
