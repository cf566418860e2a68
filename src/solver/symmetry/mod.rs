//! Breaking symmetry with Schreier-Sims rows (Liberti and Ostrowski; Salvagnin).
//!
//! If exchanging `x` and `y` leaves a program as it is, some optimum has `x >= y`, and a search needs
//! only that half. In general, columns are chosen in turn as *leaders*. A leader's *orbit* is the columns
//! that a symmetry takes it to, while it keeps the earlier leaders in place. Of all optima, take the one
//! that is greatest in the first leader, then in the second, and so on. In that one, no column of an
//! orbit is above its leader. This holds however few symmetries are found.

mod colouring;
mod finder;

use self::colouring::Colouring;
use self::finder::Finder;
use super::domain::{Domain, Empty};
use super::log::Work;
use super::program::{Cut, Program};
use crate::disjoint_sets::DisjointSets;
use crate::stop::Stop;

/// A symmetry is worth a new root if it may move one in so many columns.
const ONE_MOVED_IN: usize = 5;

/// Rows that some optimum meets, and what it took to find them.
pub(super) struct Ordering {
    pub rows: Vec<Cut>,
    pub work: Work,
}

impl Ordering {
    /// It takes about `budget` at most.
    pub fn find(program: &Program, budget: Work, stop: &Stop) -> Result<Self, Empty> {
        let mut finder = Finder::new(program, budget, stop);
        let mut colouring = finder.first_colouring();
        let alike = (0..program.column_count()).filter(|&at| colouring.size_of_class(at) > 1);
        let is_worth_it = ONE_MOVED_IN * alike.count() >= program.column_count();

        let (mut domain, mut rows, mut leaders) = (Domain::new(program), Vec::new(), Vec::new());
        while is_worth_it && finder.can_go_on() {
            domain.propagate(program)?;
            let Some(leader) = next_leader(program, &colouring, &domain) else { break };
            let marked = finder.mark(&colouring, leader);
            let followers = followers(leader, &leaders, [&colouring, &marked], &mut finder);
            rows.extend(order(program, leader, &followers, &mut domain)?);
            leaders.push(leader);
            colouring = marked;
        }
        Ok(Self { rows, work: finder.work })
    }
}

/// A free column of the largest class, and if possible one to branch on.
fn next_leader(program: &Program, colouring: &Colouring, domain: &Domain) -> Option<usize> {
    let is_open = |&column: &usize| domain.range(column) > 0 && colouring.size_of_class(column) > 1;
    let merit =
        |&column: &usize| (!program.is_implied_integer[column], colouring.size_of_class(column));
    (0..program.column_count()).rev().filter(is_open).max_by_key(merit)
}

/// The rest of the leader's orbit, from the colourings before and after it was marked.
fn followers(
    leader: usize,
    earlier: &[usize],
    [before, after]: [&Colouring; 2],
    finder: &mut Finder,
) -> Vec<usize> {
    let mut orbits = DisjointSets::new(before.columns.len());
    let mut alike = Vec::from_iter(before.columns_of(before.columns[leader]));
    for &other in &alike {
        if orbits.are_joined(other, leader) || !finder.can_go_on() {
            continue;
        }
        let marked = finder.mark(before, other);
        let keeps_the_earlier = |images: &Vec<usize>| earlier.iter().all(|&at| images[at] == at);
        if let Some(images) = finder.symmetry(after, &marked).filter(keeps_the_earlier) {
            images.into_iter().enumerate().for_each(|(column, image)| orbits.join(column, image));
        }
    }
    alike.retain(|&other| other != leader && orbits.are_joined(other, leader));
    alike
}

/// A row for each follower. One that is 0 whenever its leader is not, is always 0.
fn order(
    program: &Program,
    leader: usize,
    followers: &[usize],
    domain: &mut Domain,
) -> Result<Vec<Cut>, Empty> {
    domain.moved.clear();
    let can_be_used = domain.try_to_narrow(program, leader, 1, i64::MAX).is_ok();
    let (possible, excluded): (Vec<usize>, Vec<usize>) =
        followers.iter().partition(|&&column| can_be_used && domain.upper[column] > 0);
    domain.undo(program, 0);
    excluded.iter().try_for_each(|&column| domain.narrow(program, column, 0, 0))?;
    let below_the_leader = possible.into_iter().map(|column| vec![(column, 1), (leader, -1)]);
    let at_0 = excluded.into_iter().map(|column| vec![(column, 1)]);
    Ok(below_the_leader.chain(at_0).map(|terms| Cut { terms, rhs: 0 }).collect())
}
