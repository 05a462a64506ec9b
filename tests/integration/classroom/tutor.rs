//! `meno tutor`, which checks a student's steps in a dialogue.

use super::pets;
#[cfg(unix)]
use crate::support::pty;
use crate::support::{Folder, repository_text};

#[test]
fn a_dialogue_with_every_kind_of_reply() {
    let lines = "why\nundo\nwhat?\nhas(Ann, fsh)\nhas(Ann\ncat\nFish\nCy has the cat.\nhas(Cy, dog)\nask has(Cy, cat)\n\
                 3\nhint\n2\nwhy\nundo\nsuppose Ann has the cat\nAnn has the fish\nwhy not has(Ann, fish)\ngrid\n\
                 next\nCy has the dog\nhint\nhint\nfish\nhelp\ncat\n";
    insta::assert_snapshot!(pets().merged(&["tutor", "pets.kb"], lines));
}

#[test]
fn the_dialogue_in_the_manual_is_real() {
    let manual = repository_text("docs/guide/teaching.md");
    let block = |kind: &str| {
        manual.split(&format!("```{kind}\n")).nth(1).unwrap().split("```").next().unwrap()
    };
    let typed: Vec<_> =
        block("text").lines().filter_map(|line| line.strip_prefix("you> ")).collect();
    let ran =
        Folder::new().with("pets.kb", block("meno")).feed(&["tutor", "pets.kb"], typed.join("\n"));
    assert!(typed.len() > 3 && ran.out.contains(block("text")), "{}", ran.out);
}

#[cfg(unix)]
#[test]
fn at_a_terminal_lines_can_be_edited_and_ctrl_d_ends_with_the_summary() {
    let folder = pets();
    let mut session = pty::spawn(pty::colourless(&folder, &["tutor", "pets.kb"]));
    for (keys, shown) in
        [("fisj\x7fh\r", "Right. Ann does not have the fish."), ("\x04", "1 step: 1 on your own")]
    {
        session.exp_string("you> ").unwrap();
        pty::until(&mut session, keys, shown);
    }
}
