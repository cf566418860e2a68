//! The platform tables that are known by their header, and their columns.

use super::headings::Heading;

/// Each text but the name is a list of headings with `|` between them, which are that column's
/// names in the platform table's versions. An empty one stands for no column.
pub(super) struct PlatformTable {
    pub name: &'static str,
    /// The header has each of these.
    signature: &'static [&'static str],
    pub code: &'static str,
    pub barcode: &'static str,
    pub title: &'static str,
    /// A variant is called `Title - Option / Option`.
    pub options: &'static str,
    pub price: &'static str,
    pub quantity: &'static str,
    pub basket: &'static str,
    /// The same for all the variants of a product. Only the first row has its title and groups.
    pub handle: &'static str,
    /// On a variant's row: its product's code, or `id:` and what that has under `id`.
    pub parent: &'static str,
    pub id: &'static str,
    /// It is written in batches, and a row lacks the columns that later batches add.
    pub has_short_rows: bool,
}

const NONE: PlatformTable = PlatformTable {
    name: "",
    signature: &[],
    code: "",
    barcode: "",
    title: "",
    options: "",
    price: "",
    quantity: "",
    basket: "",
    handle: "",
    parent: "",
    id: "",
    has_short_rows: false,
};

const PRESTASHOP_PRICE: &str = "Price tax excluded|Price tax included|\
    Price tax excluded or Price tax included|Price (tax excl.)|Price (tax incl.)";

const AMAZON: PlatformTable =
    PlatformTable { code: "sku", barcode: "asin", title: "product-name", ..NONE };

const PLATFORM_TABLES: [PlatformTable; 11] = [
    PlatformTable {
        name: "Shopify products",
        signature: &["Handle|URL handle", "Title", "Variant Price|Option1 Value"],
        code: "Variant SKU|SKU",
        barcode: "Variant Barcode|Variant Barcodes|Barcode|Barcodes",
        title: "Title",
        options: "Option1 Value|Option2 Value|Option3 Value",
        price: "Variant Price|Price",
        handle: "Handle|URL handle",
        ..NONE
    },
    PlatformTable {
        name: "Shopify orders",
        signature: &["Name", "Lineitem name|Lineitem sku"],
        code: "Lineitem sku",
        title: "Lineitem name",
        price: "Lineitem price",
        quantity: "Lineitem quantity",
        basket: "Name",
        ..NONE
    },
    PlatformTable {
        name: "WooCommerce products",
        signature: &["Regular price", "Parent"],
        code: "SKU",
        barcode: "GTIN, UPC, EAN, or ISBN",
        title: "Name",
        price: "Regular price",
        parent: "Parent",
        id: "ID",
        has_short_rows: true,
        ..NONE
    },
    PlatformTable {
        name: "WooCommerce orders",
        signature: &["Order Number", "SKU", "Item #", "Item Name"],
        code: "SKU",
        title: "Item Name",
        quantity: "Quantity (- Refund)|Quantity",
        basket: "Order Number",
        ..NONE
    },
    PlatformTable {
        name: "Square items",
        signature: &["Item Name", "Variation Name", "Price"],
        code: "SKU",
        barcode: "GTIN",
        title: "Item Name",
        options: "Variation Name",
        price: "Price",
        ..NONE
    },
    PlatformTable {
        name: "Square item sales",
        signature: &["Item", "Price Point Name"],
        code: "SKU",
        title: "Item",
        options: "Price Point Name",
        quantity: "Qty",
        basket: "Transaction ID",
        ..NONE
    },
    PlatformTable {
        name: "PrestaShop products",
        signature: &["Product ID|Active (0/1)", PRESTASHOP_PRICE],
        code: "Reference #|Reference|Product ID",
        barcode: "EAN13|UPC",
        title: "Name *",
        price: PRESTASHOP_PRICE,
        ..NONE
    },
    PlatformTable {
        name: "Amazon listings",
        signature: &["seller-sku", "listing-id"],
        code: "seller-sku",
        barcode: "asin1|product-id",
        title: "item-name",
        price: "price",
        ..NONE
    },
    PlatformTable {
        name: "Amazon orders",
        signature: &["order-id", "sku", "quantity-purchased"],
        quantity: "quantity-purchased",
        basket: "order-id",
        ..AMAZON
    },
    PlatformTable {
        name: "Amazon orders",
        signature: &["amazon-order-id", "quantity"],
        quantity: "quantity",
        basket: "amazon-order-id",
        ..AMAZON
    },
    PlatformTable {
        name: "Amazon shipments",
        signature: &["amazon-order-id", "quantity-shipped"],
        quantity: "quantity-shipped",
        basket: "amazon-order-id",
        ..AMAZON
    },
];

/// What a product without variants has for its option.
pub(super) fn is_default_option(option: &str) -> bool {
    ["Default Title", "Regular"].iter().any(|default| default.eq_ignore_ascii_case(option))
}

pub(super) fn recognise(headings: &[Heading]) -> Option<&'static PlatformTable> {
    let has = |names: &&str| !find(headings, names).is_empty();
    PLATFORM_TABLES.iter().find(|platform| platform.signature.iter().all(has))
}

/// The columns with one of these headings, in the order of `names`.
pub(super) fn find(headings: &[Heading], names: &str) -> Vec<usize> {
    let mut columns = Vec::new();
    for name in names.split('|').filter(|name| !name.is_empty()) {
        columns.extend((0..headings.len()).filter(|&column| headings[column].matches(name)));
    }
    columns
}
