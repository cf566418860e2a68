//! The words of logic and of goals. A variable of the same name comes first, so that a rule that
//! uses one keeps its meaning.

use super::scanner::Scanner;
use crate::shop::Namespace;
use crate::shop::variable::is_in_a_word;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Keyword {
    Not,
    And,
    Or,
    If,
    Then,
    Else,
    Every,
    For,
    Where,
    Minimize,
    Maximize,
}

impl Keyword {
    pub fn spelled(word: &str) -> Option<Self> {
        if !word.bytes().all(|byte| byte.is_ascii_alphabetic()) {
            return None;
        }
        Some(match &*word.to_ascii_lowercase() {
            "not" => Self::Not,
            "and" => Self::And,
            "or" => Self::Or,
            "if" => Self::If,
            "then" => Self::Then,
            "else" => Self::Else,
            "every" => Self::Every,
            "for" => Self::For,
            "where" => Self::Where,
            "minimize" | "minimise" => Self::Minimize,
            "maximize" | "maximise" => Self::Maximize,
            _ => return None,
        })
    }

    pub fn can_start_a_rule(self) -> bool {
        !matches!(self, Self::And | Self::Or | Self::Then | Self::Else | Self::For | Self::Where)
    }

    /// Where it may stand, as advice.
    pub fn place(self) -> &'static str {
        match self {
            Self::Not => "`not` stands before a comparison, as in `not offer[1] = 2`",
            Self::And | Self::Or => "`and` and `or` stand between two comparisons",
            Self::If => "inside a formula, an `if … then …` needs parentheses",
            Self::Then => "write `if CONDITION then CONDITION`",
            Self::Else => "there is no `else`: write a second rule, `if not … then …`",
            Self::Every => "`every` stands at the start of a rule",
            Self::For => {
                "`for` stands after a whole rule, or inside `sum`, `count`, `max` or `min`"
            }
            Self::Where => "`where` stands after a loop, as in `for seller s where s.rating >= 4`",
            Self::Minimize | Self::Maximize => "a goal stands on a line of its own",
        }
    }
}

impl Scanner<'_> {
    /// The keyword that comes next, if any.
    pub fn keyword(&self, namespace: &Namespace) -> Option<Keyword> {
        let word = self.clone().take_while(is_in_a_word);
        Keyword::spelled(word).filter(|_| !namespace.has_a_variable(word))
    }

    pub fn eat_keyword(&mut self, keyword: Keyword, namespace: &Namespace) -> bool {
        let is_next = self.keyword(namespace) == Some(keyword);
        if is_next {
            self.take_while(is_in_a_word);
        }
        is_next
    }
}
