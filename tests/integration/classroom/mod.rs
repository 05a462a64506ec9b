//! `meno tutor`, `meno lesson` and `meno mark`. The lesson page itself is tested in
//! `tests/browser/`.

mod english;
mod lesson;
mod marking;
mod puzzle_files;
mod tutor;

use crate::support::Folder;

const PETS: &str = r#"
say "Three children have a pet each.".
set children = {Ann, Ben, Cy}.
set pets = {cat, dog, fish}.
slot has(children, pets): one_to_one.
phrase has(?c, ?p): "{?c} has the {?p}" else "{?c} does not have the {?p}".
clue "Ann's pet has fur": not has(Ann, fish).
clue "If Ann has the cat, so has Ben": has(Ann, cat) => has(Ben, cat).
clue "If Ann has the dog, Ben has the fish": has(Ann, dog) => has(Ben, fish).
goal "Who has the cat?": member(children, ?c), has(?c, cat).
"#;

fn pets() -> Folder {
    Folder::new().with("pets.kb", PETS)
}
