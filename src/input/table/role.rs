//! The kinds of tables, and the roles of their columns.

use std::fmt;

use crate::advice::{Advice, flag_or_call};
use crate::text::as_a_shell_word;

/// What a column of a table holds. See [`Reader::column`](crate::Reader::column).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Column {
    /// The product's name or code.
    Product,
    /// How many are wanted.
    Quantity,
    /// The unit price, in a price list or a table of listings.
    Price,
    /// The basket that a row belongs to, in a list of orders.
    Basket,
    /// A group that the product is in, in a price list.
    Group,
    /// Who has the listing. This and the rest are for a table of listings.
    Seller,
    /// How many the listing has.
    Stock,
    /// The fewest that can be bought of the listing.
    Min,
    /// What the seller charges for a parcel.
    Shipping,
    /// The goods' cost from which the seller charges no shipping.
    FreeFrom,
    /// The least that the goods from the seller may cost.
    MinOrder,
    /// The goods' cost from which a row's shipping applies. It makes the row a [`Step`](crate::Step).
    FromGoods,
    /// The same for the number of items.
    FromItems,
    /// The same for their weight.
    FromWeight,
    /// The count bought of the listing is a multiple of this.
    Multiple,
    /// What one item weighs.
    Weight,
    /// The stock that the listing shares with others.
    Lot,
}

impl Column {
    /// Every role. `Display` gives the name of each.
    pub const ALL: &[Self] = &[
        Self::Product,
        Self::Quantity,
        Self::Price,
        Self::Basket,
        Self::Group,
        Self::Seller,
        Self::Stock,
        Self::Min,
        Self::Shipping,
        Self::FreeFrom,
        Self::MinOrder,
        Self::FromGoods,
        Self::FromItems,
        Self::FromWeight,
        Self::Multiple,
        Self::Weight,
        Self::Lot,
    ];

    pub(super) fn key(self) -> &'static str {
        match self {
            Self::Product => "product",
            Self::Quantity => "quantity",
            Self::Price => "price",
            Self::Basket => "basket",
            Self::Group => "group",
            Self::Seller => "seller",
            Self::Stock => "stock",
            Self::Min => "min",
            Self::Shipping => "shipping",
            Self::FreeFrom => "free_from",
            Self::MinOrder => "min_order",
            Self::FromGoods => "from_goods",
            Self::FromItems => "from_items",
            Self::FromWeight => "from_weight",
            Self::Multiple => "multiple",
            Self::Weight => "weight",
            Self::Lot => "lot",
        }
    }

    pub(super) fn is_money(self) -> bool {
        matches!(
            self,
            Self::Price | Self::Shipping | Self::FreeFrom | Self::MinOrder | Self::FromGoods
        )
    }

    /// What gives this role to a heading: the flag as a shell takes it, or the call.
    pub(super) fn setting(self, heading: &str) -> Advice {
        flag_or_call(
            format!("--column {self}={}", as_a_shell_word(heading)),
            format!("Reader::column(Column::{self:?}, {heading:?})"),
        )
    }
}

impl fmt::Display for Column {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.key())
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::input) enum Kind {
    Basket,
    Orders,
    Prices,
    Listings,
}

impl Kind {
    /// The role of the number beside each product.
    pub(super) fn number(self) -> Column {
        match self {
            Self::Basket | Self::Orders => Column::Quantity,
            Self::Prices | Self::Listings => Column::Price,
        }
    }

    /// The role that it needs beside the product and the number.
    pub(super) fn third_role(self) -> Option<Column> {
        match self {
            Self::Orders => Some(Column::Basket),
            Self::Listings => Some(Column::Seller),
            Self::Basket | Self::Prices => None,
        }
    }

    pub(super) fn roles(self) -> &'static [Column] {
        use Column::*;
        match self {
            Self::Basket | Self::Orders => &[Product, Quantity, Basket],
            Self::Prices => &[Product, Price, Group],
            Self::Listings => &[
                Product, Price, Seller, Stock, Shipping, Min, MinOrder, FreeFrom, FromGoods,
                FromItems, FromWeight, Multiple, Weight, Lot,
            ],
        }
    }

    /// What stands before a sheet's name to say that it holds this kind.
    pub(super) fn key(self) -> &'static str {
        match self {
            Self::Basket | Self::Orders => "basket",
            Self::Prices => "prices",
            Self::Listings => "listings",
        }
    }
}
