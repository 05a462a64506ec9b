//! Reuses the checked path of a question for the next one, if they differ only in names and
//! numbers.
//!
//! So a long run of questions is parsed, and warned of a doubtful sum, only at its start.

use crate::compile::{self, Arg, Atom, Path, PathStep, Purpose};
use crate::engine::Engine;
use crate::store::Val;
use crate::syntax::ast::{Question, Span, Statement};
use crate::syntax::{
    Ending, FormatVersion, Function, Number, Plain, Reader, TokenKind, plain, tokens,
};

/// A question with gaps for its constants. It serves until a statement other than a tell runs.
///
/// Invariant: after a `fill` that succeeds, `path` is what lowering that statement would give.
pub struct CachedQuestion {
    pub path: Path,
    /// The text before each gap, with the position of the gap among all the arguments of the path.
    gaps: Vec<(String, usize)>,
    /// The text after the last gap, with the full stop.
    end: String,
}

/// Visits the arguments of a path. Returns false if a step may depend on what its constants are.
pub fn each_argument(moves: &mut [PathStep], visit: &mut impl FnMut(&mut Arg)) -> bool {
    moves.iter_mut().all(|step| match step {
        PathStep::Ask { atom, .. } => {
            atom.args.iter_mut().for_each(&mut *visit);
            true
        }
        PathStep::Fold { moves, .. } => each_argument(moves, visit),
        other => matches!(other, PathStep::Compare(_)),
    })
}

/// Whether each literal of a simple path passes a test.
fn each_atom(moves: &[PathStep], test: &impl Fn(&Atom) -> bool) -> bool {
    moves.iter().all(|step| match step {
        PathStep::Ask { atom, .. } => test(atom),
        PathStep::Fold { moves, .. } => each_atom(moves, test),
        _ => true,
    })
}

/// Returns the value of a constant, or `None` for a name that would get a warning.
#[inline]
fn known(engine: &mut Engine, word: Plain<'_>) -> Option<Val> {
    match word {
        Plain::Name(name) => {
            engine.words.find_name(name).filter(|&val| engine.words.is_stated(val))
        }
        Plain::Whole(number) => Some(engine.words.number(Number::Integer(number.into()))),
    }
}

impl CachedQuestion {
    /// Caches the text of an `ask` that has just succeeded, if it is simple enough.
    pub fn of(engine: &mut Engine, text: &str, version: FormatVersion) -> Option<Self> {
        let parsed = Reader::new(text, Ending::Required).in_format(version).next()?.ok()?;
        let Statement::Ask(Question { path: steps, report: None }) = parsed.statement else {
            return None;
        };
        let (mut path, unknown_names) =
            compile::lower_path(&mut engine.compiler(), &steps, Purpose::Ask).ok()?;
        let (mut args, mut constants) = (Vec::new(), Vec::new());
        let is_simple = each_argument(&mut path.moves, &mut |arg| args.push(*arg));
        let is_visible = |it: &Atom| engine.words.hidden(it.rel.slot()).is_none();
        (is_simple
            && unknown_names.is_empty()
            && path.helpers.is_empty()
            && each_atom(&path.moves, &is_visible))
        .then_some(())?;
        for (kind, span) in tokens(text) {
            match (kind, &text[span.start..span.end]) {
                // With quotes or arithmetic, one frame could be written in two ways.
                (TokenKind::Quoted, _) | (_, "+" | "-" | "*" | "/" | "mod") => return None,
                (_, word) if word.starts_with('@') || Function::bare(word).is_some() => {
                    return None;
                }
                (TokenKind::Name | TokenKind::Number, _) => {
                    let (word, _) = plain(text, span.start).filter(|&(_, end)| end == span.end)?;
                    constants.push((span, known(engine, word)?));
                }
                _ => {}
            }
        }
        let (mut gaps, mut done) = (Vec::new(), 0);
        for &(span, val) in &constants {
            let is_alone = constants.iter().filter(|(_, other)| *other == val).count() == 1;
            let places: Vec<_> =
                (0..args.len()).filter(|&at| args[at] == Arg::Const(val)).collect();
            if let (true, &[place]) =
                (is_alone && text[span.end..].starts_with([',', ')']), &places[..])
            {
                gaps.push((text[std::mem::replace(&mut done, span.end)..span.start].into(), place));
            }
        }
        Some(Self { path, gaps, end: text[done..].into() })
    }

    /// Wraps the path of a prepared question, whose values come from no text.
    pub fn of_path(path: Path) -> Self {
        Self { path, gaps: Vec::new(), end: String::new() }
    }

    /// Fills the gaps from the statement at the offset `from`, and returns its span if it fits.
    #[inline]
    pub fn fill(&mut self, engine: &mut Engine, text: &str, from: usize) -> Option<Span> {
        let start =
            from + text.as_bytes()[from..].iter().position(|byte| !byte.is_ascii_whitespace())?;
        let after = |at: usize, expected: &str| {
            text.as_bytes()[at..].starts_with(expected.as_bytes()).then_some(at + expected.len())
        };
        let mut at = start;
        for (before, place) in &self.gaps {
            let (word, end) = plain(text, after(at, before)?)?;
            let val = known(engine, word)?;
            let mut count = 0..;
            each_argument(&mut self.path.moves, &mut |arg| {
                *arg = if count.next() == Some(*place) { Arg::Const(val) } else { *arg }
            });
            at = end;
        }
        let end = after(at, &self.end)
            .filter(|&end| text.as_bytes().get(end).is_none_or(u8::is_ascii_whitespace))?;
        Some(Span { start, end })
    }
}
