//! The IOI'95 file pair, and the USACO and POJ files that hold both of its sections.

mod assemble;
mod cases;
mod order;
mod records;
mod tokens;

pub(super) use order::{Order, missing_second_file};

use self::assemble::Assembler;
use self::cases::Cases;
use self::records::{Mode, Section, Sections};
use self::tokens::Tokens;
use super::format::{Extent, leftover};
use super::{Source, Warnings};
use crate::error::{Diagnostic, Fault};
use crate::shop::Instance;
use crate::text::counted;

/// One instance or more, from a file with both sections.
pub(super) fn read_one(
    warnings: &mut Warnings,
    source: &Source,
    given: Option<Order>,
    extent: Extent,
) -> Result<Vec<Instance>, Diagnostic> {
    // The first case decides the order.
    let mut found = given;
    let read = |start: &Tokens, is_first: bool, mode| {
        let (order, case) = order::read_in_any(start, if is_first { given } else { found }, mode)?;
        found = Some(order);
        Ok(case)
    };
    let cases = read_file(warnings, source, extent, read)?;
    let assembler = Assembler { basket_file: source, offers_file: source };
    assembler.instances(warnings, cases.iter().zip(&cases))
}

/// One instance or more, from a file of baskets and a file of offers.
pub(super) fn read_pair(
    warnings: &mut Warnings,
    basket_file: &Source,
    offers_file: &Source,
    extent: Extent,
) -> Result<Vec<Instance>, Diagnostic> {
    check_the_order(basket_file, offers_file)?;
    let mut read = |source, part| {
        read_file(warnings, source, extent, |start, _, mode| Sections::read(start, &[part], mode))
    };
    let (baskets, offers) =
        (read(basket_file, Section::Basket)?, read(offers_file, Section::Offers)?);
    if baskets.len() != offers.len() {
        let (own, other) = (counted(offers.len(), "case"), baskets.len());
        let fault = Fault::new(format!("this file has {own}, and the first file has {other}"));
        return Err(offers_file.locate(fault));
    }
    Assembler { basket_file, offers_file }.instances(warnings, baskets.iter().zip(&offers))
}

/// `read` reads the case at some tokens, and is told whether it is the first.
fn read_file(
    warnings: &mut Warnings,
    source: &Source,
    extent: Extent,
    mut read: impl FnMut(&Tokens, bool, Mode) -> Result<Sections, Fault>,
) -> Result<Vec<Sections>, Diagnostic> {
    let (text, locate) = (source.text(), |fault| source.locate(fault));
    let mode = Mode { is_strict: warnings.is_strict, has_more_cases: false };
    let first = (extent == Extent::First).then(|| read(&Tokens::new(text), true, mode));
    let mode = Mode { has_more_cases: true, ..mode };
    let mut read_all = || cases::read_all(text, &mut |start, is_first| read(start, is_first, mode));
    let mut has_several = || read_all().is_ok_and(|cases| cases.list.len() > 1);
    let Cases { list, remarks } = match first {
        None => read_all().map_err(locate)?,
        Some(Err(fault)) if has_several() => return Err(locate(fault.help(Extent::advice()))),
        Some(Err(fault)) => return Err(locate(fault)),
        Some(Ok(case)) => {
            let remarks = case.leftover.clone().map(|span| leftover(span, has_several()));
            Cases { list: vec![case], remarks: remarks.unwrap_or_default() }
        }
    };
    warnings.take(remarks, locate)?;
    Ok(list)
}

/// Fails if the two files read better the other way round.
fn check_the_order(basket_file: &Source, offers_file: &Source) -> Result<(), Diagnostic> {
    #[derive(PartialEq, PartialOrd)]
    enum Fit {
        Poor,
        Whole,
        WholeAndLinedUp,
    }
    let read = |source: &Source, part| {
        let sections = Sections::read(&Tokens::new(source.text()), &[part], Mode::default());
        sections.ok().filter(|sections| sections.leftover.is_none())
    };
    let fit = |basket, offers| match read(basket, Section::Basket)
        .zip(read(offers, Section::Offers))
    {
        Some((basket, offers)) if basket.is_lined_up && offers.is_lined_up => Fit::WholeAndLinedUp,
        Some(_) => Fit::Whole,
        None => Fit::Poor,
    };
    let straight = fit(basket_file, offers_file);
    if straight < Fit::WholeAndLinedUp && fit(offers_file, basket_file) > straight {
        let fault = Fault::new("the two files are in the wrong order: this one holds the offers");
        let help = "give the basket (INPUT.TXT) first, then the offers (OFFER.TXT)";
        return Err(basket_file.locate(fault.help(help)));
    }
    Ok(())
}
