//! Pseudo-costs: for each variable, how much the relaxation has risen on average for each unit
//! that a split moved it down, or up.

#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f64,
    count: u32,
}

impl Mean {
    fn add(&mut self, value: f64) {
        (self.sum, self.count) = (self.sum + value, self.count.saturating_add(1));
    }

    fn value(self) -> Option<f64> {
        (self.count > 0).then(|| self.sum / f64::from(self.count))
    }
}

/// By the whole program's columns, and in its costs.
pub(in crate::solver) struct PseudoCosts {
    columns: Vec<[Mean; 2]>,
    all: [Mean; 2],
}

impl PseudoCosts {
    pub fn new(column_count: usize) -> Self {
        Self { columns: vec![Default::default(); column_count], all: Default::default() }
    }

    pub fn record(&mut self, column: usize, is_up: bool, rise_a_unit: f64) {
        self.columns[column][usize::from(is_up)].add(rise_a_unit);
        self.all[usize::from(is_up)].add(rise_a_unit);
    }

    /// For down and up. A variable without a record of its own gets the mean of all.
    pub fn of(&self, column: usize) -> [f64; 2] {
        [0, 1].map(|way| self.columns[column][way].value().or(self.all[way].value()).unwrap_or(1.0))
    }

    /// The fewer of its records, down or up.
    pub fn reliability(&self, column: usize) -> u32 {
        self.columns[column][0].count.min(self.columns[column][1].count)
    }
}
