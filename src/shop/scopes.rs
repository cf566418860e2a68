//! How the scopes of a shop's discounts meet each other, and the offers.

use std::cmp::Reverse;

use fixedbitset::FixedBitSet;

use super::Shop;

impl Shop {
    pub(crate) fn has_scoped_discounts(&self) -> bool {
        self.discounts_of(None).any(|(_, discount)| discount.scope.is_some())
    }

    /// No plan costs less whose subtotal, or whose goods from this seller, come to so much.
    pub(crate) fn least_price_from(&self, subtotal: i64, seller: Option<usize>) -> i64 {
        let discounts = self.discounts_of(seller).map(|(_, discount)| discount);
        let scoped = discounts.clone().filter(|discount| discount.scope.is_some());
        let others = discounts.filter(|discount| discount.scope.is_none());
        let in_order = scoped.chain(others);
        in_order.fold(subtotal, |total, discount| total - discount.amount(total, self.rounding))
    }

    fn end_of_own_discounts(&self) -> usize {
        self.own_discounts.last().map_or(0, |last| last + 1)
    }

    /// For each product, the discounts that have it in scope.
    fn scopes_by_product(&self) -> Vec<FixedBitSet> {
        let mut sets =
            vec![FixedBitSet::with_capacity(self.end_of_own_discounts()); self.prices.len()];
        for (index, discount) in self.discounts_of(None) {
            let products = discount.scope.iter().flat_map(|scope| scope.products());
            products.for_each(|&product| sets[product].insert(index));
        }
        sets
    }

    /// Lists of discounts that share a product. Any two that share one are in some list together.
    pub(crate) fn rival_discounts(&self) -> &[Vec<usize>] {
        self.rivals.get_or_init(|| {
            let mut sets = self.scopes_by_product();
            sets.sort_by_cached_key(|set| Reverse(set.count_ones(..)));
            let count = self.end_of_own_discounts();
            let (mut listed_with, mut lists) =
                (vec![FixedBitSet::with_capacity(count); count], Vec::new());
            for set in sets.iter().take_while(|set| set.count_ones(..) > 1) {
                if set.ones().any(|discount| !set.is_subset(&listed_with[discount])) {
                    set.ones().for_each(|discount| listed_with[discount].union_with(set));
                    lists.push(set.ones().collect());
                }
            }
            lists
        })
    }

    /// For each discount, the offers with a joint price that are only partly in its scope. They add
    /// nothing to its base.
    pub(crate) fn offers_partly_in_scope(&self) -> Vec<Vec<u32>> {
        let mut offers = vec![Vec::new(); self.discounts.len()];
        if !self.has_scoped_discounts() {
            return offers;
        }
        let scopes = self.scopes_by_product();
        for (offer, index) in
            self.offers.iter().zip(0..).filter(|(offer, _)| offer.seller.is_none())
        {
            let mut products =
                offer.named_products().filter(|_| offer.has_a_joint_price(self.round_on));
            let Some(first) = products.next() else { continue };
            let (mut with_some, mut with_all) = (scopes[first].clone(), scopes[first].clone());
            for product in products {
                with_some.union_with(&scopes[product]);
                with_all.intersect_with(&scopes[product]);
            }
            with_some.difference(&with_all).for_each(|discount| offers[discount].push(index));
        }
        offers
    }
}
