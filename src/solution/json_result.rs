//! shopilp's own JSON result, read back as a claim to check.

use super::claim::{ClaimError, from_another_model};
use crate::error::Fault;
use crate::input::document::{Node, elements, entries, parse_json};
use crate::shop::purchase::{Counts, Filling, Use, add_count};
use crate::shop::{CheckedListing, Instance, PlacePrice, Plan, Purchase, Shop, Violation, verify};
use crate::text::quoted;

pub(super) fn read_plan(instance: &Instance, text: &str) -> Result<Plan, ClaimError> {
    let root = parse_json(text)?;
    if let Some(status) = root.get("status")
        && !matches!(status.text("`status`")?, "optimal" | "feasible")
    {
        return Err(status.blame(Fault::new("this result reports no solution")).into());
    }
    expect_amount(&root, "regular_price", instance.regular_price())?;
    let mut purchase = Purchase::default();
    field(&root, "offers")?;
    read_deals(&root, None, &instance.shop, &mut purchase)?;
    for node in field(&root, "singles")?.list("`singles`")? {
        let (product, count) = product_and_count(node, &instance.shop, "the singles of product")?;
        if purchase.singles.insert(product, count).is_some() {
            return Err(field(node, "product")?
                .blame(Fault::new("this product is listed twice"))
                .into());
        }
    }
    read_variables(&root, instance, &mut purchase)?;
    for node in elements(root.get("fillers"), "`fillers`")? {
        let (product, count) = product_and_count(node, &instance.shop, "the fillers of product")?;
        add_count(&mut purchase.fillers, product, count);
    }
    for node in elements(root.get("sellers"), "`sellers`")? {
        read_parcel(node, &instance.shop, &mut purchase)?;
    }
    for node in elements(root.get("lines"), "`lines`").unwrap_or_default() {
        let Some(name) = node.get("want") else { continue };
        let unknown = || {
            Fault::unknown(format!("unknown want {}", quoted(name.text("").unwrap_or_default())))
        };
        let want = known(
            name,
            instance.basket.alternative_named(name.text("`want`")?).ok_or_else(unknown),
        )?;
        let (product, count) = product_and_count(node, &instance.shop, "the items of product")?;
        add_count(purchase.served.entry(want).or_default(), product, count);
    }
    for node in elements(root.get("short"), "`short`")? {
        let name = field(node, "product")?;
        if instance.basket.alternative_named(name.text("`product`")?).is_some() {
            continue;
        }
        let product = known(name, instance.shop.product(name.text("`product`")?))?;
        let supplied = whole(field(node, "supplied")?, "the supply of product", name.text("")?)?;
        purchase.missing.insert(product, instance.basket.count(product).saturating_sub(supplied));
    }
    let plan = verify(instance, &instance.all_rules(), &purchase)?;
    expect_amount(&root, "price", plan.price)?;
    Ok(plan)
}

fn field<'a, 't>(node: &'a Node<'t>, key: &str) -> Result<&'a Node<'t>, Fault> {
    node.get(key).ok_or_else(|| node.blame(Fault::syntax(format!("expected the key `{key}` here"))))
}

fn known(node: &Node, found: Result<usize, Fault>) -> Result<usize, Fault> {
    found.map_err(|fault| node.blame(from_another_model(&fault.message)))
}

fn expect_amount(root: &Node, key: &str, here: i64) -> Result<(), Fault> {
    match root.get(key) {
        Some(node) if node.decimal("an amount", 0)? != i128::from(here) => {
            let cause = format!("its `{key}` is {}, and here that is {here}", node.text("")?);
            Err(node.blame(from_another_model(&cause)))
        }
        _ => Ok(()),
    }
}

fn whole(node: &Node, what: &str, name: &str) -> Result<i64, ClaimError> {
    let text = node.text("a count")?;
    match node.decimal("a count", 0).map(i64::try_from) {
        Ok(Ok(count)) => Ok(count),
        Err(fault) if text.parse::<f64>().is_err() => Err(fault.into()),
        _ => {
            let (name, text) = (quoted(name), quoted(text));
            Err(Violation::Value(format!("{what} {name}: {text} is not a whole count")).into())
        }
    }
}

fn product_and_count(node: &Node, shop: &Shop, what: &str) -> Result<(usize, i64), ClaimError> {
    let name = field(node, "product")?;
    let product = known(name, shop.product(name.text("`product`")?))?;
    Ok((product, whole(field(node, "count")?, what, name.text("")?)?))
}

/// Finds a listing for each of a parcel's items: the one that its `listing` says. Without that, those
/// with the same product and price count as alike, and the smallest count goes first, to the least stock
/// that fits.
fn read_parcel(node: &Node, shop: &Shop, purchase: &mut Purchase) -> Result<(), ClaimError> {
    let (name, sellers) = (field(node, "seller")?, &shop.sellers);
    let seller = known(name, sellers.names.find(name.text("`seller`")?, "seller"))?;
    read_deals(node, Some(seller), shop, purchase)?;
    let mut items = Vec::new();
    for item in field(node, "items")?.list("`items`")? {
        let (product, count) = product_and_count(item, shop, "the items of product")?;
        items.push((count, product, field(item, "price")?.decimal("a price", 0)?, item));
    }
    items.sort_by_key(|item| item.0);
    for (count, product, price, item) in items.into_iter().filter(|item| item.0 != 0) {
        let is_alike = |listing: &&usize| {
            let listing = sellers.listings[**listing];
            (listing.seller, i128::from(listing.price)) == (seller, price)
        };
        let alike = sellers.listings_of(product).iter().filter(is_alike).copied();
        if alike.clone().next().is_none() {
            return Err(item.blame(from_another_model("the seller has no such listing")).into());
        }
        let stock = |listing: &usize| sellers.listings[*listing].stock.unwrap_or(i64::MAX);
        let fits = |listing: &usize| {
            let CheckedListing { min, multiple, .. } = sellers.listings[*listing];
            (min..=stock(listing)).contains(&count) && count % multiple == 0
        };
        let number = item.get("listing").map(|node| node.decimal("`listing`", 0)).transpose()?;
        let is_named = |listing: &usize| number == Some(sellers.number_of(*listing) as i128);
        let free = alike.filter(|listing| !purchase.listings.contains_key(listing));
        let Some(listing) =
            free.min_by_key(|listing| (!fits(listing), !is_named(listing), stock(listing)))
        else {
            return Err(item.blame(Fault::new("this listing is given twice")).into());
        };
        purchase.listings.insert(listing, count);
    }
    Ok(())
}

fn counts(node: Option<&Node>, shop: &Shop, offer: &str) -> Result<Counts, ClaimError> {
    let mut counts = Counts::new();
    for entry in entries(node, "the items")? {
        let product = known(&entry.node, shop.product(&entry.key))?;
        add_count(&mut counts, product, whole(&entry.node, "the items of offer", offer)?);
    }
    Ok(counts)
}

/// The uses of one offer. What its `items` hold beyond the fixed ones fills its places.
fn uses(node: &Node, offer: usize, shop: &Shop) -> Result<Use, ClaimError> {
    let (name, checked_offer) = (shop.offer_names.get(offer), &shop.offers[offer]);
    let times = whole(field(node, "times")?, "the uses of offer", name)?;
    let mut chosen = counts(node.get("items"), shop, name)?;
    for item in checked_offer.items.iter().filter(|_| node.get("items").is_some()) {
        add_count(&mut chosen, item.product, item.count.saturating_mul(times).saturating_neg());
    }
    if !checked_offer.tells_places_apart() {
        return Ok(Use {
            times,
            places: [(0, Filling { items: chosen, ..Filling::default() })].into(),
        });
    }
    let mut uses = Use { times, ..Use::default() };
    for (place, node) in field(node, "places")?.list("`places`")?.iter().enumerate() {
        let price = checked_offer.places.get(place).map(|checked_place| checked_place.price);
        let cheapest =
            node.get("reduced").filter(|_| matches!(price, Some(PlacePrice::Cheapest(..))));
        let filling = Filling {
            items: counts(node.get("items"), shop, name)?,
            cheapest: counts(cheapest, shop, name)?,
        };
        filling
            .items
            .iter()
            .for_each(|(&product, count)| add_count(&mut chosen, product, count.saturating_neg()));
        uses.places.insert(place, filling);
    }
    if node.get("items").is_some() && chosen.values().any(|&count| count != 0) {
        return Err(Violation::Row(format!(
            "the items of offer {} are not those of its places",
            quoted(name)
        ))
        .into());
    }
    Ok(uses)
}

/// The offers and discounts of a seller's parcel, or else of the result itself.
fn read_deals(
    owner: &Node,
    seller: Option<usize>,
    shop: &Shop,
    purchase: &mut Purchase,
) -> Result<(), ClaimError> {
    let check = |name: &Node, noun: &str, is_new: bool, its_seller: Option<usize>| match () {
        () if !is_new => Err(name.blame(Fault::new(format!("this {noun} is listed twice")))),
        () if its_seller != seller => {
            Err(name.blame(from_another_model(&format!("this {noun} is someone else's"))))
        }
        () => Ok(()),
    };
    for node in elements(owner.get("offers"), "`offers`")? {
        let name = field(node, "offer")?;
        let offer = known(name, shop.offer(name.text("`offer`")?))?;
        let is_new = purchase.uses.insert(offer, uses(node, offer, shop)?).is_none();
        check(name, "offer", is_new, shop.offers[offer].seller)?;
    }
    for node in elements(owner.get("discounts"), "`discounts`")? {
        let name = field(node, "discount")?;
        let discount = known(name, shop.discount_names.find(name.text("`discount`")?, "discount"))?;
        check(
            name,
            "discount",
            purchase.discounts.insert(discount),
            shop.discounts[discount].seller,
        )?;
    }
    Ok(())
}

fn read_variables(
    root: &Node,
    instance: &Instance,
    purchase: &mut Purchase,
) -> Result<(), ClaimError> {
    for node in elements(root.get("variables"), "`variables`")? {
        let (name, text) = (field(node, "name")?, field(node, "name")?.text("`name`")?);
        let unknown = || Fault::unknown(format!("unknown variable {}", quoted(text)));
        let variable = known(name, instance.variables.position(text).ok_or_else(unknown))?;
        if purchase
            .variables
            .insert(variable, whole(field(node, "value")?, "the variable", text)?)
            .is_some()
        {
            return Err(name.blame(Fault::new("this variable is listed twice")).into());
        }
    }
    Ok(())
}
