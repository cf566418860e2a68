//! Turns what one component's branch and cut does into steps: a cut into a split with two rounded
//! sums, a closed node into one rounded sum, and two closed children into their parent.

use dashu_int::IBig;

use super::steps::{Steps, statement};
use super::sum::{Bound, Label, Sum};
use crate::solver::cuts::Disjunction;
use crate::solver::lp::FRACTION_BITS;
use crate::solver::program::{Cut, Program};

/// Duals are rounded to the first of these denominators that will do. The last keeps them exact.
/// The first ones have many divisors, so that simple fractions come out as they are.
const DENOMINATORS: [i64; 5] = [6, 120, 10_080, 1 << 28, 1 << FRACTION_BITS];
pub(in crate::solver) const ABSURD: &str = "G 1 0";

/// That the component costs at least `least`.
#[derive(Default)]
pub(in crate::solver) struct Conclusion {
    pub least: i128,
    /// The constraint that each closed node states. Adding these steps to the goal gives it.
    pub claim: String,
    pub additions: Vec<(usize, i64)>,
}

/// A node that is split. The root's number is 0, and split `k` has the nodes `2k + 1` and `2k + 2`.
struct RecordedSplit {
    node: usize,
    column: usize,
    floor: i64,
    assumptions: [usize; 2],
    proofs: [Option<usize>; 2],
}

pub(in crate::solver) struct Recorder {
    pub steps: Steps,
    /// The step that closed the root.
    pub conclusion: Option<usize>,
    goal: Conclusion,
    /// The certificate's index for each variable, and its label for each row of the program.
    columns: Vec<usize>,
    rows: Vec<Label>,
    splits: Vec<RecordedSplit>,
}

impl Recorder {
    pub fn new(steps: Steps, goal: Conclusion, columns: Vec<usize>, rows: Vec<Label>) -> Self {
        Self { steps, conclusion: None, goal, columns, rows, splits: Vec::new() }
    }

    /// Derives the cuts. The program then has its rows that are kept, and the cuts after them.
    pub fn revise(
        &mut self,
        program: &Program,
        is_kept: &[bool],
        cuts: &[Cut],
        reasons: &[Disjunction],
    ) {
        let derived: Vec<usize> = cuts
            .iter()
            .zip(reasons)
            .map(|(cut, reason)| self.derive(program, cut, reason))
            .collect();
        let kept = self.rows.iter().zip(is_kept).filter(|entry| *entry.1).map(|entry| *entry.0);
        self.rows = kept.chain(derived.into_iter().map(|index| Label { index, sign: 1 })).collect();
    }

    fn derive(&mut self, program: &Program, cut: &Cut, reason: &Disjunction) -> usize {
        let (claim, bounds) = (self.statement('L', cut.rhs, &cut.terms), self.bounds(program, 0));
        let assumptions = self.assume_sides(&reason.terms, reason.floor);
        let negated: Vec<_> =
            reason.terms.iter().map(|&(column, coefficient)| (column, -coefficient)).collect();
        let sides = [(1, &reason.terms, reason.floor), (-1, &negated, -reason.floor - 1)];
        let proofs = [0, 1].map(|side| {
            let ((sign, terms, rhs), weights) = (sides[side], &reason.sides[side]);
            let mut sum =
                Sum::new(program.column_count(), cut.terms.iter().copied(), reason.divisor);
            sum.add(Label { index: assumptions[side], sign }, terms, rhs, weights.own.into());
            weights
                .rows
                .iter()
                .for_each(|&(row, weight)| self.add_row(&mut sum, program, row, weight.into()));
            sum.finish(&bounds);
            self.steps.combine(&claim, sum.reason(), &sum.weights, &sum.denominator)
        });
        self.steps.unsplit(&claim, proofs, assumptions)
    }

    /// Returns the numbers of the nodes with `x <= floor` and with `x > floor`.
    pub fn split(&mut self, node: usize, column: usize, floor: i64) -> [usize; 2] {
        let assumptions = self.assume_sides(&[(column, 1)], floor.into());
        self.splits.push(RecordedSplit { node, column, floor, assumptions, proofs: [None; 2] });
        [2 * self.splits.len() - 1, 2 * self.splits.len()]
    }

    /// Closes a node whose bound by these duals, in fixed point, meets the goal.
    pub fn close_by_bound(&mut self, node: usize, program: &Program, duals: &[i128]) {
        let savings: Vec<_> = program.cost.iter().map(|cost| -cost).enumerate().collect();
        let mut sum = self.shortest_sum(node, program, &savings, -self.goal.least, duals);
        // The claim is a `>=`.
        sum.weights.iter_mut().for_each(|(_, weight)| *weight = -&*weight);
        sum.weights.extend(
            self.goal.additions.iter().map(|&(step, times)| (step, &sum.denominator * times)),
        );
        let proof =
            self.steps.combine(&self.goal.claim, sum.reason(), &sum.weights, &sum.denominator);
        self.close(node, proof);
    }

    /// Closes a node in which the rows, with these weights in fixed point, can't be met.
    pub fn close_by_ray(&mut self, node: usize, program: &Program, ray: &[i128]) {
        let sum = self.shortest_sum(node, program, &[], -1, ray);
        let proof = self.steps.combine(ABSURD, "lin", &sum.weights, &sum.denominator);
        self.close(node, proof);
    }

    /// Closes a node that holds one point, which breaks a row or meets the goal.
    pub fn close_by_point(&mut self, node: usize, program: &Program, point: &[i64]) {
        let (slacks, mut weights) = (program.slacks(point), vec![0; program.rows.len()]);
        match (0..slacks.len()).find(|&row| !program.row_bounds[row].allows(slacks[row])) {
            Some(row) => {
                weights[row] = -slacks[row].signum() << FRACTION_BITS;
                self.close_by_ray(node, program, &weights);
            }
            None => self.close_by_bound(node, program, &weights),
        }
    }

    /// A sum that shows `wanted · x <= rhs` in the node.
    fn shortest_sum(
        &self,
        node: usize,
        program: &Program,
        wanted: &[(usize, i64)],
        rhs: i128,
        weights: &[i128],
    ) -> Sum {
        let bounds = self.bounds(program, node);
        let attempt = |denominator: i64| {
            let mut sum = Sum::new(program.column_count(), wanted.iter().copied(), denominator);
            let unit = IBig::from(denominator);
            let half = IBig::ONE << (FRACTION_BITS as usize - 1);
            for (row, &weight) in weights.iter().enumerate() {
                if weight > 0 || (weight < 0 && program.row_bounds[row].is_equality()) {
                    self.add_row(
                        &mut sum,
                        program,
                        row,
                        (&unit * weight + &half) >> FRACTION_BITS as usize,
                    );
                }
            }
            (sum.finish(&bounds) <= rhs.into(), sum)
        };
        let [rough @ .., exact] = DENOMINATORS;
        rough.into_iter().map(attempt).find(|tried| tried.0).unwrap_or_else(|| attempt(exact)).1
    }

    /// Notes the node's proof, and joins the two sides of each split that this completes.
    fn close(&mut self, mut node: usize, mut proof: usize) {
        while node > 0 {
            let split = &mut self.splits[(node - 1) / 2];
            split.proofs[(node - 1) % 2] = Some(proof);
            let [Some(down), Some(up)] = split.proofs else { return };
            proof = self.steps.unsplit(&self.goal.claim, [down, up], split.assumptions);
            node = split.node;
        }
        self.conclusion = Some(proof);
    }

    /// Each variable's tightest lower and upper bound in the node.
    fn bounds(&self, program: &Program, mut node: usize) -> Vec<[Bound; 2]> {
        let given = self.columns.iter().zip(&program.upper);
        let mut bounds: Vec<_> =
            given.map(|(index, &upper)| [(2 * index, 0), (2 * index + 1, upper)]).collect();
        while node > 0 {
            let (split, is_up) = (&self.splits[(node - 1) / 2], (node - 1) % 2 == 1);
            let [lower, upper] = &mut bounds[split.column];
            if is_up && split.floor >= lower.1 {
                *lower = (split.assumptions[1], split.floor + 1);
            } else if !is_up && split.floor < upper.1 {
                *upper = (split.assumptions[0], split.floor);
            }
            node = split.node;
        }
        bounds
    }

    fn add_row(&self, sum: &mut Sum, program: &Program, row: usize, weight: IBig) {
        sum.add(self.rows[row], &program.rows[row], program.row_bounds[row].rhs, weight);
    }

    fn assume_sides(&mut self, terms: &[(usize, i64)], floor: i128) -> [usize; 2] {
        let sides = [self.statement('L', floor, terms), self.statement('G', floor + 1, terms)];
        sides.map(|side| self.steps.assume(&side))
    }

    fn statement(&self, sense: char, right: i128, terms: &[(usize, i64)]) -> String {
        statement(
            sense,
            right,
            terms.iter().map(|&(column, coefficient)| (self.columns[column], coefficient)),
        )
    }
}
