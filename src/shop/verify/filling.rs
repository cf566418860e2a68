//! Whether some items can fill an offer's places, each item in one place: a small flow problem.

use std::collections::{BTreeMap, VecDeque};

use crate::shop::{CheckedPlace, Item};

/// Whether `items` fill `times` uses of every place with nothing left over.
pub(super) fn fills_exactly(places: &[CheckedPlace], times: i64, items: &[Item]) -> bool {
    let mut room: Vec<i128> =
        places.iter().map(|place| i128::from(place.min) * i128::from(times)).collect();
    // For each place, how many of each of `items` it holds.
    let mut held = vec![BTreeMap::<usize, i128>::new(); places.len()];
    for (index, item) in items.iter().enumerate() {
        let mut left = i128::from(item.count);
        while left > 0 {
            let Some(moves) = path_to_room(places, items, &held, &room, index) else {
                return false;
            };
            let last = moves[0].into;
            let movable = moves.iter().filter_map(|step| Some(held[step.from?][&step.item]));
            let amount = movable.fold(left.min(room[last]), i128::min);
            for step in moves {
                *held[step.into].entry(step.item).or_default() += amount;
                if let Some(from) = step.from {
                    *held[from].entry(step.item).or_default() -= amount;
                }
            }
            room[last] -= amount;
            left -= amount;
        }
    }
    room.iter().all(|&free| free == 0)
}

/// Items going into a place, from another place or from outside.
#[derive(Clone, Copy)]
struct Move {
    item: usize,
    from: Option<usize>,
    into: usize,
}

/// The shortest chain of moves that makes room for `newcomer`, last move first.
fn path_to_room(
    places: &[CheckedPlace],
    items: &[Item],
    held: &[BTreeMap<usize, i128>],
    room: &[i128],
    newcomer: usize,
) -> Option<Vec<Move>> {
    let mut reached_by: Vec<Option<Move>> = vec![None; places.len()];
    let mut queue = VecDeque::from([(newcomer, None)]);
    while let Some((item, from)) = queue.pop_front() {
        for (into, place) in places.iter().enumerate() {
            if reached_by[into].is_some() || !place.accepts(items[item].product) {
                continue;
            }
            reached_by[into] = Some(Move { item, from, into });
            if room[into] > 0 {
                let earlier = |step: &Move| reached_by[step.from?];
                return Some(std::iter::successors(reached_by[into], earlier).collect());
            }
            let occupants = held[into].iter().filter(|entry| *entry.1 > 0).map(|entry| *entry.0);
            queue.extend(occupants.map(|other| (other, Some(into))));
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_item_makes_way_for_one_with_fewer_places() {
        let price = crate::shop::PlacePrice::Covered;
        let places = [vec![0, 1], vec![0]].map(|from| CheckedPlace {
            min: 1,
            max: Some(1),
            from,
            price,
            surcharges: Vec::new(),
        });
        let items = |a, b| [Item { product: 0, count: a }, Item { product: 1, count: b }];
        assert!(fills_exactly(&places, 5, &items(5, 5)));
        assert!(!fills_exactly(&places, 5, &items(4, 6)));
        assert!(!fills_exactly(&places, 5, &items(5, 4)));
    }
}
