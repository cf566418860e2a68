//! An explanation as the JSON result with more keys.

use std::io::{self, BufWriter, Write};

use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::{Value, json};

use crate::explain::{Explanation, WhatIf};
use crate::report::json::{Report, write};

impl Explanation {
    /// Writes the JSON result with the keys `relaxation`, `unused`, `one_more` and `rule_costs`,
    /// with `seller_costs` if the shop has sellers, and with `untaken` if that has any entry.
    pub fn write_json(&self, out: impl Write) -> io::Result<()> {
        #[derive(serde::Serialize)]
        struct Explained<'a> {
            #[serde(flatten)]
            result: Report<'a>,
            relaxation: Value,
            unused: Vec<Entry<'a>>,
            #[serde(skip_serializing_if = "Vec::is_empty")]
            untaken: Vec<Entry<'a>>,
            one_more: Vec<Entry<'a>>,
            rule_costs: Vec<Entry<'a>>,
            #[serde(skip_serializing_if = "Option::is_none")]
            seller_costs: Option<Vec<Entry<'a>>>,
        }
        let explained = Explained {
            result: Report { id: None, outcome: &self.outcome },
            relaxation: self.relaxation_as_json(),
            unused: entries(&self.unused, ["offer", "price_if_used"]),
            untaken: entries(&self.untaken, ["discount", "price_if_used"]),
            one_more: entries(&self.one_more, ["product", "price"]),
            rule_costs: entries(&self.rule_costs, ["rule", "price_without"]),
            seller_costs: self
                .outcome
                .has_sellers
                .then(|| entries(&self.seller_costs, ["seller", "price_without"])),
        };
        let mut out = BufWriter::new(out);
        write(&mut out, &explained)?;
        out.flush()
    }

    fn relaxation_as_json(&self) -> Value {
        let Some(relaxation) = &self.relaxation else {
            let open = json!({"value": null, "shadow_prices": [], "proven": false});
            return if self.is_relaxation_proven { Value::Null } else { open };
        };
        let prices = relaxation
            .shadow_prices
            .iter()
            .map(|it| json!({"product": it.product, "value": it.value.to_string()}));
        json!({"value": relaxation.value.to_string(), "shadow_prices": prices.collect::<Value>()})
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
        if let Some(reason) = &what_if.reason {
            map.serialize_entry("reason", reason)?;
        }
        if !what_if.is_proven {
            map.serialize_entry("proven", &false)?;
        }
        map.end()
    }
}
