//! Rules built from typed terms.

use std::fmt;
use std::ops::Not;

use super::tree::{Body, Comparator, FunctionKind, Operand, Purpose, Sides, Tree};
use super::{Expression, Formula, Relation, Term, limits};
use crate::error::Fault;

const EVERY_COMES_FIRST: &str = "`every` must stand at the start of a rule";

/// A condition on a plan. Make one by comparing [`Term`]s, and pass it to
/// [`Instance::add_rule`](crate::Instance::add_rule). A lone term means `term >= 1`.
///
/// ```
/// use shopilp::{Rule, Term};
///
/// let rule = Rule::if_then(Term::used("breakfast"), Term::offer("coffees").equals(0));
/// assert_eq!(rule.to_string(), "if used[breakfast] >= 1 then offer[coffees] = 0");
/// let rule = Term::offer("1").at_least(2).or(!Term::used("3"));
/// assert_eq!(rule.to_string(), "offer[1] >= 2 or not used[3] >= 1");
/// let rule = Rule::every(Term::offer("club-*").at_most(10 * Term::variable("member")));
/// assert_eq!(rule.to_string(), "every offer[club-*] <= 10 member");
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[must_use]
pub struct Rule {
    pub(super) name: Option<String>,
    pub(super) formula: Formula<Sides>,
    pub(super) is_repeated: bool,
    /// How many operators lie above its deepest comparison.
    pub(super) depth: usize,
    /// Builders can't fail, so this waits until the rule is added.
    pub(super) has_an_inner_every: bool,
}

impl Rule {
    pub(super) fn new(left: Expression, comparator: Comparator, right: Expression) -> Self {
        let formula = Formula::Comparison(Sides { left, comparator, right });
        Self { name: None, formula, is_repeated: false, depth: 0, has_an_inner_every: false }
    }

    /// Names the rule for conflicts and exports. An unnamed rule is called by its text.
    pub fn named(mut self, name: impl Into<String>) -> Self {
        self.name = Some(name.into());
        self
    }

    /// The rule `if condition then consequence`.
    pub fn if_then(condition: impl Into<Self>, consequence: impl Into<Self>) -> Self {
        let (condition, consequence): (Self, Self) = (condition.into(), consequence.into());
        let depth = 1 + condition.depth.max(consequence.depth);
        condition.joined(consequence, depth, |condition, consequence| Formula::IfThen {
            condition: condition.into(),
            consequence: consequence.into(),
        })
    }

    /// The rule `self and other`.
    pub fn and(self, other: impl Into<Self>) -> Self {
        let other: Self = other.into();
        let is_a_list = matches!(self.formula, Formula::All(_));
        let depth = (self.depth + usize::from(!is_a_list)).max(other.depth + 1);
        self.joined(other, depth, |first, next| match first {
            Formula::All(parts) => Formula::All(with(parts, next)),
            first => Formula::All(vec![first, next]),
        })
    }

    /// The rule `self or other`.
    pub fn or(self, other: impl Into<Self>) -> Self {
        let other: Self = other.into();
        let is_a_list = matches!(self.formula, Formula::Any(_));
        let depth = (self.depth + usize::from(!is_a_list)).max(other.depth + 1);
        self.joined(other, depth, |first, next| match first {
            Formula::Any(parts) => Formula::Any(with(parts, next)),
            first => Formula::Any(vec![first, next]),
        })
    }

    /// The rule once for each name that its pattern matches. All its patterns must be the same, and
    /// stand for that name. The result can be no part of another rule.
    pub fn every(rule: impl Into<Self>) -> Self {
        let rule: Self = rule.into();
        let has_an_inner_every = rule.has_an_inner_every || rule.is_repeated;
        Self { is_repeated: true, has_an_inner_every, ..rule }
    }

    /// How many of the conditions hold. None of them may be a [`Rule::every`].
    ///
    /// ```
    /// use shopilp::{Rule, Term};
    ///
    /// let sources = ["north", "south"].map(|seller| Term::supplied_of(seller, "bolt").at_least(3));
    /// let text = "count(supplied[north][bolt] >= 3, supplied[south][bolt] >= 3) >= 2";
    /// assert_eq!(Rule::count(sources).at_least(2).to_string(), text);
    /// ```
    pub fn count(conditions: impl IntoIterator<Item: Into<Self>>) -> Expression {
        let conditions: Vec<Self> = conditions.into_iter().map(Into::into).collect();
        match conditions.iter().find_map(|it| it.check().and(it.check_as_a_part()).err()) {
            Some(fault) => Expression::of(Operand::Refused(fault.message)),
            None => Expression::function(
                FunctionKind::Count,
                conditions.into_iter().map(|it| Body::Condition(it.formula)),
            ),
        }
    }

    pub(super) fn into_tree(self) -> Result<Tree, Fault> {
        self.check()?;
        let purpose = if self.is_repeated { Purpose::Every } else { Purpose::Rule };
        Ok(Tree::plain(purpose, Body::Condition(self.formula)))
    }

    fn check(&self) -> Result<(), Fault> {
        limits::NESTING.check(self.depth, "this rule's nesting")?;
        if self.has_an_inner_every { Err(Fault::new(EVERY_COMES_FIRST)) } else { Ok(()) }
    }

    fn check_as_a_part(&self) -> Result<(), Fault> {
        if self.is_repeated { Err(Fault::new(EVERY_COMES_FIRST)) } else { Ok(()) }
    }

    fn joined(
        self,
        other: Self,
        depth: usize,
        join: impl FnOnce(Formula<Sides>, Formula<Sides>) -> Formula<Sides>,
    ) -> Self {
        let has_an_inner_every =
            [&self, &other].iter().any(|part| part.is_repeated || part.has_an_inner_every);
        // Such a rule is refused later, and must not grow until the stack overflows.
        let is_too_deep = depth > limits::NESTING.most as usize;
        let formula = if is_too_deep { self.formula } else { join(self.formula, other.formula) };
        Self {
            name: self.name.or(other.name),
            formula,
            is_repeated: false,
            depth,
            has_an_inner_every,
        }
    }
}

macro_rules! comparisons {
    ($operand:ty) => {
        impl $operand {
            /// The rule `self <= other`.
            pub fn at_most(self, other: impl Into<Expression>) -> Rule {
                Rule::new(self.into(), Comparator::Is(Relation::AtMost), other.into())
            }

            /// The rule `self >= other`.
            pub fn at_least(self, other: impl Into<Expression>) -> Rule {
                Rule::new(self.into(), Comparator::Is(Relation::AtLeast), other.into())
            }

            /// The rule `self = other`.
            pub fn equals(self, other: impl Into<Expression>) -> Rule {
                Rule::new(self.into(), Comparator::Is(Relation::Equal), other.into())
            }

            /// The rule `self != other`.
            pub fn differs_from(self, other: impl Into<Expression>) -> Rule {
                !self.equals(other)
            }
        }
    };
}

comparisons!(Term);
comparisons!(Expression);

fn with<T>(mut list: Vec<T>, last: T) -> Vec<T> {
    list.push(last);
    list
}

impl From<Term> for Rule {
    fn from(term: Term) -> Self {
        term.at_least(1)
    }
}

/// The rule `not self`.
impl Not for Rule {
    type Output = Self;

    fn not(self) -> Self {
        let (depth, nothing) = (self.depth + 1, Expression::default().equals(0));
        self.joined(nothing, depth, |inner, _| Formula::Not(inner.into()))
    }
}

/// The rule `not term`, which says that it is 0.
impl Not for Term {
    type Output = Rule;

    fn not(self) -> Rule {
        !Rule::from(self)
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.is_repeated { "every " } else { "" }, self.formula)
    }
}
