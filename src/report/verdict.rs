//! What is and isn't proven, in words.

use crate::pricing::{Conflict, CrossCheck, Outcome, Status};

impl Outcome {
    /// Whether the price is proven and what the oracle found, on one line. Clashing rules or
    /// short products follow on a line each. The wording is for people, and may change.
    pub fn verdict(&self) -> String {
        let mut text = self.standing();
        if let Some((lead, causes)) = self.causes() {
            text.extend(["\n", lead]);
            text.extend(causes.iter().map(|cause| format!("\n  {cause}")));
        }
        text
    }

    /// Why there is no plan: what to say first, and then each product or rule.
    pub(super) fn causes(&self) -> Option<(&'static str, Vec<String>)> {
        if !self.shortages.is_empty() {
            let products = self.shortages.iter().map(ToString::to_string);
            return Some(("these products are short:", products.collect()));
        }
        let conflict = self.conflict.as_ref().filter(|conflict| !conflict.rules.is_empty())?;
        Some((conflict.lead(), conflict.rules.iter().map(ToString::to_string).collect()))
    }

    /// That there is no plan, as a clause.
    pub(super) fn obstacle(&self) -> &'static str {
        let has_a_clash = self.conflict.as_ref().is_some_and(|conflict| !conflict.rules.is_empty());
        match self.shortages.is_empty() {
            false => "the basket can't be supplied",
            true if has_a_clash || self.has_regular_prices => "no plan meets the rules",
            true => "no plan supplies the basket and meets the rules",
        }
    }

    /// The verdict's first line.
    pub(super) fn standing(&self) -> String {
        let bound = self.amount(self.bound.unwrap_or(0));
        let oracle = &self.cross_check;
        let certificate = self
            .certificate
            .as_ref()
            .map(|certificate| format!("; {certificate}"))
            .unwrap_or_default();
        let text = match (self.status, oracle) {
            (_, CrossCheck::Cheaper { price }) => {
                format!("valid, but not the lowest price; {oracle}, at {}", self.amount(*price))
            }
            (_, CrossCheck::Better { .. }) => format!("valid, but not the best plan; {oracle}"),
            (Status::Optimal, _) if self.rank > Some(1) => format!("proven next best; {oracle}"),
            (Status::Optimal, _) if self.has_goals => {
                format!("proven best by every goal; {oracle}")
            }
            (Status::Optimal, _) => format!("proven lowest price; {oracle}"),
            (Status::Feasible, _) if self.has_goals => {
                format!("valid, but not proven best by every goal; {oracle}")
            }
            (Status::Feasible, _) => {
                format!("valid but unproven, with a lower bound of {bound}; {oracle}")
            }
            (Status::Unknown, _) => {
                format!("unproven: no plan found yet, with a lower bound of {bound}; {oracle}")
            }
            (Status::Infeasible, _) => format!("infeasible: {}; {oracle}", self.obstacle()),
        };
        text + &certificate
    }
}

impl Conflict {
    /// What to say before the rules.
    fn lead(&self) -> &'static str {
        match (self.rules.len(), self.is_minimal) {
            (1, _) => "no plan meets this rule:",
            (_, true) => "these rules clash, and dropping any one resolves this clash:",
            (_, false) => "these rules clash; time ran out, so the set may not be minimal:",
        }
    }
}
