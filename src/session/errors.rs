//! Turns a `Failure` into the error that the user sees.

use super::context::Context;
use super::failure::Failure;
use super::problem::{Error, Notice};
use super::state::State;
use super::wording::rule_title;
use super::{cycle, faults};
use crate::compile::Fault;
use crate::engine::{Clash, Engine, Halt, Limit, Overrun};
use crate::explain::{Namer, Proof, Reason, Rebuilder};
use crate::store::{RuleNo, Support};
use crate::syntax::{Code, Quoted, Remark};

/// The most told facts, and the most clues, that a contradiction names.
const NAMED: usize = 12;

/// Puts a failure in words, so that it outlasts a rollback.
pub fn place(state: &mut State, failure: Failure, ctx: &Context<'_>) -> Failure {
    describe(state, failure, ctx).map_or(Failure::OutputClosed, Failure::Placed)
}

/// Returns the error for a failure, or `None` if the sink has closed.
///
/// It must be called while the world is still as the failure left it.
pub fn describe(state: &mut State, failure: Failure, ctx: &Context<'_>) -> Option<Error> {
    match failure {
        Failure::OutputClosed => None,
        Failure::Placed(error) => Some(error),
        Failure::Imported(from, failure) => {
            let mut error = describe(state, *failure, ctx)?;
            error.notice.message = format!("{from}: {}", error.notice.message);
            Some(error)
        }
        Failure::Refused(diagnostic) => {
            Some(Error { code: diagnostic.code, notice: Box::new(ctx.notice(*diagnostic.remark)) })
        }
        Failure::Halted(halt) => Some(describe_halt(state, *halt, ctx)),
    }
}

fn describe_halt(state: &mut State, halt: Halt, ctx: &Context<'_>) -> Error {
    let engine = &mut state.engine;
    let is_confined = ctx.env.policy.is_confined();
    let (code, remark, rule, proof) = match halt {
        Halt::Refused(refusal) => (refusal.code, *refusal.remark, None, None),
        Halt::Interrupted | Halt::Ask(_) => {
            (Code::Limit, interruption(engine, is_confined), None, None)
        }
        Halt::Unstratified(cycle) => {
            let (remark, notes) = cycle::describe(engine, &state.rule_places, &cycle);
            return Error {
                code: Code::Unstratified,
                notice: Box::new(Notice { notes, ..ctx.notice(remark) }),
            };
        }
        Halt::Limit(limit, rule) => {
            (Code::Limit, past_limit(engine, limit, rule, is_confined), rule, None)
        }
        Halt::Arithmetic(Fault::TermTooLarge, rule) => {
            (Code::Limit, Fault::too_large(), rule, None)
        }
        Halt::Arithmetic(fault, rule) => {
            (Code::Arithmetic, faults::describe(engine, fault), rule, None)
        }
        Halt::Breach(fact, constraint) => {
            let facts = &engine.world().store.facts;
            let rel = fact.rel;
            let is_derived = !facts.is_told(fact) && facts.support(fact) != Support::SUPPOSED;
            let tuple = facts.tuple(fact).to_vec();
            let derivation = is_derived.then(|| Rebuilder::whole(engine).literal(rel, &tuple));
            let namer = Namer(engine);
            let slot = Quoted(engine.words.slot_name(rel.slot()));
            let remark = Remark::new(format!(
                "`{}` would break `{}`",
                namer.fact(rel, &tuple),
                constraint.text
            ));
            let help = format!(
                "nothing was kept; correct the fact, or lift the slot's constraints with `retract constraint {slot}.`"
            );
            (Code::Constraint, remark.help(help), None, derivation.map(|it| namer.proof(&it)))
        }
        Halt::Contradiction(clash) => {
            let derivation = Rebuilder::whole(engine).clash(&clash);
            (
                Code::Contradiction,
                contradiction(engine, &clash),
                None,
                Some(Namer(engine).proof(&derivation)),
            )
        }
    };
    let in_rule = rule.map(|rule| format!("in the rule `{}`", rule_title(engine, rule)));
    let beneath =
        proof.iter().flat_map(|proof| [told_beneath(proof), clues_beneath(proof)]).flatten();
    let notes = in_rule.into_iter().chain(beneath).collect();
    Error { code, notice: Box::new(Notice { notes, proof, ..ctx.notice(remark) }) }
}

/// Returns a note that lists the told facts of a proof, if it has any.
pub fn told_beneath(proof: &Proof) -> Option<String> {
    let told = proof
        .steps
        .iter()
        .filter(|step| matches!(step.reason, Reason::Told { .. } | Reason::Replied));
    let told: Vec<_> = told.filter_map(|step| step.claim.as_ref()).collect();
    let named: Vec<_> = told.iter().take(NAMED).map(|fact| format!("`{fact}`")).collect();
    let more = if told.len() > NAMED {
        format!(", and {} more", told.len() - NAMED)
    } else {
        String::new()
    };
    (!told.is_empty()).then(|| format!("the told facts beneath it: {}{more}", named.join(", ")))
}

fn clues_beneath(proof: &Proof) -> Option<String> {
    let mut named = Vec::new();
    let clues = proof.steps.iter().flat_map(|step| match &step.reason {
        Reason::Clue { label, text } => vec![(label, text)],
        Reason::Considered { sources } => {
            sources.iter().filter(|it| !it.is_rule).map(|it| (&it.label, &it.text)).collect()
        }
        _ => Vec::new(),
    });
    for (label, text) in clues {
        let title =
            label.as_ref().map_or_else(|| format!("`{text}`"), |label| format!("\"{label}\""));
        named.extend((named.len() < NAMED && !named.contains(&title)).then_some(title));
    }
    (!named.is_empty()).then(|| format!("the clues beneath it: {}", named.join(", ")))
}

fn interruption(engine: &Engine, is_confined: bool) -> Remark {
    match engine.monitor().overrun() {
        None | Some(Overrun::Interrupt) => {
            Remark::new("interrupted; this statement changed nothing")
        }
        Some(Overrun::Limit(limit)) => past_limit(engine, limit, None, is_confined),
        Some(Overrun::Timeout(timeout)) => Remark::new(format!(
            "the work has used up its {} s, and stops here",
            timeout.as_secs_f64()
        ))
        .help("if the work is meant, `--timeout SECONDS` allows more"),
    }
}

fn past_limit(engine: &Engine, limit: Limit, rule: Option<RuleNo>, is_confined: bool) -> Remark {
    let most = engine.limits().get(limit);
    let name = limit.name();
    let remark = Remark::new(format!("this needs more than {}", limit.amount(most)));
    let is_endless = engine.was_endless();
    let remark = if is_endless {
        Remark::new("this rule adds up numbers round a cycle, and would never end")
    } else {
        remark
    };
    let summed = rule.and_then(|it| engine.world().program.rule(it).accumulates());
    let remark = match limit {
        Limit::Numbers | Limit::Steps if summed.is_some() => remark
            .help("for shortest paths, go on only from the best: `best(?a, ?b, ?m) <- trip(?a, ?b, _), ?m = min{?d: trip(?a, ?b, ?d)}`")
            .help("or give the recursion a bound, such as a step `?n < 100`"),
        Limit::Numbers | Limit::Steps | Limit::Goals => {
            remark.help("a recursion that computes numbers or builds terms needs a bound, such as a step `?n < 100`")
        }
        Limit::Answers => remark.help("bind more of the path's variables early, so that fewer combinations are tried"),
        Limit::Grounding => remark
            .help("let each variable range over a small set, with `in SET`, and declare the sets of the slots")
            .help("a slot that is `complete`, or defined by `<=>`, is looked up instead of being written out"),
        Limit::Trials => remark.help("`check.` and `decide` give the answers without the questions that lead to them"),
        Limit::Memory => {
            remark.help("store or ask for less at a time; an if-needed rule (`<-`) stores only what is asked for")
        }
        Limit::Facts | Limit::Frames | Limit::Search | Limit::Time => remark,
    };
    let most = most as u64;
    let (higher, condition) = match limit {
        Limit::Memory => (most + most.div_ceil(2), "if the machine has room"),
        Limit::Time => (most * 10, "if the work is meant"),
        _ => ((most * 10).max(1000), "if the work is meant"),
    };
    match higher.min(limit.ceiling()) {
        higher if higher <= most || is_endless => remark,
        _ if is_confined => {
            remark.help(format!("under `--confine`, only `--limit {name}=N` allows more"))
        }
        higher => remark.help(format!("{condition}, `limit {name} {higher}.` allows more")),
    }
}

fn contradiction(engine: &Engine, clash: &Clash) -> Remark {
    Remark::new(match *clash {
        Clash::Opposites([known, _]) => {
            let fact = Namer(engine)
                .fact(known.rel.slot().positive(), engine.world().store.facts.tuple(known));
            format!("this would make `{fact}` both true and false")
        }
        Clash::Rule { rule, .. } => {
            format!("the rule `{}` would conclude `false`", rule_title(engine, rule))
        }
        Clash::Clue { clue, .. } => {
            format!("the clue {} could not hold", engine.world().clues.get(clue).title())
        }
        Clash::NoMember { .. } => "this needs a member of a closed set that has none".into(),
    })
    .help("nothing was kept; `retract` a told fact that is wrong, or `suppose` one that may be")
}
