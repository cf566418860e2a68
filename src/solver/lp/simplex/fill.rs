//! Where an elimination has filled in so far, as a matrix of bits. It lets each step take the
//! shortest column, and in that the shortest row, which keeps the factors sparse.

use super::sparse::{WORD, for_each_bit};
use crate::solver::matrix::Matrix;

/// For fewer columns any order does. For more, the bits take longer than they save.
const SIZES: std::ops::RangeInclusive<usize> = 24..=1000;

/// The length of a column that is no longer waiting.
const TAKEN: i16 = i16::MAX;

/// Lines of bits that are equally long.
struct Lines {
    words: Vec<u64>,
    width: usize,
}

impl Lines {
    fn new(count: usize, length: usize) -> Self {
        let width = length.div_ceil(WORD);
        Self { words: vec![0; count * width], width }
    }

    fn line(&mut self, at: usize) -> &mut [u64] {
        &mut self.words[at * self.width..][..self.width]
    }

    /// Adds `added` to a line, and takes one bit out. Returns how many it then has.
    fn merge(&mut self, at: usize, added: &[u64], gone: usize) -> i16 {
        let line = self.line(at);
        line.iter_mut().zip(added).for_each(|(word, added)| *word |= added);
        line[gone / WORD] &= !(1 << (gone % WORD));
        line.iter().map(|word| word.count_ones() as i16).sum()
    }
}

pub(super) struct Fill {
    /// Among the open rows and the waiting columns alone.
    rows: Lines,
    columns: Lines,
    row_lengths: Vec<i16>,
    column_lengths: Vec<i16>,
    /// For each open row, its number among those.
    numbers: Vec<usize>,
    in_hand: usize,
    pivot_row: Vec<u64>,
    pivot_column: Vec<u64>,
}

impl Fill {
    /// `crossing` has each row's columns, of which those in `waiting` count. `None` if it wouldn't pay.
    pub fn new(waiting: &[usize], crossing: &Matrix<()>, is_open: &[bool]) -> Option<Self> {
        let open = || (0..is_open.len()).filter(|&row| is_open[row]);
        let (width, height) = (waiting.len(), open().count());
        if !SIZES.contains(&width) || !SIZES.contains(&height) {
            return None;
        }
        let mut places = vec![None; waiting.iter().max()? + 1];
        waiting.iter().enumerate().for_each(|(place, &column)| places[column] = Some(place));
        let (rows, columns) = (Lines::new(height, width), Lines::new(width, height));
        let mut fill = Self {
            pivot_row: vec![0; rows.width],
            pivot_column: vec![0; columns.width],
            rows,
            columns,
            row_lengths: vec![0; height],
            column_lengths: vec![0; width],
            numbers: vec![0; is_open.len()],
            in_hand: 0,
        };
        for (number, row) in open().enumerate() {
            fill.numbers[row] = number;
            for place in crossing[row].iter().filter_map(|entry| *places.get(entry.0)?) {
                fill.rows.line(number)[place / WORD] |= 1 << (place % WORD);
                fill.columns.line(place)[number / WORD] |= 1 << (number % WORD);
                fill.row_lengths[number] += 1;
                fill.column_lengths[place] += 1;
            }
        }
        Some(fill)
    }

    /// Its place among the waiting columns.
    pub fn take_the_shortest(&mut self) -> usize {
        let least = self.column_lengths.iter().copied().fold(TAKEN, i16::min);
        self.in_hand = self.column_lengths.iter().position(|&length| length == least).unwrap_or(0);
        self.column_lengths[self.in_hand] = TAKEN;
        self.in_hand
    }

    pub fn length_of(&self, row: usize) -> usize {
        self.row_lengths[self.numbers[row]] as usize
    }

    /// The column in hand, which has these open `rows`, gets its pivot in one of them.
    pub fn eliminate(&mut self, pivot: usize, rows: impl Iterator<Item = usize>) {
        let pivot = self.numbers[pivot];
        self.pivot_row.copy_from_slice(self.rows.line(pivot));
        self.pivot_column.fill(0);
        for row in rows.map(|row| self.numbers[row]) {
            self.pivot_column[row / WORD] |= 1 << (row % WORD);
            self.row_lengths[row] = self.rows.merge(row, &self.pivot_row, self.in_hand);
        }
        for (index, &word) in self.pivot_row.iter().enumerate() {
            for_each_bit(index, word, &mut |column| {
                if self.column_lengths[column] != TAKEN {
                    self.column_lengths[column] =
                        self.columns.merge(column, &self.pivot_column, pivot);
                }
            });
        }
    }
}
