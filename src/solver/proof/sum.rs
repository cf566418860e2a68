//! A weighted sum of known constraints, brought to wanted coefficients with the variables' bounds.

use dashu_base::DivEuclid;
use dashu_int::IBig;

use crate::solver::matrix::Entry;

/// A constraint of the certificate, and the sign that turns it into a `<=` or leaves an equality.
#[derive(Clone, Copy)]
pub(in crate::solver) struct Label {
    pub index: usize,
    pub sign: i64,
}

/// The constraint that bounds a variable on one side, and the bound.
pub(super) type Bound = (usize, i64);

/// It aims at `wanted · x <= rhs`, with everything multiplied by the denominator.
pub(super) struct Sum {
    pub denominator: IBig,
    /// By the constraints' indices.
    pub weights: Vec<(usize, IBig)>,
    /// What each variable's coefficient still lacks.
    lacking: Vec<IBig>,
    rhs: IBig,
}

impl Sum {
    pub fn new(
        column_count: usize,
        wanted: impl IntoIterator<Item = Entry>,
        denominator: i64,
    ) -> Self {
        let denominator = IBig::from(denominator);
        let mut lacking = vec![IBig::ZERO; column_count];
        wanted
            .into_iter()
            .for_each(|(column, coefficient)| lacking[column] = &denominator * coefficient);
        Self { denominator, weights: Vec::new(), lacking, rhs: IBig::ZERO }
    }

    /// Adds `weight` times the constraint `terms · x <= rhs`.
    pub fn add(&mut self, label: Label, terms: &[Entry], rhs: i128, weight: IBig) {
        if !weight.is_zero() {
            terms
                .iter()
                .for_each(|&(column, coefficient)| self.lacking[column] -= &weight * coefficient);
            self.rhs += &weight * rhs;
            self.weights.push((label.index, weight * label.sign));
        }
    }

    /// Makes up what is lacking from each variable's lower or upper bound. Returns the sum's
    /// right-hand side, rounded down.
    pub fn finish(&mut self, bounds: &[[Bound; 2]]) -> IBig {
        for (lacking, bounds) in
            self.lacking.drain(..).zip(bounds).filter(|entry| !entry.0.is_zero())
        {
            let (index, bound) = bounds[usize::from(lacking > IBig::ZERO)];
            self.rhs += &lacking * bound;
            self.weights.push((index, lacking));
        }
        (&self.rhs).div_euclid(&self.denominator)
    }

    /// The step's reason, once it is finished. Some checkers refuse to round a sum of equalities,
    /// which here never needs it.
    pub fn reason(&self) -> &'static str {
        if (&self.rhs % &self.denominator).is_zero() { "lin" } else { "rnd" }
    }
}
