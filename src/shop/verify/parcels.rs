//! The recheck of what is ordered from each seller, and its price.

use std::collections::BTreeMap;

use super::discounts;
use super::offer_uses::offer_use;
use super::shares::share_out;
use super::tally::{Tallies, Tally};
use crate::shop::purchase::{Purchase, Violation, narrow};
use crate::shop::{
    CheckedListing, Instance, ListingCell, Measure, Parcel, ParcelItem, Plan, SellerTerms, Shop,
};
use crate::text::quoted;

/// What a purchase orders from one seller.
#[derive(Default)]
struct Order {
    listings: Vec<Bought>,
    offers: Vec<usize>,
}

struct Bought {
    index: usize,
    listing: CheckedListing,
    count: i64,
}

/// Adds the parcels to the plan, and their cost to the tallies.
pub(super) fn add(
    instance: &Instance,
    purchase: &Purchase,
    tallies: &mut Tallies,
    plan: &mut Plan,
) -> Result<(), Violation> {
    let orders = orders(&instance.shop, purchase)?;
    if orders.is_empty() {
        return Ok(());
    }
    let (largest, empty) = (instance.largest(), instance.with_basket(Vec::new()));
    let checker = Checker { largest: &largest, empty: &empty, purchase };
    for (seller, order) in orders {
        let parcel = checker.parcel(seller, &order, tallies)?;
        plan.price = narrow(i128::from(plan.price) + i128::from(parcel.paid()))?;
        plan.notes.extend(doubts_on_stock(&instance.shop, &order.listings));
        plan.parcels.push(parcel);
    }
    Ok(())
}

/// By seller. Fails on a discount of any other seller.
fn orders(shop: &Shop, purchase: &Purchase) -> Result<BTreeMap<usize, Order>, Violation> {
    let mut orders = BTreeMap::<usize, Order>::new();
    for (&index, &count) in purchase.listings.iter().filter(|(_, count)| **count != 0) {
        let listing = shop.sellers.listings[index];
        orders.entry(listing.seller).or_default().listings.push(Bought { index, listing, count });
    }
    for (&offer, _) in purchase.uses.iter().filter(|(_, uses)| uses.times != 0) {
        if let Some(seller) = shop.offers[offer].seller {
            orders.entry(seller).or_default().offers.push(offer);
        }
    }
    for discount in purchase.discounts.iter().map(|&discount| &shop.discounts[discount]) {
        if let Some(seller) = discount.seller.filter(|seller| !orders.contains_key(seller)) {
            let [name, seller] = [&discount.name, shop.sellers.names.get(seller)].map(quoted);
            return Err(Violation::Row(format!(
                "the discount {name} needs an order from {seller}"
            )));
        }
    }
    Ok(orders)
}

struct Checker<'a> {
    /// With extra items, the largest basket limits the uses of a seller's offers.
    largest: &'a Instance,
    /// A seller's discounts see no basket.
    empty: &'a Instance,
    purchase: &'a Purchase,
}

impl Checker<'_> {
    fn parcel(
        &self,
        seller: usize,
        order: &Order,
        tallies: &mut Tallies,
    ) -> Result<Parcel, Violation> {
        let shop = &*self.largest.shop;
        let (mut offers, mut in_offers, mut weight) = (Vec::new(), Tallies::new(), 0);
        for &offer in &order.offers {
            let uses = &self.purchase.uses[&offer];
            offers.extend(offer_use(self.largest, offer, uses, &mut in_offers)?);
            weight += i128::from(shop.offers[offer].weight) * i128::from(uses.times);
        }
        // Each listing, and then each product of the offers.
        let mut parts = Vec::new();
        for &Bought { listing, count, .. } in &order.listings {
            let taken = i128::from(count);
            parts.push((listing.product, Tally { taken, paid: taken * i128::from(listing.price) }));
            weight += taken * i128::from(listing.weight.unwrap_or(0));
        }
        parts.extend(in_offers);
        let (costs, counts): (Vec<i128>, Vec<i128>) =
            parts.iter().map(|(_, tally)| (tally.paid, tally.taken)).unzip();

        let goods = narrow(costs.iter().sum())?;
        let (terms, name) = (&shop.sellers.terms[seller], shop.sellers.names.get(seller));
        if goods < terms.min_order() {
            let [goods, least] =
                [goods, terms.min_order()].map(|amount| shop.format_amount(amount));
            let message = format!(
                "the goods from {} cost {goods}, below its minimum of {least}",
                quoted(name)
            );
            return Err(Violation::Row(message));
        }
        let shipping = shipping(terms, [goods.into(), counts.iter().sum(), weight]);
        narrow(i128::from(goods) + i128::from(shipping))?;

        let mut own = Tallies::new();
        parts.iter().for_each(|&(product, tally)| *own.entry(product).or_default() += tally);
        let discounts = discounts::take(self.empty, self.purchase, Some(seller), &mut own)?;
        own.into_iter().for_each(|(product, tally)| *tallies.entry(product).or_default() += tally);
        let shares = share_out(shipping, if goods > 0 { &costs } else { &counts });
        for (&(product, _), share) in parts.iter().zip(shares) {
            tallies.entry(product).or_default().paid += i128::from(share);
        }
        let items = order.listings.iter().map(|item| parcel_item(shop, item)).collect();
        Ok(Parcel { seller: name.to_owned(), items, offers, goods, discounts, shipping })
    }
}

/// `sizes` has the parcel's size by each measure.
fn shipping(terms: &SellerTerms, sizes: [i128; 3]) -> i64 {
    if terms.free_from().is_some_and(|threshold| sizes[Measure::Goods as usize] >= threshold.into())
    {
        return 0;
    }
    let highest_reached = |measure: Measure| {
        terms
            .steps
            .iter()
            .rfind(|step| step.measure == measure && sizes[measure as usize] >= step.from.into())
    };
    Measure::ALL
        .into_iter()
        .filter_map(highest_reached)
        .map(|step| step.shipping)
        .max()
        .unwrap_or(terms.shipping())
}

fn parcel_item(shop: &Shop, &Bought { index, listing, count }: &Bought) -> ParcelItem {
    let origin = shop.sellers.origins[index].as_ref();
    let seller = shop.sellers.names.get(listing.seller);
    let cells = origin.iter().flat_map(|origin| origin.cells()).map(|(column, text)| ListingCell {
        heading: column.heading.clone(),
        text: if column.names_the_seller { seller } else { text }.to_owned(),
        is_a_detail: column.is_a_detail,
        names_the_seller: column.names_the_seller,
    });
    ParcelItem {
        product: shop.product_names.get(listing.product).to_owned(),
        count: count as u64,
        price: listing.price,
        listing: shop.sellers.number_of(index),
        file: origin.map(|origin| origin.file.name.clone()),
        line: origin.map(|origin| origin.line),
        cells: cells.collect(),
    }
}

/// Listings of one product with different `min`s look like price breaks, which often share a stock.
fn doubts_on_stock(shop: &Shop, parcel: &[Bought]) -> Vec<String> {
    let mut by_product: BTreeMap<usize, Vec<&Bought>> = BTreeMap::new();
    for item in parcel.iter().filter(|item| item.listing.lot.is_none()) {
        by_product.entry(item.listing.product).or_default().push(item);
    }
    let doubt = |(product, breaks): (usize, Vec<&Bought>)| {
        let count: i64 = breaks.iter().map(|item| item.count).sum();
        let stock = breaks.iter().map(|item| item.listing.stock.unwrap_or(i64::MAX)).max()?;
        let are_breaks =
            breaks.iter().any(|item| item.listing.min.max(1) != breaks[0].listing.min.max(1));
        let [name, seller] =
            [shop.product_names.get(product), shop.sellers.names.get(breaks[0].listing.seller)]
                .map(quoted);
        (are_breaks && count > stock).then(|| {
            format!(
                "the plan buys {count} of {name} from {seller}, over price breaks whose largest stock is {stock}; \
                 if they share one stock, give them the same `lot`"
            )
        })
    };
    by_product.into_iter().filter_map(doubt).collect()
}
