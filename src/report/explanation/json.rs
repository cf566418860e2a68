//! An explanation as the JSON result with more keys.

use std::io::{self, Write};

use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::{Map, Value, json};

use crate::explain::{BreakEven, Explanation, Fraction, Relaxation, ShadowPrice, WhatIf};
use crate::pricing::Outcome;
use crate::report::json::write_buffered;

impl Explanation {
    /// Writes the JSON result with the keys `relaxation`, `unused`, `one_more` and `rule_costs`,
    /// with `seller_costs` if the shop has sellers, and with `untaken` if that has any entry.
    pub fn write_json(&self, out: impl Write) -> io::Result<()> {
        write_buffered(out, self)
    }

    fn relaxation_as_json(&self) -> Value {
        match &self.relaxation {
            Some(relaxation) => json!(relaxation),
            None if self.is_relaxation_proven => Value::Null,
            None => json!({"value": null, "shadow_prices": [], "values": {}, "proven": false}),
        }
    }
}

#[derive(serde::Serialize)]
struct Explained<'a> {
    #[serde(flatten)]
    result: &'a Outcome,
    relaxation: Value,
    unused: Vec<Entry<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    untaken: Vec<Entry<'a>>,
    one_more: Vec<Entry<'a>>,
    rule_costs: Vec<Entry<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    seller_costs: Option<Vec<Entry<'a>>>,
}

/// It gives what [`Explanation::write_json`] writes.
impl Serialize for Explanation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let seller_costs = entries(&self.seller_costs, ["seller", "price_without"]);
        let explained = Explained {
            result: &self.outcome,
            relaxation: self.relaxation_as_json(),
            unused: entries(&self.unused, ["offer", "price_if_used"]),
            untaken: entries(&self.untaken, ["discount", "price_if_used"]),
            one_more: entries(&self.one_more, ["product", "price"]),
            rule_costs: entries(&self.rule_costs, ["rule", "price_without"]),
            seller_costs: self.outcome.has_sellers.then_some(seller_costs),
        };
        explained.serialize(serializer)
    }
}

impl Serialize for Relaxation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let values: Map<_, _> =
            self.values.iter().map(|(name, value)| (name.clone(), json!(value))).collect();
        json!({"value": self.value, "shadow_prices": self.shadow_prices, "values": values})
            .serialize(serializer)
    }
}

impl Serialize for ShadowPrice {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        json!({"product": self.product, "value": self.value}).serialize(serializer)
    }
}

/// As a string, such as `"40/3"`.
impl Serialize for Fraction {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// A what-if, with the keys for its name and its price.
struct Entry<'a>(&'a WhatIf, [&'static str; 2]);

fn entries<'a>(what_ifs: &'a [WhatIf], keys: [&'static str; 2]) -> Vec<Entry<'a>> {
    what_ifs.iter().map(|what_if| Entry(what_if, keys)).collect()
}

impl Serialize for Entry<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (&Self(what_if, [name, price]), mut map) = (self, serializer.serialize_map(None)?);
        map.serialize_entry(name, &what_if.name)?;
        map.serialize_entry(price, &what_if.price)?;
        match what_if.break_even {
            Some(BreakEven::At(price)) => map.serialize_entry("break_even", &price)?,
            Some(BreakEven::Never) => map.serialize_entry("break_even", &Value::Null)?,
            Some(BreakEven::Unsettled) | None => {}
        }
        if !what_if.goals.is_empty() {
            map.serialize_entry("goals", &what_if.goals)?;
        }
        if let Some(reason) = &what_if.reason {
            map.serialize_entry("reason", reason)?;
        }
        if !what_if.is_proven {
            map.serialize_entry("proven", &false)?;
        }
        map.end()
    }
}
