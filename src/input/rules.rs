//! Adding rules from text.

use super::Source;
use crate::error::Diagnostic;
use crate::shop::rule_syntax::{self, Passage};
use crate::shop::{Constraint, Instance, Location, Shop, Variables};

fn read(
    sources: &[Source],
    shop: &Shop,
    known: &Variables,
) -> Result<(Variables, Vec<Constraint>), Diagnostic> {
    sources.iter().try_for_each(Source::expect_text)?;
    let start = |source: &Source| Location { file: source.name().to_owned(), line: 1 };
    let passages: Vec<_> =
        sources.iter().map(|it| Passage { text: it.text(), start: start(it) }).collect();
    rule_syntax::parse(&passages, shop, known).map_err(|(at, fault)| sources[at].locate(fault))
}

impl Instance {
    /// Adds rules and variables in the rule language, one a line. On an error none is added.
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
        let (variables, rules) = read(sources, &self.shop, &self.variables)?;
        Ok(self.extend(variables, rules)?)
    }
}

impl Shop {
    /// Adds rules for every basket, one a line. On an error none is added.
    pub fn add_rule_source(&mut self, source: &Source) -> Result<(), Diagnostic> {
        self.add_rule_sources(std::slice::from_ref(source))
    }

    /// The same for several sources, whose rules may use each other's variables.
    pub fn add_rule_sources(&mut self, sources: &[Source]) -> Result<(), Diagnostic> {
        let (variables, rules) = read(sources, self, &self.variables)?;
        Ok(self.extend(variables, rules)?)
    }
}
