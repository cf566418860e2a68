//! Naming a setting in a message. The command line's user has flags, and a library's caller has
//! functions.

use std::sync::atomic::{AtomicBool, Ordering};

static NAMES_FLAGS: AtomicBool = AtomicBool::new(false);

/// For the `shopilp` command, and no part of the API: from now on, messages name its flags.
#[doc(hidden)]
pub fn name_flags_in_messages() {
    NAMES_FLAGS.store(true, Ordering::Relaxed);
}

/// Whichever of the two wordings is for this process's user.
pub(crate) fn flag_or_call<T>(flag: T, call: T) -> T {
    if NAMES_FLAGS.load(Ordering::Relaxed) { flag } else { call }
}
