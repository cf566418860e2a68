//! The next-best plans.
use super::cross_check::Checker;
use super::{Options, Outcome, SolveError, Status, goals, guarded};
use crate::shop::verify::Values;
use crate::shop::{CheckedExpression, CheckedRule, Comparison, Instance, Quantity, Relation};
use crate::solver::Aim;

impl Instance {
    /// The best plans in order.
    pub fn best_plans(&self, count: usize, options: &Options) -> Result<Vec<Outcome>, SolveError> {
        guarded(|| {
            let stop = options.start_clock();
            let (mut outcomes, mut others) = (Vec::new(), Vec::new());
            for rank in 1..=count {
                let rules: Vec<&CheckedRule> =
                    self.all_rules().into_iter().chain(&others).collect();
                let checker = Checker::prepare(self, &rules, options, &stop)?;
                let found = goals::solve(self, &rules, &options.request(Aim::Lowest, &stop))?;
                let other = found.best.as_ref().map(|best| differs_from(self, &best.values(self)));
                let outcome = self.conclude(found, &checker, options)?;
                let status = outcome.status;
                if status == Status::Infeasible && rank > 1 {
                    break;
                }
                outcomes.push(Outcome { rank: Some(rank), ..outcome });
                if status != Status::Optimal {
                    break;
                }
                others.extend(other);
            }
            Ok(outcomes)
        })
    }
}

fn differs_from(instance: &Instance, values: &Values) -> CheckedRule {
    let mut held: Vec<_> = values
        .held()
        .filter(|(quantity, _)| {
            matches!(
                quantity,
                Quantity::Offer(_)
                    | Quantity::Taken(_)
                    | Quantity::Seller(_)
                    | Quantity::Variable(_)
            )
        })
        .collect();
    held.sort();
    let all = [Quantity::AllOffers]
        .into_iter()
        .chain((0..instance.shop.discounts.len()).map(Quantity::Taken))
        .chain((0..instance.shop.sellers.terms.len()).map(Quantity::Seller))
        .chain((0..instance.variables.len()).map(Quantity::Variable));
    let more = Comparison {
        left: CheckedExpression::of(all),
        relation: Relation::AtLeast,
        constant: held.iter().map(|h| h.1 as i64).sum::<i64>() + 1,
    };
    let less = held.iter().map(|&(q, v)| Comparison {
        left: CheckedExpression::of([q]),
        relation: Relation::AtMost,
        constant: v as i64 - 1,
    });
    CheckedRule::any_of(less.chain([more]).collect())
}
