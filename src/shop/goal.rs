//! Goals: what to make as low or as high as can be, before the cost.

use std::fmt;

use super::Expression;

/// A sum of [`Term`](crate::Term)s to minimize or maximize. Goals count in the order in which they
/// are added: each chooses among the plans that are best for those before it. Unless it is named,
/// the cost is the last goal.
///
/// ```
/// use shopilp::{Goal, Instance, Options, Term};
///
/// // Four buns cost 6 as one pack, or as two.
/// let mut instance = Instance::parse("[2], [[2,3],[4,6]], [4]")?;
/// instance.add_goal(Goal::minimize(Term::Cost))?;
/// instance.add_goal(Goal::minimize(Term::AllOffers))?;
/// let plan = instance.solve(&Options::new())?.plan.unwrap();
/// assert_eq!((plan.price, plan.goals[1].value), (6, 1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[must_use]
pub struct Goal {
    pub(super) sum: Expression,
    pub(super) is_maximized: bool,
}

impl Goal {
    /// The goal `minimize sum`.
    pub fn minimize(sum: impl Into<Expression>) -> Self {
        Self { sum: sum.into(), is_maximized: false }
    }

    /// The goal `maximize sum`.
    pub fn maximize(sum: impl Into<Expression>) -> Self {
        Self { sum: sum.into(), is_maximized: true }
    }
}

impl fmt::Display for Goal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", if self.is_maximized { "maximize" } else { "minimize" }, self.sum)
    }
}
