//! The oracle's own reading of scoped discounts: what each item and offer adds to their bases.

use super::budget::{Budget, Skip};
use super::question::{Group, Question, Usable};
use crate::shop::{PlacePrice, Pricing, ProductSet, RoundOn};

const PRODUCT_STEPS: usize = 3;

/// One amount for each of the [`Scopes`].
pub(super) type Bases = Vec<i128>;

/// The scoped discounts whose base some plan could make positive.
#[derive(Default)]
pub(super) struct Scopes<'a> {
    /// Each discount's index, in order, and its scope.
    list: Vec<(usize, &'a ProductSet)>,
}

impl<'a> Scopes<'a> {
    pub fn read(
        question: Question<'a>,
        groups: &[Group],
        budget: &mut Budget,
    ) -> Result<Self, Skip> {
        let mut list = Vec::new();
        let wanted = || groups.iter().flat_map(|group| &group.wanted);
        let offers = groups.iter().flat_map(|group| &group.offers);
        for (index, discount) in question.shop.discounts_of(None) {
            let Some(scope) = &discount.scope else { continue };
            budget.spend(wanted().count() * PRODUCT_STEPS)?;
            if question.allows_extra || wanted().any(|item| scope.contains(item.product)) {
                let named: usize =
                    offers.clone().map(|offer| offer.checked.named_products().count()).sum();
                budget.spend(named * PRODUCT_STEPS)?;
                list.push((index, scope));
            }
        }
        Ok(Self { list })
    }

    pub fn len(&self) -> usize {
        self.list.len()
    }

    /// Where a discount's base stands among the [`Bases`]. One that has no place has a base of 0.
    pub fn position(&self, discount: usize) -> Option<usize> {
        self.list.binary_search_by_key(&discount, |entry| entry.0).ok()
    }

    /// For each scope, whether it has the product.
    pub fn of_product(&self, product: usize) -> Vec<bool> {
        self.list.iter().map(|entry| entry.1.contains(product)).collect()
    }

    /// For each scope, whether it has the offer's price. `None` if that is paid item by item.
    pub fn of_joint_price(&self, question: Question, offer: &Usable) -> Option<Vec<bool>> {
        let checked_offer = offer.checked;
        let has_a_percentage = matches!(checked_offer.pricing, Pricing::PercentOff(_))
            || checked_offer
                .places
                .iter()
                .any(|place| !matches!(place.price, PlacePrice::Covered | PlacePrice::Each(_)));
        let is_joint = matches!(checked_offer.pricing, Pricing::Fixed(_) | Pricing::AmountOff(_))
            || (has_a_percentage && question.shop.round_on == RoundOn::Offer);
        let has_all = |entry: &(usize, &ProductSet)| {
            checked_offer.named_products().all(|product| entry.1.contains(product))
        };
        is_joint.then(|| self.list.iter().map(has_all).collect())
    }

    /// For each scope, whether it has all that the group costs. `None` unless each has all or none.
    pub fn of_group(&self, question: Question, group: &Group) -> Option<Vec<bool>> {
        if self.list.is_empty() {
            return Some(Vec::new());
        }
        let first = self.of_product(group.wanted[0].product);
        let is_alike = |product: usize| self.of_product(product) == first;
        let has_alike = |offer: &Usable| match self.of_joint_price(question, offer) {
            Some(scopes) => scopes == first,
            None => !question.allows_extra || offer.checked.products().all(is_alike),
        };
        let is_uniform = group.wanted.iter().all(|wanted| is_alike(wanted.product))
            && group.offers.iter().all(has_alike);
        is_uniform.then_some(first)
    }
}

/// The amount for each scope that has it, and 0 for the others.
pub(super) fn spread(amount: i128, scopes: &[bool]) -> Bases {
    scopes.iter().map(|&has_it| if has_it { amount } else { 0 }).collect()
}

pub(super) fn added(a: &[i128], b: &[i128]) -> Bases {
    a.iter().zip(b).map(|(a, b)| a + b).collect()
}
