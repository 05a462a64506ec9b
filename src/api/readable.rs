//! What programs may read of outcomes. The fields behind these accessors stay free to change.

use std::fmt;

use crate::explain::{self, Fact, Proof, ProofStep, Value};
use crate::render::json;
use crate::session::report::{Report, Topic};
use crate::session::socratic::{Grid, Socratic};
use crate::session::solution::{Solution, WorkedStep};
use crate::session::{Answers, Outcome, Refutation, Truth};

impl Outcome {
    /// The answer to an `ask` or a `decide` without variables.
    pub fn truth(&self) -> Option<Truth> {
        match self {
            Self::Truth(truth) => Some(*truth),
            Self::Decided(decision) => decision.truth(),
            _ => None,
        }
    }

    /// The answers to an `ask` or a `decide` with variables.
    pub fn answers(&self) -> Option<&Answers> {
        match self {
            Self::Answers(answers) => Some(answers),
            Self::Decided(decision) => decision.answers(),
            _ => None,
        }
    }

    /// Writes the outcome as the object that `--format json` prints, without its `statement`.
    pub fn to_json(&self) -> String {
        json::bare_outcome(self)
    }
}

impl Refutation {
    /// The argument, which ends in the contradiction.
    pub fn proof(&self) -> &Proof {
        &self.proof
    }
}

impl Proof {
    /// The steps. Premises come before the steps that use them, and the last step is what is proved.
    pub fn steps(&self) -> &[ProofStep] {
        &self.steps
    }

    /// Sentences on the defaults and the unanswered questions that bear on the conclusion.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

/// Why a step of a proof holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reason {
    /// The fact was told.
    Told,
    /// The user gave it in reply to a question.
    Replied,
    /// It was introduced by `assume` or `suppose`.
    Supposed,
    /// A rule gives it from the premises.
    Rule,
    /// A default gives it from the premises.
    Default,
    /// A clue gives it from the premises.
    Clue,
    /// A `consider` concluded it.
    Considered,
    /// A facet, a set or a built-in inference gives it from the premises.
    Declaration,
    /// What an `unless` asked for was not found.
    Absent,
    /// An aggregate has its value over the premises.
    Aggregate,
    /// A frame stands for a `some` or a `the`.
    Described,
    /// Supposing the opposite led to the contradiction that is the one premise.
    Refuted,
    /// It was known before the supposition, and is not traced further.
    Earlier,
}

/// Writes the word that the JSON format has for the reason.
impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

impl ProofStep {
    /// The fact that the step concludes. A step with neither a fact nor a remark is a contradiction.
    pub fn fact(&self) -> Option<&Fact> {
        self.claim.as_ref()
    }

    /// What the step says, if its reason is `Absent`, `Aggregate` or `Described`.
    pub fn remark(&self) -> Option<&str> {
        self.remark.as_deref()
    }

    /// The positions of the step's premises among the steps of its proof.
    pub fn premises(&self) -> &[usize] {
        &self.premises
    }

    /// Why the step holds.
    pub fn reason(&self) -> Reason {
        use explain::Reason as Full;
        match self.reason {
            Full::Told { .. } => Reason::Told,
            Full::Replied => Reason::Replied,
            Full::Supposed => Reason::Supposed,
            Full::Rule { .. } => Reason::Rule,
            Full::Default { .. } => Reason::Default,
            Full::Clue { .. } => Reason::Clue,
            Full::Considered { .. } => Reason::Considered,
            Full::BuiltIn { .. } => Reason::Declaration,
            Full::Absent => Reason::Absent,
            Full::Aggregate => Reason::Aggregate,
            Full::Described => Reason::Described,
            Full::Refuted => Reason::Refuted,
            Full::Earlier => Reason::Earlier,
        }
    }

    /// The label of the told fact, the rule, the default or the clue, if it has one.
    pub fn label(&self) -> Option<&str> {
        use explain::Reason::{Clue, Default, Rule, Told};
        match &self.reason {
            Told { label } | Rule { label, .. } | Default { label, .. } | Clue { label, .. } => {
                label.as_deref()
            }
            _ => None,
        }
    }

    /// The text of the rule, the default or the clue, or the words that name the declaration.
    pub fn rule(&self) -> Option<&str> {
        use explain::Reason::{BuiltIn, Clue, Default, Rule};
        match &self.reason {
            Rule { text, .. } | Default { text, .. } | Clue { text, .. } => Some(text),
            BuiltIn { words, .. } => Some(words),
            _ => None,
        }
    }
}

impl Report {
    /// The worked solution, if this is the outcome of `solution`.
    pub fn solution(&self) -> Option<&Solution> {
        match &*self.0 {
            Topic::Socratic(Socratic::Solution(solution)) => Some(solution),
            _ => None,
        }
    }

    /// The grids of a `grid`, a `solve` or a `solution`. Other reports have none.
    pub fn grids(&self) -> &[Grid] {
        match &*self.0 {
            Topic::Socratic(Socratic::Solution(solution)) => &solution.grids,
            Topic::Socratic(Socratic::Grids(grids) | Socratic::Solved(_, grids)) => grids,
            _ => &[],
        }
    }
}

impl Solution {
    /// The cells that are known before the first step.
    pub fn given(&self) -> &[Fact] {
        &self.given
    }

    /// The steps, in order.
    pub fn steps(&self) -> &[WorkedStep] {
        &self.steps
    }
}

impl WorkedStep {
    /// A question that leads to the step's first conclusion, without giving that away.
    pub fn question(&self) -> &str {
        &self.question
    }

    /// The clues that the step needs: the number of each, and its label or else its text.
    pub fn clues(&self) -> impl Iterator<Item = (usize, &str)> {
        self.clues.iter().map(|(number, it)| (*number, it.label.as_deref().unwrap_or(&it.text)))
    }

    /// The cells that the step takes as known.
    pub fn uses(&self) -> &[Fact] {
        &self.uses
    }

    /// The cells that the step concludes.
    pub fn concludes(&self) -> &[Fact] {
        &self.concludes
    }
}

impl Grid {
    /// The name of the puzzle slot.
    pub fn slot(&self) -> &str {
        &self.slot
    }

    /// The set of each argument, with its members.
    pub fn sets(&self) -> impl ExactSizeIterator<Item = (&Value, &[Value])> {
        self.sets.iter().map(|(set, members)| (set, &members[..]))
    }

    /// Whether each cell holds, or `None` where that is not known. The last argument changes fastest.
    pub fn cells(&self) -> &[Option<bool>] {
        &self.cells
    }
}
