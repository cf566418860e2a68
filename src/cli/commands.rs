//! `explain`, `export` and `check`, from their arguments to their exit codes, and what `solve` shares
//! with them.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use shopilp::{Instance, Model, Options, Outcome, SolveError, Status};

use super::args::{
    CheckArgs, ExplainArgs, ExplanationFormat, ExportArgs, ModelFormat, ResultFormat, SearchArgs,
};
use super::exit::{Exit, Failure};
use super::formats::{by_extension, hint_at_format};
use super::inputs::Inputs;
use super::output::Destination;
use super::{signals, terminal};

pub fn explain(args: &ExplainArgs) -> Result<Exit, Failure> {
    let mut inputs = Inputs::new(args.search.verbose);
    let loaded = inputs.load(&args.input)?;
    inputs.note_unread_stdin(&loaded);
    let (started, interrupted) = (Instant::now(), signals::cancel_flag());
    let destination = Destination::new(args.output.as_deref(), inputs.paths())?;
    let limits = || args.search.effort.options(started.elapsed()).cancel_on(interrupted.clone());
    let instance = loaded.parse(&args.input.reading, limits)?;
    let options = search_options(&args.search, started).cancel_on(interrupted);
    let explanation =
        terminal::with_progress(instance.shop(), options, |options| instance.explain(options))?;
    say_phases(&explanation.outcome);

    let format = args.format.or_else(|| by_extension(args.output.as_deref()));
    let format = format.unwrap_or(ExplanationFormat::Text);
    destination.write(|out| match format {
        ExplanationFormat::Text => explanation.write_text(out),
        ExplanationFormat::Json => explanation.write_json(out),
        ExplanationFormat::Html => explanation.write_html(out),
    })?;
    hint_at_format(args.output.as_deref(), &format);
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
    let loaded = inputs.load(&args.input)?;
    inputs.note_unread_stdin(&loaded);
    let instance = loaded.parse(&args.input.reading, Options::new)?;
    let destination = Destination::new(args.output.as_deref(), inputs.paths())?;
    let format = args.format.or_else(|| by_extension(args.output.as_deref()));
    let format = format.unwrap_or(ModelFormat::Lp);
    let model = model(&instance, args.tight)?;
    note_further_goals(&instance, "the export");
    destination.write(|out| match format {
        ModelFormat::Lp => model.write_lp(out),
        ModelFormat::Mps => model.write_mps(out),
        ModelFormat::Latex => model.write_latex(out),
    })?;
    hint_at_format(args.output.as_deref(), &format);
    Ok(Exit::Success)
}

pub fn check(args: &CheckArgs) -> Result<Exit, Failure> {
    let mut inputs = Inputs::default();
    let loaded = inputs.load(&args.input)?;
    let solution = args.solution.as_deref().map(|path| inputs.open(path)).transpose()?;
    let proof = args.certificate.as_deref().map(|path| inputs.stream(path)).transpose()?;
    inputs.note_unread_stdin(&loaded);
    let instance = loaded.parse(&args.input.reading, Options::new)?;
    let destination = Destination::new(args.result.output.as_deref(), inputs.paths())?;
    let options = args.effort.options(Duration::ZERO).cancel_on(signals::cancel_flag());
    let outcome = match (solution, proof) {
        (_, Some((name, stream))) => instance.check_certificate(&name, stream, &options)?,
        (Some(solution), None) if args.extended => {
            model(&instance, args.tight)?.check_extended(&solution, &options)?
        }
        (Some(solution), None) if args.tight => {
            instance.tight_model()?.check(&solution, &options)?
        }
        (Some(solution), None) => instance.check(&solution, &options)?,
        (None, None) => {
            return Err(Failure::new(Exit::BadCommandLine, "there is nothing to check"));
        }
    };
    if args.certificate.is_some() {
        note_further_goals(&instance, "the certificate");
    }
    note_other_variables(&outcome.other_variables);
    write_result(&instance, &outcome, args.result.format, &destination)?;
    hint_at_format(args.result.output.as_deref(), &args.result.format);
    if !shows_verdict(args.result.format, &destination) {
        say_notes(&outcome);
        terminal::say(&outcome.verdict());
    }
    Ok(if outcome.status == Status::Infeasible { Exit::Infeasible } else { Exit::Success })
}

fn model(instance: &Instance, is_tight: bool) -> Result<Model<'_>, SolveError> {
    if is_tight { instance.tight_model() } else { instance.try_model() }
}

pub(super) fn note_further_goals(instance: &Instance, what: &str) {
    if let Some(first) = instance.first_of_several_goals() {
        terminal::say(&format!("note: {what} covers only the first goal, {first:?}"));
    }
}

fn note_other_variables(names: &[String]) {
    const MOST_NAMED: usize = 20;
    let named: Vec<String> =
        names.iter().take(MOST_NAMED).map(|name| format!("{name:?}")).collect();
    let rest = match names.len() - named.len() {
        0 => String::new(),
        more => format!(" and {more} more"),
    };
    if !named.is_empty() {
        terminal::say(&format!(
            "note: these variables are not in the export, and no part of the price: {}{rest}",
            named.join(", ")
        ));
    }
}

/// The options for a search, once reading, which began at `started`, is over.
pub(super) fn search_options(args: &SearchArgs, started: Instant) -> Options {
    if args.verbose {
        terminal::say_phase("read", started.elapsed(), "input and rules");
    }
    let options = args.effort.options(started.elapsed()).threads(args.threads);
    args.without
        .iter()
        .fold(options, |options, name| options.without(name))
        .record_phases(args.verbose)
}

pub(super) fn say_phases(outcome: &Outcome) {
    outcome
        .phases
        .iter()
        .for_each(|phase| terminal::say_phase(phase.name, phase.elapsed, &phase.summary));
}

pub(super) fn say_notes(outcome: &Outcome) {
    outcome.notes().iter().for_each(|note| terminal::say(&format!("note: {note}")));
}

/// Whether the user has just been shown the notes and the verdict, at a receipt's end.
pub(super) fn shows_verdict(format: ResultFormat, destination: &Destination) -> bool {
    format == ResultFormat::Receipt
        && matches!(destination, Destination::Stdout)
        && io::stdout().is_terminal()
}

pub(super) fn write_result(
    instance: &Instance,
    outcome: &Outcome,
    format: ResultFormat,
    destination: &Destination,
) -> Result<(), Failure> {
    if matches!(format, ResultFormat::Price | ResultFormat::Csv) && outcome.price().is_none() {
        return Ok(());
    }
    destination.write(|out| write_outcome(instance, outcome, format, out)).map(drop)
}

/// In place of a price, it writes a word for why there is none.
pub(super) fn write_outcome(
    instance: &Instance,
    outcome: &Outcome,
    format: ResultFormat,
    mut out: impl Write,
) -> io::Result<()> {
    let line = match (format, outcome.price()) {
        (ResultFormat::Receipt, _) => return outcome.write_receipt(out),
        (ResultFormat::Json, _) => return outcome.write_json(out),
        (ResultFormat::Csv, _) => return outcome.write_order_sheet(out),
        (ResultFormat::Price, Some(price)) => instance.shop().format_amount(price),
        (ResultFormat::Price, None) if outcome.status == Status::Infeasible => "infeasible".into(),
        (ResultFormat::Price, None) => "unknown".into(),
    };
    out.write_all((line + "\n").as_bytes())
}
