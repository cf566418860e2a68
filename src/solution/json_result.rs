//! shopilp's own JSON result, read back as a claim to check.

use super::claim::{ClaimError, from_another_model};
use crate::error::Fault;
use crate::input::document::{Node, parse_json};
use crate::model::Model;
use crate::shop::{Plan, Purchase, Shop, Use, Violation, verify};
use crate::text::quoted;

pub(super) fn read_plan(model: &Model, text: &str) -> Result<Plan, ClaimError> {
    let (root, instance) = (parse_json(text)?, model.instance);
    if let Some(status) = root.get("status")
        && !matches!(status.text("`status`")?, "optimal" | "feasible")
    {
        return Err(status.blame(Fault::new("this result reports no solution")).into());
    }
    expect_amount(&root, "regular_price", instance.regular_price())?;
    let mut purchase = Purchase::default();
    for node in field(&root, "offers")?.list("`offers`")? {
        let name = field(node, "offer")?;
        let offer = known(name, instance.shop.offer(name.text("`offer`")?))?;
        if purchase.uses.insert(offer, uses(node, offer, &instance.shop)?).is_some() {
            return Err(name.blame(Fault::new("this offer is listed twice")).into());
        }
    }
    for node in field(&root, "singles")?.list("`singles`")? {
        let name = field(node, "product")?;
        let product = known(name, instance.shop.product(name.text("`product`")?))?;
        let count = whole(field(node, "count")?, "the singles of product", name.text("")?)?;
        if purchase.singles.insert(product, count).is_some() {
            return Err(name.blame(Fault::new("this product is listed twice")).into());
        }
    }
    let plan = verify(instance, &model.rules, &purchase)?;
    expect_amount(&root, "price", plan.price)?;
    Ok(plan)
}

fn field<'a, 't>(node: &'a Node<'t>, key: &str) -> Result<&'a Node<'t>, Fault> {
    node.get(key).ok_or_else(|| node.blame(Fault::new(format!("expected the key `{key}` here"))))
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

/// The uses of one offer. What its `items` hold beyond the fixed ones fills its places.
fn uses(node: &Node, offer: usize, shop: &Shop) -> Result<Use, ClaimError> {
    let name = shop.offer_names.get(offer);
    let times = whole(field(node, "times")?, "the uses of offer", name)?;
    let mut uses = Use { times, ..Use::default() };
    let Some(items) = node.get("items") else { return Ok(uses) };
    for entry in items.table("`items`")? {
        let product = known(&entry.node, shop.product(&entry.key))?;
        let count = uses.chosen.entry(product).or_default();
        *count = count.saturating_add(whole(&entry.node, "the items of offer", name)?);
    }
    for item in &shop.offers[offer].items {
        let count = uses.chosen.entry(item.product).or_default();
        *count = count.saturating_sub(item.count.saturating_mul(times));
    }
    Ok(uses)
}
