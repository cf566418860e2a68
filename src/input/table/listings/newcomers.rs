//! What a table has added to the shop, and the doubts on it that wait until all tables are read.

use std::ops::Range;

use super::joined::Joined;
use super::weights::Weights;
use crate::error::Fault;
use crate::input::table::body::Table;
use crate::input::table::layout::Shape;
use crate::remarks::Remarks;
use crate::shop::{Sellers, Shop};
use crate::text::{counted, quoted};

/// Where a table first has a seller, a product or a seller's step.
pub(in crate::input::table) struct Mention {
    pub index: usize,
    pub span: Range<usize>,
}

#[derive(Default)]
pub(in crate::input::table) struct Newcomers {
    pub sellers: Vec<Mention>,
    pub products: Vec<Mention>,
    /// Each seller's first step.
    pub(super) steps: Vec<Mention>,
    pub(super) weights: Weights,
    pub(super) joined: Vec<Joined>,
}

impl Newcomers {
    pub fn join(
        &mut self,
        table: &Table,
        shop: &mut Shop,
        remarks: &mut Remarks,
    ) -> Result<(), Fault> {
        super::joined::join(std::mem::take(&mut self.joined), table, shop, remarks)
    }

    pub fn check(self, table: &Table, shop: &Shop) -> Result<Remarks, Fault> {
        let (mut remarks, sellers) = (Remarks::default(), &shop.sellers);
        without_shipping(&self.sellers, shop)
            .into_iter()
            .for_each(|fault| remarks.warn("shipping", fault));
        let has_nothing = |seller: &&Mention| {
            sellers.listings_by_seller[seller.index].is_empty() && table.shape() == Shape::Terms
        };
        for seller in self.sellers.iter().filter(has_nothing) {
            let name = sellers.names.get(seller.index);
            let fault = Fault::new(format!("{} has terms, and no listings", quoted(name)));
            let others = sellers.names.near(name).filter(|&other| other != name);
            remarks.note("no listings", fault.at(seller.span.clone()).with_nearest(name, others));
        }
        for Mention { index, span } in self.steps {
            shop.doubt_on_steps(index)
                .into_iter()
                .for_each(|it| remarks.note("no base", it.at(span.clone())));
        }
        self.weights.check(table, shop, &mut remarks).map(|()| remarks)
    }
}

/// A warning if a new seller has no shipping where others do. A misspelt name looks like that, and
/// would ship free.
fn without_shipping(newcomers: &[Mention], shop: &Shop) -> Option<Fault> {
    let Sellers { names, terms, .. } = &shop.sellers;
    let mut silent = newcomers.iter().filter(|seller| !terms[seller.index].has_shipping());
    let (first, more) = (silent.next()?, silent.count());
    let others = names.iter().zip(terms).filter(|(_, terms)| terms.has_shipping());
    let mut others = others.map(|(name, _)| name).peekable();
    others.peek()?;
    let name = names.get(first.index);
    let also = if more > 0 {
        format!(", as for {}", counted(more, "other seller"))
    } else {
        String::new()
    };
    let fault =
        Fault::new(format!("no shipping is given for {}, so it is free{also}", quoted(name)));
    Some(
        fault.at(first.span.clone()).help("write 0 if shipping is free").with_nearest(name, others),
    )
}
