//! The basket's items, grouped by the offer that takes them or the seller who sends them.

use std::collections::HashMap;

use serde::Serialize;

use super::sections::times;
use crate::explain::Explanation;
use crate::report::receipt::contents;
use crate::shop::Plan;
use crate::text::{called, printable};

const MOST_GROUPS: usize = 36;
const MOST_KINDS: usize = 40;
/// A longer line of items is drawn this long, and marked as cut.
const MOST_DRAWN: u64 = 8;
/// As many as the page's style has.
const COLOURS: usize = 10;

#[derive(Serialize)]
pub(super) struct Picture {
    groups: Vec<Group>,
}

#[derive(Serialize)]
struct Group {
    name: String,
    /// Empty for the singles.
    times: String,
    paid: String,
    kinds: Vec<Kind>,
    /// Empty except for a parcel.
    footer: String,
}

/// So many items of one product, on the same terms.
#[derive(Serialize)]
struct Kind {
    name: String,
    terms: String,
    /// Empty except for a listing.
    details: String,
    is_reduced: bool,
    count: u64,
    drawn: u64,
    colour: usize,
}

impl Picture {
    /// `None` if the plan is too large to be drawn whole.
    pub fn new(explanation: &Explanation, plan: &Plan) -> Option<Self> {
        let positions: HashMap<&str, usize> =
            plan.lines.iter().map(|line| &*line.product).zip(0..).collect();
        let kind = |product: &str, count: u64, terms: &str| Kind {
            name: called("product", product),
            terms: terms.into(),
            details: String::new(),
            is_reduced: !terms.is_empty(),
            count,
            drawn: count.min(MOST_DRAWN),
            colour: positions.get(product).map_or(0, |position| position % COLOURS),
        };
        let group = |name: String, times: String, paid: i64, kinds: Vec<Kind>| Group {
            name,
            times,
            paid: explanation.money(paid),
            kinds,
            footer: String::new(),
        };
        let mut groups = Vec::new();
        for used in &plan.offers {
            let kinds = contents(used)
                .iter()
                .map(|(items, terms)| kind(&items.product, items.count, terms))
                .collect();
            groups.push(group(called("offer", &used.offer), times(used.times), used.paid, kinds));
        }
        if !plan.singles.is_empty() {
            let kinds =
                plan.singles.iter().map(|single| kind(&single.product, single.count, "")).collect();
            let paid = plan.singles.iter().map(|single| single.paid).sum();
            groups.push(group("At the regular price".into(), String::new(), paid, kinds));
        }
        for parcel in &plan.parcels {
            let kinds = parcel.items.iter().map(|item| {
                let terms = format!("at {}", explanation.money(item.price));
                let details = printable(&Vec::from_iter(item.details()).join(", ")).into();
                Kind { is_reduced: false, details, ..kind(&item.product, item.count, &terms) }
            });
            let in_offers = parcel.offers.iter().flat_map(|used| {
                let terms = format!("in {}", called("offer", &used.offer));
                used.items.iter().map(move |item| kind(&item.product, item.count, &terms))
            });
            let mut footer = vec![format!("Goods {}", explanation.money(parcel.goods))];
            footer.extend(parcel.discounts.iter().map(|taken| {
                format!(
                    "{} {}",
                    called("discount", &taken.discount),
                    explanation.money(-taken.amount)
                )
            }));
            footer.push(format!("shipping {}", explanation.money(parcel.shipping)));
            let (name, kinds) =
                (called("seller", &parcel.seller), kinds.chain(in_offers).collect());
            groups.push(Group {
                footer: footer.join(", "),
                ..group(name, "parcel".into(), parcel.paid(), kinds)
            });
        }
        let fits = groups.len() <= MOST_GROUPS
            && groups.iter().all(|group| group.kinds.len() <= MOST_KINDS);
        fits.then_some(Self { groups })
    }
}
