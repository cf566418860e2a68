//! Recovering from a panic. A bug, of our own or in a dependency, must cost no more than its
//! basket.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};

thread_local! {
    static IS_RECOVERING: Cell<bool> = const { Cell::new(false) };
}

/// The result of `work`, or the message of its panic.
pub(crate) fn attempt<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    let before = IS_RECOVERING.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    IS_RECOVERING.set(before);
    result.map_err(|payload| {
        let text = payload.downcast_ref::<&str>().map(|text| text.to_string());
        text.or_else(|| payload.downcast_ref::<String>().cloned()).unwrap_or_default()
    })
}

/// Keeps the panics that shopilp recovers from off standard error. Call it once, at the start.
///
/// If microlp panics on a relaxation, the solver goes on without its result. Any
/// other panic during a solve becomes [`SolveError::Internal`](crate::SolveError::Internal). This
/// wraps the process's panic hook, which still gets every other panic. With `panic = "abort"`
/// nothing can be recovered, so nothing is hidden.
pub fn hide_recovered_panics() {
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if cfg!(panic = "abort") || !IS_RECOVERING.get() {
            report(info);
        }
    }));
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use super::*;

    #[test]
    fn only_recovered_panics_are_hidden() {
        static SEEN: Mutex<Vec<String>> = Mutex::new(Vec::new());
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| match info.payload_as_str() {
            Some(message @ ("recovered" | "other")) => SEEN.lock().unwrap().push(message.into()),
            _ => usual(info),
        }));
        hide_recovered_panics();
        assert_eq!(attempt(|| 1), Ok(1));
        assert_eq!(attempt::<()>(|| panic!("recovered")), Err("recovered".into()));
        assert!(panic::catch_unwind(|| panic!("other")).is_err());
        assert_eq!(*SEEN.lock().unwrap(), ["other"]);
    }
}
