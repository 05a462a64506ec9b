//! `import`: the facts in another system's file.

use std::path::Path;
use std::sync::Arc;

use super::base::Turn;
use super::failure::Failure;
use super::overwriting::Dealing;
use super::source::read_file;
use super::statements::Executed;
use super::{Change, Error, KnowledgeBase, Outcome};
use crate::engine::Halt;
use crate::formats::foreign::{self, Format};
use crate::store::{Batch, Note};
use crate::syntax::ast::Import;
use crate::syntax::{Code, Diagnostic, InQuotes, Remark};

/// How many rows or facts are brought into the cache at a time.
pub(super) const AHEAD: usize = 64;

impl KnowledgeBase {
    pub(super) fn import(&mut self, import: &Import<'_>, turn: &mut Turn<'_>) -> Executed {
        let Import { file, table } = import;
        let path = turn.path_of(file);
        let bytes = read_file(&path).map_err(|mut error| {
            error.notice.place = Some(turn.source.place(file.span, String::new()));
            Failure::Placed(error)
        })?;
        self.loads.dealings.note(&path, Dealing::Imported);
        check_format(&path, &bytes, import)?;
        let before = self.engine.visible_facts();
        let mut imported = match table {
            Some(table) => self.import_table(file, bytes, table, turn)?,
            None if foreign::may_be_turtle(&path, &bytes) => self.import_rdf(file, bytes, turn)?,
            None if path.extension().is_some_and(|it| it.eq_ignore_ascii_case("kb")) => {
                let remark = Remark::new("`import` reads tables and Turtle").at(file.span, "");
                let help = format!("`load {}.` reads statements", InQuotes(&file.text));
                return Err(remark.help(help).error(Code::Data).into());
            }
            None => {
                let name = InQuotes(&file.text);
                let remark = Remark::new("this does not say how the rows of the table become facts")
                    .help(format!("`import {name} as SLOT.` tells a fact for each row"))
                    .help(format!("`import {name} by COLUMN.` makes a frame of each row, with a slot for each column"));
                return Err(remark.error(Code::Data).into());
            }
        };
        imported.concluded = self.engine.visible_facts().saturating_sub(before + imported.new);
        Ok(Outcome::done(Change::Imported(Box::new(imported))))
    }

    /// Tells the facts of an import, each by an operation of its own. Gives how many were not stored before.
    /// An error names the line of its fact.
    pub(super) fn tell_batch(&mut self, batch: Batch) -> Result<usize, Failure> {
        self.engine.pulse(0)?;
        let (batch, mut new) = (Arc::new(batch), 0);
        let support = self.engine.add_note(Note::Imported(batch.clone()));
        for at in 0..batch.len() {
            if at % AHEAD == 0 {
                self.engine.world().store.facts.prefetch((at..batch.len()).take(AHEAD).map(|at| batch.fact(at)));
            }
            let ((rel, tuple), from) =
                (batch.fact(at), |failure| Failure::Imported(batch.label(at), Box::new(failure)));
            self.engine.schema().check_tuple(rel, tuple).map_err(|refusal| from(refusal.into()))?;
            new += usize::from(self.engine.tell(rel, tuple, support).map_err(|halt| match *halt {
                Halt::Ask(_) | Halt::Interrupted => halt.into(),
                _ => from(halt.into()),
            })?);
        }
        self.transcribe_import(batch);
        Ok(new)
    }
}

/// Refuses a file of another format, which this `import` would misread or give wrong advice on.
fn check_format(path: &Path, bytes: &[u8], Import { file, table }: &Import<'_>) -> Result<(), Diagnostic> {
    // With a `separator`, the user has chosen to read the lines of a text as rows.
    let is_split = table.as_ref().is_some_and(|table| table.separator.is_some());
    let (format, reason) = match Format::of(path, bytes) {
        None => return Ok(()),
        Some(Format::Turtle) if table.is_none() => return Ok(()),
        Some(Format::Turtle | Format::Json | Format::JsonLd) if is_split => return Ok(()),
        Some(Format::Turtle) => (Format::Turtle, "so it has no rows or columns"),
        Some(format) => (format, "which `import` does not read"),
    };
    let remark = Remark::new(format!("this file is {}, {reason}", format.description()));
    Err(remark.at(file.span, "").help(format.advice()).error(Code::Data))
}

/// Refuses data that is given as statements, whose syntax errors would give wrong advice.
pub(super) fn refuse_data(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    use Format::{Html, Json, JsonLd, OwlXml, RdfXml, Turtle, Xml};
    let Some(format @ (Turtle | RdfXml | OwlXml | JsonLd | Json | Xml | Html)) = Format::of(path, bytes) else {
        return Ok(());
    };
    let message = format!("`{}` is {}, and holds no statements", path.display(), format.description());
    Err(Error { code: Code::Syntax, notice: Box::new(Remark::new(message).help(format.advice()).into()) })
}

/// Whether its name says that it is for `import`.
pub(super) fn is_data(path: &Path) -> bool {
    foreign::is_named_as_data(path)
}
