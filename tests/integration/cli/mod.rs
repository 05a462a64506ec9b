//! The subcommands and options of the program, and the messages that it prints.

mod advice;
mod bad_input;
mod confinement;
mod dialogue;
mod examples;
mod forbidden_commands;
mod goals;
#[cfg(target_os = "linux")]
mod inspecting;
mod limits;
mod lint;
mod plain_words;
mod puzzle;
mod replies;
mod run;
mod solutions;
mod test_command;
mod texts;
mod tptp;
mod unanswered;
mod whynot;

/// A program whose rule joins seven unrelated literals. It derives nothing, so only a limit on time
/// can stop it.
fn endless() -> String {
    let facts: String = (0..100).map(|at| format!("n(c, {at}). ")).collect();
    let steps: String = (0..7).map(|at| format!("n(c, ?a{at}), ")).collect();
    format!("{facts}{steps}?a0 + ?a1 + ?a2 + ?a3 + ?a4 + ?a5 + ?a6 < 0 -> p(c).\n")
}
mod warnings;
