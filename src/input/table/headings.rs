//! Which columns' headings suggest a role.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::Column;
use super::rows::Row;

/// Longer text is a title or a note, and no heading.
const LONGEST_HEADING: usize = 80;

/// Each list is of words, or of whole headings without their spaces.
struct Vocabulary {
    /// Whole headings.
    clear: &'static str,
    /// Whole headings that can also mean something else.
    vague: &'static str,
    /// Words that make a longer heading fit, as in `Lineitem quantity`.
    keys: &'static str,
    /// Words that make one such heading the likeliest, and words that rule it out.
    likely: &'static str,
    unlikely: &'static str,
}

const PRODUCT: Vocabulary = Vocabulary {
    clear: "product products productname productcode productid item items itemname itemcode itemid \
        name article sku code barcode description title produkt artikel bezeichnung produit \
        producto articulo prodotto produto",
    vague: "",
    keys: "product item lineitem article sku code barcode ean upc gtin plu asin name description \
        title artikelnummer artikelnr stockcode",
    likely: "",
    unlikely: "",
};

const QUANTITY: Vocabulary = Vocabulary {
    clear: "quantity quantities qty qnty count itemcount orderquantity quantityordered pieces pcs \
        menge anzahl stuck quantite qte cantidad quantita quantidade aantal",
    vague: "amount units number num no n",
    keys: "quantity qty qnty menge anzahl quantite cantidad quantita quantidade aantal",
    likely: "purchased ordered bought lineitem",
    unlikely: "refund refunded return returned cancelled canceled ship shipped fulfilled stock \
        available hand per pack package case min minimum max maximum price discount unit total",
};

const PRICE: Vocabulary = Vocabulary {
    clear: "price unitprice regularprice itemprice preis einzelpreis prix prixunitaire precio \
        prezzo preco prijs",
    vague: "",
    keys: "price preis prix precio prezzo preco prijs",
    likely: "regular retail variant",
    unlikely: "cost purchase wholesale supplier sale offer promo special member discount discounted \
        compare old was min max total per date updated id code type list",
};

const BASKET: Vocabulary = Vocabulary {
    clear: "basket basketid basketno basketnumber order orderid orderno ordernumber ordernr \
        ordername orderref orderreference invoice invoiceid invoiceno invoicenumber invoicenr cart \
        cartid receipt receiptid receiptno receiptnumber transaction transactionid transactionno \
        transactionnumber amazonorderid salesorder salesorderid salesordernumber bestellung \
        bestellnummer auftrag auftragsnummer rechnung rechnungsnummer commande facture pedido \
        factura ordine fattura",
    vague: "",
    keys: "",
    likely: "",
    unlikely: "",
};

const MONEY_HEADINGS: &str = "price unitprice cost total value preis prix precio";

/// A heading's words in lower case, without accents or a unit in brackets. A capital after a
/// small letter starts a word, as in `StockCode`.
fn words(heading: &str) -> Vec<String> {
    let mut words = vec![String::new()];
    let mut was_small = false;
    let heading = heading.split(['(', '[']).next().filter(|it| it.len() <= LONGEST_HEADING);
    for c in heading.unwrap_or_default().nfkd().filter(|&c| !is_combining_mark(c)) {
        if !c.is_alphanumeric() || (was_small && c.is_uppercase()) {
            words.push(String::new());
        }
        was_small = c.is_lowercase();
        if let Some(word) = words.last_mut().filter(|_| c.is_alphanumeric()) {
            word.push(c.to_ascii_lowercase());
        }
    }
    words
}

fn lists(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|listed| listed == word)
}

/// How well a heading fits, best first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Clear,
    Likely,
    Possible,
    Vague,
}

fn fit(heading: &str, role: Column) -> Option<Fit> {
    let vocabulary = match role {
        Column::Product => PRODUCT,
        Column::Quantity => QUANTITY,
        Column::Price => PRICE,
        Column::Basket => BASKET,
        Column::Group => return None,
    };
    let words = words(heading);
    let has = |list: &str| words.iter().any(|word| lists(list, word));
    if lists(vocabulary.clear, &words.concat()) {
        Some(Fit::Clear)
    } else if lists(vocabulary.vague, &words.concat()) {
        Some(Fit::Vague)
    } else if !has(vocabulary.keys) || has(vocabulary.unlikely) {
        None
    } else {
        Some(if has(vocabulary.likely) { Fit::Likely } else { Fit::Possible })
    }
}

/// The columns whose headings fit the role best.
pub(super) fn best(row: &Row, role: Column) -> Vec<usize> {
    let fits: Vec<Option<Fit>> = row.cells.iter().map(|cell| fit(&cell.text, role)).collect();
    let best = fits.iter().flatten().min();
    (0..fits.len()).filter(|&column| best.is_some() && fits[column].as_ref() == best).collect()
}

/// The columns whose headings fit the role at all.
pub(super) fn all(row: &Row, role: Column) -> Vec<usize> {
    (0..row.cells.len()).filter(|&column| fit(&row.cells[column].text, role).is_some()).collect()
}

/// Whether the row has a heading such as `Product` or `Price`, so that it is surely a header.
pub(super) fn has_product_or_money(row: &Row) -> bool {
    let headings = row.cells.iter().map(|cell| words(&cell.text).concat());
    headings.into_iter().any(|it| lists(PRODUCT.clear, &it) || lists(MONEY_HEADINGS, &it))
}

/// Shopify heads an order's number `Name`, and its products `Lineitem name`.
pub(super) fn order_name(row: &Row) -> Option<usize> {
    let position =
        |heading: &str| row.cells.iter().position(|it| words(&it.text).concat() == heading);
    position("lineitemname").and(position("name"))
}
