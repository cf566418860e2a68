//! The bound-flipping ratio test, with Harris's tolerance.
//!
//! As the dual step grows, one reduced cost after another reaches 0. A variable whose whole range
//! doesn't mend the leaving variable's violation is flipped to its other bound, and the step goes
//! on. Of those that reach 0 at about the same time, the largest pivot enters.

use super::sieve::Sieve;

/// After this many rounds of flips a shorter step is taken.
const MOST_ROUNDS: usize = 30;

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
