//! Parses text into statements with spans, and prints them back. It knows nothing of any knowledge
//! base.
//!
//! | files | job |
//! |---|---|
//! | `ast`, `words`, `version` | statements as values, the language's own words, and its formats |
//! | `number`, `date`, `comparable`, `function` | values, and the functions on them |
//! | `encoding`, `lexer` | bytes to text, and text to the tokens of one statement |
//! | `input` | the types and small parsers that the grammar is built from |
//! | `statement`, `rule`, `declaration`, `import`, `question`, `homework` | the grammar of statements |
//! | `path`, `groups`, `calls`, `formula`, `binders`, `compound`, `textbook` | the grammar of their parts |
//! | `parser`, `reader` | parse one statement, and each statement of a text |
//! | `plain_facts` | a fast path for files of simple facts |
//! | `advice`, `doubts`, `diagnostic` | error messages and warnings |
//! | `print`, `substitution`, `highlight` | print, instantiate and colour statements |
//!
//! When the grammar fails, it usually records only a position and a static phrase. `advice` writes
//! the message afterwards, so text without errors does not pay for it.

mod advice;
pub mod ast;
mod binders;
mod calls;
mod comparable;
mod compound;
mod date;
mod declaration;
mod diagnostic;
mod doubts;
mod encoding;
mod formula;
mod function;
mod groups;
mod highlight;
mod homework;
mod import;
mod input;
mod lexer;
mod number;
mod parser;
mod path;
mod plain_facts;
mod print;
mod question;
mod reader;
mod rule;
mod statement;
mod substitution;
#[cfg(test)]
mod tests;
mod textbook;
mod version;
mod words;

pub use calls::{test_as_a_value, wrong_arity};
pub use comparable::Comparable;
pub use compound::{MAX_TERM_DEPTH, read_ground_term};
pub use date::Date;
pub use diagnostic::{Code, Diagnostic, Remark};
pub use encoding::{Undecodable, decode};
pub use function::{Datum, Expected, Function, MAX_CONCATENATED, Signature, Undefined};
pub use highlight::{TokenKind, tokens};
pub use import::IMPORT_OPTIONS;
pub use number::Number;
pub use parser::Ending;
pub use plain_facts::{Plain, PlainFact, plain, plain_fact};
pub use print::path_text;
pub use reader::{Parsed, Reader, is_unfinished};
pub use substitution::substitute;
pub use version::FormatVersion;
pub use words::{Applied, end_argument};
pub use words::{COMMANDS, FACETS, InQuotes, Quoted, is_word, nearest, nfc};
