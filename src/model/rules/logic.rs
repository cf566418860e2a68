//! A rule with `not`, `and`, `or` or `if … then`, as rows.
//!
//! First each `not` moves into its comparison, until only `and` and `or` join inequalities. Then each
//! inequality becomes a row.
//!
//! ```text
//! rule:  terms <= limit + M * escape
//! ```
//!
//! The *escape* is a whole number, 0 or more, that
//! is 0 wherever the inequality has to hold. `M` is how far the terms can pass the limit.
//!
//! With `offer[b]` at most 3, `if used[a] then offer[b] = 0` becomes `offer_b <= 3 * (1 - used_a)`.

use std::cell::OnceCell;
use std::rc::Rc;

use num_integer::Integer;
use rustc_hash::FxHashMap;

use super::extent::Extent;
use crate::model::builder::{ModelBuilder, TooLarge};
use crate::model::linear::{ColumnId, Constraint, Linear, Operand};
use crate::model::roles::{Helper, Owner, RowRole};
use crate::shop::{Formula, Relation};

/// An escape has no larger numbers, so that all of them can be added up.
const LARGEST_IN_AN_ESCAPE: i128 = 1_000_000_000;

static HOLDS: Helper = Helper::new("holds", "1 only if alternative {1} of rule {0} holds");
static HOLDS_IN_A_FUNCTION: Helper =
    Helper::new("part", "1 only if alternative {1} of function {0} holds");

pub(super) struct Comparison {
    pub left: Rc<Side>,
    pub relation: Relation,
    pub constant: i64,
}

/// A comparison's left side. Comparisons with the same one share what is worked out from it.
pub(super) struct Side {
    pub sum: Linear,
    reduced: OnceCell<Reduced>,
}

impl Side {
    pub fn new(sum: Linear) -> Self {
        Self { sum, reduced: OnceCell::new() }
    }
}

/// A sum's terms, divided by their common factor.
struct Reduced {
    terms: Linear,
    factor: i128,
    extent: Extent,
}

impl Reduced {
    fn new(model: &ModelBuilder, sum: &Linear) -> Self {
        let factor = sum.terms.iter().fold(0, |factor, term| term.coefficient.gcd(&factor)).max(1);
        let mut terms = Linear { terms: sum.terms.clone(), constant: 0 };
        terms.terms.iter_mut().for_each(|term| term.coefficient /= factor);
        Self { extent: Extent::of(model, &terms), terms, factor }
    }
}

/// `excess <= 0`, which the bounds allow to be true and to be false.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Inequality {
    excess: Linear,
    /// The most that the excess can be.
    big_m: i128,
}

/// An empty `All` is true, and an empty `Any` is false. No list has one part, or a part of its kind.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Node {
    Inequality(Inequality),
    All(Vec<Node>),
    Any(Vec<Node>),
}

/// The helper of each alternative so far. Rules that have the same alternative share it.
#[derive(Default)]
pub(super) struct Helpers(FxHashMap<Node, ColumnId>);

impl Node {
    fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut list = Vec::new();
        for part in parts {
            match part {
                Self::Any(none) if none.is_empty() => return Self::Any(none),
                Self::All(inner) => list.extend(inner),
                other => list.push(other),
            }
        }
        if list.len() == 1 { list.remove(0) } else { Self::All(list) }
    }

    fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut list = Vec::new();
        for part in parts {
            match part {
                Self::All(none) if none.is_empty() => return Self::All(none),
                Self::Any(inner) => list.extend(inner),
                other => list.push(other),
            }
        }
        if list.len() == 1 { list.remove(0) } else { Self::Any(list) }
    }

    /// An inequality that is false only where its terms are at their most needs no big-M: how far
    /// they are below that is an escape for the other alternatives.
    fn as_an_escape(&self) -> Option<Linear> {
        let Self::Inequality(Inequality { excess, big_m: 1 }) = self else { return None };
        let mut numbers = excess.terms.iter().map(|term| term.coefficient).chain([excess.constant]);
        numbers.all(|number| number.abs() <= LARGEST_IN_AN_ESCAPE).then(|| Linear::of(1) - excess)
    }
}

struct Normaliser<'a> {
    model: &'a ModelBuilder<'a>,
    comparisons: &'a [Comparison],
}

impl Normaliser<'_> {
    /// What makes the formula true, or else what makes it false.
    fn node(&self, formula: &Formula<usize>, is_true: bool) -> Node {
        let each = |parts: &[Formula<usize>]| {
            Vec::from_iter(parts.iter().map(|part| self.node(part, is_true)))
        };
        let both = |parts: Vec<Node>| if is_true { Node::all(parts) } else { Node::any(parts) };
        let either = |parts: Vec<Node>| if is_true { Node::any(parts) } else { Node::all(parts) };
        match formula {
            Formula::Not(inner) => self.node(inner, !is_true),
            Formula::All(parts) => both(each(parts)),
            Formula::Any(parts) => either(each(parts)),
            Formula::IfThen { condition, consequence } => {
                either(vec![self.node(condition, !is_true), self.node(consequence, is_true)])
            }
            Formula::Comparison(at) => {
                let Comparison { left, relation, constant } = &self.comparisons[*at];
                let limit = i128::from(*constant) - left.sum.constant;
                let at_most = || self.inequality(left, 1, limit, is_true);
                let at_least = || self.inequality(left, -1, -limit, is_true);
                match relation {
                    Relation::AtMost => at_most(),
                    Relation::AtLeast => at_least(),
                    Relation::Equal => both(vec![at_most(), at_least()]),
                }
            }
        }
    }

    /// `sign * terms <= limit` for the side's terms, or else its opposite.
    fn inequality(&self, left: &Side, sign: i64, limit: i128, is_true: bool) -> Node {
        let (sign, limit) = if is_true { (sign, limit) } else { (-sign, -limit - 1) };
        let Reduced { terms, factor, extent } =
            left.reduced.get_or_init(|| Reduced::new(self.model, &left.sum));
        let (least, most) = match sign {
            1 => (extent.least, extent.most),
            _ => (extent.most.saturating_neg(), extent.least.saturating_neg()),
        };
        let limit = Integer::div_floor(&limit, factor);
        if most <= limit {
            Node::All(Vec::new())
        } else if least > limit {
            Node::Any(Vec::new())
        } else {
            let excess = Linear { constant: -limit, ..sign * terms };
            Node::Inequality(Inequality { excess, big_m: most.saturating_sub(limit) })
        }
    }
}

/// Adds the rows of one rule or one function.
pub(super) struct Writer<'a, 'm> {
    pub model: &'a mut ModelBuilder<'m>,
    known: &'a mut Helpers,
    pub owner: Owner,
    /// What a message calls it.
    pub name: &'a str,
    /// How many of each it has so far.
    pub rows: usize,
    helpers: usize,
}

impl<'a, 'm> Writer<'a, 'm> {
    pub fn new(
        model: &'a mut ModelBuilder<'m>,
        known: &'a mut Helpers,
        owner: Owner,
        name: &'a str,
    ) -> Self {
        Self { model, known, owner, name, rows: 0, helpers: 0 }
    }

    pub fn row(&mut self, row: Constraint) -> Result<(), TooLarge> {
        self.rows += 1;
        let role = match self.owner {
            Owner::Rule(rule) => RowRole::Rule(rule, self.rows),
            function => function.nth_row("function", self.rows),
        };
        self.model.add(role, row);
        self.model.check_size(0)
    }

    pub fn require(
        &mut self,
        formula: &Formula<usize>,
        comparisons: &[Comparison],
    ) -> Result<(), TooLarge> {
        self.require_unless(formula, comparisons, true, Linear::default())
    }

    /// Adds the rows that give the formula this truth wherever the escape is 0.
    pub fn require_unless(
        &mut self,
        formula: &Formula<usize>,
        comparisons: &[Comparison],
        is_true: bool,
        escape: Linear,
    ) -> Result<(), TooLarge> {
        let node = Normaliser { model: self.model, comparisons }.node(formula, is_true);
        self.enforce(&node, escape)
    }

    /// What is 1 where the formula is true and 0 elsewhere, if that needs no new column.
    pub fn evident_truth(
        &self,
        formula: &Formula<usize>,
        comparisons: &[Comparison],
    ) -> Option<Linear> {
        match (Normaliser { model: self.model, comparisons }).node(formula, true) {
            Node::All(none) if none.is_empty() => Some(Linear::of(1)),
            Node::Any(none) if none.is_empty() => Some(Linear::of(0)),
            node => node.as_an_escape().filter(|escape| self.is_on_one_switch(escape)),
        }
    }

    fn is_on_one_switch(&self, sum: &Linear) -> bool {
        let is_a_switch = |column| self.model.upper(column) - self.model.lower(column) == 1;
        matches!(sum.terms[..], [only] if is_a_switch(only.column))
    }

    /// Adds the rows that make the node true wherever the escape is 0.
    fn enforce(&mut self, node: &Node, escape: Linear) -> Result<(), TooLarge> {
        match node {
            Node::Inequality(inequality) => self.add_big_m_row(inequality, &escape),
            Node::All(parts) => {
                parts.iter().try_for_each(|part| self.enforce(part, escape.clone()))
            }
            Node::Any(alternatives) => self.enforce_any(alternatives, escape),
        }
    }

    /// `excess <= big_m * escape`.
    fn add_big_m_row(&mut self, inequality: &Inequality, escape: &Linear) -> Result<(), TooLarge> {
        let numbers = escape.terms.iter().map(|term| term.coefficient).chain([escape.constant]);
        let size: i128 = numbers.map(i128::abs).sum();
        let largest = self.model.big_m(inequality.big_m.saturating_mul(size), self.name)?;
        let big_m = largest / size.max(1) as i64;
        let mut room = Linear::of(big_m * escape.constant as i64);
        for term in &escape.terms {
            room += self.model.times(big_m * term.coefficient as i64, term.column);
        }
        self.row((&inequality.excess).at_most(room))
    }

    /// A 0/1 column that is 1 only if the node is true.
    fn helper_for(&mut self, node: &Node) -> Result<ColumnId, TooLarge> {
        if let Some(&holds) = self.known.0.get(node) {
            return Ok(holds);
        }
        self.helpers += 1;
        let kind = if matches!(self.owner, Owner::Rule(_)) { &HOLDS } else { &HOLDS_IN_A_FUNCTION };
        let holds = self.model.helper(kind, self.owner, self.helpers, 1);
        self.known.0.insert(node.clone(), holds);
        self.enforce(node, Linear::of(1) - holds).map(|()| holds)
    }

    /// Each alternative adds to the escape what shows that it holds, and the sum must reach 1. If the
    /// escape stays short, the last alternative can do without a helper, and hold where it is 0.
    fn enforce_any(&mut self, alternatives: &[Node], mut escape: Linear) -> Result<(), TooLarge> {
        let (mut others, mut is_short) = (Vec::new(), true);
        for alternative in alternatives {
            let Some(own) = alternative.as_an_escape() else {
                others.push(alternative);
                continue;
            };
            is_short &= self.is_on_one_switch(&own);
            escape += own;
        }
        let last = others.pop_if(|last| is_short && !self.known.0.contains_key(last));
        for alternative in others {
            escape += self.helper_for(alternative)?;
        }
        match last {
            Some(last) => self.enforce(last, escape),
            None => self.row(escape.at_least(1)),
        }
    }
}
