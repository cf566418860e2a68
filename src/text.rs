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

/// The text as one word of a command line.
pub(crate) fn as_a_shell_word(text: &str) -> String {
    let is_plain = text.chars().all(|c| c.is_alphanumeric() || "-_.@".contains(c));
    if is_plain { text.to_owned() } else { format!("'{}'", text.replace('\'', r"'\''")) }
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

/// The candidate that is fewest edits away from `name`, and the first of equals. It must be near:
/// at most a third of the name is changed, or one of the two holds the other.
pub(crate) fn nearest<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let start = |text: &str| -> String {
        text.chars().flat_map(char::to_lowercase).take(QUOTED_LENGTH).collect()
    };
    let holds = |whole: &str, part: &str| part.chars().count() > 3 && whole.contains(part);
    let wanted = start(name);
    let most_edits = wanted.chars().count() / 3;
    let edits = |candidate: &str| {
        let other = start(candidate);
        let edits = strsim::osa_distance(&wanted, &other);
        (edits <= most_edits || holds(&wanted, &other) || holds(&other, &wanted)).then_some(edits)
    };
    let near = candidates.into_iter().filter_map(|other| Some((edits(other)?, other)));
    near.min_by_key(|&(edits, _)| edits).map(|(_, other)| other)
}

/// "`a`, `b` and 3 more".
pub(crate) fn listed<'a>(names: impl IntoIterator<Item = &'a str>, most: usize) -> String {
    let mut names = names.into_iter();
    let mut shown: Vec<String> = names.by_ref().take(most).map(quoted).collect();
    let last = match names.count() {
        0 => shown.pop().unwrap_or_default(),
        more => format!("{more} more"),
    };
    if shown.is_empty() { last } else { format!("{} and {last}", shown.join(", ")) }
}

/// Finds the lines of offsets that lie near each other, without counting from the start each time.
pub(crate) struct LineCounter<'a> {
    text: &'a [u8],
    offset: usize,
    line: usize,
}

impl<'a> LineCounter<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text: text.as_bytes(), offset: 0, line: 1 }
    }

    /// From 1.
    pub fn line_of(&mut self, offset: usize) -> usize {
        let between = &self.text[self.offset.min(offset)..self.offset.max(offset)];
        let breaks = between.iter().filter(|&&byte| byte == b'\n').count();
        self.line = if offset > self.offset { self.line + breaks } else { self.line - breaks };
        self.offset = offset;
        self.line
    }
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
    fn only_a_name_that_is_near_is_the_nearest() {
        let names = ["water", "cola", "ham roll", "2"];
        assert_eq!(nearest("colla", names), Some("cola"));
        assert_eq!(nearest("Ham roll, large", names), Some("ham roll"));
        assert_eq!(["milk", "3", "a"].map(|name| nearest(name, names)), [None; 3]);
    }

    #[test]
    fn a_long_list_is_cut() {
        assert_eq!(listed(["a"], 2), "`a`");
        assert_eq!(listed(["a", "b"], 2), "`a` and `b`");
        assert_eq!(listed(["a", "b", "c", "d"], 2), "`a`, `b` and 2 more");
    }
}
