//! The tree of causes. It names things as the user does, and holds no handle into the store.

use std::sync::Arc;

use crate::explain::Proof;
use crate::store::Citation;

/// Something that fails, or that shows why the cause above it does.
#[derive(Clone, Debug)]
pub struct Cause {
    pub kind: CauseKind,
    /// The goal or the step that it is about, as meno reads it, with the values filled in.
    pub subject: String,
    /// What it says, in the user's phrases.
    pub words: String,
    pub rule: Option<Citation>,
    /// The proof of a `Fact`, unless that is too long.
    pub proof: Option<Arc<Proof>>,
    pub causes: Arc<[Cause]>,
    /// How many causes beneath it are left out.
    pub more: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CauseKind {
    /// A goal has no answer. Beneath it are the ways in which it might have had one.
    Goal,
    /// A rule would give the goal above. Beneath it are its conditions that fail.
    Rule,
    /// Nobody told the fact, and no rule could give it.
    Untold,
    /// The user answered `unknown`.
    Unanswered,
    /// The user has not been asked.
    Unasked,
    /// The opposite is known.
    Opposite,
    /// A default applies, but does not prevail.
    Beaten,
    /// An `unless` fails. Beneath it is what was found.
    Blocked,
    /// A comparison, a test or an `in` fails. Beneath it is where its values came from.
    Comparison,
    /// An aggregate has nothing to go over, or leaves candidates out.
    Aggregate,
    /// No branch of an `or` holds.
    Or,
    Branch,
    /// A step has several matches, and later steps fail for each.
    Candidates,
    Candidate,
    /// A step needs a value that a failed one would have given.
    Untried,
    /// Trying a step ends in an error.
    Error,
    /// The goal is needed for its own sake.
    Cycle,
    /// Every condition of a rule holds, but it has not run.
    Idle,
    /// The slot has other values.
    Instead,
    /// A fact that holds.
    Fact,
    /// A calculation, or a step other than a literal, that holds.
    Holds,
    /// The goal is explained further up.
    Repeated,
    /// The goal fails, but is not explained.
    Cut,
}

impl Cause {
    pub(super) fn new(kind: CauseKind, subject: impl ToString, words: impl Into<String>) -> Self {
        let (subject, words) = (subject.to_string(), words.into());
        Self { kind, subject, words, rule: None, proof: None, causes: Arc::new([]), more: 0 }
    }

    pub(super) fn over(self, causes: Vec<Cause>) -> Self {
        Self { causes: causes.into(), ..self }
    }

    /// Returns the first step that fails in a rule, for its closest candidate.
    pub fn first_failure(&self) -> Option<&str> {
        let mut cause = self.causes.first()?;
        while matches!(cause.kind, CauseKind::Candidates | CauseKind::Candidate) {
            cause = cause.causes.first()?;
        }
        (cause.kind != CauseKind::Idle).then_some(&cause.subject)
    }
}
