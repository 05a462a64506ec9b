//! Finds a model in which a question is false, with as few true atoms as a short search allows.

use super::circuit::{Call, Predicate};
use super::grounder::Grounder;
use super::resources::within_limits;
use super::sat::Lit;
use super::translator::Translator;
use crate::compile::{Formula, Query};
use crate::engine::Run;
use crate::store::Tuple;

/// The most rounds of each search for a smaller model.
const ROUNDS: usize = 40;

/// The body of a question that starts with `forall` or is an equivalence. It lets a countermodel
/// say for which values, and on which side, the question fails.
pub struct Focus {
    variables: usize,
    fails: Call,
    /// The left side of the equivalence.
    left: Option<Call>,
}

/// A model of the theory in which the question is false.
pub struct Countermodel {
    /// The true atoms of the undefined predicates, each with whether the solver knows without
    /// search that it is true in every model.
    pub atoms: Vec<(Predicate, Tuple, bool)>,
    /// The values of the leading `forall` for which the question fails.
    pub instance: Tuple,
    /// If the question is an equivalence, whether its left side is the one that holds.
    pub left_holds: Option<bool>,
}

impl Focus {
    pub fn of(translator: &mut Translator, query: &Query) -> Option<Self> {
        let (over, body) = query.formula.universal();
        let sides = if let Formula::Iff(sides) = body { Some(sides) } else { None };
        if !query.free.is_empty() || over.is_empty() && sides.is_none() {
            return None;
        }
        let mut parts = translator.ranges(&over);
        parts.push(!translator.formula(body));
        let left = sides.map(|sides| translator.formula(&sides[0]));
        Some(Self { variables: over.len(), fails: translator.circuit.all(parts), left })
    }

    /// Looks for values of the first `variables` for which a call is true.
    pub(super) fn on(call: Call, variables: usize) -> Self {
        Self { variables, fails: call, left: None }
    }

    /// Returns each instance that may fail, with a literal for its failure and one for its left
    /// side.
    pub(super) fn instances(&self, grounder: &mut Grounder) -> Run<Vec<(Tuple, Lit, Option<Lit>)>> {
        let candidates = match grounder.db.is_closed(self.fails.node) {
            true => {
                let first = grounder.db.first(&self.fails, self.variables)?;
                Vec::from_iter(first.map(|row| (row, grounder.sat.truth(true))))
            }
            false => grounder.candidates(&self.fails, self.variables)?,
        };
        let with_left = |(row, fails): (Tuple, Lit)| {
            let left = self.left.as_ref().map(|left| grounder.lit(left, &row)).transpose()?;
            Ok((row, fails, left))
        };
        candidates.into_iter().map(with_left).collect()
    }
}

/// Finds a small model in which the question is false. The caller must know that one exists.
pub fn countermodel(
    grounder: &mut Grounder,
    question: &Call,
    focus: Option<&Focus>,
) -> Run<Countermodel> {
    let denied = !grounder.lit(question, &[])?;
    let instances = within_limits(focus.map(|focus| focus.instances(grounder)).transpose())?;
    let read = |grounder: &Grounder| {
        let Grounder { sat, db, atoms, .. } = grounder;
        let holding = atoms.iter().filter(|(.., lit)| sat.holds(*lit));
        let atoms = holding.filter_map(|(id, args, lit)| {
            Some((db.circuit.as_predicate(*id)?, args.clone(), sat.is_settled(*lit)))
        });
        let instance = instances.iter().flatten().flatten().find(|(_, fails, _)| sat.holds(*fails));
        Countermodel {
            atoms: atoms.collect(),
            instance: instance.map(|(row, ..)| row.clone()).unwrap_or_default(),
            left_holds: instance.and_then(|(.., left)| Some(sat.holds((*left)?))),
        }
    };
    let all_false =
        grounder.atoms.iter().map(|(.., lit)| !*lit).filter(|&lit| !grounder.sat.is_settled(!lit));
    let mut preferred: Vec<_> = all_false.collect();
    // Most atoms can be false together, so all are assumed false, and the assumptions in each
    // unsatisfiable core are dropped until a model is found.
    for round in 0..=ROUNDS {
        preferred.retain(|_| round < ROUNDS);
        if grounder.solve(&[&[denied], &preferred[..]].concat())? {
            break;
        }
        preferred.retain(|&lit| !grounder.sat.is_in_core(lit));
    }
    let mut model = read(grounder);
    // Each further round keeps the false atoms false, and makes at least one more false.
    for _ in 0..ROUNDS {
        let (on, off): (Vec<_>, Vec<_>) =
            grounder.atoms.iter().map(|(.., lit)| !*lit).partition(|&it| !grounder.sat.holds(it));
        let assumed = [&[denied], &off[..]].concat();
        if within_limits(grounder.solve_for_one(&assumed, on.into_iter()))? != Some(true) {
            break;
        }
        model = read(grounder);
    }
    Ok(model)
}
