//! Names the statements that an answer rests on, as the user wrote them.

use super::outcome::decision::Cited;
use crate::compile::{Rule, Sentence};
use crate::explain::{Proof, Reason};

/// Cites a clue or an axiom. `command` is the word that states it.
pub fn cite_sentence(command: &str, sentence: &Sentence) -> Cited {
    Cited {
        label: sentence.label.as_deref().map(Into::into),
        text: format!("{command} {}", sentence.text),
        supports: None,
    }
}

pub fn cite_rule(rule: &Rule) -> Cited {
    Cited {
        label: rule.label.as_deref().map(Into::into),
        text: rule.text.to_string(),
        supports: None,
    }
}

/// Cites the clues, rules and labelled facts that a proof uses, each once.
pub fn sources(proof: &Proof) -> Vec<Cited> {
    let mut sources = Vec::<Cited>::new();
    for step in &proof.steps {
        let (label, text) = match &step.reason {
            Reason::Clue { label, text } => (label, format!("clue {text}")),
            Reason::Rule { label, text } | Reason::Default { label, text } => {
                (label, text.to_string())
            }
            Reason::Told { label: label @ Some(_) } => (label, String::new()),
            _ => continue,
        };
        let label = label.as_deref().map(String::from);
        if !sources.iter().any(|it| it.label == label && (label.is_some() || it.text == text)) {
            sources.push(Cited { label, text, supports: None });
        }
    }
    sources
}
