//! A record of the `set`, `slot` and `unknown` declarations.

use std::collections::{BTreeMap, BTreeSet};

use super::{Frame, Literal, Symbol, Term, read_frame};
use crate::syntax::ast::{self, Member, Statement};
use crate::syntax::{Code, Number};

/// A primitive facet. `one_to_one` is the first four together, and `symmetric` makes a slot its own
/// inverse.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Facet {
    Single,
    Distinct,
    Total,
    /// Like `total`, but from the range to the domain.
    Onto,
    Inverse(Symbol),
    Transitive,
    Asymmetric,
    Implies(Symbol),
    Irreflexive,
    Askable,
}

#[derive(Clone, Debug)]
pub struct Declarations {
    pub closed: BTreeMap<Frame, BTreeSet<Frame>>,
    /// The set at each place of a slot.
    pub places: BTreeMap<Symbol, Vec<Option<Frame>>>,
    pub facets: BTreeSet<(Symbol, Facet)>,
    /// The places that callers must bind.
    pub given: BTreeSet<(Symbol, usize)>,
    /// The unknowns, in the order in which they were declared.
    pub unknowns: Vec<Frame>,
}

impl Default for Declarations {
    fn default() -> Self {
        let inverses =
            [("isa", "member"), ("member", "isa"), ("disjoint", "disjoint"), ("same", "same")];
        let mut facets = BTreeSet::from(
            inverses.map(|(slot, other)| (slot.into(), Facet::Inverse(other.into()))),
        );
        facets.insert(("subset".into(), Facet::Transitive));
        Self {
            closed: BTreeMap::new(),
            places: BTreeMap::new(),
            facets,
            given: BTreeSet::new(),
            unknowns: Vec::new(),
        }
    }
}

impl Declarations {
    /// Records a declaration, and ignores any other statement.
    pub fn declare(&mut self, statement: &Statement) -> Result<(), Code> {
        match statement {
            Statement::Set { name, members } => {
                let members: BTreeSet<_> = members.iter().flat_map(expand).collect();
                if members.iter().any(|member| self.is_unknown(member)) {
                    return Err(Code::Unsupported);
                }
                declare_once(&mut self.closed, name.into(), members)?;
            }
            Statement::Slot { name, args, given, facets } => {
                let slot = Symbol::from(name.text.as_ref());
                let sets = args.iter().map(|set| set.as_ref().map(Frame::from)).collect();
                declare_once(&mut self.places, slot.clone(), sets)?;
                self.given.extend(given.iter().map(|&(place, _)| (slot.clone(), place)));
                facets.iter().for_each(|(facet, _)| self.add_facet(&slot, facet));
            }
            Statement::Unknown(names) => self.unknowns.extend(names.iter().map(Frame::from)),
            _ => {}
        }
        Ok(())
    }

    fn add_facet(&mut self, slot: &Symbol, facet: &ast::Facet) {
        let facets = match facet {
            ast::Facet::Single => vec![Facet::Single],
            ast::Facet::Distinct => vec![Facet::Distinct],
            ast::Facet::Total => vec![Facet::Total],
            ast::Facet::OneToOne => vec![Facet::Single, Facet::Distinct, Facet::Total, Facet::Onto],
            ast::Facet::Inverse(other) => {
                self.facets.insert((other.text.as_ref().into(), Facet::Inverse(slot.clone())));
                vec![Facet::Inverse(other.text.as_ref().into())]
            }
            ast::Facet::Symmetric => vec![Facet::Inverse(slot.clone())],
            ast::Facet::Transitive => vec![Facet::Transitive],
            ast::Facet::Asymmetric => vec![Facet::Asymmetric],
            ast::Facet::Implies(other) => vec![Facet::Implies(other.text.as_ref().into())],
            ast::Facet::Irreflexive => vec![Facet::Irreflexive],
            ast::Facet::Complete | ast::Facet::Many => Vec::new(),
            ast::Facet::Askable => vec![Facet::Askable],
        };
        self.facets.extend(facets.into_iter().map(|facet| (slot.clone(), facet)));
    }

    pub fn is_unknown(&self, frame: &Frame) -> bool {
        self.unknowns.contains(frame)
    }

    /// Returns the arguments that a caller must bind: the frame, and those that are `given`.
    pub fn inputs<'a>(&self, literal: &'a Literal) -> Vec<&'a Term> {
        let is_input = |place| place == 0 || self.given.contains(&(literal.slot.clone(), place));
        (0..).zip(&literal.args).filter(|(place, _)| is_input(*place)).map(|it| it.1).collect()
    }

    pub fn has(&self, slot: &Symbol, facet: Facet) -> bool {
        self.facets.contains(&(slot.clone(), facet))
    }

    pub fn set_at(&self, slot: &str, place: usize) -> Option<&Frame> {
        self.places.get(slot)?.get(place)?.as_ref()
    }

    /// Returns the members of the set at a place of a slot, if that set is closed.
    pub fn members_at(&self, slot: &str, place: usize) -> Option<&BTreeSet<Frame>> {
        self.closed.get(self.set_at(slot, place)?)
    }

    /// Returns true if `set` is closed, and `frame` is an ordinary name that it does not list.
    pub fn is_unlisted(&self, frame: &Frame, set: &Frame) -> bool {
        !self.is_unknown(frame)
            && self.closed.get(set).is_some_and(|members| !members.contains(frame))
    }

    pub fn is_outside(&self, slot: &str, place: usize, frame: &Frame) -> bool {
        self.set_at(slot, place).is_some_and(|set| self.is_unlisted(frame, set))
    }

    /// Returns the slot and every slot that inverses tie to it, each with whether its arguments are
    /// swapped.
    pub fn mirrors(&self, slot: &Symbol) -> Vec<(Symbol, bool)> {
        let mut found = vec![(slot.clone(), false)];
        let mut next = 0;
        while let Some((slot, swapped)) = found.get(next).cloned() {
            for (owner, facet) in &self.facets {
                if let Facet::Inverse(other) = facet
                    && *owner == slot
                    && !found.contains(&(other.clone(), !swapped))
                {
                    found.push((other.clone(), !swapped));
                }
            }
            next += 1;
        }
        found
    }
}

fn declare_once<K: Ord, V: PartialEq + Clone>(
    table: &mut BTreeMap<K, V>,
    key: K,
    value: V,
) -> Result<(), Code> {
    if *table.entry(key).or_insert_with(|| value.clone()) == value {
        Ok(())
    } else {
        Err(Code::Contradiction)
    }
}

fn expand(member: &Member) -> Vec<Frame> {
    match member {
        Member::Constant(term) => vec![read_frame(term)],
        Member::Range { first, last, .. } => {
            (*first..=*last).map(|n| Frame::Number(Number::Integer(n))).collect()
        }
    }
}
