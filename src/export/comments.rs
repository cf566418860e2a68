//! Comments that say what each variable and row of an export is.

use std::io::{self, Write};

use crate::model::{Model, RowRole, meaning};
use crate::shop::money::format_amount;
use crate::text::printable;

/// Solvers misread lines of more than 255 bytes, comments included.
const LONGEST_COMMENT: usize = 200;

/// Writes `text` behind `mark` on one line, whatever the text holds.
pub(super) fn write_comment(out: &mut impl Write, mark: char, text: &str) -> io::Result<()> {
    let text = printable(text);
    let end = text.floor_char_boundary(LONGEST_COMMENT);
    writeln!(out, "{mark} {}{}", &text[..end], if end < text.len() { "..." } else { "" })
}

pub(super) fn title(model: &Model) -> String {
    let scope = if model.instance.allows_extra() { "at least" } else { "exactly" };
    let best = if model.instance.leading_goal().is_some() { "best plan" } else { "lowest price" };
    format!("{best} for {scope} this basket")
}

/// A sentence on the objective, unless that is the cost.
fn objective(model: &Model) -> Option<String> {
    let goal = model.instance.leading_goal()?;
    let negated = if goal.is_maximized { ", negated" } else { "" };
    let shifted = if goal.constant != 0 { ", without its constant" } else { "" };
    let decimals = goal.decimals.filter(|&decimals| decimals > 0);
    let scaled = decimals
        .map(|decimals| format!(", in units of {}", format_amount(1, decimals)))
        .unwrap_or_default();
    Some(format!(
        "The objective is the first goal{negated}{shifted}{scaled}: {}",
        goal.wording.text
    ))
}

/// A sentence on the minor unit, unless that is 1.
fn unit(model: &Model) -> Option<String> {
    let shop = &model.instance.shop;
    let unit = format!("{} {}", format_amount(1, shop.decimals()), shop.currency().unwrap_or(""));
    (shop.decimals() > 0).then(|| format!("Amounts are in units of {}.", unit.trim_end()))
}

/// What a reader of the model should know first.
pub(crate) fn remarks(model: &Model) -> impl Iterator<Item = String> {
    unit(model).into_iter().chain(objective(model))
}

/// What the model is, and what each offer's variables stand for.
pub(super) fn write_preamble(out: &mut impl Write, mark: char, model: &Model) -> io::Result<()> {
    write_comment(out, mark, &format!("shopilp: the {}.", title(model)))?;
    remarks(model).try_for_each(|remark| write_comment(out, mark, &remark))?;
    for (column, name) in model.formulation.columns.iter().zip(&model.names().columns) {
        write_comment(out, mark, &format!("{name}: {}", meaning(model.instance, column)))?;
    }
    for (row, name) in model.formulation.rows.iter().zip(&model.names().rows) {
        if let RowRole::Rule(rule, _) = row.role {
            write_comment(out, mark, &format!("{name}: {}", model.rules[rule].wording.text))?;
        }
    }
    Ok(())
}
