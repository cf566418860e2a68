//! The user's own variables. Each adds its cost to the price, after the discounts.
//!
//! ```text
//! low:  var >= low      where that is above 0
//! ```

use super::builder::ModelBuilder;
use super::linear::Operand;
use super::roles::{ColumnRole, Owner};

pub(super) fn add(model: &mut ModelBuilder) {
    for (index, variable) in model.instance.variables.iter().enumerate() {
        let var = model.column(ColumnRole::Variable(index), variable.high);
        model.add_cost(variable.cost * var);
        if variable.low > 0 {
            model.add(Owner::Column(var).row("low"), var.at_least(variable.low));
            model.note_lower(var, variable.low);
        }
    }
}
