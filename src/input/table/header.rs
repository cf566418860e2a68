//! What each column of a header holds. For each role, the first of these rules to apply decides:
//!
//! 1. The user has named the column.
//! 2. The header is a known platform table's.
//! 3. The heading is a known one.
//! 4. The heading resembles a known one. That draws a warning, or an error where there is doubt.

use super::advice::Adviser;
use super::columns::Columns;
use super::headings::{Heading, Likeness};
use super::known_headings::Meaning;
use super::platforms::{self, PlatformTable};
use super::role::{Column, Kind};
use super::rows::Row;
use super::settings::{GivenColumn, Place, Settings, Site};
use crate::error::Fault;
use crate::remarks::Remarks;
use crate::shop::names::folded;
use crate::text::{printable, quoted};

/// The columns that one rule has found for a role.
#[derive(Default)]
struct Found {
    columns: Vec<usize>,
    is_sure: bool,
}

/// Of the product and the number: how many surely have a column, and how many have any.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct RolesFound {
    pub sure: usize,
    pub any: usize,
}

/// A row, looked at as a header.
pub(super) struct Header<'a> {
    pub row: &'a Row<'a>,
    pub headings: Vec<Heading>,
    /// For each heading, the role of listings that it is like. No other kind of table has those.
    pub likenesses: Vec<Option<Likeness>>,
    platform: Option<&'static PlatformTable>,
    pub kind: Kind,
    pub site: Site<'a>,
    pub settings: &'a Settings,
    pub named: Vec<(Column, usize)>,
    pub matched: Vec<Option<usize>>,
}

impl<'a> Header<'a> {
    pub fn new(row: &'a Row<'a>, kind: Kind, site: Site<'a>, settings: &'a Settings) -> Self {
        let headings: Vec<Heading> =
            row.cells.iter().map(|cell| Heading::new(&cell.text)).collect();
        let is_for_listings = kind == Kind::Listings;
        let is_wanted =
            |heading: &Heading| site.has_the_wants && heading.meaning() == Some(Meaning::Quantity);
        let likeness = |heading: &Heading| {
            (is_for_listings && !is_wanted(heading)).then(|| heading.likeness())?
        };
        let likenesses = headings.iter().map(likeness).collect();
        // No known platform table has several sellers.
        let platform = platforms::recognise(&headings).filter(|_| !is_for_listings);
        let column_of = |heading: &String| {
            let heading = folded(heading);
            row.cells.iter().position(|cell| kind != Kind::Prices && folded(&cell.text) == heading)
        };
        let (named, matched) = (Vec::new(), settings.matched.iter().map(column_of).collect());
        let mut header =
            Self { row, headings, likenesses, platform, kind, site, settings, named, matched };
        header.named = header.named_by(|given| given.columns_in(row).collect());
        header
    }

    /// The same with the columns that are named by position. Those say nothing of which row is the
    /// header, so they come in only once that is settled.
    pub fn with_positions(mut self) -> Self {
        self.named = self.named_by(|given| match given.position_in(self.row) {
            Some(column) if given.file.is_none() && self.rules_out(given.role, column) => {
                Vec::new()
            }
            Some(column) => vec![column],
            None => given.columns_in(self.row).collect(),
        });
        let width = self
            .named
            .iter()
            .fold(self.headings.len(), |width, &(_, column)| width.max(column + 1));
        self.headings.resize_with(width, Heading::default);
        self.likenesses.resize(width, None);
        self
    }

    /// For each role, what is named for this file, or else for every file.
    fn named_by(&self, columns: impl Fn(&GivenColumn) -> Vec<usize>) -> Vec<(Column, usize)> {
        let mut named = Vec::new();
        for &role in self.kind.roles() {
            let of = |is_for_one_file: bool| -> Vec<usize> {
                let given = self.settings.given(self.site, role);
                given
                    .filter(|given| given.file.is_some() == is_for_one_file)
                    .flat_map(&columns)
                    .collect()
            };
            let mut found =
                Some(of(true)).filter(|found| !found.is_empty()).unwrap_or_else(|| of(false));
            found.sort_unstable();
            found.dedup();
            named.extend(found.into_iter().map(|column| (role, column)));
        }
        named
    }

    /// Whether the headings show that a position was meant for another file.
    fn rules_out(&self, role: Column, column: usize) -> bool {
        let own_role = self.headings.get(column).and_then(Heading::meaning).and_then(Meaning::role);
        // Only the product is in every kind of table.
        let has_it_elsewhere = || role == Column::Product && self.find(role).is_sure;
        match own_role {
            Some(own_role) => own_role != role,
            None => has_it_elsewhere(),
        }
    }

    /// As the header of long rows.
    pub fn roles_found(&self) -> RolesFound {
        let found = [Column::Product, self.kind.number()].map(|role| self.find(role));
        let sure = found.iter().filter(|found| found.is_sure).count();
        let is_vouched_for = sure == 2 && (self.platform.is_some() || !self.named.is_empty());
        if self.row.cells.len() < 2
            || (self.row.has_a_number() && !is_vouched_for && !self.has_known_headings())
        {
            return RolesFound::default();
        }
        RolesFound { sure, any: found.iter().filter(|found| !found.columns.is_empty()).count() }
    }

    /// A heading such as `2024` makes a header look like data, unless the others are known.
    fn has_known_headings(&self) -> bool {
        !self.by_known_heading(self.kind.number()).is_empty() && self.find(Column::Product).is_sure
    }

    /// Whether any column may have the role.
    pub fn has(&self, role: Column) -> bool {
        !self.find(role).columns.is_empty()
    }

    /// The columns that surely have the role.
    pub fn sure(&self, role: Column) -> Vec<usize> {
        Some(self.find(role)).filter(|found| found.is_sure).unwrap_or_default().columns
    }

    pub fn is_sure(&self, role: Column) -> bool {
        self.find(role).is_sure
    }

    /// What gives the role its value, unless a column is named for it.
    pub fn place(&self, role: Column) -> Option<Place> {
        let is_open = |_: &Place| self.kind == Kind::Listings && self.named(role).is_empty();
        self.settings.place(self.site, role).filter(is_open)
    }

    pub fn adviser<'s>(&'s self, sample: &'s [Row<'s>]) -> Adviser<'s> {
        Adviser { header: self.row, sample, site: self.site, settings: self.settings }
    }

    pub fn named(&self, role: Column) -> Vec<usize> {
        self.named.iter().filter(|(own, _)| *own == role).map(|&(_, column)| column).collect()
    }

    pub fn is_a_platform_table(&self) -> bool {
        platforms::recognise(&self.headings).is_some()
    }

    /// The columns, with a warning for each that is a guess. `sample` holds the first rows below.
    pub fn columns(&self, sample: &[Row], remarks: &mut Remarks) -> Result<Columns, Fault> {
        let adviser = self.adviser(sample);
        let mut only = |role| self.only(role, &adviser, remarks);
        let missing = |role| self.missing(role, &adviser);
        let number = only(self.kind.number())?.ok_or_else(|| missing(self.kind.number()))?;
        let products = match self.find(Column::Product) {
            Found { columns, is_sure: true } => columns,
            _ => Vec::from_iter(only(Column::Product)?),
        };
        let mut others = Vec::new();
        for &role in &self.kind.roles()[2..] {
            let columns = match (role, self.find(role)) {
                (Column::Basket | Column::Group | Column::Weight, found)
                    if self.kind != Kind::Orders =>
                {
                    if found.is_sure {
                        found.columns
                    } else {
                        Vec::new()
                    }
                }
                _ => Vec::from_iter(only(role)?),
            };
            if columns.is_empty() && self.kind.third_role() == Some(role) {
                return Err(missing(role));
            }
            others.extend(columns.into_iter().map(|column| (role, column)));
        }
        match self.kind {
            _ if !products.is_empty() => {}
            // The products of listings are not known beforehand, so they can't be searched for.
            Kind::Listings => return Err(missing(Column::Product)),
            _ if self.row.cells.is_empty() => {}
            _ => {
                let cause = "no heading is known as the product's, so the other columns are searched for it";
                remarks.warn(
                    "product",
                    self.row.fault(cause).help(adviser.to_name(Column::Product, &[])),
                );
            }
        }
        Ok(self.with_the_rest(Columns { products, number, others, ..Columns::default() }))
    }

    /// Adds what the headings say besides the roles.
    fn with_the_rest(&self, roles: Columns) -> Columns {
        let of_platform = |field: fn(&PlatformTable) -> &str| {
            self.platform
                .map_or(Vec::new(), |platform| platforms::find(&self.headings, field(platform)))
        };
        let all = 0..self.headings.len();
        let is_harmless =
            |&column: &usize| self.platform.is_some() || self.headings[column].is_harmless();
        let is_open = |role| {
            self.named(role).is_empty() && (role != Column::Seller || !self.find(role).is_sure)
        };
        let doubtful =
            all.clone().filter_map(|column| Some((self.likenesses[column]?.role, column)));
        let has_prices = self.kind.number() == Column::Price;
        let money_or_count = match has_prices {
            true => roles.of(Column::MinOrder).filter(|&column| self.may_be_a_count(column)),
            false => {
                self.known(&[Meaning::Amount]).into_iter().find(|&column| column == roles.number)
            }
        };
        let mpn = self.known(&[Meaning::Mpn]).into_iter().find(|at| roles.products.contains(at));
        Columns {
            platform: self.platform,
            named: self.named.clone(),
            matched: self.matched.clone(),
            descriptions: self.known(&[Meaning::Description]),
            common_codes: self.known(&[Meaning::Barcode, Meaning::Mpn]),
            mpn,
            references: mpn.map_or(Vec::new(), |_| self.known(&[Meaning::ItemNumber])),
            harmless: all.filter(is_harmless).collect(),
            doubtful: doubtful.filter(|&(role, _)| is_open(role)).collect(),
            money_or_count,
            has_a_price_heading: self.has_a_price(),
            currency: self.known(&[Meaning::Currency]).pop().filter(|_| has_prices),
            heading_currencies: self
                .headings
                .iter()
                .map(|heading| heading.currency.clone())
                .collect(),
            title: of_platform(|platform| platform.title)
                .pop()
                .filter(|title| roles.products.contains(title)),
            options: of_platform(|platform| platform.options),
            handle: of_platform(|platform| platform.handle).pop(),
            parent: of_platform(|platform| platform.parent).pop(),
            id: of_platform(|platform| platform.id).pop(),
            ..roles
        }
    }

    /// `Min order` can mean pieces. The role's own name and `Min order value` can't.
    fn may_be_a_count(&self, column: usize) -> bool {
        let heading = &self.headings[column];
        self.named(Column::MinOrder).is_empty()
            && self.row.cells[column].text != Column::MinOrder.key()
            && heading.currency.is_none()
            && heading.word_among("value spend mov mindestbestellwert").is_none()
    }

    fn find(&self, role: Column) -> Found {
        let named = self.named(role);
        if named.is_empty() && self.is_a_platform_table_without(role) {
            return Found::default();
        }
        let rules = [named, self.by_platform(role), self.by_known_heading(role)];
        if let Some(columns) = rules.into_iter().find(|columns| !columns.is_empty()) {
            return Found { columns, is_sure: true };
        }
        let alike = self.free_columns().filter(|&column| self.resembles(column, role)).collect();
        match role {
            Column::Quantity => self.with_amounts(alike),
            _ => Found { columns: alike, is_sure: false },
        }
    }

    /// `Amount` or `Number` is surely the quantity if nothing else could be, and if no price
    /// suggests that it is money. `No` in the first column numbers the lines.
    fn with_amounts(&self, alike: Vec<usize>) -> Found {
        let mut amounts = self.known(&[Meaning::Amount]);
        amounts.retain(|&column| column > 0 || !self.headings[0].key.starts_with('n'));
        let is_sure = alike.is_empty() && amounts.len() == 1 && !self.has_a_price();
        Found { columns: [alike, amounts].concat(), is_sure }
    }

    fn resembles(&self, column: usize, role: Column) -> bool {
        let heading = &self.headings[column];
        if let Some(likeness) = self.likenesses[column] {
            // `Shipping price` is no price, and `Stock code` is no stock.
            let own_role = heading.meaning().and_then(Meaning::role);
            let is_taken = matches!(own_role, Some(Column::Product | Column::Price));
            return likeness.role == role && !likeness.is_misleading && !is_taken;
        }
        // Most tables have headings such as `Product type` and `Order date`, which are no rivals.
        let is_no_rival = matches!(role, Column::Product | Column::Basket)
            && (heading.misleading_word(role).is_some()
                || [Column::Quantity, Column::Price]
                    .iter()
                    .any(|&number| heading.resembles(number)));
        heading.resembles(role) && !is_no_rival
    }

    fn free_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.headings.len())
            .filter(|&column| self.named.iter().all(|&(_, named)| named != column))
            .filter(|&column| !self.matched.contains(&Some(column)))
    }

    /// The columns with these meanings, in that order.
    fn known(&self, meanings: &[Meaning]) -> Vec<usize> {
        let with = |meaning| {
            self.free_columns()
                .filter(move |&column| self.headings[column].meaning() == Some(meaning))
        };
        meanings.iter().copied().flat_map(with).collect()
    }

    fn by_platform(&self, role: Column) -> Vec<usize> {
        let Some(platform) = self.platform else { return Vec::new() };
        let fields = match role {
            Column::Product => &[platform.code, platform.barcode, platform.title][..],
            Column::Quantity => &[platform.quantity],
            Column::Price => &[platform.price],
            Column::Basket => &[platform.basket],
            _ => &[],
        };
        let columns = fields.iter().flat_map(|names| platforms::find(&self.headings, names));
        columns.filter(|&column| self.free_columns().any(|free| free == column)).collect()
    }

    /// In a platform's products `Quantity` is the stock, and in its orders a price is a whole line's.
    fn is_a_platform_table_without(&self, role: Column) -> bool {
        self.platform.is_some_and(|platform| match role {
            Column::Quantity => platform.quantity.is_empty(),
            Column::Price => platform.price.is_empty(),
            _ => false,
        })
    }

    fn by_known_heading(&self, role: Column) -> Vec<usize> {
        match role {
            Column::Product => self.known(&self.meanings_of_the_product()),
            Column::Quantity => self.known(&[Meaning::Quantity]),
            Column::Price => self.known(&[Meaning::Price]),
            Column::Basket => self.known(&[Meaning::Basket]),
            _ => {
                let is_known = |like: Likeness| like.role == role && like.is_known;
                self.free_columns()
                    .filter(|&column| self.likenesses[column].is_some_and(is_known))
                    .collect()
            }
        }
    }

    /// In the order in which they name a row's product.
    fn meanings_of_the_product(&self) -> Vec<Meaning> {
        use Meaning::*;
        let has = |meanings: &[Meaning]| !self.known(meanings).is_empty();
        let code = if has(&[Code]) { Code } else { ItemNumber };
        match self.kind {
            // In a bill of materials, `Reference` says where on the board a part goes.
            Kind::Basket | Kind::Orders if code == ItemNumber && has(&[Mpn]) => {
                vec![Barcode, Mpn, code, Name, Description]
            }
            Kind::Basket | Kind::Orders => vec![code, Barcode, Mpn, Name, Description],
            Kind::Listings if has(&[Name]) => vec![code, Barcode, Name, Mpn],
            Kind::Listings => vec![code, Barcode, Mpn, Description],
            Kind::Prices if has(&[Name]) => vec![code, Barcode, Name],
            Kind::Prices if has(&[code, Barcode, Description]) => vec![code, Barcode, Description],
            Kind::Prices => vec![Mpn],
        }
    }

    fn has_a_price(&self) -> bool {
        let is_a_price = |heading: &Heading| {
            heading.meaning() == Some(Meaning::Price) || heading.resembles(Column::Price)
        };
        self.headings.iter().any(is_a_price)
    }

    /// The one column for a role, if it has any.
    fn only(
        &self,
        role: Column,
        adviser: &Adviser,
        remarks: &mut Remarks,
    ) -> Result<Option<usize>, Fault> {
        let Found { columns, is_sure } = self.find(role);
        let misleading =
            |column: usize| self.headings[column].misleading_word(role).filter(|_| !is_sure);
        let heading = |column: usize| quoted(&self.row.name_of(column));
        let column = match columns[..] {
            [] => return Ok(None),
            [only] if is_sure => return Ok(Some(only)),
            [only] => only,
            _ => {
                let headings: Vec<String> = columns.iter().map(|&column| heading(column)).collect();
                let cause = format!("ambiguous: the {role} could be {}", headings.join(" or "));
                let (likely, unlikely): (Vec<usize>, _) =
                    columns.iter().partition(|&&column| misleading(column).is_none());
                let help = adviser.to_name(role, &[&likely, &unlikely]);
                return Err(Fault::ambiguous(cause).at(self.row.span.clone()).help(help));
            }
        };
        let doubt = |cause| {
            self.row.cells[column]
                .blame(Fault::ambiguous(cause))
                .help(adviser.to_confirm(role, column))
        };
        if let Some(pack) =
            misleading(column).filter(|&it| self.headings[column].pack.as_deref() == Some(it))
        {
            let cause =
                format!("{} is the price of {}, and not of one", heading(column), printable(pack));
            let help = "give the price of one, and the size of a pack in a column `multiple`";
            return Err(self.row.cells[column].blame(Fault::new(cause)).help(help));
        }
        if let Some(word) = misleading(column) {
            return Err(doubt(format!(
                "{} speaks of {}, so it may not be the {role}",
                heading(column),
                quoted(word)
            )));
        }
        let guess = doubt(format!(
            "{} is taken for the {role}, but it may be something else",
            heading(column)
        ));
        remarks.warn(format!("guess at the {role}"), guess);
        Ok(Some(column))
    }

    fn missing(&self, role: Column, adviser: &Adviser) -> Fault {
        let cause = match self.platform {
            Some(platform) => format!("this table of {} has no {role} column", platform.name),
            None => format!("this header has no {role} column"),
        };
        self.row.fault(cause).help(adviser.to_name(role, &[]))
    }
}
