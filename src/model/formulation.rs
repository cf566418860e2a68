//! Columns and rows of integers, each with what it stands for.

use crate::shop::{Purchase, Relation};

/// What a variable counts. Offers and products are the shop's indices.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ColumnRole {
    Offer(usize),
    Single(usize),
    /// Items of one product in one `choose` place, over all uses.
    Fill {
        offer: usize,
        place: usize,
        product: usize,
    },
    Used(usize),
    /// A link between an offer's uses and its `used`, which keeps each big-M small.
    Step {
        offer: usize,
        level: usize,
    },
    /// Fixed at 0. Some solvers refuse a model without variables.
    Placeholder,
}

impl ColumnRole {
    /// Once the offers' uses are whole, these form a transportation problem, whose vertices are
    /// whole. Only a rule that names them can spoil that.
    pub fn is_follower(self) -> bool {
        matches!(self, Self::Single(_) | Self::Fill { .. })
    }
}

/// An integer variable from 0 to `upper`.
#[derive(Debug, Clone)]
pub(crate) struct Column {
    pub role: ColumnRole,
    pub cost: i64,
    pub upper: i64,
}

/// What a row says.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum RowRole {
    Product(usize),
    /// A `choose` place is full in every use.
    Place {
        offer: usize,
        place: usize,
    },
    /// `used` is 0 if the offer is not used.
    UsedOnlyIf(usize),
    /// `used` is 1 if it is, through one link of the chain.
    UsedIf {
        offer: usize,
        level: usize,
    },
    /// By position among the rules that the model was built with.
    Rule(usize),
    /// Says nothing. Some solvers refuse a model without rows.
    Placeholder,
}

#[derive(Debug, Clone)]
pub(crate) struct Row {
    pub role: RowRole,
    /// Sorted by column, each once, no zero coefficient.
    pub terms: Vec<(usize, i64)>,
    pub relation: Relation,
    pub constant: i64,
}

impl Row {
    pub fn is_product(&self) -> bool {
        matches!(self.role, RowRole::Product(_))
    }

    pub fn total(&self, values: &[i64]) -> i128 {
        let term = |&(column, size): &(usize, i64)| i128::from(size) * i128::from(values[column]);
        self.terms.iter().map(term).fold(0, i128::saturating_add)
    }
}

/// Minimise the cost of the columns subject to the rows.
#[derive(Debug, Clone, Default)]
pub(crate) struct Formulation {
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
}

impl Formulation {
    /// The values that buy everything singly, which only a rule can forbid.
    pub fn all_singles(&self) -> Vec<i64> {
        let is_single = |column: &Column| matches!(column.role, ColumnRole::Single(_));
        self.columns.iter().map(|it| if is_single(it) { it.upper } else { 0 }).collect()
    }

    /// What the values say to buy.
    pub fn purchase(&self, values: &[i64]) -> Purchase {
        let mut purchase = Purchase::default();
        for (column, &value) in self.columns.iter().zip(values).filter(|(_, value)| **value != 0) {
            match column.role {
                ColumnRole::Offer(offer) => purchase.uses.entry(offer).or_default().times = value,
                ColumnRole::Single(product) => drop(purchase.singles.insert(product, value)),
                ColumnRole::Fill { offer, product, .. } => {
                    let chosen = purchase.uses.entry(offer).or_default().chosen.entry(product);
                    let chosen = chosen.or_default();
                    *chosen = chosen.saturating_add(value);
                }
                ColumnRole::Used(_) | ColumnRole::Step { .. } | ColumnRole::Placeholder => {}
            }
        }
        purchase
    }
}
