//! Finds the complete part of a theory (TO-BICONDS and TO-BICONDS-MAX, sections 3.1 and 4 of the
//! paper).
//!
//! Predicates are defined one at a time, each from the sentences in which it is the only one left
//! undefined. Such sentences give sufficient conditions for it to hold, and for it to fail.
//!
//! Departure: the paper checks by their form that the two kinds of condition are each other's
//! negation. Here the database checks that together they cover every tuple, which recognises more
//! definitions.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::circuit::{Call, Kind, Node, NodeId, variables};
use super::conditions::conditions;
use super::database::Database;
use super::translator::{Piece, Role};
use crate::engine::Run;
use crate::sorting::Sort;

/// What is left of a theory once its definitions are in the database.
pub struct Remainder {
    pub sentences: Vec<Call>,
    /// For some undefined predicates, closed calls that hold wherever the predicate does.
    pub bounds: FxHashMap<NodeId, Vec<Call>>,
    /// The undefined `complete` predicates that may support themselves, each with its supports.
    pub circular: FxHashMap<NodeId, Call>,
}

/// A strongly connected component of the dependency graph of the `complete` predicates.
struct Group {
    members: Vec<NodeId>,
    /// The number of predicates outside the group that it reads and that are still undefined.
    waits: usize,
    is_recursive: bool,
    /// True if the database can hold the group, and no member is read under a negation.
    is_datalog: bool,
}

/// A piece or a group that waits for predicates to be defined, by its position in `Search`.
#[derive(Clone, Copy)]
enum Reader {
    Piece(usize),
    Group(usize),
}

/// The state of the worklist algorithm that finds definitions.
struct Search<'a> {
    db: &'a mut Database,
    complete: &'a BTreeMap<NodeId, Call>,
    /// Each piece with its predicates, and the number of those that are still undefined. An entry
    /// becomes `None` when the piece is turned into a definition.
    pieces: Vec<Option<(Piece, Vec<NodeId>, usize)>>,
    groups: Vec<Group>,
    readers: FxHashMap<NodeId, Vec<Reader>>,
    ready: Vec<Reader>,
    /// For each predicate, the sufficient conditions for it to fail and those for it to hold.
    sufficient: BTreeMap<NodeId, [Vec<Call>; 2]>,
    /// The predicates that have gained conditions since they were last tried.
    untried: BTreeSet<NodeId>,
}

/// Puts every definition that can be found into the database, and returns the rest of the theory.
/// `complete` maps each `complete` predicate to the disjunction of its supports.
pub fn separate(
    db: &mut Database,
    pieces: Vec<Piece>,
    complete: &BTreeMap<NodeId, Call>,
) -> Run<Remainder> {
    let (groups, readers, ready, sufficient, untried) = Default::default();
    let mut search =
        Search { db, complete, pieces: Vec::new(), groups, readers, ready, sufficient, untried };
    pieces.into_iter().try_for_each(|piece| search.add_piece(piece))?;
    search.add_groups();
    search.ready.reverse();
    loop {
        match (search.ready.pop(), search.untried.first().copied()) {
            (Some(Reader::Piece(at)), _) => search.read_piece(at)?,
            (Some(Reader::Group(at)), _) => search.define_group(at),
            (None, Some(predicate)) => search.try_conditions(predicate)?,
            (None, None) => return Ok(search.remainder()),
        }
    }
}

/// Returns the closed conditions under which part `at` of a node is forced, if there are any. A
/// part is forced if it is a conjunct of what must hold, or if it is the only open disjunct and the
/// others fail.
fn forced(db: &mut Database, node: &Node, positive: bool, at: usize) -> Option<Vec<Call>> {
    let Kind::Exists(body) = &node.kind else { return None };
    if positive {
        return (body.locals == 0).then(Vec::new);
    }
    let others = body.parts.iter().enumerate().filter(|&(other, _)| other != at);
    others.map(|(_, part)| db.is_closed(part.node).then(|| part.clone())).collect()
}

impl Search<'_> {
    fn add_piece(&mut self, piece: Piece) -> Run {
        let reader = Reader::Piece(self.pieces.len());
        let predicates = self.db.circuit.predicates([&piece.sentence]);
        predicates.iter().for_each(|&it| self.readers.entry(it).or_default().push(reader));
        self.ready.extend((predicates.len() == 1).then_some(reader));
        let count = predicates.len();
        self.pieces.push(Some((piece, predicates, count)));
        self.db.spend(count)
    }

    fn add_groups(&mut self) {
        let circuit = &self.db.circuit;
        let mut graph = DiGraphMap::<_, (), FxBuildHasher>::default();
        for (&predicate, supports) in self.complete {
            graph.add_node(predicate);
            for read in circuit
                .predicates([supports])
                .into_iter()
                .filter(|it| self.complete.contains_key(it))
            {
                graph.add_edge(predicate, read, ());
            }
        }
        for mut members in kosaraju_scc(&graph) {
            members.arrange();
            let supports = || members.iter().map(|it| &self.complete[it]);
            let is_member = |node: &NodeId| members.binary_search(node).is_ok();
            let own: Vec<_> =
                circuit.reach(supports()).into_iter().filter(|(node, _)| is_member(node)).collect();
            let is_narrow =
                supports().map(|it| it.node).chain(members.clone()).all(|it| circuit.is_narrow(it));
            let others: Vec<_> =
                circuit.predicates(supports()).into_iter().filter(|it| !is_member(it)).collect();
            let reader = Reader::Group(self.groups.len());
            others.iter().for_each(|&it| self.readers.entry(it).or_default().push(reader));
            self.ready.extend(others.is_empty().then_some(reader));
            let is_datalog = is_narrow && own.iter().all(|&(_, positive)| positive);
            self.groups.push(Group {
                members,
                waits: others.len(),
                is_recursive: !own.is_empty(),
                is_datalog,
            });
        }
    }

    /// Records a definition, and wakes the pieces and groups that were waiting for it.
    fn define(&mut self, predicate: NodeId, definition: Call) {
        self.db.definitions.insert(predicate, definition);
        self.sufficient.remove(&predicate);
        self.untried.remove(&predicate);
        for reader in self.readers.remove(&predicate).unwrap_or_default() {
            let (waits, enough) = match reader {
                Reader::Piece(at) if let Some((.., waits)) = &mut self.pieces[at] => (waits, 1),
                Reader::Piece(_) => continue,
                Reader::Group(at) => (&mut self.groups[at].waits, 0),
            };
            *waits -= 1;
            self.ready.extend((*waits == enough).then_some(reader));
        }
    }

    fn define_group(&mut self, at: usize) {
        if !self.groups[at].is_datalog {
            return;
        }
        for member in self.groups[at].members.clone() {
            self.define(member, self.complete[&member].clone());
        }
    }

    /// Takes a definition, or else sufficient conditions, from a piece that has exactly one
    /// undefined predicate.
    fn read_piece(&mut self, at: usize) -> Run {
        let Some((piece, predicates, 1)) = &self.pieces[at] else { return Ok(()) };
        let Some(&open) = predicates.iter().find(|it| !self.db.definitions.contains_key(it)) else {
            return Ok(());
        };
        let is_free = !self.complete.contains_key(&open) && self.db.circuit.is_narrow(open);
        if let (Role::Defines(ways), true) = (&piece.role, is_free)
            && let Some((_, definition)) =
                ways.iter().find(|(it, body)| *it == open && self.db.is_closed(body.node))
        {
            let definition = definition.clone();
            self.pieces[at] = None;
            self.define(open, definition);
            return Ok(());
        }
        for ((_, positive), mut found) in
            conditions(self.db, std::slice::from_ref(&piece.sentence), forced)?
        {
            found.retain(|it| self.db.is_closed(it.node));
            self.sufficient.entry(open).or_default()[usize::from(positive)].append(&mut found);
            self.untried.extend(is_free.then_some(open));
        }
        Ok(())
    }

    /// Defines a predicate if its conditions decide every tuple. The sentences that gave the
    /// conditions stay in the theory, to be checked against the definition.
    fn try_conditions(&mut self, predicate: NodeId) -> Run {
        self.untried.remove(&predicate);
        self.db.spend(self.sufficient[&predicate].iter().map(Vec::len).sum())?;
        let [fails, holds] =
            self.sufficient[&predicate].clone().map(|conditions| self.db.circuit.any(conditions));
        let gap = self.db.circuit.all(vec![!fails, !holds.clone()]);
        if self.db.first(&gap, self.db.circuit[predicate].arity)?.is_none() {
            self.define(predicate, holds);
        }
        Ok(())
    }

    fn remainder(self) -> Remainder {
        let circuit = &mut self.db.circuit;
        let definitions = &self.db.definitions;
        let sentences =
            self.pieces.into_iter().flatten().map(|(piece, ..)| piece.sentence).collect();
        let mut rest =
            Remainder { sentences, bounds: FxHashMap::default(), circular: FxHashMap::default() };
        for (predicate, [fails, _]) in self.sufficient {
            let necessary = circuit.flattened(fails.into_iter().map(|it| !it).collect());
            let mut necessary = necessary.unwrap_or(vec![Call::truth(false)]);
            // Any other condition could bind no variable, and would only be one more thing to test.
            let can_bind = |it: &Call| it.positive && circuit[it.node].body().is_none();
            necessary.retain(|it| can_bind(it) || it.node == NodeId::TRUE);
            rest.bounds.insert(predicate, necessary);
        }
        for group in self.groups.iter().filter(|group| !definitions.contains_key(&group.members[0]))
        {
            for &member in &group.members {
                let atom = circuit.itself(member);
                let supports = &self.complete[&member];
                let locals = variables(0..atom.args.len());
                let differs = !circuit.iff(atom, supports.clone());
                rest.sentences.push(!circuit.exists(&locals, vec![differs]));
                rest.circular.extend(group.is_recursive.then(|| (member, supports.clone())));
            }
        }
        rest
    }
}
