//! The libraries can be used together, in any order.

use std::fs;

use super::all_pass;
use super::puzzles::is_puzzle;
use crate::support::{repository_text, root};

fn libraries() -> Vec<String> {
    let paths = fs::read_dir(root().join("kbs")).unwrap().map(|entry| entry.unwrap().path());
    let mut names: Vec<_> =
        paths.map(|path| path.file_stem().unwrap().to_str().unwrap().to_owned()).collect();
    names.retain(|name| !name.starts_with("sheet-"));
    names.sort();
    names
}

/// The libraries that can all be used together. Puzzles share names such as `rows`, so `bank` is
/// the only one here.
fn companions() -> Vec<String> {
    libraries().into_iter().filter(|name| name == "bank" || !is_puzzle(name)).collect()
}

#[test]
fn any_library_can_follow_any_other_or_itself() {
    let names = companions();
    let pairs = names.iter().flat_map(|first| names.iter().map(move |second| (first, second)));
    all_pass(pairs.map(|(first, second)| {
        (format!("{first}-{second}"), format!("use {first}. use {second}.\n"))
    }));
}

#[test]
fn each_dialogue_goes_the_same_with_all_libraries_in_use() {
    let names = companions();
    let uses: Vec<_> = names.iter().map(|name| format!("use {name}.\n")).collect();
    let forwards = uses.concat();
    let backwards = uses.iter().rev().cloned().collect::<String>();
    let dialogues = names.iter().map(|name| (name, repository_text(&format!("scripts/{name}.kb"))));
    // `decide` quantifies over every name and `relevant` lists every rule, so their replies change
    // in a larger base.
    let is_apart =
        |dialogue: &str| !dialogue.contains("\ndecide ") && !dialogue.contains("\nrelevant ");
    all_pass(dialogues.filter(|(_, dialogue)| is_apart(dialogue)).flat_map(|(name, dialogue)| {
        [
            (format!("{name}-forwards"), format!("{forwards}{dialogue}")),
            (format!("{name}-backwards"), format!("{backwards}{dialogue}")),
        ]
    }));
}
