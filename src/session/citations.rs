//! Names the statements that an answer rests on, as the user wrote them.

use std::sync::Arc;

use super::outcome::decision::Cited;
use crate::compile::Sentence;
use crate::explain::{Proof, Reason, Source};
use crate::socratic::Clue;

/// Cites a clue or an axiom. `command` is the word that states it.
pub fn cite_sentence(command: &str, sentence: &Sentence) -> Cited {
    Cited {
        label: sentence.label.as_deref().map(Into::into),
        text: format!("{command} {}", sentence.text),
        supports: None,
    }
}

/// Cites the clues, rules and labelled facts that a proof uses, each once.
pub fn sources(proof: &Proof) -> Vec<Cited> {
    let mut sources = Vec::<Cited>::new();
    let mut add = |label: &Option<Arc<str>>, text: String| {
        let label = label.as_deref().map(String::from);
        if !sources.iter().any(|it| it.label == label && (label.is_some() || it.text == text)) {
            sources.push(Cited { label, text, supports: None });
        }
    };
    for step in &proof.steps {
        match &step.reason {
            Reason::Clue { label, text } => add(label, format!("clue {text}")),
            Reason::Rule { label, text } | Reason::Default { label, text } => {
                add(label, text.to_string())
            }
            Reason::Told { label: label @ Some(_) } => add(label, String::new()),
            Reason::Considered { sources } => {
                for Source { label, text, is_rule } in sources.iter() {
                    add(label, if *is_rule { text.to_string() } else { format!("clue {text}") });
                }
            }
            _ => {}
        }
    }
    sources
}

pub fn cite_clue(clue: &Clue) -> Cited {
    Cited {
        label: clue.label.as_deref().map(Into::into),
        text: clue.text.to_string(),
        supports: None,
    }
}
