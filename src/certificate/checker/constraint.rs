//! Linear constraints in exact fractions, and what follows from them.

use std::collections::BTreeMap;
use std::rc::Rc;

use dashu_base::{BitTest, Gcd, Sign};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

/// A sum of fractions with unlike denominators could otherwise grow without end.
const MOST_BITS: usize = 1 << 16;

/// Indices in rising order, each with a value that is not 0.
pub(crate) type Vector = Rc<[(usize, RBig)]>;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Sense {
    AtMost = -1,
    Equal = 0,
    AtLeast = 1,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Constraint {
    pub left: Vector,
    pub sense: Sense,
    pub right: RBig,
}

impl Constraint {
    pub fn holds_at(&self, value: &RBig) -> bool {
        *value == self.right || value.cmp(&self.right) as i8 == self.sense as i8
    }

    pub fn is_absurd(&self) -> bool {
        self.left.is_empty() && !self.holds_at(&RBig::ZERO)
    }

    /// Whether `other` plainly follows from this.
    pub fn dominates(&self, other: &Self) -> bool {
        let is_alike =
            (self.sense == Sense::Equal || self.sense == other.sense) && self.left == other.left;
        self.is_absurd() || (is_alike && other.holds_at(&self.right))
    }

    /// The weighted sum.
    pub fn sum(parts: &[(&Self, &RBig)]) -> Result<Self, &'static str> {
        let mut sense = Sense::Equal;
        for &(part, weight) in parts {
            let own = match (part.sense, weight.sign()) {
                (Sense::Equal, _) => sense,
                (Sense::AtLeast, Sign::Positive) | (Sense::AtMost, Sign::Negative) => {
                    Sense::AtLeast
                }
                (Sense::AtMost, Sign::Positive) | (Sense::AtLeast, Sign::Negative) => Sense::AtMost,
            };
            if sense != Sense::Equal && sense != own {
                return Err("its weights mix directions");
            }
            sense = own;
        }

        // Whole numbers over one denominator add up several times as fast as fractions.
        let sizes = parts
            .iter()
            .flat_map(|(part, _)| part.left.iter().map(|term| &term.1).chain([&part.right]));
        let (per_weight, per_size) =
            (common_denominator(parts.iter().map(|part| part.1))?, common_denominator(sizes)?);
        let (mut left, mut right) = (BTreeMap::<usize, IBig>::new(), IBig::ZERO);
        for &(part, weight) in parts {
            let weight = times(weight, &per_weight);
            right += &weight * times(&part.right, &per_size);
            for (at, size) in part.left.iter() {
                *left.entry(*at).or_default() += &weight * times(size, &per_size);
            }
        }
        let fraction = |whole: IBig| RBig::from_parts(whole, &per_weight * &per_size);
        let left = left
            .into_iter()
            .filter(|term| !term.1.is_zero())
            .map(|(at, numerator)| (at, fraction(numerator)));
        Ok(Self { left: left.collect(), sense, right: fraction(right) })
    }

    /// Whether the left side is a whole number at every solution.
    fn is_whole(&self, is_integer: &[bool]) -> bool {
        self.left.iter().all(|(at, size)| is_integer[*at] && size.denominator().is_one())
    }

    /// The Chvátal-Gomory step.
    pub fn rounded(self, is_integer: &[bool]) -> Result<Self, &'static str> {
        if !self.is_whole(is_integer) {
            return Err("rounding needs whole coefficients on integer variables");
        }
        match self.sense {
            Sense::AtMost => Ok(Self { right: self.right.floor().into(), ..self }),
            Sense::AtLeast => Ok(Self { right: self.right.ceil().into(), ..self }),
            Sense::Equal => Ok(self),
        }
    }

    /// Whether this says `f <= b` and `other` says `f >= b + 1`, for whole `f` and `b`.
    pub fn is_split_from(&self, other: &Self, is_integer: &[bool]) -> bool {
        (self.sense, other.sense) == (Sense::AtMost, Sense::AtLeast)
            && self.left == other.left
            && self.is_whole(is_integer)
            && self.right.denominator().is_one()
            && &self.right + RBig::ONE == other.right
    }
}

/// The vector's value at a point.
pub(super) fn value_at(vector: &Vector, point: &Vector) -> Result<RBig, &'static str> {
    let value = |index: &usize| {
        point.binary_search_by_key(index, |entry| entry.0).ok().map(|at| &point[at].1)
    };
    let products: Vec<RBig> =
        vector.iter().filter_map(|(index, size)| Some(size * value(index)?)).collect();
    let denominator = common_denominator(products.iter())?;
    Ok(RBig::from_parts(
        products.iter().map(|product| times(product, &denominator)).sum(),
        denominator,
    ))
}

fn common_denominator<'a>(numbers: impl Iterator<Item = &'a RBig>) -> Result<UBig, &'static str> {
    let mut common = UBig::ONE;
    for own in numbers.map(RBig::denominator).filter(|own| !own.is_one()) {
        if !(&common % own).is_zero() {
            common *= own / (&common).gcd(own);
        }
        if common.bit_len() > MOST_BITS {
            return Err("a common denominator is beyond the limit of 65,536 bits");
        }
    }
    Ok(common)
}

/// The number times a multiple of its denominator.
fn times(number: &RBig, multiple: &UBig) -> IBig {
    if number.denominator() == multiple {
        number.numerator().clone()
    } else {
        number.numerator() * (multiple / number.denominator())
    }
}
