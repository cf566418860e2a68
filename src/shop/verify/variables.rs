//! The recheck of the variables.

use crate::shop::purchase::{Purchase, Violation, narrow};
use crate::shop::{Instance, Plan, VariableValue};
use crate::text::quoted;

pub(super) fn add(
    instance: &Instance,
    purchase: &Purchase,
    plan: &mut Plan,
) -> Result<(), Violation> {
    for (index, variable) in instance.variables.iter().enumerate() {
        let (value, name) =
            (purchase.variables.get(&index).map_or(0, |value| *value), variable.name.clone());
        if !(variable.low..=variable.high).contains(&value) {
            let (name, low, high) = (quoted(&name), variable.low, variable.high);
            return Err(Violation::Value(format!(
                "the variable {name} is {value}, outside {low}..{high}"
            )));
        }
        let paid = narrow(i128::from(value) * i128::from(variable.cost))?;
        plan.price = plan.price.checked_add(paid).ok_or(Violation::Overflow)?;
        plan.variables.push(VariableValue { name, value: value as u64, paid });
    }
    Ok(())
}
