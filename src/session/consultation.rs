//! Puts the questions of `askable` slots to the user, and reads the replies.

use std::ops::ControlFlow::{self, Continue};

use super::context::Context;
use super::failure::Failure;
use super::outcome::{Asked, Outcome};
use super::problem::Error;
use super::source::Source;
use crate::compile::{self, Purpose};
use crate::engine::{Engine, Given, Halt, OwnedLabel, Replier, Request, SignedTuple};
use crate::explain::Namer;
use crate::host::{Question, QuestionReason};
use crate::store::Mention;
use crate::syntax::ast::{Literal, Statement, Step, TermKind};
use crate::syntax::{Code, Diagnostic, Ending, Reader, Remark};

/// How far the session has got through the engine's list of replies.
///
/// Invariant: neither count is greater than the length of that list.
#[derive(Default)]
pub struct Consultation {
    /// How many replies have been reported as outcomes.
    reported: usize,
    /// How many came before the running statement, and before any `reply` that leads up to it.
    earlier: usize,
}

impl Consultation {
    #[inline]
    pub fn earlier_replies(&self) -> usize {
        self.earlier
    }

    /// Notes that the replies so far belong to statements that have ended.
    #[inline]
    pub fn end_statement(&mut self, engine: &Engine) {
        self.earlier = engine.replies.given().len();
    }

    /// Follows the engine back to a time when it had this many replies.
    pub fn rollback(&mut self, replies: usize) {
        self.reported = self.reported.min(replies);
        self.earlier = self.earlier.min(replies);
    }

    /// Gives an outcome for each new reply, except for those of `reply` statements.
    #[inline]
    pub fn report(&mut self, engine: &Engine, ctx: &mut Context<'_>) -> ControlFlow<()> {
        while let Some(given) = engine.replies.given().get(self.reported) {
            self.reported += 1;
            if given.by == Replier::File {
                continue;
            }
            let reply =
                given.facts.iter().map(|(rel, tuple)| Namer(engine).fact(*rel, tuple)).collect();
            let question = Box::new(question(engine, &given.request));
            ctx.sink.outcome(Outcome::Asked(Asked {
                question,
                reply,
                typed: given.by == Replier::User,
            }))?;
        }
        Continue(())
    }

    /// Asks until the user gives a reply that can be read, and hands that to the engine.
    pub fn ask(
        &mut self,
        engine: &mut Engine,
        request: &Request,
        ctx: &mut Context<'_>,
    ) -> Result<(), Failure> {
        self.report(engine, ctx).continue_value().ok_or(Failure::OutputClosed)?;
        let question = question(engine, request);
        let mut complaint = None;
        loop {
            let line = ctx
                .ask_user(&question, complaint.as_deref())
                .ok_or_else(|| Box::new(Halt::Interrupted))?;
            match read_reply(engine, request, question.wanted, line.trim().trim_end_matches('.')) {
                Ok(fact) => {
                    engine.replies.give(Given {
                        request: request.clone(),
                        facts: fact.into_iter().collect(),
                        by: Replier::User,
                    });
                    return Ok(());
                }
                Err(wrong) => complaint = Some(wrong),
            }
        }
    }
}

/// Takes the facts of a text as the replies to questions that are yet to come.
pub fn prepare_replies(engine: &mut Engine, source: &Source) -> Result<(), Error> {
    for parsed in source.statements() {
        let span = parsed.as_ref().map(|parsed| parsed.span).unwrap_or_default();
        let placed = |it: Diagnostic| Error {
            code: it.code,
            notice: Box::new(source.notice(*it.remark, span)),
        };
        let statement = parsed.map_err(placed)?.statement;
        let Some(facts) = plain_facts(&statement) else {
            let remark = Remark::new("replies are facts of names and numbers");
            return Err(placed(
                remark
                    .help("write them as `temperature(Ann, 100).` or `not nausea(Ann).`")
                    .error(Code::Syntax),
            ));
        };
        for (literal, args) in facts {
            engine.replies.prepare(literal.slot.text.as_ref().into(), literal.sign, args);
        }
    }
    Ok(())
}

/// Returns the literals of a statement that tells only names and numbers.
fn plain_facts<'s, 'a>(
    statement: &'s Statement<'a>,
) -> Option<Vec<(&'s Literal<'a>, Vec<OwnedLabel>)>> {
    let Statement::Tell { path, .. } = statement else { return None };
    let facts = path.iter().map(|step| {
        let Step::Literal(literal) = step else { return None };
        let args = literal.args.iter().map(|term| match &term.kind {
            TermKind::Name(name) => Some(OwnedLabel::Name(name.as_ref().into())),
            TermKind::Number(number) => Some(OwnedLabel::Number(*number)),
            _ => None,
        });
        Some((literal, args.collect::<Option<_>>()?))
    });
    facts.collect()
}

fn question(engine: &Engine, request: &Request) -> Question {
    let namer = Namer(engine);
    let rel = request.slot.positive();
    let reasons = request.chain.iter().map(|(goal, rule)| QuestionReason {
        goal: goal.as_ref().map(|(rel, goal)| namer.goal(*rel, goal)),
        label: rule.label.as_deref().map(Into::into),
        text: rule.text.as_ref().into(),
    });
    Question {
        literal: namer.goal(rel, &request.goal),
        phrase: namer.fact(rel, &request.goal).phrase,
        wanted: request.goal.iter().filter(|val| val.is_free()).count(),
        reasons: reasons.collect(),
    }
}

/// Returns the fact that a line gives, `None` for `unknown`, or what is wrong with the line.
fn read_reply(
    engine: &mut Engine,
    request: &Request,
    wanted: usize,
    line: &str,
) -> Result<Option<SignedTuple>, String> {
    match (line.to_lowercase().as_str(), wanted) {
        ("unknown", _) | ("no", 1..) => return Ok(None),
        ("yes" | "y", 0) => return Ok(Some((request.slot.positive(), request.goal.clone()))),
        ("no" | "n", 0) => return Ok(Some((request.slot.negative(), request.goal.clone()))),
        (_, 0) => return Err("reply `yes`, `no`, `unknown` or `why`".into()),
        _ => {}
    }
    let values = if wanted == 1 {
        "a name or a number".into()
    } else {
        format!("{wanted} values with commas between")
    };
    let expected = || {
        format!("reply with {values}, `unknown` or `why`; a name with spaces needs double quotes")
    };
    let text = format!("reply({line})");
    let statements: Vec<_> = Reader::new(&text, Ending::Optional).collect();
    let [Ok(parsed)] = &statements[..] else { return Err(expected()) };
    let Some([(reply, _)]) =
        plain_facts(&parsed.statement).and_then(|facts| <[_; 1]>::try_from(facts).ok())
    else {
        return Err(expected());
    };
    if reply.args.len() != wanted || line.eq_ignore_ascii_case("yes") {
        return Err(expected());
    }
    let namer = Namer(engine);
    let mut values = reply.args.iter().map(ToString::to_string);
    let args = request.goal.iter().map(|&val| {
        if val.is_free() { values.next().unwrap_or_default() } else { namer.argument(val) }
    });
    let text = namer.literal(request.slot.positive(), args);
    let Some(Ok(Statement::Tell { path, .. })) =
        Reader::new(&text, Ending::Optional).next().map(|it| it.map(|it| it.statement))
    else {
        return Err(expected());
    };
    let Some(Step::Literal(literal)) = path.first() else { return Err(expected()) };
    let (rel, args, _) = compile::lower_fact(&mut engine.compiler(), literal, Purpose::Suppose)
        .map_err(|refusal| {
            [refusal.remark.message]
                .into_iter()
                .chain(refusal.remark.help)
                .collect::<Vec<_>>()
                .join("; ")
        })?;
    // The names of a reply count as stated, so they get no warning later.
    for term in &reply.args {
        engine.compiler().constant(term, Mention::Stated);
    }
    Ok(Some((rel, args.iter().filter_map(|arg| arg.as_const()).collect())))
}
