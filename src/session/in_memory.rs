//! `save` and `import` without their files, for the fuzz targets.

use super::base::Turn;
use super::{Change, KnowledgeBase, Outcome, OutputSink, Source};
use crate::syntax::Reader;
use crate::syntax::ast::Statement;

impl KnowledgeBase {
    /// Nothing under an assumption.
    pub(crate) fn saved_text(&mut self) -> Option<String> {
        let mut bytes = Vec::new();
        self.outside_assumptions().ok()?.transcribe_setting();
        super::saving::write_saved(&self.transcript, &self.engine, &mut bytes).expect("memory takes it");
        Some(String::from_utf8(bytes).expect("it is text"))
    }

    /// Runs `statement`, if it imports a table, on these bytes. True if that succeeds.
    pub(crate) fn import_bytes(&mut self, statement: &str, bytes: &[u8], sink: &mut dyn OutputSink) -> bool {
        let source = Source::typed(statement);
        let Some(Ok(parsed)) = Reader::new(source.text(), source.ending).next() else { return false };
        let Statement::Import(import) = &parsed.statement else { return false };
        let Some(table) = &import.table else { return false };
        let mut turn = Turn::whole(&source, sink);
        self.engine.begin_statement();
        let imported = self.import_table(&import.file, bytes.into(), table, &mut turn);
        match imported.map_err(|failure| self.placed(failure, &turn)) {
            Ok(imported) => sink.outcome(Outcome::done(Change::Imported(Box::new(imported)))).is_continue(),
            Err(error) => {
                _ = error.map(|error| sink.error(error));
                false
            }
        }
    }
}
