//! Drawing formulas and goals for a case.

use fastrand::Rng;

use super::{Case, CaseFormula, CaseGoal, CaseRule, CaseTerm};

impl Case {
    /// The case with so many formulas and goals, which its `seed` decides.
    pub fn with_logic(mut self, formulas: usize, goals: usize, seed: u64) -> Self {
        let random = &mut Rng::with_seed(seed);
        self.formulas = (0..formulas).map(|_| self.rule(random)).collect();
        self.goals = (0..goals).map(|_| self.goal(random)).collect();
        self
    }

    pub(super) fn term(&self, random: &mut Rng) -> CaseTerm {
        let mut pick = |size: usize| (size > 0 && random.u8(..4) > 0).then(|| random.usize(..size));
        let (offer, product) = (pick(self.all_offers().count()), pick(self.priced_count()));
        let mut terms = vec![CaseTerm::Single(product), CaseTerm::Bought(product), CaseTerm::Cost];
        if self.all_offers().next().is_some() {
            terms.extend([CaseTerm::Offer(offer), CaseTerm::Used(offer)].repeat(2));
            terms.extend([CaseTerm::ItemsOf(offer, product), CaseTerm::Subtotal]);
            terms.extend(offer.map(CaseTerm::Items));
        }
        if !self.sellers.is_empty() {
            let seller = pick(self.sellers.len());
            terms.extend([
                CaseTerm::Seller(seller),
                CaseTerm::Seller(seller),
                CaseTerm::Spent(seller),
            ]);
        }
        terms.extend(pick(self.discount_count()).map(CaseTerm::Taken));
        terms.extend(pick(self.variables.len()).map(CaseTerm::Variable));
        random.choice(terms).unwrap()
    }

    fn sum(&self, random: &mut Rng) -> Vec<(i64, CaseTerm)> {
        let mut terms = vec![([1, 1, 1, 2][random.usize(..4)], self.term(random))];
        if random.u8(..3) == 0 {
            terms.push(([1, 2, -1, -3][random.usize(..4)], self.term(random)));
        }
        terms
    }

    fn comparison(&self, terms: Vec<(i64, CaseTerm)>, random: &mut Rng) -> CaseRule {
        let relation = ["<=", ">=", "=", "!=", "<", ">"][random.usize(..6)];
        let is_money =
            matches!(terms[0].1, CaseTerm::Cost | CaseTerm::Subtotal | CaseTerm::Spent(_));
        let constant = if is_money {
            self.regular_price() * random.i64(60..=100) / 100
        } else {
            random.i64(0..=2)
        };
        CaseRule { terms, relation, constant }
    }

    fn rule(&self, random: &mut Rng) -> CaseFormula {
        if random.u8(..6) > 0 || self.offers.is_empty() {
            return self.formula(random.u8(1..=3), random);
        }
        let of_each =
            [CaseTerm::Offer(None), CaseTerm::Used(None), CaseTerm::ItemsOf(None, Some(0))];
        let terms =
            vec![(1, of_each[random.usize(..3)]), (random.i64(-1..=0), CaseTerm::Used(Some(0)))];
        CaseFormula::Every(self.comparison(terms, random))
    }

    fn formula(&self, depth: u8, random: &mut Rng) -> CaseFormula {
        let part = |random: &mut Rng| self.formula(random.u8(..depth), random);
        match random.u8(..7) {
            0 | 1 if depth == 0 => CaseFormula::Lone(self.term(random)),
            _ if depth == 0 => CaseFormula::Comparison(self.comparison(self.sum(random), random)),
            0 => CaseFormula::Not(part(random).into()),
            1 => CaseFormula::And([part(random), part(random)].into()),
            2 | 3 => CaseFormula::Or([part(random), part(random)].into()),
            _ => CaseFormula::IfThen([part(random), part(random)].into()),
        }
    }

    fn goal(&self, random: &mut Rng) -> CaseGoal {
        match random.u8(..3) {
            0 => CaseGoal { terms: vec![(1, CaseTerm::Cost)], is_maximized: false },
            _ => CaseGoal { terms: self.sum(random), is_maximized: random.bool() },
        }
    }
}
