//! Random puzzles of the kinds that people work: grids with relations and sums, and Latin squares.
//! Each clue is true of a hidden solution, so there is always one.

use crate::testing::properties::programs::dice::Dice;

pub struct GridPuzzle {
    pub declarations: Vec<String>,
    /// The formula of each clue.
    pub clues: Vec<String>,
    /// Each cell, as a literal.
    pub cells: Vec<String>,
}

fn shuffled(dice: &mut Dice, size: usize) -> Vec<usize> {
    let mut values: Vec<_> = (1..=size).collect();
    (1..size).for_each(|at| values.swap(at, dice.below(at + 1)));
    values
}

/// Returns a true clue about some terms, each given with its value.
fn relation(dice: &mut Dice, terms: &[(String, usize)]) -> String {
    let first = dice.below(terms.len());
    let [(a, x), (b, y), (c, z)] =
        [0, 1 + dice.below(2), 3].map(|it| &terms[(first + it) % terms.len()]);
    let (b, y) =
        if dice.one_in(2) { terms[dice.below(terms.len())].clone() } else { (b.clone(), *y) };
    let order = format!("{a} {} {b}", ["<", "=", ">"][(x.cmp(&y) as isize + 1) as usize]);
    match dice.below(11) {
        0 => format!("{a} + {b} = {}", x + y),
        1 => format!("{a} + {b} + {c} = {}", x + y + z),
        2 => format!("{a} * {b} = {}", x * y),
        3 => format!("abs({a} - {b}) = {}", x.abs_diff(y)),
        4 => format!("{a} + {} = {b} + {c}", (y + z) as i64 - *x as i64),
        5 => format!("{a} = {x} or {b} = {z}"),
        6 => format!("{a} + {b} + {c} = {} and {order}", x + y + z),
        7 if *x != y => format!("{a} + {b} = {} and {a} != {b}", x + y),
        _ => order,
    }
}

impl GridPuzzle {
    pub fn random(seed: u64) -> Self {
        let mut dice = Dice::many_from_seed(seed, 1024);
        let (mut puzzle, terms) =
            if dice.one_in(3) { Self::square(&mut dice) } else { Self::rows(&mut dice) };
        puzzle.clues.extend((0..3 + dice.below(6)).map(|_| relation(&mut dice, &terms)));
        puzzle
    }

    /// Makes one or two slots that each put some things in order.
    fn rows(dice: &mut Dice) -> (Self, Vec<(String, usize)>) {
        let (count, size) = dice.pick(&[(1, 6), (2, 4), (1, 5)]);
        let things = &["a", "b", "c", "d", "e", "f"][..size];
        let mut declarations =
            vec![format!("set things = {{{}}}. set places = {{1..{size}}}.", things.join(", "))];
        let (mut cells, mut terms) = (Vec::new(), Vec::new());
        for slot in &["p", "q"][..count] {
            declarations.push(format!("slot {slot}(things, places): one_to_one."));
            for (thing, place) in things.iter().zip(shuffled(dice, size)) {
                cells.extend((1..=size).map(|it| format!("{slot}({thing}, {it})")));
                terms.push((format!("{slot} of {thing}"), place));
            }
        }
        (Self { declarations, clues: Vec::new(), cells }, terms)
    }

    fn square(dice: &mut Dice) -> (Self, Vec<(String, usize)>) {
        let declarations = vec!["set n = {1..4}. slot s(n, n, n): single, total.".into()];
        let [rows, columns] = [(); 2].map(|()| shuffled(dice, 4));
        let (mut cells, mut terms) = (Vec::new(), Vec::new());
        for (row, column) in (1..=4).flat_map(|row| (1..=4).map(move |column| (row, column))) {
            cells.extend((1..=4).map(|it| format!("s({row}, {column}, {it})")));
            let value = 1 + (rows[row - 1] + columns[column - 1]) % 4;
            terms.push((format!("s of ({row}, {column})"), value));
        }
        let clues = vec![
            "forall ?r in n: different{s of (?r, 1), s of (?r, 2), s of (?r, 3), s of (?r, 4)}"
                .into(),
            "forall ?c in n, ?d in n: exactly 1 ?r in n: s(?r, ?c, ?d)".into(),
        ];
        (Self { declarations, clues, cells }, terms)
    }
}
