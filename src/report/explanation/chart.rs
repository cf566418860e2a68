//! The waterfall chart: from the regular price, through each saving, to the total.

use serde::Serialize;

use crate::explain::Explanation;
use crate::shop::Plan;
use crate::text::called;

/// Further steps of one kind are added up in one.
const MOST_STEPS: usize = 12;
/// In percent, so that the smallest saving can be seen.
const THINNEST_BAR: f64 = 0.4;

#[derive(Serialize)]
pub(super) struct Chart {
    bars: Vec<Bar>,
    /// The relaxation's value, and where it lies in percent.
    bound: Option<[String; 2]>,
}

#[derive(Serialize)]
struct Bar {
    label: String,
    amount: String,
    /// `level`, `saving` or `charge`.
    kind: &'static str,
    /// In percent of the chart's width.
    start: String,
    width: String,
}

/// A label, and what it adds to the price.
type Step = (String, i128);

impl Chart {
    pub fn new(explanation: &Explanation, plan: &Plan) -> Self {
        let regular = plan.regular_of_bought();
        let mut spans = Vec::new();
        if plan.saving_on_bought().is_some() {
            spans.push(("Regular price".to_owned(), "level", 0, regular));
        } else if regular > 0 {
            spans.push(("Those with a regular price".to_owned(), "level", 0, regular));
        }
        let mut total = regular;
        for (label, change) in steps(explanation, plan) {
            spans.push((
                label,
                if change < 0 { "saving" } else { "charge" },
                total,
                total + change,
            ));
            total += change;
        }
        spans.push(("Total".into(), "level", 0, total));

        let widest = spans.iter().fold(1, |most, span| span.3.max(most)) as f64;
        let percent = |amount: f64| 100.0 * amount / widest;
        let bars = spans.into_iter().map(|(label, kind, from, to)| {
            let width = percent((to - from).abs() as f64).max(THINNEST_BAR);
            Bar {
                label,
                amount: format!(
                    "{}{}",
                    if kind == "charge" { "+" } else { "" },
                    explanation.money(to - from)
                ),
                kind,
                start: format!("{:.2}", percent(from.min(to) as f64).min(100.0 - width)),
                width: format!("{width:.2}"),
            }
        });
        let bound = explanation.relaxation.as_ref().map(|relaxation| {
            [
                explanation.about(&relaxation.value),
                format!("{:.2}", percent(relaxation.value.to_f64()).max(0.0)),
            ]
        });
        Self { bars: bars.collect(), bound }
    }
}

fn steps(explanation: &Explanation, plan: &Plan) -> Vec<Step> {
    let worth = |product: &str, count: u64| i128::from(count) * explanation.unit_price(product);
    // What a parcel holds is no longer bought at the regular price.
    let parcels = plan.parcels.iter().map(|parcel| {
        let regular: i128 = parcel.items.iter().map(|item| worth(&item.product, item.count)).sum();
        let in_offers: i128 = parcel.offers.iter().map(|used| explanation.worth(used)).sum();
        (called("seller", &parcel.seller), i128::from(parcel.goods) - regular - in_offers)
    });
    let shipping = plan.parcels.iter().map(|parcel| i128::from(parcel.shipping)).sum();
    let offers = plan.offers.iter().map(|used| {
        (called("offer", &used.offer), i128::from(used.paid) - explanation.worth(used))
    });
    let mut offers: Vec<Step> = offers.collect();
    offers.sort_by_key(|step| step.1);
    let discounts = plan
        .all_discounts()
        .map(|taken| (called("discount", &taken.discount), (-taken.amount).into()));
    let variables =
        plan.variables.iter().map(|variable| (variable.name.clone(), variable.paid.into()));
    let mut steps = [
        shortened(offers, "offers"),
        shortened(discounts.collect(), "discounts"),
        shortened(parcels.collect(), "sellers"),
        vec![("Shipping".into(), shipping)],
        shortened(variables.collect(), "variables"),
    ]
    .concat();
    steps.retain(|step| step.1 != 0);
    steps
}

fn shortened(mut steps: Vec<Step>, plural: &str) -> Vec<Step> {
    if steps.len() > MOST_STEPS {
        let rest = steps.split_off(MOST_STEPS - 1);
        steps
            .push((format!("{} other {plural}", rest.len()), rest.iter().map(|step| step.1).sum()));
    }
    steps
}
