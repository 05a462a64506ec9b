//! The site's side of meno: all its reasoning and wording, behind one exchange of JSON.
//!
//! It serves `bindings/web` alone, and changes with it. It is no part of the public API.
//!
//! | file | job |
//! |---|---|
//! | `page` | what the page lends: files, a screen, and a record of what has run |
//! | `session`, `transcript` | the REPL, and the sink that draws its output |
//! | `solving`, `scene` | a student's moves, and what the page shows after each |
//! | `editor` | highlighting, findings and the reading of English, for a text that is being written |
//! | `homework` | a sheet of exercises, and the checking of its answers |
//! | `shelf` | the built-in puzzles, lessons and sheets, and new puzzles |

mod editor;
mod homework;
mod page;
mod scene;
mod session;
mod shelf;
mod solving;
#[cfg(test)]
mod tests;
mod transcript;

use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};

pub use self::page::Page;
use self::session::{Job, Session};
use self::solving::{Move, Solving};
use crate::classroom::Layout;
use crate::render::html::{Look, fragment_in};
use crate::render::markup::Markup;
use crate::render::problem;
use crate::session::Error;

/// `bindings/web/src/engine/protocol.ts` describes each request and its reply.
#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "camelCase")]
enum Request {
    Shelf,
    Puzzle {
        library: String,
    },
    Lesson {
        name: String,
    },
    Invent {
        people: usize,
        attributes: usize,
        seed: u32,
    },
    Highlight {
        text: String,
    },
    Gather {
        text: String,
    },
    Decode {
        file: String,
    },
    Suggest {
        file: String,
    },
    Begin {
        script: String,
    },
    Run(Job),
    Replay {
        job: Job,
        kept: Vec<[usize; 2]>,
    },
    Complete {
        typed: String,
    },
    Mechanism,
    Plain {
        file: String,
    },
    Check {
        name: String,
        text: String,
    },
    Read {
        text: String,
    },
    Teach {
        text: String,
        held: bool,
        #[serde(default)]
        staircase: bool,
        moves: Vec<Move>,
    },
    Move {
        r#move: Move,
    },
    Solution {
        title: String,
    },
    BuiltInSheet {
        name: String,
    },
    Sheet {
        text: String,
    },
    Mark {
        text: String,
        label: String,
        answer: String,
    },
    Submission {
        answers: Vec<homework::Typed>,
    },
}

/// One REPL and one puzzle, which answer the requests of a page.
pub struct Worker {
    page: Arc<dyn Page>,
    session: Session,
    solving: Option<Solving>,
}

impl Worker {
    /// Starts with an empty knowledge base.
    pub fn new(page: Arc<dyn Page>) -> Self {
        Self { session: Session::new(&page), page, solving: None }
    }

    /// Answers a request with `{"ok": REPLY}`, or with `{"error": HTML}`.
    pub fn handle(&mut self, request: &str) -> String {
        let reply = match serde_json::from_str(request) {
            Ok(request) => self.answer(request),
            Err(why) => Err(unreadable(&why.to_string())),
        };
        match reply {
            Ok(reply) => json!({ "ok": reply }),
            Err(error) => json!({ "error": html(|out| problem::error(out, &error)) }),
        }
        .to_string()
    }

    fn answer(&mut self, request: Request) -> Result<Value, Error> {
        let Self { page, session, solving } = self;
        let no_puzzle = || unreadable("no puzzle is open");
        Ok(match request {
            Request::Shelf => shelf::contents(),
            Request::Puzzle { library } => shelf::puzzle(&library),
            Request::Lesson { name } => shelf::lesson(&name),
            Request::Invent { people, attributes, seed } => {
                shelf::invent(people, attributes, seed)?
            }
            Request::Highlight { text } => editor::highlight(&text),
            Request::Gather { text } => session::gather(&text),
            Request::Decode { file } => editor::decode(page, &file)?,
            Request::Suggest { file } => editor::suggest(&file),
            Request::Begin { script } => {
                *session = Session::new(page);
                session.begin(&script)?
            }
            Request::Run(job) => session.run(&job)?,
            Request::Replay { job, kept } => session.replay(&job, &kept)?,
            Request::Complete { typed } => session.complete(&typed),
            Request::Mechanism => session.mechanism(),
            Request::Plain { file } => session.plain(&file)?,
            Request::Check { name, text } => {
                *session = Session::new(page);
                editor::check(&mut session.base, &name, &text)?
            }
            Request::Read { text } => editor::read(&page::base(page), &text)?,
            Request::Teach { text, held, staircase, moves } => {
                let layout = if staircase { Layout::Staircase } else { Layout::Slots };
                *solving = None;
                let opened = solving.insert(Solving::new(page::base(page), &text, held, layout)?);
                opened.resume(&moves)?
            }
            Request::Move { r#move } => solving.as_mut().ok_or_else(no_puzzle)?.play(&r#move)?,
            Request::Solution { title } => solving.as_ref().ok_or_else(no_puzzle)?.solution(&title),
            Request::BuiltInSheet { name } => shelf::sheet(&name),
            Request::Sheet { text } => homework::sheet(page, &text)?,
            Request::Mark { text, label, answer } => homework::mark(page, &text, &label, &answer)?,
            Request::Submission { answers } => homework::submission(&answers),
        })
    }
}

fn html(write: impl FnOnce(&mut Markup)) -> String {
    fragment_in(Look::Classes, write)
}

/// The error for a request that this release's page would not make.
fn unreadable(why: &str) -> Error {
    let remark = crate::syntax::Remark::new(format!("this work cannot be read: {why}"))
        .help("it may come from a newer release; reload the page while you are online");
    Error { code: crate::syntax::Code::Data, notice: Box::new(remark.into()) }
}
