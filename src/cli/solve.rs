//! The `solve` command.

use std::io::{self, Write};
use std::path::Path;
use std::time::Instant;

use shopilp::{Instance, Options, Outcome, SolveError};

use super::args::{ResultFormat, SolveArgs, Solver};
use super::commands::{
    note_further_goals, say_notes, say_phases, search_options, shows_verdict, write_outcome,
    write_result,
};
use super::exit::{Exit, Failure};
use super::formats::hint_at_format;
use super::inputs::Inputs;
use super::output::Destination;
use super::{signals, terminal};

/// Where a solve writes.
struct Outputs {
    result: Destination,
    /// `OUTPUT.TXT`, which is written only on success.
    contest: Option<Destination>,
    certificate: Option<Destination>,
}

impl Outputs {
    fn new(args: &SolveArgs, inputs: &Inputs, is_contest_run: bool) -> Result<Self, Failure> {
        let inputs = inputs.paths();
        let result = Destination::new(args.result.output.as_deref(), inputs)?;
        let contest =
            is_contest_run.then(|| Destination::new(Some(Path::new("OUTPUT.TXT")), inputs));
        let contest = contest.transpose()?;
        let apart = |path| Destination::apart_from(contest.iter().chain([&result]), path, inputs);
        let certificate = args.certificate.as_deref().map(apart).transpose()?;
        Ok(Self { result, contest, certificate })
    }

    /// Each place for the result, with its format. Files come first, so that a failure leaves
    /// standard output empty.
    fn for_the_result(
        &self,
        format: ResultFormat,
        exit: Exit,
    ) -> Vec<(&Destination, ResultFormat)> {
        let mut places = vec![(&self.result, format)];
        if exit == Exit::Success {
            places.extend(self.contest.iter().map(|file| (file, ResultFormat::Price)));
        }
        places.sort_by_key(|(place, _)| matches!(place, Destination::Stdout));
        places
    }
}

pub fn run(args: &SolveArgs) -> Result<Exit, Failure> {
    if args.solver == Solver::Microlp && args.certificate.is_some() {
        let cause = "microlp leaves no proof, so `--certificate` needs `--solver exact`";
        return Err(Failure::new(Exit::BadCommandLine, cause));
    }
    if args.result.format == ResultFormat::Csv && (args.all_cases || args.plans.is_some()) {
        let cause = "an order sheet holds one plan; use `--format json` or `receipt` for several";
        return Err(Failure::new(Exit::BadCommandLine, cause));
    }
    let mut inputs = Inputs::new(args.search.verbose);
    let loaded = inputs.load(&args.input)?;
    inputs.note_unread_stdin(&loaded);
    let (started, interrupted) = (Instant::now(), signals::cancel_flag());
    let outputs = Outputs::new(args, &inputs, loaded.is_contest_run)?;
    let limits = || args.search.effort.options(started.elapsed()).cancel_on(interrupted.clone());
    let options = || search_options(&args.search, started).cancel_on(interrupted.clone());
    let exit = if args.all_cases {
        let cases = loaded.parse_all_cases(&args.input.reading, limits)?;
        solve_all(args, &cases, &options(), &outputs)?
    } else {
        let instance = loaded.parse(&args.input.reading, limits)?;
        let exit = match args.plans {
            Some(count) => list_plans(args, &instance, count.into(), options(), &outputs)?,
            None => solve_one(args, &instance, options(), &outputs)?,
        };
        // Freeing a large instance piece by piece would only delay the exit.
        std::mem::forget(instance);
        exit
    };
    hint_at_format(args.result.output.as_deref(), &args.result.format);
    Ok(exit)
}

/// The outcome, and the certificate if one is wanted and finished.
fn solve(
    args: &SolveArgs,
    instance: &Instance,
    options: Options,
) -> Result<(Outcome, Option<String>), SolveError> {
    let solved = terminal::with_progress(instance.shop(), options, |options| match args.solver {
        Solver::Microlp => Ok((instance.solve_with_microlp(options)?, None)),
        Solver::Exact if args.certificate.is_some() => instance.certify(options),
        Solver::Exact => Ok((instance.solve(options)?, None)),
    });
    solved.inspect(|(outcome, _)| say_phases(outcome))
}

fn solve_one(
    args: &SolveArgs,
    instance: &Instance,
    options: Options,
    outputs: &Outputs,
) -> Result<Exit, Failure> {
    let (outcome, proof) = solve(args, instance, options)?;
    let mut exit = Exit::from(outcome.status);
    match (&outputs.certificate, proof) {
        (Some(file), Some(text)) => {
            file.write(|out| out.write_all(text.as_bytes()))?;
            note_further_goals(instance, "the certificate");
        }
        (Some(_), None) => exit = Exit::Unproven,
        (None, _) => {}
    }
    for (destination, format) in outputs.for_the_result(args.result.format, exit) {
        write_result(instance, &outcome, format, destination)?;
    }
    if !shows_verdict(args.result.format, &outputs.result) {
        say_notes(&outcome);
        if exit != Exit::Success || args.search.verbose || terminal::is_watched() {
            terminal::say(&outcome.verdict());
        }
    }
    if outcome.plan.is_none() && !outcome.shortages.is_empty() {
        terminal::say("note: `--partial` buys what can be had");
    }
    Ok(exit)
}

fn list_plans(
    args: &SolveArgs,
    instance: &Instance,
    count: usize,
    options: Options,
    outputs: &Outputs,
) -> Result<Exit, Failure> {
    let outcomes =
        terminal::with_progress(instance.shop(), options, |options| match &args.differ_in[..] {
            [] => instance.best_plans(count, options),
            terms => instance.best_plans_differing_in(count, terms, options),
        })?;
    outcomes.iter().for_each(say_phases);
    let results: Vec<_> = outcomes.into_iter().map(|outcome| (instance, Ok(outcome))).collect();
    write_all("Plan", &results, args, outputs)
}

/// A case that fails costs only its own result.
fn solve_all(
    args: &SolveArgs,
    cases: &[Instance],
    options: &Options,
    outputs: &Outputs,
) -> Result<Exit, Failure> {
    let result = |case| (case, solve(args, case, options.clone()).map(|(outcome, _)| outcome));
    write_all("Case", &Vec::from_iter(cases.iter().map(result)), args, outputs)
}

/// Writes one result a line. The exit code is the highest.
fn write_all(
    noun: &str,
    results: &[(&Instance, Result<Outcome, SolveError>)],
    args: &SolveArgs,
    outputs: &Outputs,
) -> Result<Exit, Failure> {
    let mut highest = Exit::Success;
    for ((_, result), number) in results.iter().zip(1..) {
        let (exit, message) = match result {
            Ok(outcome) => (outcome.status.into(), outcome.verdict()),
            Err(error) => {
                let Failure { exit, message } = error.clone().into();
                (exit, message)
            }
        };
        let say = |text: &str| terminal::say(&format!("{} {number}: {text}", noun.to_lowercase()));
        result.iter().flat_map(Outcome::notes).for_each(|note| say(&format!("note: {note}")));
        if exit != Exit::Success || args.search.verbose {
            say(&message);
        }
        highest = highest.max(exit);
    }
    for (destination, format) in outputs.for_the_result(args.result.format, highest) {
        destination.write(|out| {
            results.iter().zip(1..).try_for_each(|((instance, result), number)| {
                if format == ResultFormat::Receipt {
                    writeln!(out, "{}{noun} {number}\n", if number > 1 { "\n" } else { "" })?;
                }
                write_one(instance, result, format, out)
            })
        })?;
    }
    Ok(highest)
}

fn write_one(
    instance: &Instance,
    result: &Result<Outcome, SolveError>,
    format: ResultFormat,
    out: &mut dyn Write,
) -> io::Result<()> {
    match result {
        Ok(outcome) => write_outcome(instance, outcome, format, out),
        Err(error) if format == ResultFormat::Json => {
            writeln!(
                out,
                "{}",
                serde_json::json!({"status": "error", "message": error.to_string()})
            )
        }
        Err(_) => writeln!(out, "error"),
    }
}
