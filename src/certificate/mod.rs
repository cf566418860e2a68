//! Proofs that someone else can check, in the VIPR format.

mod check;
mod checker;
mod confirm;
mod write;

use std::io::{self, Write};
use std::time::Instant;

pub use check::CertificateReader;
use rustc_hash::FxHashMap;

use crate::model::{Choices, ColumnRole, Formulation, Model};
use crate::pricing::{Certification, CheckError, Options, Outcome, SolveError, guarded};
use crate::shop::Instance;
use crate::solver::{self, Aim, Request, Row, Sense, Unproven, Verdict};
use crate::stop::Stop;

/// Why [`Instance::write_certificate`] failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CertifyError {
    /// The solve or the proof failed. Nothing has been written.
    #[error(transparent)]
    Solve(#[from] SolveError),
    /// Writing failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl Instance {
    /// Solves, and then proves the result for the model as it is exported.
    ///
    /// With [`Goal`](crate::Goal)s, the proof is of the first. It also returns the certificate's text, which has passed the built-in checker. If time runs
    /// out or the text would pass 1 GiB there is none, and [`Outcome::certificate`] says why.
    ///
    /// ```
    /// use shopilp::{Instance, Options, Status};
    ///
    /// let instance = Instance::parse("[2,5], [[3,0,5],[1,2,10]], [3,2]")?;
    /// let (_, certificate) = instance.certify(&Options::new())?;
    /// let text = certificate.unwrap();
    /// let checked = instance.check_certificate("sample.vipr", text.as_bytes(), &Options::new())?;
    /// assert_eq!((checked.status, checked.price()), (Status::Optimal, Some(14)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn certify(&self, options: &Options) -> Result<(Outcome, Option<String>), SolveError> {
        guarded(|| self.solve_and_prove(options))
    }

    /// [`Instance::certify`], with the certificate written to `out`.
    ///
    /// It is written only once it has passed the built-in checker, so it is held in memory until
    /// then. If there is none, nothing is written, and [`Outcome::certificate`] says why.
    ///
    /// ```
    /// let instance: shopilp::Instance = "[2,5], [[3,0,5],[1,2,10]], [3,2]".parse()?;
    /// let mut file = Vec::new();
    /// let outcome = instance.write_certificate(&mut file, &shopilp::Options::new())?;
    /// assert_eq!(outcome.price(), Some(14));
    /// assert!(file.starts_with(b"VER 1.0"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn write_certificate(
        &self,
        mut out: impl Write,
        options: &Options,
    ) -> Result<Outcome, CertifyError> {
        let (outcome, text) = self.certify(options)?;
        out.write_all(text.unwrap_or_default().as_bytes())?;
        out.flush()?;
        Ok(outcome)
    }

    fn solve_and_prove(&self, options: &Options) -> Result<(Outcome, Option<String>), SolveError> {
        let stop = options.start_clock();
        let model = self.expand_until(&stop)?.then(|| self.try_model()).transpose()?;
        let (mut outcome, choices) = self.solve_until(options, &stop)?;
        let started = Instant::now();
        let unfinished = |reason: &str| (Certification::Unfinished { reason: reason.into() }, None);
        let model = model.ok_or(Unproven::Stopped);
        let (certification, text) =
            match model.and_then(|model| proof(&model, &outcome, choices, &stop)) {
                Ok((text, steps)) => (Certification::Verified { steps }, Some(text)),
                Err(Unproven::Stopped) => {
                    unfinished("it was stopped by the time limit or an interrupt")
                }
                Err(Unproven::TooLong) => unfinished("it is beyond the limit of 1 GiB"),
                Err(Unproven::TooLarge) => return Err(SolveError::Overflow),
                Err(Unproven::Wrong(cause)) => return Err(SolveError::Certificate(cause)),
            };
        outcome.phases.extend(options.phase("certificate", started, || certification.to_string()));
        Ok((Outcome { certificate: Some(certification), ..outcome }, text))
    }
}

/// The checked text, and its number of steps.
fn proof(
    model: &Model,
    outcome: &Outcome,
    choices: Option<Choices>,
    stop: &Stop,
) -> Result<(String, u64), Unproven> {
    if !outcome.status.is_proven() || stop.is_due() {
        return Err(Unproven::Stopped);
    }
    let values = choices.map(|choices| complete(&model.formulation, choices, stop)).transpose()?;
    let (mut text, steps) =
        solver::prove(&model.formulation.problem(), values.as_deref(), checker::MOST_BYTES, stop)?;
    text.insert_str(0, &write::heading(model, values.as_deref(), steps));
    if text.len() > checker::MOST_BYTES {
        return Err(Unproven::TooLong);
    }
    let reader = CertificateReader::new("the certificate", text.as_bytes());
    match reader.and_then(|reader| reader.check_against(model, stop)) {
        Ok((plan, steps)) if plan.as_ref().map(|plan| plan.price) == outcome.price() => {
            Ok((text, steps))
        }
        Ok(_) => Err(Unproven::Wrong("it proves another price".into())),
        Err(CheckError::Stopped) => Err(Unproven::Stopped),
        Err(CheckError::CrossCheck(SolveError::Overflow)) => Err(Unproven::TooLarge),
        Err(error) => Err(Unproven::Wrong(error.to_string())),
    }
}

/// Values for all columns, from those of a plan's choices. A choice that is left out is 0.
fn complete(
    formulation: &Formulation,
    choices: Choices,
    stop: &Stop,
) -> Result<Vec<i64>, Unproven> {
    let (mut problem, choices) = (formulation.problem(), choices.by_role());
    let mut sums = FxHashMap::<ColumnRole, Vec<(usize, i64)>>::default();
    for (at, column) in
        formulation.columns.iter().enumerate().filter(|(_, column)| column.role.is_a_choice())
    {
        column
            .role
            .choices()
            .for_each(|(choice, each)| sums.entry(choice).or_default().push((at, each)));
    }
    for (choice, terms) in sums {
        let rhs = choices.get(&choice).copied().unwrap_or(0);
        problem.rows.push(Row { terms: terms.into(), sense: Sense::Equal, rhs, slack: None });
    }
    let answer = solver::solve(&problem, &Request::new(Aim::Lowest, stop));
    match (answer.verdict, answer.values) {
        (Verdict::Reached { .. }, Some(values)) => Ok(values),
        (Verdict::Stopped { .. }, _) => Err(Unproven::Stopped),
        (Verdict::TooLarge, _) => Err(Unproven::TooLarge),
        _ => Err(Unproven::Wrong("the plan doesn't fit the exported model".into())),
    }
}
