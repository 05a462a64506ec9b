//! Statements: their text, and what each says in first-order logic.

use std::fmt::{self, Display};

use super::formula::{Element, Formula, Name, Quantifier, Slot, Term, joined};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Facet {
    Single,
    Total,
    Distinct,
    OneToOne,
    Symmetric,
    Asymmetric,
    Transitive,
    Irreflexive,
    Inverse(Slot),
    Implies(Slot),
    Complete,
}

/// A rule. The key of an if-needed rule is its first conclusion, and that of an if-added rule is
/// the first step of its body.
#[derive(Clone, Debug, PartialEq)]
pub struct Rule {
    pub if_added: bool,
    /// The frame of the key, and the set that the rule is for.
    pub set: Option<(Term, Name)>,
    pub body: Vec<Formula>,
    pub conclusions: Vec<Formula>,
    /// The position of the step that is written with `known`, if any.
    pub known: Option<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Statement {
    Set(Name, Vec<Element>),
    Slot(Slot, Vec<Option<Name>>, Vec<Facet>),
    Unknown(Name),
    DomainOpen(usize),
    Subset(Name, Name),
    Disjoint(Name, Name),
    Fact(Formula),
    Rule(Rule),
    Axiom(Formula),
    Clue(Formula),
    Assume(Formula),
    /// A partition's name, and the text of its one region.
    Partition(Name, String),
}

/// A way to conclude a literal, for all values of the free variables.
pub struct Derivation {
    pub body: Formula,
    pub head: Formula,
}

impl Statement {
    /// Returns the formulas that are written in the statement.
    pub fn written(&self) -> Vec<&Formula> {
        match self {
            Self::Fact(formula)
            | Self::Axiom(formula)
            | Self::Clue(formula)
            | Self::Assume(formula) => vec![formula],
            Self::Rule(rule) => rule.body.iter().chain(&rule.conclusions).collect(),
            _ => Vec::new(),
        }
    }

    /// Returns the derivations that count towards the least model of a `complete` slot.
    pub fn derivations(&self) -> Vec<Derivation> {
        let derive =
            |body: &[Formula], head| Derivation { body: Formula::And(body.to_vec()), head };
        match self {
            Self::Fact(fact) => vec![derive(&[], fact.clone())],
            Self::Rule(rule) => {
                let guard = rule.set.clone().map(|(frame, set)| Formula::Isa(frame, set));
                let body: Vec<_> = guard.into_iter().chain(rule.body.iter().cloned()).collect();
                rule.conclusions.iter().map(|head| derive(&body, head.clone())).collect()
            }
            Self::Slot(slot, _, facets) => {
                let of_facet = |facet: &Facet| match facet {
                    Facet::Symmetric => vec![derive(&[slot.on([0, 1])], slot.on([1, 0]))],
                    Facet::Transitive => {
                        vec![derive(&[slot.on([0, 1]), slot.on([1, 2])], slot.on([0, 2]))]
                    }
                    Facet::Implies(other) => vec![derive(&[slot.on([0, 1])], other.on([0, 1]))],
                    Facet::Inverse(other) => {
                        vec![
                            derive(&[slot.on([0, 1])], other.on([1, 0])),
                            derive(&[other.on([0, 1])], slot.on([1, 0])),
                        ]
                    }
                    _ => Vec::new(),
                };
                facets.iter().flat_map(of_facet).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Returns all that the statement says, apart from `complete` and the size of the domain.
    pub fn sentences(&self) -> Vec<Formula> {
        let isa = |var, set| Formula::Isa(Term::Var(var), set);
        let mut said: Vec<_> =
            self.derivations().into_iter().map(|it| it.body.implies(it.head)).collect();
        match self {
            Self::Set(set, members) => {
                said.push(
                    isa(0, *set).iff(Formula::Or(
                        members.iter().map(|&it| Formula::equal(0, it)).collect(),
                    )),
                );
            }
            Self::Subset(small, large) => said.push(isa(0, *small).implies(isa(0, *large))),
            Self::Disjoint(one, other) => said.push(isa(0, *one).implies(isa(0, *other).negated())),
            Self::Axiom(formula) | Self::Clue(formula) | Self::Assume(formula) => {
                said.push(formula.clone())
            }
            Self::Slot(slot, sets, facets) => {
                let typed =
                    sets.iter().enumerate().filter_map(|(place, set)| Some(isa(place, (*set)?)));
                said.extend(typed.map(|member| slot.on(0..slot.arity).implies(member)));
                said.extend(facets.iter().flat_map(|facet| facet.constraints(*slot, sets)));
            }
            Self::Unknown(_)
            | Self::DomainOpen(_)
            | Self::Fact(_)
            | Self::Rule(_)
            | Self::Partition(..) => {}
        }
        said.into_iter().map(Formula::closed).collect()
    }
}

impl Facet {
    fn constraints(self, slot: Slot, sets: &[Option<Name>]) -> Vec<Formula> {
        let partners = |quantifier, place: usize| {
            Formula::Quantified(quantifier, vec![(1 - place, None)], slot.on([0, 1]).into())
        };
        let at_most_one = |place| partners(Quantifier::AtMost(1), place);
        let some = |place: usize| {
            Formula::Quantified(
                Quantifier::ForAll,
                vec![(place, sets[place])],
                partners(Quantifier::Exists, place).into(),
            )
        };
        let last = slot.arity.saturating_sub(1);
        let values = |quantifier| {
            Formula::Quantified(quantifier, vec![(last, None)], slot.on(0..=last).into())
        };
        match self {
            Self::Single => vec![values(Quantifier::AtMost(1))],
            Self::Distinct => vec![at_most_one(1)],
            Self::Total => {
                let key = sets[..last].iter().copied().enumerate().collect();
                vec![Formula::Quantified(
                    Quantifier::ForAll,
                    key,
                    values(Quantifier::Exists).into(),
                )]
            }
            Self::OneToOne => vec![at_most_one(0), at_most_one(1), some(0), some(1)],
            Self::Asymmetric => vec![slot.on([0, 1]).implies(slot.on([1, 0]).negated())],
            Self::Irreflexive => vec![slot.on([0, 0]).negated()],
            Self::Symmetric
            | Self::Transitive
            | Self::Inverse(_)
            | Self::Implies(_)
            | Self::Complete => Vec::new(),
        }
    }
}

impl Display for Facet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OneToOne => f.write_str("one_to_one"),
            Self::Inverse(other) => write!(f, "inverse {}", other.name),
            Self::Implies(other) => write!(f, "implies {}", other.name),
            word => f.write_str(&format!("{word:?}").to_lowercase()),
        }
    }
}

impl Statement {
    /// Returns the statement as meno text. Facts, rules, axioms and clues carry the label.
    pub fn text(&self, label: &str) -> String {
        match self {
            Self::Set(set, members) => format!("set {set} = {{{}}}.", joined(members, ", ")),
            Self::Slot(slot, sets, facets) => {
                let sets = joined(sets.iter().map(|set| set.unwrap_or("_")), ", ");
                let colon = if facets.is_empty() { "" } else { ": " };
                format!("slot {}({sets}){colon}{}.", slot.name, joined(facets, ", "))
            }
            Self::Unknown(name) => format!("unknown {name}."),
            Self::DomainOpen(count) => format!("domain open {count}."),
            Self::Subset(small, large) => format!("tell \"{label}\": subset({small}, {large})."),
            Self::Disjoint(one, other) => format!("tell \"{label}\": disjoint({one}, {other})."),
            Self::Fact(fact) => format!("tell \"{label}\": {fact}."),
            Self::Axiom(formula) => format!("axiom \"{label}\": {formula}."),
            Self::Clue(formula) => format!("clue \"{label}\": {formula}."),
            Self::Partition(name, region) => format!("partition {name}: {region}."),
            Self::Assume(literal) => format!("assume {literal}."),
            Self::Rule(rule) => {
                let set = rule.set.as_ref().map_or(String::new(), |(_, set)| format!(" for {set}"));
                let step = |(at, step)| {
                    format!("{}{step}", if rule.known == Some(at) { "known " } else { "" })
                };
                let body = joined(rule.body.iter().enumerate().map(step), ", ");
                let conclusions = joined(&rule.conclusions, ", ");
                if rule.if_added {
                    format!("rule \"{label}\"{set}: {body} -> {conclusions}.")
                } else {
                    format!("rule \"{label}\"{set}: {conclusions} <- {body}.")
                }
            }
        }
    }
}
