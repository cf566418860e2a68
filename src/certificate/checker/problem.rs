//! The first half of a certificate: the problem, the claim, and the solutions.

use std::io::Read;

use dashu_base::BitTest;
use dashu_ratio::RBig;

use super::constraint::{Constraint, Sense, Vector, value_at};
use super::tokens::{Refusal, Spot, Tokens};

/// Roughly, for the names and constraints that are held at one time.
const MOST_MEMORY: usize = 2 << 30;
const BYTES_A_CONSTRAINT: usize = 200;

/// Minimise the objective subject to the constraints.
#[derive(Default)]
pub(crate) struct Problem {
    pub variables: Vec<Spot>,
    pub is_integer: Vec<bool>,
    pub objective: Vector,
    pub objective_spot: Spot,
    pub constraints: Vec<(Spot, Constraint)>,
    pub constraints_spot: Spot,
}

/// What the file sets out to prove.
#[derive(Default)]
pub(crate) struct Claim {
    pub spot: Spot,
    pub is_infeasible: bool,
    /// No solution costs less.
    pub low: Option<RBig>,
    /// The cheapest of its solutions, which meets the problem, with its cost.
    pub best: Option<(RBig, Vector)>,
}

/// Reads the format's parts, and counts the memory that they take.
pub(super) struct Parser<R> {
    pub tokens: Tokens<R>,
    pub problem: Problem,
    pub memory: usize,
}

pub(super) fn bytes_of(vector: &[(usize, RBig)]) -> usize {
    let digits = vector
        .iter()
        .map(|(_, number)| (number.numerator().bit_len() + number.denominator().bit_len()) / 8);
    size_of_val(vector) + digits.sum::<usize>()
}

impl<R: Read> Parser<R> {
    /// Fails if so many more bytes would pass the limit.
    pub fn make_room(&self, bytes: usize) -> Result<(), Refusal> {
        if self.memory + bytes > MOST_MEMORY {
            return Err(self
                .tokens
                .spot
                .refusal("what must be held in memory is beyond the limit of 2 GiB"));
        }
        Ok(())
    }

    pub fn hold(&mut self, bytes: usize) -> Result<(), Refusal> {
        self.memory += BYTES_A_CONSTRAINT + bytes;
        self.make_room(0)
    }

    /// A sparse vector over `known` things, whose length is the last token.
    pub fn vector(&mut self, known: usize, things: &str) -> Result<Vector, Refusal> {
        let (mut terms, mut bytes) = (Vec::new(), 0);
        for _ in 0..self.tokens.as_count()? {
            terms.push((self.tokens.index(known, things)?, self.tokens.number()?));
            bytes += bytes_of(&terms[terms.len() - 1..]);
            self.make_room(3 * bytes)?;
        }
        terms.sort_by_key(|term| term.0);
        if let Some(pair) = terms.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(self
                .tokens
                .spot
                .refusal(format!("this vector has the index {} twice", pair[0].0)));
        }
        terms.retain(|term| !term.1.is_zero());
        Ok(terms.into())
    }

    fn form(&mut self) -> Result<Vector, Refusal> {
        self.vector(self.problem.variables.len(), "variables")
    }

    /// A constraint, and where its name stands.
    pub fn constraint(&mut self) -> Result<(Spot, Constraint), Refusal> {
        self.tokens.word()?;
        let name = self.tokens.spot.clone();
        let sense = match self.tokens.word()? {
            "L" => Sense::AtMost,
            "E" => Sense::Equal,
            "G" => Sense::AtLeast,
            _ => return Err(self.tokens.expected("`E`, `L` or `G`")),
        };
        let right = self.tokens.number()?;
        let left = if self.tokens.word()? == "OBJ" {
            self.problem.objective.clone()
        } else {
            self.form()?
        };
        Ok((name, Constraint { left, sense, right }))
    }

    pub fn section(&mut self, keyword: &str) -> Result<usize, Refusal> {
        self.tokens.keyword(keyword)?;
        self.tokens.count()
    }

    pub fn read_problem(&mut self) -> Result<(), Refusal> {
        self.tokens.keyword("VER")?;
        if !matches!(self.tokens.word()?, "1.0" | "1.1") {
            return Err(self.tokens.expected("version 1.0 or 1.1"));
        }
        for _ in 0..self.section("VAR")? {
            let length = self.tokens.word()?.len();
            self.hold(length)?;
            self.problem.variables.push(self.tokens.spot.clone());
        }
        let width = self.problem.variables.len();
        self.problem.is_integer = vec![false; width];
        for _ in 0..self.section("INT")? {
            self.problem.is_integer[self.tokens.index(width, "variables")?] = true;
        }
        self.tokens.keyword("OBJ")?;
        self.problem.objective_spot = self.tokens.spot.clone();
        self.tokens.keyword("min")?;
        self.tokens.word()?;
        self.problem.objective = self.form()?;
        self.hold(bytes_of(&self.problem.objective))?;

        let count = self.section("CON")?;
        self.problem.constraints_spot = self.tokens.spot.clone();
        // Which of them are bounds makes no difference.
        self.tokens.count()?;
        for _ in 0..count {
            let (name, constraint) = self.constraint()?;
            self.hold(3 * name.token.len() + bytes_of(&constraint.left))?;
            self.problem.constraints.push((name, constraint));
        }
        Ok(())
    }

    /// Also checks that each solution meets the problem, and that one is within the range.
    pub fn read_claim(&mut self, is_stopped: &dyn Fn() -> bool) -> Result<Claim, Refusal> {
        self.tokens.keyword("RTP")?;
        let (mut claim, mut high) =
            (Claim { spot: self.tokens.spot.clone(), ..Claim::default() }, None);
        match self.tokens.word()? {
            "infeas" => claim.is_infeasible = true,
            "range" => (claim.low, high) = (self.bound("-inf")?, self.bound("inf")?),
            _ => return Err(self.tokens.expected("`range` or `infeas`")),
        }
        for _ in 0..self.section("SOL")? {
            let solution = if is_stopped() { Err(Refusal::Stopped) } else { self.solution() }?;
            claim.best = claim.best.into_iter().chain([solution]).min();
        }
        if high.is_some_and(|high| claim.best.as_ref().is_none_or(|best| best.0 > high)) {
            return Err(claim
                .spot
                .refusal("no solution under `SOL` costs as little as the range says"));
        }
        Ok(claim)
    }

    fn bound(&mut self, infinity: &str) -> Result<Option<RBig>, Refusal> {
        if self.tokens.word()? == infinity { Ok(None) } else { self.tokens.as_number().map(Some) }
    }

    fn solution(&mut self) -> Result<(RBig, Vector), Refusal> {
        self.tokens.word()?;
        let name = self.tokens.spot.clone();
        self.tokens.word()?;
        let (values, problem) = (self.form()?, &self.problem);
        if values.iter().any(|(at, value)| problem.is_integer[*at] && !value.denominator().is_one())
        {
            return Err(name.refusal("this solution gives an integer variable a fraction"));
        }
        let value = |vector| value_at(vector, &values).map_err(|cause| name.refusal(cause));
        for (spot, constraint) in &problem.constraints {
            if !constraint.holds_at(&value(&constraint.left)?) {
                return Err(name.refusal(format!(
                    "this solution breaks the constraint on line {}",
                    spot.line
                )));
            }
        }
        Ok((value(&problem.objective)?, values))
    }
}
