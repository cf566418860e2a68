//! The tables under `attributes`, and where each listing stands.

use std::sync::Arc;

use crate::error::Fault;
use crate::input::Source;
use crate::input::document::{Entry, Node, Value, entries};
use crate::shop::attributes::{DataFile, Owner, attribute_key};
use crate::shop::{Origin, Shop};
use crate::text::{LineCounter, quoted};

pub(super) struct Rows<'a> {
    lines: LineCounter<'a>,
    /// Without columns.
    file: Arc<DataFile>,
    /// That of the last table. Most have the same keys.
    last: Option<(Owner, Arc<DataFile>)>,
}

impl<'a> Rows<'a> {
    pub fn new(source: &'a Source) -> Self {
        Self {
            lines: LineCounter::new(source.text()),
            file: DataFile::plain(source.name(), [].into_iter()),
            last: None,
        }
    }

    pub fn place_of(&mut self, node: &Node) -> Origin {
        Origin::new(&self.file, self.lines.line_of(node.span.start), [].into_iter())
    }

    /// The top level's table, with one for each product.
    pub fn add_for_products(&mut self, node: Option<&Node>, shop: &mut Shop) -> Result<(), Fault> {
        for Entry { key, key_span, node } in entries(node, "`attributes`")? {
            node.table("a product's attributes")
                .map_err(|fault| fault.help("write `cola = { kcal = 139 }`"))?;
            for product in shop.products_meant(key).map_err(|fault| fault.at(key_span.clone()))? {
                self.add(Some(node), Owner::Product, product, shop)?;
            }
        }
        Ok(())
    }

    /// One owner's table.
    pub fn add(
        &mut self,
        node: Option<&Node>,
        owner: Owner,
        at: usize,
        shop: &mut Shop,
    ) -> Result<(), Fault> {
        let Some(node) = node else { return Ok(()) };
        let table = node.table("`attributes`")?;
        let (keys, attributes) =
            (|| table.iter().map(|entry| &*entry.key), Arc::make_mut(&mut shop.attributes));
        let is_alike = |(own, file): &(Owner, Arc<DataFile>)| {
            *own == owner && file.columns.iter().map(|it| &*it.heading).eq(keys())
        };
        let file = match self.last.take().filter(is_alike) {
            Some((_, file)) => file,
            None => {
                check_keys(table, owner)?;
                let file = DataFile::plain(&self.file.name, keys());
                attributes.add_headings(owner, &file);
                file
            }
        };
        let cells = table.iter().map(|entry| match &entry.node.value {
            Value::Null => Ok("".into()),
            Value::Text(text) | Value::Number(text) => Ok((**text).into()),
            _ => Err(entry
                .node
                .blame(Fault::syntax("an attribute is a number or a text"))
                .help("for `true`, write \"yes\" or 1")),
        });
        let cells: Vec<_> = cells.collect::<Result<_, _>>()?;
        attributes.add_row(
            owner,
            at,
            Origin::new(&file, self.lines.line_of(node.span.start), cells.into_iter()),
        );
        self.last = Some((owner, file));
        Ok(())
    }
}

fn check_keys(table: &[Entry], owner: Owner) -> Result<(), Fault> {
    let mut seen = std::collections::HashMap::new();
    for Entry { key, key_span, .. } in table {
        owner.check_attribute(key).map_err(|fault| fault.at(key_span.clone()))?;
        if let Some(earlier) = seen.insert(attribute_key(key), key) {
            let cause =
                format!("{} and {} are one attribute to a rule", quoted(earlier), quoted(key));
            return Err(Fault::ambiguous(cause).at(key_span.clone()));
        }
    }
    Ok(())
}
