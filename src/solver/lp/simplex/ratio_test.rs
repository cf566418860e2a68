//! The bound-flipping ratio test, with Harris's tolerance.
//!
//! As the dual step grows, one reduced cost after another reaches 0. A variable whose whole range
//! doesn't mend the leaving variable's violation is flipped to its other bound, and the step goes
//! on. Of those that reach 0 at about the same time, the largest pivot enters.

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
    breakpoints: &mut Vec<Breakpoint>,
    mut violation: f64,
    tolerance: f64,
    flips: &mut Vec<usize>,
) -> Option<Breakpoint> {
    flips.clear();
    for round in 0.. {
        let mut step = f64::INFINITY;
        for it in &*breakpoints {
            if it.cost + tolerance < step * it.pivot {
                step = (it.cost + tolerance) / it.pivot;
            }
        }
        // The division may have rounded down.
        let is_reached = |it: &Breakpoint| it.cost <= step * it.pivot * (1.0 + 1e-15);
        let mut entering: Option<Breakpoint> = None;
        for it in breakpoints.iter().filter(|it| is_reached(it)) {
            violation -= it.pivot * it.range;
            if entering.is_none_or(|best| it.pivot > best.pivot) {
                entering = Some(*it);
            }
        }
        if entering.is_none() || violation <= 0.0 || round == MOST_ROUNDS {
            return entering;
        }
        flips.extend(breakpoints.extract_if(.., |it| is_reached(it)).map(|it| it.variable));
    }
    None
}
