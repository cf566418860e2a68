//! Every parcel that one seller would send, and what it costs with each choice of discounts.

use super::states::{Ordered, STATE_STEPS, Space, State, States, Supplier, TOTAL_STEPS};
use crate::oracle::budget::{Budget, Skip};
use crate::oracle::money::{charge_for_a_use, taken_off};
use crate::oracle::rules::Totals;
use crate::shop::{CheckedOffer, Measure, Quantity, SellerTerms};

/// What is in a parcel so far.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Content {
    items: Ordered,
    /// By measure.
    sizes: [i128; 3],
    /// The items from the lot in hand.
    from_the_lot: i64,
    /// What its listings and offers add to the totals. Empty while no rule counts any.
    totals: Totals,
}

/// A choice among the seller's discounts so far.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Choice<'a> {
    running: i128,
    totals: Totals,
    tiers: Vec<&'a str>,
}

/// Adds so many times each of the amounts.
fn add_to(totals: &mut Totals, times: i128, amounts: &[i128]) -> Result<(), Skip> {
    if amounts.iter().any(|&amount| amount != 0) {
        totals.resize(amounts.len(), 0);
    }
    for (total, amount) in totals.iter_mut().zip(amounts) {
        *total = amount
            .checked_mul(times)
            .and_then(|more| total.checked_add(more))
            .ok_or(Skip::Amounts)?;
    }
    Ok(())
}

fn shipping(terms: &SellerTerms, sizes: [i128; 3]) -> i64 {
    let mut applying = [None; 3];
    for step in terms.steps.iter().filter(|step| sizes[step.measure as usize] >= step.from.into()) {
        applying[step.measure as usize] = Some(step.shipping);
    }
    match terms.free_from() {
        Some(threshold) if sizes[Measure::Goods as usize] >= threshold.into() => 0,
        _ => applying.into_iter().flatten().max().unwrap_or(terms.shipping()),
    }
}

fn push(contents: &mut Vec<Content>, content: Content, budget: &mut Budget) -> Result<(), Skip> {
    budget.spend(STATE_STEPS + content.totals.len() * TOTAL_STEPS)?;
    budget.hold(2 * contents.len() * (size_of::<Content>() + size_of_val(&content.totals[..])))?;
    contents.push(content);
    Ok(())
}

fn drop_repeats(contents: &mut Vec<Content>, budget: &mut Budget) -> Result<(), Skip> {
    budget.spend(contents.len() * STATE_STEPS / 2)?;
    contents.sort_unstable();
    contents.dedup();
    Ok(())
}

impl Space<'_> {
    pub(super) fn parcels(&self, supplier: &Supplier, budget: &mut Budget) -> Result<States, Skip> {
        let Supplier { seller, ref listings, ref offers } = *supplier;
        let sellers = &self.instance.shop.sellers;
        let terms = &sellers.terms[seller];
        let is_weighed = terms.has_steps_on(Measure::Weight);
        let mut contents = vec![Content::default()];
        for lot in listings.chunk_by(|&a, &b| {
            sellers.listings[a].lot.is_some() && sellers.listings[a].lot == sellers.listings[b].lot
        }) {
            for &listing in lot {
                self.add_listing(&mut contents, listing, is_weighed, budget)?;
                if lot.last() == Some(&listing) {
                    contents.iter_mut().for_each(|content| content.from_the_lot = 0);
                }
                drop_repeats(&mut contents, budget)?;
            }
        }
        for &offer in offers {
            self.add_offer(&mut contents, offer, is_weighed, budget)?;
            drop_repeats(&mut contents, budget)?;
        }

        let [used, spent, cost] =
            [Quantity::Seller(seller), Quantity::Spent(seller), Quantity::Cost]
                .map(|quantity| self.coefficients(quantity));
        let mut parcels = States::default();
        for Content { items, sizes, mut totals, .. } in contents.into_iter().skip(1) {
            let goods = sizes[Measure::Goods as usize];
            if goods < terms.min_order().into() {
                continue;
            }
            totals.resize(self.sides.len(), 0);
            add_to(&mut totals, 1, &used)?;
            add_to(&mut totals, goods, &spent)?;
            for Choice { running, mut totals, .. } in self.choices(seller, goods, totals, budget)? {
                let paid = running + i128::from(shipping(terms, sizes));
                add_to(&mut totals, paid, &cost)?;
                self.keep(&mut parcels, State { items, totals }, paid, budget)?;
            }
        }
        Ok(parcels)
    }

    fn add_listing(
        &self,
        contents: &mut Vec<Content>,
        index: usize,
        is_weighed: bool,
        budget: &mut Budget,
    ) -> Result<(), Skip> {
        let sellers = &self.instance.shop.sellers;
        let listing = &sellers.listings[index];
        let each_item = self.coefficients(Quantity::Supplied(index));
        budget.spend(each_item.len() * TOTAL_STEPS)?;
        let lot_stock = listing.lot.and_then(|lot| sellers.lots[lot].stock).unwrap_or(i64::MAX);
        let weight = listing.weight.filter(|_| is_weighed).unwrap_or(0);
        let first =
            (listing.min.max(1) + listing.multiple - 1) / listing.multiple * listing.multiple;
        for at in 0..contents.len() {
            let last = self.most_of(listing).min(lot_stock - contents[at].from_the_lot);
            for count in (first..=last).step_by(listing.multiple as usize) {
                let mut content = contents[at].clone();
                let more = self.lanes.of(listing.product, count);
                let Some(exact) = more.and_then(|more| self.lanes.add(content.items.exact, more))
                else {
                    break;
                };
                content.items.exact = exact;
                content.from_the_lot += count;
                for (size, each) in content.sizes.iter_mut().zip([listing.price, 1, weight]) {
                    *size += i128::from(count) * i128::from(each);
                }
                add_to(&mut content.totals, count.into(), &each_item)?;
                push(contents, content, budget)?;
            }
        }
        Ok(())
    }

    fn add_offer(
        &self,
        contents: &mut Vec<Content>,
        index: usize,
        is_weighed: bool,
        budget: &mut Budget,
    ) -> Result<(), Skip> {
        let offer = &self.instance.shop.offers[index];
        budget.spend(self.sides.len() * offer.items.len() * TOTAL_STEPS)?;
        let Some(items) = self.items_of(offer) else { return Ok(()) };
        let count: i64 = offer.items.iter().map(|item| item.count).sum();
        let sizes = [charge_for_a_use(offer), count, if is_weighed { offer.weight } else { 0 }];
        let (mut first_use, mut each_use) = (Totals::new(), Totals::new());
        let add = |totals: &mut Totals, quantity, times: i64| {
            add_to(totals, times.into(), &self.coefficients(quantity))
        };
        add(&mut first_use, Quantity::Used(index), 1)?;
        add(&mut first_use, Quantity::AllUsed, 1)?;
        add(&mut each_use, Quantity::Offer(index), 1)?;
        add(&mut each_use, Quantity::AllOffers, 1)?;
        add(&mut each_use, Quantity::Items(index), count)?;
        for item in &offer.items {
            add(&mut each_use, Quantity::items_of(index, item.product), item.count)?;
            if self.instance.allows_extra() {
                add(&mut each_use, Quantity::Bought(item.product), item.count)?;
            }
        }
        for at in 0..contents.len() {
            let mut content = contents[at].clone();
            add_to(&mut content.totals, 1, &first_use)?;
            for _ in 0..self.most_uses(offer) {
                let Some(sum) = self.sum(content.items, items) else { break };
                content.items = sum;
                content
                    .sizes
                    .iter_mut()
                    .zip(sizes)
                    .for_each(|(size, each)| *size += i128::from(each));
                add_to(&mut content.totals, 1, &each_use)?;
                push(contents, content.clone(), budget)?;
            }
        }
        Ok(())
    }

    /// Those of one use. `None` if they don't fit the basket.
    fn items_of(&self, offer: &CheckedOffer) -> Option<Ordered> {
        offer.items.iter().try_fold(Ordered::default(), |mut items, item| {
            match self.instance.allows_extra() {
                true => items.spare += self.spare_lanes.of(item.product, item.count)?,
                false => items.exact += self.lanes.of(item.product, item.count)?,
            }
            Some(items)
        })
    }

    /// It takes no more to cover any one of its products.
    pub(super) fn most_uses(&self, offer: &CheckedOffer) -> i64 {
        let each = offer
            .items
            .iter()
            .map(|item| (self.largest(item.product) + item.count - 1) / item.count);
        each.max().unwrap_or(0).min(offer.limit.unwrap_or(i64::MAX))
    }

    fn choices(
        &self,
        seller: usize,
        goods: i128,
        totals: Totals,
        budget: &mut Budget,
    ) -> Result<Vec<Choice<'_>>, Skip> {
        let shop = &self.instance.shop;
        let mut choices = vec![Choice { running: goods, totals, tiers: Vec::new() }];
        for (index, discount) in shop.discounts_of(Some(seller)) {
            budget.spend(2 * choices.len() * self.state_steps())?;
            budget.hold(2 * choices.len() * self.state_bytes())?;
            let (tier, if_taken) =
                (discount.tier.as_deref(), self.coefficients(Quantity::Taken(index)));
            for at in 0..choices.len() {
                let mut choice = choices[at].clone();
                if choice.running >= discount.spend.into()
                    && tier.is_none_or(|tier| !choice.tiers.contains(&tier))
                {
                    choice.running -= taken_off(discount, choice.running, shop.rounding);
                    choice.tiers.extend(tier);
                    add_to(&mut choice.totals, 1, &if_taken)?;
                    choices.push(choice);
                }
            }
            choices.sort_unstable();
            choices.dedup();
        }
        Ok(choices)
    }
}
