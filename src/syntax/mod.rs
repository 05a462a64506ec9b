//! Text to statements with spans, and back. Knows no knowledge base.
//!
//! `lexer` cuts one statement into tokens; `statement`, `rule`, `declaration`, `path`, `formula` and `binders` are
//! the grammar over them. A failure there is only a position and a static phrase: `advice`, `habits` and
//! `connectives` word it afterwards, off the fast path.

mod advice;
pub mod ast;
mod binders;
mod compound;
mod connectives;
mod declaration;
mod decode;
mod diagnostic;
mod facts;
mod formula;
mod function;
mod habits;
mod highlight;
mod import;
mod input;
mod instance;
mod lexer;
mod number;
mod path;
mod print;
mod reader;
mod rule;
mod statement;
#[cfg(test)]
mod tests;
mod words;

pub use compound::MAX_TERM_DEPTH;
pub use decode::{Undecodable, decode};
pub use diagnostic::{Code, Diagnostic, Remark};
pub use facts::{Plain, PlainFact, plain, plain_fact};
pub use function::{Function, Undefined};
pub use highlight::{TokenKind, tokens};
pub use import::IMPORT_OPTIONS;
pub use instance::substitute;
pub use number::Number;
pub use reader::{Ending, Parsed, Reader, is_unfinished};
pub use words::{Applied, end_argument};
pub use words::{COMMANDS, FACETS, InQuotes, Quoted, nearest, nfc};
