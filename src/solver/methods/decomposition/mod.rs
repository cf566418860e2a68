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

use std::sync::Arc;
use std::time::Instant;

use self::blocks::{Block, GaveUp, Pattern, Window};
use crate::solver::log::{Log, Stage, Work};
use crate::solver::presolve::{Subproblem, Total};
use crate::solver::program::{RowHead, wide};
use crate::solver::tree::{Incumbent, Search};
use crate::stop::Stop;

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

pub(in crate::solver) struct Decomposition {
    links: Vec<RowHead>,
    blocks: Vec<Block>,
    pools: Vec<Vec<Pattern>>,
    phase: Phase,
    best: Incumbent,
    /// A bound on every solution that beats `best`.
    lower_bound: Total,
    /// The work done, and the work that its turns have allowed.
    work: Work,
    allowed: Work,
    log: Log,
}

impl Decomposition {
    /// `None` if the search's program doesn't fall apart without a few rows.
    pub fn new(search: &Search) -> Option<Self> {
        let whole: &Arc<Subproblem> = &search.incumbent().whole;
        let (rows, blocks) = blocks::find(whole)?;
        let next = rows.iter().map(|&row| scaled(search.first_dual(row))).collect();
        Some(Self {
            links: rows.iter().map(|&row| whole.program.heads[row]).collect(),
            pools: vec![Vec::new(); blocks.len()],
            blocks,
            phase: Phase::Pricing { next, best: None, pass: 0 },
            best: Incumbent::new(Arc::clone(whole), i128::MAX),
            lower_bound: Total(i128::MIN),
            work: 0,
            allowed: 0,
            log: Log::default(),
        })
    }

    pub fn log(&self) -> &Log {
        &self.log
    }

    pub fn is_over(&self) -> bool {
        matches!(self.phase, Phase::Over)
    }

    /// Shares solutions and the bound with the search.
    pub fn exchange(&mut self, search: &mut Search) {
        search.exchange(&mut self.best);
        search.raise_lower_bound(self.lower_bound);
    }

    pub fn advance(&mut self, work: Work, stop: &Stop) {
        let started = Instant::now();
        self.allowed += work;
        while self.work < self.allowed && !self.is_over() {
            self.log.count(Stage::Decomposition, 1);
            let next = match std::mem::replace(&mut self.phase, Phase::Over) {
                Phase::Pricing { next, best, pass } => self.price(next, best, pass, stop),
                Phase::Listing { prices, gap, windows } => self.list(prices, gap, windows, stop),
                Phase::Over => Err(GaveUp),
            };
            self.phase =
                next.ok().filter(|_| !self.best.rules_out(self.lower_bound)).unwrap_or(Phase::Over);
        }
        self.log.add_time(Stage::Decomposition, started);
    }

    /// One pass of column generation.
    fn price(
        &mut self,
        of_links: Vec<i64>,
        best: Option<Prices>,
        pass: u32,
        stop: &Stop,
    ) -> Result<Phase, GaveUp> {
        let mut prices = Prices { of_links, cheapest: Vec::new(), bound: 0 };
        for (head, price) in self.links.iter().zip(&mut prices.of_links) {
            if !head.is_equality() {
                *price = (*price).max(0);
            }
            let paid = head.rhs.checked_mul((*price).into());
            prices.bound = paid.and_then(|paid| prices.bound.checked_sub(paid)).ok_or(GaveUp)?;
        }
        let mut has_news = false;
        for (block, pool) in self.blocks.iter().zip(&mut self.pools) {
            let known = pool.iter().min_by_key(|pattern| prices.of(pattern)).cloned();
            let most = known.as_ref().map_or(i128::MAX, |known| prices.of(known) - 1);
            let (weights, window) = ((SCALE, &prices.of_links[..]), block.widest_window());
            let found = block.cheapest(weights, &window, most, (&mut self.work, stop))?;
            has_news |= found.is_some();
            pool.extend(found.clone());
            let cheapest = found.or(known).ok_or(GaveUp)?;
            prices.bound = prices.bound.checked_add(prices.of(&cheapest)).ok_or(GaveUp)?;
            prices.cheapest.push(cheapest);
        }
        self.raise_lower_bound(prices.bound);
        let tried = prices.of_links.clone();
        let best = best.filter(|best| best.bound >= prices.bound).unwrap_or(prices);
        let next = self.next_prices(&best, pass, stop)?;
        if (has_news || next != tried) && pass < MOST_PRICING_PASSES {
            return Ok(Phase::Pricing { next, best: Some(best), pass: pass + 1 });
        }
        self.combine(stop)?;
        self.pools = best.cheapest.iter().map(|pattern| vec![pattern.clone()]).collect();
        let around =
            |(block, pattern): (&Block, _)| self.split(block.widest_window(), pattern, &best);
        let windows = self.blocks.iter().zip(&best.cheapest).map(around).collect();
        Ok(Phase::Listing { prices: best, gap: 8 * i128::from(SCALE), windows })
    }

    /// The master's duals, within a box around the best prices that grows with each pass.
    fn next_prices(&mut self, best: &Prices, pass: u32, stop: &Stop) -> Result<Vec<i64>, GaveUp> {
        let breach = |&price: &i64| {
            let (middle, reach) = (price / SCALE, (price.abs() / SCALE / 10 + 5) << pass);
            (middle + reach, middle - reach)
        };
        let breaches: Vec<(i64, i64)> = best.of_links.iter().map(breach).collect();
        let pools: Vec<&[Pattern]> = self.pools.iter().map(Vec::as_slice).collect();
        let program = master::program(&self.links, &pools, &breaches).ok_or(GaveUp)?;
        self.work += 10 * program.column_count() as Work;
        let duals = master::duals(&program, self.links.len(), stop).ok_or(GaveUp)?;
        Ok(duals.into_iter().map(scaled).collect())
    }

    /// Lists the patterns with a loss of at most `gap`, and combines them.
    fn list(
        &mut self,
        prices: Prices,
        mut gap: i128,
        mut windows: Vec<Vec<Window>>,
        stop: &Stop,
    ) -> Result<Phase, GaveUp> {
        if let Some(best) = self.best.cost() {
            gap = gap.min((best.0 - 1).saturating_mul(SCALE.into()).saturating_sub(prices.bound));
        }
        let mut listed: usize = self.pools.iter().map(Vec::len).sum();
        for (at, kept) in windows.iter_mut().enumerate() {
            let most = prices.of(&prices.cheapest[at]).checked_add(gap).ok_or(GaveUp)?;
            let mut open = std::mem::take(kept);
            while let Some(window) = open.pop() {
                let weights = (SCALE, &prices.of_links[..]);
                let found =
                    self.blocks[at].cheapest(weights, &window, most, (&mut self.work, stop))?;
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
        self.combine(stop)?;
        self.raise_lower_bound(prices.bound.checked_add(gap + 1).ok_or(GaveUp)?);
        Ok(Phase::Listing { prices, gap: gap.checked_mul(3).ok_or(GaveUp)?, windows })
    }

    /// The rest of a window, once its cheapest pattern is taken out. In an inequality without a
    /// price, a higher total is no use, so it counts as the same.
    fn split(&self, mut window: Window, pattern: &Pattern, prices: &Prices) -> Vec<Window> {
        let mut parts = Vec::new();
        for (link, &total) in pattern.totals.iter().enumerate() {
            let ((low, high), total) = (window[link], i128::from(total));
            let is_free = prices.of_links[link] == 0 && !self.links[link].is_equality();
            let top = if is_free { high } else { total };
            for range in [(low, total - 1), (top + 1, high)].into_iter().filter(|it| it.0 <= it.1) {
                window[link] = range;
                parts.push(window.clone());
            }
            window[link] = (total, top);
        }
        parts
    }

    /// Makes the best combination of the known patterns the best solution, if it beats that.
    fn combine(&mut self, stop: &Stop) -> Result<(), GaveUp> {
        let pools: Vec<&[Pattern]> = self.pools.iter().map(Vec::as_slice).collect();
        let master = Subproblem::whole(master::program(&self.links, &pools, &[]).ok_or(GaveUp)?);
        let Ok(sub) = master.presolved() else { return Ok(()) };
        let ceiling = self.best.cost().map_or(i128::MAX, |best| sub.embedding.below(best));
        let mut search = Search::of_part(sub.program, ceiling, stop);
        self.work += search.advance(MOST_MASTER_WORK);
        if let Some(chosen) = search.best_values() {
            let mut values = vec![0; self.best.whole.program.column_count()];
            let blocks = self.blocks.iter().zip(&self.pools);
            let patterns = blocks.flat_map(|(block, pool)| pool.iter().map(move |it| (block, it)));
            for ((block, pattern), _) in
                patterns.zip(sub.embedding.lift(chosen)).filter(|it| it.1 == 1)
            {
                block.columns.iter().zip(&pattern.values).for_each(|(&at, &it)| values[at] = it);
            }
            let is_better = self.best.consider(values);
            debug_assert!(is_better, "patterns that meet the links make a solution");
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
