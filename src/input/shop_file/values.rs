//! The values that a shop file's keys take.

use crate::error::Fault;
use crate::input::document::{Entry, Node, Value};
use crate::shop::{Item, Share, Shop, limits};
use crate::text::quoted;

/// TOML puts a key in the table above it, which surprises whoever appends one.
pub(super) fn explain_misplaced(entry: &Entry, fault: Fault) -> Fault {
    match (&*entry.key, &entry.node.value) {
        (
            "rules" | "currency" | "decimals" | "rounding" | "round_on" | "fillers" | "attributes",
            _,
        ) => fault.help(format!("in TOML, `{}` must stand above the first table", entry.key)),
        (_, Value::Table(_)) => fault.help("write `name = price`; a name with a dot needs quotes"),
        _ => fault,
    }
}

pub(super) fn amount(node: &Node, what: &str, shop: &Shop) -> Result<i64, Fault> {
    let amount = node.decimal(what, shop.decimals)?;
    limits::AMOUNT.check(amount, what).map_err(|fault| node.blame(fault))
}

pub(super) fn optional_amount(
    node: Option<&Node>,
    what: &str,
    shop: &Shop,
) -> Result<Option<i64>, Fault> {
    node.map(|node| amount(node, what, shop)).transpose()
}

pub(super) fn optional_count(node: Option<&Node>, what: &str) -> Result<Option<i64>, Fault> {
    node.map(|node| node.count(what)).transpose()
}

pub(super) fn share(node: &Node) -> Result<Share, Fault> {
    Share::checked(node.decimal("`percent_off`", Share::DECIMALS)?)
        .map_err(|fault| node.blame(fault))
}

pub(super) fn item(
    entry: &Entry,
    find: impl Fn(&str) -> Result<usize, Fault>,
) -> Result<Item, Fault> {
    let product = find(&entry.key).map_err(|fault| fault.at(entry.key_span.clone()));
    let product = product.map_err(|fault| explain_misplaced(entry, fault))?;
    Ok(Item { product, count: entry.node.count("a quantity")? })
}

/// What the word stands for. If it is left out, that is the first of the `words`.
pub(super) fn one_of<T: Copy>(
    node: Option<&Node>,
    what: &str,
    words: &[(&str, T)],
) -> Result<T, Fault> {
    let Some(node) = node else { return Ok(words[0].1) };
    let written = node.text(what)?;
    let spelling = written.trim().to_lowercase().replace(['_', ' '], "-");
    words.iter().find(|word| word.0 == spelling).map(|word| word.1).ok_or_else(|| {
        let known: Vec<&str> = words.iter().map(|word| word.0).collect();
        let fault = Fault::new(format!("{what} can't be {}", quoted(written)));
        node.blame(fault.help(format!("it is one of {}", known.join(", "))))
    })
}
