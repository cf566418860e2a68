//! The columns behind `max` and `count`. A `min` is the negated `max` of its negated parts.
//!
//! ```text
//! max:    max >= each part                  if a lower value could help
//!         max <= one of the parts           if a higher one could: an `or`, with 0/1 columns
//! count:  sum_k counted[k]
//!         counted[k] = 1 if condition k     if a lower count could help
//!         counted[k] = 1 only if it holds   if a higher one could
//! ```

use super::extent::Extent;
use super::logic::{Comparison, Side, Writer};
use crate::model::builder::TooLarge;
use crate::model::demands::Rewards;
use crate::model::linear::{Linear, Operand};
use crate::model::roles::Helper;
use crate::shop::{Formula, Relation};

static MAX: Helper =
    Helper::implied("max", "function {0}: its largest part, raised if that can be below 0");
static COUNTED: Helper = Helper::new("counted", "1 if condition {1} of function {0} is counted");

/// There is at least one part.
pub(super) fn max(
    writer: &mut Writer,
    parts: Vec<Linear>,
    rewards: Rewards,
) -> Result<Linear, TooLarge> {
    let extents = Vec::from_iter(parts.iter().map(|part| Extent::of(writer.model, part)));
    let least = extents.iter().map(|extent| extent.least).max().unwrap_or(0);
    let most = extents.iter().map(|extent| extent.most).max().unwrap_or(0);
    // No column is below 0.
    let offset = -writer.model.big_m(least.min(0).saturating_neg(), writer.name)?;
    let upper = writer.model.big_m(most.saturating_sub(offset.into()), writer.name)?;
    let max = writer.model.helper(&MAX, writer.owner, 0, upper) + offset;

    // A part that can't reach `least` is never the largest.
    let mut reached = Vec::new();
    for (part, extent) in parts.iter().zip(extents).filter(|(_, extent)| extent.most >= least) {
        if rewards.less && extent.most > offset.into() {
            writer.row((&max).at_least(part))?;
        }
        if rewards.more {
            let left = Side::new((&max - part).collected()).into();
            reached.push(Comparison { left, relation: Relation::AtMost, constant: 0 });
        }
    }
    if rewards.more {
        let any = Formula::Any((0..reached.len()).map(Formula::Comparison).collect());
        writer.require(&any, &reached)?;
    }
    Ok(max)
}

/// What the condition with this number adds to a count.
pub(super) fn counted(
    writer: &mut Writer,
    number: usize,
    condition: &Formula<usize>,
    comparisons: &[Comparison],
    rewards: Rewards,
) -> Result<Linear, TooLarge> {
    if let Some(truth) = writer.evident_truth(condition, comparisons) {
        return Ok(truth);
    }
    let counted = writer.model.helper(&COUNTED, writer.owner, number, 1);
    if rewards.more {
        writer.require_unless(condition, comparisons, true, Linear::of(1) - counted)?;
    }
    if rewards.less {
        writer.require_unless(condition, comparisons, false, Linear::of(counted))?;
    }
    Ok(Linear::of(counted))
}
