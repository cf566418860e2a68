//! Unwanted items that come with an offer. Each product's row becomes `>=`.
//!
//! The basket's counts then still limit the singles, an offer's uses, and the size of an open place.
//! For a fixed basket those limits are the columns' bounds. Where fillers or sellers change the shop's
//! part of the basket, they take rows:
//!
//! ```text
//! wanted:      single <= count
//! most_uses:   offer <= the largest ceil(count / each) among its parts
//! place_room:  sum fill <= offer * (min + room)
//! ```

use rustc_hash::FxHashMap;

use super::builder::{ModelBuilder, TooLarge};
use super::linear::{ColumnId, Linear, Operand};
use super::offers::items_to_reach_its_worth;
use super::own_basket::OwnBasket;
use super::roles::{ColumnRole, Helper, Owner};

static COVER: Helper =
    Helper::new("cover", "the uses of offer {0} that it takes to cover its part {1}");
static CHOSEN: Helper =
    Helper::new("by_part", "1 if part {1} sets the limit on the uses of offer {0}");
static ROOM: Helper = Helper::new("room", "what place {1} of offer {0} may hold beyond its `min`");
static HAS_ROOM: Helper = Helper::new("has_room", "1 if place {1} of offer {0} may pass its `min`");
static BIT: Helper =
    Helper::new("bit", "binary digit {2} of the uses of offer {0}, for its place {1}");
static BIT_ROOM: Helper = Helper::new("bit_room", "that digit times the room");

pub(super) fn allow(model: &mut ModelBuilder, own: &OwnBasket) -> Result<(), TooLarge> {
    if !own.largest.allows_extra() {
        return Ok(());
    }
    model.let_products_exceed_their_counts();
    if own.is_fixed() {
        return Ok(());
    }
    let (mut singles, mut fills) = (FxHashMap::default(), FxHashMap::<Owner, Linear>::default());
    for (id, column) in model.columns() {
        match column.role {
            ColumnRole::Single(product) => drop(singles.insert(product, Linear::of(id))),
            ColumnRole::Fill { offer, place, .. } => {
                *fills.entry(Owner::Place(offer, place)).or_default() += id;
            }
            _ => {}
        }
    }
    for product in own.changing_products() {
        let single = singles.remove(&product).unwrap_or_default();
        model.add(Owner::Product(product).row("wanted"), single.at_most(own.count(product)));
    }
    let shop = &own.largest.shop;
    for (offer, uses) in model.usable_offers() {
        limit_uses(model, own, offer, uses);
        for (at, place) in shop.offers[offer].places.iter().enumerate() {
            let (owner, count) = (Owner::Place(offer, at), own.count_among(&place.from));
            if !place.has_fixed_size() && !count.is_constant() {
                let shift = items_to_reach_its_worth(shop, &shop.offers[offer], place) - place.min;
                let most_room = (own.largest.basket.count_among(place) + shift).max(0);
                let room = add_room(model, owner, count, shift, most_room);
                let in_all_uses = add_product_of(model, owner, uses, room);
                let beyond_the_min = fills.remove(&owner).unwrap_or_default() - in_all_uses;
                model.at_most_if(owner.row("place_room"), beyond_the_min, place.min, uses);
            }
        }
        model.check_size(0)?;
    }
    Ok(())
}

/// A fixed item or a place, of which one use takes `each` items.
struct Part {
    count: Linear,
    each: i64,
}

/// Let `fixed_limit` be the largest `ceil(count / each)` among the parts that no plan changes. At most
/// one other part is `chosen` to set the limit instead.
fn limit_uses(model: &mut ModelBuilder, own: &OwnBasket, offer: usize, uses: ColumnId) {
    let checked = &own.largest.shop.offers[offer];
    let items =
        checked.items.iter().map(|it| Part { count: own.count(it.product), each: it.count });
    let places =
        checked.places.iter().map(|it| Part { count: own.count_among(&it.from), each: it.min });
    let (fixed, changing): (Vec<_>, Vec<_>) =
        items.chain(places).zip(1..).partition(|(part, _)| part.count.is_constant());
    let limits =
        fixed.iter().map(|(part, _)| num_integer::div_ceil(part.count.constant as i64, part.each));
    let (fixed_limit, most) = (limits.max().unwrap_or(0), model.upper(uses));
    if fixed_limit >= most {
        return;
    }
    let (owner, mut limit, mut all_chosen) =
        (Owner::Offer(offer), Linear::of(fixed_limit), Linear::default());
    for (Part { count, each }, number) in changing {
        let cover = model.helper(&COVER, owner, number, most);
        let chosen = model.helper(&CHOSEN, owner, number, 1);
        let covered = model.times(each, cover);
        model.add(owner.nth_row("cover_part", number), covered.at_most(count + (each - 1)));
        model.at_most_if(owner.nth_row("cover_only_if", number), cover, most, chosen);
        limit += cover - model.times(fixed_limit, chosen);
        all_chosen += chosen;
    }
    model.add(owner.row("one_part"), all_chosen.at_most(1));
    model.add(owner.row("most_uses"), uses.at_most(limit));
}

/// A column that is at most `max(0, count + shift)`.
fn add_room(
    model: &mut ModelBuilder,
    owner: Owner,
    count: Linear,
    shift: i64,
    most: i64,
) -> ColumnId {
    let room = model.helper(&ROOM, owner, 0, most);
    let has_room = model.helper(&HAS_ROOM, owner, 0, 1);
    let (shifted, most_if_any) = (model.times(shift, has_room), model.times(most, has_room));
    model.add(owner.row("room_wanted"), room.at_most(count + shifted));
    model.add(owner.row("room_only_if"), room.at_most(most_if_any));
    room
}

/// A sum that is at most `uses * room`. Writing the uses in binary makes that product linear.
fn add_product_of(
    model: &mut ModelBuilder,
    owner: Owner,
    uses: ColumnId,
    room: ColumnId,
) -> Linear {
    let (most_room, mut digits, mut product) =
        (model.upper(room), Linear::default(), Linear::default());
    for number in 1..=model.upper(uses).ilog2() as usize + 1 {
        let bit = model.helper(&BIT, owner, number, 1);
        let bit_room = model.helper(&BIT_ROOM, owner, number, most_room);
        model.add(owner.nth_row("bit_in_room", number), bit_room.at_most(room));
        model.at_most_if(owner.nth_row("bit_only_if", number), bit_room, most_room, bit);
        let weight = 1 << (number - 1);
        digits += model.times(weight, bit);
        product += model.times(weight, bit_room);
    }
    model.add(owner.row("bits"), digits.equals(uses));
    product
}
