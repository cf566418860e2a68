//! A basket as JSON, as on one line of a batch: `{"id": ..., "basket": {...}, "rules": [...]}`.

use std::sync::Arc;

use serde_json::value::RawValue;

use super::document::{Node, Value, elements, parse_json};
use super::{Source, shop_file};
use crate::advice::flag_or_call;
use crate::error::{Diagnostic, Fault};
use crate::shop::rule_syntax::Reach;
use crate::shop::{Instance, Location, Shop};

const KEYS: [&str; 3] = ["id", "basket", "rules"];

/// The line's `id` as written, where it has one, and its question or what is wrong with it.
pub(crate) fn read<'a>(
    line: &'a str,
    (file, number): (&str, u64),
    shop: &Arc<Shop>,
    allows_extra: bool,
) -> (Option<&'a RawValue>, Result<Instance, Fault>) {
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
    let first = || Location { file: file.to_owned(), line: number as usize };
    (id, instance(&root, line, first, shop, Use::InABatch { allows_extra }, Diagnostic::from))
}

#[derive(Clone, Copy)]
enum Use {
    /// It is priced as it is, so its rules need only cover what its basket can use.
    InABatch {
        allows_extra: bool,
    },
    Any,
}

/// `first` is where `text` begins, and `locate` ties a note to it.
fn instance(
    root: &Node,
    text: &str,
    first: impl FnOnce() -> Location,
    shop: &Arc<Shop>,
    used: Use,
    locate: impl Fn(Fault) -> Diagnostic,
) -> Result<Instance, Fault> {
    let [_, basket, rules] = root.fields("a batch line", KEYS)?;
    let basket =
        shop_file::basket(basket.ok_or_else(|| Fault::new("this line has no `basket`"))?, shop)?;
    let mut instance = Instance::from_parts(Arc::clone(shop), basket)?;
    if let Use::InABatch { allows_extra } = used {
        instance.set_allow_extra(allows_extra);
    }
    let rules = elements(rules, "`rules`")?;
    if !rules.is_empty() {
        let in_the_rules =
            |fault: Fault| Fault { message: format!("in `rules`: {}", fault.message), ..fault };
        let reach = match used {
            Use::InABatch { .. } => Reach::FinalBasket(&instance),
            Use::Any => Reach::Basket(&instance),
        };
        let (parsed, remarks) =
            shop_file::read_rules(rules, text, first(), reach).map_err(in_the_rules)?;
        instance.extend(parsed.variables, parsed.rulebook)?;
        instance
            .rule_notes
            .extend(remarks.into_iter().map(|remark| remark.into_diagnostic(&locate)));
    }
    Ok(instance)
}

/// Whether a basket's file is JSON, and no table.
pub(super) fn is_json(source: &Source) -> bool {
    let inside = source.text().trim_start().strip_prefix('{').map(str::trim_start);
    inside.is_some_and(|inside| inside.starts_with(['"', '}']))
}

/// Whether it is like a line of a batch, with none of a shop's other keys. With `rules` and no
/// `id`, it is a shop file.
pub(super) fn has_only_a_basket(source: &Source) -> bool {
    let first_key = source.text().split('"').nth(1).unwrap_or_default();
    // The first key spares a large shop file a second parse.
    if !is_json(source) || !KEYS.contains(&first_key) {
        return false;
    }
    let Ok(root) = parse_json(source.text()) else { return false };
    root.fields("", KEYS).is_ok_and(|[id, _, rules]| id.is_some() || rules.is_none())
}

/// A file like one line of a batch, or with just the products and their counts.
pub(super) fn read_file(source: &Source, shop: Arc<Shop>) -> Result<Instance, Fault> {
    let text = source.text();
    let root = parse_json(text).map_err(|fault| match text.trim().split_once('\n') {
        Some((line, _)) if parse_json(line).is_ok() => fault.help(flag_or_call(
            "`shopilp batch` prices a basket on each line",
            "`Batch` prices a basket on each line",
        )),
        _ => fault,
    })?;
    if let Some(Node { value: Value::Table(_), .. }) = root.get("basket") {
        let first = || Location { file: source.name().to_owned(), line: 1 };
        return instance(&root, text, first, &shop, Use::Any, |fault| source.locate(fault));
    }
    let basket = shop_file::basket(&root, &shop)?;
    Instance::from_parts(shop, basket)
}
