//! The public way in: sources to an instance or a shop, with warnings collected.

use std::io::{BufRead, BufReader, Read};
use std::str::FromStr;
use std::sync::Arc;

use super::contest::{self, Order};
use super::decode::decode;
use super::format::{Extent, detect};
use super::source::unreadable;
use super::table::{self, BasketSource, Currencies, Orders, Settings, TableFiles};
use super::{
    Column, DecimalMark, Format, Source, Warnings, basket_line, document, leetcode, shop_file,
    workbook,
};
use crate::advice::flag_or_call;
use crate::error::{Diagnostic, Fault};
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
    decimals: Option<u32>,
    tables: TableFiles,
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
        Arc::make_mut(&mut self.tables.price_lists).push(price_list);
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
        Arc::make_mut(&mut self.tables.listings).push(table);
        self
    }

    /// Says what the column with this heading holds, in each CSV file that has one. If none has
    /// had it by the time a basket is read, that is an error. `#3` names the third column.
    ///
    /// In listings, a role can also come from where a cell stands: the seller from `@heading`, `@file`
    /// or `@sheet`, and `min` from `@heading`. For one table, `@cells` says what a grid's cells are.
    ///
    /// ```
    /// use shopilp::{Column, Options, Reader, Source};
    ///
    /// let grid = Source::new("grid.csv", "product,north,south\ndune,7.50,9\nshipping,4,2");
    /// let mut reader = Reader::new().listings(grid).column(Column::Seller, "@heading");
    /// let instance = reader.instance(&Source::new("wants.txt", "dune"))?;
    /// assert_eq!(instance.solve(&Options::new())?.price(), Some(1100));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn column(mut self, role: Column, heading: impl Into<String>) -> Self {
        self.settings().add_column(None, role, heading.into());
        self
    }

    /// Like [`Reader::column`], for the source or the sheet with this name only. Its folder may be left out.
    #[must_use]
    pub fn column_in(
        mut self,
        file: impl Into<String>,
        role: Column,
        heading: impl Into<String>,
    ) -> Self {
        self.settings().add_column(Some(file.into()), role, heading.into());
        self
    }

    /// Makes the column with this heading part of a product's identity, as a colour or a condition
    /// is. A listing then serves a want only if their cells agree. A want may list values as
    /// `NM|EX`, and an empty cell takes any. Read the listings and the basket with the same reader.
    ///
    /// ```
    /// use shopilp::{Options, Reader, Source};
    ///
    /// let listings = "seller,product,state,price\nnorth,dune,worn,1\nnorth,dune,new,3";
    /// let mut reader = Reader::new().listings(Source::new("listings.csv", listings)).matching("state");
    /// let instance = reader.instance(&Source::new("wants.csv", "product,qty,state\ndune,1,new"))?;
    /// assert_eq!(instance.solve(&Options::new())?.plan.unwrap().lines[0].product, "dune (new)");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn matching(mut self, heading: impl Into<String>) -> Self {
        self.settings().add_match(heading.into());
        self
    }

    /// Says how many digits an amount has after the point, as `decimals` does in a shop file.
    #[must_use]
    pub fn decimals(mut self, decimals: u32) -> Self {
        self.decimals = Some(decimals);
        self
    }

    /// Says how a number such as `1.250` is read, in every table.
    #[must_use]
    pub fn decimal_mark(mut self, mark: DecimalMark) -> Self {
        self.settings().decimal_mark = Some(mark);
        self
    }

    /// Reads this sheet of each workbook that has it, and not just the first sheet with a table.
    /// Each sheet that is named goes to the table whose headings it has, or reading fails. Where
    /// that is in doubt, `basket:`, `prices:` or `listings:` before the name says which.
    #[must_use]
    pub fn sheet(mut self, name: impl Into<String>) -> Self {
        self.settings().add_sheet(&name.into());
        self
    }

    /// Silences the note that the column or the sheet with this name is not read. `*` silences all
    /// such notes. It changes what is read only in a grid, where that column is then no seller.
    ///
    /// ```
    /// use shopilp::{Reader, Shop, Source};
    ///
    /// let (shop, basket) = (Shop::parse("products = { cola = 1 }")?, "product,qty,aisle\ncola,2,7");
    /// for (mut reader, notes) in [(Reader::new(), 1), (Reader::new().ignore("aisle"), 0)] {
    ///     reader.basket(shop.clone(), &Source::new("basket.csv", basket))?;
    ///     assert_eq!(reader.notes().len(), notes);
    /// }
    /// # Ok::<(), shopilp::Diagnostic>(())
    /// ```
    #[must_use]
    pub fn ignore(mut self, name: impl Into<String>) -> Self {
        self.settings().ignore(&name.into());
        self
    }

    /// Keeps the columns that these rules name as attributes, and counts them as read. It doesn't add
    /// the rules. Those of a shop file need no such call.
    ///
    /// ```
    /// use shopilp::{Options, Reader, Source};
    ///
    /// let listings = "seller,product,price,rating\nnorth,dune,1,3.9\nsouth,dune,2,4.8";
    /// let rules = Source::new("rules", "not seller[s] for seller s where s.rating < 4.5");
    /// let mut reader = Reader::new().listings(Source::new("listings.csv", listings)).keep_for(&rules);
    /// let mut instance = reader.instance(&Source::new("wants.csv", "dune,1"))?;
    /// instance.add_rule_source(&rules)?;
    /// assert_eq!(instance.solve(&Options::new())?.price(), Some(200));
    /// assert!(reader.notes().is_empty());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn keep_for(mut self, rules: &Source) -> Self {
        self.settings().keep_for(rules.text());
        self
    }

    fn settings(&mut self) -> &mut Settings {
        Arc::make_mut(&mut self.tables.settings)
    }

    /// A line for each table so far: its columns, and how many rows were read and left out. The
    /// wording is for people, and may change.
    pub fn table_summaries(&self) -> &[String] {
        &self.tables.summaries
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
        let cases = self.read_one(source, Extent::First)?;
        Ok(self.with_remarks(cases).swap_remove(0))
    }

    /// Reads an IOI basket and its offers, or a shop file and a basket.
    pub fn pair(&mut self, first: &Source, second: &Source) -> Result<Instance, Diagnostic> {
        let cases = self.read_pair(first, second, Extent::First)?;
        Ok(self.with_remarks(cases).swap_remove(0))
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
        let cases = match second {
            Some(second) => self.read_pair(first, second, Extent::AllCases)?,
            None => self.read_one(first, Extent::AllCases)?,
        };
        Ok(self.with_remarks(cases))
    }

    /// Gives each case the warnings and notes so far, for its results to repeat.
    fn with_remarks(&self, mut cases: Vec<Instance>) -> Vec<Instance> {
        let remarks = Arc::from_iter(self.warnings().iter().chain(self.notes()).cloned());
        cases.iter_mut().for_each(|case| case.reader_remarks = Arc::clone(&remarks));
        cases
    }

    /// At least one instance.
    fn read_one(&mut self, source: &Source, extent: Extent) -> Result<Vec<Instance>, Diagnostic> {
        if source.sheets().iter().all(|sheet| sheet.text.trim().is_empty()) {
            return Err(source.locate(Fault::syntax("this input is empty").at(0..0)));
        }
        if !self.tables.listings.is_empty() && !self.is_a_shop_file(source) {
            let (shop, _) = self.read_shop(
                &Source::new("<no shop file>", ""),
                Format::Toml,
                BasketSource::File(source),
            )?;
            return Ok(vec![self.basket(shop, source)?]);
        }
        let order = match self.format_of(source)? {
            None => None,
            Some(Format::Usaco) => Some(Order::OffersFirst),
            Some(Format::Poj) => Some(Order::BasketFirst),
            Some(Format::Ioi) => return Err(source.locate(contest::missing_second_file(None))),
            Some(Format::Leetcode) => return leetcode::read(&mut self.warnings, source, extent),
            Some(format @ (Format::Toml | Format::Json)) => {
                let (shop, Some(basket)) =
                    self.read_shop(source, format, BasketSource::ShopFile)?
                else {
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
        // Looking for a header is slow, so it waits until something has failed.
        self.read_in_its_format(first, second, extent).or_else(|error| {
            if !self.is_a_shop_file(first) {
                refuse_listings(first)?;
                refuse_listings(second)?;
            }
            Err(error)
        })
    }

    fn read_in_its_format(
        &mut self,
        first: &Source,
        second: &Source,
        extent: Extent,
    ) -> Result<Vec<Instance>, Diagnostic> {
        match self.format_of(first)? {
            None | Some(Format::Ioi) => {
                second.expect_text()?;
                contest::read_pair(&mut self.warnings, first, second, extent)
            }
            Some(format @ (Format::Toml | Format::Json)) => {
                let (shop, _) = self.read_shop(first, format, BasketSource::File(second))?;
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

    /// Reads a shop file. A basket in it is checked and left out. Each basket may bring rules, so all
    /// columns of the tables are kept as attributes.
    pub fn shop(&mut self, source: &Source) -> Result<Shop, Diagnostic> {
        let Some(format @ (Format::Toml | Format::Json)) = self.format_of(source)? else {
            return Err(
                source.locate(Fault::syntax("expected a shop file in TOML or JSON").at(0..0))
            );
        };
        let (shop, _) = self.read_shop(source, format, BasketSource::Unknown)?;
        self.tables.note_sheets_so_far(&mut self.warnings);
        self.tables.note_near_misses(&shop, None, &mut self.warnings)?;
        Ok(shop)
    }

    /// Reads a basket for `shop`: a table, a list with lines such as `3 Grey Owl`, or JSON like one
    /// line of a batch.
    pub fn basket(
        &mut self,
        shop: impl Into<Arc<Shop>>,
        source: &Source,
    ) -> Result<Instance, Diagnostic> {
        let shop = shop.into();
        if basket_line::is_json(source) {
            let instance =
                basket_line::read_file(source, shop).map_err(|fault| source.locate(fault))?;
            return self.noted(instance);
        }
        let basket = self.tables.basket(source, &shop, &mut self.warnings)?;
        self.finish(shop, basket)
    }

    /// Tells JSON Lines from a table by what the stream has ready, and reads a table to its end.
    pub(crate) fn baskets<R: Read>(
        &mut self,
        name: &str,
        stream: R,
    ) -> Result<Baskets<R>, Diagnostic> {
        let mut stream = BufReader::with_capacity(1 << 16, stream);
        let start = stream.fill_buf().map_err(|error| unreadable(name, error))?;
        let is_table = |start: String| self.tables.is_a_table(&start);
        let is_named_so =
            [".csv", ".tsv"].iter().any(|ending| name.to_lowercase().ends_with(ending));
        if workbook::is_workbook(start) || decode(start.to_vec()).map_or(is_named_so, is_table) {
            let source = Source::read_within(name.into(), stream, 0, limits::LARGE_FILE_BYTES);
            return source.map(Baskets::Table);
        }
        self.tables.finish(&mut self.warnings)?;
        Ok(Baskets::Lines(stream))
    }

    pub(crate) fn orders<'a>(
        &mut self,
        shop: &Shop,
        source: &'a Source,
    ) -> Result<Orders<'a>, Diagnostic> {
        let orders = self.tables.orders(source, shop, &mut self.warnings)?;
        self.tables.finish(&mut self.warnings)?;
        Ok(orders)
    }

    /// Adds the note that only pricing the orders can show the need for.
    pub(crate) fn note_priced(&mut self, orders: &Orders, shop: &Shop) {
        self.warnings.add_notes(orders.partial_match(shop));
    }

    fn finish(&mut self, shop: Arc<Shop>, basket: Basket) -> Result<Instance, Diagnostic> {
        self.noted(Instance::from_parts(shop, basket)?)
    }

    /// Adds the notes that wait until the basket is known.
    fn noted(&mut self, instance: Instance) -> Result<Instance, Diagnostic> {
        self.tables.finish(&mut self.warnings)?;
        self.tables.note_near_misses(&instance.shop, Some(&instance.basket), &mut self.warnings)?;
        Ok(self.with_remarks(vec![instance]).swap_remove(0))
    }

    /// Price lists, listings and named columns go with shop files only.
    fn format_of(&mut self, source: &Source) -> Result<Option<Format>, Diagnostic> {
        source.expect_text()?;
        let format = self.format.or_else(|| detect(source));
        if is_shop(format) {
            return Ok(format);
        }
        if !self.tables.adds_to_the_shop() {
            if self.decimals.is_some_and(|decimals| decimals > 0) {
                return Err(source.locate(Fault::new("a contest file has no decimals")));
            }
            self.tables.check_matched()?;
            self.tables.finish(&mut self.warnings)?;
            return Ok(format);
        }
        // With its prices elsewhere, a shop without offers has nothing to show its format.
        if source.text().lines().all(|line| line.trim().is_empty() || line.starts_with('#')) {
            return Ok(Some(Format::Toml));
        }
        let cause = match self.tables.listings.is_empty() {
            true => "a price list needs a shop file in TOML or JSON",
            false => "expected a shop file in TOML or JSON, to go with the listings",
        };
        Err(source.locate(Fault::new(cause).at(0..0)))
    }

    fn read_shop(
        &mut self,
        source: &Source,
        format: Format,
        baskets: BasketSource,
    ) -> Result<(Shop, Option<Basket>), Diagnostic> {
        let parse =
            if format == Format::Toml { document::parse_toml } else { document::parse_json };
        let locate = |fault| source.locate(fault);
        // Text copied from a web page has no-break spaces. Two plain ones take the same bytes.
        let respaced = std::cell::LazyCell::new(|| source.text().replace('\u{a0}', "  "));
        let root = parse(source.text()).or_else(|_| parse(&respaced)).map_err(locate)?;
        let mut shop = shop_file::begin(&root, self.tables.adds_to_the_shop(), self.decimals)
            .map_err(locate)?;
        self.settings().awaits_more_rules = matches!(baskets, BasketSource::Unknown);
        shop_file::rule_texts(&root).for_each(|rules| self.settings().keep_for(rules));
        if let BasketSource::File(basket) = baskets
            && basket_line::is_json(basket)
            && let Ok(line) = document::parse_json(basket.text())
        {
            shop_file::rule_texts(&line).for_each(|rules| self.settings().keep_for(rules));
        }
        let mut mentioned = Names::default();
        if !self.tables.price_lists.is_empty() {
            shop_file::mentioned(&root, false, &mut mentioned);
        }
        let mut currencies = Currencies::new(shop.currency());
        self.tables.add_prices(
            &mut shop,
            &mentioned,
            &mut currencies,
            baskets,
            &mut self.warnings,
        )?;
        shop_file::add_sellers(&root, source, &mut shop).map_err(locate)?;
        self.tables.add_listings(&mut shop, &mut currencies, baskets, &mut self.warnings)?;
        let basket = shop_file::finish(&root, source, &mut shop).map_err(locate)?;
        self.warnings.take(shop_file::warnings(&root, &shop), locate)?;
        Ok((shop, basket))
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
