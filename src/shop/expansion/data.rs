//! The value of an attribute for one product, offer, seller or listing.

use rustc_hash::FxHashMap;

use crate::advice::flag_or_call;
use crate::error::Fault;
use crate::shop::attributes::{Attributes, DataCell, Owner, attribute_key};
use crate::shop::decimal::Decimal;
use crate::shop::names::folded;
use crate::shop::tree::Attribute;
use crate::shop::{Namespace, Origin};
use crate::text::{listed, quoted};

const MOST_NAMES_LISTED: usize = 12;

#[derive(Clone, Copy)]
pub(super) struct Value<'a> {
    /// Empty for a number that is built in.
    pub text: &'a str,
    pub number: Option<Decimal>,
    /// Whether it names a product, an offer or a seller, even if it is all digits.
    pub is_a_name: bool,
    row: Option<&'a Origin>,
}

impl<'a> Value<'a> {
    pub fn name(text: &'a str) -> Self {
        Self { text, number: Decimal::parse(text), is_a_name: true, row: None }
    }

    fn number(digits: i64, places: u32) -> Self {
        Self {
            text: "",
            number: Some(Decimal::new(digits.into(), places)),
            is_a_name: false,
            row: None,
        }
    }

    fn in_a_cell(cell: DataCell<'a>, row: &'a Origin) -> Self {
        let number = match cell.is_stored_as_a_number {
            true => Decimal::parse(cell.text),
            false => (row.file.read_number)(cell.text).unwrap_or(None),
        };
        Self { text: cell.text, number, is_a_name: false, row: Some(row) }
    }

    /// Numbers agree by their value, and texts as names do.
    pub fn agrees_with(self, other: Self) -> bool {
        let has_two_texts = !self.text.is_empty() && !other.text.is_empty();
        let is_by_name = has_two_texts && (self.is_a_name || other.is_a_name);
        match self.number.zip(other.number).filter(|_| !is_by_name) {
            Some((own, others)) => own == others,
            None => has_two_texts && folded(self.text) == folded(other.text),
        }
    }

    fn with_its_place(self) -> String {
        quoted(self.text) + &at(self.row)
    }
}

fn at(row: Option<&Origin>) -> String {
    row.and_then(Origin::place).map(|place| format!(" at {place}")).unwrap_or_default()
}

impl<'a> Namespace<'a> {
    fn attributes(&self) -> impl Iterator<Item = &'a Attributes> {
        [&*self.shop.attributes]
            .into_iter()
            .chain(self.instance.and_then(|instance| instance.attributes.as_deref()))
    }

    /// Fails unless some owner of its kind could have it.
    pub(in crate::shop) fn check_attribute(&self, attribute: &Attribute) -> Result<(), Fault> {
        let (owner, name) = (attribute.owner, &attribute.name);
        let key = (owner, attribute_key(name));
        let headings = Vec::from_iter(self.attributes().filter_map(|it| it.headings.get(&key)));
        let fault = match headings.iter().find(|heading| !heading.is_kept) {
            _ if owner.built_in().contains(&&*key.1) => return Ok(()),
            None if !headings.is_empty() => return Ok(()),
            Some(heading) => {
                let cause = format!(
                    "the column {} was not kept, since no rule had named it",
                    quoted(&heading.text)
                );
                Fault::new(cause).help(flag_or_call(
                    "give this rule with `--rule`",
                    "give the rules to `Reader::keep_for` first",
                ))
            }
            None => {
                let all =
                    self.attributes().flat_map(|it| &it.headings).filter(|(key, _)| key.0 == owner);
                let mut names = Vec::from_iter(all.map(|(_, heading)| &*heading.text));
                names.extend(owner.built_in());
                names.sort_by_cached_key(|name| folded(name));
                names.dedup_by_key(|name| folded(name));
                Fault::unknown(format!("no {} has the attribute {}", owner.word(), quoted(name)))
                    .help(format!("there are {}", listed(names.iter().copied(), MOST_NAMES_LISTED)))
                    .with_nearest(name, names)
            }
        };
        Err(fault.at(attribute.span.clone()))
    }

    /// What an instance of a rule is named after.
    pub(super) fn name_of(&self, owner: Owner, at: usize) -> String {
        let (shop, sellers) = (self.shop, &self.shop.sellers);
        match owner {
            Owner::Product => shop.product_names.get(at).to_owned(),
            Owner::Offer => shop.offer_names.get(at).to_owned(),
            Owner::Seller => sellers.names.get(at).to_owned(),
            Owner::Listing => {
                let listing = &sellers.listings[at];
                let (seller, product) =
                    (sellers.names.get(listing.seller), shop.product_names.get(listing.product));
                format!("{seller}/{}/{product}", sellers.number_of(at))
            }
        }
    }
}

pub(super) struct Data<'a> {
    namespace: &'a Namespace<'a>,
    /// By an attribute's id.
    keys: Vec<String>,
    /// By that and its owner's position. A listing's are quick to find, and too many to keep.
    known: FxHashMap<(usize, usize), Option<Value<'a>>>,
}

impl<'a> Data<'a> {
    pub fn new(namespace: &'a Namespace<'a>, attributes: &[Attribute]) -> Self {
        let keys = attributes.iter().map(|attribute| attribute_key(&attribute.name)).collect();
        Self { namespace, keys, known: FxHashMap::default() }
    }

    /// `None` if it is empty. Fails if the owner's rows give two values.
    pub fn value(&mut self, attribute: &Attribute, at: usize) -> Result<Option<Value<'a>>, Fault> {
        let (owner, key) = (attribute.owner, &self.keys[attribute.id]);
        if owner.built_in().contains(&&**key) {
            return Ok(self.built_in(owner, key, at));
        }
        if let Some(&known) = self.known.get(&(attribute.id, at)) {
            return Ok(known);
        }
        let values = |are_listings: bool| {
            let rows = self
                .rows(owner, at)
                .filter(move |&(_, is_of_listings)| is_of_listings == are_listings);
            rows.flat_map(|(row, _)| row.cells_for(key).map(|cell| Value::in_a_cell(cell, row)))
        };
        // What an owner is given itself comes before what its listings say.
        let mut values = values(values(false).next().is_none());
        let first = values.next();
        if let Some((first, other)) =
            first.zip(values.find(|&other| first.is_some_and(|it| !it.agrees_with(other))))
        {
            let (name, [one, other]) =
                (quoted(&attribute.name), [first, other].map(Value::with_its_place));
            let cause =
                format!("{} has two values for {name}: {one}, and {other}", self.called(owner, at));
            let fault = Fault::ambiguous(cause).at(attribute.span.clone());
            return Err(
                fault.help("make its rows agree, or go through its listings with `for listing l`")
            );
        }
        drop(values);
        if owner != Owner::Listing {
            self.known.insert((attribute.id, at), first);
        }
        Ok(first)
    }

    fn built_in(&self, owner: Owner, key: &str, at: usize) -> Option<Value<'a>> {
        let (shop, sellers) = (self.namespace.shop, &self.namespace.shop.sellers);
        let (amount, count) =
            (|amount| Value::number(amount, shop.decimals()), |count| Value::number(count, 0));
        Some(match (owner, key) {
            (Owner::Product, "price") => amount(shop.is_priced(at).then(|| shop.prices[at])?),
            (Owner::Product, "wanted") => count(self.namespace.instance?.basket.count(at)),
            (Owner::Product, _) => Value::name(shop.product_names.get(at)),
            (Owner::Offer, _) => Value::name(shop.offer_names.get(at)),
            (Owner::Seller, "shipping") => amount(sellers.terms[at].shipping()),
            (Owner::Seller, _) => Value::name(sellers.names.get(at)),
            (Owner::Listing, "price") => amount(sellers.listings[at].price),
            (Owner::Listing, "stock") => count(sellers.stock_of(at)?),
            (Owner::Listing, "seller") => {
                Value::name(sellers.names.get(sellers.listings[at].seller))
            }
            (Owner::Listing, _) => {
                Value::name(shop.product_names.get(sellers.listings[at].product))
            }
        })
    }

    /// Each with whether it is one of the listings' rows.
    fn rows(&self, owner: Owner, at: usize) -> impl Iterator<Item = (&'a Origin, bool)> + use<'a> {
        let (namespace, sellers) = (self.namespace, &self.namespace.shop.sellers);
        let listings = match owner {
            Owner::Product => sellers.listings_of(at),
            Owner::Seller => &sellers.listings_by_seller[at],
            Owner::Offer | Owner::Listing => &[],
        };
        let listings = listings.iter().copied().chain((owner == Owner::Listing).then_some(at));
        let of_listings = listings.flat_map(move |listing| {
            sellers.origins[listing]
                .iter()
                .chain(namespace.shop.attributes.rows_of(Owner::Listing, listing))
        });
        let own = namespace.attributes().flat_map(move |it| it.rows_of(owner, at));
        let own = own.filter(move |_| owner != Owner::Listing);
        let own =
            own.map(|row| (row, row.file.columns.iter().any(|column| column.names_the_seller)));
        own.chain(of_listings.map(|row| (row, true)))
    }

    fn called(&self, owner: Owner, at: usize) -> String {
        format!("the {} {}", owner.word(), quoted(&self.namespace.name_of(owner, at)))
    }

    pub fn is_empty(&self, attribute: &Attribute, position: usize) -> Fault {
        let (owner, key) = (attribute.owner, &self.keys[attribute.id]);
        let has_the_column =
            |row: &&Origin| row.file.columns.iter().any(|it| it.keys.contains(key));
        let rows = || self.rows(owner, position).map(|(row, _)| row);
        let row = rows().find(has_the_column).or_else(|| rows().next());
        let cause = format!(
            "{}{} has no {}",
            self.called(owner, position),
            at(row),
            quoted(&attribute.name)
        );
        Fault::new(cause).at(attribute.span.clone())
    }

    pub fn is_no_number(&self, attribute: &Attribute, at: usize, value: Value) -> Fault {
        let (name, owner) = (quoted(&attribute.name), self.called(attribute.owner, at));
        let cause =
            format!("the {name} of {owner} is not a number, but {}", value.with_its_place());
        let fault = match value.row.map(|row| (row.file.read_number)(value.text)) {
            Some(Err(doubt)) => Fault { message: format!("{cause}: {}", doubt.message), ..doubt },
            _ => Fault::new(cause).help("a text can only be compared with another, by `=` or `!=`"),
        };
        fault.at(attribute.span.clone())
    }
}
