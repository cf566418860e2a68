//! A goal or a rule. From the loosest to the tightest, a rule's comparisons are
//! joined by `if … then`, `or`, `and` and `not`.

use super::comparison::Parser;
use super::keyword::Keyword;
use super::scanner::{Remark, Scanner};
use crate::error::Fault;
use crate::shop::variable::is_in_a_word;
use crate::shop::{Goal, Location, Namespace, Rule, Rulebook, Wording, limits};

/// Adds what the line says. Returns what in it may not mean what it looks like.
pub(super) fn read(
    mut line: Scanner,
    location: Location,
    namespace: &Namespace,
    rulebook: &mut Rulebook,
) -> Result<Vec<Remark>, Fault> {
    let label = line.label()?;
    line.rest();
    let (whole, start) = (line.clone(), line.at);
    let mut reader = Reader { line, namespace, remarks: Vec::new() };
    let statement = reader.statement().map_err(|fault| with_a_hint(fault, whole, namespace))?;
    let text = reader.line.text[start..reader.line.at].trim_end();
    let wording = Wording { label, text: on_one_line(text), location: Some(location) };
    let added = match statement {
        Statement::Rule(rule) => {
            rule.resolve(wording, namespace).map(|rules| rulebook.rules.extend(rules))
        }
        Statement::Goal(goal) => goal.resolve(wording, namespace).and_then(|goal| {
            rulebook.goals.push(goal);
            limits::GOALS.check(rulebook.goals.len(), "the number of goals").map(drop)
        }),
    };
    added.map_err(|fault| fault.at(start..start + text.len()))?;
    Ok(reader.remarks)
}

fn on_one_line(text: &str) -> String {
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    Vec::from_iter(lines).join(" ")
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

enum Statement {
    Rule(Rule),
    Goal(Goal),
}

struct Reader<'a> {
    line: Scanner<'a>,
    namespace: &'a Namespace<'a>,
    remarks: Vec<Remark>,
}

impl<'a> Reader<'a> {
    fn eat(&mut self, keyword: Keyword) -> bool {
        self.line.eat_keyword(keyword, self.namespace)
    }

    fn expected(&mut self, what: &str) -> Fault {
        let (fault, keyword) = (self.line.expected(what), self.line.keyword(self.namespace));
        keyword.into_iter().fold(fault, |fault, keyword| fault.help(keyword.place()))
    }

    fn statement(&mut self) -> Result<Statement, Fault> {
        let statement = if self.eat(Keyword::Minimize) {
            Statement::Goal(Goal::minimize(self.linear(|parser| parser.sum(0))?))
        } else if self.eat(Keyword::Maximize) {
            Statement::Goal(Goal::maximize(self.linear(|parser| parser.sum(0))?))
        } else if self.eat(Keyword::Every) {
            Statement::Rule(Rule::every(self.implication(0)?))
        } else {
            Statement::Rule(self.implication(0)?)
        };
        match statement {
            _ if self.line.is_at_end() => Ok(statement),
            Statement::Rule(_) => {
                Err(self.expected("`+`, `-`, a comparison, `and`, `or` or the end of the rule"))
            }
            Statement::Goal(_) => Err(self.line.expected("`+`, `-` or the end of the goal")),
        }
    }

    /// Reads a part that has no logic. On an error nothing is read.
    fn linear<T>(
        &mut self,
        read: impl FnOnce(&mut Parser<'a>) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let mut parser = Parser::new(self.line.clone(), self.namespace);
        let part = read(&mut parser)?;
        self.remarks.extend(parser.finish()?);
        self.line = parser.line;
        Ok(part)
    }

    fn deeper(&mut self, depth: usize) -> Result<usize, Fault> {
        if depth < limits::NESTING.most as usize {
            Ok(depth + 1)
        } else {
            Err(self.line.too_deep())
        }
    }

    fn implication(&mut self, depth: usize) -> Result<Rule, Fault> {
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
        let as_a_sum = match self.linear(|parser| parser.comparison(depth)) {
            Err(fault) if self.line.eat(&["("]) => fault,
            other => return other,
        };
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
