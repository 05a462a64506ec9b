//! `set`, `slot`, `unknown`, `partition`, `phrase` and `rdf`.

use crate::compile::asks_without;
use crate::engine::{Engine, LateUnknown, Limit};
use crate::explain::Namer;
use crate::formats::rdf;
use crate::session::failure::Failure;
use crate::store::{ClosedSet, Declaration, Frames, Mask, Mention, Phrase, Region, SlotId, Val};
use crate::syntax::ast::{self, Facet, Member, Name, Piece, Span};
use crate::syntax::{Code, Diagnostic, Number, Quoted, Remark};

/// About how many bytes a number of a range takes, as a frame and as a member of its set.
const BYTES_PER_MEMBER: usize = 100;

/// The result of a declaration, which is false if it added nothing.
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

/// Returns the frame of a set, which must not be an unknown.
fn set_name(engine: &mut Engine, name: &Name<'_>) -> Result<Val, Diagnostic> {
    let set = engine.words.name(&name.text, Mention::Stated);
    if engine.world().store.coreference.is_unknown(set) {
        let message = format!(
            "`{}` is an unknown, and a declaration needs a set with an ordinary name",
            Quoted(&name.text)
        );
        return Err(unsupported(message, name.span, "name the set itself"));
    }
    Ok(set)
}

pub fn set(engine: &mut Engine, name: &Name<'_>, listed: &[Member<'_>]) -> Declared {
    let set = set_name(engine, name)?;
    let most = engine.limits().get(Limit::Frames);
    let mut members = Vec::new();
    for member in listed {
        match *member {
            Member::Constant(ref term) => {
                members.push(engine.compiler().constant(term, Mention::Stated));
                if members
                    .last()
                    .is_some_and(|&last| engine.world().store.coreference.is_unknown(last))
                {
                    let message =
                        format!("`{term}` is an unknown, and a closed set lists ordinary names");
                    let help = format!(
                        "list the things themselves, and tell `isa({term}, {}).`",
                        Quoted(&name.text)
                    );
                    return Err(unsupported(message, term.span, &help).into());
                }
            }
            Member::Range { first, last, span }
                if last.abs_diff(first) >= most.saturating_sub(members.len()) as u64 =>
            {
                let remark = Remark::new(format!("a closed set has at most {most} members"))
                    .at(span, "too many");
                let help = "for a bound on numbers use a comparison, such as `?n <= 1000`; `limit frames N.` allows more";
                return Err(remark.help(help).error(Code::Limit).into());
            }
            Member::Range { first, last, .. } => {
                engine.check_memory(
                    (last.abs_diff(first) as usize).saturating_mul(BYTES_PER_MEMBER),
                )?;
                members.extend(
                    (first..=last).map(|number| engine.words.number(Number::Integer(number))),
                );
            }
        }
    }
    let members = ClosedSet::new(members);
    match engine.world().store.catalogue.closed_sets.get(&set) {
        None => Ok(engine.close_set(set, members).map(|()| true)?),
        Some(before) if **before == members => Ok(false),
        Some(before) => {
            let odd = |a: &ClosedSet, b: &ClosedSet| {
                a.members().iter().copied().find(|&member| !b.lists(member))
            };
            let label = |member| engine.words.label(member);
            let difference = (odd(&members, before)
                .map(|new| format!("it did not have `{}`", label(new))))
            .or_else(|| odd(before, &members).map(|old| format!("it had `{}`", label(old))));
            let remark =
                Remark::new(format!("the set `{}` was declared with other members", label(set)));
            Err(remark
                .at(name.span, difference.unwrap_or_default())
                .help(START_AGAIN)
                .error(Code::Contradiction)
                .into())
        }
    }
}

/// Returns a slot that may take a declaration, which a built-in one may not.
fn declarable(engine: &mut Engine, name: &Name<'_>, arity: usize) -> Result<SlotId, Diagnostic> {
    let slot = engine.compiler().slot(name, arity, Mention::Stated)?;
    if slot.is_built_in() {
        let message = format!("`{}` is built in, and takes no declaration", name.text);
        return Err(unsupported(
            message,
            name.span,
            "write a rule instead, such as `isa(?x, ?s) -> has(?s, ?x).`",
        ));
    }
    Ok(slot)
}

pub fn slot(
    engine: &mut Engine,
    name: &Name<'_>,
    args: &[Option<Name<'_>>],
    given: &[(usize, Span)],
    facets: &[(Facet<'_>, Span)],
) -> Declared {
    let slot = declarable(engine, name, args.len())?;
    let sets = args
        .iter()
        .map(|set| set.as_ref().map(|set| set_name(engine, set)).transpose())
        .collect::<Result<_, _>>()?;
    let before = engine.world().store.catalogue.slots.get(&slot).cloned().unwrap_or_default();
    if before.sets.as_ref().is_some_and(|declared| *declared != sets) {
        let remark =
            Remark::new(format!("the slot `{}` was declared with other sets", Quoted(&name.text)));
        let help = format!(
            "to add a facet, keep the sets of `{}`",
            Namer(engine).declaration(slot, &before)
        );
        return Err(remark
            .at(name.span, "")
            .help(help)
            .help(START_AGAIN)
            .error(Code::Contradiction)
            .into());
    }
    let mut declared = Declaration { sets: Some(sets), ..Declaration::clone(&before) };
    for &(place, span) in given.iter().filter(|&&(place, _)| !before.given.has(place)) {
        check_callers(engine, slot, place, span)?;
        declared.given = declared.given.with(place);
    }
    for (facet, span) in facets {
        let (fits, arguments) = match facet {
            Facet::Askable | Facet::Complete => (true, ""),
            Facet::Single | Facet::Total | Facet::Many => {
                (args.len() >= 2, "two or more arguments")
            }
            _ => (args.len() == 2, "two arguments"),
        };
        if !fits {
            let remark =
                Remark::new(format!("`{facet}` is for slots with {arguments}")).at(*span, "");
            return Err(remark.help("say it with a rule instead").error(Code::Arity).into());
        }
        match facet {
            Facet::Single => declared.at_most_one[0] = true,
            Facet::Distinct => declared.at_most_one[1] = true,
            Facet::Total => declared.at_least_one[0] = true,
            Facet::OneToOne => {
                (declared.at_most_one, declared.at_least_one) = ([true; 2], [true; 2])
            }
            Facet::Transitive => declared.transitive = true,
            Facet::Asymmetric => declared.asymmetric = true,
            Facet::Irreflexive => declared.irreflexive = true,
            Facet::Askable => declared.askable = true,
            Facet::Many => declared.many = true,
            Facet::Complete => declared.complete = true,
            Facet::Symmetric => push_new(&mut declared.inverses, slot),
            Facet::Inverse(other) => {
                push_new(&mut declared.inverses, declarable(engine, other, 2)?)
            }
            Facet::Implies(other) => {
                push_new(&mut declared.implies, engine.compiler().slot(other, 2, Mention::Stated)?)
            }
        }
    }
    if declared == *before {
        return Ok(false);
    }
    Ok(engine.declare_slot(slot, declared).map(|()| true)?)
}

/// Refuses to make an argument `given` if a rule asks the slot without binding it.
fn check_callers(
    engine: &Engine,
    slot: SlotId,
    place: usize,
    span: Span,
) -> Result<(), Diagnostic> {
    let mut rules = engine.world().program.rules();
    let Some((_, rule)) =
        rules.find(|(_, it)| asks_without(&engine.words, it, slot, Mask::only(place)))
    else {
        return Ok(());
    };
    Err(Remark::new(format!("`{}` asks this slot without binding this argument", rule.text))
        .at(span, "")
        .help("declare `given` before the rules of the slot, and bind the argument in each call")
        .error(Code::Unsafe))
}

pub fn unknowns(engine: &mut Engine, names: &[Name<'_>]) -> Declared {
    let mut added = false;
    for name in names {
        let in_use = engine.words.find_name(&name.text).is_some();
        let frame = engine.words.name(&name.text, Mention::Stated);
        if engine.world().store.coreference.is_unknown(frame) {
            continue;
        }
        added = true;
        if !in_use {
            engine.declare_unknown(frame);
        } else if let Err(late) = engine.declare_unknown_late(frame) {
            let why = match late {
                LateUnknown::IsSet => "a declaration names it as a set".into(),
                LateUnknown::Listed(set) => {
                    format!("the closed set `{}` lists it", engine.words.label(set))
                }
                LateUnknown::ToldApart => {
                    "what is known may rest on its being an ordinary name".into()
                }
            };
            let remark =
                Remark::new(format!("`{}` cannot become an unknown: {why}", Quoted(&name.text)));
            let remark = remark
                .at(name.span, "")
                .help("declare unknowns before their first use")
                .help(START_AGAIN);
            return Err(remark.error(Code::Unsupported).into());
        }
    }
    Ok(added)
}

pub fn partition(engine: &mut Engine, name: &Name<'_>, written: &[ast::Region<'_>]) -> Declared {
    let mut regions = Vec::new();
    for region in written {
        let slot = region.slot.as_ref().map(|slot| engine.words.slot(&slot.text, Mention::Stated));
        let frames = match &region.frames {
            ast::Frames::All => Frames::All,
            ast::Frames::In(set) => Frames::In(set_name(engine, set)?),
            ast::Frames::One(frame) => {
                Frames::One(engine.compiler().constant(frame, Mention::Stated))
            }
        };
        regions.push(Region { slot, frames });
    }
    Ok(engine.add_to_partition(&name.text, &regions)?)
}

/// Sets the phrase of a slot, in place of any earlier one.
pub fn phrase(
    engine: &mut Engine,
    slot: &Name<'_>,
    arity: usize,
    positive: &[Piece],
    negative: Option<&[Piece]>,
) -> Declared {
    let slot = engine.compiler().slot(slot, arity, Mention::Stated)?;
    let phrase = Phrase { positive: positive.into(), negative: negative.map(Into::into) };
    Ok(engine.set_phrase(slot, phrase))
}

/// Declares which RDF term a name stands for.
pub fn rdf_term(engine: &mut Engine, name: &Name<'_>, written: &Name<'_>) -> Declared {
    let Some(term) = rdf::term(&written.text).map(|term| rdf::spelling(&term)) else {
        let remark =
            Remark::new("this is no absolute IRI, blank node or literal").at(written.span, "");
        let help = "write it as N-Triples does: `rdf Ann = \"<http://example.org/Ann>\".`";
        return Err(remark.help(help).error(Code::Syntax).into());
    };
    let catalogue = &engine.world().store.catalogue;
    let (message, span) = match (catalogue.terms.term(&name.text), catalogue.terms.name(&term)) {
        (None, None) => {
            engine.name_term(&name.text, &term);
            return Ok(true);
        }
        (Some(same), _) if **same == *term => return Ok(false),
        (Some(other), _) => {
            (format!("`{}` stands for {other} already", Quoted(&name.text)), name.span)
        }
        (_, Some(other)) => {
            (format!("this term is called `{}` already", Quoted(other)), written.span)
        }
    };
    let help = "a name has one term and a term one name: choose it before the import, or `undo` back to there";
    Err(Remark::new(message).at(span, "").help(help).error(Code::Contradiction).into())
}
