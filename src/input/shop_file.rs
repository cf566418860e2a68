//! Shop files: the keys that TOML and JSON share.

use super::Source;
use super::document::{Entry, Node, Value, elements, entries};
use crate::error::Fault;
use crate::shop::names::Names;
use crate::shop::{Basket, Bundle, Choice, Item, Place, Pricing, Shop, limits, rule_syntax};

const DEFAULT_DECIMALS: u32 = 2;
const KEYS: [&str; 7] = ["currency", "decimals", "products", "groups", "offers", "rules", "basket"];

/// The shop with its settings and its own products. A price list may add more before [`finish`].
pub(super) fn begin(root: &Node, has_price_list: bool) -> Result<Shop, Fault> {
    let [currency, decimals, products, ..] = root.fields("a shop", KEYS)?;
    let mut shop = Shop::new();
    if let Some(currency) = currency {
        shop.set_currency(currency.text("`currency`")?);
    }
    shop.decimals = match decimals {
        Some(node) => {
            let decimals = limits::DECIMALS.check(node.decimal("`decimals`", 0)?, "`decimals`");
            decimals.map_err(|fault| node.blame(fault))? as u32
        }
        None => DEFAULT_DECIMALS,
    };
    if products.is_none() && !has_price_list {
        let fault = Fault::new("the shop has no `products`");
        return Err(root.blame(fault.help("list them, or give a price list with `--prices FILE`")));
    }
    for entry in entries(products, "`products`")? {
        let price = amount(&entry.node, &shop).map_err(|fault| explain_misplaced(entry, fault))?;
        let added = shop.add_named_product(entry.key.to_string(), price);
        added.map_err(|fault| fault.at(entry.key_span.clone()))?;
    }
    Ok(shop)
}

/// Adds everything that names products. Returns the file's basket, if it has one.
pub(super) fn finish(
    root: &Node,
    source: &Source,
    shop: &mut Shop,
) -> Result<Option<Basket>, Fault> {
    let [_, _, _, groups, offers, rules, wanted] = root.fields("a shop", KEYS)?;
    for entry in entries(groups, "`groups`")? {
        let product =
            |name: &Node| shop.product(name.text("a product")?).map_err(|it| name.blame(it));
        let members =
            entry.node.list("a group").map_err(|fault| explain_misplaced(entry, fault))?;
        let members: Vec<usize> = members.iter().map(product).collect::<Result<_, _>>()?;
        shop.add_to_group(&entry.key, members).map_err(|fault| fault.at(entry.key_span.clone()))?;
    }
    for node in elements(offers, "`offers`")? {
        add_offer(node, shop)?;
    }
    if let Some(rules) = rules {
        add_rules(rules, source, shop)?;
    }
    wanted.map(|node| basket(node, shop)).transpose()
}

/// Every name that the file uses as a product's, or perhaps a group's.
pub(super) fn mentioned(node: &Node, is_among_names: bool, names: &mut Names) {
    match &node.value {
        Value::Text(name) | Value::Number(name) if is_among_names => note(name, names),
        Value::List(list) => list.iter().for_each(|it| mentioned(it, is_among_names, names)),
        Value::Table(table) => {
            for Entry { key, node, .. } in table {
                match (&**key, &node.value) {
                    ("products" | "items" | "basket", Value::Table(table)) => {
                        let keys = table.iter().map(|entry| &entry.key);
                        keys.for_each(|key| note(key, names));
                    }
                    _ => mentioned(node, is_among_names || key == "from" || key == "groups", names),
                }
            }
        }
        _ => {}
    }
}

fn note(name: &str, names: &mut Names) {
    if !names.knows(name) {
        names.push(name.to_owned());
    }
}

/// Reads a table of product names and counts.
pub(super) fn basket(node: &Node, shop: &Shop) -> Result<Basket, Fault> {
    let mut basket = Basket::default();
    for entry in node.table("`basket`")? {
        let Item { product, count } = item(entry, shop)?;
        basket.add(shop, product, count).map_err(|fault| entry.node.blame(fault))?;
    }
    Ok(basket)
}

/// TOML puts a key in the table above it, which surprises whoever appends one.
fn explain_misplaced(entry: &Entry, fault: Fault) -> Fault {
    match (&*entry.key, &entry.node.value) {
        ("rules" | "currency" | "decimals", _) => {
            fault.help(format!("in TOML, `{}` must stand above the first table", entry.key))
        }
        (_, Value::Table(_)) => fault.help("write `name = price`; a name with a dot needs quotes"),
        _ => fault,
    }
}

fn amount(node: &Node, shop: &Shop) -> Result<i64, Fault> {
    let price = node.decimal("a price", shop.decimals)?;
    limits::AMOUNT.check(price, "a price").map_err(|fault| node.blame(fault))
}

fn item(entry: &Entry, shop: &Shop) -> Result<Item, Fault> {
    let product = shop.product(&entry.key).map_err(|fault| fault.at(entry.key_span.clone()));
    let product = product.map_err(|fault| explain_misplaced(entry, fault))?;
    Ok(Item { product, count: entry.node.count("a quantity")? })
}

fn add_offer(node: &Node, shop: &mut Shop) -> Result<(), Fault> {
    let keys = ["name", "items", "choose", "price", "percent_off", "limit"];
    let [name, items, choose, price, percent_off, limit] = node.fields("an offer", keys)?;
    let pricing = match (price, percent_off) {
        (Some(price), None) => Pricing::Fixed(amount(price, shop)?),
        (None, Some(percent)) => match percent
            .decimal("`percent_off`", Pricing::PERCENT_DECIMALS)?
        {
            share if (0..=Pricing::EVERYTHING_OFF.into()).contains(&share) => {
                Pricing::PercentOff(share as i64)
            }
            _ => return Err(percent.blame(Fault::new("`percent_off` must be between 0 and 100"))),
        },
        (Some(_), Some(percent)) => {
            return Err(
                percent.blame(Fault::new("an offer has `price` or `percent_off`, not both"))
            );
        }
        (None, None) => {
            return Err(node.blame(Fault::new("an offer needs `price` or `percent_off`")));
        }
    };
    let items = entries(items, "`items`")?;
    let choices = elements(choose, "`choose`")?;
    let bundle = Bundle {
        items: items.iter().map(|entry| item(entry, shop)).collect::<Result<_, _>>()?,
        choices: choices.iter().map(|node| choice(node, shop)).collect::<Result<_, _>>()?,
        pricing,
        limit: limit.map(|limit| limit.count("`limit`")).transpose()?,
    };
    let label = match name {
        Some(name) => name.text("`name`")?.to_owned(),
        None => (shop.offers.len() + 1).to_string(),
    };
    shop.add_named_offer(label, bundle).map_err(|fault| name.unwrap_or(node).blame(fault))
}

fn choice(node: &Node, shop: &Shop) -> Result<Choice, Fault> {
    let [Some(count), Some(from)] = node.fields("a `choose` entry", ["count", "from"])? else {
        return Err(node.blame(Fault::new("a `choose` entry needs `count` and `from`")));
    };
    Ok(Choice { count: count.count("`count`")?, from: members(from, shop)? })
}

/// The products that `from` stands for: a name, a list of names, or `"*"` for all.
fn members(from: &Node, shop: &Shop) -> Result<Vec<usize>, Fault> {
    let named =
        |name: &Node| shop.members(name.text("a product or a group")?).map_err(|it| name.blame(it));
    match &from.value {
        Value::Text(text) if text == "*" => Ok((0..shop.prices.len()).collect()),
        Value::List(names) => Ok(names.iter().map(named).collect::<Result<Vec<_>, _>>()?.concat()),
        _ => named(from),
    }
}

fn add_rules(rules: &Node, source: &Source, shop: &mut Shop) -> Result<(), Fault> {
    let (text, mut counted_to) = (source.text(), 0);
    let mut place = Place { file: source.name().to_owned(), line: 1 };
    for node in rules.list("`rules`")? {
        let rule = node.text("a rule")?;
        // A string with escapes is not in the file as it reads, so its faults point at all of it.
        let start = text[node.span.clone()].find(rule).map(|offset| node.span.start + offset);
        let at = start.unwrap_or(node.span.start);
        place.line += text[counted_to..at].matches('\n').count();
        counted_to = at;
        let parsed = rule_syntax::parse(rule, &place, shop).map_err(|fault| {
            match start.zip(fault.span.clone()) {
                Some((start, span)) => fault.at(start + span.start..start + span.end),
                None => node.blame(fault),
            }
        })?;
        parsed.into_iter().for_each(|rule| shop.push_rule(rule));
    }
    Ok(())
}
