//! A rule or a goal as it was written, before it is expanded over the data.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::attributes::Owner;
use super::decimal::Decimal;
use super::term::{Name, Reference};
use super::{Formula, Relation, limits};

/// A sum of [`Term`](crate::Term)s and functions with whole coefficients, and a constant.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[must_use]
pub struct Expression {
    pub(super) terms: Vec<(Operand, Decimal)>,
    pub(super) constant: Decimal,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Operand {
    Term(Reference),
    Attribute(Attribute),
    /// It can only be a whole side of a comparison.
    Text(String),
    /// Only the last factor may have terms.
    Product(Vec<Expression>),
    Function(Arc<Function>),
    /// Builders can't fail, so this error waits until the rule is added.
    Refused(String),
}

/// Such as `p.kcal`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Attribute {
    /// Its index, as in [`Name::Index`], and what that goes through.
    pub slot: usize,
    pub owner: Owner,
    pub name: String,
    /// The same for all of a rule's attributes with this owner and name.
    pub id: usize,
    pub span: Range<usize>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum FunctionKind {
    Sum,
    Count,
    Max,
    Min,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Function {
    pub kind: FunctionKind,
    pub arguments: Vec<Argument>,
    pub text: String,
    pub span: Option<Range<usize>>,
    /// What is in it, without the indices of its own loops.
    pub content: Content,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Argument {
    pub body: Body,
    pub loops: Vec<Loop>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Body {
    Value(Expression),
    Condition(Formula<Sides>),
}

/// `for OWNER index in set where test`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Loop {
    pub owner: Owner,
    pub index: String,
    pub set: Option<String>,
    pub test: Option<Formula<Sides>>,
}

/// A comparison.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Sides {
    pub left: Expression,
    pub comparator: Comparator,
    pub right: Expression,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Comparator {
    Is(Relation),
    Below,
    Above,
    Differs,
    /// The left side is an attribute that is not empty.
    Exists,
}

/// What stands anywhere in a part of a rule.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Content {
    /// A bit for the slot of each index.
    pub indices: u64,
    /// Without terms, the data alone give its value.
    pub has_terms: bool,
    /// Whether its value is money.
    pub is_money: bool,
    /// How many functions lie above its deepest part.
    pub depth: usize,
}

impl FromIterator<Self> for Content {
    fn from_iter<I: IntoIterator<Item = Self>>(parts: I) -> Self {
        parts.into_iter().fold(Self::default(), |all, part| Self {
            indices: all.indices | part.indices,
            has_terms: all.has_terms || part.has_terms,
            is_money: all.is_money || part.is_money,
            depth: all.depth.max(part.depth),
        })
    }
}

impl FunctionKind {
    pub const ALL: [Self; 4] = [Self::Sum, Self::Count, Self::Max, Self::Min];

    pub fn word(self) -> &'static str {
        ["sum", "count", "max", "min"][self as usize]
    }
}

impl Function {
    /// The loops around it take the slots up to `outer_slots`.
    pub fn new(kind: FunctionKind, mut arguments: Vec<Argument>, outer_slots: usize) -> Self {
        let tests = arguments.iter().flat_map(|it| &it.loops).flat_map(|it| &it.test);
        let bodies = arguments.iter().flat_map(|argument| argument.body.expressions());
        let inner: Content =
            bodies.chain(tests.flat_map(Formula::expressions)).map(Expression::content).collect();
        let content = Content {
            indices: inner.indices & ((2 << outer_slots) - 1),
            is_money: inner.is_money && kind != FunctionKind::Count,
            depth: inner.depth + 1,
            ..inner
        };
        // Such a function is refused later, and must not grow until the stack overflows.
        if content.depth > limits::NESTING.most as usize {
            arguments.clear();
        }
        Self { kind, arguments, text: String::new(), span: None, content }
    }
}

impl Operand {
    pub fn content(&self) -> Content {
        match self {
            Self::Term(term) => {
                let slots = term.names().map(|(name, _)| match name {
                    Name::Index { slot, .. } => 1 << slot,
                    _ => 0,
                });
                let is_money = matches!(term, Reference::Of(form, _) if form.is_money);
                Content {
                    indices: slots.fold(0, |all, slot| all | slot),
                    has_terms: true,
                    is_money,
                    depth: 0,
                }
            }
            Self::Attribute(attribute) => {
                Content { indices: 1 << attribute.slot, ..Content::default() }
            }
            Self::Text(_) => Content::default(),
            Self::Refused(_) => Content { has_terms: true, ..Content::default() },
            Self::Product(factors) => factors.iter().map(Expression::content).collect(),
            Self::Function(function) => function.content,
        }
    }
}

impl Expression {
    pub(super) fn of(operand: Operand) -> Self {
        Self { terms: vec![(operand, Decimal::ONE)], constant: Decimal::ZERO }
    }

    pub(super) fn content(&self) -> Content {
        self.terms.iter().map(|(operand, _)| operand.content()).collect()
    }

    /// The one operand that it is, if it is no more than that.
    pub(super) fn as_an_operand(&self) -> Option<&Operand> {
        match &self.terms[..] {
            [(operand, Decimal::ONE)] if self.constant == Decimal::ZERO => Some(operand),
            _ => None,
        }
    }

    /// Visits each term, also inside functions.
    pub(super) fn for_each_term<'a>(&'a self, visit: &mut impl FnMut(&'a Reference)) {
        for (operand, _) in &self.terms {
            match operand {
                Operand::Term(term) => visit(term),
                Operand::Product(factors) => factors.iter().for_each(|it| it.for_each_term(visit)),
                Operand::Function(function) => {
                    let inner = function.arguments.iter().flat_map(|it| it.body.expressions());
                    inner.for_each(|it| it.for_each_term(visit));
                }
                Operand::Attribute(_) | Operand::Text(_) | Operand::Refused(_) => {}
            }
        }
    }
}

impl Body {
    pub fn expressions(&self) -> Vec<&Expression> {
        match self {
            Self::Value(value) => vec![value],
            Self::Condition(condition) => condition.expressions(),
        }
    }
}

impl Formula<Sides> {
    /// Both sides of each comparison.
    pub fn expressions(&self) -> Vec<&Expression> {
        let mut all = Vec::new();
        self.for_each(true, &mut |sides, _| all.extend([&sides.left, &sides.right]));
        all
    }

    /// How loosely it binds. A part needs parentheses unless it binds tighter than its whole.
    fn looseness(&self) -> u8 {
        match self {
            Self::Comparison(_) | Self::Not(_) => 0,
            Self::All(_) => 1,
            Self::Any(_) => 2,
            Self::IfThen { .. } => 3,
        }
    }

    fn part_of(&self, whole: &Self) -> String {
        let is_tighter = self.looseness() < whole.looseness().max(1);
        if is_tighter { self.to_string() } else { format!("({self})") }
    }
}

impl fmt::Display for Formula<Sides> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let list = |parts: &[Self], word: &str| {
            parts.iter().map(|part| part.part_of(self)).collect::<Vec<_>>().join(word)
        };
        match self {
            Self::Comparison(sides) => sides.fmt(f),
            Self::Not(inner) => match &**inner {
                Self::Comparison(Sides {
                    left,
                    comparator: Comparator::Is(Relation::Equal),
                    right,
                }) => {
                    write!(f, "{left} != {right}")
                }
                _ => write!(f, "not {}", inner.part_of(self)),
            },
            Self::All(parts) => f.write_str(&list(parts, " and ")),
            Self::Any(parts) => f.write_str(&list(parts, " or ")),
            Self::IfThen { condition, consequence } => {
                write!(f, "if {} then {consequence}", condition.part_of(self))
            }
        }
    }
}

/// Only a rule of whole numbers is shown this way. Any other keeps its own text.
impl fmt::Display for Sides {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { left, comparator, right } = self;
        let shifted = |by: Decimal| Expression { constant: right.constant + by, ..right.clone() };
        match comparator {
            Comparator::Is(relation) => write!(f, "{left} {} {right}", relation.symbol()),
            Comparator::Below => write!(f, "{left} <= {}", shifted(-Decimal::ONE)),
            Comparator::Above => write!(f, "{left} >= {}", shifted(Decimal::ONE)),
            Comparator::Differs => write!(f, "{left} != {right}"),
            Comparator::Exists => left.fmt(f),
        }
    }
}

impl fmt::Display for Operand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Term(term) => term.fmt(f),
            Self::Attribute(Attribute { name, .. }) | Self::Text(name) | Self::Refused(name) => {
                write!(f, "{name:?}")
            }
            Self::Product(factors) => factors.iter().try_for_each(|factor| write!(f, "({factor})")),
            Self::Function(function) => f.write_str(&function.text),
        }
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = |number: Decimal| if number.signum() < 0 { -number } else { number };
        for (index, (term, coefficient)) in self.terms.iter().enumerate() {
            f.write_str(match (index, coefficient.signum() < 0) {
                (0, false) => "",
                (0, true) => "-",
                (_, false) => " + ",
                (_, true) => " - ",
            })?;
            match size(*coefficient) {
                Decimal::ONE => write!(f, "{term}")?,
                size => write!(f, "{size} {term}")?,
            }
        }
        match self.constant.signum() {
            _ if self.terms.is_empty() => write!(f, "{}", self.constant),
            0 => Ok(()),
            1 => write!(f, " + {}", self.constant),
            _ => write!(f, " - {}", size(self.constant)),
        }
    }
}

/// A whole rule or goal.
#[derive(Debug)]
pub(super) struct Tree {
    pub purpose: Purpose,
    pub body: Body,
    /// Those that repeat a rule, and its text before them.
    pub loops: Vec<Loop>,
    pub body_text: String,
    /// By their ids.
    pub attributes: Vec<Attribute>,
    /// Otherwise money is in minor units.
    pub is_in_the_shops_units: bool,
    /// Whether it has a loop over products, which only a basket can give.
    pub needs_the_basket: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Rule,
    /// A rule under `every`.
    Every,
    Minimize,
    Maximize,
}

impl Tree {
    pub fn is_a_goal(&self) -> bool {
        matches!(self.body, Body::Value(_))
    }

    /// One without loops or attributes, and in minor units.
    pub fn plain(purpose: Purpose, body: Body) -> Self {
        let (loops, attributes, body_text) = Default::default();
        Self {
            purpose,
            body,
            loops,
            body_text,
            attributes,
            is_in_the_shops_units: false,
            needs_the_basket: false,
        }
    }
}
