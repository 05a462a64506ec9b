//! Says why a goal has no answer: each of its rules fails, or nobody has told it.

use super::explainer::{Explainer, MOST_DEPTH, Place};
use super::row::Source;
use super::tree::{Cause, CauseKind};
use super::words;
use crate::engine::{Run, Silence};
use crate::explain::{Namer, equivalent_goals};
use crate::store::{Mask, RelId, Tuple, Val};

/// The most rules that are shown for one goal.
const MOST_RULES: usize = 20;
/// The most other values that are shown for a slot.
const MOST_OTHERS: usize = 3;

impl<'t> Explainer<'_, 't> {
    /// Explains a goal that has no answer. `sources` say where its arguments came from.
    pub fn goal(
        &mut self,
        rel: RelId,
        goal: &[Val],
        sources: &[Source<'t>],
        at: Place,
    ) -> Run<Cause> {
        let key = (rel, Tuple::from_slice(goal));
        let fact = Namer(self.engine).open_fact(rel, goal);
        let clause = fact.in_words();
        let failing = format!("Nothing shows that {clause}");
        if self.open.contains(&key) {
            let words = format!("This goes in a circle, back to whether {clause}");
            return Ok(Cause::new(CauseKind::Cycle, fact, words));
        }
        if let Some(cause) = self.explained.get(&key) {
            return Ok(cause.clone());
        }
        let rules = self.rules_for(rel, goal);
        // Past the guard of a recursion there may be no end, and nothing that the user wants.
        let is_aimless = at.is_unguarded && self.open.iter().any(|it| it.0 == rel);
        if !rules.is_empty() && (is_aimless || self.is_spent() || at.depth + 3 > MOST_DEPTH) {
            let subject = fact.to_string();
            let words = words::go_on(&failing, "whynot", &subject);
            return Ok(Cause::new(CauseKind::Cut, subject, words));
        }
        self.open.push(key.clone());
        let opposite = self.opposite(rel, goal, at)?;
        let (mut ways, mut more) = (Vec::new(), 0);
        for number in rules {
            if ways.len() >= MOST_RULES || !ways.is_empty() && self.is_spent() {
                more += 1;
                continue;
            }
            ways.extend(self.rule(number, rel, goal, sources, at.below())?);
        }
        if at.depth < MOST_DEPTH {
            ways.extend(self.by_declarations(rel, goal, at.below())?);
        }
        let is_denied = opposite.is_some();
        let others = if is_denied { Vec::new() } else { self.other_values(rel, goal, at)? };
        let silence = self.silence(rel, goal, &clause).filter(|_| !is_denied);
        self.open.pop();

        let cause = if ways.is_empty() {
            let untold =
                || Cause::new(CauseKind::Untold, &fact, format!("Nobody told me that {clause}"));
            opposite.unwrap_or_else(|| silence.unwrap_or_else(untold).over(others))
        } else {
            let mut causes = Vec::from_iter(opposite.or(silence));
            let is_alone = causes.len() + ways.len() + others.len() + more == 1;
            for mut way in ways {
                if let Some(rule) = &way.rule {
                    let what = if is_alone { format!("that {clause}") } else { "it".into() };
                    way.words = format!("{} would show {what}, but", words::title(rule));
                }
                causes.push(way);
            }
            causes.extend(others);
            Cause { more, ..Cause::new(CauseKind::Goal, &fact, failing).over(causes) }
        };
        self.explained.insert(key, cause.clone());
        Ok(cause)
    }

    /// Explains the goals that a declaration would turn into this one, where rules could give them.
    fn by_declarations(&mut self, rel: RelId, goal: &[Val], at: Place) -> Run<Vec<Cause>> {
        let mut causes = Vec::new();
        for key in equivalent_goals(self.engine, rel, goal) {
            let (rel, goal) = &key;
            let is_new = !self.open.contains(&key) && !self.rules_for(*rel, goal).is_empty();
            if is_new && causes.len() < MOST_RULES && !self.is_spent() {
                let cause = self.goal(*rel, goal, &[], at)?;
                causes.extend((cause.kind != CauseKind::Untold).then_some(cause));
            }
        }
        Ok(causes)
    }

    /// Returns the cause that a goal is known to be false, if it is.
    fn opposite(&mut self, rel: RelId, goal: &[Val], at: Place) -> Run<Option<Cause>> {
        if Mask::bound(goal) != Mask::all(goal.len()) {
            return Ok(None);
        }
        let is_false = self.attempt(at, |engine| {
            engine.ask(rel.opposite(), goal)?;
            engine.is_known(rel.opposite(), goal)
        })?;
        let denial = match self.engine.other_value(rel, goal) {
            _ if is_false != Ok(true) => return Ok(None),
            Some(other) => (rel, self.engine.world().store.facts.tuple(other).into()),
            None => (rel.opposite(), Tuple::from_slice(goal)),
        };
        let fact = Namer(self.engine).fact(rel, goal);
        let words = format!("It is false that {}", fact.in_words());
        Ok(Some(Cause::new(CauseKind::Opposite, fact, words).over(vec![self.proved(&denial)])))
    }

    /// Returns the cause that the user has not supplied an `askable` goal.
    fn silence(&mut self, rel: RelId, goal: &[Val], clause: &str) -> Option<Cause> {
        let subject = Namer(self.engine).goal(rel, goal);
        let (kind, words) = match self.engine.silence(rel, goal)? {
            Silence::Unknown(_) => (
                CauseKind::Unanswered,
                format!("The question whether {clause} was answered `unknown`"),
            ),
            Silence::Unasked(_) => {
                (CauseKind::Unasked, format!("Nobody has been asked yet whether {clause}"))
            }
            Silence::Replied => {
                (CauseKind::Untold, format!("The reply to the question did not say that {clause}"))
            }
        };
        Some(Cause::new(kind, subject, words))
    }

    /// Shows the values that a slot has in place of the one that a goal wants.
    fn other_values(&mut self, rel: RelId, goal: &[Val], at: Place) -> Run<Vec<Cause>> {
        let last = goal.len() - 1;
        let declared = self.engine.world().store.catalogue.slots.get(&rel.slot());
        let is_given = declared.is_some_and(|it| it.given.has(last));
        if last == 0
            || goal[0].is_free()
            || goal[last].is_free()
            || is_given
            || rel.slot().is_built_in()
        {
            return Ok(Vec::new());
        }
        let mut wider = Tuple::from_slice(goal);
        wider[last] = Val::free(last);
        // A recursion has many values at each level, which would only hide the cause.
        if self.open.iter().filter(|it| it.0 == rel).count() > 1 {
            return Ok(Vec::new());
        }
        let unguarded = Place { is_unguarded: true, ..at };
        if self.attempt(unguarded, |engine| engine.ask(rel, &wider))?.is_err() {
            return Ok(Vec::new());
        }
        Ok(self.instead(rel, &wider, Some(goal)))
    }

    /// Shows the answers of a goal other than `wanted`, if they are few enough to be of interest.
    pub(super) fn instead(
        &mut self,
        rel: RelId,
        goal: &[Val],
        wanted: Option<&[Val]>,
    ) -> Vec<Cause> {
        let found = self.engine.stored_matches(rel, goal, MOST_OTHERS + 1);
        let facts = &self.engine.world().store.facts;
        let tuples: Vec<Tuple> = found.into_iter().map(|it| facts.tuple(it).into()).collect();
        if tuples.is_empty()
            || tuples.len() > MOST_OTHERS
            || tuples.iter().any(|it| Some(&it[..]) == wanted)
        {
            return Vec::new();
        }
        let shown = tuples.into_iter().map(|tuple| self.briefly_proved(&(rel, tuple))).collect();
        let subject = Namer(self.engine).goal(rel, goal);
        vec![Cause::new(CauseKind::Instead, subject, "What is known instead").over(shown)]
    }
}
