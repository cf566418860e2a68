//! Words that stand for numbers in listings. `docs/headings.md` lists them.

const NO_STOCK: [&str; 6] =
    ["out of stock", "sold out", "not in stock", "unavailable", "none", "no"];
const ANY_STOCK: [&str; 4] = ["in stock", "available", "unlimited", "yes"];
const NO_SHIPPING: [&str; 4] = ["free", "free shipping", "free delivery", "free postage"];

fn is_among(words: &[&str], text: &str) -> bool {
    // `outofstock` is how some shops' software writes it.
    let letters = |text: &str| text.replace([' ', '-', '_', '!', '.'], "").to_lowercase();
    !text.starts_with(|c: char| c.is_ascii_digit())
        && words.iter().any(|word| letters(word) == letters(text))
}

pub(super) fn is_no_stock(text: &str) -> bool {
    is_among(&NO_STOCK, text)
}

pub(super) fn is_any_stock(text: &str) -> bool {
    is_among(&ANY_STOCK, text)
}

pub(super) fn is_no_shipping(text: &str) -> bool {
    is_among(&NO_SHIPPING, text)
}

/// The number in a stock such as `10+`, `>10` or `3 in stock`. That many are sure to be there.
pub(super) fn sure_stock(text: &str) -> &str {
    let number = text
        .split_once(' ')
        .filter(|(_, words)| is_any_stock(words))
        .map_or(text, |(number, _)| number);
    number.strip_suffix('+').or(number.strip_prefix('>')).unwrap_or(number).trim()
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_manual_lists_every_word() {
        let manual = include_str!("../../../../docs/headings.md");
        for words in [&super::NO_STOCK[..], &super::ANY_STOCK, &super::NO_SHIPPING] {
            assert!(manual.contains(&format!("| {} |", words.join(", "))), "{words:?}");
        }
    }
}
