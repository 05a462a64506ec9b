//! `axiom`, `axioms`, `retract axiom` and `domain open`: what only `decide` reads.

use super::base::Turn;
use super::decision::Cited;
use super::failure::Failure;
use super::inspect::{RULES_SHOWN, cut};
use super::report::Topic;
use super::statements::Executed;
use super::{Change, KnowledgeBase, Outcome};
use crate::compile::{self, Sentence, UnknownName};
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
        let (sentence, mut unknown_names) = compile::lower_sentence(&mut self.engine.compiler(), written)?;
        // An axiom is often the first to use a word, but a set that nothing else names leaves it all but empty.
        let sets = sentence.formula.sets();
        unknown_names.retain(|(word, _)| matches!(word, UnknownName::Frame(frame) if sets.contains(frame)));
        self.warn_of(&unknown_names, turn);
        Ok(self.engine.add_axiom(sentence))
    }

    pub(super) fn open_domain(&mut self, count: u64) -> Result<bool, Failure> {
        if count > MAX_NAMELESS {
            let remark = Remark::new(format!("there can be at most {MAX_NAMELESS} nameless individuals"));
            return Err(remark.help("a few are enough for most countermodels").error(Code::Limit).into());
        }
        Ok(self.engine.set_nameless(count as usize))
    }

    pub(super) fn axioms(&self) -> Outcome {
        let axioms = self.engine.world().axioms.sentences.iter();
        Outcome::report(Topic::Axioms(cut(axioms, RULES_SHOWN, |it| cite_sentence("axiom", it))))
    }

    pub(super) fn retract_axiom(&mut self, label: &Name<'_>) -> Executed {
        let count = self.engine.retract_axioms(&label.text);
        if count > 0 {
            return Ok(Outcome::done(Change::RetractedAxioms { count }));
        }
        let axioms = &self.engine.world().axioms;
        let help = match nearest(&label.text, axioms.sentences.iter().filter_map(|it| it.label.as_deref())) {
            Some(near) => format!("did you mean \"{near}\"?"),
            None => "`axioms.` lists them; one without a label is taken back by `undo`".into(),
        };
        Err(Remark::new("no axiom has this label").at(label.span, "").help(help).error(Code::NotTold).into())
    }
}
