//! Sparse Gaussian elimination in exact fractions, with Markowitz's choice of pivots.

use std::collections::{BTreeMap, BTreeSet};

use dashu_ratio::RBig;

use crate::stop::Stop;

/// The terms, by unknown, add up to `right`.
#[derive(Default)]
pub(super) struct Equation {
    pub terms: BTreeMap<usize, RBig>,
    pub right: RBig,
}

/// The values of as many unknowns as there are equations. `None` if they are singular, or the stop
/// is due.
pub(super) fn solve(mut equations: Vec<Equation>, stop: &Stop) -> Option<Vec<RBig>> {
    let mut holders = vec![BTreeSet::new(); equations.len()];
    let mut by_length = BTreeSet::new();
    for (index, equation) in equations.iter().enumerate() {
        for &unknown in equation.terms.keys() {
            holders[unknown].insert(index);
        }
        by_length.insert((equation.terms.len(), index));
    }

    let mut solved_for = Vec::with_capacity(equations.len());
    while let Some((_, index)) = by_length.pop_first().filter(|_| !stop.is_due()) {
        let mut pivot = std::mem::take(&mut equations[index]);
        for &unknown in pivot.terms.keys() {
            holders[unknown].remove(&index);
        }
        let unknown = *pivot.terms.keys().min_by_key(|&&unknown| holders[unknown].len())?;
        let coefficient = pivot.terms.remove(&unknown)?;
        pivot
            .terms
            .values_mut()
            .chain([&mut pivot.right])
            .for_each(|number| *number /= &coefficient);
        for other in std::mem::take(&mut holders[unknown]) {
            let equation = &mut equations[other];
            by_length.remove(&(equation.terms.len(), other));
            let factor = equation.terms.remove(&unknown)?;
            equation.right -= &factor * &pivot.right;
            for (&at, coefficient) in &pivot.terms {
                let sum = equation.terms.remove(&at).unwrap_or_default() - &factor * coefficient;
                if sum.is_zero() {
                    holders[at].remove(&other);
                } else {
                    holders[at].insert(other);
                    equation.terms.insert(at, sum);
                }
            }
            by_length.insert((equation.terms.len(), other));
        }
        solved_for.push((unknown, pivot));
    }
    if solved_for.len() < equations.len() {
        return None;
    }

    let mut values = vec![RBig::ZERO; equations.len()];
    for (unknown, Equation { terms, right }) in solved_for.into_iter().rev() {
        values[unknown] =
            terms.iter().fold(right, |rest, (&at, coefficient)| rest - coefficient * &values[at]);
    }
    Some(values)
}
