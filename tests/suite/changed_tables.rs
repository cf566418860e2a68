//! Seeded changes to clean listings. Each keeps the price, or draws a message that names it.

use fastrand::Rng;
use shopilp::{Options, Reader, Source};

use crate::support::workbook::{Cell, FORMATS, Sheet};

const HEADINGS: [&str; 7] = ["seller", "product", "price", "stock", "min", "shipping", "free_from"];
const PRODUCTS: [&str; 3] = ["dune", "emma", "ivanhoe"];
const OTHER_HEADINGS: [&str; 12] = [
    "P&P",
    "Lager",
    "Pack size",
    "Cost",
    "Delivery",
    "Quantity",
    "Colour",
    "Who",
    "Notes",
    "Our price",
    "Minimum",
    "",
];

/// What a reading gave.
struct Reading {
    price: Option<i64>,
    messages: String,
}

fn read(file: Vec<u8>) -> Reading {
    let wants = Source::new("wants", "product,quantity\ndune,2\nemma,1\nivanhoe,3");
    let mut reader = Reader::new().listings(Source::read("book", &file[..]).unwrap());
    let instance = reader.instance(&wants);
    let said = reader.notes().iter().chain(reader.warnings()).chain(instance.as_ref().err());
    let messages = said.map(|message| format!("{message}\n")).collect();
    let price = instance.ok().and_then(|instance| instance.solve(&Options::new()).unwrap().price());
    Reading { price, messages }
}

fn clean_listings(rng: &mut Rng) -> Sheet {
    let mut csv = HEADINGS.join(",") + "\n";
    for (seller, stocks, mins) in
        [("north", 3..9, 1..2), ("south", 1..4, 1..3), ("west", 1..4, 1..4)]
    {
        let (shipping, free_from) = (rng.u32(1..6), rng.u32(10..40));
        for product in PRODUCTS {
            let (price, stock, min) =
                (rng.u32(1..12), rng.u32(stocks.clone()), rng.u32(mins.clone()));
            csv += &format!("{seller},{product},{price}.50,{stock},{min},{shipping},{free_from}\n");
        }
    }
    Sheet::new("Offers", &csv)
}

/// What a message on a change must have.
enum Told {
    /// The table means the same, so it must give the same price and no message.
    Nothing,
    /// Where the price changes, one of these.
    OneOf(Vec<String>),
}

fn quoted(heading: &str, column: usize) -> String {
    if heading.is_empty() { format!("`#{}`", column + 1) } else { format!("`{heading}`") }
}

fn change_cells(sheet: &mut Sheet, rng: &mut Rng) -> Told {
    let (row, column) = (rng.usize(1..sheet.rows.len()), rng.usize(..HEADINGS.len()));
    let other = rng.choice(OTHER_HEADINGS).unwrap();
    match rng.u32(..6) {
        0 => {
            sheet.rows[0][column] = Cell::new(other);
            Told::OneOf(vec![quoted(other, column), format!("no {} column", HEADINGS[column])])
        }
        1 => {
            sheet
                .rows
                .iter_mut()
                .for_each(|row| row.insert(column, Cell::new(&rng.u32(1..4).to_string())));
            sheet.rows[0][column] = Cell::new(other);
            Told::OneOf(vec![quoted(other, column)])
        }
        2 => {
            let other = rng.usize(..HEADINGS.len());
            sheet.rows.iter_mut().for_each(|row| row.swap(column, other));
            rng.shuffle(&mut sheet.rows[1..]);
            Told::Nothing
        }
        3 => {
            let moved = sheet.rows.remove(row);
            sheet.rows.insert(0, moved);
            Told::OneOf(vec![":1:".into()])
        }
        4 => {
            sheet.rows[row][0].text.insert_str(0, "# ");
            Told::OneOf(vec![format!(":{}:", row + 1)])
        }
        _ => {
            let product = &mut sheet.rows[row][1].text;
            product.insert(2, rng.choice(['-', '.', ' ', '/']).unwrap());
            Told::OneOf(vec![format!("`{product}`")])
        }
    }
}

fn change_workbook(sheets: &mut Vec<Sheet>, rng: &mut Rng) -> Told {
    let sheet = &mut sheets[0];
    let (row, column) = (rng.usize(1..sheet.rows.len()), rng.usize(..HEADINGS.len()));
    match rng.u32(..7) {
        0 => {
            (sheet.hidden_row, sheet.hidden_column) = (Some(row), Some(column));
            // They are read all the same, so no message would excuse another price.
            Told::OneOf(Vec::new())
        }
        1 => {
            sheet.rows[row][column] = Cell::new(rng.choice(["=", "=#N/A"]).unwrap());
            Told::OneOf(vec![format!(":{}:", row + 1)])
        }
        2 => {
            let (first, column) = (1 + 3 * rng.usize(..3), rng.choice([0, 5, 6]).unwrap());
            sheet.rows[first][column].covers = 2;
            sheet.rows[first + 1..first + 3]
                .iter_mut()
                .for_each(|row| row[column] = Cell::default());
            Told::Nothing
        }
        3 => {
            let mut rows = sheet.rows.split_off(rng.usize(2..sheet.rows.len()));
            rows.insert(0, sheet.rows[0].clone());
            let more =
                Sheet { name: "More".into(), rows, is_hidden: rng.bool(), ..Sheet::default() };
            sheets.insert(rng.usize(..2), more);
            Told::OneOf(vec!["`More`".into(), "`Offers`".into()])
        }
        4 => {
            sheets.insert(0, Sheet::new("Cover", "Our prices\n\nSee the next sheet"));
            Told::Nothing
        }
        _ => change_cells(sheet, rng),
    }
}

#[test]
fn a_change_keeps_the_price_or_is_named() {
    let (mut named, mut kept) = (0, 0);
    for seed in 0..900 {
        let mut rng = Rng::with_seed(seed);
        let mut sheets = vec![clean_listings(&mut rng)];
        let clean = read(sheets[0].csv().into());
        assert!(clean.price.is_some() && clean.messages.is_empty(), "{seed}: {}", clean.messages);
        let (told, file) = match FORMATS.get(rng.usize(..3)) {
            Some(write) => (change_workbook(&mut sheets, &mut rng), write(&sheets)),
            None => (change_cells(&mut sheets[0], &mut rng), sheets[0].csv().into()),
        };
        let Reading { price, messages } = read(file);
        let is_right = match told {
            Told::Nothing => price == clean.price && messages.is_empty(),
            Told::OneOf(names) => {
                price == clean.price || names.iter().any(|name| messages.contains(name))
            }
        };
        assert!(
            is_right,
            "seed {seed}: {price:?} for {:?}\n{messages}\n{}",
            clean.price,
            sheets[0].csv()
        );
        *(if price == clean.price { &mut kept } else { &mut named }) += 1;
    }
    assert!(named > 200 && kept > 200, "{named} named, {kept} kept");
}
