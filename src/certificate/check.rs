//! Checking a certificate, on its own or against an instance.

use std::fmt;
use std::io::Read;

use dashu_ratio::RBig;
use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};

use super::checker::{Checker, Claim, Refusal};
use super::confirm::confirm;
use crate::error::Diagnostic;
use crate::model::Model;
use crate::pricing::{Certification, CheckError, Options, Outcome, SolveError, guarded};
use crate::shop::{Instance, Plan};
use crate::stop::Stop;

/// A certificate in the VIPR format, which is read once, as a stream.
///
/// [`Instance::check_certificate`] does both halves of a check. This offers them apart.
///
/// ```
/// use shopilp::{CertificateReader, Instance, Options};
///
/// let instance = Instance::parse("[2,5], [[3,0,5],[1,2,10]], [3,2]")?;
/// let text = instance.certify(&Options::new())?.1.unwrap();
/// let reader = CertificateReader::new("sample.vipr", text.as_bytes())?;
/// reader.confirm_model(&instance.model())?;
/// assert_eq!(reader.check_steps(&Options::new())?, 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct CertificateReader<R> {
    name: String,
    checker: Checker<DecodeReaderBytes<R, Vec<u8>>>,
}

impl<R> fmt::Debug for CertificateReader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CertificateReader").field("name", &self.name).finish_non_exhaustive()
    }
}

impl<R: Read> CertificateReader<R> {
    /// Reads as far as the end of its problem. Messages call it `name`.
    pub fn new(name: &str, stream: R) -> Result<Self, CheckError> {
        // A byte-order mark selects UTF-8 or UTF-16.
        let stream = DecodeReaderBytesBuilder::new().strip_bom(true).build(stream);
        Ok(Self {
            name: name.into(),
            checker: Checker::new(stream).map_err(|fault| located(name, fault))?,
        })
    }

    /// Confirms that its problem has the model's variables, objective, bounds and rows, and nothing
    /// else.
    pub fn confirm_model(&self, model: &Model) -> Result<(), CheckError> {
        confirm(model, self.checker.problem()).map(drop).map_err(|fault| located(&self.name, fault))
    }

    /// Checks its solutions, each step, and that the last one proves its claim, within the options'
    /// time limit. Returns the number of steps.
    pub fn check_steps(mut self, options: &Options) -> Result<u64, CheckError> {
        let stop = options.start_clock();
        let checked = self.checker.check(&|| stop.is_due());
        Ok(checked.map_err(|fault| located(&self.name, fault))?.1 as u64)
    }

    /// Both halves. Returns the plan that is proven the cheapest, if any, and the number of steps.
    pub(super) fn check_against(
        mut self,
        model: &Model,
        stop: &Stop,
    ) -> Result<(Option<Plan>, u64), CheckError> {
        let located = |refusal| located(&self.name, refusal);
        let indices = confirm(model, self.checker.problem()).map_err(located)?;
        let (claim, steps) = self.checker.check(&|| stop.is_due()).map_err(located)?;
        let values = optimum(&claim, &indices).map_err(located)?;
        let plan = values.map(|values| model.plan_from_whole(&values)).transpose()?;
        if !model.formulation.caps.allow(plan.as_ref().map(|plan| plan.price)) {
            return Err(SolveError::Overflow.into());
        }
        Ok((plan, steps as u64))
    }
}

/// The values that a proven claim shows to be optimal. `None` if it says that there are none.
fn optimum(claim: &Claim, indices: &[usize]) -> Result<Option<Vec<i64>>, Refusal> {
    if claim.is_infeasible {
        return Ok(None);
    }
    let has_no_gap =
        |cost: &RBig| claim.low.as_ref().is_some_and(|low| RBig::from(low.ceil()) == *cost);
    let best = claim.best.as_ref().filter(|best| has_no_gap(&best.0));
    let (_, values) = best.ok_or_else(|| {
        claim.spot.refusal("the range leaves a gap below the plan, so it proves no lowest price")
    })?;
    let mut by_index = vec![0; indices.len()];
    for (index, value) in values.iter() {
        // The checker has held each value to its bounds, which fit.
        by_index[*index] = value.numerator().try_into().unwrap_or(i64::MAX);
    }
    Ok(Some(indices.iter().map(|&index| by_index[index]).collect()))
}

fn located(name: &str, refusal: Refusal) -> CheckError {
    match refusal {
        Refusal::Invalid(spot, cause) => {
            Diagnostic::at_token(cause, name, (spot.line, spot.column), &spot.token).into()
        }
        Refusal::Stopped => CheckError::Stopped,
    }
}

impl Instance {
    /// Confirms that a certificate's problem is this instance's model, and checks each step.
    ///
    /// The status is optimal, with the certificate's plan, or infeasible. Messages call the stream
    /// `name`. Any fault in it is [`CheckError::Unreadable`], with its line.
    pub fn check_certificate(
        &self,
        name: &str,
        stream: impl Read,
        options: &Options,
    ) -> Result<Outcome, CheckError> {
        guarded(|| {
            let stop = options.start_clock();
            if !self.expand_until(&stop)? {
                return Err(CheckError::Stopped);
            }
            let (plan, steps) =
                CertificateReader::new(name, stream)?.check_against(&self.try_model()?, &stop)?;
            let outcome = self.cross_checked(plan, options, &stop)?;
            Ok(Outcome { certificate: Some(Certification::Verified { steps }), ..outcome })
        })
    }
}
