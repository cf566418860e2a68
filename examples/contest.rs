//! Solves a contest file in any of the one-file formats, and prints the plan.
//!
//! `cargo run --example contest -- models/sample/usaco.txt`

use std::error::Error;

use shopilp::{Options, Reader, Source};

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1).unwrap_or("models/sample/poj.txt".into());
    let instance = Reader::new().instance(&Source::open(path)?)?;
    let outcome = instance.solve(&Options::new())?;

    let plan = outcome.plan.as_ref().ok_or("there is no plan")?;
    for used in &plan.offers {
        println!("offer {} x {}: {}", used.offer, used.times, used.paid);
    }
    for single in &plan.singles {
        println!("product {} x {}: {}", single.product, single.count, single.paid);
    }
    println!("total {}: {}", plan.price, outcome.verdict());
    Ok(())
}
