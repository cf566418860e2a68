//! The steps of a VIPR certificate, as text.

use std::fmt::{self, Write};

use dashu_int::IBig;
use dashu_ratio::RBig;

/// A constraint as the format writes it: `L` or `G`, the right side, and the terms.
pub(in crate::solver) fn statement(
    sense: char,
    right: i128,
    terms: impl IntoIterator<Item = (usize, i64)>,
) -> String {
    format!("{sense} {right} {}", sparse_vector(terms))
}

/// The number of terms that are not 0, and then each index and value.
pub(crate) fn sparse_vector(terms: impl IntoIterator<Item = (usize, i64)>) -> String {
    let (mut length, mut pairs) = (0, String::new());
    for (index, coefficient) in terms.into_iter().filter(|term| term.1 != 0) {
        length += 1;
        let _ = write!(pairs, " {index} {coefficient}");
    }
    format!("{length}{pairs}")
}

/// Each method adds a step that states `claim`, and returns the step's index.
#[derive(Default)]
pub(in crate::solver) struct Steps {
    pub text: String,
    /// The index of the next step.
    pub next: usize,
}

impl Steps {
    fn add(&mut self, claim: &str, reason: fmt::Arguments) -> usize {
        let _ = writeln!(self.text, "s{} {claim} {{ {reason} }} -1", self.next);
        self.next += 1;
        self.next - 1
    }

    pub fn assume(&mut self, claim: &str) -> usize {
        self.add(claim, format_args!("asm"))
    }

    /// `reason` is `lin` or `rnd`. Each weight is divided by `denominator`.
    pub fn combine(
        &mut self,
        claim: &str,
        reason: &str,
        weights: &[(usize, IBig)],
        denominator: &IBig,
    ) -> usize {
        // The format's own checker reads only integers and fractions in lowest terms.
        let reduced = |weight: &IBig| RBig::from_parts_signed(weight.clone(), denominator.clone());
        let pairs = fmt::from_fn(|f| {
            weights.iter().try_for_each(|(at, weight)| write!(f, " {at} {}", reduced(weight)))
        });
        self.add(claim, format_args!("{reason} {}{pairs}", weights.len()))
    }

    /// Each of the two `proofs` rests on one of the `assumptions`.
    pub fn unsplit(&mut self, claim: &str, proofs: [usize; 2], assumptions: [usize; 2]) -> usize {
        self.add(
            claim,
            format_args!("uns {} {} {} {}", proofs[0], assumptions[0], proofs[1], assumptions[1]),
        )
    }
}
