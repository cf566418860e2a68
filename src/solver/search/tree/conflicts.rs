//! Conflict analysis: what one pruned node says of the others.
//!
//! A dual bound prunes a node with something to spare, and rests on only some of the node's bounds.
//! Say that `x >= 1`, `y <= 0` and `z >= 1` add 9, 5 and 2 to it, and 3 is spare. Then the first two
//! are a *conflict*: no better solution meets both, so any node with `x >= 1` gets `y >= 1`. A
//! variable's *activity* counts the recent conflicts that it is in, and guides the branching.

use std::cmp::Reverse;

use crate::solver::domain::{Domain, Empty};
use crate::solver::lp::DualBound;
use crate::solver::program::Program;

/// A longer conflict seldom applies again.
const MOST_BOUNDS: usize = 30;
/// At this many, the half that has been idle for longest goes.
const MOST_CONFLICTS: usize = 400;
/// Each conflict counts this much more than the one before.
const RECENCY: f64 = 0.02;
/// That of a variable in no conflict. One that is in all has 1 more.
const LEAST_ACTIVITY: f64 = 0.05;
const LARGEST_SCALE: f64 = 1e100;

/// `sign * x >= least`, where the sign is 1 or -1.
#[derive(Clone, Copy)]
struct Bound {
    column: usize,
    sign: i64,
    least: i64,
}

impl Bound {
    /// The least that the domain allows for `sign * x`.
    fn of(domain: &Domain, column: usize, sign: i64) -> Self {
        let least = if sign > 0 { domain.lower[column] } else { -domain.upper[column] };
        Self { column, sign, least }
    }

    fn is_sure(self, domain: &Domain) -> bool {
        Self::of(domain, self.column, self.sign).least >= self.least
    }

    fn is_ruled_out(self, domain: &Domain) -> bool {
        -Self::of(domain, self.column, -self.sign).least < self.least
    }

    fn rule_out(self, program: &Program, domain: &mut Domain) {
        match self.sign {
            1 => domain.cap(program, self.column, self.least - 1),
            _ => domain.raise(program, self.column, 1 - self.least),
        }
    }
}

struct Conflict {
    bounds: Vec<Bound>,
    /// The node at which it last applied.
    last_used: usize,
}

impl Conflict {
    /// Rules a bound out if all others are sure. Those that show that it doesn't apply move to the
    /// front, since they mostly do so at the next node too.
    fn apply(&mut self, program: &Program, domain: &mut Domain, node: usize) -> Result<(), Empty> {
        let mut has_an_open_one = false;
        for at in 0..self.bounds.len() {
            let bound = self.bounds[at];
            if bound.is_ruled_out(domain) {
                self.bounds.swap(0, at);
                return Ok(());
            }
            if !bound.is_sure(domain) {
                self.bounds.swap(has_an_open_one.into(), at);
                if has_an_open_one {
                    return Ok(());
                }
                has_an_open_one = true;
            }
        }
        self.last_used = node;
        has_an_open_one.then(|| self.bounds[0].rule_out(program, domain)).ok_or(Empty)
    }
}

/// They hold for the solutions within one root's domain that beat the incumbent.
pub(super) struct Conflicts {
    known: Vec<Conflict>,
    nodes: usize,
    /// By column, times `scale`.
    activities: Vec<f64>,
    scale: f64,
    /// About how many numbers it has touched. Whoever reads it clears it.
    pub steps: usize,
}

impl Conflicts {
    pub fn new(column_count: usize) -> Self {
        Self {
            known: Vec::new(),
            nodes: 0,
            activities: vec![0.0; column_count],
            scale: 1.0,
            steps: 0,
        }
    }

    pub fn activity(&self, column: usize) -> f64 {
        LEAST_ACTIVITY + self.activities[column] / self.scale
    }

    /// `proof` is a bound within the `node` that is above `target`.
    pub fn learn(&mut self, proof: &DualBound, target: i128, node: &Domain, root: &Domain) {
        let bounds = needed_bounds(proof, target, node, root);
        self.steps += 2 * proof.reduced.len() + 40 * bounds.len();
        self.scale *= 1.0 + RECENCY;
        bounds.iter().for_each(|bound| self.activities[bound.column] += RECENCY * self.scale);
        if self.scale > LARGEST_SCALE {
            self.activities.iter_mut().for_each(|activity| *activity /= self.scale);
            self.scale = 1.0;
        }
        if bounds.len() <= MOST_BOUNDS {
            self.known.push(Conflict { bounds, last_used: self.nodes });
        }
        if self.known.len() == MOST_CONFLICTS {
            self.known.sort_by_key(|conflict| Reverse(conflict.last_used));
            self.known.truncate(MOST_CONFLICTS / 2);
        }
    }

    /// Narrows a node's domain by the conflicts, and then by the rows.
    pub fn propagate(&mut self, program: &Program, domain: &mut Domain) -> Result<(), Empty> {
        self.nodes += 1;
        self.steps += 3 * self.known.len();
        self.known
            .iter_mut()
            .try_for_each(|conflict| conflict.apply(program, domain, self.nodes))?;
        domain.propagate(program)
    }
}

/// The node's bounds, loosened towards the root's as far as the proof can spare. The one that adds
/// most to it comes first.
fn needed_bounds(proof: &DualBound, target: i128, node: &Domain, root: &Domain) -> Vec<Bound> {
    let mut spare = -1 - proof.gap(target);
    assert!(spare >= 0, "the proof prunes the node");
    let each = |bound: &Bound| proof.reduced[bound.column].saturating_abs();
    let distance = |bound: &Bound| bound.least - Bound::of(root, bound.column, bound.sign).least;
    let added = |bound: &Bound| each(bound).saturating_mul(distance(bound).into());

    let priced = proof.reduced.iter().enumerate().filter(|(_, cost)| **cost != 0);
    let favoured = priced.map(|(column, cost)| Bound::of(node, column, cost.signum() as i64));
    let mut bounds = Vec::from_iter(favoured.filter(|bound| distance(bound) > 0));
    bounds.sort_by_cached_key(added);
    bounds.retain_mut(|bound| {
        let affordable =
            if added(bound) <= spare { distance(bound) } else { (spare / each(bound)) as i64 };
        spare -= each(bound) * i128::from(affordable);
        bound.least -= affordable;
        distance(bound) > 0
    });
    bounds.reverse();
    bounds
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::solver::tests::{programs, relaxed, solutions};

    fn random_node(program: &Program, random: &mut Rng) -> Domain {
        let mut node = Domain::new(program);
        for column in 0..program.column_count() {
            let value = random.i64(0..=program.upper[column]);
            match random.u8(..4) {
                0 => node.raise(program, column, value),
                1 => node.cap(program, column, value),
                _ => {}
            }
        }
        node
    }

    #[test]
    fn conflicts_narrow_other_nodes_and_lose_no_solution_within_the_target() {
        let (mut random, mut narrowed) = (Rng::with_seed(0), 0);
        for program in programs(200, 6, 3) {
            let (Ok((first, mut lp)), root) = (relaxed(&program), Domain::new(&program)) else {
                continue;
            };
            let target = first.whole_bound() + random.i128(0..100);
            let mut wanted = solutions(&program);
            wanted.retain(|values| program.cost_of(values) <= target);
            let mut conflicts = Conflicts::new(program.column_count());
            for _ in 0..40 {
                let mut node = random_node(&program, &mut random);
                let count = |domain: &Domain| {
                    let holds = |values: &[i64], at: usize| {
                        (domain.lower[at]..=domain.upper[at]).contains(&values[at])
                    };
                    wanted
                        .iter()
                        .filter(|values| (0..values.len()).all(|at| holds(values, at)))
                        .count()
                };
                if node.propagate(&program).is_err() {
                    continue;
                }
                let mut narrower = node.clone();
                let is_left = conflicts.propagate(&program, &mut narrower).is_ok();
                assert_eq!(if is_left { count(&narrower) } else { 0 }, count(&node), "{program:?}");
                narrowed +=
                    usize::from(count(&node) > 0 && narrower.moved.len() > node.moved.len());

                lp.set_all_bounds(&node);
                match lp.solve(&program, &node, target) {
                    Ok(proof) if proof.whole_bound() > target => {
                        conflicts.learn(&proof, target, &node, &root)
                    }
                    _ => {}
                }
            }
        }
        assert!(narrowed > 200, "only {narrowed} were narrowed");
    }
}
