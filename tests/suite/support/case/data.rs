//! Rules over a case's data. Each is drawn as a text, together with a function that works out its value.

use std::fmt;
use std::rc::Rc;

use fastrand::Rng;

use super::{Case, CaseTerm};

/// Values are whole multiples of one over this.
pub const UNIT: i64 = 1_000_000;
const KINDS: [&str; 4] = ["product", "offer", "seller", "listing"];

pub type Terms<'a> = &'a dyn Fn(CaseTerm) -> i64;
/// From a plan's terms and the position of each index.
type Evaluation<T> = Rc<dyn Fn(Terms, &[usize]) -> T>;

/// From the positions of its first index, and of any product.
type TermOf = fn(usize, Option<usize>) -> CaseTerm;

#[derive(Clone)]
pub struct Drawn<T> {
    pub text: String,
    evaluation: Evaluation<T>,
}

impl<T> Drawn<T> {
    fn new(text: String, evaluation: impl Fn(Terms, &[usize]) -> T + 'static) -> Self {
        Self { text, evaluation: Rc::new(evaluation) }
    }

    pub fn value(&self, terms: Terms) -> T {
        (self.evaluation)(terms, &[])
    }
}

impl<T> fmt::Debug for Drawn<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// Everything has the attribute `w`, with these tenths. What has an even position also has a tag.
fn tenths(at: usize) -> i64 {
    (at as i64 * 17 + 12) % 31 - 6
}

pub(super) fn attributes(at: usize, owner: &str) -> String {
    let tag = if at.is_multiple_of(2) { format!(", {owner}_tag = 'Red'") } else { String::new() };
    format!("{{ w = {}e-1{tag} }}", tenths(at))
}

struct Drawer<'a> {
    case: &'a Case,
    random: Rng,
    /// The kind of each index.
    scope: Vec<usize>,
}

impl Case {
    pub fn with_data(mut self, rules: usize, has_a_goal: bool, seed: u64) -> Self {
        let mut drawer = Drawer { case: &self, random: Rng::with_seed(seed), scope: Vec::new() };
        let data_rules = (0..rules).map(|_| drawer.rule()).collect();
        let data_goal = has_a_goal.then(|| (drawer.random.bool(), drawer.sum(2)));
        (self.data_rules, self.data_goal) = (data_rules, data_goal);
        self
    }

    pub fn has_data(&self) -> bool {
        !self.data_rules.is_empty() || self.data_goal.is_some()
    }

    /// Whether the shop or a seller has it.
    pub fn knows(&self, product: usize) -> bool {
        let mut listings = self.sellers.iter().flat_map(|seller| &seller.listings);
        let mut in_offers = self.all_offers().flat_map(|offer| &offer.items);
        product < self.priced_count()
            || listings.any(|listing| listing.product == product)
            || in_offers.any(|item| item.0 == product)
    }
}

impl Drawer<'_> {
    /// A loop's text and its positions. Its index stays in the scope.
    fn open_a_loop(&mut self) -> (String, Vec<usize>) {
        let case = self.case;
        let listings = case.sellers.iter().map(|seller| seller.listings.len()).sum();
        let sizes = [case.products.len(), case.all_offers().count(), case.sellers.len(), listings];
        let kind = self
            .random
            .choice(Vec::from_iter(
                (0..4).filter(|&kind| sizes[kind] > 0 && (kind > 0 || case.knows(0))),
            ))
            .unwrap();
        let (index, mut members) =
            (format!("i{}", self.scope.len()), Vec::from_iter(0..sizes[kind]));
        let owner = KINDS[kind];
        let (test, passes): (String, fn(usize) -> bool) = match self.random.u8(..8) {
            0 => (format!("{index}.{owner}_tag"), |at| at % 2 == 0),
            1 => (format!("not {index}.{owner}Tag = \"red\" or {index}.W < 0"), |at| {
                at % 2 == 1 || tenths(at) < 0
            }),
            2 => (format!("0 < {index}.w <= 2"), |at| (1..=20).contains(&tenths(at))),
            _ => ("1 < 2".into(), |_| true),
        };
        members
            .retain(|&at| passes(at) && (kind > 0 || (case.products[at].0 > 0 && case.knows(at))));
        self.scope.push(kind);
        let wanted = if kind == 0 { format!("{index}.wanted > 0 and ") } else { String::new() };
        (format!(" for {owner} {index} where {wanted}({test})"), members)
    }

    /// The body's values under one loop.
    fn repeated<T: 'static>(&mut self, body: impl FnOnce(&mut Self) -> Drawn<T>) -> Drawn<Vec<T>> {
        let (text, members) = self.open_a_loop();
        let body = body(self);
        self.scope.pop();
        Drawn::new(body.text + &text, move |terms, bound| {
            members.iter().map(|&at| (body.evaluation)(terms, &[bound, &[at]].concat())).collect()
        })
    }

    fn rule(&mut self) -> Drawn<bool> {
        let loops = Vec::from_iter((0..self.random.usize(..3)).map(|_| self.open_a_loop()));
        let body = self.condition(2);
        self.scope.clear();
        let mut instances = vec![Vec::new()];
        for (_, members) in &loops {
            instances = instances
                .iter()
                .flat_map(|bound| members.iter().map(move |&at| [bound, &[at][..]].concat()))
                .collect();
        }
        let text = loops.iter().fold(body.text, |text, (more, _)| text + more);
        Drawn::new(text, move |terms, _| {
            instances.iter().all(|bound| (body.evaluation)(terms, bound))
        })
    }

    fn condition(&mut self, depth: u8) -> Drawn<bool> {
        let (left, limit) = (self.sum(depth), self.random.i64(-5..40));
        let (own, bound) = (Rc::clone(&left.evaluation), limit * UNIT / 10);
        let (left, limit) = (left.text, limit as f64 / 10.0);
        match self.random.u8(..9) {
            0 | 1 => Drawn::new(format!("{left} <= {limit:.1}"), move |t, b| own(t, b) <= bound),
            2 => Drawn::new(format!("{left} > {limit:.1}"), move |t, b| own(t, b) > bound),
            3 => Drawn::new(format!("{left} != 1.0"), move |t, b| own(t, b) != UNIT),
            4 => Drawn::new(format!("{limit:.1} <= {left} < 99.5"), move |t, b| {
                (bound..99 * UNIT + UNIT / 2).contains(&own(t, b))
            }),
            5 | 6 => {
                let Drawn { text, evaluation: right } = self.sum(depth);
                Drawn::new(format!("{left} <= 70% ({text})"), move |t, b| {
                    10 * own(t, b) <= 7 * right(t, b)
                })
            }
            _ => {
                let Drawn { text, evaluation: then } = self.condition(depth.saturating_sub(1));
                Drawn::new(format!("if {left} >= {limit:.1} then ({text})"), move |t, b| {
                    own(t, b) < bound || then(t, b)
                })
            }
        }
    }

    /// It is in the shop's units for sure, and has a term.
    fn sum(&mut self, depth: u8) -> Drawn<i64> {
        let Drawn { text, evaluation: first } = self.operand(depth);
        if self.random.u8(..3) > 0 {
            return Drawn::new(format!("100% {text}"), move |t, b| first(t, b));
        }
        let Drawn { text: other, evaluation: second } = self.operand(depth);
        Drawn::new(format!("{text} - 50% {other}"), move |t, b| first(t, b) - second(t, b) / 2)
    }

    fn operand(&mut self, depth: u8) -> Drawn<i64> {
        let inner = depth.saturating_sub(1);
        let (word, floor) = (self.random.usize(..8), self.random.i64(0..=2));
        match word {
            _ if depth == 0 || word > 3 => self.term(),
            0 => {
                let Drawn { text, evaluation } = self.repeated(|this| this.sum(inner));
                Drawn::new(format!("sum({text})"), move |t, b| evaluation(t, b).iter().sum())
            }
            1 => {
                let Drawn { text, evaluation } = self.repeated(|this| this.condition(inner));
                Drawn::new(format!("count({text})"), move |t, b| {
                    evaluation(t, b).iter().filter(|&&it| it).count() as i64 * UNIT
                })
            }
            _ => {
                let Drawn { text, evaluation } = self.repeated(|this| this.sum(inner));
                let choose = if word == 2 { i64::max } else { i64::min };
                let text = format!("{}({floor}, {text})", if word == 2 { "max" } else { "min" });
                Drawn::new(text, move |t, b| {
                    evaluation(t, b).into_iter().fold(floor * UNIT, choose)
                })
            }
        }
    }

    fn term(&mut self) -> Drawn<i64> {
        if self.scope.is_empty() || self.random.u8(..4) == 0 {
            let term = self.case.term(&mut self.random);
            return Drawn::new(term.text(), move |t, _| t(term) * UNIT);
        }
        let slot = self.random.usize(..self.scope.len());
        let product = self.scope.iter().position(|&kind| kind == 0);
        let (word, term): (&str, TermOf) = match (self.scope[slot], self.random.u8(..3)) {
            (0, 0) => ("single", |at, _| CaseTerm::Single(Some(at))),
            (0, _) => ("bought", |at, _| CaseTerm::Bought(Some(at))),
            (1, 0) => ("offer", |at, _| CaseTerm::Offer(Some(at))),
            (1, 1) => ("used", |at, _| CaseTerm::Used(Some(at))),
            (1, _) => ("items", |at, product| CaseTerm::ItemsOf(Some(at), product)),
            (2, 0) => ("seller", |at, _| CaseTerm::Seller(Some(at))),
            (2, 1) => ("spent", |at, _| CaseTerm::Spent(Some(at))),
            (2, _) => ("supplied", CaseTerm::Supplied),
            _ => ("supplied", |at, _| CaseTerm::FromAListing(at)),
        };
        let has_two = word == "items" || (word == "supplied" && self.scope[slot] == 2);
        let second =
            product.filter(|_| has_two).map(|slot| format!("[i{slot}]")).unwrap_or_default();
        let is_weighed = self.random.bool();
        let weight = if is_weighed { format!("i{slot}.w * ") } else { String::new() };
        Drawn::new(format!("{weight}{word}[i{slot}]{second}"), move |t, bound| {
            let weight = if is_weighed { tenths(bound[slot]) } else { 10 };
            t(term(bound[slot], product.map(|slot| bound[slot]))) * weight * UNIT / 10
        })
    }
}
