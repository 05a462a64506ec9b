//! The error for a variable that is used before it is bound, with advice on what would work:
//! another order of the steps, an inverse slot, a set to enumerate, or `decide`.

use super::context::{Context, Need, Purpose};
use super::lowerer::Lowerer;
use super::reordering::{MAX_ADVISED_STEPS, is_bound, reordered_statement};
use super::syntax_tree::{replace, variable};
use super::variable_names::{unused_name, variables_in};
use crate::compile::schema::Schema;
use crate::store::Declaration;
use crate::syntax::ast::{Literal, Name, RuleKind, Span, Step, Term, TermKind};
use crate::syntax::{Code, Diagnostic, Quoted, Remark, path_text};

/// Builds the error for `term`, a variable or `_` that has no value where `need` requires one.
pub(super) fn unbound<'s>(
    lowerer: &Lowerer<'_, 's>,
    term: &Term<'_>,
    need: Need<'s>,
) -> Diagnostic {
    let order = if matches!(need, Need::Conclusion | Need::Fact) {
        None
    } else {
        reordered_statement(lowerer.context)
    };
    let order = order.map(|order| format!("in this order it is an access path: `{order}`"));
    let label = if matches!(term.kind, TermKind::Any) {
        "this stands for nothing in particular"
    } else {
        "not bound yet"
    };
    let (code, message, help) = match need {
        Need::Frame(literal) => {
            let remark = Remark::new(format!(
                "nothing says whose `{}` slot to look in",
                Quoted(&literal.slot.text)
            ));
            let help =
                order.map_or_else(|| access_advice(lowerer, literal, term), |order| vec![order]);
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
                    format!(
                        "add a step that binds it, such as `member(things, {term})`, or put a name in its place"
                    )
                }
                None => "put a name in its place, or a variable that the path binds".into(),
            },
        ),
        Need::Fact => (
            Code::Unsafe,
            format!("this needs one literal without variables, but has `{term}`"),
            "`ask` for the values first, and put one in its place; `retract`, `why` and `whynot` take `_` for a whole argument".into(),
        ),
        Need::Sum | Need::Comparison | Need::Test => {
            let step = match need { Need::Sum => "sum", Need::Test => "test", _ => "comparison" };
            let earlier = || "put a literal that binds it earlier in the path".into();
            (
                Code::Unsafe,
                format!("`{term}` has no value when this {step} is reached"),
                order.unwrap_or_else(earlier),
            )
        }
    };
    let remark = Remark::new(message).at(term.span, label);
    match (bound_in_a_branch(lowerer, term), given_advice(lowerer, term)) {
        (Some(branch), _) => remark.help(branch),
        (None, given) => Remark { help: [help].into_iter().chain(given).collect(), ..remark },
    }
    .error(code)
}

/// Explains a variable that some branches of an earlier `or` bind, but not all.
fn bound_in_a_branch(lowerer: &Lowerer<'_, '_>, term: &Term<'_>) -> Option<String> {
    let name = variable(term)?;
    let binds = |step: &Step<'_>| step.bound_variables().contains(&name);
    let mut steps = lowerer.context.steps().iter().filter(|it| matches!(it, Step::Or(_)));
    let is_outside =
        |step: &Step<'_>| !(step.span().start..step.span().end).contains(&term.span.start);
    steps
        .any(|it| is_outside(it) && !binds(it) && it.paths().iter().flatten().any(binds))
        .then(|| format!("only some branches of the `or` bind `{term}`: bind it in every one"))
}

/// Suggests `given`, if the variable is an argument of an if-needed rule's key.
fn given_advice(lowerer: &Lowerer<'_, '_>, term: &Term<'_>) -> Option<String> {
    let Context::Rule(rule) = lowerer.context else { return None };
    (!matches!(rule.kind, RuleKind::IfAdded(_))).then_some(())?;
    let is_it = |arg: &Term<'_>| variable(arg).is_some_and(|it| variable(term) == Some(it));
    let place = rule.key.args.iter().position(is_it).filter(|&place| place > 0)?;
    let schema = lowerer.compiler.schema();
    let given = declaration(schema, &rule.key).map(|it| it.given).unwrap_or_default();
    let args = (0..rule.key.args.len()).map(|at| {
        let set = declaration(schema, &rule.key).and_then(|it| it.set(at));
        let set = set.map_or("_".into(), |set| schema.words.label(set).to_string());
        if at == place || given.has(at) { format!("given {set}") } else { set }
    });
    let args = args.collect::<Vec<_>>().join(", ");
    Some(format!("if callers supply it, declare `slot {}({args}).` first", rule.key.slot))
}

/// Returns the ways to reach a literal whose frame is not bound, for when no other order of the
/// steps does so.
fn access_advice<'s>(
    lowerer: &Lowerer<'_, 's>,
    literal: &'s Literal<'s>,
    term: &Term<'_>,
) -> Vec<String> {
    let schema = lowerer.compiler.schema();
    let context = lowerer.context;
    let bound: Vec<_> = lowerer.scope.iter().map(|&(name, _)| name).collect();
    // An inverse slot starts from the value, so it helps only if the value is bound.
    let can_swap = matches!(&literal.args[..], [frame, value] if frame.span == term.span && is_bound(value, &bound));
    let inverse = can_swap.then(|| inverse_advice(schema, literal)).flatten();
    let decided = match context {
        Context::Path(path) if lowerer.purpose == Purpose::Ask => decide_advice(path),
        _ => None,
    };
    let access = inverse.unwrap_or_else(|| member_advice(schema, context, literal, term));
    [access].into_iter().chain(decided).collect()
}

/// Suggests entering a binary literal from its bound value, through an inverse slot. Returns `None`
/// if the slot can have no inverse, or if its declared set is a better way in.
fn inverse_advice(schema: Schema<'_>, literal: &Literal<'_>) -> Option<String> {
    let (name, [frame, value]) = (&literal.slot.text, &literal.args[..]) else { return None };
    let swapped = |inverse: &str| {
        let slot = Name { text: inverse.to_owned().into(), span: Span::default() };
        Literal { slot, args: vec![value.clone(), frame.clone()], ..literal.clone() }.to_string()
    };
    let declared = declaration(schema, literal);
    let inverse = match name.as_ref() {
        "subset" => return None,
        "isa" => Some("member"),
        "member" => Some("isa"),
        "same" | "disjoint" => Some(name.as_ref()),
        _ => declared
            .and_then(|declared| declared.inverses.first())
            .map(|&inverse| schema.words.slot_name(inverse)),
    };
    if let Some(inverse) = inverse {
        return Some(format!("start from the value: `{}`", swapped(inverse)));
    }
    // If the slot declares a set for its frames, enumerating that needs no new declaration.
    declared_set(schema, literal, 0).is_none().then(|| {
        let inverse = format!("{name}_of");
        let range = declared_set(schema, literal, 1).unwrap_or_else(|| "_".into());
        format!(
            "`slot {}(_, {range}): inverse {}.` lets you write `{}`",
            Quoted(name),
            Quoted(&inverse),
            swapped(&inverse)
        )
    })
}

/// Suggests a `member` step that binds `term`, which is the frame of `literal` or a part of it.
fn member_advice(
    schema: Schema<'_>,
    context: Context<'_>,
    literal: &Literal<'_>,
    term: &Term<'_>,
) -> String {
    let is_frame = literal.args[0].span == term.span;
    let mut literal = literal.clone();
    let mut member = term.clone();
    if matches!(term.kind, TermKind::Any) {
        let text = match context {
            Context::Path(path) => path_text(path),
            Context::Rule(rule) => rule.to_string(),
            Context::Fact => String::new(),
        };
        member.kind = TermKind::Variable(unused_name("x", &variables_in(&text)).into());
        replace(&mut literal.args[0], &member);
    }
    let is_unless = |step: &Step<'_>| matches!(step, Step::Unless(it) if it.span == literal.span);
    let prefix = if context.steps().iter().any(is_unless) { "unless " } else { "" };
    match declared_set(schema, &literal, 0).filter(|_| is_frame) {
        Some(domain) => {
            format!("go through its set: `member({domain}, {member}), {prefix}{literal}`")
        }
        None => {
            format!(
                "go through a set that `isa` has put the frames in: `member(things, {member}), {prefix}{literal}`"
            )
        }
    }
}

/// Suggests putting the question to `decide`, if all its steps are allowed in a formula.
fn decide_advice(path: &[Step<'_>]) -> Option<String> {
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
    (is_formula && path.len() <= MAX_ADVISED_STEPS)
        .then(|| format!("`decide` needs no access path: `decide {}.`", path_text(path)))
}

fn declaration<'e>(schema: Schema<'e>, literal: &Literal<'_>) -> Option<&'e Declaration> {
    let slot = schema.words.find_slot(&literal.slot.text)?;
    schema.store.catalogue.slots.get(&slot).map(|declared| &**declared)
}

/// Returns the name of the set that the literal's slot, or an inverse of it, declares at `place`.
fn declared_set(schema: Schema<'_>, literal: &Literal<'_>, place: usize) -> Option<String> {
    let profile = schema.store.profiles.get(schema.words.find_slot(&literal.slot.text)?)?;
    let set = profile
        .kin
        .iter()
        .find_map(|its| its.declared.set(if its.flipped { 1 - place } else { place }))?;
    Some(schema.words.label(set).to_string())
}
