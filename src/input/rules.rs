//! Adding rules from text.

use super::Source;
use crate::error::Diagnostic;
use crate::shop::{Constraint, Instance, Place, Shop, rule_syntax};

fn read(source: &Source, shop: &Shop) -> Result<Vec<Constraint>, Diagnostic> {
    let start = Place { file: source.name().to_owned(), line: 1 };
    rule_syntax::parse(source.text(), &start, shop).map_err(|fault| source.locate(fault))
}

impl Instance {
    /// Adds rules in the rule language, one a line. On an error none is added.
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
        self.own_rules.extend(read(source, &self.shop)?);
        Ok(())
    }
}

impl Shop {
    /// Adds rules for every basket, one a line. On an error none is added.
    pub fn add_rule_source(&mut self, source: &Source) -> Result<(), Diagnostic> {
        read(source, self)?.into_iter().for_each(|rule| self.push_rule(rule));
        Ok(())
    }
}
