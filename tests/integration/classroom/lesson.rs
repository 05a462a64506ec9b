//! `meno lesson`, which writes a worked solution as a web page.

use super::{PETS, pets};
use crate::support::Folder;

#[test]
fn a_sudoku_takes_one_step_for_each_empty_square() {
    let rows =
        "53..7.... 6..195... .98....6. 8...6...3 4..8.3..1 7...2...6 .6....28. ...419..5 ....8..79";
    let squares = rows
        .split(' ')
        .zip(1..)
        .flat_map(|(row, r)| row.chars().zip(1..).map(move |(digit, c)| (r, c, digit)));
    let givens: String = squares
        .filter(|it| it.2 != '.')
        .map(|(r, c, digit)| format!("at({r}, {c}, {digit}).\n"))
        .collect();
    let rules = "set n = {1..9}. set corners = {1, 4, 7}. set near = {0..2}. slot at(n, n, n).
        clue forall ?r in n, ?c in n: exactly 1 ?d in n: at(?r, ?c, ?d).
        clue forall ?r in n, ?d in n: exactly 1 ?c in n: at(?r, ?c, ?d).
        clue forall ?c in n, ?d in n: exactly 1 ?r in n: at(?r, ?c, ?d).
        clue forall ?r in corners, ?c in corners, ?d in n: exactly 1 ?i in near, ?j in near: at(?r + ?i, ?c + ?j, ?d).\n";
    let ran = Folder::new()
        .with("s.kb", [rules, &givens].concat())
        .run(&["lesson", "s.kb", "-o", "s.html"]);
    assert_eq!(ran.ended(), (0, &*format!("Wrote s.html: {} steps.\n", rows.matches('.').count())));
}

#[test]
fn a_page_goes_to_a_file_or_to_standard_output_but_never_over_its_puzzle() {
    let folder = pets();
    assert_eq!(
        folder.run(&["lesson", "pets.kb", "-o", "a.html"]).ended(),
        (0, "Wrote a.html: 3 steps.\n")
    );
    assert_eq!(folder.run(&["lesson", "pets.kb"]).out, folder.read("a.html"));
    for place in ["./pets.kb", "missing/a.html"] {
        let ran = folder.run(&["lesson", "pets.kb", "-o", place]);
        assert!(ran.ended() == (1, "") && ran.err.contains("error[io]: cannot write"), "{ran:?}");
    }
    assert_eq!(folder.read("pets.kb"), PETS);
}
