//! `for KIND NAME in SET where TEST`, and the functions that it may stand in.

use std::sync::Arc;

use super::comparison::Sum;
use super::keyword::Keyword;
use super::lines::{Token, next_token};
use super::parser::Parser;
use super::scanner::on_one_line;
use super::units::Units;
use crate::error::Fault;
use crate::shop::attributes::Owner;
use crate::shop::names::folded;
use crate::shop::tree::{Argument, Body, Expression, Function, FunctionKind, Loop, Operand};
use crate::shop::variable::is_in_a_word;
use crate::text::quoted;

impl Parser<'_> {
    /// Reads a body, and then the loops that repeat it.
    pub fn repeated<T>(
        &mut self,
        depth: usize,
        body: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> Result<(T, Vec<Loop>), Fault> {
        let outer = self.scope.len();
        let read = self.declare_the_indices_ahead().and_then(|()| body(self));
        self.scope.truncate(outer);
        let read = read.and_then(|body| Ok((body, self.loops(depth)?)));
        self.scope.truncate(outer);
        read
    }

    /// A body uses indices that come only after it.
    fn declare_the_indices_ahead(&mut self) -> Result<(), Fault> {
        let (start, mut open_parentheses) = (self.line.at, 0);
        while self.has_loops && !self.line.is_at_end() {
            match (
                next_token(&mut self.line, &|word| self.namespace.has_a_variable(word)),
                open_parentheses,
            ) {
                (Token::Close | Token::Comma, 0) => break,
                (Token::Keyword(Keyword::For), 0) => drop(self.declaration()?),
                (Token::Open, _) => open_parentheses += 1,
                (Token::Close, _) => open_parentheses -= 1,
                _ => {}
            }
        }
        self.line.at = start;
        Ok(())
    }

    /// The kind and the name that follow `for`. It brings that index into the scope.
    fn declaration(&mut self) -> Result<(Owner, String), Fault> {
        let start = self.start();
        let word = self.line.take_while(is_in_a_word);
        let Some(owner) =
            Owner::ALL.into_iter().find(|owner| owner.word().eq_ignore_ascii_case(word))
        else {
            let fault = Fault::syntax(
                "`for` needs `product`, `offer`, `seller` or `listing`, and then an index",
            );
            let fault = fault.at(self.since(start)).help("as in `for product p in drinks`");
            return Err(fault.with_nearest(word, Owner::ALL.map(Owner::word)));
        };
        let (start, keyword) = (self.start(), self.line.keyword(self.namespace));
        let index = self.line.take_while(is_in_a_word);
        if keyword.is_some()
            || !index.starts_with(char::is_alphabetic)
            || index.eq_ignore_ascii_case("in")
        {
            self.line.at = start;
            return Err(self
                .line
                .expected(&format!("an index, as in `for {0} {0:.1}`", owner.word())));
        }
        if self.index(index).is_some() {
            let fault = Fault::ambiguous(format!("the index {} is in use here", quoted(index)));
            return Err(fault.at(self.since(start)).help("give each loop an index of its own"));
        }
        self.deeper(self.scope.len())?;
        self.scope.push((folded(index), owner));
        Ok((owner, index.to_owned()))
    }

    fn loops(&mut self, depth: usize) -> Result<Vec<Loop>, Fault> {
        let mut loops = Vec::new();
        while self.eat(Keyword::For) {
            let (owner, index) = self.declaration()?;
            self.needs_the_shops_units = true;
            self.needs_the_basket |= owner == Owner::Product;
            let set = self.set(owner)?;
            let start = self.start();
            let test = self
                .eat(Keyword::Where)
                .then(|| self.implication(depth))
                .transpose()?
                .map(|test| test.formula);
            if test.iter().flat_map(|test| test.expressions()).any(|side| side.content().has_terms)
            {
                let fault =
                    Fault::new("`where` can test only the data, and this has a term of the plan");
                return Err(fault
                    .at(self.since(start))
                    .help("for a condition on the plan, write `if … then …` or `count(…)`"));
            }
            loops.push(Loop { owner, index, set, test });
        }
        Ok(loops)
    }

    fn set(&mut self, owner: Owner) -> Result<Option<String>, Fault> {
        if !self.line.clone().take_while(is_in_a_word).eq_ignore_ascii_case("in") {
            return Ok(None);
        }
        self.line.take_while(is_in_a_word);
        let start = self.start();
        let set = match self.line.quoted_name()? {
            Some(set) => set,
            None => self.line.set_name().to_owned(),
        };
        if set.is_empty() {
            return Err(self.line.expected("a group or a pattern"));
        }
        self.namespace.set(&set, owner).map_err(|fault| fault.at(self.since(start)))?;
        Ok(Some(set))
    }

    /// What follows the function's word, which starts at `start`.
    pub fn function(
        &mut self,
        kind: FunctionKind,
        start: usize,
        depth: usize,
    ) -> Result<Sum, Fault> {
        let depth = self.deeper(depth)?;
        self.line.eat(&["("]);
        self.needs_the_shops_units = true;
        let (mut arguments, mut units, mut tight_comma) = (Vec::new(), Units::default(), None);
        loop {
            let (body, loops) = self.repeated(depth, |this| match kind {
                FunctionKind::Count => Ok(Body::Condition(this.implication(depth)?.formula)),
                _ => this.sum(depth).map(|sum| {
                    units = units.clone().plus(sum.units);
                    Body::Value(sum.value)
                }),
            })?;
            arguments.push(Argument { body, loops });
            tight_comma = tight_comma.or(self.line.comma_between_digits());
            if !self.line.eat(&[","]) {
                break;
            }
        }
        if !self.line.eat(&[")"]) {
            return Err(self.expected("`for`, `,` or `)`"));
        }
        let chooses = matches!(kind, FunctionKind::Max | FunctionKind::Min);
        // `max(0,5)` can only be a list, since there is nothing else to choose from.
        let is_a_pair =
            chooses && arguments.len() == 2 && arguments.iter().all(|it| it.loops.is_empty());
        if let Some(fault) = tight_comma.filter(|_| !is_a_pair) {
            return Err(fault);
        }
        let span = self.since(start);
        self.check_units(&units);
        let units = if kind == FunctionKind::Sum { units } else { units.as_one(span.clone()) };
        let (text, function) = (
            on_one_line(&self.line.text[span.clone()]),
            Function::new(kind, arguments, self.scope.len()),
        );
        let function = Arc::new(Function { text, span: Some(span), ..function });
        Ok(Sum { value: Expression::of(Operand::Function(function)), units })
    }
}
