//! Renders errors and warnings: the message, the marked source line, the advice, and the proof if
//! there is one.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::markup::{Markup, Role, escape};
use super::proof;
use crate::lint::{Entry, Flaw};
use crate::session::{Error, Notice, Place};

pub fn error(out: &mut Markup, error: &Error) {
    let title = Level::ERROR.primary_title(escape(error.message())).id(error.code().to_string());
    write(out, Group::with_title(title), &error.notice, Role::Error);
}

pub fn warning(out: &mut Markup, warning: &Notice) {
    write(
        out,
        Group::with_title(Level::WARNING.primary_title(escape(&warning.message))),
        warning,
        Role::Warning,
    );
}

pub fn lint(out: &mut Markup, entry: &Entry) {
    let (level, flaw, notice) = match entry {
        Entry::Error(failure) => return error(out, failure),
        Entry::Finding(Flaw::Warning, notice) => return warning(out, notice),
        Entry::Finding(flaw, notice) => (Level::WARNING, flaw, notice),
        Entry::Skipped(flaw, notice) => (Level::NOTE, flaw, notice),
    };
    write(
        out,
        Group::with_title(level.primary_title(escape(&notice.message)).id(flaw.name())),
        notice,
        Role::Warning,
    );
}

fn write<'a>(out: &mut Markup, mut group: Group<'a>, notice: &'a Notice, severity: Role) {
    group = group.elements(notice.place.iter().map(snippet));
    let lines = |text: &String| text.lines().map(escape).collect::<Vec<_>>().join("\n");
    group = group.elements(notice.notes.iter().map(|note| Level::NOTE.message(lines(note))));
    group = group.elements(notice.help.iter().map(|help| Level::HELP.message(lines(help))));
    tag(out, &Renderer::plain().render(&[group]), severity, notice.place.as_ref());
    if let Some(why) = &notice.proof {
        proof::write(out.end(), why, "  ");
    }
}

fn snippet(place: &Place) -> Snippet<'_, annotate_snippets::Annotation<'_>> {
    let (before, rest) =
        place.excerpt.split_at_checked(place.mark.start).unwrap_or((&place.excerpt, ""));
    let (marked, after) = rest.split_at_checked(place.mark.len()).unwrap_or((rest, ""));
    let [before, marked, after] =
        [before, marked, after].map(|part| escape(&part.replace('\t', "    ")).into_owned());
    let label = Some(escape(&place.label)).filter(|label| !label.is_empty());
    let mark = AnnotationKind::Primary.span(before.len()..before.len() + marked.len()).label(label);
    // A single line that was just typed needs no line number.
    let numbered = place.file.is_some() || place.line > 1;
    Snippet::source(before + &marked + &after)
        .path(place.file.as_deref().map(escape))
        .line_start(place.line)
        .line_numbering(numbered)
        .fold(false)
        .annotation(mark)
}

/// Assigns roles to the lines that annotate-snippets laid out, since that crate can colour only for
/// a terminal.
fn tag(out: &mut Markup, layout: &str, severity: Role, place: Option<&Place>) {
    let mut lines = layout.lines();
    if let Some((kind, message)) =
        lines.next().map(|title| title.split_at(title.find(':').unwrap_or(0)))
    {
        out.push(severity, kind).push(Role::Strong, message).end();
    }
    let mut source_seen = false;
    for line in lines {
        let rest = line.trim_start_matches(|c: char| c == ' ' || c.is_ascii_digit());
        let gutter = ["|", "=", "-->"]
            .into_iter()
            .find(|gutter| rest.starts_with(gutter))
            .unwrap_or_default();
        let (margin, body) = line.split_at(line.len() - rest.len() + gutter.len());
        match (gutter, place) {
            ("", _) => out.plain(line),
            // The layout counts the column within the excerpt, which may have been cut or escaped,
            // so the true position replaces it.
            ("-->", Some(Place { file: Some(file), line, column, .. })) if !source_seen => {
                out.faint(margin).plain(format!(" {file}:{line}:{column}"))
            }
            ("|", _) if source_seen => out.faint(margin).push(severity, body),
            ("=", _) => {
                let (kind, words) = body.split_at(body.find(':').unwrap_or(0));
                out.faint(margin).push(Role::Strong, kind).plain(words)
            }
            _ => out.faint(margin).plain(body),
        };
        out.end();
        source_seen |= gutter == "|" && !body.is_empty();
    }
}
