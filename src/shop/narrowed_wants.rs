//! A *narrowed want* takes only some of a product's listings, by a colour or a condition. Each
//! becomes a product of its own, so nothing after this knows of them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::basket::NarrowedWant;
use super::names::{doubt_on_a_unit, folded, nearly};
use super::{Alternative, Basket, CheckedExpression, Origin, Quantity, Shop, Want, limits};
use crate::error::Fault;
use crate::text::quoted;

fn values(cell: &str) -> Vec<String> {
    let mut values: Vec<String> =
        cell.split('|').map(folded).filter(|value| !value.is_empty()).collect();
    values.sort();
    values
}

fn name(shop: &Shop, product: usize, cells: &[String]) -> String {
    with_values(shop.product_names.get(product), cells)
}

fn with_values(name: &str, cells: &[String]) -> String {
    let given: Vec<&str> =
        cells.iter().map(String::as_str).filter(|cell| !cell.is_empty()).collect();
    if given.is_empty() { name.to_owned() } else { format!("{name} ({})", given.join(", ")) }
}

fn agreeing_listings(
    shop: &Shop,
    product: usize,
    headings: &[String],
    cells: &[String],
) -> Vec<usize> {
    let wanted =
        headings.iter().map(|heading| folded(heading)).zip(cells.iter().map(|cell| values(cell)));
    let wanted: Vec<_> = wanted.filter(|(_, values)| !values.is_empty()).collect();
    let agrees = |&listing: &usize| {
        wanted.iter().all(|(heading, values)| {
            let mut cells = shop.sellers.origins[listing].iter().flat_map(|origin| origin.cells());
            cells.any(|(column, text)| {
                folded(&column.heading) == *heading && values.contains(&folded(text))
            })
        })
    };
    shop.sellers.listings_of(product).iter().copied().filter(agrees).collect()
}

/// Only listings have values to match.
fn check_matchable(shop: &Shop, product: usize, cells: &[String]) -> Result<(), Fault> {
    let is_any = cells.iter().all(|cell| values(cell).is_empty());
    if shop.sells(product) && !is_any {
        let fault = Fault::new(format!(
            "the shop's own {} has no such values to match",
            quoted(shop.product_names.get(product))
        ));
        return Err(fault.help("leave these cells empty, or list it under a seller"));
    }
    if let Some(offer) = shop.sellers_offers_with(product).next().filter(|_| !is_any) {
        let [name, offer] =
            [shop.product_names.get(product), shop.offer_names.get(offer)].map(quoted);
        let fault = Fault::new(format!("{name} in the offer {offer} has no such values to match"));
        return Err(fault.help("leave these cells empty, or take that offer out"));
    }
    Ok(())
}

impl NarrowedWant {
    fn has_the_values_of(&self, cells: &[String]) -> bool {
        self.cells.iter().zip(cells).all(|(own, other)| values(own) == values(other))
    }
}

impl Basket {
    /// What the product of a want that was added will be called.
    pub fn name_of_a_want(&self, shop: &Shop, product: usize, cells: &[String]) -> String {
        let same = self
            .narrowed
            .get(&product)
            .into_iter()
            .flatten()
            .find(|want| want.has_the_values_of(cells));
        name(shop, product, same.map_or(&[], |want| &want.cells))
    }

    /// Adds a want with a cell for each of the matched `headings`.
    pub fn add_narrowed(
        &mut self,
        shop: &Shop,
        want: Want,
        headings: &[String],
        cells: Vec<String>,
        count: i64,
    ) -> Result<(), Fault> {
        match want {
            Want::Product(product) => {
                check_matchable(shop, product, &cells)?;
                match shop.sells(product) || count == 0 {
                    true => self.add(shop, product, count),
                    false => self.narrow(shop, product, headings, cells, count),
                }
            }
            Want::Alternative(mut alternative) if count > 0 => {
                for &product in &alternative.products {
                    check_matchable(shop, product, &cells)?;
                    if !shop.sells(product) {
                        self.narrow(shop, product, headings, cells.clone(), 0)?;
                    }
                }
                (alternative.name, alternative.cells) =
                    (with_values(&alternative.name, &cells), cells);
                self.add_alternative(shop, alternative, count)
            }
            other => self.add_want(shop, other, count),
        }
    }

    fn narrow(
        &mut self,
        shop: &Shop,
        product: usize,
        headings: &[String],
        cells: Vec<String>,
        count: i64,
    ) -> Result<(), Fault> {
        let known = self.narrowed.entry(product).or_default();
        if let Some(same) = known.iter_mut().find(|want| want.has_the_values_of(&cells)) {
            same.count =
                limits::COUNT.check(same.count + count, "the basket's count of this product")?;
            return Ok(());
        }
        let listings = agreeing_listings(shop, product, headings, &cells);
        for other in known.iter() {
            let Some(&shared) =
                other.listings.iter().find(|listing| listings.binary_search(listing).is_ok())
            else {
                continue;
            };
            let [this, that] =
                [&cells, &other.cells].map(|cells| quoted(&name(shop, product, cells)));
            let place = shop.sellers.origins[shared]
                .as_ref()
                .map(|origin| format!(", at {}:{}", origin.file.name, origin.line));
            let fault = Fault::ambiguous(format!(
                "{this} and {that} both take one listing{}",
                place.unwrap_or_default()
            ));
            return Err(fault.help("give each value to only one of the two wants"));
        }
        known.push(NarrowedWant { cells, listings, count });
        Ok(())
    }
}

/// Makes a product of each narrowed want. The first takes the place of the one that it came from,
/// and all answer to that one's name.
pub(super) fn split(shop: &mut Arc<Shop>, basket: &mut Basket) -> Result<(), Fault> {
    let mut products = Vec::from_iter(std::mem::take(&mut basket.narrowed));
    products.sort_by_key(|&(product, _)| product);
    // By the product that it came from and its values.
    let mut made = FxHashMap::default();
    let key = |product: usize, cells: &[String]| {
        (product, Vec::from_iter(cells.iter().map(|cell| values(cell))))
    };
    for (product, narrowed) in products {
        let plain_name = shop.product_names.get(product).to_owned();
        if narrowed.len() > 1 && shop.has_a_rule_or_filler_on(product) {
            let fault = Fault::ambiguous(format!(
                "{} is wanted with different values to match, and the shop's rules or fillers can't tell them apart",
                quoted(&plain_name)
            ));
            return Err(fault.help(
                "give those rules and fillers beside one basket, and not for the whole shop",
            ));
        }
        let names: Vec<String> =
            narrowed.iter().map(|want| name(shop, product, &want.cells)).collect();
        for (at, (want, name)) in narrowed.into_iter().zip(names).enumerate() {
            let mut own = product;
            if name != plain_name || at > 0 {
                let shop = Arc::make_mut(shop);
                match at {
                    0 => shop.rename_product(product, name)?,
                    _ => own = shop.add_without_a_price(&name)?,
                }
                shop.add_alias(&plain_name, own);
                shop.sellers.assign(own, want.listings);
            }
            basket.add(shop, own, want.count)?;
            made.insert(key(product, &want.cells), own);
        }
    }
    for Alternative { products, cells, .. } in &mut basket.alternatives {
        for product in products.iter_mut() {
            *product = made.get(&key(*product, cells)).copied().unwrap_or(*product);
        }
        products.sort_unstable();
    }
    Ok(())
}

impl Shop {
    /// The note on a listing of the product whose cell nearly has a value of the want, or has it only
    /// if milli is mega.
    pub(crate) fn doubt_on_values(
        &self,
        product: usize,
        headings: &[String],
        cells: &[String],
    ) -> Option<Fault> {
        let doubt = |heading: &str, cell: &str, origin: &Origin| {
            let (_, text) =
                origin.cells().find(|(column, _)| folded(&column.heading) == folded(heading))?;
            let mut wanted = cell.split('|').map(str::trim).filter(|value| !value.is_empty());
            if values(cell).contains(&folded(text)) {
                return wanted
                    .clone()
                    .all(|value| value != text)
                    .then(|| wanted.find_map(|value| doubt_on_a_unit(value, text)))?;
            }
            let near = wanted.find(|value| nearly(value) == nearly(text))?;
            let (place, [text, near]) = (origin.place()?, [text, near].map(quoted));
            let fault =
                Fault::new(format!("the listing at {place} has {text}, which is not {near}"));
            Some(fault.help("if they are one, spell them alike"))
        };
        let mut given = headings.iter().zip(cells).filter(|(_, cell)| !cell.is_empty());
        given.find_map(|(heading, cell)| {
            let listings = self.sellers.listings_of(product).iter();
            listings
                .filter_map(|&at| self.sellers.origins[at].as_ref())
                .find_map(|origin| doubt(heading, cell, origin))
        })
    }

    fn has_a_rule_or_filler_on(&self, product: usize) -> bool {
        let bought = Quantity::Bought(product);
        let names_it = |sum: &CheckedExpression| {
            sum.coefficient(bought) != 0
                || sum.sums.iter().any(|(sum, _)| sum.binary_search(&bought).is_ok())
        };
        self.fillers.named.contains_key(&product)
            || self.rulebook.expressions().into_iter().any(names_it)
    }

    fn rename_product(&mut self, product: usize, name: String) -> Result<(), Fault> {
        self.check_new_product(&name, 0)?;
        self.product_names.replace(product, name);
        Ok(())
    }
}
