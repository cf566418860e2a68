//! The bound-flipping ratio test, with Harris's tolerance.
//!
//! As the dual step grows, one reduced cost after another reaches 0. A variable whose whole range
//! doesn't mend the leaving variable's violation is flipped to its other bound, and the step goes
//! on. Of those that reach 0 at about the same time, the largest pivot enters.

use super::sieve::Sieve;

/// After this many rounds of flips a shorter step is taken.
const MOST_ROUNDS: usize = 30;
/// Each round looks at all breakpoints. So after a few, they are halved until few are left.
const ROUNDS_BEFORE_HALVING: usize = 3;
const FEW: usize = 16;

/// A nonbasic variable that can mend the violation.
#[derive(Clone, Copy, Default)]
pub(super) struct Breakpoint {
    pub variable: usize,
    /// The size of its entry in the pivot row, and of its reduced cost.
    pub pivot: f64,
    pub cost: f64,
    pub range: f64,
}

/// The entering variable, with those to flip put in `flips`. `None` if all of them together can't
/// mend the violation.
pub(super) fn choose(
    breakpoints: &mut Sieve<Breakpoint>,
    mut violation: f64,
    tolerance: f64,
    flips: &mut Vec<usize>,
) -> Option<Breakpoint> {
    flips.clear();
    for round in 0.. {
        if round == ROUNDS_BEFORE_HALVING {
            violation = pass_by_halving(breakpoints, violation, flips);
        }
        let mut step = f64::INFINITY;
        for point in &**breakpoints {
            if point.cost + tolerance < step * point.pivot {
                step = (point.cost + tolerance) / point.pivot;
            }
        }
        // The division may have rounded down.
        let is_reached =
            |breakpoint: &Breakpoint| breakpoint.cost <= step * breakpoint.pivot * (1.0 + 1e-15);
        let mut entering: Option<Breakpoint> = None;
        for point in breakpoints.iter().filter(|breakpoint| is_reached(breakpoint)) {
            violation -= point.pivot * point.range;
            if entering.is_none_or(|best| point.pivot > best.pivot) {
                entering = Some(*point);
            }
        }
        if entering.is_none() || violation <= 0.0 || round == MOST_ROUNDS {
            return entering;
        }
        breakpoints.retain(|breakpoint| {
            flips.extend(is_reached(&breakpoint).then_some(breakpoint.variable));
            !is_reached(&breakpoint)
        });
    }
    None
}

/// Flips the breakpoints that surely come before the entering one, and drops those that surely come
/// after it. Returns what is left of the violation.
fn pass_by_halving(
    breakpoints: &mut Sieve<Breakpoint>,
    mut violation: f64,
    flips: &mut Vec<usize>,
) -> f64 {
    let (mut start, mut end) = (0, breakpoints.len());
    while end - start > FEW {
        let half = (end - start) / 2;
        let by_ratio =
            |a: &Breakpoint, b: &Breakpoint| (a.cost / a.pivot).total_cmp(&(b.cost / b.pivot));
        let (first, ..) = breakpoints[start..end].select_nth_unstable_by(half, by_ratio);
        let mended: f64 = first.iter().map(|point| point.pivot * point.range).sum();
        if mended < violation {
            flips.extend(first.iter().map(|point| point.variable));
            (start, violation) = (start + half, violation - mended);
        } else {
            end = start + half + 1;
        }
    }
    let mut positions = 0..;
    breakpoints.retain(|_| positions.next().is_some_and(|at| (start..end).contains(&at)));
    violation
}
