//! Says what a built-in inference does, for a reader who has not seen the declarations.

use crate::engine::Engine;
use crate::store::{BuiltIn, Label, Side, SlotId};

/// Returns the reason in plain words, or `None` if its usual description is plain already.
pub fn plain_reason(engine: &Engine, built_in: BuiltIn, slot: SlotId) -> Option<String> {
    let declared = engine.world().store.catalogue.slots.get(&slot);
    let set = |side: Side| {
        let sets = declared?.sets.as_ref().filter(|sets| sets.len() == 2)?;
        let Label::Name(name) = engine.words.label(sets[side.place()]?) else { return None };
        Some(name.replace('_', " "))
    };
    let at_most_one = |side: Side, verb: &str| {
        let is_total = declared.is_some_and(|it| it.at_least_one[side.place()]);
        let count = if is_total { "just one" } else { "at most one" };
        match (set(side), set(side.other())) {
            (Some(own), Some(other)) => format!("each of the {own} {verb} {count} of the {other}"),
            _ => "there can be only one".into(),
        }
    };
    let last = |side: Side| match set(side) {
        Some(set) => format!("none of the other {set} is left"),
        None => "no other is left".into(),
    };
    Some(match built_in {
        BuiltIn::Single | BuiltIn::OtherValue => at_most_one(Side::Frame, "has"),
        BuiltIn::Distinct | BuiltIn::OtherFrame => at_most_one(Side::Value, "goes with"),
        BuiltIn::LastValue => last(Side::Value),
        BuiltIn::LastFrame => last(Side::Frame),
        BuiltIn::Listed => "it is on the list".into(),
        BuiltIn::Unlisted => "it is not on the list".into(),
        BuiltIn::LastMember => "no other is left".into(),
        BuiltIn::Disjoint => "nothing is in both".into(),
        BuiltIn::Typing => "nothing else fits there".into(),
        BuiltIn::Outside => "that is not one of the choices".into(),
        BuiltIn::Member | BuiltIn::Inverse => "the same, put the other way round".into(),
        BuiltIn::Symmetric => "it holds both ways round".into(),
        BuiltIn::Transitive => "it carries along the chain".into(),
        BuiltIn::Asymmetric => "it cannot hold both ways round".into(),
        BuiltIn::Irreflexive => "it never holds between a thing and itself".into(),
        BuiltIn::Implies => "the one implies the other".into(),
        BuiltIn::Inherit
        | BuiltIn::DifferentNames
        | BuiltIn::Identity
        | BuiltIn::Substitute
        | BuiltIn::Clash => return None,
    })
}
