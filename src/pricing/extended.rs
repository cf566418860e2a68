//! A [`GoodLpModel`] that its user has extended, back through the exact solver.

use std::collections::HashMap;

use good_lp::{Expression, IntoAffineExpression, Variable, VariableDefinition};

use super::{Options, SolveError, Status, guarded};
use crate::model::GoodLpModel;
use crate::shop::{Plan, Violation};
use crate::solver::{self, Aim, Answer, Column, Problem, Row, Sense, Verdict};
use crate::text::quoted;

/// Beyond this, a float may not be the whole number that was meant.
const LARGEST_EXACT: f64 = (1_u64 << 53) as f64;

/// Why [`GoodLpModel::solve`] gives no answer.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ExtensionError {
    /// A variable is not an integer with two bounds, or is not the model's. The message names it.
    #[error("{0}")]
    Variable(String),
    /// A coefficient or a constant is not a whole number of at most 2^53. The message says where.
    #[error("{0}")]
    Number(String),
    /// The best values are no plan, since some of the model's own rows or variables were changed.
    #[error("the extended model's optimum is no plan: {0}")]
    Broken(#[from] Violation),
    /// The solve failed.
    #[error(transparent)]
    Solve(#[from] SolveError),
}

/// The result of [`GoodLpModel::solve`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ExtendedOutcome {
    /// How far the question is settled. It is optimal if no values have a lower objective.
    pub status: Status,
    /// What the best values say to buy. Its price leaves out what was added to the objective.
    pub plan: Option<Plan>,
    /// The objective at those values.
    pub objective: Option<i128>,
    /// No values have a lower objective. `None` if the status is infeasible.
    pub bound: Option<i128>,
    values: HashMap<Variable, i64>,
}

impl ExtendedOutcome {
    /// A variable's value, if there is a plan.
    pub fn value(&self, variable: Variable) -> Option<i64> {
        self.values.get(&variable).copied()
    }
}

impl GoodLpModel<'_> {
    /// Minimises the objective with shopilp's own solver, whose proof covers all that has been added.
    ///
    /// Every variable must be an integer with two bounds, and every number whole. The values are
    /// rechecked in integers against each constraint and the instance. The oracle doesn't run, since
    /// it can't read the additions.
    ///
    /// ```
    /// use shopilp::good_lp::{constraint, variable};
    /// use shopilp::{Instance, Options, Status};
    ///
    /// let instance = Instance::parse("[2,5], [[3,0,5],[1,2,10]], [3,2]")?;
    /// let model = instance.model();
    /// let mut extended = model.to_good_lp();
    ///
    /// // Offer 2 is for members only, and joining costs 3.
    /// let member = extended.variables.add(variable().binary());
    /// extended.constraints.push(constraint!(extended.map.offer("2").unwrap() <= member));
    /// extended.objective += 3 * member;
    ///
    /// let outcome = extended.solve(&Options::new())?;
    /// assert_eq!((outcome.status, outcome.objective), (Status::Optimal, Some(15)));
    /// assert_eq!(outcome.value(member), Some(0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn solve(&self, options: &Options) -> Result<ExtendedOutcome, ExtensionError> {
        guarded(|| {
            let (stop, program) = (options.start_clock(), Program::read(self)?);
            let answer = solver::solve(&program.problem, &options.request(Aim::Lowest, &stop));
            program.conclude(self, answer)
        })
    }
}

/// The extended model in integers. Each column is its variable less that one's lower bound.
#[derive(Default)]
struct Program {
    problem: Problem<'static>,
    positions: HashMap<Variable, usize>,
    names: Vec<String>,
    lowers: Vec<i64>,
    objective_constant: i128,
}

fn whole(number: f64, place: impl FnOnce() -> String) -> Result<i64, ExtensionError> {
    if number.fract() == 0.0 && number.abs() <= LARGEST_EXACT {
        return Ok(number as i64);
    }
    let cause = if number.abs() > LARGEST_EXACT {
        "beyond 2^53"
    } else {
        "not a whole number: scale it up"
    };
    Err(ExtensionError::Number(format!("{} is {number}, which is {cause}", place())))
}

impl Program {
    fn read(extended: &GoodLpModel) -> Result<Self, ExtensionError> {
        let (mut program, own) = (Self::default(), extended.map.model.formulation.problem());
        for (variable, definition) in extended.variables.iter_variables_with_def() {
            let is_implied_integer = own
                .columns
                .get(program.names.len())
                .is_some_and(|column| column.is_implied_integer);
            program.add_column(variable, definition, is_implied_integer)?;
        }
        let (costs, constant) = program.sum(&extended.objective, "the objective")?;
        costs.into_iter().for_each(|(column, cost)| program.problem.columns[column].cost = cost);
        program.objective_constant = constant;
        for (at, constraint) in extended.constraints.iter().enumerate() {
            let name =
                format!("constraint {}", constraint.name().map_or((at + 1).to_string(), quoted));
            // good_lp keeps each as `expression <= 0` or `expression = 0`.
            let (terms, constant) = program.sum(constraint.expression(), &name)?;
            let sense = if constraint.is_equality() { Sense::Equal } else { Sense::AtMost };
            let rhs = i64::try_from(-constant)
                .ok()
                .filter(|rhs| *rhs > i64::MIN)
                .ok_or(SolveError::Overflow)?;
            let slack =
                own.rows.get(at).filter(|row| *row.terms == terms).and_then(|row| row.slack);
            program.problem.rows.push(Row { terms: terms.into(), sense, rhs, slack });
        }
        Ok(program)
    }

    fn add_column(
        &mut self,
        variable: Variable,
        definition: &VariableDefinition,
        is_implied_integer: bool,
    ) -> Result<(), ExtensionError> {
        let at = self.names.len();
        let name = match definition.get_name() {
            "" => format!("variable {}", at + 1),
            name => format!("variable {}", quoted(name)),
        };
        let refusal = |cause: &str| Err(ExtensionError::Variable(format!("{name} {cause}")));
        let (lower, upper) = (definition.get_min().ceil(), definition.get_max().floor());
        if !definition.is_integer() {
            return refusal("is not an integer: declare it with `.integer()` or `.binary()`");
        }
        if !(lower.abs() <= LARGEST_EXACT && upper.abs() <= LARGEST_EXACT) {
            return refusal("needs a `.min()` and a `.max()`, each within 2^53");
        }
        if lower > upper {
            return refusal("has no whole number between its bounds");
        }
        self.problem.columns.push(Column {
            cost: 0,
            upper: upper as i64 - lower as i64,
            is_implied_integer,
        });
        self.positions.insert(variable, at);
        self.names.push(name);
        self.lowers.push(lower as i64);
        Ok(())
    }

    /// The terms on the columns, and the constant.
    fn sum(
        &self,
        expression: &Expression,
        name: &str,
    ) -> Result<(Vec<(usize, i64)>, i128), ExtensionError> {
        let mut constant =
            i128::from(whole(expression.constant(), || format!("the constant in {name}"))?);
        let mut floats = Vec::new();
        for (variable, coefficient) in expression.linear_coefficients() {
            let foreign =
                || ExtensionError::Variable(format!("{name} has a variable of another problem"));
            floats.push((*self.positions.get(&variable).ok_or_else(foreign)?, coefficient));
        }
        floats.sort_by_key(|&(column, _)| column);
        let mut terms = Vec::new();
        for (column, coefficient) in
            floats.into_iter().filter(|&(_, coefficient)| coefficient != 0.0)
        {
            let coefficient = whole(coefficient, || {
                format!("the coefficient of {} in {name}", self.names[column])
            })?;
            let at_the_lower_bound = i128::from(coefficient) * i128::from(self.lowers[column]);
            constant = constant.checked_add(at_the_lower_bound).ok_or(SolveError::Overflow)?;
            terms.push((column, coefficient));
        }
        Ok((terms, constant))
    }

    fn conclude(
        &self,
        extended: &GoodLpModel,
        answer: Answer,
    ) -> Result<ExtendedOutcome, ExtensionError> {
        let (model, verdict) =
            (extended.map.model, answer.verdict.shifted(self.objective_constant));
        if verdict == Verdict::TooLarge || model.formulation.caps.price_beyond.is_some() {
            return Err(SolveError::Overflow.into());
        }
        let is_stopped = matches!(verdict, Verdict::Stopped { .. });
        let status = Status::of(answer.values.is_some(), !is_stopped);
        let mut outcome = ExtendedOutcome {
            status,
            plan: None,
            objective: None,
            bound: verdict.bound(),
            values: HashMap::new(),
        };
        let Some(columns) = answer.values else { return Ok(outcome) };
        outcome.objective = self.problem.cost_of(&columns).checked_add(self.objective_constant);
        if !self.problem.accepts(&columns) || (!is_stopped && outcome.objective != outcome.bound) {
            return Err(
                SolveError::Recheck("its values don't fit the extended model".into()).into()
            );
        }
        outcome.values.extend(
            self.positions.iter().map(|(&variable, &at)| (variable, columns[at] + self.lowers[at])),
        );
        let own = extended.map.all().iter().map(|&variable| outcome.value(variable).unwrap_or(0));
        outcome.plan = Some(model.plan_from_whole(&own.collect::<Vec<_>>())?);
        Ok(outcome)
    }
}
