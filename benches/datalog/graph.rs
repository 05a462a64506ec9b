//! Plain graph searches, which work out the answers without any rule engine.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

pub type Edge = (usize, usize);

/// The successors of each node.
pub struct Graph(Vec<Vec<usize>>);

impl Graph {
    pub fn new(nodes: usize, edges: &[Edge]) -> Self {
        let mut successors = vec![Vec::new(); nodes];
        for &(from, to) in edges {
            successors[from].push(to);
        }
        Self(successors)
    }

    /// Points the first edge of `node` at `to`, and gives the node at which it pointed before.
    pub fn redirect(&mut self, node: usize, to: usize) -> usize {
        std::mem::replace(&mut self.0[node][0], to)
    }

    /// Counts the nodes that `start` reaches by one edge or more.
    pub fn count_reachable(&self, start: usize) -> usize {
        let mut seen = FxHashSet::default();
        let mut stack = vec![start];
        while let Some(node) = stack.pop() {
            stack.extend(self.0[node].iter().filter(|&&next| seen.insert(next)));
        }
        seen.len()
    }

    /// Counts the nodes that `start` reaches by exactly two edges.
    pub fn count_two_steps_away(&self, start: usize) -> usize {
        self.0[start].iter().flat_map(|&next| &self.0[next]).collect::<FxHashSet<_>>().len()
    }
}

/// Sums the distances from node 0 to all the nodes that it reaches, by Dijkstra's algorithm.
pub fn sum_of_distances(nodes: usize, roads: &[(Edge, usize)]) -> usize {
    let mut successors = vec![Vec::new(); nodes];
    for &((from, to), length) in roads {
        successors[from].push((to, length));
    }
    let mut distances = vec![None; nodes];
    let mut queue = BinaryHeap::from([Reverse((0, 0))]);
    while let Some(Reverse((distance, node))) = queue.pop() {
        if distances[node].is_none() {
            distances[node] = Some(distance);
            queue.extend(
                successors[node].iter().map(|&(to, length)| Reverse((distance + length, to))),
            );
        }
    }
    distances.into_iter().flatten().sum()
}
