//! The rule language: rules, goals and declarations of variables.

mod comparison;
mod declaration;
mod keyword;
mod lines;
mod lone_term;
mod loops;
mod operands;
mod parser;
mod scanner;
mod statement;
mod symbols;
mod units;

use std::collections::HashSet;

use self::declaration::declared_name;
pub(crate) use self::lines::attributes_in;
use self::lines::{Statement, Statements};
pub(crate) use self::lone_term::each_of;
use self::scanner::{Remark, Scanner};
use super::names::folded;
use super::{Instance, Location, Namespace, Rulebook, Shop, Variable, Variables};
use crate::error::Fault;

/// Some rule text, and where its first line stands.
pub(crate) struct Passage<'a> {
    pub text: &'a str,
    pub start: Location,
}

/// What some rules are for.
#[derive(Clone, Copy)]
pub(crate) enum Reach<'a> {
    Shop(&'a Shop),
    Basket(&'a Instance),
    /// It is priced just as it is, so its rules need only cover what it can use.
    FinalBasket(&'a Instance),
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

/// A rule may use a variable that is declared after it. A fault comes with the passage that it
/// points into.
pub(crate) fn parse(passages: &[Passage], reach: Reach) -> Result<Parsed, (usize, Fault)> {
    let (shop, known) = match reach {
        Reach::Shop(shop) => (shop, &*shop.variables),
        Reach::Basket(instance) | Reach::FinalBasket(instance) => {
            (&*instance.shop, &*instance.variables)
        }
    };
    let split = statements_of(passages, known);
    let statements = || {
        split.iter().enumerate().flat_map(|(passage, Statements { code, list })| {
            list.iter().map(move |statement| {
                let Statement { span, .. } = statement;
                (passage, statement, Scanner { text: &code[..span.end], at: span.start })
            })
        })
    };
    let location = |passage: usize, statement: &Statement| {
        let Location { file, line } = &passages[passage].start;
        Location { file: file.clone(), line: line + statement.lines_before }
    };
    let mut variables = known.clone();
    for (passage, statement, text) in statements() {
        if declared_name(text.clone()).is_some() {
            let variable = declaration::variable(text, shop.decimals(), &variables);
            let variable = variable.map_err(|fault| (passage, fault))?;
            variables.push(Variable { location: Some(location(passage, statement)), ..variable });
        }
    }
    let mut namespace = Namespace::new(shop, &variables);
    if let Reach::Basket(instance) | Reach::FinalBasket(instance) = reach {
        (namespace.instance, namespace.is_final) =
            (Some(instance), matches!(reach, Reach::FinalBasket(_)));
    }
    let (mut rulebook, mut notes) = (Rulebook::default(), Vec::new());
    for (passage, statement, text) in statements() {
        if declared_name(text.clone()).is_some() {
            continue;
        }
        let remarks =
            statement::read(text, location(passage, statement), &namespace, &mut rulebook);
        let remarks = remarks.map_err(|fault| (passage, fault))?;
        for Remark { topic, fault } in doubt_on_joining(statement).into_iter().chain(remarks) {
            notes.push(Note { passage, topic, fault });
        }
    }
    Ok(Parsed { variables, rulebook, notes })
}

/// Where a statement ends depends on which words are variables, so their names are found first.
fn statements_of(passages: &[Passage], known: &Variables) -> Vec<Statements> {
    let lines = passages.iter().flat_map(|passage| passage.text.lines());
    let names = lines.filter_map(|text| declared_name(Scanner { text, at: 0 }));
    let declared: HashSet<String> = names.map(folded).collect();
    let is_a_variable =
        |word: &str| known.position(word).is_some() || declared.contains(&folded(word));
    passages.iter().map(|passage| lines::split(passage.text, is_a_variable)).collect()
}

fn doubt_on_joining(statement: &Statement) -> Option<Remark> {
    statement.looks_like_a_continuation.then(|| {
        let fault =
            Fault::ambiguous("this line is a rule of its own, and no part of the sum above");
        let fault = fault.at(statement.span.clone()).help("indent it to continue that sum");
        Remark { topic: "continuation", fault }
    })
}
