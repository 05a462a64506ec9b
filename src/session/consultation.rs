//! Puts the questions of `askable` slots to the user, and reads the replies.

use std::ops::ControlFlow::{self, Continue};

use super::context::Context;
use super::failure::Failure;
use super::outcome::{Asked, Outcome};
use super::problem::Error;
use super::reply::Reply;
use super::source::Source;
use super::typed_reply;
use crate::engine::{Engine, Given, Halt, Replier, Request};
use crate::explain::{Namer, Rebuilder};
use crate::host::{Choice, Choices, Question, QuestionReason};
use crate::store::{Basis, Label, OwnedLabel, SlotId, Val};
use crate::syntax::ast::{Literal, Sign, Statement, Step, TermKind};
use crate::syntax::{Code, Diagnostic, Parsed, Remark};

/// The most members of a closed range that a question carries.
const MOST_CHOICES: usize = 1000;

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
            let reply = given
                .facts
                .iter()
                .map(|(rel, tuple)| Namer(engine).open_fact(*rel, tuple))
                .collect();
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
        self.ask_with(engine, request, None, ctx)
    }

    /// Takes back a reply, and asks for another. The replies that came after it are kept.
    pub fn ask_again(
        &mut self,
        engine: &mut Engine,
        Offence { position, complaint }: Offence,
        ctx: &mut Context<'_>,
    ) -> Result<(), Failure> {
        let mut later = engine.replies.given()[position..].to_vec();
        let refused = later.remove(0);
        engine.replies.truncate(position);
        later.into_iter().for_each(|given| engine.replies.give(given));
        self.reported -= usize::from(self.reported > position);
        self.ask_with(engine, &refused.request, Some(complaint), ctx)
    }

    fn ask_with(
        &mut self,
        engine: &mut Engine,
        request: &Request,
        mut complaint: Option<String>,
        ctx: &mut Context<'_>,
    ) -> Result<(), Failure> {
        self.report(engine, ctx).continue_value().ok_or(Failure::OutputClosed)?;
        let question = question(engine, request);
        loop {
            let read = match ctx.ask_user(&question, complaint.as_deref()) {
                Reply::Cancel => return Err(Box::new(Halt::Interrupted).into()),
                Reply::Unknown => Ok(Vec::new()),
                Reply::No => Ok(vec![(request.slot.negative(), request.goal.clone())]),
                Reply::Yes if question.wanted == 0 => {
                    Ok(vec![(request.slot.positive(), request.goal.clone())])
                }
                Reply::Yes => typed_reply::of_values(engine, request, &question, &[]),
                Reply::Values(values) => {
                    typed_reply::of_values(engine, request, &question, &values)
                }
                Reply::Typed(line) => typed_reply::read(engine, request, &question, &line),
            };
            match read {
                Ok(facts) => {
                    let request = request.clone();
                    engine.replies.give(Given { request, facts, by: Replier::User });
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
        let Parsed { statement, warnings, .. } = parsed.map_err(placed)?;
        let Some(facts) = plain_facts(&statement) else {
            // A warning, such as that of a misspelt date, says more exactly what is wrong.
            let remark = warnings.into_iter().next().unwrap_or_else(|| {
                Remark::new("replies are facts of names and numbers")
                    .help("write them as `temperature(Ann, 100).` or `not nausea(Ann).`")
            });
            return Err(placed(remark.error(Code::Syntax)));
        };
        for (literal, args) in facts {
            engine.replies.prepare(literal.slot.text.as_ref().into(), literal.sign, args);
        }
    }
    Ok(())
}

/// The arguments of a prepared reply, with `None` for `_`.
type Arguments = Vec<Option<OwnedLabel>>;

/// Returns the literals of a statement that tells only names and numbers, or denies all values.
fn plain_facts<'s, 'a>(statement: &'s Statement<'a>) -> Option<Vec<(&'s Literal<'a>, Arguments)>> {
    let Statement::Tell { path, .. } = statement else { return None };
    let facts = path.iter().map(|step| {
        let Step::Literal(literal) = step else { return None };
        let args = literal.args.iter().enumerate().map(|(place, term)| match &term.kind {
            TermKind::Name(name) => Some(Some(OwnedLabel::Name(name.as_ref().into()))),
            TermKind::Number(number) => Some(Some(OwnedLabel::Number(*number))),
            TermKind::Any if place > 0 && literal.sign == Sign::Negative => Some(None),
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
    let Request { slot, goal, .. } = request;
    let blanks: Vec<_> = (0..goal.len()).filter(|&place| goal[place].is_free()).collect();
    let choices: Vec<_> = match (&blanks[..], goal.len() - 1) {
        ([], 0) => vec![None],
        ([], last) => vec![choices(engine, *slot, last)],
        _ => blanks.iter().map(|&place| choices(engine, *slot, place)).collect(),
    };
    let declared = engine.world().store.catalogue.slots.get(slot);
    let takes_values = !blanks.is_empty() || choices[0].is_some();
    Question {
        choices,
        takes_many: takes_values && declared.is_some_and(|it| it.many),
        literal: namer.goal(rel, &request.goal),
        phrase: namer.fact(rel, &request.goal).phrase,
        wanted: blanks.len(),
        reasons: reasons.collect(),
        slot: engine.words.slot_name(*slot).into(),
        arguments: (goal.iter().take(engine.words.arity(*slot).unwrap_or(0)))
            .map(|&it| (!it.is_free()).then(|| choice(engine, it)))
            .collect(),
        complaint: None,
    }
}

fn choice(engine: &Engine, frame: Val) -> Choice {
    match engine.words.label(frame) {
        Label::Number(number) => Choice::Number(number),
        Label::Name(name) => Choice::Name(name.into()),
        term => Choice::Term(term.to_string()),
    }
}

/// Lists the members of the closed range at one place of a slot.
fn choices(engine: &Engine, slot: SlotId, place: usize) -> Option<Choices> {
    let members = engine.world().store.profiles.closed_range(slot, place)?.1.members();
    let listed = members.iter().take(MOST_CHOICES).map(|&it| choice(engine, it));
    let end = |member: Option<&Val>| member?.as_small();
    let ends = end(members.first()).zip(end(members.last()));
    Some(Choices {
        listed: listed.collect(),
        more: members.len().saturating_sub(MOST_CHOICES),
        run: ends.filter(|(first, last)| first.abs_diff(*last) as usize + 1 == members.len()),
    })
}

/// A reply that has led to a fact which breaks a constraint.
pub struct Offence {
    /// The position of the reply among those given.
    position: usize,
    complaint: String,
}

/// Finds the latest reply, from position `since` on, on which a breach of a constraint rests.
///
/// It must be called while the world is still as the halt left it.
pub fn offence(engine: &mut Engine, halt: &Halt, since: usize, by: Replier) -> Option<Offence> {
    let Halt::Breach(fact, constraint) = halt else { return None };
    let tuple = engine.world().store.facts.tuple(*fact).to_vec();
    engine.replies.given().get(since..)?.iter().find(|it| it.by == by)?;
    let derivation = Rebuilder::whole(engine).literal(fact.rel, &tuple);
    let replied = derivation.0.iter().filter(|it| matches!(it.basis, Basis::Replied));
    let replied: Vec<_> = replied.filter_map(|it| it.claim.as_ref()).collect();
    let is_cause = |it: &Given| it.by == by && it.facts.iter().any(|it| replied.contains(&it));
    let position = since + engine.replies.given()[since..].iter().rposition(is_cause)?;
    let broken = Namer(engine).fact(fact.rel, &tuple);
    Some(Offence { position, complaint: format!("`{broken}` would break `{}`", constraint.text) })
}

impl Offence {
    /// Returns the advice for a prepared reply, which cannot be asked for again.
    pub fn advice(&self, engine: &Engine) -> String {
        let Request { slot, goal, .. } = &engine.replies.given()[self.position].request;
        let question = Namer(engine).goal(slot.positive(), goal);
        format!(
            "nothing was kept; correct the prepared reply to `{question}`, \
             in the `--answers` file or on its `%?` line"
        )
    }
}
