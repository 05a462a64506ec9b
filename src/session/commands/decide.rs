//! `decide`, and the explanations that `why` gives after it.

use crate::compile;
use crate::compile::{Query, UnknownNames};
use crate::decide::{
    Countermodel, Decided, DomainClosure, Feature, Predicate, Reasons, Statement, Theory,
    Undecided, Verdict,
};
use crate::engine::Engine;
use crate::explain::{Fact, Namer};
use crate::session::assumptions::Assumptions;
use crate::session::citations::cite_sentence;
use crate::session::context::Context;
use crate::session::failure::{Executed, Failure};
use crate::session::outcome::Outcome;
use crate::session::outcome::answers::{Answers, Truth};
use crate::session::outcome::cut::{Cut, cut};
use crate::session::outcome::decision::{Case, Cited, Decision, Finding, Needed, Ruling};
use crate::session::outcome::report::Topic;
use crate::session::recent::Recent;
use crate::session::warnings::warn_of_unknown;
use crate::sorting::Sort;
use crate::store::{Declaration, RelId, Undo, Val};
use crate::syntax::ast::{self, Formula, Literal, Quantifier};
use crate::syntax::{Code, Diagnostic, Ending, Quoted, Reader, Remark};

const FACTS_SHOWN: usize = 40;
const STATEMENTS_SHOWN: usize = 200;
const SUPPORTS_SHOWN: usize = 12;
const MEMBERS_SHOWN: usize = 20;

pub fn decide(
    engine: &mut Engine,
    assumptions: &Assumptions,
    recent: &mut Recent,
    question: &Formula<'_>,
    ctx: &mut Context<'_>,
) -> Executed {
    let warn =
        |engine: &Engine, names: &UnknownNames| warn_of_unknown(engine, assumptions, names, ctx);
    let (finding, closure) = find(engine, assumptions, question, false, warn)?;
    warn_of_closure(engine, closure, ctx);
    recent.note_decision(engine, question.to_string(), ctx);
    Ok(Outcome::Decided(Decision(Box::new(finding))))
}

/// Decides the last question again, as the knowledge base is now, and gives the reasons.
pub fn explain_last(engine: &mut Engine, assumptions: &Assumptions, recent: &Recent) -> Executed {
    let text = recent.decided().map(|question| format!("decide {question}")).unwrap_or_default();
    let Some(Ok(ast::Statement::Decide(question))) =
        Reader::new(&text, Ending::Optional).next().map(|parsed| parsed.map(|it| it.statement))
    else {
        let remark = Remark::new("the last `decide` cannot be read again");
        return Err(remark
            .help("name a literal, as in `why parent(John, Mary).`")
            .error(Code::Syntax)
            .into());
    };
    let (finding, _) = find(engine, assumptions, &question, true, |_, _| {})?;
    Ok(Outcome::report(Topic::Grounds { question: question.to_string(), finding }))
}

/// Gives the reasons for or against a literal, if `decide` settles it.
pub fn explain_literal(
    engine: &mut Engine,
    assumptions: &Assumptions,
    literal: &Literal<'_>,
) -> Option<Outcome> {
    let (finding, _) =
        find(engine, assumptions, &Formula::Literal(literal.clone()), true, |_, _| {}).ok()?;
    let is_settled = !matches!(finding.ruling, Ruling::Truth(Truth::Unknown));
    is_settled.then(|| Outcome::report(Topic::Grounds { question: literal.to_string(), finding }))
}

/// Decides a question, with its reasons if `explains` is set. `warn` is shown its unknown names.
///
/// It leaves no word behind, not even the arity of a slot.
fn find(
    engine: &mut Engine,
    assumptions: &Assumptions,
    question: &Formula<'_>,
    explains: bool,
    warn: impl FnOnce(&Engine, &UnknownNames),
) -> Result<(Finding, DomainClosure), Failure> {
    let words = engine.words.mark();
    let assumed = assumptions.literals();
    let found = compile::lower_query(&mut engine.compiler(), question)
        .map_err(Failure::from)
        .and_then(|(query, unknown_names)| {
            warn(engine, &unknown_names);
            let mut theory = Theory::read(engine, &assumed, &[&query]);
            let decided = theory.decide(&query).map_err(|undecided| match undecided {
                // `ask` may have sent the user here for want of an access path.
                Undecided::Unsupported(at, feature) if !query.free.is_empty() => {
                    let mut error = unsupported(&theory, at, feature);
                    error.remark.help.push(
                        "for `ask`, bind a variable frame first, as with `member(SET, ?x)`".into(),
                    );
                    error.into()
                }
                other => refusal(&theory, other),
            })?;
            Ok((finding(&theory, &decided, question, query, explains)?, decided.closure))
        });
    engine.words.rollback(words);
    found
}

pub fn warn_of_closure(engine: &Engine, closure: DomainClosure, ctx: &mut Context<'_>) {
    let open = |more: usize| engine.world().axioms.nameless + more;
    ctx.warn(match closure {
        DomainClosure::Unneeded => return,
        DomainClosure::Needed(more) => Remark::new(
            "this answer holds only because the domain is closed over the names",
        )
        .help(format!(
            "`domain open {}.` adds individuals that have no name, and the answer changes",
            open(more)
        )),
        DomainClosure::Unchecked => {
            Remark::new("this answer may hold only because the domain is closed over the names")
                .help(format!(
                    "that was too much work to check; try it after `domain open {}.`",
                    open(1)
                ))
        }
    });
}

/// Returns the failure for a question that could not be decided.
pub fn refusal(theory: &Theory<'_>, undecided: Undecided) -> Failure {
    match undecided {
        Undecided::Halted(halt) => halt.into(),
        Undecided::Unsupported(at, feature) => unsupported(theory, at, feature).into(),
    }
}

fn unsupported(theory: &Theory<'_>, at: usize, feature: Feature) -> Diagnostic {
    let calls;
    let (what, help) = match feature {
        Feature::Call(function) => {
            calls = format!(
                "computes a value with `{}`",
                theory.engine.words.functions.written(function)
            );
            (&*calls, "state it as an axiom, with the values in a closed set")
        }
        Feature::Default => ("is a default", "state the exceptions in a rule or an axiom instead"),
        Feature::Description => {
            ("comes of `some` or `the`", "say it with `exists` in an axiom instead")
        }
        Feature::Aggregate => {
            ("has an aggregate", "count with `exactly`, `atleast` or `atmost` in an axiom instead")
        }
        Feature::Unless => {
            ("has an `unless`", "declare the slot `complete`, and write `not` instead")
        }
        Feature::Term => (
            "has a compound term",
            "`ask` and `whynot` reason about terms, and `locality` says whether they miss anything",
        ),
        Feature::Arithmetic => {
            ("computes a number", "state it as an axiom, with the numbers in a closed set")
        }
    };
    let Cited { label, text, .. } = cite(theory, at);
    let kind = if let Statement::Rule(_) = theory.statements[at] { "rule" } else { "fact" };
    Remark::new(format!(
        "the answer could depend on the {kind} `{}`, which {what}",
        label.unwrap_or(text)
    ))
    .help(format!("`decide` reads only first-order logic: use `ask`, or {help}"))
    .error(Code::Unsupported)
}

/// Puts a verdict in the user's words.
fn finding(
    theory: &Theory<'_>,
    decided: &Decided,
    question: &Formula<'_>,
    query: Query,
    explains: bool,
) -> Result<Finding, Failure> {
    let engine = theory.engine;
    let (ruling, has_reasons) = match &decided.verdict {
        Verdict::Yes => (Ruling::Truth(Truth::Yes), explains),
        Verdict::No => (Ruling::Truth(Truth::No), explains),
        Verdict::Unknown => (Ruling::Truth(Truth::Unknown), false),
        Verdict::Inconsistent => (Ruling::Inconsistent, true),
        Verdict::Answers(rows) => {
            let answers =
                Answers::sorted(engine, query.free, rows.iter().map(|row| &row[..]).collect())?;
            (Ruling::Answers(answers), explains && !rows.is_empty())
        }
    };
    let needed = has_reasons
        .then(|| theory.reasons(decided))
        .transpose()?
        .map(|reasons| needed(theory, reasons));
    let defined = decided
        .route
        .defined
        .iter()
        .map(|&slot| Quoted(engine.words.slot_name(slot)).to_string())
        .collect();
    let countermodel = decided.countermodel.as_ref().map(|model| case(engine, model, question));
    Ok(Finding { ruling, defined, solver: decided.route.solver, countermodel, needed })
}

/// Cites the statements that a verdict needs.
pub fn needed(theory: &Theory<'_>, reasons: Reasons) -> Needed {
    // A rule with `or` is one statement for each branch, and is cited once.
    let mut needed = reasons.statements;
    let is_rule = |at: usize| matches!(theory.statements[at], Statement::Rule(_));
    needed.dedup_by(|&mut a, &mut b| {
        is_rule(a) && is_rule(b) && cite(theory, a).text == cite(theory, b).text
    });
    let statements = cut(needed.into_iter(), STATEMENTS_SHOWN, |at| cite(theory, at));
    Needed { statements, is_minimal: reasons.is_minimal }
}

/// Puts a countermodel in the user's words.
fn case(engine: &Engine, model: &Countermodel, mut question: &Formula<'_>) -> Case {
    let namer = Namer(engine);
    let mut names = Vec::new();
    while let Formula::Quantified(it) = question
        && matches!(it.quantifier, Quantifier::ForAll)
    {
        names.extend(it.over.iter().map(|(name, _)| name.text.to_string()));
        question = &it.body;
    }
    Case {
        facts: model_facts(engine, model),
        instance: names
            .into_iter()
            .zip(model.instance.iter().map(|&val| namer.value(val)))
            .collect(),
        sides: match (question, model.left_holds) {
            (Formula::Iff(sides), Some(left)) => {
                Some([!left, left].map(|at| sides[usize::from(at)].to_string()))
            }
            _ => None,
        },
    }
}

/// Lists what holds in a model. What varies from model to model comes first.
pub fn model_facts(engine: &Engine, model: &Countermodel) -> Cut<Fact> {
    let facts = model.atoms.iter().filter_map(|(predicate, args, is_settled)| {
        let (rel, args): (_, Vec<Val>) = match *predicate {
            Predicate::Slot(slot) => (slot.positive(), args.to_vec()),
            Predicate::Members(set) => (RelId::ISA, vec![args[0], set]),
            Predicate::Is(unknown) => (RelId::SAME, vec![unknown, args[0]]),
            Predicate::Possible(_) => return None,
        };
        Some((*is_settled, rel, args))
    });
    let mut facts: Vec<_> = facts.collect();
    facts.arrange_by_key(|(is_settled, rel, args)| {
        (*is_settled, *rel, args.iter().map(|&val| engine.words.label(val)).collect::<Vec<_>>())
    });
    cut(facts.into_iter(), FACTS_SHOWN, |(_, rel, args)| Namer(engine).fact(rel, &args))
}

/// Cites the statement that has this position in the theory.
pub fn cite(theory: &Theory<'_>, at: usize) -> Cited {
    let engine = theory.engine;
    let store = &theory.engine.world().store;
    let namer = Namer(theory.engine);
    let (mut label, mut supports) = (None, None);
    let text = match &theory.statements[at] {
        Statement::Axiom(sentence) => return cite_sentence("axiom", sentence),
        Statement::Clue(sentence) => return cite_sentence("clue", sentence),
        Statement::Assumption(rel, tuple) => format!("assume {}", namer.fact(*rel, tuple)),
        Statement::Fact(fact) => {
            label = store.facts.label(*fact);
            namer.fact(fact.rel, store.facts.tuple(*fact)).to_string()
        }
        Statement::Rule(number) => {
            let rule = engine.world().program.rule(*number);
            label.clone_from(&rule.label);
            rule.text.as_ref().into()
        }
        Statement::Set(set) => {
            let members = store.catalogue.closed_sets[set].members();
            let shown =
                members.iter().take(MEMBERS_SHOWN).map(|&member| namer.value(member).to_string());
            let shown: Vec<_> =
                shown.chain((members.len() > MEMBERS_SHOWN).then(|| "...".into())).collect();
            format!("set {} = {{{}}}", namer.value(*set), shown.join(", "))
        }
        Statement::Slot(slot) => namer.declaration(
            *slot,
            &Declaration { complete: false, ..(*store.catalogue.slots[slot]).clone() },
        ),
        Statement::Complete(slot) => {
            supports =
                Some(cut(theory.supports(at).into_iter(), SUPPORTS_SHOWN, |at| cite(theory, at)));
            let sets = store.catalogue.slots[slot].sets.clone();
            namer
                .declaration(*slot, &Declaration { sets, complete: true, ..Declaration::default() })
        }
    };
    Cited { label: label.as_deref().map(Into::into), text, supports }
}
