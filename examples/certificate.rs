//! Reads a shop file, looks inside it, and proves the price of its basket.
//!
//! `cargo run --example certificate`

use std::error::Error;

use shopilp::{Options, Reader, Source, Status};

fn main() -> Result<(), Box<dyn Error>> {
    let instance = Reader::new().instance(&Source::open("models/rules/cafe.toml")?)?;
    for (product, count) in instance.basket() {
        println!("wanted: {count} x {product}");
    }
    for offer in instance.shop().offers() {
        println!("on offer: {}", offer.name);
    }

    let mut proof = Vec::new();
    instance.write_certificate(&mut proof, &Options::new())?;

    // Whoever gets the proof can check it without solving anything.
    let checked = instance.check_certificate("the proof", &proof[..], &Options::new())?;
    assert_eq!((checked.status, checked.price()), (Status::Optimal, Some(1100)));
    println!("11.00: {}", checked.verdict());
    Ok(())
}
