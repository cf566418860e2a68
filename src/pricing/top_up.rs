//! Whether a few more items would cost less. Only a plan that passes the recheck is advised, but
//! not every such plan is found.

use std::collections::BTreeMap;

use super::task::Checked;
use crate::shop::verify::verify;
use crate::shop::{CheckedListing, Instance, Purchase};
use crate::stop::Stop;
use crate::text::{as_a_shell_word, printable, quoted};

/// Each recheck takes time for the whole basket.
const MOST_RECHECKS: usize = 8;

/// A change to a plan that adds `more` of one product.
struct TopUp {
    product: usize,
    more: i64,
    change: Change,
    /// Roughly.
    saving: i128,
}

enum Change {
    /// All of the product that sellers supply comes from this listing.
    MoveTo(usize),
    /// The items are added to this listing or, without one, to the singles. Then this discount is taken.
    Add { listing: Option<usize>, discount: Option<usize> },
}

/// The note on the best such change to a cheapest plan.
pub(super) fn note(instance: &Instance, best: &Checked, stop: &Stop) -> Option<String> {
    let shop = &*instance.shop;
    let has_thresholds = !shop.sellers.is_empty() || !shop.discounts.is_empty();
    if !has_thresholds || !instance.fillers.is_empty() || instance.written_goals().next().is_some()
    {
        return None;
    }
    let mut top_ups = to_price_breaks(instance, best);
    top_ups.extend(to_thresholds(instance, best));
    top_ups.retain(|top_up| top_up.more > 0 && top_up.saving > 0);
    top_ups.sort_by_key(|top_up| -top_up.saving);
    let priced = top_ups
        .iter()
        .take(MOST_RECHECKS)
        .filter_map(|it| Some((it.price(instance, best, stop)?, it)));
    let (price, top_up) =
        priced.min_by_key(|&(price, _)| price).filter(|&(price, _)| price < best.plan.price)?;
    let (name, more) = (shop.product_names.get(top_up.product), top_up.more);
    let flag = format!("`--filler {}={more}`", printable(&as_a_shell_word(name)));
    Some(format!(
        "{more} more of {} would bring the price down to {}; {flag} allows that",
        quoted(name),
        shop.format_amount(price)
    ))
}

fn to_price_breaks(instance: &Instance, best: &Checked) -> Vec<TopUp> {
    let (sellers, mut top_ups) = (&instance.shop.sellers, Vec::new());
    let mut bought = BTreeMap::<usize, (i64, i128)>::new();
    for (&at, &count) in &best.purchase.listings {
        let CheckedListing { product, price, .. } = sellers.listings[at];
        let (items, paid) = bought.entry(product).or_default();
        (*items, *paid) = (*items + count, *paid + i128::from(count) * i128::from(price));
    }
    for (product, (items, paid)) in bought {
        for &at in sellers.listings_of(product) {
            let listing = sellers.listings[at];
            let count = rounded_up(items.max(listing.min), listing.multiple);
            if sellers.stock_of(at).is_none_or(|stock| count <= stock) {
                let saving = paid - i128::from(count) * i128::from(listing.price);
                top_ups.push(TopUp {
                    product,
                    more: count - items,
                    change: Change::MoveTo(at),
                    saving,
                });
            }
        }
    }
    top_ups
}

/// A sum from which a parcel ships free, or from which a discount applies.
struct Threshold {
    lacking: i64,
    gain: i64,
    discount: Option<usize>,
}

fn to_thresholds(instance: &Instance, Checked { plan, purchase }: &Checked) -> Vec<TopUp> {
    let (shop, mut top_ups) = (&*instance.shop, Vec::new());
    let discounts = |seller: Option<usize>, goods: i64| {
        let unreached = shop.discounts_of(seller).filter(move |(_, it)| it.spend > goods);
        unreached.map(move |(at, discount)| Threshold {
            lacking: discount.spend - goods,
            gain: discount.amount(discount.spend, shop.rounding),
            discount: Some(at),
        })
    };
    let mut reach = |threshold: Threshold, listing: Option<usize>, item: CheckedListing| {
        let Threshold { lacking, gain, discount } = threshold;
        if item.price > 0 {
            let more = rounded_up(rounded_up(lacking, item.price) / item.price, item.multiple);
            let saving = i128::from(gain) - i128::from(more) * i128::from(item.price);
            top_ups.push(TopUp {
                product: item.product,
                more,
                change: Change::Add { listing, discount },
                saving,
            });
        }
    };
    let parcels = plan
        .parcels
        .iter()
        .filter_map(|parcel| Some((shop.sellers.names.same(&parcel.seller)?, parcel)));
    let parcels = BTreeMap::from_iter(parcels);
    for &at in purchase.listings.keys() {
        let listing = shop.sellers.listings[at];
        let Some(parcel) = parcels.get(&listing.seller) else { continue };
        let free =
            shop.sellers.terms[listing.seller].free_from().filter(|&from| from > parcel.goods);
        let free = free.map(|from| Threshold {
            lacking: from - parcel.goods,
            gain: parcel.shipping,
            discount: None,
        });
        for threshold in free.into_iter().chain(discounts(Some(listing.seller), parcel.goods)) {
            reach(threshold, Some(at), listing);
        }
    }
    let priced = instance
        .basket
        .items()
        .iter()
        .map(|item| item.product)
        .filter(|&it| shop.is_priced(it) && shop.prices[it] > 0);
    if let Some(product) = priced.min_by_key(|&product| shop.prices[product]) {
        let single = CheckedListing::new(0, product, shop.prices[product]);
        discounts(None, plan.subtotal).for_each(|threshold| reach(threshold, None, single));
    }
    top_ups
}

fn rounded_up(number: i64, step: i64) -> i64 {
    (number + step - 1) / step * step
}

impl TopUp {
    /// `None` if the changed plan fails the recheck.
    fn price(&self, instance: &Instance, best: &Checked, stop: &Stop) -> Option<i64> {
        let (shop, mut purchase): (_, Purchase) = (&instance.shop, best.purchase.clone());
        let mut larger = instance.clone();
        larger.set_filler(shop.product_names.get(self.product), self.more as u64).ok()?;
        purchase.fillers.insert(self.product, self.more);
        match self.change {
            Change::MoveTo(listing) => {
                let own = shop.sellers.listings_of(self.product).iter();
                let count: i64 = own.filter_map(|at| purchase.listings.remove(at)).sum();
                purchase.listings.insert(listing, count + self.more);
            }
            Change::Add { listing, discount } => {
                match listing {
                    Some(listing) => *purchase.listings.entry(listing).or_default() += self.more,
                    None => *purchase.singles.entry(self.product).or_default() += self.more,
                }
                let is_a_rival = |at: usize, new: usize| {
                    shop.discounts[at].shares_a_tier_with(&shop.discounts[new])
                };
                purchase.discounts.retain(|&at| discount.is_none_or(|new| !is_a_rival(at, new)));
                purchase.discounts.extend(discount);
            }
        }
        larger.expand_until(stop).ok().filter(|&is_whole| is_whole)?;
        verify(&larger, &larger.all_rules(), &purchase).ok().map(|plan| plan.price)
    }
}
