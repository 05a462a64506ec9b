//! Reads a knowledge base into a `Model`.
//!
//! | file | job |
//! |---|---|
//! | `region` | finds the slots that matter, and those that are only looked up |
//! | `translation` | turns ground formulas into nodes, with inverses and unknowns taken out |
//! | `declarations`, `grid_rules` | the groups of the facets, and of the clues that only state groups |
//! | `formulas`, `sums` | cut a clue into constraints, and keep their arithmetic |
//! | `rules` | grounds the rules and the remaining facets |

mod declarations;
mod formulas;
mod grid_rules;
mod region;
mod rules;
mod sums;
mod translation;

use rustc_hash::{FxHashMap, FxHashSet};

use self::translation::Identity;
use super::argument::sorted;
use super::board::Board;
use super::groups::Groups;
use super::model::{Constraint, Model};
use super::node::Node;
use super::sum::Sum;
use super::table::Table;
use super::words::Lexicon;
use crate::engine::{Engine, Ground, Halt, Limit, Run, SignedTuple};
use crate::explain::Namer;
use crate::socratic::atoms::{Atoms, Lit};
use crate::socratic::clues::{Clue, ClueId, Content, clues};
use crate::socratic::puzzle::{PuzzleSlot, cells};
use crate::store::{BuiltIn, FactId, SlotId, Val};

/// What a constraint or an atom counts for against `Limit::Grounding`, besides its literals.
const ITEM_COST: usize = 100;

struct Reader<'e> {
    engine: &'e mut Engine,
    atoms: Atoms,
    cell_count: usize,
    groups: Groups,
    /// The groups that no clue states.
    declared: Groups,
    constraints: Vec<Constraint>,
    givens: Vec<Lit>,
    identities: FxHashMap<Val, Identity>,
    /// The clues that the nodes made since the last constraint have taken for granted.
    granted: Vec<ClueId>,
    /// The slots that are not reasoned about: the engine is asked for their atoms.
    looked_up: FxHashSet<SlotId>,
    /// An empty board for making tables.
    blank: Board,
    is_partial: bool,
    has_rules_left_out: bool,
    cost: usize,
}

/// Reads the declarations, the unlabelled facts, the `assumed` literals, and all the clues or
/// `only` some. It asks the engine questions, so the caller must roll the engine back.
pub fn read(engine: &mut Engine, assumed: &[SignedTuple], only: Option<&[ClueId]>) -> Run<Model> {
    let all = clues(engine);
    let numbered = (0..).map(ClueId).zip(&all);
    let chosen: Vec<_> = numbered.filter(|(id, _)| only.is_none_or(|it| it.contains(id))).collect();
    let slots = PuzzleSlot::all(engine);
    let mut atoms = Atoms::default();
    cells(engine, &slots)?.iter().for_each(|(rel, tuple)| _ = atoms.lit(*rel, tuple));
    let is_partial = engine.world().axioms.sentences.iter().next().is_some();
    let mut reader = Reader {
        is_partial,
        has_rules_left_out: false,
        engine,
        cell_count: atoms.items.len(),
        atoms,
        groups: Groups::default(),
        declared: Groups::default(),
        constraints: Vec::new(),
        givens: Vec::new(),
        identities: FxHashMap::default(),
        granted: Vec::new(),
        looked_up: FxHashSet::default(),
        blank: Board::new(0),
        cost: 0,
    };
    let region = reader.region(&slots, &chosen);
    reader.add_declared_groups(&slots);
    reader.deny_impossible_cells();
    let facts = reader.facts(&region, assumed, &chosen)?;
    reader.identify_unknowns(&facts, &chosen);
    reader.declared = reader.groups.clone();
    reader.add_clues(&chosen)?;
    let store = &reader.engine.world().store;
    let has_unknown = |it: &SignedTuple| it.1.iter().any(|&it| store.coreference.is_unknown(it));
    let unlabelled = facts.iter().filter(|(clue, it)| clue.is_none() && has_unknown(it));
    let granted_facts = unlabelled.map(|(_, it)| it.clone()).collect();
    let is_unsettled = |slot| store.profiles.is_complete(slot) && !reader.looked_up.contains(&slot);
    let has_complete_cells = slots.iter().any(|it| is_unsettled(it.slot));
    for together in facts.chunk_by(|a, b| a.0 == b.0) {
        reader.add_facts(together)?;
    }
    reader.add_rules(&region, &chosen)?;
    reader.add_open_groups();
    reader.look_up()?;
    Ok(Model { granted_facts, has_complete_cells, ..reader.finish(all) })
}

impl Reader<'_> {
    fn charge(&mut self, cost: usize) -> Run {
        self.cost = self.cost.saturating_add(cost);
        if self.cost > self.engine.limits().get(Limit::Grounding) {
            return Halt::Limit(Limit::Grounding, None).stop();
        }
        self.engine.step(1)
    }

    /// Lists the told facts that bear on the puzzle, each with its clue, the unlabelled ones first.
    fn facts(
        &mut self,
        region: &[SlotId],
        assumed: &[SignedTuple],
        chosen: &[(ClueId, &Clue)],
    ) -> Run<Vec<(Option<ClueId>, SignedTuple)>> {
        let store = &self.engine.world().store;
        let item = |fact: FactId| (fact.rel, store.facts.tuple(fact).into());
        let is_wanted = |&fact: &FactId| match fact.rel.slot() {
            slot if slot.is_built_in() => {
                store.facts.tuple(fact).iter().any(|&it| store.coreference.is_unknown(it))
            }
            slot => region.contains(&slot) && !self.looked_up.contains(&slot),
        };
        let built_in = [SlotId::ISA, SlotId::MEMBER, SlotId::SAME];
        let built_in = built_in.iter().filter(|_| store.coreference.has_unknowns());
        let rels = region.iter().chain(built_in).flat_map(|it| [it.positive(), it.negative()]);
        let stored =
            rels.flat_map(|rel| store.facts[rel].rows().map(move |row| FactId { rel, row }));
        let told =
            stored.filter(|&fact| store.facts.is_told(fact) && store.facts.label(fact).is_none());
        let unlabelled = told.filter(is_wanted).map(item).chain(assumed.iter().cloned());
        let mut facts: Vec<_> = unlabelled.map(|it| (None, it)).collect();
        for (id, clue) in chosen {
            let Content::Facts(told) = &clue.content else { continue };
            facts.extend(told.iter().copied().filter(is_wanted).map(|it| (Some(*id), item(it))));
        }
        self.charge(facts.len() * ITEM_COST)?;
        Ok(facts)
    }

    /// Adds the facts of one clue, or the unlabelled ones.
    fn add_facts(&mut self, facts: &[(Option<ClueId>, SignedTuple)]) -> Run {
        let first = self.constraints.len();
        for (clue, (rel, tuple)) in facts {
            let added = self.constraints.len();
            let node = self.node(&Ground::Literal(*rel, tuple.clone()));
            match node.as_lit().filter(|_| clue.is_none() && self.granted.is_empty()) {
                Some(lit) => self.givens.push(lit),
                None => self.add(*clue, node, None)?,
            }
            let told = clue.is_none().then(|| Namer(self.engine).fact(*rel, tuple).in_words());
            self.constraints[added..].iter_mut().for_each(|it| it.told.clone_from(&told));
        }
        facts[0].0.map_or(Ok(()), |clue| self.merge_since(first, clue))
    }

    fn table(&mut self, node: &Node, widest: usize) -> Option<Table> {
        self.blank.make_room(self.atoms.items.len());
        Table::of(node, &self.groups, &mut self.blank, widest)
    }

    /// Adds a formula as one constraint, or as one for each conjunct if it has too many ways.
    fn add(&mut self, clue: Option<ClueId>, node: Node, sum: Option<Sum>) -> Run {
        let granted = std::mem::take(&mut self.granted);
        let table = self.table(&node, usize::MAX);
        let is_split = table.is_none() && sum.is_none() && node.clone().conjuncts().len() > 1;
        if !is_split {
            return self.push(clue, node, table, sum, granted);
        }
        for part in node.conjuncts() {
            let table = self.table(&part, usize::MAX);
            self.push(clue, part, table, None, granted.clone())?;
        }
        Ok(())
    }

    fn push(
        &mut self,
        clue: Option<ClueId>,
        node: Node,
        table: Option<Table>,
        sum: Option<Sum>,
        mut background: Vec<ClueId>,
    ) -> Run {
        let atoms = node.atoms();
        let is_always = |value| node.restricted(&|it: Lit| Some(it.is_positive() == value));
        if atoms.len() <= 1 && [true, false].map(is_always) == [true; 2].map(Node::Truth) {
            return Ok(());
        }
        self.charge(ITEM_COST + table.as_ref().map_or(0, |it| it.ways.len()))?;
        let granted = sorted(background.clone());
        // A table leaves out the ways that a group forbids, so it rests on that group's clue.
        for &atom in atoms.iter().filter(|_| table.is_some()) {
            let groups = self.groups.of(atom).iter().map(|&id| (id, &self.groups[id]));
            for (id, group) in groups.filter(|(_, group)| group.clue.is_some()) {
                let is_other = |it: &Lit| *it != atom && self.groups.of(*it).contains(&id);
                let is_new = group.clue.is_some_and(|it| !background.contains(&it));
                background.extend(group.clue.filter(|_| is_new && atoms.iter().any(is_other)));
            }
        }
        let background = sorted(background);
        let loose = (background != granted)
            .then(|| Table::of(&node, &self.declared, &mut self.blank, usize::MAX));
        let loose = loose.flatten().map(|table| (table, granted));
        self.constraints.push(Constraint {
            clue,
            background,
            node,
            atoms,
            table,
            loose,
            sum,
            told: None,
            tie: None,
        });
        Ok(())
    }

    /// Asks the engine for an atom of a slot that is not reasoned about.
    fn value_in_engine(&mut self, atom: Lit) -> Run<Option<bool>> {
        let (rel, tuple) = self.atoms.item(atom.positive());
        if !self.looked_up.contains(&rel.slot()) {
            return Ok(None);
        }
        for rel in [rel, rel.opposite()] {
            self.engine.ask(rel, &tuple)?;
            if self.engine.is_known(rel, &tuple)? {
                return Ok(Some(rel == rel.slot().positive()));
            }
        }
        Ok(self.engine.is_settled_slot(rel.slot()).then_some(false))
    }

    fn look_up(&mut self) -> Run {
        for at in 0..self.atoms.items.len() {
            let is_looked_up = self.looked_up.contains(&self.atoms.items[at].0.slot());
            match self.value_in_engine(Lit::new(at, true))? {
                Some(value) => self.givens.push(Lit::new(at, value)),
                None => self.is_partial |= is_looked_up,
            }
        }
        Ok(())
    }

    fn finish(self, clues: Vec<Clue>) -> Model {
        let is_a_misfit = |&lit: &Lit| {
            let (rel, tuple) = self.atoms.item(lit);
            let basis = self.engine.world().store.virtual_fact(rel, &tuple);
            basis.is_some_and(|(_, it)| it.built_in == BuiltIn::Outside)
        };
        let mut model = Model {
            misfits: self.givens.iter().copied().filter(is_a_misfit).collect(),
            lexicon: Lexicon::new(self.engine, &self.atoms, self.introductions()),
            atoms: self.atoms,
            cell_count: self.cell_count,
            groups: self.groups,
            constraints: self.constraints,
            readers: Vec::new(),
            givens: self.givens,
            clues,
            granted_facts: Vec::new(),
            has_complete_cells: false,
            is_partial: self.is_partial,
            has_rules_left_out: self.has_rules_left_out,
        };
        model.index_readers();
        model
    }
}
