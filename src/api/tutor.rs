//! The tutor's dialogue, one move at a time.

use std::fmt;

use crate::classroom::{self, Course, Finder, Flaw, Layout, Reply};
use crate::render::markup::Markup;
use crate::render::tutorial;
use crate::session::socratic::Grid;
use crate::session::{Error, KnowledgeBase, Source};

/// Leads one student through a puzzle, in the words of `meno tutor`.
///
/// Its texts are plain, and wrapped for a terminal. Their wording may change between releases, so a
/// program should go by [`Move::kind`].
///
/// ```
/// use meno::{MoveKind, Tutor};
///
/// let mut tutor = Tutor::new("use bank.")?;
/// assert!(tutor.opening().contains("Who does which job?"));
/// assert_eq!(tutor.reply("Smith is not the manager").kind(), MoveKind::NeedsReason);
/// assert_eq!(tutor.reply("clues 5 and 6").kind(), MoveKind::Accepted);
/// while tutor.question().is_some() {
///     tutor.reply("next");
/// }
/// assert!(tutor.summary().starts_with("Solved."));
/// # Ok::<(), meno::Error>(())
/// ```
pub struct Tutor {
    base: KnowledgeBase,
    inner: classroom::Tutor,
    has_quit: bool,
}

impl Tutor {
    /// Reads the text of a puzzle, and works out its solution. The text's own questions are not run.
    ///
    /// # Errors
    ///
    /// A statement fails, or the text sets no puzzle that can be taught.
    pub fn new(puzzle: &str) -> Result<Self, Error> {
        Self::with_base(KnowledgeBase::new(), puzzle)
    }

    /// Reads a puzzle into `base`, whose host, limits, functions and statements then serve it. The
    /// text may be empty if the base holds the puzzle already.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    pub fn with_base(mut base: KnowledgeBase, puzzle: &str) -> Result<Self, Error> {
        base.monitor().resume();
        let (_, course) = classroom::prepare(&mut base, &Source::typed(puzzle), Layout::Slots);
        Ok(Self::of_course(base, course?))
    }

    pub(crate) fn of_course(base: KnowledgeBase, course: Course) -> Self {
        Self { base, inner: classroom::Tutor::new(course), has_quit: false }
    }

    /// The story, the numbered clues, the board, and how to answer.
    pub fn opening(&self) -> String {
        plain(&self.styled_opening())
    }

    /// What the student is being asked, or `None` once the lesson is over or they have quit.
    pub fn question(&self) -> Option<String> {
        self.styled_question().as_ref().map(plain)
    }

    /// Judges a line of the student's: an answer, a reason, or a word such as `hint` or `undo`.
    pub fn reply(&mut self, line: &str) -> Move {
        self.base.monitor().resume();
        let reply =
            if self.has_quit { Reply::Quit } else { self.inner.reply(&mut self.base, line) };
        self.has_quit = matches!(reply, Reply::Quit);
        Move {
            kind: kind_of(&reply),
            words: written(|out| tutorial::reply(out, &self.inner, &reply)),
            needs_question: reply.needs_question(),
        }
    }

    /// The grids of the puzzle, with the cells that have been shown so far.
    pub fn grids(&self) -> Vec<Grid> {
        self.inner.course.grids(&self.inner.board)
    }

    /// How far the student has come, and with how much help.
    pub fn summary(&self) -> String {
        plain(&self.styled_summary())
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.has_quit || self.inner.task.is_none()
    }

    pub(crate) fn styled_opening(&self) -> Markup {
        written(|out| tutorial::opening(out, &self.inner))
    }

    pub(crate) fn styled_question(&self) -> Option<Markup> {
        let task = self.inner.task.as_ref().filter(|_| !self.has_quit)?;
        Some(written(|out| tutorial::question(out, &self.inner, task)))
    }

    pub(crate) fn styled_summary(&self) -> Markup {
        written(|out| tutorial::summary(out, &self.inner))
    }
}

impl fmt::Debug for Tutor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tutor").finish_non_exhaustive()
    }
}

/// What the tutor says to one line.
#[derive(Clone)]
pub struct Move {
    kind: MoveKind,
    pub(crate) words: Markup,
    /// The question has changed, or has scrolled away, so a terminal should put it again.
    pub(crate) needs_question: bool,
}

impl Move {
    /// What the line came to.
    pub fn kind(&self) -> MoveKind {
        self.kind
    }

    /// The tutor's words. There are none for [`MoveKind::Finished`].
    pub fn text(&self) -> &str {
        self.words.as_str().trim_matches('\n')
    }
}

impl fmt::Debug for Move {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Move").field("kind", &self.kind).field("text", &self.text()).finish()
    }
}

/// What a line of the student's came to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MoveKind {
    /// The student's step is right, or their supposition will be followed.
    Accepted,
    /// The conclusion is right, and its reason is wanted, or the rest of that.
    NeedsReason,
    /// The conclusion is false or is left open by the clues, or the reason does not give it.
    Wrong,
    /// The conclusion is true, but is more than one step away.
    TooEarly,
    /// The tutor gave a hint.
    Hint,
    /// The tutor took the step itself, after `next` or the last hint.
    Shown,
    /// The latest step was taken back.
    Undone,
    /// Nothing was judged or changed, as with `why`, `grid` or a fact that is known already.
    Information,
    /// The line was not understood, or could mean several things.
    Unclear,
    /// The student has quit, or the lesson was over already.
    Finished,
    /// A limit was passed or the work was cancelled, so the line was not judged.
    Failed,
}

fn kind_of(reply: &Reply) -> MoveKind {
    match reply {
        Reply::Taken { finder: Finder::Tutor, .. } => MoveKind::Shown,
        Reply::Taken { .. } | Reply::Followed(_) | Reply::Aside(_) | Reply::Supposing => {
            MoveKind::Accepted
        }
        Reply::NeedsReason | Reply::WrongReason(_, Flaw::Incomplete) => MoveKind::NeedsReason,
        Reply::Wrong(_)
        | Reply::WrongReason(..)
        | Reply::NoConsequence(_)
        | Reply::NotImmediate(_)
        | Reply::NotBroken
        | Reply::NotDetermined => MoveKind::Wrong,
        Reply::NotYetShown(_) | Reply::NotYetFollowed => MoveKind::TooEarly,
        Reply::Hint(..) => MoveKind::Hint,
        Reply::Undone(lits) if !lits.is_empty() => MoveKind::Undone,
        Reply::Withdrawn => MoveKind::Undone,
        Reply::Undone(_)
        | Reply::Known(_)
        | Reply::Exploring
        | Reply::Restated
        | Reply::LeadsNowhere
        | Reply::Why(_)
        | Reply::NothingToExplain
        | Reply::Grid
        | Reply::Clues
        | Reply::Help => MoveKind::Information,
        Reply::Unclear | Reply::Ambiguous(_) | Reply::NeedsConclusion | Reply::NoSuchClue(_) => {
            MoveKind::Unclear
        }
        Reply::Quit => MoveKind::Finished,
        Reply::Failed(_) => MoveKind::Failed,
    }
}

fn written(write: impl FnOnce(&mut Markup)) -> Markup {
    let mut out = Markup::new();
    write(&mut out);
    out
}

/// Leaves out the blank lines that part a text from its neighbours on a terminal.
fn plain(words: &Markup) -> String {
    words.as_str().trim_matches('\n').into()
}
