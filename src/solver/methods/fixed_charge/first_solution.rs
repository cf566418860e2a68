//! Choosing a few blocks for a first solution, by adding and swapping as for the p-median problem.
//!
//! A core is spread over many cheap blocks. Under a cap on their number it may hold no solution.
//! This sees only what each block charges and supplies, and leaves the other rows to a search.

use super::links::Links;
use crate::solver::domain::Domain;
use crate::solver::log::Work;
use crate::solver::program::{Program, wide};
use crate::solver::search::Context;

const SWAPS: usize = 200;
const MOST_CLOSED_AT_ONCE: usize = 3;
const COLUMNS_A_UNIT_OF_WORK: usize = 100;
/// A unit that nobody supplies costs this many times the dearest portion's price and switch together.
const SHORTAGE_FACTOR: f64 = 10.0;

/// What one column can add to a row that is short. Rows are numbered among the joining rows.
#[derive(Clone, Copy)]
struct Portion {
    row: usize,
    price: f64,
    units: f64,
}

struct Block {
    switch: usize,
    charge: f64,
    portions: Vec<Portion>,
    /// What the switch itself takes of each row, such as a cap on the blocks.
    usage: Vec<(usize, i128)>,
}

/// The cheapest way to meet each row's need from some open blocks.
struct Supply {
    cost: f64,
    /// By row, the portions in use from the cheapest up.
    used: Vec<Vec<Portion>>,
    /// By row, what the open blocks leave for more switches.
    residuals: Vec<i128>,
}

struct Candidates {
    blocks: Vec<Block>,
    /// For each row, a very dear portion of all that it needs.
    shortages: Vec<Portion>,
    residuals: Vec<i128>,
    work_a_pass: Work,
}

/// The domain with only the chosen blocks left free.
pub(super) fn choose_blocks(
    program: &Program,
    links: &Links,
    domain: &Domain,
    context: &mut Context,
) -> Domain {
    let candidates = Candidates::new(program, links, domain);
    let mut random = fastrand::Rng::with_seed(context.work);
    let mut best = Vec::new();
    let mut best_cost = candidates.extend(&mut best, None, context);
    for _ in context.stop.clone().until_due(0..SWAPS) {
        let mut open = best.clone();
        random.shuffle(&mut open);
        let closed =
            open.split_off(open.len().saturating_sub(random.usize(1..=MOST_CLOSED_AT_ONCE)));
        let cost = candidates.extend(&mut open, closed.first().copied(), context);
        if cost < best_cost {
            (best, best_cost) = (open, cost);
        }
    }
    let mut chosen = domain.clone();
    for (at, block) in candidates.blocks.iter().enumerate() {
        if !best.contains(&at) && domain.lower[block.switch] == 0 {
            chosen.cap(program, block.switch, 0);
        }
    }
    chosen
}

/// By how much a row's terms must move from their lower bounds.
fn need(program: &Program, domain: &Domain, row: usize) -> f64 {
    let terms = program.rows[row].iter();
    let least: i128 =
        terms.map(|&(column, coefficient)| wide(coefficient, domain.lower[column])).sum();
    let need = (program.row_bounds[row].rhs - least) as f64;
    if program.row_bounds[row].is_equality() { need } else { need.min(0.0) }
}

impl Block {
    /// `columns` start with the switch. `rows` are the joining rows, each with its need.
    fn new(
        program: &Program,
        domain: &Domain,
        columns: &[usize],
        rows: &[usize],
        needs: &[f64],
    ) -> Self {
        let (switch, charge) = (columns[0], program.cost[columns[0]] as f64);
        let mut block = Self { switch, charge, portions: Vec::new(), usage: Vec::new() };
        for &column in columns.iter().filter(|&&column| domain.range(column) > 0) {
            for &(row, coefficient) in &program.columns[column] {
                let Ok(row) = rows.binary_search(&row) else { continue };
                if needs[row] * coefficient as f64 > 0.0 {
                    let size = coefficient.abs() as f64;
                    let price = program.cost[column] as f64 / size;
                    let units = size * domain.range(column) as f64;
                    block.portions.push(Portion { row, price, units });
                } else if column == switch && coefficient > 0 {
                    block.usage.push((row, coefficient.into()));
                }
            }
        }
        let raised = program.columns[switch].iter().filter(|term| term.1 > 0);
        for owner in raised.filter_map(|term| raised_with(program, term.0)) {
            let terms = program.columns[owner].iter().filter(|term| term.1 > 0);
            block.usage.extend(terms.filter_map(|&(row, coefficient)| {
                Some((rows.binary_search(&row).ok()?, coefficient.into()))
            }));
        }
        block
    }
}

/// The `y` of a row `a + b <= y`, as a seller's order is to its bands of shipping.
fn raised_with(program: &Program, row: usize) -> Option<usize> {
    let mut negative = program.rows[row].iter().filter(|term| term.1 < 0);
    let only = negative.next().filter(|_| negative.next().is_none())?;
    (program.row_bounds[row].rhs == 0).then_some(only.0)
}

impl Candidates {
    fn new(program: &Program, links: &Links, domain: &Domain) -> Self {
        let rows = &links.joining_rows;
        let needs: Vec<f64> = rows.iter().map(|&row| need(program, domain, row)).collect();
        let trees = links.order.chunk_by(|_, &next| links.of[next].is_some());
        let free = trees.filter(|tree| links.is_switch[tree[0]] && domain.upper[tree[0]] > 0);
        let blocks: Vec<Block> =
            free.map(|tree| Block::new(program, domain, tree, rows, &needs)).collect();
        let prices = blocks
            .iter()
            .flat_map(|block| block.portions.iter().map(|portion| portion.price + block.charge));
        let price = SHORTAGE_FACTOR * prices.fold(1.0, f64::max);
        let shortages =
            needs.iter().enumerate().map(|(row, need)| Portion { row, price, units: need.abs() });
        Self {
            blocks,
            shortages: shortages.collect(),
            residuals: rows.iter().map(|&row| domain.residual(row)).collect(),
            work_a_pass: (program.column_count() / COLUMNS_A_UNIT_OF_WORK) as Work,
        }
    }

    /// Opens the block that saves most, for as long as one does. Returns the cost.
    fn extend(&self, open: &mut Vec<usize>, barred: Option<usize>, context: &mut Context) -> f64 {
        loop {
            let supply = self.supply(open);
            let others = (0..self.blocks.len())
                .filter(|&block| !open.contains(&block) && Some(block) != barred);
            let savings =
                others.filter_map(|block| Some((supply.saving(&self.blocks[block])?, block)));
            let best = savings.max_by(|a, b| a.0.total_cmp(&b.0));
            context.work += self.work_a_pass;
            match best {
                Some((saving, block)) if saving > 0.0 && !context.stop.is_due() => open.push(block),
                _ => return supply.cost,
            }
        }
    }

    fn supply(&self, open: &[usize]) -> Supply {
        let mut used: Vec<Vec<Portion>> =
            self.shortages.iter().map(|&portion| vec![portion]).collect();
        let (mut cost, mut residuals) = (0.0, self.residuals.clone());
        for block in open.iter().map(|&at| &self.blocks[at]) {
            cost += block.charge;
            block.portions.iter().for_each(|&portion| used[portion.row].push(portion));
            block.usage.iter().for_each(|&(row, amount)| residuals[row] -= amount);
        }
        for (portions, shortage) in used.iter_mut().zip(&self.shortages) {
            portions.sort_by(|a, b| a.price.total_cmp(&b.price));
            let mut left = shortage.units;
            portions.retain_mut(|portion| {
                portion.units = portion.units.min(left);
                left -= portion.units;
                cost += portion.price * portion.units;
                portion.units > 0.0
            });
        }
        Supply { cost, used, residuals }
    }
}

impl Supply {
    /// About what opening the block would save, as its portions replace the dearest in use. `None` if
    /// a row has no room for it.
    fn saving(&self, block: &Block) -> Option<f64> {
        let mut saving = -block.charge;
        for portion in &block.portions {
            let mut left = portion.units;
            for old in
                self.used[portion.row].iter().rev().take_while(|old| old.price > portion.price)
            {
                saving += (old.price - portion.price) * old.units.min(left);
                left -= old.units.min(left);
            }
        }
        block.usage.iter().all(|&(row, amount)| amount <= self.residuals[row]).then_some(saving)
    }
}
