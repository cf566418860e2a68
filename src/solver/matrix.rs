//! A sparse matrix, stored line by line in one allocation.

use std::ops::Index;

/// A position along a line, and the coefficient there.
pub(super) type Entry<T = i64> = (usize, T);

#[derive(Debug, Clone)]
pub(super) struct Matrix<T = i64> {
    starts: Vec<usize>,
    entries: Vec<Entry<T>>,
}

impl<T: Copy + Default> Matrix<T> {
    pub fn with_capacity(lines: usize, entries: usize) -> Self {
        let mut starts = Vec::with_capacity(lines + 1);
        starts.push(0);
        Self { starts, entries: Vec::with_capacity(entries) }
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn entry_count(&self) -> usize {
        self.entries.len()
    }

    pub fn push(&mut self, line: impl IntoIterator<Item = Entry<T>>) {
        self.entries.extend(line);
        self.starts.push(self.entries.len());
    }

    pub fn lines(&self) -> impl Iterator<Item = &[Entry<T>]> {
        self.starts.windows(2).map(|ends| &self.entries[ends[0]..ends[1]])
    }

    /// The same pattern with each coefficient converted, given its line and its position.
    pub fn map<U>(&self, convert: impl Fn(usize, usize, T) -> U) -> Matrix<U> {
        let mut entries = Vec::with_capacity(self.entries.len());
        for (line, terms) in self.lines().enumerate() {
            entries.extend(
                terms.iter().map(|&(at, coefficient)| (at, convert(line, at, coefficient))),
            );
        }
        Matrix { starts: self.starts.clone(), entries }
    }

    /// Moves each entry to the position that `new` gives for its own.
    pub fn renumber(&mut self, new: &[usize]) {
        self.entries.iter_mut().for_each(|entry| entry.0 = new[entry.0]);
    }

    /// The same entries along the other direction, which has `column_count` lines, each sorted.
    pub fn transposed(&self, column_count: usize) -> Self {
        let mut starts = vec![0; column_count + 2];
        self.entries.iter().for_each(|&(position, _)| starts[position + 2] += 1);
        (2..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut entries = vec![(0, T::default()); self.entries.len()];
        for (line, terms) in self.lines().enumerate() {
            for &(position, coefficient) in terms {
                entries[starts[position + 1]] = (line, coefficient);
                starts[position + 1] += 1;
            }
        }
        starts.pop();
        Self { starts, entries }
    }
}

impl<T: Copy + Default> Default for Matrix<T> {
    fn default() -> Self {
        Self::with_capacity(0, 0)
    }
}

impl<T> Index<usize> for Matrix<T> {
    type Output = [Entry<T>];

    #[inline]
    fn index(&self, line: usize) -> &[Entry<T>] {
        &self.entries[self.starts[line]..self.starts[line + 1]]
    }
}

/// The line times a vector of floats.
pub(super) fn dot(line: &[Entry], vector: &[f64]) -> f64 {
    line.iter().map(|&(position, coefficient)| coefficient as f64 * vector[position]).sum()
}
