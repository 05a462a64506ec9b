//! Finds the story, the lists and the clues in a text as people paste it.

use super::words::{are_alike, words};
use crate::syntax::ast::Span;
use crate::syntax::{Code, Diagnostic, Remark};

const MOST_BYTES: usize = 20_000;
const MOST_LISTS: usize = 10;
const MOST_MEMBERS: usize = 10;
const MOST_CLUES: usize = 100;
/// A line with a longer heading, or a longer member, is prose.
const HEADING_WORDS: usize = 14;
const MEMBER_WORDS: usize = 7;
const ABBREVIATIONS: [&str; 12] =
    ["mr", "mrs", "ms", "dr", "st", "mt", "jr", "sr", "prof", "inc", "no", "vs"];
const EXPECTED: [&str; 3] = [
    "a puzzle has an optional story, then its lists, and then its clues, one to a line",
    "write each list as `Pets: cat, dog, fish`, or as a heading with a bullet for each member",
    "it needs two lists or more, all of the same length",
];

pub struct Layout {
    pub story: Vec<String>,
    pub lists: Vec<List>,
    pub clues: Vec<Sentence>,
}

pub struct List {
    pub heading: String,
    pub members: Vec<String>,
    /// The last two members as they were written, if only an "and" parts them.
    last: Option<String>,
    span: Span,
}

/// A clue, which may have several sentences. Its text has single spaces.
pub struct Sentence {
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq)]
enum Marker {
    None,
    Bullet,
    Number,
}

/// A line that has some text, without its bullet or its number.
#[derive(Clone, Copy)]
struct Line<'t> {
    text: &'t str,
    start: usize,
    marker: Marker,
    follows_a_gap: bool,
}

impl Line<'_> {
    fn span(&self) -> Span {
        Span { start: self.start, end: self.start + self.text.len() }
    }

    fn heads_the_clues(&self) -> bool {
        let found = words(self.text, 0);
        let is_short = found.len() <= 2 || found.len() <= 6 && self.text.ends_with(':');
        is_short && found.iter().any(|it| it.is_in("clues hints facts constraints statements"))
    }
}

/// Whether a text is laid out as a puzzle is.
pub fn has_lists(text: &str) -> bool {
    lists(&lines(&text[..text.floor_char_boundary(MOST_BYTES)])).0.len() >= 2
}

pub fn of(text: &str) -> Result<Layout, Diagnostic> {
    let too_large = |what: String, span| {
        let remark = Remark::new(format!("a puzzle in English has at most {what}")).at(span, "");
        Err(remark
            .help("give one puzzle at a time, or write a larger one as a `.kb` file")
            .error(Code::Limit))
    };
    if text.len() > MOST_BYTES {
        return too_large("20 kB of text".into(), Span::default());
    }
    let lines = lines(text);
    let (lists, end) = lists(&lines);
    if let Some(list) = lists.get(MOST_LISTS) {
        return too_large(format!("{MOST_LISTS} lists"), list.span);
    }
    if let Some(list) = lists.iter().find(|it| it.members.len() > MOST_MEMBERS) {
        return too_large(format!("{MOST_MEMBERS} members in a list"), list.span);
    }
    check(&lists)?;
    let is_prose = |line: &&Line<'_>| {
        !lists.iter().any(|it| (it.span.start..it.span.end).contains(&line.start))
    };
    let mut story: Vec<_> = lines[..end].iter().filter(is_prose).map(|it| tidy(it.text)).collect();
    // A short line that ends in a colon only announces the lists.
    story.retain(|it| !(it.ends_with(':') && it.split(' ').count() <= 3));
    let clues = clues(text, &lines[end..], &lists, &mut story);
    match clues.get(MOST_CLUES) {
        Some(clue) => too_large(format!("{MOST_CLUES} clues"), clue.span),
        None if clues.is_empty() => Err(no_puzzle("no clue follows its lists")),
        None => Ok(Layout { story, lists, clues }),
    }
}

fn no_puzzle(why: &str) -> Diagnostic {
    let remark =
        Remark::new(format!("this is no logic grid puzzle: {why}")).at(Span::default(), "");
    EXPECTED.iter().fold(remark, |remark, &it| remark.help(it)).error(Code::Data)
}

fn check(lists: &[List]) -> Result<(), Diagnostic> {
    if lists.len() < 2 {
        return Err(no_puzzle(if lists.is_empty() {
            "it has no lists"
        } else {
            "it has only one list"
        }));
    }
    let count =
        |list: &&List| lists.iter().filter(|it| it.members.len() == list.members.len()).count();
    let usual = lists.iter().rev().max_by_key(count).unwrap_or(&lists[0]);
    for List { members, span, .. } in lists {
        let repeated = members.iter().enumerate().find(|&(at, it)| members[..at].contains(it));
        let (message, help) = match repeated {
            Some((_, member)) => {
                (format!("this list has `{member}` twice"), "give each member a name of its own")
            }
            None if members.len() == usual.members.len() => continue,
            None => (
                format!(
                    "this list has {} members, but `{}` has {}",
                    members.len(),
                    usual.heading,
                    usual.members.len()
                ),
                "all the lists must have the same length; if a member has a comma in it, put `;` between the members",
            ),
        };
        return Err(Remark::new(message).at(*span, "").help(help).error(Code::Data));
    }
    Ok(())
}

fn tidy(text: &str) -> String {
    text.replace("**", "").split_whitespace().collect::<Vec<_>>().join(" ")
}

fn lines(text: &str) -> Vec<Line<'_>> {
    let (mut found, mut end, mut follows_a_gap) = (Vec::new(), 0, false);
    for raw in text.split_inclusive(['\n', '\r']) {
        end += raw.len();
        let is_space = |it: char| it.is_whitespace() || "#>\u{feff}\u{200b}".contains(it);
        let (marker, rest) = marker(raw.trim_start_matches(is_space));
        let rest = rest.trim_start();
        if rest.contains(char::is_alphanumeric) {
            found.push(Line {
                text: rest.trim_end(),
                start: end - rest.len(),
                marker,
                follows_a_gap,
            });
            follows_a_gap = false;
        } else {
            follows_a_gap |= !(raw == "\n" && text[..end - 1].ends_with('\r'));
        }
    }
    found
}

/// Takes a bullet, or a number such as "3.", "(3)", "c)" or "Clue 3:", from the start of a text.
fn marker(text: &str) -> (Marker, &str) {
    let bullet =
        text.strip_prefix(['-', '*', '–', '—']).filter(|it| it.starts_with(char::is_whitespace));
    if let Some(rest) = bullet.or(text.strip_prefix(['•', '·', '◦', '▪', '●'])) {
        return (Marker::Bullet, rest);
    }
    let inner = text.strip_prefix("Clue ").unwrap_or(text).trim_start_matches(['(', '[']);
    let digits = inner.bytes().take_while(u8::is_ascii_digit).count();
    let lettered = inner
        .strip_prefix(|it: char| it.is_ascii_lowercase())
        .and_then(|it| it.strip_prefix([')', '.']));
    let numbered = inner[digits..]
        .strip_prefix(['.', ')', ':', ']', '\t'])
        .filter(|_| (1..=3).contains(&digits));
    match numbered.or(lettered.filter(|it| it.starts_with(' '))) {
        Some(rest) if !rest.starts_with(|it: char| it.is_ascii_digit()) => {
            (Marker::Number, rest.trim_start_matches(')'))
        }
        _ => (Marker::None, text),
    }
}

/// Returns the lists, with the position of the line after their last.
fn lists(lines: &[Line<'_>]) -> (Vec<List>, usize) {
    let (mut found, mut at) = (Vec::<(List, usize)>::new(), 0);
    while at < lines.len() && (found.is_empty() || !lines[at].heads_the_clues()) {
        // "1. The three are: Ann, the cat owner and ..." is a clue, unless the lists have numbers too.
        let is_a_clue = found.len() >= 2
            && lines[at].marker == Marker::Number
            && lines[..at].iter().all(|it| it.marker != Marker::Number);
        match list(&lines[at..]).filter(|_| !is_a_clue) {
            // A sentence of the story may look like a list, but prose comes between it and the rest.
            Some((list, length)) => {
                found.pop_if(|last| last.1 < at);
                found.push((list, at + length));
                at += length;
            }
            None if found.len() >= 2 => break,
            None => at += 1,
        }
    }
    let is_heading = |member: &String| {
        found.iter().any(|it| are_alike(&it.0.heading.to_lowercase(), &member.to_lowercase()))
    };
    if found.first().is_some_and(|it| it.0.members.iter().filter(|it| is_heading(it)).count() >= 2)
    {
        found.remove(0);
    }
    // "Salt and pepper" at the end of a list is one member, if the list is then as long as another.
    let lengths: Vec<_> = found.iter().map(|it| it.0.members.len()).collect();
    for (List { members, last, .. }, _) in &mut found {
        let count = |length| lengths.iter().filter(|&&it| it == length).count();
        if let Some(whole) =
            last.take().filter(|_| count(members.len() - 1) >= count(members.len()))
        {
            members.splice(members.len() - 2.., [whole]);
        }
    }
    let end = found.last().map_or(0, |it| it.1);
    (found.into_iter().map(|it| it.0).collect(), end)
}

/// Reads the list that starts some lines, and says how many it takes.
fn list(lines: &[Line<'_>]) -> Option<(List, usize)> {
    let line = lines[0];
    let is_divider =
        |&(at, _): &(usize, &str)| !line.text[at + 1..].starts_with(|it: char| it.is_ascii_digit());
    let colon = line
        .text
        .match_indices(':')
        .find(is_divider)
        .map(|(at, _)| (&line.text[..at], &line.text[at + 1..]));
    let others =
        || [" - ", " – ", " — ", " = ", "\t"].iter().find_map(|it| line.text.split_once(it));
    let (heading, rest) = colon.or_else(others).unwrap_or((line.text, ""));
    // This is the form "Names (Ann, Bob)", perhaps after "Category 1:".
    let bracketed = if rest.is_empty() { heading } else { rest }
        .strip_suffix(')')
        .and_then(|it| it.split_once(" ("));
    let (heading, rest) = bracketed
        .filter(|it| !it.0.contains(',') && !it.1.contains(')'))
        .unwrap_or((heading, rest));
    let heading = tidy(heading);
    let is_title =
        colon.is_some() || heading.split(' ').count() <= 3 && !heading.ends_with(['.', '?', '!']);
    let is_below = |it: &&Line<'_>| {
        let is_bare = is_title
            && !it.follows_a_gap
            && !it.text.contains(", ")
            && !it.text.ends_with('.')
            && !it.heads_the_clues();
        let is_member = if lines[1].marker == Marker::Bullet {
            it.marker == Marker::Bullet
        } else {
            is_bare && it.marker == lines[1].marker
        };
        is_member && !it.text.contains(": ") && !it.text.ends_with(':')
    };
    let (members, length) = match (members(rest), lines[1..].iter().take_while(is_below).count()) {
        (members, _) if rest.contains(char::is_alphanumeric) => (members, 1),
        (_, count @ 2..) => {
            (lines[1..=count].iter().map(|it| member(it.text)).collect(), 1 + count)
        }
        _ => (members(lines.get(1).filter(|it| is_title && !it.text.contains(": "))?.text), 2),
    };
    let is_short = |text: &String, most| (1..=most).contains(&words(text, 0).len());
    let is_list = members.len() >= 2
        && !line.heads_the_clues()
        && is_short(&heading, HEADING_WORDS)
        && members.iter().all(|it| is_short(it, MEMBER_WORDS));
    let span = Span { start: line.start, end: lines[length - 1].span().end };
    let pair = members.last_chunk::<2>().map(|[a, b]| format!("{a} and {b}"));
    let last = pair.filter(|it| members.len() > 2 && lines[length - 1].text.contains(it));
    is_list.then_some((List { heading, members, last, span }, length))
}

fn members(text: &str) -> Vec<String> {
    let text = text.trim().trim_start_matches(['*', '[', '{', ' ']).trim_end_matches([']', '}']);
    // In "5 ft., 6 ft." the last full stop belongs to the member.
    let is_own = text.contains(".,")
        && !text.ends_with("..")
        && text.matches(".,").count() == text.matches(", ").count();
    let text = text.strip_suffix('.').filter(|_| !is_own).unwrap_or(text);
    let divider =
        [";", "|", "\t", ", ", " / ", ","].into_iter().find(|it| text.contains(it)).unwrap_or(",");
    let mut parts: Vec<_> =
        text.split(divider).map(str::trim).filter(|it| !it.is_empty()).collect();
    if let Some(last) = parts.pop() {
        let alone = ["and ", "or "].iter().find_map(|it| last.strip_prefix(it));
        match (alone, last.split_once(" and ").or(last.split_once(" or "))) {
            (None, Some((before, after))) => parts.extend([before, after]),
            _ => parts.push(alone.unwrap_or(last)),
        }
    }
    parts.into_iter().map(member).collect()
}

fn member(text: &str) -> String {
    let text = tidy(text);
    let quotes = [('`', '`'), ('"', '"'), ('“', '”'), ('\'', '\''), ('‘', '’')];
    let bare =
        quotes.iter().find_map(|&(open, close)| text.strip_prefix(open)?.strip_suffix(close));
    bare.unwrap_or(&text).trim().into()
}

/// Lists the sentences of a text. A full stop ends none in "Mr. Quinn" or "B. mangeris".
pub fn sentences(text: &str, span: Span) -> Vec<Span> {
    let (mut found, mut start) = (Vec::new(), span.start);
    for (at, _) in text[span.start..span.end].match_indices(['.', '?', '!']) {
        let (before, after) = (
            &text[start.min(span.start + at)..span.start + at],
            &text[span.start + at + 1..span.end],
        );
        let last = before.rsplit(|it: char| !it.is_alphanumeric()).next().unwrap_or_default();
        let next = after.trim_start_matches(['"', '”']).trim_start();
        let starts_anew = next.starts_with(char::is_uppercase) || marker(next).0 == Marker::Number;
        let is_short = last.chars().count() == 1 && last.starts_with(char::is_uppercase)
            || ABBREVIATIONS.contains(&&*last.to_lowercase())
            || before.trim().bytes().all(|it| it.is_ascii_digit());
        if after.starts_with([' ', '\n', '\r', '"', '”']) && starts_anew && !is_short {
            found.push(Span { start, end: span.end - next.len() });
            start = span.end - next.len();
        }
    }
    found.push(Span { start, end: span.end });
    found
}

/// Finds the clues. A sentence among them that is a question, or that is not numbered and names no
/// member, goes to the story.
fn clues(text: &str, lines: &[Line<'_>], lists: &[List], story: &mut Vec<String>) -> Vec<Sentence> {
    let mut items = Vec::<(Span, Marker)>::new();
    for line in lines.iter().filter(|it| !it.heads_the_clues()) {
        let goes_on = |(span, marker): &&mut (Span, Marker)| {
            let is_open = !text[..span.end].ends_with(['.', '?', '!', ':']);
            let is_wrapped = line.text.starts_with(char::is_lowercase) || *marker != Marker::None;
            line.marker == Marker::None && !line.follows_a_gap && is_open && is_wrapped
        };
        match items.last_mut().filter(goes_on) {
            Some((span, _)) => span.end = line.span().end,
            None => items.push((line.span(), line.marker)),
        }
    }
    let mut parts = Vec::<(Span, Marker)>::new();
    for (span, own) in items {
        for (at, part) in sentences(text, span).into_iter().enumerate() {
            let (inner, rest) = marker(&text[part.start..part.end]);
            let continues = own != Marker::None
                || words(rest, 0).first().is_some_and(|it| it.is_in("he she it they his her its"));
            match parts.last_mut() {
                _ if at > 0 && inner == Marker::Number => {
                    parts.push((Span { start: part.end - rest.trim_start().len(), ..part }, inner))
                }
                Some((last, _)) if at > 0 && continues && !rest.trim_end().ends_with('?') => {
                    last.end = part.end
                }
                _ => parts.push((part, own)),
            }
        }
    }
    let members = lists.iter().flat_map(|it| &it.members).flat_map(|it| words(it, 0));
    let telling: Vec<_> = members.filter(|it| !it.is_common()).map(|it| it.text).collect();
    let is_numbered = parts.iter().any(|it| it.1 != Marker::None);
    let mut found = Vec::new();
    for (span, marker) in parts {
        let raw = text[span.start..span.end].trim_end();
        let named = words(raw, 0)
            .iter()
            .filter(|word| telling.iter().any(|it| are_alike(it, &word.text)))
            .count();
        let is_setting = raw.starts_with("There are") && named == 0;
        let is_aside = is_setting
            || marker == Marker::None
                && (named == 0 && (is_numbered || found.is_empty()) || raw.ends_with(':'));
        match raw.ends_with('?') || is_aside {
            true => story.push(tidy(raw)),
            false => found.push(Sentence {
                text: tidy(raw),
                span: Span { end: span.start + raw.len(), ..span },
            }),
        }
    }
    found
}
