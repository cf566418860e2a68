//! How low and how high a sum of columns can be.

use rustc_hash::FxHashMap;

use super::builder::{ModelBuilder, Terms, negated};
use crate::model::ColumnRole;
use crate::shop::Instance;

/// In every plan, the sum lies within these.
pub(super) struct Extent {
    pub least: i128,
    pub most: i128,
}

impl Extent {
    pub fn of(terms: &Terms, builder: &ModelBuilder, instance: &Instance) -> Self {
        let most = |terms: &Terms| {
            let as_they_are =
                terms.iter().map(|&(column, coefficient)| (column, coefficient.into()));
            let bounds =
                [by_the_bounds(builder, 0, as_they_are), without_singles(terms, builder, instance)];
            bounds.into_iter().flatten().min().unwrap_or(i128::MAX)
        };
        Self { least: -most(&negated(terms)), most: most(terms) }
    }
}

fn by_the_bounds(
    builder: &ModelBuilder,
    constant: i128,
    mut terms: impl Iterator<Item = (usize, i128)>,
) -> Option<i128> {
    terms.try_fold(constant, |sum, (column, coefficient)| {
        let value = if coefficient > 0 { builder.upper(column) } else { builder.lower(column) };
        sum.checked_add(coefficient.checked_mul(value.into())?)
    })
}

/// The same with each single replaced by what its product's row leaves for it. For `cost` that
/// gives the regular price, where the bounds alone would add up every offer.
fn without_singles(terms: &Terms, builder: &ModelBuilder, instance: &Instance) -> Option<i128> {
    let (model, mut constant) = (&builder.model, 0);
    let mut replaced: FxHashMap<usize, i128> =
        terms.iter().map(|&(column, each)| (column, each.into())).collect();
    for &(single, coefficient) in terms.iter().filter(|_| !instance.allows_extra()) {
        let ColumnRole::Single(product) = model.columns[single].role else { continue };
        let (row, coefficient) =
            (&model.rows[instance.basket.position(product)?], i128::from(coefficient));
        constant += coefficient * i128::from(row.constant);
        for &(column, count) in &row.terms {
            *replaced.entry(column).or_default() -= coefficient * i128::from(count);
        }
    }
    by_the_bounds(builder, constant, replaced.into_iter())
}
