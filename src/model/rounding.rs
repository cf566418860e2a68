//! A rounded amount as a column. What the rounding leaves over must lie in a window of `d` whole
//! numbers, so only one value fits. Each way of rounding has its own `lowest`.
//!
//! ```text
//! round_low:   numerator - d * rounded - odd >= lowest
//! round_high:  numerator - d * rounded + odd <= lowest + d - 1
//! parity:      whole + rounded = 2 * pairs + odd
//! ```
//!
//! Only `half-even` has `odd`. Its window is one wider, so both halves round to an even result, and
//! neither to an odd one.

use super::builder::ModelBuilder;
use super::linear::{ColumnId, Linear, Operand, Term};
use super::roles::{Helper, Owner};
use crate::shop::Rounding;

static ODD: Helper = Helper::new("odd", "1 if the rounded discount is odd");
static PAIRS: Helper = Helper::new("pairs", "half the rounded discount, rounded down");

/// An exact amount: `whole + numerator / denominator`. Only the parity of `whole` matters.
pub(super) struct Fraction {
    pub whole: Linear,
    pub numerator: Linear,
    pub denominator: i64,
    /// A 0/1 column without which the amount is 0. The window then shrinks to 0 with it.
    pub switch: Option<ColumnId>,
}

/// Makes `rounded` the fraction, less its whole part, as the shop rounds it.
pub(super) fn add(model: &mut ModelBuilder, rounded: ColumnId, fraction: Fraction, owner: Owner) {
    let (d, rounding) = (fraction.denominator, model.instance.shop.rounding);
    let left_over = fraction.numerator - model.times(d, rounded);
    let lowest = match rounding {
        Rounding::Down => 0,
        Rounding::Up => 1 - d,
        Rounding::HalfDown => -((d - 1) / 2),
        Rounding::HalfUp | Rounding::HalfEven => -(d / 2),
    };
    let (mut highest, mut odd) = (lowest + d - 1, Linear::default());
    if rounding == Rounding::HalfEven && d % 2 == 0 {
        let parity = |term: &Term| Term { coefficient: term.coefficient % 2, ..*term };
        let result = fraction.whole.terms.iter().map(parity).sum::<Linear>() + rounded;
        let most_pairs = model.capped(model.most(&result) / 2, || 0);
        let pairs = model.helper(&PAIRS, owner, 0, most_pairs);
        odd += model.helper(&ODD, owner, 0, 1);
        model.add(owner.row("parity"), result.equals(2 * pairs + &odd));
        highest += 1;
    }
    let one = fraction.switch.map_or(Linear::of(1), Linear::of);
    model.add(owner.row("round_low"), (&left_over - &odd).at_least(lowest * &one));
    model.add(owner.row("round_high"), (left_over + odd).at_most(highest * &one));
}
