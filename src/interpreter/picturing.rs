//! `why LITERAL as "FILE"`: a proof as a picture.

use super::base::Turn;
use super::exporting::cannot_write;
use super::statements::Executed;
use super::{Change, KnowledgeBase, Outcome};
use crate::render::picture::{self, Format};
use crate::syntax::ast::{Literal, Name};
use crate::syntax::{Code, Remark};

impl KnowledgeBase {
    /// Where `why` has no proof to give, it says what it would have said, and no file is touched.
    pub(super) fn draw(&mut self, literal: &Literal<'_>, file: &Name<'_>, turn: &mut Turn<'_>) -> Executed {
        let path = turn.path_of(file);
        let Some(format) = Format::of(&path) else {
            let remark = Remark::new("the file's extension names no kind of picture").at(file.span, "");
            return Err(remark
                .help("end the name with `.svg`, or `.dot` for Graphviz")
                .error(Code::Unsupported)
                .into());
        };
        let proof = match self.why(literal, turn)? {
            Outcome::Proof(proof) | Outcome::Contradiction(proof) => proof,
            other => {
                turn.warn(Remark::new("there is no proof to draw, so no file was written").at(file.span, ""));
                return Ok(other);
            }
        };
        let (text, folded) = picture::file(&proof, format);
        crate::files::replace(&path, |out| out.write_all(text.as_bytes()))
            .map_err(|error| cannot_write(&path, file, &error))?;
        Ok(Outcome::done(Change::Drawn { name: file.text.as_ref().into(), folded }))
    }
}
