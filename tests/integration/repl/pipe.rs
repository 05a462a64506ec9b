//! The REPL with a pipe for its input.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::support::{Folder, Ran};

fn piped(input: impl AsRef<[u8]>) -> Ran {
    Folder::new().feed(&[], input)
}

#[test]
fn there_is_no_banner_prompt_colour_or_history() {
    let folder = Folder::new();
    let ran = folder.feed(&[], "\u{feff}p(a)\r\nask p(a). ask p(a)");
    assert_eq!((ran.ended(), &*ran.err), ((0, "Noted.\nYes.\nYes.\n"), ""));
    assert!(!folder.path("history").exists());
}

#[test]
fn a_complete_line_is_joined_by_one_that_continues_it() {
    let input = "p(a)\n\n  % a comment\n  <- q(a)\nask p(a)\nq(a)\n, r(a)\nask p(a)\n";
    assert_eq!(Folder::new().merged(&[], input), "Noted.\nI don't know.\nNoted 2 facts.\nYes.\n");
}

#[test]
fn errors_name_their_line_and_do_not_stop_it() {
    let ran = piped("p(a)\n\np(a, b)\nask p(a)\nask p(");
    assert_eq!(ran.ended(), (1, "Noted.\nYes.\n"));
    assert!(ran.err.contains("3 | p(a, b)") && ran.err.contains("5 | ask p("), "{}", ran.err);
}

#[test]
fn a_statement_with_invalid_utf8_is_refused_whole() {
    let ran = piped(b"p(b).\np(a),\n p(caf\xe9),\n p(a).\nask p(a).\n");
    assert_eq!(ran.ended(), (1, "Noted.\nI don't know.\n"));
    assert!(ran.err.contains("not valid UTF-8") && ran.err.contains("0xE9"), "{}", ran.err);
}

#[test]
fn quit_leaves_the_rest_unread() {
    assert_eq!(piped("quit\np(\n").ended(), (0, ""));
}

#[test]
fn files_are_loaded_quietly_and_whole_or_not_at_all() {
    let folder =
        Folder::new().with("good.kb", "p(a). p(b). q(?x) <- p(?x).").with("bad.kb", "p(c). p(.");
    let ran = folder.feed(&["good.kb", "bad.kb"], "ask q(a)\nask q(c)\n");
    assert_eq!(ran.ended(), (1, "Loaded good.kb: 2 facts and 1 rule.\nYes.\nI don't know.\n"));
}

#[test]
fn a_statement_may_be_very_long() {
    let members: String = (0..50_000).map(|n| format!("m{n},\n")).collect();
    let ran = piped(format!("set s = {{\n{members}last}}\nask ?n = count{{?m: member(s, ?m)}}\n"));
    assert!(ran.out.ends_with("?n = 50001\n"), "{ran:?}");
}

#[test]
fn each_answer_comes_before_the_next_question_is_written() {
    let folder = Folder::new();
    let mut child =
        folder.command(&[]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for (statement, answer) in
        [("p(a).", "Noted."), ("ask p(a)", "Yes."), ("ask ?x =\n2 + 3", "?x = 5")]
    {
        stdin.write_all(format!("{statement}\n").as_bytes()).unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), answer);
    }
    drop(stdin);
    assert!(child.wait().unwrap().success());
}
