//! The words for the claim and the reason of each step of a proof.

use super::markup::{Markup, Role};
use super::outline::{Outline, introduction};
use super::words;
use crate::explain::{Fact, Proof, Reason, Source};
use crate::store::BuiltIn;
use crate::syntax::ast::Sign;

/// A proof that is ready to be put in words. Steps are named by their positions in the proof.
pub struct Page<'p> {
    pub outline: Outline<'p>,
    /// True if the proof uses phrases, in which case the built-in slots are put in words too.
    in_words: bool,
}

impl<'p> Page<'p> {
    pub fn new(proof: &'p Proof) -> Self {
        let in_words = proof.steps.iter().any(|step| {
            step.claim.as_ref().is_some_and(|fact| fact.template.is_some() || fact.phrase.is_some())
        });
        Self { outline: Outline::new(proof), in_words }
    }

    pub fn claim(&self, step: usize) -> Markup {
        let step = &self.outline.steps[step];
        let Some(fact) = &step.claim else {
            return match (&step.remark, &step.reason) {
                (None, _) => Markup::of(Role::No, "A contradiction"),
                // The bare literal would read as a claim that it holds, so it gets an `unless`.
                (Some(literal), Reason::Absent) => words::code(&format!("unless {literal}")),
                (Some(aggregate), Reason::Aggregate) => words::code(aggregate),
                (Some(remark), _) => Markup::of(Role::Plain, remark),
            };
        };
        let words = introduction(step).or_else(|| words::sentence(fact));
        words.map_or_else(|| self.clause(fact), |words| Markup::of(Role::Plain, words))
    }

    fn clause(&self, fact: &Fact) -> Markup {
        let is = if fact.sign == Sign::Positive { "is" } else { "is not" };
        let words = match (&*fact.slot, &fact.args[..]) {
            _ if fact.template.is_some() || !self.in_words => return words::worded(fact),
            ("same", [one, other]) => format!("{one} {is} {other}"),
            ("isa", [member, set]) | ("member", [set, member]) => format!("{member} {is} in {set}"),
            _ => return words::worded(fact),
        };
        Markup::of(Role::Plain, words)
    }

    /// Describes the supposition that was refuted to learn a fact.
    pub fn supposition(&self, learned: &Fact) -> Markup {
        self.clause(&Fact { sign: learned.sign.opposite(), phrase: None, ..learned.clone() })
    }

    /// Describes which names a substitution replaced, as in `putting Smith for Manager`.
    fn substitution(&self, step: usize) -> Option<String> {
        let step = &self.outline.steps[step];
        let before = self.outline.steps[*step.premises.first()?].claim.as_ref()?;
        let after = step.claim.as_ref()?;
        let changed = before.args.iter().zip(&after.args).filter(|(old, new)| old != new);
        let mut changes: Vec<_> = changed.map(|(old, new)| format!("{new} for {old}")).collect();
        changes.dedup();
        (!changes.is_empty()).then(|| format!("putting {}", changes.join(" and ")))
    }

    pub fn reason(&self, step: usize) -> Markup {
        let mut out = Markup::new();
        match &self.outline.steps[step].reason {
            Reason::Told { label: None } => out.faint("told"),
            Reason::Told { label: Some(label) } => out.faint("told ").append(&words::label(label)),
            Reason::Replied => out.faint("replied when asked"),
            Reason::Absent => out.push(Role::Unknown, "taken to be absent"),
            Reason::Aggregate if self.outline.steps[step].premises.is_empty() => {
                out.faint("nothing was found")
            }
            Reason::Aggregate => out.faint("over all that was found"),
            Reason::Described => out.faint("by its description"),
            Reason::Default { label: Some(label), .. } => {
                out.faint("by default: ").append(&words::label(label))
            }
            Reason::Default { label: None, text } => out.faint("by ").code(text),
            Reason::Supposed => out.push(Role::Unknown, "supposed"),
            Reason::Rule { label: Some(label), .. } | Reason::Clue { label: Some(label), .. } => {
                out.faint("by ").append(&words::label(label))
            }
            Reason::Rule { label: None, text } | Reason::Clue { label: None, text } => {
                out.faint("by ").code(text)
            }
            Reason::BuiltIn { built_in: BuiltIn::Substitute, words, .. } => {
                out.faint(self.substitution(step).as_deref().unwrap_or(words))
            }
            Reason::BuiltIn { plain, .. } if self.in_words => out.faint(plain),
            Reason::BuiltIn { words, .. } => out.faint(words),
            Reason::Considered { sources } => out.append(&considering(sources)),
            Reason::Refuted => out.faint("the opposite is impossible"),
            Reason::Earlier => out.faint("known before"),
        };
        out
    }
}

/// Names the clues and rules that `consider` used, as in `by considering "A" and "B"`.
fn considering(sources: &[Source]) -> Markup {
    let mut titles = Vec::<Markup>::new();
    for Source { label, text, .. } in sources {
        let title = label.as_deref().map_or_else(|| words::code(text), words::label);
        if titles.iter().all(|earlier| earlier.as_str() != title.as_str()) {
            titles.push(title);
        }
    }
    if titles.is_empty() {
        return Markup::of(Role::Faint, "nothing else is left");
    }
    let mut out = Markup::new();
    for (at, title) in titles.iter().enumerate() {
        let lead = match at {
            0 => "by considering ",
            _ if at + 1 == titles.len() => " and ",
            _ => ", ",
        };
        out.faint(lead).append(title);
    }
    out
}
