//! LeetCode 638: the arrays `price`, `special` and `needs`, picked out of whatever surrounds them.

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use super::format::{Extent, leftover};
use super::{Source, Warnings};
use crate::error::{Diagnostic, Fault};
use crate::shop::limits::{self, Limit};
use crate::shop::money::WrittenPrice;
use crate::shop::{Basket, CheckedOffer, Instance, Item, Shop};
use crate::text::{counted, quoted};

const NAMES: [&str; 3] = ["price", "special", "needs"];
/// The whole instance as one JSON array is the deepest layout.
const MOST_NESTING: usize = 3;

struct Node {
    span: Range<usize>,
    value: Value,
}

enum Value {
    Number(WrittenPrice),
    List(Vec<Node>),
}

/// One instance or more.
pub(super) fn read(
    warnings: &mut Warnings,
    source: &Source,
    extent: Extent,
) -> Result<Vec<Instance>, Diagnostic> {
    let (locate, is_strict) = (|fault| source.locate(fault), warnings.is_strict);
    let mut scanner = Scanner { text: source.text(), at: 0 };
    let mut instances = vec![scanner.case(is_strict).map_err(locate)?];
    if extent == Extent::AllCases {
        instances.extend(scanner.other_cases(is_strict).map_err(locate)?);
    }
    if let Some(offset) = scanner.rest().find(|c: char| c.is_ascii_digit()) {
        let at = scanner.at + offset;
        let is_more_cases = scanner.other_cases(is_strict).is_ok_and(|cases| !cases.is_empty());
        warnings.take(leftover(at..at + 1, is_more_cases), locate)?;
    }
    Ok(instances)
}

#[derive(Clone)]
struct Scanner<'a> {
    text: &'a str,
    at: usize,
}

/// Spaces, and the backslashes with which Markdown escapes brackets.
fn is_filler(c: char) -> bool {
    c.is_whitespace() || c == '\\'
}

impl<'a> Scanner<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn eat(&mut self, wanted: &[char]) -> bool {
        self.at = self.text.len() - self.rest().trim_start_matches(is_filler).len();
        let found = self.rest().chars().next().filter(|c| wanted.contains(c));
        found.map(|c| self.at += c.len_utf8()).is_some()
    }

    fn case(&mut self, is_strict: bool) -> Result<Instance, Fault> {
        assemble(&self.three_arrays()?, is_strict)
    }

    fn other_cases(&mut self, is_strict: bool) -> Result<Vec<Instance>, Fault> {
        let mut cases = Vec::new();
        while self.clone().skip_to_array().is_some() {
            cases.push(self.case(is_strict)?);
        }
        Ok(cases)
    }

    fn three_arrays(&mut self) -> Result<[Node; 3], Fault> {
        let mut named: [Option<Node>; 3] = [None, None, None];
        let mut unnamed: Vec<Node> = Vec::new();
        while named.iter().flatten().count() + unnamed.len() < 3 {
            let Some(before) = self.skip_to_array() else { break };
            let node = self.node(0)?;
            let mut words = before.rsplit(|c: char| !c.is_ascii_alphabetic());
            let word = words.find(|word| !word.is_empty()).unwrap_or_default().to_lowercase();
            let is_word = |name: &&str| name.trim_end_matches('s') == word.trim_end_matches('s');
            let is_first = unnamed.is_empty() && named.iter().all(Option::is_none);
            match (NAMES.iter().position(is_word), node) {
                (Some(at), node) if named[at].is_some() => {
                    return Err(Fault::new(format!("`{}` is given twice", NAMES[at])).at(node.span));
                }
                (Some(at), node) => named[at] = Some(node),
                (None, Node { value: Value::List(all), .. })
                    if is_first
                        && all.len() == 3
                        && all.iter().all(|node| node.list("").is_ok()) =>
                {
                    unnamed = all;
                }
                (None, node) => unnamed.push(node),
            }
        }
        let mut unnamed = unnamed.into_iter();
        let end = self.text.trim_end().len();
        let [price, special, needs] = [0, 1, 2].map(|at| {
            named[at].take().or_else(|| unnamed.next()).ok_or_else(|| {
                Fault::syntax(format!("expected the array `{}`, but the input ends", NAMES[at]))
                    .at(end..end)
                    .help("LeetCode input is three arrays: `price`, `special` and `needs`")
            })
        });
        Ok([price?, special?, needs?])
    }

    /// Moves to the next bracket that opens data and not prose, and returns the text passed.
    fn skip_to_array(&mut self) -> Option<&'a str> {
        let rest = self.rest();
        let (offset, _) = rest.match_indices('[').find(|&(offset, _)| {
            let inside = rest[offset + 1..].trim_start_matches(is_filler);
            let is_type = rest[..offset].ends_with(char::is_alphabetic) && inside.starts_with(']');
            !is_type && !inside.starts_with(char::is_alphabetic)
        })?;
        self.at += offset;
        Some(&rest[..offset])
    }

    fn node(&mut self, depth: usize) -> Result<Node, Fault> {
        if !self.eat(&['[']) {
            return self.number();
        }
        let start = self.at - 1;
        if depth == MOST_NESTING {
            return Err(Fault::syntax("arrays are nested too deeply").at(start..self.at));
        }
        let mut elements = Vec::new();
        while !self.eat(&[']']) {
            if self.rest().is_empty() {
                return Err(Fault::syntax("this `[` is never closed").at(start..start + 1));
            }
            elements.push(self.node(depth + 1)?);
            if !self.eat(&[',', '，']) && !self.rest().starts_with(']') && !self.rest().is_empty()
            {
                return Err(Fault::syntax("expected `,` or `]`").at(self.at..self.at + 1));
            }
        }
        Ok(Node { span: start..self.at, value: Value::List(elements) })
    }

    fn number(&mut self) -> Result<Node, Fault> {
        let rest = self.rest();
        let length = rest.find(|c| is_filler(c) || ",，[]".contains(c)).unwrap_or(rest.len());
        let word = &rest[..rest.ceil_char_boundary(length.max(1))];
        let span = self.at..self.at + word.len();
        self.at = span.end;
        let Ok(number) = WrittenPrice::parse(word.trim_matches('"')) else {
            let fault = Fault::syntax(format!(
                "expected a number of up to 9 decimals, found {}",
                quoted(word)
            ));
            return Err(fault.at(span));
        };
        Ok(Node { span, value: Value::Number(number) })
    }
}

impl Node {
    fn list(&self, what: &str) -> Result<&[Node], Fault> {
        match &self.value {
            Value::List(elements) => Ok(elements),
            Value::Number(_) => Err(self.fault(format!("expected {what} as an array"))),
        }
    }

    fn number(&self, what: &str) -> Result<WrittenPrice, Fault> {
        match self.value {
            Value::Number(number) => Ok(number),
            Value::List(_) => Err(self.fault(format!("expected {what}, found an array"))),
        }
    }

    fn fault(&self, message: String) -> Fault {
        Fault::syntax(message).at(self.span.clone())
    }
}

fn assemble([price, special, needs]: &[Node; 3], is_strict: bool) -> Result<Instance, Fault> {
    let check = |node: &Node, value: i128, what: &str, limit: Limit, own: RangeInclusive<i64>| {
        let value = limit.check(value, what).map_err(|fault| fault.at(node.span.clone()))?;
        if is_strict && !own.contains(&value) {
            let (low, high) = own.into_inner();
            let cause = format!("LeetCode allows {low} to {high} for {what}, not {value}");
            return Err(Fault::limit(cause).at(node.span.clone()));
        }
        Ok(value)
    };
    let number = |node: &Node, what: &str, limit, decimals: u32, most| {
        let number = node.number(what)?;
        if !number.is_whole() && (is_strict || decimals == 0) {
            return Err(node.fault(format!("expected {what} as a whole number")));
        }
        check(node, number.in_minor_units(decimals), what, limit, 0..=most)
    };
    let (prices, counts) = (price.list("`price`")?, needs.list("`needs`")?);
    let offers = special.list("`special`")?;
    check(price, prices.len() as i128, "the number of products", limits::PRODUCTS, 1..=6)?;
    check(special, offers.len() as i128, "the number of offers", limits::OFFERS, 1..=100)?;
    if counts.len() != prices.len() {
        let (wanted, found) = (counted(prices.len(), "count"), counts.len());
        return Err(
            needs.fault(format!("expected {wanted} in `needs`, one a price, found {found}"))
        );
    }
    let (mut shop, mut basket) = (Shop::new(), Basket::default());
    let offer_prices = offers.iter().filter_map(|offer| offer.list("").ok()?.last());
    let all_prices = prices.iter().chain(offer_prices).filter_map(|price| price.number("").ok());
    let decimals = WrittenPrice::decimals_for(all_prices);
    shop.decimals = decimals;
    for (index, (price, count)) in prices.iter().zip(counts).enumerate() {
        shop.push_product(
            (index + 1).to_string(),
            number(price, "a price", limits::AMOUNT, decimals, 10)?,
        );
        let added = basket.add(&shop, index, number(count, "a count", limits::COUNT, 0, 10)?);
        added.map_err(|fault| fault.at(count.span.clone()))?;
    }
    for (index, offer) in offers.iter().enumerate() {
        let numbers = offer.list("an offer")?;
        if numbers.len() != prices.len() + 1 {
            let (wanted, found) =
                (counted(prices.len(), "count"), counted(numbers.len(), "number"));
            return Err(offer.fault(format!("expected {wanted} and a price, found {found}")));
        }
        let mut items = Vec::new();
        for (product, count) in numbers[..prices.len()].iter().enumerate() {
            items.push(Item { product, count: number(count, "a count", limits::COUNT, 0, 50)? });
        }
        if is_strict && items.iter().all(|item| item.count == 0) {
            return Err(Fault::new("LeetCode allows no offer without items").at(offer.span.clone()));
        }
        let price =
            number(&numbers[prices.len()], "an offer's price", limits::AMOUNT, decimals, 50)?;
        let added = shop.push_offer((index + 1).to_string(), CheckedOffer::plain(items, price));
        added.map_err(|fault| fault.at(offer.span.clone()))?;
    }
    Instance::from_parts(Arc::new(shop), basket)
}
