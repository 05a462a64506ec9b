//! Tests the replies that a user types.

use super::{base_on, holds, hosted, saved};
use crate::host::MemoryHost;
use crate::session::KnowledgeBase;

fn consulted(statements: &str, replies: &[&str]) -> (KnowledgeBase, MemoryHost) {
    let (mut base, host) = hosted();
    host.script_replies(replies);
    base.run(statements).unwrap_or_else(|error| panic!("{replies:?}: {error}"));
    (base, host)
}

/// Returns the values that a slot of Ann gets from some replies, all of which must be needed.
fn values(declarations: &str, replies: &[&str]) -> Vec<String> {
    let (mut base, host) = consulted(&format!("{declarations} ask s(Ann, ?x)."), replies);
    assert_eq!(host.asked().len(), replies.len(), "{replies:?}");
    let shown = base.run("ask known s(Ann, ?x)").unwrap().pop().unwrap().to_string();
    shown.lines().filter_map(|line| line.strip_prefix("?x = ")).map(Into::into).collect()
}

#[test]
fn a_member_may_be_typed_loosely_where_that_is_unambiguous() {
    let slot = r#"set r = {citizen, "asylum seeker", part_time, "Bath, Avon", May, may, 7}.
        slot s(_, r): askable."#;
    for (replies, value) in [
        (&["CITIZEN"][..], "citizen"),
        (&["Asylum  Seeker"], "\"asylum seeker\""),
        (&["part time"], "part_time"),
        (&["bath, avon"], "\"Bath, Avon\""),
        (&["MAY", "may"], "may"),
        (&["tourist", "8", "yes", "7, May", "7"], "7"),
    ] {
        assert_eq!(values(slot, replies), [value]);
    }
}

#[test]
fn a_member_may_be_spelled_like_a_reply() {
    let slot = r#"set r = {yes, no, none, "unknown", why}. slot s(_, r): askable."#;
    for (reply, value) in [("Yes", "yes"), ("no", "no"), ("none", "none"), ("\"why\"", "why")] {
        assert_eq!(values(slot, &[reply]), [value]);
    }
    assert_eq!(values(slot, &["\"unknown\""]).len(), 1);
    assert!(values(slot, &["unknown"]).is_empty());
}

#[test]
fn a_question_about_one_member_takes_another_and_is_then_settled() {
    let scheme = "set r = {a, b, c}. slot s(_, r): askable.
        p(?x) <- s(?x, a). p(?x) <- s(?x, b). q(?x) <- s(?x, c). ask p(Ann).";
    let (mut base, host) = consulted(scheme, &["C"]);
    assert!(holds(&mut base, "q(Ann)") && !holds(&mut base, "p(Ann)"));
    assert_eq!(host.asked(), ["s(Ann, a)"]);
}

#[test]
fn a_date_is_a_reply_and_a_near_miss_is_asked_for_again() {
    let replies = ["1990-5-17", "2023-02-30", "17/05/1990", "17.05.1990", "1990-05-17"];
    assert_eq!(values("slot s(_, _): askable.", &replies), ["\"1990-05-17\""]);
}

#[test]
fn only_a_many_slot_takes_several_values() {
    assert_eq!(values("slot s(_, _): askable.", &["a, b", "a"]), ["a"]);
    let many = "slot s(_, _): askable, many.";
    assert_eq!(values(many, &["a,, b", "b, \"c, d\"; 3, b"]), ["3", "b", "\"c, d\""]);
    assert!(values(many, &["none"]).is_empty());
    let wide = "slot t(_, _, _): askable, many. ask t(Ann, ?x, ?y).";
    let (mut base, _) = consulted(wide, &["a, 1, b, 2", "a, 1; b, 2"]);
    assert!(holds(&mut base, "known t(Ann, a, 1), known t(Ann, b, 2)"));
}

#[test]
fn several_values_and_none_outlast_save_and_reload() {
    let scheme = "slot s(_, _): askable, many. ask s(Ann, ?x). ask s(Bob, ?x).";
    let (mut base, host) = consulted(scheme, &["a, b", "none"]);
    let lines = saved(&mut base, &host).join("\n");
    assert!(lines.contains("reply s(Ann, _): s(Ann, a), s(Ann, b)."), "{lines}");
    assert!(lines.contains("reply s(Bob, _): not s(Bob, _)."), "{lines}");
    base.run("reload").unwrap();
    let mut loaded = base_on(&host);
    loaded.run("load \"saved.kb\"").unwrap();
    for base in [&mut base, &mut loaded] {
        assert!(holds(base, "s(Ann, a), s(Ann, b), unless s(Bob, _)"));
    }
    assert_eq!(host.asked().len(), 2);
}

#[test]
fn a_reply_that_breaks_a_constraint_is_asked_for_again_before_the_next_question() {
    let scheme = "slot age(_, _): askable. slot rent(_, _): askable.
        constraint age(_, ?a): ?a >= 0. constraint months(_, ?m): ?m < 1500.
        age(?p, ?a) -> months(?p, 12 * ?a).
        ask age(Ann, ?a), rent(Ann, ?r).";
    let (mut base, host) = consulted(scheme, &["-3", "300", "30", "90"]);
    assert_eq!(host.asked(), ["age(Ann, _)", "age(Ann, _)", "age(Ann, _)", "rent(Ann, _)"]);
    assert!(holds(&mut base, "months(Ann, 360), rent(Ann, 90)"));
    assert!(!saved(&mut base, &host).join("\n").contains("-3"));
}

#[test]
fn the_replies_after_a_refused_one_are_kept() {
    let scheme = "slot age(_, _): askable. slot exempt(_): askable. constraint fee(_, ?f): ?f > 0.
        fee(?p, ?a) <- age(?p, ?a), unless exempt(?p). ask fee(Ann, ?f).";
    let (mut base, host) = consulted(scheme, &["0", "unknown", "5"]);
    assert_eq!(host.asked(), ["age(Ann, _)", "exempt(Ann)", "age(Ann, _)"]);
    assert!(holds(&mut base, "fee(Ann, 5)"));
}
