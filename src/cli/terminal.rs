//! Standard error: messages, the progress line, and the table of phases.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use shopilp::{Options, Progress, Shop};

pub const QUIET_START: Duration = Duration::from_secs(1);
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

/// Runs `solve`, with a line of progress on a terminal once it has taken a second.
pub fn with_progress<T>(shop: &Shop, options: Options, solve: impl FnOnce(&Options) -> T) -> T {
    if !is_watched() {
        return solve(&options);
    }
    let latest = Latest::<Progress>::default();
    let options = options.on_progress(latest.setter());
    let describe = || {
        let progress = latest.get();
        let best = progress.best.map_or("none".into(), |best| shop.format_amount(best));
        format!("best {best}, bound {}", shop.format_amount(progress.bound))
    };
    with_status_line(describe, || solve(&options))
}

/// The last value that other threads have reported.
#[derive(Default)]
pub struct Latest<T>(Arc<Mutex<T>>);

impl<T: Copy + Send + 'static> Latest<T> {
    pub fn setter(&self) -> impl Fn(T) + Send + Sync + 'static {
        let shared = Arc::clone(&self.0);
        move |value| *shared.lock().unwrap_or_else(PoisonError::into_inner) = value
    }

    pub fn get(&self) -> T {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Runs `work`. After a second, a line shows the time so far and what `describe` says.
pub fn with_status_line<T>(describe: impl Fn() -> String + Send, work: impl FnOnce() -> T) -> T {
    let (running, ended) = channel::<()>();
    let show = move || {
        let (started, mut wait, mut width) = (Instant::now(), QUIET_START, 0);
        while ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
            let line = format!("elapsed {:.1} s, {}", started.elapsed().as_secs_f64(), describe());
            (wait, width) = (REFRESH, width.max(line.len()));
            let _ = write!(io::stderr(), "\r{line:width$}");
        }
        if width > 0 {
            // Two more columns wipe an echoed ^C.
            let _ = write!(io::stderr(), "\r{:width$}  \r", "");
        }
    };
    thread::scope(|scope| {
        // Without a thread there is only no progress to see.
        let _ = thread::Builder::new().spawn_scoped(scope, show);
        let result = work();
        drop(running);
        result
    })
}
