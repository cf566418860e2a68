//! Where a table keeps what.

use super::currency::Currency;
use super::platforms::PlatformTable;
use super::role::Column;

/// A table without a header mostly has only `number`.
#[derive(Default)]
pub(super) struct Columns {
    pub platform: Option<&'static PlatformTable>,
    /// Codes first, then barcodes, then names. If there is none, any other column may be one.
    pub products: Vec<usize>,
    /// Those of the products' columns that are descriptions, which need not match.
    pub descriptions: Vec<usize>,
    /// Those with a code that is the same at every seller, and of those the MPN.
    pub common_codes: Vec<usize>,
    pub mpn: Option<usize>,
    /// Those that beside an MPN may be no codes at all.
    pub references: Vec<usize>,
    /// The quantity or the price.
    pub number: usize,
    /// The columns of the other roles.
    pub others: Vec<(Column, usize)>,
    /// For each matched heading, its column if the table has it.
    pub matched: Vec<Option<usize>>,
    /// Those that the user has named, and those that can't change a price.
    pub named: Vec<(Column, usize)>,
    pub harmless: Vec<usize>,
    /// Columns that are not read, each with the role that its heading resembles.
    pub doubtful: Vec<(Column, usize)>,
    /// A column whose heading fits both money and a count, such as `Amount` or `Min order`.
    pub money_or_count: Option<usize>,
    pub has_a_price_heading: bool,
    /// The column that names the price's currency, and the currency in each heading.
    pub currency: Option<usize>,
    pub heading_currencies: Vec<Option<Currency>>,
    /// The rest is as in [`PlatformTable`].
    pub title: Option<usize>,
    pub options: Vec<usize>,
    pub handle: Option<usize>,
    pub parent: Option<usize>,
    pub id: Option<usize>,
}

impl Columns {
    /// The columns of a role other than the product and the number.
    pub fn all_of(&self, role: Column) -> impl Iterator<Item = usize> + Clone {
        self.others.iter().filter(move |(own, _)| *own == role).map(|&(_, column)| column)
    }

    pub fn of(&self, role: Column) -> Option<usize> {
        self.all_of(role).next()
    }

    /// Whether a cell of this product column may name nothing, if another names the product.
    pub fn need_not_match(&self, column: usize) -> bool {
        self.descriptions.contains(&column)
            || self.references.contains(&column)
            || self.mpn == Some(column)
    }

    /// Every column that is read, but for the products'.
    pub fn beside_the_products(&self) -> impl Iterator<Item = usize> {
        let others =
            self.others.iter().map(|&(_, column)| column).chain(self.options.iter().copied());
        let single = [Some(self.number), self.currency, self.handle, self.parent, self.id];
        single.into_iter().chain(self.matched.iter().copied()).flatten().chain(others)
    }
}
