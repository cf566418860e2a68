//! Whole-number variables that users declare, to use in their rules.

use std::collections::HashMap;
use std::ops::{Deref, RangeInclusive};

use super::names::folded;
use super::{Location, limits};
use crate::error::Fault;
use crate::text::quoted;

/// The words that the rule language has a meaning for.
pub(super) const KEYWORDS: [&str; 6] = ["offer", "used", "single", "items", "cost", "subtotal"];

#[derive(Debug, Clone)]
pub(crate) struct Variable {
    pub name: String,
    pub low: i64,
    pub high: i64,
    /// What each unit adds to the price, after the discounts.
    pub cost: i64,
    /// Where it was declared, unless that was in code.
    pub location: Option<Location>,
}

impl Variable {
    /// Fails on a name that rules couldn't use or that is `taken`, and beyond the limits.
    pub fn new(
        name: &str,
        (low, high): (i128, i128),
        cost: i128,
        taken: &Variables,
    ) -> Result<Self, Fault> {
        let is_a_word = name.starts_with(char::is_alphabetic) && name.chars().all(is_in_a_word);
        if !is_a_word || KEYWORDS.contains(&&*folded(name)) {
            let fault = Fault::new(format!("{} can't be a variable's name", quoted(name)));
            return Err(
                fault.help("use a word of letters, digits and `_` that is not a term already")
            );
        }
        if taken.position(name).is_some() {
            return Err(Fault::new(format!("the variable {} is declared twice", quoted(name))));
        }
        limits::VARIABLES.check(taken.len() + 1, "the number of variables")?;
        let bound = |bound| limits::COUNT.check(bound, "a variable's bound");
        let (low, high) = (bound(low)?, bound(high)?);
        if low > high {
            return Err(Fault::new(format!("the range {low}..{high} is empty")));
        }
        Ok(Self {
            name: name.into(),
            low,
            high,
            cost: limits::AMOUNT.check(cost, "a variable's cost")?,
            location: None,
        })
    }

    /// Its declaration, without the cost.
    pub fn range_as_text(&self) -> String {
        format!("var {} in {}..{}", self.name, self.low, self.high)
    }

    /// [`Self::new`] from the library's own types.
    pub(super) fn in_range(
        name: &str,
        range: RangeInclusive<u64>,
        cost: i64,
        taken: &Variables,
    ) -> Result<Self, Fault> {
        Self::new(name, ((*range.start()).into(), (*range.end()).into()), cost.into(), taken)
    }
}

pub(super) fn is_in_a_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Variables in the order of their declaration.
#[derive(Debug, Clone, Default)]
pub(crate) struct Variables {
    list: Vec<Variable>,
    by_folded: HashMap<String, usize>,
    highest_cost: i64,
}

impl Variables {
    pub fn push(&mut self, variable: Variable) {
        self.by_folded.insert(folded(&variable.name), self.list.len());
        self.highest_cost = self.highest_cost.max(variable.cost);
        self.list.push(variable);
    }

    /// Names match whatever their letter case.
    pub fn position(&self, name: &str) -> Option<usize> {
        self.by_folded.get(name).or_else(|| self.by_folded.get(&folded(name))).copied()
    }

    /// Gives a variable the widest range that any can have.
    pub fn lift_the_bounds_of(&mut self, variable: usize) {
        (self.list[variable].low, self.list[variable].high) = (0, limits::COUNT.most);
    }

    pub fn highest_cost(&self) -> i64 {
        self.highest_cost
    }
}

impl Deref for Variables {
    type Target = [Variable];

    fn deref(&self) -> &[Variable] {
        &self.list
    }
}
