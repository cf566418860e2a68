//! A term on its own, in which a pattern stands for each of its names.

use super::parser::Parser;
use super::scanner::Scanner;
use crate::error::Fault;
use crate::shop::namespace::Meaning;
use crate::shop::term::{Name, Reference};
use crate::shop::tree::Operand;
use crate::shop::{CheckedExpression, Instance, Namespace, limits};

/// One sum for each name, or for each pair of names.
pub(crate) fn each_of(text: &str, instance: &Instance) -> Result<Vec<CheckedExpression>, Fault> {
    let namespace = Namespace::of_an_instance(instance, &instance.variables);
    let mut parser = Parser::new(Scanner { text, at: 0 }, &namespace, false);
    let sum = parser.sum(0)?.value;
    let (Some(Operand::Term(term)), true) = (sum.as_an_operand(), parser.line.is_at_end()) else {
        let fault = Fault::syntax("expected one term, such as `bought[*]` or `seller[north]`");
        return Err(fault.at(0..text.len()));
    };
    let terms = each_term(term, &namespace).map_err(|fault| fault.at(0..text.len()))?;
    let mut sums = Vec::new();
    for term in terms {
        match namespace.resolve(&term)? {
            Meaning::One(quantity) => sums.push(CheckedExpression::of([quantity])),
            Meaning::Sum(all) => {
                sums.extend((!all.is_empty()).then(|| CheckedExpression::of(all.iter().copied())))
            }
        }
    }
    Ok(sums)
}

fn each_term(term: &Reference, namespace: &Namespace) -> Result<Vec<Reference>, Fault> {
    let Reference::Of(form, _) = term else { return Ok(vec![term.clone()]) };
    let mut all = vec![Vec::new()];
    for (name, kind) in term.names() {
        let each: Vec<Name> = match namespace.stands_for_many(name, kind) {
            true => namespace.each_match(name, kind)?,
            false => vec![name.clone()],
        };
        limits::MATCHES.check(all.len() * each.len(), "the number of terms")?;
        all = all
            .iter()
            .flat_map(|names| {
                each.iter().map(move |name| [names, std::slice::from_ref(name)].concat())
            })
            .collect();
    }
    Ok(all.into_iter().map(|names| Reference::Of(form, names)).collect())
}
