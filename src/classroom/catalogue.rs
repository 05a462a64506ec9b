//! The built-in puzzles, by grade.

pub struct Grade {
    pub name: &'static str,
    pub puzzles: &'static [Listing],
}

pub struct Listing {
    /// The name that `use` knows it by.
    pub library: &'static str,
    pub title: &'static str,
    pub subject: &'static str,
}

const fn listing(library: &'static str, title: &'static str, subject: &'static str) -> Listing {
    Listing { library, title, subject }
}

pub const GRADES: &[Grade] = &[
    Grade {
        name: "First lesson",
        puzzles: &[
            listing("pets", "Three pets", "Three children and their pets. Crossing out is enough."),
            listing("sudoku4", "A small sudoku", "Four rows, four columns and four boxes."),
            listing("jobs", "Two jobs each", "Four people share eight jobs between them."),
            listing("race", "The race", "In which order did four runners finish?"),
        ],
    },
    Grade {
        name: "Easy",
        puzzles: &[
            listing("knights", "Knights and knaves", "Three islanders speak. Who is lying?"),
            listing("caskets", "Portia's caskets", "Three inscriptions, which may be false."),
            listing("togo", "TO + GO = OUT", "A small sum in which letters stand for digits."),
            listing("recital", "The recital", "Seven pupils play. Several orders fit the clues."),
            listing("cheryl", "Cheryl's birthday", "What two friends know of what each knows."),
        ],
    },
    Grade {
        name: "Medium",
        puzzles: &[
            listing("kenken", "KenKen", "Four rows, with sums and products of squares."),
            listing("magic", "The magic square", "Nine numbers, and every line has the same sum."),
            listing("mystery", "A murder mystery", "Four suspects, of whom one is lying."),
            listing("quiz", "A quiz about itself", "Each question is about the answers."),
            listing("bank", "The bank problem", "Three people and three jobs. Who has which?"),
        ],
    },
    Grade {
        name: "Hard",
        puzzles: &[
            listing("money", "SEND + MORE = MONEY", "Dudeney's sum of eight letters."),
            listing(
                "zebra",
                "The zebra",
                "Five houses. Who drinks water, and who keeps the zebra?",
            ),
            listing("sudoku", "Sudoku", "Nine rows, at the grade of a newspaper's."),
            listing("queens", "Six queens", "No queen may attack another."),
        ],
    },
    Grade {
        name: "Very hard",
        puzzles: &[listing("sudoku9", "Inkala's sudoku", "No single supposition is enough.")],
    },
];

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_guide_lists_the_same_puzzles_under_the_same_grades() {
        let mut grade = "";
        let rows = include_str!("../../docs/guide/puzzles.md").lines().filter_map(|line| {
            let (first, rest) = line.strip_prefix('|')?.split_once("| [`")?;
            grade = if first.trim().is_empty() { grade } else { first.trim() };
            Some((grade, rest.split_once('`')?.0))
        });
        let listed = GRADES.iter().flat_map(|it| it.puzzles.iter().map(|of| (it.name, of.library)));
        assert_eq!(rows.collect::<Vec<_>>(), listed.collect::<Vec<_>>());
    }
}
