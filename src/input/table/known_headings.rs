//! The known headings, which `docs/headings.md` lists, and the words that make another resemble one.

use super::role::Column;

/// What a known heading stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Meaning {
    Code,
    /// A code, unless the table has another: it may be the number of the line.
    ItemNumber,
    Barcode,
    /// The manufacturer's part number.
    Mpn,
    Name,
    Description,
    Quantity,
    /// A quantity, unless anything else could be one: it may be money, or the number of the line.
    Amount,
    Price,
    Basket,
    Currency,
    /// Nothing under it can change a price.
    Harmless,
    /// A role that only a table of listings has. In any other table it means nothing.
    Listing(Column),
}

impl Meaning {
    /// The role that it surely has, where it is read.
    pub fn role(self) -> Option<Column> {
        match self {
            Self::Code
            | Self::ItemNumber
            | Self::Barcode
            | Self::Mpn
            | Self::Name
            | Self::Description => Some(Column::Product),
            Self::Quantity => Some(Column::Quantity),
            Self::Price => Some(Column::Price),
            Self::Basket => Some(Column::Basket),
            Self::Listing(role) => Some(role),
            Self::Amount | Self::Currency | Self::Harmless => None,
        }
    }
}

pub(super) struct Known {
    pub meaning: Meaning,
    pub headings: &'static str,
    /// A heading resembles these if it has one of these words.
    pub words: &'static str,
    /// Beside one of those, these show that the column holds something else.
    pub misleading: &'static str,
}

/// Headings that no other resembles.
const fn known(meaning: Meaning, headings: &'static str) -> Known {
    Known { meaning, headings, words: "", misleading: "" }
}

/// A heading that resembles several roles of listings has the first of them.
pub(super) const KNOWN: &[Known] = &[
    known(
        Meaning::Code,
        "sku, code, product code, item code, stock code, product id, item id, product sku, \
         item sku, variant sku, lineitem sku, seller sku, article code, plu, asin, artikelnummer, \
         artikel nr, art nr, code article, codigo, codice",
    ),
    known(
        Meaning::ItemNumber,
        "item no, item number, product no, product number, article no, article number, part no, \
         part number, ref, reference",
    ),
    known(
        Meaning::Barcode,
        "barcode, product barcode, item barcode, variant barcode, ean, ean13, ean code, upc, \
         upc code, gtin, isbn",
    ),
    known(
        Meaning::Mpn,
        "mpn, manufacturer part number, manufacturer part no, mfr part number, mfr part no, \
         mfg part number, mfg part no",
    ),
    Known {
        meaning: Meaning::Name,
        headings: "product, products, item, items, name, title, article, product name, item name, \
            article name, product title, item title, lineitem name, produkt, produktname, artikel, \
            artikelname, bezeichnung, artikelbezeichnung, produit, designation, producto, articulo, \
            prodotto, articolo, produto",
        words: "product item lineitem article artikel sku code barcode ean upc gtin name description title",
        misleading: "type category group status line customer billing shipping vendor brand tax \
            discount postal zip country currency",
    },
    known(Meaning::Description, "description, product description, item description"),
    Known {
        meaning: Meaning::Quantity,
        headings: "quantity, quantities, qty, qnty, count, pcs, pieces, item count, item quantity, item qty, \
            product quantity, product qty, order quantity, order qty, quantity ordered, qty ordered, \
            ordered quantity, lineitem quantity, quantity purchased, menge, anzahl, stuck, quantite, \
            qte, cantidad, quantita, quantidade, aantal",
        words: "quantity qty qnty menge anzahl quantite cantidad quantita quantidade aantal",
        misleading: "stock inventory available hand lager bestand refund refunded return returned \
            cancelled canceled per pack package case min minimum max maximum price discount unit",
    },
    known(Meaning::Amount, "amount, units, number, no, num, n"),
    Known {
        meaning: Meaning::Price,
        headings: "price, unit price, price each, price per unit, item price, product price, regular price, \
            retail price, selling price, variant price, preis, einzelpreis, verkaufspreis, vk preis, \
            prix, prix unitaire, prix de vente, precio, precio unitario, precio de venta, prezzo, \
            prezzo unitario, prezzo di vendita, preco, prijs",
        words: "price preis prix precio prezzo preco prijs",
        misleading: "cost purchase wholesale supplier vendor trade buy buying ek einkauf inkoop achat \
            revient coste costo compra acquisto custo stock cent cents centimes pence pennies minor p \
            ct total gesamt kg compare old was min max discount date updated id code type",
    },
    Known {
        meaning: Meaning::Basket,
        headings: "order, invoice, basket, cart, receipt, transaction, sales order, order name, order ref, \
            order reference, amazon order id, bestellung, bestellnummer, auftrag, auftragsnummer, \
            rechnung, rechnungsnummer, commande, facture, pedido, factura, ordine, fattura",
        words: "order invoice basket cart receipt transaction",
        misleading: "date time total status type line item value amount qty quantity price note notes",
    },
    known(Meaning::Currency, "currency, currency code, wahrung, devise, moneda, valuta"),
    known(
        Meaning::Harmless,
        "link, url, website, image, image url, picture, photo, line, line no, line number, row",
    ),
    known(Meaning::Listing(Column::FromGoods), "from goods"),
    known(Meaning::Listing(Column::FromItems), "from items"),
    known(Meaning::Listing(Column::FromWeight), "from weight"),
    known(
        Meaning::Listing(Column::Multiple),
        "multiple, multiples, order multiple, order multiples",
    ),
    known(Meaning::Listing(Column::Weight), "weight, item weight, unit weight, gewicht"),
    known(Meaning::Listing(Column::Lot), "lot, lot id, lot no, lot number"),
    Known {
        meaning: Meaning::Listing(Column::FreeFrom),
        headings: "free from, free shipping from, free shipping over, free shipping above, \
            free shipping threshold, free delivery from, free delivery over, free over, \
            versandkostenfrei ab",
        words: "free threshold versandkostenfrei gratuite gratis",
        misleading: "return returns gift tax duty",
    },
    Known {
        meaning: Meaning::Listing(Column::MinOrder),
        headings: "min order, minimum order, min order value, minimum order value, min order amount, \
            minimum order amount, min purchase, minimum purchase, min buy, minimum buy, \
            min spend, minimum spend, mindestbestellwert",
        words: "mov",
        misleading: "",
    },
    Known {
        meaning: Meaning::Listing(Column::Min),
        headings: "min, moq, min qty, min quantity, minimum qty, minimum quantity, min order qty, \
            min order quantity, minimum order qty, minimum order quantity, mindestmenge",
        words: "min minimum moq break",
        misleading: "order value amount price total spend purchase days time",
    },
    Known {
        meaning: Meaning::Listing(Column::Shipping),
        headings: "shipping, shipping cost, shipping costs, shipping fee, shipping price, \
            shipping charge, postage, delivery cost, delivery fee, delivery charge, versand, \
            versandkosten, frais de port, gastos de envio",
        words: "shipping ship postage delivery freight carriage handling porto envio livraison",
        misleading: "per each item additional total incl including time days date method country \
            from to weight",
    },
    Known {
        meaning: Meaning::Listing(Column::Stock),
        headings: "stock, in stock, available, inventory, stock qty, stock quantity, qty in stock, \
            quantity in stock, available qty, available quantity, qty available, \
            quantity available, bestand, lagerbestand",
        words: "stock inventory available availability quantity qty count amount copies anzahl menge",
        misleading: "per pack package case multiple step max maximum status date sold",
    },
    Known {
        meaning: Meaning::Listing(Column::Seller),
        headings: "seller, seller name, vendor, vendor name, supplier, supplier name, shop, shop name, \
            store, store name, merchant, distributor, dealer, retailer, verkaufer, handler, \
            lieferant, vendeur, fournisseur, vendedor, proveedor",
        words: "seller vendor supplier shop store merchant distributor dealer retailer",
        misleading: "rating feedback country location sales url link sku part",
    },
];

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manual_lists_every_known_heading() {
        let manual = Vec::from_iter(include_str!("../../../docs/headings.md").split_whitespace());
        let manual = manual.join(" ");
        for Known { meaning, headings, .. } in KNOWN {
            let row = match meaning {
                Meaning::Listing(role) => format!("| `{role}` | {headings} |"),
                _ => format!("| {headings} |"),
            };
            assert!(manual.contains(&row), "{row}");
        }
    }
}
