//! A block's *own rows* hold only a switch and columns just below it, as a threshold on a seller's
//! goods does. Subgradients are slow to price so many rows, and each has a best price that one sort finds.

use crate::solver::matrix::Entry;

/// A row `size * switch + terms <= 0`. Columns are given by their positions among the free ones.
pub(super) struct OwnRow {
    /// Its position among the priced rows.
    pub at: usize,
    pub size: f64,
    pub terms: Vec<Entry<f64>>,
}

/// The price at which the block gains least.
pub(super) struct BestPrice {
    pub price: f64,
    /// The column that breaks even at it, and the part of that column which makes the row tight.
    pub marginal: Option<(usize, f64)>,
}

impl OwnRow {
    /// `reduced` is without this row's price, and `most` gives each column's limit.
    pub fn best_price(&self, reduced: &[f64], most: impl Fn(usize) -> f64) -> BestPrice {
        let raised = self.terms.iter().filter(|term| reduced[term.0] < 0.0);
        let mut excess = self.size + raised.map(|&(at, each)| each * most(at)).sum::<f64>();
        let mut best = BestPrice { price: 0.0, marginal: None };
        if excess <= 0.0 {
            return best;
        }
        let changes = self.terms.iter().filter(|&&(at, each)| (reduced[at] < 0.0) == (each > 0.0));
        let mut changes =
            Vec::from_iter(changes.map(|&(at, each)| (-reduced[at] / each, at, each)));
        changes.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        for (price, at, each) in changes {
            let moved = (excess / (each.abs() * most(at))).min(1.0);
            let part = if each > 0.0 { 1.0 - moved } else { moved };
            best = BestPrice { price, marginal: Some((at, part)) };
            excess -= each.abs() * most(at);
            if excess <= 0.0 {
                break;
            }
        }
        best
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_threshold_is_priced_by_the_last_item_that_it_needs() {
        // Goods of 4, 5 and 2 towards a threshold of 7.
        let row = OwnRow { at: 0, size: 7.0, terms: vec![(0, -4.0), (1, -5.0), (2, -2.0)] };
        let short = row.best_price(&[-1.0, 10.0, 1.0], |_| 1.0);
        assert_eq!((short.price, short.marginal), (2.0, Some((1, 0.2))));
        let reached = row.best_price(&[-1.0, -1.0, 1.0], |_| 1.0);
        assert_eq!((reached.price, reached.marginal), (0.0, None));
    }
}
