//! Exports a knowledge base as tables and views that both SQLite and PostgreSQL can run.
//!
//! | files | job |
//! |---|---|
//! | `datalog` | the intermediate form: relations, and clauses with negation |
//! | `translation` | works out which relations the wanted slots need |
//! | `translator` | names those relations, and holds the state of a translation |
//! | `rules`, `declarations`, `taxonomy` | give the clauses for rules, facets and sets |
//! | `definitions` | gives the clauses for the slots that axioms define |
//! | `recursion`, `width` | rewrite the clauses into what SQL can express |
//! | `script`, `select`, `arithmetic`, `dates`, `text` | write the SQL |
//! | `columns` | finds where decimals and dates can be |
//! | `refusal` | the error for what SQL cannot express |

mod arithmetic;
mod columns;
mod datalog;
mod dates;
mod declarations;
mod definitions;
mod recursion;
mod refusal;
mod rules;
mod script;
mod select;
mod taxonomy;
mod text;
mod translation;
mod translator;
mod width;

pub use script::Script;

use self::refusal::{Exported, refusal, unsupported};
use crate::decide::Definitions;
use crate::engine::Engine;
use crate::store::RelId;

/// Exports every slot, or `only` one slot and what it needs. The caller must pass `definitions` if
/// the base has axioms.
pub fn export(
    engine: &Engine,
    definitions: Option<&Definitions>,
    only: Option<RelId>,
) -> Exported<Script> {
    let mut program = translation::translate(engine, definitions, only)?;
    recursion::linearise(&mut program)?;
    width::narrow(&mut program);
    dates::mark_orderings(&mut program, &engine.words)?;
    script::write(&program, &engine.words)
}
