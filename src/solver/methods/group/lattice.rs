//! The finite group of integer vectors modulo the columns of a square integer matrix.
//!
//! Whole row and column steps make the matrix diagonal, as for the Smith normal form, and each
//! entry is then the order of one cycle. Modulo `(2, 0)` and `(1, 3)` there are 6 elements.

/// A group element: one residue in each lane of bits, with a spare bit above each for carries.
pub(super) type Element = u64;

pub(super) struct Lattice {
    /// For each cyclic factor: its order, where its lane starts, and each unit vector's residue.
    factors: Vec<(i128, u32, Vec<i128>)>,
    /// For each lane: its order and its mask, both in place.
    lanes: Vec<(u64, u64)>,
}

impl Lattice {
    /// `None` if the matrix is singular, or the numbers or the group are too large.
    pub fn new(matrix: Vec<Vec<i64>>) -> Option<Self> {
        let size = matrix.len();
        // Each row carries the combination of the original rows that it is.
        let identity = |row: usize| (0..size).map(move |column| i128::from(row == column));
        let widened = |(at, row): (usize, Vec<i64>)| {
            row.into_iter().map(i128::from).chain(identity(at)).collect()
        };
        let mut rows: Vec<Vec<i128>> = matrix.into_iter().enumerate().map(widened).collect();
        let mut cycles: Vec<(i128, Vec<i128>)> = Vec::new();
        for at in 0..size {
            while !isolate_pivot(&mut rows, at)? {}
            let order = i128::from(i64::try_from(rows[at][at]).ok()?).abs();
            let residues = rows[at][size..].iter().map(|entry| entry.rem_euclid(order));
            // Cycles of coprime orders make one cycle, and fewer lanes are quicker to add.
            match cycles.iter_mut().find(|cycle| num_integer::gcd(cycle.0, order) == 1) {
                Some((joint, known)) => {
                    let both = i128::from(i64::try_from(*joint * order).ok()?);
                    known
                        .iter_mut()
                        .zip(residues)
                        .for_each(|(a, b)| *a = (*a * order + b * *joint) % both);
                    *joint = both;
                }
                None => cycles.push((order, residues.collect())),
            }
        }
        let (mut lattice, mut next_bit) = (Self { factors: vec![], lanes: vec![] }, 0);
        for (order, residues) in cycles {
            let bits = order.ilog2() + 2;
            if next_bit + bits >= u64::BITS {
                return None;
            }
            lattice.factors.push((order, next_bit, residues));
            lattice.lanes.push(((order as u64) << next_bit, ((1 << bits) - 1) << next_bit));
            next_bit += bits;
        }
        Some(lattice)
    }

    /// The element of a sparse vector. It is 0 exactly for whole combinations of the columns.
    pub fn element(&self, vector: impl Iterator<Item = (usize, i128)> + Clone) -> Element {
        let lane = |(order, bit, residues): &(i128, u32, Vec<i128>)| {
            let add =
                |sum: i128, (at, size): (usize, i128)| (sum + size % order * residues[at]) % order;
            (vector.clone().fold(0, add).rem_euclid(*order) as u64) << bit
        };
        self.factors.iter().map(lane).sum()
    }

    /// The number of elements.
    pub fn order(&self) -> f64 {
        self.factors.iter().map(|factor| factor.0 as f64).product()
    }

    /// Each lane has a bit to spare, so nothing here wraps.
    #[inline]
    pub fn add(&self, a: Element, b: Element) -> Element {
        let sum = a.wrapping_add(b);
        let excess = |&(order, mask): &(u64, u64)| if sum & mask >= order { order } else { 0 };
        self.lanes.iter().map(excess).fold(sum, u64::wrapping_sub)
    }

    #[inline]
    pub fn subtract(&self, a: Element, b: Element) -> Element {
        let lack = |&(order, mask): &(u64, u64)| if a & mask < b & mask { order } else { 0 };
        self.lanes.iter().map(lack).fold(a, u64::wrapping_add).wrapping_sub(b)
    }
}

/// One round of Euclid's algorithm on row and column `at`. True once both hold only the pivot.
fn isolate_pivot(rows: &mut [Vec<i128>], at: usize) -> Option<bool> {
    let size = rows.len();
    let cells = (at..size).flat_map(|row| (at..size).map(move |column| (row, column)));
    let nonzero = cells.filter(|&(row, column)| rows[row][column] != 0);
    let (row, column) = nonzero.min_by_key(|&(row, column)| rows[row][column].unsigned_abs())?;
    rows.swap(at, row);
    rows[at..].iter_mut().for_each(|row| row.swap(at, column));
    let (pivot_row, below) = rows[at..].split_first_mut()?;
    let pivot = pivot_row[at];
    for row in below.iter_mut().filter(|row| row[at] != 0) {
        let times = row[at].checked_div(pivot)?;
        for (cell, by) in row.iter_mut().zip(&*pivot_row).skip(at) {
            *cell = cell.checked_sub(by.checked_mul(times)?)?;
        }
    }
    if below.iter().any(|row| row[at] != 0) {
        return Some(false);
    }
    // The column is clear, so column steps change this row alone.
    for cell in &mut pivot_row[at + 1..size] {
        *cell = cell.checked_rem(pivot)?;
    }
    Some(pivot_row[at + 1..size].iter().all(|&cell| cell == 0))
}
