//! Text to statements with spans, and back. Knows no knowledge base.

pub mod ast;
mod diagnostic;
mod number;

pub use diagnostic::{Code, Diagnostic, Remark};
pub use number::Number;
