//! Ordinary tables whose price could be doubted. Each gets the right price, or a note.

use crate::support::workbook::{FORMATS, Sheet, archive};
use crate::support::{Run, Scratch};

const PLAIN: &str = "seller,product,price\nnorth,dune,2\n";

fn solve(wants: impl AsRef<[u8]>, listings: impl AsRef<[u8]>, flags: &[&str]) -> Run {
    let files = [("w", wants.as_ref()), ("a.csv", listings.as_ref()), ("b.csv", listings.as_ref())];
    Scratch::with(&files).run(&[&["solve", "w", "--listings", "a.csv"], flags].concat())
}

#[test]
fn a_bill_of_materials_has_sections_and_goes_by_its_mpn() {
    let bom = "Reference,MPN,Qty\nResistors,,\n\"R1,R2\",RC10K,2\n";
    for listings in [
        "Distributor,MPN,Description,Price\nn,RC10K,RES 10K,0.10\ns,RC10K,Resistor,0.08\n",
        "Distributor,SKU,MPN,Price\nn,311-1,RC10K,0.10\ns,603-7,RC10K,0.08\n",
        "Distributor,Name,MPN,Price\nn,Resistor,RC22K,0.01\ns,Resistor,RC10K,0.08\n",
        // Their own codes happen to be the same.
        "Distributor,SKU,Name,MPN,Price\nn,1,Timer,NE555,0.01\ns,1,Resistor,RC10K,0.08\n",
    ] {
        let run = solve(bom, listings, &["--strict"]);
        run.assert_price("0.16");
        assert!(
            run.stderr.contains("`Resistors` is left out as the title of a section"),
            "{run:?}"
        );
    }
    solve("Reference,MPN,Qty\n,dnue,\n", PLAIN, &[]).assert_refused(1, &["has no quantity"]);
}

#[test]
fn a_sellers_own_code_or_name_still_means_what_it_did() {
    let listings = "seller,sku,ean,name,price\nn,A1,4001,Dune,3\ns,B7,4001,Dune (pb),2\n";
    for (want, price) in [("4001", "2.00"), ("A1", "3.00"), ("Dune", "3.00")] {
        solve(format!("product,qty\n{want},1\n"), listings, &["--strict"]).assert_price(price);
    }
    let by_name = "seller,name,mpn,price\nn,Resistor,RC22K,1\ns,Resistor,RC10K,2\n";
    solve("Resistor", by_name, &[]).assert_noted("1.00", &[]);
    let in_other_words = "seller,sku,name,price\nn,A1,Dune,3\ns,A1,Dune (pb),2\n";
    solve("A1", in_other_words, &["--strict"]).assert_noted("2.00", &["--column product=name"]);
}

#[test]
fn a_price_that_cannot_be_read_stops_only_the_baskets_that_need_it() {
    for price in ["n/a", "#N/A", ""] {
        let listings = format!("{PLAIN}north,emma,{price}\nsouth,emma,5\n");
        solve("dune", &listings, &["--strict"]).assert_noted("2.00", &["a.csv:3", price]);
        for (wants, flags) in
            [("emma", &[][..]), ("dune|emma", &[]), ("dune", &["--filler", "emma=1"])]
        {
            solve(wants, &listings, flags).assert_refused(1, &["no usable price: a.csv:3"]);
        }
    }
}

#[test]
fn a_decks_lines_are_read_only_where_no_product_has_that_name() {
    let cards = "seller,product,price\nn,Grey Owl,1\nn,Box (RED) 2,30\nn,Box,100\n";
    let deck = "Commander\nGrey Owl (M10) 146\nDeck\n2x Grey Owl (m10) 146 *F*\nSideboard\nSB: 1 [M10] Grey Owl\n";
    solve(deck, cards, &["--strict"]).assert_noted("4.00", &["printings are not matched"]);
    solve("1 Box (RED) 2", cards, &[]).assert_noted("30.00", &[]);
    assert_eq!(solve("1 Box (Blue)", cards, &[]).code, 3);
}

#[test]
fn xml_is_refused_as_xml() {
    let xml = "<?xml version=\"1.0\"?>\n<a>\n<b>dune,2</b>\n</a>\n";
    solve(xml, PLAIN, &[]).assert_refused(1, &["is XML"]);
    solve("dune", xml, &[]).assert_refused(1, &["is XML"]);
}

#[test]
fn a_stock_is_not_doubled_in_silence() {
    let one_left = "seller,product,price,stock\nnorth,dune,2,1\nsouth,dune,9,\n";
    solve("2 dune", one_left, &["--listings", "a.csv"]).assert_noted("11.00", &["given twice"]);
    solve("2 dune", one_left, &["--listings", "b.csv"])
        .assert_noted("4.00", &["b.csv:2", "repeats a.csv:2"]);
    solve("2 dune", format!("{one_left}north,dune,2,1\n"), &[]).assert_noted("4.00", &["a.csv:4"]);
    let two_copies = "seller,product,price,stock,url\nnorth,dune,2,1,x\nnorth,dune,2,1,y\n";
    solve("2 dune", two_copies, &[]).assert_noted("4.00", &[]);
}

#[test]
fn each_doubtful_listing_draws_a_note_and_its_mended_form_none() {
    for (table, doubtful, mended, note) in [
        ("min,stock\nn,dune,2,1,5\nn,dune,1,9,@", "", "5", "has a stock"),
        ("min,multiple\nn,dune,2,1,@\nn,dune,1,9,3", "", "1", "has a multiple"),
        ("shipping,from_items\nn,,,3,5\nn,dune,2,@,", "", "0", "below its steps"),
        ("url\nn,dune,2,\nn,emma,@,", "0.00", "0.01", "price is 0"),
        ("url\nNorth,dune,2,\n@,emma,2,", "North.", "north", "another seller than `North`"),
        ("url\nn,dune,2,\nn,1 mA,1,\ns,@,2,", "1 MA", "1 ma", "letter case"),
    ] {
        let listings = |cell| format!("seller,product,price,{}\n", table.replace('@', cell));
        solve("dune", listings(doubtful), &["--strict"]).assert_noted("2.00", &[note]);
        solve("dune", listings(mended), &["--strict"]).assert_noted("2.00", &[]);
    }
    let shop =
        "basket = { dune = 1 }\n[sellers.north]\nsteps = [{ from_items = 5, shipping = 3 }]\n";
    solve(shop, PLAIN, &[]).assert_noted("2.00", &["w:3", "below its steps"]);
}

#[test]
fn wants_that_nearly_match_draw_a_note() {
    let listings =
        "seller,product,price,grade\nn,dune,2,Near-Mint\ns,dune,9,Near Mint\ns,1 mΩ,1,5 mW\n";
    for (want, price, note) in [
        ("dune,1,near mint", "9.00", "`Near-Mint`"),
        ("1 MΩ,1,", "1.00", "`1 mΩ`"),
        ("1 mΩ,1,5 MW", "1.00", "`5 mW`"),
    ] {
        solve(format!("product,qty,grade\n{want}\n"), listings, &["--match", "grade"])
            .assert_noted(price, &["w:2", note]);
    }
    solve("1x 1 MΩ", listings, &["--ignore", "grade"]).assert_noted("1.00", &["letter case"]);
}

#[test]
fn codes_that_may_number_the_lines_draw_a_note() {
    let listings = "seller,code,name,price\nn,1,bolt,1\nn,2,nut,2\n";
    let wants = |rows| format!("Item,Description,Qty\n{rows}");
    solve(wants("1,big washer,1\n2,hinge,1\n"), listings, &[])
        .assert_noted("3.00", &["number of the line"]);
    solve(wants("1,bolt,1\n2,nut,1\n"), listings, &[]).assert_noted("3.00", &[]);
    solve(wants("2,a nut,1\n1,a bolt,1\n"), listings, &[]).assert_noted("3.00", &[]);
}

#[test]
fn merged_counts_and_stored_zeros_draw_a_note() {
    for write in FORMATS {
        let mut wants = Sheet::new("w", "product,qty\ndune,2\nemma,");
        wants.rows[1][1].covers = 1;
        solve(write(&[wants]), format!("{PLAIN}north,emma,1\n"), &[])
            .assert_noted("6.00", &["merged"]);
        let listings = Sheet::new("l", "seller,product,price,shipping\nnorth,dune,2,=0");
        solve("dune", write(&[listings]), &[])
            .assert_noted("2.00", &["a formula gives this shipping of 0"]);
    }
}

#[test]
fn the_text_of_a_drawing_is_not_its_cells() {
    let drawing = "<draw:frame><draw:text-box><text:p>5</text:p></draw:text-box></draw:frame>";
    let cell = |inside: &str| {
        format!(r#"<table:table-cell office:value-type="string">{inside}</table:table-cell>"#)
    };
    let text = |text: &str| cell(&format!("<text:p>{text}</text:p>"));
    let rows = [
        text("product") + &text("qty"),
        text("r&amp;d") + &cell(&format!("{drawing}<text:p>1</text:p>")),
        cell(&format!("<text:p>r&amp;d</text:p>{drawing}")) + &text("1"),
        format!("<table:table-cell>{drawing}</table:table-cell>"),
    ];
    let rows = rows.map(|row| format!("<table:table-row>{row}</table:table-row>")).concat();
    let content = format!(
        r#"<office:document-content><table:table table:name="w">{rows}</table:table></office:document-content>"#
    );
    let wants = archive(&[
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", "<manifest:manifest/>"),
        ("content.xml", &content),
    ]);
    solve(wants, "seller,product,price\nn,r&d,2\n", &[]).assert_noted("4.00", &[]);
}

#[test]
fn advice_never_takes_a_packs_price_or_a_wanted_quantity() {
    for heading in ["Price per 100", "Price/1000", "Preis je 100 Stk", "Price per 100,List price"] {
        let run = solve("dune", format!("seller,product,{heading}\nn,dune,2,3\n"), &[]);
        assert!(
            run.code == 1
                && !run.stderr.contains("price='Price per")
                && !run.stderr.contains("if it is,"),
            "{run:?}"
        );
    }
    let run = solve("2 dune", "seller,product,price,Qty needed\nn,dune,2,1\n", &["--strict"]);
    run.assert_noted("4.00", &["`Qty needed` is not read"]);
    let quotes = "seller,product,price,Quantity\nn,dune,2,3\n";
    assert!(!solve(quotes, quotes, &[]).stderr.contains("stock"));
    assert!(solve("dune", quotes, &[]).stderr.contains("not how many you want"));
}

#[test]
fn a_few_more_are_advised_with_the_flag_that_gives_that_price() {
    let coupon = "discounts = [{ name = 'off', spend = 10, amount_off = 3 }]";
    let own = format!("basket = {{ emma = 9 }}\nproducts = {{ emma = 1.00 }}\n{coupon}");
    let of_a_seller = format!("basket = {{ dune = 4 }}\n[sellers.north]\n{coupon}");
    for (wants, listings, price, filler, lower) in [
        (
            "9 dune",
            "seller,product,price,min\nn,dune,2,1\nn,dune,1,10\n",
            "18.00",
            "dune=1",
            "10.00",
        ),
        (
            "4 dune",
            "seller,product,price,shipping,free_from\nn,dune,2,5,12\n",
            "13.00",
            "dune=2",
            "12.00",
        ),
        (&own, PLAIN, "9.00", "emma=1", "7.00"),
        (&of_a_seller, PLAIN, "8.00", "dune=1", "7.00"),
    ] {
        solve(wants, listings, &[]).assert_noted(price, &[&format!("--filler {filler}`"), lower]);
        solve(wants, listings, &["--filler", filler]).assert_noted(lower, &[]);
    }
    solve(&of_a_seller, PLAIN, &["--rule", "bought[dune] <= 4"]).assert_noted("8.00", &[]);
}

#[test]
fn the_json_result_and_the_page_repeat_every_note_and_warning() {
    let listings = "seller,product,Our price\nnorth,dune,0\n";
    let notes = solve("dune", listings, &["--format", "json"]).json()["notes"].clone();
    let notes = Vec::from_iter(notes.as_array().unwrap().iter().filter_map(|note| note.as_str()));
    assert!(
        matches!(notes[..], [guess, zero] if guess.starts_with("warning: a.csv:1") && zero.starts_with("a.csv:2")),
        "{notes:?}"
    );
    let scratch = Scratch::with(&[("w", "dune"), ("a.csv", listings)]);
    scratch.run(&["explain", "w", "--listings", "a.csv", "-o", "page.html"]);
    assert!(
        ["is taken for the price", "price is 0"]
            .iter()
            .all(|it| scratch.read("page.html").contains(it))
    );
}
