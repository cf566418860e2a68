//! The headings that only a table of listings has, which `docs/headings.md` lists.

use super::headings::Heading;
use super::role::Column;

struct Role {
    column: Column,
    known: &'static str,
    /// A heading resembles a known one if it has one of these words. The first such role counts.
    words: &'static str,
    /// Beside one of those, these show that the column holds something else.
    misleading: &'static str,
}

impl Role {
    /// One that no other heading resembles.
    const fn only(column: Column, known: &'static str) -> Self {
        Self { column, known, words: "", misleading: "" }
    }
}

const ROLES: [Role; 12] = [
    Role::only(Column::FromGoods, "from goods"),
    Role::only(Column::FromItems, "from items"),
    Role::only(Column::FromWeight, "from weight"),
    Role::only(Column::Multiple, "multiple, multiples, order multiple, order multiples"),
    Role::only(Column::Weight, "weight, item weight, unit weight, gewicht"),
    Role::only(Column::Lot, "lot, lot id, lot no, lot number"),
    Role {
        column: Column::FreeFrom,
        known: "free from, free shipping from, free shipping over, free shipping above, \
                free shipping threshold, free delivery from, free delivery over, free over, \
                versandkostenfrei ab",
        words: "free threshold versandkostenfrei gratuite gratis",
        misleading: "return returns gift tax duty",
    },
    Role {
        column: Column::MinOrder,
        known: "min order, minimum order, min order value, minimum order value, min order amount, \
                minimum order amount, min purchase, minimum purchase, min buy, minimum buy, \
                min spend, minimum spend, mindestbestellwert",
        words: "mov",
        misleading: "",
    },
    Role {
        column: Column::Min,
        known: "min, moq, min qty, min quantity, minimum qty, minimum quantity, min order qty, \
                min order quantity, minimum order qty, minimum order quantity, mindestmenge",
        words: "min minimum moq break",
        misleading: "order value amount price total spend purchase days time",
    },
    Role {
        column: Column::Shipping,
        known: "shipping, shipping cost, shipping costs, shipping fee, shipping price, \
                shipping charge, postage, delivery cost, delivery fee, delivery charge, versand, \
                versandkosten, frais de port, gastos de envio",
        words: "shipping ship postage delivery freight carriage handling porto envio livraison",
        misleading: "per each item additional total incl including time days date method country \
                     from to weight",
    },
    Role {
        column: Column::Stock,
        known: "stock, in stock, available, inventory, stock qty, stock quantity, qty in stock, \
                quantity in stock, available qty, available quantity, qty available, \
                quantity available, bestand, lagerbestand",
        words: "stock inventory available availability quantity qty count amount copies anzahl menge",
        misleading: "per pack package case multiple step max maximum status date sold",
    },
    Role {
        column: Column::Seller,
        known: "seller, seller name, vendor, vendor name, supplier, supplier name, shop, shop name, \
                store, store name, merchant, distributor, dealer, retailer, verkaufer, handler, \
                lieferant, vendeur, fournisseur, vendedor, proveedor",
        words: "seller vendor supplier shop store merchant distributor dealer retailer",
        misleading: "rating feedback country location sales url link sku part",
    },
];

/// What a heading says of its column.
#[derive(Clone, Copy)]
pub(super) struct Likeness {
    pub role: Column,
    /// Otherwise it only resembles a known one.
    pub is_known: bool,
    /// Whether it also has a word which shows that it holds something else.
    pub is_misleading: bool,
}

pub(super) fn likeness(heading: &Heading) -> Option<Likeness> {
    let is_known = |role: &&Role| role.known.split(',').any(|known| heading.matches(known));
    if let Some(role) = ROLES.iter().find(is_known) {
        return Some(Likeness { role: role.column, is_known: true, is_misleading: false });
    }
    let role = ROLES.iter().find(|role| heading.word_among(role.words).is_some())?;
    let is_misleading = heading.word_among(role.misleading).is_some();
    Some(Likeness { role: role.column, is_known: false, is_misleading })
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_manual_lists_every_known_heading() {
        let manual = include_str!("../../../docs/headings.md");
        for role in super::ROLES {
            assert!(
                manual.contains(&format!("| `{}` | {} |", role.column, role.known)),
                "{}",
                role.known
            );
        }
    }
}
