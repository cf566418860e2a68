//! Why the price is what it is: the relaxation, and what would change it.

mod break_even;
mod reasons;
mod relaxation;
mod what_if;

pub use break_even::BreakEven;
pub use relaxation::{Fraction, Relaxation, ShadowPrice};
pub use what_if::WhatIf;

use self::what_if::WhatIfs;
use crate::pricing::{Options, Outcome, SolveError, guarded};
use crate::shop::Instance;

/// The result of [`Instance::explain`]. Amounts are in minor units.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Explanation {
    /// What [`Instance::solve`] gives.
    pub outcome: Outcome,
    /// The exported model without integrality. `None` if even that has no solution, or if
    /// `is_relaxation_proven` is false.
    pub relaxation: Option<Relaxation>,
    /// False if time ran out before the relaxation was solved.
    pub is_relaxation_proven: bool,
    /// For each offer that names a wanted product and is not in the plan: the price with a use of
    /// it. Empty if there is no plan.
    pub unused: Vec<WhatIf>,
    /// For each discount that is not in the plan: the price if it is taken. One whose scope has no
    /// product of the basket is left out.
    pub untaken: Vec<WhatIf>,
    /// For each product of the basket: the price with one more.
    pub one_more: Vec<WhatIf>,
    /// For each rule: the price without it.
    pub rule_costs: Vec<WhatIf>,
    /// For each seller in the plan: the price without it.
    pub seller_costs: Vec<WhatIf>,
    pub(crate) instance: Instance,
}

impl Explanation {
    fn new(
        instance: Instance,
        outcome: Outcome,
        (relaxation, is_relaxation_proven): (Option<Relaxation>, bool),
        WhatIfs { unused, untaken, one_more, rule_costs, seller_costs }: WhatIfs,
    ) -> Self {
        Self {
            outcome,
            relaxation,
            is_relaxation_proven,
            unused,
            untaken,
            one_more,
            rule_costs,
            seller_costs,
            instance,
        }
    }

    /// Whether the time limit left nothing open.
    pub fn is_proven(&self) -> bool {
        let lists =
            [&self.unused, &self.untaken, &self.one_more, &self.rule_costs, &self.seller_costs];
        let mut what_ifs = lists.into_iter().flatten();
        self.outcome.status.is_proven()
            && self.is_relaxation_proven
            && what_ifs.all(|what_if| what_if.is_proven)
    }
}

impl Instance {
    /// Solves, and then finds out why the price is what it is.
    ///
    /// All the solves share the time limit and the threads. Each is proven and rechecked, but the
    /// oracle runs on the what-ifs only under [`OracleMode::Require`](crate::OracleMode::Require).
    ///
    /// ```
    /// let instance = shopilp::Instance::parse("2\n7 3 2\n8 2 5\n2\n1 7 3 5\n2 7 1 8 2 10\n")?;
    /// let explanation = instance.explain(&shopilp::Options::new())?;
    /// assert_eq!(explanation.relaxation.unwrap().value.to_string(), "40/3");
    /// assert_eq!((&*explanation.unused[0].name, explanation.unused[0].price), ("1", Some(15)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn explain(&self, options: &Options) -> Result<Explanation, SolveError> {
        guarded(|| self.solve_and_explain(options))
    }

    fn solve_and_explain(&self, options: &Options) -> Result<Explanation, SolveError> {
        let stop = options.start_clock();
        if let Some(outcome) = self.outcome_if_stopped(options, &stop)? {
            return Ok(Explanation::new(
                self.unexpanded(),
                outcome,
                (None, false),
                WhatIfs::default(),
            ));
        }
        let outcome = self.solve_until(options, &stop)?.0;
        let relaxation = relaxation::solve(self, outcome.plan.as_ref(), &stop.share(2))?;
        let what_ifs = what_if::ask_all(self, &outcome, &options.clone().without_advice(), &stop)?;
        Ok(Explanation::new(self.clone(), outcome, relaxation, what_ifs))
    }
}
