//! Exit codes, and the failures that lead to them.

use std::fmt::Display;
use std::path::Path;

use shopilp::{BatchSummary, CheckError, Diagnostic, SolveError, Status};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    Success = 0,
    BadInput = 1,
    BadCommandLine = 2,
    Infeasible = 3,
    Unproven = 4,
    Untrusted = 5,
}

impl From<Status> for Exit {
    fn from(status: Status) -> Self {
        match status {
            Status::Optimal => Self::Success,
            Status::Infeasible => Self::Infeasible,
            _ => Self::Unproven,
        }
    }
}

impl From<BatchSummary> for Exit {
    /// The highest code among the lines.
    fn from(summary: BatchSummary) -> Self {
        let counts = [
            (summary.bad_lines, Self::BadInput),
            (summary.infeasible, Self::Infeasible),
            (summary.unproven + u64::from(summary.is_cancelled), Self::Unproven),
            (summary.failed, Self::Untrusted),
        ];
        counts
            .into_iter()
            .filter(|entry| entry.0 > 0)
            .map(|entry| entry.1)
            .max()
            .unwrap_or(Self::Success)
    }
}

/// A command that ends without a result.
#[derive(Debug)]
pub struct Failure {
    pub exit: Exit,
    pub message: String,
}

impl Failure {
    pub fn new(exit: Exit, cause: impl Display) -> Self {
        Self { exit, message: format!("error: {cause}") }
    }

    /// The same failure, for one of several cases.
    pub fn in_case(self, number: usize) -> Self {
        Self { message: format!("case {number}: {}", self.message), ..self }
    }

    /// Exit 1 for something wrong with a path.
    pub fn file(action: &str, path: &Path, cause: impl Display) -> Self {
        Self::new(Exit::BadInput, format!("can't {action} {}: {cause}", shown(path)))
    }
}

/// The path, with anything that a terminal would act on escaped.
pub fn shown(path: &Path) -> String {
    let escape = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.into() };
    path.to_string_lossy().chars().map(escape).collect()
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { exit: Exit::BadInput, message: diagnostic.naming_flags().render() }
    }
}

impl From<SolveError> for Failure {
    fn from(error: SolveError) -> Self {
        match error {
            SolveError::Rule(diagnostic) => diagnostic.into(),
            _ if error.is_beyond_a_limit() => Self::new(Exit::BadInput, error),
            _ => Self::new(Exit::Untrusted, error),
        }
    }
}

impl From<CheckError> for Failure {
    fn from(error: CheckError) -> Self {
        match error {
            CheckError::Unreadable(diagnostic) => diagnostic.into(),
            CheckError::Broken(violation) => Self::new(Exit::Infeasible, violation),
            CheckError::CrossCheck(error) => error.into(),
            CheckError::Stopped => Self::new(Exit::Unproven, error),
            other => Self::new(Exit::Untrusted, other),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_disagreement_is_exit_5_with_both_values() {
        let failure = Failure::from(SolveError::Disagreement { ilp: Some(15), oracle: Some(14) });
        assert_eq!(failure.exit as u8, 5);
        assert!(failure.message.contains("the ILP says 15, the oracle says 14"));
    }

    #[test]
    fn an_internal_error_is_exit_5() {
        assert_eq!(Failure::from(SolveError::Internal("oops".into())).exit as u8, 5);
    }
}
