//! Solving a root, and making it smaller by reduced-cost fixing and tighter by rounds of cuts.

use crate::solver::cuts::{self, Choice, Round};
use crate::solver::domain::Domain;
use crate::solver::log::{Stage, Work};
use crate::solver::lp::simplex::BasisStatus;
use crate::solver::lp::{Lp, to_float};
use crate::solver::presolve::{Subproblem, Total};
use crate::solver::program::RowKind;
use crate::solver::search::{Context, Pruned, Root, scheduler};

const MOST_ROUNDS: usize = 20;
/// A round of cuts must close this much of the gap to earn another.
const LEAST_GAIN: f64 = 0.03;
/// In a second attempt, this many rounds together must close this much of it.
const PATIENT_ROUNDS: usize = 3;
const LEAST_PATIENT_GAIN: f64 = 0.02;
/// That attempt gets this part of its work in advance. It earns the rest by its gain, up to so many times.
const ADVANCE: f64 = 0.1;
const MOST_EARNED: f64 = 2.0;

impl Root {
    /// Solves the relaxation from the basis that `lp` holds. `bound` must hold for `sub`.
    pub fn new(
        sub: Subproblem,
        domain: Domain,
        mut lp: Lp,
        mut bound: Total,
        context: &mut Context,
    ) -> Result<Self, Pruned> {
        let solved = context.relax(0, &sub, &domain, &mut lp);
        context.work += lp.take_work() + 5;
        let dual_bound = solved?;
        if let Some(dual_bound) = &dual_bound {
            bound = bound.max(sub.embedding.total(dual_bound.whole_bound()));
        }
        context.incumbent.prune(bound)?;
        let mut root = Self { sub, domain, lp, dual_bound, bound };
        scheduler::run_after_lp(&mut root, context)?;
        Ok(root)
    }

    /// A new root within this one's domain, with the round's cuts added and the slack ones dropped.
    fn revised(&self, round: &Round, context: &mut Context) -> Result<Self, Pruned> {
        let is_kept: Vec<bool> = self.rows_worth_keeping().collect();
        let sub = match &mut context.recorder {
            Some(recorder) => {
                recorder.revise(&self.sub.program, &is_kept, &round.cuts, &round.reasons);
                self.sub.with_rows(&is_kept, &round.cuts)
            }
            None => self.sub.revised(self.domain.clone(), is_kept, &round.cuts)?,
        };
        self.derived(sub, self.bound, context)
    }

    /// A new root for the part within `domain`, for which `bound` holds.
    pub fn without_cuts(
        &self,
        domain: Domain,
        bound: Total,
        context: &mut Context,
    ) -> Result<Self, Pruned> {
        let is_kept =
            self.sub.program.row_bounds.iter().map(|row_bound| row_bound.kind != RowKind::Cut);
        self.derived(self.sub.revised(domain, is_kept.collect(), &[])?, bound, context)
    }

    /// Solves a subproblem of this one from the basis in hand.
    fn derived(
        &self,
        sub: Subproblem,
        bound: Total,
        context: &mut Context,
    ) -> Result<Self, Pruned> {
        let (program, basis) = (&self.sub.program, self.lp.statuses());
        context.work += (program.rows.entry_count() + program.column_count()) as Work / 30;
        let mut nearby: Vec<BasisStatus> =
            sub.sources.iter().map(|&source| basis[source]).collect();
        nearby.resize(sub.program.column_count() + sub.program.rows.len(), BasisStatus::Basic);
        let domain = Domain::new(&sub.program);
        let lp = Lp::new(&sub.program, &domain, &nearby, &context.stop);
        Self::new(sub, domain, lp, bound, context)
    }

    fn rows_worth_keeping(&self) -> impl Iterator<Item = bool> {
        let program = &self.sub.program;
        let slacks = program.row_bounds.iter().zip(&self.lp.statuses()[program.column_count()..]);
        // The basis in hand may be a node's.
        let has_a_dual = |row: usize| self.dual_bound.as_ref().is_some_and(|it| it.duals[row] != 0);
        slacks.enumerate().map(move |(row, (row_bound, &status))| {
            row_bound.kind != RowKind::Cut || status != BasisStatus::Basic || has_a_dual(row)
        })
    }

    /// Whether fixing has left less than this many percent of the variables.
    pub(super) fn has_shrunk_below(&self, percent: usize) -> bool {
        100 * self.domain.free_count() < percent * self.sub.program.column_count()
    }

    /// How far the relaxation's value is below `total`, as a guide.
    fn gap_to(&self, total: Total) -> f64 {
        let Some(dual_bound) = &self.dual_bound else { return 0.0 };
        let (embedding, whole) = (&self.sub.embedding, dual_bound.whole_bound());
        let rounding = to_float(dual_bound.gap(whole)) * embedding.unit as f64;
        total.0.saturating_sub(embedding.total(whole).0) as f64 + rounding
    }

    /// A new root without the variables that have been fixed since this one was made.
    pub fn restarted(&self, context: &mut Context) -> Result<Self, Pruned> {
        self.revised(&Round::default(), context)
    }

    /// Adds rounds of cuts for as long as they pay.
    pub fn strengthened(mut self, context: &mut Context) -> Result<Self, Pruned> {
        context.fix(&mut self)?;
        scheduler::run_before_cuts(&mut self, context)?;
        if self.has_shrunk_below(50) {
            self = self.revised(&Round::default(), context)?;
        }
        let mut gained = 0.0;
        for _ in 0..MOST_ROUNDS {
            let Some(gain) = self.add_a_round(Choice::Few, context)? else { break };
            gained += gain;
            if gain <= LEAST_GAIN * self.gap_to_close(gained, context) {
                break;
            }
        }
        self.tidied(context)
    }

    /// A new root with many more cuts, if about this much work raises its relaxation by `enough`.
    pub fn strengthened_further(
        &self,
        enough: f64,
        work: Work,
        context: &mut Context,
    ) -> Result<Option<Self>, Pruned> {
        let (start, mut gains) = (context.work, Vec::new());
        let mut root = self.restarted(context)?;
        while let Some(gain) = root.add_a_round(Choice::Many, context)? {
            gains.push(gain);
            let (gained, recent): (f64, f64) =
                (gains.iter().sum(), gains.iter().rev().take(PATIENT_ROUNDS).sum());
            let earned = (gained / enough).min(MOST_EARNED) + ADVANCE;
            if (context.work - start) as f64 > earned * work as f64
                || recent <= LEAST_PATIENT_GAIN * root.gap_to_close(gained, context)
            {
                break;
            }
        }
        (gains.iter().sum::<f64>() >= enough).then(|| root.tidied(context)).transpose()
    }

    /// How much the relaxation has risen, or `None` if there is no cut.
    fn add_a_round(
        &mut self,
        choice: Choice,
        context: &mut Context,
    ) -> Result<Option<f64>, Pruned> {
        if !context.switches.is_on(Stage::Cuts)
            || self.dual_bound.is_none()
            || context.stop.is_due()
        {
            return Ok(None);
        }
        let aggregates = context.switches.is_on(Stage::Aggregation) && choice == Choice::Many;
        let request = cuts::Request { choice, aggregates, needs_reasons: context.is_recorded() };
        let round = cuts::separate(&self.sub.program, &mut self.lp, request, &context.stop);
        context.work += round.work + self.lp.take_work();
        context.log.count(Stage::Cuts, round.cuts.len());
        context.log.count(Stage::Aggregation, round.sums);
        if round.cuts.is_empty() || context.stop.is_due() {
            return Ok(None);
        }
        let (mark, before) = (self.bound, self.gap_to(self.bound));
        *self = self.revised(&round, context)?;
        context.fix(self)?;
        Ok(Some(before - self.gap_to(mark)))
    }

    /// A poor incumbent overstates the gap, so what the cuts have `gained` so far stands in for it.
    fn gap_to_close(&self, gained: f64, context: &Context) -> f64 {
        let gap = context.incumbent.cutoff.map_or(f64::MAX, |cutoff| self.gap_to(cutoff));
        gap.min(3.0 * gained)
    }

    /// Without the fixed variables and the slack cuts, if there are enough of those.
    fn tidied(self, context: &mut Context) -> Result<Self, Pruned> {
        let has_shrunk =
            self.has_shrunk_below(90) || self.rows_worth_keeping().any(|is_kept| !is_kept);
        if has_shrunk && !context.stop.is_due() { self.restarted(context) } else { Ok(self) }
    }
}
