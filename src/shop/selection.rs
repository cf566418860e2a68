//! From the names in a `from` and an `except` to products.

use super::{ProductSet, Shop, limits};
use crate::error::Fault;
use crate::text::quoted;

/// What a name in a `from` or an `except` stands for.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Member {
    All,
    Group(usize),
    Product(usize),
    /// The products that share a name, as a product's variants do.
    Namesakes(Vec<usize>),
}

/// The products of `from`, less those of `except`.
#[derive(Debug, Clone)]
pub(crate) struct Selection {
    pub from: Vec<Member>,
    pub except: Vec<Member>,
}

/// A [`Selection`] as the library's user gives it. Without `from`, that is all products.
#[derive(Debug, Clone, Default)]
pub(super) struct Named {
    pub from: Option<Vec<String>>,
    pub except: Vec<String>,
}

impl Named {
    pub fn resolve(&self, shop: &Shop) -> Result<Selection, Fault> {
        let members = |names: &[String]| names.iter().map(|name| shop.member(name)).collect();
        let from = self.from.as_deref().map_or(Ok(vec![Member::All]), members)?;
        Ok(Selection { from, except: members(&self.except)? })
    }
}

pub(super) fn owned(names: impl IntoIterator<Item: Into<String>>) -> Vec<String> {
    names.into_iter().map(Into::into).collect()
}

impl Shop {
    /// The group or the product with this name, or all products for `*`.
    pub(crate) fn member(&self, name: &str) -> Result<Member, Fault> {
        if name == "*" && !self.product_names.knows(name) {
            return Ok(Member::All);
        }
        let group = if self.groups.is_empty() { None } else { self.group_names.same(name) };
        if let Some(group) = group {
            if self.listed.groups.contains(&group)
                && self.knows_product(name)
                && self.products_named(name)? != self.products_of(vec![Member::Group(group)])
            {
                let fault =
                    Fault::ambiguous(format!("{} could be the group or the product", quoted(name)));
                return Err(fault
                    .help("name the product by its code, or rename the group in the price list"));
            }
            return Ok(Member::Group(group));
        }
        if !self.groups.is_empty() && !self.knows_product(name) {
            let names = self.group_names.near(name).chain(self.product_names_near(name));
            let fault = Fault::unknown(format!("unknown product or group {}", quoted(name)));
            return Err(fault.with_nearest(name, names));
        }
        let products = self.products_meant(name)?;
        Ok(if products.len() == 1 {
            Member::Product(products[0])
        } else {
            Member::Namesakes(products)
        })
    }

    /// Their products, in order and each once.
    pub(crate) fn products_of(&self, mut members: Vec<Member>) -> Vec<usize> {
        members.sort_unstable();
        members.dedup();
        let mut products = Vec::new();
        for member in members {
            match member {
                Member::All => return (0..self.prices.len()).collect(),
                Member::Group(group) => products.extend(&self.groups[group]),
                Member::Product(product) => products.push(product),
                Member::Namesakes(namesakes) => products.extend(namesakes),
            }
        }
        products.sort_unstable();
        products.dedup();
        products
    }

    /// The products of each of a new offer's places. Fails as soon as they are sure to pass the
    /// limit, which for `*` is before any is listed.
    pub(crate) fn fill_places(&mut self, places: Vec<Selection>) -> Result<Vec<Vec<usize>>, Fault> {
        let all = self.prices.len();
        let least = |place: &Selection| usize::from(place.from.contains(&Member::All)) * all;
        let mut pending: usize = places.iter().map(least).sum();
        let mut filled = Vec::with_capacity(places.len());
        for place in places {
            self.check_size(pending)?;
            pending -= least(&place);
            let products = self.select(place);
            pending += products.len();
            filled.push(products);
        }
        self.check_size(pending)?;
        Ok(filled)
    }

    /// Fails if that is no product at all, or beyond the limit.
    pub(crate) fn product_set(&mut self, selection: Selection) -> Result<ProductSet, Fault> {
        let mut products = self.select(selection);
        if products.is_empty() {
            return Err(Fault::new("`from` and `except` leave no product"));
        }
        products.retain(|&product| self.sells(product));
        self.check_size(products.len())?;
        self.place_products += products.len();
        Ok(ProductSet(products))
    }

    /// What `except` takes out counts towards the limit too, since it has to be listed.
    fn select(&mut self, Selection { from, except }: Selection) -> Vec<usize> {
        let (mut products, excepted) = (self.products_of(from), self.products_of(except));
        self.place_products += excepted.len();
        products.retain(|product| excepted.binary_search(product).is_err());
        products
    }

    fn check_size(&self, more: usize) -> Result<(), Fault> {
        let size = self.place_products + more;
        limits::PLACE_PRODUCTS.check(size, "the size of all the offers").map(drop)
    }
}
