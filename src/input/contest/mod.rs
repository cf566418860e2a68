//! The IOI'95 file pair, and the USACO and POJ files that hold both of its sections.

mod assemble;
mod order;
mod records;
mod tokens;

pub(super) use order::{Order, missing_second_file};

use self::records::{Part, Sections};
use super::{Source, Warnings};
use crate::error::{Diagnostic, Fault};
use crate::remarks::Remarks;
use crate::shop::Instance;

pub(super) fn read_one(
    warnings: &mut Warnings,
    source: &Source,
    given: Option<Order>,
) -> Result<Instance, Diagnostic> {
    let text = source.text();
    let read = order::read_in_any(text, given).and_then(|(order, sections)| {
        // Strict limits come second, so that they never decide the format.
        if warnings.is_strict { Sections::read(text, &order.parts(), true) } else { Ok(sections) }
    });
    let sections = read.map_err(|fault| source.locate(fault))?;
    warn_of_leftover(warnings, source, &sections)?;
    assemble::instance(warnings, (source, &sections), (source, &sections))
}

pub(super) fn read_pair(
    warnings: &mut Warnings,
    basket_file: &Source,
    offers_file: &Source,
) -> Result<Instance, Diagnostic> {
    let read = |source: &Source, part, is_strict| {
        Sections::read(source.text(), &[part], is_strict).map_err(|fault| source.locate(fault))
    };
    let read_both = |basket, offers, is_strict| -> Result<_, Diagnostic> {
        Ok((read(basket, Part::Basket, is_strict)?, read(offers, Part::Offers, is_strict)?))
    };
    // 2 for whole files with a record on each line, 1 for whole files, else 0.
    let neatness = |both: &Result<(Sections, Sections), Diagnostic>| match both {
        Ok((a, b)) if a.leftover.is_none() && b.leftover.is_none() => {
            1 + u8::from(a.is_lined_up && b.is_lined_up)
        }
        _ => 0,
    };
    let both = read_both(basket_file, offers_file, false);
    let straight = neatness(&both);
    if straight < 2 && neatness(&read_both(offers_file, basket_file, false)) > straight {
        let fault = Fault::new("the two files are in the wrong order: this one holds the offers");
        let help = "give the basket (INPUT.TXT) first, then the offers (OFFER.TXT)";
        return Err(basket_file.locate(fault.help(help)));
    }
    let (basket, offers) =
        if warnings.is_strict { read_both(basket_file, offers_file, true)? } else { both? };
    warn_of_leftover(warnings, basket_file, &basket)?;
    warn_of_leftover(warnings, offers_file, &offers)?;
    assemble::instance(warnings, (basket_file, &basket), (offers_file, &offers))
}

fn warn_of_leftover(
    warnings: &mut Warnings,
    source: &Source,
    sections: &Sections,
) -> Result<(), Diagnostic> {
    let Some(span) = sections.leftover.clone() else { return Ok(()) };
    let mut remarks = Remarks::default();
    remarks.warn("leftover", Fault::new("data after the end of the instance is ignored").at(span));
    warnings.take(remarks, |fault| source.locate(fault))
}
