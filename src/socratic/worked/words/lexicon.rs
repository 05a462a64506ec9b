//! Says a literal, or a part of one, in the puzzle's own phrases.

use rustc_hash::{FxHashMap, FxHashSet};

use super::template::{Template, Wording};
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

    pub(super) fn args(&self, lit: Lit) -> &[Value] {
        &self.fact(lit).args
    }

    pub(super) fn wording(&self, lit: Lit) -> &Wording {
        &self.wordings[self.slots[lit.atom()]]
    }

    pub(super) fn template(&self, lit: Lit) -> &Template {
        let wording = self.wording(lit);
        if lit.is_positive() { &wording.positive } else { &wording.negative }
    }

    /// Whether two literals have the same slot and the same sign.
    pub fn are_alike(&self, a: Lit, b: Lit) -> bool {
        (self.slots[a.atom()], a.is_positive()) == (self.slots[b.atom()], b.is_positive())
    }

    /// Returns the places in which some atoms of one slot differ.
    pub(super) fn varying(&self, lits: &[Lit]) -> Vec<usize> {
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
        let wording = self.wording(cell);
        match (self.subject(cell), wording.value_noun()) {
            (Some(subject), _) if wording.states_a_value() => subject,
            (Some(subject), Some(noun)) => format!("{subject}'s {noun}"),
            _ => {
                let fact = self.fact(cell);
                let frame: Vec<_> = fact.args[..fact.args.len() - 1].iter().map(name).collect();
                format!("the {} of {}", fact.slot.replace('_', " "), frame.join(", "))
            }
        }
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

    /// Says a literal with other arguments in place of its own.
    pub fn filled(&self, lit: Lit, args: &[Value]) -> String {
        self.template(lit).whole(args)
    }
}
