//! Comments that say what each variable and row of an export is.

use std::io::{self, Write};

use crate::model::{ColumnRole, Model, RowRole};
use crate::shop::money::format_amount;
use crate::shop::{Bundle, Pricing};
use crate::text::printable;

/// Solvers misread lines of more than 255 bytes, comments included.
const LONGEST_COMMENT: usize = 200;

/// Writes `text` behind `mark` on one line, whatever the text holds.
pub(super) fn write_comment(out: &mut impl Write, mark: char, text: &str) -> io::Result<()> {
    let text = printable(text);
    let end = text.floor_char_boundary(LONGEST_COMMENT);
    writeln!(out, "{mark} {}{}", &text[..end], if end < text.len() { "..." } else { "" })
}

/// What the model is, and what each offer's variables stand for.
pub(super) fn write_preamble(out: &mut impl Write, mark: char, model: &Model) -> io::Result<()> {
    let shop = &model.instance.shop;
    let scope = if model.instance.allows_extra() { "at least" } else { "exactly" };
    write_comment(out, mark, &format!("shopilp: the lowest price for {scope} this basket."))?;
    if shop.decimals() > 0 {
        let unit =
            format!("{} {}", format_amount(1, shop.decimals()), shop.currency().unwrap_or(""));
        write_comment(out, mark, &format!("Amounts are in units of {}.", unit.trim_end()))?;
    }
    for (column, name) in model.formulation.columns.iter().zip(&model.names().columns) {
        let offer_name = |offer| shop.offer_names.get(offer);
        let meaning = match column.role {
            ColumnRole::Offer(offer) => {
                let note = if column.upper == 0 { " (can't be used)" } else { "" };
                let contents = describe(model, &shop.offers[offer]);
                format!("uses of offer \"{}\"{note}: {contents}", offer_name(offer))
            }
            ColumnRole::Single(product) => {
                format!("items of \"{}\" at the regular price", shop.product_names.get(product))
            }
            ColumnRole::Fill { offer, place, product } => {
                let (product, offer) = (shop.product_names.get(product), offer_name(offer));
                format!("items of \"{product}\" in place {} of offer \"{offer}\"", place + 1)
            }
            ColumnRole::Used(offer) => {
                format!("1 if offer \"{}\" is used, else 0", offer_name(offer))
            }
            ColumnRole::Step { .. } => "a link that keeps `used` exact within tolerances".into(),
            ColumnRole::Placeholder => "fixed at 0, since a model needs a variable".into(),
        };
        write_comment(out, mark, &format!("{name}: {meaning}"))?;
    }
    for (row, name) in model.formulation.rows.iter().zip(&model.names().rows) {
        if let RowRole::Rule(rule) = row.role {
            write_comment(out, mark, &format!("{name}: {}", model.rules[rule].text))?;
        }
    }
    Ok(())
}

fn describe(model: &Model, bundle: &Bundle) -> String {
    let name = |product| model.instance.shop.product_names.get(product);
    let fixed =
        bundle.items.iter().map(|item| format!("{} x \"{}\"", item.count, name(item.product)));
    let chosen = bundle.choices.iter().map(|choice| {
        let from: Vec<&str> =
            choice.from.iter().take(LONGEST_COMMENT).map(|&it| name(it)).collect();
        format!("any {} of \"{}\"", choice.count, from.join("\", \""))
    });
    let parts: Vec<String> = fixed.chain(chosen).take(LONGEST_COMMENT).collect();
    let contents = if parts.is_empty() { "nothing".into() } else { parts.join(" + ") };
    let mut text = match bundle.pricing {
        Pricing::Fixed(price) => format!("{contents} for {price}"),
        Pricing::PercentOff(share) => {
            let percent = format_amount(share, Pricing::PERCENT_DECIMALS);
            format!("{contents} at {}% off", percent.trim_end_matches('0').trim_end_matches('.'))
        }
    };
    text.extend(bundle.limit.map(|limit| format!(", limit {limit}")));
    text
}
