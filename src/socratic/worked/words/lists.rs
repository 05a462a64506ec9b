//! Says several literals in few words, by running together those that differ in one place.

use std::ops::Range;

use super::lexicon::Lexicon;
use super::template::Template;
use super::{joined, listed};
use crate::explain::Value;
use crate::socratic::atoms::Lit;

/// A way to say several literals of one slot and sign in one clause.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Merge {
    /// They have one subject, as in "house 1 is not red or blue".
    Objects,
    /// They say one thing, as in "neither house 1 nor house 2 is red".
    Subjects,
}

fn none_of(subjects: Vec<String>) -> String {
    match &subjects[..] {
        [a, b] => format!("neither {a} nor {b}"),
        _ => format!("none of {}", listed(subjects, "and")),
    }
}

impl Lexicon {
    /// Writes literals of one slot and sign as one clause, with `list` in the varying places.
    fn spliced(&self, lits: &[Lit], list: impl FnOnce(Vec<String>) -> String) -> String {
        let template = self.template(lits[0]);
        let span = template.span(&self.varying(lits));
        self.around(template, lits, span, list)
    }

    fn around(
        &self,
        template: &Template,
        lits: &[Lit],
        span: Range<usize>,
        list: impl FnOnce(Vec<String>) -> String,
    ) -> String {
        let args = self.args(lits[0]);
        let items = lits.iter().map(|&it| template.fill(span.clone(), self.args(it))).collect();
        let [before, after] = [0..span.start, span.end..template.len()];
        template.fill(before, args) + &list(items) + &template.fill(after, args)
    }

    /// Says that one of some cells holds, as in "house 1 is red or blue".
    pub fn either(&self, cells: &[Lit]) -> String {
        let is_one_slot = cells.iter().all(|&it| self.are_alike(it, cells[0]));
        match cells {
            [only] => self.clause(*only),
            _ if is_one_slot && self.are_objects(cells) && self.varying(cells).len() == 1 => {
                self.spliced(cells, |it| listed(it, "or"))
            }
            _ if is_one_slot && self.can_merge(Merge::Subjects, cells) => {
                let wording = self.wording(cells[0]);
                let span = wording.positive.span(&self.varying(cells));
                let is_a_word =
                    wording.positive.fill(0..span.start, self.args(cells[0])).ends_with(' ');
                let is_at_the_end = is_a_word && span.len() == 1 && span.end == wording.subject;
                let span = if is_at_the_end { span } else { 0..wording.subject };
                self.around(&wording.positive, cells, span, |it| listed(it, "or"))
            }
            _ => listed(cells.iter().map(|&it| self.clause(it)).collect(), "or"),
        }
    }

    /// Says several denials of one subject, each run of them with a note after it.
    pub fn annotated(&self, runs: &[(Vec<Lit>, String)]) -> Option<String> {
        let lits: Vec<_> = runs.iter().flat_map(|(lits, _)| lits).copied().collect();
        let is_one_slot = lits.iter().all(|&it| self.are_alike(it, lits[0]));
        let is_negated = lits.first().is_some_and(|&it| self.wording(it).negation.is_some());
        (lits.len() > 1 && is_negated && is_one_slot && self.can_merge(Merge::Objects, &lits)).then(
            || {
                self.spliced(&lits, |items| {
                    let mut items = items.into_iter();
                    let run = |(lits, note): &(Vec<Lit>, String)| {
                        let items: Vec<_> = items.by_ref().take(lits.len()).collect();
                        if note.is_empty() { items } else { vec![listed(items, "or") + note] }
                    };
                    let parts: Vec<_> = runs.iter().flat_map(run).collect();
                    match parts.iter().any(|it| it.contains(" or ")) {
                        true => joined(parts, "or"),
                        false => listed(parts, "or"),
                    }
                })
            },
        )
    }

    fn can_merge(&self, merge: Merge, lits: &[Lit]) -> bool {
        let wording = self.wording(lits[0]);
        let varying = self.varying(lits);
        match merge {
            Merge::Objects => {
                let span = self.template(lits[0]).span(&varying);
                let is_negated = wording.negation.is_some_and(|it| it < span.start);
                let is_after_verb = wording.subject > 0 && span.start > wording.subject;
                // Only the arguments may be listed, so no word may stand between two of them.
                let between = self.template(lits[0]).text(span.clone());
                let is_a_list = !span.is_empty() && !between.contains(char::is_alphabetic);
                let is_plain = lits[0].is_positive() || wording.negation.is_none();
                is_a_list && if is_plain { is_after_verb } else { is_negated }
            }
            Merge::Subjects => {
                let rest = |it: &Template| it.places(wording.subject..it.len());
                let said = [rest(&wording.positive), rest(&wording.negative)].concat();
                wording.subject > 0 && varying.iter().all(|it| !said.contains(it))
            }
        }
    }

    fn merged(&self, merge: Merge, lits: &[Lit]) -> String {
        let wording = self.wording(lits[0]);
        let is_denial = !lits[0].is_positive();
        let subject = 0..wording.subject;
        match merge {
            _ if lits.len() == 1 => self.clause(lits[0]),
            Merge::Objects => self.spliced(lits, |it| {
                listed(it, if is_denial && wording.negation.is_some() { "or" } else { "and" })
            }),
            Merge::Subjects if is_denial && wording.negation.is_some() => {
                self.around(&wording.positive, lits, subject, none_of)
            }
            Merge::Subjects if let Some(rest) = self.plural(lits[0]) => {
                listed(lits.iter().filter_map(|&it| self.subject(it)).collect(), "and") + &rest
            }
            Merge::Subjects => self.around(self.template(lits[0]), lits, subject, |items| {
                format!("each of {}", listed(items, "and"))
            }),
        }
    }

    /// Returns what a phrase says of its subject in the plural, if that is easy to tell.
    fn plural(&self, lit: Lit) -> Option<String> {
        let template = self.template(lit);
        let rest = template.fill(self.wording(lit).subject..template.len(), self.args(lit));
        match rest.split(' ').collect::<Vec<_>>()[..] {
            ["", "is", "a" | "an" | "the", ..] => None,
            ["", "is", ..] => Some(rest.replacen("is", "are", 1)),
            ["", "would" | "can" | "will" | "must" | "did" | "had", ..] => Some(rest),
            _ => None,
        }
    }

    /// Says that several subjects are each denied several objects, as in "neither Ann nor Bob came
    /// at 3 or 5", if the `members` are a row or a column of such a block among `lits`.
    fn block(&self, members: &[Lit], lits: &[Lit]) -> Option<(String, Vec<Lit>)> {
        let first = members[0];
        let subject = self
            .subject(first)
            .filter(|_| !first.is_positive() && self.wording(first).negation.is_some())?;
        let alike = || lits.iter().copied().filter(|&it| self.are_alike(it, first));
        let row: Vec<_> = alike().filter(|&it| self.are_objects(&[first, it])).collect();
        let row_like = |head: Lit| {
            let is_below = |above: Lit, it: Lit| {
                self.are_objects(&[head, it]) && self.can_merge(Merge::Subjects, &[above, it])
            };
            row.iter()
                .map(|&above| alike().find(|&it| is_below(above, it)))
                .collect::<Option<Vec<_>>>()
        };
        let heads = alike().filter(|&it| self.can_merge(Merge::Subjects, &[first, it]));
        let rows: Vec<_> = heads.filter_map(row_like).collect();
        let block = rows.concat();
        if row.len() < 2 || rows.len() < 2 || !members.iter().all(|it| block.contains(it)) {
            return None;
        }
        let objects = self.either(&Vec::from_iter(row.iter().map(|&it| !it)));
        let subjects = none_of(rows.iter().filter_map(|it| self.subject(it[0])).collect());
        Some((subjects + objects.strip_prefix(&subject)?, block))
    }

    /// Says that all these literals hold, in as few clauses as their phrases allow.
    pub fn all(&self, lits: &[Lit]) -> String {
        let mut left = lits.to_vec();
        let mut clauses = Vec::new();
        let mut last_subject = None;
        // A clause with the same subject as the last one is taken next, and leaves the subject out.
        while let Some(at) = left
            .iter()
            .position(|&it| last_subject.is_some() && self.subject(it) == last_subject)
            .or((!left.is_empty()).then_some(0))
        {
            // What holds goes first, or the "not" of a denial might seem to cover it.
            let subject = self.subject(left[at]);
            let holds =
                |&it: &Lit| it.is_positive() && subject.is_some() && self.subject(it) == subject;
            let at = left.iter().position(holds).filter(|_| !left[at].is_positive()).unwrap_or(at);
            left[..=at].rotate_right(1);
            let first = left[0];
            let company = |merge: Merge| {
                let mut members = vec![first];
                for &lit in left[1..].iter().filter(|&&it| self.are_alike(it, first)) {
                    let pair = [first, lit];
                    let shares_subject = merge == Merge::Subjects || self.are_objects(&pair);
                    members.extend((shares_subject && self.can_merge(merge, &pair)).then_some(lit));
                }
                // "Each of" is too stiff for just two.
                let is_denied = !first.is_positive() && self.wording(first).negation.is_some();
                if merge == Merge::Subjects
                    && members.len() == 2
                    && !is_denied
                    && self.plural(first).is_none()
                {
                    members.pop();
                }
                (merge, members)
            };
            let options = [Merge::Subjects, Merge::Objects].map(company).into_iter();
            let Some((merge, members)) = options.max_by_key(|(_, it)| it.len()) else { break };
            if let Some((clause, block)) = self.block(&members, &left).filter(|_| members.len() > 1)
            {
                clauses.push(clause);
                left.retain(|it| !block.contains(it));
                last_subject = None;
                continue;
            }
            let clause = self.merged(merge, &members);
            let subject =
                self.subject(first).filter(|_| merge == Merge::Objects || members.len() == 1);
            let shared = subject.as_ref().filter(|_| subject == last_subject);
            match (shared.and_then(|it| clause.strip_prefix(it.as_str())), clauses.last_mut()) {
                (Some(rest), Some(last)) => *last = format!("{last} and{rest}"),
                _ => clauses.push(clause),
            }
            last_subject = subject;
            left.retain(|it| !members.contains(it));
        }
        joined(clauses, "and")
    }

    /// Says that one of a group's cells holds. A block of them is named by its corners, as in "one
    /// of R1C1 to R3C3 is 5".
    pub fn one_of(&self, cells: &[Lit]) -> String {
        let varying = self.varying(cells);
        let values = |&at: &usize| {
            let values = cells.iter().map(|&it| match self.args(it)[at] {
                Value::Integer(number) => Some(number),
                _ => None,
            });
            let values = values.collect::<Option<Vec<_>>>()?;
            usize::try_from(values.iter().max()?.abs_diff(*values.iter().min()?))
                .ok()?
                .checked_add(1)
        };
        let block = varying.iter().try_fold(1, |size: usize, at| size.checked_mul(values(at)?));
        let wording = self.wording(cells[0]);
        let is_block = block == Some(cells.len()) && cells.len() > 2;
        let list = |mut items: Vec<String>| match items.pop() {
            Some(last) if is_block => format!("one of {} to {last}", items[0]),
            last => format!("one of {}", listed(items.into_iter().chain(last).collect(), "and")),
        };
        match self.can_merge(Merge::Subjects, cells) {
            true => self.around(&wording.positive, cells, 0..wording.subject, list),
            false => self.either(cells),
        }
    }

    /// Says the denials that leave one cell of a group. Where that would repeat a long subject, it
    /// turns them round: "the one that keeps the dog is not the owner of house 1, 2 or 3".
    pub fn others(&self, denials: &[Lit]) -> String {
        let Some(&first) = denials.first() else { return String::new() };
        let wording = self.wording(first);
        let positive = &wording.positive;
        let span = positive.span(&self.varying(denials));
        let is_long =
            denials.len() > 2 && span.len() == 1 && span.end == wording.subject && span.start > 0;
        let start = positive.fill(0..span.start, self.args(first));
        if !is_long || !start.ends_with(' ') || !self.can_merge(Merge::Subjects, denials) {
            return self.all(denials);
        }
        let items = denials.iter().map(|&it| positive.fill(span.clone(), self.args(it))).collect();
        let rest = positive.fill(span.end..positive.len(), self.args(first));
        let holder = match rest.strip_prefix(" is ").filter(|_| wording.is_made_up) {
            Some(value) => value.into(),
            None => format!("the one that{rest}"),
        };
        format!("{holder} is not {start}{}", listed(items, "or"))
    }

    /// Says that whatever is like `from` is like `to`, if their phrases allow it.
    pub fn whatever(&self, from: Lit, to: Lit) -> Option<String> {
        let rest = |lit: Lit| {
            let (template, subject) = (self.template(lit), self.wording(lit).subject);
            let names_nothing = subject > 0 && template.places(subject..template.len()).is_empty();
            names_nothing.then(|| template.fill(subject..template.len(), self.args(lit)))
        };
        let condition = rest(from)?;
        let template = self.template(to);
        let span = template.span(&Vec::from_iter(0..self.args(to).len()));
        match rest(to) {
            Some(result) => Some(format!("whatever{condition}{result}")),
            None if self.wording(to).subject == 0 && span.end == template.len() => {
                Some(self.around(template, &[to], span, |_| format!("anything that{condition}")))
            }
            None => None,
        }
    }
}
