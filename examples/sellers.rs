//! Finds what to order from whom, and prints the parcels as JSON.
//!
//! `cargo run --example sellers`

use std::error::Error;

use shopilp::{Instance, Listing, Options, Seller, Shop};

fn main() -> Result<(), Box<dyn Error>> {
    let north = Seller::new("north")
        .shipping(400)
        .listing(Listing::new("Dune", 750))
        .listing(Listing::new("Emma", 300).stock(1));
    let south = Seller::new("south")
        .shipping(300)
        .free_from(1500)
        .listing(Listing::new("Dune", 900))
        .listing(Listing::new("Emma", 350));
    let mut shop = Shop::new();
    shop.add_seller(north)?;
    shop.add_seller(south)?;

    let instance = Instance::new(shop, [("Dune", 1), ("Emma", 2)])?;
    let plan = instance.solve(&Options::new())?.plan.ok_or("the sellers can't supply that")?;

    // South asks more for each book, but its shipping is then free.
    assert_eq!(plan.price, 1600);
    println!("{}", serde_json::to_string_pretty(&plan.parcels)?);
    Ok(())
}
