//! The error for a statement that SQL cannot express.

use crate::syntax::{Code, Diagnostic, Remark};

pub type Exported<T = ()> = Result<T, Diagnostic>;

pub fn refusal(code: Code, what: &str, why: &str) -> Diagnostic {
    Remark::new(format!("{what} cannot be written in SQL: {why}"))
        .help("`export \"file.sql\" for SLOT.` writes only what one slot needs: choose a slot that does without this")
        .error(code)
}

pub fn unsupported(what: &str, why: &str) -> Diagnostic {
    refusal(Code::Unsupported, what, why)
}
