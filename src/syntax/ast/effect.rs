//! What each statement does, apart from its own work: the one place where statements are
//! classified.
//!
//! The match in `Statement::effects` has no wildcard, so a new statement must be described there.

use super::{Assignment, RuleKind, Statement, Step, Supplied, TextbookFormula};

/// The part that a statement plays in a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// It adds to what has been told.
    Adds,
    /// It takes from what has been told, and perhaps puts something in its place.
    Retracts,
    /// It runs the statements of another text, which count as one change.
    Includes,
    /// It opens an assumption.
    Assumes,
    /// It closes an assumption, and tells what that has refuted.
    Discharges,
    /// It makes suppositions of its own, and tells what they have refuted.
    Supposes,
    /// It answers, explains, lists or writes out. At most it stores conclusions.
    Reports,
    /// It gives the user's reply to a question of the statement that follows.
    Replies,
    Undoes,
    Resets,
    /// It bounds the run or ends it, or says which format a file has.
    Controls,
    /// It affects only what is shown, or how later answers are found.
    Accompanies,
}

impl Effect {
    /// Counts the open assumptions, for a reader that runs no supposition.
    ///
    /// Returns true if the statement may tell a refutation, which a later `undo` would take back.
    pub fn may_refute(self, open_assumptions: &mut usize) -> bool {
        match self {
            Self::Assumes => *open_assumptions += 1,
            Self::Discharges => *open_assumptions = open_assumptions.saturating_sub(1),
            _ => {}
        }
        *open_assumptions == 0 && matches!(self, Self::Discharges | Self::Supposes)
    }
}

/// Whether the text of a statement goes into a saved base and the journal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Saved {
    /// It is left out. Its handler may log other statements that have the same effect.
    Never,
    Always,
    /// It is saved with `quietly` before it, so that loading the file prints nothing.
    Quietly,
    /// It is saved in the same way, but only if it left something behind.
    QuietlyIfItTaught,
}

/// Whether `undo` takes a statement back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Undoable {
    /// It does not, unless the handler records an undo point itself, as that of a refutation does.
    No,
    Yes,
    /// It does if the statement stored a reply from the user.
    IfReplied,
}

/// What a statement does with a file that it names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileAccess {
    None,
    Reads,
    /// It writes the file, which no rollback can take back.
    Writes,
}

/// All that the session and its clients need to know of a statement, in order to run it.
#[derive(Clone, Copy, Debug)]
pub struct Effects {
    /// The command words that it amounts to, spelled out or not. `--forbid` goes by these.
    pub commands: &'static [&'static str],
    pub kind: Effect,
    pub saved: Saved,
    /// `reload` runs it again. That holds of questions too, so that what they taught stays known.
    pub is_reloaded: bool,
    pub undoable: Undoable,
    /// It goes back behind its own checkpoint, so its handler must recover from failure itself.
    pub goes_back: bool,
    pub is_allowed_under_assumption: bool,
    pub file: FileAccess,
}

impl Effects {
    /// Whether it adds to or takes from what has been told, and does not just draw conclusions.
    #[inline]
    pub fn changes_the_base(&self) -> bool {
        matches!(self.kind, Effect::Adds | Effect::Retracts | Effect::Includes)
    }

    /// Whether a reader that answers no question must run it, in order to arrive at the same base.
    pub fn builds_the_base(&self) -> bool {
        self.changes_the_base()
            || matches!(self.kind, Effect::Undoes | Effect::Resets | Effect::Controls)
    }
}

/// Describes a statement that leaves nothing behind.
const fn transient(commands: &'static [&'static str], kind: Effect) -> Effects {
    Effects {
        commands,
        kind,
        saved: Saved::Never,
        is_reloaded: false,
        undoable: Undoable::No,
        goes_back: false,
        is_allowed_under_assumption: true,
        file: FileAccess::None,
    }
}

const fn report(commands: &'static [&'static str]) -> Effects {
    transient(commands, Effect::Reports)
}

/// Describes a report that goes to a file.
const fn output(commands: &'static [&'static str]) -> Effects {
    Effects { file: FileAccess::Writes, ..report(commands) }
}

/// Describes a statement whose conclusions later statements may depend on.
const fn logged(commands: &'static [&'static str], kind: Effect, saved: Saved) -> Effects {
    Effects { saved, is_reloaded: true, ..transient(commands, kind) }
}

/// Describes a fact, a rule or a declaration.
const fn addition(commands: &'static [&'static str]) -> Effects {
    unassumed(Effects { undoable: Undoable::Yes, ..logged(commands, Effect::Adds, Saved::Always) })
}

/// Describes a statement that runs a text. The statements of that text are saved in its place.
const fn inclusion(commands: &'static [&'static str]) -> Effects {
    Effects { undoable: Undoable::Yes, ..logged(commands, Effect::Includes, Saved::Never) }
}

const fn unassumed(effects: Effects) -> Effects {
    Effects { is_allowed_under_assumption: false, ..effects }
}

const fn going_back(effects: Effects) -> Effects {
    Effects { goes_back: true, ..effects }
}

const ASK: Effects = Effects {
    undoable: Undoable::IfReplied,
    ..logged(&["ask"], Effect::Reports, Saved::QuietlyIfItTaught)
};

impl<'a> Statement<'a> {
    /// Describes the statement itself, or the one after `quietly`.
    #[inline]
    pub fn effects(&self) -> &'static Effects {
        match self {
            Self::Tell { .. } => &const { addition(&["tell"]) },
            Self::Rule(rule) if matches!(rule.kind, RuleKind::Default) => {
                &const { addition(&["default"]) }
            }
            Self::Rule(_) => &const { addition(&["rule"]) },
            Self::Local(_) => &const { addition(&["local", "rule"]) },
            Self::Axiom(_) => &const { addition(&["axiom"]) },
            Self::Clue(_) => &const { addition(&["clue"]) },
            Self::Goal(_) | Self::GoalQuestion { .. } => &const { addition(&["goal"]) },
            Self::Domain(_) => &const { addition(&["domain"]) },
            Self::Partition { .. } => &const { addition(&["partition"]) },
            Self::Set { .. } => &const { addition(&["set"]) },
            Self::Slot { .. } => &const { addition(&["slot"]) },
            Self::Unknown(_) => &const { addition(&["unknown"]) },
            Self::Phrase { .. } => &const { addition(&["phrase"]) },
            Self::Rdf { .. } => &const { addition(&["rdf"]) },
            Self::Constraint { .. } => &const { addition(&["constraint"]) },
            Self::Retract(_) => {
                &const { Effects { kind: Effect::Retracts, ..addition(&["retract"]) } }
            }
            Self::Now(_) => {
                &const { Effects { kind: Effect::Retracts, ..addition(&["now", "retract", "tell"]) } }
            }
            Self::Supplied(Supplied::Tell) => &const { unassumed(inclusion(&["tell"])) },
            Self::Supplied(Supplied::Retract) => &const { unassumed(inclusion(&["retract"])) },
            Self::Import(_) => {
                &const {
                    Effects {
                        saved: Saved::Never,
                        file: FileAccess::Reads,
                        ..addition(&["import"])
                    }
                }
            }
            Self::Load(_) => &const { Effects { file: FileAccess::Reads, ..inclusion(&["load"]) } },
            Self::Use(_) => &const { inclusion(&["use"]) },

            Self::Ask(_) => &ASK,
            Self::AskAs { .. } => &Effects { file: FileAccess::Writes, ..ASK },
            Self::WhatIf { .. } => {
                &const { Effects { saved: Saved::QuietlyIfItTaught, ..report(&["whatif", "ask"]) } }
            }
            Self::Assume(_) => &const { logged(&["assume"], Effect::Assumes, Saved::Quietly) },
            Self::Discharge => {
                &const { going_back(logged(&["discharge"], Effect::Discharges, Saved::Quietly)) }
            }
            Self::Suppose { ask, .. } if ask.path.is_empty() => {
                &const { logged(&["suppose"], Effect::Supposes, Saved::QuietlyIfItTaught) }
            }
            Self::Suppose { .. } => {
                &const { logged(&["suppose", "ask"], Effect::Supposes, Saved::QuietlyIfItTaught) }
            }
            Self::Solve(_) => &const { logged(&["solve"], Effect::Supposes, Saved::Never) },
            Self::Consider(_) => {
                &const { logged(&["consider", "solve"], Effect::Supposes, Saved::QuietlyIfItTaught) }
            }
            Self::Reply { .. } => &const { logged(&["reply"], Effect::Replies, Saved::Never) },
            Self::Prepare { .. } => {
                &const { unassumed(logged(&["prepare"], Effect::Accompanies, Saved::Always)) }
            }

            Self::Decide(_) => &const { report(&["decide"]) },
            Self::Could(_) => &const { report(&["could", "decide"]) },
            Self::Valid(_) => &const { report(&["valid", "decide"]) },
            Self::Solution(_) => &const { report(&["solution", "solve"]) },
            Self::Why(_) | Self::WhyAlone => &const { report(&["why"]) },
            Self::WhyNot(_) => &const { report(&["whynot"]) },
            Self::Questions(_) => &const { report(&["questions"]) },
            Self::Hint(_) => &const { report(&["hint"]) },
            Self::Check(_) => &const { report(&["check"]) },
            Self::Models(_) => &const { report(&["models"]) },
            Self::Grid(_) => &const { report(&["grid"]) },
            Self::Locality(_) => &const { report(&["locality"]) },
            Self::Relevant { file: None, .. } => &const { report(&["relevant"]) },
            Self::Show(_) => &const { report(&["show"]) },
            Self::Axioms => &const { report(&["axioms"]) },
            Self::Clues => &const { report(&["clues"]) },
            Self::Rules(_) => &const { report(&["rules"]) },
            Self::Slots => &const { report(&["slots"]) },
            Self::Sets => &const { report(&["sets"]) },
            Self::Find(_) => &const { report(&["find"]) },
            Self::Partitions => &const { report(&["partitions"]) },
            Self::Queue => &const { report(&["queue"]) },
            Self::Stats => &const { report(&["stats"]) },
            Self::Limits => &const { report(&["limits"]) },
            Self::Help(_) => &const { report(&["help"]) },

            Self::WhyAs { .. } => &const { output(&["why"]) },
            Self::ShowAs { .. } => &const { output(&["show"]) },
            Self::Relevant { file: Some(_), .. } => &const { output(&["relevant"]) },
            Self::Export { .. } => &const { unassumed(output(&["export"])) },
            Self::Save(_) => &const { unassumed(output(&["save"])) },

            Self::Undo => &const { unassumed(going_back(transient(&["undo"], Effect::Undoes))) },
            // A `reload` only builds again what the same text has just built.
            Self::Reload => {
                &const { unassumed(going_back(transient(&["reload"], Effect::Accompanies))) }
            }
            Self::Reset => &const { transient(&["reset"], Effect::Resets) },
            Self::Limit { .. } => &const { transient(&["limit"], Effect::Controls) },
            Self::Format(_) => &const { transient(&["format"], Effect::Controls) },
            Self::Quit => &const { transient(&["quit", "exit"], Effect::Controls) },
            Self::Say(_) => &const { transient(&["say"], Effect::Accompanies) },
            Self::Exercise(_) => &const { transient(&["exercise"], Effect::Accompanies) },
            Self::Answer { .. } => &const { transient(&["answer"], Effect::Accompanies) },
            Self::Trace(_) => &const { transient(&["trace"], Effect::Accompanies) },
            Self::Quietly(inner) => inner.effects(),
        }
    }

    /// Returns the access path that the statement asks, if it has a place for one. It may be empty.
    pub fn asked_path(&self) -> Option<&[Step<'a>]> {
        match self.without_quietly() {
            Self::Ask(question)
            | Self::AskAs { question, .. }
            | Self::Suppose { ask: question, .. }
            | Self::WhatIf { ask: question, .. } => Some(&question.path),
            Self::Questions(path) | Self::Hint(path) | Self::Solve(path) => Some(path),
            _ => None,
        }
    }

    /// Returns the statement's formula in textbook notation, if it has one.
    pub fn textbook_formula(&self) -> Option<&TextbookFormula<'a>> {
        match self {
            Self::Valid(formula) | Self::Answer { formula: Some(formula), .. } => Some(formula),
            Self::Exercise(it) if let Assignment::Formalise(key) = &it.task => Some(key),
            _ => None,
        }
    }

    /// Whether it adds to or takes from what has been told.
    #[cfg(test)]
    pub fn changes_the_base(&self) -> bool {
        self.effects().changes_the_base()
    }
}
