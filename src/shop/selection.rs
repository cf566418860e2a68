//! From the names in a `from` to products.

use super::{Shop, limits};
use crate::error::Fault;
use crate::text::{nearest, quoted};

/// What a name in a place's `from` stands for.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Member {
    All,
    Group(usize),
    Product(usize),
    /// The products that share a name, as a product's variants do.
    Namesakes(Vec<usize>),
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
                    Fault::new(format!("{} could be the group or the product", quoted(name)));
                return Err(fault
                    .help("name the product by its code, or rename the group in the price list"));
            }
            return Ok(Member::Group(group));
        }
        if !self.groups.is_empty() && !self.knows_product(name) {
            let names = self.group_names.near(name).chain(self.product_names_near(name));
            let other = quoted(nearest(name, names).unwrap_or_default());
            let fault = Fault::new(format!("unknown product or group {}", quoted(name)));
            return Err(fault.help(format!("the nearest is {other}")));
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
    pub(crate) fn fill_places(&self, places: Vec<Vec<Member>>) -> Result<Vec<Vec<usize>>, Fault> {
        let least =
            |members: &[Member]| usize::from(members.contains(&Member::All)) * self.prices.len();
        let mut total = self.place_products + places.iter().map(|it| least(it)).sum::<usize>();
        let mut filled = Vec::with_capacity(places.len());
        for members in places {
            limits::PLACE_PRODUCTS.check(total, "the size of all the offers")?;
            total -= least(&members);
            filled.push(self.products_of(members));
            total += filled[filled.len() - 1].len();
        }
        limits::PLACE_PRODUCTS.check(total, "the size of all the offers")?;
        Ok(filled)
    }
}
