//! Counts how a whole program uses each word, and where.

use std::path::PathBuf;
use std::sync::Arc;

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use super::mentions::{Mention, Part, Role};
use crate::compile::{Kind, Rule};
use crate::engine::Engine;
use crate::host::Host;
use crate::session::{Notice, Source};
use crate::store::{Note, RelId, RuleNo, Val};
use crate::syntax::Remark;
use crate::syntax::ast::{self, Sign, Span};

/// A place in one of the census's texts.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    text: usize,
    pub span: Span,
}

impl Site {
    pub fn at(self, span: Span) -> Self {
        Self { span, ..self }
    }

    /// Orders sites as they are written.
    pub fn position(self) -> (usize, usize) {
        (self.text, self.span.start)
    }
}

/// What is known of the facts of one slot that have one sign.
#[derive(Default)]
pub struct Supply {
    /// Such a fact is told, imported or posited, if only for a while.
    pub is_stated: bool,
    pub is_concluded: bool,
    /// An if-added rule concludes such a fact.
    pub is_added: bool,
    /// The first rule of the user's that reads such a fact.
    pub read_at: Option<Site>,
}

impl Supply {
    pub fn is_filled(&self) -> bool {
        self.is_stated || self.is_concluded
    }
}

#[derive(Default)]
pub struct Usage {
    pub count: usize,
    /// The word's first place, or `None` if only libraries and imported files have it.
    pub first: Option<Site>,
    pub is_declared: bool,
    pub is_told: bool,
    /// The word stands in a declaration, a fact, a conclusion or a sentence, and is not just looked
    /// for.
    pub is_given: bool,
    pub is_set: bool,
}

impl Usage {
    fn note(&mut self, role: Role, site: Option<Site>) {
        self.count += 1;
        self.first = self.first.or(site);
        self.is_declared |= role == Role::Declared;
        self.is_told |= role == Role::Told;
        self.is_given |= !matches!(role, Role::Read | Role::Asked | Role::Named);
    }
}

#[derive(Default)]
pub struct SlotUsage {
    pub usage: Usage,
    pub arity: Option<usize>,
    pub asked_at: Option<Site>,
    supplies: [Supply; 2],
}

impl SlotUsage {
    pub fn supply(&self, sign: Sign) -> &Supply {
        &self.supplies[sign as usize]
    }

    /// Whether nothing gives a fact of either sign, and nothing says that users will.
    pub fn is_empty(&self) -> bool {
        !self.usage.is_declared && !self.supplies.iter().any(Supply::is_filled)
    }

    pub fn is_read_by_a_rule(&self) -> bool {
        self.supplies.iter().any(|it| it.read_at.is_some())
    }

    /// Whether the two slots could have the same arity.
    pub fn fits(&self, other: &Self) -> bool {
        self.arity.zip(other.arity).is_none_or(|(ours, theirs)| ours == theirs)
    }
}

/// Where a rule is written.
pub struct RuleSite {
    pub whole: Site,
    /// The slot of each literal that it reads.
    pub reads: Vec<(CompactString, Span)>,
}

struct Text {
    source: Source,
    /// The offset up to which the text is counted, so that loading it again counts nothing twice.
    counted_to: usize,
}

#[derive(PartialEq, Eq, Hash)]
enum TextKey {
    File(PathBuf),
    /// A library has no path, so it goes by its content.
    Other(Arc<String>),
}

#[derive(Default)]
pub struct Census {
    texts: Vec<Text>,
    known: FxHashMap<TextKey, usize>,
    /// The text of the last statement.
    current: Option<(Source, usize)>,
    pub slots: FxHashMap<CompactString, SlotUsage>,
    pub names: FxHashMap<CompactString, Usage>,
    /// The `member` steps that read each set.
    pub listed_sets: FxHashMap<CompactString, Vec<Site>>,
    /// The sites of the rules, by their text as the engine has it.
    rules: FxHashMap<String, RuleSite>,
}

impl Census {
    /// Returns the site of a statement, or `None` if the statement has been seen before.
    pub fn enter(&mut self, host: &dyn Host, source: &Source, span: Span) -> Option<Site> {
        let text = match &self.current {
            Some((last, text)) if last.is_same(source) => *text,
            _ => {
                let key = match source.path() {
                    Some(path) => TextKey::File(host.identity(path)),
                    None => TextKey::Other(source.shared_text().clone()),
                };
                let text = *self.known.entry(key).or_insert_with(|| {
                    self.texts.push(Text { source: source.clone(), counted_to: 0 });
                    self.texts.len() - 1
                });
                self.current.insert((source.clone(), text)).1
            }
        };
        let counted_to = &mut self.texts[text].counted_to;
        (span.end > *counted_to).then(|| {
            *counted_to = span.end;
            Site { text, span }
        })
    }

    /// Counts the words of a statement. `statement` is `None` in a library, where nothing is
    /// reported.
    pub fn count(&mut self, mentions: &[Mention<'_>], statement: Option<Site>) {
        for &Mention { text, span, part, role } in mentions {
            let site = statement.map(|it| it.at(span));
            match part {
                Part::Variable => {}
                Part::ListedSet => self.listed_sets.entry(text.into()).or_default().extend(site),
                Part::Name | Part::Set => {
                    let usage = self.names.entry(text.into()).or_default();
                    usage.note(role, site);
                    usage.is_set |= part == Part::Set;
                }
                Part::Slot { sign, arity } => {
                    let slot = self.slots.entry(text.into()).or_default();
                    slot.usage.note(role, site);
                    slot.arity = slot.arity.or(arity);
                    let supply = &mut slot.supplies[sign as usize];
                    match role {
                        Role::Told => supply.is_stated = true,
                        Role::Concluded => supply.is_concluded = true,
                        Role::Posited => {
                            slot.supplies.iter_mut().for_each(|it| it.is_stated = true)
                        }
                        Role::Read => supply.read_at = supply.read_at.or(site),
                        Role::Asked => slot.asked_at = slot.asked_at.or(site),
                        Role::Declared | Role::Named => {}
                    }
                }
            }
        }
    }

    pub fn place_rule(&mut self, rule: &ast::Rule<'_>, mentions: &[Mention<'_>], whole: Site) {
        let read = mentions
            .iter()
            .filter(|it| it.role == Role::Read && matches!(it.part, Part::Slot { .. }));
        let reads = read.map(|it| (it.text.into(), it.span)).collect();
        self.rules.entry(rule.to_string()).or_insert(RuleSite { whole, reads });
    }

    /// Lists the user's rules that are in force, with their hidden parts. A rule over slots comes
    /// once for each slot.
    pub fn placed<'a>(
        &'a self,
        engine: &'a Engine,
    ) -> impl Iterator<Item = (RuleNo, &'a Rule, &'a RuleSite)> {
        let templates: FxHashMap<_, _> = engine.world().templates.in_force().collect();
        engine.world().program.rules().filter_map(move |(number, rule)| {
            let text =
                rule.template.and_then(|at| templates.get(&at)).map_or(&*rule.text, |it| &it.text);
            Some((number, rule, self.rules.get(text)?))
        })
    }

    /// Returns what is known of the facts of a relation, or `None` for a hidden one.
    pub fn supply(&self, engine: &Engine, rel: RelId) -> Option<&Supply> {
        let name = engine
            .words
            .hidden(rel.slot())
            .is_none()
            .then(|| engine.words.slot_name(rel.slot()))?;
        Some(self.slots.get(name)?.supply(rel.sign()))
    }

    /// Adds what no statement spells out: imports, the built-in slots, and the instances of rules
    /// over slots.
    pub fn complete(&mut self, engine: &Engine) {
        let words = &engine.words;
        let store = &engine.world().store;
        let mut imported = FxHashMap::<Val, usize>::default();
        for id in words.all_slots().filter(|&id| words.hidden(id).is_none()) {
            let Some(arity) = words.arity(id) else { continue };
            let slot = self.slots.entry(words.slot_name(id).into()).or_default();
            slot.arity = Some(arity);
            slot.usage.is_declared |= id.is_built_in()
                || store.catalogue.slots.contains_key(&id)
                || store.catalogue.phrases.contains_key(&id)
                || !engine.world().store.profiles.slots_implying(id).is_empty();
            for rel in [id.positive(), id.negative()] {
                for fact in store.facts.live(rel) {
                    if let Some(Note::Imported(_)) = store.facts.note(store.facts.support(fact)) {
                        slot.usage.note(Role::Told, None);
                        slot.supplies[rel.sign() as usize].is_stated = true;
                        store
                            .facts
                            .tuple(fact)
                            .iter()
                            .for_each(|&val| *imported.entry(val).or_default() += 1);
                    }
                }
            }
        }
        for (val, count) in imported.into_iter().filter(|(val, _)| *val != Val::SHARED) {
            if let Some(name) = words.label(val).as_name() {
                let usage = self.names.entry(name.into()).or_default();
                usage.note(Role::Told, None);
                usage.count += count - 1;
            }
        }
        for (_, rule) in engine.world().program.rules() {
            for atom in
                rule.conclusions.iter().filter(|atom| words.hidden(atom.rel.slot()).is_none())
            {
                let slot = self.slots.entry(words.slot_name(atom.rel.slot()).into()).or_default();
                let supply = &mut slot.supplies[atom.rel.sign() as usize];
                supply.is_concluded = true;
                supply.is_added |= rule.kind == Kind::IfAdded;
            }
        }
    }

    pub fn notice(&self, remark: Remark, site: Site) -> Notice {
        self.texts[site.text].source.notice(remark, site.span)
    }
}
