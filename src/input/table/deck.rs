//! The lines of a deck of cards, as programs for trading card games export it.

/// Whether the line heads a part of a deck.
pub(super) fn is_a_heading(line: &str) -> bool {
    ["Deck", "Sideboard", "Commander"].iter().any(|heading| heading.eq_ignore_ascii_case(line))
}

/// The line without its mark for the sideboard.
pub(super) fn without_a_mark(line: &str) -> &str {
    line.strip_prefix("SB:").map_or(line, str::trim_start)
}

/// A card's name without its printing, as in `[M10] Grey Owl` or `Grey Owl (M10) 146 *F*`.
pub(super) fn without_a_printing(name: &str) -> &str {
    let is_a_code = |text: &str| {
        (2..=12).contains(&text.len())
            && text.chars().all(|c| c.is_ascii_alphanumeric() || c == ':')
    };
    let in_front = name.strip_prefix('[').and_then(|rest| rest.split_once(']'));
    let name =
        in_front.filter(|(set, _)| is_a_code(set)).map_or(name, |(_, rest)| rest.trim_start());
    let name = ["*F*", "*E*"].iter().find_map(|finish| name.strip_suffix(finish)).unwrap_or(name);
    let behind = || {
        let (card, rest) = name.rsplit_once(" (")?;
        let (set, number) = rest.split_once(')').map(|(set, number)| (set, number.trim()))?;
        // Without a card's number, `(Red)` is more likely a colour.
        let is_a_printing = match number {
            "" => !set.contains(char::is_lowercase),
            number => number.contains(char::is_numeric) && !number.contains(' '),
        };
        (is_a_code(set) && is_a_printing).then_some(card)
    };
    behind().unwrap_or(name).trim_end()
}
