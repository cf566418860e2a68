//! Shop files: the keys that TOML and JSON share.

mod attributes;
mod promotions;
mod selections;
mod sellers;
mod values;

use self::attributes::Rows;
use self::values::{amount, explain_misplaced, one_of};
use super::Source;
use super::document::{Entry, Node, Value, elements, entries};
use crate::advice::{advice, flag_or_call};
use crate::error::Fault;
use crate::remarks::Remarks;
use crate::shop::names::Names;
use crate::shop::rule_syntax::{self, Parsed, Passage, Reach};
use crate::shop::{Basket, Location, RoundOn, Rounding, Shop, Want, limits};
use crate::text::LineCounter;

const DEFAULT_DECIMALS: u32 = 2;
pub(super) const KEYS: [&str; 14] = [
    "currency",
    "decimals",
    "rounding",
    "round_on",
    "products",
    "sellers",
    "attributes",
    "groups",
    "offers",
    "discounts",
    "rules",
    "basket",
    "fillers",
    // Only editors read it.
    "$schema",
];
const ROUNDINGS: [(&str, Rounding); 5] = [
    ("half-up", Rounding::HalfUp),
    ("half-down", Rounding::HalfDown),
    ("half-even", Rounding::HalfEven),
    ("down", Rounding::Down),
    ("up", Rounding::Up),
];

/// The shop with its settings and its own products. Tables may add more before [`finish`].
pub(super) fn begin(
    root: &Node,
    has_tables: bool,
    given_decimals: Option<u32>,
) -> Result<Shop, Fault> {
    let [currency, decimals, rounding, round_on, products, sellers, ..] =
        root.fields("a shop", KEYS)?;
    let mut shop = Shop::new();
    if let Some(currency) = currency {
        shop.set_currency(currency.text("`currency`")?);
    }
    shop.decimals = match decimals {
        Some(node) => {
            let decimals = limits::DECIMALS.check(node.decimal("`decimals`", 0)?, "`decimals`");
            decimals.map_err(|fault| node.blame(fault))? as u32
        }
        None => given_decimals.unwrap_or(DEFAULT_DECIMALS),
    };
    limits::DECIMALS.check(shop.decimals, "the number of decimals")?;
    if let Some((node, given)) =
        decimals.zip(given_decimals).filter(|&(_, given)| given != shop.decimals)
    {
        let setting = flag_or_call("--decimals", "Reader::decimals");
        let cause = format!("`decimals` is {} here, and {given} was asked for", shop.decimals);
        let help = advice!("make this and `{setting}` agree", setting);
        return Err(node.blame(Fault::ambiguous(cause).help(help)));
    }
    let units = [("item", RoundOn::Item), ("offer", RoundOn::Offer)];
    shop.set_rounding(
        one_of(rounding, "`rounding`", &ROUNDINGS)?,
        one_of(round_on, "`round_on`", &units)?,
    );
    if products.is_none() && sellers.is_none() && !has_tables {
        let fault = Fault::new("the shop has no `products`");
        let setting = flag_or_call("--prices FILE", "Reader::prices");
        return Err(root.blame(
            fault.help(advice!("list them, or give a price list with `{setting}`", setting)),
        ));
    }
    for entry in entries(products, "`products`")? {
        let price = amount(&entry.node, "a price", &shop)
            .map_err(|fault| explain_misplaced(entry, fault))?;
        let added = shop.add_named_product(entry.key.to_string(), price);
        added.map_err(|fault| fault.at(entry.key_span.clone()))?;
    }
    Ok(shop)
}

/// Adds the sellers, once every product with a regular price is known.
pub(super) fn add_sellers(root: &Node, source: &Source, shop: &mut Shop) -> Result<(), Fault> {
    let [_, _, _, _, _, sellers, ..] = root.fields("a shop", KEYS)?;
    let mut rows = Rows::new(source);
    entries(sellers, "`sellers`")?.iter().try_for_each(|entry| sellers::add(entry, shop, &mut rows))
}

/// Adds everything else that names products. Returns the file's basket, if it has one.
pub(super) fn finish(
    root: &Node,
    source: &Source,
    shop: &mut Shop,
) -> Result<Option<Basket>, Fault> {
    let [.., sellers, attributes, groups, offers, discounts, rules, wanted, fillers, _] =
        root.fields("a shop", KEYS)?;
    for entry in entries(groups, "`groups`")? {
        let product = |name: &Node| {
            shop.products_meant(name.text("a product")?).map_err(|fault| name.blame(fault))
        };
        let members =
            entry.node.list("a group").map_err(|fault| explain_misplaced(entry, fault))?;
        let members: Vec<Vec<usize>> = members.iter().map(product).collect::<Result<_, _>>()?;
        shop.add_to_group(&entry.key, members.concat())
            .map_err(|fault| fault.at(entry.key_span.clone()))?;
    }
    let mut rows = Rows::new(source);
    rows.add_for_products(attributes, shop)?;
    for node in elements(offers, "`offers`")? {
        promotions::add_offer(node, None, shop, &mut rows)?;
    }
    for node in elements(discounts, "`discounts`")? {
        promotions::add_discount(node, None, shop)?;
    }
    for entry in entries(sellers, "`sellers`")? {
        sellers::add_deals(entry, shop, &mut rows)?;
    }
    add_rules(elements(rules, "`rules`")?, source, shop)?;
    for entry in entries(fillers, "`fillers`")? {
        let added = shop.set_named_filler(&entry.key, entry.node.count("a filler's count")?.into());
        added.map_err(|fault| explain_misplaced(entry, fault.at(entry.key_span.clone())))?;
    }
    wanted.map(|node| basket(node, shop)).transpose()
}

/// What a finished shop may do otherwise than its author expects.
pub(super) fn warnings(root: &Node, shop: &Shop) -> Remarks {
    let discounts = elements(root.get("discounts"), "`discounts`").unwrap_or_default();
    let mut remarks = promotions::warnings(discounts, shop);
    promotions::note_idle_ones(root, shop, &mut remarks);
    for entry in entries(root.get("sellers"), "`sellers`").unwrap_or_default() {
        sellers::note_null_shipping(entry, shop, &mut remarks);
        sellers::note_steps_without_a_base(entry, shop, &mut remarks);
    }
    remarks
}

/// Every name that the file uses as a product's, or perhaps a group's.
pub(super) fn mentioned(node: &Node, is_among_names: bool, names: &mut Names) {
    match &node.value {
        Value::Text(name) | Value::Number(name) if is_among_names => note(name, names),
        Value::List(list) => {
            list.iter().for_each(|element| mentioned(element, is_among_names, names))
        }
        Value::Table(table) => {
            for Entry { key, node, .. } in table {
                match (&**key, &node.value) {
                    (
                        "products" | "items" | "basket" | "fillers" | "surcharge",
                        Value::Table(table),
                    ) => {
                        let keys = table.iter().map(|entry| &entry.key);
                        keys.for_each(|key| note(key, names));
                    }
                    ("attributes", Value::Table(table)) => {
                        let of_products =
                            table.iter().filter(|it| matches!(it.node.value, Value::Table(_)));
                        of_products.for_each(|entry| note(&entry.key, names));
                    }
                    _ => {
                        let holds_names = ["from", "except", "groups", "product"].contains(&&**key);
                        mentioned(node, is_among_names || holds_names, names);
                    }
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
        let at_the_key = |fault: Fault| fault.at(entry.key_span.clone());
        let want =
            shop.want(&entry.key).map_err(|fault| explain_misplaced(entry, at_the_key(fault)))?;
        let is_unknown = matches!(want, Want::Unknown(_));
        let count = entry.node.count("a quantity");
        let count = count
            .map_err(|fault| if is_unknown { explain_misplaced(entry, fault) } else { fault })?;
        let added = basket.add_want(shop, want, count);
        added.map_err(
            |fault| if is_unknown { at_the_key(fault) } else { entry.node.blame(fault) },
        )?;
    }
    Ok(basket)
}

/// The texts under `rules`, as far as they are any.
pub(super) fn rule_texts<'n>(root: &'n Node) -> impl Iterator<Item = &'n str> {
    let rules = elements(root.get("rules"), "`rules`").unwrap_or_default();
    rules.iter().filter_map(|rule| rule.text("a rule").ok())
}

fn add_rules(rules: &[Node], source: &Source, shop: &mut Shop) -> Result<(), Fault> {
    let first = Location { file: source.name().to_owned(), line: 1 };
    let (parsed, remarks) = read_rules(rules, source.text(), first, Reach::Shop(shop))?;
    shop.rule_notes.extend(source.locate_all(remarks));
    shop.extend(parsed.variables, parsed.rulebook)
}

/// The list under `rules`, in a `text` whose first line is `first`.
pub(super) fn read_rules(
    rules: &[Node],
    text: &str,
    first: Location,
    reach: Reach,
) -> Result<(Parsed, Remarks), Fault> {
    let mut lines = LineCounter::new(text);
    let (mut passages, mut starts) = (Vec::new(), Vec::new());
    for node in rules {
        let rule = node.text("a rule")?;
        // A string with escapes is not in the file as it reads, so its faults point at all of it.
        let start = text[node.span.clone()].find(rule).map(|offset| node.span.start + offset);
        let at = start.unwrap_or(node.span.start);
        let line = first.line - 1 + lines.line_of(at);
        passages.push(Passage { text: rule, start: Location { file: first.file.clone(), line } });
        starts.push(start);
    }
    let in_the_file = |at: usize, fault: Fault| match starts[at].zip(fault.span.clone()) {
        Some((start, span)) => fault.at(start + span.start..start + span.end),
        None => rules[at].blame(fault),
    };
    let parsed = rule_syntax::parse(&passages, reach);
    let mut parsed = parsed.map_err(|(at, fault)| in_the_file(at, fault))?;
    let mut remarks = Remarks::default();
    for note in parsed.notes.drain(..) {
        remarks.note(note.topic, in_the_file(note.passage, note.fault));
    }
    Ok((parsed, remarks))
}
