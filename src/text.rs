//! Users' text on its way into messages: escaped, shortened and spell-checked.

use std::borrow::Cow;

/// The most characters of one name or token that a message repeats.
const QUOTED_LENGTH: usize = 60;

/// Whether a terminal would act on the character instead of showing it.
pub(crate) fn is_unprintable(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The text on one line, with control characters spelled as escapes.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unprintable) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::new();
    for c in text.chars() {
        if is_unprintable(c) {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    Cow::Owned(shown)
}

/// The text in backticks, printable and of bounded length.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(QUOTED_LENGTH) {
        Some((end, _)) => format!("`{}...`", printable(&text[..end])),
        None => format!("`{}`", printable(text)),
    }
}

/// The name, printable. A bare number would read as a count, so it gets its noun.
pub(crate) fn called(noun: &str, name: &str) -> String {
    let is_number = name.bytes().all(|byte| byte.is_ascii_digit());
    if is_number { format!("{noun} {name}") } else { printable(name).into_owned() }
}

/// "1 offer" or "2 offers".
pub(crate) fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u64::MAX);
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The candidate that is fewest edits away from `name`; the first of equals.
pub(crate) fn nearest<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let start = |text: &str| -> Vec<char> {
        let lower = text.chars().flat_map(char::to_lowercase);
        lower.take(QUOTED_LENGTH).collect()
    };
    let wanted: String = start(name).into_iter().collect();
    let number = name.parse::<i64>().ok();
    candidates.into_iter().min_by_key(|candidate| {
        let other: String = start(candidate).into_iter().collect();
        let apart = number.zip(candidate.parse().ok());
        let apart = apart.map_or(u64::MAX, |(a, b)| a.abs_diff(b));
        (apart, strsim::osa_distance(&wanted, &other))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn terminal_escapes_become_text() {
        assert_eq!(printable("a\u{1b}[2J\nb"), "a\\u{1b}[2J\\nb");
        assert_eq!(printable("café"), "café");
    }

    #[test]
    fn nearest_is_by_spelling_or_by_number() {
        assert_eq!(nearest("colla", ["water", "cola"]), Some("cola"));
        assert_eq!(nearest("3", ["1", "2"]), Some("2"));
    }
}
