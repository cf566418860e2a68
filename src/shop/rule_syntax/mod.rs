//! The rule language: one rule, goal or variable a line.

mod comparison;
mod declaration;
mod keyword;
mod scanner;
mod statement;

use self::scanner::Scanner;
use super::{Location, Namespace, Rulebook, Shop, Variables};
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

/// What some passages say.
pub(crate) struct Parsed {
    /// The variables that were known, and then those that the passages declare.
    pub variables: Variables,
    pub rulebook: Rulebook,
    pub notes: Vec<Note>,
}

/// Something in a rule that may not mean what it looks like.
pub(crate) struct Note {
    /// The passage that it points into.
    pub passage: usize,
    pub topic: &'static str,
    pub fault: Fault,
}

/// A [`Note`] before it is tied to its passage.
struct Remark {
    topic: &'static str,
    fault: Fault,
}

/// A rule may use a variable that is declared after it. A fault comes with the passage that it
/// points into.
pub(crate) fn parse(
    passages: &[Passage],
    shop: &Shop,
    known: &Variables,
) -> Result<Parsed, (usize, Fault)> {
    let lines = |is_declaration: bool| {
        let all = passages
            .iter()
            .enumerate()
            .flat_map(|(at, passage)| passage.lines().map(move |line| (at, line)));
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
    let (mut rulebook, mut notes) = (Rulebook::default(), Vec::new());
    for (passage, (number, line)) in lines(false) {
        let location = Location { file: passages[passage].start.file.clone(), line: number };
        let remarks = statement::read(line, location, &namespace, &mut rulebook);
        let remarks = remarks.map_err(|fault| (passage, fault))?;
        notes.extend(remarks.into_iter().map(|Remark { topic, fault }| Note {
            passage,
            topic,
            fault,
        }));
    }
    Ok(Parsed { variables, rulebook, notes })
}
