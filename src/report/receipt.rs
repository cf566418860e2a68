//! The receipt: aligned tables of what was bought and what each product cost.

use std::collections::HashMap;
use std::io::{self, BufWriter, Write};

use unicode_width::UnicodeWidthStr;

use crate::pricing::Outcome;
use crate::shop::{DiscountUse, Items, OfferUse, Parcel, Plan};
use crate::text::{called, printable};

/// A name wider than this pushes its own line out, and not every line.
const WIDEST_NAME: usize = 48;

/// A name, then a count and two amounts, any of which may be blank.
type Cells = [String; 4];

fn row(name: &str, count: &str, regular: &str, paid: &str) -> Cells {
    [&printable(name), count, regular, paid].map(str::to_owned)
}

impl Outcome {
    /// Writes a receipt for people: the offers used and what filled them, the singles, the
    /// discounts, each seller's parcel, each product's line, the saving, and whether the price is proven.
    pub fn write_receipt(&self, out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::new(out);
        if let Some(plan) = &self.plan {
            write_aligned(&mut out, &self.sections(plan))?;
        }
        for note in self.notes() {
            writeln!(out, "Note: {note}\n")?;
        }
        writeln!(out, "Status: {}", self.verdict())?;
        out.flush()
    }

    fn sections(&self, plan: &Plan) -> Vec<Vec<Cells>> {
        let indented =
            |noun: &str, name: &str, count: u64, regular: Option<i128>, paid: Option<i64>| {
                let [regular, paid] = [regular, paid.map(i128::from)]
                    .map(|column| column.map(|amount| self.amount(amount)).unwrap_or_default());
                row(&format!("  {}", called(noun, name)), &count.to_string(), &regular, &paid)
            };
        let mut offers = vec![row("Offers", "times", "", "paid")];
        offers.extend(plan.offers.iter().flat_map(|used| self.offer(used)));
        let mut singles = vec![row("Singles", "count", "", "paid")];
        singles.extend(plan.singles.iter().map(|single| {
            indented("product", &single.product, single.count, None, Some(single.paid))
        }));
        let [extra, fillers] =
            [("Extra items", &plan.extra), ("Fillers", &plan.fillers)].map(|(title, items)| {
                let rows = items
                    .iter()
                    .map(|item| indented("product", &item.product, item.count, None, None));
                [row(title, "count", "", "")].into_iter().chain(rows).collect()
            });
        let has_regular_prices = plan.lines.iter().any(|line| line.has_a_regular_price);
        let mut lines = vec![row("Products", "count", "regular", "paid")];
        // Where sellers send everything, the parcels have said all but which want an item serves.
        for line in plan.lines.iter().filter(|line| has_regular_prices || line.want.is_some()) {
            let regular = line.has_a_regular_price.then_some(line.regular_of_bought);
            lines.push(indented("product", &line.product, line.bought, regular, Some(line.paid)));
            lines.extend(line.want.iter().map(|want| row(&format!("    for {want}"), "", "", "")));
        }
        let mut variables = vec![row("Variables", "value", "", "paid")];
        variables.extend(plan.variables.iter().map(|variable| {
            indented("", &variable.name, variable.value, None, Some(variable.paid))
        }));
        let mut sections = vec![offers, singles, extra, self.discounts(plan)];
        sections.extend(plan.parcels.iter().map(|parcel| self.parcel(parcel)));
        let mut goals = vec![row("Goals", "value", "", "")];
        goals.extend(
            plan.goals
                .iter()
                .map(|goal| row(&format!("  {}", goal.title()), &goal.value_as_text(), "", "")),
        );
        sections.extend([fillers, lines, variables, goals]);
        sections.retain(|rows| rows.len() > 1);
        sections.push(self.totals(plan));
        sections
    }

    fn offer(&self, used: &OfferUse) -> Vec<Cells> {
        let name = format!("  {}", called("offer", &used.offer));
        let mut rows = vec![row(&name, &used.times.to_string(), "", &self.amount(used.paid))];
        for (item, terms) in contents(used) {
            let (name, comma) =
                (called("product", &item.product), if terms.is_empty() { "" } else { ", " });
            rows.push(row(&format!("    {} x {name}{comma}{terms}", item.count), "", "", ""));
        }
        let surcharge = format!("    with {} in surcharges", self.amount(used.surcharge));
        rows.extend((used.surcharge > 0).then(|| row(&surcharge, "", "", "")));
        rows
    }

    fn discount(&self, taken: &DiscountUse) -> Cells {
        row(
            &format!("  {}", called("discount", &taken.discount)),
            "",
            "",
            &self.amount(-taken.amount),
        )
    }

    fn parcel(&self, parcel: &Parcel) -> Vec<Cells> {
        let title = format!("From {}", called("seller", &parcel.seller));
        let mut rows = vec![row(&title, "count", "each", "paid")];
        for item in &parcel.items {
            let name = format!("  {}", called("product", &item.product));
            let [each, paid] =
                [item.price, item.price * item.count as i64].map(|amount| self.amount(amount));
            rows.push(row(&name, &item.count.to_string(), &each, &paid));
            let place = item.place().filter(|_| !item.cells.is_empty());
            let details: Vec<String> = item.details().chain(place).collect();
            if !details.is_empty() {
                rows.push(row(&format!("    {}", details.join(", ")), "", "", ""));
            }
        }
        rows.extend(parcel.offers.iter().flat_map(|used| self.offer(used)));
        rows.push(row("  Goods", "", "", &self.amount(parcel.goods)));
        rows.extend(parcel.discounts.iter().map(|taken| self.discount(taken)));
        rows.push(row("  Shipping", "", "", &self.amount(parcel.shipping)));
        rows
    }

    fn discounts(&self, plan: &Plan) -> Vec<Cells> {
        let mut rows = vec![row("Subtotal", "", "", &self.amount(plan.subtotal))];
        rows.extend(plan.discounts.iter().map(|taken| self.discount(taken)));
        if self.has_discounts && plan.discounts.is_empty() {
            rows.push(row("  no discount taken", "", "", ""));
        }
        rows
    }

    fn totals(&self, plan: &Plan) -> Vec<Cells> {
        let charges = plan.paid_for_variables();
        let total =
            self.currency.as_ref().map_or("Total".into(), |currency| format!("Total ({currency})"));
        let shipping: i64 = plan.parcels.iter().map(|parcel| parcel.shipping).sum();
        let (saving, goods) = (plan.saving_on_bought(), plan.price - charges - shipping);
        let amounts = [
            saving.map(|_| ("Regular price", plan.regular_of_bought())),
            saving.map(|saving| ("Saving", saving)),
            saving.is_none().then_some(("Goods", goods.into())),
            saving.is_none().then_some(("Shipping", shipping.into())),
            self.has_variables.then_some(("Variables", charges.into())),
            Some((&total, plan.price.into())),
        ];
        amounts
            .into_iter()
            .flatten()
            .map(|(name, amount)| row(name, "", "", &self.amount(amount)))
            .collect()
    }
}

/// An offer's items. Those that got a place's own price come last, each with that in words.
pub(super) fn contents(used: &OfferUse) -> Vec<(Items, &str)> {
    let places = used.places.iter();
    let reduced =
        places.flat_map(|place| place.reduced.iter().map(|items| (items.clone(), &*place.terms)));
    let mut taken: HashMap<String, u64> = HashMap::new();
    reduced.clone().for_each(|(item, _)| *taken.entry(item.product).or_default() += item.count);
    let rest = used.items.iter().map(|item| {
        let count = item.count - taken.get(&item.product).unwrap_or(&0);
        (Items { product: item.product.clone(), count }, "")
    });
    rest.filter(|entry| entry.0.count > 0).chain(reduced).collect()
}

fn write_aligned(out: &mut impl Write, sections: &[Vec<Cells>]) -> io::Result<()> {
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
