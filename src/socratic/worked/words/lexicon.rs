//! Says literals in the puzzle's own phrases, and runs similar ones together.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::template::{Template, Wording};
use super::{joined, listed};
use crate::engine::Engine;
use crate::explain::{Fact, Namer, Value};
use crate::socratic::atoms::{Atoms, Lit};
use crate::socratic::worked::groups::Group;

pub struct Lexicon {
    /// The fact of each literal.
    facts: Vec<Fact>,
    /// The position in `wordings` of each atom's slot.
    slots: Vec<usize>,
    wordings: Vec<Wording>,
    /// The first word of each name. A sentence that starts with one is not capitalised.
    names: FxHashSet<String>,
    /// Each unknown, with the sentence that introduces it.
    pub introductions: Vec<(Value, String)>,
}

/// A way to say several literals of one slot and sign in one clause.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Merge {
    /// They have one subject, as in "house 1 is not red or blue".
    Objects,
    /// They say one thing, as in "neither house 1 nor house 2 is red".
    Subjects,
}

pub fn name(value: &Value) -> String {
    if let Value::Name(name) = value { name.clone() } else { value.to_string() }
}

fn first_word(text: &str) -> &str {
    text.split([' ', ',', '\'']).next().unwrap_or_default()
}

impl Lexicon {
    pub fn new(engine: &Engine, atoms: &Atoms, introductions: Vec<(Value, String)>) -> Self {
        let lits = (0..2 * atoms.items.len()).map(|index| atoms.item(Lit(index as u32)));
        let facts: Vec<_> = lits.map(|(rel, tuple)| Namer(engine).fact(rel, &tuple)).collect();
        let mut positions = FxHashMap::default();
        let mut wordings = Vec::new();
        let position = |(rel, _): &(crate::store::RelId, _)| {
            *positions.entry(rel.slot()).or_insert_with(|| {
                wordings.push(Wording::of(engine, rel.slot()));
                wordings.len() - 1
            })
        };
        let slots = atoms.items.iter().map(position).collect();
        let values = facts.iter().step_by(2).flat_map(|it| &it.args);
        let names = values.map(|it| first_word(&name(it)).to_owned()).collect();
        Self { facts, slots, wordings, names, introductions }
    }

    pub fn fact(&self, lit: Lit) -> &Fact {
        &self.facts[lit.index()]
    }

    fn args(&self, lit: Lit) -> &[Value] {
        &self.fact(lit).args
    }

    fn wording(&self, lit: Lit) -> &Wording {
        &self.wordings[self.slots[lit.atom()]]
    }

    fn template(&self, lit: Lit) -> &Template {
        let wording = self.wording(lit);
        if lit.is_positive() { &wording.positive } else { &wording.negative }
    }

    /// Whether two literals have the same slot and the same sign.
    pub fn are_alike(&self, a: Lit, b: Lit) -> bool {
        (self.slots[a.atom()], a.is_positive()) == (self.slots[b.atom()], b.is_positive())
    }

    /// Returns the places in which some atoms of one slot differ.
    fn varying(&self, lits: &[Lit]) -> Vec<usize> {
        let first = self.args(lits[0]);
        let varies = |&at: &usize| lits.iter().any(|&it| self.args(it).get(at) != first.get(at));
        (0..first.len()).filter(varies).collect()
    }

    /// Returns the number that a cell gives to its group, if the group varies in just one place.
    pub fn number_in(&self, group: &Group, cell: Lit) -> Option<i64> {
        let ends = [*group.cells.first()?, *group.cells.last()?];
        let &[place] = &self.varying(&ends)[..] else { return None };
        if let Value::Integer(number) = self.args(cell)[place] { Some(number) } else { None }
    }

    /// Names what the cells of a group have in common, such as the digit that a row needs.
    pub fn common(&self, cells: &[Lit]) -> Option<String> {
        let varying = self.varying(cells);
        let subject = self.subject(cells[0]).filter(|_| self.are_objects(cells));
        let args = self.args(cells[0]).iter().enumerate();
        subject.or_else(|| Some(name(args.rev().find(|(at, _)| !varying.contains(at))?.1)))
    }

    /// Says that one of a group's cells holds. A block of them is named by its corners, as in "one
    /// of R1C1 to R3C3 is 5".
    pub fn one_of(&self, cells: &[Lit]) -> String {
        let varying = self.varying(cells);
        let values = |&at: &usize| {
            let values = cells.iter().map(|&it| match self.args(it)[at] {
                Value::Integer(number) => Some(number),
                _ => None,
            });
            let values = values.collect::<Option<Vec<_>>>()?;
            usize::try_from(values.iter().max()?.abs_diff(*values.iter().min()?))
                .ok()?
                .checked_add(1)
        };
        let block = varying.iter().try_fold(1, |size: usize, at| size.checked_mul(values(at)?));
        let wording = self.wording(cells[0]);
        let is_block = block == Some(cells.len()) && cells.len() > 2;
        let list = |mut items: Vec<String>| match items.pop() {
            Some(last) if is_block => format!("one of {} to {last}", items[0]),
            last => format!("one of {}", listed(items.into_iter().chain(last).collect(), "and")),
        };
        match self.can_merge(Merge::Subjects, cells) {
            true => self.around(&wording.positive, cells, 0..wording.subject, list),
            false => self.either(cells),
        }
    }

    /// Says the denials that leave one cell of a group. Where that would repeat a long subject, it
    /// turns them round: "the one that keeps the dog is not the owner of house 1, 2 or 3".
    pub fn others(&self, denials: &[Lit]) -> String {
        let Some(&first) = denials.first() else { return String::new() };
        let wording = self.wording(first);
        let positive = &wording.positive;
        let span = positive.span(&self.varying(denials));
        let is_long =
            denials.len() > 2 && span.len() == 1 && span.end == wording.subject && span.start > 0;
        let start = positive.fill(0..span.start, self.args(first));
        if !is_long || start.is_empty() || !self.can_merge(Merge::Subjects, denials) {
            return self.all(denials);
        }
        let items = denials.iter().map(|&it| positive.fill(span.clone(), self.args(it))).collect();
        let rest = positive.fill(span.end..positive.len(), self.args(first));
        let holder = match rest.strip_prefix(" is ").filter(|_| wording.is_made_up) {
            Some(value) => value.into(),
            None => format!("the one that{rest}"),
        };
        format!("{holder} is not {start}{}", listed(items, "or"))
    }

    /// Says that whatever is like `from` is like `to`, if their phrases allow it.
    pub fn whatever(&self, from: Lit, to: Lit) -> Option<String> {
        let rest = |lit: Lit| {
            let (template, subject) = (self.template(lit), self.wording(lit).subject);
            let names_nothing = subject > 0 && template.places(subject..template.len()).is_empty();
            names_nothing.then(|| template.fill(subject..template.len(), self.args(lit)))
        };
        let condition = rest(from)?;
        let template = self.template(to);
        let span = template.span(&Vec::from_iter(0..self.args(to).len()));
        match rest(to) {
            Some(result) => Some(format!("whatever{condition}{result}")),
            None if self.wording(to).subject == 0 && span.end == template.len() => {
                Some(self.around(template, &[to], span, |_| format!("anything that{condition}")))
            }
            None => None,
        }
    }

    /// Whether some cells have the same subject.
    pub fn are_objects(&self, cells: &[Lit]) -> bool {
        let wording = self.wording(cells[0]);
        let subject = wording.positive.places(0..wording.subject);
        self.varying(cells).iter().all(|it| !subject.contains(it))
    }

    /// Returns the subject of a literal, if its phrase goes on to name something else.
    pub fn topic(&self, lit: Lit) -> Option<String> {
        let wording = self.wording(lit);
        let objects = wording.positive.places(wording.subject..wording.positive.len());
        self.subject(lit).filter(|_| !objects.is_empty())
    }

    pub fn subject(&self, lit: Lit) -> Option<String> {
        let wording = self.wording(lit);
        (wording.subject > 0).then(|| wording.positive.fill(0..wording.subject, self.args(lit)))
    }

    /// Names the quantity that a cell gives a value to, for use in a formula.
    pub fn quantity(&self, cell: Lit) -> String {
        self.subject(cell).filter(|_| self.wording(cell).states_a_value()).unwrap_or_else(|| {
            let fact = self.fact(cell);
            let frame: Vec<_> = fact.args[..fact.args.len() - 1].iter().map(name).collect();
            format!("the {} of {}", fact.slot.replace('_', " "), frame.join(", "))
        })
    }

    /// Starts a text with a capital, unless it starts with a name or a literal.
    pub fn capitalised(&self, text: &str) -> String {
        let word = first_word(text);
        if self.names.contains(word) || word.contains('(') {
            return text.into();
        }
        let mut rest = text.chars();
        rest.next().into_iter().flat_map(char::to_uppercase).chain(rest).collect()
    }

    pub fn clause(&self, lit: Lit) -> String {
        self.template(lit).whole(self.args(lit))
    }

    /// Writes literals of one slot and sign as one clause, with `list` in the varying places.
    fn spliced(&self, lits: &[Lit], list: impl FnOnce(Vec<String>) -> String) -> String {
        let template = self.template(lits[0]);
        let span = template.span(&self.varying(lits));
        self.around(template, lits, span, list)
    }

    fn around(
        &self,
        template: &Template,
        lits: &[Lit],
        span: Range<usize>,
        list: impl FnOnce(Vec<String>) -> String,
    ) -> String {
        let args = self.args(lits[0]);
        let items = lits.iter().map(|&it| template.fill(span.clone(), self.args(it))).collect();
        let [before, after] = [0..span.start, span.end..template.len()];
        template.fill(before, args) + &list(items) + &template.fill(after, args)
    }

    /// Says that one of some cells holds, as in "house 1 is red or blue".
    pub fn either(&self, cells: &[Lit]) -> String {
        let is_one_slot = cells.iter().all(|&it| self.are_alike(it, cells[0]));
        match cells {
            [only] => self.clause(*only),
            _ if is_one_slot && self.are_objects(cells) => {
                self.spliced(cells, |it| listed(it, "or"))
            }
            _ if is_one_slot && self.can_merge(Merge::Subjects, cells) => {
                let wording = self.wording(cells[0]);
                let span = wording.positive.span(&self.varying(cells));
                let is_at_the_end = span.len() == 1 && span.end == wording.subject;
                let span = if is_at_the_end { span } else { 0..wording.subject };
                self.around(&wording.positive, cells, span, |it| listed(it, "or"))
            }
            _ => listed(cells.iter().map(|&it| self.clause(it)).collect(), "or"),
        }
    }

    /// Says several denials of one subject, each run of them with a note after it.
    pub fn annotated(&self, runs: &[(Vec<Lit>, String)]) -> Option<String> {
        let lits: Vec<_> = runs.iter().flat_map(|(lits, _)| lits).copied().collect();
        let is_one_slot = lits.iter().all(|&it| self.are_alike(it, lits[0]));
        (lits.len() > 1 && is_one_slot && self.can_merge(Merge::Objects, &lits)).then(|| {
            self.spliced(&lits, |items| {
                let mut items = items.into_iter();
                let run = |(lits, note): &(Vec<Lit>, String)| {
                    listed(items.by_ref().take(lits.len()).collect(), "or") + note
                };
                joined(runs.iter().map(run).collect(), "or")
            })
        })
    }

    fn can_merge(&self, merge: Merge, lits: &[Lit]) -> bool {
        let wording = self.wording(lits[0]);
        let varying = self.varying(lits);
        match merge {
            Merge::Objects => {
                let span = self.template(lits[0]).span(&varying);
                let is_negated = wording.negation.is_some_and(|it| it < span.start);
                let is_after_verb = wording.subject > 0 && span.start > wording.subject;
                !span.is_empty() && if lits[0].is_positive() { is_after_verb } else { is_negated }
            }
            Merge::Subjects => {
                let rest = |it: &Template| it.places(wording.subject..it.len());
                let said = [rest(&wording.positive), rest(&wording.negative)].concat();
                wording.subject > 0 && varying.iter().all(|it| !said.contains(it))
            }
        }
    }

    fn merged(&self, merge: Merge, lits: &[Lit]) -> String {
        let wording = self.wording(lits[0]);
        let is_denial = !lits[0].is_positive();
        let subject = 0..wording.subject;
        match merge {
            _ if lits.len() == 1 => self.clause(lits[0]),
            Merge::Objects => {
                self.spliced(lits, |it| listed(it, if is_denial { "or" } else { "and" }))
            }
            Merge::Subjects if is_denial && wording.negation.is_some() => {
                self.around(&wording.positive, lits, subject, |items| match &items[..] {
                    [a, b] => format!("neither {a} nor {b}"),
                    _ => format!("none of {}", listed(items, "and")),
                })
            }
            Merge::Subjects if let Some(rest) = self.plural(lits[0]) => {
                listed(lits.iter().filter_map(|&it| self.subject(it)).collect(), "and") + &rest
            }
            Merge::Subjects => self.around(self.template(lits[0]), lits, subject, |items| {
                format!("each of {}", listed(items, "and"))
            }),
        }
    }

    /// Returns what a phrase says of its subject in the plural, if that is easy to tell.
    fn plural(&self, lit: Lit) -> Option<String> {
        let template = self.template(lit);
        let rest = template.fill(self.wording(lit).subject..template.len(), self.args(lit));
        match rest.split(' ').collect::<Vec<_>>()[..] {
            ["", "is", "a" | "an" | "the", ..] => None,
            ["", "is", ..] => Some(rest.replacen("is", "are", 1)),
            ["", "would" | "can" | "will" | "must" | "did" | "had", ..] => Some(rest),
            _ => None,
        }
    }

    /// Says that all these literals hold, in as few clauses as their phrases allow.
    pub fn all(&self, lits: &[Lit]) -> String {
        let mut left = lits.to_vec();
        let mut clauses = Vec::new();
        let mut last_subject = None;
        // A clause with the same subject as the last one is taken next, and leaves the subject out.
        while let Some(at) = left
            .iter()
            .position(|&it| last_subject.is_some() && self.subject(it) == last_subject)
            .or((!left.is_empty()).then_some(0))
        {
            left[..=at].rotate_right(1);
            let first = left[0];
            let company = |merge: Merge| {
                let mut members = vec![first];
                for &lit in left[1..].iter().filter(|&&it| self.are_alike(it, first)) {
                    let pair = [first, lit];
                    let shares_subject = merge == Merge::Subjects || self.are_objects(&pair);
                    members.extend((shares_subject && self.can_merge(merge, &pair)).then_some(lit));
                }
                // "Each of" is too stiff for just two.
                let is_denied = !first.is_positive() && self.wording(first).negation.is_some();
                if merge == Merge::Subjects
                    && members.len() == 2
                    && !is_denied
                    && self.plural(first).is_none()
                {
                    members.pop();
                }
                (merge, members)
            };
            let options = [Merge::Subjects, Merge::Objects].map(company).into_iter();
            let Some((merge, members)) = options.max_by_key(|(_, it)| it.len()) else { break };
            let clause = self.merged(merge, &members);
            let subject =
                self.subject(first).filter(|_| merge == Merge::Objects || members.len() == 1);
            let shared = subject.as_ref().filter(|_| subject == last_subject);
            match (shared.and_then(|it| clause.strip_prefix(it.as_str())), clauses.last_mut()) {
                (Some(rest), Some(last)) => *last = format!("{last} and{rest}"),
                _ => clauses.push(clause),
            }
            last_subject = subject;
            left.retain(|it| !members.contains(it));
        }
        joined(clauses, "and")
    }
}
