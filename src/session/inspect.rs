//! `show`, `rules`, `partitions`, `queue` and `stats`. None of them changes anything.

use std::collections::BTreeMap;

use super::base::Turn;
use super::report::{Cut, FrameReport, FrameSlot, PartitionLine, QueueReport, Queued, StoredFact, Topic, Waiting};
use super::statements::Executed;
use super::{KnowledgeBase, Outcome};
use crate::compile::{self, Hook, Step, UnknownName, key_hook};
use crate::engine::Continuation;
use crate::explain::Namer;
use crate::store::{FactId, Hidden, Label, Mention, RelId, RuleNo, SlotId, Tuple, Val};
use crate::syntax::ast::{Name, Term};

/// The most items shown of one list.
const SHOWN: usize = 50;
pub(super) const RULES_SHOWN: usize = 500;

pub(super) fn cut<T, U>(mut items: impl Iterator<Item = T>, most: usize, describe: impl FnMut(T) -> U) -> Cut<U> {
    Cut { shown: items.by_ref().take(most).map(describe).collect(), more: items.count() }
}

fn completions<'a>(names: impl Iterator<Item = &'a str>, prefix: &str, most: usize) -> Vec<String> {
    let mut names: Vec<_> = names.filter(|name| name.starts_with(prefix)).collect();
    names.sort_unstable();
    names.into_iter().take(most).map(Into::into).collect()
}

impl KnowledgeBase {
    /// At most `most` slots in use whose names start with `prefix`, sorted.
    pub(crate) fn slot_names(&self, prefix: &str, most: usize) -> Vec<String> {
        completions(self.engine.words.stated_slot_names(), prefix, most)
    }

    /// The same for frames.
    pub(crate) fn frame_names(&self, prefix: &str, most: usize) -> Vec<String> {
        completions(self.engine.words.stated_names(), prefix, most)
    }

    fn relations(&self) -> Vec<RelId> {
        self.engine.words.slots().flat_map(|slot| [slot.positive(), slot.negative()]).collect()
    }

    pub(super) fn show(&mut self, term: &Term<'_>, turn: &mut Turn<'_>) -> Executed {
        let named = compile::ground_term(&mut self.engine.compiler(), term, Mention::Asked)?;
        let slot = match self.engine.words.label(named) {
            Label::Name(name) => {
                self.engine.words.find_slot(name).filter(|&slot| self.engine.words.arity(slot).is_some())
            }
            Label::Number(_) | Label::Term(_) => None,
        };
        if slot.is_none()
            && !self.engine.words.is_stated(named)
            && !self.engine.world().store.coreference.is_unknown(named)
        {
            self.warn_of(&[(UnknownName::Frame(named), term.span)], turn);
        }
        let (frame, mark) = (self.engine.world().store.coreference.find(named), self.engine.mark());
        let relations = self.relations();
        let realised = self
            .in_world(|engine| relations.iter().try_for_each(|&rel| engine.materialise(rel, &[frame, Val::free(1)])));
        let report = realised.map(|_| self.frame_report(frame, slot));
        self.engine.rollback(mark);
        Ok(Outcome::report(Topic::Frame(report?)))
    }

    fn frame_report(&self, frame: Val, slot: Option<SlotId>) -> FrameReport {
        let (namer, store, program) = (Namer(&self.engine), &self.engine.world().store, &self.engine.world().program);
        let (coreference, shown) = (&store.coreference, store.coreference.shown(frame));
        let mut slots: Vec<_> = self.engine.words.slots().filter_map(|slot| self.frame_slot(slot, frame)).collect();
        slots.sort_by(|a, b| a.slot.cmp(&b.slot));
        let nearness = |rule: RuleNo| match key_hook(program.rule(rule)) {
            _ if slot == Some(program.rule(rule).key().rel.slot()) => Some(0),
            Hook::Frame(named) | Hook::Set(named) if coreference.find(named) == frame => Some(0),
            Hook::Set(set) => store.facts[RelId::ISA].contains(&[frame, coreference.find(set)]).then_some(1),
            Hook::Any | Hook::Value(_) | Hook::OpenValue if !slots.is_empty() => Some(2),
            _ => None,
        };
        let mut rules: Vec<_> = program.visible_rules().filter_map(|(rule, _)| Some((nearness(rule)?, rule))).collect();
        rules.sort_unstable();
        let declaration =
            |slot| namer.declaration(slot, &store.catalogue.slots.get(&slot).cloned().unwrap_or_default());
        FrameReport {
            frame: namer.value(shown),
            unknown: coreference.is_unknown(frame),
            aliases: (coreference.class(frame).into_iter().filter(|&it| it != shown))
                .take(SHOWN)
                .map(|it| namer.value(it))
                .collect(),
            closed: store.catalogue.closed_sets.contains_key(&frame),
            declaration: slot.map(declaration),
            rules: cut(rules.into_iter(), SHOWN, |(_, rule)| self.rule_line(rule)),
            slots,
        }
    }

    fn shown_tuple(&self, fact: FactId) -> Tuple {
        let store = &self.engine.world().store;
        store.facts.tuple(fact).iter().map(|&val| store.coreference.shown(val)).collect()
    }

    fn frame_slot(&self, slot: SlotId, frame: Val) -> Option<FrameSlot> {
        let (store, words) = (&self.engine.world().store, &self.engine.words);
        let facts = [slot.positive(), slot.negative()]
            .into_iter()
            .filter(|&rel| rel != RelId::SAME)
            .flat_map(|rel| store.facts[rel].values(frame).map(move |entry| FactId { rel, row: entry.row }));
        let mut facts: Vec<_> =
            facts.filter(|&fact| fact.rel != RelId::MEMBER || store.lists(store.facts.tuple(fact))).collect();
        facts.sort_by_cached_key(|&fact| {
            (fact.rel, self.shown_tuple(fact).iter().map(|&val| words.label(val)).collect::<Vec<_>>())
        });
        (!facts.is_empty()).then(|| FrameSlot {
            slot: words.slot_name(slot).into(),
            partitions: self.partition_names(&store.homes(slot, frame)),
            facts: cut(facts.into_iter(), SHOWN, |fact| StoredFact {
                fact: Namer(&self.engine).fact(fact.rel, &self.shown_tuple(fact)),
                told: store.facts.is_told(fact),
                queued: store.facts[fact.rel].is_parked(fact.row),
            }),
        })
    }

    pub(super) fn rules(&mut self, name: Option<&Name<'_>>, turn: &mut Turn<'_>) -> Outcome {
        let slot = name.map(|name| {
            let slot = self.engine.words.slot(&name.text, Mention::Asked);
            if !self.engine.words.is_slot_stated(slot) {
                self.warn_of(&[(UnknownName::Slot(slot), name.span)], turn);
            }
            slot
        });
        let rules = self.engine.world().program.visible_rules().filter(|(_, rule)| {
            let mut atoms = rule.steps.iter().filter_map(Step::atom).chain(&rule.conclusions);
            slot.is_none_or(|slot| atoms.any(|atom| atom.rel.slot() == slot))
        });
        let mut lines = cut(rules, RULES_SHOWN, |(rule, _)| self.rule_line(rule));
        let templates = self.engine.world().templates.in_force().filter(|_| slot.is_none());
        lines.shown.extend(templates.map(|(_, template)| self.template_line(template)));
        Outcome::report(Topic::Rules(lines))
    }

    pub(super) fn partitions(&self) -> Outcome {
        let (store, partitions) = (&self.engine.world().store, &self.engine.world().store.catalogue.partitions);
        let line = |id| PartitionLine {
            name: partitions.name(id).into(),
            regions: Vec::new(),
            queued: store.queued(id).count(),
        };
        let mut lines: BTreeMap<_, _> = partitions.all().map(|id| (id, line(id))).collect();
        for (id, region) in partitions.regions() {
            lines.entry(id).and_modify(|line| line.regions.push(self.region_text(region)));
        }
        Outcome::report(Topic::Partitions(lines.into_values().collect()))
    }

    pub(super) fn queue(&mut self) -> Executed {
        let (waiting, count) = self.engine.waiting(SHOWN)?;
        let (store, partitions) = (&self.engine.world().store, &self.engine.world().store.catalogue.partitions);
        let queues = partitions.all().map(|id| {
            let items = cut(store.queued(id), SHOWN, |item| Queued {
                fact: Namer(&self.engine).fact(item.fact.rel, &self.shown_tuple(item.fact)),
                rule: item.rule.map(|rule| self.title(rule)),
            });
            (partitions.name(id).into(), items)
        });
        Ok(Outcome::report(Topic::Queue(QueueReport {
            queues: queues.filter(|(_, items)| !items.shown.is_empty()).collect(),
            waiting: Cut {
                more: count - waiting.len(),
                shown: waiting.iter().map(|it| self.waiting_line(it)).collect(),
            },
        })))
    }

    fn waiting_line(&self, waiting: &Continuation) -> Waiting {
        let (store, step) =
            (&self.engine.world().store, &self.engine.world().program.rule(waiting.rule).steps[waiting.step]);
        let mut frames = step.args().into_iter().map(|arg| arg.read(&waiting.bindings, &store.coreference));
        let watched =
            |rel: RelId| if let Some(&Hidden::Absent(of)) = self.engine.words.hidden(rel.slot()) { of } else { rel };
        let frame = match step {
            Step::Match { .. } => frames.next(),
            _ => frames.find(|&frame| store.coreference.is_unknown(frame)),
        };
        let (slot, frame) = (step.reads().map_or(RelId::NOT_SAME, watched).slot(), frame.unwrap_or(Val::SHARED));
        Waiting {
            frame_slot: match self.engine.words.hidden(slot) {
                Some(_) => "an aggregate".into(),
                None => Namer(&self.engine).goal(slot.positive(), &[frame]),
            },
            partitions: self.partition_names(&store.homes(slot, frame)),
            rest: self.remainder_text(waiting),
        }
    }

    pub(super) fn stats(&self) -> Outcome {
        let (store, tally, relations) = (&self.engine.world().store, self.engine.tally(), self.relations());
        let facts = || relations.iter().flat_map(|&rel| store.facts[rel].rows().map(move |row| FactId { rel, row }));
        let sizes = [
            ("names", self.engine.words.stated_names().count()),
            ("slots", self.engine.words.slots().filter(|slot| !slot.is_built_in()).count()),
            ("facts", relations.iter().map(|&rel| store.facts[rel].live()).sum()),
            ("told facts", facts().filter(|&fact| store.facts.is_told(fact)).count()),
            ("queued facts", relations.iter().map(|&rel| store.facts[rel].parked()).sum()),
            ("merges", store.coreference.merges()),
            ("rules", self.engine.world().program.visible_rules().count()),
            ("partitions", store.catalogue.partitions.all().count()),
            ("open assumptions", self.assumptions.len()),
        ];
        let work = [("operations", tally.operations), ("goals", tally.goals), ("rule runs", tally.rule_runs)];
        Outcome::report(Topic::Stats(sizes.into_iter().map(|(name, size)| (name, size as u64)).chain(work).collect()))
    }
}
