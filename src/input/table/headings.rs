//! One heading, and what it says of its column.

use std::collections::HashMap;
use std::sync::LazyLock;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::currency::Currency;
use super::known_headings::{KNOWN, Known, Meaning};
use super::role::Column;
use crate::shop::attributes::attribute_key;

/// Longer text is a title or a note, and no heading.
const LONGEST_HEADING: usize = 80;

/// A basket's heading may end with one of these.
const ID_WORDS: [&str; 4] = ["id", "no", "nr", "number"];

/// A quantity with one of these words is the buyer's, and no stock.
const WANTED: &str = "wanted needed required requested ordered order buy";

/// Which role of listings a heading is like.
#[derive(Clone, Copy)]
pub(super) struct Likeness {
    pub role: Column,
    /// Otherwise it only resembles a known one.
    pub is_known: bool,
    /// Whether it also has a word which shows that it holds something else.
    pub is_misleading: bool,
}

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
    /// The 100 of `Price per 100` and `Price/100`.
    pub pack: Option<String>,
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
        let (is_a_number_sign, pack) = (text == "#", pack_in(&text));
        Self { key: words.concat(), words, currency, is_a_number_sign, pack }
    }

    /// What a rule may call the column: all of its heading, or that without a currency.
    pub fn attribute_keys(text: &str) -> Vec<String> {
        let mut keys = vec![attribute_key(text), attribute_key(without_currency(text).0)];
        keys.dedup();
        keys
    }

    /// Whether this is the heading `name`, which is in ASCII and has no currency.
    pub fn matches(&self, name: &str) -> bool {
        let ending = if name.ends_with('#') { "no" } else { "" };
        let letters = name.bytes().chain(ending.bytes()).filter(u8::is_ascii_alphanumeric);
        self.key.bytes().eq(letters.map(|letter| letter.to_ascii_lowercase()))
    }

    /// What it means in any kind of table.
    pub fn meaning(&self) -> Option<Meaning> {
        self.known_as().filter(|meaning| !matches!(meaning, Meaning::Listing(_)))
    }

    pub fn names_products(&self) -> bool {
        self.meaning().and_then(Meaning::role) == Some(Column::Product)
    }

    pub fn likeness(&self) -> Option<Likeness> {
        if let Some(Meaning::Listing(role)) = self.known_as() {
            return Some(Likeness { role, is_known: true, is_misleading: false });
        }
        KNOWN.iter().find_map(|known| {
            let Meaning::Listing(role) = known.meaning else { return None };
            self.word_among(known.words)?;
            if role == Column::Stock && self.word_among(WANTED).is_some() {
                return None;
            }
            let is_misleading = self.word_among(known.misleading).is_some();
            Some(Likeness { role, is_known: false, is_misleading })
        })
    }

    fn known_as(&self) -> Option<Meaning> {
        static MEANINGS: LazyLock<HashMap<String, Meaning>> = LazyLock::new(|| {
            let entries = |known: &'static Known| {
                known.headings.split(',').map(|heading| (heading.replace(' ', ""), known.meaning))
            };
            KNOWN.iter().flat_map(entries).collect()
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
        let pack = self.pack.as_ref().filter(|_| role == Column::Price);
        self.words.iter().find(is_misleading).or(pack).map(String::as_str)
    }
}

/// The count that follows a word such as `per`, unless it is 1.
fn pack_in(text: &str) -> Option<String> {
    // The stroke of `Price 2025/26` means no such thing.
    let text = match text.split_once('/') {
        Some((before, after)) if !before.ends_with(char::is_numeric) => {
            format!("{before} per {after}")
        }
        _ => text.to_owned(),
    };
    let text = text.to_lowercase();
    let words = text.split([' ', '_', '(', ')']).filter(|word| !word.is_empty());
    let after = words.skip_while(|word| !["per", "pro", "je", "par"].contains(word)).nth(1)?;
    let is_a_count = after.starts_with(char::is_numeric) && after != "1";
    (is_a_count || ["dozen", "hundred", "thousand"].contains(&after)).then(|| after.to_owned())
}

/// The words for a role that every kind of table may have.
fn resemblance(role: Column) -> Option<&'static Known> {
    let mut common = KNOWN.iter().filter(|known| !matches!(known.meaning, Meaning::Listing(_)));
    common.find(|known| known.meaning.role() == Some(role) && !known.words.is_empty())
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
}
