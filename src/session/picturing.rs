//! `why LITERAL as "FILE"`: a proof as a picture.

use std::path::Path;

use super::base::Turn;
use super::statements::Executed;
use super::{Change, KnowledgeBase, Outcome};
use crate::engine::UnknownName;
use crate::formats::picture::{self, Format};
use crate::store::Mention;
use crate::syntax::ast::{Literal, Name, Term};
use crate::syntax::{Code, Diagnostic, Remark};

pub(super) fn picture_format(file: &Name<'_>) -> Result<Format, Diagnostic> {
    Format::of(Path::new(file.text.as_ref())).ok_or_else(|| {
        let remark = Remark::new("the file's extension names no kind of picture").at(file.span, "");
        remark.help("end the name with `.svg`, or `.dot` for Graphviz").error(Code::Unsupported)
    })
}

impl KnowledgeBase {
    pub(super) fn portray(&mut self, term: &Term<'_>, file: &Name<'_>, turn: &mut Turn<'_>) -> Executed {
        let format = picture_format(file)?;
        let named = self.engine.ground_term(term, Mention::Asked)?;
        if !self.engine.words.is_stated(named) && !self.engine.world().store.coreference.is_unknown(named) {
            self.warn_of(&[(UnknownName::Frame(named), term.span)], turn);
        }
        let frame = self.engine.world().store.coreference.find(named);
        let picture::frame::FramePicture { text, boxes, left_out } = picture::frame::draw(&self.engine, frame, format);
        self.loads.dealings.write(file, turn, |out| out.write_all(text.as_bytes()))?;
        Ok(Outcome::done(Change::Portrayed { name: file.text.as_ref().into(), boxes, left_out }))
    }

    /// Where `why` has no proof to give, it says what it would have said, and no file is touched.
    pub(super) fn draw(&mut self, literal: &Literal<'_>, file: &Name<'_>, turn: &mut Turn<'_>) -> Executed {
        let format = picture_format(file)?;
        let proof = match self.why(literal, turn)? {
            Outcome::Proof(proof) | Outcome::Contradiction(proof) => proof,
            other => {
                turn.warn(Remark::new("there is no proof to draw, so no file was written").at(file.span, ""));
                return Ok(other);
            }
        };
        let (text, folded) = picture::proof::draw(&proof, format);
        self.loads.dealings.write(file, turn, |out| out.write_all(text.as_bytes()))?;
        Ok(Outcome::done(Change::Drawn { name: file.text.as_ref().into(), folded }))
    }
}
