//! The ways to spell each operator.

use crate::shop::Relation::{AtLeast, AtMost, Equal};
use crate::shop::tree::Comparator::{self, Above, Below, Differs, Is};

pub(super) const PLUS: [&str; 1] = ["+"];
pub(super) const MINUS: [&str; 3] = ["-", "−", "–"];
pub(super) const TIMES: [&str; 3] = ["*", "×", "·"];

/// The longest first.
pub(super) const COMPARATORS: [(&str, Comparator); 15] = [
    ("!=", Differs),
    ("<>", Differs),
    ("≠", Differs),
    ("<=", Is(AtMost)),
    ("=<", Is(AtMost)),
    (">=", Is(AtLeast)),
    ("=>", Is(AtLeast)),
    ("==", Is(Equal)),
    ("≤", Is(AtMost)),
    ("⩽", Is(AtMost)),
    ("≥", Is(AtLeast)),
    ("⩾", Is(AtLeast)),
    ("=", Is(Equal)),
    ("<", Below),
    (">", Above),
];
