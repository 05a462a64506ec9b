//! `set`, `slot`, `unknown`, `partition` and `phrase`. Each gives false if it adds nothing.

use super::KnowledgeBase;
use super::failure::Failure;
use crate::engine::{LateUnknown, Limit};
use crate::explain::Namer;
use crate::store::{ClosedSet, Declaration, Frames, Mention, Phrase, Region, SlotId, Val};
use crate::syntax::ast::{self, Facet, Member, Name, Piece, Span};
use crate::syntax::{Code, Diagnostic, Number, Quoted, Remark};

/// About what a number of a range takes, as a frame and as a member of its set.
const BYTES_PER_MEMBER: usize = 100;

type Declared = Result<bool, Failure>;

const START_AGAIN: &str = "`reset.` empties the knowledge base, so that you can state it afresh";

fn unsupported(message: String, span: Span, help: &str) -> Diagnostic {
    Remark::new(message).at(span, "").help(help).error(Code::Unsupported)
}

fn push_new(slots: &mut Vec<SlotId>, slot: SlotId) {
    if !slots.contains(&slot) {
        slots.push(slot);
    }
}

impl KnowledgeBase {
    fn set_name(&mut self, name: &Name<'_>) -> Result<Val, Diagnostic> {
        let set = self.engine.words.name(&name.text, Mention::Stated);
        if self.engine.world().store.coreference.is_unknown(set) {
            let message =
                format!("`{}` is an unknown, and a declaration needs a set with an ordinary name", Quoted(&name.text));
            return Err(unsupported(message, name.span, "name the set itself"));
        }
        Ok(set)
    }

    pub(super) fn set(&mut self, name: &Name<'_>, listed: &[Member<'_>]) -> Declared {
        let (set, most) = (self.set_name(name)?, self.engine.limits().get(Limit::Frames));
        let mut members = Vec::new();
        for member in listed {
            match *member {
                Member::Constant(ref term) => {
                    members.push(self.engine.compiler().constant(term, Mention::Stated));
                    if members.last().is_some_and(|&last| self.engine.world().store.coreference.is_unknown(last)) {
                        let message = format!("`{term}` is an unknown, and a closed set lists ordinary names");
                        let help =
                            format!("list the things themselves, and tell `isa({term}, {}).`", Quoted(&name.text));
                        return Err(unsupported(message, term.span, &help).into());
                    }
                }
                Member::Range { first, last, span }
                    if last.abs_diff(first) >= most.saturating_sub(members.len()) as u64 =>
                {
                    let remark = Remark::new(format!("a closed set has at most {most} members")).at(span, "too many");
                    let help =
                        "for a bound on numbers use a comparison, such as `?n <= 1000`; `limit frames N.` allows more";
                    return Err(remark.help(help).error(Code::Limit).into());
                }
                Member::Range { first, last, .. } => {
                    self.engine.check_memory((last.abs_diff(first) as usize).saturating_mul(BYTES_PER_MEMBER))?;
                    members.extend((first..=last).map(|number| self.engine.words.number(Number::Integer(number))));
                }
            }
        }
        let members = ClosedSet::new(members);
        match self.engine.world().store.catalogue.closed_sets.get(&set) {
            None => Ok(self.engine.close_set(set, members).map(|()| true)?),
            Some(before) if **before == members => Ok(false),
            Some(before) => {
                let odd = |a: &ClosedSet, b: &ClosedSet| a.members().iter().copied().find(|&member| !b.lists(member));
                let label = |member| self.engine.words.label(member);
                let difference = (odd(&members, before).map(|new| format!("it did not have `{}`", label(new))))
                    .or_else(|| odd(before, &members).map(|old| format!("it had `{}`", label(old))));
                let remark = Remark::new(format!("the set `{}` was declared with other members", label(set)));
                Err(remark
                    .at(name.span, difference.unwrap_or_default())
                    .help(START_AGAIN)
                    .error(Code::Contradiction)
                    .into())
            }
        }
    }

    fn declarable(&mut self, name: &Name<'_>, arity: usize) -> Result<SlotId, Diagnostic> {
        let slot = self.engine.compiler().slot(name, arity, Mention::Stated)?;
        if slot.is_built_in() {
            let message = format!("`{}` is built in, and takes no declaration", name.text);
            return Err(unsupported(message, name.span, "write a rule instead, such as `isa(?x, ?s) -> has(?s, ?x).`"));
        }
        Ok(slot)
    }

    pub(super) fn slot(
        &mut self,
        name: &Name<'_>,
        args: &[Option<Name<'_>>],
        facets: &[(Facet<'_>, Span)],
    ) -> Declared {
        let slot = self.declarable(name, args.len())?;
        let sets =
            args.iter().map(|set| set.as_ref().map(|set| self.set_name(set)).transpose()).collect::<Result<_, _>>()?;
        let before = self.engine.world().store.catalogue.slots.get(&slot).cloned().unwrap_or_default();
        if before.sets.as_ref().is_some_and(|declared| *declared != sets) {
            let remark = Remark::new(format!("the slot `{}` was declared with other sets", Quoted(&name.text)));
            let help = format!("to add a facet, keep the sets of `{}`", Namer(&self.engine).declaration(slot, &before));
            return Err(remark.at(name.span, "").help(help).help(START_AGAIN).error(Code::Contradiction).into());
        }
        let mut declared = Declaration { sets: Some(sets), ..Declaration::clone(&before) };
        for (facet, span) in facets {
            if args.len() != 2 && !matches!(facet, Facet::Askable | Facet::Complete) {
                let remark = Remark::new(format!("`{facet}` is for slots with two arguments")).at(*span, "");
                return Err(remark.help("say it with a rule instead").error(Code::Arity).into());
            }
            match facet {
                Facet::Single => declared.at_most_one[0] = true,
                Facet::Distinct => declared.at_most_one[1] = true,
                Facet::Total => declared.at_least_one[0] = true,
                Facet::OneToOne => (declared.at_most_one, declared.at_least_one) = ([true; 2], [true; 2]),
                Facet::Transitive => declared.transitive = true,
                Facet::Asymmetric => declared.asymmetric = true,
                Facet::Irreflexive => declared.irreflexive = true,
                Facet::Askable => declared.askable = true,
                Facet::Complete => declared.complete = true,
                Facet::Symmetric => push_new(&mut declared.inverses, slot),
                Facet::Inverse(other) => push_new(&mut declared.inverses, self.declarable(other, 2)?),
                Facet::Implies(other) => {
                    push_new(&mut declared.implies, self.engine.compiler().slot(other, 2, Mention::Stated)?)
                }
            }
        }
        if declared == *before {
            return Ok(false);
        }
        Ok(self.engine.declare_slot(slot, declared).map(|()| true)?)
    }

    pub(super) fn unknowns(&mut self, names: &[Name<'_>]) -> Declared {
        let mut added = false;
        for name in names {
            let in_use = self.engine.words.find_name(&name.text).is_some();
            let frame = self.engine.words.name(&name.text, Mention::Stated);
            if self.engine.world().store.coreference.is_unknown(frame) {
                continue;
            }
            added = true;
            if !in_use {
                self.engine.declare_unknown(frame);
            } else if let Err(late) = self.engine.declare_unknown_late(frame) {
                let why = match late {
                    LateUnknown::IsSet => "a declaration names it as a set".into(),
                    LateUnknown::Listed(set) => format!("the closed set `{}` lists it", self.engine.words.label(set)),
                    LateUnknown::ToldApart => "what is known may rest on its being an ordinary name".into(),
                };
                let remark = Remark::new(format!("`{}` cannot become an unknown: {why}", Quoted(&name.text)));
                let remark = remark.at(name.span, "").help("declare unknowns before their first use").help(START_AGAIN);
                return Err(remark.error(Code::Unsupported).into());
            }
        }
        Ok(added)
    }

    pub(super) fn partition(&mut self, name: &Name<'_>, written: &[ast::Region<'_>]) -> Declared {
        let mut regions = Vec::new();
        for region in written {
            let slot = region.slot.as_ref().map(|slot| self.engine.words.slot(&slot.text, Mention::Stated));
            let frames = match &region.frames {
                ast::Frames::All => Frames::All,
                ast::Frames::In(set) => Frames::In(self.set_name(set)?),
                ast::Frames::One(frame) => Frames::One(self.engine.compiler().constant(frame, Mention::Stated)),
            };
            regions.push(Region { slot, frames });
        }
        Ok(self.engine.add_to_partition(&name.text, &regions)?)
    }

    /// A later phrase takes the place of an earlier.
    pub(super) fn phrase(
        &mut self,
        slot: &Name<'_>,
        arity: usize,
        positive: &[Piece],
        negative: Option<&[Piece]>,
    ) -> Declared {
        let slot = self.engine.compiler().slot(slot, arity, Mention::Stated)?;
        let phrase = Phrase { positive: positive.into(), negative: negative.map(Into::into) };
        Ok(self.engine.set_phrase(slot, phrase))
    }
}
