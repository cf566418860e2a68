//! Folded names in sorted order, for patterns and for hints.

use std::ops::Range;

/// How many names on each side of an unknown one are offered as hints.
pub(super) const NEIGHBOURS: usize = 40;

/// Keys in order, one after another in one text, so that a search runs through many at once.
#[derive(Debug, Clone, Default)]
pub(super) struct Sorted {
    text: String,
    entries: Vec<Entry>,
}

#[derive(Debug, Clone)]
struct Entry {
    key: Range<usize>,
    /// The index of its name.
    index: usize,
}

impl Sorted {
    pub fn new(mut keys: Vec<(String, usize)>) -> Self {
        keys.sort_unstable();
        let mut sorted = Self::default();
        for (key, index) in keys {
            let start = sorted.text.len();
            sorted.text.push_str(&key);
            sorted.entries.push(Entry { key: start..sorted.text.len(), index });
        }
        sorted
    }

    fn key(&self, entry: &Entry) -> &str {
        &self.text[entry.key.clone()]
    }

    fn position(&self, key: &str) -> usize {
        self.entries.partition_point(|entry| self.key(entry) < key)
    }

    pub fn around(&self, key: &str) -> impl Iterator<Item = usize> + use<'_> {
        let first = self.position(key).saturating_sub(NEIGHBOURS);
        self.entries[first..].iter().take(2 * NEIGHBOURS).map(|entry| entry.index)
    }

    /// The keys that start as the pattern does.
    pub fn candidates(&self, pattern: &str) -> Candidates<'_> {
        let parts: Vec<String> = pattern.split('*').map(str::to_owned).collect();
        let from_there = &self.entries[self.position(&parts[0])..];
        let count = from_there.partition_point(|entry| self.key(entry).starts_with(&parts[0]));
        Candidates { sorted: self, entries: &from_there[..count], parts }
    }
}

/// The names that could fit a pattern, in which `*` stands for any text.
pub(crate) struct Candidates<'a> {
    sorted: &'a Sorted,
    entries: &'a [Entry],
    /// The text between the stars.
    parts: Vec<String>,
}

impl Candidates<'_> {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Those that fit, in no particular order. Only keys with the longest part in them are tried.
    pub fn matching(&self) -> impl Iterator<Item = usize> {
        let longest = self.parts[1..].iter().max_by_key(|part| part.len()).map_or("", |part| part);
        let mut rest = self.entries;
        let next_with_it = move || {
            let (start, end) = (rest.first()?.key.start, rest.last()?.key.end);
            let found = start + self.sorted.text[start..end].find(longest)?;
            let skipped = rest.iter().take_while(|entry| entry.key.end <= found).count();
            let (entry, later) = rest[skipped..].split_first()?;
            rest = later;
            Some(entry)
        };
        let fitting =
            std::iter::from_fn(next_with_it).filter(|entry| self.fits(self.sorted.key(entry)));
        fitting.map(|entry| entry.index)
    }

    pub(super) fn fits(&self, key: &str) -> bool {
        fits(&self.parts, key)
    }
}

/// Whether the key is these parts, with any text between them.
pub(super) fn fits(parts: &[String], key: &str) -> bool {
    let [start, middle @ .., end] = parts else { return key == parts[0] };
    let inside = key.strip_prefix(start).and_then(|rest| rest.strip_suffix(end));
    let has_the_middle = |inside: &str| {
        middle.iter().try_fold(inside, |rest, part| Some(rest.split_once(part)?.1)).is_some()
    };
    inside.is_some_and(has_the_middle)
}
