//! The model as good_lp's own types, for users who add variables or bring another back end.

use std::collections::HashMap;
use std::fmt;

use good_lp::{Constraint, Expression, ProblemVariables, Solution, Variable, variable};

use super::Model;
use crate::shop::{Plan, Quantity, Relation, Violation};

/// A [`Model`] in good_lp's terms. Add to it, and call [`GoodLpModel::solve`] for a proven answer. Or
/// solve it with any back end, and pass the solution to [`VariableMap::plan`].
///
/// ```
/// use shopilp::good_lp::{SolverModel, constraint, microlp, variable};
/// use shopilp::{GoodLpModel, Instance};
///
/// let instance = Instance::parse("[2,5], [[3,0,5],[1,2,10]], [3,2]")?;
/// let model = instance.model();
/// let GoodLpModel { mut variables, objective, mut constraints, map, .. } = model.to_good_lp();
///
/// // Offer 2 is for members only, and joining costs 3.
/// let member = variables.add(variable().binary());
/// constraints.push(constraint!(map.offer("2").unwrap() <= member));
/// let problem = variables.minimise(objective + 3 * member).using(microlp);
/// let solution = problem.with_all(constraints).solve()?;
///
/// assert_eq!(map.plan(&solution)?.price, 15);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[non_exhaustive]
pub struct GoodLpModel<'a> {
    /// The integer variables, with their bounds and the names of exports.
    pub variables: ProblemVariables,
    /// The cost, to be minimised.
    pub objective: Expression,
    /// The rows.
    pub constraints: Vec<Constraint>,
    /// Finds variables, and reads a solution back.
    pub map: VariableMap<'a>,
}

impl fmt::Debug for GoodLpModel<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GoodLpModel")
            .field("objective", &self.objective)
            .field("constraints", &self.constraints)
            .finish_non_exhaustive()
    }
}

/// Ties the variables of a [`GoodLpModel`] to offers and products.
#[derive(Debug)]
pub struct VariableMap<'a> {
    pub(crate) model: &'a Model<'a>,
    in_order: Vec<Variable>,
    by_term: HashMap<Quantity, Variable>,
}

impl Model<'_> {
    /// Hands the model out as good_lp variables, an objective and constraints.
    pub fn to_good_lp(&self) -> GoodLpModel<'_> {
        let mut variables = ProblemVariables::new();
        let define = |column: super::ModelVariable| {
            variables.add(variable().integer().min(0).max(column.upper as f64).name(column.name))
        };
        let in_order: Vec<Variable> = self.variables().map(define).collect();
        let (mut objective, mut by_term) = (Expression::default(), HashMap::new());
        for (column, &variable) in self.formulation.columns.iter().zip(&in_order) {
            objective.add_mul(column.cost as f64, variable);
            by_term.extend(column.role.quantity().map(|quantity| (quantity, variable)));
        }
        let rows = self.formulation.rows.iter().zip(&self.names().rows).map(|(row, name)| {
            let terms = row
                .terms
                .iter()
                .map(|&(column, coefficient)| coefficient as f64 * in_order[column]);
            let (left, right) = (terms.sum::<Expression>(), row.constant as f64);
            let constraint = match row.relation {
                Relation::AtMost => left.leq(right),
                Relation::AtLeast => left.geq(right),
                Relation::Equal => left.eq(right),
            };
            constraint.set_name(name.clone())
        });
        let constraints = rows.collect();
        let map = VariableMap { model: self, in_order, by_term };
        GoodLpModel { variables, objective, constraints, map }
    }
}

impl VariableMap<'_> {
    /// The uses of the offer with this name.
    pub fn offer(&self, name: &str) -> Option<Variable> {
        let offer = self.model.instance.shop.offer(name).ok()?;
        self.by_term.get(&Quantity::Offer(offer)).copied()
    }

    /// The singles of the product with this name, if it is in the basket.
    pub fn single(&self, name: &str) -> Option<Variable> {
        let product = self.model.instance.shop.product(name).ok()?;
        self.by_term.get(&Quantity::Single(product)).copied()
    }

    /// The 0/1 variable that says whether the discount with this name is taken.
    pub fn discount(&self, name: &str) -> Option<Variable> {
        let discount = self.model.instance.shop.discount_names.same(name)?;
        self.by_term.get(&Quantity::Taken(discount)).copied()
    }

    /// The 0/1 variable that is 1 if anything is bought from the seller with this name. There is
    /// none for a seller who has nothing for the basket.
    pub fn seller(&self, name: &str) -> Option<Variable> {
        let seller = self.model.instance.shop.sellers.names.same(name)?;
        self.by_term.get(&Quantity::Seller(seller)).copied()
    }

    /// The instance's own variable with this name.
    pub fn variable(&self, name: &str) -> Option<Variable> {
        let own = self.model.instance.variables.position(name)?;
        self.by_term.get(&Quantity::Variable(own)).copied()
    }

    /// Every variable, in the order of [`Model::variables`].
    pub fn all(&self) -> &[Variable] {
        &self.in_order
    }

    /// Rounds a solution, checks it in integers against the instance, and prices it.
    ///
    /// The plan is valid. Whether it is the cheapest rests on the solver that found it.
    pub fn plan(&self, solution: &impl Solution) -> Result<Plan, Violation> {
        let values: Vec<f64> =
            self.in_order.iter().map(|&variable| solution.value(variable)).collect();
        self.model.plan_from(&values)
    }
}
