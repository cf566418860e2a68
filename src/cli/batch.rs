//! The `batch` command.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use shopilp::{Batch, BatchError, BatchSummary, Shop};

use super::args::{BatchArgs, RowFormat};
use super::exit::{Exit, Failure, shown};
use super::formats::hint_at_format;
use super::inputs::Inputs;
use super::interruptible::Interruptible;
use super::output::Destination;
use super::signals;
use super::terminal::{self, Latest};

pub fn run(args: &BatchArgs) -> Result<Exit, Failure> {
    let mut inputs = Inputs::new(args.verbose);
    let (shop, mut reader) = inputs.shop(args.shop.as_deref(), &args.reading)?;
    let (shop, path) = (Arc::new(shop), &args.baskets);
    let (name, baskets): (_, Box<dyn Read + Send>) = if inputs.claim(path)? {
        ("<stdin>".into(), Box::new(io::stdin()))
    } else if path.is_dir() {
        return Err(Failure::file("read", path, "it is a folder"));
    } else {
        (
            shown(path),
            Box::new(File::open(path).map_err(|error| Failure::file("read", path, error))?),
        )
    };
    let destination = Destination::new(args.output.as_deref(), inputs.paths())?;
    let (started, interrupted) = (Instant::now(), signals::cancel_flag());
    let baskets = Interruptible::new(baskets, interrupted.clone());
    let baskets = baskets.map_err(|error| Failure::file("read", path, error))?;

    let options =
        args.effort.options(Duration::ZERO).threads(args.threads).cancel_on(interrupted.clone());
    let latest = Latest::<BatchSummary>::default();
    let batch = Batch::new(Arc::clone(&shop), options)
        .allow_extra(args.reading.allow_extra)
        .allow_partial(args.reading.partial)
        .naming_flags()
        .format(args.format.into())
        .on_progress(latest.setter());
    let is_stopped_early = || interrupted.load(Ordering::Relaxed) && latest.get().baskets() == 0;
    let write_results = |out: &mut (dyn Write + Send)| {
        let ended = batch.run_file(&mut reader, &name, baskets, out);
        // An error leaves the old file as it was. It also stands for input that Ctrl-C cut short.
        if is_stopped_early() {
            return Err(io::ErrorKind::Interrupted.into());
        }
        match ended {
            Ok(summary) => Ok(summary),
            Err(BatchError::Input(diagnostic)) => Err(io::Error::other(diagnostic)),
            Err(BatchError::Io(error)) => Err(error),
            Err(other) => Err(io::Error::other(other)),
        }
    };
    let price = || destination.write(write_results);
    // Results that scroll by are progress enough, and the line would garble them.
    let is_scrolling = matches!(destination, Destination::Stdout) && io::stdout().is_terminal();
    let written = if terminal::is_watched() && !is_scrolling {
        terminal::with_status_line(|| format!("{} baskets", latest.get().baskets()), price)
    } else {
        price()
    };
    inputs.notices.say_new(&reader);
    if is_stopped_early() {
        terminal::say("interrupted before any basket was priced");
        return Ok(Exit::Unproven);
    }
    let Some(summary) = written? else { return Ok(Exit::Success) };

    hint_at_format(args.output.as_deref(), &args.format);
    let exit = Exit::from(summary);
    let is_for_people = terminal::is_watched() || args.verbose || args.format == RowFormat::Csv;
    if is_for_people || exit != Exit::Success || started.elapsed() >= terminal::QUIET_START {
        terminal::say(&describe(&summary, &shop));
    }
    Ok(exit)
}

fn describe(summary: &BatchSummary, shop: &Shop) -> String {
    let BatchSummary {
        optimal, unproven, infeasible, bad_lines, failed, regular, paid, saved, ..
    } = *summary;
    // These add up unless some basket has a product without a regular price.
    let adds_up = regular - saved == paid;
    let [regular, saved, paid] = [regular, saved, paid].map(|total| shop.format_total(total));
    let saving =
        if adds_up { format!("regular {regular}, saved {saved}, ") } else { String::new() };
    format!(
        "{}{optimal} proven, {unproven} unproven, {infeasible} infeasible, {bad_lines} bad, \
         {failed} failed\n{saving}paid {paid}",
        if summary.is_cancelled { "interrupted: " } else { "" },
    )
}
