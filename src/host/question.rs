//! A question that an `askable` slot puts to the user.

/// What an `askable` slot wants to know.
#[derive(Clone, Debug)]
pub struct Question {
    /// The literal, with `_` for each value that is wanted: `temperature(Ann, _)`.
    pub literal: String,
    /// The literal in the words of its `phrase`, with `___` for each value that is wanted.
    pub phrase: Option<String>,
    /// How many values are wanted. If none is, the reply is `yes` or `no`.
    pub wanted: usize,
    /// The rules that need the reply, nearest first. It is empty if the slot was asked directly.
    pub reasons: Vec<QuestionReason>,
}

/// A rule on the way to a question.
#[derive(Clone, Debug)]
pub struct QuestionReason {
    /// The literal that the rule is run for, or `None` for an if-added rule.
    pub goal: Option<String>,
    pub label: Option<String>,
    pub text: String,
}
