//! Works out what `consider` teaches: each cell that follows from some clues, with its support.

use std::sync::Arc;

use crate::engine::{Engine, Run, SignedTuple};
use crate::socratic::worked::{self, Budget, Model, Oracle};
use crate::socratic::{self, ClueId, Content, Lit};
use crate::sorting::Sort;
use crate::store::{Considered, FactId, Note, RelId, Support, Tuple, Val};

pub type Supported = (RelId, Tuple, Support);

/// Reads the puzzle, and leaves the engine as it was.
pub fn model(engine: &mut Engine, assumed: &[SignedTuple], only: Option<&[ClueId]>) -> Run<Model> {
    let before = engine.mark();
    let model = super::quiet::quietly(engine, |engine| worked::read(engine, assumed, only))?;
    engine.rollback(before);
    Ok(model)
}

/// Returns the literal of each cell that the engine knows, without running a rule.
pub fn known_cells(engine: &mut Engine, model: &Model) -> Run<Vec<Lit>> {
    let mut known = Vec::new();
    for cell in model.cells() {
        let (rel, tuple) = model.atoms.item(cell);
        engine.materialise(rel.opposite(), &tuple)?;
        known.extend(engine.clue_reading(rel, &tuple).map(|it| if it.0 { cell } else { !cell }));
    }
    Ok(known)
}

/// Returns the cells that follow from the clues and the known cells, if they are `wanted` and not
/// yet known. If those have no model, it returns literals that make the engine see as much.
pub fn conclusions(
    engine: &mut Engine,
    assumed: &[SignedTuple],
    clues: &[ClueId],
    is_wanted: impl Fn(&SignedTuple) -> bool,
) -> Run<Vec<Supported>> {
    let model = model(engine, assumed, Some(clues))?;
    let known = [known_cells(engine, &model)?, model.givens.clone()].concat();
    let mut oracle = Oracle::new(&model, &Budget::of(engine))?;
    let named = clues.iter().map(|it| model.clues[it.0].key()).collect();
    let supporter = Supporter { model: &model, named, granted: model.granted_clues() };
    let mut found = Vec::new();
    let Some(mut entailed) = oracle.entailed(clues, &known)? else {
        let (used, mut premises) = oracle.core(clues, &known);
        let all = premises.clone();
        let is_rival =
            |a, b| model.groups.between(a, b).is_some_and(|it| model.groups[it].clue.is_none());
        premises.retain(|&lit| {
            lit.is_positive() || !all.iter().any(|&it| it.is_positive() && is_rival(it, lit))
        });
        // The latest premise is the one to deny, since none of the others can rest on it.
        let rank = |at: usize| {
            Some((engine.world().store.facts.rank(fact_of(engine, &model, premises[at])?), at))
        };
        let stored = (0..premises.len()).filter_map(rank).max().map(|(_, at)| at);
        let clashing = match stored {
            Some(at) => vec![!premises.remove(at)],
            None => model.cells().take(1).flat_map(|cell| [cell, !cell]).collect(),
        };
        let support = supporter.support(engine, &used, &premises)?;
        let items = clashing.into_iter().map(|lit| model.atoms.item(lit));
        return Ok(items.filter_map(|(rel, tuple)| Some((rel, tuple, support?))).collect());
    };
    // A cell that holds goes first, since the declarations may then cross out its rivals.
    entailed.arrange_by_key(|lit| !lit.is_positive());
    let mut board = model.blank();
    known.iter().for_each(|&lit| board.mark_alone(lit));
    for lit in entailed {
        let item = model.atoms.item(lit);
        // Only what is told, and its own rules, can add to a `complete` slot.
        let is_closed =
            lit.is_positive() && engine.world().store.profiles.is_complete(item.0.slot());
        let is_new = board.is_open(lit) && !model.is_declared_out(&board, lit);
        if is_new && !is_closed && is_wanted(&item) {
            oracle.allows(clues.iter().copied(), &[&known[..], &[!lit]].concat())?;
            let (used, premises) = oracle.core(clues, &known);
            if let Some(support) = supporter.support(engine, &used, &premises)? {
                found.push((item.0, item.1, support));
                board.mark_alone(lit);
            }
        }
    }
    Ok(found)
}

fn fact_of(engine: &Engine, model: &Model, lit: Lit) -> Option<FactId> {
    let (rel, tuple) = model.atoms.item(lit);
    engine.clue_reading(rel, &tuple)?.1
}

/// Returns the fact by which a literal is known, which is `Some(None)` for a virtual fact. A given
/// may need a question to bring it out, or the proviso that says what a `complete` slot lacks.
fn stored_premise(engine: &mut Engine, rel: RelId, tuple: &[Val]) -> Run<Option<Option<FactId>>> {
    if engine.clue_reading(rel, tuple).is_none() {
        engine.ask(rel, tuple)?;
    }
    if let Some((holds, fact)) = engine.clue_reading(rel, tuple) {
        return Ok(holds.then_some(fact));
    }
    if rel == rel.slot().positive() || !engine.is_settled_slot(rel.slot()) {
        return Ok(None);
    }
    let absent = engine.compiler().absent(rel.opposite());
    engine.ask(absent, tuple)?;
    Ok(engine.world().store.facts.find(absent, tuple).map(Some))
}

struct Supporter<'m> {
    model: &'m Model,
    named: Arc<[crate::store::ClueKey]>,
    /// The clues that the oracle cannot switch off, so that any conclusion may rest on them.
    granted: Vec<ClueId>,
}

impl Supporter<'_> {
    /// Returns `None` if the engine has no fact for a premise, and so could not tell when it goes.
    fn support(&self, engine: &mut Engine, used: &[ClueId], known: &[Lit]) -> Run<Option<Support>> {
        let model = self.model;
        let (clues, rules, premises) = Default::default();
        let mut it = Considered { named: self.named.clone(), clues, rules, premises };
        let others = self.granted.iter().filter(|it| !used.contains(it));
        for clue in used.iter().chain(others) {
            match &model.clues[clue.0].content {
                Content::Formula(number) => it.clues.push(*number),
                Content::Facts(facts) => it.premises.extend(facts),
                Content::Rule(rules) => it
                    .rules
                    .extend(rules.iter().map(|&it| engine.world().program.rule(it).cite(it))),
            }
        }
        for &lit in known {
            let (rel, tuple) = model.atoms.item(lit);
            match stored_premise(engine, rel, &tuple)? {
                Some(fact) => it.premises.extend(fact),
                None => return Ok(None),
            }
        }
        let facts = &engine.world().store.facts;
        it.premises.extend(model.granted_facts.iter().filter_map(|(rel, it)| facts.find(*rel, it)));
        Ok(Some(engine.add_note(Note::Considered(Arc::new(it)))))
    }
}

/// Returns new supports for those of the `lost` facts that `consider` taught, and that still follow
/// from what is left of the clues that it named.
pub fn again(engine: &mut Engine, assumed: &[SignedTuple], lost: &[FactId]) -> Run<Vec<Supported>> {
    let facts = &engine.world().store.facts;
    let mut statements = Vec::new();
    for &fact in lost.iter().filter(|&&it| !facts[it.rel].contains(facts.tuple(it))) {
        if let Some(Note::Considered(it)) = facts.note(facts.support(fact)) {
            statements.extend((!statements.contains(&it.named)).then(|| it.named.clone()));
        }
    }
    let missing: rustc_hash::FxHashSet<_> = match statements.is_empty() {
        true => return Ok(Vec::new()),
        false => engine.missing(lost).collect(),
    };
    let mut found = Vec::new();
    for named in statements {
        let numbered = (0..).map(ClueId).zip(socratic::clues(engine));
        let clues: Vec<_> =
            numbered.filter(|it| named.contains(&it.1.key())).map(|it| it.0).collect();
        found.extend(conclusions(engine, assumed, &clues, |it| missing.contains(it))?);
    }
    Ok(found)
}

/// Counts the facts that `consider` taught.
#[inline]
pub fn count(engine: &Engine, among: &[FactId]) -> usize {
    let store = &engine.world().store;
    let is_considered = |&&it: &&FactId| {
        matches!(store.facts.note(store.facts.support(it)), Some(Note::Considered(_)))
    };
    // Without a closed set there is no puzzle, and the facts need not be looked at.
    if store.catalogue.closed_sets.is_empty() {
        0
    } else {
        among.iter().filter(is_considered).count()
    }
}
