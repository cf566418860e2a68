//! Restricting a program to a domain: fixed variables and idle rows go, the other variables are
//! shifted to start at 0, and each row is divided by its coefficients' common factor.

use num_integer::Integer;

use super::dual_fixing;
use crate::solver::domain::{Domain, Empty};
use crate::solver::matrix::{Entry, Matrix};
use crate::solver::program::{Cut, Program, RowHead, RowKind, wide};

const MOST_FIXING_ROUNDS: usize = 10;

/// Where a subproblem's variables stand among those of the program it came from.
#[derive(Debug, Clone)]
pub(in crate::solver) struct Embedding {
    pub columns: Vec<usize>,
    /// The original's values when the subproblem's are all 0, where they are not 0 themselves.
    base: Vec<Entry>,
    width: usize,
    /// The cost of `base`.
    pub offset: i128,
}

impl Embedding {
    /// The subproblem's share of the original's values. It may break the subproblem's bounds.
    pub fn project(&self, values: &[i64]) -> Vec<i64> {
        let base = self.lift(&[]);
        self.columns.iter().map(|&column| values[column] - base[column]).collect()
    }

    pub fn lift(&self, values: &[i64]) -> Vec<i64> {
        let mut lifted = vec![0; self.width];
        self.columns.iter().zip(values).for_each(|(&column, &value)| lifted[column] = value);
        self.base.iter().for_each(|&(column, value)| lifted[column] += value);
        lifted
    }
}

/// A part of a program's solutions that holds one of the cheapest in that part.
#[derive(Debug, Clone)]
pub(in crate::solver) struct Subproblem {
    pub program: Program,
    pub embedding: Embedding,
}

impl Subproblem {
    pub fn whole(program: Program) -> Self {
        let width = program.width();
        let embedding =
            Embedding { columns: (0..width).collect(), base: Vec::new(), width, offset: 0 };
        Self { program, embedding }
    }

    pub fn restricted(&self, domain: Domain) -> Result<Self, Empty> {
        self.revised(domain, &self.program.heads.iter().copied().map(Some).collect::<Vec<_>>(), &[])
    }

    /// Restricts to `domain`, with new heads for the rows (`None` drops one) and `cuts` added.
    pub fn revised(
        &self,
        mut domain: Domain,
        heads: &[Option<RowHead>],
        cuts: &[Cut],
    ) -> Result<Self, Empty> {
        let program = &self.program;
        let mut can_bind: Vec<bool> = heads.iter().map(Option::is_some).collect();
        for round in 1.. {
            domain.propagate(program)?;
            for (row, terms) in program.rows.lines().enumerate() {
                can_bind[row] = can_bind[row] && can_exceed(terms, &domain, domain.room(row));
            }
            if round == MOST_FIXING_ROUNDS || !dual_fixing::fix(program, &mut domain, &can_bind) {
                break;
            }
        }

        let free: Vec<usize> = (0..program.width()).filter(|&it| domain.range(it) > 0).collect();
        let mut rebuilt = Rebuilt {
            domain: &domain,
            positions: vec![0; program.width()],
            heads: Vec::with_capacity(heads.len() + cuts.len()),
            rows: Matrix::with_capacity(heads.len() + cuts.len(), program.rows.entry_count()),
        };
        free.iter()
            .enumerate()
            .for_each(|(position, &column)| rebuilt.positions[column] = position);
        for (row, head) in heads.iter().enumerate() {
            if let Some(head) = head.filter(|_| can_bind[row]) {
                rebuilt.add(&program.rows[row], head)?;
            }
        }
        for cut in cuts {
            rebuilt.add(&cut.terms, RowHead { limit: cut.limit, kind: RowKind::Cut, hint: 0 })?;
        }

        let outer = &self.embedding;
        let raised = domain.lower.iter().enumerate().filter(|(_, lower)| **lower != 0);
        let raised = raised.map(|(column, &lower)| (outer.columns[column], lower));
        let embedding = Embedding {
            columns: free.iter().map(|&column| outer.columns[column]).collect(),
            base: outer.base.iter().copied().chain(raised).collect(),
            width: outer.width,
            offset: outer.offset + program.cost_of(&domain.lower),
        };
        let cost = free.iter().map(|&column| program.cost[column]).collect();
        let upper = free.iter().map(|&column| domain.range(column)).collect();
        Ok(Self { program: Program::new(cost, upper, rebuilt.heads, rebuilt.rows), embedding })
    }
}

/// Whether the terms can vary by more than `room`.
fn can_exceed(terms: &[Entry], domain: &Domain, mut room: i128) -> bool {
    terms.iter().any(|&(column, size)| {
        room -= wide(size.abs(), domain.range(column));
        room < 0
    })
}

struct Rebuilt<'a> {
    domain: &'a Domain,
    positions: Vec<usize>,
    heads: Vec<RowHead>,
    rows: Matrix,
}

impl Rebuilt<'_> {
    fn add(&mut self, terms: &[Entry], mut head: RowHead) -> Result<(), Empty> {
        let (domain, mut factor) = (self.domain, 0);
        for &(column, size) in terms {
            head.limit -= wide(size, domain.lower[column]);
            if factor != 1 && domain.range(column) > 0 {
                factor = size.gcd(&factor);
            }
        }
        if factor == 0 {
            return if head.limit < 0 { Err(Empty) } else { Ok(()) };
        }
        let free = terms.iter().filter(|term| domain.range(term.0) > 0);
        let free = free.map(|&(column, size)| (self.positions[column], size));
        if factor == 1 {
            self.rows.push(free);
        } else {
            head.limit = head.limit.div_euclid(factor.into());
            head.hint = head.hint.saturating_mul(factor.into());
            self.rows.push(free.map(|(column, size)| (column, size / factor)));
        }
        self.heads.push(head);
        Ok(())
    }
}
