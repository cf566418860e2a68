//! The ways in which a plan can differ from a listed one.

use crate::shop::verify::Values;
use crate::shop::{CheckedExpression, CheckedRule, Comparison, Instance, Quantity, Relation};

/// With more alternatives, one solve under their disjunction is quicker than one for each.
const MOST_REGIONS: usize = 48;

/// Another plan has less of something that this one has, or else more in all.
pub(super) struct Difference {
    counts: Vec<(Quantity, i64)>,
    more: Comparison,
}

impl Difference {
    pub fn new(instance: &Instance, values: &Values) -> Self {
        use Quantity::{AllOffers, Offer, Seller, Taken, Variable};
        let counts = values.held().filter(|(quantity, _)| {
            matches!(quantity, Offer(_) | Taken(_) | Seller(_) | Variable(_))
        });
        let mut counts: Vec<(Quantity, i64)> =
            counts.map(|(quantity, count)| (quantity, count as i64)).collect();
        counts.sort_unstable();
        let all = (0..instance.shop.discounts.len())
            .map(Taken)
            .chain((0..instance.shop.sellers.terms.len()).map(Seller))
            .chain((0..instance.variables.len()).map(Variable));
        let more = Comparison {
            left: CheckedExpression::of(all.chain([AllOffers])),
            relation: Relation::AtLeast,
            constant: counts.iter().map(|&(_, count)| count).sum::<i64>() + 1,
        };
        Self { counts, more }
    }

    fn alternatives(&self) -> impl Iterator<Item = Comparison> {
        let less = self.counts.iter().map(|&(quantity, count)| Comparison {
            left: CheckedExpression::of([quantity]),
            relation: Relation::AtMost,
            constant: count - 1,
        });
        less.chain([self.more.clone()])
    }

    pub fn as_one_rule(&self) -> CheckedRule {
        CheckedRule::any_of(self.alternatives().collect())
    }

    /// Sets of rules, of which a plan that differs meets exactly one: an alternative, and none before it.
    pub fn regions(&self) -> Vec<Vec<CheckedRule>> {
        if self.counts.len() >= MOST_REGIONS {
            return vec![vec![self.as_one_rule()]];
        }
        let region = |(at, alternative)| {
            let as_much =
                |&(quantity, count)| CheckedRule::on_one(quantity, Relation::AtLeast, count);
            self.counts[..at]
                .iter()
                .map(as_much)
                .chain([CheckedRule::any_of(vec![alternative])])
                .collect()
        };
        self.alternatives().enumerate().map(region).collect()
    }
}
