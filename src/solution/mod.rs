//! From a solution file of any known kind to a checked plan.

mod claim;
mod json_result;
mod solver_files;

use std::collections::HashMap;

pub(crate) use claim::ClaimError;

use self::claim::from_another_model;
use self::solver_files::{Key, Listing};
use crate::error::Fault;
use crate::model::Model;
use crate::shop::{Instance, Plan};
use crate::text::quoted;

/// Solvers print their objective to 8 digits or more, and add it up before rounding.
const OBJECTIVE_TOLERANCE: f64 = 1e-6;

const BY_POSITION: &str = "the file has no names, so its values were matched by position; \
    each added variable must first appear after all of the export's";

/// The plan in shopilp's own JSON result, if the text is one. It needs no model.
pub(crate) fn read_result(instance: &Instance, text: &str) -> Option<Result<Plan, ClaimError>> {
    text.trim_start().starts_with('{').then(|| json_result::read_plan(instance, text))
}

/// Whether the solved model may have had more rows and variables than the export.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Additions {
    Refused,
    Allowed,
}

/// The plan in another solver's file, and the variables there that the model doesn't have.
pub(crate) fn read_values(
    model: &Model,
    text: &str,
    additions: Additions,
) -> Result<(Plan, Vec<String>), ClaimError> {
    let listing = solver_files::read(text)?;
    check_sizes(model, &listing, additions)?;
    let (values, others) = values_in_order(model, &listing, additions)?;
    let mut plan = model.plan_from(&values).map_err(|violation| {
        let is_cut_short = |value: &f64| value.abs() >= listing.exact_below;
        match listing.entries.iter().find(|entry| is_cut_short(&entry.value)) {
            Some(entry) => ClaimError::Unreadable(
                Fault::new(format!("this value has lost digits in printing, and {violation}"))
                    .at(entry.span.clone())
                    .help("write the full values into the file, or use another solver"),
            ),
            None => violation.into(),
        }
    })?;
    // Values that are not optimal may pay for shipping that the plan doesn't owe.
    let cost: f64 =
        model.variables().zip(&values).map(|term| term.0.cost as f64 * term.1.round()).sum();
    if let Some((objective, span)) = listing.objective
        && additions == Additions::Refused
        && (objective - cost).abs() > 0.5 + OBJECTIVE_TOLERANCE * objective.abs()
    {
        let cause = format!("its objective is {objective}, but its values cost {cost}");
        return Err(from_another_model(&cause).at(span).into());
    }
    let is_by_position = listing.entries.iter().any(|entry| matches!(entry.key, Key::Number(_)));
    if is_by_position && additions == Additions::Allowed {
        plan.notes.push(BY_POSITION.into());
    }
    Ok((plan, others))
}

fn check_sizes(model: &Model, listing: &Listing, additions: Additions) -> Result<(), Fault> {
    let names = model.names();
    // HiGHS counts the objective as a row, where it has a coefficient.
    let spare_rows = usize::from(listing.may_count_objective);
    for (size, expected, spare, noun) in [
        (&listing.columns, names.columns.len(), 0, "variables"),
        (&listing.rows, names.rows.len(), spare_rows, "rows"),
    ] {
        let most = if additions == Additions::Allowed { usize::MAX } else { expected + spare };
        let is_other = |size: &usize| !(expected..=most).contains(size);
        if let Some((found, span)) = size.clone().filter(|size| is_other(&size.0)) {
            let cause = format!("it has {found} {noun}, and this one has {expected}");
            return Err(from_another_model(&cause).at(span));
        }
    }
    Ok(())
}

/// A file without names numbers the variables, and any added ones must come last.
fn values_in_order(
    model: &Model,
    listing: &Listing,
    additions: Additions,
) -> Result<(Vec<f64>, Vec<String>), Fault> {
    let (names, mut others) = (model.names(), Vec::new());
    let positions: HashMap<&str, usize> =
        names.columns.iter().enumerate().map(|(position, name)| (&**name, position)).collect();
    let mut values = vec![None; names.columns.len()];
    for entry in &listing.entries {
        let (position, label) = match entry.key {
            Key::Name(name) => (positions.get(name).copied(), quoted(name)),
            Key::Number(number) => (number.checked_sub(1), number.to_string()),
        };
        let Some(value) = position.and_then(|position| values.get_mut(position)) else {
            if additions == Additions::Allowed {
                others.push(match entry.key {
                    Key::Name(name) => name.to_owned(),
                    Key::Number(number) => format!("#{number}"),
                });
                continue;
            }
            let fault = from_another_model(&format!("this one has no variable {label}"));
            return Err(fault.at(entry.span.clone()));
        };
        if value.replace(entry.value).is_some() {
            let fault = Fault::new(format!("the variable {label} is listed twice"));
            return Err(fault.at(entry.span.clone()));
        }
    }
    let (promised, found) =
        (listing.listed.as_ref().or(listing.columns.as_ref()), listing.entries.len());
    if let Some((promised, span)) = promised.cloned().filter(|promised| promised.0 != found) {
        return Err(Fault::syntax(format!("expected {promised} values, found {found}")).at(span));
    }
    Ok((values.into_iter().map(Option::unwrap_or_default).collect(), others))
}
