//! `ask` and `why`.

use super::base::Turn;
use super::failure::Failure;
use super::report::Topic;
use super::statements::Executed;
use super::{Answers, KnowledgeBase, Outcome, Truth};
use crate::engine::{Followed, Path, Purpose, Stranger};
use crate::explain::{Namer, Rebuilder};
use crate::store::{Label, RelId, Support, Tuple, Undo};
use crate::syntax::ast::{Literal, Span, Step};
use crate::syntax::{Code, Quoted, Remark, nearest};

/// There are no more near spellings once this many names have been read in search of them.
const SEARCHED: usize = 2_000_000;
/// Each new text, such as a line at the prompt, wins this many back.
pub(super) const SEARCH_REFILL: usize = 2_000;

/// As Prolog writes one: `X`, `Y2`, `Who`.
fn looks_like_a_variable(name: &str) -> bool {
    let mut letters = name.chars();
    letters.next().is_some_and(char::is_uppercase) && letters.all(|letter| letter.is_ascii_digit())
        || ["Who", "What", "Where", "When", "Which"].contains(&name)
}

impl KnowledgeBase {
    pub(super) fn ask(&mut self, path: &[Step<'_>], turn: &mut Turn<'_>) -> Executed {
        let (path, strangers) = self.engine.lower_path(path, Purpose::Ask)?;
        self.warn_of(&strangers, turn);
        Ok(match self.in_world(|engine| engine.follow(&path, Support::TOLD))? {
            Ok(followed) => self.answers(path, &followed),
            Err(clash) => Outcome::Contradiction(Namer(&self.engine).proof(&clash)),
        })
    }

    fn answers(&self, path: Path, Followed { answers, denied, .. }: &Followed) -> Outcome {
        if path.reported.is_empty() {
            return Outcome::Truth(match (answers.is_empty(), denied) {
                (false, _) => Truth::Yes,
                (true, true) => Truth::No,
                (true, false) => Truth::Unknown,
            });
        }
        let (engine, vars) = (&self.engine, || path.reported.iter().map(|(_, var)| var.index()));
        let shown = answers.rows().flat_map(|row| vars().map(|var| engine.world.store.coreference.shown(row[var])));
        let shown: Vec<_> = shown.collect();
        let mut rows: Vec<_> = shown.chunks_exact(path.reported.len()).collect();
        rows.sort_unstable_by(|a, b| {
            let differ = a.iter().zip(*b).find(|(a, b)| a != b);
            differ.map_or(std::cmp::Ordering::Equal, |(&a, &b)| engine.words.label(a).cmp(&engine.words.label(b)))
        });
        let values = rows.into_iter().flatten().map(|&val| Namer(engine).value(val)).collect();
        Outcome::Answers(Answers { variables: path.reported.into_iter().map(|(name, _)| name).collect(), values })
    }

    /// A literal without variables, with its sums worked out.
    pub(super) fn ground(
        &mut self,
        literal: &Literal<'_>,
        purpose: Purpose,
        turn: &mut Turn<'_>,
    ) -> Result<(RelId, Tuple), Failure> {
        let (rel, args, strangers) = self.engine.lower_fact(literal, purpose)?;
        self.warn_of_typos(&strangers, purpose == Purpose::Ask, turn);
        let mut tuple = Tuple::new();
        for expr in &args {
            let val =
                if let Some(constant) = expr.as_const() { Some(constant) } else { self.engine.evaluate(expr, &[])? };
            tuple.push(val.ok_or_else(|| {
                let remark = Remark::new("a sum here has an unknown in it").at(literal.span, "");
                remark.help("put a number in its place").error(Code::Arithmetic)
            })?);
        }
        Ok((rel, tuple))
    }

    /// Explains what `ask` would answer, but leaves nothing behind: an explanation is not a leading question.
    pub(super) fn why(&mut self, literal: &Literal<'_>, turn: &mut Turn<'_>) -> Executed {
        let (rel, tuple) = self.ground(literal, Purpose::Ask, turn)?;
        let (mark, clash) = (self.engine.world.mark(), self.assumptions.last().and_then(|open| open.clash.clone()));
        let known = self.in_world(|engine| {
            if !engine.is_known(rel, &tuple)? {
                engine.ask(rel, &tuple)?;
                engine.ask(rel.opposite(), &tuple)?;
            }
            Ok((engine.is_known(rel, &tuple)?, engine.is_known(rel.opposite(), &tuple)?))
        })?;
        let stored = self.engine.world.store.facts[rel].contains(&tuple);
        let outcome = match known {
            Err(clash) if !stored => Outcome::Contradiction(Namer(&self.engine).proof(&clash)),
            Ok((false, opposite)) => {
                Outcome::report(Topic::NotKnown { fact: Namer(&self.engine).fact(rel, &tuple), opposite })
            }
            _ => {
                let derivation = Rebuilder::whole(&mut self.engine).literal(rel, &tuple);
                Outcome::Proof(Namer(&self.engine).proof(&derivation))
            }
        };
        self.engine.rollback(mark);
        if let Some(open) = self.assumptions.last_mut() {
            open.clash = clash;
        }
        Ok(outcome)
    }

    pub(super) fn warn_of(&mut self, strangers: &[(Stranger, Span)], turn: &mut Turn<'_>) {
        self.warn_of_typos(strangers, true, turn);
    }

    /// A supposition may well bring in new words, so it is not warned `always`, only of those near a known one.
    fn warn_of_typos(&mut self, strangers: &[(Stranger, Span)], always: bool, turn: &mut Turn<'_>) {
        for &(stranger, span) in strangers {
            if self.assumptions.iter().rev().take(16).any(|open| open.mentions(stranger)) {
                continue;
            }
            let (words, searched) = (&self.engine.words, &mut self.names_searched);
            let (kind, name, known): (_, _, Box<dyn Iterator<Item = &str>>) = match stranger {
                Stranger::Slot(slot) => ("slot", words.slot_name(slot), Box::new(words.stated_slot_names())),
                Stranger::Frame(frame) => {
                    let Label::Name(name) = words.label(frame) else { continue };
                    ("name", name, Box::new(words.stated_names()))
                }
            };
            let known = known.take(SEARCHED.saturating_sub(*searched)).inspect(|_| *searched += 1);
            let remark = Remark::new(format!("the {kind} `{}` appears nowhere else", Quoted(name))).at(span, "");
            turn.warn(match nearest(name, known) {
                Some(near) => remark.help(format!("did you mean `{}`?", Quoted(near))),
                None if !always => continue,
                None if kind == "name" && turn.text().starts_with("ask") && looks_like_a_variable(name) => {
                    remark.help(format!("if you meant a variable, write `?{}`", name.to_lowercase()))
                }
                None => remark,
            });
        }
    }
}
