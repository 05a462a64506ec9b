//! Puts the questions of `askable` slots to the user, and reads the replies.

use std::ops::ControlFlow::{self, Continue};

use super::base::Turn;
use super::failure::Failure;
use super::{Asked, Error, KnowledgeBase, Outcome, Question, Source};
use crate::engine::{Given, Halt, Item, Purpose, Replier, Request, Spelled};
use crate::explain::{Fact, Namer, Value};
use crate::host::QuestionReason;
use crate::syntax::ast::{Literal, Statement, Step, TermKind};
use crate::syntax::{Code, Diagnostic, Ending, Number, Reader, Remark};

/// The literals of a statement that tells only names and numbers.
fn plain_facts<'s, 'a>(statement: &'s Statement<'a>) -> Option<Vec<(&'s Literal<'a>, Vec<Spelled>)>> {
    let Statement::Tell { path, .. } = statement else { return None };
    let facts = path.iter().map(|step| {
        let Step::Literal(literal) = step else { return None };
        let args = literal.args.iter().map(|term| match &term.kind {
            TermKind::Name(name) => Some(Spelled::Name(name.as_ref().into())),
            TermKind::Number(number) => Some(Spelled::Number(*number)),
            _ => None,
        });
        Some((literal, args.collect::<Option<_>>()?))
    });
    facts.collect()
}

impl KnowledgeBase {
    /// Takes the facts of a text as the replies to questions about `askable` slots.
    pub(crate) fn prepare_replies(&mut self, source: &Source) -> Result<(), Error> {
        for parsed in Reader::new(source.text(), source.ending) {
            let span = parsed.as_ref().map(|parsed| parsed.span).unwrap_or_default();
            let placed = |it: Diagnostic| Error { code: it.code, notice: Box::new(source.notice(*it.remark, span)) };
            let statement = parsed.map_err(placed)?.statement;
            let Some(facts) = plain_facts(&statement) else {
                let remark = Remark::new("replies are facts of names and numbers");
                return Err(placed(
                    remark.help("write them as `temperature(Ann, 100).` or `not nausea(Ann).`").error(Code::Syntax),
                ));
            };
            for (literal, args) in facts {
                self.engine.replies.prepare(literal.slot.text.as_ref().into(), literal.sign, args);
            }
        }
        Ok(())
    }

    pub(super) fn has_told(&mut self, fact: &Fact) -> bool {
        let text = fact.to_string();
        let Some(Ok(parsed)) = Reader::new(&text, Ending::Optional).next() else { return false };
        let Statement::Tell { path, .. } = &parsed.statement else { return false };
        let Some(Ok((rel, tuple))) = self.engine.lower_plain_fact(path) else { return false };
        let facts = &self.engine.world().store.facts;
        facts.find(rel, &tuple).is_some_and(|fact| facts.is_told(fact))
    }

    pub(super) fn prepare_reply(&mut self, fact: &Fact) {
        let args = fact.args.iter().map(|value| match *value {
            Value::Name(ref name) => Spelled::Name(name.clone()),
            Value::Term(ref text) => Spelled::Term(text.clone()),
            Value::Integer(integer) => Spelled::Number(Number::Integer(integer)),
            Value::Decimal(decimal) => Spelled::Number(Number::Decimal(decimal)),
        });
        self.engine.replies.prepare(fact.slot.clone(), fact.sign, args.collect());
    }

    fn question(&self, request: &Request) -> Question {
        let (namer, rel) = (Namer(&self.engine), request.slot.positive());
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

    #[inline]
    pub(super) fn report_replies(&mut self, turn: &mut Turn<'_>) -> ControlFlow<()> {
        while let Some(given) = self.engine.replies.given().get(self.replies_reported) {
            self.replies_reported += 1;
            if given.by == Replier::File {
                continue;
            }
            let reply = given.facts.iter().map(|(rel, tuple)| Namer(&self.engine).fact(*rel, tuple)).collect();
            let question = Box::new(self.question(&given.request));
            turn.sink.outcome(Outcome::Asked(Asked { question, reply, typed: given.by == Replier::User }))?;
        }
        Continue(())
    }

    /// Asks until there is a reply that can be read.
    pub(super) fn consult(&mut self, request: &Request, turn: &mut Turn<'_>) -> Result<(), Failure> {
        self.report_replies(turn).continue_value().ok_or(Failure::Unheard)?;
        let (question, mut complaint) = (self.question(request), None);
        loop {
            let line = turn.sink.consult(&question, complaint.as_deref()).ok_or_else(|| Box::new(Halt::Interrupted))?;
            match self.read_reply(request, question.wanted, line.trim().trim_end_matches('.')) {
                Ok(fact) => {
                    self.engine.replies.give(Given {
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

    fn read_reply(&mut self, request: &Request, wanted: usize, line: &str) -> Result<Option<Item>, String> {
        match (line.to_lowercase().as_str(), wanted) {
            ("unknown", _) | ("no", 1..) => return Ok(None),
            ("yes" | "y", 0) => return Ok(Some((request.slot.positive(), request.goal.clone()))),
            ("no" | "n", 0) => return Ok(Some((request.slot.negative(), request.goal.clone()))),
            (_, 0) => return Err("reply `yes`, `no`, `unknown` or `why`".into()),
            _ => {}
        }
        let values =
            if wanted == 1 { "a name or a number".into() } else { format!("{wanted} values with commas between") };
        let expected = || format!("reply with {values}, `unknown` or `why`; a name with spaces needs double quotes");
        let text = format!("reply({line})");
        let statements: Vec<_> = Reader::new(&text, Ending::Optional).collect();
        let [Ok(parsed)] = &statements[..] else { return Err(expected()) };
        let Some([(reply, _)]) = plain_facts(&parsed.statement).and_then(|facts| <[_; 1]>::try_from(facts).ok()) else {
            return Err(expected());
        };
        if reply.args.len() != wanted || line.eq_ignore_ascii_case("yes") {
            return Err(expected());
        }
        let (namer, mut values) = (Namer(&self.engine), reply.args.iter().map(ToString::to_string));
        let args = request
            .goal
            .iter()
            .map(|&val| if val.is_free() { values.next().unwrap_or_default() } else { namer.argument(val) });
        let text = namer.literal(request.slot.positive(), args);
        let Some(Ok(Statement::Tell { path, .. })) =
            Reader::new(&text, Ending::Optional).next().map(|it| it.map(|it| it.statement))
        else {
            return Err(expected());
        };
        let Some(Step::Literal(literal)) = path.first() else { return Err(expected()) };
        let (rel, args, _) = self.engine.lower_fact(literal, Purpose::Suppose).map_err(|refusal| {
            [refusal.remark.message].into_iter().chain(refusal.remark.help).collect::<Vec<_>>().join("; ")
        })?;
        // The names of a reply are as good as told.
        for term in &reply.args {
            self.engine.constant(term, crate::store::Mention::Stated);
        }
        Ok(Some((rel, args.iter().filter_map(|arg| arg.as_const()).collect())))
    }
}
