//! Gomory's weights: a row of the simplex tableau, as whole weights and their denominator.

use super::mir::{Origin, Weights};

const LARGEST_DENOMINATOR: i64 = 1 << 20;
/// The divisor where the weights show no small common denominator.
const FINE: i64 = 1 << 32;
const ERROR: f64 = 1e-10;

pub(super) fn weights(tableau: &[(usize, f64)]) -> Weights {
    let divisor = common_denominator(tableau).unwrap_or(FINE);
    let whole = |weight: f64| (weight.fract() * divisor as f64).round() as i64;
    Weights {
        rows: tableau.iter().map(|&(row, weight)| (row, whole(weight))).collect(),
        divisor,
        origin: Origin::Nearer { except: Vec::new() },
    }
}

fn common_denominator(tableau: &[(usize, f64)]) -> Option<i64> {
    tableau.iter().try_fold(1, |common: i64, &(_, weight)| {
        let scale = common as f64;
        let further = denominator(weight * scale, ERROR * scale, LARGEST_DENOMINATOR / common)?;
        Some(common * further)
    })
}

/// The first denominator of the value's continued fraction that comes within `error` of it.
fn denominator(value: f64, error: f64, most: i64) -> Option<i64> {
    let (mut rest, mut earlier, mut latest) = (value - value.floor(), 0.0, 1.0);
    while latest <= most as f64 {
        if (value * latest - (value * latest).round()).abs() <= error * latest {
            return Some(latest as i64);
        }
        let term = (1.0 / rest).floor();
        (rest, earlier, latest) = (1.0 / rest - term, latest, term * latest + earlier);
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fractions_get_their_common_denominator() {
        let found = weights(&[(0, 1.0 / 6.0), (3, -0.75), (4, 2.0 + 2.0 / 7.0)]);
        assert_eq!((found.divisor, found.rows), (84, vec![(0, 14), (3, -63), (4, 24)]));
    }
}
