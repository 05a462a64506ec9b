//! The one record of the statements that made a knowledge base.
//!
//! Which facts are queued, which rules wait and which frames were created all depend on the order
//! of what was told and asked. Running the same statements restores all that, and does not tie a
//! file to the engine's structures. The log is read in two views:
//!
//! - The *saved* view is for `save` and the journal. It has the statements of included files in
//!   place, and leaves out a question that taught nothing.
//! - The *reload* view has the outermost statements, so that their files are read again. Of a
//!   question that is repeated while nothing changes, it has only the first.
//!
//! A checkpoint holds one `LogMark`, so failure and `undo` cut both views back together.

mod saved_text;

use std::io::{self, Write};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::source::Source;
use crate::engine::{Engine, Limits};
use crate::explain::Fact;
use crate::store::Batch;
use crate::syntax::FormatVersion;
use crate::syntax::ast::Span;

/// Statements that follow each other in one text, and are in the same views.
struct Segment {
    source: Source,
    start: u32,
    end: u32,
    /// The format in which they were read. A `format` statement is in no view, so it ends a segment.
    version: FormatVersion,
    /// Where the saved view of it starts, if it has one. That is before `start` if the previous
    /// statement was saved too, so that the comments between the two are kept.
    saved_from: Option<u32>,
    is_reloaded: bool,
    /// The outermost statement before it is in the reload view too, and has no replies.
    follows_reloaded: bool,
}

impl Segment {
    fn text_from(&self, offset: u32) -> &str {
        &self.source.text()[offset as usize..self.end as usize]
    }
}

enum Entry {
    Segment(Segment),
    /// The facts of an import, for the saved view.
    Import(Arc<Batch>),
    /// The limits before and after a change, for the saved view.
    Limits(Box<[Limits; 2]>),
    /// What the user replied to the next entry, for the reload view.
    Replies(Box<[Fact]>),
}

/// The views that a statement goes into.
#[derive(Clone, Copy)]
pub struct Views {
    pub is_saved: bool,
    /// It is `None` for a statement of an included text, of which `reload` knows nothing.
    pub is_reloaded: Option<bool>,
}

/// A position in the log. Later positions are greater.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct LogMark {
    entries: usize,
    /// Where the last entry ended, if it is a segment, since that grows in place.
    end: u32,
    saved: usize,
    replies: usize,
}

impl LogMark {
    /// Whether the saved view has grown between an earlier mark and this one.
    pub fn has_saved_since(self, earlier: Self) -> bool {
        self.saved != earlier.saved
    }
}

/// How far the log has gone back, which the journal must know before it appends.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rewind {
    /// This log has taken the place of another.
    Replaced,
    To(LogMark),
}

/// Outermost statements that follow each other in one text, with what the user replied to them.
pub struct Passage<'a> {
    pub source: &'a Source,
    pub span: Span,
    pub version: FormatVersion,
    pub replies: &'a [Fact],
}

/// Invariant: it holds only statements that succeeded and have not been undone, in their order.
///
/// It shares the text of each source, and a run of like statements takes one entry.
#[derive(Default)]
pub struct Log {
    entries: Vec<Entry>,
    /// The last statement that ran is saved, and ends the last entry.
    is_saved_open: bool,
    /// The last outermost statement is in the reload view, and has no replies.
    is_reload_open: bool,
    /// How many additions the saved view has had.
    saved: usize,
    /// The limits that the saved view ends with.
    limits: Limits,
    /// How many of the user's replies the saved view has.
    replies: usize,
    rewind: Option<Rewind>,
    /// The questions that end the log, and taught nothing.
    idle: FxHashSet<Box<str>>,
    /// Where the log ended after the last of them.
    idle_end: LogMark,
}

impl Log {
    #[inline]
    pub fn mark(&self) -> LogMark {
        let end =
            if let Some(Entry::Segment(segment)) = self.entries.last() { segment.end } else { 0 };
        LogMark { entries: self.entries.len(), end, saved: self.saved, replies: self.replies }
    }

    pub fn rollback(&mut self, mark: LogMark) {
        self.restart_statement(mark);
        self.close();
        self.idle_end = LogMark::default();
    }

    /// Drops what the running statement has logged, so that it can be run again from its start.
    pub fn restart_statement(&mut self, mark: LogMark) {
        for entry in self.entries.drain(mark.entries..).rev() {
            if let Entry::Limits(limits) = entry {
                self.limits = limits[0];
            }
        }
        if let Some(Entry::Segment(segment)) = self.entries.last_mut() {
            segment.end = mark.end;
        }
        self.is_saved_open = false;
        self.saved = mark.saved;
        self.replies = mark.replies;
        self.rewind =
            Some(self.rewind.map_or(Rewind::To(mark), |earlier| earlier.min(Rewind::To(mark))));
    }

    /// Notes that some text was not run, so that the next statement does not extend a segment over
    /// it.
    pub fn close(&mut self) {
        self.is_saved_open = false;
        self.is_reload_open = false;
    }

    pub fn note_replacement(&mut self) {
        self.rewind = Some(Rewind::Replaced);
    }

    /// Returns the furthest that the log has gone back since the previous call.
    pub fn take_rewind(&mut self) -> Option<Rewind> {
        self.rewind.take()
    }

    /// Adds a statement that has succeeded. It is called even for one that is in neither view.
    #[inline]
    pub fn record(&mut self, source: &Source, span: Span, version: FormatVersion, views: Views) {
        let start = span.start as u32;
        let end = span.end as u32;
        let is_saved = views.is_saved;
        let is_reloaded = views.is_reloaded == Some(true);
        let follows_saved = std::mem::replace(&mut self.is_saved_open, is_saved);
        let follows_reloaded = self.is_reload_open;
        self.is_reload_open = views.is_reloaded.unwrap_or(follows_reloaded);
        if !is_saved && !is_reloaded {
            return;
        }
        self.saved += usize::from(is_saved);
        let mut saved_from = is_saved.then_some(start);
        if let Some(Entry::Segment(last)) = self.entries.last_mut()
            && last.source.is_same(source)
            && last.end <= start
        {
            let has_same_views =
                last.saved_from.is_some() == is_saved && last.is_reloaded == is_reloaded;
            if has_same_views && (follows_saved || !is_saved) && (follows_reloaded || !is_reloaded)
            {
                last.end = end;
                return;
            }
            if is_saved && follows_saved {
                saved_from = Some(last.end);
            }
        }
        let segment = Segment {
            source: source.clone(),
            start,
            end,
            version,
            saved_from,
            is_reloaded,
            follows_reloaded,
        };
        self.entries.push(Entry::Segment(segment));
    }

    /// Adds an outermost question that taught nothing, unless it would keep one more text alive
    /// only to repeat an earlier question.
    #[inline]
    pub fn record_idle(&mut self, source: &Source, span: Span, version: FormatVersion) {
        let views = Views { is_saved: false, is_reloaded: Some(true) };
        if matches!(self.entries.last(), Some(Entry::Segment(last)) if last.source.is_same(source))
        {
            return self.record(source, span, version, views);
        }
        if self.idle_end != self.mark() {
            self.idle = FxHashSet::default();
        }
        if self.idle.insert(source.text()[span.start..span.end].into()) {
            self.record(source, span, version, views);
        } else {
            self.close();
        }
        self.idle_end = self.mark();
    }

    /// Adds an outermost statement, with the replies that `reload` must give it again.
    pub fn record_with_replies(
        &mut self,
        source: &Source,
        span: Span,
        version: FormatVersion,
        views: Views,
        replies: Vec<Fact>,
    ) {
        self.entries.push(Entry::Replies(replies.into()));
        self.close();
        self.record(source, span, version, views);
        self.is_reload_open = false;
    }

    /// Saves the limits and the replies that are new, since the next statement depends on them.
    ///
    /// Returns true if there was a new reply.
    #[inline]
    pub fn record_settings(&mut self, engine: &Engine) -> bool {
        let limits = engine.limits().portable();
        if self.limits != limits {
            let before = std::mem::replace(&mut self.limits, limits);
            self.push_saved(Entry::Limits(Box::new([before, limits])));
        }
        let new = engine.replies.given().get(self.replies..).unwrap_or_default();
        new.iter().for_each(|given| self.push_text(saved_text::reply(engine, given)));
        self.replies += new.len();
        !new.is_empty()
    }

    /// Saves statements that the session wrote itself.
    pub fn record_generated(&mut self, engine: &Engine, text: String) {
        self.record_settings(engine);
        self.push_text(text);
    }

    /// Saves the statements of a text that the running statement has stood for.
    pub fn record_saved(&mut self, engine: &Engine, source: &Source, span: Span) {
        self.record_settings(engine);
        let views = Views { is_saved: true, is_reloaded: None };
        self.record(source, span, FormatVersion::LATEST, views);
    }

    /// Saves the facts of an import.
    pub fn record_import(&mut self, engine: &Engine, batch: Arc<Batch>) {
        self.record_settings(engine);
        self.push_saved(Entry::Import(batch));
    }

    fn push_text(&mut self, text: String) {
        let end = text.len() as u32;
        let source = Source::generated(text);
        let segment = Segment {
            source,
            start: 0,
            end,
            version: FormatVersion::LATEST,
            saved_from: Some(0),
            is_reloaded: false,
            follows_reloaded: false,
        };
        self.push_saved(Entry::Segment(segment));
    }

    fn push_saved(&mut self, entry: Entry) {
        self.entries.push(entry);
        self.saved += 1;
        self.is_saved_open = false;
    }

    /// Writes the saved view from a mark on. The default mark is the start of the log.
    ///
    /// The text starts and ends in the latest format, and says where it has another in between.
    pub fn write_saved(
        &self,
        engine: &Engine,
        since: LogMark,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let (earlier, later) = self.entries.split_at(since.entries);
        let mut writer = saved_text::Writer::new(out);
        if let Some(Entry::Segment(last @ Segment { saved_from: Some(_), .. })) = earlier.last() {
            writer.statements(last.text_from(since.end), last.version)?;
        }
        later.iter().try_for_each(|entry| match entry {
            Entry::Segment(segment @ Segment { saved_from: Some(from), .. }) => {
                writer.statements(segment.text_from(*from), segment.version)
            }
            Entry::Import(batch) => writer.import(engine, batch),
            Entry::Limits(limits) => writer.limits(&limits[0], &limits[1]),
            Entry::Segment(_) | Entry::Replies(_) => Ok(()),
        })?;
        writer.switch_to(FormatVersion::LATEST)
    }

    /// Returns the reload view.
    pub fn passages(&self) -> Vec<Passage<'_>> {
        let mut passages = Vec::<Passage<'_>>::new();
        let mut replies: &[Fact] = &[];
        for entry in &self.entries {
            match entry {
                Entry::Replies(facts) => replies = facts,
                Entry::Segment(segment) if segment.is_reloaded => {
                    let span = Span { start: segment.start as usize, end: segment.end as usize };
                    match passages.last_mut().filter(|_| segment.follows_reloaded) {
                        Some(last)
                            if last.source.is_same(&segment.source)
                                && last.span.end <= span.start =>
                        {
                            last.span.end = span.end;
                        }
                        _ => passages.push(Passage {
                            source: &segment.source,
                            span,
                            version: segment.version,
                            replies: std::mem::take(&mut replies),
                        }),
                    }
                }
                Entry::Segment(_) | Entry::Import(_) | Entry::Limits(_) => {}
            }
        }
        passages
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_repeated_question_is_logged_again_only_after_a_change() {
        let (mut log, version) = (Log::default(), FormatVersion::LATEST);
        let whole = |text: &str| (Source::typed(text), Span { start: 0, end: text.len() });
        for change in ["p(a).", "p(b)."] {
            let (source, span) = whole(change);
            log.record(&source, span, version, Views { is_saved: true, is_reloaded: Some(true) });
            for (source, span) in ["ask p(a).", "ask p(c)."].repeat(50).into_iter().map(whole) {
                log.record_idle(&source, span, version);
            }
        }
        let kept: Vec<_> = log.passages().iter().map(|it| it.source.text()).collect();
        assert_eq!(kept, ["p(a).", "ask p(a).", "ask p(c).", "p(b).", "ask p(a).", "ask p(c)."]);
    }
}
