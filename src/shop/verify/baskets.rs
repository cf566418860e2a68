//! The recheck of what a plan makes of the basket: what it adds, what it leaves out, and what it leaves
//! for the shop itself.

use std::borrow::Cow;

use super::offers;
use super::tally::{Tallies, in_order, named};
use crate::shop::purchase::{Counts, Purchase, Violation, add_count, narrow};
use crate::shop::{CheckedListing, Instance, Item, Items, Plan, Shop};
use crate::text::quoted;

pub(crate) struct Baskets<'a> {
    /// With the fillers and what serves the alternatives, and without what is missing.
    whole: Cow<'a, Instance>,
    /// The part of that which is not from sellers. The shop's offers and discounts see only this.
    pub at_the_shop: Cow<'a, Instance>,
}

impl<'a> Baskets<'a> {
    pub fn of(instance: &'a Instance, purchase: &Purchase) -> Result<Self, Violation> {
        let shop = &*instance.shop;
        let is_as_asked = purchase.fillers.is_empty() && purchase.missing.is_empty();
        if is_as_asked && instance.basket.alternatives.is_empty() && shop.sellers.is_empty() {
            return Ok(Self {
                whole: Cow::Borrowed(instance),
                at_the_shop: Cow::Borrowed(instance),
            });
        }
        let with = |counts: &Counts| {
            let items = counts.iter().map(|(&product, &count)| Item { product, count });
            Cow::Owned(instance.with_basket(items.collect()))
        };
        let whole = whole_basket(instance, purchase)?;
        let mut left = whole.clone();
        take_out_listings(shop, purchase, &mut left)?;
        take_out_sellers_offers(instance, purchase, &mut left);
        if let Some((&product, _)) = left.iter().find(|(_, count)| **count < 0) {
            let name = quoted(shop.product_names.get(product));
            return Err(Violation::Row(format!(
                "the plan orders more of product {name} than is wanted"
            )));
        }
        Ok(Self { whole: with(&whole), at_the_shop: with(&left) })
    }

    /// Gives the plan its fillers, its missing items and its extra ones.
    pub(super) fn add_differences(
        &self,
        instance: &Instance,
        purchase: &Purchase,
        tallies: &Tallies,
        plan: &mut Plan,
    ) -> Result<(), Violation> {
        let shop = &*instance.shop;
        plan.fillers = named(shop, &offers::listed(&purchase.fillers));
        plan.missing = named(shop, &offers::listed(&purchase.missing));
        for (at, want) in instance.basket.alternatives.iter().enumerate() {
            let served: i64 =
                purchase.served.get(&at).iter().flat_map(|served| served.values()).sum();
            let missing = Items { product: want.name.clone(), count: (want.count - served) as u64 };
            plan.missing.extend((missing.count > 0).then_some(missing));
            plan.notes.extend(want.note.clone());
        }
        for (Item { product, count }, tally) in in_order(&self.whole.basket, tallies) {
            if let extra @ 1.. = narrow(tally.taken)? - count {
                let product = shop.product_names.get(product).to_owned();
                plan.extra.push(Items { product, count: extra as u64 });
            }
        }
        Ok(())
    }
}

fn whole_basket(instance: &Instance, purchase: &Purchase) -> Result<Counts, Violation> {
    let name = |product: usize| quoted(instance.shop.product_names.get(product));
    let mut counts: Counts =
        instance.basket.items().iter().map(|item| (item.product, item.count)).collect();
    for (&product, &count) in &purchase.fillers {
        let most = instance.fillers.get(&product).copied().unwrap_or(0);
        if !(0..=most).contains(&count) {
            let name = name(product);
            return Err(Violation::Value(format!("{count} fillers of {name}: the most is {most}")));
        }
        add_count(&mut counts, product, count);
    }
    for (&product, &count) in purchase.missing.iter().filter(|(_, count)| **count != 0) {
        if !instance.allows_partial() || !(0..=instance.basket.count(product)).contains(&count) {
            return Err(Violation::Value(format!(
                "the plan can't leave out {count} of {}",
                name(product)
            )));
        }
        add_count(&mut counts, product, -count);
    }
    for (at, want) in instance.basket.alternatives.iter().enumerate() {
        let mut left = want.count;
        for (&product, &count) in purchase.served.get(&at).into_iter().flatten() {
            if !(0..=left).contains(&count) || want.products.binary_search(&product).is_err() {
                let (name, want) = (name(product), quoted(&want.name));
                return Err(Violation::Value(format!(
                    "{count} of {name} don't fit the want {want}"
                )));
            }
            add_count(&mut counts, product, count);
            left -= count;
        }
        if left > 0 && !instance.allows_partial() {
            return Err(Violation::Row(format!(
                "the plan leaves out {left} of the want {}",
                quoted(&want.name)
            )));
        }
    }
    Ok(counts)
}

fn take_out_listings(
    shop: &Shop,
    purchase: &Purchase,
    counts: &mut Counts,
) -> Result<(), Violation> {
    let mut from_lots = Counts::new();
    for (&listing, &count) in purchase.listings.iter().filter(|(_, count)| **count != 0) {
        let CheckedListing { seller, product, stock, min, multiple, lot, .. } =
            shop.sellers.listings[listing];
        let misfit = |what: &str| {
            let (name, seller) =
                (quoted(shop.product_names.get(product)), quoted(shop.sellers.names.get(seller)));
            Err(Violation::Value(format!("{count} of {name} from {seller} don't fit {what}")))
        };
        if !(min.max(1)..=stock.unwrap_or(i64::MAX)).contains(&count) {
            return misfit("its `min` and `stock`");
        }
        if count % multiple != 0 {
            return misfit("its `multiple`");
        }
        if let Some(lot) = lot {
            add_count(&mut from_lots, lot, count);
            if shop.sellers.lots[lot].stock.is_some_and(|stock| from_lots[&lot] > stock) {
                return misfit("what is left of its lot");
            }
        }
        add_count(counts, product, -count);
    }
    Ok(())
}

/// With extra items, these offers need supply only what the shop itself doesn't.
fn take_out_sellers_offers(instance: &Instance, purchase: &Purchase, counts: &mut Counts) {
    let (mut from_sellers, mut from_the_shop) = (Counts::new(), purchase.singles.clone());
    for (&offer, uses) in &purchase.uses {
        let offer = &instance.shop.offers[offer];
        let held = if offer.seller.is_some() { &mut from_sellers } else { &mut from_the_shop };
        for item in &offer.items {
            add_count(held, item.product, item.count.saturating_mul(uses.times.max(0)));
        }
        let chosen = uses.places.values().flat_map(|filling| &filling.items);
        chosen.for_each(|(&product, &count)| add_count(held, product, count));
    }
    for (product, mut count) in from_sellers {
        if instance.allows_extra() {
            let [left, supplied] =
                [&*counts, &from_the_shop].map(|it| *it.get(&product).unwrap_or(&0));
            count = count.min(left.saturating_sub(supplied.max(0))).max(0);
        }
        if count > 0 {
            add_count(counts, product, -count);
        }
    }
}
