//! Listings that no want matches, but that nearly match one.

use rustc_hash::FxHashMap;

use crate::shop::Shop;
use crate::shop::names::{folded, nearly};

/// Two products that may be one. The texts are the names that are alike.
pub(in crate::input::table) struct NearMiss<'a> {
    pub listed: usize,
    pub listed_name: &'a str,
    pub wanted: usize,
    pub wanted_name: &'a str,
}

/// One for each product that has listings and may be missed. Without `is_wanted`, any other
/// product may be wanted.
pub(in crate::input::table) fn find<'a>(
    shop: &'a Shop,
    is_wanted: Option<&dyn Fn(usize) -> bool>,
) -> Vec<NearMiss<'a>> {
    let mut wanted_names: FxHashMap<String, Vec<(usize, &str)>> = FxHashMap::default();
    for (product, name) in shop
        .every_name()
        .filter(|&(product, _)| is_wanted.is_none_or(|is_wanted| is_wanted(product)))
    {
        // Many editions may share a title, and two are enough to find another product.
        let namesakes = wanted_names.entry(nearly(name)).or_default();
        namesakes.extend((namesakes.len() < 2).then_some((product, name)));
    }
    wanted_names.remove("");
    let may_be_missed = |&(product, _): &(usize, &str)| {
        !shop.sellers.listings_of(product).is_empty()
            && is_wanted.is_none_or(|is_wanted| !is_wanted(product))
    };
    let near_miss = |(listed, listed_name): (usize, &'a str)| {
        // Two products with one title and their own codes are meant to differ.
        let has_its_own_code = shop.product_names.get(listed) != listed_name;
        let is_another = |&&(wanted, name): &&(usize, &str)| {
            wanted != listed && !(has_its_own_code && folded(name) == folded(listed_name))
        };
        let &(wanted, wanted_name) =
            wanted_names.get(&nearly(listed_name))?.iter().find(is_another)?;
        Some(NearMiss { listed, listed_name, wanted, wanted_name })
    };
    let mut misses: Vec<NearMiss> =
        shop.every_name().filter(may_be_missed).filter_map(near_miss).collect();
    misses.sort_by_key(|miss| miss.listed);
    misses.dedup_by_key(|miss| miss.listed);
    misses
}
