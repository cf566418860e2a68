//! A case as a shop file.

use super::data::attributes;
use super::{
    Case, CaseCondition, CaseDiscount, CaseFormula, CaseListing, CaseOffer, CasePlace, CaseRule,
    CaseSeller, CaseStep, CaseTerm,
};

/// An inline table of the given entries and of those numbers that are set.
fn table(mut entries: Vec<String>, numbers: &[(&str, Option<i64>)]) -> String {
    entries
        .extend(numbers.iter().filter_map(|(key, number)| Some(format!("{key} = {}", (*number)?))));
    format!("{{ {} }}", entries.join(", "))
}

fn by_product(numbers: impl Iterator<Item = (usize, i64)>) -> String {
    table(numbers.map(|(at, number)| format!("p{at} = {number}")).collect(), &[])
}

fn list(elements: impl Iterator<Item = String>) -> String {
    format!("[{}]", elements.collect::<Vec<_>>().join(", "))
}

impl Case {
    pub fn to_toml(&self) -> String {
        let rules =
            self.rules.iter().enumerate().map(|(at, rule)| format!("'r{at}: {}'", rule.text()));
        let formulas = self
            .formulas
            .iter()
            .enumerate()
            .map(|(at, formula)| format!("'f{at}: {}'", formula.text()));
        let goals = self.goals.iter().map(|goal| {
            format!(
                "'{} {}'",
                if goal.is_maximized { "maximize" } else { "minimize" },
                sum(&goal.terms)
            )
        });
        let data_rules = self.data_rules.iter().map(|rule| format!("'{}'", rule.text));
        let data_goal = self.data_goal.iter().map(|(is_maximized, sum)| {
            format!("'{} {}'", if *is_maximized { "maximize" } else { "minimize" }, sum.text)
        });
        let goals = data_rules.chain(goals).chain(data_goal);
        let known = (0..self.products.len()).filter(|&at| self.has_data() && self.knows(at));
        let variables =
            self.variables.iter().enumerate().map(|(at, (low, high, cost))| {
                format!("'var v{at} in {low}..{high} costs {cost}'")
            });
        let counts = self.products.iter().map(|product| product.0).enumerate();
        let wanted = counts.filter(|(at, count)| *count > 0 || at % 2 == 0);
        let wanted = wanted.map(|(at, count)| format!("p{at} = {count}"));
        let alternatives = self.alternatives.iter().map(|(products, count)| {
            format!(
                "'{}' = {count}",
                Vec::from_iter(products.iter().map(|at| format!("p{at}"))).join("|")
            )
        });
        let prices = self.products[..self.priced_count()].iter().map(|product| product.1);
        let sellers = self
            .sellers
            .iter()
            .enumerate()
            .map(|(at, seller)| format!("s{at} = {}", seller.text(at, self)));
        let lines = [
            "decimals = 0".into(),
            format!("rounding = '{}'", self.rounding.unwrap_or("half-up")),
            format!("round_on = '{}'", if self.rounds_once { "offer" } else { "item" }),
            format!("rules = {}", list(rules.chain(formulas).chain(goals).chain(variables))),
            format!("products = {}", by_product(prices.enumerate())),
            format!(
                "attributes = {}",
                table(
                    known.map(|at| format!("p{at} = {}", attributes(at, "product"))).collect(),
                    &[]
                )
            ),
            format!("sellers = {}", table(sellers.collect(), &[])),
            match self.fillers.first().filter(|_| self.fills_every_product) {
                Some((_, most)) => format!("fillers = {{ '*' = {most} }}"),
                None => format!("fillers = {}", by_product(self.fillers.iter().copied())),
            },
            format!("basket = {}", table(wanted.chain(alternatives).collect(), &[])),
            format!(
                "offers = {}",
                list(self.offers.iter().enumerate().map(|(at, offer)| offer.text(at, self)))
            ),
            format!(
                "discounts = {}",
                list(
                    self.discounts.iter().enumerate().map(|(at, discount)| discount.text(at, self))
                )
            ),
        ];
        lines.join("\n")
    }

    fn attributes_of(&self, at: usize, owner: &str) -> String {
        format!(
            "attributes = {}",
            if self.has_data() { attributes(at, owner) } else { "{}".into() }
        )
    }

    fn selection(&self, products: &[usize]) -> String {
        let name = |at: usize| format!("'p{at}'");
        if self.writes_except {
            let others = (0..self.priced_count()).filter(|at| !products.contains(at));
            return format!("except = {}", list(others.map(name)));
        }
        format!("from = {}", list(products.iter().copied().map(name)))
    }

    fn requires(&self, conditions: &[CaseCondition]) -> String {
        let text = |condition: &CaseCondition| {
            table(
                vec![self.selection(&condition.from)],
                &[("count", condition.count), ("spend", condition.spend)],
            )
        };
        format!("requires = {}", list(conditions.iter().map(text)))
    }
}

impl CaseOffer {
    fn text(&self, index: usize, case: &Case) -> String {
        let mut entries = vec![
            format!("name = 'o{index}'"),
            format!("items = {}", by_product(self.items.iter().copied())),
            case.attributes_of(index, "offer"),
        ];
        if index < case.offers.len() {
            entries.push(format!(
                "choose = {}",
                list(self.choose.iter().map(|place| place.text(case)))
            ));
            entries.push(case.requires(&self.requires));
        }
        let Self { price, percent_off, amount_off, spend, limit, weight, .. } = *self;
        table(
            entries,
            &[
                ("price", price),
                ("percent_off", percent_off),
                ("amount_off", amount_off),
                ("spend", spend),
                ("limit", limit),
                ("weight", weight),
            ],
        )
    }
}

impl CasePlace {
    fn text(&self, case: &Case) -> String {
        let from = case.selection(&self.from);
        let Self { min, max, each, percent_off, cheapest, .. } = *self;
        let size = if max == Some(min) {
            vec![("count", max)]
        } else {
            vec![("min", Some(min)), ("max", max)]
        };
        let price = vec![("each", each), ("percent_off", percent_off), ("cheapest", cheapest)];
        let surcharge = format!("surcharge = {}", by_product(self.surcharges.iter().copied()));
        table(vec![from, surcharge], &[size, price].concat())
    }
}

impl CaseDiscount {
    fn text(&self, index: usize, case: &Case) -> String {
        let mut entries = vec![format!("name = 'd{index}'")];
        entries.extend((index < case.discounts.len()).then(|| case.requires(&self.requires)));
        entries.extend(self.scope.as_ref().map(|scope| case.selection(scope)));
        entries.extend(self.is_on_regular.then(|| "spend_on = 'regular'".into()));
        entries.extend(self.tier.map(|tier| format!("tier = 't{tier}'")));
        let Self { percent_off, amount_off, spend, max_off, .. } = *self;
        table(
            entries,
            &[
                ("percent_off", percent_off),
                ("amount_off", amount_off),
                ("spend", spend),
                ("max_off", max_off),
            ],
        )
    }
}

impl CaseSeller {
    fn text(&self, index: usize, case: &Case) -> String {
        let first = case.sellers[..index].iter().map(|seller| seller.listings.len()).sum();
        let listings = self.listings.iter().zip(first..).map(|(listing, at)| {
            let CaseListing { product, price, stock, min, multiple, weight, lot } = *listing;
            let texts =
                [format!("product = 'p{product}'"), case.attributes_of(at, "listing")].into_iter();
            let texts = texts.chain(lot.map(|lot| format!("lot = '{lot}'")));
            let numbers = [("price", Some(price)), ("stock", stock), ("min", min)];
            let terms = [("multiple", multiple), ("weight", weight)];
            table(texts.collect(), &[&numbers[..], &terms].concat())
        });
        let steps = self.steps.iter().map(|CaseStep { measure, from, shipping }| {
            format!("{{ from_{measure} = {from}, shipping = {shipping} }}")
        });
        let earlier = Case { sellers: case.sellers[..index].to_vec(), ..case.clone() };
        let offers = self
            .offers
            .iter()
            .zip(earlier.all_offers().count()..)
            .map(|(offer, at)| offer.text(at, case));
        let discounts = self
            .discounts
            .iter()
            .zip(earlier.discount_count()..)
            .map(|(discount, at)| discount.text(at, case));
        let Self { shipping, free_from, min_order, .. } = *self;
        let terms = [("shipping", shipping), ("free_from", free_from), ("min_order", min_order)];
        table(
            vec![
                format!("listings = {}", list(listings)),
                format!("steps = {}", list(steps)),
                format!("offers = {}", list(offers)),
                format!("discounts = {}", list(discounts)),
                case.attributes_of(index, "seller"),
            ],
            &terms,
        )
    }
}

fn sum(terms: &[(i64, CaseTerm)]) -> String {
    let terms = terms.iter().map(|(size, term)| format!("{size} {}", term.text()));
    terms.collect::<Vec<_>>().join(" + ")
}

impl CaseRule {
    fn text(&self) -> String {
        format!("{} {} {}", sum(&self.terms), self.relation, self.constant)
    }
}

impl CaseFormula {
    /// With only the parentheses that it needs.
    fn text(&self) -> String {
        let within = |part: &Self, loosest: u8| {
            let looseness = match part {
                Self::IfThen(_) => 3,
                Self::Or(_) => 2,
                Self::And(_) => 1,
                _ => 0,
            };
            if looseness > loosest { format!("({})", part.text()) } else { part.text() }
        };
        match self {
            Self::Comparison(rule) => rule.text(),
            Self::Lone(term) => term.text(),
            Self::Every(rule) => format!("every {}", rule.text()),
            Self::Not(inner) => format!("not {}", within(inner, 0)),
            Self::And(parts) => format!("{} and {}", within(&parts[0], 1), within(&parts[1], 1)),
            Self::Or(parts) => format!("{} or {}", within(&parts[0], 2), within(&parts[1], 2)),
            Self::IfThen(parts) => format!("if {} then {}", within(&parts[0], 2), parts[1].text()),
        }
    }
}

impl CaseTerm {
    pub(super) fn text(self) -> String {
        let name = |prefix, at: Option<usize>| at.map_or("*".into(), |at| format!("{prefix}{at}"));
        match self {
            Self::Offer(at) => format!("offer[{}]", name("o", at)),
            Self::Used(at) => format!("used[{}]", name("o", at)),
            Self::Single(at) => format!("single[{}]", name("p", at)),
            Self::Items(at) => format!("items[o{at}]"),
            Self::ItemsOf(offer, product) => {
                format!("items[{}][{}]", name("o", offer), name("p", product))
            }
            Self::Bought(at) => format!("bought[{}]", name("p", at)),
            Self::Taken(at) => format!("used[d{at}]"),
            Self::Variable(at) => format!("v{at}"),
            Self::Seller(at) => format!("seller[{}]", name("s", at)),
            Self::Spent(at) => format!("spent[{}]", name("s", at)),
            Self::Supplied(..) | Self::FromAListing(_) => unreachable!("only an index names these"),
            Self::Subtotal => "subtotal".into(),
            Self::Cost => "cost".into(),
        }
    }
}
