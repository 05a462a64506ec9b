//! Finds the instance of a rule that gave a fact, among the facts that were stored before it.

use crate::engine::{Arg, Atom, Bound, Engine, Pattern, Rule, Step, Var, Verdict, matches};
use crate::store::{FactId, IndexId, Mask, Rank, RelId, Relation, Row, Tuple, Val};

/// A frame-slot this small is read whole, rather than have another index built.
const SMALL: usize = 16;

/// A rule whose constants are further variables, so that each can be given the root that it had at the time.
pub struct Opened {
    steps: Vec<Step>,
    conclusions: Vec<Atom>,
    variables: usize,
    constants: Vec<Val>,
}

impl Opened {
    pub fn new(rule: &Rule) -> Self {
        let (variables, constants) = (rule.variables.len(), rule.constants());
        let (mut steps, mut conclusions) = (rule.steps.clone(), rule.conclusions.clone());
        let mut open = |arg: &mut Arg| {
            if let Some(Ok(at)) = arg.as_const().map(|val| constants.binary_search(&val)) {
                *arg = Arg::Var(Var::at(variables + at));
            }
        };
        steps.iter_mut().for_each(|step| step.each_arg(&mut open));
        conclusions.iter_mut().flat_map(|atom| &mut atom.args).for_each(open);
        Self { steps, conclusions, variables, constants }
    }
}

/// One use of a rule, in the world as it was just before a fact of some rank.
pub struct Instance<'a> {
    engine: &'a mut Engine,
    rule: &'a Opened,
    before: Rank,
    bindings: Vec<Val>,
}

impl<'a> Instance<'a> {
    /// `witness` has the values of the rule's variables, or is empty.
    pub fn new(engine: &'a mut Engine, rule: &'a Opened, before: Rank, witness: &[Val]) -> Self {
        let mut bindings = witness.to_vec();
        bindings.resize(rule.variables, Val::SHARED);
        bindings.extend(rule.constants.iter().map(|&val| engine.world.store.coreference.find_at(val, before)));
        Self { engine, rule, before, bindings }
    }

    /// Finds values for the variables under which the rule concludes this fact.
    pub fn find(&mut self, fact: FactId) -> bool {
        let (rule, tuple) = (self.rule, Tuple::from_slice(self.engine.world.store.facts.tuple(fact)));
        rule.conclusions.iter().filter(|atom| atom.rel == fact.rel).any(|atom| {
            let mut bound = Bound::none(self.bindings.len());
            for at in rule.variables..self.bindings.len() {
                bound.bind(Var::at(at));
            }
            let pattern = Pattern::new(&atom.args, &mut bound);
            pattern.bind(&tuple, &mut self.bindings);
            matches(&self.goal(&pattern), &tuple) && self.search(&rule.steps.iter().collect::<Vec<_>>(), &bound)
        })
    }

    /// The literals that the instance rests on, in the order of `Reason::Rule`.
    pub fn premises(&mut self) -> Vec<(RelId, Tuple)> {
        let (mut premises, mut differences) = (Vec::new(), Vec::new());
        for step in &self.rule.steps {
            match step {
                Step::Match { atom, .. } => {
                    let read = |arg: &Arg| arg.read(&self.bindings, &self.engine.world.store.coreference);
                    premises.push((atom.rel, atom.args.iter().map(read).collect()));
                }
                Step::Compare(comparison) => {
                    if let Ok(Verdict::Apart(pair)) = self.engine.compare(comparison, &self.bindings) {
                        differences.push((RelId::NOT_SAME, Tuple::from_slice(&pair)));
                    }
                }
                Step::Assign { .. } => {}
            }
        }
        premises.extend(differences);
        premises
    }

    /// Each constant that had been merged, with its root.
    pub fn renamings(&self) -> impl Iterator<Item = (Val, Val)> {
        let roots = self.bindings[self.rule.variables..].iter().copied();
        self.rule.constants.iter().copied().zip(roots).filter(|(constant, root)| constant != root)
    }

    fn goal(&self, pattern: &Pattern) -> Tuple {
        pattern.goal(&self.bindings, &self.engine.world.store.coreference)
    }

    fn was_stored(&self, rel: RelId, tuple: &[Val]) -> bool {
        let facts = &self.engine.world.store.facts;
        facts.find(rel, tuple).is_some_and(|fact| facts.rank(fact) < self.before)
    }

    /// Takes the literal with the fewest candidates first, so that a long chain costs its length, from either end.
    fn search(&mut self, steps: &[&Step], bound: &Bound) -> bool {
        let mut left = Vec::new();
        for &step in steps {
            match step {
                Step::Compare(comparison) if step.args().into_iter().all(|arg| bound.has(arg)) => {
                    match self.engine.compare(comparison, &self.bindings) {
                        Ok(Verdict::Holds) => {}
                        Ok(Verdict::Apart(pair)) if step.reads().is_some_and(|rel| self.was_stored(rel, &pair)) => {}
                        _ => return false,
                    }
                }
                _ => left.push(step),
            }
        }
        let mut choices = Vec::new();
        for (at, atom) in left.iter().enumerate().filter_map(|(at, step)| Some((at, step.atom()?))) {
            let mut bound = bound.clone();
            let pattern = Pattern::new(&atom.args, &mut bound);
            // What is evident depends on what is bound, so such a literal waits for its turn in the rule.
            if choices.is_empty() || pattern.binds.is_empty() || !self.engine.world.program.traits(atom.rel).evident {
                choices.push((at, atom.rel, self.goal(&pattern), pattern, bound));
            }
        }
        let near = choices.iter().position(|(_, rel, goal, ..)| self.count(*rel, goal, false) <= SMALL);
        let best =
            near.or_else(|| (0..choices.len()).min_by_key(|&at| self.count(choices[at].1, &choices[at].2, true)));
        let Some((at, rel, goal, pattern, bound)) = best.map(|best| choices.swap_remove(best)) else {
            return left.is_empty();
        };
        left.remove(at);
        let world = &self.engine.world;
        let evident = (!goal[0].is_free()).then(|| world.laws.evident(&world.store, rel, &goal)).flatten();
        let extends = |this: &mut Self, tuple: &[Val]| {
            pattern.bind(tuple, &mut this.bindings);
            this.search(&left, &bound)
        };
        // By position, since a deeper search may build an index and so needs the store.
        let source = Source::of(&self.engine.world.store.facts[rel], &goal);
        for next in 0.. {
            let relation = &self.engine.world.store.facts[rel];
            let Some(row) = source.row(relation, &goal, next).filter(|&row| relation.rank(row) < self.before) else {
                break;
            };
            let tuple = Tuple::from_slice(relation.tuple(row));
            if matches(&goal, &tuple) && extends(self, &tuple) {
                return true;
            }
        }
        evident.is_some_and(|(tuple, _)| extends(self, &tuple))
    }

    /// How many rows may match a goal; with `build`, once there is an index for it.
    fn count(&mut self, rel: RelId, goal: &[Val], build: bool) -> usize {
        let (facts, mask) = (&mut self.engine.world.store.facts, Mask::bound(goal));
        if build && mask != Mask::default() && mask != Mask::all(goal.len()) {
            facts.index_on(rel, mask);
        }
        match Source::of(&facts[rel], goal) {
            Source::Exact => 1,
            Source::Group(index) => facts[rel].group(index, goal).len(),
            Source::All => facts[rel].live(),
        }
    }
}

/// Where the rows that may match a goal are found.
#[derive(Clone, Copy)]
enum Source {
    Exact,
    Group(IndexId),
    All,
}

impl Source {
    fn of(relation: &Relation, goal: &[Val]) -> Self {
        let mask = Mask::bound(goal);
        if mask == Mask::all(goal.len()) {
            return Self::Exact;
        }
        relation.index_on(mask).or(mask.has(0).then_some(IndexId::FRAME)).map_or(Self::All, Self::Group)
    }

    /// Oldest first.
    fn row(self, relation: &Relation, goal: &[Val], at: usize) -> Option<Row> {
        match self {
            Self::Exact => relation.find(goal).filter(|_| at == 0),
            Self::Group(index) => relation.group(index, goal).get(at).map(|entry| entry.row),
            Self::All => relation.row(at),
        }
    }
}
