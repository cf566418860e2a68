//! Which lines make one statement. A rule, a goal or a declaration goes on in the next line if it
//! can't end where it is, or if that line can't start one.

use std::ops::Range;

use super::declaration::declared_name;
use super::keyword::Keyword;
use super::scanner::Scanner;
use super::symbols::{COMPARATORS, MINUS, PLUS, TIMES};
use crate::shop::variable::is_in_a_word;

/// A text, as the statements in it.
pub(super) struct Statements {
    /// The text with spaces in place of its comments.
    pub code: String,
    pub list: Vec<Statement>,
}

pub(super) struct Statement {
    pub span: Range<usize>,
    /// How many lines stand above it.
    pub lines_before: usize,
    /// Whether it starts with a sign below a bare sum, and so looks like more of that sum.
    pub looks_like_a_continuation: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Token {
    Label,
    Var,
    Sign,
    Comparison,
    /// Anything else that stands between two operands.
    Operator,
    Keyword(Keyword),
    Comma,
    Open,
    Close,
    Brackets,
    Operand,
}

struct Line {
    indent: usize,
    tokens: Vec<Token>,
    /// Where its first token starts and its last one ends.
    span: Range<usize>,
}

/// What is known of the statement so far.
struct Draft {
    indent: usize,
    open_parentheses: usize,
    last: Token,
    is_a_rule: bool,
    /// Whether there is a comparison after the last word of logic.
    is_compared: bool,
}

/// `is_a_variable` tells the words that are no keywords here.
pub(super) fn split(text: &str, is_a_variable: impl Fn(&str) -> bool) -> Statements {
    let mut statements = Statements { code: String::with_capacity(text.len()), list: Vec::new() };
    let mut draft: Option<Draft> = None;
    for (lines_before, written) in text.split_inclusive('\n').enumerate() {
        let start = statements.code.len();
        let line = Line::read(written, &is_a_variable);
        statements.code += &written[..line.span.end];
        let blank = |byte| if byte == b'\n' { '\n' } else { ' ' };
        statements.code.extend(written[line.span.end..].bytes().map(blank));
        if line.tokens.is_empty() {
            continue;
        }
        let span = start + line.span.start..start + line.span.end;
        match (&mut draft, statements.list.last_mut()) {
            (Some(draft), Some(statement)) if draft.goes_on_in(&line) => {
                statement.span.end = span.end;
                draft.extend(&line);
            }
            _ => {
                let follows_a_sum = draft.is_some_and(|draft| draft.is_a_bare_sum());
                let looks_like_a_continuation = follows_a_sum && line.tokens[0] == Token::Sign;
                statements.list.push(Statement { span, lines_before, looks_like_a_continuation });
                draft = Some(Draft::new(&line));
            }
        }
    }
    statements
}

impl Draft {
    fn new(line: &Line) -> Self {
        let (indent, last) = (line.indent, line.tokens[0]);
        let mut draft =
            Self { indent, open_parentheses: 0, last, is_a_rule: true, is_compared: false };
        draft.extend(line);
        draft
    }

    fn extend(&mut self, line: &Line) {
        for &token in &line.tokens {
            match token {
                Token::Open => self.open_parentheses += 1,
                Token::Close => self.open_parentheses = self.open_parentheses.saturating_sub(1),
                Token::Comparison => self.is_compared = true,
                Token::Var | Token::Keyword(Keyword::Minimize | Keyword::Maximize) => {
                    self.is_a_rule = false;
                }
                Token::Keyword(_) => self.is_compared = false,
                _ => {}
            }
            self.last = token;
        }
    }

    fn can_end(&self) -> bool {
        self.open_parentheses == 0
            && matches!(self.last, Token::Operand | Token::Brackets | Token::Close)
    }

    fn is_a_bare_sum(&self) -> bool {
        self.is_a_rule && !self.is_compared
    }

    fn goes_on_in(&self, line: &Line) -> bool {
        match line.tokens[0] {
            Token::Label | Token::Var => false,
            _ if !self.can_end() => true,
            Token::Sign if line.tokens.contains(&Token::Comparison) => {
                line.indent > self.indent && self.is_a_bare_sum()
            }
            Token::Keyword(keyword) => !keyword.can_start_a_rule(),
            Token::Operand | Token::Open => false,
            Token::Sign
            | Token::Comparison
            | Token::Operator
            | Token::Comma
            | Token::Close
            | Token::Brackets => true,
        }
    }
}

impl Line {
    /// It only tells tokens apart. The parser finds what is wrong with them.
    fn read(text: &str, is_a_variable: &impl Fn(&str) -> bool) -> Self {
        let mut line = Scanner { text, at: 0 };
        let indent = text.chars().take_while(|c| c.is_whitespace()).count();
        let start = text.len() - text.trim_start().len();
        let (mut tokens, mut end) = (Vec::new(), 0);
        if declared_name(line.clone()).is_some() {
            line.take_while(is_in_a_word);
            tokens.push(Token::Var);
        } else if let Ok(Some(_)) = line.label() {
            tokens.push(Token::Label);
        }
        loop {
            if !tokens.is_empty() {
                end = line.at;
            }
            if line.is_at_end() || line.rest().starts_with('#') {
                return Self { indent, tokens, span: start..end };
            }
            tokens.push(next_token(&mut line, is_a_variable));
        }
    }
}

pub(super) fn next_token(line: &mut Scanner, is_a_variable: &impl Fn(&str) -> bool) -> Token {
    if !line.rest().starts_with(is_in_a_word)
        && let Some(token) = next_symbol(line)
    {
        return token;
    }
    let word = line.take_while(is_in_a_word);
    if word.is_empty() && !matches!(line.quoted_name(), Ok(Some(_))) {
        line.at += line.rest().chars().next().map_or(0, char::len_utf8);
    }
    if word.starts_with(char::is_alphabetic) && matches!(line.attribute_name(), Ok(Some(_))) {
        return Token::Operand;
    }
    let is_of_a_declaration = ["in", "costs"].iter().any(|known| word.eq_ignore_ascii_case(known));
    // A set may end in `*`, or be spelt like a keyword.
    let is_in_a_loop = || {
        line.text[..line.at]
            .split_whitespace()
            .nth_back(3)
            .is_some_and(|it| it.eq_ignore_ascii_case("for"))
    };
    if word.eq_ignore_ascii_case("in") && is_in_a_loop() && !line.set_name().is_empty() {
        return Token::Operand;
    }
    let token = Keyword::spelled(word).map(Token::Keyword);
    let token = token.or(is_of_a_declaration.then_some(Token::Operator));
    token.filter(|_| !is_a_variable(word)).unwrap_or(Token::Operand)
}

fn next_symbol(line: &mut Scanner) -> Option<Token> {
    Some(if line.eat(&PLUS) || line.eat(&MINUS) {
        Token::Sign
    } else if COMPARATORS.iter().any(|(spelling, _)| line.eat(&[spelling])) {
        Token::Comparison
    } else if line.eat(&TIMES) || line.eat(&["..=", "..", "…"]) {
        Token::Operator
    } else if line.eat(&[","]) {
        Token::Comma
    } else if line.eat(&["("]) {
        Token::Open
    } else if line.eat(&[")"]) {
        Token::Close
    } else if line.eat(&["["]) {
        if !matches!(line.quoted_name(), Ok(Some(_))) {
            line.take_while(|c| c != ']' && c != '\n');
        }
        line.eat(&["]"]);
        Token::Brackets
    } else {
        return None;
    })
}

/// The names of all attributes that the text may have.
pub(crate) fn attributes_in(text: &str) -> Vec<String> {
    let (mut line, mut names) = (Scanner { text, at: 0 }, Vec::new());
    let has_a_point = text
        .split('.')
        .skip(1)
        .any(|after| after.starts_with(|c| is_in_a_word(c) || "\"“".contains(c)));
    while has_a_point && !line.is_at_end() {
        let mut ahead = line.clone();
        if line.rest().starts_with('#') {
            line.take_while(|c| c != '\n');
            continue;
        }
        if ahead.take_while(is_in_a_word).starts_with(char::is_alphabetic) {
            names.extend(ahead.attribute_name().unwrap_or(None));
        }
        next_token(&mut line, &|_| true);
    }
    names
}
