//! Standard error: messages, the progress line, and the table of phases.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};
use std::{panic, thread};

use shopilp::{Options, Progress, Shop};

const QUIET_START: Duration = Duration::from_secs(1);
const REFRESH: Duration = Duration::from_millis(200);

/// Writes a line to standard error. If that is closed there is nobody left to tell.
pub fn say(message: &str) {
    let _ = writeln!(io::stderr(), "{message}");
}

pub fn is_watched() -> bool {
    io::stderr().is_terminal()
}

pub fn say_phase(name: &str, elapsed: Duration, summary: &str) {
    say(&format!("{name:<14} {:>10.3} ms  {summary}", elapsed.as_secs_f64() * 1e3));
}

/// microlp asserts on numerical trouble. The solver recovers from that, so it is not news.
pub fn hide_recovered_panics() {
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if !info.location().is_some_and(|place| place.file().contains("microlp-")) {
            report(info);
        }
    }));
}

/// Runs `solve`, with a line of progress on a terminal once it has taken a second.
pub fn with_progress<T>(shop: &Shop, options: Options, solve: impl FnOnce(&Options) -> T) -> T {
    if !is_watched() {
        return solve(&options);
    }
    let latest = Arc::new(Mutex::new(Progress::default()));
    let shared = Arc::clone(&latest);
    let options = options.on_progress(move |progress| {
        *shared.lock().unwrap_or_else(PoisonError::into_inner) = progress;
    });
    let (running, ended) = channel::<()>();
    thread::scope(|scope| {
        scope.spawn(move || {
            let (started, mut wait, mut width) = (Instant::now(), QUIET_START, 0);
            while ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                let progress = *latest.lock().unwrap_or_else(PoisonError::into_inner);
                let best = progress.best.map_or("none".into(), |best| shop.format_amount(best));
                let (seconds, bound) =
                    (started.elapsed().as_secs_f64(), shop.format_amount(progress.bound));
                let line = format!("elapsed {seconds:.1} s, best {best}, bound {bound}");
                (wait, width) = (REFRESH, width.max(line.len()));
                let _ = write!(io::stderr(), "\r{line:width$}");
            }
            if width > 0 {
                // Two more columns wipe an echoed ^C.
                let _ = write!(io::stderr(), "\r{:width$}  \r", "");
            }
        });
        let result = solve(&options);
        drop(running);
        result
    })
}
