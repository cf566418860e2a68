//! Adding rules from text.

use super::Source;
use crate::error::Diagnostic;
use crate::remarks::Remarks;
use crate::shop::rule_syntax::{self, Parsed, Passage, Reach};
use crate::shop::{Instance, Location, Shop};

/// What the sources say, and the notes on them.
fn read(sources: &[Source], reach: Reach) -> Result<(Parsed, Vec<Diagnostic>), Diagnostic> {
    sources.iter().try_for_each(Source::expect_text)?;
    let start = |source: &Source| Location { file: source.name().to_owned(), line: 1 };
    let passages: Vec<_> = sources
        .iter()
        .map(|source| Passage { text: source.text(), start: start(source) })
        .collect();
    let parsed = rule_syntax::parse(&passages, reach);
    let mut parsed = parsed.map_err(|(at, fault)| sources[at].locate(fault))?;
    let mut remarks = vec![Remarks::default(); sources.len()];
    for note in parsed.notes.drain(..) {
        remarks[note.passage].note(note.topic, note.fault);
    }
    let notes =
        sources.iter().zip(remarks).flat_map(|(source, remarks)| source.locate_all(remarks));
    Ok((parsed, notes.collect()))
}

impl Instance {
    /// Adds rules and variables in the rule language. On an error none is added.
    ///
    /// ```
    /// use shopilp::{Instance, Options};
    ///
    /// let mut instance = Instance::parse("[2,5], [[3,0,5],[1,2,10]], [3,2]")?;
    /// instance.add_rule_text("no-coupons: offer[*] = 0")?;
    /// assert_eq!(instance.solve(&Options::new())?.price(), Some(16));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn add_rule_text(&mut self, text: &str) -> Result<(), Diagnostic> {
        self.add_rule_source(&Source::new("<rule>", text))
    }

    /// Like [`Instance::add_rule_text`], with errors and conflicts that name the source.
    pub fn add_rule_source(&mut self, source: &Source) -> Result<(), Diagnostic> {
        self.add_rule_sources(std::slice::from_ref(source))
    }

    /// The same for several sources, whose rules may use each other's variables.
    pub fn add_rule_sources(&mut self, sources: &[Source]) -> Result<(), Diagnostic> {
        let (parsed, notes) = read(sources, Reach::Basket(self))?;
        self.extend(parsed.variables, parsed.rulebook)?;
        self.rule_notes.extend(notes);
        Ok(())
    }

    /// Notes on rule text that may not mean what it looks like: the shop's, and then its own.
    ///
    /// ```
    /// let mut instance = shopilp::Instance::parse("products = { a = 1 }\nbasket = { a = 1 }")?;
    /// instance.add_rule_text("cost >= 50")?;
    /// assert!(instance.rule_notes().any(|note| note.message().starts_with("50 is 0.50 here")));
    /// # Ok::<(), shopilp::Diagnostic>(())
    /// ```
    pub fn rule_notes(&self) -> impl Iterator<Item = &Diagnostic> {
        self.shop.rule_notes().chain(&self.rule_notes).chain(self.expansion_notes())
    }
}

impl Shop {
    /// Adds rules for every basket. On an error none is added.
    pub fn add_rule_source(&mut self, source: &Source) -> Result<(), Diagnostic> {
        self.add_rule_sources(std::slice::from_ref(source))
    }

    /// The same for several sources, whose rules may use each other's variables.
    pub fn add_rule_sources(&mut self, sources: &[Source]) -> Result<(), Diagnostic> {
        let (parsed, notes) = read(sources, Reach::Shop(self))?;
        self.extend(parsed.variables, parsed.rulebook)?;
        self.rule_notes.extend(notes);
        Ok(())
    }

    /// Notes on rule text that may not mean what it looks like.
    pub fn rule_notes(&self) -> impl Iterator<Item = &Diagnostic> {
        self.rule_notes.iter()
    }
}
