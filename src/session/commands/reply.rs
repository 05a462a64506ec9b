//! `reply`, with which a saved base repeats what the user was asked.

use super::arguments::ground;
use crate::compile::{self, Purpose};
use crate::engine::{Engine, Given, Replier, Request};
use crate::session::assumptions::Assumptions;
use crate::session::context::Context;
use crate::session::failure::Executed;
use crate::session::outcome::{Change, Outcome};
use crate::store::{MAX_ARITY, Mention, Tuple, Val};
use crate::syntax::ast::{Literal, Sign, TermKind};
use crate::syntax::{Code, Remark};

/// Takes a reply as if the user had just given it, for the statement that follows.
pub fn reply(
    engine: &mut Engine,
    assumptions: &Assumptions,
    question: &Literal<'_>,
    replies: &[Literal<'_>],
    ctx: &mut Context<'_>,
) -> Executed {
    let words = &engine.words;
    let slot = words.find_slot(&question.slot.text).filter(|&slot| {
        engine.world().program.flags(slot.positive()).askable
            && words.arity(slot) == Some(question.args.len())
    });
    let mut goal = Tuple::new();
    for (place, term) in question.args.iter().enumerate() {
        goal.extend(match term.kind {
            TermKind::Name(_) | TermKind::Number(_) | TermKind::Compound(_) => {
                Some(compile::ground_term(&mut engine.compiler(), term, Mention::Asked)?)
            }
            TermKind::Any if (1..MAX_ARITY).contains(&place) => Some(Val::free(place)),
            _ => None,
        });
    }
    let is_own = |reply: &Literal<'_>| reply.slot.text == question.slot.text;
    let Some(slot) =
        slot.filter(|_| goal.len() == question.args.len() && replies.iter().all(is_own))
    else {
        let remark = Remark::new("this is no reply to a question about an `askable` slot")
            .at(question.span, "");
        return Err(remark
            .help("write it as `reply age(Ann, _): age(Ann, 30).`")
            .error(Code::Syntax)
            .into());
    };
    goal.extend(goal.is_empty().then_some(Val::SHARED));
    // The statement that follows may be the one that creates a frame such as `_1`. If the name counted
    // as stated, that frame would get another.
    let is_for_a_created_frame =
        |name: &str| name.strip_prefix('_').is_some_and(|it| it.parse::<u32>().is_ok());
    let awaits_a_frame = goal.iter().filter(|it| !it.is_free() && **it != Val::SHARED).any(|&it| {
        !engine.words.is_stated(it)
            && engine.words.label(it).as_name().is_some_and(is_for_a_created_frame)
    });
    // The negation of the question is the reply that there is no value.
    let denial = Literal { sign: Sign::Negative, ..question.clone() }.to_string();
    let fact = |reply: &Literal<'_>| match reply.to_string() == denial {
        true if goal.iter().any(|val| val.is_free()) => Ok((slot.negative(), goal.clone())),
        _ if awaits_a_frame => {
            let (rel, tuple) = ground(engine, assumptions, reply, Purpose::Suppose, ctx)?;
            tuple.iter().filter(|it| !goal.contains(it)).for_each(|&it| engine.words.state(it));
            Ok((rel, tuple))
        }
        _ => ground(engine, assumptions, reply, Purpose::Tell, ctx),
    };
    let facts = replies.iter().map(fact).collect::<Result<_, _>>()?;
    engine.replies.give(Given {
        request: Request { slot, goal, chain: Vec::new() },
        facts,
        by: Replier::File,
    });
    Ok(Outcome::done(Change::Setting))
}
