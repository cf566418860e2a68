//! The public way in: sources to an instance or a shop, with warnings collected.

use std::io::{BufRead, BufReader, Read};
use std::str::FromStr;
use std::sync::Arc;

use super::contest::{self, Order};
use super::decode::decode;
use super::format::{Extent, detect};
use super::source::unreadable;
use super::table::orders::{self, Orders};
use super::table::prices::PriceLists;
use super::table::{self, Currencies, Kind, Report, Settings, Table, listings};
use super::{
    Column, DecimalMark, Format, Source, Warnings, basket_line, document, leetcode, shop_file,
    workbook,
};
use crate::advice::flag_or_call;
use crate::error::{Diagnostic, Fault};
use crate::remarks::Remarks;
use crate::shop::names::Names;
use crate::shop::{Basket, Instance, Shop, limits};

/// Reads instances in any [`Format`], and keeps the warnings.
///
/// ```
/// use shopilp::{Options, Reader, Source};
///
/// let basket = Source::open("models/sample/INPUT.TXT")?;
/// let offers = Source::open("models/sample/OFFER.TXT")?;
/// let mut reader = Reader::new().strict(true);
/// let instance = reader.pair(&basket, &offers)?;
/// assert!(reader.warnings().is_empty());
/// assert_eq!(instance.solve(&Options::new())?.price(), Some(14));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Reader {
    format: Option<Format>,
    price_lists: Arc<Vec<Source>>,
    listings: Arc<Vec<Source>>,
    tables: Settings,
    summaries: Vec<String>,
    warnings: Warnings,
}

/// A batch's input, by its kind.
pub(crate) enum Baskets<R> {
    Lines(BufReader<R>),
    Table(Source),
}

impl Reader {
    /// A reader that detects the format and is not strict.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads this format instead of detecting one.
    #[must_use]
    pub fn format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// Enforces the contest's own limits, and makes warnings errors.
    #[must_use]
    pub fn strict(mut self, is_strict: bool) -> Self {
        self.warnings.is_strict = is_strict;
        self
    }

    /// Adds a CSV price list to the products of each shop file that is read, which then need list
    /// none itself.
    ///
    /// ```
    /// use shopilp::{Column, Options, Reader, Source};
    ///
    /// let prices = Source::new("prices.csv", "Artikel;VK\ncola;1,20 €\n");
    /// let offers = Source::new("offers.toml", "[[offers]]\nitems = { cola = 2 }\nprice = 2");
    /// let mut reader = Reader::new().prices(prices).column(Column::Price, "VK");
    /// let instance = reader.pair(&offers, &Source::new("basket.csv", "cola,3"))?;
    /// assert_eq!(instance.solve(&Options::new())?.price(), Some(320));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn prices(mut self, price_list: Source) -> Self {
        Arc::make_mut(&mut self.price_lists).push(price_list);
        self
    }

    /// Adds a table of sellers' listings to each shop that is read. With listings no shop file is
    /// needed: [`Reader::instance`] also takes a basket as a table.
    ///
    /// ```
    /// use shopilp::{Options, Reader, Source};
    ///
    /// let listings = "seller,product,price,shipping\nnorth,dune,7.50,4\nsouth,dune,9,2";
    /// let mut reader = Reader::new().listings(Source::new("listings.csv", listings));
    /// let instance = reader.instance(&Source::new("wants.csv", "dune,1"))?;
    /// assert_eq!(instance.solve(&Options::new())?.price(), Some(1100));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn listings(mut self, table: Source) -> Self {
        Arc::make_mut(&mut self.listings).push(table);
        self
    }

    /// Says what the column with this heading holds, in each CSV file that has one. If none has
    /// had it by the time a basket is read, that is an error.
    #[must_use]
    pub fn column(mut self, role: Column, heading: impl Into<String>) -> Self {
        self.tables.add_column(None, role, heading.into());
        self
    }

    /// Like [`Reader::column`], for the source with this name only. Its folder may be left out.
    #[must_use]
    pub fn column_in(
        mut self,
        file: impl Into<String>,
        role: Column,
        heading: impl Into<String>,
    ) -> Self {
        self.tables.add_column(Some(file.into()), role, heading.into());
        self
    }

    /// Says how a number such as `1.250` is read, in every table.
    #[must_use]
    pub fn decimal_mark(mut self, mark: DecimalMark) -> Self {
        self.tables.decimal_mark = Some(mark);
        self
    }

    /// Reads this sheet of each workbook that has it, and not the first sheet with a table. Of
    /// several such sheets, the first with the right columns is read.
    #[must_use]
    pub fn sheet(mut self, name: impl Into<String>) -> Self {
        self.tables.add_sheet(name.into());
        self
    }

    /// A line for each table so far: its columns, and how many rows were read and left out. The
    /// wording is for people, and may change.
    pub fn table_summaries(&self) -> &[String] {
        &self.summaries
    }

    /// The warnings so far. Each file has at most one of each kind.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings.warnings
    }

    /// The notes so far, such as on a column that is not read. Strict reading lets them pass. Those
    /// on rules are in [`Instance::rule_notes`].
    pub fn notes(&self) -> &[Diagnostic] {
        &self.warnings.notes
    }

    /// Reads a whole instance from one source.
    pub fn instance(&mut self, source: &Source) -> Result<Instance, Diagnostic> {
        Ok(self.read_one(source, Extent::First)?.swap_remove(0))
    }

    /// Reads an IOI basket and its offers, or a shop file and a basket.
    pub fn pair(&mut self, first: &Source, second: &Source) -> Result<Instance, Diagnostic> {
        Ok(self.read_pair(first, second, Extent::First)?.swap_remove(0))
    }

    /// Reads every case of a contest file, or with `second` of an IOI pair. A shop file is one case.
    ///
    /// ```
    /// use shopilp::{Reader, Source};
    ///
    /// let file = Source::new("cases.txt", "[2], [], [3]\n[5], [[2,7]], [2]");
    /// assert_eq!(Reader::new().cases(&file, None)?.len(), 2);
    /// # Ok::<(), shopilp::Diagnostic>(())
    /// ```
    pub fn cases(
        &mut self,
        first: &Source,
        second: Option<&Source>,
    ) -> Result<Vec<Instance>, Diagnostic> {
        match second {
            Some(second) => self.read_pair(first, second, Extent::AllCases),
            None => self.read_one(first, Extent::AllCases),
        }
    }

    /// At least one instance.
    fn read_one(&mut self, source: &Source, extent: Extent) -> Result<Vec<Instance>, Diagnostic> {
        if source.sheets().iter().all(|sheet| sheet.text.trim().is_empty()) {
            return Err(source.locate(Fault::syntax("this input is empty").at(0..0)));
        }
        if !self.listings.is_empty() && !self.is_a_shop_file(source) {
            let (shop, _) = self.read_shop(&Source::new("<no shop file>", ""), Format::Toml)?;
            return Ok(vec![self.basket(shop, source)?]);
        }
        let order = match self.format_of(source)? {
            None => None,
            Some(Format::Usaco) => Some(Order::OffersFirst),
            Some(Format::Poj) => Some(Order::BasketFirst),
            Some(Format::Ioi) => return Err(source.locate(contest::missing_second_file(None))),
            Some(Format::Leetcode) => return leetcode::read(&mut self.warnings, source, extent),
            Some(format @ (Format::Toml | Format::Json)) => {
                let (shop, Some(basket)) = self.read_shop(source, format)? else {
                    let fault = Fault::new("the second file is missing: this shop has no `basket`");
                    let help = "give a basket file after the shop file, or add a `basket` table";
                    return Err(source.locate(fault.help(help)));
                };
                return Ok(vec![self.finish(Arc::new(shop), basket)?]);
            }
        };
        contest::read_one(&mut self.warnings, source, order, extent)
    }

    /// At least one instance.
    fn read_pair(
        &mut self,
        first: &Source,
        second: &Source,
        extent: Extent,
    ) -> Result<Vec<Instance>, Diagnostic> {
        if is_shop_file(second) && !is_shop_file(first) {
            let fault = Fault::new("the two files are in the wrong order: this one is the shop");
            return Err(second.locate(fault.help("give the shop file first, then the basket")));
        }
        if !self.is_a_shop_file(first) {
            refuse_listings(first)?;
            refuse_listings(second)?;
        }
        match self.format_of(first)? {
            None | Some(Format::Ioi) => {
                second.expect_text()?;
                contest::read_pair(&mut self.warnings, first, second, extent)
            }
            Some(format @ (Format::Toml | Format::Json)) => {
                let (shop, _) = self.read_shop(first, format)?;
                let instance = self.basket(shop, second);
                Ok(vec![instance.or_else(|error| refuse_listings(second).and(Err(error)))?])
            }
            Some(Format::Usaco | Format::Poj | Format::Leetcode) => Err(second.locate(Fault::new(
                "one file too many: that format holds a whole instance in one file",
            ))),
        }
    }

    fn is_a_shop_file(&self, source: &Source) -> bool {
        self.format.map_or_else(|| is_shop_file(source), |format| is_shop(Some(format)))
    }

    /// Reads a shop file. A basket in it is checked and left out.
    pub fn shop(&mut self, source: &Source) -> Result<Shop, Diagnostic> {
        match self.format_of(source)? {
            Some(format @ (Format::Toml | Format::Json)) => Ok(self.read_shop(source, format)?.0),
            _ => Err(source.locate(Fault::syntax("expected a shop file in TOML or JSON").at(0..0))),
        }
    }

    /// Reads a basket for `shop`: a table, or JSON like one line of a batch.
    pub fn basket(
        &mut self,
        shop: impl Into<Arc<Shop>>,
        source: &Source,
    ) -> Result<Instance, Diagnostic> {
        let shop = shop.into();
        if basket_line::is_json(source) {
            let basket = basket_line::read_file(source.text(), &shop);
            return self.finish(shop, basket.map_err(|fault| source.locate(fault))?);
        }
        let knows = |name: &str| shop.knows_product(name);
        let (table, mut report) = Table::find(source, Kind::Basket, &knows, &mut self.tables)?;
        let basket = table::basket::read(&table, &shop, &self.tables, &mut report);
        self.take_report(&table, report, basket.is_ok())?;
        let basket = basket.map_err(|fault| table.locate(fault))?;
        self.finish(shop, basket)
    }

    /// Warnings count even if the table then fails, since a guessed column may be the cause.
    fn take_report(
        &mut self,
        table: &Table,
        report: Report,
        is_read: bool,
    ) -> Result<(), Diagnostic> {
        self.summaries.extend(is_read.then(|| report.summary(table)));
        report.warnings.into_iter().try_for_each(|warning| self.warn(table, warning))
    }

    fn warn(&mut self, table: &Table, warning: Fault) -> Result<(), Diagnostic> {
        let mut remarks = Remarks::default();
        remarks.warn("table", warning);
        self.warnings.take(remarks, |fault| table.locate(fault))
    }

    /// Tells JSON Lines from a table by what the stream has ready, and reads a table to its end.
    pub(crate) fn baskets<R: Read>(&self, name: &str, stream: R) -> Result<Baskets<R>, Diagnostic> {
        let mut stream = BufReader::with_capacity(1 << 16, stream);
        let start = stream.fill_buf().map_err(|error| unreadable(name, error))?;
        let is_table = |start: String| orders::looks_like_a_table(&start, &self.tables);
        let is_named_so = [".csv", ".tsv"].iter().any(|it| name.to_lowercase().ends_with(it));
        if workbook::is_workbook(start) || decode(start.to_vec()).map_or(is_named_so, is_table) {
            let source = Source::read_within(name.into(), stream, 0, limits::LARGE_FILE_BYTES);
            return source.map(Baskets::Table);
        }
        self.tables.check_all_seen()?;
        Ok(Baskets::Lines(stream))
    }

    pub(crate) fn orders<'a>(
        &mut self,
        shop: &Shop,
        source: &'a Source,
    ) -> Result<Orders<'a>, Diagnostic> {
        let knows = |name: &str| shop.knows_product(name);
        let (table, mut report) = Table::find(source, Kind::Orders, &knows, &mut self.tables)?;
        let orders = Orders::new(table, shop, &self.tables, &mut report)?;
        self.take_report(&orders.table, report, true)?;
        self.tables.check_all_seen()?;
        Ok(orders)
    }

    fn finish(&self, shop: Arc<Shop>, basket: Basket) -> Result<Instance, Diagnostic> {
        self.tables.check_all_seen()?;
        Ok(Instance::from_parts(shop, basket)?)
    }

    /// Price lists, listings and named columns go with shop files only.
    fn format_of(&self, source: &Source) -> Result<Option<Format>, Diagnostic> {
        source.expect_text()?;
        let format = self.format.or_else(|| detect(source));
        if is_shop(format) {
            return Ok(format);
        }
        if !self.has_tables() {
            self.tables.check_all_seen()?;
            return Ok(format);
        }
        // With its prices elsewhere, a shop without offers has nothing to show its format.
        if source.text().lines().all(|line| line.trim().is_empty() || line.starts_with('#')) {
            return Ok(Some(Format::Toml));
        }
        let cause = match self.listings.is_empty() {
            true => "a price list needs a shop file in TOML or JSON",
            false => "expected a shop file in TOML or JSON, to go with the listings",
        };
        Err(source.locate(Fault::new(cause).at(0..0)))
    }

    fn has_tables(&self) -> bool {
        !self.price_lists.is_empty() || !self.listings.is_empty()
    }

    fn read_shop(
        &mut self,
        source: &Source,
        format: Format,
    ) -> Result<(Shop, Option<Basket>), Diagnostic> {
        let parse =
            if format == Format::Toml { document::parse_toml } else { document::parse_json };
        let locate = |fault| source.locate(fault);
        // Text copied from a web page has no-break spaces. Two plain ones take the same bytes.
        let respaced = std::cell::LazyCell::new(|| source.text().replace('\u{a0}', "  "));
        let root = parse(source.text()).or_else(|_| parse(&respaced)).map_err(locate)?;
        let mut shop = shop_file::begin(&root, self.has_tables()).map_err(locate)?;
        let mut mentioned = Names::default();
        if !self.price_lists.is_empty() {
            shop_file::mentioned(&root, false, &mut mentioned);
        }
        let mut currencies = Currencies::new(shop.currency());
        let (sources, lists) = (Arc::clone(&self.price_lists), PriceLists::new(&mentioned));
        for list in sources.iter() {
            let knows = |name: &str| mentioned.knows(name);
            let (table, mut report) = Table::find(list, Kind::Prices, &knows, &mut self.tables)?;
            let added = lists.add(&table, &mut shop, &mut currencies, &self.tables, &mut report);
            self.take_report(&table, report, added.is_ok())?;
            added.map_err(|fault| table.locate(fault))?;
        }
        shop_file::add_sellers(&root, &mut shop).map_err(locate)?;
        self.add_listings(&mut shop, &mut currencies)?;
        let basket = shop_file::finish(&root, source, &mut shop).map_err(locate)?;
        self.warnings.take(shop_file::warnings(&root, &shop), locate)?;
        Ok((shop, basket))
    }

    fn add_listings(
        &mut self,
        shop: &mut Shop,
        currencies: &mut Currencies,
    ) -> Result<(), Diagnostic> {
        let (sources, mut read) = (Arc::clone(&self.listings), Vec::new());
        for source in sources.iter() {
            let knows = |name: &str| shop.knows_product(name);
            let (table, mut report) =
                Table::find(source, Kind::Listings, &knows, &mut self.tables)?;
            let added = listings::add(&table, shop, currencies, &self.tables, &mut report);
            self.take_report(&table, report, added.is_ok())?;
            let newcomers = added.map_err(|fault| table.locate(fault))?;
            if shop.sellers.is_empty() {
                return Err(table.locate(Fault::new("this table has no listings")));
            }
            read.push((table, newcomers));
        }
        // A later table may give the terms of an earlier one's sellers.
        for (table, newcomers) in read {
            if let Some(warning) = listings::without_shipping(&newcomers, shop) {
                self.warn(&table, warning)?;
            }
        }
        Ok(())
    }
}

fn is_shop(format: Option<Format>) -> bool {
    matches!(format, Some(Format::Toml | Format::Json))
}

fn is_shop_file(source: &Source) -> bool {
    is_shop(detect(source)) && !basket_line::has_only_a_basket(source)
}

/// Fails on a table of listings, which is no input of its own.
fn refuse_listings(source: &Source) -> Result<(), Diagnostic> {
    if detect(source).is_some() || !table::has_listings(source) {
        return Ok(());
    }
    let fault = Fault::new("this is a table of listings, and no basket or offers");
    Err(source.locate(
        fault.help(flag_or_call("give it as `--listings FILE`", "give it to `Reader::listings`")),
    ))
}

impl Instance {
    /// Reads an instance in any one-file [`Format`]. Use a [`Reader`] to see warnings.
    pub fn parse(text: &str) -> Result<Self, Diagnostic> {
        Reader::new().instance(&Source::new("<text>", text))
    }
}

impl Shop {
    /// Reads a shop file's text, in TOML or JSON.
    pub fn parse(text: &str) -> Result<Self, Diagnostic> {
        Reader::new().shop(&Source::new("<text>", text))
    }
}

impl FromStr for Instance {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Self, Diagnostic> {
        Self::parse(text)
    }
}

impl FromStr for Shop {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Self, Diagnostic> {
        Self::parse(text)
    }
}
