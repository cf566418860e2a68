//! Weights count only for a seller with steps on them, and any table may give those steps. So what
//! is wrong with a weight waits until all are read.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use crate::advice::advice;
use crate::error::Fault;
use crate::input::table::body::Table;
use crate::input::table::role::Column;
use crate::input::table::rows::Row;
use crate::input::table::settings::to_ignore;
use crate::remarks::Remarks;
use crate::shop::{CheckedListing, Measure, Shop};
use crate::text::quoted;

#[derive(Default)]
pub(in crate::input::table) struct Weights {
    /// By seller, the first in one table.
    unreadable: BTreeMap<usize, Fault>,
    /// Each listing without one, and its row. A grid may still give it.
    missing: Vec<(usize, Range<usize>)>,
}

impl Weights {
    pub(super) fn read(
        &mut self,
        table: &Table,
        row: &Row,
        seller: usize,
        listing: usize,
    ) -> Option<i64> {
        let Some(cell) = table.columns.of(Column::Weight).and_then(|column| row.get(column)) else {
            self.missing.push((listing, row.span.clone()));
            return None;
        };
        let weight = table.count(cell).ok();
        if weight.is_none() {
            let fault = || {
                cell.blame(Fault::syntax(format!(
                    "expected a weight as a whole number, found {}",
                    quoted(&cell.text)
                )))
            };
            self.unreadable
                .entry(seller)
                .or_insert_with(|| fault().help("give all weights in one unit, such as grams"));
        }
        weight
    }

    /// Fails on a weight that a step needs and that couldn't be read.
    pub fn check(self, table: &Table, shop: &Shop, remarks: &mut Remarks) -> Result<(), Fault> {
        let terms = &shop.sellers.terms;
        let is_needed = |seller: usize| terms[seller].has_steps_on(Measure::Weight);
        if let Some((_, fault)) = self.unreadable.into_iter().find(|&(seller, _)| is_needed(seller))
        {
            return Err(fault);
        }
        let mut warned_of = BTreeSet::new();
        for (listing, span) in self.missing {
            let CheckedListing { seller, weight, .. } = shop.sellers.listings[listing];
            if weight.is_none() && is_needed(seller) && warned_of.insert(seller) {
                let fault = Fault::new(
                    "this listing has no weight, so it counts as 0 for its seller's steps",
                );
                remarks.warn(
                    "no weight",
                    fault.at(span).help("give what one item weighs, in a column `weight`"),
                );
            }
        }
        let names: Vec<String> =
            table.columns.all_of(Column::Weight).map(|at| table.name_of(at)).collect();
        let at_the_heading = |fault| table.at_heading(table.columns.of(Column::Weight), fault);
        match (&names[..], terms.iter().any(|terms| terms.has_steps_on(Measure::Weight))) {
            ([first, second, ..], true) => {
                let fault = Fault::ambiguous(format!(
                    "ambiguous: the weight could be {} or {}",
                    quoted(first),
                    quoted(second)
                ));
                let setting = Column::Weight.setting("HEADING");
                return Err(at_the_heading(
                    fault.help(advice!("say which with `{setting}`", setting)),
                ));
            }
            ([name, ..], false) if !table.settings.ignores(name) => {
                let fault = Fault::new(format!(
                    "the column {} is not read, since no step needs it",
                    quoted(name)
                ));
                let setting = to_ignore(name);
                let fault = fault.help(advice!("silence this with `{setting}`", setting));
                remarks.note("weight", at_the_heading(fault));
            }
            _ => {}
        }
        Ok(())
    }
}
