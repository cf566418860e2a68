//! What is bought from each listing of a parcel.
//!
//! ```text
//! any_only_if:  any <= order                    for a listing with a `min`
//! min:          buy >= min * any
//! only_if:      buy <= its upper bound * any    or `order`, without a `min`
//! only_if:      sum buy <= wanted * order       for a product that the seller lists several times
//! lot:          sum buy <= stock                for listings that share one
//! ```
//!
//! An export has one column `buy` for it. A solve has up to three *pieces*: the listing's `min`, more
//! items up to the wanted count, and a surplus. Only the first two are *useful*, and the useful items
//! must add up to the wanted count. Without that row, the relaxation would buy just the wanted count
//! at the price of a far higher break, and pay a sliver of the shipping.

use std::collections::BTreeMap;

use num_integer::div_ceil;

use super::bands::Band;
use crate::model::builder::{ModelBuilder, Purpose};
use crate::model::demands::Demands;
use crate::model::linear::{ColumnId, Linear, Operand, Term};
use crate::model::own_basket::OwnBasket;
use crate::model::roles::{ColumnRole, Helper, Owner};
use crate::model::scope::Usable;
use crate::shop::{CheckedListing, Quantity, limits};

static ANY: Helper = Helper::new("any", "1 if anything is bought from listing {1} of {0}");
static USEFUL: Helper = Helper::implied("useful", "the wanted items of {1} that come from {0}");

/// One item's size by each measure.
pub(super) fn sizes_of_one(listing: &CheckedListing) -> [i64; 3] {
    [listing.price, 1, listing.weight.unwrap_or(0)]
}

/// A seller's parcel in one band.
pub(super) struct Parcel<'a> {
    pub seller: usize,
    /// The band's, from 1, or 0 if the seller has no other.
    pub number: usize,
    /// The 0/1 column that pays its shipping.
    pub switch: ColumnId,
    pub band: &'a Band,
    /// Whether a discount may need more goods than the band does.
    pub has_open_spends: bool,
}

pub(super) struct Buyer<'a, 'b> {
    pub own: &'a mut OwnBasket<'b>,
    /// Whether some rule or goal could want an item that no threshold asks for.
    may_want_more: bool,
    /// By product, the useful items, where a plan may buy more than those.
    useful: BTreeMap<usize, Linear>,
}

/// A column of a listing.
#[derive(Clone, Copy)]
struct Piece {
    /// The items in one unit of it, and how many of those are useful.
    each: i64,
    useful: i64,
    upper: i64,
}

impl<'a, 'b> Buyer<'a, 'b> {
    pub fn new(own: &'a mut OwnBasket<'b>, demands: &Demands) -> Self {
        let grows_with_an_item = |quantity: &Quantity| {
            quantity.is_about_a_seller() || matches!(quantity, Quantity::Bought(_) | Quantity::Cost)
        };
        let mut named = demands.named.iter();
        let may_want_more =
            named.any(|(quantity, it)| it.rewards.more && grows_with_an_item(quantity));
        Self { own, may_want_more, useful: BTreeMap::new() }
    }

    /// Returns the parcel's size by each measure.
    pub fn add(
        &mut self,
        model: &mut ModelBuilder,
        parcel: &Parcel,
        listings: &[Usable],
    ) -> [Linear; 3] {
        let sellers = &model.instance.shop.sellers;
        let (mut sizes, mut lots) = (<[Linear; 3]>::default(), BTreeMap::<usize, Linear>::new());
        let product_of = |usable: &Usable| sellers.listings[usable.listing].product;
        for alike in listings.chunk_by(|a, b| product_of(a) == product_of(b)) {
            let (mut bought, mut useful) = (Linear::default(), Linear::default());
            for &usable in alike {
                let listing = &sellers.listings[usable.listing];
                for (column, piece) in self.add_listing(model, parcel, usable) {
                    bought += piece.each * column;
                    useful += piece.useful * column;
                    for (size, of_one) in sizes.iter_mut().zip(sizes_of_one(listing)) {
                        *size += of_one * piece.each * column;
                    }
                    if let Some(lot) = listing.lot {
                        *lots.entry(lot).or_default() += piece.each * column;
                    }
                }
            }
            self.limit_product(model, parcel, product_of(&alike[0]), bought, useful);
        }
        for (lot, items) in lots {
            if let Some(stock) =
                sellers.lots[lot].stock.filter(|&stock| model.most(&items) > stock.into())
            {
                model.add(Owner::Column(items.terms[0].column).row("lot"), items.at_most(stock));
            }
        }
        sizes
    }

    /// Ties all of a parcel's items of one product to its switch, where that is tighter.
    fn limit_product(
        &mut self,
        model: &mut ModelBuilder,
        parcel: &Parcel,
        product: usize,
        bought: Linear,
        mut useful: Linear,
    ) {
        let owner = Owner::Listed(parcel.seller, product);
        let row = |prefix| owner.nth_row(prefix, parcel.number);
        let counts_useful = model.purpose != Purpose::Export && !bought.is_constant();
        let Some(wanted) = self.only_useful(product).filter(|_| counts_useful) else {
            let most = model.instance.basket.count(product);
            if model.most(&bought) > most.into() {
                model.at_most_if(row("only_if"), bought, most, parcel.switch);
            }
            return;
        };
        if model.most(&useful) > wanted.into() {
            // Together the pieces may overshoot, so a column counts what is of use in them.
            let counted = model.helper(&USEFUL, owner, parcel.number, wanted);
            model.add(row("useful_if"), counted.at_most(useful));
            model.at_most_if(row("only_if"), counted, wanted, parcel.switch);
            useful = Linear::of(counted);
        }
        *self.useful.entry(product).or_default() += useful;
    }

    fn add_listing(
        &mut self,
        model: &mut ModelBuilder,
        parcel: &Parcel,
        usable: Usable,
    ) -> Vec<(ColumnId, Piece)> {
        let listing = model.instance.shop.sellers.listings[usable.listing];
        let spans = parcel.band.spans.iter().zip(sizes_of_one(&listing));
        let fitting = spans.filter_map(|(span, of_one)| span.most?.checked_div(of_one));
        let (each, most) = (listing.multiple, fitting.fold(usable.most, i64::min));
        // From here on, counts are in multiples.
        let (least, most) = (div_ceil(listing.min.max(1), each), most / each);
        if least > most {
            return Vec::new();
        }
        let is_affordable = sizes_of_one(&listing)
            .iter()
            .all(|&size| i128::from(size) * i128::from(least * each) <= limits::AMOUNT.most.into());
        let mut switch = parcel.switch;
        if model.purpose == Purpose::Export || !is_affordable {
            let piece = Piece { each, useful: each, upper: most };
            let buy = self.add_piece(model, usable.listing, piece, parcel.number);
            let owner = Owner::Listing(usable.listing);
            let row = |prefix| owner.nth_row(prefix, parcel.number);
            if least > 1 {
                switch = model.helper(&ANY, owner, parcel.number, 1);
                model.add(row("any_only_if"), switch.at_most(parcel.switch));
                model.at_least_if(row("min"), buy, least, switch);
            }
            model.at_most_if(row("only_if"), buy, most, switch);
            return vec![(buy, piece)];
        }
        let mut added = Vec::new();
        for (at, piece) in self.pieces(&listing, parcel, least, most).into_iter().enumerate() {
            if piece.upper > 0 {
                let buy = self.add_piece(model, usable.listing, piece, 3 * parcel.number + at);
                model.at_most_if(Owner::Column(buy).row("only_if"), buy, piece.upper, switch);
                // Further items need the `min` first.
                switch = if at == 0 { buy } else { switch };
                added.push((buy, piece));
            }
        }
        added
    }

    /// The `min` unless that is one multiple, the rest that is useful, and the surplus.
    fn pieces(
        &self,
        listing: &CheckedListing,
        parcel: &Parcel,
        least: i64,
        most: i64,
    ) -> [Piece; 3] {
        let (each, first) = (listing.multiple, if least > 1 { least } else { 0 });
        let wanted = self.only_useful(listing.product).unwrap_or(i64::MAX);
        let enough = (wanted / each + i64::from(wanted % each > 0)).clamp(first, most);
        let spans =
            parcel.band.spans.iter().zip(sizes_of_one(listing)).filter(|&(_, of_one)| of_one > 0);
        let to_reach = spans
            .map(|(span, of_one)| {
                div_ceil(span.least.max(parcel.band.free_from.unwrap_or(0)), of_one * each)
            })
            .max()
            .unwrap_or(0);
        let last = if self.may_want_more || parcel.has_open_spends {
            most
        } else {
            to_reach.clamp(enough, most)
        };
        [
            Piece { each: first * each, useful: wanted.min(first * each), upper: first.min(1) },
            Piece { each, useful: wanted.min(each), upper: enough - first },
            Piece { each, useful: 0, upper: last - enough },
        ]
    }

    /// The wanted count, if only sellers have the product and its fillers are all that a plan may add.
    fn only_useful(&self, product: usize) -> Option<i64> {
        let (largest, wanted) = (self.own.largest, self.own.asked.basket.count(product));
        let is_all = |most: &i64| wanted + most == largest.basket.count(product);
        let has_only_fillers = self.own.asked.fillers.get(&product).is_some_and(is_all);
        (has_only_fillers && !largest.shop.sells(product)).then_some(wanted)
    }

    fn add_piece(
        &mut self,
        model: &mut ModelBuilder,
        listing: usize,
        piece: Piece,
        number: usize,
    ) -> ColumnId {
        let CheckedListing { product, price, .. } = model.instance.shop.sellers.listings[listing];
        let buy = model.column(ColumnRole::Buy { listing, each: piece.each, number }, piece.upper);
        model.add_cost(price * piece.each * buy);
        self.own.change(model, product, -piece.each, buy);
        buy
    }

    /// `in_offers` has each product's items in the sellers' offers.
    pub fn finish(self, model: &mut ModelBuilder, in_offers: &BTreeMap<usize, Linear>) {
        for (product, mut useful) in self.useful {
            let (missing, wanted) =
                (self.own.missing(product), self.own.asked.basket.count(product));
            for term in in_offers.get(&product).iter().flat_map(|items| &items.terms) {
                useful += Term { coefficient: term.coefficient.min(wanted.into()), ..*term };
            }
            model.add(Owner::Product(product).row("useful"), (useful + missing).at_least(wanted));
        }
    }
}
