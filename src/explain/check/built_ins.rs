//! Checks that a declaration licenses a step that cites a built-in inference.

use std::collections::BTreeSet;

use super::equality::Equality;
use crate::store::BuiltIn;
use crate::syntax::ast::Sign::{self, Negative, Positive};
use crate::testing::properties::logic::{Atom, Declarations, Facet, Frame, Symbol};

/// The sign, slot and two arguments of a binary fact, in a form that suits pattern matching.
type Pair<'a> = (Sign, &'a str, &'a Frame, &'a Frame);

fn pair(fact: &Atom) -> Option<Pair<'_>> {
    match &fact.args[..] {
        [a, b] => Some((fact.sign, &fact.slot, a, b)),
        _ => None,
    }
}

/// Returns true if the built-in inference leads from the premises to the claim, which is `None` for
/// a contradiction.
pub fn gives(
    built_in: BuiltIn,
    premises: &[&Atom],
    claim: Option<&Atom>,
    declared: &Declarations,
) -> bool {
    match (built_in, premises, claim) {
        (BuiltIn::Clash, [fact, other], None) => fact.opposite() == **other,
        (BuiltIn::Substitute, [fact, equals @ ..], Some(claim)) => {
            let equality = Equality::of(equals, declared);
            equals.iter().all(|premise| premise.is(Positive, "same"))
                && equality.fact(fact) == equality.fact(claim)
        }
        (BuiltIn::Typing, [fact], Some(claim)) => {
            let typed = |(place, frame)| {
                declared
                    .set_at(&fact.slot, place)
                    .is_some_and(|set| pair(claim) == Some((Positive, "isa", frame, set)))
            };
            fact.sign == Positive && fact.args.iter().enumerate().any(typed)
        }
        (BuiltIn::Outside, [], Some(claim)) => {
            let outside = |(place, frame)| declared.is_outside(&claim.slot, place, frame);
            claim.sign == Negative && claim.args.iter().enumerate().any(outside)
        }
        (BuiltIn::Single | BuiltIn::OtherValue, [fact, ..], Some(claim)) if fact.args.len() > 2 => {
            wide_single(built_in, premises, claim, declared)
        }
        (BuiltIn::LastValue, _, Some(claim)) if claim.args.len() > 2 => {
            wide_last_value(premises, claim, declared)
        }
        (BuiltIn::LastValue, ..) => last_value(Facet::Total, 0, premises, claim, declared),
        (BuiltIn::LastFrame, ..) => last_value(Facet::Onto, 1, premises, claim, declared),
        (BuiltIn::LastMember, [membership, denials @ ..], _) => {
            let Some((Positive, "isa", frame, set)) = pair(membership) else { return false };
            let choice = |member: &Frame| Atom::new(Positive, "same", &[frame, member]);
            declared
                .closed
                .get(set)
                .is_some_and(|members| eliminates(members, choice, denials, claim))
        }
        _ => {
            let premises: Option<Vec<_>> = premises.iter().copied().map(pair).collect();
            premises
                .zip(claim.and_then(pair))
                .is_some_and(|(premises, claim)| binary(built_in, &premises, claim, declared))
        }
    }
}

/// Checks the built-in inferences whose premises and conclusion all have two arguments.
fn binary(built_in: BuiltIn, premises: &[Pair], claim: Pair, declared: &Declarations) -> bool {
    let has = |slot: &str, facet| declared.has(&slot.into(), facet);
    let (sign, slot, x, y) = claim;
    let differ = |a: &Frame, b: &Frame, denial: &[Pair]| match denial {
        [] => a != b && !declared.is_unknown(a) && !declared.is_unknown(b),
        _ => denial == [(Negative, "same", a, b)] || denial == [(Negative, "same", b, a)],
    };
    let listed = |place, frame| {
        declared.members_at(slot, place).is_some_and(|members| members.contains(frame))
    };
    let equates = |a, b| claim == (Positive, "same", a, b) || claim == (Positive, "same", b, a);
    match (built_in, premises) {
        (BuiltIn::Listed, []) => {
            (sign, slot) == (Positive, "isa")
                && declared.closed.get(y).is_some_and(|members| members.contains(x))
        }
        (BuiltIn::Unlisted, []) => match claim {
            (Negative, "isa", frame, set) | (Negative, "member", set, frame) => {
                declared.is_unlisted(frame, set)
            }
            _ => false,
        },
        (BuiltIn::Irreflexive, []) => sign == Negative && x == y && has(slot, Facet::Irreflexive),
        (BuiltIn::DifferentNames, []) => (sign, slot) == (Negative, "same") && differ(x, y, &[]),
        (BuiltIn::Identity, []) => claim == (Positive, "same", x, x),
        (BuiltIn::Member, &[(from_sign, from, a, b)]) => {
            matches!((from, slot), ("isa", "member") | ("member", "isa"))
                && (sign, x, y) == (from_sign, b, a)
        }
        (BuiltIn::Inverse, &[(from_sign, from, a, b)]) => {
            has(from, Facet::Inverse(slot.into())) && (sign, x, y) == (from_sign, b, a)
        }
        (BuiltIn::Symmetric, &[premise]) => {
            has(slot, Facet::Inverse(slot.into())) && premise == (sign, slot, y, x)
        }
        (BuiltIn::Asymmetric, &[(Positive, from, a, b)]) => {
            has(from, Facet::Asymmetric) && claim == (Negative, from, b, a)
        }
        (BuiltIn::Implies, &[(Positive, from, a, b)]) => {
            has(from, Facet::Implies(slot.into())) && (sign, x, y) == (Positive, a, b)
        }
        (
            BuiltIn::Inherit,
            &[
                (Positive, from @ ("isa" | "subset"), frame, set),
                (Positive, "subset", below, above),
            ],
        ) => set == below && claim == (Positive, from, frame, above),
        (
            BuiltIn::Disjoint,
            &[(Positive, "isa", frame, set), (Positive, "disjoint", one, other)],
        ) => set == one && claim == (Negative, "isa", frame, other),
        (BuiltIn::Transitive, &[(Positive, from, a, b), second]) => {
            has(from, Facet::Transitive)
                && second == (Positive, from, b, y)
                && claim == (Positive, from, a, y)
        }
        (BuiltIn::Single, &[(Positive, from, frame, a), second @ (.., b)]) => {
            has(from, Facet::Single) && second == (Positive, from, frame, b) && equates(a, b)
        }
        (BuiltIn::Distinct, &[(Positive, from, a, value), second @ (_, _, b, _)]) => {
            has(from, Facet::Distinct) && second == (Positive, from, b, value) && equates(a, b)
        }
        (BuiltIn::OtherValue, &[(Positive, from, frame, value), ref denial @ ..]) => {
            has(from, Facet::Single)
                && claim == (Negative, from, frame, y)
                && listed(1, y)
                && differ(value, y, denial)
        }
        (BuiltIn::OtherFrame, &[(Positive, from, frame, value), ref denial @ ..]) => {
            has(from, Facet::Distinct)
                && claim == (Negative, from, x, value)
                && listed(0, x)
                && differ(frame, x, denial)
        }
        _ => false,
    }
}

/// Returns the same atom with another last argument.
fn with_value(atom: &Atom, value: &Frame) -> Atom {
    let key = atom.args[..atom.args.len() - 1].iter();
    Atom::new(atom.sign, &atom.slot, &Vec::from_iter(key.chain([value])))
}

/// Checks what `single` concludes from a value of a slot with three or more arguments.
fn wide_single(
    built_in: BuiltIn,
    premises: &[&Atom],
    claim: &Atom,
    declared: &Declarations,
) -> bool {
    let [fact, rest @ ..] = premises else { return false };
    let last = fact.args.len() - 1;
    let value = &fact.args[last];
    let relates = |atom: &Atom, sign, other| {
        [(value, other), (other, value)]
            .iter()
            .any(|&(a, b)| pair(atom) == Some((sign, "same", a, b)))
    };
    let follows = match (built_in, rest) {
        (BuiltIn::Single, [second]) => second.args.last().is_some_and(|other| {
            **second == with_value(fact, other) && relates(claim, Positive, other)
        }),
        (BuiltIn::OtherValue, _) => claim.args.last().is_some_and(|other| {
            let differs = match rest {
                [] => value != other && !declared.is_unknown(value),
                [denial] => relates(denial, Negative, other),
                _ => false,
            };
            differs
                && *claim == with_value(fact, other).opposite()
                && declared.members_at(&fact.slot, last).is_some_and(|all| all.contains(other))
        }),
        _ => false,
    };
    follows && fact.sign == Positive && declared.has(&fact.slot, Facet::Single)
}

/// Checks an inference by elimination on a slot with three or more arguments.
fn wide_last_value(premises: &[&Atom], claim: &Atom, declared: &Declarations) -> bool {
    let last = claim.args.len() - 1;
    let is_in_domain = |(place, frame): (usize, &Frame)| {
        declared
            .set_at(&claim.slot, place)
            .is_none_or(|set| premises.contains(&&Atom::new(Positive, "isa", &[frame, set])))
    };
    let is_left = |members| eliminates(members, |it| with_value(claim, it), premises, Some(claim));
    claim.sign == Positive
        && declared.has(&claim.slot, Facet::Total)
        && claim.args[..last].iter().enumerate().all(is_in_domain)
        && declared.members_at(&claim.slot, last).is_some_and(is_left)
}

/// Checks an inference by elimination, in which the argument at `place` is fixed and the other
/// ranges over its closed set.
fn last_value(
    facet: Facet,
    place: usize,
    premises: &[&Atom],
    claim: Option<&Atom>,
    declared: &Declarations,
) -> bool {
    let by_slot = |slot: &Symbol| {
        let members = declared.members_at(slot, 1 - place)?;
        let (frame, denials) = match declared.set_at(slot, place) {
            Some(domain) => match pair(premises.first()?)? {
                (Positive, "isa", frame, set) if set == domain => (frame, &premises[1..]),
                _ => return None,
            },
            None if members.is_empty() => return Some(claim.is_none()),
            None => (claim.or(premises.first().copied())?.args.get(place)?, premises),
        };
        let choice = |member: &Frame| {
            Atom::new(Positive, slot, &if place == 0 { [frame, member] } else { [member, frame] })
        };
        Some(eliminates(members, choice, denials, claim))
    };
    declared
        .facets
        .iter()
        .any(|(slot, declared_facet)| *declared_facet == facet && by_slot(slot) == Some(true))
}

/// Returns true if each member's choice is either denied or claimed, and the claim, if there is
/// one, is among the choices.
fn eliminates(
    members: &BTreeSet<Frame>,
    choice: impl Fn(&Frame) -> Atom,
    denials: &[&Atom],
    claim: Option<&Atom>,
) -> bool {
    let choices: Vec<_> = members.iter().map(choice).collect();
    claim.is_none_or(|claim| choices.contains(claim))
        && choices
            .iter()
            .all(|choice| claim == Some(choice) || denials.contains(&&choice.opposite()))
}
