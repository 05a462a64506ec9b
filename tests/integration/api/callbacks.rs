//! The program's replies, its files, and the ways in which it stops a statement.

use std::panic::{AssertUnwindSafe, RefUnwindSafe, UnwindSafe, catch_unwind};
use std::sync::mpsc;
use std::{io, thread};

use meno::{Canceller, Code, Event, Fact, Host, KnowledgeBase, Prepared, Reply, Truth, Value};

use super::{AWKWARD, Files, values};
use crate::support::{last, said};

const ENDLESS: &str = "limit numbers 250000000. limit steps 1000000000000. n(?i) -> n(?i + 1).";

#[test]
fn a_base_and_its_handles_can_go_to_another_thread() {
    fn is_portable<T: Send + Sync + UnwindSafe + RefUnwindSafe + Unpin>() {}
    is_portable::<(KnowledgeBase, Prepared, Canceller, meno::Error, meno::Outcome)>();
    let mut base = Files::default().base("p(a).");
    let truth = thread::spawn(move || last(&mut base, "ask p(a).").truth()).join().unwrap();
    assert_eq!(truth, Some(Truth::Yes));
}

#[test]
fn replies_are_values_and_are_saved() {
    let files = Files::default();
    let mut base = files.base(
        "slot alias(_, _): askable, many. slot open(_): askable. slot pet(_, _): askable.
         rule \"Open people\": shown(?p, ?a) <- open(?p), unless pet(?p, _), alias(?p, ?a).",
    );
    let (sender, asked) = mpsc::channel();
    base.on_question(move |question| {
        let reasons: Vec<_> = question.reasons().map(String::from).collect();
        sender.send((question.arguments(), question.takes_many(), reasons)).unwrap();
        match question.slot() {
            "alias" => Reply::Values(AWKWARD.map(Value::from).into()),
            "open" => Reply::Yes,
            _ => Reply::No,
        }
    });
    let mut wanted = AWKWARD;
    wanted.sort_unstable();
    assert_eq!(values(&last(&mut base, "ask shown(Ann, ?a).")), wanted.map(Value::from));
    assert!(base.warnings().is_empty());
    let last_asked = (vec!["Ann".into(), Value::Missing], true, vec!["Open people".to_owned()]);
    assert_eq!(asked.try_iter().nth(2), Some(last_asked));
    base.run("save \"all.kb\".").unwrap();
    let found = last(&mut files.base("load \"all.kb\"."), "ask shown(Ann, ?a).");
    assert_eq!(values(&found), wanted.map(Value::from));
}

#[test]
fn replies_about_created_frames_are_asked_for_once_and_saved() {
    let rules = "slot age(_, _): askable. o(?x) -> some ?y (h(?x, ?y)).
        p(?x), h(?x, ?y), age(?y, ?n) -> r(?x, ?n).";
    let facts =
        [["o", "a"], ["p", "a"], ["o", "b"], ["p", "b"]].map(|[slot, x]| Fact::new(slot, [x]));
    for is_typed in [false, true] {
        let files = Files::default();
        let mut base = files.base(rules);
        let mut ages = [1, 2].into_iter();
        base.on_question(move |_| Reply::Values(vec![ages.next().unwrap().into()]));
        match is_typed {
            true => base.run("o(a), p(a), o(b), p(b).").map(drop),
            false => base.tell_all(&facts).map(drop),
        }
        .unwrap();
        base.run("save \"all.kb\".").unwrap();
        for mut base in [base, files.base("load \"all.kb\".")] {
            assert_eq!(said(&mut base, "ask r(a, ?m), r(b, ?n)."), "?m = 1, ?n = 2");
        }
    }
}

#[test]
fn a_base_that_cannot_be_rebuilt_refuses_to_answer_but_can_be_saved() {
    let files = Files::default();
    let mut base = files.base("");
    let cache = std::sync::Arc::new(std::sync::Mutex::new(()));
    let shared = cache.clone();
    let same = move |args: &[Value]| {
        let _cache = shared.lock().unwrap();
        assert_ne!(args[0], Value::Integer(13));
        Ok(args[0].clone())
    };
    base.define("same", 1, same).unwrap();
    base.run("p(k, ?x) -> q(k, @same(?x)). p(k, 1).").unwrap();
    assert!(catch_unwind(AssertUnwindSafe(|| base.run("p(k, 13)."))).is_err());
    assert_eq!(base.run("ask p(k, ?x).").unwrap_err().code(), Code::Unsupported);
    base.run("save \"all.kb\".").unwrap();
    assert!(files.text("all.kb").ends_with("p(k, 1).\n"));
    cache.clear_poison();
    assert_eq!(said(&mut base, "reload. ask p(k, ?x), q(k, ?x)."), "?x = 1");
}

#[test]
fn a_refused_reply_is_asked_for_again_but_not_for_ever() {
    let rules = "set sizes = {1..9}. slot size(_, sizes): askable. constraint size(_, ?s): ?s > 2.";
    let mut base = Files::default().base(rules);
    let mut replies =
        [Reply::Yes, Reply::Values(vec![10.into()]), Reply::Values(vec![1.into()])].into_iter();
    let (sender, complaints) = mpsc::channel();
    base.on_question(move |question| {
        assert_eq!(question.choices().map(|it| it.len()), Some(9));
        question.complaint().into_iter().for_each(|it| sender.send(it.to_owned()).unwrap());
        replies.next().unwrap_or(Reply::Typed("3".into()))
    });
    assert_eq!(said(&mut base, "ask size(a, ?s)."), "?s = 3");
    let complaints: Vec<_> = complaints.try_iter().collect();
    let wanted = ["wants 1", "not in the set `sizes`", "would break"];
    assert!(complaints.len() == 3 && complaints.iter().zip(wanted).all(|(it, w)| it.contains(w)));

    let mut lines = ["why", "help", "quit", "\"why\""].into_iter();
    base.on_question(move |_| Reply::Typed(lines.next().unwrap().into()));
    assert_eq!(
        said(&mut base, "slot word(_, _): askable. ask word(a, ?w), ?w != help."),
        "?w = why"
    );

    for (reply, code) in [
        (Reply::Values(vec![1.into()]), Code::Data),
        (Reply::Values(Vec::new()), Code::Data),
        (Reply::Cancel, Code::Limit),
    ] {
        base.on_question(move |_| reply.clone());
        assert_eq!(base.run("ask size(b, ?s).").unwrap_err().code(), code);
    }
    // A program that keeps changing its reply is stopped too.
    let mut wrong = 10..;
    base.on_question(move |_| Reply::Values(vec![wrong.next().unwrap().into()]));
    assert_eq!(base.run("ask size(b, ?s).").unwrap_err().code(), Code::Data);
}

#[test]
fn another_thread_cancels_the_running_call_and_no_later_one() {
    let mut base = Files::default().base(ENDLESS);
    let canceller = base.canceller();
    canceller.cancel();
    let (sender, started) = mpsc::channel();
    let waiting = thread::spawn(move || started.recv().map(|()| canceller.cancel()));
    let error = base.run_with("p(a). n(0). p(b).", |event| {
        if matches!(event, Event::Statement("n(0).")) {
            sender.send(()).unwrap();
        }
    });
    waiting.join().unwrap().unwrap();
    assert_eq!(error.unwrap_err().code(), Code::Limit);
    assert_eq!(said(&mut base, "ask ?x in {0, a, b}, (p(?x) or n(?x))."), "?x = a");
}

#[test]
fn a_check_cancels_from_the_same_thread() {
    let mut base = Files::default().base(ENDLESS);
    let mut checks = 0..;
    base.cancel_when(move || checks.next() == Some(50));
    assert_eq!(base.tell(&Fact::new("n", [0])).unwrap_err().code(), Code::Limit);
    assert!(base.tell(&Fact::new("p", [0])).unwrap());
    assert_eq!(last(&mut base, "ask n(0).").truth(), Some(Truth::Unknown));
}

#[test]
fn after_a_panic_the_base_is_as_it_was_before_the_statement() {
    let files = Files::default().with("half.kb", "reset. slot a(_): askable. lost(x). ask a(x).");
    let rules = "slot a(_): askable. r(?x) <- p(?x). p(?x), a(?x) -> q(?x). p(1). ask r(1).";
    for (before, failing) in
        [("", "p(2)."), ("", "load \"half.kb\"."), ("assume s(1).", "assume p(2).")]
    {
        let mut base = files.base(&format!("{rules} {before}"));
        let state = |base: &mut KnowledgeBase| {
            said(base, "ask ?x in {1, 2, x}, (p(?x) or s(?x), known r(?x)).")
        };
        let wanted = state(&mut base);
        base.on_question(|_| panic!("the program is broken"));
        assert!(catch_unwind(AssertUnwindSafe(|| base.run(failing))).is_err());
        assert_eq!(state(&mut base), wanted);
        base.on_question(|_| Reply::Yes);
        base.run(if before.is_empty() { "" } else { "discharge." }).unwrap();
        assert_eq!(last(&mut base, "p(3). ask q(3), known r(1).").truth(), Some(Truth::Yes));
        base.run("save \"all.kb\".").unwrap();
        assert!(!files.text("all.kb").contains("lost") && !files.text("all.kb").contains("p(2)"));
    }
}

#[test]
fn every_file_goes_through_the_host() {
    let files = Files::default()
        .with("rules/main.kb", "load \"more.kb\". import \"people.csv\" by name.")
        .with("rules/more.kb", "adult(?p) <- age(?p, ?a), ?a > 17.")
        .with("rules/people.csv", "name,age\nAnn,30\n")
        .with("zoo.ttl", "<a> <keeps> <b> .")
        .with("loop.kb", "load \"loop.kb\".");
    let mut base = files.base("load \"rules/main.kb\". import \"zoo.ttl\".");
    base.run("ask adult(Ann), keeps(a, ?x) as \"out.csv\".").unwrap();
    assert_eq!(files.text("out.csv").lines().collect::<Vec<_>>(), ["x", "b"]);
    assert_eq!(base.complete("load \"zo").candidates, ["\"zoo.ttl\""]);
    for (statement, words) in [
        ("load \"Cargo.toml\".", "no such file"),
        ("load \"lop.kb\".", "did you mean `loop.kb`"),
        ("load \"loop.kb\".", "loads itself"),
    ] {
        let error = base.run(statement).unwrap_err();
        assert!(error.code() == Code::Io && error.to_string().contains(words), "{error}");
    }

    struct Empty;
    impl Host for Empty {
        fn read(&self, _: &std::path::Path) -> io::Result<Vec<u8>> {
            Err(io::ErrorKind::NotFound.into())
        }
    }
    let error = KnowledgeBase::with_host(Empty).run("save \"all.kb\".").unwrap_err();
    assert!(error.code() == Code::Io && error.message().contains("read-only"), "{error}");
}
