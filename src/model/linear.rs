//! Linear expressions over a model's columns, so that a row in the code looks like its mathematics:
//! `(uses - 3 * used).at_most(0)`.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul, Neg, Sub};

use crate::shop::Relation;

/// A column's position in its model.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ColumnId(pub usize);

/// A row's position in its model.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct RowId(pub usize);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Term {
    pub column: ColumnId,
    pub coefficient: i128,
}

/// Some terms and a constant. Its numbers saturate, and are narrowed to 64 bits when it becomes a row.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Linear {
    pub terms: Vec<Term>,
    pub constant: i128,
}

/// `sum <= 0`, `sum >= 0` or `sum = 0`.
pub(crate) struct Constraint {
    pub sum: Linear,
    pub relation: Relation,
}

impl Linear {
    pub fn of(operand: impl Operand) -> Self {
        Self::default() + operand
    }

    pub fn is_constant(&self) -> bool {
        self.terms.is_empty()
    }

    /// The same with its terms in the columns' order, like ones added up, and zeros left out.
    pub fn collected(mut self) -> Self {
        self.terms.sort_by_key(|term| term.column);
        self.terms.dedup_by(|next, kept| {
            let is_alike = next.column == kept.column;
            if is_alike {
                kept.coefficient = kept.coefficient.saturating_add(next.coefficient);
            }
            is_alike
        });
        self.terms.retain(|term| term.coefficient != 0);
        self
    }
}

/// What may stand in a sum: a number, a column, a term or another sum.
pub(crate) trait Operand: Sized {
    /// Adds `factor` times itself.
    fn add_to(self, sum: &mut Linear, factor: i128);

    fn into_sum(self) -> Linear {
        let mut sum = Linear::default();
        self.add_to(&mut sum, 1);
        sum
    }

    fn at_most(self, right: impl Operand) -> Constraint {
        Constraint { sum: self.into_sum() - right, relation: Relation::AtMost }
    }

    fn at_least(self, right: impl Operand) -> Constraint {
        Constraint { sum: self.into_sum() - right, relation: Relation::AtLeast }
    }

    fn equals(self, right: impl Operand) -> Constraint {
        Constraint { sum: self.into_sum() - right, relation: Relation::Equal }
    }
}

impl Operand for i64 {
    fn add_to(self, sum: &mut Linear, factor: i128) {
        sum.constant = sum.constant.saturating_add(factor.saturating_mul(self.into()));
    }
}

impl Operand for ColumnId {
    fn add_to(self, sum: &mut Linear, factor: i128) {
        sum.terms.push(Term { column: self, coefficient: factor });
    }
}

impl Operand for Term {
    fn add_to(self, sum: &mut Linear, factor: i128) {
        self.column.add_to(sum, factor.saturating_mul(self.coefficient));
    }
}

impl Operand for &Linear {
    fn add_to(self, sum: &mut Linear, factor: i128) {
        sum.terms.reserve(self.terms.len());
        self.terms.iter().for_each(|term| term.add_to(sum, factor));
        sum.constant = sum.constant.saturating_add(factor.saturating_mul(self.constant));
    }
}

impl Operand for Linear {
    fn add_to(self, sum: &mut Linear, factor: i128) {
        (&self).add_to(sum, factor);
    }

    fn into_sum(self) -> Linear {
        self
    }
}

macro_rules! plus_and_minus {
    ($($left:ty),*) => {$(
        impl<T: Operand> Add<T> for $left {
            type Output = Linear;
            fn add(self, right: T) -> Linear {
                let mut sum = self.into_sum();
                right.add_to(&mut sum, 1);
                sum
            }
        }

        impl<T: Operand> Sub<T> for $left {
            type Output = Linear;
            fn sub(self, right: T) -> Linear {
                let mut sum = self.into_sum();
                right.add_to(&mut sum, -1);
                sum
            }
        }
    )*};
}

plus_and_minus!(ColumnId, Term, Linear, &Linear);

impl<T: Operand> AddAssign<T> for Linear {
    fn add_assign(&mut self, right: T) {
        right.add_to(self, 1);
    }
}

impl Mul<ColumnId> for i64 {
    type Output = Term;
    fn mul(self, column: ColumnId) -> Term {
        Term { column, coefficient: self.into() }
    }
}

impl Mul<&Linear> for i64 {
    type Output = Linear;
    fn mul(self, sum: &Linear) -> Linear {
        let mut product = Linear::default();
        sum.add_to(&mut product, self.into());
        product
    }
}

impl Neg for &Linear {
    type Output = Linear;
    fn neg(self) -> Linear {
        Linear::default() - self
    }
}

impl<T: Operand> Sum<T> for Linear {
    fn sum<I: Iterator<Item = T>>(parts: I) -> Self {
        parts.fold(Self::default(), Add::add)
    }
}
