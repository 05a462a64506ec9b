//! An and-or graph whose nodes are false until their children make them true.
//!
//! It grows while it is solved, and uses no recursion, since a chain of rules may be very long.

/// A claim that something could be otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Claim(u32);

#[derive(Default)]
struct Node {
    /// How many children must be true.
    needed: u32,
    true_children: u32,
    is_true: bool,
    /// It has been shown to be false by other means, whatever its children say.
    is_refuted: bool,
    children: Vec<Claim>,
    parents: Vec<Claim>,
}

#[derive(Default)]
pub struct Graph {
    nodes: Vec<Node>,
    /// The claims that have become true since `next_true` last returned them.
    news: Vec<Claim>,
}

impl Graph {
    /// Adds a claim that is true once any of its children is.
    pub fn any(&mut self, children: &[Claim]) -> Claim {
        self.add(1, children)
    }

    /// Adds a claim that is true once all of these are.
    pub fn all(&mut self, children: &[Claim]) -> Claim {
        self.add(children.len() as u32, children)
    }

    pub fn link(&mut self, child: Claim, parent: Claim) {
        self.node(parent).children.push(child);
        self.node(child).parents.push(parent);
        if self.is_true(child) {
            self.node(parent).true_children += 1;
            self.propagate(parent);
        }
    }

    pub fn is_true(&self, claim: Claim) -> bool {
        self.nodes[claim.0 as usize].is_true
    }

    pub fn next_true(&mut self) -> Option<Claim> {
        self.news.pop()
    }

    /// Makes some claims false for good, and works out again which of the others are true.
    pub fn refute(&mut self, claims: &[Claim]) {
        claims.iter().for_each(|&claim| self.node(claim).is_refuted = true);
        self.nodes.iter_mut().for_each(|node| (node.is_true, node.true_children) = (false, 0));
        (0..self.nodes.len()).for_each(|at| self.propagate(Claim(at as u32)));
        self.news.clear();
    }

    /// Returns the true claims that make one true, depth first and itself included.
    pub fn grounds(&self, claim: Claim) -> Vec<Claim> {
        let mut is_met = vec![false; self.nodes.len()];
        let (mut left, mut found) = (vec![claim], Vec::new());
        while let Some(claim) = left.pop() {
            let at = claim.0 as usize;
            if self.nodes[at].is_true && !std::mem::replace(&mut is_met[at], true) {
                found.push(claim);
                left.extend(self.nodes[at].children.iter().rev());
            }
        }
        found
    }

    fn add(&mut self, needed: u32, children: &[Claim]) -> Claim {
        let claim = Claim(self.nodes.len() as u32);
        self.nodes.push(Node { needed, ..Node::default() });
        children.iter().for_each(|&child| self.link(child, claim));
        self.propagate(claim);
        claim
    }

    fn propagate(&mut self, from: Claim) {
        let mut left = smallvec::SmallVec::<[Claim; 8]>::from_slice(&[from]);
        while let Some(claim) = left.pop() {
            let node = self.node(claim);
            if node.is_true || node.is_refuted || node.true_children < node.needed {
                continue;
            }
            node.is_true = true;
            self.news.push(claim);
            for at in 0..self.node(claim).parents.len() {
                let parent = self.node(claim).parents[at];
                self.node(parent).true_children += 1;
                left.push(parent);
            }
        }
    }

    fn node(&mut self, claim: Claim) -> &mut Node {
        &mut self.nodes[claim.0 as usize]
    }
}
