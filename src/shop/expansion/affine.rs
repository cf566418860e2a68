//! A sum of quantities with exact decimal coefficients, and its scaling to whole numbers.

use std::sync::Arc;

use num_integer::Integer;
use rustc_hash::FxHashMap;

use crate::error::Fault;
use crate::shop::checked_rule::{Part, rule_number};
use crate::shop::decimal::Decimal;
use crate::shop::{CheckedExpression, CheckedFunction, Namespace, Operation, Quantity, Sum};

#[derive(Clone, Default)]
pub(super) struct Affine {
    pub terms: Vec<(Quantity, Decimal)>,
    pub sums: Vec<(Sum, Decimal)>,
    pub functions: Vec<(Arc<CheckedFunction>, Decimal)>,
    pub constant: Decimal,
}

impl Affine {
    /// The function's value, with this many of its digits after the point.
    pub fn of_a_function(operation: Operation, places: u32) -> Self {
        let function = Arc::new(CheckedFunction::new(operation));
        Self { functions: vec![(function, Decimal::new(1, places))], ..Self::default() }
    }

    pub fn is_constant(&self) -> bool {
        self.terms.is_empty() && self.sums.is_empty() && self.functions.is_empty()
    }

    /// Adds `factor` times the other.
    pub fn add(&mut self, other: &Self, factor: Decimal) {
        self.terms.extend(other.terms.iter().map(|&(quantity, own)| (quantity, own * factor)));
        self.sums.extend(other.sums.iter().map(|(sum, own)| (Arc::clone(sum), *own * factor)));
        self.functions
            .extend(other.functions.iter().map(|(it, own)| (Arc::clone(it), *own * factor)));
        self.constant = self.constant + other.constant * factor;
    }

    fn numbers(&self) -> impl Iterator<Item = Decimal> {
        let (terms, sums) = (self.terms.iter().map(|it| it.1), self.sums.iter().map(|it| it.1));
        terms.chain(sums).chain(self.functions.iter().map(|it| it.1)).chain([self.constant])
    }

    /// The most digits after the point that any of its numbers has.
    pub fn places(&self) -> u32 {
        self.numbers().filter(|it| !it.has_overflowed()).map(Decimal::places).max().unwrap_or(0)
    }

    /// The least factor that makes all its numbers whole.
    pub fn denominator(&self) -> Decimal {
        let fractions = self.numbers().filter(|number| number.places() > 0);
        fractions.fold(1, |all: i128, number| all.lcm(&number.denominator())).into()
    }

    /// Its numbers times the scale, which must make them whole.
    pub fn checked(&self, scale: Decimal, namespace: &Namespace) -> Result<Part, Fault> {
        let advised = |fault: Fault| {
            match scale {
            Decimal::ONE => fault,
            _ => fault.help(format!("its numbers are multiplied by {scale} to make them whole, so give them fewer decimals")),
        }
        };
        self.scaled(scale, namespace).map_err(advised)
    }

    fn scaled(&self, scale: Decimal, namespace: &Namespace) -> Result<Part, Fault> {
        if self.numbers().any(|number| (number * scale).has_overflowed()) {
            return Err(overflow());
        }
        let whole = |number: Decimal| (number * scale).whole();
        let terms = self.terms.iter().map(|&(quantity, number)| (quantity, whole(number)));
        let sums = self.sums.iter().map(|(sum, number)| (Arc::clone(sum), whole(*number)));
        let mut sum = CheckedExpression::new(terms.collect(), sums.collect())?;
        let mut positions = FxHashMap::default();
        for (function, number) in &self.functions {
            let at = *positions.entry(Arc::as_ptr(function)).or_insert(sum.functions.len());
            sum.functions.extend((at == sum.functions.len()).then(|| (Arc::clone(function), 0)));
            let coefficient = whole(*number).saturating_add(sum.functions[at].1.into());
            sum.functions[at].1 = rule_number(coefficient, "overflow: a coefficient")?;
        }
        sum.functions.retain(|function| function.1 != 0);
        namespace.check(&sum)?;
        Ok(Part { sum, constant: rule_number(whole(self.constant), "overflow: the constant")? })
    }
}

pub(super) fn overflow() -> Fault {
    Fault::limit("overflow: a number is beyond the limit of 10^18 in a rule")
}
