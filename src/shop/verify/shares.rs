//! Sharing an amount out pro rata, so that the parts add up exactly.

use std::cmp::Reverse;

/// Splits `amount` by `weights`, not all zero, with the largest-remainder method. Of equal
/// remainders, the earlier gets the odd unit.
pub(super) fn share_out(amount: i64, weights: &[i128]) -> Vec<i64> {
    // Only a mountain of extra items has weights so large that `amount * weight` would overflow.
    let total: i128 = weights.iter().sum();
    let excess_bits = 64_u32.saturating_sub(total.leading_zeros());
    let weights: Vec<i128> = weights.iter().map(|weight| weight >> excess_bits).collect();
    let total: i128 = weights.iter().sum();
    let mut shares = Vec::with_capacity(weights.len());
    let mut order = Vec::with_capacity(weights.len());
    for (index, weight) in weights.iter().enumerate() {
        let exact = i128::from(amount) * weight;
        let share = exact / total;
        shares.push(share as i64);
        order.push((Reverse(exact - share * total), index));
    }
    let left_over = (amount - shares.iter().sum::<i64>()) as usize;
    let (largest, ..) = order.select_nth_unstable(left_over);
    largest.iter().for_each(|&(_, index)| shares[index] += 1);
    shares
}

#[cfg(test)]
mod tests {
    use super::share_out;

    #[test]
    fn odd_units_go_to_the_largest_remainders() {
        assert_eq!(share_out(700, &[700, 250, 150]), [446, 159, 95]);
        assert_eq!(share_out(29_000, &[1, 1, 1]), [9667, 9667, 9666]);
        assert_eq!(share_out(5, &[0, 3]), [0, 5]);
        assert_eq!(share_out(i64::MAX, &[1 << 100, 1 << 100]), [1 << 62, (1 << 62) - 1]);
    }
}
