//! How much the text format says, which depends on where the output goes.

/// How much the text format says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verbosity {
    /// Only what was asked for is shown.
    Quiet,
    /// Each statement is acknowledged too.
    Dialogue,
    /// A dialogue on a screen, where long lists of answers are cut and narration is wrapped.
    Screen,
}
