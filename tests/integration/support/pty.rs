//! Runs the program on a pseudo-terminal.

use std::process::Command;

use rexpect::process::WaitStatus;
use rexpect::session::{PtySession, spawn_command};

use super::Folder;

/// The longest wait for any output. Only a program that hangs takes this long.
const PATIENCE_MS: u64 = 120_000;

/// The program on a terminal that has a line editor, with colours turned off.
pub fn colourless(folder: &Folder, args: &[&str]) -> Command {
    let mut command = folder.command(args);
    command.env("TERM", "xterm").env("NO_COLOR", "1");
    command
}

pub fn spawn(command: Command) -> PtySession {
    spawn_command(command, Some(PATIENCE_MS)).unwrap()
}

/// Types the keys, and gives all that is printed before `expected`. It panics if `expected` never
/// appears.
pub fn until(session: &mut PtySession, keys: &str, expected: &str) -> String {
    session.send(keys).unwrap();
    session.flush().unwrap();
    session.exp_string(expected).unwrap()
}

/// Waits for the program to end, and checks that its exit status is 0.
#[track_caller]
pub fn assert_succeeds(session: &mut PtySession) {
    assert!(matches!(session.process().wait().unwrap(), WaitStatus::Exited(_, 0)));
}
