//! The files of tables that a reader is given, and all that it has read of them.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::account::Account;
use super::body::Table;
use super::currency::Currencies;
use super::finder::Finder;
use super::layout::Shape;
use super::listings::near_misses::{self, NearMiss};
use super::looks::Knows;
use super::orders::{self, Orders, OrdersReader};
use super::role::{Column, Kind};
use super::rows::Row;
use super::settings::{Settings, Site, to_match};
use super::sheets::{Workbooks, fingerprint};
use super::{basket, listings, prices, want_list};
use crate::advice::advice;
use crate::error::{Diagnostic, Fault, Severity};
use crate::input::source::Source;
use crate::input::warnings::Warnings;
use crate::remarks::Remarks;
use crate::shop::names::{Names, folded};
use crate::shop::{Basket, Shop};
use crate::text::{counted, printable, quoted};

/// Where the baskets will come from, once the shop is read.
#[derive(Clone, Copy)]
pub(in crate::input) enum BasketSource<'a> {
    /// No further table has them.
    ShopFile,
    File(&'a Source),
    Unknown,
}

/// A row of one of the listings' files.
#[derive(Debug, Clone)]
struct Place {
    file: usize,
    sheet: usize,
    span: Range<usize>,
}

#[derive(Debug, Clone, Default)]
pub(in crate::input) struct TableFiles {
    pub settings: Arc<Settings>,
    pub price_lists: Arc<Vec<Source>>,
    pub listings: Arc<Vec<Source>>,
    /// A line for each table that was read.
    pub summaries: Vec<String>,
    /// By position, the named columns that some table has had.
    columns_seen: Vec<usize>,
    /// The folded headings of the listings' columns.
    listing_headings: Vec<String>,
    workbooks: Workbooks,
    /// The messages on the file in hand, so that its other sheets don't repeat them.
    said: Vec<String>,
    /// By a product's name, where it is first listed. Its note takes it out.
    first_listed: FxHashMap<String, Place>,
}

/// A table whose rows are still to be read.
struct Opened<'a> {
    table: Table<'a>,
    sheet: usize,
    account: Account,
}

impl TableFiles {
    /// Whether there are any that add to a shop.
    pub fn adds_to_the_shop(&self) -> bool {
        !self.price_lists.is_empty() || !self.listings.is_empty()
    }

    /// `mentioned` are the names that the shop file uses.
    pub fn add_prices(
        &mut self,
        shop: &mut Shop,
        mentioned: &Names,
        currencies: &mut Currencies,
        baskets: BasketSource,
        warnings: &mut Warnings,
    ) -> Result<(), Diagnostic> {
        for source in Arc::clone(&self.price_lists).iter() {
            for Opened { table, mut account, .. } in
                self.open(source, Kind::Prices, baskets, &|name| mentioned.knows(name))?
            {
                let added = prices::add(&table, shop, mentioned, currencies, &mut account);
                self.close(&table, account, added, warnings)?;
            }
        }
        Ok(())
    }

    pub fn add_listings(
        &mut self,
        shop: &mut Shop,
        currencies: &mut Currencies,
        baskets: BasketSource,
        warnings: &mut Warnings,
    ) -> Result<(), Diagnostic> {
        let (sources, mut read) = (Arc::clone(&self.listings), Vec::new());
        let mut so_far = listings::SoFar::default();
        self.first_listed.clear();
        for (file, source) in sources.iter().enumerate() {
            let is_the_same =
                |other: &Source| other.name() == source.name() && other.sheets() == source.sheets();
            if sources[..file].iter().any(is_the_same) {
                let note = source.locate(Fault::new("this file is given twice, and is read once"));
                warnings.add_notes([note.into_remark(Severity::Note, 0)]);
                continue;
            }
            for Opened { table, sheet, mut account } in
                self.open(source, Kind::Listings, baskets, &|_| false)?
            {
                let added = listings::add(&table, shop, currencies, &mut so_far, &mut account);
                let mut newcomers = self.close(&table, account, added, warnings)?;
                if shop.sellers.is_empty() && !table.shape().is_joined() {
                    return Err(table.locate(Fault::new("this table has no listings")));
                }
                for product in newcomers.products.drain(..) {
                    let name = shop.product_names.get(product.index).to_owned();
                    self.first_listed.insert(name, Place { file, sheet, span: product.span });
                }
                let headings = table.header.iter().flat_map(|header| &header.cells);
                self.listing_headings.extend(headings.map(|heading| folded(&heading.text)));
                read.push((table, newcomers));
            }
        }
        // Any table may give the cells of another one's listings, and the terms of its sellers.
        for (table, newcomers) in &mut read {
            let mut remarks = Remarks::default();
            newcomers.join(table, shop, &mut remarks).map_err(|fault| table.locate(fault))?;
            warnings.take(remarks, |fault| table.locate(fault))?;
        }
        for (table, newcomers) in read {
            let remarks = newcomers.check(&table, shop).map_err(|fault| table.locate(fault))?;
            warnings.take(remarks, |fault| table.locate(fault))?;
        }
        self.check_matched()
    }

    /// Fails on a heading to match that no listings have.
    pub fn check_matched(&self) -> Result<(), Diagnostic> {
        let is_unseen = |heading: &&String| !self.listing_headings.contains(&folded(heading));
        let Some(heading) = self.settings.matched.iter().find(is_unseen) else { return Ok(()) };
        let fault =
            Fault::unknown(format!("no table of listings has the heading {}", quoted(heading)));
        let known = self.listing_headings.iter().map(String::as_str);
        let setting = to_match(heading);
        Err(fault.help(advice!("check `{setting}`", setting)).with_nearest(heading, known).into())
    }

    pub fn basket(
        &mut self,
        source: &Source,
        shop: &Shop,
        warnings: &mut Warnings,
    ) -> Result<Basket, Diagnostic> {
        let (knows, mut basket) = (|name: &str| shop.knows_products(name), Basket::default());
        let finder = Finder {
            site: Site { file: source.name(), ..Site::default() },
            kind: Kind::Basket,
            knows: &want_list::knows(shop),
            settings: &self.settings,
        };
        if fingerprint(source).is_none() && want_list::is_a_list(source.text(), &finder) {
            let (mut remarks, locate) = (Remarks::default(), |fault| source.locate(fault));
            let (basket, wants) =
                want_list::read(source.text(), shop, &mut remarks).map_err(locate)?;
            warnings.take(remarks, locate)?;
            self.summaries.push(format!(
                "{}: a list; {} read",
                printable(source.name()),
                counted(wants, "line")
            ));
            return Ok(basket);
        }
        for Opened { table, mut account, .. } in
            self.open(source, Kind::Basket, BasketSource::ShopFile, &knows)?
        {
            let added = basket::read(&table, shop, &mut basket, &mut account);
            self.close(&table, account, added, warnings)?;
        }
        Ok(basket)
    }

    pub fn orders<'a>(
        &mut self,
        source: &'a Source,
        shop: &Shop,
        warnings: &mut Warnings,
    ) -> Result<Orders<'a>, Diagnostic> {
        let mut reader = OrdersReader::default();
        for Opened { table, mut account, .. } in
            self.open(source, Kind::Orders, BasketSource::ShopFile, &|name| {
                shop.knows_product(name)
            })?
        {
            let (table, added) = reader.add(table, shop, &mut account);
            self.close(table, account, added, warnings)?;
        }
        Ok(reader.finish(shop))
    }

    /// Whether a batch's input that starts like this is a table.
    pub fn is_a_table(&self, start: &str) -> bool {
        orders::looks_like_a_table(start, &self.settings)
    }

    /// Notes the sheets that are not read, as far as that is settled before the baskets.
    pub fn note_sheets_so_far(&mut self, warnings: &mut Warnings) {
        warnings.add_notes(self.workbooks.take_notes(false, &self.settings));
    }

    /// Once all tables are read: fails on a sheet or a column that was named in vain.
    pub fn finish(&mut self, warnings: &mut Warnings) -> Result<(), Diagnostic> {
        self.workbooks.check_named(&self.settings)?;
        let mut columns = self.settings.columns.iter().enumerate();
        if let Some((_, given)) = columns.find(|(at, _)| !self.columns_seen.contains(at)) {
            return Err(given.unseen().into());
        }
        warnings.add_notes(self.workbooks.take_notes(true, &self.settings));
        Ok(())
    }

    /// Notes the listings that nearly match a product of the basket or, without one, any other.
    pub fn note_near_misses(
        &mut self,
        shop: &Shop,
        basket: Option<&Basket>,
        warnings: &mut Warnings,
    ) -> Result<(), Diagnostic> {
        if self.first_listed.is_empty() {
            return Ok(());
        }
        let is_wanted = basket.map(|basket| {
            let served = basket.most_served();
            move |product| basket.count(product) > 0 || served.contains_key(&product)
        });
        let mut by_sheet: BTreeMap<(usize, usize), Remarks> = BTreeMap::new();
        for miss in near_misses::find(shop, is_wanted.as_ref().map(|is_wanted| is_wanted as _)) {
            if let Some(Place { file, sheet, span }) =
                self.first_listed.remove(shop.product_names.get(miss.listed))
            {
                by_sheet
                    .entry((file, sheet))
                    .or_default()
                    .note("near", describe(&miss, shop).at(span));
            }
        }
        by_sheet.into_iter().try_for_each(|((file, sheet), remarks)| {
            warnings.take(remarks, |fault| self.listings[file].locate_in(sheet, fault))
        })
    }

    /// The kinds of tables that are read from the same workbook after this one.
    fn later_kinds(&self, source: &Source, kind: Kind, baskets: BasketSource) -> Vec<Kind> {
        let own = fingerprint(source);
        let is_the_same = |other: &Source| own.is_some() && fingerprint(other) == own;
        let listings = (kind == Kind::Prices && self.listings.iter().any(is_the_same))
            .then_some(Kind::Listings);
        let basket = match baskets {
            BasketSource::ShopFile => None,
            BasketSource::File(file) => is_the_same(file).then_some(Kind::Basket),
            BasketSource::Unknown => Some(Kind::Orders),
        };
        listings.into_iter().chain(basket).collect()
    }

    fn open<'a>(
        &mut self,
        source: &'a Source,
        kind: Kind,
        baskets: BasketSource,
        knows: Knows,
    ) -> Result<Vec<Opened<'a>>, Diagnostic> {
        source.refuse_xml()?;
        let settings = Arc::clone(&self.settings);
        let has_the_wants = matches!(baskets, BasketSource::File(wants) if wants.sheets().len() == 1 && wants.sheets() == source.sheets());
        let site = Site { file: source.name(), sheet: None, has_the_wants };
        let finder = Finder { site, kind, knows, settings: &settings };
        let later = self.later_kinds(source, kind, baskets);
        let mut opened = Vec::new();
        self.said.clear();
        for sheet in self.workbooks.choose(source, &finder, &later)? {
            let mut remarks = Remarks::default();
            let table = finder
                .on(&source.sheets()[sheet])
                .table(source, sheet, &mut remarks)
                .map_err(|fault| source.locate_in(sheet, fault))?;
            self.note_columns_seen(&table);
            note_unmatched_headings(&table, &mut remarks);
            opened.push(Opened { table, sheet, account: Account::new(remarks) });
        }
        Ok(opened)
    }

    fn note_columns_seen(&mut self, table: &Table) {
        let blank = Row::default();
        let long = table.header.as_ref().unwrap_or(&blank);
        let (header, named, places) = match &table.layout {
            Some(layout) => (&layout.own_header, &layout.own_named, &layout.places[..]),
            None => (long, &table.columns.named, &[][..]),
        };
        for (at, given) in self.settings.columns.iter().enumerate() {
            let is_seen = match given.position_in(header) {
                Some(column) => named.contains(&(given.role, column)),
                None => {
                    given.columns_in(header).chain(given.columns_in(long)).next().is_some()
                        || given.place.is_some_and(|place| places.contains(&(given.role, place)))
                }
            };
            if is_seen && given.applies_to(table.site) && !self.columns_seen.contains(&at) {
                self.columns_seen.push(at);
            }
        }
    }

    /// The remarks count even if the table has failed, since a guessed column may be the cause.
    fn close<T>(
        &mut self,
        table: &Table,
        account: Account,
        read: Result<T, Fault>,
        warnings: &mut Warnings,
    ) -> Result<T, Diagnostic> {
        self.summaries.extend(read.is_ok().then(|| account.summary(table)));
        let mut remarks = account.into_remarks(
            table,
            if table.kind.number() == Column::Quantity { &self.listing_headings } else { &[] },
        );
        remarks.drop_repeats(&mut self.said);
        warnings.take(remarks, |fault| table.locate(fault))?;
        read.map_err(|fault| table.locate(fault))
    }
}

fn note_unmatched_headings(table: &Table, remarks: &mut Remarks) {
    let has_products = table.shape() != Shape::Terms && !table.shape().is_joined();
    for heading in table.unmatched_headings().filter(|_| has_products) {
        let fault = |effect| {
            table.at_heading(
                None,
                Fault::new(format!("this table has no column {}, so {effect}", quoted(heading))),
            )
        };
        let topic = format!("no column {heading}");
        match table.kind {
            Kind::Basket | Kind::Orders => remarks.note(topic, fault("its wants take any")),
            Kind::Listings => remarks.warn(topic, fault("it serves only the wants that take any")),
            Kind::Prices => {}
        }
    }
}

fn describe(miss: &NearMiss, shop: &Shop) -> Fault {
    let (listed, wanted) = (quoted(miss.listed_name), quoted(miss.wanted_name));
    let label = shop.product_names.get(miss.wanted);
    let code = if label == miss.wanted_name {
        String::new()
    } else {
        format!(" with the code {}", quoted(label))
    };
    Fault::new(format!("{listed} is listed as another product than {wanted}{code}"))
        .help("if they are one, give them the same code or spelling")
}

/// Whether the source surely has the header of a table of listings.
pub(in crate::input) fn has_listings(source: &Source) -> bool {
    let settings = Arc::default();
    let finder = Finder {
        site: Site::default(),
        kind: Kind::Listings,
        knows: &|_| false,
        settings: &settings,
    };
    finder.header(finder.csv(&source.sheets()[0])).is_some_and(|found| {
        let header = finder.as_a_header(&found.row);
        found.roles.sure == 2 && header.has(Column::Seller) && !header.is_a_platform_table()
    })
}
