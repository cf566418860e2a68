//! What the rules and the goal ask of each quantity, before the model has any column.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::builder::{ModelBuilder, TooLarge};
use super::scope::Scope;
use crate::shop::{
    CheckedExpression, CheckedFunction, CheckedGoal, CheckedRule, Demand, Operation, Quantity, Sum,
};

/// An expression with its sums written out: sorted, each quantity once, no zero coefficient.
pub(super) type Quantities = Vec<(Quantity, i64)>;

/// Which way the rules and the goal could want a quantity to go.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Rewards {
    pub less: bool,
    pub more: bool,
}

impl Rewards {
    pub const BOTH: Self = Self { less: true, more: true };

    pub fn or(self, other: Self) -> Self {
        Self { less: self.less || other.less, more: self.more || other.more }
    }
}

/// What they ask of one quantity.
#[derive(Clone, Copy, Default)]
pub(super) struct Named {
    pub rewards: Rewards,
    /// How many comparisons name it.
    pub mentions: usize,
}

pub(super) struct ExpandedRule<'a> {
    /// Its position among the rules that the model is built with.
    pub index: usize,
    pub rule: &'a CheckedRule,
    /// One for each comparison.
    pub left_sides: Vec<Quantities>,
}

/// [`Quantity::Function`] gives its position.
pub(super) struct ExpandedFunction<'a> {
    pub operation: &'a Operation,
    /// One for each sum in it.
    pub sums: Vec<Quantities>,
    /// What the first rule or goal with it is called.
    pub name: &'a str,
}

#[derive(Default)]
pub(super) struct Demands<'a> {
    pub rules: Vec<ExpandedRule<'a>>,
    /// The loss to minimise in place of the cost.
    pub goal: Option<Quantities>,
    /// Each comes after those that are in it.
    pub functions: Vec<ExpandedFunction<'a>>,
    positions: FxHashMap<*const CheckedFunction, usize>,
    pub named: FxHashMap<Quantity, Named>,
    size: usize,
}

impl<'a> Demands<'a> {
    /// A solve needs no rule whose terms are all 0 and that holds then.
    pub fn new(
        model: &ModelBuilder,
        scope: &Scope,
        rules: &[&'a CheckedRule],
        goal: Option<&'a CheckedGoal>,
    ) -> Result<Self, TooLarge> {
        let mut demands = Self::default();
        if rules.is_empty() && goal.is_none() {
            return Ok(demands);
        }
        let expander = Expander::new(model, scope);
        for (index, &rule) in rules.iter().enumerate() {
            let sides = rule
                .demands()
                .into_iter()
                .map(|demand| demands.add(&expander, demand, rule.name()));
            let left_sides: Vec<Quantities> = sides.collect::<Result<_, _>>()?;
            let is_idle = left_sides.iter().all(Vec::is_empty)
                && rule.formula.holds(&|&at| rule.comparisons[at].holds_at(0));
            if model.purpose.is_an_export() || !is_idle {
                demands.rules.push(ExpandedRule { index, rule, left_sides });
            }
        }
        demands.goal =
            goal.map(|goal| demands.add(&expander, goal.demand(), "goal")).transpose()?;
        demands.pass_on_to_the_functions();
        Ok(demands)
    }

    fn add(
        &mut self,
        expander: &Expander,
        demand: Demand<'a>,
        name: &'a str,
    ) -> Result<Quantities, TooLarge> {
        let terms = self.written_out(expander, demand.left, name)?;
        note(&mut self.named, &terms, demand, Rewards { less: false, more: true });
        Ok(terms)
    }

    fn written_out(
        &mut self,
        expander: &Expander,
        expression: &'a CheckedExpression,
        name: &'a str,
    ) -> Result<Quantities, TooLarge> {
        let mut terms = expression.terms.clone();
        terms.retain(|&(quantity, _)| expander.has_a_column(quantity));
        for (sum, coefficient) in &expression.sums {
            terms.extend(expander.within(sum).into_iter().map(|quantity| (quantity, *coefficient)));
            expander.model.check_size(self.size + terms.len())?;
        }
        for (function, coefficient) in &expression.functions {
            terms.push((self.quantity_for(expander, function, name)?, *coefficient));
        }
        terms.sort_unstable();
        let like_ones = terms.chunk_by(|a, b| a.0 == b.0);
        let collected = like_ones.map(|like| (like[0].0, like.iter().map(|term| term.1).sum()));
        let terms: Quantities = collected.filter(|&(_, coefficient)| coefficient != 0).collect();
        self.size += terms.len();
        Ok(terms)
    }

    fn quantity_for(
        &mut self,
        expander: &Expander,
        function: &'a CheckedFunction,
        name: &'a str,
    ) -> Result<Quantity, TooLarge> {
        let (address, operation) = (std::ptr::from_ref(function), &function.operation);
        if !self.positions.contains_key(&address) {
            let demands = operation.demands_to_rise().into_iter();
            let sums = demands.map(|demand| self.written_out(expander, demand.left, name));
            let sums = sums.collect::<Result<_, _>>()?;
            self.positions.insert(address, self.functions.len());
            self.functions.push(ExpandedFunction { operation, sums, name });
        }
        Ok(Quantity::Function(self.positions[&address]))
    }

    /// What is asked of a function is asked of the quantities in it.
    fn pass_on_to_the_functions(&mut self) {
        for (at, function) in self.functions.iter().enumerate().rev() {
            let Some(&Named { rewards, .. }) = self.named.get(&Quantity::Function(at)) else {
                continue;
            };
            for (terms, demand) in function.sums.iter().zip(function.operation.demands_to_rise()) {
                note(&mut self.named, terms, demand, rewards);
            }
        }
    }

    pub fn names(&self, quantity: Quantity) -> bool {
        self.named.contains_key(&quantity)
    }

    pub fn rewards(&self, quantity: Quantity) -> Rewards {
        self.named.get(&quantity).map(|named| named.rewards).unwrap_or_default()
    }

    /// Whether a higher subtotal or price could help.
    pub fn may_need_a_higher_total(&self) -> bool {
        self.rewards(Quantity::Cost).more || self.rewards(Quantity::Subtotal).more
    }

    /// Whether it matters to them which product an item in an offer is.
    pub fn follow_a_product(&self) -> bool {
        self.named.keys().any(|quantity| quantity.follows_a_product())
    }
}

/// `wanted` says whether it could help to meet the demand more, or less.
fn note(
    named: &mut FxHashMap<Quantity, Named>,
    terms: &Quantities,
    demand: Demand,
    wanted: Rewards,
) {
    for &(quantity, coefficient) in terms {
        let (by_less, by_more) =
            (demand.rewards_more(-coefficient), demand.rewards_more(coefficient));
        let named = named.entry(quantity).or_default();
        named.mentions += 1;
        named.rewards.less |= (wanted.more && by_less) || (wanted.less && by_more);
        named.rewards.more |= (wanted.more && by_more) || (wanted.less && by_less);
    }
}

struct Expander<'a> {
    model: &'a ModelBuilder<'a>,
    scope: &'a Scope<'a>,
    has_offer: FxHashSet<usize>,
    has_listing: OnceCell<FxHashSet<usize>>,
    /// All that a sum can have a column for, unless it reaches beyond the basket's products.
    summable: OnceCell<Vec<Quantity>>,
}

impl<'a> Expander<'a> {
    fn new(model: &'a ModelBuilder, scope: &'a Scope<'a>) -> Self {
        let has_offer = scope.offers.iter().copied().collect();
        Self { model, scope, has_offer, has_listing: OnceCell::new(), summable: OnceCell::new() }
    }

    fn listings(&self) -> impl Iterator<Item = usize> {
        self.scope.listings().map(|usable| usable.listing)
    }

    fn has_a_column(&self, quantity: Quantity) -> bool {
        let Scope { instance, discounts, sellers, .. } = self.scope;
        let is_wanted = |product: usize| instance.basket.position(product).is_some();
        match quantity {
            Quantity::Offer(offer) | Quantity::Used(offer) | Quantity::Items(offer) => {
                self.has_offer.contains(&offer)
            }
            Quantity::ItemsOf { offer, .. } => self.has_offer.contains(&(offer as usize)),
            Quantity::Single(product) => is_wanted(product),
            Quantity::Bought(product) => is_wanted(product) || instance.allows_extra(),
            Quantity::Seller(seller) | Quantity::Spent(seller) => sellers.contains_key(&seller),
            Quantity::Supplied(listing) => {
                self.has_listing.get_or_init(|| self.listings().collect()).contains(&listing)
            }
            Quantity::Taken(discount) => discounts.binary_search(&discount).is_ok(),
            _ => true,
        }
    }

    fn summable(&self) -> &[Quantity] {
        self.summable.get_or_init(|| {
            let Scope { instance, offers, discounts, sellers } = self.scope;
            let of_an_offer = |&offer: &usize| {
                [Quantity::Offer, Quantity::Used, Quantity::Items].map(|kind| kind(offer))
            };
            let products = instance.basket.items().iter().map(|item| item.product);
            (offers.iter().flat_map(of_an_offer))
                .chain(
                    products
                        .flat_map(|product| [Quantity::Single(product), Quantity::Bought(product)]),
                )
                .chain(
                    sellers
                        .keys()
                        .flat_map(|&seller| [Quantity::Seller(seller), Quantity::Spent(seller)]),
                )
                .chain(self.listings().map(Quantity::Supplied))
                .chain(discounts.iter().copied().map(Quantity::Taken))
                .collect()
        })
    }

    /// The sum's quantities that have a column. A sum that is long is searched, and not scanned.
    fn within(&self, sum: &Sum) -> Vec<Quantity> {
        let is_listed = match sum.first() {
            Some(Quantity::Bought(_)) => !self.scope.instance.allows_extra(),
            first => !matches!(first, Some(Quantity::ItemsOf { .. })),
        };
        if is_listed && sum.len() > self.summable().len() {
            let summable = self.summable().iter().copied();
            return summable.filter(|quantity| sum.binary_search(quantity).is_ok()).collect();
        }
        sum.iter().copied().filter(|&quantity| self.has_a_column(quantity)).collect()
    }
}
