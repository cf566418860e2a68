//! The order of the columns, and where a state keeps the total of each row that is open.

use crate::solver::program::{Program, wide};

const WORDS: usize = 4;
const LARGEST_VALUE: i64 = 16;
const MOST_BITS_A_ROW: u32 = 12;

/// The totals of the open rows, packed. A total of 0 is all zero bits.
pub(super) type Key = [u64; WORDS];

/// The bits of a [`Key`] that hold one row's total, modulo a power of two.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    word: usize,
    shift: u32,
    mask: u64,
    /// The least total that it can hold.
    least: i64,
}

impl Slot {
    pub fn get(self, key: &Key) -> i64 {
        ((key[self.word] >> self.shift).wrapping_sub(self.least as u64) & self.mask) as i64
            + self.least
    }

    pub fn set(self, key: &mut Key, total: i64) {
        key[self.word] &= !(self.mask << self.shift);
        key[self.word] |= (total as u64 & self.mask) << self.shift;
    }

    /// Marks the first free bits that can hold `least..=most` as taken.
    fn allocate(taken: &mut Key, least: i128, most: i128) -> Option<Self> {
        let bits = i128::BITS - (most - least).leading_zeros();
        let mask = (bits <= MOST_BITS_A_ROW).then(|| (1 << bits) - 1)?;
        let mut places =
            (0..WORDS).flat_map(|word| (0..u64::BITS - bits).map(move |it| (word, it)));
        let (word, shift) = places.find(|&(word, shift)| taken[word] & mask << shift == 0)?;
        taken[word] |= mask << shift;
        Some(Self { word, shift, mask, least: least as i64 })
    }
}

/// What a column does to one row.
pub(super) struct Touch {
    pub row: usize,
    pub coefficient: i64,
    pub slot: Slot,
    /// The totals after it, from which the later columns can still meet the row.
    pub least: i64,
    pub most: i64,
    /// Whether it is the row's last column. `most` is then the right-hand side.
    pub closes: bool,
}

pub(super) struct Layer {
    pub column: usize,
    pub touches: Vec<Touch>,
}

/// `None` if too many rows are open at once, or a column or a row's total varies too much.
pub(super) fn layers(program: &Program) -> Option<Vec<Layer>> {
    // For each row, the least and the most that the columns still to come can add.
    let mut to_come = vec![(0, 0); program.rows.len()];
    for (terms, &upper) in program.columns.lines().zip(&program.upper) {
        for &(row, coefficient) in terms {
            to_come[row].0 += wide(coefficient.min(0), upper);
            to_come[row].1 += wide(coefficient.max(0), upper);
        }
    }
    let mut columns_left: Vec<usize> = program.rows.lines().map(<[_]>::len).collect();
    let mut slots = vec![None; program.rows.len()];
    let mut taken = Key::default();
    let mut layers = Vec::new();
    for column in order(program) {
        // Such a column is a counter, which stays at 0.
        if program.columns[column].is_empty() && program.cost[column] == 0 {
            continue;
        }
        if program.upper[column] > LARGEST_VALUE {
            return None;
        }
        let mut touches = Vec::new();
        for &(row, coefficient) in &program.columns[column] {
            let (head, (least, most)) = (program.heads[row], &mut to_come[row]);
            let slot = match slots[row] {
                Some(slot) => slot,
                None => Slot::allocate(&mut taken, *least, (head.rhs - *least).clamp(0, *most))?,
            };
            slots[row] = Some(slot);
            *least -= wide(coefficient.min(0), program.upper[column]);
            *most -= wide(coefficient.max(0), program.upper[column]);
            columns_left[row] -= 1;
            touches.push(Touch {
                row,
                coefficient,
                slot,
                least: if head.is_equality() {
                    (head.rhs - *most).try_into().ok()?
                } else {
                    i64::MIN
                },
                most: (head.rhs - *least).try_into().ok()?,
                closes: columns_left[row] == 0,
            });
        }
        touches.iter().filter(|touch| touch.closes).for_each(|touch| touch.slot.set(&mut taken, 0));
        layers.push(Layer { column, touches });
    }
    Some(layers)
}

pub(super) fn most_open_rows(program: &Program) -> usize {
    let mut columns_seen = vec![0; program.rows.len()];
    let (mut open, mut most) = (0, 0);
    for column in order(program) {
        for &(row, _) in &program.columns[column] {
            columns_seen[row] += 1;
            open += usize::from(columns_seen[row] == 1);
            most = open.max(most);
            open -= usize::from(columns_seen[row] == program.rows[row].len());
        }
    }
    most
}

/// The columns by the dearest product that they take. One that takes none comes as soon as it
/// lets a row close.
fn order(program: &Program) -> Vec<usize> {
    let price = |row: usize| program.heads[row].price;
    let mut priced: Vec<usize> = (0..program.rows.len()).filter(|&row| price(row) > 0.0).collect();
    priced.sort_by(|&a, &b| price(b).total_cmp(&price(a)));
    let mut ranks = vec![None; program.column_count()];
    for (rank, &row) in priced.iter().enumerate().rev() {
        program.rows[row].iter().for_each(|&(column, _)| ranks[column] = Some(rank));
    }
    let last_ranks: Vec<Option<usize>> =
        program.rows.lines().map(|terms| terms.iter().filter_map(|it| ranks[it.0]).max()).collect();
    let mut columns: Vec<usize> = (0..program.column_count()).collect();
    columns.sort_by_cached_key(|&column| {
        let closings = program.columns[column].iter().filter_map(|term| last_ranks[term.0]);
        ranks[column].or(closings.min())
    });
    columns
}
