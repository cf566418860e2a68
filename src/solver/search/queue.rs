//! The open nodes: lowest bound first, or depth first while they take too much memory.

use std::collections::BinaryHeap;

use super::node::Node;

const MOST_BYTES: usize = 128 << 20;

#[derive(Default)]
pub(super) struct Queue {
    by_bound: BinaryHeap<Node>,
    bytes: usize,
    /// Nodes that came while the heap was full. They go first, newest first.
    overflow: Vec<Node>,
}

impl Queue {
    pub fn push(&mut self, node: Node) {
        if self.bytes > MOST_BYTES {
            self.overflow.push(node);
        } else {
            self.bytes += node.bytes();
            self.by_bound.push(node);
        }
    }

    pub fn pop(&mut self) -> Option<Node> {
        self.overflow.pop().or_else(|| self.by_bound.pop().inspect(|node| self.bytes -= node.bytes()))
    }

    pub fn lowest_bound(&self) -> Option<i128> {
        self.overflow.iter().chain(self.by_bound.peek()).map(|node| node.bound).min()
    }
}
