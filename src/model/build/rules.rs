//! Rules as rows, and the `used` variables that they need.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::builder::{BASE, ModelBuilder, Terms, TooLarge, collected};
use crate::model::{ColumnRole, Helper, Owner, RowRole};
use crate::shop::{CheckedRule, Instance, Quantity, Relation};

static STEP: Helper = Helper {
    prefix: "step",
    meaning: "a link that keeps `used` exact within tolerances",
    is_implied_integer: false,
};

/// The halves of the definition of `used` that the rules rely on.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Links {
    one_if_used: bool,
    zero_if_unused: bool,
}

impl Links {
    const BOTH: Self = Self { one_if_used: true, zero_if_unused: true };

    /// Notes a rule in which `used` has this coefficient.
    fn add(&mut self, relation: Relation, coefficient: i64) {
        let is_helped_by_zero = (relation == Relation::AtMost) == (coefficient > 0);
        self.one_if_used |= relation == Relation::Equal || is_helped_by_zero;
        self.zero_if_unused |= relation == Relation::Equal || !is_helped_by_zero;
    }
}

/// A rule with its sums written out.
pub(super) struct Expanded<'a> {
    index: usize,
    pub rule: &'a CheckedRule,
    /// Sorted, each quantity once, no zero coefficient.
    pub terms: Vec<(Quantity, i64)>,
}

/// Writes the rules out for a model of these offers and sellers' listings. A solve needs no rule whose terms are all 0
/// and that holds then.
pub(super) fn expand<'a>(
    builder: &ModelBuilder,
    instance: &Instance,
    offers: &[usize],
    listings: &BTreeMap<usize, Vec<(usize, i64)>>,
    rules: &[&'a CheckedRule],
) -> Result<Vec<Expanded<'a>>, TooLarge> {
    if rules.is_empty() {
        return Ok(Vec::new());
    }
    let has_offer: FxHashSet<usize> = offers.iter().copied().collect();
    let has_column = |quantity: &Quantity| match *quantity {
        Quantity::Offer(offer) | Quantity::Used(offer) | Quantity::Items(offer) => {
            has_offer.contains(&offer)
        }
        Quantity::Single(product) => instance.basket.position(product).is_some(),
        Quantity::Seller(seller) | Quantity::Spent(seller) => listings.contains_key(&seller),
        _ => true,
    };
    // All that a sum can have a column for. A sum that is longer is searched, and not scanned.
    let mut summable = Vec::new();
    if rules.iter().any(|rule| !rule.sums.is_empty()) {
        for kind in [Quantity::Offer, Quantity::Used, Quantity::Items] {
            summable.extend(offers.iter().copied().map(kind));
        }
        summable.extend(instance.basket.items().iter().map(|item| Quantity::Single(item.product)));
        summable.extend(
            listings.keys().flat_map(|&seller| [Quantity::Seller(seller), Quantity::Spent(seller)]),
        );
        summable.extend((0..instance.shop.discounts.len()).map(Quantity::Taken));
    }

    let (mut expanded, mut size) = (Vec::new(), 0);
    for (index, &rule) in rules.iter().enumerate() {
        let mut terms: Vec<_> =
            rule.terms.iter().copied().filter(|term| has_column(&term.0)).collect();
        for (sum, coefficient) in &rule.sums {
            let term = |&quantity| (quantity, *coefficient);
            if sum.len() <= summable.len() {
                terms.extend(sum.iter().filter(|quantity| has_column(quantity)).map(term));
            } else {
                terms.extend(
                    summable
                        .iter()
                        .filter(|quantity| sum.binary_search(quantity).is_ok())
                        .map(term),
                );
            }
            builder.check_size(size + terms.len())?;
        }
        size += terms.len();
        if builder.purpose.is_an_export() || !terms.is_empty() || !rule.holds_at(0) {
            expanded.push(Expanded { index, rule, terms: collected(terms) });
        }
    }
    Ok(expanded)
}

pub(super) fn add(
    builder: &mut ModelBuilder,
    instance: &Instance,
    rules: &[Expanded],
) -> Result<(), TooLarge> {
    let mut meanings = Meanings::new(builder);
    for (offer, needed) in needed_links(builder, rules) {
        let links = if builder.purpose.is_an_export() { Links::BOTH } else { needed };
        if let Some(&uses) = meanings.columns.get(&Quantity::Offer(offer)) {
            meanings.columns.insert(Quantity::Used(offer), add_used(builder, offer, uses, links));
        }
    }
    for Expanded { index, rule, terms: quantities } in rules {
        let mut wide = Vec::new();
        for &(quantity, coefficient) in quantities {
            let times = |each: i64| i128::from(coefficient) * i128::from(each);
            let sum = meanings.sum(quantity, builder, instance);
            wide.extend(sum.into_iter().map(|(column, each)| (column, times(each))));
        }
        builder.check_size(wide.len())?;
        let narrow = |(column, coefficient): (usize, i128)| {
            i64::try_from(coefficient.abs()).ok().map(|_| (column, coefficient as i64))
        };
        let terms: Option<Terms> = collected(wide).into_iter().map(narrow).collect();
        let terms = terms.ok_or_else(|| TooLarge::Coefficient { rule: rule.name().to_owned() })?;
        builder.add_row(RowRole::Rule(*index), terms, rule.relation, rule.constant);
    }
    Ok(())
}

/// The offers whose `used` some rule has.
fn needed_links(builder: &ModelBuilder, rules: &[Expanded]) -> BTreeMap<usize, Links> {
    let (mut needs, mut needed_for_all) = (BTreeMap::<usize, Links>::new(), Links::default());
    for Expanded { rule, terms, .. } in rules {
        for &(quantity, coefficient) in terms {
            match quantity {
                Quantity::Used(offer) => {
                    needs.entry(offer).or_default().add(rule.relation, coefficient)
                }
                Quantity::AllUsed => needed_for_all.add(rule.relation, coefficient),
                _ => {}
            }
        }
    }
    for column in builder.model.columns.iter().filter(|_| needed_for_all != Links::default()) {
        if let (ColumnRole::Offer(offer), 1..) = (column.role, column.upper) {
            let links = needs.entry(offer).or_default();
            links.one_if_used |= needed_for_all.one_if_used;
            links.zero_if_unused |= needed_for_all.zero_if_unused;
        }
    }
    needs
}

/// The column for `used`, with `used <= uses <= most * used`.
fn add_used(builder: &mut ModelBuilder, offer: usize, uses: usize, links: Links) -> usize {
    let (mut below, mut most, owner) = (uses, builder.upper(uses), Owner::Offer(offer));
    if most == 1 && !builder.purpose.is_an_export() {
        return uses;
    }
    let used = builder.column(ColumnRole::Used(offer), 0, most.min(1));
    if most > 0 && links.zero_if_unused {
        builder.row(("used_only_if", owner), &[&[(uses, 1), (used, -1)]], Relation::AtLeast, 0);
    }
    if most == 0 || !links.one_if_used {
        return used;
    }
    let mut level = 0;
    while most > BASE && builder.purpose.is_an_export() {
        (level, most) = (level + 1, num_integer::div_ceil(most, BASE));
        let step = builder.helper(&STEP, owner, level, most);
        let terms = vec![(below, 1), (step, -BASE)];
        builder.add_row(RowRole::Other("step_if", owner, level), terms, Relation::AtMost, 0);
        below = step;
    }
    builder.row(("used_if", owner), &[&[(below, 1), (used, -most)]], Relation::AtMost, 0);
    used
}

/// The column of each term that a rule can name. A term without one is always 0.
struct Meanings {
    columns: FxHashMap<Quantity, usize>,
}

impl Meanings {
    fn new(builder: &ModelBuilder) -> Self {
        let columns = builder.model.columns.iter().enumerate();
        Self {
            columns: columns
                .filter_map(|(at, column)| Some((column.role.quantity()?, at)))
                .collect(),
        }
    }

    fn sum(&self, quantity: Quantity, builder: &ModelBuilder, instance: &Instance) -> Terms {
        let all = |is_summed: fn(&Quantity) -> bool| {
            self.columns
                .iter()
                .filter(|entry| is_summed(entry.0))
                .map(|entry| (*entry.1, 1))
                .collect()
        };
        let columns = || builder.model.columns.iter().enumerate();
        match quantity {
            Quantity::AllOffers => all(|term| matches!(term, Quantity::Offer(_))),
            Quantity::AllUsed => all(|term| matches!(term, Quantity::Used(_))),
            Quantity::AllSingles => all(|term| matches!(term, Quantity::Single(_))),
            Quantity::Cost => {
                // The subtotal stands for all the columns before it.
                let subtotal = self.columns.get(&Quantity::Subtotal).copied();
                let rest =
                    columns().skip(subtotal.unwrap_or(0)).map(|(at, column)| (at, column.cost));
                rest.chain(subtotal.map(|column| (column, 1))).collect()
            }
            Quantity::Items(offer) => {
                let Some(&uses) = self.columns.get(&Quantity::Offer(offer)) else {
                    return Terms::new();
                };
                let fixed = instance.shop.offers[offer].fixed_count();
                // An offer's columns stand together.
                let own = columns()
                    .skip(uses + 1)
                    .take_while(|entry| !matches!(entry.1.role, ColumnRole::Offer(_)));
                let fills = own.map(|(at, column)| (at, column.role.items_in_places()));
                fills.filter(|term| term.1 > 0).chain([(uses, fixed)]).collect()
            }
            Quantity::AllFillers => {
                let fillers =
                    columns().filter(|entry| matches!(entry.1.role, ColumnRole::Filler(_)));
                fillers.map(|(at, _)| (at, 1)).collect()
            }
            Quantity::Spent(seller) => {
                // A seller's columns stand together, too.
                let order = self.columns[&Quantity::Seller(seller)];
                let own = columns()
                    .skip(order + 1)
                    .take_while(|entry| !matches!(entry.1.role, ColumnRole::Order(_)));
                let bought = own.filter(|entry| matches!(entry.1.role, ColumnRole::Buy(_)));
                bought.map(|(at, column)| (at, column.cost)).collect()
            }
            _ => self.columns.get(&quantity).map(|&column| (column, 1)).into_iter().collect(),
        }
    }
}
