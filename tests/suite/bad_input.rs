//! Bad input: exit 1, the place and the cause, and never a panic.

use fastrand::Rng;
use shopilp::{Batch, CheckError, Instance, Options, Reader, Shop, SolveError, Source};

use crate::support::{BASKET, OFFERS, SAMPLE, Scratch, model_path};

#[test]
fn each_mistake_is_named_with_its_place() {
    for (text, place, cause) in [
        ("", "in:1:1", "empty"),
        ("2\n7 3 2\n8 two 5\n0\n", "in:3:3", "expected a count as a whole number, found `two`"),
        ("1\n7 -3 2\n0\n", "in:2:3", "negative"),
        ("1\n7 3.5 2\n0\n", "in:2:3", "whole number"),
        ("1\n7 3 2,5\n0\n", "in:2:5", "whole number"),
        ("1\n7 3 0.1234567891\n0\n", "in:2:5", "9 decimals"),
        ("[2,5], [], [3,0.5]", "in:1:15", "whole number"),
        ("99999999999\n7 3 2\n0\n", "in:1:1", "99999999999"),
        ("1\n7 3 2\n99999999999\n", "in:3:1", "1,000,000 offers"),
        ("1\n7 1000000001 2\n0\n", "in:2:3", "10^9"),
        ("1\n7 1000000000 1000001\n0\n", "in:2:1", "regular total is beyond the limit of 10^15"),
        ("2\n7 1 2\n7 1 3\n0\n", "in:3:1", "two prices"),
        ("2\n7 3 2\n8 2 5\n1\n1 7 3 5\n2 7 1 8 2 10\n", "in:6:1", "one more"),
        ("1\n7 3 2\n8 2 5\n2\n1 7 3 5\n2 7 1 8 2 10\n", "in:3:1", "one more"),
        ("1\n1 7 3 5\n1\n7 3 2\n8 2 5\n", "in:5:1", "one more"),
        ("1\n7 3 2\n0\n1 7 3 5\n", "in:4:1", "one more"),
        ("3\n7 3 2\n8 2 5\n2\n1 7 3 5\n2 7 1 8 2 10\n", "in:1:1", "3 products, but 2 follow"),
        ("2\n7 3 2\n8 2 5\n3\n1 7 3 5\n2 7 1 8 2 10\n", "in:4:1", "ends after 2"),
        ("2\n7 3\n8 2 5\n2\n1 7 3 5\n2 7 1 8 2 10\n", "in:2:1", "expected 3 numbers"),
        ("2\n7 3 2\n8 2 5\n2\n1 7 3\n2 7 1 8 2 10\n", "in:5:1", "expected 4 numbers"),
        ("[2,5], [[3,0,5],[1,2]], [3,2]", "in:1:17", "2 counts and a price"),
        ("[2,5], [[3,0,5]], [3]", "in:1:19", "2 counts in `needs`"),
        ("[2,5], [[3,0,5]]", "in:1:17", "`needs`"),
        ("[2,5], [[3,0,5], [3,2", "in:1:18", "never closed"),
        ("hello", "in:1:1", "unknown format"),
    ] {
        Scratch::with(&[("in", text)])
            .run(&["solve", "in"])
            .assert_refused(1, &[place, cause, "^"]);
    }
}

#[test]
fn missing_and_swapped_files_are_named_as_such() {
    let scratch = Scratch::with(&[("INPUT.TXT", BASKET), ("offers", OFFERS), ("none", "0")]);
    let solve = |files: &[&str]| scratch.run(&[&["solve"], files].concat());
    solve(&["INPUT.TXT"]).assert_refused(1, &["second file is missing", "no offers"]);
    solve(&["offers"]).assert_refused(1, &["second file is missing", "no basket"]);
    solve(&[]).assert_refused(1, &["second file is missing", "OFFER.TXT"]);
    solve(&["INPUT.TXT", "gone"]).assert_refused(1, &["can't read gone"]);
    for swapped in [["offers", "INPUT.TXT"], ["offers", "none"], ["none", "INPUT.TXT"]] {
        solve(&swapped).assert_refused(1, &["wrong order"]);
    }
    let (shop, basket) = (model_path("grocery/shop.toml"), model_path("grocery/basket.csv"));
    solve(&[&basket, &shop]).assert_refused(1, &["wrong order"]);
    solve(&[&shop]).assert_refused(1, &["second file is missing"]);
}

#[test]
fn files_that_are_not_text_or_too_long_are_refused() {
    let scratch = Scratch::with(&[("book", "PK\x03\x04rest"), ("zeros", "12\0\0\0\0\0\0")]);
    std::fs::File::create(scratch.path("long")).unwrap().set_len((64 << 20) + 1).unwrap();
    for (file, cause) in [("book", "workbook"), ("zeros", "binary"), ("long", "64 MiB")] {
        scratch.run(&["solve", file]).assert_refused(1, &[file, cause]);
    }
}

#[test]
fn a_message_shows_control_characters_as_text_and_stays_short() {
    let long_line = format!("100000 {}\u{1b}[2J", "7 3 2 ".repeat(50_000));
    let run = Scratch::with(&[("in", long_line)]).run(&["solve", "in", "--from", "poj"]);
    run.assert_refused(1, &["in:1:300008", "\\u{1b}[2J"]);
    assert!(!run.stderr.contains('\u{1b}') && run.stderr.len() < 500, "{}", run.stderr);
}

/// A clean file with a few bytes changed, or now and then noise.
fn mangled(clean: &[u8], random: &mut Rng) -> Vec<u8> {
    const PIECES: [&str; 16] = [
        "\n",
        " ",
        "[",
        "]",
        "\"",
        ",",
        "-",
        "0",
        "99999999999999999999",
        "é",
        "{",
        "}",
        "=",
        "*",
        ".",
        "\\",
    ];
    if random.u8(..10) == 0 {
        return (0..random.usize(..60)).map(|_| random.u8(..)).collect();
    }
    let mut bytes = clean.to_vec();
    for _ in 0..random.u8(1..4) {
        let start = random.usize(..=bytes.len());
        let end = bytes.len().min(start + [0, 1, 2, 1000][random.usize(..4)]);
        let noise = [random.u8(..)];
        let piece = PIECES
            .get(random.usize(..20))
            .map_or(&noise[..random.usize(..2)], |piece| piece.as_bytes());
        bytes.splice(start..end, piece.iter().copied());
    }
    bytes
}

#[test]
fn no_reader_panics_on_arbitrary_bytes() {
    let file = |name| std::fs::read(model_path(name)).unwrap();
    let shop = Shop::parse(&String::from_utf8(file("grocery/shop.toml")).unwrap()).unwrap();
    let (shop, sample) = (std::sync::Arc::new(shop), Instance::parse(SAMPLE).unwrap());
    let names = ["sample/poj.txt", "sample/usaco.txt", "sample/leetcode.txt", "sample/shop.json"];
    let mut seeds = Vec::from(names.map(file));
    seeds.extend(["grocery/shop.toml", "grocery/basket.csv", "grocery/baskets.jsonl"].map(file));
    seeds.extend([BASKET, OFFERS, "a: 2 * (offer[\"1\"] - used[*]) ≤ cost + 3 # b"].map(Vec::from));
    seeds.extend(crate::check::OPTIMAL_FILES.map(Vec::from));

    let (mut random, options) = (Rng::with_seed(3), Options::new().threads(1));
    let (mut accepted, mut refused) = (0, 0);
    for round in 0..6000 {
        let bytes = mangled(&seeds[round % seeds.len()], &mut random);
        if round % 7 == 0 {
            let batch = Batch::new(shop.clone(), options.clone());
            assert_eq!(batch.run(&bytes[..], std::io::sink()).unwrap().failed, 0, "{bytes:?}");
        }
        let Ok(source) = Source::read("in", &bytes[..]) else { continue };
        let mut ruled = sample.clone();
        let cases = Reader::new().cases(&source, None);
        for read in [
            Reader::new().strict(round % 5 == 0).instance(&source),
            Reader::new().pair(&source, &Source::new("offers", OFFERS)),
            Reader::new().pair(&Source::new("basket", BASKET), &source),
            Reader::new().basket(shop.clone(), &source),
            cases.map(|mut cases| cases.pop().unwrap()),
            ruled.add_rule_source(&source).map(|()| ruled),
        ] {
            match read {
                Ok(instance) => {
                    let failure = instance.solve(&options).err();
                    assert!(
                        failure.iter().all(SolveError::is_beyond_a_limit),
                        "{failure:?} {source:?}"
                    );
                    accepted += 1;
                }
                Err(error) => {
                    assert!(error.render().starts_with("error: "), "{error}");
                    refused += 1;
                }
            }
        }
        let checked = sample.check(&source, &options);
        assert!(!matches!(checked, Err(CheckError::CrossCheck(_))), "{checked:?} {source:?}");
    }
    assert!(accepted > 300 && refused > 20_000, "{accepted} accepted, {refused} refused");
}
