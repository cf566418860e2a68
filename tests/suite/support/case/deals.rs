//! Drawing surcharges for a case.

use fastrand::Rng;

use super::Case;

impl Case {
    /// The case with surcharges in its places, which its `seed` decides.
    pub fn with_surcharges(mut self, seed: u64) -> Self {
        let random = &mut Rng::with_seed(seed);
        for place in self.offers.iter_mut().flat_map(|offer| &mut offer.choose) {
            for &product in &place.from {
                place.surcharges.extend(random.bool().then(|| (product, random.i64(0..=4))));
            }
        }
        self
    }
}
