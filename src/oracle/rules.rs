//! The oracle's own reading of the rules.

use rustc_hash::FxHashMap;

use super::budget::{Budget, Skip};
use super::question::{Group, Question};
use crate::shop::{CheckedRule, Quantity, Relation};

const TERM_STEPS: usize = 30;
const MENTION_BYTES: usize = 40;
/// With this, a constant still fits 64 bits.
const LARGEST_START: u128 = 1 << 62;

/// A rule apart from its terms.
pub(super) struct Rule {
    pub relation: Relation,
    pub constant: i128,
}

impl Rule {
    pub fn holds_at(&self, total: i128) -> bool {
        match self.relation {
            Relation::AtMost => total <= self.constant,
            Relation::AtLeast => total >= self.constant,
            Relation::Equal => total == self.constant,
        }
    }

    /// Whether a higher value of a term with this coefficient could turn it from broken to met.
    pub fn may_favour_more(&self, coefficient: i64) -> bool {
        match self.relation {
            Relation::AtMost => coefficient < 0,
            Relation::AtLeast => coefficient > 0,
            Relation::Equal => coefficient != 0,
        }
    }
}

/// One running total for each rule.
pub(super) type Totals = Vec<i128>;

/// The rules that some plan could break.
#[derive(Default)]
pub(super) struct Rules {
    pub list: Vec<Rule>,
    /// For each quantity that a plan can make positive: its rules, each with its coefficient.
    mentions: FxHashMap<Quantity, Vec<(usize, i64)>>,
}

impl Rules {
    pub fn read(
        question: Question,
        groups: &[Group],
        checked_rules: &[&CheckedRule],
        starts: &[i128],
        budget: &mut Budget,
    ) -> Result<Self, Skip> {
        let mut rules = Self::default();
        if checked_rules.is_empty() {
            return Ok(rules);
        }
        rules.mentions =
            live_quantities(question, groups).map(|quantity| (quantity, Vec::new())).collect();
        budget.spend(rules.mentions.len() * 2 * TERM_STEPS)?;
        budget.keep(rules.mentions.len() * 2 * MENTION_BYTES)?;
        for (at, checked_rule) in checked_rules.iter().enumerate() {
            rules.add(checked_rule, starts.get(at).copied().unwrap_or(0), budget)?;
        }
        Ok(rules)
    }

    fn add(
        &mut self,
        checked_rule: &CheckedRule,
        start: i128,
        budget: &mut Budget,
    ) -> Result<(), Skip> {
        let (index, mut added) = (self.list.len(), 0);
        let mut note = |mentions: Option<&mut Vec<(usize, i64)>>, coefficient: i64| {
            let Some(mentions) = mentions else { return };
            match mentions.last_mut() {
                Some(last) if last.0 == index => last.1 += coefficient,
                _ => mentions.push((index, coefficient)),
            }
            added += 1;
        };
        budget.spend((1 + checked_rule.terms.len()) * TERM_STEPS)?;
        for (quantity, coefficient) in &checked_rule.terms {
            note(self.mentions.get_mut(quantity), *coefficient);
        }
        for (sum, coefficient) in &checked_rule.sums {
            budget.spend(sum.len().min(self.mentions.len()) * 2 * TERM_STEPS)?;
            if sum.len() <= self.mentions.len() {
                sum.iter().for_each(|quantity| note(self.mentions.get_mut(quantity), *coefficient));
            } else {
                let in_sum =
                    self.mentions.iter_mut().filter(|entry| sum.binary_search(entry.0).is_ok());
                in_sum.for_each(|(_, mentions)| note(Some(mentions), *coefficient));
            }
        }
        if start.unsigned_abs() > LARGEST_START {
            return Err(Skip::Amounts);
        }
        let constant = i128::from(checked_rule.constant) - start;
        let rule = Rule { relation: checked_rule.relation, constant };
        if added > 0 || !rule.holds_at(0) {
            self.list.push(rule);
        }
        budget.keep(added * MENTION_BYTES)
    }

    pub fn len(&self) -> usize {
        self.list.len()
    }

    pub fn mentions(&self, quantity: Quantity) -> &[(usize, i64)] {
        self.mentions.get(&quantity).map_or(&[], Vec::as_slice)
    }

    /// Whether any rule has a quantity of this kind.
    pub fn mention_any(&self, is_of_kind: impl Fn(Quantity) -> bool) -> bool {
        self.mentions.iter().any(|(&quantity, rules)| !rules.is_empty() && is_of_kind(quantity))
    }

    /// Whether a higher subtotal or price could turn some rule from broken to met.
    pub fn may_favour_a_dearer_plan(&self) -> bool {
        let mut mentions =
            self.mentions(Quantity::Subtotal).iter().chain(self.mentions(Quantity::Cost));
        mentions.any(|&(rule, coefficient)| self.list[rule].may_favour_more(coefficient))
    }

    /// Adds `value` units of a quantity to the totals.
    pub fn count(&self, totals: &mut Totals, quantity: Quantity, value: i128) -> Result<(), Skip> {
        for &(rule, coefficient) in self.mentions(quantity) {
            let term = value.checked_mul(coefficient.into());
            totals[rule] =
                term.and_then(|product| totals[rule].checked_add(product)).ok_or(Skip::Amounts)?;
        }
        Ok(())
    }
}

fn live_quantities(question: Question, groups: &[Group]) -> impl Iterator<Item = Quantity> {
    use Quantity::{AllOffers, AllSingles, AllUsed, Cost, Items, Offer, Subtotal, Used};
    let offers = groups.iter().flat_map(|group| &group.offers);
    let wanted = groups.iter().flat_map(|group| &group.wanted);
    [AllOffers, AllUsed, AllSingles, Subtotal, Cost]
        .into_iter()
        .chain(offers.flat_map(|offer| [Offer, Used, Items].map(|kind| kind(offer.index))))
        .chain(wanted.map(|item| Quantity::Single(item.product)))
        .chain((0..question.shop.discounts.len()).map(Quantity::Taken))
        .chain((0..question.instance.variables.len()).map(Quantity::Variable))
}
