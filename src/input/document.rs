//! TOML and JSON as one tree that keeps each value's place, and each number's own digits.

use std::borrow::Cow;
use std::ops::Range;

use jsonc_parser::ast;
use jsonc_parser::common::Ranged;
use rustc_hash::{FxBuildHasher, FxHashSet};
use toml::de::{DeTable, DeValue};

use crate::error::Fault;
use crate::shop::limits;
use crate::shop::money::{DecimalError, parse_decimal};
use crate::text::quoted;

/// A value and where it stands.
#[derive(Debug)]
pub(crate) struct Node<'a> {
    pub span: Range<usize>,
    pub value: Value<'a>,
}

#[derive(Debug)]
pub(crate) enum Value<'a> {
    Text(Cow<'a, str>),
    Number(Cow<'a, str>),
    List(Vec<Node<'a>>),
    Table(Vec<Entry<'a>>),
    Null,
    /// A boolean or a date, which no key takes.
    Other,
}

#[derive(Debug)]
pub(crate) struct Entry<'a> {
    pub key: Cow<'a, str>,
    pub key_span: Range<usize>,
    pub node: Node<'a>,
}

pub(crate) fn parse_toml(text: &str) -> Result<Node<'_>, Fault> {
    let table = DeTable::parse(text).map_err(|error| {
        let span = error.span().unwrap_or(0..0);
        let fault = Fault::syntax(format!("invalid TOML: {}", error.message())).at(span.clone());
        match text[text.floor_char_boundary(span.start)..].chars().next() {
            Some('“' | '”' | '‘' | '’') => fault.help("TOML needs straight quotes"),
            _ => fault,
        }
    })?;
    Ok(from_toml(0..0, DeValue::Table(table.into_inner())))
}

fn from_toml(span: Range<usize>, value: DeValue<'_>) -> Node<'_> {
    let value = match value {
        DeValue::String(text) => Value::Text(text),
        DeValue::Integer(integer) => {
            let number = i128::from_str_radix(integer.as_str(), integer.radix());
            Value::Number(number.unwrap_or(i128::MAX).to_string().into())
        }
        DeValue::Float(float) => Value::Number(float.as_str().to_owned().into()),
        DeValue::Boolean(_) | DeValue::Datetime(_) => Value::Other,
        DeValue::Array(elements) => Value::List(
            elements
                .into_iter()
                .map(|element| from_toml(element.span(), element.into_inner()))
                .collect(),
        ),
        DeValue::Table(table) => {
            let entries = table.into_iter().map(|(key, value)| Entry {
                key_span: key.span(),
                key: key.into_inner(),
                node: from_toml(value.span(), value.into_inner()),
            });
            Value::Table(entries.collect())
        }
    };
    Node { span, value }
}

/// Reads JSON. Comments and trailing commas, which editors allow, are accepted.
pub(crate) fn parse_json(text: &str) -> Result<Node<'_>, Fault> {
    let options = jsonc_parser::ParseOptions {
        allow_comments: true,
        allow_trailing_commas: true,
        allow_loose_object_property_names: false,
        allow_missing_commas: false,
        allow_single_quoted_strings: false,
        allow_hexadecimal_numbers: false,
        allow_unary_plus_numbers: false,
        allow_bare_decimal_point_numbers: false,
        allow_non_finite_numbers: false,
        allow_extended_string_escapes: false,
    };
    let parsed =
        jsonc_parser::parse_to_ast(text, &Default::default(), &options).map_err(|error| {
            Fault::syntax(format!("invalid JSON: {}", error.kind()))
                .at(error.range().start..error.range().end)
        })?;
    from_json(
        parsed.value.ok_or_else(|| Fault::syntax("invalid JSON: there is no value").at(0..0))?,
    )
}

fn from_json(value: ast::Value<'_>) -> Result<Node<'_>, Fault> {
    let span = value.start()..value.end();
    let value = match value {
        ast::Value::StringLit(text) => Value::Text(text.value),
        ast::Value::NumberLit(number) => Value::Number(number.value.into()),
        ast::Value::BooleanLit(_) => Value::Other,
        ast::Value::NullKeyword(_) => Value::Null,
        ast::Value::Array(array) => {
            Value::List(array.elements.into_iter().map(from_json).collect::<Result<_, _>>()?)
        }
        ast::Value::Object(object) => {
            let mut entries = Vec::with_capacity(object.properties.len());
            for property in object.properties {
                let key_span = property.name.start()..property.name.end();
                let key = match property.name {
                    ast::ObjectPropName::String(text) => text.value,
                    ast::ObjectPropName::Word(word) => word.value.into(),
                };
                entries.push(Entry { key, key_span, node: from_json(property.value)? });
            }
            let mut seen = FxHashSet::with_capacity_and_hasher(entries.len(), FxBuildHasher);
            if let Some(repeat) = entries.iter().find(|entry| !seen.insert(&*entry.key)) {
                let fault = Fault::new(format!("the key {} is given twice", quoted(&repeat.key)));
                return Err(fault.at(repeat.key_span.clone()));
            }
            Value::Table(entries)
        }
    };
    Ok(Node { span, value })
}

/// The entries of a table that may be left out.
pub(crate) fn entries<'n, 'a>(
    node: Option<&'n Node<'a>>,
    what: &str,
) -> Result<&'n [Entry<'a>], Fault> {
    node.map_or(Ok(&[]), |node| node.table(what))
}

/// The elements of a list that may be left out.
pub(crate) fn elements<'n, 'a>(
    node: Option<&'n Node<'a>>,
    what: &str,
) -> Result<&'n [Node<'a>], Fault> {
    node.map_or(Ok(&[]), |node| node.list(what))
}

impl<'a> Node<'a> {
    /// Points `fault` at this value.
    pub fn blame(&self, fault: Fault) -> Fault {
        fault.at(self.span.clone())
    }

    fn expected(&self, what: &str, kind: &str) -> Fault {
        self.blame(Fault::syntax(format!("expected {what} as {kind}")))
    }

    pub fn table(&self, what: &str) -> Result<&[Entry<'a>], Fault> {
        let Value::Table(entries) = &self.value else {
            return Err(self.expected(what, "a table of keys and values"));
        };
        Ok(entries)
    }

    pub fn list(&self, what: &str) -> Result<&[Node<'a>], Fault> {
        let Value::List(elements) = &self.value else { return Err(self.expected(what, "a list")) };
        Ok(elements)
    }

    /// A string, or the digits of a number: product codes are often written bare.
    pub fn text(&self, what: &str) -> Result<&str, Fault> {
        match &self.value {
            Value::Text(text) | Value::Number(text) => Ok(text),
            _ => Err(self.expected(what, "a string")),
        }
    }

    /// The value under `key`, if this is a table that has one.
    pub fn get(&self, key: &str) -> Option<&Node<'a>> {
        let Value::Table(entries) = &self.value else { return None };
        entries.iter().find(|entry| entry.key == key).map(|entry| &entry.node)
    }

    /// The values under `keys`, with null as absent. Any other key is an error.
    pub fn fields<const N: usize>(
        &self,
        what: &str,
        keys: [&str; N],
    ) -> Result<[Option<&Node<'a>>; N], Fault> {
        self.check_keys(what, &keys)?;
        Ok(keys.map(|key| self.get(key).filter(|node| !matches!(node.value, Value::Null))))
    }

    /// Fails unless it is a table with only these keys.
    pub fn check_keys(&self, what: &str, keys: &[&str]) -> Result<(), Fault> {
        let Some(entry) = self.table(what)?.iter().find(|entry| !keys.contains(&&*entry.key))
        else {
            return Ok(());
        };
        Err(Fault::unknown(format!("unknown key {} in {what}", quoted(&entry.key)))
            .at(entry.key_span.clone())
            .help(format!("the keys are {}", keys.join(", ")))
            .with_nearest(&entry.key, keys.iter().copied()))
    }

    /// A number or a string, as a whole multiple of `10^-decimals`.
    pub fn decimal(&self, what: &str, decimals: u32) -> Result<i128, Fault> {
        let text = self.text(what).map_err(|_| self.expected(what, "a number"))?;
        parse_decimal(text, decimals).map_err(|error| {
            let found = quoted(text);
            self.blame(match (error, decimals) {
                (DecimalError::NotANumber, _) => {
                    Fault::syntax(format!("expected {what} as a number, found {found}"))
                        .help("write digits and at most a decimal point: no symbol or separator")
                }
                (_, 0) => Fault::syntax(format!(
                    "{what} must be a whole number, not the fraction {found}"
                )),
                _ => Fault::syntax(format!("{what} has more than {decimals} decimals: {found}")),
            })
        })
    }

    /// A whole number within the limit on counts.
    pub fn count(&self, what: &str) -> Result<i64, Fault> {
        limits::COUNT.check(self.decimal(what, 0)?, what).map_err(|fault| self.blame(fault))
    }
}
