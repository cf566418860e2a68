//! Seeded random instances, as plain data that owes nothing to the library.

use std::fmt::Write;
use std::ops::RangeInclusive;

use fastrand::Rng;
use shopilp::Instance;

#[derive(Debug, Clone)]
pub struct Case {
    /// The count and the unit price of each product.
    pub products: Vec<(i64, i64)>,
    pub offers: Vec<CaseOffer>,
    pub rules: Vec<CaseRule>,
    pub allows_extra: bool,
}

#[derive(Debug, Clone, Default)]
pub struct CaseOffer {
    pub items: Vec<(usize, i64)>,
    pub choose: Vec<(i64, Vec<usize>)>,
    pub price: i64,
    pub percent_off: Option<i64>,
    pub limit: Option<i64>,
}

/// `None` stands for `*`.
#[derive(Debug, Clone, Copy)]
pub enum CaseTerm {
    Offer(Option<usize>),
    Used(Option<usize>),
    Single(Option<usize>),
    Cost,
}

#[derive(Debug, Clone)]
pub struct CaseRule {
    pub terms: Vec<(i64, CaseTerm)>,
    pub relation: &'static str,
    pub constant: i64,
}

/// What to draw a case from.
#[derive(Clone)]
pub struct Shape {
    pub products: RangeInclusive<usize>,
    pub counts: RangeInclusive<i64>,
    pub prices: RangeInclusive<i64>,
    pub offers: RangeInclusive<usize>,
    /// An offer's price, in percent of its items' regular price.
    pub offer_percent: RangeInclusive<i64>,
    pub most_of_each: i64,
    pub has_shop_features: bool,
    pub rules: RangeInclusive<usize>,
    pub may_allow_extra: bool,
}

/// Small enough for brute force.
pub const TINY: Shape = Shape {
    products: 1..=4,
    counts: 0..=4,
    prices: 0..=30,
    offers: 0..=6,
    offer_percent: 50..=105,
    most_of_each: 2,
    has_shop_features: false,
    rules: 0..=0,
    may_allow_extra: false,
};

impl Shape {
    /// A case for each seed below `count`.
    pub fn cases(self, count: u64) -> impl Iterator<Item = Case> {
        (0..count).map(move |seed| self.draw(&mut Rng::with_seed(seed)))
    }

    fn draw(&self, random: &mut Rng) -> Case {
        let products = (0..random.usize(self.products.clone()))
            .map(|_| (random.i64(self.counts.clone()), random.i64(self.prices.clone())))
            .collect();
        let allows_extra = self.may_allow_extra && random.u8(..3) == 0;
        let mut case = Case { products, offers: vec![], rules: vec![], allows_extra };
        for _ in 0..random.usize(self.offers.clone()) {
            case.offers.push(self.offer(&case, random));
        }
        for _ in 0..random.usize(self.rules.clone()) {
            case.rules.push(rule(&case, random));
        }
        case
    }

    fn offer(&self, case: &Case, random: &mut Rng) -> CaseOffer {
        let some_products = |random: &mut Rng| {
            let size = random.usize(1..=3);
            random.choose_multiple(0..case.products.len(), size)
        };
        let has = |random: &mut Rng, one_in: u8| self.has_shop_features && random.u8(..one_in) == 0;
        let mut offer = CaseOffer::default();
        while offer.choose.len() < 2 && has(random, 3) {
            offer.choose.push((random.i64(1..=2), some_products(random)));
        }
        if offer.choose.is_empty() || has(random, 4) {
            let products = some_products(random).into_iter();
            offer.items =
                products.map(|product| (product, random.i64(1..=self.most_of_each))).collect();
        }
        let parts =
            offer.items.iter().copied().chain(offer.choose.iter().map(|it| (it.1[0], it.0)));
        let regular: i64 = parts.map(|(product, count)| count * case.products[product].1).sum();
        offer.price = regular * random.i64(self.offer_percent.clone()) / 100 + random.i64(0..=2);
        offer.percent_off = has(random, 4).then(|| random.i64(0..=60));
        offer.limit = has(random, 4).then(|| random.i64(0..=2));
        offer
    }
}

fn rule(case: &Case, random: &mut Rng) -> CaseRule {
    let relation = ["<=", "<=", "<=", ">=", ">=", "=", "<", ">"][random.usize(..8)];
    let one_or_all = |random: &mut Rng, size: usize| {
        (size > 0 && random.u8(..5) > 0).then(|| random.usize(..size))
    };
    let mut terms = Vec::new();
    for _ in 0..random.u8(1..=3) {
        let term = match random.u8(..5) {
            0 | 1 => CaseTerm::Offer(one_or_all(random, case.offers.len())),
            2 | 3 => CaseTerm::Used(one_or_all(random, case.offers.len())),
            _ => CaseTerm::Single(one_or_all(random, case.products.len())),
        };
        terms.push(([1, 1, 1, 2, 3, -1, -2][random.usize(..7)], term));
    }
    let mut constant = random.i64(0..=2);
    if random.u8(..6) == 0 {
        let sign = if random.bool() { 1 } else { -1 };
        terms.truncate(random.usize(..2));
        terms.push((sign, CaseTerm::Cost));
        constant = sign * (case.regular_price() * random.i64(70..=100) / 100);
    }
    CaseRule { terms, relation, constant }
}

impl Case {
    pub fn regular_price(&self) -> i64 {
        self.products.iter().map(|(count, price)| count * price).sum()
    }

    /// As a shop file. Product 3 is `p3`, and offers and rules are named likewise.
    pub fn to_toml(&self) -> String {
        let mut text = String::from("decimals = 0\nrules = [\n");
        for (index, rule) in self.rules.iter().enumerate() {
            let terms: Vec<_> =
                rule.terms.iter().map(|(size, term)| format!("{size} {}", term.text())).collect();
            writeln!(
                text,
                "\"r{index}: {} {} {}\",",
                terms.join(" + "),
                rule.relation,
                rule.constant
            )
            .unwrap();
        }
        text += "]\n[products]\n";
        text.extend(self.products.iter().enumerate().map(|(at, it)| format!("p{at} = {}\n", it.1)));
        text += "[basket]\n";
        let wanted = self.products.iter().enumerate().filter(|(at, it)| it.0 > 0 || at % 2 == 0);
        text.extend(wanted.map(|(at, it)| format!("p{at} = {}\n", it.0)));
        for (index, offer) in self.offers.iter().enumerate() {
            let items: Vec<_> =
                offer.items.iter().map(|(at, count)| format!("p{at} = {count}")).collect();
            let places = offer.choose.iter().map(|(count, from)| {
                let from: Vec<_> = from.iter().map(|at| format!("p{at}")).collect();
                format!("{{ count = {count}, from = {from:?} }}")
            });
            let (items, places) = (items.join(", "), places.collect::<Vec<_>>().join(", "));
            writeln!(
                text,
                "[[offers]]\nname = \"o{index}\"\nitems = {{ {items} }}\nchoose = [{places}]"
            )
            .unwrap();
            text += &offer
                .percent_off
                .map_or(format!("price = {}\n", offer.price), |it| format!("percent_off = {it}\n"));
            text.extend(offer.limit.map(|limit| format!("limit = {limit}\n")));
        }
        text
    }

    pub fn instance(&self) -> Instance {
        let mut instance = Instance::parse(&self.to_toml()).unwrap();
        instance.set_allow_extra(self.allows_extra);
        instance
    }
}

impl CaseTerm {
    fn text(self) -> String {
        let name = |prefix, at: Option<usize>| at.map_or("*".into(), |at| format!("{prefix}{at}"));
        match self {
            Self::Offer(at) => format!("offer[{}]", name("o", at)),
            Self::Used(at) => format!("used[{}]", name("o", at)),
            Self::Single(at) => format!("single[{}]", name("p", at)),
            Self::Cost => "cost".into(),
        }
    }
}

/// One connected basket that takes the solver many seconds to prove.
pub fn hard_case() -> Case {
    let shape = Shape {
        products: 150..=150,
        counts: 2..=8,
        prices: 100..=999,
        offers: 1500..=1500,
        offer_percent: 78..=82,
        most_of_each: 3,
        ..TINY
    };
    let mut case = shape.cases(1).next().unwrap();
    case.offers.retain(|offer| offer.items.len() == 3);
    case
}
