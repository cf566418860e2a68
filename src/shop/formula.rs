//! Comparisons that are joined by `not`, `and`, `or` and `if … then`.

/// A formula as it was written, over comparisons of some form.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Formula<C> {
    Comparison(C),
    Not(Box<Self>),
    All(Vec<Self>),
    Any(Vec<Self>),
    IfThen { condition: Box<Self>, consequence: Box<Self> },
}

impl<C> Formula<C> {
    /// The same formula over other comparisons. They are visited in the order of the text.
    pub fn try_map<D, E>(&self, map: &mut impl FnMut(&C) -> Result<D, E>) -> Result<Formula<D>, E> {
        let mut all =
            |parts: &[Self]| parts.iter().map(|part| part.try_map(map)).collect::<Result<_, E>>();
        Ok(match self {
            Self::All(parts) => Formula::All(all(parts)?),
            Self::Any(parts) => Formula::Any(all(parts)?),
            Self::Comparison(comparison) => Formula::Comparison(map(comparison)?),
            Self::Not(inner) => Formula::Not(inner.try_map(map)?.into()),
            Self::IfThen { condition, consequence } => Formula::IfThen {
                condition: condition.try_map(map)?.into(),
                consequence: consequence.try_map(map)?.into(),
            },
        })
    }

    /// Whether it is true, given that for each comparison.
    pub fn holds(&self, holds: &impl Fn(&C) -> bool) -> bool {
        match self {
            Self::Comparison(comparison) => holds(comparison),
            Self::Not(inner) => !inner.holds(holds),
            Self::All(parts) => parts.iter().all(|part| part.holds(holds)),
            Self::Any(parts) => parts.iter().any(|part| part.holds(holds)),
            Self::IfThen { condition, consequence } => {
                !condition.holds(holds) || consequence.holds(holds)
            }
        }
    }

    /// The same where that may be unknown for some comparisons.
    pub fn truth(&self, truth: &impl Fn(&C) -> Option<bool>) -> Option<bool> {
        let any = |parts: &mut dyn Iterator<Item = Option<bool>>| {
            let truths = Vec::from_iter(parts);
            let is_any_true = truths.contains(&Some(true));
            (is_any_true || !truths.contains(&None)).then_some(is_any_true)
        };
        let negated = |formula: &Self| formula.truth(truth).map(|is_true| !is_true);
        match self {
            Self::Comparison(comparison) => truth(comparison),
            Self::Not(inner) => negated(inner),
            Self::All(parts) => any(&mut parts.iter().map(negated)).map(|is_any| !is_any),
            Self::Any(parts) => any(&mut parts.iter().map(|part| part.truth(truth))),
            Self::IfThen { condition, consequence } => {
                any(&mut [negated(condition), consequence.truth(truth)].into_iter())
            }
        }
    }

    /// Visits each comparison in the order of the text, with whether the formula wants it true.
    pub fn for_each<'a>(&'a self, is_wanted: bool, visit: &mut impl FnMut(&'a C, bool)) {
        match self {
            Self::Comparison(comparison) => visit(comparison, is_wanted),
            Self::Not(inner) => inner.for_each(!is_wanted, visit),
            Self::All(parts) | Self::Any(parts) => {
                parts.iter().for_each(|part| part.for_each(is_wanted, visit));
            }
            Self::IfThen { condition, consequence } => {
                condition.for_each(!is_wanted, visit);
                consequence.for_each(is_wanted, visit);
            }
        }
    }
}
