//! Renders a question to the user, the reasons for it, and the reply.

use super::markup::{Markup, Role};
use super::words::{capitalised, code, grouped, label, literal, more};
use crate::explain::Fact;
use crate::host::{Choice, Choices};
use crate::session::{Asked, Notice, Question};
use crate::syntax::ast::{Statement, Step, TermKind};
use crate::syntax::{Ending, InQuotes, Reader};

/// The most reasons that are listed. A long chain of goals says no more than its nearest few do.
const REASONS_SHOWN: usize = 8;

/// The most choices that a question lists.
const CHOICES_SHOWN: usize = 20;

/// Returns the question without a line ending, so that the reply follows on the same line.
pub fn prompt(question: &Question) -> Markup {
    let in_words = |words: &str| Markup::of(Role::Strong, words);
    let mut out = Markup::new();
    if question.wanted == 0 {
        let claim = question.phrase.as_deref().map_or_else(|| code(&question.literal), in_words);
        out.push(Role::Prompt, "Is it true that ").append(&claim).push(Role::Prompt, "?");
    } else {
        match &question.phrase {
            Some(phrase) if starts_with_an_argument(phrase, &question.literal) => {
                out.append(&in_words(phrase))
            }
            Some(phrase) => out.append(&in_words(&capitalised(phrase))),
            None => out.code(&question.literal),
        };
        let wanted = match (question.wanted, question.takes_many) {
            (1, false) => "value".to_owned(),
            (1, true) => "values".to_owned(),
            (wanted, _) => format!("{wanted} values"),
        };
        out.push(Role::Prompt, format!(": which {wanted}?"));
    }
    if question.choices.iter().any(Option::is_some) {
        let lists = question.choices.iter().map(|it| choices(question, it.as_ref()));
        let lead = if question.wanted == 0 { "yes, no, or which: " } else { "" };
        out.faint(format!(" ({lead}{})", lists.collect::<Vec<_>>().join("; then ")));
    }
    out.plain(" ");
    out
}

/// Lists the choices for one value, as they can be typed.
fn choices(question: &Question, choices: Option<&Choices>) -> String {
    let Some(Choices { listed, more, run }) = choices else { return "any value".into() };
    if let Some((first, last)) = run.filter(|_| listed.len() > 3) {
        return format!("{first} to {last}");
    }
    let mut shown: Vec<_> =
        listed.iter().take(CHOICES_SHOWN).map(|it| typed(question, it)).collect();
    let left = listed.len() + more - shown.len();
    shown.extend((left > 0).then(|| format!("and {} more", grouped(left as u64))));
    shown.join(", ")
}

fn typed(question: &Question, choice: &Choice) -> String {
    match choice {
        Choice::Number(number) => number.to_string(),
        Choice::Name(name) if question.reserves(name) || name.contains([',', ';']) => {
            InQuotes(name).to_string()
        }
        Choice::Name(text) | Choice::Term(text) => text.clone(),
    }
}

/// Lists the whole replies that a screen can offer as buttons.
pub fn options(question: &Question) -> Vec<String> {
    let values = match (question.wanted, &question.choices[..]) {
        (0, _) => vec!["yes".into(), "no".into()],
        (1, [Some(choices)]) if choices.listed.len() <= CHOICES_SHOWN => {
            choices.listed.iter().map(|it| typed(question, it)).collect()
        }
        _ => Vec::new(),
    };
    values.into_iter().chain(["unknown".into(), "why".into()]).collect()
}

/// Whether a phrase starts with a name from its literal, which must keep its letter case.
fn starts_with_an_argument(phrase: &str, literal: &str) -> bool {
    let is_gap = |c: char| !c.is_alphanumeric() && c != '_';
    let args = literal.split_once('(').map_or("", |(_, args)| args);
    args.split(is_gap).any(|word| Some(word) == phrase.split(is_gap).next())
}

/// Returns a line that says why a reply was refused.
pub fn refusal(complaint: &str) -> Markup {
    let mut out = Markup::of(Role::Warning, "That will not do:");
    out.plain(" ").plain(complaint).end();
    out
}

/// Returns a line that says which replies are possible. `cancel` names the key or the button.
pub fn hint(question: &Question, cancel: &str) -> Markup {
    let reply = match (question.wanted, question.takes_many) {
        (0, _) => "`yes`, `no`",
        (1, false) => "with a value",
        (1, true) => "with commas between the values, `none`",
        (_, false) => "with commas between the values",
        (_, true) => "with commas between the values and `;` between the facts, `none`",
    };
    let mut out = Markup::of(
        Role::Faint,
        format!("Reply {reply}, or `unknown`. `why` says why I ask; {cancel} cancels."),
    );
    out.end();
    out
}

/// Returns the response to `why`: the rules that need the answer, nearest first.
pub fn reasons(question: &Question) -> Markup {
    let mut out = Markup::new();
    if question.reasons.is_empty() {
        out.plain("You asked for it, and no fact or rule gives it.").end();
    }
    for (place, wanting) in question.reasons.iter().take(REASONS_SHOWN).enumerate() {
        out.plain(if place == 0 { "I need it " } else { "I need that " });
        match &wanting.goal {
            Some(goal) => out.plain("to find out ").code(goal).plain(", by "),
            None => out.plain("to go on with "),
        };
        match &wanting.label {
            Some(text) => out.append(&label(text)).plain(":"),
            None => out.plain("this rule:"),
        };
        out.end().plain("  ").code(&wanting.text).end();
    }
    more(&mut out, "", question.reasons.len().saturating_sub(REASONS_SHOWN));
    out
}

/// Writes a question and its reply as a terminal would have shown them, unless the user typed the
/// reply and so has seen both.
pub(super) fn asked(out: &mut Markup, asked: &Asked) {
    if asked.typed {
        return;
    }
    out.append(&prompt(&asked.question));
    if asked.reply.is_empty() {
        out.push(Role::Unknown, "unknown");
    }
    let between = if asked.question.takes_many && asked.question.wanted < 2 { ", " } else { "; " };
    for (place, fact) in asked.reply.iter().enumerate() {
        out.plain(if place == 0 { "" } else { between }).append(&reply(&asked.question, fact));
    }
    out.end();
}

/// Writes the warning that a result rests on questions that were answered `unknown`.
pub fn caveat(out: &mut Markup, warning: &Notice) {
    out.push(Role::Warning, "Note:").plain(" ").plain(capitalised(&warning.message));
    out.plain(".").end();
}

/// Returns what a user would type to give this fact as a reply.
fn reply(question: &Question, fact: &Fact) -> Markup {
    let parsed = Reader::new(&question.literal, Ending::Optional).next().and_then(Result::ok);
    let Some(Statement::Tell { path, .. }) = parsed.map(|parsed| parsed.statement) else {
        return literal(fact);
    };
    let [Step::Literal(wanted)] = &path[..] else { return literal(fact) };
    match (question.wanted, wanted.sign == fact.sign) {
        _ if fact.is_open() => Markup::of(Role::No, "none"),
        (0, true)
            if let Some(value) = fact.args.last()
                && fact.to_string() != question.literal =>
        {
            Markup::of(Role::Plain, value.to_string())
        }
        (0, true) => Markup::of(Role::Yes, "yes"),
        (0, false) => Markup::of(Role::No, "no"),
        (_, false) => literal(fact),
        (_, true) => {
            let open = wanted
                .args
                .iter()
                .zip(&fact.args)
                .filter(|(term, _)| matches!(term.kind, TermKind::Any));
            Markup::of(
                Role::Plain,
                open.map(|(_, value)| value.to_string()).collect::<Vec<_>>().join(", "),
            )
        }
    }
}
