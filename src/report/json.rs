//! The JSON result, and `Serialize` for its parts. Scripts rely on these keys, so they are written
//! out here and not derived from the fields' names.

use std::io::{self, BufWriter, Write};

use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::ser::Formatter;
use serde_json::value::RawValue;

use crate::pricing::{Certification, ClashingRule, CrossCheck, Outcome, Shortage, Status};
use crate::shop::{
    DiscountUse, GoalValue, Items, Line, OfferUse, Parcel, ParcelItem, PlaceUse, Plan, Single,
    VariableValue,
};
use crate::text::is_unprintable;

impl Outcome {
    /// Writes the JSON result, on one line.
    ///
    /// ```
    /// let instance = shopilp::Instance::parse("[2,5], [[3,0,5],[1,2,10]], [3,2]")?;
    /// let mut json = Vec::new();
    /// instance.solve(&shopilp::Options::new())?.write_json(&mut json)?;
    /// assert!(json.starts_with(br#"{"status":"optimal","price":14,"bound":14,"#));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn write_json(&self, out: impl Write) -> io::Result<()> {
        write_buffered(out, self)
    }
}

pub(super) fn write_buffered(out: impl Write, value: &impl Serialize) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    write(&mut out, value)?;
    out.flush()
}

/// A batch's result line. Its `id` is null if the basket had none.
pub(crate) fn write_line(
    out: &mut impl Write,
    id: Option<&RawValue>,
    outcome: &Outcome,
) -> io::Result<()> {
    write(out, &Report { id: Some(id.unwrap_or(RawValue::NULL)), outcome })
}

pub(crate) fn write_error_line(
    out: &mut impl Write,
    id: Option<&RawValue>,
    line: u64,
    message: &str,
) -> io::Result<()> {
    #[derive(serde::Serialize)]
    struct ErrorLine<'a> {
        #[serde(skip_serializing_if = "Option::is_none")]
        id: Option<&'a RawValue>,
        status: &'a str,
        line: u64,
        message: &'a str,
    }
    write(out, &ErrorLine { id, status: "error", line, message })
}

fn write(out: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    value.serialize(&mut serde_json::Serializer::with_formatter(&mut *out, TerminalSafe))?;
    writeln!(out)
}

/// Also escapes what JSON allows raw but a terminal or a line splitter would act on.
struct TerminalSafe;

impl Formatter for TerminalSafe {
    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        let mut written = 0;
        // A raw `id` may hold a tab between its tokens, where an escape would be invalid.
        for (at, c) in text.char_indices().filter(|&(_, c)| c > ' ' && is_unprintable(c)) {
            write!(out, "{}\\u{:04x}", &text[written..at], u32::from(c))?;
            written = at + c.len_utf8();
        }
        out.write_all(&text.as_bytes()[written..])
    }

    fn write_raw_fragment<W: ?Sized + Write>(&mut self, out: &mut W, json: &str) -> io::Result<()> {
        self.write_string_fragment(out, json)
    }
}

struct Report<'a> {
    id: Option<&'a RawValue>,
    outcome: &'a Outcome,
}

/// Items as an object of names and counts.
struct Counts<'a>(&'a [Items]);

impl Serialize for Report<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (outcome, mut map) = (self.outcome, serializer.serialize_map(None)?);
        let plan = outcome.plan.as_ref();
        if let Some(id) = self.id {
            map.serialize_entry("id", id)?;
        }
        if let Some(rank) = outcome.rank {
            map.serialize_entry("rank", &rank)?;
        }
        map.serialize_entry("status", &outcome.status)?;
        map.serialize_entry("price", &outcome.price())?;
        map.serialize_entry("bound", &outcome.bound)?;
        map.serialize_entry("regular_price", &outcome.regular_price)?;
        map.serialize_entry("decimals", &outcome.decimals)?;
        if let Some(currency) = &outcome.currency {
            map.serialize_entry("currency", currency)?;
        }
        map.serialize_entry("offers", plan.map_or(&[][..], |plan| &plan.offers))?;
        map.serialize_entry("singles", plan.map_or(&[][..], |plan| &plan.singles))?;
        map.serialize_entry("lines", plan.map_or(&[][..], |plan| &plan.lines))?;
        if outcome.allows_extra {
            map.serialize_entry("extra", plan.map_or(&[][..], |plan| &plan.extra))?;
        }
        if outcome.has_fillers {
            map.serialize_entry("fillers", plan.map_or(&[][..], |plan| &plan.fillers))?;
        }
        if outcome.has_sellers {
            map.serialize_entry("sellers", plan.map_or(&[][..], |plan| &plan.parcels))?;
        }
        if outcome.has_discounts {
            map.serialize_entry("subtotal", &plan.map(|plan| plan.subtotal))?;
            map.serialize_entry("discounts", plan.map_or(&[][..], |plan| &plan.discounts))?;
        }
        if outcome.has_variables {
            map.serialize_entry("variables", plan.map_or(&[][..], |plan| &plan.variables))?;
        }
        if outcome.has_goals {
            map.serialize_entry("goals", plan.map_or(&[][..], |plan| &plan.goals))?;
        }
        if !outcome.other_variables.is_empty() {
            map.serialize_entry("other_variables", &outcome.other_variables)?;
        }
        if let Some(conflict) = &outcome.conflict {
            let names: Vec<&str> = conflict.rules.iter().map(|rule| &*rule.name).collect();
            map.serialize_entry("conflict", &names)?;
            map.serialize_entry("conflict_minimal", &conflict.is_minimal)?;
            map.serialize_entry("conflict_rules", &conflict.rules)?;
        }
        if !outcome.shortages.is_empty() {
            map.serialize_entry("short", &outcome.shortages)?;
        }
        map.serialize_entry("oracle", &outcome.cross_check)?;
        if let Some(certificate) = &outcome.certificate {
            map.serialize_entry("certificate", certificate)?;
        }
        let notes =
            Vec::from_iter(plan.iter().flat_map(|plan| &plan.notes).chain(&outcome.remarks));
        if !notes.is_empty() {
            map.serialize_entry("notes", &notes)?;
        }
        map.end()
    }
}

/// It gives the JSON result, as [`Outcome::write_json`] does.
impl Serialize for Outcome {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Report { id: None, outcome: self }.serialize(serializer)
    }
}

impl Serialize for Status {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.key())
    }
}

impl Serialize for Counts<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|item| (&item.product, item.count)))
    }
}

macro_rules! json_object {
    ($type:ty, $it:ident => { $($key:literal: $value:expr),+ }) => {
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let ($it, mut map) = (self, serializer.serialize_map(None)?);
                $(map.serialize_entry($key, &$value)?;)+
                map.end()
            }
        }
    };
}

impl Serialize for OfferUse {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (this, mut map) = (self, serializer.serialize_map(None)?);
        map.serialize_entry("offer", &this.offer)?;
        map.serialize_entry("times", &this.times)?;
        map.serialize_entry("paid", &this.paid)?;
        map.serialize_entry("items", &Counts(&this.items))?;
        if !this.places.is_empty() {
            map.serialize_entry("places", &this.places)?;
        }
        map.end()
    }
}

impl Serialize for Line {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("product", &self.product)?;
        map.serialize_entry("count", &self.count)?;
        map.serialize_entry("regular", &self.regular)?;
        map.serialize_entry("paid", &self.paid)?;
        if let Some(want) = &self.want {
            map.serialize_entry("want", want)?;
        }
        map.end()
    }
}

json_object!(Plan, this => {
    "price": this.price, "offers": this.offers, "singles": this.singles, "lines": this.lines,
    "extra": this.extra, "fillers": this.fillers, "sellers": this.parcels, "subtotal": this.subtotal,
    "discounts": this.discounts, "variables": this.variables, "goals": this.goals,
    "missing": this.missing, "notes": this.notes
});
json_object!(GoalValue, this => { "name": this.name, "goal": this.goal, "value": this.value, "decimals": this.decimals });
json_object!(PlaceUse, this => { "items": Counts(&this.items), "reduced": Counts(&this.reduced) });
json_object!(DiscountUse, this => { "discount": this.discount, "amount": this.amount });
json_object!(VariableValue, this => { "name": this.name, "value": this.value, "paid": this.paid });
json_object!(Single, this => { "product": this.product, "count": this.count, "paid": this.paid });
json_object!(Items, this => { "product": this.product, "count": this.count });
json_object!(Parcel, this => {
    "seller": this.seller, "items": this.items, "offers": this.offers, "goods": this.goods,
    "discounts": this.discounts, "shipping": this.shipping
});
json_object!(ParcelItem, this => {
    "product": this.product, "count": this.count, "price": this.price, "listing": this.listing,
    "file": this.file, "line": this.line
});
json_object!(Shortage, this => {
    "product": this.product, "wanted": this.wanted, "supplied": this.supplied
});
json_object!(ClashingRule, this => {
    "name": this.name, "text": this.text, "file": this.file, "line": this.line
});

impl Serialize for CrossCheck {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        match self {
            CrossCheck::Agreed => map.serialize_entry("status", "agreed")?,
            CrossCheck::Off => map.serialize_entry("status", "off")?,
            CrossCheck::Skipped { reason } => {
                map.serialize_entry("status", "skipped")?;
                map.serialize_entry("reason", reason)?;
            }
            CrossCheck::Cheaper { price } => {
                map.serialize_entry("status", "cheaper")?;
                map.serialize_entry("price", price)?;
            }
            CrossCheck::Better { goal } => {
                map.serialize_entry("status", "better")?;
                map.serialize_entry("goal", goal)?;
            }
        }
        map.end()
    }
}

impl Serialize for Certification {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        match self {
            Certification::Verified { steps } => {
                map.serialize_entry("status", "verified")?;
                map.serialize_entry("steps", steps)?;
            }
            Certification::Unfinished { reason } => {
                map.serialize_entry("status", "unfinished")?;
                map.serialize_entry("reason", reason)?;
            }
        }
        map.end()
    }
}
