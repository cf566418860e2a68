//! The ways in which a plan can differ from a listed one.

use crate::shop::verify::Values;
use crate::shop::{
    CheckedExpression, CheckedRule, Comparison, Instance, Quantity, Relation, Violation,
};

/// With more alternatives, one solve under their disjunction is quicker than one for each.
const MOST_REGIONS: usize = 48;

/// Another plan has less of something that this one has, or else more in all.
pub(super) struct Difference {
    /// Each term that is above 0, with its value.
    held: Vec<(CheckedExpression, i64)>,
    /// The sum of all the terms.
    all: CheckedExpression,
}

impl Difference {
    /// In an offer's uses, a discount taken, a seller used or a variable.
    pub fn in_a_choice(instance: &Instance, values: &Values) -> Self {
        use Quantity::{AllOffers, Offer, Seller, Taken, Variable};
        let mut held = Vec::from_iter(values.held());
        held.retain(|(quantity, _)| {
            matches!(quantity, Offer(_) | Taken(_) | Seller(_) | Variable(_))
        });
        held.sort_unstable();
        let all = (0..instance.shop.discounts.len())
            .map(Taken)
            .chain((0..instance.shop.sellers.terms.len()).map(Seller))
            .chain((0..instance.variables.len()).map(Variable));
        let held = held
            .into_iter()
            .map(|(quantity, count)| (CheckedExpression::of([quantity]), count as i64));
        Self { held: held.collect(), all: CheckedExpression::of(all.chain([AllOffers])) }
    }

    /// In any of these sums of quantities.
    pub fn in_any(terms: &[CheckedExpression], values: &Values) -> Result<Self, Violation> {
        let (mut held, mut total) = (Vec::new(), 0_i64);
        for term in terms {
            let value = i64::try_from(values.total(term)?).or(Err(Violation::Overflow))?;
            total = total
                .checked_add(value)
                .filter(|&total| total < i64::MAX)
                .ok_or(Violation::Overflow)?;
            held.extend((value > 0).then(|| (term.clone(), value)));
        }
        let all = terms.iter().flat_map(|term| &term.terms).map(|&(quantity, _)| (quantity, 1));
        Ok(Self {
            held,
            all: CheckedExpression::new(all.collect(), Vec::new()).or(Err(Violation::Overflow))?,
        })
    }

    fn alternatives(&self) -> impl Iterator<Item = Comparison> {
        let less =
            self.held.iter().map(|(term, value)| compared(term, Relation::AtMost, value - 1));
        let total: i64 = self.held.iter().map(|(_, value)| value).sum();
        less.chain([compared(&self.all, Relation::AtLeast, total + 1)])
    }

    pub fn as_one_rule(&self) -> CheckedRule {
        CheckedRule::any_of(self.alternatives().collect())
    }

    /// Sets of rules, of which a plan that differs meets exactly one: an alternative, and none before it.
    pub fn regions(&self) -> Vec<Vec<CheckedRule>> {
        if self.held.len() >= MOST_REGIONS {
            return vec![vec![self.as_one_rule()]];
        }
        let region = |(at, alternative)| {
            let as_much = self.held[..at]
                .iter()
                .map(|(term, value)| compared(term, Relation::AtLeast, *value));
            as_much
                .chain([alternative])
                .map(|comparison| CheckedRule::any_of(vec![comparison]))
                .collect()
        };
        self.alternatives().enumerate().map(region).collect()
    }
}

fn compared(term: &CheckedExpression, relation: Relation, constant: i64) -> Comparison {
    Comparison { left: term.clone(), relation, constant }
}
