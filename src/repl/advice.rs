//! Words an outcome for a person at the prompt, with advice if a question went unanswered.

use std::mem;

use crate::render::markup::{Markup, Role};
use crate::render::text::{self, Verbosity};
use crate::session::{Outcome, Truth};

const TIP: &str =
    "That is not a no: a leading question may bring the answer out. See `help leading`.";

/// The default gives no advice, as suits a run that nobody watches.
#[derive(Default)]
pub struct Adviser {
    is_on: bool,
    /// The tip is shown once, under the first answer that is not known.
    has_tip: bool,
    /// The running statement got a warning or put a question, which explains its answer better than
    /// the tip does.
    is_explained: bool,
    /// A leading question would answer the running `ask`.
    is_a_question_away: bool,
}

impl Adviser {
    pub fn for_a_person() -> Self {
        Self { is_on: true, has_tip: true, ..Self::default() }
    }

    pub fn is_on(&self) -> bool {
        self.is_on
    }

    pub fn begin_statement(&mut self) {
        self.is_explained = false;
    }

    pub fn note_warning(&mut self) {
        self.is_explained = true;
    }

    pub fn note_question_would_help(&mut self) {
        self.is_a_question_away = true;
    }

    pub fn outcome(&mut self, out: &mut Markup, outcome: &Outcome, verbosity: Verbosity) {
        self.is_explained |= matches!(outcome, Outcome::Asked(_));
        let is_unknown = match outcome {
            Outcome::Answers(answers) => answers.rows().len() == 0,
            other => matches!(other, Outcome::Truth(Truth::Unknown)),
        };
        if mem::take(&mut self.is_a_question_away) && is_unknown {
            out.push(Role::Unknown, "I don't know yet.");
            out.plain(" An answer does follow from what I know: try `hint`.").end();
            return;
        }
        text::outcome(out, outcome, verbosity);
        if is_unknown && !self.is_explained && mem::take(&mut self.has_tip) {
            out.faint(TIP).end();
        }
    }
}
