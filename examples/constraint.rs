//! Builds a shop, adds a constraint, and exports the model for another solver.
//!
//! `cargo run --example constraint > cafe.lp`

use std::error::Error;

use shopilp::{Instance, Offer, Options, Shop, Term};

fn main() -> Result<(), Box<dyn Error>> {
    // Amounts are in minor units, such as pence.
    let mut shop = Shop::new();
    shop.add_product("coffee", 300)?;
    shop.add_product("bun", 250)?;
    shop.add_offer(Offer::for_price("breakfast", 400).item("coffee", 1).item("bun", 1))?;

    let mut instance = Instance::new(shop, [("coffee", 2), ("bun", 2)])?;
    assert_eq!(instance.solve(&Options::new())?.price(), Some(800));

    instance.add_rule(Term::offer("breakfast").at_most(1).named("once"))?;
    assert_eq!(instance.solve(&Options::new())?.price(), Some(950));

    instance.model().write_lp(std::io::stdout())?;
    Ok(())
}
