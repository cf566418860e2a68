//! One line of a batch: `{"id": ..., "basket": {...}}`.

use serde_json::value::RawValue;

use super::document::parse_json;
use super::shop_file;
use crate::error::Fault;
use crate::shop::{Basket, Shop};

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
    let basket = root.fields("a batch line", ["id", "basket"]).and_then(|[_, basket]| {
        shop_file::basket(basket.ok_or_else(|| Fault::new("this line has no `basket`"))?, shop)
    });
    (id, basket)
}
