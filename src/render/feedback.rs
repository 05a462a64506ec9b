//! Tells a student what became of an answer. Nothing here has the key to print.

use super::markup::{Markup, Role};
use super::problem;
use super::solution::wrapped;
use super::words::counted;
use crate::marking::{Mark, Progress};
use crate::textbook::{Comparison, Parting, Situation, Slip, Strength, Symbol, series};

const LINES_SHOWN: usize = 10;

/// Writes the feedback on an answer to the exercise with this sentence.
pub fn write(out: &mut Markup, indent: &str, sentence: &str, mark: &Mark) {
    paragraphs(sentence, mark).iter().for_each(|it| wrapped(out, Role::Plain, indent, it));
    if let Mark::Unreadable(error) = mark {
        problem::error(out, error);
    }
}

/// Returns the feedback with one line for each paragraph.
pub fn unwrapped(sentence: &str, mark: &Mark) -> String {
    let mut lines = paragraphs(sentence, mark);
    if let Mark::Unreadable(error) = mark {
        lines.push(error.to_string().trim_end().into());
    }
    lines.join("\n")
}

fn paragraphs(sentence: &str, mark: &Mark) -> Vec<String> {
    let sentence = format!("“{}”", sentence.trim_end_matches('.'));
    match mark {
        Mark::Missing => vec!["There is no answer to this exercise.".into()],
        Mark::Unreadable(_) => vec!["Your answer cannot be marked as it stands.".into()],
        Mark::Readable(formula) => {
            vec![format!("Your formula is read as {formula}. There is no key here to check it by.")]
        }
        Mark::Abandoned => vec![undecided(&sentence)],
        Mark::Compared(comparison) => compared(&sentence, comparison),
        Mark::Followed(progress) => followed(progress),
    }
}

fn undecided(sentence: &str) -> String {
    format!("meno could not decide, within its limits, how your formula compares with {sentence}.")
}

fn compared(sentence: &str, Comparison { strength, parting, slips }: &Comparison) -> Vec<String> {
    let verdict = match strength {
        Strength::Equivalent => format!("Your formula says just what {sentence} says."),
        Strength::Stronger => format!("Your formula says more than {sentence} does."),
        Strength::Weaker => format!("Your formula says less than {sentence} does."),
        Strength::Independent => {
            format!(
                "Your formula says something other than {sentence}: neither follows from the other."
            )
        }
        Strength::Undecided if parting.is_some() => {
            format!("Your formula does not say just what {sentence} says.")
        }
        Strength::Undecided => undecided(sentence),
    };
    // A situation would word a misspelt predicate just as it does the right one.
    let is_clerical = |it: &Slip| matches!(it, Slip::Misspelt { .. } | Slip::Arguments { .. });
    let parting = parting.as_ref().filter(|_| !slips.iter().any(is_clerical));
    let both_left_out = |a: &Slip, b: &Slip| matches!((a, b), (Slip::LeftOut(_), Slip::LeftOut(_)));
    [verdict]
        .into_iter()
        .chain(slips.chunk_by(both_left_out).map(advice))
        .chain(parting.into_iter().flat_map(parted))
        .collect()
}

fn parted(Parting { situation, answer_holds, answer_reason, key_reason }: &Parting) -> [String; 2] {
    // For sentence letters, the situation is the whole of both reasons.
    let because = |reason: &str| match reason.is_empty() || situation.domain.is_empty() {
        true => String::new(),
        false => format!(", since {reason}"),
    };
    let (yours, its) = (because(answer_reason), because(key_reason));
    let key_holds = !answer_holds;
    let verdicts = match yours == its && !its.is_empty() {
        true => format!("Then your formula is {answer_holds} and the sentence {key_holds}{its}."),
        false => {
            format!(
                "Then your formula is {answer_holds}{yours}. But the sentence is {key_holds}{its}."
            )
        }
    };
    [supposition(situation), verdicts]
}

fn supposition(Situation { domain, aliases, words, .. }: &Situation) -> String {
    let things = match domain.len() {
        0 if words.is_empty() => return "Take any situation.".into(),
        0 => return format!("Suppose that {words}."),
        1 => format!("there is just one thing, {}", domain[0]),
        count => format!("there are just {count} things, {}", series(domain)),
    };
    let same: Vec<_> =
        aliases.iter().map(|(name, thing)| format!("{name} is another name for {thing}")).collect();
    let same =
        if same.is_empty() { String::new() } else { format!(", and that {}", series(&same)) };
    match words.is_empty() {
        true => format!("Suppose that {things}{same}, and that no predicate holds of anything."),
        false => format!("Suppose that {things}{same}. All that holds is that {words}."),
    }
}

/// Names a slip in a few words, for a teacher's summary.
pub fn slip_name(slip: &Slip) -> String {
    match slip {
        Slip::Misspelt { meant, .. } => format!("a misspelling of `{meant}`"),
        Slip::Arguments { meant, .. } => {
            format!("a wrong number of arguments for `{}`", meant.word())
        }
        Slip::Unknown(Symbol::Predicate(..)) => "an unknown predicate".into(),
        Slip::Unknown(Symbol::Name(_)) => "an unknown name".into(),
        Slip::LeftOut(symbol) => format!("`{}` left out", symbol.word()),
        Slip::AndUnderAll => "∧ under ∀".into(),
        Slip::ImpliesUnderSome => "→ under ∃".into(),
        Slip::SwappedQuantifiers => "swapped quantifiers".into(),
        Slip::WrongQuantifier => "the wrong quantifier".into(),
        Slip::Converse => "the converse".into(),
        Slip::Reversed(predicate) => format!("the arguments of `{predicate}` reversed"),
    }
}

/// Words one slip, or several symbols that are left out.
fn advice(slips: &[Slip]) -> String {
    match &slips[0] {
        Slip::Misspelt { written, meant } => {
            format!("`{written}` is misspelt: did you mean `{meant}`?")
        }
        Slip::Arguments { written, meant } => {
            let wanted = counted(meant.places().len(), "argument");
            format!(
                "`{}` has the wrong number of arguments: it takes {wanted}, and has {written}.",
                meant.word()
            )
        }
        Slip::Unknown(Symbol::Predicate(word, _)) => {
            format!("`{word}` is an unknown predicate: this exercise does not use it.")
        }
        Slip::Unknown(Symbol::Name(word)) => format!(
            "`{word}` is an unknown name: this exercise does not use it. If it is a variable, it needs a quantifier."
        ),
        Slip::LeftOut(_) => {
            let word = |slip: &Slip| match slip {
                Slip::LeftOut(symbol) => Some(format!("`{}`", symbol.word())),
                _ => None,
            };
            let words: Vec<_> = slips.iter().filter_map(word).collect();
            format!("Your formula leaves out {}.", series(&words))
        }
        Slip::AndUnderAll => "You have ∧ under ∀, which says both things of everything there is. \
            To speak of all things of one kind, use →."
            .into(),
        Slip::ImpliesUnderSome => {
            "You have → under ∃, which is true as soon as one thing fails the \
            condition. To speak of some thing of one kind, use ∧."
                .into()
        }
        Slip::SwappedQuantifiers => {
            "Your quantifiers are swapped. An ∃ inside a ∀ may pick another \
            thing each time, and an ∃ outside it picks one for all."
                .into()
        }
        Slip::WrongQuantifier => {
            "A quantifier is the wrong one: ∀ says all, and goes with →; ∃ says at least one, and goes with ∧.".into()
        }
        Slip::Converse => "You have written a converse: an arrow points the wrong way. What comes \
            before → is the condition."
            .into(),
        Slip::Reversed(predicate) => {
            format!("The arguments of `{predicate}` are the wrong way round.")
        }
    }
}

fn followed(progress: &Progress) -> Vec<String> {
    let Progress { cells, found, questions, .. } = *progress;
    let asked = match questions {
        1 => "Your question settles".into(),
        _ => format!("Your {questions} questions settle"),
    };
    let open = counted(cells, "open cell");
    let mut all = vec![match questions {
        0 if cells == 0 => "The puzzle needs no question.".into(),
        0 => format!("You have asked nothing yet, and the puzzle has {open}."),
        _ if found == cells => format!("{asked} the whole puzzle."),
        _ => format!("{asked} {found} of the {open}."),
    }];
    all.extend(progress.stopped_at.map(|line| {
        format!("The question on line {line} needed too much time or memory, so none after it was asked.")
    }));
    all.extend(progress.open_assumption.map(|line| {
        format!("The `assume` on line {line} has no `discharge`, so nothing after it counts.")
    }));
    all.extend(needless(progress));
    all
}

fn needless(
    Progress { needless, is_counted, questions, found, cells, .. }: &Progress,
) -> Option<String> {
    let count = needless.len();
    if count == 0 {
        return (*is_counted && *questions > 1 && found == cells)
            .then(|| "Every question was needed.".into());
    }
    let mut lines = needless.clone();
    lines.dedup();
    let mut shown: Vec<_> = lines.iter().take(LINES_SHOWN).map(usize::to_string).collect();
    shown.extend((lines.len() > LINES_SHOWN).then(|| "others".into()));
    Some(format!(
        "{}{} {} not needed (line{} {}).",
        if *is_counted { "" } else { "At least " },
        counted(count, "question"),
        if count == 1 { "was" } else { "were" },
        if lines.len() == 1 { "" } else { "s" },
        series(&shown)
    ))
}
