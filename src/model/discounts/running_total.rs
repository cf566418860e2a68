//! One discount on a running total. The 0/1 column `take` says whether it is taken, and `off` is its
//! amount. `due` is the total or its rounded percentage, and is at most `M`.
//!
//! ```text
//! spend:         total >= spend * take
//! only_if:       off <= cap * take
//! at_most_due:   off <= due
//! at_cap:        off >= cap * capped
//! at_least_due:  off >= due - M * (1 - take) - (M - cap) * capped
//! ```
//!
//! The amount is exact, since taking less could keep the total above a later discount's `spend`. Where
//! the `spend` covers a fixed amount, the one row `amount: off = cap * take` replaces the last four.
//!
//! A solve may know that a parcel has a discount whenever it has any goods. `take` is then the parcel's
//! own 0/1 column, and a plain percentage or a covered amount needs no `off`.

use num_integer::Integer;

use crate::model::builder::ModelBuilder;
use crate::model::linear::{ColumnId, Linear, Operand, Term};
use crate::model::roles::{Helper, Owner};
use crate::model::rounding::{self, Fraction};
use crate::shop::{CheckedDiscount, Reduction, Share};

static OFF: Helper = Helper::implied("off", "what the discount takes off");
static DUE: Helper = Helper::new("due", "its percentage of the running total, rounded");
/// A base is in the same search as the offers, which decide it. Splitting on its share first is waste.
static DUE_ON_A_BASE: Helper = Helper::implied("due", "its percentage of its base, rounded");
static CAPPED: Helper = Helper::new("capped", "1 if it takes off its most");

/// The subtotal, a base or a parcel's goods, less the discounts so far.
pub(in crate::model) struct RunningTotal {
    start: Linear,
    pub taken_off: Linear,
    pub most: i64,
    /// A 0/1 column without which it is 0, and with which it reaches the `spend` of each discount.
    switch: Option<ColumnId>,
}

impl RunningTotal {
    pub fn of(model: &ModelBuilder, start: ColumnId) -> Self {
        Self {
            start: Linear::of(start),
            taken_off: Linear::default(),
            most: model.upper(start),
            switch: None,
        }
    }

    pub fn behind_a_switch(start: Linear, most: i64, switch: ColumnId) -> Self {
        Self { start, taken_off: Linear::default(), most, switch: Some(switch) }
    }

    pub fn take_off(
        &mut self,
        model: &mut ModelBuilder,
        discount: &CheckedDiscount,
        owner: Owner,
        take: ColumnId,
    ) {
        let (total, is_sure) = (&self.start - &self.taken_off, self.switch.is_some());
        let spend = if discount.is_on_regular { 0 } else { discount.spend };
        if spend > 0 && !is_sure {
            model.at_least_if(owner.row("spend"), &total, spend, take);
        }
        let (due, most_due, cap) = match discount.reduction {
            Reduction::Amount(amount) => (total, self.most, amount),
            Reduction::Percent(share) => {
                let helper =
                    if discount.scope.is_some() || is_sure { &DUE_ON_A_BASE } else { &DUE };
                let most_due = model.instance.shop.rounding.apply(share.of(self.most)) as i64;
                let due = model.helper(helper, owner, 0, most_due);
                if is_sure {
                    model.at_most_if(owner.row("due_only_if"), due, most_due, take);
                }
                let exact = Fraction { switch: self.switch, ..share_of(model, share, &total) };
                rounding::add(model, due, exact, owner);
                (Linear::of(due), most_due, i64::MAX)
            }
        };
        let cap = cap.min(discount.max_off.unwrap_or(i64::MAX)).min(most_due);
        let is_covered = matches!(discount.reduction, Reduction::Amount(_)) && spend >= cap;
        let is_all_that_is_due =
            matches!(discount.reduction, Reduction::Percent(_)) && cap == most_due;
        let off = match is_sure {
            true if is_covered => cap * take,
            true if is_all_that_is_due => due.terms[0],
            _ => 1 * model.helper(&OFF, owner, 0, cap),
        };
        model.add_cost(Term { coefficient: -off.coefficient, ..off });
        self.taken_off += off;
        if is_sure && (is_covered || is_all_that_is_due) {
            return;
        }

        let cap_if_taken = model.times(cap, take);
        if is_covered {
            model.add(owner.row("amount"), off.equals(cap_if_taken));
            return;
        }
        model.add(owner.row("only_if"), off.at_most(cap_if_taken));
        model.add(owner.row("at_most_due"), off.at_most(&due));
        let mut waived = Linear::default();
        if !is_sure {
            waived = Linear::of(most_due) - model.times(most_due, take);
        }
        if cap < most_due {
            let capped = model.helper(&CAPPED, owner, 0, 1);
            model.at_least_if(owner.row("at_cap"), off, cap, capped);
            waived += model.times(most_due - cap, capped);
        }
        model.add(owner.row("at_least_due"), off.at_least(due - waived));
    }
}

fn share_of(model: &mut ModelBuilder, Share(share): Share, total: &Linear) -> Fraction {
    let factor = share.gcd(&Share::WHOLE);
    let terms = total.terms.iter();
    let scaled =
        terms.map(|term| model.times(term.coefficient as i64 * share / factor, term.column));
    Fraction {
        whole: Linear::default(),
        numerator: scaled.sum(),
        denominator: Share::WHOLE / factor,
        switch: None,
    }
}
