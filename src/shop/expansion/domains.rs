//! What each loop of a rule goes through, and from that the work of expanding it.

use std::ptr;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::error::Fault;
use crate::shop::attributes::Owner;
use crate::shop::term::{Kind, Name};
use crate::shop::tree::{Body, Expression, Loop, Operand, Purpose, Tree};
use crate::shop::{Instance, Namespace, limits};
use crate::text::quoted;

pub(super) struct Domains<'a> {
    /// The names that `every` goes through, and its pattern.
    pub every: Option<(Vec<&'a str>, &'a str)>,
    /// For each loop, the positions of its owners before any `where`.
    members: FxHashMap<*const Loop, Rc<[usize]>>,
    /// The most operands that the expansion works out.
    pub steps: u128,
    namespace: &'a Namespace<'a>,
}

impl<'a> Domains<'a> {
    pub fn new(tree: &'a Tree, namespace: &'a Namespace<'a>) -> Result<Self, Fault> {
        let every =
            (tree.purpose == Purpose::Every).then(|| every(&tree.body, namespace)).transpose()?;
        let mut sizes = vec![every.as_ref().map_or(1, |(names, _)| names.len() as u128)];
        let mut domains = Self { every, members: FxHashMap::default(), steps: 0, namespace };
        domains.measure_body(&tree.body, &tree.loops, &mut sizes)?;
        Ok(domains)
    }

    pub fn of(&self, each: &Loop) -> Rc<[usize]> {
        Rc::clone(&self.members[&ptr::from_ref(each)])
    }

    /// `sizes` has the length of each loop around it, by slot.
    fn measure_body(
        &mut self,
        body: &Body,
        loops: &[Loop],
        sizes: &mut Vec<u128>,
    ) -> Result<(), Fault> {
        let outer = sizes.len();
        for each in loops {
            if !self.members.contains_key(&ptr::from_ref(each)) {
                self.members.insert(ptr::from_ref(each), members(each, self.namespace)?.into());
            }
            sizes.push(self.of(each).len() as u128);
            self.count_a_step(sizes);
            let sides = each.test.iter().flat_map(|test| test.expressions());
            sides.into_iter().try_for_each(|side| self.measure(side, sizes))?;
        }
        body.expressions().into_iter().try_for_each(|side| self.measure(side, sizes))?;
        sizes.truncate(outer);
        Ok(())
    }

    fn measure(&mut self, expression: &Expression, sizes: &[u128]) -> Result<(), Fault> {
        for (operand, _) in &expression.terms {
            match operand {
                Operand::Product(factors) => {
                    factors.iter().try_for_each(|it| self.measure(it, sizes))?
                }
                Operand::Function(function) => {
                    limits::NESTING.check(function.content.depth, "this rule's nesting")?;
                    self.count_a_step(sizes);
                    // It is worked out once for all values of an index that it doesn't have.
                    let has = |slot: usize| slot == 0 || function.content.indices >> slot & 1 == 1;
                    let own = sizes
                        .iter()
                        .enumerate()
                        .map(|(slot, &size)| if has(slot) { size } else { size.min(1) });
                    let mut own = Vec::from_iter(own);
                    function
                        .arguments
                        .iter()
                        .try_for_each(|it| self.measure_body(&it.body, &it.loops, &mut own))?;
                }
                _ => self.count_a_step(sizes),
            }
        }
        Ok(())
    }

    fn count_a_step(&mut self, sizes: &[u128]) {
        self.steps = self.steps.saturating_add(sizes.iter().copied().fold(1, u128::saturating_mul));
    }
}

fn members(each: &Loop, namespace: &Namespace) -> Result<Vec<usize>, Fault> {
    let (shop, listings) = (namespace.shop, &namespace.shop.sellers.listings);
    let set = each.set.as_ref().map(|set| namespace.set(set, each.owner)).transpose()?;
    let is_in_the_set = |at: usize| set.as_ref().is_none_or(|set| set.binary_search(&at).is_ok());
    let (all, is_a_member): (Vec<usize>, &dyn Fn(usize) -> bool) = match each.owner {
        Owner::Product => {
            (namespace.instance.map(products_to_buy).unwrap_or_default(), &is_in_the_set)
        }
        Owner::Offer => ((0..shop.offers.len()).collect(), &is_in_the_set),
        Owner::Seller => ((0..shop.sellers.terms.len()).collect(), &is_in_the_set),
        Owner::Listing => {
            ((0..listings.len()).collect(), &|at| is_in_the_set(listings[at].product))
        }
    };
    Ok(all.into_iter().filter(|&at| is_a_member(at)).collect())
}

/// The products that a plan can buy, in order.
fn products_to_buy(instance: &Instance) -> Vec<usize> {
    let shop = &instance.shop;
    let mut products = Vec::from_iter(instance.possible_products());
    if instance.allows_extra() {
        products.extend(
            instance.touching_offers().into_iter().flat_map(|offer| shop.offers[offer].products()),
        );
    }
    products.sort_unstable();
    products.dedup();
    products.retain(|&product| shop.is_on_sale(product));
    products
}

/// `every` is a loop over the names that its pattern matches. All its patterns must be the same.
fn every<'a>(body: &'a Body, namespace: &Namespace<'a>) -> Result<(Vec<&'a str>, &'a str), Fault> {
    let mut patterns: Vec<(&Name, Kind)> = Vec::new();
    for side in body.expressions() {
        side.for_each_term(&mut |term| {
            patterns
                .extend(term.names().filter(|&(name, kind)| namespace.stands_for_many(name, kind)));
        });
    }
    let &(pattern, kind) = patterns.first().ok_or_else(|| {
        Fault::new("`every` needs a pattern, and this rule has none")
            .help("write a name with `*`, as in `every offer[*] <= 1`")
    })?;
    if let Some((other, _)) = patterns.iter().find(|(other, _)| other.text() != pattern.text()) {
        let (first, other) = (quoted(pattern.text()), quoted(other.text()));
        let fault = Fault::ambiguous(format!("`every` could stand for {first} or for {other}"));
        return Err(fault.help("all its patterns must be the same; `for` says which one is meant, as in `offer[o] <= offer[*] for offer o in club-*`"));
    }
    let is_of_one_kind = patterns.iter().all(|(_, other)| other.owner() == kind.owner());
    Ok((namespace.names_matching(pattern, kind, is_of_one_kind)?, pattern.text()))
}
