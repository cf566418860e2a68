//! A basket as JSON, as on one line of a batch: `{"id": ..., "basket": {...}}`.

use serde_json::value::RawValue;

use super::document::{Node, Value, parse_json};
use super::{Source, shop_file};
use crate::advice::flag_or_call;
use crate::error::Fault;
use crate::shop::{Basket, Shop};

const KEYS: [&str; 2] = ["id", "basket"];

/// The line's `id` as written, where it has one, and its basket or what is wrong with it.
pub(crate) fn read<'a>(
    line: &'a str,
    shop: &Shop,
) -> (Option<&'a RawValue>, Result<Basket, Fault>) {
    let root = match parse_json(line) {
        Ok(root) => root,
        Err(fault) => return (None, Err(fault)),
    };
    let id = root.get("id").map(|id| {
        let as_written = serde_json::from_str(&line[id.span.clone()]);
        as_written
            .map_err(|error| id.blame(Fault::syntax(format!("invalid JSON in `id`: {error}"))))
    });
    let id = match id.transpose() {
        Ok(id) => id,
        Err(fault) => return (None, Err(fault)),
    };
    (id, basket(&root, shop))
}

fn basket(root: &Node, shop: &Shop) -> Result<Basket, Fault> {
    let [_, basket] = root.fields("a batch line", KEYS)?;
    shop_file::basket(basket.ok_or_else(|| Fault::new("this line has no `basket`"))?, shop)
}

/// Whether a basket's file is JSON, and no table.
pub(super) fn is_json(source: &Source) -> bool {
    let inside = source.text().trim_start().strip_prefix('{').map(str::trim_start);
    inside.is_some_and(|inside| inside.starts_with(['"', '}']))
}

/// Whether it is like a line of a batch, with none of a shop's other keys.
pub(super) fn has_only_a_basket(source: &Source) -> bool {
    let first_key = source.text().split('"').nth(1).unwrap_or_default();
    is_json(source)
        && KEYS.contains(&first_key)
        && parse_json(source.text()).is_ok_and(|root| root.fields("", KEYS).is_ok())
}

/// A file like one line of a batch, or with just the products and their counts.
pub(super) fn read_file(text: &str, shop: &Shop) -> Result<Basket, Fault> {
    let root = parse_json(text).map_err(|fault| match text.trim().split_once('\n') {
        Some((line, _)) if parse_json(line).is_ok() => fault.help(flag_or_call(
            "`shopilp batch` prices a basket on each line",
            "`Batch` prices a basket on each line",
        )),
        _ => fault,
    })?;
    match root.get("basket") {
        Some(Node { value: Value::Table(_), .. }) => basket(&root, shop),
        _ => shop_file::basket(&root, shop),
    }
}
