//! Work that is no part of what the user asked to see.

use crate::engine::{Consult, Engine};

impl AsMut<Engine> for Engine {
    fn as_mut(&mut self) -> &mut Engine {
        self
    }
}

/// Does some work on an engine, or on what holds one, with no trace and no question to the user.
pub fn quietly<S: AsMut<Engine>, T>(subject: &mut S, work: impl FnOnce(&mut S) -> T) -> T {
    let tracing = subject.as_mut().set_tracing(false);
    let result = without_user(subject, work);
    subject.as_mut().set_tracing(tracing);
    result
}

/// Does some work in which only the replies that were given before count.
pub fn without_user<S: AsMut<Engine>, T>(subject: &mut S, work: impl FnOnce(&mut S) -> T) -> T {
    let consult = std::mem::replace(&mut subject.as_mut().replies.consult, Consult::Nobody);
    let result = work(subject);
    subject.as_mut().replies.consult = consult;
    result
}
