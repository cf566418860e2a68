//! Confirming that a certificate's problem is a model: the same variables by name, the same
//! objective, bounds and rows, and nothing else. Their order and the rows' names don't matter.

use std::collections::HashMap;

use dashu_ratio::RBig;

use super::checker::{Constraint, Problem, Refusal, Sense, Spot, Vector};
use crate::model::Model;
use crate::shop::Relation;
use crate::text::quoted;

fn mismatch(spot: &Spot, cause: String) -> Refusal {
    spot.refusal(format!("this certificate is for another model: {cause}"))
}

/// For each of the model's variables, its index in the problem.
pub(super) fn confirm(model: &Model, problem: &Problem) -> Result<Vec<usize>, Refusal> {
    let indices = indices(model, problem)?;
    let vector = |terms: &[(usize, i64)]| -> Vector {
        let mut terms: Vec<_> = terms
            .iter()
            .filter(|term| term.1 != 0)
            .map(|&(at, size)| (indices[at], RBig::from(size)))
            .collect();
        terms.sort_by_key(|term| term.0);
        terms.into()
    };
    let costs: Vec<_> = model.formulation.objective().collect();
    if vector(&costs) != problem.objective {
        return Err(mismatch(&problem.objective_spot, "its objective has other prices".into()));
    }

    let bounds = model.variables().enumerate().flat_map(|(at, variable)| {
        let bound = |sense, right: i64| {
            (variable.name, Constraint { left: vector(&[(at, 1)]), sense, right: right.into() })
        };
        [bound(Sense::AtLeast, 0), bound(Sense::AtMost, variable.upper)]
    });
    let rows = model.formulation.rows.iter().zip(&model.names().rows).map(|(row, name)| {
        let sense = match row.relation {
            Relation::AtMost => Sense::AtMost,
            Relation::AtLeast => Sense::AtLeast,
            Relation::Equal => Sense::Equal,
        };
        (&**name, Constraint { left: vector(&row.terms), sense, right: row.constant.into() })
    });
    let own: Vec<(&str, Constraint)> = bounds.chain(rows).collect();
    let mut unmatched: HashMap<&Constraint, usize> = HashMap::new();
    own.iter().for_each(|(_, constraint)| *unmatched.entry(constraint).or_default() += 1);
    for (name, constraint) in &problem.constraints {
        match unmatched.get_mut(constraint) {
            Some(count @ 1..) => *count -= 1,
            _ => {
                return Err(mismatch(
                    name,
                    format!("this one has no constraint like its {}", quoted(&name.token)),
                ));
            }
        }
    }
    match own.iter().find(|(_, constraint)| unmatched[constraint] > 0) {
        Some((name, _)) => Err(mismatch(
            &problem.constraints_spot,
            format!("it lacks the row or a bound of `{name}`"),
        )),
        None => Ok(indices),
    }
}

fn indices(model: &Model, problem: &Problem) -> Result<Vec<usize>, Refusal> {
    let own: HashMap<&str, usize> =
        model.variables().map(|variable| variable.name).zip(0..).collect();
    let mut indices = vec![None; own.len()];
    for (index, name) in problem.variables.iter().enumerate() {
        let fault = match own.get(&*name.token) {
            None => "is not in this one",
            Some(&at) if indices[at].replace(index).is_some() => "stands twice",
            Some(_) if !problem.is_integer[index] => "is not an integer",
            Some(_) => continue,
        };
        return Err(mismatch(name, format!("its variable {} {fault}", quoted(&name.token))));
    }
    let lacking =
        |name: &str| mismatch(&problem.objective_spot, format!("it lacks the variable `{name}`"));
    indices
        .into_iter()
        .zip(model.variables())
        .map(|(index, variable)| index.ok_or_else(|| lacking(variable.name)))
        .collect()
}
