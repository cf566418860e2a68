//! Each command, from its arguments to its exit code.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::time::{Duration, Instant};

use clap::CommandFactory;
use shopilp::{Batch, Instance, Options, Outcome, Status};

use super::args::{
    BatchArgs, CheckArgs, Cli, EffortArgs, ExportArgs, ModelFormat, ResultFormat, SolveArgs,
};
use super::exit::{Exit, Failure};
use super::inputs::Inputs;
use super::interrupt::{self, Interruptible};
use super::output::Destination;
use super::terminal;

pub fn solve(args: &SolveArgs) -> Result<Exit, Failure> {
    let mut inputs = Inputs::default();
    let loaded = inputs.load(&args.input)?;
    let (started, interrupted) = (Instant::now(), interrupt::catch());
    let destination = Destination::new(args.result.output.as_deref(), inputs.paths())?;
    let contest_output = args.input.paths.is_empty().then_some(Path::new("OUTPUT.TXT"));
    let contest_output =
        contest_output.map(|it| Destination::new(Some(it), inputs.paths())).transpose()?;
    let instance = loaded.parse(&args.input.reading)?;
    if args.verbose {
        terminal::say_phase("read", started.elapsed(), "input and rules");
    }

    let options = options(&args.effort, started.elapsed())
        .threads(args.threads)
        .record_phases(args.verbose)
        .cancel_on(interrupted);
    let outcome = terminal::with_progress(instance.shop(), options, |it| instance.solve(it))?;
    outcome.phases.iter().for_each(|it| terminal::say_phase(it.name, it.elapsed, &it.summary));

    // Files first, so that a failure leaves standard output empty; OUTPUT.TXT only on success.
    let is_proven = outcome.status == Status::Optimal;
    let mut writes = vec![(&destination, args.result.format)];
    if let Some(file) = contest_output.as_ref().filter(|_| is_proven) {
        let is_stdout = matches!(destination, Destination::Stdout);
        writes.insert(usize::from(!is_stdout), (file, ResultFormat::Price));
    }
    writes
        .into_iter()
        .try_for_each(|(to, format)| write_result(&instance, &outcome, format, to))?;
    if (!is_proven || args.verbose || terminal::is_watched())
        && !shows_verdict(args.result.format, &destination)
    {
        terminal::say(&outcome.verdict());
    }
    // Freeing a large instance piece by piece would only delay the exit.
    std::mem::forget(instance);
    Ok(outcome.status.into())
}

pub fn export(args: &ExportArgs) -> Result<Exit, Failure> {
    let mut inputs = Inputs::default();
    let instance = inputs.load(&args.input)?.parse(&args.input.reading)?;
    let destination = Destination::new(args.output.as_deref(), inputs.paths())?;
    let extension = args.output.as_deref().and_then(Path::extension);
    let is_mps = extension.is_some_and(|extension| extension.eq_ignore_ascii_case("mps"));
    destination.write(|out| match args.format {
        Some(ModelFormat::Mps) => instance.model().write_mps(out),
        None if is_mps => instance.model().write_mps(out),
        _ => instance.model().write_lp(out),
    })?;
    Ok(Exit::Success)
}

pub fn check(args: &CheckArgs) -> Result<Exit, Failure> {
    let mut inputs = Inputs::default();
    let instance = inputs.load(&args.input)?.parse(&args.input.reading)?;
    let solution = inputs.open(&args.solution)?;
    let destination = Destination::new(args.result.output.as_deref(), inputs.paths())?;
    let options = options(&args.effort, Duration::ZERO).cancel_on(interrupt::catch());
    let outcome = instance.check(&solution, &options)?;
    write_result(&instance, &outcome, args.result.format, &destination)?;
    if !shows_verdict(args.result.format, &destination) {
        terminal::say(&outcome.verdict());
    }
    Ok(Exit::Success)
}

pub fn batch(args: &BatchArgs) -> Result<Exit, Failure> {
    let mut inputs = Inputs::default();
    let shop = inputs.shop(&args.shop, &args.reading)?;
    let baskets: Box<dyn Read + Send> = if inputs.claim(&args.baskets)? {
        Box::new(io::stdin())
    } else if args.baskets.is_dir() {
        return Err(Failure::file("read", &args.baskets, "it is a folder"));
    } else {
        Box::new(File::open(&args.baskets).map_err(|it| Failure::file("read", &args.baskets, it))?)
    };
    let destination = Destination::new(args.output.as_deref(), inputs.paths())?;
    let interrupted = interrupt::catch();
    let baskets = Interruptible::new(baskets, interrupted.clone());
    let options =
        options(&args.effort, Duration::ZERO).threads(args.threads).cancel_on(interrupted);
    let batch = Batch::new(shop, options).allow_extra(args.reading.allow_extra);
    let Some(summary) = destination.write(|out| batch.run(baskets, out))? else {
        return Ok(Exit::Success);
    };
    let exit = Exit::from(summary);
    if exit != Exit::Success || terminal::is_watched() {
        terminal::say(&format!(
            "{}{} proven, {} unproven, {} infeasible, {} bad, {} failed",
            if summary.is_cancelled { "interrupted: " } else { "" },
            summary.optimal,
            summary.unproven,
            summary.infeasible,
            summary.bad_lines,
            summary.failed
        ));
    }
    Ok(exit)
}

pub fn completions(shell: clap_complete::Shell) -> Result<Exit, Failure> {
    // The generator panics on a closed pipe, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "shopilp", &mut script);
    Destination::Stdout.write(|out| out.write_all(&script))?;
    Ok(Exit::Success)
}

fn options(args: &EffortArgs, spent: Duration) -> Options {
    let limit = (!args.time_limit.is_zero()).then(|| args.time_limit.saturating_sub(spent));
    Options::new().time_limit(limit).oracle(args.oracle.into())
}

/// Whether the user has just been shown the verdict, as a receipt's last line.
fn shows_verdict(format: ResultFormat, destination: &Destination) -> bool {
    use std::io::IsTerminal;
    format == ResultFormat::Receipt
        && matches!(destination, Destination::Stdout)
        && io::stdout().is_terminal()
}

fn write_result(
    instance: &Instance,
    outcome: &Outcome,
    format: ResultFormat,
    destination: &Destination,
) -> Result<(), Failure> {
    match (format, outcome.price()) {
        (ResultFormat::Price, None) => return Ok(()),
        (ResultFormat::Price, Some(price)) => {
            let line = instance.shop().format_amount(price) + "\n";
            destination.write(|out| out.write_all(line.as_bytes()))
        }
        (ResultFormat::Receipt, _) => destination.write(|out| outcome.write_receipt(out)),
        (ResultFormat::Json, _) => destination.write(|out| outcome.write_json(out)),
    }
    .map(drop)
}
