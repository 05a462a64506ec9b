//! A knowledge base as sentences over a finite domain, of which any subset can be put to the
//! solver.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::circuit::{Call, Circuit, NodeId, Predicate, var};
use super::hazards::{Feature, Hazard};
use super::problem::Problem;
use super::resources::Resources;
use super::statements::{self, Claim, Statement, literal};
use super::survey::Survey;
use super::tables::Tables;
use super::translator::{Piece, Role, Translator};
use crate::compile::{Arg, Formula, Query, Var};
use crate::engine::Engine;
use crate::sorting::Sort;
use crate::store::{FactId, Mention, RelId, SlotId, Tuple, Val};

/// The most individuals that are added to the domain, to see whether an answer rests on there being
/// no others.
pub const MOST_ADDED: usize = 12;

/// A knowledge base read as first-order sentences. Each sentence remembers its statement, so that a
/// `Problem` can be made from any subset of the statements.
pub struct Theory<'e> {
    pub engine: &'e Engine,
    pub statements: Vec<Statement>,
    pub(super) translator: Translator<'e>,
    /// Each piece with the position of its statement, or `None` for background that always holds.
    pub(super) pieces: Vec<(Option<u32>, Piece)>,
    /// The position of each `complete` statement, paired with each predicate that it closes.
    pub(super) complete: Vec<(usize, NodeId)>,
    pub(super) hazards: Vec<Hazard>,
    /// The position of each statement that has a table, paired with each slot that this rests on.
    presupposed: Vec<(usize, SlotId)>,
    /// The elements of the domain that have names, sorted.
    pub named: Vec<Val>,
    /// Invented individuals. The first `nameless` of them are in the domain too.
    invented: Vec<Val>,
    pub nameless: usize,
}

/// Invents unused names for nameless individuals. The caller must remove them from the vocabulary
/// afterwards.
fn invent_names(engine: &mut Engine, count: usize) -> Vec<Val> {
    let words = &mut engine.words;
    let names = (1..).map(|number| format!("nameless{number}"));
    let unused = names.filter_map(|name| {
        words.find_name(&name).is_none().then(|| words.name(&name, Mention::Asked))
    });
    unused.take(count).collect()
}

impl<'e> Theory<'e> {
    /// Reads the statements in force. The names in `questions` join the domain.
    pub fn read(
        engine: &'e mut Engine,
        assumptions: &[(RelId, Tuple)],
        questions: &[&Query],
    ) -> Self {
        let invented = invent_names(engine, engine.world().axioms.nameless + 1 + MOST_ADDED);
        let engine = &*engine;
        let mut survey = Survey::default();
        let statements = statements::statements(engine, assumptions);
        let store = &engine.world().store;
        let mut claims = Vec::new();
        for (at, statement) in statements.iter().enumerate() {
            claims.extend(
                survey
                    .statement(engine, statement)
                    .into_iter()
                    .map(|claim| (Some(at as u32), claim)),
            );
        }
        let formulas = claims.iter().flat_map(|(_, claim)| claim.formulas());
        formulas
            .chain(questions.iter().map(|it| &it.formula))
            .for_each(|it| survey.formula(engine, it));
        survey.names.extend(questions.iter().flat_map(|question| &question.names));
        survey.names.extend(survey.sets.iter().filter(|_| survey.has_open_set));
        claims.extend(
            survey
                .taxonomy
                .iter()
                .flat_map(|&slot| statements::of_taxonomy(slot))
                .map(|it| (None, it)),
        );

        let mut named = Vec::new();
        let mut translator = Translator { unknowns: survey.unknowns, ..Translator::default() };
        for &name in &survey.names {
            match store.coreference.is_unknown(name) {
                true => translator
                    .unknowns
                    .extend((!engine.world().created.contains(name)).then_some(name)),
                false => named.push(name),
            }
        }
        named.arrange();
        translator.tables = Some(Tables::new(engine, &named));
        let is_linked = survey.has_open_set || !survey.taxonomy.is_empty();
        let linked =
            survey.sets.iter().copied().filter(|set| is_linked && survey.names.contains(set));
        let (closed, open): (Vec<_>, Vec<_>) =
            linked.partition(|set| store.catalogue.closed_sets.contains_key(set));
        translator.through_isa.extend(open);

        let nameless = engine.world().axioms.nameless.max(usize::from(named.is_empty()));
        let (pieces, complete, hazards, presupposed) = Default::default();
        let mut theory = Self {
            engine,
            statements,
            translator,
            pieces,
            complete,
            hazards,
            presupposed,
            named,
            invented,
            nameless,
        };
        theory.translate(&claims);
        theory.add_background(&closed);
        theory
    }

    fn translate(&mut self, claims: &[(Option<u32>, Claim)]) {
        let engine = self.engine;
        let mut complete = FxHashSet::default();
        for (at, statement) in self.statements.iter().enumerate() {
            let Statement::Complete(slot) = statement else { continue };
            for kin in
                engine.world().store.profiles.get(*slot).iter().flat_map(|profile| &profile.kin)
            {
                let arity = engine.words.arity(kin.slot).unwrap_or(0);
                self.complete.push((
                    at,
                    self.translator.circuit.predicate(Predicate::Slot(kin.slot), arity),
                ));
                complete.insert(kin.slot);
            }
        }
        let mut pieces = Vec::new();
        for (statement, claim) in claims {
            match claim {
                Claim::Holds(formula) => self.translator.pieces(formula, &mut pieces),
                Claim::Follows(count, body, head) => {
                    let supports =
                        matches!(head, Formula::Atom(slot, _) if complete.contains(slot));
                    pieces.push(self.translator.implication(*count, body, head, supports));
                }
            }
            self.pieces.extend(pieces.drain(..).map(|piece| (*statement, piece)));
            let slots = self.translator.tables.iter_mut().flat_map(|it| it.presupposed.drain(..));
            self.presupposed.extend(slots.filter_map(|slot| Some(((*statement)? as usize, slot))));
        }
        for at in 0..self.statements.len() {
            let piece = match self.statements[at] {
                Statement::Fact(fact) => self.fact(at, fact, complete.contains(&fact.rel.slot())),
                Statement::Set(set) => Some(self.listing(set)),
                Statement::Rule(rule) => {
                    let rule = engine.world().program.rule(rule);
                    self.hazards.extend(Hazard::of_rule(engine, &mut self.translator, at, rule));
                    None
                }
                _ => None,
            };
            self.pieces.extend(piece.map(|piece| (Some(at as u32), piece)));
        }
    }

    /// Translates a told fact, or records it as a hazard and returns `None`.
    fn fact(&mut self, at: usize, fact: FactId, is_complete: bool) -> Option<Piece> {
        let engine = self.engine;
        let store = &self.engine.world().store;
        let rel = fact.rel;
        let tuple = store.facts.tuple(fact);
        let args = tuple.iter().filter(|&&val| val != Val::SHARED).map(|&val| Arg::Const(val));
        let has_term = tuple.iter().any(|&val| engine.words.is_term(val));
        if has_term || tuple.iter().any(|&val| engine.world().created.contains(val)) {
            let feature = if has_term { Feature::Term } else { Feature::Description };
            self.hazards.push(Hazard::of_fact(
                engine,
                &mut self.translator,
                at,
                feature,
                rel,
                tuple,
            ));
            return None;
        }
        if tuple.iter().any(|&val| store.coreference.is_unknown(val)) {
            return Some(self.translator.implication(0, &[], &literal(rel, args), is_complete));
        }
        let atom = self.translator.atom(rel.slot(), &args.collect::<smallvec::SmallVec<[_; 4]>>());
        Some(Piece { sentence: atom.signed(rel == rel.slot().positive()), role: Role::Told })
    }

    /// Defines the members of a closed set by the table that lists them.
    fn listing(&mut self, set: Val) -> Piece {
        let circuit = &mut self.translator.circuit;
        let members = &self.engine.world().store.catalogue.closed_sets[&set];
        let listed = circuit.table(
            &[var(0)],
            members.members().iter().map(|&it| Tuple::from_elem(it, 1)).collect(),
        );
        let predicate = circuit.predicate(Predicate::Members(set), 1);
        let sentence = equivalent(circuit, predicate.of([var(0)]), listed.clone());
        Piece { sentence, role: Role::Defines(vec![(predicate, listed)]) }
    }

    /// Adds the sentences that each unknown is exactly one element, and that `isa` agrees with
    /// these closed sets.
    fn add_background(&mut self, closed: &[Val]) {
        let circuit = &mut self.translator.circuit;
        let mut sentences = Vec::new();
        for &unknown in &self.translator.unknowns {
            let is = circuit.predicate(Predicate::Is(unknown), 1).of([var(0)]);
            sentences.extend(
                [1, 2].map(|n| circuit.at_least(n, &[Var::at(0)], vec![is.clone()]).signed(n == 1)),
            );
        }
        for &set in closed {
            let isa =
                circuit.predicate(Predicate::Slot(SlotId::ISA), 2).of([var(0), Arg::Const(set)]);
            let members = circuit.predicate(Predicate::Members(set), 1).of([var(0)]);
            sentences.push(equivalent(circuit, isa, members));
        }
        self.pieces.extend(sentences.into_iter().map(|sentence| (None, sentence.into())));
    }

    pub(super) fn circuit(&self) -> &Circuit {
        &self.translator.circuit
    }

    pub(super) fn resources(&self) -> Resources<'e> {
        Resources {
            words: &self.engine.words,
            limits: self.engine.limits(),
            monitor: self.engine.monitor(),
        }
    }

    /// Makes a problem of the kept statements, over a domain with `added` more individuals.
    ///
    /// A slot that is kept `complete` keeps all its supports. Otherwise leaving a statement out
    /// would say something new.
    pub(super) fn problem(&self, is_kept: impl Fn(usize) -> bool, added: usize) -> Problem {
        let domain = [&self.named, &self.invented[..self.nameless + added]].concat();
        let complete =
            self.complete.iter().filter(|&&(at, _)| is_kept(at)).map(|&(_, predicate)| predicate);
        let mut problem = Problem::new(self.circuit().clone(), domain, complete);
        for (statement, piece) in &self.pieces {
            if statement.is_none_or(|at| is_kept(at as usize)) || problem.is_support(piece) {
                problem.add(piece);
            }
        }
        problem
    }

    /// Keeps the declarations that the tables of the kept statements, and of the questions, rest
    /// on. A table is written with their help, so leaving them out does not show that they matter.
    pub(super) fn keep_presupposed(&self, kept: &mut [bool]) {
        let store = &self.engine.world().store;
        let stated = self.presupposed.iter().filter(|&&(at, _)| kept[at]).map(|(_, slot)| slot);
        let asked = self.translator.tables.iter().flat_map(|it| &it.presupposed);
        let profiles = stated.chain(asked).filter_map(|&slot| store.profiles.get(slot));
        let mut slots = FxHashSet::default();
        let mut sets = FxHashSet::<Val>::default();
        for its in profiles.flat_map(|profile| &profile.kin) {
            slots.insert(its.slot);
            sets.extend(its.closed.iter().flatten().map(|(set, _)| set));
        }
        for (statement, is_kept) in self.statements.iter().zip(kept) {
            *is_kept |= match statement {
                Statement::Slot(slot) => slots.contains(slot),
                Statement::Set(set) => sets.contains(set),
                _ => false,
            };
        }
    }

    /// Returns the statements that support the predicates which a `complete` statement closes.
    pub fn supports(&self, complete: usize) -> Vec<usize> {
        let closed: Vec<_> =
            self.complete.iter().filter(|&&(at, _)| at == complete).map(|&(_, it)| it).collect();
        let supports = self
            .pieces
            .iter()
            .filter(|(_, piece)| piece.supported().is_some_and(|it| closed.contains(&it)));
        let found: BTreeSet<_> = supports.filter_map(|(at, _)| Some((*at)? as usize)).collect();
        found.into_iter().collect()
    }
}

/// Returns the sentence that two calls agree for all values of their one variable.
fn equivalent(circuit: &mut Circuit, a: Call, b: Call) -> Call {
    let differs = !circuit.iff(a, b);
    !circuit.exists(&[Var::at(0)], vec![differs])
}
