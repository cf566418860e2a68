//! Each known export in its vendor's layout, with the same made-up shop in it: mugs at 8.00, and
//! shirts at 20.00 in size S and 22.00 in size L.

use crate::support::Scratch;

const OFFERS: &str = "[[offers]]\nitems = { MUG = 2 }\nprice = 15";

/// A table with these headings, whose rows have only the cells that are given.
fn table(delimiter: u8, headings: &str, given: &str, rows: &[&str]) -> String {
    let mut writer = csv::WriterBuilder::new().delimiter(delimiter).from_writer(Vec::new());
    let headings: Vec<&str> = headings.split('|').collect();
    assert!(given.split('|').all(|heading| headings.contains(&heading)), "{given}");
    writer.write_record(&headings).unwrap();
    for row in rows {
        let cell = |heading: &&str| {
            given
                .split('|')
                .zip(row.split('|'))
                .find(|cell| cell.0 == *heading)
                .map_or("", |cell| cell.1)
        };
        writer.write_record(headings.iter().map(cell)).unwrap();
    }
    String::from_utf8(writer.into_inner().unwrap()).unwrap()
}

fn shopify_products() -> String {
    table(
        b',',
        "Handle|Title|Body (HTML)|Vendor|Product Category|Type|Tags|Published|Option1 Name|\
         Option1 Value|Option2 Name|Option2 Value|Option3 Name|Option3 Value|Variant SKU|\
         Variant Grams|Variant Inventory Tracker|Variant Inventory Qty|Variant Inventory Policy|\
         Variant Fulfillment Service|Variant Price|Variant Compare At Price|\
         Variant Requires Shipping|Variant Taxable|Variant Barcode|Image Src|Image Position|\
         Gift Card|SEO Title|Variant Weight Unit|Cost per item|Price / International|Status",
        "Handle|Title|Body (HTML)|Type|Option1 Value|Variant SKU|Variant Inventory Qty|\
         Variant Price|Variant Compare At Price|Cost per item|Image Position",
        &[
            "mug|Mug|<p>Holds\n250, 300, 350 ml</p>|Kitchen|Default Title|MUG|40|8.00|9.00|3.00|1",
            "mug||||||||||2",
            "shirt|Shirt||Clothes|S|SH-S|5|20.00||7.00|1",
            "shirt||||L|SH-L|6|22.00||7.50",
        ],
    )
}

fn newer_shopify_products() -> String {
    table(
        b',',
        "Title|URL handle|Description|Vendor|Product category|Type|Tags|\
         Published on online store|Status|SKU|Barcode|Option1 name|Option1 value|Option2 name|\
         Option2 value|Price|Compare-at price|Cost per item|Charge tax|Unit price total measure|\
         Inventory tracker|Inventory quantity|Weight value (grams)|Product image URL",
        "URL handle|Title|Type|Option1 value|SKU|Price|Compare-at price|Cost per item",
        &[
            "mug|Mug|Kitchen|Default Title|MUG|8.00|9.00|3.00",
            "shirt|Shirt|Clothes|S|SH-S|20.00||7.00",
            "shirt|||L|SH-L|22.00||7.50",
        ],
    )
}

fn woocommerce_products() -> String {
    table(
        b',',
        "ID|Type|SKU|GTIN, UPC, EAN, or ISBN|Name|Published|Is featured?|Visibility in catalog|\
         Short description|Description|Date sale price starts|Date sale price ends|Tax status|\
         In stock?|Stock|Low stock amount|Weight (kg)|Purchase note|Sale price|Regular price|\
         Categories|Tags|Images|Parent|Grouped products|Upsells|Position|Attribute 1 name|\
         Attribute 1 value(s)",
        "ID|Type|SKU|Name|Stock|Sale price|Regular price|Categories|Parent",
        &[
            "11|simple|MUG|Mug|40|6|8|Kitchen",
            "12|variable|SH|Shirt||||Clothes > Tops",
            "13|variation|SH-S|Shirt - S|5||20||SH",
            "14|variation|SH-L|Shirt - L|6||22||id:12",
        ],
    )
}

fn square_items() -> String {
    table(
        b',',
        "Reference Handle|Token|Item Name|Variation Name|SKU|Description|Categories|\
         Reporting Category|GTIN|Item Type|Weight (lb)|Price|Online Sale Price|Archived|\
         Option Name 1|Option Value 1|Default Unit Cost|Current Quantity Kiosk|New Quantity Kiosk",
        "Item Name|Variation Name|SKU|Categories|Price|Default Unit Cost|Current Quantity Kiosk",
        &[
            "Mug|Regular|MUG|Kitchen|8.00|3.00|40",
            "Shirt|S|SH-S|Clothes|20.00|7.00|5",
            "Shirt|L|SH-L|Clothes|22.00|7.50|6",
            "Donation|Regular||Other|variable",
        ],
    )
}

fn prestashop_products() -> String {
    table(
        b';',
        "Product ID|Active (0/1)|Name *|Categories (x,y,z...)|Price tax excluded|Tax rules ID|\
         Wholesale price|On sale (0/1)|Discount amount|Discount percent|Reference #|\
         Supplier reference #|Supplier|Manufacturer|EAN13|UPC|Weight|Quantity|Minimal quantity|\
         Unity|Unit price|Summary|Description|Show price (0 = No, 1 = Yes)",
        "Product ID|Name *|Price tax excluded|Wholesale price|Reference #|Quantity|Unit price",
        &["1|Mug|8|3|MUG|40|4", "2|Shirt - S|20|7|SH-S|5", "3|Shirt - L|22|7.5|SH-L|6"],
    )
}

fn amazon_listings() -> String {
    table(
        b'\t',
        "item-name|item-description|listing-id|seller-sku|price|quantity|open-date|image-url|\
         item-is-marketplace|product-id-type|item-note|item-condition|asin1|asin2|asin3|\
         product-id|pending-quantity|fulfillment-channel",
        "item-name|listing-id|seller-sku|price|quantity|asin1",
        &[
            "Mug|0101A|MUG|8.00|40|B000000001",
            "Shirt - S|0101B|SH-S|20.00|5|B000000002",
            "Shirt - L|0101C|SH-L|22.00|6|B000000003",
        ],
    )
}

/// Order `A` has two mugs and a large shirt, and order `B` a small shirt.
fn order_exports() -> [String; 6] {
    let orders = |delimiter, headings, given| {
        let rows = ["A|MUG|Mug|2|16.00", "A|SH-L|Shirt - L|1|22.00", "B|SH-S|Shirt - S|1|20.00"];
        table(delimiter, headings, given, &rows)
    };
    [
        table(
            b',',
            "Name|Email|Financial Status|Paid at|Currency|Subtotal|Shipping|Taxes|Total|\
             Discount Code|Discount Amount|Created at|Lineitem quantity|Lineitem name|\
             Lineitem price|Lineitem compare at price|Lineitem sku|Billing Name|Notes|\
             Payment Reference|Refunded Amount|Vendor|Id|Receipt Number",
            "Name|Total|Lineitem quantity|Lineitem name|Lineitem price|Lineitem sku|Id",
            &[
                "A|37.00|2|Mug|8.00|MUG|5.55123E+12",
                "A||1|Shirt - L|22.00",
                "B|20.00|1|Shirt - S|20.00|SH-S|5.55123E+12",
            ],
        ),
        orders(
            b',',
            "Order Number|Order Status|Order Date|Customer Note|First Name (Billing)|\
             Payment Method Title|Cart Discount Amount|Order Subtotal Amount|Order Total Amount|\
             SKU|Item #|Item Name|Quantity (- Refund)|Item Cost|Coupon Code|Discount Amount",
            "Order Number|SKU|Item Name|Quantity (- Refund)|Item Cost",
        ),
        table(
            b',',
            "Date|Time|Time Zone|Category|Item|Qty|Price Point Name|SKU|Modifiers Applied|\
             Gross Sales|Discounts|Net Sales|Tax|Transaction ID|Payment ID|Device Name|Notes|\
             Event Type|Location|Customer Name|Unit|Count",
            "Transaction ID|Item|Price Point Name|Qty|Gross Sales|Count",
            &["A|Mug|Regular|2.0|$16.00|1", "A|Shirt|L|1.0|$22.00|1", "B|Shirt|S|1.0|$20.00|1"],
        ),
        orders(
            b'\t',
            "order-id|order-item-id|purchase-date|payments-date|buyer-name|sku|product-name|\
             quantity-purchased|quantity-shipped|quantity-to-ship|currency|item-price|item-tax",
            "order-id|sku|product-name|quantity-purchased|item-price",
        ),
        orders(
            b'\t',
            "amazon-order-id|merchant-order-id|purchase-date|order-status|sales-channel|\
             product-name|sku|asin|item-status|quantity|currency|item-price|purchase-order-number",
            "amazon-order-id|sku|product-name|quantity|item-price",
        ),
        orders(
            b'\t',
            "amazon-order-id|merchant-order-id|shipment-id|shipment-item-id|amazon-order-item-id|\
             purchase-date|sku|product-name|quantity-shipped|currency|item-price|item-tax",
            "amazon-order-id|sku|product-name|quantity-shipped|item-price",
        ),
    ]
}

fn scratch(offers: &str, products: &str, orders: &str) -> Scratch {
    Scratch::with(&[("offers", offers), ("products", products), ("orders", orders)])
}

const BATCH: [&str; 8] =
    ["batch", "offers", "orders", "--prices", "products", "--strict", "--format", "csv"];

#[test]
fn every_order_export_finds_the_products_of_every_product_export() {
    for products in [
        shopify_products(),
        newer_shopify_products(),
        woocommerce_products(),
        square_items(),
        prestashop_products(),
        amazon_listings(),
    ] {
        for orders in order_exports() {
            let run = scratch(OFFERS, &products, &orders).run(&BATCH);
            let expected = "id,status,regular,saving,price,message\n\
                            A,optimal,38.00,1.00,37.00,\nB,optimal,20.00,0.00,20.00,\n";
            assert_eq!((run.code, &*run.stdout), (0, expected), "{products}{orders}{}", run.stderr);
        }
    }
}

#[test]
fn variants_share_their_products_title_and_groups() {
    let basket = "Shirt - S,1\nSH-L,1\nMug,1";
    for (products, groups) in [
        (shopify_products(), "group=Type"),
        (newer_shopify_products(), "group=Type"),
        (woocommerce_products(), "group=Categories"),
        (square_items(), "group=Categories"),
    ] {
        let solve = |offers: &str, basket| {
            scratch(offers, &products, basket)
                .run(&["solve", "offers", "orders", "--prices", "products", "--column", groups])
        };
        for from in ["Clothes", "Shirt"] {
            let offers =
                format!("[[offers]]\nchoose = [{{ count = 2, from = {from:?} }}]\nprice = 30");
            solve(&offers, basket).assert_price("38.00");
        }
        solve("", "Shirt,1").assert_refused(1, &["orders:1:1", "`Shirt`"]);
    }
}

#[test]
fn an_export_of_the_wrong_kind_is_never_priced_in_silence() {
    let solve = ["solve", "offers", "orders", "--prices", "products", "--strict"];
    for orders in order_exports() {
        scratch(OFFERS, &square_items(), &orders)
            .run(&solve)
            .assert_refused(1, &["several baskets"]);
    }
    for stock in [prestashop_products(), amazon_listings(), shopify_products()] {
        scratch(OFFERS, &square_items(), &stock).run(&solve).assert_refused(1, &["no quantity"]);
    }
}

#[test]
fn rounded_order_numbers_are_never_priced_as_one_order() {
    let orders = "order,sku,qty\n5.55123E+12,MUG,1\n5.55123E+12,MUG,1\n7,MUG,1\n";
    let run = scratch(OFFERS, &square_items(), orders).run(&BATCH);
    assert_eq!(run.code, 1);
    assert!(!run.stdout.contains("15.00"), "{}", run.stdout);
    assert!((run.stdout + &run.stderr).contains("has rounded"));
}
