//! Finding a product or an offer by the name that someone typed.

mod sorted;

use std::sync::OnceLock;

use caseless::Caseless;
use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use self::sorted::{Candidates, Sorted};
use crate::error::Fault;
use crate::text::{listed, quoted};

/// A message lists up to this many names.
const FEW: usize = 5;

/// Names in order. The lookup tables are built on first use: a contest run never needs them.
#[derive(Debug, Clone, Default)]
pub(crate) struct Names {
    names: Vec<String>,
    by_folded: OnceLock<FxHashMap<String, Vec<usize>>>,
    /// The folded names, sorted as they are, and sorted when spelled backwards.
    forwards: OnceLock<Sorted>,
    backwards: OnceLock<Sorted>,
}

fn reversed(text: &str) -> String {
    text.chars().rev().collect()
}

/// The name without differences of spacing or Unicode normalisation.
fn tidied(name: &str) -> String {
    let words: Vec<&str> = name.split_whitespace().collect();
    let joined = words.join(" ");
    if joined.is_ascii() { joined } else { joined.nfd().collect() }
}

/// The name without differences of letter case either.
pub(crate) fn folded(name: &str) -> String {
    let mut tidy = tidied(name);
    if tidy.is_ascii() {
        tidy.make_ascii_lowercase();
        return tidy;
    }
    tidy.nfkd().default_case_fold().nfkd().collect()
}

/// The same for two names that are nearly one. It has no punctuation, spaces, accents or leading zeros.
pub(crate) fn nearly(name: &str) -> String {
    let letters: String = folded(name).chars().filter(|c| c.is_alphanumeric()).collect();
    letters.trim_start_matches('0').to_owned()
}

/// The note on two names that match, although one says milli and the other mega, as in `1 mΩ`.
pub(crate) fn doubt_on_a_unit(name: &str, other: &str) -> Option<Fault> {
    let fault = || {
        Fault::new(format!(
            "{} is taken for {}, since letter case makes no difference",
            quoted(name),
            quoted(other)
        ))
    };
    let differs = !prefixes(name).eq(prefixes(other)) && folded(name) == folded(other);
    differs.then(|| fault().help("if they differ, write out the unit"))
}

/// Each `m` or `M` that follows a number.
pub(crate) fn prefixes(name: &str) -> impl Iterator<Item = char> {
    let letters = || name.chars().filter(|c| !c.is_whitespace());
    let pairs = letters().zip(letters().skip(1));
    pairs.filter(|&(before, c)| before.is_numeric() && matches!(c, 'm' | 'M')).map(|(_, c)| c)
}

/// Whether the name matches the pattern, in which `*` stands for any text.
pub(crate) fn fits(pattern: &str, name: &str) -> bool {
    sorted::fits(&Vec::from_iter(folded(pattern).split('*').map(str::to_owned)), &folded(name))
}

impl Names {
    pub fn get(&self, index: usize) -> &str {
        &self.names[index]
    }

    pub fn len(&self) -> usize {
        self.names.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.names.iter().map(String::as_str)
    }

    pub fn push(&mut self, name: String) {
        if let Some(table) = self.by_folded.get_mut() {
            table.entry(folded(&name)).or_default().push(self.names.len());
        }
        self.names.push(name);
        self.forwards.take();
        self.backwards.take();
    }

    pub fn replace(&mut self, index: usize, name: String) {
        if let Some(table) = self.by_folded.get_mut() {
            let old = folded(&self.names[index]);
            table.entry(old.clone()).or_default().retain(|&other| other != index);
            if table[&old].is_empty() {
                table.remove(&old);
            }
            table.entry(folded(&name)).or_default().push(index);
        }
        self.names[index] = name;
        self.forwards.take();
        self.backwards.take();
    }

    fn by_folded(&self) -> &FxHashMap<String, Vec<usize>> {
        self.by_folded.get_or_init(|| {
            let mut table: FxHashMap<String, Vec<usize>> = FxHashMap::default();
            for (index, name) in self.names.iter().enumerate() {
                table.entry(folded(name)).or_default().push(index);
            }
            table
        })
    }

    fn sorted(&self, key: fn(&str) -> String) -> Sorted {
        let mut entries = Vec::with_capacity(self.names.len());
        for (name, indices) in self.by_folded() {
            entries.extend(indices.iter().map(|&index| (key(name), index)));
        }
        Sorted::new(entries)
    }

    fn forwards(&self) -> &Sorted {
        self.forwards.get_or_init(|| self.sorted(str::to_owned))
    }

    fn backwards(&self) -> &Sorted {
        self.backwards.get_or_init(|| self.sorted(reversed))
    }

    /// Every name that `name` could mean.
    pub fn matches(&self, name: &str) -> &[usize] {
        let table = self.by_folded();
        let is_folded = |byte: u8| byte.is_ascii_graphic() && !byte.is_ascii_uppercase();
        let found =
            if name.bytes().all(is_folded) { table.get(name) } else { table.get(&folded(name)) };
        found.map_or(&[], Vec::as_slice)
    }

    pub fn exact(&self, name: &str) -> Option<usize> {
        self.matches(name).iter().copied().find(|&index| self.names[index] == name)
    }

    /// Whether `name` matches at least one name, however loosely.
    pub fn knows(&self, name: &str) -> bool {
        !self.matches(name).is_empty()
    }

    /// The names that start as the pattern does or, if it starts with `*`, that end as it does.
    pub fn candidates(&self, pattern: &str) -> Candidates<'_> {
        match folded(pattern) {
            pattern if pattern.starts_with('*') => self.backwards().candidates(&reversed(&pattern)),
            pattern => self.forwards().candidates(&pattern),
        }
    }

    /// Those of `among`, which is in order, that fit the pattern, and the first other name that does.
    pub fn matching_among(&self, pattern: &str, among: &[usize]) -> Vec<usize> {
        let as_spelled = self.forwards().candidates(&folded(pattern));
        let fitting = among.iter().copied().filter(|&at| as_spelled.fits(&folded(self.get(at))));
        let candidates = self.candidates(pattern);
        let other = candidates.matching().find(|at| among.binary_search(at).is_err());
        fitting.chain(other).collect()
    }

    /// A few names that start or end much like `name`, in order. A typo leaves one end as it was.
    pub fn near(&self, name: &str) -> impl Iterator<Item = &str> {
        let key = folded(name);
        let mut indices: Vec<usize> = self.forwards().around(&key).collect();
        indices.extend(self.backwards().around(&reversed(&key)));
        indices.sort_unstable();
        indices.dedup();
        indices.into_iter().map(|index| self.get(index))
    }

    /// The one name that `name` means, if there is one.
    pub fn same(&self, name: &str) -> Option<usize> {
        self.knows(name).then(|| self.find(name, "").ok())?
    }

    /// The fault of a name that is none of these. It gives one of `near` that is near, or else all
    /// names if they are few.
    pub fn unknown<'a>(
        &self,
        name: &str,
        noun: &str,
        near: impl Iterator<Item = &'a str>,
    ) -> Fault {
        let fault = Fault::unknown(format!("unknown {noun} {}", quoted(name)));
        match (fault.with_nearest(name, near), self.len()) {
            (fault, _) if fault.help.is_some() => fault,
            (fault, 0) => fault.help(format!("there are no {noun}s")),
            (fault, 1..=FEW) => fault.help(format!("the shop has {}", listed(self.iter(), FEW))),
            (fault, _) => fault,
        }
    }

    /// The closest match, if there is just one. `noun` is "product" or "offer".
    pub fn find(&self, name: &str, noun: &str) -> Result<usize, Fault> {
        let alike = match self.matches(name) {
            [] => return Err(self.unknown(name, noun, self.near(name))),
            [only] => return Ok(*only),
            alike => alike,
        };
        let tidy = tidied(name);
        let mut same_case = alike.iter().filter(|&&index| tidied(&self.names[index]) == tidy);
        let only_in_this_case = same_case.next().filter(|_| same_case.next().is_none());
        self.exact(name).or(only_in_this_case.copied()).ok_or_else(|| {
            let (first, second) = (quoted(self.get(alike[0])), quoted(self.get(alike[1])));
            Fault::ambiguous(format!(
                "{} is ambiguous: it could be {first} or {second}",
                quoted(name)
            ))
            .help(format!("spell the {noun} exactly as the shop does"))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn numbered(count: usize) -> Names {
        let mut names = Names::default();
        (0..count).for_each(|number| names.push(format!("Tea {number} Größe")));
        names
    }

    #[test]
    fn a_pattern_is_tried_only_on_names_with_its_start_or_end() {
        let names = numbered(1000);
        for (pattern, tried, matches) in [
            ("tea 99*", 11, 11),
            ("*99 GRÖSSE", 10, 10),
            ("*9*9*9*", 1000, 1),
            ("t*a**1*1*e", 1000, 28),
            ("tea 1 größe*größe", 1, 0),
        ] {
            let candidates = names.candidates(pattern);
            assert_eq!((candidates.len(), candidates.matching().count()), (tried, matches));
        }
    }

    #[test]
    fn a_typo_at_either_end_finds_its_name_among_many() {
        let names = numbered(20_000);
        for typo in ["Tae 12345 Größe", "Tea 12345 Gröe"] {
            let help = names.find(typo, "product").unwrap_err().help.unwrap().with_calls;
            assert_eq!(help, "the nearest is `Tea 12345 Größe`");
            assert!(names.near(typo).count() <= 4 * sorted::NEIGHBOURS);
        }
    }

    #[test]
    fn loose_spellings_match_unless_ambiguous() {
        let mut names = Names::default();
        for name in ["café", "Straße", "Mars", "mars"] {
            names.push(name.to_owned());
        }
        let find = |name| names.find(name, "product").map_err(|fault| fault.message);
        assert_eq!(find(" CAFE\u{301}\u{a0}"), Ok(0));
        assert_eq!(find("STRASSE"), Ok(1));
        assert_eq!(find(" mars "), Ok(3));
        assert!(find("MARS").unwrap_err().contains("ambiguous"));
    }
}
