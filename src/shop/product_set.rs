//! A set of products, and a condition on one.

/// A discount's scope, or what a condition looks at. It has only products of the shop itself.
#[derive(Debug, Clone)]
pub(crate) struct ProductSet(pub(super) Vec<usize>);

impl ProductSet {
    pub fn contains(&self, product: usize) -> bool {
        self.0.binary_search(&product).is_ok()
    }

    /// In order, and each once.
    pub fn products(&self) -> &[usize] {
        &self.0
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        let (few, many) = if self.0.len() <= other.0.len() { (self, other) } else { (other, self) };
        few.0.iter().any(|&product| many.contains(product))
    }
}

/// A condition as a shop holds it, with its products resolved.
#[derive(Debug, Clone)]
pub(crate) struct CheckedCondition {
    pub among: ProductSet,
    pub count: i64,
    pub spend: i64,
}
