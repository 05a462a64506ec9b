//! `import` of a table.

use super::base::Turn;
use super::failure::Failure;
use super::{Imported, KnowledgeBase};
use crate::syntax::ast::{Name, Table};
use crate::syntax::{Code, Remark};

impl KnowledgeBase {
    pub(super) fn import_table(
        &mut self,
        file: &Name<'_>,
        _: Vec<u8>,
        _: &Table<'_>,
        _: &mut Turn<'_>,
    ) -> Result<Imported, Failure> {
        Err(Remark::new("tables cannot be imported").at(file.span, "").error(Code::Unsupported).into())
    }
}
