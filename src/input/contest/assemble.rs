//! From contest records to an instance: codes become products, and positions name the offers.

use std::collections::HashMap;
use std::sync::Arc;

use super::records::Sections;
use crate::error::{Diagnostic, Fault};
use crate::input::{Source, Warnings};
use crate::remarks::Remarks;
use crate::shop::money::WrittenPrice;
use crate::shop::{Basket, CheckedOffer, Instance, Item, Shop, limits};

/// The files that the records are from, which may be one.
pub(super) struct Assembler<'a> {
    pub basket_file: &'a Source,
    pub offers_file: &'a Source,
}

impl Assembler<'_> {
    /// Each case is the sections with its basket, and those with its offers.
    pub fn instances<'s>(
        &self,
        warnings: &mut Warnings,
        cases: impl Iterator<Item = (&'s Sections, &'s Sections)>,
    ) -> Result<Vec<Instance>, Diagnostic> {
        let (mut remarks, is_strict) = (Remarks::default(), warnings.is_strict);
        let instance = |(wanted, offered)| self.instance(wanted, offered, is_strict, &mut remarks);
        let instances = cases.map(instance).collect::<Result<_, _>>()?;
        warnings.take(remarks, |fault| self.basket_file.locate(fault))?;
        Ok(instances)
    }

    fn instance(
        &self,
        wanted: &Sections,
        offered: &Sections,
        is_strict: bool,
        remarks: &mut Remarks,
    ) -> Result<Instance, Diagnostic> {
        let (mut shop, mut basket) = (Shop::new(), Basket::default());
        let prices = wanted.products.iter().map(|record| record.price);
        let offer_prices = offered.offers.iter().map(|record| record.price);
        let decimals = WrittenPrice::decimals_for(prices.chain(offer_prices));
        shop.decimals = decimals;
        let amount =
            |price: WrittenPrice| limits::AMOUNT.check(price.in_minor_units(decimals), "a price");

        let mut products: HashMap<i64, usize> = HashMap::new();
        for record in &wanted.products {
            let here = |fault: Fault| self.basket_file.locate(fault.at(record.span.clone()));
            let (code, price) = (record.code, amount(record.price).map_err(here)?);
            match products.get(&code).map(|&product| shop.prices[product]) {
                None => drop(products.insert(code, shop.push_product(code.to_string(), price))),
                Some(earlier) if earlier == price => {
                    let cause =
                        format!("product {code} is repeated in the basket: its counts add up");
                    remarks.warn("repeated product", Fault::new(cause).at(record.span.clone()));
                }
                Some(earlier) => {
                    let [earlier, price] = [earlier, price].map(|price| shop.format_amount(price));
                    let cause = format!("product {code} has two prices: {earlier} and {price}");
                    return Err(here(Fault::new(cause)));
                }
            }
            basket.add(&shop, products[&code], record.count).map_err(here)?;
        }
        let priced = products.len();
        for (index, record) in offered.offers.iter().enumerate() {
            let here = |fault: Fault| self.offers_file.locate(fault.at(record.span.clone()));
            let items = offered.pairs[record.pairs.clone()].iter().map(|&(code, count)| {
                // A product outside the basket has no known price.
                let add_unpriced = || shop.push_product(code.to_string(), 0);
                Item { product: *products.entry(code).or_insert_with(add_unpriced), count }
            });
            let items: Vec<Item> = items.collect();
            let price = amount(record.price).map_err(here)?;
            if is_strict {
                check_saving(price, &items, &shop, &basket).map_err(here)?;
            }
            shop.push_offer((index + 1).to_string(), CheckedOffer::plain(items, price))
                .map_err(here)?;
        }
        (priced..products.len()).for_each(|product| shop.sell_only_in_offers(product));
        Ok(Instance::from_parts(Arc::new(shop), basket)?)
    }
}

/// The contest promises that an offer is cheaper than its items, where their prices are known.
fn check_saving(price: i64, items: &[Item], shop: &Shop, basket: &Basket) -> Result<(), Fault> {
    let worth =
        |item: &Item| basket.position(item.product).map(|_| item.count * shop.prices[item.product]);
    match items.iter().map(worth).sum::<Option<i64>>() {
        Some(regular) if price >= regular => Err(Fault::new(format!(
            "the contest needs an offer's price below its regular sum: {price} is not below {regular}"
        ))),
        _ => Ok(()),
    }
}
