//! Adding rules and goals to a shop or to one basket, and listing them.

use std::sync::{Arc, LazyLock};

use super::checked_goal::{Checked, Entry, State};
use super::tree::{Body, Purpose, Tree};
use super::{
    CheckedExpression, CheckedGoal, CheckedRule, Goal, Instance, Namespace, Quantity, Rule,
    Rulebook, Shop, Variables, Wording, limits, with_inner_sums,
};
use crate::error::{Diagnostic, Fault};
use crate::stop::Stop;

static FEWEST_MISSING: LazyLock<CheckedGoal> = LazyLock::new(|| CheckedGoal {
    wording: Wording { text: "minimize the missing items".into(), ..Wording::default() }.into(),
    ..CheckedGoal::least(CheckedExpression::of([Quantity::AllMissing]))
});

impl Rulebook {
    fn of_a_rule(rule: Rule, namespace: &Namespace) -> Result<Self, Fault> {
        let wording = Wording { label: rule.name.clone(), text: rule.to_string(), location: None };
        Self::of(&rule.into_tree()?, wording, namespace)
    }

    fn of_a_goal(goal: Goal, namespace: &Namespace) -> Result<Self, Fault> {
        let wording = Wording { text: goal.to_string(), ..Wording::default() };
        let purpose = if goal.is_maximized { Purpose::Maximize } else { Purpose::Minimize };
        Self::of(&Tree::plain(purpose, Body::Value(goal.sum)), wording, namespace)
    }

    fn of(tree: &Tree, wording: Wording, namespace: &Namespace) -> Result<Self, Fault> {
        let (mut rulebook, wording) = (Self::default(), Arc::new(wording));
        if let Some(expansion) = tree.expand(&wording, namespace, &Stop::default())? {
            rulebook.push(
                tree.is_a_goal(),
                Entry { wording, state: State::Checked(expansion.checked) },
            );
        }
        Ok(rulebook)
    }

    /// Every sum of terms in what is checked so far.
    pub(super) fn expressions(&self) -> Vec<&CheckedExpression> {
        let rules = self.rules.iter().filter_map(Entry::checked).flat_map(Checked::rules);
        let goals = self.goals.iter().filter_map(Entry::checked).filter_map(Checked::goal);
        let sides = rules.flat_map(|rule| &rule.comparisons).map(|comparison| &comparison.left);
        with_inner_sums(sides.chain(goals.map(|goal| &goal.loss)))
    }

    /// Fails if a `cost` in it would overflow, where variables cost up to `variable_cost`.
    pub(super) fn check_cost_terms(&self, shop: &Shop, variable_cost: i64) -> Result<(), Fault> {
        self.expressions().into_iter().try_for_each(|sum| shop.check_cost_term(sum, variable_cost))
    }

    /// `other_goals` is how many count before its own. On an error nothing changes.
    fn append(&mut self, more: Self, other_goals: usize) -> Result<(), Fault> {
        let goals = other_goals + self.goals.len() + more.goals.len();
        limits::GOALS.check(goals, "the number of goals")?;
        self.rules.extend(more.rules);
        self.goals.extend(more.goals);
        self.has_open_ones |= more.has_open_ones;
        Ok(())
    }
}

impl Shop {
    /// Adds a rule for every basket. Add the products and offers that it names first.
    pub fn add_rule(&mut self, rule: Rule) -> Result<(), Diagnostic> {
        let more = Rulebook::of_a_rule(rule, &Namespace::new(self, &self.variables))?;
        Ok(self.rulebook.append(more, 0)?)
    }

    /// Adds a goal for every basket, after those so far.
    pub fn add_goal(&mut self, goal: Goal) -> Result<(), Diagnostic> {
        let more = Rulebook::of_a_goal(goal, &Namespace::new(self, &self.variables))?;
        Ok(self.rulebook.append(more, 0)?)
    }

    /// Takes a longer list of variables, and more rules and goals. On an error nothing changes.
    pub(crate) fn extend(&mut self, variables: Variables, more: Rulebook) -> Result<(), Fault> {
        self.rulebook.check_cost_terms(self, variables.highest_cost())?;
        self.rulebook.append(more, 0)?;
        self.variables = variables.into();
        Ok(())
    }
}

impl Instance {
    /// Adds a rule made of typed terms. Fails on an unknown name, an overflow or beyond a limit.
    ///
    /// ```
    /// use shopilp::{Instance, Options, Rule, Term};
    ///
    /// let mut instance = Instance::parse("[2,5], [[3,0,5],[1,2,10]], [3,2]")?;
    /// instance.add_rule(Rule::if_then(Term::used("2"), Term::used("1")).named("needs"))?;
    /// assert_eq!(instance.solve(&Options::new())?.price(), Some(15));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn add_rule(&mut self, rule: Rule) -> Result<(), Diagnostic> {
        let more = Rulebook::of_a_rule(rule, &Namespace::new(&self.shop, &self.variables))?;
        Ok(self.rulebook.append(more, self.shop.rulebook.goals.len())?)
    }

    /// Adds a goal, after the shop's and those so far.
    pub fn add_goal(&mut self, goal: Goal) -> Result<(), Diagnostic> {
        let more = Rulebook::of_a_goal(goal, &Namespace::new(&self.shop, &self.variables))?;
        Ok(self.rulebook.append(more, self.shop.rulebook.goals.len())?)
    }

    /// Takes a longer list of variables, and more rules and goals. On an error nothing changes.
    pub(crate) fn extend(&mut self, variables: Variables, more: Rulebook) -> Result<(), Fault> {
        if variables.len() > self.variables.len() {
            self.check_cost_terms(variables.highest_cost())?;
        }
        self.rulebook.append(more, self.shop.rulebook.goals.len())?;
        self.variables = variables.into();
        self.expansions.take();
        Ok(())
    }

    pub(super) fn check_cost_terms(&self, variable_cost: i64) -> Result<(), Fault> {
        self.shop.rulebook.check_cost_terms(&self.shop, variable_cost)?;
        self.rulebook.check_cost_terms(&self.shop, variable_cost)
    }

    /// The shop's rules and then the instance's own.
    pub(crate) fn all_rules(&self) -> Vec<&CheckedRule> {
        let entries = self.shop.rulebook.rules.iter().chain(&self.rulebook.rules);
        let rules = entries.filter_map(|entry| self.checked(entry)).flat_map(Checked::rules);
        rules.chain(&self.expansions().stand_in).collect()
    }

    /// The same for the goals that were written.
    pub(crate) fn written_goals(&self) -> impl Iterator<Item = &CheckedGoal> {
        let entries = self.shop.rulebook.goals.iter().chain(&self.rulebook.goals);
        entries.filter_map(|entry| self.checked(entry)?.goal())
    }

    /// Those, after the goal of a partial plan.
    pub(crate) fn stated_goals(&self) -> impl Iterator<Item = &CheckedGoal> {
        self.allows_partial().then(|| &*FEWEST_MISSING).into_iter().chain(self.written_goals())
    }

    /// Those, and then the cost unless it is among them.
    pub(crate) fn all_goals(&self) -> Vec<CheckedGoal> {
        let mut goals: Vec<CheckedGoal> = self.stated_goals().cloned().collect();
        let is_cost_settled = |goal: &CheckedGoal| {
            goal.loss.sums.is_empty() && matches!(goal.loss.terms[..], [(Quantity::Cost, 1 | -1)])
        };
        if !goals.iter().any(is_cost_settled) {
            goals.push(CheckedGoal::least(CheckedExpression::of([Quantity::Cost])));
        }
        goals
    }

    /// The first goal's text, if others count after it. An export or a certificate covers only that
    /// one. The cost is a last goal unless it is named, and a partial plan has a first one.
    pub fn first_of_several_goals(&self) -> Option<&str> {
        self.stated_goals()
            .next()
            .filter(|_| self.all_goals().len() > 1)
            .map(|goal| &*goal.wording.text)
    }

    /// The first goal, unless that is the lowest price.
    pub(crate) fn leading_goal(&self) -> Option<&CheckedGoal> {
        self.stated_goals().next().filter(|goal| !goal.is_the_cost())
    }
}
