//! `constraint`, `relevant` and `prepare`.

use super::base::Turn;
use super::failure::Failure;
use super::picturing::picture_format;
use super::report::Topic;
use super::statements::Executed;
use super::{Change, KnowledgeBase, Outcome};
use crate::engine::{Form, Halt, Path, Preparation};
use crate::formats::picture;
use crate::relevance::{self, MOST_GOALS, MOST_VARIABLES, Prepared, Stop};
use crate::syntax::ast::{Name, Step};
use crate::syntax::{Code, Remark};

/// All their trees are built again together.
const MOST_PREPARATIONS: usize = 100;

fn too_large(question: &str) -> Remark {
    Remark::new(format!("the query-tree of `{question}` is too large")).help(format!(
        "a tree may have {MOST_GOALS} goals and rules of {MOST_VARIABLES} variables, and take about a second; the question works without one"
    ))
}

fn refusal(stop: Stop, question: &str) -> Failure {
    match stop {
        Stop::TooLarge => too_large(question).error(Code::Limit).into(),
        Stop::Interrupted => Box::new(Halt::Interrupted).into(),
    }
}

impl KnowledgeBase {
    /// With its text.
    fn form(&mut self, steps: &[Step<'_>], turn: &mut Turn<'_>) -> Result<(Form, String), Failure> {
        let (form, unknown_names) = self.engine.lower_form(steps)?;
        self.warn_of(&unknown_names, turn);
        Ok((form, steps.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ")))
    }

    pub(super) fn retract_constraints(&mut self, slot: &Name<'_>) -> Executed {
        let rel = self.engine.words.find_slot(&slot.text).map(|slot| slot.positive());
        match rel.map_or(0, |rel| self.engine.retract_constraints(rel)) {
            0 => {
                let remark = Remark::new("no constraint is on a slot of this name").at(slot.span, "");
                Err(remark
                    .help("write the slot's name alone, as in `retract constraint step.`")
                    .error(Code::NotTold)
                    .into())
            }
            count => Ok(Outcome::done(Change::RetractedConstraints { count })),
        }
    }

    pub(super) fn relevant(&mut self, steps: &[Step<'_>], file: Option<&Name<'_>>, turn: &mut Turn<'_>) -> Executed {
        let (picture, before) = (file.map(picture_format).transpose()?, self.checkpoint());
        let (form, text) = self.form(steps, turn)?;
        let mut found = relevance::describe(&self.engine, &form, text.clone()).map_err(|stop| refusal(stop, &text))?;
        // It is not saved, so it must not fix the arity of a new slot.
        if before.slots != self.engine.words.slot_count() {
            self.restore(before);
        }
        if let Some((file, format)) = file.zip(picture) {
            let picture = picture::query_tree::draw(&found, format);
            self.loads.dealings.write(file, turn, |out| out.write_all(picture.as_bytes()))?;
            found.drawn = Some(file.text.as_ref().into());
        }
        Ok(Outcome::report(Topic::Relevance(found)))
    }

    pub(super) fn prepare_form(&mut self, steps: &[Step<'_>], only_indexes: bool, turn: &mut Turn<'_>) -> Executed {
        let (form, text) = self.form(steps, turn)?;
        let (preparation, all) =
            (Preparation { form, only_indexes, text: text.clone() }, &self.engine.world().preparations);
        let twin =
            all.iter().rposition(|it| it.form == preparation.form).filter(|&at| all[at].only_indexes == only_indexes);
        let at = twin.unwrap_or(all.len());
        if at == MOST_PREPARATIONS {
            let remark = Remark::new(format!("a knowledge base may have {MOST_PREPARATIONS} preparations"));
            return Err(remark.help("one with variables serves all its instances").error(Code::Limit).into());
        }
        if twin.is_none() {
            self.engine.add_preparation(preparation);
        }
        let summary = self.prepared.refresh(&mut self.engine).and_then(|_| self.prepared.results[at]);
        let summary = summary.map_err(|stop| refusal(stop, &text))?;
        if let Some(reason) = relevance::hindrance(&self.engine).or(self.prepared.hindrance) {
            turn.warn(
                Remark::new(format!("questions will not follow the tree, since {reason}"))
                    .help("their answers are the same"),
            );
        }
        Ok(Outcome::done(Change::Prepared(summary)))
    }

    /// Has the steps of a question follow the trees that fit them, when it is next followed.
    #[inline]
    pub(super) fn steer(&mut self, path: &Path, turn: &mut Turn<'_>) -> Result<(), Failure> {
        if self.engine.world().preparations.is_empty() || !Prepared::may_serve(&self.engine, path) {
            return Ok(());
        }
        let failed: Vec<_> = self.prepared.results.iter().map(Result::is_err).collect();
        if self.prepared.refresh(&mut self.engine).map_err(|stop| refusal(stop, ""))? {
            for (at, preparation) in self.engine.world().preparations.iter().enumerate() {
                if self.prepared.results[at].is_err() && failed.get(at) != Some(&true) {
                    turn.warn(too_large(&preparation.text));
                }
            }
        }
        self.engine.guidance.steering = self.prepared.steer(&self.engine, path);
        Ok(())
    }
}
