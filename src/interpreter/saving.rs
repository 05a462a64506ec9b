//! `save`, and the statements that only saved files need: `format` and `reply`.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use super::base::Turn;
use super::statements::Executed;
use super::transcript::TranscriptMark;
use super::{Change, KnowledgeBase, Outcome};
use crate::engine::{Given, Purpose, Replier, Request};
use crate::files::journal::{self, FORMAT};
use crate::store::{MAX_ARITY, Mention, Tuple, Val};
use crate::syntax::ast::{Literal, Name, TermKind};
use crate::syntax::{Code, Diagnostic, Remark};

const FIRST_LINE: &str = "% A meno knowledge base: the statements that made it, in order. `load` reads it.\n";

pub(super) fn newer_format(version: u64) -> Diagnostic {
    Remark::new(format!(
        "this is in format {version}, and meno {} reads formats up to {FORMAT}",
        env!("CARGO_PKG_VERSION")
    ))
    .help("open it with the newer meno that wrote it; it has not been changed")
    .error(Code::Unsupported)
}

/// The start of a file that has anything in it.
fn beginning(path: &Path) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    path.is_file().then(|| File::open(path).ok()?.take(200).read_to_end(&mut bytes).ok())??;
    Some(bytes).filter(|bytes| !bytes.is_empty())
}

impl KnowledgeBase {
    pub(super) fn save(&mut self, file: &Name<'_>, turn: &mut Turn<'_>) -> Executed {
        let path = turn.path_of(file);
        let unwritten = |error: io::Error| super::exporting::cannot_write(&path, file, &error);
        match beginning(&path) {
            Some(old) if old.starts_with(journal::FIRST_LINE.as_bytes()) => {
                let remark = Remark::new("this file is a journal of `meno --keep`").at(file.span, "");
                return Err(remark.help("save under another name").error(Code::Io).into());
            }
            Some(old) if !old.starts_with(FIRST_LINE.as_bytes()) => {
                let copy = crate::files::unused_name(&path, "old");
                fs::copy(&path, &copy).map_err(unwritten)?;
                let remark = Remark::new(format!(
                    "`save` did not write the file that it replaces, so that is kept as `{}`",
                    copy.display()
                ));
                turn.warn(remark.at(file.span, ""));
            }
            _ => {}
        }
        crate::files::replace(&path, |out| self.write_saved(out)).map_err(unwritten)?;
        let (facts, rules) = self.sizes();
        Ok(Outcome::done(Change::Saved { name: file.text.as_ref().into(), facts, rules }))
    }

    pub(super) fn write_saved(&mut self, out: &mut dyn Write) -> io::Result<()> {
        self.transcribe_setting();
        writeln!(out, "{FIRST_LINE}format {FORMAT}.\n")?;
        self.transcript.write(&self.engine, TranscriptMark::default(), out)
    }

    pub(super) fn format(version: u64) -> Executed {
        if version > FORMAT { Err(newer_format(version).into()) } else { Ok(Outcome::done(Change::Setting)) }
    }

    /// Takes a reply as if the user had just given it, for the statement that follows.
    pub(super) fn reply(&mut self, question: &Literal<'_>, replies: &[Literal<'_>], turn: &mut Turn<'_>) -> Executed {
        let words = &self.engine.words;
        let slot = words.find_slot(&question.slot.text).filter(|&slot| {
            self.engine.world.program.traits(slot.positive()).askable && words.arity(slot) == Some(question.args.len())
        });
        let mut goal = Tuple::new();
        for (place, term) in question.args.iter().enumerate() {
            goal.extend(match term.kind {
                TermKind::Name(_) | TermKind::Number(_) => Some(self.engine.constant(term, Mention::Asked)),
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
