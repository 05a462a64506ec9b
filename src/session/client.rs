//! The sink behind the public calls: it hands a program its events, and takes its replies.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::{Mutex, PoisonError};

use super::outcome::Outcome;
use super::problem::{Error, Notice, Warning};
use super::reply::Reply;
use super::sink::OutputSink;
use crate::host::Question;
use crate::syntax::{Code, Remark};

/// The most warnings that one call keeps.
const MOST_WARNINGS: usize = 1000;
/// How many replies in a row may be refused, before the statement fails. Without a bound, a program
/// that ignores the complaints would be asked for ever.
const MOST_REFUSALS: usize = 20;

/// Something that happens while a text runs.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// The statement with this text is about to run.
    Statement(&'a str),
    /// The running statement, or one in a file that it loads, has a result.
    Outcome(Outcome),
    /// The running statement may not say what was meant.
    Warning(&'a Warning),
}

type Replier = Box<dyn FnMut(&Question) -> Reply + Send>;

/// What a knowledge base keeps for the program that holds it.
#[derive(Default)]
pub struct Client {
    /// The warnings of the latest call.
    pub warnings: Vec<Warning>,
    /// The lock is never contended. It only lets the knowledge base be `Sync`.
    replier: Option<Mutex<Replier>>,
}

impl Client {
    pub fn set_replier(&mut self, replier: Replier) {
        self.replier = Some(Mutex::new(replier));
    }

    /// Starts a call.
    pub fn sink<'a>(&'a mut self, listener: &'a mut dyn FnMut(Event<'_>)) -> ClientSink<'a> {
        self.warnings.clear();
        ClientSink { client: self, listener, refused: 0, refusal: None, error: None }
    }
}

pub struct ClientSink<'a> {
    client: &'a mut Client,
    listener: &'a mut dyn FnMut(Event<'_>),
    /// How many replies in a row have been refused.
    refused: usize,
    /// Why the program's reply was refused for good.
    refusal: Option<Remark>,
    error: Option<Error>,
}

impl ClientSink<'_> {
    pub fn finish(self) -> Result<(), Error> {
        self.error.map_or(Ok(()), Err)
    }
}

impl OutputSink for ClientSink<'_> {
    fn statement(&mut self, text: &str) {
        (self.listener)(Event::Statement(text));
    }

    fn outcome(&mut self, outcome: Outcome) -> ControlFlow<()> {
        (self.listener)(Event::Outcome(outcome));
        Continue(())
    }

    fn warning(&mut self, notice: Notice) {
        let warning = Warning(notice);
        (self.listener)(Event::Warning(&warning));
        if self.client.warnings.len() < MOST_WARNINGS {
            self.client.warnings.push(warning);
        }
    }

    fn error(&mut self, error: Error) -> ControlFlow<()> {
        self.error = Some(match self.refusal.take() {
            Some(refusal) => {
                let notice = Notice { place: error.notice.place, ..refusal.into() };
                Error { code: Code::Data, notice: Box::new(notice) }
            }
            None => error,
        });
        Break(())
    }

    fn can_be_consulted(&self) -> bool {
        self.client.replier.is_some()
    }

    fn reply(&mut self, question: &Question, complaint: Option<&str>) -> Reply {
        self.refused = if complaint.is_some() { self.refused + 1 } else { 0 };
        if let Some(complaint) = complaint.filter(|_| self.refused == MOST_REFUSALS) {
            let message = format!("the reply to `{}` is refused: {complaint}", question.literal);
            let help = "a refused reply is asked for again, with its complaint; give another then";
            self.refusal = Some(Remark::new(message).help(help));
            return Reply::Cancel;
        }
        let Some(replier) = &mut self.client.replier else { return Reply::Unknown };
        let replier = replier.get_mut().unwrap_or_else(PoisonError::into_inner);
        replier(&Question { complaint: complaint.map(Into::into), ..question.clone() })
    }
}
