//! The wording of what `lower` refuses, with the reordering, inverse slot or set that would work.

use super::{Lowerer, Purpose, variables_in};
use crate::compile::Schema;
use crate::store::{Declaration, MAX_ARITY};
use crate::syntax::ast::{Comparator, Description, Literal, Name, Part, Rule, RuleKind, Span, Step, Term, TermKind};
use crate::syntax::{Code, Diagnostic, Quoted, Remark};

/// Longer paths are not searched for a better order.
const REORDERED: usize = 101;

/// What is being read.
#[derive(Clone, Copy)]
pub enum Context<'s> {
    Path(&'s [Step<'s>]),
    Rule(&'s Rule<'s>),
    Fact,
}

impl<'s> Context<'s> {
    fn steps(self) -> &'s [Step<'s>] {
        match self {
            Self::Path(path) => path,
            Self::Rule(rule) => &rule.path,
            Self::Fact => &[],
        }
    }
}

/// Why a variable had to be bound.
#[derive(Clone, Copy)]
pub enum Need<'s> {
    Frame(&'s Literal<'s>),
    /// What follows an `of`, or the `in` of an `every`.
    Owner,
    Sum,
    Comparison,
    Conclusion,
    Fact,
}

pub fn is_ground(term: &Term<'_>) -> bool {
    match &term.kind {
        TermKind::Name(_) | TermKind::Number(_) => true,
        TermKind::Variable(_) | TermKind::Any | TermKind::Aggregate(_) | TermKind::Of(_) => false,
        TermKind::Compound(_) => term.leaves().all(is_ground),
        TermKind::Negate(inner) => is_ground(inner),
        TermKind::Call(_, args) => args.iter().all(is_ground),
        TermKind::Binary(_, sides) => sides.iter().all(is_ground),
    }
}

fn variable<'s>(term: &'s Term<'_>) -> Option<&'s str> {
    if let TermKind::Variable(name) = &term.kind { Some(name) } else { None }
}

fn is_bound<'s>(term: &'s Term<'s>, bound: &[&'s str]) -> bool {
    match &term.kind {
        TermKind::Name(_) | TermKind::Number(_) => true,
        TermKind::Variable(name) => bound.contains(&name.as_ref()),
        TermKind::Any => false,
        TermKind::Compound(_) => term.leaves().all(|leaf| is_bound(leaf, bound)),
        TermKind::Of(of) => is_bound(&of.1, bound),
        TermKind::Negate(inner) => is_bound(inner, bound),
        TermKind::Call(_, args) => args.iter().all(|arg| is_bound(arg, bound)),
        TermKind::Binary(_, sides) => sides.iter().all(|side| is_bound(side, bound)),
        TermKind::Aggregate(aggregate) => {
            let mut bound = bound.to_vec();
            aggregate.path.iter().all(|step| take(step, &mut bound))
        }
    }
}

/// Whether a step can come next; if so, adds what it binds.
fn take<'s>(step: &'s Step<'s>, bound: &mut Vec<&'s str>) -> bool {
    match step {
        Step::Literal(literal) | Step::Known(literal) => {
            let is_open = |place, term: &Term<'_>| {
                place > 0 && term.leaves().any(|it| matches!(it.kind, TermKind::Variable(_) | TermKind::Any))
            };
            let ready =
                literal.args.iter().enumerate().all(|(place, term)| is_open(place, term) || is_bound(term, bound));
            bound.extend(literal.args.iter().flat_map(Term::leaves).filter_map(variable).filter(|_| ready));
            ready
        }
        // A variable that is not bound yet would become local, and change the meaning.
        Step::Unless(literal) => literal
            .args
            .iter()
            .enumerate()
            .all(|(place, term)| place > 0 && matches!(term.kind, TermKind::Any) || is_bound(term, bound)),
        Step::Every(_) | Step::Describe(_) => false,
        Step::Compare(comparison) => {
            let mut unbound = [&comparison.left, &comparison.right].into_iter().filter(|side| !is_bound(side, bound));
            match (unbound.next().map(variable), unbound.next()) {
                (None, _) => true,
                (Some(Some(target)), None) if comparison.comparator == Comparator::Equal => {
                    bound.push(target);
                    true
                }
                _ => false,
            }
        }
    }
}

/// The steps in an order that is an access path, as near as can be to the one written.
fn reordered<'s>(steps: impl Iterator<Item = &'s Step<'s>>, mut bound: Vec<&'s str>) -> Option<Vec<Step<'s>>> {
    let (mut left, mut order): (Vec<_>, _) = (steps.collect(), Vec::new());
    while !left.is_empty() {
        let next = left.iter().take(REORDERED).position(|step| take(step, &mut bound))?;
        order.push(left.remove(next).clone());
    }
    Some(order)
}

fn listed(steps: &[Step<'_>]) -> String {
    steps.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ")
}

fn reordering(context: Context<'_>) -> Option<String> {
    let rule = match context {
        Context::Fact => return None,
        Context::Path(path) => return reordered(path.iter(), Vec::new()).map(|path| listed(&path)),
        Context::Rule(rule) => rule,
    };
    let keyed = if matches!(rule.kind, RuleKind::IfAdded(_)) { MAX_ARITY } else { 1 };
    // No order of the later steps helps a sum in the key.
    let keys: Vec<_> = rule.key.args.iter().filter_map(variable).collect();
    if keyed > 1 && !rule.key.args.iter().all(|term| matches!(term.kind, TermKind::Any) || is_bound(term, &keys)) {
        return None;
    }
    if let Some(path) = reordered(rule.path.iter(), rule.key.args.iter().take(keyed).filter_map(variable).collect()) {
        return Some(format!("{}.", Rule { path, ..rule.clone() }));
    }
    // Another literal may serve as the key, unless the key's frame is what a set is checked against.
    let old_key = Step::Literal(rule.key.clone());
    rule.path.iter().enumerate().filter(|_| keyed > 1 && rule.set.is_none()).find_map(|(at, step)| {
        let Step::Literal(key) = step else { return None };
        let rest = [&old_key].into_iter().chain(&rule.path[..at]).chain(&rule.path[at + 1..]);
        let path = reordered(rest, key.args.iter().filter_map(variable).collect())?;
        Some(format!("{}.", Rule { key: key.clone(), path, ..rule.clone() }))
    })
}

/// How to enter a literal from its value, which is bound. `None` if its slot can have no inverse.
fn by_inverse(schema: Schema<'_>, literal: &Literal<'_>) -> Option<String> {
    let (name, [frame, value]) = (&literal.slot.text, &literal.args[..]) else { return None };
    let turned = |inverse: &str| {
        let slot = Name { text: inverse.to_owned().into(), span: Span::default() };
        Literal { slot, args: vec![value.clone(), frame.clone()], ..literal.clone() }.to_string()
    };
    let declared = declaration(schema, literal);
    let inverse = match name.as_ref() {
        "subset" => return None,
        "isa" => Some("member"),
        "member" => Some("isa"),
        "same" | "disjoint" => Some(name.as_ref()),
        _ => declared.and_then(|declared| declared.inverses.first()).map(|&inverse| schema.words.slot_name(inverse)),
    };
    if let Some(inverse) = inverse {
        return Some(format!("start from the value: `{}`", turned(inverse)));
    }
    // A declared set of frames is a way in that needs no new declaration.
    declared_set(schema, literal, 0).is_none().then(|| {
        let (inverse, range) = (format!("{name}_of"), declared_set(schema, literal, 1).unwrap_or_else(|| "_".into()));
        format!(
            "`slot {}(_, {range}): inverse {}.` lets you write `{}`",
            Quoted(name),
            Quoted(&inverse),
            turned(&inverse)
        )
    })
}

fn declaration<'e>(schema: Schema<'e>, literal: &Literal<'_>) -> Option<&'e Declaration> {
    let slot = schema.words.find_slot(&literal.slot.text)?;
    schema.store.catalogue.slots.get(&slot).map(|declared| &**declared)
}

/// The set that the literal's slot, or an inverse of it, is declared to have at `place`.
fn declared_set(schema: Schema<'_>, literal: &Literal<'_>, place: usize) -> Option<String> {
    let profile = schema.store.profiles.get(schema.words.find_slot(&literal.slot.text)?)?;
    let set = profile.kin.iter().find_map(|its| its.declared.set(if its.flipped { 1 - place } else { place }))?;
    Some(schema.words.label(set).to_string())
}

/// How to bind `term`, which is the frame of `literal` or a part of that, with `member`.
fn by_member(schema: Schema<'_>, context: Context<'_>, literal: &Literal<'_>, term: &Term<'_>) -> String {
    let is_frame = literal.args[0].span == term.span;
    let (mut literal, mut member) = (literal.clone(), term.clone());
    if matches!(term.kind, TermKind::Any) {
        let text = match context {
            Context::Path(path) => listed(path),
            Context::Rule(rule) => rule.to_string(),
            Context::Fact => String::new(),
        };
        member.kind = TermKind::Variable(unused_name("x", &variables_in(&text)).into());
        replace(&mut literal.args[0], &member);
    }
    let is_unless = |step: &Step<'_>| matches!(step, Step::Unless(it) if it.span == literal.span);
    let prefix = if context.steps().iter().any(is_unless) { "unless " } else { "" };
    match declared_set(schema, &literal, 0).filter(|_| is_frame) {
        Some(domain) => format!("go through its set: `member({domain}, {member}), {prefix}{literal}`"),
        None => {
            format!("go through a set that `isa` has put the frames in: `member(things, {member}), {prefix}{literal}`")
        }
    }
}

/// Puts `new` in place of the part of `term` that has the same span.
pub(super) fn replace<'a>(term: &mut Term<'a>, new: &Term<'a>) {
    match &mut term.kind {
        _ if term.span == new.span => term.clone_from(new),
        TermKind::Negate(inner) => replace(inner, new),
        TermKind::Call(_, args) => args.iter_mut().for_each(|arg| replace(arg, new)),
        TermKind::Binary(_, sides) => sides.iter_mut().for_each(|side| replace(side, new)),
        TermKind::Of(of) => replace(&mut of.1, new),
        TermKind::Compound(parts) => {
            for part in parts {
                if let Part::Leaf(leaf) = part {
                    replace(leaf, new);
                }
            }
        }
        _ => {}
    }
}

/// `stem`, with a number after it if that is `taken`.
pub(super) fn unused_name(stem: &str, taken: &[String]) -> String {
    let (mut name, mut number) = (stem.to_owned(), 1);
    while taken.contains(&name) {
        number += 1;
        name = format!("{stem}{number}");
    }
    name
}

/// The same question for `decide`, if it has only such steps as a formula has.
fn by_deciding(path: &[Step<'_>]) -> Option<String> {
    fn is_plain(term: &Term<'_>) -> bool {
        match &term.kind {
            TermKind::Aggregate(_) | TermKind::Of(_) | TermKind::Compound(_) => false,
            TermKind::Negate(inner) => is_plain(inner),
            TermKind::Call(_, args) => args.iter().all(is_plain),
            TermKind::Binary(_, sides) => sides.iter().all(is_plain),
            _ => true,
        }
    }
    let is_formula = path.iter().all(|step| match step {
        Step::Literal(literal) => literal.args.iter().all(is_plain),
        Step::Compare(comparison) => is_plain(&comparison.left) && is_plain(&comparison.right),
        _ => false,
    });
    (is_formula && path.len() <= REORDERED)
        .then(|| format!("`decide` needs no access path: `decide {}.`", listed(path)))
}

/// The ways to reach a literal whose frame is not bound, where no other order of the steps does.
fn ways_in<'s>(lowerer: &Lowerer<'_, 's>, literal: &'s Literal<'s>, term: &Term<'_>) -> Vec<String> {
    let (schema, context) = (lowerer.compiler.schema(), lowerer.context);
    let bound: Vec<_> = lowerer.scope.iter().map(|&(name, _)| name).collect();
    // An inverse slot starts from the value, so it fails alike unless that is bound.
    let can_turn = matches!(&literal.args[..], [frame, value] if frame.span == term.span && is_bound(value, &bound));
    let inverse = can_turn.then(|| by_inverse(schema, literal)).flatten();
    let decided = match context {
        Context::Path(path) if lowerer.purpose == Purpose::Ask => by_deciding(path),
        _ => None,
    };
    [inverse.unwrap_or_else(|| by_member(schema, context, literal, term))].into_iter().chain(decided).collect()
}

pub(super) fn unbound<'s>(lowerer: &Lowerer<'_, 's>, term: &Term<'_>, need: Need<'s>) -> Diagnostic {
    let order = if matches!(need, Need::Conclusion | Need::Fact) { None } else { reordering(lowerer.context) };
    let order = order.map(|order| format!("in this order it is an access path: `{order}`"));
    let label =
        if matches!(term.kind, TermKind::Any) { "this stands for nothing in particular" } else { "not bound yet" };
    let (code, message, help) = match need {
        Need::Frame(literal) => {
            let remark = Remark::new(format!("nothing says whose `{}` slot to look in", Quoted(&literal.slot.text)));
            let help = order.map_or_else(|| ways_in(lowerer, literal, term), |order| vec![order]);
            return Remark { help, ..remark.at(term.span, label) }.error(Code::AccessPath);
        }
        Need::Owner => (
            Code::AccessPath,
            format!("nothing says which frame `{term}` is"),
            order.unwrap_or_else(|| "put a literal that binds it earlier in the path".into()),
        ),
        Need::Conclusion => (
            Code::Unsafe,
            format!("the conclusion has `{term}`, but the path gives it no value"),
            match variable(term) {
                Some(_) => {
                    format!("add a step that binds it, such as `member(things, {term})`, or put a name in its place")
                }
                None => "put a name in its place, or a variable that the path binds".into(),
            },
        ),
        Need::Fact => (
            Code::Unsafe,
            format!("this needs one literal without variables, but has `{term}`"),
            "`ask` for the values first, and put one in its place".into(),
        ),
        Need::Sum | Need::Comparison => (
            Code::Unsafe,
            format!(
                "`{term}` has no value when this {} is reached",
                if matches!(need, Need::Sum) { "sum" } else { "comparison" }
            ),
            order.unwrap_or_else(|| "put a literal that binds it earlier in the path".into()),
        ),
    };
    Remark::new(message).at(term.span, label).help(help).error(code)
}

pub fn no_frame_for_set(key: &Literal<'_>) -> Diagnostic {
    Remark::new("a rule for a set needs a key whose frame can be in that set")
        .at(key.span, "its first argument must be a variable or a name")
        .help("leave out `for`, or give the key a frame")
        .error(Code::AccessPath)
}

pub fn not_a_plain_fact(term: &Term<'_>) -> Diagnostic {
    Remark::new("this needs one literal of names and numbers")
        .at(term.span, "this has to be asked for")
        .help("`ask` for the value first, and put it in its place")
        .error(Code::Unsafe)
}

pub fn every_out_of_place(span: Span) -> Diagnostic {
    Remark::new("`every` stands in questions, not in rules")
        .at(span, "")
        .help("a rule can look for an exception instead: `unless exception(?x)`, with a rule for `exception`")
        .error(Code::Unsupported)
}

pub fn description_out_of_place(description: &Description<'_>) -> Diagnostic {
    let literals: Vec<_> = description.literals.iter().map(ToString::to_string).collect();
    Remark::new("`some` and `the` may create a frame, so they stand only in `tell` and after `->`")
        .at(description.span, "")
        .help(format!("to look for a match, write just `{}`", literals.join(", ")))
        .error(Code::Unsupported)
}

/// For the variable of a `some`, `the` or `every`.
pub fn bound_already(name: &Name<'_>) -> Diagnostic {
    Remark::new(format!("`?{}` has a value already", name.text))
        .at(name.span, "")
        .help("give this variable another name")
        .error(Code::Unsafe)
}

pub fn not_described(name: &Name<'_>) -> Diagnostic {
    Remark::new(format!("the description says nothing of `?{}`", name.text))
        .at(name.span, "")
        .help("use it in a literal between the parentheses")
        .error(Code::Unsafe)
}

pub fn repeated_in_unless(term: &Term<'_>) -> Diagnostic {
    Remark::new(format!("`{term}` is not bound, and stands twice in this `unless`"))
        .at(term.span, "")
        .help("give the literal a slot of its own with a rule, and put that after `unless`")
        .error(Code::Unsafe)
}

pub fn pattern_in_unless(term: &Term<'_>) -> Diagnostic {
    Remark::new("`unless` takes no term apart")
        .at(term.span, "")
        .help("give the literal a slot of its own with a rule, and put that after `unless`")
        .error(Code::Unsupported)
}

pub fn too_many_inputs(span: Span) -> Diagnostic {
    Remark::new(format!("this involves more than {} variables or arguments", MAX_ARITY - 1))
        .at(span, "")
        .help("give a part of it a slot of its own")
        .error(Code::Limit)
}

pub fn not_in_aggregate(name: &Name<'_>) -> Diagnostic {
    Remark::new(format!("the path after the colon gives `?{}` no value", name.text))
        .at(name.span, "not bound")
        .help("list only variables that the path binds")
        .error(Code::Unsafe)
}
