//! A shop file's offers and discounts.

use self::Key::{Any, SellerOnly, ShopOnly};
use super::attributes::Rows;
use super::selections::{conditions, product_set, selection};
use super::values::{amount, item, one_of, optional_amount, optional_count, share};
use crate::error::Fault;
use crate::input::document::{Entry, Node, Value, elements, entries};
use crate::remarks::Remarks;
use crate::shop::attributes::Owner;
use crate::shop::{
    CheckedCondition, CheckedDiscount, CheckedOffer, CheckedPlace, PlacePrice, Pricing, Reduction,
    Selection, Shop,
};
use crate::text::{listed, quoted};

const MOST_OFFERS_NAMED: usize = 5;

/// Fails at the second of two keys that exclude each other.
fn at_most_one(owner: &str, keys: &[(&str, Option<&Node>)]) -> Result<(), Fault> {
    let mut given = keys.iter().filter_map(|&(key, node)| Some((key, node?)));
    match (given.next(), given.next()) {
        (Some((first, _)), Some((second, node))) => {
            Err(node.blame(Fault::new(format!("{owner} has `{first}` or `{second}`, not both"))))
        }
        _ => Ok(()),
    }
}

/// A key of an offer or a discount, and whose may have it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Key {
    Any(&'static str),
    ShopOnly(&'static str),
    SellerOnly(&'static str),
}

/// The values of an offer's or a discount's keys. Fails on one that is not for its owner.
fn fields<'n, 't, const N: usize>(
    node: &'n Node<'t>,
    noun: &str,
    keys: [Key; N],
    seller: Option<usize>,
) -> Result<[Option<&'n Node<'t>>; N], Fault> {
    let word = |(Any(word) | ShopOnly(word) | SellerOnly(word)): Key| word;
    let is_own = |key: &Key| match key {
        Any(_) => true,
        ShopOnly(_) => seller.is_none(),
        SellerOnly(_) => seller.is_some(),
    };
    let own = Vec::from_iter(keys.into_iter().filter(is_own).map(word));
    for entry in node.table(noun)? {
        if keys.iter().any(|key| word(*key) == entry.key && !is_own(key)) {
            let owner =
                if seller.is_some() { "the shop itself, and not of a seller" } else { "a seller" };
            let fault = Fault::new(format!("`{}` is only for {noun} of {owner}", entry.key));
            let help = format!("here the keys are {}", own.join(", "));
            return Err(fault.at(entry.key_span.clone()).help(help));
        }
    }
    node.check_keys(noun, &own)?;
    node.fields(noun, keys.map(word))
}

pub(super) fn add_offer(
    node: &Node,
    seller: Option<usize>,
    shop: &mut Shop,
    rows: &mut Rows,
) -> Result<(), Fault> {
    let keys = [
        Any("name"),
        Any("items"),
        ShopOnly("choose"),
        Any("price"),
        ShopOnly("percent_off"),
        ShopOnly("amount_off"),
        Any("limit"),
        ShopOnly("spend"),
        ShopOnly("requires"),
        SellerOnly("weight"),
        Any("attributes"),
    ];
    let [
        name,
        items,
        choose,
        price,
        percent_off,
        amount_off,
        limit,
        spend,
        requires,
        weight,
        attributes,
    ] = fields(node, "an offer", keys, seller)?;
    if seller.is_some() && price.is_none() {
        return Err(node.blame(Fault::new("a seller's offer needs a `price`")));
    }
    at_most_one(
        "an offer",
        &[("price", price), ("percent_off", percent_off), ("amount_off", amount_off)],
    )?;
    let pricing = match (price, percent_off, amount_off) {
        (Some(price), ..) => Pricing::Fixed(amount(price, "a price", shop)?),
        (_, Some(percent), _) => Pricing::PercentOff(share(percent)?),
        (.., Some(off)) => Pricing::AmountOff(amount(off, "`amount_off`", shop)?),
        (None, None, None) => Pricing::Regular,
    };
    let (items, nodes) = (entries(items, "`items`")?, elements(choose, "`choose`")?);
    let items = items
        .iter()
        .map(|entry| item(entry, |name| shop.product(name)))
        .collect::<Result<_, _>>()?;
    let (places, selections): (Vec<_>, _) =
        nodes.iter().map(|node| place(node, shop)).collect::<Result<_, _>>()?;
    let products =
        shop.fill_places(selections).map_err(|fault| name.unwrap_or(node).blame(fault))?;
    let offer = CheckedOffer {
        places: places
            .into_iter()
            .zip(products)
            .zip(nodes)
            .map(|((place, from), node)| {
                with_surcharges(CheckedPlace { from, ..place }, node, shop)
            })
            .collect::<Result<_, _>>()?,
        limit: optional_count(limit, "`limit`")?,
        spend: optional_amount(spend, "`spend`", shop)?.unwrap_or(0),
        requires: conditions(requires, shop)?,
        seller,
        weight: optional_count(weight, "`weight`")?.unwrap_or(0),
        ..CheckedOffer::new(items, pricing)
    };
    let label = match (name, seller) {
        (Some(name), _) => name.text("`name`")?.to_owned(),
        (None, Some(seller)) => {
            let number = shop.sellers.offers_by_seller[seller].len() + 1;
            format!("{}/{number}", shop.sellers.names.get(seller))
        }
        (None, None) => (shop.offers.len() + 1).to_string(),
    };
    shop.add_named_offer(label, offer).map_err(|fault| name.unwrap_or(node).blame(fault))?;
    rows.add(attributes, Owner::Offer, shop.offers.len() - 1, shop)
}

fn with_surcharges(
    mut place: CheckedPlace,
    node: &Node,
    shop: &Shop,
) -> Result<CheckedPlace, Fault> {
    let table = node.get("surcharge").filter(|node| !matches!(node.value, Value::Null));
    for Entry { key, key_span, node } in entries(table, "`surcharge`")? {
        let (amount, blame) =
            (amount(node, "a surcharge", shop)?, |fault: Fault| fault.at(key_span.clone()));
        let products = shop.products_of(vec![shop.member(key).map_err(blame)?]);
        place.add_surcharge(key, products, amount).map_err(blame)?;
    }
    Ok(place)
}

/// A place without its products, and the names that give those.
fn place(node: &Node, shop: &Shop) -> Result<(CheckedPlace, Selection), Fault> {
    let keys =
        ["from", "except", "count", "min", "max", "each", "percent_off", "cheapest", "surcharge"];
    let [from, except, count, min, max, each, percent_off, cheapest, _] =
        node.fields("a `choose` entry", keys)?;
    if from.or(except).is_none() {
        return Err(node.blame(Fault::new("a `choose` entry needs `from` or `except`")));
    }
    at_most_one("a place", &[("count", count), ("min", min)])?;
    at_most_one("a place", &[("count", count), ("max", max)])?;
    at_most_one("a place", &[("each", each), ("percent_off", percent_off)])?;

    let size = optional_count(count, "`count`")?;
    let least = size.or(optional_count(min, "`min`")?).unwrap_or(1);
    let most = size.or(optional_count(max, "`max`")?);
    CheckedPlace::check_sizes(least, most)
        .map_err(|fault| count.or(min).or(max).unwrap_or(node).blame(fault))?;

    let blame = |fault| cheapest.unwrap_or(node).blame(fault);
    let reduced = optional_count(cheapest, "`cheapest`")?;
    reduced.map_or(Ok(()), |reduced| CheckedPlace::check_cheapest(reduced, size)).map_err(blame)?;
    let (each, share) =
        (optional_amount(each, "`each`", shop)?, percent_off.map(share).transpose()?);
    let price = PlacePrice::new(each, share, reduced).map_err(blame)?;
    Ok((
        CheckedPlace { min: least, max: most, from: Vec::new(), price, surcharges: Vec::new() },
        selection(from, except, shop)?,
    ))
}

pub(super) fn add_discount(
    node: &Node,
    seller: Option<usize>,
    shop: &mut Shop,
) -> Result<(), Fault> {
    let keys = [
        Any("name"),
        Any("percent_off"),
        Any("amount_off"),
        Any("spend"),
        ShopOnly("spend_on"),
        Any("max_off"),
        Any("tier"),
        ShopOnly("from"),
        ShopOnly("except"),
        ShopOnly("requires"),
    ];
    let [name, percent_off, amount_off, spend, spend_on, max_off, tier, from, except, requires] =
        fields(node, "a discount", keys, seller)?;
    let name = name.ok_or_else(|| node.blame(Fault::new("a discount needs a `name`")))?;
    at_most_one("a discount", &[("percent_off", percent_off), ("amount_off", amount_off)])?;
    let reduction = match (percent_off, amount_off) {
        (Some(percent), _) => Reduction::Percent(share(percent)?),
        (_, Some(off)) => Reduction::Amount(amount(off, "`amount_off`", shop)?),
        (None, None) => {
            return Err(name.blame(Fault::new("a discount needs `percent_off` or `amount_off`")));
        }
    };
    let discount = CheckedDiscount {
        name: name.text("`name`")?.to_owned(),
        reduction,
        spend: optional_amount(spend, "`spend`", shop)?.unwrap_or(0),
        is_on_regular: one_of(spend_on, "`spend_on`", &[("paid", false), ("regular", true)])?,
        max_off: optional_amount(max_off, "`max_off`", shop)?,
        tier: tier.map(|tier| tier.text("`tier`").map(str::to_owned)).transpose()?,
        scope: from.or(except).map(|_| product_set(node, from, except, shop)).transpose()?,
        requires: conditions(requires, shop)?,
        seller,
    };
    shop.push_discount(discount).map_err(|fault| name.blame(fault))
}

/// A warning for each scoped discount that leaves an offer out of its base, although the offer has
/// some of its products.
pub(super) fn warnings(discounts: &[Node], shop: &Shop) -> Remarks {
    let mut remarks = Remarks::default();
    let with_offers = discounts.iter().zip(&shop.discounts).zip(shop.offers_partly_in_scope());
    for ((node, discount), offers) in with_offers.filter(|(_, offers)| !offers.is_empty()) {
        let names = offers.iter().map(|&offer| shop.offer_names.get(offer as usize));
        let (name, names) = (quoted(&discount.name), listed(names, MOST_OFFERS_NAMED));
        let noun = if offers.len() > 1 { "offers" } else { "offer" };
        let fault = Fault::new(format!("the discount {name} takes nothing off the {noun} {names}"));
        let help = "an offer with one joint price counts only if all the products that it names are in scope";
        remarks.warn("partly in scope", node.get("name").unwrap_or(node).blame(fault.help(help)));
    }
    remarks
}

/// A note on the offers and discounts that nothing can use, since only sellers have their products.
pub(super) fn note_idle_ones(root: &Node, shop: &Shop, remarks: &mut Remarks) {
    if shop.sellers.is_empty() {
        return;
    }
    let is_a_sellers = |product: &usize| !shop.sells(*product);
    let is_unmet = |conditions: &[CheckedCondition]| {
        let asks_for_items = |condition: &&CheckedCondition| condition.count + condition.spend > 0;
        let mut asking = conditions.iter().filter(asks_for_items);
        asking.any(|condition| condition.among.products().is_empty())
    };
    let is_an_idle_offer = |offer: &CheckedOffer| {
        offer.items.iter().any(|item| is_a_sellers(&item.product))
            || offer.places.iter().any(|place| place.from.iter().all(is_a_sellers))
            || is_unmet(&offer.requires)
    };
    let has_only_sellers = shop.has_only_sellers();
    let is_an_idle_discount = |discount: &CheckedDiscount| {
        discount.scope.as_ref().map_or(has_only_sellers, |scope| scope.products().is_empty())
            || is_unmet(&discount.requires)
    };

    let nodes = |key| elements(root.get(key), key).unwrap_or_default();
    let offers = shop.offers.iter().map(is_an_idle_offer).zip(shop.offer_names.iter());
    let discounts = shop.discounts.iter().map(is_an_idle_discount).zip(shop.discount_names.iter());
    let all = offers.zip(nodes("offers")).chain(discounts.zip(nodes("discounts")));
    let (names, nodes): (Vec<&str>, Vec<&Node>) =
        all.filter_map(|((is_idle, name), node)| is_idle.then_some((name, node))).unzip();
    if let Some(first) = nodes.first() {
        let names = listed(names, MOST_OFFERS_NAMED);
        let fault = Fault::new(format!("nothing can use {names}: only sellers have the products"));
        let help = "the shop's own offers and discounts are for products with a regular price; a seller's stand under that seller";
        remarks.note("idle promotions", first.blame(fault.help(help)));
    }
}
