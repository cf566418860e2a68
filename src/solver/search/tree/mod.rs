//! Branch and bound below one root: best first, with plunges.
//!
//! Invariant: every solution of the root that beats the incumbent lies in an open node. A node is
//! closed only by propagation, conflicts or a dual bound, all in integers.

mod branching;
mod conflicts;
mod cutting;
mod node;
mod queue;
mod restarts;

use std::sync::Arc;

use self::branching::{Brancher, ImpliedIntegers, Split, StrongBranching};
use self::conflicts::Conflicts;
use self::node::{BoundChange, Branch, Node, Path};
use self::queue::Queue;
pub(super) use self::restarts::Restarts;
use crate::solver::domain::{Domain, Move};
use crate::solver::log::{Stage, Work};
use crate::solver::lp::{DualBound, to_float};
use crate::solver::presolve::Total;
use crate::solver::search::scheduler::Scheduler;
use crate::solver::search::{Context, Pruned, Root, Visit};

/// Strong branching gets this many pivots, and then one part in this many of them all.
const FREE_STRONG_PIVOTS: usize = 100;
const STRONG_SHARE: usize = 5;
/// Of this many plunges, one always rounds up. Under equalities that is mostly dearer than rounding
/// down, but decides far more.
const UPWARD_PLUNGES: usize = 4;
/// While it is stuck, all plunges round up. While it is stuck or flat, this many in a row go depth first.
const DEEP_PLUNGES: usize = 10;
/// A row such as a `spend` can keep implied integers fractional, and a search then takes this long.
const PLUNGES_TO_DOUBT_THE_HINTS: usize = 200;
/// The steps of propagation in one unit of work.
const STEPS_A_UNIT: usize = 300;

pub(super) struct Tree {
    root: Root,
    /// The incumbent's cost when the root's domain was last tightened.
    fixed_against: Option<Total>,
    /// The bounds of the node in hand, which the simplex has too.
    domain: Domain,
    /// The child that a plunge goes on with.
    next: Option<Node>,
    /// How many have ended.
    plunges: usize,
    open: Queue,
    strong_pivots: usize,
    conflicts: Conflicts,
}

impl Tree {
    pub fn new(mut root: Root) -> Self {
        root.lp.set_all_bounds(&root.domain);
        Self {
            fixed_against: None,
            domain: root.domain.clone(),
            next: Some(Node::root(root.bound)),
            plunges: 0,
            open: Queue::default(),
            strong_pivots: 0,
            conflicts: Conflicts::new(root.sub.program.column_count()),
            root,
        }
    }

    /// The lowest bound of an open node, if any is left.
    pub fn bound(&self) -> Option<Total> {
        self.next.iter().map(|node| node.bound).chain(self.open.lowest_bound()).min()
    }

    /// Works on one node. The root is pruned once no node is left.
    pub fn step(&mut self, scheduler: &mut Scheduler, context: &mut Context) -> Result<(), Pruned> {
        if self.fixed_against != context.incumbent.cutoff {
            self.fixed_against = context.incumbent.cutoff;
            context.fix(&mut self.root)?;
        }
        if self.next.is_none() {
            self.plunges += 1;
            let may_stay_deep = self.is_stuck(context) || self.is_flat();
            if !may_stay_deep || self.plunges.is_multiple_of(DEEP_PLUNGES) {
                self.open.come_up();
            }
        }
        let node = self.next.take().or_else(|| self.open.pop()).ok_or(Pruned)?;
        self.visit(&node, scheduler, context);
        Ok(())
    }

    fn visit(&mut self, node: &Node, scheduler: &mut Scheduler, context: &mut Context) -> Visit {
        if context.incumbent.rules_out(node.bound) {
            return Visit::Pruned;
        }
        context.log.count(Stage::Nodes, 1);
        let work = self.enter(node, context).and_then(|()| self.expand(node, scheduler, context));
        let steps =
            std::mem::take(&mut self.domain.steps) + std::mem::take(&mut self.conflicts.steps);
        let propagation = steps / STEPS_A_UNIT;
        context.work += self.root.lp.take_work() + propagation as Work + 1;
        Visit::of(work)
    }

    /// Gives the domain and the simplex the node's bounds.
    fn enter(&mut self, node: &Node, context: &Context) -> Result<(), Pruned> {
        let (program, lp) = (&self.root.sub.program, &mut self.root.lp);
        let Some((path, branch)) = &node.origin else { return Ok(()) };
        if node.basis.is_some() {
            self.domain.clone_from(&self.root.domain);
            self.domain.steps = program.column_count() + 3 * program.rows.len();
            path.apply(program, &mut self.domain)?;
            self.domain.moved.clear();
        }
        branch.change.apply(program, &mut self.domain)?;
        if !context.is_recorded() {
            self.domain.propagate(program)?;
            self.conflicts.propagate(program, &mut self.domain)?;
        }
        if let Some(basis) = &node.basis {
            lp.set_all_bounds(&self.domain);
            lp.load(basis);
        }
        self.update_simplex_bounds(0);
        Ok(())
    }

    fn update_simplex_bounds(&mut self, already_moved: usize) {
        for &Move { column, .. } in &self.domain.moved[already_moved..] {
            self.root.lp.set_bounds(column, self.domain.lower[column], self.domain.upper[column]);
        }
    }

    /// Replaces the node by two, unless it is pruned.
    fn expand(
        &mut self,
        node: &Node,
        scheduler: &mut Scheduler,
        context: &mut Context,
    ) -> Result<(), Pruned> {
        let Some(dual_bound) = self.relax(node, context)? else {
            self.split_blindly(node, node.bound, context);
            return Ok(());
        };
        let (sub, target) = (&self.root.sub, context.incumbent.target(&self.root.sub));
        let value = self.value_of(&dual_bound);
        if let Some((_, branch)) = &node.origin
            && branch.distance > 0.0
        {
            let rise = (value - node.parent_value).max(0.0) * sub.embedding.unit as f64;
            let column = sub.embedding.columns[branch.change.column];
            context.pseudo_costs.record(column, branch.is_up, rise / branch.distance);
        }
        let mut bound = node.bound.max(sub.embedding.total(dual_bound.whole_bound()));
        let already_moved = self.domain.moved.len();
        if !context.is_recorded() {
            dual_bound.tighten(&sub.program, &mut self.domain, target)?;
        }
        self.update_simplex_bounds(already_moved);

        bound = scheduler.bound_node(&self.root, &self.domain, bound, context)?;
        match self.choose_split(node.depth, bound, target, context)? {
            Some(split) => self.split(node, bound, value, &split, context),
            None => self.split_blindly(node, bound, context),
        }
        Ok(())
    }

    /// [`Context::relax`], with a conflict from a relaxation that prunes the node.
    fn relax(&mut self, node: &Node, context: &mut Context) -> Result<Option<DualBound>, Pruned> {
        let Root { sub, domain: roots_domain, lp, .. } = &mut self.root;
        let relaxed = context.relax(node.number, sub, &self.domain, lp);
        if context.is_recorded() || !context.switches.is_on(Stage::Conflicts) {
            return relaxed;
        }
        let target = context.incumbent.target(sub);
        let mut learn = |proof: &DualBound, target| {
            self.conflicts.learn(proof, target, &self.domain, roots_domain);
            context.log.count(Stage::Conflicts, 1);
        };
        match &relaxed {
            Ok(Some(proof)) if proof.whole_bound() > target => learn(proof, target),
            Ok(_) => {}
            Err(Pruned) => {
                let refutation = DualBound::refutation(&sub.program, &self.domain, lp.ray());
                refutation.iter().for_each(|proof| learn(proof, 0));
            }
        }
        relaxed
    }

    /// A cost above the root's bound, as a float.
    fn value_of(&self, dual_bound: &DualBound) -> f64 {
        let root = self.root.dual_bound.as_ref().map_or(0, |root| root.bound);
        to_float(dual_bound.bound.saturating_sub(root))
    }

    /// A whole point is proposed as a solution, which mostly prunes the node.
    fn choose_split(
        &mut self,
        depth: usize,
        bound: Total,
        target: i128,
        context: &mut Context,
    ) -> Result<Option<Split>, Pruned> {
        let Root { sub, lp, .. } = &mut self.root;
        let pivots = lp.pivots();
        // So deep down, the splits are walking along a wide range one unit at a time. And a recorded
        // node costs more to write and check than to solve, so a small tree is worth more.
        let strong = if depth > sub.program.column_count() || context.is_recorded() {
            StrongBranching::Always
        } else if self.strong_pivots < FREE_STRONG_PIVOTS + pivots / STRONG_SHARE {
            StrongBranching::UntilReliable
        } else {
            StrongBranching::Never
        };
        let implied = match strong {
            StrongBranching::Always => ImpliedIntegers::All,
            _ if self.plunges > PLUNGES_TO_DOUBT_THE_HINTS => ImpliedIntegers::Narrow,
            _ => ImpliedIntegers::Last,
        };
        let (domain, pseudo_costs) = (&self.domain, &mut context.pseudo_costs);
        let mut brancher = Brancher { sub, domain, lp, pseudo_costs, conflicts: &self.conflicts };
        let split = brancher.choose(target, strong, implied);
        self.strong_pivots += brancher.lp.pivots() - pivots;
        if split.is_some() {
            return Ok(split);
        }
        context.incumbent.propose(sub, &brancher.lp.rounded_point(domain));
        context.incumbent.prune(bound)?;
        Ok(brancher.choose_on_tiny_fraction())
    }

    fn split_blindly(&mut self, node: &Node, bound: Total, context: &mut Context) {
        match Split::blind(&self.root.sub.program, &self.domain) {
            Some(split) => self.split(node, bound, node.parent_value, &split, context),
            None => {
                let (sub, point) = (&self.root.sub, &self.domain.lower);
                context.incumbent.propose(sub, point);
                context
                    .recorder
                    .iter_mut()
                    .for_each(|recorder| recorder.close_by_point(node.number, &sub.program, point));
            }
        }
    }

    fn split(
        &mut self,
        node: &Node,
        bound: Total,
        value: f64,
        split: &Split,
        context: &mut Context,
    ) {
        let domain = &mut self.domain;
        let changes = domain.moved.drain(..).map(|Move { column, .. }| BoundChange {
            column,
            lower: domain.lower[column],
            upper: domain.upper[column],
        });
        let earlier = node.origin.as_ref().map(|origin| Arc::clone(&origin.0));
        let path = Arc::new(Path { earlier, changes: changes.collect() });
        let ranges = split.ranges(domain);
        assert!(ranges.iter().all(|(lower, upper)| lower <= upper), "a split makes progress");
        let numbers = context
            .recorder
            .as_mut()
            .map(|recorder| recorder.split(node.number, split.column, split.floor));
        let [down, up] = [0, 1].map(|way| {
            let (lower, upper) = ranges[way];
            let change = BoundChange { column: split.column, lower, upper };
            let branch = Branch { change, is_up: way == 1, distance: split.distances[way] };
            Node {
                number: numbers.unwrap_or_default()[way],
                depth: node.depth + 1,
                bound,
                parent_value: value,
                estimate: value + split.rises[way],
                origin: Some((Arc::clone(&path), branch)),
                basis: None,
            }
        });
        let goes_up = up.estimate <= down.estimate
            || self.is_stuck(context)
            || self.plunges % UPWARD_PLUNGES == 1;
        let (first, second) = if goes_up { (up, down) } else { (down, up) };
        self.open.goes_deep =
            self.is_stuck(context) || (self.is_flat() && bound <= self.root.bound);
        self.postpone(second);
        // With the optimum known, the order of the nodes makes no difference.
        if context.is_recorded() || self.is_worth_a_plunge(&first, context) {
            self.next = Some(first);
        } else {
            self.postpone(first);
        }
    }

    /// Whether some plunges have ended, and still there is no solution.
    fn is_stuck(&self, context: &Context) -> bool {
        self.plunges > 1 && context.incumbent.cutoff.is_none() && !context.is_recorded()
    }

    /// Whether many plunges have ended, and still the bound is the root's. All that may be missing then
    /// is a solution of that cost, and the deepest nodes are nearest to one.
    fn is_flat(&self) -> bool {
        self.plunges > DEEP_PLUNGES
            && self.open.best().is_none_or(|best| best.bound <= self.root.bound)
    }

    fn postpone(&mut self, node: Node) {
        self.open.push(Node { basis: Some(self.root.lp.statuses().into()), ..node });
    }

    /// Whether the child lies in the best third of the gap.
    fn is_worth_a_plunge(&self, child: &Node, context: &Context) -> bool {
        let (Some(best), Some(lowest)) = (context.incumbent.cutoff, self.open.best()) else {
            return true;
        };
        let (behind, gap) = (child.bound.0 - lowest.bound.0, best.0.saturating_sub(lowest.bound.0));
        self.open.is_full() || behind <= gap / 3
    }
}
