//! `questions`, `hint`, `solve` and `whynot`.

use super::axioms::cite_sentence;
use super::base::Turn;
use super::decision::Cited;
use super::failure::Failure;
use super::questions::LastAnswer;
use super::report::Topic;
use super::socratic::{Dialogue, Hint, Lack, Leading, Socratic, Standing, Turned};
use super::statements::Executed;
use super::{KnowledgeBase, Outcome};
use crate::compile::{self, Purpose};
use crate::engine::{Item, Limit};
use crate::explain::{Fact, Namer, Proof, Reason, Rebuilder};
use crate::local::{MOST_CANDIDATES, ROUNDS};
use crate::socratic::{self, Aim, Gap, Lead, Plan, PuzzleSlot, Shortfall};
use crate::store::Undo;
use crate::syntax::ast::{Literal, Statement, Step};
use crate::syntax::{Code, Ending, Reader, Remark};

/// Whether a question would help is found out unasked only in a base this small, and within these limits.
const QUICK_FACTS: usize = 5_000;
const QUICK: [(Limit, usize); 5] = [
    (Limit::Grounding, 150_000),
    (Limit::Search, 2_000),
    (Limit::Trials, 60_000),
    (Limit::Goals, 50_000),
    (Limit::Steps, 1_000_000),
];

/// What `hint`, and `why` alone, remember.
#[derive(Default)]
pub(super) struct Hints {
    /// The last `ask` that a question would have helped.
    pub wanted: Option<String>,
    /// The question that was last hinted at, and how often.
    given: Option<(Lead, usize)>,
    pub last_answer: LastAnswer,
}

fn outcome(socratic: Socratic) -> Outcome {
    Outcome::report(Topic::Socratic(socratic))
}

/// For `why` alone after a reply that has many facts in it, or none.
fn name_a_fact(example: Option<&Fact>) -> LastAnswer {
    let example = example.map_or_else(|| "parent(John, Mary)".into(), ToString::to_string);
    LastAnswer::Advice(format!("Name the fact that you want explained, as in `why {example}.`"))
}

fn shortfall_remark(shortfall: Shortfall) -> Remark {
    let (cause, help) = match shortfall {
        Shortfall::Axioms => ("`ask` ignores axioms", "state them as clues, or use `decide`"),
        Shortfall::Complete => {
            ("no question shows that a `complete` slot does not hold", "`decide` and clues do use that")
        }
        Shortfall::Features => (
            "defaults, `unless`, aggregates, `some`, `every`, arithmetic, rules that build terms, `askable` and `total` over an open set are not searched through",
            "`help questions` says where the questions are sure to be complete",
        ),
        Shortfall::TooLarge => {
            ("it was too much work to find all that follows", "raise `limit grounding` to have suppositions tried too")
        }
        Shortfall::Terms => (
            &*format!(
                "the search for a term to mention goes {ROUNDS} rounds deep, tries {MOST_CANDIDATES} terms at most, and supposes nothing"
            ),
            "if `locality` says that the rules are `local`, no other term could help",
        ),
        Shortfall::Unreached => ("no questions were found for some of what follows", "`decide` gives all that follows"),
    };
    Remark::new(format!("something may be missing: {cause}")).help(help)
}

pub(super) fn sources(proof: &Proof) -> Vec<Cited> {
    let mut sources = Vec::<Cited>::new();
    for step in &proof.steps {
        let (label, text) = match &step.reason {
            Reason::Clue { label, text } => (label, format!("clue {text}")),
            Reason::Rule { label, text } | Reason::Default { label, text } => (label, text.to_string()),
            Reason::Told { label: label @ Some(_) } => (label, String::new()),
            _ => continue,
        };
        let label = label.as_deref().map(String::from);
        if !sources.iter().any(|it| it.label == label && (label.is_some() || it.text == text)) {
            sources.push(Cited { label, text, supports: None });
        }
    }
    sources
}

impl KnowledgeBase {
    fn aim(&mut self, path: &[Step<'_>], turn: &mut Turn<'_>) -> Result<Aim, Failure> {
        if path.is_empty() {
            self.puzzle_slots(&[], "or name what you want to know, as in `questions aunt(John, ?who).`")?;
            return Ok(Aim::puzzle(&self.engine)?);
        }
        let (lowered, unknown_names) = compile::lower_path(&mut self.engine.compiler(), path, Purpose::Ask)?;
        self.warn_of(&unknown_names, turn);
        self.warn_of_sums(path, turn);
        Ok(Aim::path(&self.engine, lowered))
    }

    pub(super) fn plan(&mut self, aim: &Aim, turn: &mut Turn<'_>) -> Result<Plan, Failure> {
        let (assumed, is_contradictory) =
            (self.assumed(), self.assumptions.last().is_some_and(|it| it.clash.is_some()));
        let plan =
            if is_contradictory { None } else { self.quietly(|base| socratic::plan(&mut base.engine, &assumed, aim))? };
        let Some(plan) = plan else { return Err(self.no_solution(turn)) };
        plan.shortfall.into_iter().for_each(|shortfall| turn.warn(shortfall_remark(shortfall)));
        Ok(plan)
    }

    fn leading(&self, lead: &Lead) -> Leading {
        let fact = |(rel, tuple): &Item| Namer(&self.engine).fact(*rel, tuple);
        match lead {
            Lead::Ask(item) => Leading::Ask(fact(item)),
            Lead::Suppose(item, inner) => {
                Leading::Suppose(fact(item), inner.iter().map(|it| self.leading(it)).collect())
            }
        }
    }

    /// Runs the statements of a question, as they will be printed. Gives the proof of what came of it.
    fn put(&mut self, lead: &Lead, with_proof: bool) -> Result<(Turned, Option<Proof>), Failure> {
        let (question, mut last) = (self.leading(lead), Outcome::NotRefuted);
        for (_, text) in question.statements() {
            self.engine.begin_question();
            last = self.quietly(|base| base.execute_text(&text))?;
        }
        let (learned, proof) = match (last, lead) {
            (Outcome::Refuted(refutation), _) => (Some(*refutation.learned), Some(refutation.proof)),
            (_, Lead::Ask((rel, tuple))) => {
                let rel = if self.engine.is_known(*rel, tuple)? { *rel } else { rel.opposite() };
                let is_known = self.engine.is_known(rel, tuple)?;
                let derivation =
                    (is_known && with_proof).then(|| Rebuilder::whole(&mut self.engine).literal(rel, tuple));
                (
                    is_known.then(|| Namer(&self.engine).fact(rel, tuple)),
                    derivation.map(|it| Namer(&self.engine).proof(&it)),
                )
            }
            _ => (None, None),
        };
        Ok((Turned { question, learned }, proof))
    }

    /// Asks them all, and warns if they do not do what they should. Adds the statements to `said`.
    pub(super) fn converse(
        &mut self,
        plan: &Plan,
        said: &mut Vec<String>,
        turn: &mut Turn<'_>,
    ) -> Result<Dialogue, Failure> {
        let questions =
            plan.leads.iter().map(|lead| Ok(self.put(lead, false)?.0)).collect::<Result<Vec<_>, Failure>>()?;
        said.extend(questions.iter().flat_map(|it| it.question.statements()).map(|(_, text)| text));
        let mut is_sound = questions.iter().all(|it| it.learned.is_some() || matches!(it.question, Leading::Ask(_)));
        for (rel, tuple) in &plan.reached {
            if !self.engine.is_known(*rel, tuple)? {
                let text = format!("ask {}.", Namer(&self.engine).fact(rel.slot().positive(), tuple));
                self.quietly(|base| base.execute_text(&text))?;
                said.push(text);
                is_sound &= self.engine.is_known(*rel, tuple)?;
            }
        }
        if !is_sound && plan.shortfall.is_none() {
            turn.warn(shortfall_remark(Shortfall::Unreached));
        }
        Ok(Dialogue { questions, is_answered: plan.settled > 0 })
    }

    /// The same, in a scratch world.
    fn rehearse(&mut self, plan: &Plan, turn: &mut Turn<'_>) -> Result<Dialogue, Failure> {
        let before = self.checkpoint();
        self.converse(plan, &mut Vec::new(), turn).inspect(|_| self.go_back(&before))
    }

    pub(super) fn questions(&mut self, path: &[Step<'_>], turn: &mut Turn<'_>) -> Executed {
        let plan = self.aim(path, turn).and_then(|aim| self.plan(&aim, turn))?;
        Ok(outcome(Socratic::Questions(self.rehearse(&plan, turn)?)))
    }

    pub(super) fn solve(&mut self, path: &[Step<'_>], turn: &mut Turn<'_>) -> Executed {
        let before = self.checkpoint();
        let plan = self.aim(path, turn).and_then(|aim| self.plan(&aim, turn))?;
        let (changes, mut said) = (self.history.len(), Vec::new());
        let dialogue = self.converse(&plan, &mut said, turn)?;
        // One `undo` takes back all its refutations.
        self.history.truncate(changes);
        // A later release may choose other questions, so these are kept rather than the `solve`.
        self.transcribe_setting();
        self.transcript.add_text(said.join("\n"));
        if self.assumptions.is_empty() && !plan.leads.is_empty() {
            self.remember(before, turn);
        }
        let grids = if path.is_empty() { self.grids(&PuzzleSlot::all(&self.engine))? } else { Vec::new() };
        self.note_answer(name_a_fact(dialogue.questions.iter().rev().find_map(|it| it.learned.as_ref())));
        Ok(outcome(Socratic::Solved(dialogue, grids)))
    }

    pub(super) fn hint(&mut self, path: &[Step<'_>], turn: &mut Turn<'_>) -> Executed {
        let text = self.hints.wanted.clone().filter(|_| path.is_empty()).unwrap_or_default();
        let wanted = match Reader::new(&text, Ending::Optional).next().and_then(Result::ok).map(|it| it.statement) {
            Some(Statement::Ask(wanted)) if self.would_help(&wanted) => wanted,
            _ => Vec::new(),
        };
        // Where it is part of a puzzle, the puzzle's own first step may be an easier one, but this is what was asked.
        let plan =
            self.aim(if wanted.is_empty() { path } else { &wanted }, turn).and_then(|aim| self.plan(&aim, turn))?;
        let Some(lead) = plan.leads.first() else {
            self.note_answer(name_a_fact(None));
            return Ok(outcome(Socratic::Hint(Err(plan.settled > 0))));
        };
        let before = self.checkpoint();
        let (first, argument) = self.put(lead, true)?;
        self.go_back(&before);
        let sources = argument.as_ref().map(sources).unwrap_or_default();
        let level = match self.hints.given.take() {
            Some((last, level)) if last == *lead => (level + 1).min(Hint::WITH_ARGUMENT),
            _ => 1 + usize::from(sources.is_empty()),
        };
        self.hints.given = Some((lead.clone(), level));
        let (hint, now) = (Box::new(Hint { first, level, sources, argument }), self.engine.mark());
        self.note_answer(LastAnswer::Hint(hint.clone(), Box::new(now)));
        Ok(outcome(Socratic::Hint(Ok(hint))))
    }

    /// Whether leading questions would give a path an answer, if that is quick to find out.
    pub(super) fn would_help(&mut self, path: &[Step<'_>]) -> bool {
        let (limits, world, assumed) = (self.engine.limits(), self.engine.world(), self.assumed());
        if world.store.facts.len() + world.program.stated() + self.engine.words.frame_count() > QUICK_FACTS {
            return false;
        }
        let (mut quick, before, words) = (limits, self.checkpoint(), self.engine.words.mark());
        QUICK.into_iter().for_each(|(limit, most)| quick.set(limit, most.min(limits.get(limit)) as u64));
        self.engine.set_limits(quick);
        let aim = compile::lower_path(&mut self.engine.compiler(), path, Purpose::Ask)
            .map(|(path, _)| Aim::path(&self.engine, path));
        let found =
            aim.ok().and_then(|aim| self.quietly(|base| socratic::has_leads(&mut base.engine, &assumed, &aim)).ok());
        self.go_back(&before);
        self.engine.words.rollback(words);
        self.engine.set_limits(limits);
        found == Some(true)
    }

    pub(super) fn why_not(&mut self, literal: &Literal<'_>, turn: &mut Turn<'_>) -> Executed {
        let item = self.ground(literal, Purpose::Ask, turn)?;
        let aim = Aim::literal(&item);
        let plan = self.plan(&aim, turn)?;
        let (dialogue, before) = (self.rehearse(&plan, turn)?, self.checkpoint());
        plan.leads.iter().try_for_each(|lead| self.put(lead, false).map(drop))?;
        let (rel, tuple) = &item;
        let standing = self.quietly(|base| {
            let engine = &mut base.engine;
            [*rel, rel.opposite()].into_iter().try_for_each(|rel| engine.ask(rel, tuple))?;
            Ok::<_, Failure>(match (engine.is_known(*rel, tuple)?, engine.is_known(rel.opposite(), tuple)?) {
                (true, _) if plan.leads.is_empty() => Standing::Known,
                (true, _) => Standing::Follows(dialogue),
                (_, true) => Standing::False(dialogue),
                _ if plan.is_false => Standing::False(Dialogue { is_answered: false, ..dialogue }),
                _ => Standing::Open(socratic::gaps(engine, &item)?.into_iter().map(|gap| base.lack(gap)).collect()),
            })
        })?;
        self.go_back(&before);
        Ok(outcome(Socratic::WhyNot(Namer(&self.engine).fact(*rel, tuple), standing)))
    }

    fn lack(&self, gap: Gap) -> Lack {
        match gap {
            Gap::Rule(number, step, bindings) => {
                let rule = self.engine.world().program.rule(number);
                let cited =
                    Cited { label: rule.label.as_deref().map(Into::into), text: rule.text.to_string(), supports: None };
                Lack::Rule(cited, self.step_text(rule, step, &bindings))
            }
            Gap::Rivals(slot, open) => {
                let (namer, declared) = (Namer(&self.engine), &self.engine.world().store.catalogue.slots[&slot]);
                let cited = Cited { label: None, text: namer.declaration(slot, declared), supports: None };
                Lack::Clue(cited, open.iter().map(|(rel, tuple)| namer.fact(*rel, tuple)).collect())
            }
            Gap::Clue(clue, open) => Lack::Clue(
                cite_sentence("clue", self.engine.world().clues.get(clue)),
                open.iter().map(|(rel, tuple)| Namer(&self.engine).fact(*rel, tuple)).collect(),
            ),
        }
    }

    /// The error for a knowledge base that no questions could lead anywhere.
    fn no_solution(&mut self, turn: &Turn<'_>) -> Failure {
        let conflict = match self.conflict(false) {
            Ok(conflict) => conflict,
            Err(failure) => return failure,
        };
        let help = if self.assumptions.is_empty() {
            "one of these is wrong: correct it, or `retract` it"
        } else {
            "`discharge.` closes the assumption"
        };
        let remark = Remark::new("there is no solution: these cannot all be true").help(help);
        let title =
            |it: &Cited| it.label.as_ref().map_or_else(|| format!("`{}`", it.text), |label| format!("\"{label}\""));
        let more = (conflict.statements.more > 0).then(|| format!("and {} more", conflict.statements.more));
        let notes = conflict.statements.shown.iter().map(title).chain(more).collect();
        let notice = Box::new(super::Notice { notes, ..turn.source.notice(remark, turn.span) });
        Failure::Placed(super::Error { code: Code::Contradiction, notice })
    }
}
