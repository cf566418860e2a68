//! Each command, from its arguments to its exit code.

use std::io;
use std::path::Path;
use std::time::{Duration, Instant};

use shopilp::{Instance, Options, Outcome, Status};

use super::args::{
    CheckArgs, ExplainArgs, ExplanationFormat, ExportArgs, ModelFormat, ResultFormat, SearchArgs,
    SolveArgs, Solver,
};
use super::exit::{Exit, Failure};
use super::formats::{by_extension, hint_at_format};
use super::inputs::Inputs;
use super::output::Destination;
use super::{signals, terminal};

pub fn solve(args: &SolveArgs) -> Result<Exit, Failure> {
    if args.solver == Solver::Microlp && args.certificate.is_some() {
        let cause = "microlp leaves no proof, so `--certificate` needs `--solver exact`";
        return Err(Failure::new(Exit::BadCommandLine, cause));
    }
    let mut inputs = Inputs::new(args.search.verbose);
    let loaded = inputs.load(&args.input)?;
    let (started, interrupted) = (Instant::now(), signals::cancel_flag());
    let destination = Destination::new(args.result.output.as_deref(), inputs.paths())?;
    let contest_output = args.input.paths.is_empty().then_some(Path::new("OUTPUT.TXT"));
    let contest_output =
        contest_output.map(|it| Destination::new(Some(it), inputs.paths())).transpose()?;
    let others = contest_output.iter().chain([&destination]);
    let proof_file = args
        .certificate
        .as_deref()
        .map(|it| Destination::apart_from(others, it, inputs.paths()))
        .transpose()?;
    let instance = loaded.parse(&args.input.reading)?;
    let options = search_options(&args.search, started).cancel_on(interrupted);
    let (outcome, proof) =
        terminal::with_progress(instance.shop(), options, |it| match (args.solver, &proof_file) {
            (Solver::Microlp, _) => instance.solve_with_microlp(it).map(|outcome| (outcome, None)),
            (Solver::Exact, None) => instance.solve(it).map(|outcome| (outcome, None)),
            (Solver::Exact, Some(_)) => instance.certify(it),
        })?;
    say_phases(&outcome);

    // Files first, so that a failure leaves standard output empty; OUTPUT.TXT only on success.
    let mut exit = Exit::from(outcome.status);
    match (&proof_file, proof) {
        (Some(file), Some(text)) => drop(file.write(|out| out.write_all(text.as_bytes()))?),
        (Some(_), None) => exit = Exit::Unproven,
        (None, _) => {}
    }
    let is_proven = exit == Exit::Success;
    let mut writes = vec![(&destination, args.result.format)];
    if let Some(file) = contest_output.as_ref().filter(|_| is_proven) {
        let is_stdout = matches!(destination, Destination::Stdout);
        writes.insert(usize::from(!is_stdout), (file, ResultFormat::Price));
    }
    writes
        .into_iter()
        .try_for_each(|(to, format)| write_result(&instance, &outcome, format, to))?;
    hint_at_format(args.result.output.as_deref(), &args.result.format);
    if (!is_proven || args.search.verbose || terminal::is_watched())
        && !shows_verdict(args.result.format, &destination)
    {
        terminal::say(&outcome.verdict());
    }
    // Freeing a large instance piece by piece would only delay the exit.
    std::mem::forget(instance);
    Ok(exit)
}

pub fn explain(args: &ExplainArgs) -> Result<Exit, Failure> {
    let mut inputs = Inputs::new(args.search.verbose);
    let loaded = inputs.load(&args.input)?;
    let (started, interrupted) = (Instant::now(), signals::cancel_flag());
    let destination = Destination::new(args.output.as_deref(), inputs.paths())?;
    let instance = loaded.parse(&args.input.reading)?;
    let options = search_options(&args.search, started).cancel_on(interrupted);
    let explanation = terminal::with_progress(instance.shop(), options, |it| instance.explain(it))?;
    say_phases(&explanation.outcome);

    let format = args.format.or_else(|| by_extension(args.output.as_deref()));
    destination.write(|out| match format {
        Some(ExplanationFormat::Text) | None => explanation.write_text(out),
        Some(ExplanationFormat::Json) => explanation.write_json(out),
        Some(ExplanationFormat::Html) => explanation.write_html(out),
    })?;
    format.inspect(|format| hint_at_format(args.output.as_deref(), format));
    if explanation.outcome.status != Status::Optimal {
        terminal::say(&explanation.outcome.verdict());
    }
    if !explanation.is_proven() {
        terminal::say("stopped before all was proven; the open entries are marked");
        return Ok(Exit::Unproven);
    }
    Ok(explanation.outcome.status.into())
}

pub fn export(args: &ExportArgs) -> Result<Exit, Failure> {
    let mut inputs = Inputs::default();
    let instance = inputs.load(&args.input)?.parse(&args.input.reading)?;
    let destination = Destination::new(args.output.as_deref(), inputs.paths())?;
    let format = args.format.or_else(|| by_extension(args.output.as_deref()));
    let model = instance.try_model()?;
    destination.write(|out| match format {
        Some(ModelFormat::Lp) | None => model.write_lp(out),
        Some(ModelFormat::Mps) => model.write_mps(out),
        Some(ModelFormat::Latex) => model.write_latex(out),
    })?;
    format.inspect(|format| hint_at_format(args.output.as_deref(), format));
    Ok(Exit::Success)
}

pub fn check(args: &CheckArgs) -> Result<Exit, Failure> {
    let mut inputs = Inputs::default();
    let instance = inputs.load(&args.input)?.parse(&args.input.reading)?;
    let solution = args.solution.as_deref().map(|path| inputs.open(path)).transpose()?;
    let proof = args.certificate.as_deref().map(|path| inputs.stream(path)).transpose()?;
    let destination = Destination::new(args.result.output.as_deref(), inputs.paths())?;
    let options = args.effort.options(Duration::ZERO).cancel_on(signals::cancel_flag());
    let outcome = match (solution, proof) {
        (_, Some((name, stream))) => instance.check_certificate(&name, stream, &options)?,
        (Some(solution), None) => instance.check(&solution, &options)?,
        (None, None) => {
            return Err(Failure::new(Exit::BadCommandLine, "there is nothing to check"));
        }
    };
    write_result(&instance, &outcome, args.result.format, &destination)?;
    hint_at_format(args.result.output.as_deref(), &args.result.format);
    if !shows_verdict(args.result.format, &destination) {
        terminal::say(&outcome.verdict());
    }
    Ok(if outcome.status == Status::Infeasible { Exit::Infeasible } else { Exit::Success })
}

/// The options for a search, once reading, which began at `started`, is over.
fn search_options(args: &SearchArgs, started: Instant) -> Options {
    if args.verbose {
        terminal::say_phase("read", started.elapsed(), "input and rules");
    }
    let options = args.effort.options(started.elapsed()).threads(args.threads);
    args.without
        .iter()
        .fold(options, |options, name| options.without(name))
        .record_phases(args.verbose)
}

fn say_phases(outcome: &Outcome) {
    outcome.phases.iter().for_each(|it| terminal::say_phase(it.name, it.elapsed, &it.summary));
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
