//! `save`, and the statements that only saved files need: `format` and `reply`.

use std::io::{self, Write};

use super::base::Turn;
use super::statements::Executed;
use super::transcript::{Transcript, TranscriptMark};
use super::{Change, KnowledgeBase, Outcome};
use crate::engine::{Engine, Given, Purpose, Replier, Request};
use crate::formats::journal::FORMAT;
use crate::formats::overwrite::{Content, SAVED_FIRST_LINE};
use crate::store::{MAX_ARITY, Mention, Tuple, Val};
use crate::syntax::ast::{Literal, Name, TermKind};
use crate::syntax::{Code, Diagnostic, Remark};

pub(super) fn newer_format(version: u64) -> Diagnostic {
    Remark::new(format!(
        "this is in format {version}, and meno {} reads formats up to {FORMAT}",
        env!("CARGO_PKG_VERSION")
    ))
    .help("open it with the newer meno that wrote it; it has not been changed")
    .error(Code::Unsupported)
}

pub(super) fn write_saved(transcript: &Transcript, engine: &Engine, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{SAVED_FIRST_LINE}format {FORMAT}.\n")?;
    transcript.write(engine, TranscriptMark::default(), out)
}

impl KnowledgeBase {
    pub(super) fn save(&mut self, file: &Name<'_>, turn: &mut Turn<'_>) -> Executed {
        self.transcribe_setting();
        let write = |out: &mut dyn Write| write_saved(&self.transcript, &self.engine, out);
        let backup = self.loads.dealings.replace(file, Content::SavedBase, turn, write)?;
        let backup = backup.map(|path| path.display().to_string());
        let (facts, rules) = self.sizes();
        Ok(Outcome::done(Change::Saved { name: file.text.as_ref().into(), facts, rules, backup }))
    }

    pub(super) fn format(version: u64) -> Executed {
        if version > FORMAT { Err(newer_format(version).into()) } else { Ok(Outcome::done(Change::Setting)) }
    }

    /// Takes a reply as if the user had just given it, for the statement that follows.
    pub(super) fn reply(&mut self, question: &Literal<'_>, replies: &[Literal<'_>], turn: &mut Turn<'_>) -> Executed {
        let words = &self.engine.words;
        let slot = words.find_slot(&question.slot.text).filter(|&slot| {
            self.engine.world().program.flags(slot.positive()).askable && words.arity(slot) == Some(question.args.len())
        });
        let mut goal = Tuple::new();
        for (place, term) in question.args.iter().enumerate() {
            goal.extend(match term.kind {
                TermKind::Name(_) | TermKind::Number(_) | TermKind::Compound(_) => {
                    Some(self.engine.ground_term(term, Mention::Asked)?)
                }
                TermKind::Any if (1..MAX_ARITY).contains(&place) => Some(Val::free(place)),
                _ => None,
            });
        }
        let is_own = |reply: &Literal<'_>| reply.slot.text == question.slot.text;
        let Some(slot) = slot.filter(|_| goal.len() == question.args.len() && replies.iter().all(is_own)) else {
            let remark = Remark::new("this is no reply to a question about an `askable` slot").at(question.span, "");
            return Err(remark.help("write it as `reply age(Ann, _): age(Ann, 30).`").error(Code::Syntax).into());
        };
        goal.extend(goal.is_empty().then_some(Val::SHARED));
        let facts = replies.iter().map(|reply| self.ground(reply, Purpose::Tell, turn)).collect::<Result<_, _>>()?;
        self.engine.replies.give(Given {
            request: Request { slot, goal, chain: Vec::new() },
            facts,
            by: Replier::File,
        });
        Ok(Outcome::done(Change::Setting))
    }
}
