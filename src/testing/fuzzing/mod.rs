//! The targets that `fuzz/` hands to libFuzzer. Each takes arbitrary bytes, and panics if it finds
//! a fault.
//!
//! Each target returns whether the input reached its last check, so that the tests can tell that
//! their seeds still do.

mod bounds;
mod mutator;
#[cfg(test)]
mod tests;
mod viewer;

use std::path::Path;
use std::sync::Arc;

use self::bounds::{is_harmless, low_limits, small_base, with_patience};
pub use self::mutator::remix;
use self::viewer::Viewer;
use crate::english::Vocabulary;
use crate::formats::{journal, tptp};
use crate::host::MemoryHost;
use crate::render::markup::Markup;
use crate::render::reading;
use crate::session::{OutputSink, Source};
use crate::syntax::ast::{Span, Statement};
use crate::syntax::{Diagnostic, Ending, Parsed, Reader, decode, is_unfinished, tokens};
use crate::{Code, KnowledgeBase, Outcome};

/// Returns the syntax tree as text without its spans, so that two parses can be compared.
pub(crate) fn shape(statement: &Statement<'_>) -> String {
    let tree = format!("{statement:?}");
    let mut parts = tree.split("Span {");
    let start = parts.next();
    start.into_iter().chain(parts.filter_map(|part| Some(part.split_once('}')?.1))).collect()
}

fn assert_inside(text: &str, span: Span) {
    assert!(text.get(span.start..span.end).is_some(), "{span:?} is no part of the text");
}

fn show_error(text: &str, error: Diagnostic) {
    error.remark.span.into_iter().for_each(|span| assert_inside(text, span));
    Viewer::default().warning(Source::typed(text).notice(*error.remark, Span::default()));
}

/// Checks that every span lies within the text, and that a printed statement parses back to itself.
pub fn language(bytes: &[u8]) -> bool {
    let text = decode(bytes.into()).unwrap_or_else(|undecodable| undecodable.lossy);
    let mut has_read = false;
    is_unfinished(&text);
    tokens(&text).into_iter().for_each(|(_, span)| assert_inside(&text, span));
    for parsed in Reader::new(&text, Ending::Optional) {
        match parsed {
            Ok(parsed) => {
                assert_inside(&text, parsed.span);
                let printed = parsed.statement.to_string();
                match &Reader::new(&printed, Ending::Required).collect::<Vec<_>>()[..] {
                    [Ok(again)] => {
                        assert_eq!(shape(&again.statement), shape(&parsed.statement), "{printed}")
                    }
                    other => panic!("`{printed}` reads as {other:?}"),
                }
                has_read = true;
            }
            Err(error) => show_error(&text, error),
        }
    }
    has_read
}

/// Checks that every outcome of the statements can be rendered, and that the resulting base can be
/// saved and loaded.
pub fn interpreter(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes);
    let host = MemoryHost::default();
    let mut base = small_base(&host);
    let kept: Vec<_> = Reader::new(&text, Ending::Required)
        .flatten()
        .filter(|it| is_harmless(&it.statement))
        .collect();
    let written = |parsed: &Parsed<'_>| &text[parsed.span.start..parsed.span.end];
    let script = kept.iter().map(written).collect::<Vec<_>>().join("\n");
    let questions: Vec<_> =
        kept.iter().filter(|it| matches!(it.statement, Statement::Ask(_))).map(written).collect();
    with_patience(base.monitor(), || {
        _ = base.perform(&Source::typed(&script), &mut Viewer::default());
        while base.run("discharge").is_ok() {}
    }) && loads_again(&mut base, &host, &questions)
}

/// Checks an `import`. The input's first line is what follows the file's name in the statement, and
/// the rest is the file.
pub fn table(bytes: &[u8]) -> bool {
    let (options, file) =
        bytes.split_at(bytes.iter().position(|&byte| byte == b'\n').map_or(0, |end| end + 1));
    let text = format!("import \"table\" {}", String::from_utf8_lossy(options));
    let Some(Ok(Parsed { span, .. })) = Reader::new(&text, Ending::Optional).next() else {
        return false;
    };
    let host = MemoryHost::default();
    let mut viewer = Viewer::default();
    host.put("table", file);
    let mut base = small_base(&host);
    _ = base.perform(&Source::typed(&text[..span.end]), &mut viewer);
    viewer.errors.is_empty() && loads_again(&mut base, &host, &[])
}

/// Checks that a saved base loads with the same size and the same answers. Returns false if the
/// check could not be completed.
fn loads_again(first: &mut KnowledgeBase, host: &MemoryHost, questions: &[&str]) -> bool {
    let Some(saved) = first.run("save \"saved\"").ok().and_then(|_| host.text("saved")) else {
        return false;
    };
    let mut second = KnowledgeBase::new();
    let mut viewer = Viewer::default();
    if !with_patience(second.monitor(), || _ = second.perform(&Source::typed(&saved), &mut viewer))
    {
        return false;
    }
    assert!(viewer.errors.is_empty(), "this does not load:\n{saved}\n{}", viewer.errors[0]);
    assert_eq!(first.sizes(), second.sizes(), "the facts and rules before and after\n{saved}");
    let questions = [&["rules", "axioms", "clues", "queue", "limits"], questions].concat();
    let answers = |base: &mut KnowledgeBase| {
        let monitor = base.monitor();
        let mut all = Vec::new();
        // A trace is not saved with a base, so only the last outcome of each question is compared.
        let mut answer = |it| {
            base.run(it)
                .map(|outcomes| outcomes.last().map(Outcome::to_string))
                .map_err(|it| it.code())
        };
        with_patience(monitor, || all.extend(questions.iter().map(|it| answer(it)))).then_some(all)
    };
    let Some((before, after)) = answers(first).zip(answers(&mut second)) else { return false };
    for (question, (before, after)) in questions.iter().zip(before.iter().zip(&after)) {
        // A question fixes the arity of a new slot, but is not saved if it taught nothing.
        if *before == Err(Code::Arity) {
            continue;
        }
        assert_eq!(before, after, "`{question}` before and after\n{saved}");
    }
    true
}

/// Checks that a TPTP problem gets a status, or a refusal that can be rendered.
pub fn tptp(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes);
    let monitor = Arc::default();
    let mut is_solved = false;
    // An `include` would read a file.
    if text.contains("include") {
        return false;
    }
    with_patience(Arc::clone(&monitor), || {
        match tptp::solve_within(&text, low_limits(), &monitor) {
            Ok(_) => is_solved = true,
            Err(refusal) => show_error(&text, refusal.diagnostic),
        }
    });
    is_solved
}

/// Checks that a journal's records lie within it in order, that an appended record is found, and
/// that a torn record damages no other.
pub fn journal(bytes: &[u8]) -> bool {
    let Ok(journal::Records { start, records, .. }) = journal::read_records(bytes) else {
        return false;
    };
    let end = records.iter().fold(start, |end, record| {
        assert!(
            end < record.start && record.start <= record.end && record.end <= bytes.len(),
            "{records:?}"
        );
        record.end
    });
    let (whole, tail) = bytes.split_at(end);
    let longer = [whole, journal::record_line(tail).as_bytes(), tail].concat();
    let read = |length: usize| journal::read_records(&longer[..length]).ok().map(|it| it.records);
    let added = longer.len() - tail.len()..longer.len();
    assert_eq!(read(longer.len()), Some(records.iter().cloned().chain([added]).collect()));
    for torn in [end, end + 1, end.midpoint(longer.len()), longer.len() - 1] {
        // The journal may be refused, if the torn part holds something that looks like a whole
        // record.
        assert!(read(torn).is_none_or(|found| found == records), "torn at {torn}");
    }
    true
}

/// Checks that a puzzle in English is read or refused, and that the text which is written for it runs.
pub fn english(bytes: &[u8]) -> bool {
    let Ok(source) = Source::prose(Path::new("puzzle.txt"), bytes.into()) else { return false };
    let read = match KnowledgeBase::new().read_english(source, Vocabulary::built_in()) {
        Ok(read) => read,
        Err(error) => {
            assert!(matches!(error.code(), Code::Data | Code::Limit), "{error}");
            return false;
        }
    };
    let mut shown = Markup::new();
    [reading::lists, reading::clues, reading::verdict, reading::table]
        .iter()
        .for_each(|it| it(&mut shown, &read));
    let ran = KnowledgeBase::new().run(&read.reading.script);
    if let Err(error) = &ran {
        assert!(error.code() == Code::Contradiction && !read.is_sound(), "{error}");
    }
    read.is_sound()
}
