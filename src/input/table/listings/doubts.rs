//! Listings and sellers that are read as they stand, but may not be meant so.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::error::Fault;
use crate::input::table::body::Table;
use crate::input::table::layout::Shape;
use crate::input::table::role::Column;
use crate::input::table::rows::{Cell, Row};
use crate::remarks::Remarks;
use crate::shop::names::nearly;
use crate::shop::{CheckedListing, Shop};
use crate::text::quoted;

#[derive(Default)]
pub(super) struct Doubts {
    /// The shop's sellers so far, by what their names nearly are.
    sellers: FxHashMap<String, usize>,
    sellers_seen: usize,
    /// The listings with a stock, by a hash of all that their rows say.
    stocked: FxHashMap<u64, usize>,
    /// By seller and product, the first of what may be price breaks.
    first_breaks: FxHashMap<(usize, usize), Break>,
}

#[derive(Clone, Copy)]
struct Break {
    listing: CheckedListing,
    lacks_a_stock: bool,
    lacks_a_multiple: bool,
}

impl Doubts {
    pub fn on_a_new_seller(
        &mut self,
        shop: &Shop,
        seller: usize,
        cell: &Cell,
        remarks: &mut Remarks,
    ) {
        let names = &shop.sellers.names;
        // Those of a shop file come first.
        for at in self.sellers_seen..=seller {
            self.sellers.entry(nearly(names.get(at))).or_insert(at);
        }
        self.sellers_seen = seller + 1;
        let key = nearly(names.get(seller));
        if let Some(&other) = self.sellers.get(&key).filter(|&&it| it != seller && !key.is_empty())
        {
            let [this, that] = [seller, other].map(|at| quoted(names.get(at)));
            let fault = Fault::new(format!("{this} is read as another seller than {that}"));
            remarks
                .note("near seller", cell.blame(fault).help("if they are one, spell them alike"));
        }
    }

    pub fn on_the_last_listing(
        &mut self,
        shop: &Shop,
        table: &Table,
        row: &Row,
        remarks: &mut Remarks,
    ) {
        let at = shop.sellers.listings.len() - 1;
        if let Some(place) = self.earlier_copy(shop, at) {
            let fault = row.fault(format!("this row repeats {place}, and their stocks add up"));
            remarks.note("repeat", fault.help("if it is one listing, give it once"));
        }
        if table.columns.of(Column::Min).is_some() && table.shape() != Shape::Breaks {
            self.compare_breaks(shop.sellers.listings[at], table, row, remarks);
        }
    }

    /// The place of a listing with a stock of its own that says the same as this one.
    fn earlier_copy(&mut self, shop: &Shop, at: usize) -> Option<String> {
        let origins = &shop.sellers.origins;
        let content = |at: usize| {
            let CheckedListing { seller, product, price, stock, min, multiple, .. } =
                shop.sellers.listings[at];
            let cells = origins[at].iter().flat_map(|origin| origin.cells());
            let details = cells.filter(|(column, text)| column.is_a_detail && !text.is_empty());
            let mut details = Vec::from_iter(details.map(|(_, text)| text));
            details.sort_unstable();
            (seller, product, price, stock, min, multiple, details)
        };
        let listing = shop.sellers.listings[at];
        listing.stock.filter(|&stock| stock > 0)?;
        let first = *self.stocked.entry(FxBuildHasher.hash_one(content(at))).or_insert(at);
        let shares_its_stock =
            listing.lot.is_some() && listing.lot == shop.sellers.listings[first].lot;
        let is_a_copy = first != at && !shares_its_stock && content(first) == content(at);
        origins[first].as_ref().filter(|_| is_a_copy)?.place()
    }

    fn compare_breaks(
        &mut self,
        listing: CheckedListing,
        table: &Table,
        row: &Row,
        remarks: &mut Remarks,
    ) {
        let lacks = |role| table.columns.of(role).is_none_or(|column| row.get(column).is_none());
        let this = Break {
            listing,
            lacks_a_stock: lacks(Column::Stock),
            lacks_a_multiple: lacks(Column::Multiple),
        };
        let first = *self.first_breaks.entry((listing.seller, listing.product)).or_insert(this);
        if first.listing.min == listing.min {
            return;
        }
        let has_one_lot = listing.lot.is_some() && listing.lot == first.listing.lot;
        let on_only_one = |only: fn(Break, Break) -> bool| only(first, this) || only(this, first);
        if !has_one_lot && on_only_one(|a, b| a.listing.stock.is_some() && b.lacks_a_stock) {
            let fault = row.fault("only one of this product's price breaks has a stock, so any number can be bought at the other");
            remarks
                .note("stock of a break", fault.help("if they share it, give them the same `lot`"));
        }
        if on_only_one(|a, b| a.listing.multiple > 1 && b.lacks_a_multiple) {
            let fault = row.fault("only one of this product's price breaks has a multiple");
            remarks.note(
                "multiple of a break",
                fault.help("if it holds for all, give it on each row"),
            );
        }
    }
}
