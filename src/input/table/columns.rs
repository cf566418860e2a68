//! What each column of a header holds. For each role, the first of these rules to apply decides:
//!
//! 1. The user has named the column.
//! 2. The header is a known export's.
//! 3. The heading is a known one.
//! 4. The heading resembles a known one. That draws a warning, or an error where there is doubt.

use super::currency::Currency;
use super::exports::{self, Export};
use super::headings::{Heading, Meaning};
use super::listings::headings::Terms;
use super::rows::Row;
use super::{Column, Kind, Settings};
use crate::error::{DiagnosticKind, Fault};
use crate::text::quoted;

/// Where a table keeps what. A table without a header has only `number`.
#[derive(Default)]
pub(super) struct Columns {
    pub export: Option<&'static Export>,
    /// Codes first, then barcodes, then names. If there is none, any other column may be one.
    pub products: Vec<usize>,
    /// The quantity or the price.
    pub number: usize,
    /// Whether the quantity stands under a heading such as `Amount`, beside a price.
    pub may_be_money: bool,
    /// A list of orders has just one.
    pub baskets: Vec<usize>,
    pub groups: Vec<usize>,
    /// The seller's column in a table of listings, and those of its terms.
    pub listings: Vec<(Column, usize)>,
    /// The column that names the price's currency, and the currency in each heading.
    pub currency: Option<usize>,
    pub heading_currencies: Vec<Option<Currency>>,
    /// The rest is as in [`Export`].
    pub title: Option<usize>,
    pub options: Vec<usize>,
    pub handle: Option<usize>,
    pub parent: Option<usize>,
    pub id: Option<usize>,
}

impl Columns {
    pub fn of_listings(&self, role: Column) -> Option<usize> {
        self.listings.iter().find(|it| it.0 == role).map(|it| it.1)
    }
}

/// The columns that one rule has found for a role.
#[derive(Default)]
struct Found {
    columns: Vec<usize>,
    is_sure: bool,
}

/// A row, looked at as a header.
pub(super) struct Header<'a> {
    row: &'a Row<'a>,
    headings: Vec<Heading>,
    export: Option<&'static Export>,
    kind: Kind,
    source: &'a str,
    settings: &'a Settings,
    /// The columns that the user has named for any role.
    named: Vec<usize>,
}

impl<'a> Header<'a> {
    pub fn new(row: &'a Row<'a>, kind: Kind, source: &'a str, settings: &'a Settings) -> Self {
        let headings: Vec<Heading> = row.cells.iter().map(|it| Heading::new(&it.text)).collect();
        let roles = [vec![Column::Product, kind.number()], kind.other_roles()].concat();
        let named = roles.iter().flat_map(|&role| settings.columns(source, role, row)).collect();
        // No known export has several sellers.
        let export = exports::recognise(&headings).filter(|_| kind != Kind::Listings);
        Self { row, export, headings, kind, source, settings, named }
    }

    /// `None` unless it is for a table of listings.
    fn terms(&self) -> Option<Terms<'_>> {
        let Self { row, headings, source, settings, .. } = self;
        (self.kind == Kind::Listings).then_some(Terms { row, headings, source, settings })
    }

    /// Of the product and the number: how many surely have a column, and how many have any.
    pub fn roles_found(&self) -> (usize, usize) {
        let has_a_number = self.row.cells.iter().any(|cell| cell.is_number());
        let found = [Column::Product, self.kind.number()].map(|role| self.find(role));
        let sure = found.iter().filter(|it| it.is_sure).count();
        let is_vouched_for = sure == 2 && (self.export.is_some() || !self.named.is_empty());
        if self.row.cells.len() < 2
            || (has_a_number && !is_vouched_for && !self.has_known_headings())
        {
            return (0, 0);
        }
        (sure, found.iter().filter(|it| !it.columns.is_empty()).count())
    }

    /// A heading such as `2024` makes a header look like data, unless the others are known.
    fn has_known_headings(&self) -> bool {
        let is_price = self.kind.number() == Column::Price;
        let number = if is_price { Meaning::Price } else { Meaning::Quantity };
        !self.known(&[number]).is_empty() && self.find(Column::Product).is_sure
    }

    /// The columns, with a warning for each that is a guess.
    pub fn columns(&self, warnings: &mut Vec<Fault>) -> Result<Columns, Fault> {
        let number = self.only(self.kind.number(), warnings)?;
        let products = match self.find(Column::Product) {
            Found { columns, is_sure: true } => columns,
            Found { columns, .. } if !columns.is_empty() => {
                vec![self.only(Column::Product, warnings)?]
            }
            // The products of listings are not known beforehand, so they can't be searched for.
            _ if self.kind == Kind::Listings => vec![self.only(Column::Product, warnings)?],
            _ => {
                warnings.push(self.no_product_heading(number));
                Vec::new()
            }
        };
        let baskets = match self.kind {
            Kind::Orders => vec![self.only(Column::Basket, warnings)?],
            Kind::Basket => {
                Some(self.find(Column::Basket)).filter(|it| it.is_sure).unwrap_or_default().columns
            }
            Kind::Prices | Kind::Listings => Vec::new(),
        };
        let taken = [&products[..], &[number]].concat();
        let listings = self.terms().map(|terms| terms.columns(&self.named, &taken, warnings));
        let of_export = |field: fn(&Export) -> &str| {
            self.export.map_or(Vec::new(), |it| exports::find(&self.headings, field(it)))
        };
        Ok(Columns {
            export: self.export,
            number,
            listings: listings.transpose()?.unwrap_or_default(),
            may_be_money: self.kind.number() == Column::Quantity
                && self.is_an_amount(number)
                && self.has_a_price(),
            baskets,
            groups: self.settings.columns(self.source, Column::Group, self.row),
            currency: self.known(&[Meaning::Currency]).pop(),
            heading_currencies: self.headings.iter().map(|it| it.currency.clone()).collect(),
            title: of_export(|it| it.title).pop().filter(|title| products.contains(title)),
            options: of_export(|it| it.options),
            handle: of_export(|it| it.handle).pop(),
            parent: of_export(|it| it.parent).pop(),
            id: of_export(|it| it.id).pop(),
            products,
        })
    }

    fn find(&self, role: Column) -> Found {
        let given = self.settings.columns(self.source, role, self.row);
        if given.is_empty() && self.is_an_export_without(role) {
            return Found::default();
        }
        let rules = [given, self.by_export(role), self.by_known_heading(role)];
        if let Some(columns) = rules.into_iter().find(|columns| !columns.is_empty()) {
            return Found { columns, is_sure: true };
        }
        let resembles = |&column: &usize| self.headings[column].resembles(role);
        let mut columns: Vec<usize> = self.free_columns().filter(resembles).collect();
        if let Some(terms) = self.terms() {
            // `Shipping price` is no price, and `Seller name` no product.
            columns.retain(|column| terms.resembling_columns().all(|other| other != *column));
        }
        if matches!(role, Column::Product | Column::Basket) {
            // Most tables have headings such as `Product type` and `Order date`, which are no rivals.
            let is_a_number = |at: usize| {
                [Column::Quantity, Column::Price].iter().any(|&it| self.headings[at].resembles(it))
            };
            columns.retain(|&at| {
                self.headings[at].misleading_word(role).is_none() && !is_a_number(at)
            });
        }
        let mut is_sure = false;
        if role == Column::Quantity {
            let is_line_number = |&at: &usize| at == 0 && self.headings[0].key.starts_with('n');
            let amounts =
                self.known(&[Meaning::Amount]).into_iter().filter(|it| !is_line_number(it));
            let has_no_rival = columns.is_empty();
            columns.extend(amounts);
            is_sure = has_no_rival && columns.len() == 1 && !self.has_a_price();
        }
        Found { columns, is_sure }
    }

    fn free_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.headings.len()).filter(|column| !self.named.contains(column))
    }

    /// The columns with these meanings, in that order.
    fn known(&self, meanings: &[Meaning]) -> Vec<usize> {
        let with = |meaning| {
            self.free_columns().filter(move |&it| self.headings[it].meaning() == Some(meaning))
        };
        meanings.iter().copied().flat_map(with).collect()
    }

    fn by_export(&self, role: Column) -> Vec<usize> {
        let Some(export) = self.export else { return Vec::new() };
        let fields = match role {
            Column::Product => &[export.code, export.barcode, export.title][..],
            Column::Quantity => &[export.quantity],
            Column::Price => &[export.price],
            Column::Basket => &[export.basket],
            _ => &[],
        };
        let columns = fields.iter().flat_map(|names| exports::find(&self.headings, names));
        columns.filter(|column| !self.named.contains(column)).collect()
    }

    /// A product export's `Quantity` is its stock, and an order export's price is a whole line's.
    fn is_an_export_without(&self, role: Column) -> bool {
        self.export.is_some_and(|export| match role {
            Column::Quantity => export.quantity.is_empty(),
            Column::Price => export.price.is_empty(),
            _ => false,
        })
    }

    fn by_known_heading(&self, role: Column) -> Vec<usize> {
        match role {
            Column::Product => {
                let has = |meaning| !self.known(&[meaning]).is_empty();
                let code = if has(Meaning::Code) { Meaning::Code } else { Meaning::ItemNumber };
                let mut meanings = vec![code, Meaning::Barcode, Meaning::Name];
                if self.kind.number() != Column::Price || !has(Meaning::Name) {
                    meanings.push(Meaning::Description);
                }
                self.known(&meanings)
            }
            Column::Quantity => self.known(&[Meaning::Quantity]),
            Column::Price => self.known(&[Meaning::Price]),
            Column::Basket => self.known(&[Meaning::Basket]),
            _ => Vec::new(),
        }
    }

    fn is_an_amount(&self, column: usize) -> bool {
        self.known(&[Meaning::Amount]).contains(&column)
    }

    fn has_a_price(&self) -> bool {
        self.headings
            .iter()
            .any(|it| it.meaning() == Some(Meaning::Price) || it.resembles(Column::Price))
    }

    /// The one column for a role.
    fn only(&self, role: Column, warnings: &mut Vec<Fault>) -> Result<usize, Fault> {
        let Found { columns, is_sure } = self.find(role);
        let text = |column: usize| &*self.row.cells[column].text;
        let misleading =
            |column: usize| self.headings[column].misleading_word(role).filter(|_| !is_sure);
        let refusal = |cause: String| {
            let likeliest = columns.iter().find(|&&it| misleading(it).is_none());
            self.row.fault(cause).help(self.settings.advice(role, likeliest.map(|&it| text(it))))
        };
        let column = match (&columns[..], self.export) {
            ([], Some(export)) => {
                return Err(refusal(format!(
                    "this export of {} has no {role} column",
                    export.name
                )));
            }
            ([], None) => return Err(refusal(format!("this header has no {role} column"))),
            ([only], _) => *only,
            (several, _) => {
                let names: Vec<_> = several.iter().map(|&it| quoted(text(it))).collect();
                let fault =
                    refusal(format!("ambiguous: the {role} could be {}", names.join(" or ")));
                return Err(Fault { kind: DiagnosticKind::Ambiguous, ..fault });
            }
        };
        let (heading, span) = (quoted(text(column)), self.row.cells[column].span.clone());
        let confirm = format!("if it is, say so with `{}`", role.setting(text(column)));
        if let Some(word) = misleading(column) {
            let cause =
                format!("{heading} speaks of {}, so it may not be the {role}", quoted(word));
            return Err(Fault::ambiguous(cause).at(span).help(confirm));
        }
        if !is_sure {
            let cause = format!("{heading} is taken for the {role}, but it may be something else");
            warnings.push(Fault::ambiguous(cause).at(span).help(confirm));
        }
        Ok(column)
    }

    fn no_product_heading(&self, number: usize) -> Fault {
        let other =
            self.free_columns().find(|&it| it != number && self.headings[it].meaning().is_none());
        let heading = other.map(|it| &*self.row.cells[it].text).filter(|it| !it.is_empty());
        let fault = self.row.fault(
            "no heading is known as the product's, so the other columns are searched for it",
        );
        fault.help(self.settings.advice(Column::Product, heading))
    }
}
