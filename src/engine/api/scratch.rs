//! Sets up and reads a *scratch engine*: a separate engine for rules that a transformation has
//! made. Those rules are Datalog with stratified negation and counts.

use crate::compile::{Atom, Kind, Origin, Rule, Step, Variable, matches};
use crate::engine::halt::Run;
use crate::engine::operation;
use crate::engine::rules::installation;
use crate::engine::state::Engine;
use crate::store::{Hidden, Mask, Mention, RelId, Support, Tuple, Val, Vocabulary, Wording};
use crate::syntax::ast::Fold;

impl Engine {
    /// Makes an empty engine that has the same frames. An arithmetic error there only fails its
    /// step. The engine stops with `Limit::Grounding` after this many steps.
    pub fn scratch(words: &Vocabulary, steps: usize) -> Self {
        let mut engine = Self { words: words.without_slots(), ..Self::default() };
        engine.carryover.ignores_arithmetic_errors = true;
        engine.work.meter.budget = Some(steps);
        engine
    }

    /// Adds a relation with this many arguments.
    pub fn new_relation(&mut self, width: usize) -> RelId {
        let slot = self.words.slot(&self.words.slot_count().to_string(), Mention::Stated);
        self.words.fix_arity(slot, width);
        self.world.store.facts.define(slot, width);
        slot.positive()
    }

    /// Adds the two relations of a count. Both start with the shared frame and the inputs. Rules
    /// conclude the first, with the variables that are counted, and the second then has their
    /// count.
    pub fn new_count(&mut self, inputs: usize, counted: usize) -> [RelId; 2] {
        let key = self.words.slot_count();
        let each =
            self.compiler().hidden_slot(&format!("each {key}"), Hidden::Each, 1 + inputs + counted);
        let wording = Wording { text: "".into(), inputs: vec![String::new(); inputs].into() };
        let total = self.compiler().hidden_slot(
            &format!("fold {key}"),
            Hidden::Fold { numbers_only: false, fold: Fold::Count, each, wording },
            inputs + 2,
        );
        [each.positive(), total.positive()]
    }

    /// Adds if-needed rules, each given as its conclusion, its steps and its number of variables.
    pub fn add_clauses(&mut self, clauses: Vec<(Atom, Vec<Step>, usize)>) -> Run {
        let rules = clauses.into_iter().map(|(head, steps, variables)| Rule {
            branch: None,
            given: Mask::default(),
            origin: Origin::Shared,
            template: None,
            label: None,
            text: "".into(),
            kind: Kind::IfNeeded,
            set: None,
            steps,
            conclusions: vec![head],
            variables: vec![Variable::Any; variables],
        });
        self.work.goals.forget();
        operation::operate(self, &[], |engine| {
            rules.into_iter().try_for_each(|rule| installation::install(engine, rule))
        })
    }

    /// Stores distinct rows, each after the shared frame, in a relation that no rule has read yet.
    pub fn fill<'r>(&mut self, rel: RelId, rows: impl Iterator<Item = &'r [Val]>) -> Run {
        for row in rows {
            let tuple: Tuple = [Val::SHARED].into_iter().chain(row.iter().copied()).collect();
            let facts = &mut self.world.store.facts;
            let fact = facts.push(rel, &tuple, Support::TOLD);
            facts.see(fact);
            self.work.meter.step(1)?;
        }
        Ok(())
    }

    /// Appends the values at the goal's free places, for each stored fact that matches it. Returns
    /// how many facts matched.
    pub fn gather(&mut self, rel: RelId, goal: &[Val], into: &mut Vec<Val>) -> usize {
        let facts = &mut self.world.store.facts;
        let mask = Mask::bound(goal);
        if mask == Mask::all(goal.len()) {
            return usize::from(facts[rel].contains(goal));
        }
        let index = facts.index_on(rel, mask);
        let relation = &facts[rel];
        let tuples = relation.group(index, goal).map(|entry| relation.tuple(entry.row));
        let found = tuples.filter(|tuple| matches(goal, tuple));
        let is_first = |place: &usize| goal[*place].as_free() == Some(*place);
        found
            .map(|tuple| into.extend((0..goal.len()).filter(is_first).map(|place| tuple[place])))
            .count()
    }

    /// Counts work that is done outside the engine, and polls for an interrupt.
    pub fn step(&mut self, steps: usize) -> Run {
        self.work.meter.step(steps)
    }
}
