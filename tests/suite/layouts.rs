//! Tables that are not long: grids, a file or a sheet for each seller, price breaks side by side.

use fastrand::Rng;
use shopilp::{Column, Options, Reader, Source};

use crate::support::workbook::{FORMATS, Sheet};
use crate::support::{Run, Scratch};

const WANTS: &str = "product,quantity\ndune,1\nemma,1\n";
const GRID: &str =
    "Product,North,South,West\ndune,2.00,3.00,-\nemma,,4.00,1.00\nShipping,3.00,1.50,5.00\n";

/// Each file is given as listings.
fn solve(wants: &str, files: &[(&str, &str)], flags: &str) -> Run {
    let scratch = Scratch::with(files);
    scratch.write("wants.csv", wants);
    let listings = files.iter().flat_map(|&(name, _)| ["--listings", name]);
    let args = ["solve", "wants.csv"].into_iter().chain(listings).chain(flags.split_whitespace());
    scratch.run(&Vec::from_iter(args))
}

fn solve_grid(grid: &str, flags: &str) -> Run {
    solve(WANTS, &[("grid.csv", grid)], &format!("--column seller=@heading {flags}"))
}

struct Seller {
    name: String,
    shipping: u32,
    /// For each product, its price and its stock if it is listed.
    listings: Vec<Option<(u32, u32)>>,
}

fn header(start: &str, sellers: &[Seller]) -> String {
    sellers.iter().fold(start.to_owned(), |line, seller| line + "," + &seller.name) + "\n"
}

fn grid(sellers: &[Seller], cell: fn((u32, u32)) -> u32) -> String {
    let mut text = header("Item", sellers);
    for product in 0..sellers[0].listings.len() {
        let cells = sellers.iter().map(|seller| seller.listings[product].map(cell));
        let cells = cells.map(|cell| cell.map_or(",".to_owned(), |cell| format!(",{cell}")));
        text += &format!("p{product}{}\n", String::from_iter(cells));
    }
    text
}

/// `start` and `end` are the cells around those of the product, its price and its stock.
fn rows(seller: &Seller, start: &str, end: &str) -> String {
    let row = |(product, listing): (usize, &Option<(u32, u32)>)| {
        listing.map(|(price, stock)| format!("{start}p{product},{price},{stock}{end}\n"))
    };
    seller.listings.iter().enumerate().filter_map(row).collect()
}

#[test]
fn the_same_listings_cost_the_same_in_every_layout() {
    let mut priced = 0;
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let products = rng.usize(1..5);
        let seller = |at: usize| {
            let listing = |product| {
                (product == 0 || rng.u8(..4) > 0).then(|| (rng.u32(1..20), rng.u32(1..5)))
            };
            let listings = (0..products).map(listing).collect();
            Seller { name: format!("s{at}x"), shipping: rng.u32(..9), listings }
        };
        let sellers = Vec::from_iter((0..1 + seed as usize % 4).map(seller));
        let wants = String::from_iter((0..products).map(|at| format!("p{at},{}\n", rng.u32(1..4))));
        let price = |reader: Reader, sources: Vec<Source>| {
            let mut reader = sources.into_iter().fold(reader, Reader::listings);
            let instance =
                reader.instance(&Source::new("wants.csv", &format!("product,qty\n{wants}")));
            instance.unwrap().solve(&Options::new()).unwrap().price()
        };
        let all = |row: &dyn Fn(&Seller) -> String| String::from_iter(sellers.iter().map(row));
        let file = |name: &str, text: String| Source::new(name, &text);
        let book = |sheets: &[Sheet]| {
            Source::read("book", &FORMATS[seed as usize % 2](sheets)[..]).unwrap()
        };
        let strict = |role, place| Reader::new().strict(true).column(role, place);

        let long = all(&|it| rows(it, &format!("{},", it.name), &format!(",{}", it.shipping)));
        let long = file("long.csv", format!("seller,product,price,stock,shipping\n{long}"));
        let expected = price(Reader::new(), vec![long]);
        priced += usize::from(expected.is_some());

        let own = |it: &Seller| {
            format!("product,price,stock,shipping\n{}", rows(it, "", &format!(",{}", it.shipping)))
        };
        let files = sellers.iter().map(|it| file(&format!("quotes/{}.csv", it.name), own(it)));
        assert_eq!(price(strict(Column::Seller, "@file"), files.collect()), expected, "{seed}");
        let sheets = Vec::from_iter(sellers.iter().map(|it| Sheet::new(&it.name, &own(it))));
        assert_eq!(
            price(strict(Column::Seller, "@sheet"), vec![book(&sheets)]),
            expected,
            "{seed}"
        );

        let shipping = format!("Shipping{}\n", all(&|it| format!(",{}", it.shipping)));
        let (prices, stocks) = (grid(&sellers, |it| it.0) + &shipping, grid(&sellers, |it| it.1));
        let reader = strict(Column::Seller, "@heading").column_in("left", Column::Stock, "@cells");
        let sheets = [Sheet::new("left", &stocks), Sheet::new("prices", &prices)];
        assert_eq!(price(reader.clone(), vec![book(&sheets)]), expected, "{seed}");
        assert_eq!(
            price(reader, vec![file("left", stocks), file("prices", prices)]),
            expected,
            "{seed}"
        );

        let terms =
            format!("seller,shipping\n{}", all(&|it| format!("{},{}\n", it.name, it.shipping)));
        let breaks = all(&|it| rows(it, &format!("{},", it.name), ",-"));
        let breaks = format!("seller,product,1+,stock,10+\n{breaks}");
        let sources = vec![file("terms.csv", terms), file("breaks.csv", breaks)];
        assert_eq!(price(strict(Column::Min, "@heading"), sources), expected, "{seed}");
    }
    assert!(priced > 30, "{priced}");
}

#[test]
fn no_layout_is_guessed_and_each_refusal_names_the_flag() {
    for (table, flag) in [
        (GRID, "seller=@heading"),
        ("Item,Price North,Price South\ndune,2,3\n", "seller=@heading"),
        ("product,price\ndune,2\n", "seller=@file"),
        ("seller,product,1,10\nnorth,dune,2,1\n", "min=@heading"),
    ] {
        solve(WANTS, &[("a.csv", table)], "").assert_refused(1, &["a.csv:1", flag]);
    }
    let long = [("a.csv", "seller,product,price\nnorth,dune,2\n")];
    for (flag, cause) in [
        ("seller=@sheet", "workbook"),
        ("price=@file", "only these roles"),
        ("stock=@cells", "name the grid"),
    ] {
        solve(WANTS, &long, &format!("--column {flag}")).assert_refused(1, &[cause]);
    }
}

#[test]
fn a_grid_keeps_its_other_columns_and_each_cells_place() {
    for grid in [
        GRID.to_owned(),
        GRID.replace("Product", ""),
        GRID.replace("Product", "Book"),
        format!("Quotes of May\n\n{GRID}Total,2,7,1\n"),
        "North,Name,South,URL,West\n2,dune,3,x,\n,emma,4,y,1\n3,Shipping,1.5,,5\n".into(),
    ] {
        solve_grid(&grid, "--strict").assert_noted("8.50", &[]);
    }
    solve_grid(&GRID.replace("4.00", "4.005"), "").assert_refused(1, &["grid.csv:3:7"]);
    solve_grid(&GRID.replace("West", "north"), "").assert_refused(1, &["two columns"]);
    solve_grid(&format!("{GRID}Product,West,South,North\n"), "")
        .assert_refused(1, &["second header"]);
    solve_grid(&GRID.replace("North,South", "North (EUR),South (USD)"), "")
        .assert_refused(1, &["`USD`"]);
    solve_grid(GRID, "--ignore South").assert_noted("11.00", &[]);
    let sheet = solve_grid(GRID, "--format csv").stdout;
    assert_eq!(
        sheet,
        "Product,seller,price,Shipping,count\ndune,South,3.00,,1\nemma,South,4.00,,1\n"
    );
}

#[test]
fn a_grids_rows_give_terms_and_attributes() {
    let other = GRID.replace("Shipping", "Delivery");
    solve_grid(&other, "").assert_noted("3.00", &["`Delivery`", "--column shipping=Delivery"]);
    solve_grid(&other, "--column shipping=Delivery").assert_noted("8.50", &[]);
    solve_grid(&format!("{GRID}Free shipping over,,7,\n"), "").assert_noted("7.00", &[]);
    let scratch = Scratch::with(&[("w", WANTS), ("g", &format!("{GRID}Rating,5,3,4\n"))]);
    let rule = "not seller[s] for seller s where s.rating < 4";
    let args = ["solve", "w", "--listings", "g", "--column", "seller=@heading", "--rule", rule];
    scratch.run(&args).assert_noted("11.00", &[]);
}

#[test]
fn the_price_breaks_of_a_row_share_its_stock_and_its_minimum() {
    let solve = |count: u32, table: &str| {
        solve(&format!("bolt,{count}"), &[("a.csv", table)], "--column min=@heading --strict")
    };
    let table = "seller,product,stock,1-9,10+\nnorth,bolt,12,2,1\nsouth,bolt,,5,\n";
    solve(14, table).assert_noted("22.00", &[]);
    solve(3, "seller,product,MOQ,1+,10+\nnorth,bolt,5,2,1\nsouth,bolt,1,5,4\n")
        .assert_price("15.00");
    solve(3, "seller,product,price,10\nnorth,bolt,2,1\n").assert_price("6.00");
    solve(3, &format!("{table}seller,product,stock,1+,3+\n")).assert_refused(1, &["second header"]);
}

#[test]
fn a_grid_of_stocks_joins_the_listings_or_says_why_not() {
    let solve = |stocks| {
        solve(
            WANTS,
            &[("s.csv", stocks), ("g.csv", GRID)],
            "--column seller=@heading --column s.csv:stock=@cells",
        )
    };
    solve("Product,South\ndune,-\n").assert_noted("10.50", &[]);
    solve("Product,South\ndune,\n").assert_noted("8.50", &[]);
    for stocks in ["Product,Suoth\ndune,0\n", "Product,South\ndnue,1\n"] {
        assert!(solve(stocks).stderr.contains("so this stock is not used"), "{stocks}");
    }
}

#[test]
fn a_file_is_one_seller_and_doubts_on_that_are_said() {
    let files = [
        ("north.csv", "product,price,vendor\ndune,2,Ace\nemma,1,Ace\n"),
        ("north.tsv", "product\tprice\ndune\t1\n"),
    ];
    let run = solve(WANTS, &files, "--column seller=@file");
    run.assert_price("2.00");
    assert!(
        run.stderr.contains("`vendor` is not read") && run.stderr.contains("named `north` too"),
        "{run:?}"
    );
    let terms = ("terms.csv", "seller,shipping\nnorth,4\nnroth,1\n");
    let run = solve(WANTS, &[files[0], terms], "--column seller=@file --ignore vendor");
    run.assert_noted("7.00", &["terms.csv:3", "`nroth` has terms, and no listings"]);
}

#[test]
fn wants_without_a_quantity_are_one_each_unless_a_column_could_be_it() {
    let solve = |wants, flags| {
        solve(wants, &[("a.csv", "seller,product,price\nn,dune,2\nn,\"emma, too\",3\n")], flags)
    };
    solve("My cards\nCard\ndune\nemma, too\n", "--column product=Card").assert_noted("5.00", &[]);
    solve("product,url\ndune,x\ndune,y\n", "").assert_noted("4.00", &[]);
    solve("product,need\ndune,3\n", "").assert_refused(1, &["no quantity column", "--ignore need"]);
    solve("product,need\ndune,3\n", "--ignore need").assert_noted("2.00", &[]);
}
