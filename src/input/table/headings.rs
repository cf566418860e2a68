//! The known headings, which `docs/headings.md` lists, and what makes another resemble one.

use std::collections::HashMap;
use std::sync::LazyLock;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::currency::Currency;
use super::role::Column;

/// Longer text is a title or a note, and no heading.
const LONGEST_HEADING: usize = 80;

/// What a known heading stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Meaning {
    Code,
    /// A code, unless the table has another: it may be the number of the line.
    ItemNumber,
    Barcode,
    Name,
    Description,
    Quantity,
    /// A quantity, unless anything else could be one: it may be money, or the number of the line.
    Amount,
    Price,
    Basket,
    Currency,
    /// Nothing under it can change a price.
    Harmless,
}

impl Meaning {
    /// The role that it surely has, where it is read.
    pub fn role(self) -> Option<Column> {
        match self {
            Self::Code | Self::ItemNumber | Self::Barcode | Self::Name | Self::Description => {
                Some(Column::Product)
            }
            Self::Quantity => Some(Column::Quantity),
            Self::Price => Some(Column::Price),
            Self::Basket => Some(Column::Basket),
            Self::Amount | Self::Currency | Self::Harmless => None,
        }
    }
}

const KNOWN: [(Meaning, &str); 11] = [
    (
        Meaning::Code,
        "sku, code, product code, item code, stock code, product id, item id, product sku, \
         item sku, variant sku, lineitem sku, seller sku, article code, plu, asin, artikelnummer, \
         artikel nr, art nr, code article, codigo, codice",
    ),
    (
        Meaning::ItemNumber,
        "item no, item number, product no, product number, article no, article number, part no, \
         part number, ref, reference",
    ),
    (
        Meaning::Barcode,
        "barcode, product barcode, item barcode, variant barcode, ean, ean13, ean code, upc, \
         upc code, gtin, isbn",
    ),
    (
        Meaning::Name,
        "product, products, item, items, name, title, article, product name, item name, \
         article name, product title, item title, lineitem name, produkt, produktname, artikel, \
         artikelname, bezeichnung, artikelbezeichnung, produit, designation, producto, articulo, \
         prodotto, articolo, produto",
    ),
    (Meaning::Description, "description, product description, item description"),
    (
        Meaning::Quantity,
        "quantity, quantities, qty, qnty, count, pcs, pieces, item count, item quantity, item qty, \
         product quantity, product qty, order quantity, order qty, quantity ordered, qty ordered, \
         ordered quantity, lineitem quantity, quantity purchased, menge, anzahl, stuck, quantite, \
         qte, cantidad, quantita, quantidade, aantal",
    ),
    (Meaning::Amount, "amount, units, number, no, num, n"),
    (
        Meaning::Price,
        "price, unit price, price each, price per unit, item price, product price, regular price, \
         retail price, selling price, variant price, preis, einzelpreis, verkaufspreis, vk preis, \
         prix, prix unitaire, prix de vente, precio, precio unitario, precio de venta, prezzo, \
         prezzo unitario, prezzo di vendita, preco, prijs",
    ),
    (
        Meaning::Basket,
        "order, invoice, basket, cart, receipt, transaction, sales order, order name, order ref, \
         order reference, amazon order id, bestellung, bestellnummer, auftrag, auftragsnummer, \
         rechnung, rechnungsnummer, commande, facture, pedido, factura, ordine, fattura",
    ),
    (Meaning::Currency, "currency, currency code, wahrung, devise, moneda, valuta"),
    (
        Meaning::Harmless,
        "link, url, website, image, image url, picture, photo, line, line no, line number, row",
    ),
];

/// A basket's heading may end with one of these.
const ID_WORDS: [&str; 4] = ["id", "no", "nr", "number"];

/// For one role: the words that make a heading resemble a known one, and those that then show it
/// to hold something else.
struct Resemblance {
    words: &'static str,
    misleading: &'static str,
}

const PRODUCT: Resemblance = Resemblance {
    words: "product item lineitem article artikel sku code barcode ean upc gtin name description title",
    misleading: "type category group status line customer billing shipping vendor brand tax \
        discount postal zip country currency",
};
const QUANTITY: Resemblance = Resemblance {
    words: "quantity qty qnty menge anzahl quantite cantidad quantita quantidade aantal",
    misleading: "stock inventory available hand lager bestand refund refunded return returned \
        cancelled canceled per pack package case min minimum max maximum price discount unit",
};
const PRICE: Resemblance = Resemblance {
    words: "price preis prix precio prezzo preco prijs",
    misleading: "cost purchase wholesale supplier vendor trade buy buying ek einkauf inkoop achat \
        revient coste costo compra acquisto custo stock cent cents centimes pence pennies minor p \
        ct total gesamt kg compare old was min max discount date updated id code type",
};
const BASKET: Resemblance = Resemblance {
    words: "order invoice basket cart receipt transaction",
    misleading: "date time total status type line item value amount qty quantity price note notes",
};

/// A heading without its spelling.
#[derive(Default)]
pub(super) struct Heading {
    /// In lower case and without accents. A capital after a small letter starts one, as in
    /// `StockCode`.
    words: Vec<String>,
    /// The words as one.
    pub key: String,
    /// As in `Price (EUR)`. It is not among the words.
    pub currency: Option<Currency>,
    is_a_number_sign: bool,
}

impl Heading {
    pub fn new(text: &str) -> Self {
        if text.len() > LONGEST_HEADING {
            return Self::default();
        }
        let (text, currency) = without_currency(text);
        let text = match text.strip_suffix('#') {
            Some(start) if !start.is_empty() => format!("{start} no"),
            _ => text.to_owned(),
        };
        let (mut words, mut was_small) = (vec![String::new()], false);
        for c in text.nfkd().filter(|&c| !is_combining_mark(c)) {
            if !c.is_alphanumeric() || (was_small && c.is_uppercase()) {
                words.push(String::new());
            }
            was_small = c.is_lowercase();
            if let Some(word) = words.last_mut().filter(|_| c.is_alphanumeric()) {
                word.push(c.to_ascii_lowercase());
            }
        }
        words.retain(|word| !word.is_empty());
        Self { key: words.concat(), words, currency, is_a_number_sign: text == "#" }
    }

    /// Whether this is the heading `name`, which is in ASCII and has no currency.
    pub fn matches(&self, name: &str) -> bool {
        let ending = if name.ends_with('#') { "no" } else { "" };
        let letters = name.bytes().chain(ending.bytes()).filter(u8::is_ascii_alphanumeric);
        self.key.bytes().eq(letters.map(|letter| letter.to_ascii_lowercase()))
    }

    pub fn meaning(&self) -> Option<Meaning> {
        static MEANINGS: LazyLock<HashMap<String, Meaning>> = LazyLock::new(|| {
            let mut meanings = HashMap::new();
            for (meaning, list) in KNOWN {
                meanings.extend(list.split(',').map(|heading| (heading.replace(' ', ""), meaning)));
            }
            meanings
        });
        let as_a_basket = || {
            let start = ID_WORDS.iter().find_map(|id| self.key.strip_suffix(id))?;
            MEANINGS.get(start).filter(|&&meaning| meaning == Meaning::Basket)
        };
        MEANINGS.get(&self.key).or_else(as_a_basket).copied()
    }

    /// Whether a column under it needs no note if it is not read. `#` numbers the lines.
    pub fn is_harmless(&self) -> bool {
        self.is_a_number_sign
            || matches!(self.meaning(), Some(Meaning::Description | Meaning::Harmless))
    }

    pub fn resembles(&self, role: Column) -> bool {
        // German and Dutch join their words, as in `Listenpreis`.
        let has = |listed: &str| {
            let joins = ["preis", "prijs", "menge", "anzahl"].contains(&listed);
            self.words.iter().any(|word| word == listed || (joins && word.ends_with(listed)))
        };
        self.meaning().is_none()
            && resemblance(role)
                .is_some_and(|resemblance| resemblance.words.split_ascii_whitespace().any(has))
    }

    /// The first of its words that the list has.
    pub fn word_among(&self, list: &str) -> Option<&str> {
        let is_listed =
            |word: &&String| list.split_ascii_whitespace().any(|listed| listed == *word);
        self.words.iter().find(is_listed).map(String::as_str)
    }

    /// The word which shows that a heading like one for this role holds something else.
    pub fn misleading_word(&self, role: Column) -> Option<&str> {
        let listed = resemblance(role)?.misleading.split_ascii_whitespace();
        let starts = ["einkauf", "inkoop", "lager", "bestand", "gesamt", "ekpreis"];
        let is_misleading = |word: &&String| {
            listed.clone().any(|known| known == *word)
                || starts.iter().any(|start| word.starts_with(start))
        };
        self.words.iter().find(is_misleading).map(String::as_str)
    }
}

fn resemblance(role: Column) -> Option<Resemblance> {
    match role {
        Column::Product => Some(PRODUCT),
        Column::Quantity => Some(QUANTITY),
        Column::Price => Some(PRICE),
        Column::Basket => Some(BASKET),
        _ => None,
    }
}

/// Takes a currency off the end, as in `Price (EUR)`, `price_eur` or `Preis in €`.
fn without_currency(text: &str) -> (&str, Option<Currency>) {
    let inside = text.trim_end_matches([')', ']', ' ']);
    let Some((start, last)) = inside.rsplit_once(['(', '[', ' ', '_', '/']) else {
        return (text, None);
    };
    let start = start.trim_end_matches(['(', '[', ' ', ',']);
    match Currency::from_sign(last).or_else(|| Currency::from_common_code(last)) {
        Some(currency) => (
            start.strip_suffix("in").filter(|before| before.ends_with([' ', '('])).unwrap_or(start),
            Some(currency),
        ),
        None => (text, None),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn brackets_are_part_of_a_heading_unless_they_hold_a_currency() {
        for text in ["Price (GBP)", "PRICE [€]", "price_usd", "Preis (in EUR)", "UnitPrice £"] {
            let heading = Heading::new(text);
            assert!(
                heading.meaning() == Some(Meaning::Price) && heading.currency.is_some(),
                "{text}"
            );
        }
        for (text, word) in
            [("Price (cost)", Some("cost")), ("Price (p)", Some("p")), ("Price (VAT)", None)]
        {
            let heading = Heading::new(text);
            assert!(heading.resembles(Column::Price), "{text}");
            assert_eq!(heading.misleading_word(Column::Price), word);
        }
    }

    #[test]
    fn a_heading_matches_a_name_in_any_spelling() {
        for (text, name) in [("item_no", "Item #"), ("ITEM#", "Item #"), ("Name", "Name *")] {
            assert!(Heading::new(text).matches(name), "{text}");
        }
        for (text, name) in [("Item", "Item #"), ("Item #", "Item"), ("Item", "Item Name")] {
            assert!(!Heading::new(text).matches(name), "{text}");
        }
    }

    #[test]
    fn the_manual_lists_every_known_heading() {
        let manual = include_str!("../../../docs/headings.md")
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ");
        for (_, list) in KNOWN {
            assert!(manual.contains(&format!("| {list} |")), "{list}");
        }
    }
}
