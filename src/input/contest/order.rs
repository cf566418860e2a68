//! Telling USACO from POJ: which section comes first in one file.

use super::records::{Mode, Section, Sections, left_out};
use super::tokens::{Token, Tokens};
use crate::advice::flag_or_call;
use crate::error::Fault;
use crate::text::counted;

/// The order of the sections in one file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::input) enum Order {
    /// USACO.
    OffersFirst,
    /// POJ.
    BasketFirst,
}

impl Order {
    pub(super) fn parts(self) -> [Section; 2] {
        match self {
            Self::OffersFirst => [Section::Offers, Section::Basket],
            Self::BasketFirst => [Section::Basket, Section::Offers],
        }
    }
}

const BOTH: [Order; 2] = [Order::OffersFirst, Order::BasketFirst];

/// A count alone on its line, and the lines after it that are each one record.
struct Run<'a> {
    count_token: Token<'a>,
    count: usize,
    lines: usize,
    /// The first record beyond the count.
    surplus: Option<Token<'a>>,
}

fn run<'a>(tokens: &mut Tokens<'a>, part: Section) -> Option<Run<'a>> {
    let (count_token, 1) = tokens.next_line()? else { return None };
    let count = usize::try_from(count_token.number()?).ok()?;
    let mut run = Run { count_token, count, lines: 0, surplus: None };
    loop {
        let mut ahead = tokens.clone();
        match ahead.next_line() {
            Some((first, length)) if part.record_length(first) == Some(length) => {
                if run.lines == count {
                    run.surplus = Some(first);
                }
                run.lines += 1;
                *tokens = ahead;
            }
            _ => return Some(run),
        }
    }
}

/// Whether the shapes of the lines show this order. Fails if they do but the first count is
/// wrong, since reading on regardless would shift every later number.
fn lines_show(start: &Tokens, order: Order) -> Result<bool, Fault> {
    let ([first_part, second_part], mut tokens) = (order.parts(), start.clone());
    let Some(first) = run(&mut tokens, first_part) else { return Ok(false) };
    if tokens.peek().is_none() && first.lines == first.count && first.count > 0 {
        return Err(missing_second_file(Some(first_part)));
    }
    let Some(second) = run(&mut tokens, second_part) else { return Ok(false) };
    let is_second_whole = second.lines >= second.count && (second.count > 0 || first.lines > 0);
    if first.lines == first.count {
        return Ok(is_second_whole);
    }
    match first.surplus {
        Some(surplus) if is_second_whole => Err(left_out(first_part, first.count, surplus)),
        None if is_second_whole && (second.lines > 0 || tokens.peek().is_none()) => {
            let (promised, found) = (counted(first.count, first_part.noun()), first.lines);
            let fault =
                Fault::syntax(format!("the count line says {promised}, but {found} follow"));
            Err(fault.at(first.count_token.span()))
        }
        _ => Ok(false),
    }
}

/// Reads a one-file instance in the given order, or in the one that fits.
pub(super) fn read_in_any(
    start: &Tokens,
    given: Option<Order>,
    mode: Mode,
) -> Result<(Order, Sections), Fault> {
    // Strict limits come second, so that they never decide the format.
    let (order, sections) = read_leniently(start, given, Mode { is_strict: false, ..mode })?;
    Ok((
        order,
        if mode.is_strict { Sections::read(start, &order.parts(), mode)? } else { sections },
    ))
}

fn read_leniently(
    start: &Tokens,
    given: Option<Order>,
    mode: Mode,
) -> Result<(Order, Sections), Fault> {
    let read = |order: Order| {
        Sections::read(start, &order.parts(), mode).map(|sections| (order, sections))
    };
    let shown = BOTH.map(|order| {
        if given.is_none_or(|given| given == order) { lines_show(start, order) } else { Ok(false) }
    });
    if let Some(at) = shown.iter().position(|shown| matches!(shown, Ok(true))) {
        return read(BOTH[at]);
    }
    if let Some(fault) = shown.into_iter().find_map(Result::err) {
        return Err(fault);
    }
    if let Some(order) = given {
        return read(order);
    }
    match BOTH.map(read) {
        [Ok(usaco), Ok(poj)] => {
            let is_empty =
                |sections: &Sections| sections.products.is_empty() && sections.offers.is_empty();
            match (usaco.1.leftover.is_none(), poj.1.leftover.is_none()) {
                (true, false) => Ok(usaco),
                (false, true) => Ok(poj),
                _ if is_empty(&usaco.1) && is_empty(&poj.1) => Ok(usaco),
                _ => Err(Fault::ambiguous(
                    "this file reads both as USACO and as POJ, and differently",
                )
                .help(flag_or_call(
                    "say which: `--from usaco` (offers first) or `--from poj`",
                    "say which with `Reader::format`: USACO has the offers first",
                ))),
            }
        }
        [Ok(only), Err(fault)] | [Err(fault), Ok(only)] => {
            // A broken file of the other kind can read this way by accident.
            let is_accident =
                only.1.leftover.is_some() && likely_order(start) == Some(other(only.0));
            if is_accident { Err(fault) } else { Ok(only) }
        }
        [Err(usaco), Err(poj)] => Err(likeliest_fault(start, usaco, poj)),
    }
}

fn other(order: Order) -> Order {
    if order == Order::OffersFirst { Order::BasketFirst } else { Order::OffersFirst }
}

/// The order that most record lines before the second count line suggest.
fn likely_order(start: &Tokens) -> Option<Order> {
    let mut tokens = start.clone();
    let (count, 1) = tokens.next_line()? else { return None };
    let mut lead_of_basket: i64 = 0;
    for sign in [1, -1] {
        let section = std::iter::from_fn(|| tokens.next_line()).take_while(|line| line.1 > 1);
        for (first, length) in section {
            let fits = |part: Section| i64::from(part.record_length(first) == Some(length));
            lead_of_basket += sign * (fits(Section::Basket) - fits(Section::Offers));
        }
    }
    count.number()?;
    match lead_of_basket {
        0 => None,
        1.. => Some(Order::BasketFirst),
        _ => Some(Order::OffersFirst),
    }
}

fn likeliest_fault(start: &Tokens, usaco: Fault, poj: Fault) -> Fault {
    for part in [Section::Basket, Section::Offers] {
        let is_all = |sections: &Sections| sections.leftover.is_none();
        if let Some(alone) = Sections::read(start, &[part], Mode::default()).ok().filter(is_all)
            && (alone.is_lined_up || likely_order(start).is_none())
        {
            let is_empty = alone.products.is_empty() && alone.offers.is_empty();
            return missing_second_file((!is_empty).then_some(part));
        }
    }
    if start.peek().is_some_and(|first| !first.is_number()) {
        let message = "unknown format: expected a count line, LeetCode's arrays or a shop file";
        let help = "a CSV basket goes second, after its shop file";
        return Fault { span: usaco.span, ..Fault::syntax(message) }.help(help);
    }
    let reached = |fault: &Fault| fault.span.as_ref().map(|span| span.start);
    match likely_order(start) {
        Some(Order::OffersFirst) => usaco,
        None if reached(&usaco) >= reached(&poj) => usaco,
        _ => poj,
    }
}

/// The refusal of one file that holds only `part`, or that must be half of an IOI pair.
pub(in crate::input) fn missing_second_file(part: Option<Section>) -> Fault {
    let cause = match part {
        Some(Section::Basket) => "this file holds a basket and no offers",
        Some(Section::Offers) => "this file holds offers and no basket",
        None => "an IOI instance is a basket file and an offers file",
    };
    Fault::new(format!("the second file is missing: {cause}")).help(flag_or_call(
        "give both, as in `shopilp solve INPUT.TXT OFFER.TXT`, or their folder",
        "give both to `Reader::pair`",
    ))
}
