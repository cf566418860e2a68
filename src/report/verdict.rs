//! What is and isn't proven, in words.

use crate::pricing::{Conflict, CrossCheck, Outcome, Status};

impl Outcome {
    /// Whether the price is proven and what the oracle found, on one line. Clashing rules follow
    /// on a line each. The wording is for people, and may change.
    pub fn verdict(&self) -> String {
        let mut text = self.standing();
        if let Some(conflict) = &self.conflict {
            text.extend(["\n", conflict.lead()]);
            text.extend(conflict.rules.iter().map(|rule| format!("\n  {rule}")));
        }
        text
    }

    /// The verdict's first line.
    pub(super) fn standing(&self) -> String {
        let bound = self.amount(self.bound.unwrap_or(0));
        let oracle = &self.cross_check;
        let certificate = self.certificate.as_ref().map(|it| format!("; {it}")).unwrap_or_default();
        let text = match (self.status, oracle) {
            (_, CrossCheck::Cheaper { price }) => {
                format!("valid, but not the lowest price; {oracle}, at {}", self.amount(*price))
            }
            (Status::Optimal, _) => format!("proven lowest price; {oracle}"),
            (Status::Feasible, _) => {
                format!("valid but unproven, with a lower bound of {bound}; {oracle}")
            }
            (Status::Unknown, _) => {
                format!("unproven: no plan found yet, with a lower bound of {bound}; {oracle}")
            }
            (Status::Infeasible, _) => format!("infeasible: no plan meets the rules; {oracle}"),
        };
        text + &certificate
    }
}

impl Conflict {
    /// What to say before the rules.
    pub(super) fn lead(&self) -> &'static str {
        match (self.rules.len(), self.is_minimal) {
            (1, _) => "no plan meets this rule:",
            (_, true) => "these rules clash, and dropping any one resolves this clash:",
            (_, false) => "these rules clash; time ran out, so the set may not be minimal:",
        }
    }
}
