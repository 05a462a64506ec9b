//! Which rules a fact or a goal starts.

use smallvec::SmallVec;

use super::continuations::{Listener, Owner, Point, Spot};
use super::goals::{GoalId, Read};
use super::join::Join;
use super::{Engine, Event, Hook, Run, World, matches};
use crate::compile::RelationFlags;
use crate::compile::copied;
use crate::compile::{Hooks, Use};
use crate::compile::{Op, Role};
use crate::compile::{PlanId, RuleKey};
use crate::store::{AgendaItem, FactId, Mask, Pending, RelId, Tuple, Val};

type Hooked = SmallVec<[(RuleKey, usize); 4]>;

impl Engine {
    /// The caller has put in the registers whatever the plan starts with.
    #[inline(always)]
    fn join(&mut self, id: PlanId, owner: Owner, strayed: bool) -> Join<'_> {
        let World { store, program, waits, standing, .. } = &mut self.world;
        store.facts.catch_up();
        let rule = program.compiled(id.rule);
        let width = rule.rule.variables.len();
        if self.registers.len() < width {
            self.registers.resize(width, Val::SHARED);
        }
        self.work.tally.rule_runs += 1;
        let (plan, bindings) = (&rule.plans[id.plan as usize], &mut self.registers[..width]);
        Join {
            store,
            program,
            words: &mut self.words,
            work: &mut self.work,
            waits,
            standing,
            memory: &self.memory,
            guidance: &self.guidance,
            owner,
            id,
            rule,
            plan,
            bindings,
            strayed,
        }
    }

    /// The rules of one kind that a fact or a goal can meet.
    #[inline(always)]
    pub(super) fn hooked(&self, purpose: Use, rel: RelId, flags: RelationFlags, tuple: &[Val]) -> Hooked {
        let (mut rules, hooks) = (Hooked::new(), flags.hooks(purpose));
        if hooks.name_constants() {
            self.hooked_by_constant(purpose, rel, hooks, tuple, &mut rules);
        }
        self.world.program.hooked(purpose, rel, Hook::Any).for_each(|hooked| rules.push(hooked));
        rules
    }

    #[inline(never)]
    fn hooked_by_constant(&self, purpose: Use, rel: RelId, hooks: Hooks, tuple: &[Val], rules: &mut Hooked) {
        let mut take = |hook| rules.extend(self.world.program.hooked(purpose, rel, hook));
        if hooks.frame {
            take(Hook::Frame(tuple[0]));
        }
        if hooks.value {
            take(if tuple[1].is_free() { Hook::OpenValue } else { Hook::Value(tuple[1]) });
        }
        if hooks.set {
            // What a rule made of a fact outlasts the merge that retires it.
            let isa = &self.world.store.facts[RelId::ISA];
            let sets = isa.frame_slot(tuple[0]).filter(|entry| purpose == Use::Premise || !isa.is_retired(entry.row));
            sets.for_each(|entry| take(Hook::Set(entry.value)));
        }
    }

    fn listen_for_sets(&mut self, frame: Val, listener: Listener) {
        let since = self.world.store.facts[RelId::ISA].end();
        self.work.listeners.add(RelId::ISA, &[frame, Val::free(1)], since, listener);
    }

    #[inline(always)]
    fn enter(&mut self, rule: RuleKey, step: usize, tuple: &[Val]) -> Run {
        self.join(PlanId { rule, plan: 0 }, Owner::Nobody, false).enter(step, tuple)
    }

    pub(super) fn run_item(&mut self, AgendaItem { fact, rule }: AgendaItem) -> Run {
        self.work.meter.step(1)?;
        let relation = &self.world.store.facts[fact.rel];
        if !relation.is_live(fact.row) || rule.is_some_and(|rule| self.world.program.is_retracted(rule)) {
            return Ok(());
        }
        let (tuple, parked) = (copied(relation.tuple(fact.row)), relation.is_parked(fact.row));
        if let Some(rule) = rule {
            return self.enter(self.world.program.key(rule), 0, &tuple);
        }
        if let (&[frame, value], false) = (&tuple[..], parked)
            && self.reach(fact, [frame, value])?
        {
            return Ok(());
        }
        if self.work.listeners.is_listening(fact.rel) {
            self.wake_listeners(fact, &tuple)?;
        }
        if parked {
            return Ok(());
        }
        self.world.store.facts.see(fact);
        let flags = self.world.program.flags(fact.rel);
        if !flags.wakes {
            return Ok(());
        }
        if !self.world.waits.is_empty() {
            for point in self.world.waits.woken(fact.rel, &tuple) {
                self.wake(point, true, fact.rel, &tuple, |engine| engine.world.waits.bindings(point))?;
            }
        }
        if flags.hooks(Use::Added).set
            && !self.work.in_scope(&self.world.store, RelationFlags::default(), RelId::ISA, tuple[0])
        {
            self.listen_for_sets(tuple[0], Listener::SetsOfKey(fact));
        }
        for &(rule, step) in &self.hooked(Use::Added, fact.rel, flags, &tuple) {
            self.enter(rule, step, &tuple)?;
        }
        Ok(())
    }

    /// Goes on from a point with a fact, once the point's bindings are back in the registers.
    #[inline]
    pub(super) fn wake(
        &mut self,
        point: Point,
        strayed: bool,
        rel: RelId,
        tuple: &[Val],
        saved: impl Fn(&Self) -> &[Val],
    ) -> Run {
        let mut registers = std::mem::take(&mut self.registers);
        let width = self.world.program.compiled(point.plan.rule).rule.variables.len();
        registers.clear();
        registers.extend(saved(self)[..width].iter().map(|&val| self.world.store.coreference.find(val)));
        self.registers = registers;
        self.join(point.plan, point.owner, strayed).resume(point.op as usize, rel, tuple)
    }

    /// A join with the spot's bindings in the registers, by the names that their frames have now.
    #[inline]
    fn join_at(&mut self, spot: &Spot) -> Join<'_> {
        self.registers = spot.bindings.iter().map(|&val| self.world.store.coreference.find(val)).collect();
        self.join(spot.plan, Owner::Nobody, false)
    }

    /// Whether a rule would still get this far. Leaves the bindings in the registers.
    pub(super) fn revisit(&mut self, spot: &Spot) -> bool {
        self.join_at(spot).is_reachable(spot.op)
    }

    /// Whether a rule could get this far again without being told anything, if provisos changed.
    pub(super) fn may_revisit(&mut self, spot: &Spot) -> bool {
        self.join_at(spot).may_be_reached(spot.op)
    }

    fn wake_listeners(&mut self, fact: FactId, tuple: &[Val]) -> Run {
        let mut woken = std::mem::take(&mut self.work.woken);
        self.work.listeners.woken(fact, tuple, &mut woken);
        let parked = self.world.store.facts[fact.rel].is_parked(fact.row);
        for listener in woken.drain(..) {
            match listener {
                Listener::Rule { point, strayed } => {
                    self.wake(point, strayed || parked, fact.rel, tuple, |engine| {
                        engine.work.listeners.bindings(point)
                    })?;
                }
                _ if fact.rel != RelId::ISA => {}
                Listener::SetsOfGoal(id) => {
                    let (rel, goal) = self.canonical_goal(id);
                    for (rule, _) in
                        self.world.program.hooked(Use::Needed, rel, Hook::Set(tuple[1])).collect::<Hooked>()
                    {
                        self.answer(rule, rel, &goal, Owner::Goal(id))?;
                    }
                }
                Listener::SetsOfKey(key) => self.start_set_rules(key, tuple[1])?,
            }
        }
        self.work.woken = woken;
        Ok(())
    }

    fn start_set_rules(&mut self, key: FactId, set: Val) -> Run {
        if !self.world.store.facts.is_live(key) {
            return Ok(());
        }
        let tuple = Tuple::from_slice(self.world.store.facts.tuple(key));
        let rules: Hooked = self.world.program.hooked(Use::Added, key.rel, Hook::Set(set)).collect();
        rules.into_iter().try_for_each(|(rule, step)| self.enter(rule, step, &tuple))
    }

    fn canonical_goal(&self, id: GoalId) -> (RelId, Tuple) {
        let (rel, mut goal) = self.work.goals.get(id);
        goal.iter_mut().for_each(|val| *val = self.world.store.coreference.find(*val));
        (rel, goal)
    }

    pub(super) fn run_goal(&mut self, id: GoalId) -> Run {
        let (rel, goal) = self.canonical_goal(id);
        self.run_rules(rel, &goal, Owner::Goal(id))
    }

    /// Runs the if-needed rules that a goal meets.
    #[inline]
    pub(super) fn run_rules(&mut self, rel: RelId, goal: &[Val], owner: Owner) -> Run {
        self.work.meter.step(1)?;
        self.work.tally.goals += 1;
        let flags = self.world.program.flags(rel);
        match owner {
            Owner::Goal(id) if flags.hooks(Use::Needed).set => {
                self.work.goals.note_read(RelId::ISA, Read::AsStored);
                self.listen_for_sets(goal[0], Listener::SetsOfGoal(id));
            }
            Owner::Node(id) if flags.hooks(Use::Needed).set => {
                self.world.standing.watch(id, RelId::ISA, &[goal[0], Val::free(1)])
            }
            _ => {}
        }
        // The user is not asked what the rules can deny.
        if flags.askable && Mask::bound(goal) == Mask::all(goal.len()) {
            self.work.ask(&self.world.store, flags, rel.opposite(), goal, None)?;
        }
        let rules = self.hooked(Use::Needed, rel, flags, goal);
        if !flags.hidden {
            self.work.trace.record(|| Event::Goal((rel, goal.into()), rules.len()));
        }
        rules.iter().try_for_each(|&(rule, _)| self.answer(rule, rel, goal, owner))
    }

    fn answer(&mut self, rule: RuleKey, rel: RelId, goal: &[Val], owner: Owner) -> Run {
        let guide = if let Owner::Goal(id) = owner { self.work.goals.guide(id) } else { None };
        let (program, facts) = (&mut self.world.program, &mut self.world.store.facts);
        let Some(id) = program.plan_for(facts, rule, goal, guide, &mut self.guidance.guides) else { return Ok(()) };
        let (program, work) = (&self.world.program, &mut self.work);
        let plan = &program.compiled(rule).plans[id.plan as usize];
        if plan.guided.as_ref().is_some_and(|guided| guided.reads_sets) {
            work.goals.note_read(RelId::ISA, Read::AsStored);
        }
        for op in &plan.ops {
            match op {
                Op::Match(lookup) => {
                    let asked = matches!(lookup.role, Role::Ahead { asks: true, .. }) && work.is_everywhere();
                    work.goals.note_read(lookup.rel, if asked { Read::Asked } else { Read::AsStored });
                    // These give more to a goal that binds more, so a wider goal does not cover a narrower.
                    if lookup.lists || program.flags(lookup.rel).has_virtual_facts {
                        work.goals.note_read(rel, Read::AsStored);
                    }
                }
                Op::Compare { .. } => work.goals.note_read(RelId::NOT_SAME, Read::AsStored),
                _ => {}
            }
        }
        self.join(id, owner, false).answer(goal)
    }

    /// Asks this operation's goals again, and has its running rules read their literals again, by the new names.
    pub(super) fn ask_all_again(&mut self) -> Run {
        let listeners = std::mem::take(&mut self.work.listeners);
        let mut goals = self.work.goals.restart();
        goals.append(&mut self.work.beliefs.renamed_goals);
        for (rel, written) in goals {
            let goal = self.world.store.coreference.roots(&written);
            self.work.ask(&self.world.store, self.world.program.flags(rel), rel, &goal, None)?;
            // A merge that rests on a proviso may come apart again.
            if goal != written && !self.world.standing.is_empty() {
                self.work.beliefs.renamed_goals.push((rel, written));
            }
        }
        for listener in listeners.all() {
            match listener {
                Listener::Rule { point, strayed } if point.owner == Owner::Nobody => {
                    let width = self.world.program.compiled(point.plan.rule).rule.variables.len();
                    let (op, bindings) = (point.op as usize, listeners.bindings(point)[..width].into());
                    if self.revisit(&Spot { plan: point.plan, op, bindings }) {
                        self.join(point.plan, Owner::Nobody, strayed).run(op)?;
                    }
                }
                Listener::SetsOfKey(key) => self.listen_for_sets(self.world.store.facts.tuple(key)[0], listener),
                Listener::Rule { .. } | Listener::SetsOfGoal(_) => {}
            }
        }
        self.ask_standing_again();
        Ok(())
    }

    /// Queues an if-added rule against the stored facts that match its key, each in that fact's partitions.
    pub(super) fn queue_rule(&mut self, key: RuleKey, state: Pending) -> Run {
        let World { store, program, .. } = &mut self.world;
        let compiled = program.compiled(key);
        if !program.is_in_force(key) {
            return Ok(());
        }
        let Some(Some(entrance)) = compiled.plans.first().and_then(|plan| plan.entrances.first()) else {
            return Ok(());
        };
        let (rel, rule) = (compiled.rule.key().rel, compiled.number);
        let (goal, relation) = (entrance.pattern.goal(&[], &store.coreference), &store.facts[rel]);
        let mut rows: Vec<_> = if goal[0].is_free() {
            relation.rows().collect()
        } else {
            relation.values(goal[0]).map(|entry| entry.row).collect()
        };
        self.work.meter.step(rows.len())?;
        // A fact that is still queued will start the rule anyway.
        rows.retain(|&row| {
            !relation.is_retired(row) && !relation.is_parked(row) && matches(&goal, relation.tuple(row))
        });
        for fact in rows.into_iter().map(|row| FactId { rel, row }) {
            let item = AgendaItem { fact, rule: Some(rule) };
            if self.work.in_scope(store, program.flags(rel), rel, store.facts.tuple(fact)[0]) {
                self.work.agenda.push_back(item);
            } else if store.queues.pending(rule, fact) == Pending::Done {
                store.queues.set_pending(rule, fact, state);
                store.enqueue(item);
            }
        }
        Ok(())
    }
}
