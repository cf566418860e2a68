//! A formulation in the making, and the devices that its parts share.

use num_integer::Integer;
use rustc_hash::FxHashMap;

use crate::model::{Column, ColumnRole, Formulation, Helper, Owner, Row, RowRole};
use crate::shop::{Relation, Rounding};
use crate::text::quoted;

pub(super) type Terms = Vec<(usize, i64)>;

/// Solvers take 1e-5 for 0, so a variable times a factor above this could pass for a whole unit.
const LARGEST_FACTOR: i64 = 10_000;
/// Larger factors are written in this base.
pub(super) const BASE: i64 = 1000;
/// No bound is above this, so that a few of them can be added.
pub(super) const LARGEST_BOUND: i64 = 1 << 61;

/// The limit on a model's size. A coefficient is one entry. A solve takes several times as much
/// memory for a column or a row, so those count for more.
pub(super) const MOST_ENTRIES: usize = 10_000_000;
const ENTRIES_OF_A_LINE: usize = 4;

/// The model is beyond a limit.
#[derive(Debug, Clone, thiserror::Error)]
pub(crate) enum TooLarge {
    #[error(
        "the model is beyond the limit of {} million entries, where a coefficient is 1 and a variable \
         or a row is {ENTRIES_OF_A_LINE}: the offers and rules name too many of the basket's products",
        MOST_ENTRIES / 1_000_000
    )]
    Entries,
    #[error("overflow: the rule {} makes a coefficient or a big-M that is beyond the limit of 64 bits", quoted(.rule))]
    Coefficient { rule: String },
}

static MULTIPLE: Helper = Helper {
    prefix: "times",
    meaning: "1000 times the one before, which keeps each factor small",
    is_implied_integer: true,
};
static ODD: Helper = Helper {
    prefix: "odd",
    meaning: "1 if the rounded discount is odd",
    is_implied_integer: false,
};
static PAIRS: Helper = Helper {
    prefix: "pairs",
    meaning: "half the rounded discount, rounded down",
    is_implied_integer: false,
};

/// Who will read the model.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// People and floating-point solvers: every offer has a variable, and each big-M is small.
    Export,
    /// The same readers, with the stronger rows of a solve wherever they keep the lowest price.
    TightExport,
    /// The solver here, which checks in integers: only usable offers, and only the links of `used`
    /// that some rule could otherwise exploit.
    Solve,
    /// The same, to find the least subtotal. It may leave out dearer ones that give a lower price.
    LeastSubtotal,
}

impl Purpose {
    pub(super) fn is_an_export(self) -> bool {
        matches!(self, Self::Export | Self::TightExport)
    }
}

/// An exact amount: `whole + numerator / denominator`. Only the parity of `whole` matters.
pub(super) struct Fraction {
    pub whole: Terms,
    pub numerator: Terms,
    pub denominator: i64,
}

pub(super) struct ModelBuilder {
    pub purpose: Purpose,
    pub model: Formulation,
    /// For a column, the one that is [`BASE`] times it.
    multiples: FxHashMap<usize, usize>,
    /// For a column that a row keeps above 0, its least value.
    lowers: FxHashMap<usize, i64>,
    coefficients: usize,
    most_entries: usize,
}

impl ModelBuilder {
    pub fn new(purpose: Purpose, most_entries: usize) -> Self {
        let (model, multiples, lowers) = Default::default();
        Self { purpose, model, multiples, lowers, coefficients: 0, most_entries }
    }

    /// Fails if the model so far, with this many more coefficients, is beyond the limit.
    pub fn check_size(&self, more: usize) -> Result<(), TooLarge> {
        let lines = self.model.columns.len() + self.model.rows.len();
        let entries = ENTRIES_OF_A_LINE * lines + self.coefficients + more;
        if entries > self.most_entries { Err(TooLarge::Entries) } else { Ok(()) }
    }

    /// Fails if this many coefficients alone are beyond the limit.
    pub fn check_length(&self, coefficients: usize) -> Result<(), TooLarge> {
        if coefficients > self.most_entries { Err(TooLarge::Entries) } else { Ok(()) }
    }

    /// Lets each unit of `column` take `count` items of the basket's product at `position`.
    pub fn add_to_product(&mut self, position: usize, column: usize, count: i64) {
        // The product rows come first, in the basket's order.
        let terms = &mut self.model.rows[position].terms;
        match terms.last_mut() {
            Some(last) if last.0 == column => last.1 += count,
            _ => terms.push((column, count)),
        }
        self.coefficients += 1;
    }

    pub fn column(&mut self, role: ColumnRole, cost: i64, upper: i64) -> usize {
        self.model.columns.push(Column { role, cost, upper });
        self.model.columns.len() - 1
    }

    /// A helper that costs nothing.
    pub fn helper(
        &mut self,
        helper: &'static Helper,
        owner: Owner,
        number: usize,
        upper: i64,
    ) -> usize {
        self.column(ColumnRole::Helper(helper, owner, number), 0, upper)
    }

    pub fn upper(&self, column: usize) -> i64 {
        self.model.columns[column].upper
    }

    pub fn lower(&self, column: usize) -> i64 {
        self.lowers.get(&column).copied().unwrap_or(0)
    }

    /// Notes that the rows allow the column no lower value.
    pub fn note_lower(&mut self, column: usize, lower: i64) {
        self.lowers.insert(column, lower);
    }

    /// The one place that cuts a bound or a big-M down to what fits. The plans beyond it are left
    /// out, so `least_price` must say what each of them costs at least.
    pub fn capped(&mut self, bound: i128, least_price: impl FnOnce() -> i64) -> i64 {
        if bound <= LARGEST_BOUND.into() {
            return bound as i64;
        }
        let beyond = self.model.caps.price_beyond.get_or_insert(i64::MAX);
        *beyond = least_price().min(*beyond);
        LARGEST_BOUND
    }

    /// A rule's big-M. One that doesn't fit is refused, unless the model must be built in any case.
    pub fn big_m(&mut self, big_m: i128, rule: &str) -> Result<i64, TooLarge> {
        if big_m > LARGEST_BOUND.into() && self.most_entries < usize::MAX {
            return Err(TooLarge::Coefficient { rule: rule.to_owned() });
        }
        Ok(self.capped(big_m, || 0))
    }

    /// The most that the terms can add up to.
    pub fn most(&self, terms: &[(usize, i64)]) -> i128 {
        let each = terms.iter().map(|&(column, coefficient)| {
            i128::from(coefficient.max(0)) * i128::from(self.upper(column))
        });
        each.fold(0, i128::saturating_add)
    }

    /// Adds a row, with like terms collected.
    pub fn add_row(&mut self, role: RowRole, terms: Terms, relation: Relation, constant: i64) {
        let terms = collected(terms);
        self.coefficients += terms.len();
        self.model.rows.push(Row { role, terms, relation, constant });
    }

    /// Adds the row that compares the sum of the `parts` with `constant`.
    pub fn row(
        &mut self,
        (prefix, owner): (&'static str, Owner),
        parts: &[&[(usize, i64)]],
        relation: Relation,
        constant: i64,
    ) {
        self.add_row(RowRole::Other(prefix, owner, 0), parts.concat(), relation, constant);
    }

    /// Terms for `factor * column`. An export writes a large factor digit by digit, on whole
    /// multiples of the column: a fraction too small for a solver to see then shows in one of them.
    pub fn times(&mut self, mut factor: i64, column: usize) -> Terms {
        let (mut terms, mut current) = (Terms::new(), column);
        let is_large = factor.abs() > LARGEST_FACTOR && self.purpose == Purpose::Export;
        for level in 1.. {
            let upper = self.upper(current).saturating_mul(BASE);
            if !is_large || factor.abs() <= BASE || upper > LARGEST_BOUND {
                break;
            }
            terms.push((current, factor % BASE));
            factor /= BASE;
            current = self.multiples.get(&current).copied().unwrap_or_else(|| {
                let owner = Owner::Column(column);
                let multiple = self.helper(&MULTIPLE, owner, level, upper);
                let terms = vec![(current, BASE), (multiple, -1)];
                self.add_row(RowRole::Other("is_times", owner, level), terms, Relation::Equal, 0);
                self.multiples.insert(current, multiple);
                multiple
            });
        }
        terms.push((current, factor));
        terms
    }

    /// Makes `rounded` the fraction, less its whole part, as `rounding` rounds it.
    pub fn round(&mut self, rounded: usize, fraction: &Fraction, rounding: Rounding, owner: Owner) {
        let unit = fraction.denominator;
        let rest = [fraction.numerator.clone(), self.times(-unit, rounded)].concat();
        // What is left over runs through `unit` values from this one.
        let lowest = match rounding {
            Rounding::Down => 0,
            Rounding::Up => 1 - unit,
            Rounding::HalfDown => -((unit - 1) / 2),
            Rounding::HalfUp | Rounding::HalfEven => -(unit / 2),
        };
        let (mut highest, mut odd) = (lowest + unit - 1, Terms::new());
        if rounding == Rounding::HalfEven && unit % 2 == 0 {
            // Both halves round to it if it is even, and neither does if it is odd.
            let whole =
                fraction.whole.iter().map(|&(column, coefficient)| (column, coefficient % 2));
            let sum: Terms = whole.chain([(rounded, 1)]).collect();
            let most_pairs = self.capped(self.most(&sum) / 2, || 0);
            let (pairs, is_odd) =
                (self.helper(&PAIRS, owner, 0, most_pairs), self.helper(&ODD, owner, 0, 1));
            self.row(("parity", owner), &[&sum, &[(pairs, -2), (is_odd, -1)]], Relation::Equal, 0);
            (highest, odd) = (highest + 1, vec![(is_odd, 1)]);
        }
        self.row(("round_low", owner), &[&rest, &negated(&odd)], Relation::AtLeast, lowest);
        self.row(("round_high", owner), &[&rest, &odd], Relation::AtMost, highest);
    }
}

pub(super) fn negated(terms: &[(usize, i64)]) -> Terms {
    terms.iter().map(|&(column, coefficient)| (column, -coefficient)).collect()
}

/// The terms in order, with like ones added up and zeros left out.
pub(super) fn collected<T: Ord, N: Integer + Copy>(mut terms: Vec<(T, N)>) -> Vec<(T, N)> {
    terms.sort_unstable();
    terms.dedup_by(|next, kept| {
        let is_alike = next.0 == kept.0;
        if is_alike {
            kept.1 = kept.1 + next.1;
        }
        is_alike
    });
    terms.retain(|term| !term.1.is_zero());
    terms
}
