//! `axiom`, `axioms`, `retract axiom` and `domain open`: what only `decide` reads.

use std::sync::Arc;

use super::base::Turn;
use super::decision::Cited;
use super::failure::Failure;
use super::inspect::{RULES_SHOWN, cut};
use super::report::Topic;
use super::statements::Executed;
use super::{Change, KnowledgeBase, Outcome};
use crate::engine::{Sentence, Stranger};
use crate::syntax::ast::{self, Name};
use crate::syntax::{Code, Remark, nearest};

const MAX_NAMELESS: u64 = 100_000;

pub(super) fn cite_sentence(command: &str, sentence: &Sentence) -> Cited {
    Cited {
        label: sentence.label.as_deref().map(Into::into),
        text: format!("{command} {}", sentence.text),
        supports: None,
    }
}

impl KnowledgeBase {
    pub(super) fn axiom(&mut self, written: &ast::Sentence<'_>, turn: &mut Turn<'_>) -> Result<bool, Failure> {
        let (sentence, mut strangers) = self.engine.lower_sentence(written)?;
        // An axiom is often the first to use a word, but a set that nothing else names leaves it all but empty.
        let sets = sentence.formula.sets();
        strangers.retain(|(word, _)| matches!(word, Stranger::Frame(frame) if sets.contains(frame)));
        self.warn_of(&strangers, turn);
        let is_new = !self.engine.world.axioms.sentences.has(&sentence);
        if is_new {
            self.engine.world.axioms.change().sentences.add(Arc::new(sentence));
        }
        Ok(is_new)
    }

    pub(super) fn open_domain(&mut self, count: u64) -> Result<bool, Failure> {
        if count > MAX_NAMELESS {
            let remark = Remark::new(format!("there can be at most {MAX_NAMELESS} nameless individuals"));
            return Err(remark.help("a few are enough for most countermodels").error(Code::Limit).into());
        }
        let is_new = self.engine.world.axioms.nameless != count as usize;
        self.engine.world.axioms.change().nameless = count as usize;
        Ok(is_new)
    }

    pub(super) fn axioms(&self) -> Outcome {
        let axioms = self.engine.world.axioms.sentences.iter();
        Outcome::report(Topic::Axioms(cut(axioms, RULES_SHOWN, |it| cite_sentence("axiom", it))))
    }

    pub(super) fn retract_axiom(&mut self, label: &Name<'_>) -> Executed {
        let axioms = &mut self.engine.world.axioms;
        let count = axioms.change().sentences.remove(|it| it.label.as_deref() == Some(&label.text));
        if count > 0 {
            return Ok(Outcome::done(Change::RetractedAxioms { count }));
        }
        let help = match nearest(&label.text, axioms.sentences.iter().filter_map(|it| it.label.as_deref())) {
            Some(near) => format!("did you mean \"{near}\"?"),
            None => "`axioms.` lists them; one without a label is taken back by `undo`".into(),
        };
        Err(Remark::new("no axiom has this label").at(label.span, "").help(help).error(Code::NotTold).into())
    }
}
