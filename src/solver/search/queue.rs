//! The open nodes: lowest bound first, or depth first to reach a first solution or to save memory.

use std::collections::BinaryHeap;

use super::node::Node;

const MOST_BYTES: usize = 128 << 20;

#[derive(Default)]
pub(super) struct Queue {
    by_bound: BinaryHeap<Node>,
    /// What `by_bound` takes.
    bytes: usize,
    /// Nodes that are not in `by_bound` yet, newest last.
    recent: Vec<Node>,
}

impl Queue {
    pub fn push(&mut self, node: Node) {
        self.recent.push(node);
    }

    pub fn pop(&mut self, is_depth_first: bool) -> Option<Node> {
        if !is_depth_first && self.bytes < MOST_BYTES {
            self.bytes += self.recent.iter().map(Node::bytes).sum::<usize>();
            self.by_bound.extend(self.recent.drain(..));
        }
        self.recent.pop().or_else(|| self.by_bound.pop().inspect(|node| self.bytes -= node.bytes()))
    }

    pub fn lowest_bound(&self) -> Option<i128> {
        self.recent.iter().chain(self.by_bound.peek()).map(|node| node.bound).min()
    }
}
