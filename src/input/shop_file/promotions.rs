//! A shop file's offers and discounts.

use super::values::{amount, item, one_of, optional_amount, optional_count, share};
use crate::error::Fault;
use crate::input::document::{Node, Value, elements, entries};
use crate::shop::{Bundle, Choice, Coupon, Member, PlacePrice, Pricing, Reduction, Shop};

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

pub(super) fn add_offer(node: &Node, shop: &mut Shop) -> Result<(), Fault> {
    let keys = ["name", "items", "choose", "price", "percent_off", "amount_off", "limit", "spend"];
    let [name, items, choose, price, percent_off, amount_off, limit, spend] =
        node.fields("an offer", keys)?;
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
    let (items, choices) = (entries(items, "`items`")?, elements(choose, "`choose`")?);
    let items = items
        .iter()
        .map(|entry| item(entry, |name| shop.product(name)))
        .collect::<Result<_, _>>()?;
    let (choices, members): (Vec<_>, _) =
        choices.iter().map(|node| choice(node, shop)).collect::<Result<_, _>>()?;
    let products = shop.fill_places(members).map_err(|fault| name.unwrap_or(node).blame(fault))?;
    let bundle = Bundle {
        items,
        choices: choices
            .into_iter()
            .zip(products)
            .map(|(it, from)| Choice { from, ..it })
            .collect(),
        pricing,
        limit: optional_count(limit, "`limit`")?,
        spend: optional_amount(spend, "`spend`", shop)?.unwrap_or(0),
    };
    let label = match name {
        Some(name) => name.text("`name`")?.to_owned(),
        None => (shop.offers.len() + 1).to_string(),
    };
    shop.add_named_offer(label, bundle).map_err(|fault| name.unwrap_or(node).blame(fault))
}

/// A place without its products, and what its `from` names.
fn choice(node: &Node, shop: &Shop) -> Result<(Choice, Vec<Member>), Fault> {
    let keys = ["from", "count", "min", "max", "each", "percent_off", "cheapest"];
    let [from, count, min, max, each, percent_off, cheapest] =
        node.fields("a `choose` entry", keys)?;
    let from = from.ok_or_else(|| node.blame(Fault::new("a `choose` entry needs `from`")))?;
    at_most_one("a place", &[("count", count), ("min", min)])?;
    at_most_one("a place", &[("count", count), ("max", max)])?;
    at_most_one("a place", &[("each", each), ("percent_off", percent_off)])?;

    let size = optional_count(count, "`count`")?;
    let least = size.or(optional_count(min, "`min`")?).unwrap_or(1);
    let most = size.or(optional_count(max, "`max`")?);
    Choice::check_sizes(least, most)
        .map_err(|it| count.or(min).or(max).unwrap_or(node).blame(it))?;

    let blame = |fault| cheapest.unwrap_or(node).blame(fault);
    let reduced = optional_count(cheapest, "`cheapest`")?;
    reduced.map_or(Ok(()), |reduced| Choice::check_cheapest(reduced, size)).map_err(blame)?;
    let (each, share) =
        (optional_amount(each, "`each`", shop)?, percent_off.map(share).transpose()?);
    let price = PlacePrice::new(each, share, reduced).map_err(blame)?;
    Ok((Choice { min: least, max: most, from: Vec::new(), price }, members(from, shop)?))
}

/// `from` is a name, a list of names, or `"*"` for all.
fn members(from: &Node, shop: &Shop) -> Result<Vec<Member>, Fault> {
    let named =
        |name: &Node| shop.member(name.text("a product or a group")?).map_err(|it| name.blame(it));
    match &from.value {
        Value::Text(text) if text == "*" => Ok(vec![Member::All]),
        Value::List(names) => names.iter().map(named).collect(),
        _ => Ok(vec![named(from)?]),
    }
}

pub(super) fn add_discount(node: &Node, shop: &mut Shop) -> Result<(), Fault> {
    let keys = ["name", "percent_off", "amount_off", "spend", "spend_on", "max_off", "tier"];
    let [name, percent_off, amount_off, spend, spend_on, max_off, tier] =
        node.fields("a discount", keys)?;
    let name = name.ok_or_else(|| node.blame(Fault::new("a discount needs a `name`")))?;
    at_most_one("a discount", &[("percent_off", percent_off), ("amount_off", amount_off)])?;
    let reduction = match (percent_off, amount_off) {
        (Some(percent), _) => Reduction::Percent(share(percent)?),
        (_, Some(off)) => Reduction::Amount(amount(off, "`amount_off`", shop)?),
        (None, None) => {
            return Err(name.blame(Fault::new("a discount needs `percent_off` or `amount_off`")));
        }
    };
    let discount = Coupon {
        name: name.text("`name`")?.to_owned(),
        reduction,
        spend: optional_amount(spend, "`spend`", shop)?.unwrap_or(0),
        is_on_regular: one_of(spend_on, "`spend_on`", &[("paid", false), ("regular", true)])?,
        max_off: optional_amount(max_off, "`max_off`", shop)?,
        tier: tier.map(|tier| tier.text("`tier`").map(str::to_owned)).transpose()?,
    };
    shop.push_discount(discount).map_err(|fault| name.blame(fault))
}
