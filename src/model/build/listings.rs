//! What is bought from each listing of a parcel.
//!
//! An export has one column for it. A solve has up to three *pieces*: the listing's `min`, more
//! items up to the wanted count, and a surplus. Only the first two are *useful*, and the useful items
//! must add up to the wanted count. Without that row, the relaxation would buy just the wanted count
//! at the price of a far higher break, and pay a sliver of the shipping.

use std::collections::BTreeMap;

use num_integer::div_ceil;

use super::builder::{ModelBuilder, Purpose, Terms, negated};
use super::demands::Demands;
use super::own_basket::OwnBasket;
use super::sellers::{Parcel, Usable};
use crate::model::{ColumnRole, Helper, Owner, RowRole};
use crate::shop::{CheckedListing, Measure, Quantity, Relation, limits};

static ANY: Helper = Helper {
    prefix: "any",
    meaning: "1 if anything is bought from listing {1} of {0}",
    is_implied_integer: false,
};

static USEFUL: Helper = Helper {
    prefix: "useful",
    meaning: "the wanted items of {1} that come from {0}",
    is_implied_integer: true,
};

/// One item's size by each measure.
pub(super) fn sizes_of_one(listing: &CheckedListing) -> [i64; 3] {
    [listing.price, 1, listing.weight.unwrap_or(0)]
}

/// The columns of one parcel.
#[derive(Default)]
pub(super) struct Purchases {
    /// Its size by each measure.
    pub sizes: [Terms; 3],
    /// The items from each lot.
    lots: BTreeMap<usize, Terms>,
}

pub(super) struct Buyer<'a, 'b> {
    pub own: &'a mut OwnBasket<'b>,
    /// Whether some rule or goal could want an item that no threshold asks for.
    may_want_more: bool,
    /// By product, the useful items, where a plan may buy more than those.
    useful: BTreeMap<usize, Terms>,
}

/// A column that is yet to be added.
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
            matches!(
                quantity,
                Quantity::Bought(_) | Quantity::Spent(_) | Quantity::Seller(_) | Quantity::Cost
            )
        };
        let may_want_more =
            demands.pulls.iter().any(|(quantity, pull)| pull.up && grows_with_an_item(quantity));
        Self { own, may_want_more, useful: BTreeMap::new() }
    }

    pub fn add(
        &mut self,
        builder: &mut ModelBuilder,
        parcel: &Parcel,
        listings: &[Usable],
    ) -> Purchases {
        let (instance, mut purchases) = (self.own.largest, Purchases::default());
        let (sellers, items) = (&instance.shop.sellers, Measure::Items as usize);
        let product_of = |usable: &Usable| sellers.listings[usable.listing].product;
        for alike in listings.chunk_by(|a, b| product_of(a) == product_of(b)) {
            let (product, first) = (product_of(&alike[0]), purchases.sizes[items].len());
            let first_useful = self.useful.get(&product).map_or(0, Vec::len);
            alike
                .iter()
                .for_each(|&usable| self.add_listing(builder, parcel, usable, &mut purchases));
            let owner = Owner::Listed(parcel.seller, product);
            let row = |prefix| RowRole::Other(prefix, owner, parcel.number);
            let most = self.only_useful(product).filter(|_| self.useful.contains_key(&product));
            let most = most.unwrap_or(instance.basket.count(product));
            let mut bought = match self.useful.get(&product) {
                Some(useful) => useful[first_useful..].to_vec(),
                None => purchases.sizes[items][first..].to_vec(),
            };
            if builder.most(&bought) <= most.into() {
                continue;
            }
            if let Some(useful) = self.useful.get_mut(&product) {
                // Together the pieces may overshoot, so a column counts what is of use in them.
                let counted = (builder.helper(&USEFUL, owner, parcel.number, most), 1);
                let terms = [vec![counted], negated(&bought)].concat();
                builder.add_row(row("useful_if"), terms, Relation::AtMost, 0);
                useful.truncate(first_useful);
                useful.push(counted);
                bought = vec![counted];
            }
            let terms = [bought, builder.times(-most, parcel.switch)].concat();
            builder.add_row(row("only_if"), terms, Relation::AtMost, 0);
        }
        for (lot, terms) in std::mem::take(&mut purchases.lots) {
            if let Some(stock) =
                sellers.lots[lot].stock.filter(|&stock| builder.most(&terms) > stock.into())
            {
                builder.add_row(
                    RowRole::Other("lot", Owner::Column(terms[0].0), 0),
                    terms,
                    Relation::AtMost,
                    stock,
                );
            }
        }
        purchases
    }

    fn add_listing(
        &mut self,
        builder: &mut ModelBuilder,
        parcel: &Parcel,
        usable: Usable,
        purchases: &mut Purchases,
    ) {
        let listing = self.own.largest.shop.sellers.listings[usable.listing];
        let spans = parcel.tier.spans.iter().zip(sizes_of_one(&listing));
        let fitting = spans.filter_map(|(span, of_one)| span.most?.checked_div(of_one));
        let (each, most) = (listing.multiple, fitting.fold(usable.most, i64::min));
        // From here on, counts are in multiples.
        let (least, most) = (div_ceil(listing.min.max(1), each), most / each);
        if least > most {
            return;
        }
        let (owner, mut switch) = (Owner::Listing(usable.listing), parcel.switch);
        let mut add = |this: &mut Self, builder: &mut ModelBuilder, piece: Piece, number| {
            let role = ColumnRole::Buy { listing: usable.listing, each: piece.each, number };
            this.add_piece(builder, role, (&listing, piece), purchases)
        };
        let is_affordable = sizes_of_one(&listing)
            .iter()
            .all(|&size| i128::from(size) * i128::from(least * each) <= limits::AMOUNT.most.into());
        if builder.purpose == Purpose::Export || !is_affordable {
            let buy = add(self, builder, Piece { each, useful: each, upper: most }, parcel.number);
            let row = |prefix| RowRole::Other(prefix, owner, parcel.number);
            if least > 1 {
                switch = builder.helper(&ANY, owner, parcel.number, 1);
                builder.add_row(
                    row("any_only_if"),
                    vec![(switch, 1), (parcel.switch, -1)],
                    Relation::AtMost,
                    0,
                );
                let terms = [vec![(buy, 1)], builder.times(-least, switch)].concat();
                builder.add_row(row("min"), terms, Relation::AtLeast, 0);
            }
            return link(builder, row("only_if"), buy, switch);
        }
        for (at, piece) in self
            .pieces(&listing, parcel, least, most)
            .into_iter()
            .enumerate()
            .filter(|(_, piece)| piece.upper > 0)
        {
            let column = add(self, builder, piece, 3 * parcel.number + at);
            link(builder, RowRole::Other("only_if", Owner::Column(column), 0), column, switch);
            if at == 0 {
                switch = column;
            }
        }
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
            parcel.tier.spans.iter().zip(sizes_of_one(listing)).filter(|&(_, of_one)| of_one > 0);
        let to_reach = spans
            .map(|(span, of_one)| {
                div_ceil(span.least.max(parcel.tier.free_from.unwrap_or(0)), of_one * each)
            })
            .max()
            .unwrap_or(0);
        let last = if self.may_want_more { most } else { to_reach.clamp(enough, most) };
        [
            Piece { each: first * each, useful: wanted.min(first * each), upper: first.min(1) },
            Piece { each, useful: wanted.min(each), upper: enough - first },
            Piece { each, useful: 0, upper: last - enough },
        ]
    }

    /// The wanted count, if only sellers have the product and a plan may buy more of it.
    fn only_useful(&self, product: usize) -> Option<i64> {
        let (largest, wanted) = (self.own.largest, self.own.wanted(product));
        (wanted < largest.basket.count(product) && !largest.shop.sells(product)).then_some(wanted)
    }

    fn add_piece(
        &mut self,
        builder: &mut ModelBuilder,
        role: ColumnRole,
        (listing, piece): (&CheckedListing, Piece),
        purchases: &mut Purchases,
    ) -> usize {
        let column = builder.column(role, listing.price * piece.each, piece.upper);
        self.own.change(builder, listing.product, column, -piece.each);
        for (size, of_one) in purchases.sizes.iter_mut().zip(sizes_of_one(listing)) {
            size.push((column, of_one * piece.each));
        }
        if let Some(lot) = listing.lot {
            purchases.lots.entry(lot).or_default().push((column, piece.each));
        }
        if builder.purpose != Purpose::Export && self.only_useful(listing.product).is_some() {
            self.useful.entry(listing.product).or_default().push((column, piece.useful));
        }
        column
    }

    pub fn finish(self, builder: &mut ModelBuilder) {
        for (product, useful) in self.useful {
            let missing = Terms::from_iter(self.own.missing(product).map(|column| (column, 1)));
            builder.row(
                ("useful", Owner::Product(product)),
                &[&useful, &missing],
                Relation::AtLeast,
                self.own.wanted(product),
            );
        }
    }
}

/// `column <= upper * switch`.
fn link(builder: &mut ModelBuilder, row: RowRole, column: usize, switch: usize) {
    let terms = [vec![(column, 1)], builder.times(-builder.upper(column), switch)].concat();
    builder.add_row(row, terms, Relation::AtMost, 0);
}
