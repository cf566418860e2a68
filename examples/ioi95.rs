//! The contest's sample as an integer program, in plain good_lp and microlp. shopilp then checks it.
//!
//! `cargo run --example ioi95`

use std::error::Error;

use good_lp::{Solution, SolverModel, constraint, microlp, variables};
use shopilp::{Instance, Options};

fn main() -> Result<(), Box<dyn Error>> {
    variables! {
        problem:
        // The uses of each offer: three flowers for 5, and a flower with two vases for 10.
        0 <= bunches (integer);
        0 <= gifts (integer);
        // The items that are bought singly: a flower for 2, and a vase for 5.
        0 <= flowers (integer);
        0 <= vases (integer);
    }
    let cost = 5 * bunches + 10 * gifts + 2 * flowers + 5 * vases;

    // The basket is exactly three flowers and two vases.
    let solution = problem
        .minimise(&cost)
        .using(microlp)
        .with(constraint!(3 * bunches + gifts + flowers == 3))
        .with(constraint!(2 * gifts + vases == 2))
        .solve()?;

    let names = ["bunches", "gifts", "flowers", "vases"];
    for (name, variable) in names.into_iter().zip([bunches, gifts, flowers, vases]) {
        println!("{name}: {}", solution.value(variable).round() as i64);
    }
    let price = solution.eval(&cost).round() as i64;

    // The same task in the contest's words. A flower has the code 7, and a vase 8.
    let sample = Instance::parse("2\n7 3 2\n8 2 5\n2\n1 7 3 5\n2 7 1 8 2 10\n")?;
    assert_eq!(sample.solve(&Options::new())?.price(), Some(price));
    println!("{price}, and shopilp agrees");
    Ok(())
}
