//! Cuts a text into words, so that what a student types can be compared with a puzzle's phrases.

pub const NEGATIONS: [&str; 5] = ["not", "no", "never", "cannot", "isnt"];
/// The words that can start a reason.
pub const LINKS: [&str; 9] =
    ["by", "because", "since", "from", "using", "as", "via", "clue", "clues"];
/// The words by which a reason appeals to the grid.
pub const OF_THE_GRID: [&str; 15] = [
    "grid",
    "last",
    "left",
    "only",
    "elimination",
    "remaining",
    "taken",
    "row",
    "column",
    "box",
    "pair",
    "triple",
    "pointing",
    "rules",
    "crossed",
];
/// Words that add nothing to a conclusion or to a reason.
const FILLERS: [&str; 30] = [
    "a", "an", "the", "is", "are", "be", "must", "can", "do", "does", "has", "have", "in", "at",
    "of", "to", "it", "its", "s", "so", "then", "i", "think", "that", "goes", "gets", "equals",
    "and", "with", "there",
];

/// These count as words, since "S > 0" without its sign would read as "S is 0".
const OPERATORS: &str = "<>~*/^%|\\";

pub fn is_filler(word: &str) -> bool {
    FILLERS.contains(&word)
}

pub fn is_number(word: &str) -> bool {
    word.ends_with(char::is_numeric)
}

/// Returns the runs of letters and of digits, in lower case, and the symbols. So "R1C3" has four words.
pub fn words(text: &str) -> Vec<String> {
    let mut text = text.to_lowercase().replace('’', "'");
    let denials = ["can't", "won't", "n't", "doesnt", "!=", "<>", "≠"];
    denials.iter().for_each(|it| text = text.replace(it, " not "));
    ["->", "=>"].iter().for_each(|arrow| text = text.replace(arrow, " "));
    let mut words = Vec::<String>::new();
    let (mut earlier, mut last) = (' ', ' ');
    for c in text.chars() {
        let continues = last.is_alphanumeric() && last.is_numeric() == c.is_numeric();
        let has_sign = c.is_numeric() && last == '-' && !earlier.is_alphanumeric();
        match words.last_mut() {
            Some(word) if c.is_alphanumeric() && continues => word.push(c),
            _ if has_sign => words.push(format!("-{c}")),
            // A name may be a symbol, such as a chess piece.
            _ if c.is_alphanumeric() || !is_punctuation(c) => words.push(c.into()),
            _ => {}
        }
        (earlier, last) = (last, c);
    }
    words
}

fn is_punctuation(c: char) -> bool {
    c.is_ascii() && !OPERATORS.contains(c)
        || c.is_whitespace()
        || ('\u{2000}'..='\u{206f}').contains(&c)
}
