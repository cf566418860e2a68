//! A rule with `not`, `and`, `or` or `if … then`, as rows.
//!
//! First each `not` moves into its comparison, until only `and` and `or` join inequalities. Then each
//! inequality becomes `terms <= limit + M * escape`. The *escape* is a whole number, 0 or more, that
//! is 0 wherever the inequality has to hold. `M` is how far the terms can pass the limit.
//!
//! With `offer[b]` at most 3, `if used[a] then offer[b] = 0` becomes `offer_b <= 3 * (1 - used_a)`.

use std::cell::OnceCell;
use std::rc::Rc;

use num_integer::Integer;
use rustc_hash::FxHashMap;

use super::builder::{ModelBuilder, Terms, TooLarge, negated};
use super::demands::ExpandedRule;
use super::extent::Extent;
use super::own_basket::Linear;
use crate::model::{Helper, Owner, RowRole};
use crate::shop::{Formula, Instance, Relation};

/// An escape has no larger numbers, so that all of them can be added up.
const LARGEST_IN_AN_ESCAPE: i128 = 1_000_000_000;

static HOLDS: Helper = Helper {
    prefix: "holds",
    meaning: "1 only if alternative {1} of rule {0} holds",
    is_implied_integer: false,
};

pub(super) struct Comparison {
    pub left: Rc<Side>,
    pub relation: Relation,
    pub constant: i64,
}

/// A comparison's terms. Comparisons with the same ones share what is worked out from them.
pub(super) struct Side {
    pub terms: Terms,
    reduced: OnceCell<Reduced>,
}

impl Side {
    pub fn new(terms: Terms) -> Self {
        Self { terms, reduced: OnceCell::new() }
    }
}

/// Terms that are divided by their common factor.
struct Reduced {
    terms: Terms,
    factor: i64,
    extent: Extent,
}

impl Reduced {
    fn new(terms: &Terms, builder: &ModelBuilder, instance: &Instance) -> Self {
        let factor = terms.iter().fold(0, |factor, term| term.1.gcd(&factor)).max(1);
        let terms: Terms =
            terms.iter().map(|&(column, coefficient)| (column, coefficient / factor)).collect();
        Self { extent: Extent::of(&terms, builder, instance), terms, factor }
    }
}

/// `terms <= limit`, which the bounds allow to be true and to be false.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Inequality {
    terms: Terms,
    limit: i64,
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
pub(super) struct Helpers(FxHashMap<Node, usize>);

pub(super) fn add(
    builder: &mut ModelBuilder,
    known: &mut Helpers,
    instance: &Instance,
    &ExpandedRule { index, rule, .. }: &ExpandedRule,
    comparisons: &[Comparison],
) -> Result<(), TooLarge> {
    let node = Normaliser { builder, instance, comparisons }.node(&rule.formula, true);
    let mut writer = Writer { builder, known, rule: index, name: rule.name(), rows: 0, helpers: 0 };
    writer.enforce(&node, Linear::default())?;
    // An export shows every rule, even one that the bounds alone make true.
    if writer.rows == 0 && writer.builder.purpose.is_an_export() {
        writer.row(Terms::new(), Relation::AtLeast, 0)?;
    }
    Ok(())
}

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
        let Self::Inequality(Inequality { terms, limit, big_m: 1 }) = self else { return None };
        let mut numbers = terms.iter().map(|&(_, coefficient)| coefficient).chain([*limit]);
        let is_small = numbers.all(|number| i128::from(number).abs() <= LARGEST_IN_AN_ESCAPE);
        is_small.then(|| Linear { constant: limit + 1, terms: negated(terms) })
    }
}

struct Normaliser<'a> {
    builder: &'a ModelBuilder,
    instance: &'a Instance,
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
                let at_most = || self.inequality(left, 1, *constant, is_true);
                let at_least = || self.inequality(left, -1, -constant, is_true);
                match relation {
                    Relation::AtMost => at_most(),
                    Relation::AtLeast => at_least(),
                    Relation::Equal => both(vec![at_most(), at_least()]),
                }
            }
        }
    }

    /// `sign * left <= limit`, or else its opposite.
    fn inequality(&self, left: &Side, sign: i64, limit: i64, is_true: bool) -> Node {
        let (sign, limit) = if is_true { (sign, limit) } else { (-sign, -limit - 1) };
        let Reduced { terms, factor, extent } =
            left.reduced.get_or_init(|| Reduced::new(&left.terms, self.builder, self.instance));
        let (least, most) = match sign {
            1 => (extent.least, extent.most),
            _ => (-extent.most, -extent.least),
        };
        let limit = Integer::div_floor(&limit, factor);
        let big_m = most.saturating_sub(limit.into());
        if big_m <= 0 {
            Node::All(Vec::new())
        } else if least > limit.into() {
            Node::Any(Vec::new())
        } else {
            let terms = if sign > 0 { terms.clone() } else { negated(terms) };
            Node::Inequality(Inequality { terms, limit, big_m })
        }
    }
}

struct Writer<'a> {
    builder: &'a mut ModelBuilder,
    known: &'a mut Helpers,
    rule: usize,
    name: &'a str,
    /// How many of each the rule has so far.
    rows: usize,
    helpers: usize,
}

impl Writer<'_> {
    fn row(&mut self, terms: Terms, relation: Relation, constant: i64) -> Result<(), TooLarge> {
        self.rows += 1;
        self.builder.add_row(RowRole::Rule(self.rule, self.rows), terms, relation, constant);
        self.builder.check_size(0)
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

    fn add_big_m_row(&mut self, inequality: &Inequality, escape: &Linear) -> Result<(), TooLarge> {
        let sizes = escape.terms.iter().map(|term| term.1).chain([escape.constant]);
        let size: i128 = sizes.map(|number| i128::from(number).abs()).sum();
        let largest = inequality.big_m.saturating_mul(size);
        let big_m = self.builder.big_m(largest, self.name)? / size.max(1) as i64;
        let mut terms = inequality.terms.clone();
        for &(column, coefficient) in &escape.terms {
            terms.extend(self.builder.times(-big_m * coefficient, column));
        }
        self.row(terms, Relation::AtMost, inequality.limit + big_m * escape.constant)
    }

    /// A 0/1 column that is 1 only if the node is true.
    fn helper_for(&mut self, node: &Node) -> Result<usize, TooLarge> {
        if let Some(&holds) = self.known.0.get(node) {
            return Ok(holds);
        }
        self.helpers += 1;
        let holds = self.builder.helper(&HOLDS, Owner::Rule(self.rule), self.helpers, 1);
        self.known.0.insert(node.clone(), holds);
        self.enforce(node, Linear { constant: 1, terms: vec![(holds, -1)] }).map(|()| holds)
    }

    /// Each alternative adds to the escape what shows that it holds, and the sum must reach 1. If the
    /// escape stays short, the last alternative can do without a helper, and hold where it is 0.
    fn enforce_any(&mut self, alternatives: &[Node], mut escape: Linear) -> Result<(), TooLarge> {
        let (mut others, mut is_short) = (Vec::new(), true);
        for alternative in alternatives {
            let Some(Linear { constant, terms }) = alternative.as_an_escape() else {
                others.push(alternative);
                continue;
            };
            is_short &= matches!(terms[..], [(column, _)] if self.builder.upper(column) - self.builder.lower(column) == 1);
            escape.constant += constant;
            escape.terms.extend(terms);
        }
        let last = others.pop_if(|last| is_short && !self.known.0.contains_key(last));
        for alternative in others {
            escape.terms.push((self.helper_for(alternative)?, 1));
        }
        match last {
            Some(last) => self.enforce(last, escape),
            None => self.row(escape.terms, Relation::AtLeast, 1 - escape.constant),
        }
    }
}
