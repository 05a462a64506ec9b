//! Gathers lines into statements, where the full stop may be left off.

use std::mem;

use crate::syntax;

/// A statement longer than this is not parsed again for each line that plainly leaves it open.
pub const SHORT: usize = 16;

/// Whole lines that are ready to run: one statement, or several if they share lines.
#[derive(Debug, PartialEq, Eq)]
pub struct Entry {
    pub text: String,
    /// The number of its first line, from 1.
    pub line: usize,
}

#[derive(Default)]
pub struct Gatherer {
    text: String,
    /// How many lines `text` has. `pushed` counts all the lines ever pushed.
    held: usize,
    pushed: usize,
    /// `text` ends inside double quotes.
    quoting: bool,
}

impl Gatherer {
    /// Takes a line without its line end. `continued` says whether the next line goes on with the
    /// text so far; it is called only where this line leaves that open.
    pub fn push(&mut self, line: &str, continued: impl FnOnce(&str) -> bool) -> Option<Entry> {
        self.pushed += 1;
        let mut quoting = self.quoting;
        let code = without_comment(line, &mut quoting);
        if self.held == 0 && code.is_empty() {
            return None;
        }
        self.text.extend([if self.held == 0 { "" } else { "\n" }, line]);
        self.held += 1;
        let open = if mem::replace(&mut self.quoting, quoting) && quoting && !line.contains('"') {
            true
        } else if quoting {
            // Only the parser can tell a text that runs over lines from a quote that was forgotten.
            (self.held > SHORT && !code.ends_with('.')) || syntax::is_unfinished(&self.text)
        } else if code.ends_with('.') && !code.ends_with("..") {
            false
        } else if self.held == 1 && code.starts_with("help ") {
            // The topic of `help` may be an arrow.
            false
        } else if code.is_empty() || [",", "->", "<-", ":-"].iter().any(|end| code.ends_with(end)) {
            // Even a statement that is broken already is gathered whole, so that its tail does not
            // run alone.
            true
        } else {
            (self.held > SHORT && dangles(code))
                || continued(&self.text)
                || syntax::is_unfinished(&self.text)
        };
        if open { None } else { self.take() }
    }

    /// Takes several lines at once, as when text is pasted.
    pub fn push_all(&mut self, text: &str) -> Vec<Entry> {
        let lines: Vec<_> = text.split('\n').map(|line| line.trim_end_matches('\r')).collect();
        let mut entries = Vec::new();
        for (place, line) in lines.iter().enumerate() {
            let next = || lines[place + 1..].iter().find(|line| !is_blank(line));
            entries.extend(
                self.push(line, |so_far| next().is_some_and(|next| continues(so_far, next))),
            );
        }
        entries
    }

    /// Returns what is held, whether it is finished or not.
    pub fn take(&mut self) -> Option<Entry> {
        self.quoting = false;
        let held = mem::take(&mut self.held);
        let mut text = mem::take(&mut self.text);
        text.truncate(text.trim_end().len());
        (held > 0).then(|| Entry { text, line: self.pushed + 1 - held })
    }

    /// Whether a statement has begun and not ended.
    pub fn is_open(&self) -> bool {
        self.held > 0
    }

    /// The number of the line that comes next.
    pub fn next_line(&self) -> usize {
        self.pushed + 1
    }
}

/// Gathers a whole text. Its last entry may be unfinished.
pub fn entries(text: &str) -> Vec<Entry> {
    let mut gatherer = Gatherer::default();
    let mut entries = gatherer.push_all(text);
    entries.extend(gatherer.take());
    entries
}

pub fn is_blank(line: &str) -> bool {
    without_comment(line, &mut false).is_empty()
}

/// Whether `next` goes on with a statement that could have ended before it.
pub fn continues(so_far: &str, next: &str) -> bool {
    let starts = |text: &str, word| {
        let after = text.trim_start().strip_prefix(word);
        after.is_some_and(|rest| {
            !rest.starts_with(|c: char| c == '(' || c == '_' || c.is_alphanumeric())
        })
    };
    // No statement starts with one of these. An `ask` does, so it joins a `suppose` only when it is
    // indented; a `whatif` is unfinished without it.
    next.trim_start().starts_with([',', '.', ':', ')', '}', '-', '<', '>', '=', '!', '+', '*', '/'])
        || starts(next, "else")
        || starts(next, "mod")
        || starts(next, "of")
        || (starts(next, "ask")
            && indent(next) > indent(so_far)
            && starts(so_far, "suppose")
            && !so_far.split_whitespace().any(|word| word == "ask"))
}

fn indent(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

/// Whether a line ends in an operator or a keyword that needs something after it.
fn dangles(code: &str) -> bool {
    code.ends_with(['(', '{', ':', '.', '-', '<', '>', '=', '+', '*', '/'])
        || code
            .rsplit([' ', '\t', ','])
            .next()
            .is_some_and(|word| matches!(word, "not" | "known" | "unless" | "mod" | "in" | "of"))
}

/// Cuts the comment off a line. The lexer cannot do that a line at a time, since quoted text may
/// have begun on an earlier one.
pub fn without_comment<'a>(line: &'a str, quoting: &mut bool) -> &'a str {
    let mut bytes = line.bytes().enumerate();
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'"' => *quoting = !*quoting,
            b'\\' if *quoting => drop(bytes.next()),
            b'%' if !*quoting => return line[..at].trim(),
            _ => {}
        }
    }
    line.trim()
}

#[cfg(test)]
mod tests {
    fn entries(text: &str) -> Vec<(usize, String)> {
        super::entries(text).into_iter().map(|entry| (entry.line, entry.text)).collect()
    }

    #[test]
    fn a_complete_line_needs_no_full_stop() {
        assert_eq!(
            entries("p(a)\n\n% note\nask p(a) % why.\n"),
            [(1, "p(a)".into()), (4, "ask p(a) % why.".into())]
        );
    }

    #[test]
    fn a_statement_runs_on_while_either_line_says_so() {
        for text in [
            "p(?x) <-\n  % a comment.\n  q(?x)",
            "p(?x)\n\n  -> q(?x)",
            "p(a)\n, q(a)\n.",
            "phrase p(?x): \"100% {?x}.\"\nelse \"not {?x}\"",
            "suppose p(a)\n  ask q(a)",
            "whatif p(a)\nask q(a)",
            "default birds: flies(?x)\n  <- adult(?x)",
            "set s = {1..\n5}",
            "say \"One.\n\n50% of two.\nThree.\"",
            "p(?x ?y) <-\n  q(?x).",
        ] {
            assert_eq!(entries(text), [(1, text.into())]);
        }
    }

    #[test]
    fn a_line_that_can_stand_alone_does() {
        for text in [
            "suppose p(a)\nask q(a)",
            "p(a)\nelse(b)",
            "p(a)\nmodel(b)",
            "suppose p(a) ask q(a)\n  ask r(a)",
        ] {
            assert_eq!(entries(text).len(), 2, "{text}");
        }
    }
}
