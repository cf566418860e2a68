//! From contest records to an instance: codes become products, and positions name the offers.

use std::collections::HashMap;
use std::sync::Arc;

use super::records::{OfferRecord, Sections};
use crate::error::{Diagnostic, Fault};
use crate::input::{Source, Warnings};
use crate::remarks::Remarks;
use crate::shop::{Basket, Bundle, Instance, Item, Shop};

pub(super) fn instance(
    warnings: &mut Warnings,
    (basket_file, wanted): (&Source, &Sections),
    (offers_file, offered): (&Source, &Sections),
) -> Result<Instance, Diagnostic> {
    let (mut shop, mut basket) = (Shop::new(), Basket::default());
    let mut products: HashMap<i64, usize> = HashMap::new();
    let mut remarks = Remarks::default();
    for record in &wanted.products {
        let here = |fault: Fault| fault.at(record.span.clone());
        let (code, price) = (record.code, record.price);
        match products.get(&code).map(|&product| shop.prices[product]) {
            None => drop(products.insert(code, shop.push_product(code.to_string(), price))),
            Some(earlier) if earlier == price => {
                let message =
                    format!("product {code} is repeated in the basket: its counts add up");
                remarks.warn("repeated product", here(Fault::new(message)));
            }
            Some(earlier) => {
                let message = format!("product {code} has two prices: {earlier} and {price}");
                return Err(basket_file.locate(here(Fault::new(message))));
            }
        }
        let added = basket.add(&shop, products[&code], record.count);
        added.map_err(|fault| basket_file.locate(here(fault)))?;
    }
    warnings.take(remarks, |fault| basket_file.locate(fault))?;
    for (index, record) in offered.offers.iter().enumerate() {
        let here = |fault: Fault| offers_file.locate(fault.at(record.span.clone()));
        let items = offered.pairs[record.pairs.clone()].iter().map(|&(code, count)| {
            // A product outside the basket has no known price.
            let add_unpriced = || shop.push_product(code.to_string(), 0);
            Item { product: *products.entry(code).or_insert_with(add_unpriced), count }
        });
        let items: Vec<Item> = items.collect();
        if warnings.is_strict {
            check_saving(record, &items, &shop, &basket).map_err(here)?;
        }
        shop.push_offer((index + 1).to_string(), Bundle::plain(items, record.price))
            .map_err(here)?;
    }
    Ok(Instance::from_parts(Arc::new(shop), basket)?)
}

/// The contest promises that an offer is cheaper than its items, where their prices are known.
fn check_saving(
    record: &OfferRecord,
    items: &[Item],
    shop: &Shop,
    basket: &Basket,
) -> Result<(), Fault> {
    let worth =
        |item: &Item| basket.position(item.product).map(|_| item.count * shop.prices[item.product]);
    match items.iter().map(worth).sum::<Option<i64>>() {
        Some(regular) if record.price >= regular => Err(Fault::new(format!(
            "the contest needs an offer's price below its regular sum: {} is not below {regular}",
            record.price
        ))),
        _ => Ok(()),
    }
}
