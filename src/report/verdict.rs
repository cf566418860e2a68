//! What is and isn't proven, in words.

use crate::pricing::{Conflict, CrossCheck, Outcome, Status};

pub(super) struct Causes {
    /// What to say first.
    pub lead: &'static str,
    /// A product or a rule.
    pub each: Vec<String>,
}

fn as_a_list(Causes { lead, each }: Causes) -> String {
    each.iter().fold(lead.to_owned(), |text, cause| text + "\n  " + cause)
}

impl Outcome {
    /// Whether the price is proven and what the oracle found, on one line. If there is no plan, the
    /// clashing rules or short products follow on a line each. The wording is for people, and may change.
    pub fn verdict(&self) -> String {
        match self.causes().filter(|_| self.plan.is_none()) {
            Some(causes) => format!("{}\n{}", self.standing(), as_a_list(causes)),
            None => self.standing(),
        }
    }

    /// What a buyer should know of the plan: what it leaves out, and [its own notes](crate::Plan::notes).
    /// The wording is for people, and may change.
    pub fn notes(&self) -> Vec<String> {
        let Some(plan) = &self.plan else { return Vec::new() };
        self.causes().map(as_a_list).into_iter().chain(plan.notes.iter().cloned()).collect()
    }

    /// Why there is no plan, or only a partial one.
    pub(super) fn causes(&self) -> Option<Causes> {
        if !self.shortages.is_empty() {
            let each = self.shortages.iter().map(ToString::to_string).collect();
            return Some(Causes { lead: "these products are short:", each });
        }
        let conflict = self.conflict.as_ref().filter(|conflict| !conflict.rules.is_empty())?;
        let each = conflict.rules.iter().map(ToString::to_string).collect();
        Some(Causes { lead: conflict.lead(), each })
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
        let oracle = match &self.cross_check {
            // Most real orders are beyond it, and a buyer can do nothing about its limits.
            CrossCheck::Skipped { .. } if self.has_sellers => "the oracle was skipped".into(),
            other => other.to_string(),
        };
        let certificate = self
            .certificate
            .as_ref()
            .map(|certificate| format!("; {certificate}"))
            .unwrap_or_default();
        let text = match (self.status, &self.cross_check) {
            (_, CrossCheck::Cheaper { price }) => {
                format!("valid, but not the lowest price; {oracle}, at {}", self.amount(*price))
            }
            (_, CrossCheck::Better { .. }) => format!("valid, but not the best plan; {oracle}"),
            (Status::Optimal, _) if self.rank > Some(1) => format!("proven next best; {oracle}"),
            (Status::Optimal, _) if self.has_goals => {
                format!("proven best by every goal; {oracle}")
            }
            (Status::Optimal, _) if !self.shortages.is_empty() => {
                format!("proven lowest price for as many items as can be had; {oracle}")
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
            (1, true) => "no plan meets this rule:",
            (1, false) => "no plan meets this rule; time ran out, so there may be none without it:",
            (_, true) => "these rules clash, and dropping any one resolves this clash:",
            (_, false) => "these rules clash; time ran out, so the set may not be minimal:",
        }
    }
}
