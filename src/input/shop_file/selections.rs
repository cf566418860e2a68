//! The keys `from` and `except`, and the conditions that are made of them.

use super::values::{optional_amount, optional_count};
use crate::error::Fault;
use crate::input::document::{Node, Value};
use crate::shop::{CheckedCondition, Member, ProductSet, Selection, Shop};

/// A value that may be one thing or a list of them.
fn one_or_many<'n, 'a>(node: &'n Node<'a>) -> &'n [Node<'a>] {
    match &node.value {
        Value::List(elements) => elements,
        _ => std::slice::from_ref(node),
    }
}

/// A name, a list of names, or `"*"` for all.
fn members(node: &Node, shop: &Shop) -> Result<Vec<Member>, Fault> {
    if matches!(&node.value, Value::Text(text) if text == "*") {
        return Ok(vec![Member::All]);
    }
    let named = |name: &Node| {
        shop.member(name.text("a product or a group")?).map_err(|fault| name.blame(fault))
    };
    one_or_many(node).iter().map(named).collect()
}

/// Without `from`, that is all products.
pub(super) fn selection(
    from: Option<&Node>,
    except: Option<&Node>,
    shop: &Shop,
) -> Result<Selection, Fault> {
    Ok(Selection {
        from: from.map_or(Ok(vec![Member::All]), |node| members(node, shop))?,
        except: except.map_or(Ok(Vec::new()), |node| members(node, shop))?,
    })
}

/// `owner` is the table that has the two keys.
pub(super) fn product_set(
    owner: &Node,
    from: Option<&Node>,
    except: Option<&Node>,
    shop: &mut Shop,
) -> Result<ProductSet, Fault> {
    let set = shop.product_set(selection(from, except, shop)?);
    set.map_err(|fault| except.or(from).unwrap_or(owner).blame(fault))
}

/// The value of `requires`: one condition, or a list.
pub(super) fn conditions(
    requires: Option<&Node>,
    shop: &mut Shop,
) -> Result<Vec<CheckedCondition>, Fault> {
    let condition = |node: &Node| {
        let [from, except, count, spend] =
            node.fields("a condition", ["from", "except", "count", "spend"])?;
        Ok(CheckedCondition {
            among: product_set(node, from, except, shop)?,
            count: optional_count(count, "`count`")?.unwrap_or(1),
            spend: optional_amount(spend, "`spend`", shop)?.unwrap_or(0),
        })
    };
    requires.map_or(&[][..], one_or_many).iter().map(condition).collect()
}
