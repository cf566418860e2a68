//! Users' text in LaTeX: ASCII that sets it in the default fonts, and runs no command of theirs.

use unicode_normalization::UnicodeNormalization;

use crate::text::printable;

const ACCENTS: [(char, char); 12] = [
    ('\u{300}', '`'),
    ('\u{301}', '\''),
    ('\u{302}', '^'),
    ('\u{303}', '~'),
    ('\u{304}', '='),
    ('\u{306}', 'u'),
    ('\u{307}', '.'),
    ('\u{308}', '"'),
    ('\u{30a}', 'r'),
    ('\u{30b}', 'H'),
    ('\u{30c}', 'v'),
    ('\u{327}', 'c'),
];
const LETTERS: [(char, &str); 10] = [
    ('ß', "ss"),
    ('æ', "ae"),
    ('Æ', "AE"),
    ('œ', "oe"),
    ('Œ', "OE"),
    ('ø', "o"),
    ('Ø', "O"),
    ('ł', "l"),
    ('Ł', "L"),
    ('ı', "i"),
];

pub(super) fn can_show(c: char) -> bool {
    spelled(c).is_some()
}

/// At most `most` characters of the text. One that the fonts lack is given by its code point.
pub(super) fn escaped(text: &str, most: usize) -> String {
    let text = printable(text);
    let mut chars = text.chars();
    let shown = chars
        .by_ref()
        .take(most)
        .map(|c| spelled(c).unwrap_or_else(|| format!(r"(U+{:04X})\allowbreak{{}}", u32::from(c))));
    shown.collect::<String>() + if chars.next().is_some() { "..." } else { "" }
}

fn spelled(c: char) -> Option<String> {
    if c.is_ascii_alphanumeric() || " .,:;!?()+*/=@".contains(c) {
        return Some(c.into());
    }
    match c {
        // The braces prevent ligatures.
        '-' | '\'' | '[' | ']' => return Some(format!("{{{c}}}")),
        '#' | '%' | '&' => return Some(format!(r"\{c}")),
        '£' => return Some(r"\textit{\symbol{36}}".into()),
        // Only the typewriter font has all of ASCII.
        '!'..='~' => return Some(format!(r"\texttt{{\symbol{{{}}}}}", u32::from(c))),
        _ => {}
    }
    if let Some((_, command)) = LETTERS.iter().find(|letter| letter.0 == c) {
        return Some(format!(r"\{command}{{}}"));
    }
    let [letter, mark] = c.nfd().collect::<Vec<_>>()[..] else { return None };
    let (_, accent) =
        ACCENTS.iter().find(|accent| accent.0 == mark && letter.is_ascii_alphabetic())?;
    Some(format!(r"\{accent}{{{letter}}}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commands_and_accents_become_text() {
        assert_eq!(escaped(r"\a 5% é", 99), r"\texttt{\symbol{92}}a 5\% \'{e}");
        assert_eq!(escaped("אב", 1), r"(U+05D0)\allowbreak{}...");
    }
}
