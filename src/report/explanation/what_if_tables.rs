//! The tables of what would change the price.

use super::section::Section;
use crate::explain::{BreakEven, Explanation, WhatIf};
use crate::shop::GoalValue;
use crate::text::{called, printable};

/// A what-if's cells.
struct Cells {
    price: String,
    /// How far that lies above the plan's price, or whether it is unproven.
    change: String,
    /// A line for each goal that comes out differently.
    goals: String,
}

impl Explanation {
    /// Those that have rows.
    pub(super) fn what_if_tables(&self) -> impl Iterator<Item = Section> {
        let tables = [
            self.seller_costs(),
            self.unused_offers(),
            self.untaken_discounts(),
            self.one_more(),
            self.rule_costs(),
        ];
        tables.into_iter().filter(|section| !section.rows.is_empty())
    }

    /// Where goals come before the cost, a lower price need not be better. No table then speaks of
    /// what something costs or saves.
    fn is_by_price(&self) -> bool {
        !self.outcome.has_a_leading_goal
    }

    fn each_price_is(&self, case: &str) -> String {
        let what = if self.is_by_price() { "the lowest" } else { "that of the best plan" };
        format!("Each price is {what} {case}.")
    }

    /// The change is multiplied by `sign`.
    fn cells(&self, what_if: &WhatIf, sign: i64) -> Cells {
        let difference =
            what_if.price.zip(self.outcome.price()).map(|(other, own)| sign * (other - own));
        let signed = |amount: i64| with_its_sign(self.money(amount), amount > 0);
        let [price, change] = match (what_if.price, what_if.is_proven) {
            (Some(price), true) => [self.money(price), difference.map(signed).unwrap_or_default()],
            (Some(price), false) => {
                let word = if self.is_by_price() { "at most" } else { "so far" };
                [format!("{word} {}", self.money(price)), "unproven".into()]
            }
            (None, true) => ["no plan".into(), String::new()],
            (None, false) => ["unknown".into(), "unproven".into()],
        };
        Cells { price, change, goals: self.changed_goals(what_if).join("\n") }
    }

    fn changed_goals(&self, what_if: &WhatIf) -> Vec<String> {
        let Some(plan) = self.outcome.plan.as_ref().filter(|_| what_if.price.is_some()) else {
            return Vec::new();
        };
        let changed = what_if.goals.iter().zip(&plan.goals).filter(|(other, own)| other != own);
        let changed = changed.map(|(other, own)| {
            let change = GoalValue { value: other.value.saturating_sub(own.value), ..own.clone() };
            let change = with_its_sign(change.value_as_text(), change.value > 0);
            format!("{}: {} ({change})", printable(&own.name), other.value_as_text())
        });
        let fewer = plan.missing_count().saturating_sub(what_if.missing);
        let missing = (fewer > 0).then(|| format!("missing items: {} (-{fewer})", what_if.missing));
        missing.into_iter().chain(changed).collect()
    }

    fn unused_offers(&self) -> Section {
        let headings = ["offer", "price if used", "change", "break-even", "goals", "why not"];
        let mut section = Section::new("Offers that are not used", &headings, &[0, 4, 5]);
        section.say(self.each_price_is("with at least one use of the offer"));
        if self.unused.iter().any(|offer| matches!(offer.break_even, Some(BreakEven::At(_)))) {
            section.say("At its break-even price, a best plan would use the offer.");
        }
        self.with_reasons(section, "offer", &self.unused)
    }

    fn untaken_discounts(&self) -> Section {
        let headings = ["discount", "price if taken", "change", "break-even", "goals", "why not"];
        let mut section = Section::new("Discounts that are not taken", &headings, &[0, 4, 5]);
        section.say(self.each_price_is("with the discount taken"));
        self.with_reasons(section, "discount", &self.untaken)
    }

    fn with_reasons(&self, mut section: Section, noun: &str, unused: &[WhatIf]) -> Section {
        let mut unused: Vec<&WhatIf> = unused.iter().collect();
        unused.sort_by_key(|offer| offer.price.unwrap_or(i64::MAX));
        for what_if in unused {
            let Cells { price, change, goals } = self.cells(what_if, 1);
            let reason = match &what_if.reason {
                Some(reason) => reason,
                None if !what_if.is_proven => "time ran out",
                None if !goals.is_empty()
                    && (!self.is_by_price() || what_if.price == self.outcome.price()) =>
                {
                    "it is no better by the goals"
                }
                None if what_if.price == self.outcome.price() => "it is just as good",
                None if what_if.price < self.outcome.price() => "the plan above is unproven",
                None => "it costs more",
            };
            let break_even = match what_if.break_even {
                Some(BreakEven::At(price)) => self.money(price),
                Some(BreakEven::Never) if what_if.price.is_some() => "none".into(),
                Some(BreakEven::Unsettled) => "unknown".into(),
                _ => String::new(),
            };
            section.add([
                called(noun, &what_if.name),
                price,
                change,
                break_even,
                goals,
                printable(reason).into(),
            ]);
        }
        section
    }

    fn one_more(&self) -> Section {
        let headings = ["product", "regular", "new price", "change", "goals"];
        let mut section = Section::new("One more item", &headings, &[0, 4]);
        section.say(self.each_price_is("for the basket with one more of the product"));
        for what_if in &self.one_more {
            let Cells { price, change, goals } = self.cells(what_if, 1);
            let (name, regular) = (called("product", &what_if.name), self.regular(&what_if.name));
            section.add([name, regular, price, change, goals]);
        }
        section
    }

    fn seller_costs(&self) -> Section {
        let (title, heading) = match self.is_by_price() {
            true => ("What each seller saves", "it saves"),
            false => ("Without each seller", "change"),
        };
        let mut section =
            Section::new(title, &["seller", "price without it", heading, "goals"], &[0, 3]);
        section.say(self.each_price_is("with nothing bought from that one seller"));
        for what_if in &self.seller_costs {
            let Cells { price, mut change, goals } = self.cells(what_if, 1);
            change.retain(|c| c != '+' || !self.is_by_price());
            section.add([called("seller", &what_if.name), price, change, goals]);
        }
        section
    }

    fn rule_costs(&self) -> Section {
        let (title, heading, sign) = match self.is_by_price() {
            true => ("What each rule costs", "it costs", -1),
            false => ("Without each rule", "change", 1),
        };
        let mut section =
            Section::new(title, &["rule", "price without it", heading, "goals"], &[0, 3]);
        section.say(self.each_price_is("with that one rule left out"));
        for what_if in &self.rule_costs {
            let Cells { price, change, goals } = self.cells(what_if, sign);
            section.add([called("rule", &what_if.name), price, change, goals]);
        }
        section
    }
}

fn with_its_sign(number: String, is_positive: bool) -> String {
    if is_positive { format!("+{number}") } else { number }
}
