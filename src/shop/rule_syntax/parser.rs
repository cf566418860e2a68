//! The state of reading one rule or goal.

use std::ops::Range;

use super::keyword::Keyword;
use super::scanner::{Remark, Scanner};
use crate::error::Fault;
use crate::shop::attributes::Owner;
use crate::shop::names::folded;
use crate::shop::tree::Attribute;
use crate::shop::{Namespace, limits};

pub(super) struct Parser<'a> {
    pub line: Scanner<'a>,
    pub namespace: &'a Namespace<'a>,
    /// Whether an amount is turned into minor units as it is read.
    pub is_in_minor_units: bool,
    /// Whether the word `for` stands anywhere.
    pub has_loops: bool,
    /// The indices that may be used here, folded. Each has the slot after its position.
    pub scope: Vec<(String, Owner)>,
    pub remarks: Vec<Remark>,
    pub attributes: Vec<Attribute>,
    pub needs_the_basket: bool,
    /// Whether it has more than a rule in minor units can: a function, a loop, a fraction or the like.
    pub needs_the_shops_units: bool,
    /// The first whole number or count beside money, which is an error in such a rule.
    pub doubt_on_money: Option<Fault>,
    pub has_a_point: bool,
}

impl<'a> Parser<'a> {
    pub fn new(line: Scanner<'a>, namespace: &'a Namespace<'a>, is_in_minor_units: bool) -> Self {
        let mut words = line.text[line.at..].split(|c: char| !c.is_alphabetic());
        let has_loops = words.any(|word| word.eq_ignore_ascii_case("for"));
        let (scope, remarks, attributes, doubt_on_money) = Default::default();
        Self {
            line,
            namespace,
            is_in_minor_units,
            has_loops,
            scope,
            remarks,
            attributes,
            needs_the_basket: false,
            needs_the_shops_units: false,
            doubt_on_money,
            has_a_point: false,
        }
    }

    pub fn eat(&mut self, keyword: Keyword) -> bool {
        self.line.eat_keyword(keyword, self.namespace)
    }

    pub fn expected(&mut self, what: &str) -> Fault {
        let (fault, keyword) = (self.line.expected(what), self.line.keyword(self.namespace));
        keyword.into_iter().fold(fault, |fault, keyword| fault.help(keyword.place()))
    }

    pub fn deeper(&mut self, depth: usize) -> Result<usize, Fault> {
        if depth < limits::NESTING.most as usize {
            Ok(depth + 1)
        } else {
            Err(self.line.too_deep())
        }
    }

    /// Where the next token starts.
    pub fn start(&mut self) -> usize {
        self.line.rest();
        self.line.at
    }

    /// From there to the end of the last token that was read.
    pub fn since(&self, start: usize) -> Range<usize> {
        start..self.line.text[..self.line.at].trim_end().len().max(start)
    }

    /// The slot and the owner of the index with this name.
    pub fn index(&self, name: &str) -> Option<(usize, Owner)> {
        let name = (!self.scope.is_empty()).then(|| folded(name))?;
        let at = self.scope.iter().position(|(index, _)| *index == name)?;
        Some((at + 1, self.scope[at].1))
    }
}
