//! How low and how high a sum of columns can be.

use crate::model::builder::ModelBuilder;
use crate::model::linear::{Linear, Operand};
use crate::model::roles::ColumnRole;

/// In every plan, the sum lies within these.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub least: i128,
    pub most: i128,
}

impl Extent {
    pub fn of(model: &ModelBuilder, sum: &Linear) -> Self {
        let other = without_singles(model, sum);
        Self {
            least: model.least(sum).max(model.least(&other)),
            most: model.most(sum).min(model.most(&other)),
        }
    }
}

/// The sum with each single replaced by what its product's row leaves for it. For `cost` the most is
/// then the regular price, where the bounds alone would add up every offer.
fn without_singles(model: &ModelBuilder, sum: &Linear) -> Linear {
    let mut replaced = sum.clone();
    for term in sum.terms.iter().filter(|_| !model.instance.allows_extra()) {
        if let ColumnRole::Single(product) = model.role(term.column) {
            model.sum_in(model.product_row(product)).add_to(&mut replaced, -term.coefficient);
        }
    }
    replaced.collected()
}
