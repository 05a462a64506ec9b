//! The REPL and the tutor on a terminal that cannot move its cursor, where there is no line editor.

use rexpect::session::PtySession;

use super::{CLINIC, TEMPERATURE};
use crate::support::Folder;
use crate::support::pty::{assert_succeeds, spawn, until};

fn dumb(folder: &Folder, args: &[&str]) -> PtySession {
    let mut command = folder.command(args);
    command.env("TERM", "dumb");
    spawn(command)
}

#[test]
fn a_dumb_terminal_gets_no_escape_sequence() {
    let folder = Folder::new();
    let mut command = folder.command(&[]);
    command.env("TERM", "dumb").env_remove("NO_COLOR");
    let mut session = spawn(command);
    let banner = session.exp_string("meno> ").unwrap();
    session.send_line("ask 1 < 2. p(. quit").unwrap();
    let screen = banner + &session.exp_eof().unwrap();
    assert!(
        screen.contains("Yes.") && screen.contains("error[syntax]") && !screen.contains('\x1b'),
        "{screen}"
    );
}

#[test]
fn ctrl_c_at_a_dumb_terminal_drops_the_statement_or_cancels_the_question() {
    let folder = Folder::new().with("clinic.kb", CLINIC);
    let mut session = dumb(&folder, &["clinic.kb"]);
    until(&mut session, "", "meno> ");
    until(&mut session, "\x03", "meno> ");
    until(&mut session, "not isa(Ann, patients),\n", "... ");
    until(&mut session, "junk\x03", "meno> ");
    assert!(until(&mut session, "ask isa(Ann, patients)\n", "meno> ").contains("Yes."));
    until(&mut session, "ask flu(Ann)\n", TEMPERATURE);
    assert!(until(&mut session, "why\n", TEMPERATURE).contains("by \"Fever\""));
    assert!(until(&mut session, "\x03", "meno> ").contains("error[limit]"));
    until(
        &mut session,
        "limit search 200000000. set birds = {1..14}. set holes = {1..13}.\n",
        "meno> ",
    );
    until(
        &mut session,
        "slot nests(birds, holes): total, distinct. say \"Started\". decide isa(Ann, patients)\n",
        "Started\r",
    );
    assert!(until(&mut session, "\x03", "meno> ").contains("error[limit]"));
    until(&mut session, "\x04", "\n");
    assert_succeeds(&mut session);
}

#[test]
fn ctrl_c_at_a_dumb_terminal_ends_the_tutor_with_its_summary() {
    let folder = Folder::new();
    let mut session = dumb(&folder, &["tutor", "bank"]);
    until(&mut session, "", "you> ");
    until(&mut session, "\x03", "Stopped with");
    session.exp_eof().unwrap();
    assert_succeeds(&mut session);
}
