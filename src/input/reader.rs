//! The public way in: sources to an instance or a shop, with warnings collected.

use std::sync::Arc;

use super::contest::{self, Order};
use super::format::detect;
use super::{Format, Source, basket_csv, document, leetcode, shop_file};
use crate::error::{Diagnostic, Fault};
use crate::shop::{Basket, Instance, Shop};

/// Warnings kept from one reader. A file can draw one for every line.
const MOST_WARNINGS: usize = 20;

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
    pub(super) is_strict: bool,
    warnings: Vec<Diagnostic>,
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
        self.is_strict = is_strict;
        self
    }

    /// The warnings so far, up to the first 20.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Reads a whole instance from one source.
    pub fn instance(&mut self, source: &Source) -> Result<Instance, Diagnostic> {
        if source.text().trim().is_empty() {
            return Err(source.locate(Fault::new("this input is empty").at(0..0)));
        }
        match self.format.or_else(|| detect(source)) {
            None => contest::read_one(self, source, None),
            Some(Format::Usaco) => contest::read_one(self, source, Some(Order::OffersFirst)),
            Some(Format::Poj) => contest::read_one(self, source, Some(Order::BasketFirst)),
            Some(Format::Ioi) => Err(source.locate(contest::missing_second_file(None))),
            Some(Format::Leetcode) => leetcode::read(self, source),
            Some(format @ (Format::Toml | Format::Json)) => match read_shop(source, format)? {
                (shop, Some(basket)) => Ok(Instance::from_parts(Arc::new(shop), basket)),
                (_, None) => Err(source.locate(
                    Fault::new("the second file is missing: this shop has no `basket`")
                        .help("give a basket file after the shop file, or add a `basket` table"),
                )),
            },
        }
    }

    /// Reads an IOI basket and its offers, or a shop file and a CSV basket.
    pub fn pair(&mut self, first: &Source, second: &Source) -> Result<Instance, Diagnostic> {
        let is_shop = |format| matches!(format, Some(Format::Toml | Format::Json));
        if is_shop(detect(second)) && !is_shop(detect(first)) {
            let fault = Fault::new("the two files are in the wrong order: this one is the shop");
            return Err(second.locate(fault.help("give the shop file first, then the basket")));
        }
        match self.format.or_else(|| detect(first)) {
            None | Some(Format::Ioi) => contest::read_pair(self, first, second),
            Some(format @ (Format::Toml | Format::Json)) => {
                let (shop, _) = read_shop(first, format)?;
                self.basket(shop, second)
            }
            Some(Format::Usaco | Format::Poj | Format::Leetcode) => Err(second.locate(Fault::new(
                "one file too many: that format holds a whole instance in one file",
            ))),
        }
    }

    /// Reads a shop file. A basket in it is checked and left out.
    pub fn shop(&mut self, source: &Source) -> Result<Shop, Diagnostic> {
        match self.format.or_else(|| detect(source)) {
            Some(format @ (Format::Toml | Format::Json)) => Ok(read_shop(source, format)?.0),
            _ => Err(source.locate(Fault::new("expected a shop file in TOML or JSON").at(0..0))),
        }
    }

    /// Reads a CSV basket for `shop`.
    pub fn basket(
        &mut self,
        shop: impl Into<Arc<Shop>>,
        source: &Source,
    ) -> Result<Instance, Diagnostic> {
        let shop = shop.into();
        let basket = basket_csv::read(self, source, &shop)?;
        Ok(Instance::from_parts(shop, basket))
    }

    pub(super) fn warn(&mut self, source: &Source, fault: Fault) -> Result<(), Diagnostic> {
        if self.is_strict {
            return Err(source.locate(fault.help("strict reading makes this warning an error")));
        }
        if self.warnings.len() < MOST_WARNINGS {
            self.warnings.push(source.locate(fault).into_warning());
        }
        Ok(())
    }
}

fn read_shop(source: &Source, format: Format) -> Result<(Shop, Option<Basket>), Diagnostic> {
    let parse = if format == Format::Toml { document::parse_toml } else { document::parse_json };
    // Text copied from a web page has no-break spaces. Two plain ones take the same bytes.
    let respaced = std::cell::LazyCell::new(|| source.text().replace('\u{a0}', "  "));
    let root = parse(source.text()).or_else(|_| parse(&respaced));
    let shop = root.and_then(|root| shop_file::read(&root, source));
    shop.map_err(|fault| source.locate(fault))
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
