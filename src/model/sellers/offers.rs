//! A seller's offers. Each is a bundle as in the [core](crate::model::core), and is a part of the parcel.
//!
//! ```text
//! only_if:     offer <= most_uses * order
//! sum_tiers:   offer = the sum of its uses in each band        if there are several
//! sum_packed:  packed <= the product's items in such offers    with extra items
//! ```
//!
//! With extra items, only the `packed` ones count against the basket.

use std::collections::BTreeMap;

use super::listings::Parcel;
use crate::model::builder::ModelBuilder;
use crate::model::linear::{ColumnId, Linear, Operand};
use crate::model::own_basket::OwnBasket;
use crate::model::roles::{ColumnRole, Helper, Owner};
use crate::model::scope::{Scope, most_uses};

static IN_BAND: Helper =
    Helper::new("in_tier", "uses of offer {0} in tier {1} of its seller's shipping");
static PACKED: Helper =
    Helper::implied("packed", "the wanted items of {0} that sellers' offers supply");

pub(super) struct SellersOffers {
    /// By offer.
    uses: BTreeMap<usize, Uses>,
    /// By product of the basket, its items in them.
    pub items: BTreeMap<usize, Linear>,
}

struct Uses {
    column: ColumnId,
    in_bands: Linear,
}

impl SellersOffers {
    pub fn add(model: &mut ModelBuilder, own: &mut OwnBasket, scope: &Scope) -> Self {
        let (instance, mut offers) =
            (scope.instance, Self { uses: BTreeMap::new(), items: BTreeMap::new() });
        for &index in scope.sellers.values().flat_map(|supply| &supply.offers) {
            let offer = &instance.shop.offers[index];
            let column = model.column(ColumnRole::Offer(index), most_uses(instance, offer));
            model.add_cost(offer.pricing.per_use() * column);
            offers.uses.insert(index, Uses { column, in_bands: Linear::default() });
            for item in offer.items.iter().filter(|item| instance.basket.count(item.product) > 0) {
                *offers.items.entry(item.product).or_default() += item.count * column;
                if !instance.allows_extra() {
                    own.change(model, item.product, -item.count, column);
                }
            }
        }
        for (&product, items) in offers.items.iter().filter(|_| instance.allows_extra()) {
            let owner = Owner::Product(product);
            let packed = model.helper(&PACKED, owner, 0, instance.basket.count(product));
            model.add(owner.row("sum_packed"), packed.at_most(items));
            own.change(model, product, -1, packed);
        }
        offers
    }

    /// Adds what they come to in the parcel to its size by each measure.
    pub fn add_to(
        &mut self,
        model: &mut ModelBuilder,
        parcel: &Parcel,
        offers: &[usize],
        sizes: &mut [Linear; 3],
    ) {
        for &offer in offers {
            let uses = self.uses.get_mut(&offer).expect("each offer in scope has a column");
            let (owner, most, mut column) =
                (Owner::Offer(offer), model.upper(uses.column), uses.column);
            if parcel.number > 0 {
                column = model.helper(&IN_BAND, owner, parcel.number, most);
            }
            uses.in_bands += column;
            model.at_most_if(owner.nth_row("only_if", parcel.number), column, most, parcel.switch);
            for (size, of_one) in sizes.iter_mut().zip(model.instance.shop.offers[offer].sizes()) {
                *size += of_one * column;
            }
        }
    }

    pub fn finish(self, model: &mut ModelBuilder) {
        for (offer, Uses { column, in_bands }) in self.uses {
            if in_bands.terms.iter().all(|term| term.column != column) {
                model.add(Owner::Offer(offer).row("sum_tiers"), in_bands.equals(column));
            }
        }
    }
}
