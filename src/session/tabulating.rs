//! `ask PATH as "FILE"`: the answers as a table in a file.

use super::base::Turn;
use super::statements::Executed;
use super::{Change, KnowledgeBase, Outcome};
use crate::formats::answers::{self, Format};
use crate::syntax::ast::{Name, Step};
use crate::syntax::{Code, Remark};

impl KnowledgeBase {
    pub(super) fn tabulate(&mut self, question: &[Step<'_>], file: &Name<'_>, turn: &mut Turn<'_>) -> Executed {
        let path = turn.path_of(file);
        let Some(format) = Format::of(&path) else {
            let remark = Remark::new("the file's extension names no format for answers").at(file.span, "");
            return Err(remark.help("end the name with `.csv`, `.tsv` or `.json`").error(Code::Unsupported).into());
        };
        let found = match self.ask(question, turn)? {
            outcome if self.loads.is_replay => return Ok(outcome),
            Outcome::Answers(found) => found,
            Outcome::Truth(_) => {
                let remark = Remark::new("this question has no variables, so its table would have no columns");
                return Err(remark
                    .help("put a variable, such as `?x`, for each column")
                    .error(Code::Unsupported)
                    .into());
            }
            contradiction => {
                turn.warn(Remark::new("there are no answers to write, so no file was written").at(file.span, ""));
                return Ok(contradiction);
            }
        };
        let mut guarded = 0;
        self.loads.dealings.write(file, turn, |out| {
            answers::write(format, found.variables(), found.rows(), out).map(|count| guarded = count)
        })?;
        Ok(Outcome::done(Change::Tabulated { name: file.text.as_ref().into(), answers: found.rows().len(), guarded }))
    }
}
