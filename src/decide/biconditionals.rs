//! Finds the complete part of a theory (TO-BICONDS and TO-BICONDS-MAX, sections 3.1 and 4 of the paper).
//!
//! Predicates are defined one at a time, each from the sentences in which it is the only one left undefined. Such
//! sentences give conditions for it to hold, and conditions for it to fail.
//!
//! Departure: the paper checks by their form that the two kinds are each other's negation. Here the database
//! checks that they leave no tuple open, which recognises more.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::circuit::{Call, Kind, Node, NodeId, variables};
use super::conditions::conditions;
use super::database::Database;
use super::translate::{Piece, Role};
use crate::engine::Run;

/// What is left of a theory once its definitions are in the database.
pub struct Remainder {
    pub sentences: Vec<Call>,
    /// For some undefined predicates, closed calls that hold wherever they do.
    pub bounds: FxHashMap<NodeId, Vec<Call>>,
    /// The undefined `complete` predicates that may support themselves, each with its supports.
    pub circular: FxHashMap<NodeId, Call>,
}

/// `complete` predicates that depend on each other.
struct Group {
    members: Vec<NodeId>,
    /// How many other predicates that they read are undefined.
    waits: usize,
    is_recursive: bool,
    is_datalog: bool,
}

#[derive(Clone, Copy)]
enum Reader {
    Piece(usize),
    Group(usize),
}

struct Search<'a> {
    db: &'a mut Database,
    complete: &'a BTreeMap<NodeId, Call>,
    /// `None` once it has become a definition. Each with its predicates, and how many are undefined.
    pieces: Vec<Option<(Piece, Vec<NodeId>, usize)>>,
    groups: Vec<Group>,
    readers: FxHashMap<NodeId, Vec<Reader>>,
    ready: Vec<Reader>,
    /// For a predicate to fail, and for it to hold.
    sufficient: BTreeMap<NodeId, [Vec<Call>; 2]>,
    /// Those that have new conditions.
    untried: BTreeSet<NodeId>,
}

/// `complete` gives the disjunction of the supports of each such predicate.
pub fn separate(db: &mut Database, pieces: Vec<Piece>, complete: &BTreeMap<NodeId, Call>) -> Run<Remainder> {
    let (groups, readers, ready, sufficient, untried) = Default::default();
    let mut search = Search { db, complete, pieces: Vec::new(), groups, readers, ready, sufficient, untried };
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

/// A part is forced where it is a conjunct of what must hold, or the only open disjunct and the others fail.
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
        let (reader, predicates) = (Reader::Piece(self.pieces.len()), self.db.circuit.predicates([&piece.sentence]));
        predicates.iter().for_each(|&it| self.readers.entry(it).or_default().push(reader));
        self.ready.extend((predicates.len() == 1).then_some(reader));
        let count = predicates.len();
        self.pieces.push(Some((piece, predicates, count)));
        self.db.spend(count)
    }

    fn add_groups(&mut self) {
        let (circuit, mut graph) = (&self.db.circuit, DiGraphMap::<_, (), FxBuildHasher>::default());
        for (&predicate, supports) in self.complete {
            graph.add_node(predicate);
            for read in circuit.predicates([supports]).into_iter().filter(|it| self.complete.contains_key(it)) {
                graph.add_edge(predicate, read, ());
            }
        }
        for mut members in kosaraju_scc(&graph) {
            members.sort_unstable();
            let supports = || members.iter().map(|it| &self.complete[it]);
            let is_member = |node: &NodeId| members.binary_search(node).is_ok();
            let own: Vec<_> = circuit.reach(supports()).into_iter().filter(|(node, _)| is_member(node)).collect();
            let is_narrow = supports().map(|it| it.node).chain(members.clone()).all(|it| circuit.is_narrow(it));
            let others: Vec<_> = circuit.predicates(supports()).into_iter().filter(|it| !is_member(it)).collect();
            let reader = Reader::Group(self.groups.len());
            others.iter().for_each(|&it| self.readers.entry(it).or_default().push(reader));
            self.ready.extend(others.is_empty().then_some(reader));
            let is_datalog = is_narrow && own.iter().all(|&(_, positive)| positive);
            self.groups.push(Group { members, waits: others.len(), is_recursive: !own.is_empty(), is_datalog });
        }
    }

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
        for member in if self.groups[at].is_datalog { self.groups[at].members.clone() } else { Vec::new() } {
            self.define(member, self.complete[&member].clone());
        }
    }

    fn read_piece(&mut self, at: usize) -> Run {
        let Some((piece, predicates, 1)) = &self.pieces[at] else { return Ok(()) };
        let Some(&open) = predicates.iter().find(|it| !self.db.definitions.contains_key(it)) else { return Ok(()) };
        let is_free = !self.complete.contains_key(&open) && self.db.circuit.is_narrow(open);
        if let (Role::Defines(ways), true) = (&piece.role, is_free)
            && let Some((_, definition)) = ways.iter().find(|(it, body)| *it == open && self.db.is_closed(body.node))
        {
            let definition = definition.clone();
            self.pieces[at] = None;
            self.define(open, definition);
            return Ok(());
        }
        for ((_, positive), mut found) in conditions(self.db, std::slice::from_ref(&piece.sentence), forced)? {
            found.retain(|it| self.db.is_closed(it.node));
            self.sufficient.entry(open).or_default()[usize::from(positive)].append(&mut found);
            self.untried.extend(is_free.then_some(open));
        }
        Ok(())
    }

    /// Its sentences stay, to be checked against the definition.
    fn try_conditions(&mut self, predicate: NodeId) -> Run {
        self.untried.remove(&predicate);
        self.db.spend(self.sufficient[&predicate].iter().map(Vec::len).sum())?;
        let [fails, holds] = self.sufficient[&predicate].clone().map(|conditions| self.db.circuit.any(conditions));
        let gap = self.db.circuit.all(vec![!fails, !holds.clone()]);
        if self.db.first(&gap, self.db.circuit[predicate].arity)?.is_none() {
            self.define(predicate, holds);
        }
        Ok(())
    }

    fn remainder(self) -> Remainder {
        let (circuit, definitions) = (&mut self.db.circuit, &self.db.definitions);
        let sentences = self.pieces.into_iter().flatten().map(|(piece, ..)| piece.sentence).collect();
        let mut rest = Remainder { sentences, bounds: FxHashMap::default(), circular: FxHashMap::default() };
        for (predicate, [fails, _]) in self.sufficient {
            let necessary = circuit.flattened(fails.into_iter().map(|it| !it).collect());
            let mut necessary = necessary.unwrap_or(vec![Call::truth(false)]);
            // The others could bind no variable, and would only be one more thing to test.
            necessary.retain(|it| it.positive && circuit[it.node].body().is_none() || it.node == NodeId::TRUE);
            rest.bounds.insert(predicate, necessary);
        }
        for group in self.groups.iter().filter(|group| !definitions.contains_key(&group.members[0])) {
            for &member in &group.members {
                let (atom, supports) = (circuit.itself(member), &self.complete[&member]);
                let (locals, differs) = (variables(0..atom.args.len()), !circuit.iff(atom, supports.clone()));
                rest.sentences.push(!circuit.exists(&locals, vec![differs]));
                rest.circular.extend(group.is_recursive.then(|| (member, supports.clone())));
            }
        }
        rest
    }
}
