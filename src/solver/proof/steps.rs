//! The steps of a VIPR certificate, as text.

use std::fmt::{self, Display, Write};

use dashu_base::UnsignedAbs;
use dashu_int::{IBig, UBig};

/// What a step's whole weights are divided by.
#[derive(Clone, Copy)]
pub(in crate::solver) enum Scale {
    Divisor(i64),
    /// 10 to this power.
    Decimals(usize),
}

impl Scale {
    pub fn size(self) -> IBig {
        match self {
            Self::Divisor(divisor) => divisor.into(),
            Self::Decimals(decimals) => IBig::from(10).pow(decimals),
        }
    }
}

struct Weight<'a>(&'a IBig, Scale);

impl Display for Weight<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let decimals = match self.1 {
            Scale::Divisor(1) => return self.0.fmt(f),
            Scale::Divisor(divisor) => return write!(f, "{}/{divisor}", self.0),
            Scale::Decimals(decimals) => decimals,
        };
        let size: UBig = self.0.unsigned_abs();
        let digits = format!("{:0>1$}", size.to_string(), decimals + 1);
        let (whole, part) = digits.split_at(digits.len() - decimals);
        let (sign, part) =
            (if *self.0 < IBig::ZERO { "-" } else { "" }, part.trim_end_matches('0'));
        write!(f, "{sign}{whole}{}{part}", if part.is_empty() { "" } else { "." })
    }
}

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
    for (index, size) in terms.into_iter().filter(|term| term.1 != 0) {
        length += 1;
        let _ = write!(pairs, " {index} {size}");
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

    /// `reason` is `lin` or `rnd`.
    pub fn combine(
        &mut self,
        claim: &str,
        reason: &str,
        weights: &[(usize, IBig)],
        scale: Scale,
    ) -> usize {
        let pairs = fmt::from_fn(|f| {
            weights.iter().try_for_each(|(at, it)| write!(f, " {at} {}", Weight(it, scale)))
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
