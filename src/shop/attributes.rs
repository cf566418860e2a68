//! The user's own numbers and texts on products, offers, sellers and listings.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use unicode_normalization::char::is_combining_mark;

use super::decimal::Decimal;
use super::names::folded;
use crate::error::Fault;
use crate::text::quoted;

/// What has attributes, and what `for` goes through.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Owner {
    Product,
    Offer,
    Seller,
    Listing,
}

/// The names and values that a builder was given.
pub(super) type Given = Vec<(String, String)>;

impl Owner {
    pub const ALL: [Self; 4] = [Self::Product, Self::Offer, Self::Seller, Self::Listing];

    pub fn word(self) -> &'static str {
        ["product", "offer", "seller", "listing"][self as usize]
    }

    /// The attributes that it has without being given them.
    pub fn built_in(self) -> &'static [&'static str] {
        match self {
            Self::Product => &["name", "price", "wanted"],
            Self::Offer => &["name"],
            Self::Seller => &["name", "shipping"],
            Self::Listing => &["price", "stock", "seller", "product"],
        }
    }

    pub(super) fn check_all(self, given: &Given) -> Result<(), Fault> {
        given.iter().try_for_each(|(name, _)| self.check_attribute(name))
    }

    /// Fails on a name that a rule couldn't reach.
    pub fn check_attribute(self, name: &str) -> Result<(), Fault> {
        if !self.built_in().contains(&&*attribute_key(name)) {
            return Ok(());
        }
        let fault = Fault::new(format!("{} is built in for every {}", quoted(name), self.word()));
        Err(fault.help("give this attribute another name"))
    }
}

/// A name without its letter case, accents, spaces and punctuation.
pub(crate) fn attribute_key(name: &str) -> String {
    let folded = folded(name);
    let key: String =
        folded.chars().filter(|&c| c.is_alphanumeric() && !is_combining_mark(c)).collect();
    if key.is_empty() { folded } else { key }
}

/// How a file writes its numbers. `None` for a text.
pub(crate) type NumberReader = fn(&str) -> Result<Option<Decimal>, Fault>;

/// A file that rows of data were read from. In a shop file, the keys of a row are its columns.
#[derive(Debug)]
pub(crate) struct DataFile {
    pub name: String,
    pub columns: Vec<DataColumn>,
    pub read_number: NumberReader,
}

impl DataFile {
    /// One whose numbers have a decimal point, and nothing else.
    pub fn plain<'a>(name: &str, headings: impl Iterator<Item = &'a str>) -> Arc<Self> {
        let columns = headings.map(DataColumn::new).collect();
        Arc::new(Self {
            name: name.to_owned(),
            columns,
            read_number: |text| Ok(Decimal::parse(text)),
        })
    }
}

#[derive(Debug)]
pub(crate) struct DataColumn {
    pub heading: String,
    /// The keys of the attribute in it. A heading with a currency has two.
    pub keys: Vec<String>,
    /// Whether the rows have its cells.
    pub is_kept: bool,
    /// Whether it tells of the item, as a condition or a link does, and is none of its terms.
    pub is_a_detail: bool,
    pub names_the_seller: bool,
}

impl DataColumn {
    pub fn new(heading: &str) -> Self {
        let keys = vec![attribute_key(heading)];
        Self {
            heading: heading.to_owned(),
            keys,
            is_kept: true,
            is_a_detail: true,
            names_the_seller: false,
        }
    }
}

/// A row of data, and where it was written.
#[derive(Debug, Clone)]
pub(crate) struct Origin {
    pub file: Arc<DataFile>,
    pub line: usize,
    /// In one piece, since there may be a million rows.
    cells: Box<str>,
}

/// No text that is read has a zero.
const BETWEEN_CELLS: char = '\0';
/// Starts a cell that a workbook stores as a number.
const STORED_AS_A_NUMBER: char = '\u{feff}';

/// One cell of a row.
#[derive(Clone, Copy)]
pub(crate) struct DataCell<'a> {
    pub text: &'a str,
    /// It then has a decimal point, whatever the file's other numbers have.
    pub is_stored_as_a_number: bool,
}

impl<'a> From<&'a str> for DataCell<'a> {
    fn from(text: &'a str) -> Self {
        Self { text, is_stored_as_a_number: false }
    }
}

impl Origin {
    pub fn new<'a>(
        file: &Arc<DataFile>,
        line: usize,
        cells: impl Iterator<Item = DataCell<'a>>,
    ) -> Self {
        let mut joined = String::new();
        for DataCell { text, is_stored_as_a_number } in cells {
            joined.extend(is_stored_as_a_number.then_some(STORED_AS_A_NUMBER));
            joined.extend(text.split(BETWEEN_CELLS));
            joined.push(BETWEEN_CELLS);
        }
        Self { file: Arc::clone(file), line, cells: joined.trim_end_matches(BETWEEN_CELLS).into() }
    }

    fn data_cells(&self) -> impl Iterator<Item = (&DataColumn, DataCell<'_>)> {
        let cells = self.cells.split(BETWEEN_CELLS).chain(std::iter::repeat("")).map(|text| {
            let number = text.strip_prefix(STORED_AS_A_NUMBER);
            DataCell { text: number.unwrap_or(text), is_stored_as_a_number: number.is_some() }
        });
        self.file.columns.iter().zip(cells)
    }

    /// One for each of the file's columns.
    pub fn cells(&self) -> impl Iterator<Item = (&DataColumn, &str)> {
        self.data_cells().map(|(column, cell)| (column, cell.text))
    }

    /// Its cells for the attribute with this key, unless they are empty.
    pub fn cells_for<'a>(&'a self, key: &str) -> impl Iterator<Item = DataCell<'a>> {
        let cells =
            self.data_cells().filter(move |(column, _)| column.keys.iter().any(|own| own == key));
        cells.map(|(_, cell)| cell).filter(|cell| !cell.text.trim().is_empty())
    }

    /// As in `foods.csv:3`. A row that was given in code has none.
    pub fn place(&self) -> Option<String> {
        (self.line > 0).then(|| format!("{}:{}", self.file.name, self.line))
    }
}

/// An attribute that some file has.
#[derive(Debug, Clone)]
pub(super) struct Heading {
    pub text: String,
    /// Whether every file with it has kept its cells.
    pub is_kept: bool,
}

/// The rows of a shop or of a basket, but for the listings' own.
#[derive(Debug, Clone, Default)]
pub(crate) struct Attributes {
    rows: FxHashMap<(Owner, usize), Vec<Origin>>,
    /// By their owner and key.
    pub(super) headings: FxHashMap<(Owner, String), Heading>,
}

impl Attributes {
    /// A column of the listings also serves their sellers and products.
    pub fn add_headings(&mut self, owner: Owner, file: &DataFile) {
        let served = match owner {
            Owner::Listing => &[Owner::Listing, Owner::Seller, Owner::Product][..],
            _ => &[owner],
        };
        for (column, &owner) in
            file.columns.iter().flat_map(|it| served.iter().map(move |owner| (it, owner)))
        {
            for key in &column.keys {
                let new = || Heading { text: column.heading.clone(), is_kept: true };
                self.headings.entry((owner, key.clone())).or_insert_with(new).is_kept &=
                    column.is_kept;
            }
        }
    }

    /// Its file's headings must be added too.
    pub fn add_row(&mut self, owner: Owner, at: usize, row: Origin) {
        self.rows.entry((owner, at)).or_default().push(row);
    }

    /// Gives an attribute in code, in place of any that was given so before.
    pub(super) fn set(&mut self, owner: Owner, at: usize, name: &str, value: &str) {
        let file = DataFile::plain("", [name].into_iter());
        self.add_headings(owner, &file);
        let rows = self.rows.entry((owner, at)).or_default();
        rows.retain(|row| row.line > 0 || row.file.columns[0].keys != file.columns[0].keys);
        rows.push(Origin::new(&file, 0, [value.into()].into_iter()));
    }

    pub(super) fn rows_of(&self, owner: Owner, at: usize) -> &[Origin] {
        self.rows.get(&(owner, at)).map_or(&[], Vec::as_slice)
    }
}
