//! Renders a question to the user, the reasons for it, and the reply.

use super::markup::{Markup, Role};
use super::words::{capitalised, code, label, literal, more};
use crate::explain::Fact;
use crate::session::{Asked, Question};
use crate::syntax::ast::{Statement, Step, TermKind};
use crate::syntax::{Ending, Reader};

/// The most reasons that are listed. A long chain of goals says no more than its nearest few do.
const REASONS_SHOWN: usize = 8;

/// Returns the question without a line ending, so that the reply follows on the same line.
pub fn prompt(question: &Question) -> Markup {
    let in_words = |words: &str| Markup::of(Role::Strong, words);
    let mut out = Markup::new();
    if question.wanted == 0 {
        let claim = question.phrase.as_deref().map_or_else(|| code(&question.literal), in_words);
        out.push(Role::Prompt, "Is it true that ")
            .append(&claim)
            .push(Role::Prompt, "?")
            .plain(" ");
        return out;
    }
    match &question.phrase {
        Some(phrase) if starts_with_an_argument(phrase, &question.literal) => {
            out.append(&in_words(phrase))
        }
        Some(phrase) => out.append(&in_words(&capitalised(phrase))),
        None => out.code(&question.literal),
    };
    let wanted = if question.wanted == 1 {
        "value".to_owned()
    } else {
        format!("{} values", question.wanted)
    };
    out.push(Role::Prompt, format!(": which {wanted}?")).plain(" ");
    out
}

/// Whether a phrase starts with a name from its literal, which must keep its letter case.
fn starts_with_an_argument(phrase: &str, literal: &str) -> bool {
    let is_gap = |c: char| !c.is_alphanumeric() && c != '_';
    let args = literal.split_once('(').map_or("", |(_, args)| args);
    args.split(is_gap).any(|word| Some(word) == phrase.split(is_gap).next())
}

/// Returns a line that says which replies are possible.
pub fn hint(question: &Question) -> Markup {
    let reply = match question.wanted {
        0 => "`yes`, `no`",
        1 => "with a value",
        _ => "with commas between the values",
    };
    let mut out = Markup::of(
        Role::Faint,
        format!("Reply {reply}, or `unknown`. `why` says why I ask; Ctrl-C cancels."),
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
    for (place, fact) in asked.reply.iter().enumerate() {
        out.plain(if place == 0 { "" } else { "; " }).append(&reply(&asked.question, fact));
    }
    out.end();
}

/// Returns what a user would type to give this fact as a reply.
fn reply(question: &Question, fact: &Fact) -> Markup {
    let parsed = Reader::new(&question.literal, Ending::Optional).next().and_then(Result::ok);
    let Some(Statement::Tell { path, .. }) = parsed.map(|parsed| parsed.statement) else {
        return literal(fact);
    };
    let [Step::Literal(wanted)] = &path[..] else { return literal(fact) };
    match (question.wanted, wanted.sign == fact.sign) {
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
