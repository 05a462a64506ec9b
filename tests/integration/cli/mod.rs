//! The subcommands and options of the program, and the messages that it prints.

mod bad_input;
#[cfg(target_os = "linux")]
mod limits;
mod lint;
mod puzzle;
mod replies;
mod run;
mod texts;
mod tptp;
