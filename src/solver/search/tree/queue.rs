//! The open nodes: best first, or depth first to save memory or to reach a solution.

use std::collections::BinaryHeap;

use super::node::Node;
use crate::solver::presolve::Total;

const MOST_BYTES: usize = 128 << 20;

#[derive(Default)]
pub(super) struct Queue {
    by_bound: BinaryHeap<Node>,
    /// What `by_bound` takes.
    bytes: usize,
    /// Nodes that are not in `by_bound`, newest last.
    stack: Vec<Node>,
    /// Whether new nodes go there although there is room.
    pub goes_deep: bool,
}

impl Queue {
    pub fn push(&mut self, node: Node) {
        if self.is_full() || self.goes_deep {
            self.stack.push(node);
        } else {
            self.bytes += node.bytes();
            self.by_bound.push(node);
        }
    }

    /// Makes the search best first again, if there is room.
    pub fn come_up(&mut self) {
        self.goes_deep = false;
        while let Some(node) = (!self.is_full()).then(|| self.stack.pop()).flatten() {
            self.push(node);
        }
    }

    /// While it is, the search goes depth first.
    pub fn is_full(&self) -> bool {
        self.bytes > MOST_BYTES
    }

    pub fn pop(&mut self) -> Option<Node> {
        self.stack.pop().or_else(|| self.by_bound.pop().inspect(|node| self.bytes -= node.bytes()))
    }

    pub fn best(&self) -> Option<&Node> {
        self.by_bound.peek()
    }

    pub fn lowest_bound(&self) -> Option<Total> {
        self.stack.iter().chain(self.best()).map(|node| node.bound).min()
    }
}
