//! A knowledge base as tables and views that SQLite and PostgreSQL both run.
//!
//! | file | job |
//! |---|---|
//! | `datalog` | the form in between: relations, and clauses with negation |
//! | `translate`, `rules`, `declarations`, `taxonomy` | what the wanted slots need, in that form |
//! | `definitions` | the same for the slots that axioms define |
//! | `recursion`, `width` | rewrite it to what SQL can say |
//! | `script`, `select`, `arithmetic`, `text` | write it out |

mod arithmetic;
mod datalog;
mod declarations;
mod definitions;
mod recursion;
mod rules;
mod script;
mod select;
mod taxonomy;
mod text;
mod translate;
mod width;

pub use script::Script;

use crate::decide::Definitions;
use crate::engine::Engine;
use crate::store::RelId;
use crate::syntax::{Code, Diagnostic, Remark};

type Exported<T = ()> = Result<T, Diagnostic>;

/// Every slot, or `only` one and what it needs. There are `definitions` if there are axioms.
pub fn export(engine: &Engine, definitions: Option<&Definitions>, only: Option<RelId>) -> Exported<Script> {
    let mut program = translate::translate(engine, definitions, only)?;
    recursion::linearise(&mut program)?;
    width::narrow(&mut program);
    script::write(&program, &engine.words)
}

fn refusal(code: Code, what: &str, why: &str) -> Diagnostic {
    Remark::new(format!("{what} cannot be written in SQL: {why}"))
        .help("`export \"file.sql\" for SLOT.` writes only what one slot needs: choose a slot that does without this")
        .error(code)
}

fn unsupported(what: &str, why: &str) -> Diagnostic {
    refusal(Code::Unsupported, what, why)
}
