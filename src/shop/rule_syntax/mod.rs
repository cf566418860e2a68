//! The rule language: one linear rule, or one variable, a line.

mod declaration;
mod parser;
mod scanner;

use self::scanner::Scanner;
use super::{Constraint, Location, Namespace, Shop, Variables};
use crate::error::Fault;

/// Some rule text, and where its first line stands.
pub(crate) struct Passage<'a> {
    pub text: &'a str,
    pub start: Location,
}

impl Passage<'_> {
    /// The lines that say something, each with its number.
    fn lines(&self) -> impl Iterator<Item = (usize, Scanner<'_>)> {
        let mut at = 0;
        let lines = self.text.split('\n').map(move |line| {
            let start = at;
            at += line.len() + 1;
            Scanner { text: &self.text[..start + line.len()], at: start }
        });
        (self.start.line..).zip(lines).filter(|(_, line)| !line.clone().is_at_end())
    }
}

/// The `known` variables with those that the passages declare, and the passages' rules. A rule
/// may use a variable that is declared after it. A fault comes with the passage that it points
/// into.
pub(crate) fn parse(
    passages: &[Passage],
    shop: &Shop,
    known: &Variables,
) -> Result<(Variables, Vec<Constraint>), (usize, Fault)> {
    let lines = |is_declaration: bool| {
        let all =
            passages.iter().enumerate().flat_map(|(at, it)| it.lines().map(move |line| (at, line)));
        all.filter(move |(_, (_, line))| {
            declaration::is_declaration(line.clone()) == is_declaration
        })
    };
    let mut variables = known.clone();
    for (passage, (_, line)) in lines(true) {
        let variable = declaration::variable(line, shop.decimals(), &variables);
        variables.push(variable.map_err(|fault| (passage, fault))?);
    }
    let namespace = Namespace::new(shop, &variables);
    let mut rules = Vec::new();
    for (passage, (number, line)) in lines(false) {
        let rule = parser::rule(line, &namespace);
        let location = Location { file: passages[passage].start.file.clone(), line: number };
        rules.push(Constraint { location: Some(location), ..rule.map_err(|it| (passage, it))? });
    }
    Ok((variables, rules))
}
