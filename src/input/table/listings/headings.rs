//! The columns that only a table of listings has. `docs/headings.md` lists their headings.
//!
//! Most of them may be left out, so one that is overlooked would change the price in silence.
//! Every heading that resembles one is therefore taken with a warning, or draws an error.

use crate::error::Fault;
use crate::input::table::headings::Heading;
use crate::input::table::rows::Row;
use crate::input::table::{Column, Settings};
use crate::text::quoted;

struct Role {
    column: Column,
    known: &'static str,
    /// A heading resembles a known one if it has one of these words. The first such role counts.
    words: &'static str,
    /// Beside one of those, these show that the column holds something else.
    misleading: &'static str,
}

const ROLES: [Role; 6] = [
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

/// What [`Column`]s a table of listings has beside its product and its price.
pub(in crate::input::table) fn roles() -> impl DoubleEndedIterator<Item = Column> {
    ROLES.iter().map(|role| role.column)
}

/// A header, looked at for those roles.
pub(in crate::input::table) struct Terms<'a> {
    pub row: &'a Row<'a>,
    pub headings: &'a [Heading],
    pub source: &'a str,
    pub settings: &'a Settings,
}

impl Terms<'_> {
    /// The columns that are surely one of the roles': those that are named, or else known.
    fn sure_columns(&self, named: &[usize]) -> Vec<usize> {
        ROLES.iter().flat_map(|role| self.sure(role, named)).collect()
    }

    /// The columns whose heading is or resembles one of the roles'.
    pub fn resembling_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.headings.len()).filter(|&at| self.resembled_role(at).is_some())
    }

    fn sure(&self, role: &Role, named: &[usize]) -> Vec<usize> {
        let given = self.settings.columns(self.source, role.column, self.row);
        if !given.is_empty() {
            return given;
        }
        let is_known = |at: &usize| !named.contains(at) && is_known(role, &self.headings[*at]);
        (0..self.headings.len()).filter(is_known).collect()
    }

    fn resembled_role(&self, at: usize) -> Option<&'static Role> {
        let heading = &self.headings[at];
        let resembled = || ROLES.iter().find(|role| heading.word_among(role.words).is_some());
        ROLES.iter().find(|role| is_known(role, heading)).or_else(resembled)
    }

    /// The column of each role that has one. The user has `named` some columns, and others are
    /// `taken` by the product and the price.
    pub fn columns(
        &self,
        named: &[usize],
        taken: &[usize],
        warnings: &mut Vec<Fault>,
    ) -> Result<Vec<(Column, usize)>, Fault> {
        let (mut found, sure_columns) = (Vec::new(), self.sure_columns(named));
        for role in ROLES.iter().rev() {
            let resembles = |at: &usize| {
                let is_free = ![named, taken, &sure_columns].iter().any(|it| it.contains(at));
                is_free && self.resembled_role(*at).is_some_and(|it| it.column == role.column)
            };
            let resembling: Vec<usize> = (0..self.headings.len()).filter(resembles).collect();
            let column = self.only(role, &self.sure(role, named), &resembling, warnings)?;
            found.extend(column.map(|at| (role.column, at)));
        }
        if found.iter().all(|it| it.0 != Column::Seller) {
            let fault = self.row.fault("this header has no seller column");
            return Err(fault.help(self.settings.advice(Column::Seller, None)));
        }
        Ok(found)
    }

    fn only(
        &self,
        Role { column: role, misleading, .. }: &Role,
        sure: &[usize],
        resembling: &[usize],
        warnings: &mut Vec<Fault>,
    ) -> Result<Option<usize>, Fault> {
        let text = |at: usize| &*self.row.cells[at].text;
        let doubt = |at: usize, cause: String| {
            let help = format!("if it is, say so with `{}`", role.setting(text(at)));
            Fault::ambiguous(cause).at(self.row.cells[at].span.clone()).help(help)
        };
        let is_misleading = |at: &usize| self.headings[*at].word_among(misleading).is_some();
        let likely: Vec<usize> =
            resembling.iter().copied().filter(|it| !is_misleading(it)).collect();
        let chosen = match if sure.is_empty() { &likely[..] } else { sure } {
            [] => None,
            [only] => Some(*only),
            several => {
                let names: Vec<String> = several.iter().map(|&at| quoted(text(at))).collect();
                let cause = format!("ambiguous: the {role} could be {}", names.join(" or "));
                let help = self.settings.advice(*role, Some(text(several[0])));
                return Err(Fault::ambiguous(cause).at(self.row.span.clone()).help(help));
            }
        };
        let is_named = !self.settings.columns(self.source, *role, self.row).is_empty();
        // Other columns about the seller, such as its rating, can't change a price.
        let is_settled = is_named || (*role == Column::Seller && !sure.is_empty());
        for &at in resembling.iter().filter(|_| !is_settled) {
            let heading = quoted(text(at));
            warnings.push(match chosen == Some(at) {
                true => doubt(
                    at,
                    format!("{heading} is taken for the {role}, but it may be something else"),
                ),
                false => doubt(at, format!("{heading} is not read, but it may be the {role}")),
            });
        }
        Ok(chosen)
    }
}

fn is_known(role: &Role, heading: &Heading) -> bool {
    role.known.split(',').any(|known| known.replace(' ', "") == heading.key)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_manual_lists_every_known_heading() {
        let manual = include_str!("../../../../docs/headings.md");
        for role in super::ROLES {
            assert!(
                manual.contains(&format!("| `{}` | {} |", role.column, role.known)),
                "{}",
                role.known
            );
        }
    }
}
