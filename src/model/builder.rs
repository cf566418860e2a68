//! A formulation in the making, and the devices that its parts share.

use rustc_hash::FxHashMap;

use super::formulation::{Column, Formulation, Row};
use super::linear::{ColumnId, Constraint, Linear, Operand, RowId, Term};
use super::roles::{ColumnRole, Helper, Owner, RowRole};
use crate::shop::{Instance, Relation};
use crate::text::quoted;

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

static MULTIPLE: Helper =
    Helper::implied("times", "1000 times the one before, which keeps each factor small");
static PLACEHOLDER: Helper =
    Helper::implied("nothing", "fixed at 0, since a model needs a variable");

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

pub(super) struct ModelBuilder<'a> {
    /// With its largest basket.
    pub instance: &'a Instance,
    pub purpose: Purpose,
    pub formulation: Formulation,
    product_rows: FxHashMap<usize, RowId>,
    /// For a column, the one that is [`BASE`] times it.
    multiples: FxHashMap<ColumnId, ColumnId>,
    /// For a column that a row keeps above 0, its least value.
    lowers: FxHashMap<ColumnId, i64>,
    coefficients: usize,
    most_entries: usize,
}

impl<'a> ModelBuilder<'a> {
    pub fn new(instance: &'a Instance, purpose: Purpose, most_entries: usize) -> Self {
        let (formulation, product_rows, multiples, lowers, coefficients) = Default::default();
        Self {
            instance,
            purpose,
            formulation,
            product_rows,
            multiples,
            lowers,
            coefficients,
            most_entries,
        }
    }

    /// Adds a whole variable from 0 to `upper`.
    pub fn column(&mut self, role: ColumnRole, upper: i64) -> ColumnId {
        self.formulation.columns.push(Column { role, cost: 0, upper });
        ColumnId(self.formulation.columns.len() - 1)
    }

    pub fn helper(
        &mut self,
        helper: &'static Helper,
        owner: Owner,
        number: usize,
        upper: i64,
    ) -> ColumnId {
        self.column(ColumnRole::Helper(helper, owner, number), upper)
    }

    pub fn add_cost(&mut self, term: Term) {
        self.formulation.columns[term.column.0].cost += narrow(term.coefficient);
    }

    /// Adds a row.
    pub fn add(&mut self, role: RowRole, Constraint { sum, relation }: Constraint) -> RowId {
        let (id, sum) = (RowId(self.formulation.rows.len()), sum.collected());
        if let RowRole::Product(product) = role {
            self.product_rows.insert(product, id);
        }
        let terms =
            sum.terms.iter().map(|term| (term.column.0, narrow(term.coefficient))).collect();
        self.formulation.rows.push(Row { role, terms, relation, constant: narrow(-sum.constant) });
        self.coefficients += sum.terms.len();
        id
    }

    /// Adds the row `sum <= most * switch`.
    pub fn at_most_if(&mut self, role: RowRole, sum: impl Operand, most: i64, switch: ColumnId) {
        let limit = self.times(most, switch);
        self.add(role, sum.at_most(limit));
    }

    /// Adds the row `sum >= least * switch`.
    pub fn at_least_if(&mut self, role: RowRole, sum: impl Operand, least: i64, switch: ColumnId) {
        let limit = self.times(least, switch);
        self.add(role, sum.at_least(limit));
    }

    /// `factor * column`. An export writes a large factor digit by digit, on whole multiples of the
    /// column: a fraction too small for a solver to see then shows in one of them.
    pub fn times(&mut self, mut factor: i64, column: ColumnId) -> Linear {
        let (mut product, mut current) = (Linear::default(), column);
        let is_large = factor.abs() > LARGEST_FACTOR && self.purpose == Purpose::Export;
        for level in 1.. {
            let upper = self.upper(current).saturating_mul(BASE);
            if !is_large || factor.abs() <= BASE || upper > LARGEST_BOUND {
                break;
            }
            product += factor % BASE * current;
            factor /= BASE;
            current = self.multiples.get(&current).copied().unwrap_or_else(|| {
                let owner = Owner::Column(column);
                let multiple = self.helper(&MULTIPLE, owner, level, upper);
                self.add(owner.nth_row("is_times", level), (BASE * current).equals(multiple));
                self.multiples.insert(current, multiple);
                multiple
            });
        }
        product + factor * current
    }

    /// Adds a term of the latest column to a product's row. An extra item's product may have none.
    pub fn add_to_product(&mut self, product: usize, Term { column, coefficient }: Term) {
        let Some(row) = self.product_rows.get(&product) else { return };
        let terms = &mut self.formulation.rows[row.0].terms;
        match terms.last_mut() {
            Some((last, sum)) if *last == column.0 => *sum += narrow(coefficient),
            _ => terms.push((column.0, narrow(coefficient))),
        }
        self.coefficients += 1;
    }

    pub fn let_products_exceed_their_counts(&mut self) {
        for row in self.product_rows.values() {
            self.formulation.rows[row.0].relation = Relation::AtLeast;
        }
    }

    /// A row's left side less its right side.
    pub fn sum_in(&self, row: RowId) -> Linear {
        let Row { terms, constant, .. } = &self.formulation.rows[row.0];
        terms.iter().map(|&(column, coefficient)| coefficient * ColumnId(column)).sum::<Linear>()
            - *constant
    }

    pub fn product_row(&self, product: usize) -> RowId {
        self.product_rows[&product]
    }

    pub fn columns(&self) -> impl Iterator<Item = (ColumnId, &Column)> {
        (0..).map(ColumnId).zip(&self.formulation.columns)
    }

    /// Each offer that has a column, with that.
    pub fn offers(&self) -> Vec<(usize, ColumnId)> {
        let offer = |(id, column): (ColumnId, &Column)| match column.role {
            ColumnRole::Offer(offer) => Some((offer, id)),
            _ => None,
        };
        self.columns().filter_map(offer).collect()
    }

    /// Those of the shop itself that can be used.
    pub fn usable_offers(&self) -> Vec<(usize, ColumnId)> {
        let mut offers = self.offers();
        offers.retain(|&(offer, uses)| {
            self.upper(uses) > 0 && self.instance.shop.offers[offer].seller.is_none()
        });
        offers
    }

    pub fn role(&self, column: ColumnId) -> ColumnRole {
        self.formulation.columns[column.0].role
    }

    pub fn upper(&self, column: ColumnId) -> i64 {
        self.formulation.columns[column.0].upper
    }

    pub fn lower(&self, column: ColumnId) -> i64 {
        self.lowers.get(&column).copied().unwrap_or(0)
    }

    /// Notes that the rows allow the column no lower value.
    pub fn note_lower(&mut self, column: ColumnId, lower: i64) {
        self.lowers.insert(column, lower);
    }

    /// The most that the sum can be, by its columns' bounds.
    pub fn most(&self, sum: &Linear) -> i128 {
        let each = sum.terms.iter().map(|term| {
            let value = if term.coefficient > 0 {
                self.upper(term.column)
            } else {
                self.lower(term.column)
            };
            term.coefficient.saturating_mul(value.into())
        });
        // Apart, so that a sum which has saturated is not brought down again.
        let (negative, positive) = each.fold((0_i128, 0_i128), |(negative, positive), part| {
            (negative.saturating_add(part.min(0)), positive.saturating_add(part.max(0)))
        });
        if positive == i128::MAX {
            positive
        } else {
            (negative + positive).saturating_add(sum.constant)
        }
    }

    pub fn least(&self, sum: &Linear) -> i128 {
        self.most(&-sum).saturating_neg()
    }

    /// The one place that cuts a bound or a big-M down to what fits. The plans beyond it are left
    /// out, so `least_price` must say what each of them costs at least.
    pub fn capped(&mut self, bound: i128, least_price: impl FnOnce() -> i64) -> i64 {
        if bound <= LARGEST_BOUND.into() {
            return bound as i64;
        }
        let beyond = self.formulation.caps.price_beyond.get_or_insert(i64::MAX);
        *beyond = least_price().min(*beyond);
        LARGEST_BOUND
    }

    /// A rule's big-M. One that doesn't fit is refused. But [`Instance::model`] can't fail, so there
    /// it is cut down.
    pub fn big_m(&mut self, big_m: i128, rule: &str) -> Result<i64, TooLarge> {
        let may_refuse = self.most_entries < usize::MAX;
        if big_m > LARGEST_BOUND.into() && may_refuse {
            return Err(TooLarge::Coefficient { rule: rule.to_owned() });
        }
        Ok(self.capped(big_m, || 0))
    }

    /// Fails if the model so far, with this many more coefficients, is beyond the limit.
    pub fn check_size(&self, more: usize) -> Result<(), TooLarge> {
        let lines = self.formulation.columns.len() + self.formulation.rows.len();
        self.check_length(ENTRIES_OF_A_LINE * lines + self.coefficients + more)
    }

    /// Fails if this many coefficients alone are beyond the limit.
    pub fn check_length(&self, coefficients: usize) -> Result<(), TooLarge> {
        if coefficients > self.most_entries { Err(TooLarge::Entries) } else { Ok(()) }
    }

    /// Orders the columns by their ranks, and those of one rank as they were. No id from before holds.
    pub fn sort_columns(&mut self, ranks: &[usize]) {
        if let Some(new_ids) = self.formulation.sort_columns(ranks) {
            let new = |old: ColumnId| new_ids[old.0];
            self.multiples =
                self.multiples.iter().map(|(&of, &multiple)| (new(of), new(multiple))).collect();
            self.lowers =
                self.lowers.iter().map(|(&column, &lower)| (new(column), lower)).collect();
        }
    }

    pub fn finish(mut self) -> Result<Formulation, TooLarge> {
        // Some solvers refuse a model without variables, or without rows.
        if self.purpose.is_an_export() && self.formulation.columns.is_empty() {
            self.helper(&PLACEHOLDER, Owner::Basket, 0, 0);
        }
        if self.purpose.is_an_export() && self.formulation.rows.is_empty() {
            self.add(Owner::Basket.row("no_rows"), Linear::default().equals(0));
        }
        self.check_size(0).map(|()| self.formulation)
    }
}

fn narrow(number: i128) -> i64 {
    number.try_into().expect("the shop's limits keep each number small, and a rule's are checked")
}
