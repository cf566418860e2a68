//! A sparse integer matrix, stored line by line in one allocation.

use std::ops::Index;

/// A position along a line, and the coefficient there.
pub(super) type Entry = (usize, i64);

#[derive(Debug, Clone)]
pub(super) struct Matrix {
    starts: Vec<usize>,
    entries: Vec<Entry>,
}

impl Matrix {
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

    pub fn push(&mut self, line: impl IntoIterator<Item = Entry>) {
        self.entries.extend(line);
        self.starts.push(self.entries.len());
    }

    pub fn lines(&self) -> impl Iterator<Item = &[Entry]> {
        self.starts.windows(2).map(|ends| &self.entries[ends[0]..ends[1]])
    }

    /// The same entries along the other direction, which has `width` lines, each sorted.
    pub fn transposed(&self, width: usize) -> Self {
        let mut starts = vec![0; width + 2];
        self.entries.iter().for_each(|&(position, _)| starts[position + 2] += 1);
        (2..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut entries = vec![(0, 0); self.entries.len()];
        for (line, terms) in self.lines().enumerate() {
            for &(position, size) in terms {
                entries[starts[position + 1]] = (line, size);
                starts[position + 1] += 1;
            }
        }
        starts.pop();
        Self { starts, entries }
    }
}

impl Index<usize> for Matrix {
    type Output = [Entry];

    fn index(&self, line: usize) -> &[Entry] {
        &self.entries[self.starts[line]..self.starts[line + 1]]
    }
}

/// The line times a vector of floats.
pub(super) fn dot(line: &[Entry], vector: &[f64]) -> f64 {
    line.iter().map(|&(position, size)| size as f64 * vector[position]).sum()
}
