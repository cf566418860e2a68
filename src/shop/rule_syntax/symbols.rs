//! The ways to spell each operator.

use crate::shop::Relation;

pub(super) const NOT_EQUAL: [&str; 3] = ["!=", "≠", "<>"];
pub(super) const PLUS: [&str; 1] = ["+"];
pub(super) const MINUS: [&str; 3] = ["-", "−", "–"];
pub(super) const TIMES: [&str; 3] = ["*", "×", "·"];

pub(super) struct Comparator {
    pub spelling: &'static str,
    pub relation: Relation,
    /// What a strict comparison adds to its right side.
    pub shift: i64,
}

const fn comparator(spelling: &'static str, relation: Relation, shift: i64) -> Comparator {
    Comparator { spelling, relation, shift }
}

/// The longest first.
pub(super) const COMPARISONS: [Comparator; 12] = [
    comparator("<=", Relation::AtMost, 0),
    comparator("=<", Relation::AtMost, 0),
    comparator(">=", Relation::AtLeast, 0),
    comparator("=>", Relation::AtLeast, 0),
    comparator("==", Relation::Equal, 0),
    comparator("≤", Relation::AtMost, 0),
    comparator("⩽", Relation::AtMost, 0),
    comparator("≥", Relation::AtLeast, 0),
    comparator("⩾", Relation::AtLeast, 0),
    comparator("=", Relation::Equal, 0),
    comparator("<", Relation::AtMost, -1),
    comparator(">", Relation::AtLeast, 1),
];
