//! The lists of a puzzle, with the words that point to each.

use super::layout::{Layout, List};
use super::scale::Scale;
use super::vocabulary::{Kind, Vocabulary, has};
use super::words::{Word, words};

/// What a story or a clue says when its things stand in a row that no list numbers.
const OF_A_ROW: [&str; 8] = [
    "in a row",
    "in a line",
    "side by side",
    "left to right",
    "numbered",
    "left of",
    "right of",
    "next to",
];
/// These stand in headings such as "Each person has a unique type of pet", and name no list.
const IDLE: &str = "different favorite favourite own owns keep keeps use uses live lives prefer prefers type kind \
    level accompanied";

pub struct Member {
    pub spelling: String,
    pub words: Vec<Word>,
}

pub struct Category {
    /// A few words of the heading.
    pub title: String,
    pub members: Vec<Member>,
    pub scale: Option<Scale>,
    /// The words of the heading that say something.
    pub heading: Vec<String>,
    /// Those, with the list's units and the other words of their topics.
    cues: Vec<String>,
}

/// A member of a list, and so whoever has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Thing {
    pub category: usize,
    pub member: usize,
}

impl Category {
    fn new(heading: &str, members: &[String], vocabulary: &Vocabulary) -> Self {
        let members: Vec<_> =
            members.iter().map(|it| Member { spelling: it.clone(), words: words(it, 0) }).collect();
        let mut telling = words(heading, 0);
        telling.retain(|it| !it.is_common());
        let scale = Scale::of(&telling, &members, vocabulary);
        let nouns = telling.iter().filter(|it| !it.is_in(IDLE)).take(2);
        let title = match heading.split(' ').count() {
            ..=3 => heading.to_lowercase().replace(['{', '}'], ""),
            _ => nouns.map(|it| &*it.text).collect::<Vec<_>>().join(" "),
        };
        let heading: Vec<_> = telling.into_iter().map(|it| it.text).collect();
        let own = heading.iter().chain(scale.iter().flat_map(|it| &it.units));
        let cues = own.clone().chain(own.flat_map(|it| vocabulary.related(it))).cloned().collect();
        Self {
            title: if title.is_empty() { "list".into() } else { title },
            members,
            scale,
            heading,
            cues,
        }
    }

    pub fn spellings(&self) -> Vec<String> {
        self.members.iter().map(|it| it.spelling.clone()).collect()
    }

    pub fn kind(&self) -> Option<Kind> {
        self.scale.as_ref().map(|it| it.kind)
    }

    pub fn is_cued_by(&self, word: &Word) -> bool {
        has(&self.cues, &word.text)
    }
}

/// Returns the categories. The first is that of the places in a row, if the text takes one for granted.
pub fn of(layout: &Layout, vocabulary: &Vocabulary) -> Vec<Category> {
    let listed = |List { heading, members, .. }: &List| Category::new(heading, members, vocabulary);
    let mut all: Vec<_> = layout.lists.iter().map(listed).collect();
    let texts = layout.story.iter().chain(layout.clues.iter().map(|it| &it.text));
    let said: Vec<_> = texts.flat_map(|it| words(it, 0)).collect();
    let says = |phrase: &&str| {
        let parts: Vec<_> = phrase.split(' ').collect();
        said.windows(parts.len()).any(|it| it.iter().map(|it| &it.text).eq(&parts))
    };
    let is_row = |it: &Category| matches!(it.kind(), Some(Kind::Row | Kind::Rank | Kind::Floor));
    let is_first_a_number = all[0].scale.is_some() && !OF_A_ROW[5..].iter().any(says);
    if OF_A_ROW.iter().any(says) && !all.iter().any(is_row) && !is_first_a_number {
        let is_taken = |word: &Word| {
            all.iter().any(|it| it.heading.len() == 1 && has(&it.heading, &word.text))
        };
        let noun = said.iter().find(|it| vocabulary.kind(it) == Some(Kind::Row) && !is_taken(it));
        let noun = noun.map_or("position", |it| it.text.trim_end_matches('s'));
        let numbers: Vec<_> = (1..=all[0].members.len()).map(|it| it.to_string()).collect();
        all.insert(0, Category::new(&format!("{noun}s"), &numbers, vocabulary));
    }
    all
}
