//! A goal or a rule. From the loosest to the tightest, a rule's comparisons are
//! joined by `if … then`, `or`, `and` and `not`.

use std::sync::Arc;

use super::keyword::Keyword;
use super::parser::Parser;
use super::scanner::{Remark, Scanner, on_one_line};
use crate::error::Fault;
use crate::shop::checked_goal::{Entry, Open, State};
use crate::shop::tree::{Body, Purpose, Tree};
use crate::shop::variable::is_in_a_word;
use crate::shop::{Location, Namespace, Rule, Rulebook, Wording, limits};
use crate::stop::Stop;

/// Adds what the line says. Returns what in it may not mean what it looks like.
pub(super) fn read(
    mut line: Scanner,
    location: Location,
    namespace: &Namespace,
    rulebook: &mut Rulebook,
) -> Result<Vec<Remark>, Fault> {
    let offset = line.text[..line.at].rfind('\n').map_or(0, |at| at + 1);
    let label = line.label()?;
    let text = line.rest().trim_end();
    let span = line.at..line.at + text.len();
    let (tree, mut remarks) =
        parse(&line, namespace).map_err(|fault| with_a_hint(fault, line.clone(), namespace))?;
    let wording = Arc::new(Wording { label, text: on_one_line(text), location: Some(location) });
    let somewhere = |fault: Fault| Fault { span: fault.span.or(Some(span.clone())), ..fault };

    // What can be expanded now is, so that its errors come now. It is kept unless the basket may change.
    let is_quick = !tree.is_in_the_shops_units || tree.is_quick(namespace).map_err(somewhere)?;
    let is_ready = is_quick && (!tree.needs_the_basket || namespace.instance.is_some());
    let expansion =
        is_ready.then(|| tree.expand(&wording, namespace, &Stop::default())).transpose();
    let expansion = expansion.map_err(somewhere)?.flatten();
    let is_a_goal = tree.is_a_goal();
    let state = match expansion.filter(|_| !tree.needs_the_basket || namespace.is_final) {
        Some(expansion) => {
            remarks
                .extend(expansion.notes.into_iter().map(|fault| Remark { topic: "empty", fault }));
            State::Checked(expansion.checked)
        }
        None => State::Open(Arc::new(Open {
            tree,
            lines: line.text[offset..].to_owned(),
            offset,
            span: span.clone(),
        })),
    };
    rulebook.push(is_a_goal, Entry { wording, state });
    limits::GOALS.check(rulebook.goals.len(), "the number of goals").map_err(somewhere)?;
    Ok(remarks)
}

/// Only its end shows which units a rule is in. One in minor units is read again, with its amounts as those.
fn parse(line: &Scanner, namespace: &Namespace) -> Result<(Tree, Vec<Remark>), Fault> {
    let mut parser = Parser::new(line.clone(), namespace, false);
    let mut tree = parser.statement()?;
    if parser.needs_the_shops_units {
        parser.doubt_on_money.map_or(Ok(()), Err)?;
        (tree.attributes, tree.needs_the_basket) = (parser.attributes, parser.needs_the_basket);
        return Ok((Tree { is_in_the_shops_units: true, ..tree }, parser.remarks));
    }
    if parser.has_a_point {
        tree = Parser::new(line.clone(), namespace, true).statement()?;
    }
    Ok((tree, parser.remarks))
}

/// Says so if a word of the line would be a keyword, were it not a variable.
fn with_a_hint(fault: Fault, mut line: Scanner, namespace: &Namespace) -> Fault {
    let mut words = line.rest().split(|c| !is_in_a_word(c));
    match words.find(|word| Keyword::spelled(word).is_some() && namespace.has_a_variable(word)) {
        Some(word) => {
            fault.help(format!("`{word}` is a variable here; rename it to use the keyword"))
        }
        None => fault,
    }
}

impl Parser<'_> {
    fn statement(&mut self) -> Result<Tree, Fault> {
        for (keyword, purpose) in
            [(Keyword::Minimize, Purpose::Minimize), (Keyword::Maximize, Purpose::Maximize)]
        {
            if self.eat(keyword) {
                return self.goal(purpose);
            }
        }
        let (is_under_every, start, mut end) = (self.eat(Keyword::Every), self.start(), 0);
        let (rule, loops) =
            self.repeated(0, |this| this.implication(0).inspect(|_| end = this.line.at))?;
        if !self.line.is_at_end() {
            return Err(self.expected("`+`, `-`, a comparison, `and`, `or` or the end of the rule"));
        }
        let tree = if is_under_every { Rule::every(rule) } else { rule }.into_tree();
        let tree = tree.map_err(|fault| fault.at(start..end))?;
        let body_text = if self.needs_the_shops_units { &self.line.text[start..end] } else { "" };
        Ok(Tree { loops, body_text: on_one_line(body_text), ..tree })
    }

    fn goal(&mut self, purpose: Purpose) -> Result<Tree, Fault> {
        let (sum, loops) = self.repeated(0, |this| this.sum(0))?;
        if !loops.is_empty() {
            let fault = Fault::syntax("a goal is one number, so `for` can't repeat it");
            let fault = fault.at(self.line.at..self.line.at);
            return Err(fault.help("put the loop inside `sum(…)` or `max(…)`"));
        }
        if !self.line.is_at_end() {
            return Err(self.line.expected("`+`, `-` or the end of the goal"));
        }
        self.judge_units(&sum.units);
        Ok(Tree::plain(purpose, Body::Value(sum.value)))
    }

    pub fn implication(&mut self, depth: usize) -> Result<Rule, Fault> {
        if !self.eat(Keyword::If) {
            return self.disjunction(depth);
        }
        let (condition, depth) = (self.disjunction(depth)?, self.deeper(depth)?);
        if !self.eat(Keyword::Then) {
            return Err(self.expected("`then`"));
        }
        Ok(Rule::if_then(condition, self.implication(depth)?))
    }

    fn disjunction(&mut self, depth: usize) -> Result<Rule, Fault> {
        let mut rule = self.conjunction(depth)?;
        while self.eat(Keyword::Or) {
            rule = rule.or(self.conjunction(depth)?);
        }
        Ok(rule)
    }

    fn conjunction(&mut self, depth: usize) -> Result<Rule, Fault> {
        let mut rule = self.negation(depth)?;
        while self.eat(Keyword::And) {
            rule = rule.and(self.negation(depth)?);
        }
        Ok(rule)
    }

    fn negation(&mut self, depth: usize) -> Result<Rule, Fault> {
        if self.eat(Keyword::Not) {
            let depth = self.deeper(depth)?;
            return Ok(!self.negation(depth)?);
        }
        // A parenthesis may open a sum or a formula. If it is neither, the later fault is the telling one.
        let (start, remarks, is_open) =
            (self.start(), self.remarks.len(), self.line.rest().starts_with('('));
        let as_a_sum = match self.comparison(depth) {
            Err(fault) if is_open => fault,
            other => return other,
        };
        self.line.at = start + 1;
        self.remarks.truncate(remarks);
        let place = |fault: &Fault| fault.span.as_ref().map(|span| span.start);
        self.group(depth)
            .map_err(|fault| if place(&fault) > place(&as_a_sum) { fault } else { as_a_sum })
    }

    /// What follows an opening parenthesis.
    fn group(&mut self, depth: usize) -> Result<Rule, Fault> {
        let depth = self.deeper(depth)?;
        let rule = self.implication(depth)?;
        if self.line.eat(&[")"]) { Ok(rule) } else { Err(self.expected("`)`")) }
    }
}
