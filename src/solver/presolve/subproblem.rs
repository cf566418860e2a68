//! Restricting a program to a domain. Fixed variables and idle rows go, and the other variables
//! are shifted to start at 0. Each row gets coefficient tightening, and is divided by its
//! coefficients' common factor, as is the cost.
//!
//! With `z` fixed at 1, `4x + 6y + z <= 10` becomes `2x + 3y <= 4`.

use num_integer::Integer;

use super::dual_fixing;
use crate::solver::domain::{Domain, Empty};
use crate::solver::matrix::{Entry, Matrix};
use crate::solver::program::{Cut, Program, RowBound, RowKind, wide};

const MOST_FIXING_ROUNDS: usize = 10;

/// A cost in the terms of the whole program that a search began with. A subproblem's own costs
/// are plain integers, and only its [`Embedding`] converts between the two.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::solver) struct Total(pub i128);

/// Where a subproblem's variables stand among those of the whole program.
#[derive(Debug, Clone)]
pub(in crate::solver) struct Embedding {
    pub columns: Vec<usize>,
    /// The whole program's values when the subproblem's are all 0, where they are not 0 too.
    base: Vec<Entry>,
    column_count: usize,
    /// The cost of `base`, and what one unit of the subproblem's cost adds to it.
    offset: i128,
    pub unit: i128,
}

impl Embedding {
    pub fn lift(&self, values: &[i64]) -> Vec<i64> {
        let mut lifted = vec![0; self.column_count];
        self.columns.iter().zip(values).for_each(|(&column, &value)| lifted[column] = value);
        self.base.iter().for_each(|&(column, value)| lifted[column] += value);
        lifted
    }

    /// It saturates only beyond every solution's cost, so a bound stays a bound.
    pub fn total(&self, cost: i128) -> Total {
        Total(cost.saturating_mul(self.unit).saturating_add(self.offset))
    }

    /// The subproblem's highest cost that is below `total`.
    pub fn below(&self, total: Total) -> i128 {
        let spare = total.0.saturating_sub(self.offset).saturating_sub(1);
        if self.unit == 1 { spare } else { spare.div_euclid(self.unit) }
    }
}

/// A part of a program's solutions that holds one of the cheapest in that part.
#[derive(Debug, Clone)]
pub(in crate::solver) struct Subproblem {
    pub program: Program,
    pub embedding: Embedding,
    /// For each column and then each row that is not a new cut, its number among the columns and
    /// rows of the subproblem that this one was made from.
    pub sources: Vec<usize>,
}

impl Subproblem {
    pub fn whole(program: Program) -> Self {
        let column_count = program.column_count();
        let columns = (0..column_count).collect();
        let embedding = Embedding { columns, base: Vec::new(), column_count, offset: 0, unit: 1 };
        Self { program, embedding, sources: Vec::new() }
    }

    /// Restricts it to its own bounds, which takes out what they already decide.
    pub fn presolved(&self) -> Result<Self, Empty> {
        self.restricted(Domain::new(&self.program))
    }

    pub fn restricted(&self, domain: Domain) -> Result<Self, Empty> {
        self.revised(domain, vec![true; self.program.rows.len()], &[])
    }

    /// The rows that are kept and then the cuts, with nothing else changed.
    pub fn with_rows(&self, is_kept: &[bool], cuts: &[Cut]) -> Self {
        let (program, column_count) = (&self.program, self.program.column_count());
        let (mut row_bounds, mut rows) =
            (Vec::new(), Matrix::with_capacity(is_kept.len(), program.rows.entry_count()));
        let mut sources: Vec<usize> = (0..column_count).collect();
        for row in (0..is_kept.len()).filter(|&row| is_kept[row]) {
            row_bounds.push(program.row_bounds[row]);
            rows.push(program.rows[row].iter().copied());
            sources.push(column_count + row);
        }
        for cut in cuts {
            row_bounds.push(RowBound::new(cut.rhs, RowKind::Cut));
            rows.push(cut.terms.iter().copied());
        }
        let program = program.with_columns(&sources[..column_count], row_bounds, rows);
        Self { program, embedding: self.embedding.clone(), sources }
    }

    /// With more rows, which unlike cuts are never dropped.
    pub fn with_inequalities(&self, added: &[Cut]) -> Self {
        let own = self.program.rows.len();
        let mut sub = self.with_rows(&vec![true; own], added);
        sub.program.row_bounds[own..].iter_mut().for_each(|it| it.kind = RowKind::Inequality);
        sub
    }

    /// Restricts to `domain`, with `cuts` added. A row that is not kept must be a cut.
    pub fn revised(
        &self,
        mut domain: Domain,
        mut is_kept: Vec<bool>,
        cuts: &[Cut],
    ) -> Result<Self, Empty> {
        let program = &self.program;
        for round in 1.. {
            domain.propagate(program)?;
            for (row, row_bound) in program.row_bounds.iter().enumerate() {
                let is_idle = domain.excess(row) <= 0 && row_bound.allows(domain.residual(row));
                is_kept[row] &= !is_idle;
            }
            if round == MOST_FIXING_ROUNDS || !dual_fixing::fix(program, &mut domain, &is_kept) {
                break;
            }
        }

        let free: Vec<usize> =
            (0..program.column_count()).filter(|&column| domain.range(column) > 0).collect();
        let mut rebuilt = Rebuilt::new(program, &domain, &free);
        let mut sources = free.clone();
        for (row, terms) in program.rows.lines().enumerate() {
            if is_kept[row] && rebuilt.add(terms, program.row_bounds[row])? {
                sources.push(program.column_count() + row);
            }
        }
        for cut in cuts {
            rebuilt.add(&cut.terms, RowBound::new(cut.rhs, RowKind::Cut))?;
        }
        let mut smaller = program.with_columns(&free, rebuilt.row_bounds, rebuilt.rows);
        smaller.upper = free.iter().map(|&column| domain.range(column)).collect();
        let unit = common_factor(smaller.cost.iter().copied()).max(1);
        if unit > 1 {
            smaller.cost.iter_mut().for_each(|cost| *cost /= unit);
            smaller.row_bounds.iter_mut().for_each(|row_bound| row_bound.price /= unit as f64);
        }

        let outer = &self.embedding;
        let raised = domain.lower.iter().enumerate().filter(|(_, lower)| **lower != 0);
        let raised = raised.map(|(column, &lower)| (outer.columns[column], lower));
        let embedding = Embedding {
            columns: free.iter().map(|&column| outer.columns[column]).collect(),
            base: outer.base.iter().copied().chain(raised).collect(),
            column_count: outer.column_count,
            offset: outer.total(program.cost_of(&domain.lower)).0,
            unit: outer.unit * i128::from(unit),
        };
        Ok(Self { program: smaller, embedding, sources })
    }
}

/// The greatest common divisor, or 0 if all are 0.
pub(in crate::solver) fn common_factor(numbers: impl Iterator<Item = i64>) -> i64 {
    let mut factor = 0;
    for number in numbers {
        factor = number.gcd(&factor);
        if factor == 1 {
            break;
        }
    }
    factor
}

/// The rows of the smaller program.
struct Rebuilt<'a> {
    domain: &'a Domain,
    positions: Vec<usize>,
    row_bounds: Vec<RowBound>,
    rows: Matrix,
    terms: Vec<Entry>,
}

impl<'a> Rebuilt<'a> {
    fn new(program: &Program, domain: &'a Domain, free: &[usize]) -> Self {
        let mut positions = vec![0; program.column_count()];
        free.iter().enumerate().for_each(|(position, &column)| positions[column] = position);
        let rows = Matrix::with_capacity(program.rows.len(), program.rows.entry_count());
        Self { domain, positions, row_bounds: Vec::new(), rows, terms: Vec::new() }
    }

    /// False if the row says nothing within the domain, and is left out.
    fn add(&mut self, terms: &[Entry], mut row_bound: RowBound) -> Result<bool, Empty> {
        let (domain, mut most) = (self.domain, 0);
        self.terms.clear();
        for &(column, coefficient) in terms {
            row_bound.rhs -= wide(coefficient, domain.lower[column]);
            if domain.range(column) > 0 {
                most += wide(coefficient.max(0), domain.range(column));
                self.terms.push((column, coefficient));
            }
        }
        if self.terms.is_empty() {
            return if row_bound.allows(row_bound.rhs) { Ok(false) } else { Err(Empty) };
        }
        if !row_bound.is_equality() {
            if most <= row_bound.rhs {
                return Ok(false);
            }
            if let Ok(excess) = i64::try_from(most - row_bound.rhs) {
                self.tighten_coefficients(&mut row_bound, excess);
            }
        }
        let factor = common_factor(self.terms.iter().map(|term| term.1));
        if factor > 1 {
            let (rhs, remainder) = row_bound.rhs.div_mod_floor(&factor.into());
            if !row_bound.allows(remainder) {
                return Err(Empty);
            }
            (row_bound.rhs, row_bound.price) = (rhs, row_bound.price * factor as f64);
            self.terms.iter_mut().for_each(|term| term.1 /= factor);
        }
        self.rows.push(
            self.terms.iter().map(|&(column, coefficient)| (self.positions[column], coefficient)),
        );
        self.row_bounds.push(row_bound);
        Ok(true)
    }

    /// A coefficient above the row's excess meets the row alone, one step from its worst bound.
    /// So does the excess itself.
    fn tighten_coefficients(&mut self, row_bound: &mut RowBound, excess: i64) {
        for (column, coefficient) in &mut self.terms {
            if *coefficient > excess {
                row_bound.rhs -= wide(*coefficient - excess, self.domain.range(*column));
                // The slack is no longer a count of singles.
                row_bound.price = 0.0;
            }
            *coefficient = (*coefficient).clamp(-excess, excess);
        }
    }
}
