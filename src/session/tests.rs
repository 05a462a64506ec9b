//! Shows that all that a session needs from outside goes through its host, and tests the log's
//! views.

mod consultation;
mod puzzles;

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;
use std::time::Duration;

use super::{KnowledgeBase, Outcome, Truth};
use crate::engine::{Limit, MEGABYTE};
use crate::host::MemoryHost;
use crate::syntax::Code;

/// A rule that counts upwards for longer than any of these tests waits.
const RUNAWAY: &str = "n(C, ?x), ?y = ?x + 1 -> n(C, ?y).";

fn base_on(host: &MemoryHost) -> KnowledgeBase {
    KnowledgeBase::with_host(host.clone())
}

fn hosted() -> (KnowledgeBase, MemoryHost) {
    let host = MemoryHost::default();
    (base_on(&host), host)
}

fn holds(base: &mut KnowledgeBase, literal: &str) -> bool {
    matches!(base.run(&format!("ask {literal}")).unwrap().last(), Some(Outcome::Truth(Truth::Yes)))
}

/// Saves the base, and returns the lines after the header.
fn saved(base: &mut KnowledgeBase, host: &MemoryHost) -> Vec<String> {
    base.run("save \"saved.kb\"").unwrap();
    host.text("saved.kb").unwrap().lines().skip(3).map(Into::into).collect()
}

#[test]
fn a_base_can_cross_threads_and_unwinding() {
    fn size<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Default>() -> usize {
        size_of::<T>()
    }
    assert_ne!(size::<KnowledgeBase>(), 0);
}

#[test]
fn load_and_import_read_from_the_host() {
    let (mut base, host) = hosted();
    host.put("family/all.kb", "parent(John, Mary). import \"ages.csv\" as age.");
    host.put("family/ages.csv", "name,years\nMary,7\n");
    base.run("load \"family/all.kb\"").unwrap();
    assert!(holds(&mut base, "parent(John, Mary), age(Mary, 7)"));

    let error = base.run("load \"family/all\"").unwrap_err();
    assert_eq!(error.notice.help, ["did you mean `all.kb`?"]);
    assert_eq!(
        base.run("load \"Cargo.toml\"").unwrap_err().code(),
        Code::Io,
        "the disk is out of reach"
    );
}

#[test]
fn save_and_other_output_write_to_the_host() {
    let (mut base, host) = hosted();
    base.run("parent(John, Mary). ask parent(John, ?who) as \"who.csv\".").unwrap();
    assert_eq!(host.text("who.csv").as_deref(), Some("who\nMary\n"));
    assert_eq!(saved(&mut base, &host), ["parent(John, Mary)."]);
    assert!(!Path::new("saved.kb").exists());

    let mut second = base_on(&host);
    second.run("load \"saved.kb\"").unwrap();
    assert!(holds(&mut second, "parent(John, Mary)"));
}

#[test]
fn a_question_goes_to_the_host_until_the_reply_can_be_read() {
    let (mut base, host) = hosted();
    host.script_replies(&["one, two", "30"]);
    base.run("slot age(_, _): askable. adult(?p) <- age(?p, ?a), ?a >= 18.").unwrap();
    assert!(holds(&mut base, "adult(Ann)"));
    assert_eq!(host.asked(), ["age(Ann, _)", "age(Ann, _)"]);

    base.run("reload").unwrap();
    assert!(holds(&mut base, "known age(Ann, 30)"));
    assert_eq!(host.asked().len(), 2);
}

#[test]
fn the_host_interrupts_a_statement_on_the_same_thread() {
    let (mut base, host) = hosted();
    base.run(RUNAWAY).unwrap();
    host.interrupt_after(Some(2));
    let error = base.run("p(a). n(C, 0). p(b).").unwrap_err();
    assert_eq!(error.message(), "interrupted; this statement changed nothing");

    host.interrupt_after(None);
    assert_eq!(
        ["p(a)", "n(C, 0)", "p(b)"].map(|fact| holds(&mut base, fact)),
        [true, false, false]
    );
}

#[test]
fn the_host_interrupts_a_long_run_of_short_statements() {
    let (mut base, host) = hosted();
    host.interrupt_after(Some(0));
    assert_eq!(base.run(&"say \"more\". ".repeat(1000)).unwrap_err().code(), Code::Limit);
}

#[test]
fn the_limits_on_time_and_memory_go_by_the_host() {
    let (mut base, host) = hosted();
    base.run(RUNAWAY).unwrap();
    host.set_tick(Duration::from_secs(1000));
    base.set_limit(Limit::Time, 5000);
    assert_eq!(base.run("n(C, 0)").unwrap_err().message(), "this needs more than 5000 seconds");

    host.set_memory(200_000 * MEGABYTE);
    base.set_limit(Limit::Time, 0);
    base.set_limit(Limit::Memory, 100_000);
    assert_eq!(
        base.run("n(C, 0)").unwrap_err().message(),
        "this needs more than 100000 MB of memory"
    );
}

#[test]
fn undo_cuts_back_the_saved_base_the_reload_and_the_journal_together() {
    let (mut base, host) = hosted();
    host.put("rules.kb", "q(?x) <- p(?x).");
    base.keep(Path::new("journal")).unwrap();
    base.run("p(a).\n% Rules.\nload \"rules.kb\". p(b).\n% Kept.\nask q(b). ask p(a). p(c). undo.")
        .unwrap();
    assert_eq!(
        saved(&mut base, &host),
        ["p(a).", "q(?x) <- p(?x).", "p(b).", "% Kept.", "quietly ask q(b)."]
    );

    host.put("copy", host.text("journal").unwrap());
    let mut resumed = base_on(&host);
    resumed.keep(Path::new("copy")).unwrap();
    assert_eq!(["known q(b)", "p(c)"].map(|fact| holds(&mut resumed, fact)), [true, false]);

    host.put("rules.kb", "r(?x) <- p(?x).");
    base.run("reload").unwrap();
    assert_eq!(["r(b)", "q(b)", "p(c)"].map(|fact| holds(&mut base, fact)), [true, false, false]);
}

#[test]
fn a_refutation_can_be_undone_after_a_file_that_reset_and_assumed() {
    let (mut base, host) = hosted();
    host.put("start.kb", "reset. p(?x) -> false. assume p(a).");
    base.run("load \"start.kb\". discharge.").unwrap();
    assert!(holds(&mut base, "known not p(a)"));
    base.run("undo").unwrap();
    assert!(!holds(&mut base, "known not p(a)"));
}
