//! Diagrams: formulas over the values of cells, with shared parts.

/// The position of a node in its diagram.
pub type NodeId = usize;

pub(super) const FALSE: NodeId = 0;
pub(super) const TRUE: NodeId = 1;

pub enum Node {
    /// The cell at the first position has the value at the second position among its values.
    Has(usize, usize),
    Not(NodeId),
    All(Vec<NodeId>),
    Any(Vec<NodeId>),
}

/// Invariant: a node comes after its parts, and none of those is `FALSE` or `TRUE`.
pub struct Diagram {
    /// Each node, with the number of literals that it has when it is written out as a tree.
    nodes: Vec<(Node, usize)>,
    /// For each cell, the node for its first value. Those for its other values follow.
    firsts: Vec<NodeId>,
}

impl Diagram {
    /// Starts a diagram over cells that have these numbers of values.
    pub(super) fn new(counts: impl Iterator<Item = usize>) -> Self {
        let mut nodes = vec![(Node::Any(Vec::new()), 0), (Node::All(Vec::new()), 0)];
        let mut firsts = Vec::new();
        for (cell, count) in counts.enumerate() {
            firsts.push(nodes.len());
            nodes.extend((0..count).map(|value| (Node::Has(cell, value), 1)));
        }
        Self { nodes, firsts }
    }

    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id].0
    }

    /// Returns the number of literals in a node, when it is written out as a tree.
    pub fn size(&self, id: NodeId) -> usize {
        self.nodes[id].1
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Adds to a node the denial of each value that is not `allowed`, which the node must imply
    /// under the declarations.
    pub(super) fn restricted(&mut self, node: NodeId, allowed: &[Vec<bool>]) -> NodeId {
        let mut parts = vec![node];
        for (cell, values) in allowed.iter().enumerate() {
            for at in (0..values.len()).filter(|&at| !values[at]) {
                parts.push(self.not(self.has(cell, at)));
            }
        }
        if node == FALSE || node == TRUE || parts.len() == 1 {
            node
        } else {
            self.add(Node::All, parts)
        }
    }

    pub(super) fn not(&mut self, node: NodeId) -> NodeId {
        match node {
            FALSE => TRUE,
            TRUE => FALSE,
            _ => {
                self.nodes.push((Node::Not(node), self.size(node)));
                self.nodes.len() - 1
            }
        }
    }

    pub(super) fn has(&self, cell: usize, value: usize) -> NodeId {
        self.firsts[cell] + value
    }

    pub(super) fn both(&mut self, a: NodeId, b: NodeId) -> NodeId {
        match (a, b) {
            (FALSE, _) | (_, FALSE) => FALSE,
            (TRUE, other) | (other, TRUE) => other,
            _ => self.add(Node::All, vec![a, b]),
        }
    }

    pub(super) fn any(&mut self, mut parts: Vec<NodeId>) -> NodeId {
        parts.retain(|&part| part != FALSE);
        match parts[..] {
            [] => FALSE,
            [only] => only,
            _ if parts.contains(&TRUE) => TRUE,
            _ => self.add(Node::Any, parts),
        }
    }

    fn add(&mut self, join: fn(Vec<NodeId>) -> Node, parts: Vec<NodeId>) -> NodeId {
        let size = parts.iter().map(|&part| self.size(part)).fold(0, usize::saturating_add);
        self.nodes.push((join(parts), size));
        self.nodes.len() - 1
    }
}
