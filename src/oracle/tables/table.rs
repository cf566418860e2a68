//! The table of lowest costs for every part of a group's items, and the pass that improves it.
//!
//! A cell stands for buying exactly its counts, or at least them where extra items are allowed.

/// A cost, as narrow as the prices allow: halving it doubles what a vector instruction does.
pub(super) trait Cell: Copy + Ord + Into<i64> {
    /// No way to buy these counts is known. No cell is larger.
    const NONE: Self;
    /// The amount, or `NONE` if it is that large.
    fn of(amount: i128) -> Self;
    /// The sum, or something no less than `NONE`.
    fn plus(self, other: Self) -> Self;
}

/// Wide cells leave room to add two without an overflow check, which would keep loops from being
/// vectorised. For the narrowest, every processor has a saturating vector addition.
macro_rules! cell {
    ($integer:ty, $none:expr, $add:ident) => {
        impl Cell for $integer {
            const NONE: Self = $none;

            fn of(amount: i128) -> Self {
                amount.min(Self::NONE.into()) as Self
            }

            fn plus(self, other: Self) -> Self {
                self.$add(other)
            }
        }
    };
}

cell!(i16, i16::MAX, saturating_add);
cell!(i32, i32::MAX / 2, wrapping_add);
cell!(i64, i64::MAX / 2, wrapping_add);

/// What one pass takes besides its cells, and for each block.
const PASS_STEPS: usize = 200;
const BLOCK_STEPS: usize = 12;

/// The layout of a group's tables. The first products vary within a block of adjacent cells,
/// which one long loop updates; the others choose the block.
pub(super) struct Shape<'a> {
    counts: &'a [i64],
    inner_products: usize,
    block: usize,
    pub cells: usize,
    allows_extra: bool,
    cell_bytes: usize,
}

impl<'a> Shape<'a> {
    pub fn new(counts: &'a [i64], allows_extra: bool, cell_bytes: usize) -> Self {
        let cells: usize = counts.iter().map(|&count| count as usize + 1).product();
        let (mut inner_products, mut block) = (0, 1_usize);
        while block.saturating_mul(block) < cells {
            block *= counts[inner_products] as usize + 1;
            inner_products += 1;
        }
        Self { counts, inner_products, block, cells, allows_extra, cell_bytes }
    }

    pub fn table_bytes(&self) -> usize {
        self.cells * self.cell_bytes
    }

    /// A pass needs its table, and a mask, a copy and the sources for one block.
    pub fn working_bytes(&self) -> usize {
        self.table_bytes() + self.block * (2 * self.cell_bytes + 2 * size_of::<usize>())
    }

    pub fn steps_to_allocate(&self) -> u128 {
        (self.table_bytes() / 2 + PASS_STEPS) as u128
    }

    /// The steps of one pass for `times` lots of `takes`.
    pub fn steps(&self, takes: &[(usize, i64)], times: i64) -> u128 {
        let mut blocks = self.cells / self.block;
        let in_eighths = match self.cell_bytes {
            _ if self.allows_extra => 6,
            2 => 1,
            4 => 3,
            _ => 10,
        };
        for &(product, each) in takes.iter().filter(|take| take.0 >= self.inner_products) {
            let size = self.counts[product] + 1;
            let skipped = if self.allows_extra { 0 } else { each.saturating_mul(times).min(size) };
            blocks = blocks / size as usize * (size - skipped) as usize;
        }
        (blocks * (self.block * in_eighths / 8 + BLOCK_STEPS) + 2 * self.block + PASS_STEPS) as u128
    }

    /// Whether [`Self::repeat`] applies.
    pub fn repeats_at_once(&self) -> bool {
        self.allows_extra
    }

    /// Lets each cell use `amounts` any number of times, in one pass from the bottom up. Extra
    /// items must be allowed.
    pub fn repeat<C: Cell>(&self, table: &mut [C], amounts: &[usize], price: C) {
        let (inner_counts, outer_counts) = self.counts.split_at(self.inner_products);
        let (inner, outer) = amounts.split_at(self.inner_products);
        let within = clamped_sources(inner_counts, inner);
        for (to, from) in clamped_sources(outer_counts, outer).into_iter().enumerate() {
            let (below, block) = table.split_at_mut(to * self.block);
            if from < to {
                let before = &below[from * self.block..];
                for (cell, &source) in block.iter_mut().zip(&within) {
                    *cell = (*cell).min(before[source].plus(price));
                }
            } else {
                for (cell, &source) in within.iter().enumerate() {
                    block[cell] = block[cell].min(block[source].plus(price));
                }
            }
        }
    }

    /// The counts of `times` uses, one for each product, capped at what is wanted if extra items
    /// are allowed. `None` if they are not allowed and would be needed.
    pub fn amounts(&self, takes: &[(usize, i64)], times: i64) -> Option<Vec<usize>> {
        let mut amounts = vec![0; self.counts.len()];
        for &(product, each) in takes {
            let (amount, wanted) = (each.saturating_mul(times), self.counts[product]);
            if amount > wanted && !self.allows_extra {
                return None;
            }
            amounts[product] = amount.min(wanted) as usize;
        }
        Some(amounts)
    }

    pub fn index(&self, amounts: &[usize]) -> usize {
        offset(self.counts, amounts)
    }

    /// Extends the table of the other products by the last one, bought singly at this price.
    pub fn add_singles<C: Cell>(&self, table: &mut Vec<C>, price: C) {
        let stride = table.len();
        while table.len() < self.cells {
            let start = table.len();
            table.extend_from_within(start - stride..);
            table[start..].iter_mut().for_each(|cell| *cell = cell.plus(price).min(C::NONE));
        }
    }

    /// Lowers each cell of `target` to `price` plus the cell of `source` that is `amounts` short
    /// of it. Without a `source` it reads `target` as it was before the pass.
    pub fn improve<C: Cell>(
        &self,
        target: &mut [C],
        source: Option<&[C]>,
        amounts: &[usize],
        price: C,
    ) {
        let (inner_counts, outer_counts) = self.counts.split_at(self.inner_products);
        let (inner, outer) = amounts.split_at(self.inner_products);
        let mut earlier = Vec::new();
        if self.allows_extra {
            let within = clamped_sources(inner_counts, inner);
            for (to, from) in clamped_sources(outer_counts, outer).into_iter().enumerate().rev() {
                let block = &source.unwrap_or(target)[from * self.block..];
                earlier.clear();
                earlier.extend(within.iter().map(|&cell| block[cell]));
                for (cell, &before) in target[to * self.block..].iter_mut().zip(&earlier) {
                    *cell = (*cell).min(before.plus(price));
                }
            }
            return;
        }
        let (shift, blocks_back) = (offset(inner_counts, inner), offset(outer_counts, outer));
        let prices = mask(inner_counts, inner, price, C::NONE);
        let (prices, length) = (&prices[shift..], self.block - shift);
        let reachable = mask(outer_counts, outer, true, false);
        for to in (blocks_back..reachable.len()).rev().filter(|&block| reachable[block]) {
            let from = (to - blocks_back) * self.block;
            let (below, block) = target.split_at_mut(to * self.block);
            let before = match source {
                Some(source) => &source[from..from + length],
                None if blocks_back > 0 => &below[from..from + length],
                None => {
                    block[..length].clone_into(&mut earlier);
                    &earlier
                }
            };
            for ((cell, &before), &price) in block[shift..].iter_mut().zip(before).zip(prices) {
                *cell = (*cell).min(before.plus(price));
            }
        }
    }
}

fn offset(counts: &[i64], amounts: &[usize]) -> usize {
    let digits = counts.iter().zip(amounts).rev();
    digits.fold(0, |offset, (&count, &amount)| offset * (count as usize + 1) + amount)
}

/// For each cell, `enough` if it holds all of `amounts`, else `short`.
fn mask<T: Copy>(counts: &[i64], amounts: &[usize], enough: T, short: T) -> Vec<T> {
    let mut mask = Vec::with_capacity(counts.iter().map(|&count| count as usize + 1).product());
    mask.push(enough);
    for (&count, &amount) in counts.iter().zip(amounts) {
        let stride = mask.len();
        (0..count).for_each(|_| mask.extend_from_within(..stride));
        mask[..amount * stride].fill(short);
    }
    mask
}

/// For each cell, the cell with `amounts` fewer items, but no fewer than none.
fn clamped_sources(counts: &[i64], amounts: &[usize]) -> Vec<usize> {
    let mut sources = vec![0];
    for (&count, &amount) in counts.iter().zip(amounts) {
        let stride = sources.len();
        for level in 1..=count as usize {
            sources.extend_from_within(..stride);
            let lift = level.saturating_sub(amount) * stride;
            sources[level * stride..].iter_mut().for_each(|source| *source += lift);
        }
    }
    sources
}
