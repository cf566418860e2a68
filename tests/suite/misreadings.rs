//! Input that could be taken for something that it is not.

use crate::support::Scratch;

#[test]
fn a_warning_on_one_column_hides_none_on_another() {
    let scratch = Scratch::with(&[
        ("wants.csv", "product,qty,colour,size\ndune,1,,"),
        ("listings.csv", "seller,product,price\nnorth,dune,3"),
        ("more.csv", "seller,product,price,colour,size\nsouth,dune,4,red,big"),
    ]);
    let listings = ["--listings", "listings.csv", "--listings", "more.csv"];
    let matched = ["--match", "colour", "--match", "size"];
    let run = scratch.run(&[&["solve", "wants.csv"], &listings[..], &matched].concat());
    run.assert_price("3.00");
    for heading in ["no column `colour`", "no column `size`"] {
        assert!(run.stderr.contains(heading), "{}", run.stderr);
    }
}
