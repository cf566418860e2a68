//! Shop files: the keys that TOML and JSON share.

use super::Source;
use super::document::{Entry, Node, Value};
use crate::error::Fault;
use crate::shop::{Basket, Bundle, Choice, Item, Place, Pricing, Shop, limits, rule_syntax};

const DEFAULT_DECIMALS: u32 = 2;

pub(super) fn read(root: &Node, source: &Source) -> Result<(Shop, Option<Basket>), Fault> {
    let keys = ["currency", "decimals", "products", "offers", "rules", "basket"];
    let [currency, decimals, products, offers, rules, wanted] = root.fields("a shop", keys)?;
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
    let products = products.ok_or_else(|| root.blame(Fault::new("the shop has no `products`")))?;
    for entry in products.table("`products`")? {
        let price = amount(&entry.node, &shop).map_err(|fault| explain_misplaced(entry, fault))?;
        let added = shop.add_named_product(entry.key.to_string(), price);
        added.map_err(|fault| fault.at(entry.key_span.clone()))?;
    }
    for node in offers.map_or(Ok(&[][..]), |offers| offers.list("`offers`"))? {
        add_offer(node, &mut shop)?;
    }
    if let Some(rules) = rules {
        add_rules(rules, source, &mut shop)?;
    }
    let wanted = wanted.map(|node| basket(node, &shop)).transpose()?;
    Ok((shop, wanted))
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
    let items = items.map_or(Ok(&[][..]), |items| items.table("`items`"))?;
    let choices = choose.map_or(Ok(&[][..]), |choose| choose.list("`choose`"))?;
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
    let product = |name: &Node| shop.product(name.text("a product")?).map_err(|it| name.blame(it));
    let from = from.list("`from`")?.iter().map(product).collect::<Result<_, _>>()?;
    Ok(Choice { count: count.count("`count`")?, from })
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
