//! A problem: some sentences over a domain, and their way through the database to the solver.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::biconditionals::{Remainder, separate};
use super::bounds::Bounds;
use super::circuit::{Call, Circuit, NodeId, variables};
use super::database::Database;
use super::grounder::Grounder;
use super::resources::Resources;
use super::sat::Sat;
use super::translator::{Piece, Role, Translator};
use crate::compile::Formula;
use crate::engine::{Limit, Limits, Monitor, Run};
use crate::sorting::Sort;
use crate::store::{Tuple, Val, Vocabulary};

/// The sentences of one satisfiability problem. Ground literals are kept apart, so that they can
/// become tables.
pub struct Problem {
    pub circuit: Circuit,
    pub domain: Vec<Val>,
    pieces: Vec<Piece>,
    /// The supports of each `complete` predicate.
    supports: BTreeMap<NodeId, Vec<Call>>,
    /// The ground literals, keyed by predicate, by sign, and by whether they are supports.
    facts: BTreeMap<(NodeId, bool, bool), Vec<Tuple>>,
}

/// A problem whose clauses are in the solver.
pub struct Grounded {
    pub grounder: Grounder,
    /// The predicates that are left to the solver.
    pub undefined: Vec<NodeId>,
}

/// Returns true if the sentences have a model over this domain, which must not be empty and must
/// include all their constants.
pub fn satisfiable(
    words: Vocabulary,
    domain: Vec<Val>,
    sentences: Vec<Formula>,
    limits: Limits,
    monitor: Arc<Monitor>,
) -> Run<bool> {
    let mut translator = Translator::default();
    let mut pieces = Vec::new();
    sentences.into_iter().for_each(|sentence| translator.pieces(&sentence, &mut pieces));
    let mut problem = Problem::new(translator.circuit, domain, []);
    pieces.iter().for_each(|piece| problem.add(piece));
    problem.ground(&[], &Resources { words: &words, limits, monitor })?.grounder.solve(&[])
}

impl Problem {
    pub fn new(
        circuit: Circuit,
        domain: Vec<Val>,
        complete: impl IntoIterator<Item = NodeId>,
    ) -> Self {
        let supports = complete.into_iter().map(|predicate| (predicate, Vec::new())).collect();
        Self { circuit, domain, pieces: Vec::new(), supports, facts: BTreeMap::new() }
    }

    /// Returns true if the piece is a way for one of the `complete` predicates to hold.
    pub fn is_support(&self, piece: &Piece) -> bool {
        piece.supported().is_some_and(|predicate| self.supports.contains_key(&predicate))
    }

    pub fn add(&mut self, piece: &Piece) {
        let sentence = &piece.sentence;
        let is_support = self.is_support(piece);
        let is_fact = self.circuit.as_predicate(sentence.node).is_some()
            && self.circuit.is_narrow(sentence.node);
        match &piece.role {
            Role::Supports(support) if is_support => {
                self.supports.entry(support.0).or_default().push(support.1.clone())
            }
            _ if is_fact || is_support => {
                self.facts
                    .entry((sentence.node, sentence.positive, is_support))
                    .or_default()
                    .push(sentence.ground(&[]));
            }
            _ => self.pieces.push(piece.clone()),
        }
    }

    /// Returns a database of the definitions that were found, and the rest of the problem.
    pub fn separate(mut self, resources: &Resources<'_>) -> Run<(Database, Remainder)> {
        let circuit = &mut self.circuit;
        for ((predicate, positive, is_support), rows) in self.facts {
            let atom = circuit.itself(predicate);
            let table = circuit.table(&atom.args, rows);
            let locals = variables(0..atom.args.len());
            match is_support {
                true => self.supports.entry(predicate).or_default().push(table),
                false => self
                    .pieces
                    .push((!circuit.exists(&locals, vec![table, atom.signed(!positive)])).into()),
            }
        }
        let complete = self
            .supports
            .into_iter()
            .map(|(predicate, ways)| (predicate, circuit.any(ways)))
            .collect();
        let mut db = Database::new(self.circuit, &self.domain, resources);
        separate(&mut db, self.pieces, &complete).map(|rest| (db, rest))
    }

    /// Grounds the problem. `asked` lists the calls of which any instance may be assumed
    /// afterwards.
    pub fn ground(self, asked: &[Call], resources: &Resources<'_>) -> Run<Grounded> {
        let (mut db, Remainder { mut sentences, bounds, circular }) = self.separate(resources)?;
        let all = [&sentences, asked].concat();
        let mut undefined = db.circuit.predicates(&all);
        undefined.retain(|predicate| !db.definitions.contains_key(predicate));
        // The cheap sentences come first, since they may show at once that there is no model.
        sentences.arrange_by_key(|it| (!db.is_closed(it.node), db.circuit[it.node].width()));
        let sat = Sat::new(resources.monitor.clone(), resources.limits.get(Limit::Search));
        let (closed, open) =
            sentences.split_at(sentences.partition_point(|it| db.is_closed(it.node)));
        let mut grounder = Grounder::new(db, sat, Bounds::new(bounds), circular);
        grounder.require_all(closed)?;
        if grounder.sat.is_ok() {
            grounder.bounds.keep_possible(&mut grounder.db, &all)?;
            grounder.require_all(open)?;
        }
        Ok(Grounded { grounder, undefined })
    }
}
