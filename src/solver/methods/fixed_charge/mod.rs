//! Fixed charges, as in the facility location problem: most rows tie one column to a switch.
//!
//! With a row for each of thousands of listings, the simplex method is slow. A Lagrangian bound is
//! about as high, and needs no basis. It picks cores, which ordinary searches solve, and it fixes
//! most columns. What is left goes to an ordinary search too. But on a plain facility location
//! problem cuts would gain nothing, and it is quicker to branch on the switches here.

mod exchange;
mod first_solution;
mod lagrangian;
mod links;
mod own_rows;
mod part;
mod penalties;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use self::lagrangian::{Lagrangian, first_prices};
use self::links::Links;
use self::part::PartSearch;
use self::penalties::Penalties;
use crate::solver::domain::Domain;
use crate::solver::log::Work;
use crate::solver::presolve::{Subproblem, Total};
use crate::solver::search::plugin::{Plugin, Replacement, Timing};
use crate::solver::search::{Context, Pruned, Search, Visit};

pub(super) const PLUGIN: Plugin =
    Plugin { name: "fixed-charge", timing: Timing::InsteadOfTheTree(start) };

/// With fewer links, in all or for each switch, the simplex method is as quick.
const FEWEST_LINKS: usize = 1000;
const LINKS_A_SWITCH: usize = 2;
/// The steps of the volume algorithm before each core, and at each node.
const STEPS_AT_THE_ROOT: usize = 200;
const STEPS_AT_A_NODE: usize = 40;
/// The first core has this many columns for each joining row with a need. Each later one has twice as many.
const FIRST_CORE: usize = 2;
/// Cores end once this many of them would hold all that is left.
const CORES_IN_THE_REST: usize = 4;
const WORK_A_CORE_COLUMN: Work = 150;
/// A core is large, and gets more work, once this many of it would hold all that is left.
const LARGE_CORES_IN_THE_REST: usize = 16;
const LARGE_CORE_WORK_A_COLUMN_LEFT: Work = 500;
/// While there is no solution, a core gets its work this many times.
const TRIES_FOR_A_FIRST_SOLUTION: usize = 10;
/// Exchanges are made in a core this many times as wide, with this work for each column left.
const WIDER: usize = 4;
const EXCHANGE_WORK_A_COLUMN: Work = 3;
/// A node with no more free columns than this goes to an ordinary search.
const SMALL_NODE: usize = 50;
const SLICE: Work = 5_000;

fn start(context: &Context) -> Option<Box<dyn Replacement>> {
    let program = &context.incumbent.whole.program;
    let links = Vec::from_iter((0..program.rows.len()).filter_map(|row| program.as_link(row)));
    let switches = FxHashSet::from_iter(links.iter().map(|(_, link)| link.switch));
    let suits = links.len() >= FEWEST_LINKS.max(LINKS_A_SWITCH * switches.len())
        && 3 * links.len() >= 2 * program.rows.len();
    suits.then(|| Box::new(FixedCharge::new(context)) as _)
}

/// A part of the solutions that is still to be searched.
struct Node {
    /// The switches that are fixed, with their values.
    fixed: Vec<(usize, i64)>,
    prices: Vec<f64>,
    bound: Total,
}

/// What a node's relaxation says of each column.
struct Advice<'a> {
    shares: Vec<f64>,
    /// `None` if the floats failed.
    penalties: Option<Penalties<'a>>,
}

/// How the search of a core has ended.
enum Core {
    Solved,
    /// It needed the work that only a large core gets.
    SolvedAtLength,
    Open,
}

pub(in crate::solver) struct FixedCharge {
    whole: Arc<Subproblem>,
    links: Links,
    /// Every solution that beats the incumbent lies within this, and in an open node.
    domain: Domain,
    /// Depth first: the last is the node in hand.
    open: Vec<Node>,
    /// The search that has taken the node in hand over.
    part: Option<PartSearch>,
    /// The size of the next core, until there are no more.
    core_size: Option<usize>,
}

impl FixedCharge {
    pub fn new(context: &Context) -> Self {
        let whole = Arc::clone(&context.incumbent.whole);
        let (program, links) = (&whole.program, Links::new(&whole.program));
        let bound = Total(program.loosest_bound());
        let root = Node { fixed: Vec::new(), prices: first_prices(program, &links), bound };
        let needs = links.joining_rows.iter().filter(|&&row| program.row_bounds[row].rhs != 0);
        let core_size = Some(FIRST_CORE * needs.count().max(1));
        Self { domain: Domain::new(program), whole, links, open: vec![root], part: None, core_size }
    }

    /// Raises the node's bound, and narrows its domain.
    fn relax(
        &self,
        node: &mut Node,
        domain: &mut Domain,
        steps: usize,
        context: &mut Context,
    ) -> Result<Advice<'_>, Pruned> {
        let (program, target) = (&self.whole.program, context.incumbent.target(&self.whole));
        domain.propagate(program)?;
        let mut lagrangian = Lagrangian::new(program, &self.links, domain);
        lagrangian.ascend(&mut node.prices, target, steps, &context.stop);
        let dual_bound = lagrangian.dual_bound(&node.prices, domain);
        context.work += lagrangian.work;
        let shares = lagrangian.shares;
        let Some(dual_bound) = dual_bound else { return Ok(Advice { shares, penalties: None }) };

        node.bound = node.bound.max(Total(dual_bound.whole_bound()));
        context.incumbent.prune(node.bound)?;
        let penalties = Penalties::new(program, &self.links, domain, &dual_bound);
        dual_bound.tighten(program, domain, target)?;
        penalties.fix(domain, dual_bound.gap(target))?;
        domain.propagate(program)?;
        domain.moved.clear();
        Ok(Advice { shares, penalties: Some(penalties) })
    }

    /// Improves the root's bound, and then searches a core if that is still worth it.
    fn work_at_the_root(
        &mut self,
        mut root: Node,
        size: usize,
        context: &mut Context,
    ) -> Result<(), Pruned> {
        let mut domain = self.domain.clone();
        let advice = self.relax(&mut root, &mut domain, STEPS_AT_THE_ROOT, context)?;
        let is_worth_it = CORES_IN_THE_REST * size < domain.free_count();
        let penalties = advice.penalties.filter(|_| is_worth_it);
        let core = penalties.map(|it| self.search_core(&it, &domain, size, context));
        if is_worth_it && context.incumbent.cutoff.is_none() {
            let chosen =
                first_solution::choose_blocks(&self.whole.program, &self.links, &domain, context);
            if let Ok(chosen) = self.restricted(chosen, context) {
                PartSearch::new(chosen, Search::nested, context).advance(SLICE, context);
            }
        }
        // The next core would take as long again, only to find about the same solution.
        let is_the_last = matches!(core, Some(Ok(Core::SolvedAtLength)));
        self.core_size = (is_worth_it && !is_the_last).then_some(2 * size);
        self.domain = domain;
        self.open.push(root);
        Ok(())
    }

    /// It is pruned if a core holds no solution, which says nothing of the rest.
    fn search_core(
        &self,
        penalties: &Penalties,
        domain: &Domain,
        size: usize,
        context: &mut Context,
    ) -> Result<Core, Pruned> {
        let core = penalties.core(domain, size, context.incumbent.values());
        let mut part = PartSearch::new(self.restricted(core, context)?, Search::of_a_part, context);
        for _ in 0..TRIES_FOR_A_FIRST_SOLUTION {
            part.advance(WORK_A_CORE_COLUMN * size as Work, context);
            if context.incumbent.cutoff.is_some() {
                break;
            }
        }
        if part.open_bound().is_none() {
            return Ok(Core::Solved);
        }
        // An ordinary search of the rest is slow until it has a good solution to fix against.
        let is_large = LARGE_CORES_IN_THE_REST * size >= domain.free_count();
        if is_large && !self.links.is_plain && context.incumbent.cutoff.is_some() {
            part.advance(LARGE_CORE_WORK_A_COLUMN_LEFT * domain.free_count() as Work, context);
        }
        if part.open_bound().is_none() {
            return Ok(Core::SolvedAtLength);
        }
        let wider = penalties.core(domain, WIDER * size, context.incumbent.values());
        let work = EXCHANGE_WORK_A_COLUMN * domain.free_count() as Work;
        exchange::improve(&self.restricted(wider, context)?, work, context);
        Ok(Core::Open)
    }

    fn restricted(&self, domain: Domain, context: &mut Context) -> Result<Subproblem, Pruned> {
        context.work += self.whole.program.rows.entry_count() as Work / 30;
        Ok(self.whole.restricted(domain)?)
    }

    /// Replaces the node by two, or hands it to an ordinary search.
    fn expand(&mut self, mut node: Node, context: &mut Context) -> Result<(), Pruned> {
        context.incumbent.prune(node.bound)?;
        let (program, mut domain) = (&self.whole.program, self.domain.clone());
        node.fixed.iter().try_for_each(|&(at, value)| domain.narrow(program, at, value, value))?;
        let Advice { shares, penalties } =
            self.relax(&mut node, &mut domain, STEPS_AT_A_NODE, context)?;
        let branches =
            self.links.is_plain && penalties.is_some() && domain.free_count() > SMALL_NODE;

        let switches = (0..program.column_count()).filter(|&column| self.links.is_switch[column]);
        let (fixed, free): (Vec<usize>, _) =
            switches.partition(|&switch| domain.range(switch) == 0);
        let certainty = |switch: &usize| (shares[*switch] - 0.5).abs();
        let least_certain = free.into_iter().min_by(|a, b| certainty(a).total_cmp(&certainty(b)));
        let Some(switch) = least_certain.filter(|_| branches) else {
            let rest = self.restricted(domain, context)?;
            self.part = Some(PartSearch::new(rest, Search::of_a_part, context));
            self.open.push(node);
            return Ok(());
        };
        for value in [0, 1] {
            let fixed =
                fixed.iter().map(|&column| (column, domain.lower[column])).chain([(switch, value)]);
            let (fixed, prices) = (fixed.collect(), node.prices.clone());
            self.open.push(Node { fixed, prices, bound: node.bound });
        }
        Ok(())
    }
}

impl Replacement for FixedCharge {
    fn run(&mut self, context: &mut Context) -> Result<Total, Pruned> {
        let mut node = self.open.pop().ok_or(Pruned)?;
        if let Some(size) = self.core_size {
            self.work_at_the_root(node, size, context)?;
        } else if let Some(mut part) = self.part.take() {
            part.advance(SLICE, context);
            if let Some(bound) = part.open_bound() {
                node.bound = node.bound.max(bound);
                self.open.push(node);
                self.part = Some(part);
            }
        } else {
            Visit::of(self.expand(node, context));
        }
        self.open.iter().map(|node| node.bound).min().ok_or(Pruned)
    }
}
