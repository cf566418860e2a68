//! Lenstra-Lenstra-Lovász reduction. Floats only choose the steps. Each step is made in checked
//! integers and can be undone in integers, so the result is a basis whatever they say.

use crate::stop::Stop;

/// Lovász's factor: how much a swap must shorten a vector.
const SWAP_FACTOR: f64 = 0.9;
/// A little over one half, so that rounding errors can't make it cycle.
const LARGEST_PROJECTION: f64 = 0.51;
const MOST_ROUNDS: usize = 20_000;
/// Entries stay below this, so that they can be a program's coefficients.
const LARGEST_ENTRY: i64 = 1 << 50;

/// A basis of the whole points. Each vector has their `n` coordinates and then any linear images.
pub(super) struct Basis {
    pub vectors: Vec<Vec<i64>>,
    /// Row `k`, times a point, is how often that point holds vector `k`.
    pub inverse: Vec<Vec<i64>>,
    /// About how many numbers it has touched.
    pub steps: usize,
}

impl Basis {
    /// The unit vectors, each followed by its `images`.
    pub fn new(images: Vec<Vec<i64>>) -> Self {
        let count = images.len();
        let unit = |at: usize| (0..count).map(|other| i64::from(other == at)).collect::<Vec<_>>();
        let vectors = images.iter().enumerate().map(|(at, image)| [&unit(at)[..], image].concat());
        Self { vectors: vectors.collect(), inverse: (0..count).map(unit).collect(), steps: 0 }
    }

    /// Makes the vectors short and nearly orthogonal, where each entry counts with its weight.
    /// `None` if the entries grow too large, which leaves the basis of no use.
    pub fn reduce(&mut self, weights: &[f64], stop: &Stop) -> Option<()> {
        // The Gram-Schmidt vectors of those before the one in hand, with their squared lengths.
        let mut orthogonal: Vec<(Vec<f64>, f64)> = Vec::new();
        for _ in stop.until_due(0..MOST_ROUNDS) {
            let at = orthogonal.len();
            if at == self.vectors.len() {
                break;
            }
            self.steps += 3 * (at + 1) * weights.len();
            let mut rest = self.weighted(at, weights);
            let (mut has_changed, mut last_projection) = (false, 0.0);
            for (earlier, (direction, length)) in orthogonal.iter().enumerate().rev() {
                let projection = dot(&rest, direction) / length;
                if projection.abs() > LARGEST_PROJECTION {
                    self.subtract(at, earlier, projection.round() as i64)?;
                    rest = self.weighted(at, weights);
                    has_changed = true;
                }
            }
            // Large multiples leave large rounding errors, so look at the shorter vector again.
            if has_changed {
                continue;
            }
            for (direction, length) in &orthogonal {
                last_projection = dot(&rest, direction) / length;
                rest.iter_mut()
                    .zip(direction)
                    .for_each(|(entry, by)| *entry -= last_projection * by);
            }
            let length = dot(&rest, &rest).max(f64::MIN_POSITIVE);
            let least = SWAP_FACTOR - last_projection * last_projection;
            if orthogonal.last().is_some_and(|previous| length < least * previous.1) {
                self.vectors.swap(at - 1, at);
                self.inverse.swap(at - 1, at);
                orthogonal.pop();
            } else {
                orthogonal.push((rest, length));
            }
        }
        Some(())
    }

    fn weighted(&self, at: usize, weights: &[f64]) -> Vec<f64> {
        self.vectors[at].iter().zip(weights).map(|(&entry, weight)| entry as f64 * weight).collect()
    }

    /// Takes a multiple of vector `other` from vector `at`.
    fn subtract(&mut self, at: usize, other: usize, times: i64) -> Option<()> {
        self.vectors[at] = combined(&self.vectors[at], times.checked_neg()?, &self.vectors[other])?;
        self.inverse[other] = combined(&self.inverse[other], times, &self.inverse[at])?;
        Some(())
    }
}

/// `first + times * second`.
fn combined(first: &[i64], times: i64, second: &[i64]) -> Option<Vec<i64>> {
    let entry = |(&first, &second): (&i64, &i64)| {
        let sum = first.checked_add(second.checked_mul(times)?)?;
        (-LARGEST_ENTRY..LARGEST_ENTRY).contains(&sum).then_some(sum)
    };
    first.iter().zip(second).map(entry).collect()
}

fn dot(first: &[f64], second: &[f64]) -> f64 {
    first.iter().zip(second).map(|(a, b)| a * b).sum()
}

#[cfg(test)]
mod tests {
    use super::Basis;

    #[test]
    fn it_finds_the_short_solutions_of_an_equation_and_keeps_the_inverse() {
        let mut basis = Basis::new(vec![vec![1001], vec![1002], vec![2003]]);
        basis.reduce(&[1.0, 1.0, 1.0, 1e6], &crate::stop::Stop::default()).unwrap();
        assert_eq!(
            basis.vectors[0].iter().map(|entry| entry.abs()).collect::<Vec<_>>(),
            [1, 1, 1, 0]
        );
        for (row, weights) in basis.inverse.iter().enumerate() {
            for (at, vector) in basis.vectors.iter().enumerate() {
                let product: i64 = weights.iter().zip(vector).map(|(a, b)| a * b).sum();
                assert_eq!(product, i64::from(row == at));
            }
        }
    }
}
