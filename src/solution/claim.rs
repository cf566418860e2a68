//! Why a solution file gives no plan.

use crate::advice::{advice, flag_or_call};
use crate::error::Fault;
use crate::shop::Violation;

pub(crate) enum ClaimError {
    /// It can't be read, reports no solution, or is for another model.
    Unreadable(Fault),
    /// Its values break this model.
    Broken(Violation),
}

impl From<Fault> for ClaimError {
    fn from(fault: Fault) -> Self {
        Self::Unreadable(fault)
    }
}

impl From<Violation> for ClaimError {
    fn from(violation: Violation) -> Self {
        Self::Broken(violation)
    }
}

pub(super) fn from_another_model(cause: &str) -> Fault {
    let extra = flag_or_call(
        "choice of `--allow-extra` and `--tight`",
        "setting of `Instance::set_allow_extra`",
    );
    let extended = flag_or_call("give `--extended`", "call `Model::check_extended`");
    Fault::new(format!("this solution is for another model: {cause}")).help(advice!(
        "give the same input, rules and {extra} that it was made from; if you added to the export, {extended}", extra, extended
    ))
}
