//! The exit status of the program.

/// How the program ends, if it could write all that it had to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Success = 0,
    Failure = 1,
    WrongCall = 2,
}
