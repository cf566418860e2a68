//! Comparisons, formulas and loops. Whatever the data alone decide is decided here, from left to right.

use std::sync::Arc;

use super::affine::{Affine, overflow};
use super::data::Value;
use super::expander::{Bound, Expander, Halt, Truth};
use crate::shop::checked_rule::Part;
use crate::shop::decimal::Decimal;
use crate::shop::names::fits;
use crate::shop::tree::{Comparator, Expression, Loop, Operand, Sides};
use crate::shop::{CheckedRule, Comparison, Formula, Relation};

type Outcome<'a> = Result<Truth<Formula<usize>>, Halt<'a>>;

/// The comparisons of one rule so far.
struct Draft {
    comparisons: Vec<Comparison>,
    /// Otherwise even `1 <= 2` stays, and has its row in an export.
    is_folded: bool,
}

impl<'a> Expander<'a> {
    /// Calls `visit` with each value of the loops' indices that passes their tests.
    pub fn for_each_instance(
        &mut self,
        loops: &'a [Loop],
        visit: &mut dyn FnMut(&mut Self) -> Result<(), Halt<'a>>,
    ) -> Result<(), Halt<'a>> {
        let Some((each, inner)) = loops.split_first() else { return visit(self) };
        let (members, slot) = (self.domains.of(each), self.bound.len());
        let visited = members.iter().try_for_each(|&at| {
            self.take_a_step()?;
            self.bound.truncate(slot);
            self.bound.push(Bound { at, count: members.len() });
            match each.test.as_ref().map(|test| self.rule(test, true)).transpose()? {
                Some(Truth::Known(false)) => Ok(()),
                _ => self.for_each_instance(inner, visit),
            }
        });
        self.bound.truncate(slot);
        visited
    }

    pub fn rule(
        &mut self,
        formula: &'a Formula<Sides>,
        is_folded: bool,
    ) -> Result<Truth<CheckedRule>, Halt<'a>> {
        let mut draft = Draft { comparisons: Vec::new(), is_folded };
        Ok(match self.formula(formula, &mut draft)? {
            Truth::Known(is_true) => Truth::Known(is_true),
            Truth::Open(formula) => {
                let (wording, comparisons) = (Arc::clone(self.wording), draft.comparisons);
                Truth::Open(CheckedRule { wording, instance_name: None, comparisons, formula })
            }
        })
    }

    fn formula(&mut self, formula: &'a Formula<Sides>, draft: &mut Draft) -> Outcome<'a> {
        let earlier = draft.comparisons.len();
        let truth = match formula {
            Formula::Comparison(sides) => self.comparison(sides, draft)?,
            Formula::Not(inner) => negated(self.formula(inner, draft)?),
            Formula::All(parts) => self.list(parts, false, draft)?,
            Formula::Any(parts) => self.list(parts, true, draft)?,
            Formula::IfThen { condition, consequence } => match self.formula(condition, draft)? {
                Truth::Known(false) => Truth::Known(true),
                Truth::Known(true) => self.formula(consequence, draft)?,
                Truth::Open(condition) => match self.formula(consequence, draft)? {
                    Truth::Known(true) => Truth::Known(true),
                    Truth::Known(false) => negated(Truth::Open(condition)),
                    Truth::Open(then) => Truth::Open(Formula::IfThen {
                        condition: condition.into(),
                        consequence: then.into(),
                    }),
                },
            },
        };
        if let Truth::Known(_) = truth {
            draft.comparisons.truncate(earlier);
        }
        Ok(truth)
    }

    /// One part with the `deciding` truth gives it to the whole: true for `or`, and false for `and`.
    fn list(
        &mut self,
        parts: &'a [Formula<Sides>],
        deciding: bool,
        draft: &mut Draft,
    ) -> Outcome<'a> {
        let mut open = Vec::new();
        for part in parts {
            match self.formula(part, draft)? {
                Truth::Known(truth) if truth == deciding => return Ok(Truth::Known(deciding)),
                Truth::Known(_) => {}
                Truth::Open(part) => open.push(part),
            }
        }
        Ok(match open.len() {
            0 => Truth::Known(!deciding),
            1 => Truth::Open(open.remove(0)),
            _ if deciding => Truth::Open(Formula::Any(open)),
            _ => Truth::Open(Formula::All(open)),
        })
    }

    fn comparison(&mut self, sides: &'a Sides, draft: &mut Draft) -> Outcome<'a> {
        let is_a_test = || !sides.left.content().has_terms && !sides.right.content().has_terms;
        match self.compare(sides, draft) {
            Err(Halt::Empty(..)) if sides.comparator == Comparator::Exists => {
                Ok(Truth::Known(false))
            }
            Err(Halt::Empty(attribute, at)) if is_a_test() => {
                let owners = self
                    .empty_in_a_test
                    .entry(attribute.id)
                    .or_insert((attribute, Default::default()));
                owners.1.insert(at);
                Ok(Truth::Known(false))
            }
            other => other.map_err(|halt| self.for_good(halt)),
        }
    }

    fn compare(
        &mut self,
        Sides { left, comparator, right }: &'a Sides,
        draft: &mut Draft,
    ) -> Outcome<'a> {
        // A strict comparison moves the constant by 1, once the numbers are whole.
        let (relation, shift) = match *comparator {
            Comparator::Is(relation) => (relation, 0),
            Comparator::Below => (Relation::AtMost, -1),
            Comparator::Above => (Relation::AtLeast, 1),
            Comparator::Differs => (Relation::Equal, 0),
            Comparator::Exists => return self.lone_value(left).map(|_| Truth::Known(true)),
        };
        let as_asked =
            |truth| if *comparator == Comparator::Differs { negated(truth) } else { truth };
        if relation == Relation::Equal
            && [left, right].iter().all(|side| {
                matches!(side.as_an_operand(), Some(Operand::Attribute(_) | Operand::Text(_)))
            })
            && let Some((one, other)) = self.lone_value(left)?.zip(self.lone_value(right)?)
        {
            let matches = |side: &Expression, value: Value| matches!(side.as_an_operand(), Some(Operand::Text(text)) if text.contains('*') && fits(text, value.text));
            let agree = one.agrees_with(other) || matches(left, other) || matches(right, one);
            return Ok(as_asked(Truth::Known(agree)));
        }
        let mut difference = Affine::default();
        self.add(left, Decimal::ONE, &mut difference)?;
        self.add(right, -Decimal::ONE, &mut difference)?;
        if difference.is_constant() && draft.is_folded {
            if difference.constant.has_overflowed() {
                return Err(overflow().into());
            }
            return Ok(as_asked(Truth::Known(
                relation.holds(difference.constant.signum(), shift.into()),
            )));
        }
        let Part { sum, constant } =
            difference.checked(difference.denominator(), self.namespace)?;
        draft.comparisons.push(Comparison { left: sum, relation, constant: shift - constant });
        Ok(as_asked(Truth::Open(Formula::Comparison(draft.comparisons.len() - 1))))
    }

    /// The value of a side that is just an attribute or a text.
    fn lone_value(&mut self, side: &'a Expression) -> Result<Option<Value<'a>>, Halt<'a>> {
        Ok(match side.as_an_operand() {
            Some(Operand::Attribute(attribute)) => Some(self.attribute(attribute)?.1),
            Some(Operand::Text(text)) => Some(Value::name(text)),
            _ => None,
        })
    }
}

fn negated(truth: Truth<Formula<usize>>) -> Truth<Formula<usize>> {
    match truth {
        Truth::Known(is_true) => Truth::Known(!is_true),
        Truth::Open(formula) => Truth::Open(Formula::Not(formula.into())),
    }
}
