//! Finding a product or an offer by the name that someone typed.

use std::collections::HashMap;
use std::sync::OnceLock;

use caseless::Caseless;
use unicode_normalization::UnicodeNormalization;

use crate::error::Fault;
use crate::text::{nearest, quoted};

/// Names in order. The lookup table is built on first use: a contest run never needs it.
#[derive(Debug, Clone, Default)]
pub(crate) struct Names {
    names: Vec<String>,
    by_folded: OnceLock<HashMap<String, Vec<usize>>>,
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

fn fits(name: &str, pattern: &str) -> bool {
    let Some((pattern, end)) = pattern.rsplit_once('*') else { return name == pattern };
    let mut parts = pattern.split('*');
    let middle = name.strip_suffix(end).and_then(|it| it.strip_prefix(parts.next()?));
    middle
        .and_then(|middle| parts.try_fold(middle, |rest, part| Some(rest.split_once(part)?.1)))
        .is_some()
}

impl Names {
    pub fn get(&self, index: usize) -> &str {
        &self.names[index]
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.names.iter().map(String::as_str)
    }

    pub fn push(&mut self, name: String) {
        if let Some(table) = self.by_folded.get_mut() {
            table.entry(folded(&name)).or_default().push(self.names.len());
        }
        self.names.push(name);
    }

    /// Every name that `name` could mean.
    pub fn matches(&self, name: &str) -> &[usize] {
        let table = self.by_folded.get_or_init(|| {
            let mut table: HashMap<String, Vec<usize>> = HashMap::new();
            for (index, name) in self.names.iter().enumerate() {
                table.entry(folded(name)).or_default().push(index);
            }
            table
        });
        table.get(&folded(name)).map_or(&[], Vec::as_slice)
    }

    pub fn exact(&self, name: &str) -> Option<usize> {
        self.matches(name).iter().copied().find(|&index| self.names[index] == name)
    }

    /// Whether `name` matches at least one name, however loosely.
    pub fn knows(&self, name: &str) -> bool {
        !self.matches(name).is_empty()
    }

    /// The names that fit a pattern in which `*` stands for any text.
    pub fn matching(&self, pattern: &str) -> Vec<usize> {
        let pattern = folded(pattern);
        (0..self.names.len()).filter(|&index| fits(&folded(&self.names[index]), &pattern)).collect()
    }

    /// The one name that `name` means, if there is one.
    pub fn same(&self, name: &str) -> Option<usize> {
        self.knows(name).then(|| self.find(name, "").ok())?
    }

    /// The closest match, if there is just one. `noun` is "product" or "offer".
    pub fn find(&self, name: &str, noun: &str) -> Result<usize, Fault> {
        let alike = match self.matches(name) {
            [] => {
                let fault = Fault::new(format!("unknown {noun} {}", quoted(name)));
                return Err(match nearest(name, self.iter()) {
                    Some(other) => fault.help(format!("the nearest is {}", quoted(other))),
                    None => fault.help(format!("there are no {noun}s")),
                });
            }
            [only] => return Ok(*only),
            alike => alike,
        };
        let tidy = tidied(name);
        let mut same_case = alike.iter().filter(|&&index| tidied(&self.names[index]) == tidy);
        let only_in_this_case = same_case.next().filter(|_| same_case.next().is_none());
        self.exact(name).or(only_in_this_case.copied()).ok_or_else(|| {
            let (first, second) = (quoted(self.get(alike[0])), quoted(self.get(alike[1])));
            Fault::new(format!("{} is ambiguous: it could be {first} or {second}", quoted(name)))
                .help(format!("spell the {noun} exactly as the shop does"))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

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
