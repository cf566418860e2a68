//! The limits on unwanted items, where fillers or sellers change the shop's part of the basket.
//!
//! With extra items, the basket's counts limit the singles, an offer's uses, and the size of an
//! open place. For a fixed basket those limits are the columns' bounds. Here they take rows.

use rustc_hash::FxHashMap;

use super::builder::{ModelBuilder, Terms, TooLarge, negated};
use super::offers::items_to_reach_its_worth;
use super::own_basket::{Linear, OwnBasket};
use crate::model::{ColumnRole, Helper, Owner, RowRole};
use crate::shop::{CheckedOffer, Relation};

const fn helper(prefix: &'static str, meaning: &'static str) -> Helper {
    Helper { prefix, meaning, is_implied_integer: false }
}

static PART_LIMIT: Helper =
    helper("cover", "the uses of offer {0} that it takes to cover its part {1}");
static CHOSEN: Helper = helper("by_part", "1 if part {1} sets the limit on the uses of offer {0}");
static ROOM: Helper = helper("room", "what place {1} of offer {0} may hold beyond its `min`");
static HAS_ROOM: Helper = helper("has_room", "1 if place {1} of offer {0} may pass its `min`");
static BIT: Helper = helper("bit", "binary digit {2} of the uses of offer {0}, for its place {1}");
static BIT_ROOM: Helper = helper("bit_room", "that digit times the room");

pub(super) fn add(builder: &mut ModelBuilder, own: &OwnBasket) -> Result<(), TooLarge> {
    let roles: Vec<ColumnRole> = builder.model.columns.iter().map(|column| column.role).collect();
    for product in own.changing_products() {
        // A product's row comes first, and has its single.
        let row = own.largest.basket.position(product).map(|at| &builder.model.rows[at].terms);
        let is_single = |term: &&(usize, i64)| matches!(roles[term.0], ColumnRole::Single(_));
        let singles: Terms = row.into_iter().flatten().filter(is_single).copied().collect();
        let Linear { constant, terms } = own.count(product);
        let name = ("wanted", Owner::Product(product));
        builder.row(name, &[&singles, &negated(&terms)], Relation::AtMost, constant);
    }
    let mut fills = FxHashMap::<Owner, Terms>::default();
    for (column, &role) in roles.iter().enumerate() {
        if let ColumnRole::Fill { offer, place, .. } = role {
            fills.entry(Owner::Place(offer, place)).or_default().push((column, 1));
        }
    }
    for (uses, &role) in roles.iter().enumerate() {
        let (ColumnRole::Offer(offer), 1..) = (role, builder.upper(uses)) else { continue };
        let checked_offer = &own.largest.shop.offers[offer];
        limit_uses(builder, own, (offer, checked_offer), uses);
        for (place, checked_place) in checked_offer.places.iter().enumerate() {
            let wanted = own.count_among(&checked_place.from);
            if !checked_place.has_fixed_size() && !wanted.terms.is_empty() {
                let to_reach =
                    items_to_reach_its_worth(&own.largest.shop, checked_offer, checked_place);
                let most_room =
                    own.largest.basket.count_among(checked_place) + to_reach - checked_place.min;
                let owner = Owner::Place(offer, place);
                let room = add_room(
                    builder,
                    owner,
                    wanted,
                    to_reach - checked_place.min,
                    most_room.max(0),
                );
                limit_place(
                    builder,
                    owner,
                    (uses, checked_place.min),
                    fills.remove(&owner).unwrap_or_default(),
                    room,
                );
            }
        }
        builder.check_size(0)?;
    }
    Ok(())
}

/// A fixed item or a place, of which one use takes `each` items.
struct Part {
    wanted: Linear,
    each: i64,
}

/// The uses are at most the largest `ceil(wanted / each)` among the offer's parts. Let `fixed_limit`
/// be the largest among the parts that no plan changes. At most one other part is `chosen`, and
/// `uses <= fixed_limit * (1 - sum chosen) + sum part_limit`.
fn limit_uses(
    builder: &mut ModelBuilder,
    own: &OwnBasket,
    (offer, checked_offer): (usize, &CheckedOffer),
    uses: usize,
) {
    let items = checked_offer.items.iter();
    let items = items.map(|item| Part { wanted: own.count(item.product), each: item.count });
    let places = checked_offer.places.iter();
    let places = places.map(|place| Part { wanted: own.count_among(&place.from), each: place.min });
    let parts: Vec<Part> = items.chain(places).collect();
    let is_fixed = |part: &Part| part.wanted.terms.is_empty();
    let limits = parts.iter().filter(|part| is_fixed(part));
    let limits = limits.map(|part| num_integer::div_ceil(part.wanted.constant, part.each));
    let (fixed_limit, most) = (limits.max().unwrap_or(0), builder.upper(uses));
    if fixed_limit >= most {
        return;
    }
    let (owner, mut excess, mut all_chosen) = (Owner::Offer(offer), vec![(uses, 1)], Terms::new());
    for (Part { wanted, each }, number) in parts.iter().zip(1..).filter(|(part, _)| !is_fixed(part))
    {
        let row = |prefix| RowRole::Other(prefix, owner, number);
        let part_limit = builder.helper(&PART_LIMIT, owner, number, most);
        let chosen = builder.helper(&CHOSEN, owner, number, 1);
        // each * part_limit <= wanted + each - 1
        let terms = [builder.times(*each, part_limit), negated(&wanted.terms)].concat();
        builder.add_row(row("cover_part"), terms, Relation::AtMost, wanted.constant + each - 1);
        // part_limit <= most * chosen
        let terms = [vec![(part_limit, 1)], builder.times(-most, chosen)].concat();
        builder.add_row(row("cover_only_if"), terms, Relation::AtMost, 0);
        excess.push((part_limit, -1));
        excess.extend(builder.times(fixed_limit, chosen));
        all_chosen.push((chosen, 1));
    }
    builder.row(("one_part", owner), &[&all_chosen], Relation::AtMost, 1);
    builder.row(("most_uses", owner), &[&excess], Relation::AtMost, fixed_limit);
}

/// A column that is at most `max(0, wanted + shift)`.
fn add_room(
    builder: &mut ModelBuilder,
    owner: Owner,
    wanted: Linear,
    shift: i64,
    most: i64,
) -> usize {
    let (room, has_room) =
        (builder.helper(&ROOM, owner, 0, most), builder.helper(&HAS_ROOM, owner, 0, 1));
    let (shifted, if_any) = (builder.times(-shift, has_room), builder.times(-most, has_room));
    let parts: [&[_]; 3] = [&[(room, 1)], &negated(&wanted.terms), &shifted];
    builder.row(("room_wanted", owner), &parts, Relation::AtMost, wanted.constant);
    builder.row(("room_only_if", owner), &[&[(room, 1)], &if_any], Relation::AtMost, 0);
    room
}

/// `fills <= uses * (min + room)`. Writing the uses in binary makes that product linear.
fn limit_place(
    builder: &mut ModelBuilder,
    owner: Owner,
    (uses, min): (usize, i64),
    mut fills: Terms,
    room: usize,
) {
    let (most_room, mut digits) = (builder.upper(room), vec![(uses, -1)]);
    for number in 1..=builder.upper(uses).ilog2() as usize + 1 {
        let (row, weight) = (|prefix| RowRole::Other(prefix, owner, number), 1 << (number - 1));
        let bit = builder.helper(&BIT, owner, number, 1);
        let product = builder.helper(&BIT_ROOM, owner, number, most_room);
        builder.add_row(row("bit_in_room"), vec![(product, 1), (room, -1)], Relation::AtMost, 0);
        let terms = [vec![(product, 1)], builder.times(-most_room, bit)].concat();
        builder.add_row(row("bit_only_if"), terms, Relation::AtMost, 0);
        digits.extend(builder.times(weight, bit));
        fills.extend(builder.times(-weight, product));
    }
    builder.row(("bits", owner), &[&digits], Relation::Equal, 0);
    let least = builder.times(-min, uses);
    builder.row(("place_room", owner), &[&fills, &least], Relation::AtMost, 0);
}
