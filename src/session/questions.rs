//! `ask` and `why`.

mod last_answer;

pub(super) use self::last_answer::LastAnswer;
use super::base::Turn;
use super::failure::Failure;
use super::report::Topic;
use super::statements::Executed;
use super::{Answers, KnowledgeBase, Outcome, Truth};
use crate::compile::{self, Path, Purpose, UnknownName};
use crate::engine::{Followed, Run};
use crate::explain::{Namer, Proof, Rebuilder, blocked_notes, default_notes};
use crate::store::{Label, RelId, Support, Tuple, Val};
use crate::syntax::ast::{Literal, Rule, Span, Statement, Step};
use crate::syntax::{Code, Quoted, Remark, nearest};

/// There are no more near spellings once this many names have been read in search of them.
const SEARCHED: usize = 2_000_000;
/// Each new text, such as a line at the prompt, wins this many back.
pub(super) const SEARCH_REFILL: usize = 2_000;

/// The most facts of a proof whose defaults are gone into.
const NOTED: usize = 20;

/// As Prolog writes one: `X`, `Y2`, `Who`.
fn looks_like_a_variable(name: &str) -> bool {
    let mut letters = name.chars();
    letters.next().is_some_and(char::is_uppercase) && letters.all(|letter| letter.is_ascii_digit())
        || ["Who", "What", "Where", "When", "Which"].contains(&name)
}

impl KnowledgeBase {
    pub(super) fn ask(&mut self, path: &[Step<'_>], turn: &mut Turn<'_>) -> Executed {
        if path.is_empty()
            && let Some(form) = self.form.take()
        {
            self.steer(&form.path, turn)?;
            let followed = self.engine.follow(&form.path, Support::TOLD)?;
            let answers = self.answers(&form.path, &followed);
            self.form = Some(form);
            let answers = answers?;
            self.note_question(turn);
            return Ok(answers);
        }
        let (lowered, unknown_names) = compile::lower_path(&mut self.engine.compiler(), path, Purpose::Ask)?;
        // A consultation may well start with a name that nothing is known of.
        self.warn_of_typos(
            &unknown_names,
            !self.engine.world().store.profiles.has_askables() && !turn.text().starts_with("whatif"),
            turn,
        );
        self.warn_of_sums(path, turn);
        if !self.assumptions.is_empty() {
            self.script.push(Statement::Ask(path.into()).to_string());
        }
        self.steer(&lowered, turn)?;
        let followed = self.in_world(|engine| engine.follow(&lowered, Support::TOLD));
        // A contradictory world runs no question.
        self.engine.steer(Vec::new());
        let followed = match followed.inspect(|_| self.note_question(turn))? {
            Ok(followed) => followed,
            Err(clash) => return Ok(Outcome::Contradiction(Namer(&self.engine).proof(&clash))),
        };
        let answers = self.answers(&lowered, &followed)?;
        followed.lessons.iter().try_for_each(|lesson| self.learn(lesson))?;
        let offers_hints = turn.sink.takes_hints() && !self.forbids("hint") && !self.loads.is_loading();
        if followed.answers.is_empty() && !followed.denied && offers_hints && self.would_help(path) {
            self.hints.wanted = Some(Statement::Ask(path.into()).to_string());
            turn.sink.question_would_help();
        }
        Ok(answers)
    }

    fn answers(&self, path: &Path, Followed { answers, denied, .. }: &Followed) -> Run<Outcome> {
        if path.reported.is_empty() {
            return Ok(Outcome::Truth(match (answers.is_empty(), denied) {
                (false, _) => Truth::Yes,
                (true, true) => Truth::No,
                (true, false) => Truth::Unknown,
            }));
        }
        let (engine, vars) = (&self.engine, || path.reported.iter().map(|(_, var)| var.index()));
        engine.check_memory(answers.len() * (size_of::<&[Val]>() + 2 * vars().len() * size_of::<Val>()))?;
        let shown = answers.rows().flat_map(|row| vars().map(|var| engine.world().store.coreference.shown(row[var])));
        let shown: smallvec::SmallVec<[_; 8]> = shown.collect();
        let rows = shown.chunks_exact(path.reported.len()).collect();
        Answers::sorted(engine, path.reported.iter().map(|(name, _)| name.clone()).collect(), rows)
            .map(Outcome::Answers)
    }

    /// A literal without variables, with its sums worked out.
    pub(super) fn ground(
        &mut self,
        literal: &Literal<'_>,
        purpose: Purpose,
        turn: &mut Turn<'_>,
    ) -> Result<(RelId, Tuple), Failure> {
        let (rel, args, unknown_names) = compile::lower_fact(&mut self.engine.compiler(), literal, purpose)?;
        self.warn_of_typos(&unknown_names, purpose == Purpose::Ask, turn);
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
        let before = self.checkpoint();
        // A goal that is found finished would not show what blocks it.
        self.go_back(&before);
        let roots = self.engine.world().store.coreference.roots(&tuple);
        let known = self.unasked(|base| {
            base.in_world(|engine| {
                let mut notes = Vec::new();
                if !engine.is_known(rel, &tuple)? || compile::find_candidates(&engine.words, rel).is_some() {
                    engine.ask(rel, &tuple)?;
                    engine.check_defined(rel, &roots)?;
                    notes = blocked_notes(engine);
                    engine.ask(rel.opposite(), &tuple)?;
                }
                Ok((engine.is_known(rel, &tuple)?, engine.is_known(rel.opposite(), &tuple)?, notes))
            })
        })?;
        let stored = self.engine.world().store.facts[rel].contains(&tuple);
        let outcome = match known {
            Err(clash) if !stored => Outcome::Contradiction(Namer(&self.engine).proof(&clash)),
            Ok((false, opposite, mut notes)) => {
                notes.extend(default_notes(&mut self.engine, rel, &roots));
                let decided = (!opposite).then(|| self.why_by_deciding(literal)).flatten();
                let fact = Namer(&self.engine).fact(rel, &tuple);
                decided.unwrap_or(Outcome::report(Topic::NotKnown { fact, opposite, notes }))
            }
            _ => Outcome::Proof(self.proof_of(rel, &tuple)),
        };
        self.go_back(&before);
        Ok(outcome)
    }

    fn proof_of(&mut self, rel: RelId, tuple: &[Val]) -> Proof {
        let derivation = Rebuilder::whole(&mut self.engine).literal(rel, tuple);
        let mut proof = Namer(&self.engine).proof(&derivation);
        let claims = derivation
            .0
            .iter()
            .rev()
            .filter_map(|it| it.claim.as_ref())
            .filter(|_| self.engine.words.hidden_count() > 0);
        for (rel, tuple) in claims
            .filter(|(rel, _)| compile::find_candidates(&self.engine.words, *rel).is_some())
            .take(NOTED)
            .collect::<Vec<_>>()
        {
            for note in default_notes(&mut self.engine, *rel, tuple) {
                if !proof.notes.contains(&note) {
                    proof.notes.push(note);
                }
            }
        }
        proof
    }

    pub(super) fn warn_of_sums(&self, path: &[Step<'_>], turn: &mut Turn<'_>) {
        compile::sum_warnings(self.engine.schema(), path).into_iter().for_each(|warning| turn.warn(warning));
    }

    pub(super) fn warn_of_sums_in_rule(&self, rule: &Rule<'_>, turn: &mut Turn<'_>) {
        compile::sum_warnings_of_rule(self.engine.schema(), rule).into_iter().for_each(|warning| turn.warn(warning));
    }

    pub(super) fn warn_of(&mut self, unknown_names: &[(UnknownName, Span)], turn: &mut Turn<'_>) {
        self.warn_of_typos(unknown_names, true, turn);
    }

    /// A supposition may well bring in new words, so it is not warned `always`, only of those near a known one.
    fn warn_of_typos(&mut self, unknown_names: &[(UnknownName, Span)], always: bool, turn: &mut Turn<'_>) {
        for &(unknown_name, span) in unknown_names {
            if self.assumptions.iter().rev().take(16).any(|open| open.mentions(unknown_name)) {
                continue;
            }
            let (words, searched) = (&self.engine.words, &mut self.names_searched);
            let (kind, name, known): (_, _, Box<dyn Iterator<Item = &str>>) = match unknown_name {
                UnknownName::Slot(slot) => ("slot", words.slot_name(slot), Box::new(words.stated_slot_names())),
                UnknownName::Frame(frame) => {
                    let Label::Name(name) = words.label(frame) else { continue };
                    ("name", name, Box::new(words.stated_names()))
                }
            };
            let known = known.take(SEARCHED.saturating_sub(*searched)).inspect(|_| *searched += 1);
            let remark = Remark::new(format!("the {kind} `{}` appears nowhere else", Quoted(name))).at(span, "");
            turn.warn(match nearest(name, known) {
                _ if kind == "name"
                    && words.find_slot(name).is_some()
                    && turn.source.text()[span.end..].starts_with('(') =>
                {
                    remark.help(format!(
                        "this is a compound term; the value of the slot is written `{} of FRAME`",
                        Quoted(name)
                    ))
                }
                Some(near) => remark.help(format!("did you mean `{}`?", Quoted(near))),
                None if !always && (kind == "name" || !turn.text().starts_with("ask")) => continue,
                None if kind == "name" && turn.text().starts_with("ask") && looks_like_a_variable(name) => {
                    remark.help(format!("if you meant a variable, write `?{}`", name.to_lowercase()))
                }
                None => remark,
            });
        }
    }
}
