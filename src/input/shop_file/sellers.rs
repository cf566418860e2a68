//! A shop file's sellers.

use super::attributes::Rows;
use super::promotions;
use super::values::{amount, explain_misplaced, optional_count};
use crate::error::Fault;
use crate::input::document::{Entry, Node, Value, elements, entries};
use crate::remarks::Remarks;
use crate::shop::attributes::Owner;
use crate::shop::{CheckedListing, Measure, SellerTerm, Shop, Step};
use crate::text::quoted;

const KEYS: [&str; 8] = [
    "shipping",
    "free_from",
    "min_order",
    "steps",
    "listings",
    "offers",
    "discounts",
    "attributes",
];
const STEP_KEYS: [&str; 4] = ["from_goods", "from_items", "from_weight", "shipping"];
const LISTING_KEYS: [&str; 8] =
    ["product", "price", "stock", "min", "multiple", "weight", "lot", "attributes"];

pub(super) fn add(entry: &Entry, shop: &mut Shop, rows: &mut Rows) -> Result<(), Fault> {
    entry.node.table("a seller").map_err(|fault| explain_misplaced(entry, fault))?;
    let [terms @ .., steps, listings, offers, _, attributes] =
        entry.node.fields("a seller", KEYS)?;
    let seller = shop.check_new_seller(&entry.key).and_then(|()| shop.seller_named(&entry.key));
    let seller = seller.map_err(|fault| fault.at(entry.key_span.clone()))?;
    for (term, node) in SellerTerm::ALL.into_iter().zip(terms) {
        if let Some(node) = node {
            shop.set_seller_term(seller, term, amount(node, term.key(), shop)?)?;
        }
    }
    rows.add(attributes, Owner::Seller, seller, shop)?;
    elements(steps, "`steps`")?.iter().try_for_each(|node| add_step(node, seller, shop))?;
    for node in elements(listings, "`listings`")? {
        add_listing(node, seller, shop, rows)?;
    }
    for node in elements(offers, "`offers`")? {
        let items = node.get("items").filter(|items| matches!(items.value, Value::Table(_)));
        for item in entries(items, "`items`")? {
            shop.product_to_list(&item.key).map_err(|fault| fault.at(item.key_span.clone()))?;
        }
    }
    Ok(())
}

/// Adds the seller's offers and discounts. They come after the shop's own, which are numbered from 1.
pub(super) fn add_deals(entry: &Entry, shop: &mut Shop, rows: &mut Rows) -> Result<(), Fault> {
    let [.., offers, discounts, _] = entry.node.fields("a seller", KEYS)?;
    let seller = Some(shop.seller_named(&entry.key)?);
    for node in elements(offers, "`offers`")? {
        promotions::add_offer(node, seller, shop, rows)?;
    }
    let discounts = elements(discounts, "`discounts`")?;
    discounts.iter().try_for_each(|node| promotions::add_discount(node, seller, shop))
}

fn add_step(node: &Node, seller: usize, shop: &mut Shop) -> Result<(), Fault> {
    let [sizes @ .., shipping] = node.fields("a step", STEP_KEYS)?;
    let given: Vec<_> = Measure::ALL
        .into_iter()
        .zip(sizes)
        .filter_map(|(measure, size)| Some((measure, size?)))
        .collect();
    let (&[(measure, size)], Some(shipping)) = (&given[..], shipping) else {
        return Err(node.blame(Fault::new(Step::NEEDS)));
    };
    let from = if measure == Measure::Goods {
        amount(size, measure.key(), shop)?
    } else {
        size.count(measure.key())?
    };
    let step = Step { measure, from, shipping: amount(shipping, "`shipping`", shop)? };
    shop.add_step(seller, step).map_err(|fault| node.blame(fault))
}

pub(super) fn note_steps_without_a_base(entry: &Entry, shop: &Shop, remarks: &mut Remarks) {
    let (Some(node), Some(seller)) = (entry.node.get("steps"), shop.sellers.names.same(&entry.key))
    else {
        return;
    };
    shop.doubt_on_steps(seller)
        .into_iter()
        .for_each(|doubt| remarks.note("no base", node.blame(doubt)));
}

/// A scraper writes null where it found no shipping, which is seldom free.
pub(super) fn note_null_shipping(entry: &Entry, shop: &Shop, remarks: &mut Remarks) {
    let Some(node @ Node { value: Value::Null, .. }) = entry.node.get("shipping") else { return };
    let seller = shop.sellers.names.same(&entry.key);
    if seller.is_some_and(|seller| !shop.sellers.terms[seller].has_shipping()) {
        let fault =
            Fault::new(format!("the `shipping` of {} is null, so it is free", quoted(&entry.key)));
        remarks.note("null shipping", node.blame(fault).help("write 0 if that is right"));
    }
}

fn add_listing(node: &Node, seller: usize, shop: &mut Shop, rows: &mut Rows) -> Result<(), Fault> {
    let [product, price, stock, min, multiple, weight, lot, attributes] =
        node.fields("a listing", LISTING_KEYS)?;
    let (Some(name), Some(price)) = (product, price) else {
        return Err(node.blame(Fault::new("a listing needs `product` and `price`")));
    };
    let listing = CheckedListing {
        seller,
        product: shop
            .product_to_list(name.text("`product`")?)
            .map_err(|fault| name.blame(fault))?,
        price: amount(price, "a price", shop)?,
        stock: optional_count(stock, "`stock`")?,
        min: optional_count(min, "`min`")?.unwrap_or(0),
        multiple: optional_count(multiple, "`multiple`")?.unwrap_or(1),
        weight: optional_count(weight, "`weight`")?,
        lot: None,
    };
    let lot = lot.map(|lot| lot.text("`lot`")).transpose()?.filter(|lot| !lot.trim().is_empty());
    shop.push_listing(listing, lot, Some(rows.place_of(node)))
        .map_err(|fault| node.blame(fault))?;
    rows.add(attributes, Owner::Listing, shop.sellers.listings.len() - 1, shop)
}
