//! Signals. The first Ctrl-C asks a search to stop with what it knows. A second one, a hangup or
//! a request to terminate ends the process, but never while a file is half in place. A signal that
//! the parent ignores stays ignored.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, Once, OnceLock, PoisonError};

static CANCEL: OnceLock<Arc<AtomicBool>> = OnceLock::new();
static ENDING: Mutex<()> = Mutex::new(());

/// From now on the first Ctrl-C sets the returned flag instead of ending the process.
pub fn cancel_flag() -> Arc<AtomicBool> {
    let flag = Arc::clone(CANCEL.get_or_init(Arc::default));
    listen();
    flag
}

/// No signal that can be caught ends the process while this is held.
pub fn hold_off() -> MutexGuard<'static, ()> {
    listen();
    ENDING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Where no handler can be installed, signals keep their usual meaning.
#[cfg(unix)]
fn listen() {
    use std::sync::mpsc::channel;
    use std::time::{Duration, Instant};

    use signal_hook::consts::SIGINT;
    use signal_hook::iterator::Signals;

    /// `timeout` and some shells send one interrupt twice: to the process, and to its group.
    const ECHO: Duration = Duration::from_millis(20);
    static STARTED: Once = Once::new();

    let react = |signals: &mut Signals| {
        let mut first: Option<Instant> = None;
        for signal in signals {
            if let Some(flag) = CANCEL.get().filter(|_| signal == SIGINT)
                && first.get_or_insert_with(Instant::now).elapsed() < ECHO
            {
                flag.store(true, Ordering::Relaxed);
                continue;
            }
            let _ending = ENDING.lock();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    };
    STARTED.call_once(|| {
        // The thread comes first, since a handler with nobody behind it would swallow signals.
        let (sender, installed) = channel();
        let serve = move || installed.recv().map(|mut signals| react(&mut signals));
        if std::thread::Builder::new().spawn(serve).is_ok() {
            let _ = Signals::new(to_catch()).map(|signals| sender.send(signals));
        }
    });
}

#[cfg(unix)]
fn to_catch() -> Vec<i32> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};

    // Without `unsafe`, only Linux tells what is ignored. Elsewhere `nohup` must be left to work.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let Some(ignored) = mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok()) else {
        return vec![SIGINT, SIGTERM];
    };
    let is_heeded = |signal: &i32| ignored >> (signal - 1) & 1 == 0;
    [SIGHUP, SIGINT, SIGQUIT, SIGTERM].into_iter().filter(is_heeded).collect()
}

#[cfg(not(unix))]
fn listen() {
    use signal_hook::consts::SIGINT;
    use signal_hook::flag::{register, register_conditional_default};

    static STARTED: Once = Once::new();
    if let Some(flag) = CANCEL.get().filter(|flag| !flag.load(Ordering::Relaxed)) {
        STARTED.call_once(|| {
            let _ = register_conditional_default(SIGINT, Arc::clone(flag));
            let _ = register(SIGINT, Arc::clone(flag));
        });
    }
}
