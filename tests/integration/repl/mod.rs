//! The REPL, on a pipe and on a pseudo-terminal.

mod pipe;
#[cfg(unix)]
mod terminal;
