//! Dantzig-Wolfe decomposition, for many blocks that only a few rows join, as `used[*] <= 50`
//! joins a shop's aisles.
//!
//! With a price on each linking row, the blocks are solved apart, and their sum is a Lagrangian
//! bound. Column generation finds good prices. A solution then exceeds the bound by at least its
//! blocks' *losses*, their priced costs above their least. So every solution within a gap of the
//! bound is matched by one made of the patterns with no more loss than that, one for each
//! combination of totals in the linking rows. Those are listed by Lawler's partitioning, and a
//! small integer program combines them.

mod blocks;
mod master;

use self::blocks::{Block, GaveUp, Pattern, Window};
use crate::solver::log::Work;
use crate::solver::lp::to_float;
use crate::solver::presolve::{Subproblem, Total};
use crate::solver::program::{RowBound, wide};
use crate::solver::search::plugin::{Method, Plugin, Schedule, Timing};
use crate::solver::search::{Context, Pruned, Search};

pub(super) const PLUGIN: Plugin =
    Plugin { name: "decomposition", timing: Timing::BesideTheTree(SCHEDULE, start) };

/// Where it applies it is mostly far quicker than the tree, so it gets most of the work.
const SCHEDULE: Schedule = Schedule { delay: 20_000, head_start: 1_300_000, is_exclusive: false };
/// In percent of the tree's work.
const SHARE: Work = 400;
/// The first listing's gap in minor units, and its factor for each further one.
const FIRST_GAP: i128 = 8;
const GAP_GROWTH: i128 = 3;
/// Box-step stabilisation: a price first moves by at most a tenth of itself, and five units more.
const BOX_DIVISOR: i64 = 10;
const BOX_MARGIN: i64 = 5;
/// Prices are multiples of one over this.
const SCALE: i64 = 256;
const LARGEST_PRICE: f64 = 1e15;
const MOST_PRICING_PASSES: u32 = 12;
const MOST_PATTERNS: usize = 20_000;
const MOST_MASTER_WORK: Work = 1_000_000;

/// Prices on the linking rows, and what they show. All amounts are times [`SCALE`].
#[derive(Clone)]
struct Prices {
    of_links: Vec<i64>,
    /// Each block's cheapest pattern at these prices.
    cheapest: Vec<Pattern>,
    bound: i128,
}

impl Prices {
    fn of(&self, pattern: &Pattern) -> i128 {
        let totals = pattern.totals.iter().zip(&self.of_links);
        wide(pattern.cost, SCALE) + totals.map(|(&total, &price)| wide(total, price)).sum::<i128>()
    }
}

enum Phase {
    /// Column generation, with the prices to try next.
    Pricing {
        next: Vec<i64>,
        best: Option<Prices>,
        pass: u32,
    },
    /// Listing patterns up to a loss of `gap`, with each block's windows that may hold more.
    Listing {
        prices: Prices,
        gap: i128,
        windows: Vec<Vec<Window>>,
    },
    Over,
}

struct Decomposition {
    links: Vec<RowBound>,
    blocks: Vec<Block>,
    pools: Vec<Vec<Pattern>>,
    phase: Phase,
    /// A bound on every solution that beats the incumbent.
    lower_bound: Total,
}

/// `None` if the program doesn't fall apart without a few rows.
pub(in crate::solver) fn start(context: &Context) -> Option<Box<dyn Method>> {
    let whole = &context.incumbent.whole;
    let (rows, blocks) = blocks::find(whole)?;
    let first_price = |&row: &usize| match &context.first_relaxation {
        Some(relaxation) => scaled(to_float(relaxation.dual_bound.duals[row])),
        None => 0,
    };
    Some(Box::new(Decomposition {
        links: rows.iter().map(|&row| whole.program.row_bounds[row]).collect(),
        pools: vec![Vec::new(); blocks.len()],
        blocks,
        phase: Phase::Pricing { next: rows.iter().map(first_price).collect(), best: None, pass: 0 },
        lower_bound: Total(i128::MIN),
    }))
}

impl Method for Decomposition {
    fn next_work(&self) -> Option<Work> {
        (!matches!(self.phase, Phase::Over)).then_some(0)
    }

    fn share(&self, _: bool) -> Work {
        SHARE
    }

    fn run(&mut self, context: &mut Context) -> Result<Option<Total>, Pruned> {
        let next = match std::mem::replace(&mut self.phase, Phase::Over) {
            Phase::Pricing { next, best, pass } => self.price(next, best, pass, context),
            Phase::Listing { prices, gap, windows } => self.list(prices, gap, windows, context),
            Phase::Over => Err(GaveUp),
        };
        self.phase = next.unwrap_or(Phase::Over);
        Ok(Some(self.lower_bound))
    }
}

impl Decomposition {
    /// One pass of column generation.
    fn price(
        &mut self,
        of_links: Vec<i64>,
        best: Option<Prices>,
        pass: u32,
        context: &mut Context,
    ) -> Result<Phase, GaveUp> {
        let mut prices = Prices { of_links, cheapest: Vec::new(), bound: 0 };
        for (row_bound, price) in self.links.iter().zip(&mut prices.of_links) {
            if !row_bound.is_equality() {
                *price = (*price).max(0);
            }
            let paid = row_bound.rhs.checked_mul((*price).into());
            prices.bound = paid.and_then(|paid| prices.bound.checked_sub(paid)).ok_or(GaveUp)?;
        }
        let mut has_news = false;
        for (block, pool) in self.blocks.iter().zip(&mut self.pools) {
            let known = pool.iter().min_by_key(|pattern| prices.of(pattern)).cloned();
            let most = known.as_ref().map_or(i128::MAX, |known| prices.of(known) - 1);
            let (weights, window) = ((SCALE, &prices.of_links[..]), block.widest_window());
            let found = block.cheapest(weights, &window, most, context)?;
            has_news |= found.is_some();
            pool.extend(found.clone());
            let cheapest = found.or(known).ok_or(GaveUp)?;
            prices.bound = prices.bound.checked_add(prices.of(&cheapest)).ok_or(GaveUp)?;
            prices.cheapest.push(cheapest);
        }
        self.raise_lower_bound(prices.bound);
        let tried = prices.of_links.clone();
        let best = best.filter(|best| best.bound >= prices.bound).unwrap_or(prices);
        let next = self.next_prices(&best, pass, context)?;
        if (has_news || next != tried) && pass < MOST_PRICING_PASSES {
            return Ok(Phase::Pricing { next, best: Some(best), pass: pass + 1 });
        }
        self.combine(context)?;
        self.pools = best.cheapest.iter().map(|pattern| vec![pattern.clone()]).collect();
        let around =
            |(block, pattern): (&Block, _)| self.split(block.widest_window(), pattern, &best);
        let windows = self.blocks.iter().zip(&best.cheapest).map(around).collect();
        Ok(Phase::Listing { prices: best, gap: FIRST_GAP * i128::from(SCALE), windows })
    }

    /// The master's duals, within a box around the best prices that grows with each pass.
    fn next_prices(
        &mut self,
        best: &Prices,
        pass: u32,
        context: &mut Context,
    ) -> Result<Vec<i64>, GaveUp> {
        let breach = |&price: &i64| {
            let (middle, reach) =
                (price / SCALE, (price.abs() / SCALE / BOX_DIVISOR + BOX_MARGIN) << pass);
            (middle + reach, middle - reach)
        };
        let breaches: Vec<(i64, i64)> = best.of_links.iter().map(breach).collect();
        let pools: Vec<&[Pattern]> = self.pools.iter().map(Vec::as_slice).collect();
        let program = master::program(&self.links, &pools, &breaches).ok_or(GaveUp)?;
        context.work += 10 * program.column_count() as Work;
        let duals = master::duals(&program, self.links.len(), &context.stop).ok_or(GaveUp)?;
        Ok(duals.into_iter().map(scaled).collect())
    }

    /// Lists the patterns with a loss of at most `gap`, and combines them.
    fn list(
        &mut self,
        prices: Prices,
        mut gap: i128,
        mut windows: Vec<Vec<Window>>,
        context: &mut Context,
    ) -> Result<Phase, GaveUp> {
        if let Some(best) = context.incumbent.cutoff {
            gap = gap.min((best.0 - 1).saturating_mul(SCALE.into()).saturating_sub(prices.bound));
        }
        let mut listed: usize = self.pools.iter().map(Vec::len).sum();
        for (at, kept) in windows.iter_mut().enumerate() {
            let most = prices.of(&prices.cheapest[at]).checked_add(gap).ok_or(GaveUp)?;
            let mut open = std::mem::take(kept);
            while let Some(window) = open.pop() {
                let weights = (SCALE, &prices.of_links[..]);
                let found = self.blocks[at].cheapest(weights, &window, most, context)?;
                let Some(pattern) = found else {
                    kept.push(window);
                    continue;
                };
                open.extend(self.split(window, &pattern, &prices));
                self.pools[at].push(pattern);
                listed += 1;
                if listed > MOST_PATTERNS || self.pools[at].len() > MOST_PATTERNS / 20 {
                    return Err(GaveUp);
                }
            }
        }
        self.combine(context)?;
        self.raise_lower_bound(prices.bound.checked_add(gap + 1).ok_or(GaveUp)?);
        Ok(Phase::Listing { prices, gap: gap.checked_mul(GAP_GROWTH).ok_or(GaveUp)?, windows })
    }

    /// The rest of a window, once its cheapest pattern is taken out. In an inequality without a
    /// price, a higher total is no use, so it counts as the same.
    fn split(&self, mut window: Window, pattern: &Pattern, prices: &Prices) -> Vec<Window> {
        let mut parts = Vec::new();
        for (link, &total) in pattern.totals.iter().enumerate() {
            let ((low, high), total) = (window[link], i128::from(total));
            let is_free = prices.of_links[link] == 0 && !self.links[link].is_equality();
            let top = if is_free { high } else { total };
            for range in
                [(low, total - 1), (top + 1, high)].into_iter().filter(|side| side.0 <= side.1)
            {
                window[link] = range;
                parts.push(window.clone());
            }
            window[link] = (total, top);
        }
        parts
    }

    /// Makes the best combination of the known patterns the best solution, if it beats that.
    fn combine(&mut self, context: &mut Context) -> Result<(), GaveUp> {
        let pools: Vec<&[Pattern]> = self.pools.iter().map(Vec::as_slice).collect();
        let master = Subproblem::whole(master::program(&self.links, &pools, &[]).ok_or(GaveUp)?);
        let Ok(sub) = master.presolved() else { return Ok(()) };
        let ceiling = context.incumbent.target(&sub);
        let mut search = Search::nested(sub.program, ceiling, context);
        context.work += search.advance(MOST_MASTER_WORK);
        if let Some(chosen) = search.best_values() {
            let mut values = vec![0; context.incumbent.whole.program.column_count()];
            let blocks = self.blocks.iter().zip(&self.pools);
            let patterns =
                blocks.flat_map(|(block, pool)| pool.iter().map(move |pattern| (block, pattern)));
            for ((block, pattern), _) in
                patterns.zip(sub.embedding.lift(chosen)).filter(|entry| entry.1 == 1)
            {
                block
                    .columns
                    .iter()
                    .zip(&pattern.values)
                    .for_each(|(&at, &value)| values[at] = value);
            }
            let is_better = context.incumbent.consider(values);
            assert!(is_better, "patterns that meet the links make a solution");
        }
        if search.is_finished() { Ok(()) } else { Err(GaveUp) }
    }

    fn raise_lower_bound(&mut self, scaled_bound: i128) {
        self.lower_bound =
            self.lower_bound.max(Total(num_integer::div_ceil(scaled_bound, SCALE.into())));
    }
}

fn scaled(price: f64) -> i64 {
    (price * SCALE as f64).round().clamp(-LARGEST_PRICE, LARGEST_PRICE) as i64
}
