//! The receipt: aligned tables of what was bought and what each product cost.

use std::io::{self, BufWriter, Write};

use unicode_width::UnicodeWidthStr;

use crate::pricing::Outcome;
use crate::shop::Plan;
use crate::text::printable;

/// A name wider than this pushes its own line out, and not every line.
const WIDEST_NAME: usize = 48;

/// A name, then a count and two amounts, any of which may be blank.
type Row = [String; 4];

fn row(name: &str, count: &str, regular: &str, paid: &str) -> Row {
    [&printable(name), count, regular, paid].map(str::to_owned)
}

/// A bare number would read as one more count, so it gets its noun.
fn called(noun: &str, name: &str) -> String {
    let is_number = name.bytes().all(|byte| byte.is_ascii_digit());
    if is_number { format!("{noun} {name}") } else { name.to_owned() }
}

impl Outcome {
    /// Writes a receipt for people: the offers used and what filled them, the singles, each
    /// product's line, the saving, and whether the price is proven.
    pub fn write_receipt(&self, out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::new(out);
        if let Some(plan) = &self.plan {
            write_aligned(&mut out, &self.sections(plan))?;
        }
        writeln!(out, "Status: {}", self.verdict())?;
        out.flush()
    }

    fn sections(&self, plan: &Plan) -> Vec<Vec<Row>> {
        let indented =
            |noun: &str, name: &str, count: u64, regular: Option<i64>, paid: Option<i64>| {
                let [regular, paid] =
                    [regular, paid].map(|it| it.map(|it| self.amount(it)).unwrap_or_default());
                row(&format!("  {}", called(noun, name)), &count.to_string(), &regular, &paid)
            };
        let mut offers = vec![row("Offers", "times", "", "paid")];
        for used in &plan.offers {
            offers.push(indented("offer", &used.offer, used.times, None, Some(used.paid)));
            let items = used
                .items
                .iter()
                .map(|item| format!("    {} x {}", item.count, called("product", &item.product)));
            offers.extend(items.map(|item| row(&item, "", "", "")));
        }
        let mut singles = vec![row("Singles", "count", "", "paid")];
        singles.extend(
            plan.singles
                .iter()
                .map(|it| indented("product", &it.product, it.count, None, Some(it.paid))),
        );
        let mut extra = vec![row("Extra items", "count", "", "")];
        extra.extend(
            plan.extra.iter().map(|it| indented("product", &it.product, it.count, None, None)),
        );
        let mut lines = vec![row("Products", "count", "regular", "paid")];
        lines.extend(
            plan.lines.iter().map(|it| {
                indented("product", &it.product, it.count, Some(it.regular), Some(it.paid))
            }),
        );
        let total =
            self.currency.as_ref().map_or("Total".into(), |label| format!("Total ({label})"));
        let totals = vec![
            row("Regular price", "", "", &self.amount(self.regular_price)),
            row("Saving", "", "", &self.amount(self.regular_price - plan.price)),
            row(&total, "", "", &self.amount(plan.price)),
        ];
        [offers, singles, extra, lines, totals].into_iter().filter(|rows| rows.len() > 1).collect()
    }
}

fn write_aligned(out: &mut impl Write, sections: &[Vec<Row>]) -> io::Result<()> {
    let width = |column: usize| sections.iter().flatten().map(|row| row[column].width()).max();
    let [names, counts, regulars, paids] = [0, 1, 2, 3].map(|column| width(column).unwrap_or(0));
    for section in sections {
        for [name, count, regular, paid] in section {
            let gap = " ".repeat(names.min(WIDEST_NAME).saturating_sub(name.width()));
            let line =
                format!("{name}{gap}  {count:>counts$}  {regular:>regulars$}  {paid:>paids$}");
            writeln!(out, "{}", line.trim_end())?;
        }
        writeln!(out)?;
    }
    Ok(())
}
