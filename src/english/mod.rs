//! Reads a logic grid puzzle in English, and writes it as the text of a `.kb` file.
//!
//! It uses a grammar and no model, and it only writes text. The grammar knows the words that carry
//! a clue's logic and the members of the puzzle's lists, and passes over the rest. Its caller runs
//! the texts that it writes, so that their solutions can choose between readings.
//!
//! | file | job |
//! |---|---|
//! | `layout` | finds the story, the lists and the clues |
//! | `words`, `vocabulary` | the words and numbers of a text; the data file of comparisons |
//! | `category`, `scale` | the lists; the order and the amounts that a list has |
//! | `mentions` | the members that a sentence names |
//! | `grammar`, `comparison` | the forms of a clue; those that speak of an order |
//! | `meaning`, `script` | what a clue says, as a value and in English; the `.kb` text |
//! | `choice` | picks one reading of each clue |

mod category;
mod choice;
mod comparison;
mod grammar;
mod layout;
mod meaning;
mod mentions;
mod scale;
mod script;
#[cfg(test)]
mod tests;
mod vocabulary;
mod words;

pub use self::choice::Table;
use self::choice::{Solver, Verdict};
use self::grammar::Grammar;
pub use self::layout::has_lists;
use self::meaning::Candidate;
pub use self::vocabulary::Vocabulary;
use crate::syntax::ast::Span;
use crate::syntax::{Diagnostic, Remark};

/// A puzzle as it was read.
pub struct Reading {
    /// The name of each list, with its members as the text spells them.
    pub lists: Vec<(String, Vec<String>)>,
    pub clues: Vec<Clue>,
    /// The `.kb` text. A clue that was not read is a comment in it.
    pub script: String,
    /// It has a row for each person or thing, if the clues that were read have just one solution.
    pub table: Option<Table>,
    /// The statements for `check`, in which the label of each clue is its number.
    pub axioms: String,
}

pub struct Clue {
    pub text: String,
    pub span: Span,
    pub sense: Sense,
}

pub enum Sense {
    /// The clue means this, in plain English. The note says what else it could have meant.
    Read { meaning: String, note: Option<String> },
    /// The clue has these meanings, which give different solutions.
    Ambiguous(Vec<String>),
    /// The remark marks the part that could not be placed.
    Unread(Remark),
}

impl Reading {
    pub fn unread(&self) -> impl Iterator<Item = &Clue> {
        self.clues.iter().filter(|it| !matches!(it.sense, Sense::Read { .. }))
    }
}

/// Reads a puzzle. It fails if the text is no such puzzle, or is too large.
pub fn read(text: &str, vocabulary: &Vocabulary, solve: Solver<'_>) -> Result<Reading, Diagnostic> {
    let layout = layout::of(text)?;
    let categories = category::of(&layout, vocabulary);
    let grammar = Grammar { categories: &categories, vocabulary };
    let found: Vec<_> = layout.clues.iter().map(|it| grammar.clue(text, it)).collect();
    let candidates: Vec<&[Candidate]> =
        found.iter().map(|it| it.as_deref().unwrap_or(&[])).collect();
    let writer = script::Writer::new(&layout, &categories, &candidates);
    let Verdict { chosen, rivals, table } = choice::choose(&candidates, &writer, solve);

    let in_words = |it: &Candidate| it.meaning.in_words(&categories);
    let clue = |(at, sentence): (usize, &layout::Sentence)| {
        let sense = match (&found[at], chosen[at]) {
            (Err(remark), _) => Sense::Unread(remark.clone()),
            (Ok(all), None) => {
                Sense::Ambiguous(rivals[at].iter().map(|&it| in_words(&all[it])).collect())
            }
            (Ok(all), Some(own)) => {
                let note = choice::note(all, own, table.is_some(), in_words);
                Sense::Read { meaning: in_words(&all[own]), note }
            }
        };
        Clue { text: sentence.text.clone(), span: sentence.span, sense }
    };
    let clues: Vec<_> = layout.clues.iter().enumerate().map(clue).collect();
    Ok(Reading {
        lists: categories.iter().map(|it| (it.title.clone(), it.spellings())).collect(),
        script: writer.script(&chosen, &clues),
        axioms: writer.statements(&chosen),
        table,
        clues,
    })
}
