//! Dantzig-Wolfe decomposition, for many blocks that only a few rows join, as `used[*] <= 50`
//! joins a shop's aisles.
//!
//! With a price on each linking row, the blocks are solved apart, and their sum is a Lagrangian
//! bound. Column generation finds good prices. A solution then exceeds the bound by at least its
//! blocks' *excesses*, their priced costs above their least. So every solution within a gap of the
//! bound is matched by one made of the patterns with no more excess than that, one for each
//! combination of totals in the linking rows. Those are listed by Lawler's partitioning, and a
//! small integer program combines them.

mod blocks;
mod combination;
mod master;

use self::blocks::{Block, GaveUp, Pattern, Window};
use self::combination::Combination;
use crate::solver::log::Work;
use crate::solver::lp::to_float;
use crate::solver::presolve::Total;
use crate::solver::program::{RowBound, wide};
use crate::solver::search::plugin::{Method, Plugin, Schedule, Timing};
use crate::solver::search::{Context, Pruned};

pub(super) const PLUGIN: Plugin =
    Plugin { name: "decomposition", timing: Timing::BesideTheTree(SCHEDULE, start) };

const SCHEDULE: Schedule = Schedule { delay: 20_000, head_start: 50_000, is_exclusive: false };
/// In percent of the tree's work. Where it applies it is mostly far quicker than the tree.
const SHARE: Work = 400;
/// Its share if even the best prices leave its bound below the tree's.
const SHARE_WHEN_BEHIND: Work = 50;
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
/// Listing and combining pause after this much, since the tree may need far less than the rest.
const SLICE: Work = 10_000;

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
    Listing(Listing),
    Combining {
        combination: Box<Combination>,
        /// What holds once it has ended, times [`SCALE`].
        bound: i128,
        next: Listing,
    },
    Over,
}

/// Listing the patterns up to an excess of `gap`.
struct Listing {
    prices: Prices,
    gap: i128,
    /// The windows that may hold more of those, each with its block.
    open: Vec<(usize, Window)>,
    /// The windows that hold none, and wait for a wider gap.
    closed: Vec<(usize, Window)>,
}

struct Decomposition {
    links: Vec<RowBound>,
    blocks: Vec<Block>,
    pools: Vec<Vec<Pattern>>,
    phase: Phase,
    slice: Work,
    /// A bound on every solution that beats the incumbent.
    lower_bound: Total,
}

fn start(context: &Context) -> Option<Box<dyn Method>> {
    in_slices(SLICE, context)
}

/// `None` if the program doesn't fall apart without a few rows.
pub(in crate::solver) fn in_slices(slice: Work, context: &Context) -> Option<Box<dyn Method>> {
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
        slice,
        lower_bound: Total(i128::MIN),
    }))
}

impl Method for Decomposition {
    fn next_work(&self) -> Option<Work> {
        (!matches!(self.phase, Phase::Over)).then_some(0)
    }

    fn share(&self, is_ahead: bool) -> Work {
        let is_pricing = matches!(self.phase, Phase::Pricing { .. });
        if is_ahead || is_pricing { SHARE } else { SHARE_WHEN_BEHIND }
    }

    fn run(&mut self, context: &mut Context) -> Result<Option<Total>, Pruned> {
        let next = match std::mem::replace(&mut self.phase, Phase::Over) {
            Phase::Pricing { next, best, pass } => self.price(next, best, pass, context),
            Phase::Listing(listing) => self.list(listing, context),
            Phase::Combining { combination, bound, next } => {
                self.combine(combination, bound, next, context)
            }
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
        let cheapest = best.cheapest.iter().map(|pattern| vec![pattern.clone()]).collect();
        let priced = std::mem::replace(&mut self.pools, cheapest);
        let combination = Box::new(Combination::new(&self.links, priced, context)?);
        let blocks = self.blocks.iter().zip(&best.cheapest).enumerate();
        let open = blocks.flat_map(|(at, (block, pattern))| {
            self.split(block.widest_window(), pattern, &best)
                .into_iter()
                .map(move |part| (at, part))
        });
        let (open, gap) = (open.collect(), FIRST_GAP * i128::from(SCALE));
        let next = Listing { prices: best, gap, open, closed: Vec::new() };
        self.combine(combination, next.prices.bound, next, context)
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
        let program = master::program(&self.links, &self.pools, &breaches).ok_or(GaveUp)?;
        context.work += 10 * program.column_count() as Work;
        let duals = master::duals(&program, self.links.len(), &context.stop).ok_or(GaveUp)?;
        Ok(duals.into_iter().map(scaled).collect())
    }

    /// Lists some more patterns. Once all within the gap are known, it combines them and widens the gap.
    fn list(&mut self, mut listing: Listing, context: &mut Context) -> Result<Phase, GaveUp> {
        let Listing { prices, gap, open, closed } = &mut listing;
        if let Some(best) = context.incumbent.cutoff {
            let to_the_best =
                (best.0 - 1).saturating_mul(SCALE.into()).saturating_sub(prices.bound);
            *gap = to_the_best.min(*gap);
        }
        let (mut listed, until) =
            (self.pools.iter().map(Vec::len).sum::<usize>(), context.work + self.slice);
        while let Some((at, window)) = open.pop() {
            let most = prices.of(&prices.cheapest[at]).checked_add(*gap).ok_or(GaveUp)?;
            match self.blocks[at].cheapest((SCALE, &prices.of_links), &window, most, context)? {
                Some(pattern) => {
                    open.extend(
                        self.split(window, &pattern, prices).into_iter().map(|part| (at, part)),
                    );
                    self.pools[at].push(pattern);
                    listed += 1;
                }
                None => closed.push((at, window)),
            }
            if listed > MOST_PATTERNS || self.pools[at].len() > MOST_PATTERNS / 20 {
                return Err(GaveUp);
            }
            if context.work >= until {
                return Ok(Phase::Listing(listing));
            }
        }
        let combination = Box::new(Combination::new(&self.links, self.pools.clone(), context)?);
        let bound = prices.bound.checked_add(*gap + 1).ok_or(GaveUp)?;
        *gap = gap.checked_mul(GAP_GROWTH).ok_or(GaveUp)?;
        std::mem::swap(open, closed);
        self.combine(combination, bound, listing, context)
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

    fn combine(
        &mut self,
        mut combination: Box<Combination>,
        bound: i128,
        next: Listing,
        context: &mut Context,
    ) -> Result<Phase, GaveUp> {
        combination.advance(self.slice, &self.blocks, context)?;
        if !combination.is_finished() {
            return Ok(Phase::Combining { combination, bound, next });
        }
        self.raise_lower_bound(bound);
        Ok(Phase::Listing(next))
    }

    fn raise_lower_bound(&mut self, scaled_bound: i128) {
        self.lower_bound =
            self.lower_bound.max(Total(num_integer::div_ceil(scaled_bound, SCALE.into())));
    }
}

fn scaled(price: f64) -> i64 {
    (price * SCALE as f64).round().clamp(-LARGEST_PRICE, LARGEST_PRICE) as i64
}
