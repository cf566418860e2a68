//! A checker of certificates in the VIPR format (Cheung, Gleixner and Steffy, 2017).
//!
//! It reads the file once, as a stream, and works in exact fractions. It knows nothing of shops,
//! models or the solver.

mod constraint;
mod problem;
mod tokens;

use std::collections::BTreeSet;
use std::io::Read;
use std::rc::Rc;

pub(super) use constraint::{Constraint, Sense, Vector};
use dashu_ratio::RBig;
pub(super) use problem::{Claim, Problem};
pub(super) use tokens::{MOST_BYTES, Refusal, Spot};

use self::problem::{Parser, bytes_of};
use self::tokens::Tokens;
use crate::text::quoted;

/// A constraint that holds at every solution that meets these assumptions.
struct Fact {
    constraint: Constraint,
    assumptions: Vec<usize>,
    /// What dropping it frees.
    bytes: usize,
}

pub(super) struct Checker<R> {
    parser: Parser<R>,
    /// `None` for one that is past its last use.
    facts: Vec<Option<Fact>>,
    /// Most steps repeat the last long left side, and then share its memory.
    last_left: Vector,
}

impl<R: Read> Checker<R> {
    /// Reads as far as the end of the problem.
    pub fn new(stream: R) -> Result<Self, Refusal> {
        let mut parser =
            Parser { tokens: Tokens::new(stream), problem: Problem::default(), memory: 0 };
        parser.read_problem()?;
        let given = parser.problem.constraints.iter().map(|(_, constraint)| constraint.clone());
        let facts =
            given.map(|constraint| Some(Fact { constraint, assumptions: vec![], bytes: 0 }));
        Ok(Self { facts: facts.collect(), parser, last_left: Vector::default() })
    }

    pub fn problem(&self) -> &Problem {
        &self.parser.problem
    }

    /// Reads the rest. Returns the claim, now proven, and the number of steps.
    pub fn check(&mut self, is_stopped: &dyn Fn() -> bool) -> Result<(Claim, usize), Refusal> {
        let claim = self.parser.read_claim(is_stopped)?;
        let steps = self.parser.section("DER")?;
        let (mut last_uses, mut last_name) = (BTreeSet::new(), claim.spot.clone());
        for _ in 0..steps {
            if is_stopped() {
                return Err(Refusal::Stopped);
            }
            while let Some(&(_, done)) =
                last_uses.first().filter(|last_use: &&(usize, usize)| last_use.0 < self.facts.len())
            {
                self.parser.memory -= self.facts[done].take().map_or(0, |fact| fact.bytes);
                last_uses.pop_first();
            }
            last_name = self.step()?;
            if self.parser.tokens.word()? != "-1" {
                last_uses.insert((self.parser.tokens.as_count()?, self.facts.len() - 1));
            }
        }
        if self.parser.tokens.advance()? {
            return Err(self.parser.tokens.expected("the end of the file, after the last step"));
        }
        self.conclude(&claim).map_err(|cause| last_name.refusal(cause))?;
        Ok((claim, steps))
    }

    fn conclude(&self, claim: &Claim) -> Result<(), &'static str> {
        // Only an absurd constraint dominates `0 >= 1`.
        let (left, right) = match &claim.low {
            _ if claim.is_infeasible => (Vector::default(), RBig::ONE),
            Some(low) => (self.problem().objective.clone(), low.clone()),
            None => return Ok(()),
        };
        let last = self.facts.last().and_then(Option::as_ref).ok_or("there is no step")?;
        if !last.assumptions.is_empty() {
            return Err("the last step still rests on an assumption");
        }
        let goal = Constraint { left, sense: Sense::AtLeast, right };
        if last.constraint.dominates(&goal) {
            Ok(())
        } else {
            Err("the last step doesn't prove the claim under `RTP`")
        }
    }

    /// Checks one step and adds it to the facts. Returns where its name stands.
    fn step(&mut self) -> Result<Spot, Refusal> {
        let (name, mut constraint) = self.parser.constraint()?;
        self.parser.tokens.keyword("{")?;
        let assumptions = match self.parser.tokens.word()? {
            "asm" => Ok(vec![self.facts.len()]),
            reason @ ("lin" | "rnd") => {
                let is_rounded = reason == "rnd";
                self.parser.tokens.word()?;
                let weights = self.parser.vector(self.facts.len(), "constraints")?;
                self.combine(&weights, is_rounded, &constraint)
            }
            "uns" => {
                let mut index = || self.parser.tokens.index(self.facts.len(), "constraints");
                let sides = [[index()?, index()?], [index()?, index()?]];
                self.unsplit(sides, &constraint)
            }
            _ => return Err(self.parser.tokens.expected("`asm`, `lin`, `rnd` or `uns`")),
        };
        let assumptions = assumptions.map_err(|cause| {
            name.refusal(format!("the step {} fails: {cause}", quoted(&name.token)))
        })?;
        self.parser.tokens.keyword("}")?;

        if constraint.left == self.last_left {
            constraint.left = self.last_left.clone();
        }
        let is_shared = Rc::strong_count(&constraint.left) > 1;
        if constraint.left.len() > 1 {
            self.last_left = constraint.left.clone();
        }
        let bytes =
            size_of_val(&assumptions[..]) + if is_shared { 0 } else { bytes_of(&constraint.left) };
        self.parser.hold(bytes + bytes_of(&[(0, constraint.right.clone())]))?;
        self.facts.push(Some(Fact { constraint, assumptions, bytes }));
        Ok(name)
    }

    fn fact(&self, index: usize) -> Result<&Fact, &'static str> {
        self.facts[index]
            .as_ref()
            .ok_or("it refers to a constraint after that one's stated last use")
    }

    /// `lin` and `rnd`. Returns the assumptions that the step rests on.
    fn combine(
        &self,
        weights: &Vector,
        is_rounded: bool,
        step: &Constraint,
    ) -> Result<Vec<usize>, &'static str> {
        let (mut parts, mut assumptions) = (Vec::new(), BTreeSet::new());
        for (index, weight) in weights.iter() {
            let fact = self.fact(*index)?;
            parts.push((&fact.constraint, weight));
            assumptions.extend(&fact.assumptions);
        }
        let mut sum = Constraint::sum(&parts)?;
        if is_rounded {
            sum = sum.rounded(&self.problem().is_integer)?;
        }
        if !sum.dominates(step) {
            return Err("it doesn't follow from the weighted sum");
        }
        Ok(assumptions.into_iter().collect())
    }

    /// `uns`. Each side is a fact, and the assumption that is dropped from it.
    fn unsplit(
        &self,
        sides: [[usize; 2]; 2],
        step: &Constraint,
    ) -> Result<Vec<usize>, &'static str> {
        let (one, other) =
            (&self.fact(sides[0][1])?.constraint, &self.fact(sides[1][1])?.constraint);
        let is_integer = &self.problem().is_integer;
        if !one.is_split_from(other, is_integer) && !other.is_split_from(one, is_integer) {
            return Err("its two assumptions don't cover all whole numbers");
        }
        let mut assumptions = BTreeSet::new();
        for [index, dropped] in sides {
            let fact = self.fact(index)?;
            if !fact.constraint.dominates(step) {
                return Err("it doesn't follow from both sides");
            }
            assumptions
                .extend(fact.assumptions.iter().filter(|&&assumption| assumption != dropped));
        }
        Ok(assumptions.into_iter().collect())
    }
}
