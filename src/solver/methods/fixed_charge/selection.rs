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
const LOTS_A_UNIT_OF_WORK: usize = 100;
/// A unit that nobody supplies costs this many times the dearest lot's price and switch together.
const SHORTAGE_FACTOR: f64 = 10.0;

/// What one column can add to a row that is short. Rows are numbered among the joining rows.
#[derive(Clone, Copy)]
struct Lot {
    row: usize,
    price: f64,
    units: f64,
}

struct Block {
    switch: usize,
    charge: f64,
    lots: Vec<Lot>,
    /// What the switch itself takes of each row, such as a cap on the blocks.
    takes: Vec<(usize, i128)>,
}

/// The cheapest way to meet each row's need from some open blocks.
struct Supply {
    cost: f64,
    /// By row, the lots in use from the cheapest up.
    used: Vec<Vec<Lot>>,
    /// By row, what the open blocks leave for more switches.
    residuals: Vec<i128>,
}

struct Selection {
    blocks: Vec<Block>,
    /// For each row, a very dear lot of all that it needs.
    shortages: Vec<Lot>,
    residuals: Vec<i128>,
    work_a_pass: Work,
}

/// The domain with only the chosen blocks left free.
pub(super) fn choose(
    program: &Program,
    links: &Links,
    domain: &Domain,
    context: &mut Context,
) -> Domain {
    let selection = Selection::new(program, links, domain);
    let mut random = fastrand::Rng::with_seed(context.work);
    let mut best = Vec::new();
    let mut best_cost = selection.extend(&mut best, None, context);
    for _ in 0..SWAPS {
        let mut open = best.clone();
        random.shuffle(&mut open);
        let closed =
            open.split_off(open.len().saturating_sub(random.usize(1..=MOST_CLOSED_AT_ONCE)));
        let cost = selection.extend(&mut open, closed.first().copied(), context);
        if cost < best_cost {
            (best, best_cost) = (open, cost);
        }
    }
    let mut chosen = domain.clone();
    for (at, block) in selection.blocks.iter().enumerate() {
        if !best.contains(&at) && domain.lower[block.switch] == 0 {
            chosen.cap(program, block.switch, 0);
        }
    }
    chosen
}

/// By how much a row's terms must move from their lower bounds.
fn need(program: &Program, domain: &Domain, row: usize) -> f64 {
    let terms = program.rows[row].iter();
    let least: i128 = terms.map(|&(column, it)| wide(it, domain.lower[column])).sum();
    let need = (program.heads[row].rhs - least) as f64;
    if program.heads[row].is_equality() { need } else { need.min(0.0) }
}

impl Selection {
    fn new(program: &Program, links: &Links, domain: &Domain) -> Self {
        let rows = &links.joining_rows;
        let needs: Vec<f64> = rows.iter().map(|&row| need(program, domain, row)).collect();
        let (mut blocks, mut dearest) = (Vec::new(), 1.0_f64);
        let trees = links.order.chunk_by(|_, &next| links.of[next].is_some());
        for columns in trees.filter(|it| links.is_switch[it[0]] && domain.upper[it[0]] > 0) {
            let (switch, charge) = (columns[0], program.cost[columns[0]] as f64);
            let mut block = Block { switch, charge, lots: Vec::new(), takes: Vec::new() };
            for &column in columns.iter().filter(|&&column| domain.range(column) > 0) {
                for &(row, coefficient) in &program.columns[column] {
                    let Ok(row) = rows.binary_search(&row) else { continue };
                    if needs[row] * coefficient as f64 > 0.0 {
                        let size = coefficient.abs() as f64;
                        let price = program.cost[column] as f64 / size;
                        block.lots.push(Lot {
                            row,
                            price,
                            units: size * domain.range(column) as f64,
                        });
                        dearest = dearest.max(price + charge);
                    } else if column == switch && coefficient > 0 {
                        block.takes.push((row, coefficient.into()));
                    }
                }
            }
            blocks.push(block);
        }
        let price = SHORTAGE_FACTOR * dearest;
        let shortages =
            needs.iter().enumerate().map(|(row, it)| Lot { row, price, units: it.abs() });
        Self {
            blocks,
            shortages: shortages.collect(),
            residuals: rows.iter().map(|&row| domain.residual(row)).collect(),
            work_a_pass: (program.column_count() / LOTS_A_UNIT_OF_WORK) as Work,
        }
    }

    /// Opens the block that saves most, for as long as one does. Returns the cost.
    fn extend(&self, open: &mut Vec<usize>, barred: Option<usize>, context: &mut Context) -> f64 {
        loop {
            let supply = self.supply(open);
            let others =
                (0..self.blocks.len()).filter(|&it| !open.contains(&it) && Some(it) != barred);
            let savings = others.filter_map(|it| Some((supply.saving(&self.blocks[it])?, it)));
            let best = savings.max_by(|a, b| a.0.total_cmp(&b.0));
            context.work += self.work_a_pass;
            match best {
                Some((saving, block)) if saving > 0.0 && !context.stop.is_due() => open.push(block),
                _ => return supply.cost,
            }
        }
    }

    fn supply(&self, open: &[usize]) -> Supply {
        let mut used: Vec<Vec<Lot>> = self.shortages.iter().map(|&lot| vec![lot]).collect();
        let (mut cost, mut residuals) = (0.0, self.residuals.clone());
        for block in open.iter().map(|&it| &self.blocks[it]) {
            cost += block.charge;
            block.lots.iter().for_each(|&lot| used[lot.row].push(lot));
            block.takes.iter().for_each(|&(row, amount)| residuals[row] -= amount);
        }
        for (lots, shortage) in used.iter_mut().zip(&self.shortages) {
            lots.sort_by(|a, b| a.price.total_cmp(&b.price));
            let mut left = shortage.units;
            lots.retain_mut(|lot| {
                lot.units = lot.units.min(left);
                left -= lot.units;
                cost += lot.price * lot.units;
                lot.units > 0.0
            });
        }
        Supply { cost, used, residuals }
    }
}

impl Supply {
    /// About what opening the block would save, as its lots replace the dearest in use. `None` if
    /// a row has no room for it.
    fn saving(&self, block: &Block) -> Option<f64> {
        let mut saving = -block.charge;
        for lot in &block.lots {
            let mut left = lot.units;
            for old in self.used[lot.row].iter().rev().take_while(|old| old.price > lot.price) {
                saving += (old.price - lot.price) * old.units.min(left);
                left -= old.units.min(left);
            }
        }
        block.takes.iter().all(|&(row, amount)| amount <= self.residuals[row]).then_some(saving)
    }
}
