//! English for a predicate: the teacher's `phrase`, or else a guess from the predicate's name.

use rustc_hash::FxHashMap;

use super::signature::Symbol;
use crate::syntax::ast::Piece;

const PREPOSITIONS: &[&str] = &[
    "above", "after", "at", "before", "behind", "below", "beside", "by", "for", "from", "in",
    "near", "of", "on", "than", "to", "under", "with",
];
const ADJECTIVE_ENDINGS: &[&str] =
    &["able", "ed", "ful", "ible", "ing", "ish", "ive", "less", "ous"];
/// Common adjectives that no ending gives away.
const ADJECTIVES: &[&str] = &[
    "angry",
    "asleep",
    "awake",
    "bad",
    "big",
    "black",
    "blue",
    "brave",
    "busy",
    "clever",
    "cold",
    "dead",
    "even",
    "fast",
    "friendly",
    "good",
    "green",
    "guilty",
    "happy",
    "honest",
    "hot",
    "human",
    "hungry",
    "immortal",
    "intelligent",
    "kind",
    "large",
    "lazy",
    "mild",
    "mortal",
    "odd",
    "old",
    "poor",
    "prime",
    "rich",
    "round",
    "sad",
    "short",
    "slow",
    "small",
    "smart",
    "strong",
    "tall",
    "wet",
    "white",
    "wise",
    "yellow",
    "young",
];
/// Common nouns that end as an adjective does.
const NOUNS: &[&str] =
    &["being", "building", "detective", "fish", "king", "painting", "sibling", "table", "thing"];

/// How to say that a predicate holds, and that it does not.
#[derive(Clone, Debug)]
pub struct Phrase {
    positive: Vec<Piece>,
    negative: Vec<Piece>,
}

/// A clause, with its subject apart if it starts with one, so that two clauses can share it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Clause {
    pub subject: Option<String>,
    pub rest: String,
}

/// The phrases that a teacher has given.
#[derive(Default)]
pub struct Phrases(FxHashMap<Symbol, Phrase>);

impl Phrases {
    pub fn insert(&mut self, symbol: Symbol, positive: &[Piece], negative: Option<&[Piece]>) {
        let denial = || [&[text("it is false that ")], positive].concat();
        let negative = negative.map_or_else(denial, <[_]>::to_vec);
        self.0.insert(symbol, Phrase { positive: positive.to_vec(), negative });
    }

    /// Writes a symbol for a student, with its phrase if it has one.
    pub fn describe(&self, symbol: &Symbol) -> String {
        match self.0.get(symbol) {
            Some(phrase) => format!("{symbol}: {}", list(&[phrase.fill(true, &symbol.places())])),
            None => symbol.to_string(),
        }
    }

    /// Returns the phrase of a predicate. `None` stands for equality.
    pub(super) fn of(&self, symbol: Option<&Symbol>) -> Phrase {
        match symbol {
            Some(symbol) => self.0.get(symbol).cloned().unwrap_or_else(|| guess(symbol)),
            None => Phrase::of_subject(2, "is the same as", "is not the same as"),
        }
    }
}

impl Phrase {
    /// Makes a phrase whose subject is the first of one or two arguments.
    fn of_subject(arity: usize, positive: &str, negative: &str) -> Self {
        let pieces = |verb| match arity {
            1 => vec![Piece::Argument(0), text(&format!(" {verb}"))],
            _ => vec![Piece::Argument(0), text(&format!(" {verb} ")), Piece::Argument(1)],
        };
        Self { positive: pieces(positive), negative: pieces(negative) }
    }

    pub(super) fn fill(&self, holds: bool, arguments: &[String]) -> Clause {
        let (subject, rest) = match &(if holds { &self.positive } else { &self.negative })[..] {
            [Piece::Argument(at), rest @ ..] if matches!(rest.first(), Some(Piece::Text(it)) if it.starts_with(' ')) => {
                (Some(arguments[*at].clone()), rest)
            }
            whole => (None, whole),
        };
        let words = rest.iter().map(|piece| match piece {
            Piece::Text(words) => words.as_str(),
            Piece::Argument(at) if subject.as_ref() == Some(&arguments[*at]) => "itself",
            Piece::Argument(at) => &arguments[*at],
        });
        let rest = words.collect::<String>().trim_start().into();
        Clause { subject, rest }
    }
}

fn text(words: &str) -> Piece {
    Piece::Text(words.into())
}

/// Splits a name such as `TallerThan` or `parent_of` into its words.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    for (c, before) in name.chars().zip([' '].into_iter().chain(name.chars())) {
        spaced.extend((c.is_uppercase() && before.is_lowercase()).then_some(' '));
        spaced.push(c);
    }
    spaced.split([' ', '_']).filter(|it| !it.is_empty()).map(str::to_lowercase).collect()
}

/// Returns the bare form of a verb such as "reads".
fn infinitive(word: &str) -> Option<String> {
    let stem = word.strip_suffix('s').filter(|it| !it.ends_with(['s', 'u', 'i']))?;
    let hisses = |it: &&str| ["ss", "sh", "ch", "x", "o"].iter().any(|end| it.ends_with(end));
    Some(match (stem.strip_suffix("ie"), stem.strip_suffix('e').filter(hisses)) {
        _ if word == "has" => "have".into(),
        (Some(root), _) if root.len() > 1 => format!("{root}y"),
        (_, Some(root)) => root.into(),
        _ => stem.into(),
    })
}

fn is_adjective(word: &str) -> bool {
    ADJECTIVES.contains(&word)
        || !NOUNS.contains(&word) && ADJECTIVE_ENDINGS.iter().any(|it| word.ends_with(it))
}

fn guess(symbol: &Symbol) -> Phrase {
    let (name, arity) = (symbol.word(), symbol.places().len());
    let words = words(name);
    let is_english = name.len() > 2 && name.chars().all(|c| c.is_ascii_alphabetic() || c == '_');
    let (Some(first), Some(last), true, 1 | 2) = (words.first(), words.last(), is_english, arity)
    else {
        return neutral(name, arity);
    };
    let all = words.join(" ");
    let is =
        |what: &str| Phrase::of_subject(arity, &format!("is {what}"), &format!("is not {what}"));
    let is_a =
        || is(&format!("{} {all}", if all.starts_with(['a', 'e', 'i', 'o']) { "an" } else { "a" }));
    let is_a_place = PREPOSITIONS.contains(&&**first);
    match infinitive(first) {
        _ if all == "isa" && arity == 2 => is("in"),
        _ if first == "is" && words.len() > 1 => is(&all["is ".len()..]),
        Some(verb) => {
            Phrase::of_subject(arity, &all, &format!("does not {verb}{}", &all[first.len()..]))
        }
        None if arity == 1 && (is_a_place || is_adjective(last)) => is(&all),
        None if arity == 1 && words.len() == 1 => is_a(),
        None if arity == 2
            && last == "of"
            && !["left", "right"].contains(&&**first)
            && !is_adjective(first) =>
        {
            is_a()
        }
        None if arity == 2 && PREPOSITIONS.contains(&&**last) => is(&all),
        None => neutral(name, arity),
    }
}

/// Makes a phrase that assumes nothing of the name, as in "P holds of a and b".
fn neutral(name: &str, arity: usize) -> Phrase {
    let pieces = |verb: &str| {
        let before = |at| match at {
            0 => " of ",
            _ if at + 1 == arity => " and ",
            _ => ", ",
        };
        let arguments = (0..arity).flat_map(|at| [text(before(at)), Piece::Argument(at)]);
        [text(&format!("{name} {verb}"))].into_iter().chain(arguments).collect()
    };
    match arity {
        0 => Phrase { positive: pieces("is true"), negative: pieces("is false") },
        1 => Phrase::of_subject(1, &format!("is {name}"), &format!("is not {name}")),
        _ => Phrase { positive: pieces("holds"), negative: pieces("does not hold") },
    }
}

/// Joins items as English does, with "and" before the last.
pub fn series(items: &[String]) -> String {
    match items {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => items.concat(),
    }
}

/// Joins clauses, and names a subject once for all those in a row that share it.
pub(super) fn list(clauses: &[Clause]) -> String {
    const MOST_CLAUSES: usize = 24;
    let shown = &clauses[..clauses.len().min(MOST_CLAUSES)];
    let sentence = |group: &[Clause]| {
        let rests: Vec<_> = group.iter().map(|it| it.rest.clone()).collect();
        let subject = group[0].subject.iter().map(|it| format!("{it} "));
        subject.chain([series(&rests)]).collect()
    };
    let groups = shown.chunk_by(|a, b| a.subject.is_some() && a.subject == b.subject);
    let mut sentences: Vec<String> = groups.map(sentence).collect();
    sentences.extend((shown.len() < clauses.len()).then(|| "so on".into()));
    match &sentences[..] {
        [first @ .., last] if !first.is_empty() => format!("{}, and {last}", first.join(", ")),
        _ => sentences.concat(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_suggests_its_english() {
        for (name, arity, positive, negative) in [
            ("Student", 1, "x is a student", "x is not a student"),
            ("Animal", 1, "x is an animal", "x is not an animal"),
            ("Famous", 1, "x is famous", "x is not famous"),
            ("Studies", 1, "x studies", "x does not study"),
            ("is_wet", 1, "x is wet", "x is not wet"),
            ("Teaches", 2, "x teaches y", "x does not teach y"),
            ("LivesIn", 2, "x lives in y", "x does not live in y"),
            ("TallerThan", 2, "x is taller than y", "x is not taller than y"),
            ("parent_of", 2, "x is a parent of y", "x is not a parent of y"),
            ("R", 2, "R holds of x and y", "R does not hold of x and y"),
            ("P", 0, "P is true", "P is false"),
        ] {
            let symbol = Symbol::Predicate(name.into(), arity);
            let said = [true, false].map(|it| list(&[guess(&symbol).fill(it, &symbol.places())]));
            assert_eq!(said, [positive, negative]);
        }
    }
}
