//! A seller's shipping as *bands*: ranges of a parcel's sizes, each with one shipping.
//!
//! Shipping of 1.15, and of 2.10 from 5 items on, is a band of up to 4 items and one of 5 or more.

use crate::shop::{Measure, SellerTerms, Step};

/// The sizes that a band takes by one measure. It may have no upper end.
#[derive(Clone, Copy, Default)]
pub(super) struct Span {
    pub least: i64,
    pub most: Option<i64>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Band {
    pub shipping: i64,
    /// By measure.
    pub spans: [Span; 3],
    /// From these goods on, a helper takes the shipping off again.
    pub free_from: Option<i64>,
}

/// One band for a seller without steps.
pub(super) fn single(terms: &SellerTerms) -> Band {
    let is_always_free = terms.free_from().is_some_and(|threshold| threshold <= terms.min_order());
    let mut band =
        Band { shipping: if is_always_free { 0 } else { terms.shipping() }, ..Band::default() };
    band.spans[Measure::Goods as usize].least = terms.min_order();
    Band { free_from: terms.free_from().filter(|_| band.shipping > 0), ..band }
}

/// The bands of the parcels up to the `largest` sizes. Unless they must be exact, a band has no upper
/// ends if nothing above it is dearer, since a plan then gains nothing by staying in it.
pub(super) fn all(terms: &SellerTerms, largest: [i128; 3], is_exact: bool) -> Vec<Band> {
    let is_reachable = |measure: Measure, size: i64| i128::from(size) <= largest[measure as usize];
    let free_from = terms.free_from().filter(|&goods| is_reachable(Measure::Goods, goods));
    let mut steps: Vec<Step> =
        terms.steps.iter().copied().filter(|step| is_reachable(step.measure, step.from)).collect();
    steps.retain(|step| {
        step.measure != Measure::Goods || free_from.is_none_or(|goods| step.from < goods)
    });

    let mut boxes = vec![[Span::default(); 3]];
    for measure in Measure::ALL {
        let starts = steps.iter().filter(|step| step.measure == measure).map(|step| step.from);
        let end = free_from.filter(|_| measure == Measure::Goods);
        let spans = spans(starts, end);
        let with = |mut known: [Span; 3], span| {
            known[measure as usize] = span;
            known
        };
        boxes = boxes
            .into_iter()
            .flat_map(|known| spans.iter().map(move |&span| with(known, span)))
            .collect();
    }
    let mut bands: Vec<Band> = boxes
        .into_iter()
        .filter(can_hold_a_parcel(terms))
        .map(|spans| charged(terms, &steps, spans, is_exact))
        .collect();
    bands.extend(free_from.map(|least| {
        let mut free = Band::default();
        free.spans[Measure::Goods as usize].least = least;
        free
    }));
    for band in &mut bands {
        let goods = &mut band.spans[Measure::Goods as usize];
        goods.least = goods.least.max(terms.min_order());
    }
    bands.retain(|band| is_reachable(Measure::Goods, band.spans[Measure::Goods as usize].least));
    bands
}

/// From 0 to each start, and from the last to just below `end`.
fn spans(starts: impl Iterator<Item = i64> + Clone, end: Option<i64>) -> Vec<Span> {
    let ends = starts.clone().map(Some).chain([end]);
    let spans = [0]
        .into_iter()
        .chain(starts)
        .zip(ends)
        .map(|(least, end)| Span { least, most: end.map(|end| end - 1) });
    spans.filter(|span| span.most.is_none_or(|most| most >= span.least)).collect()
}

fn can_hold_a_parcel(terms: &SellerTerms) -> impl Fn(&[Span; 3]) -> bool {
    let smallest = [terms.min_order(), 1, 0];
    move |spans| {
        spans.iter().zip(smallest).all(|(span, size)| span.most.is_none_or(|most| most >= size))
    }
}

fn charged(terms: &SellerTerms, steps: &[Step], mut spans: [Span; 3], is_exact: bool) -> Band {
    let start = |step: &Step| spans[step.measure as usize].least;
    let applying = steps.iter().filter(|step| step.from == start(step));
    let shipping = applying.map(|step| step.shipping).max().unwrap_or(terms.shipping());
    let may_rise = steps.iter().any(|step| step.from > start(step) && step.shipping > shipping);
    if !is_exact && !may_rise {
        spans.iter_mut().for_each(|span| span.most = None);
    }
    Band { shipping, spans, free_from: None }
}
