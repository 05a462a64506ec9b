//! `ask`, and `ask ... as`, which writes the answers to a file.

use super::relevant::steer;
use crate::compile::{self, Layout, Path, Purpose};
use crate::engine::{Engine, Followed, Limit, Run};
use crate::explain::Namer;
use crate::formats::answers::{self, Format};
use crate::session::assumptions::Assumptions;
use crate::session::context::Context;
use crate::session::failure::Executed;
use crate::session::file_access::write_output;
use crate::session::learned_rules;
use crate::session::outcome::answers::{Answers, Truth};
use crate::session::outcome::{Change, Outcome};
use crate::session::quiet::quietly;
use crate::session::state::State;
use crate::session::unanswered;
use crate::session::warnings::{warn_of_sums, warn_of_typos};
use crate::socratic::{self, Aim};
use crate::store::{Support, Undo, Val};
use crate::syntax::ast::{Name, Question, Statement, Step};
use crate::syntax::{Code, Remark};

/// `would_help` looks only in a base of at most this many facts, rules and frames.
const QUICK_FACTS: usize = 5_000;
/// The limits that `would_help` works within.
const QUICK: [(Limit, usize); 5] = [
    (Limit::Grounding, 150_000),
    (Limit::Search, 2_000),
    (Limit::Trials, 60_000),
    (Limit::Goals, 50_000),
    (Limit::Steps, 1_000_000),
];

pub fn ask(state: &mut State, question: &Question<'_>, ctx: &mut Context<'_>) -> Executed {
    let path = &question.path[..];
    let State { engine, assumptions, recent, prepared, .. } = state;
    if path.is_empty()
        && let Some(cached) = ctx.cached_question.take()
    {
        steer(engine, prepared, &cached.path, ctx)?;
        let followed = engine.follow(&cached.path, Support::TOLD)?;
        let outcome = outcome_of(engine, &cached.path, None, &followed)?;
        ctx.cached_question = Some(cached);
        recent.note_question(engine, ctx);
        return Ok(outcome);
    }
    let (lowered, layout, unknown_names) =
        compile::lower_question(&mut engine.compiler(), question)?;
    // A consultation or a `whatif` may well use a name that nothing is known of.
    let expects_known_names =
        !engine.world().store.profiles.has_askables() && !ctx.text().starts_with("whatif");
    warn_of_typos(engine, assumptions, &unknown_names, expects_known_names, ctx);
    warn_of_sums(engine, path, ctx);
    if !assumptions.is_empty() {
        assumptions.add_step(Statement::Ask(question.clone()).to_string());
    }
    steer(engine, prepared, &lowered, ctx)?;
    let followed = assumptions.in_world(engine, |engine| engine.follow(&lowered, Support::TOLD));
    // A contradictory world runs no question, and would leave the steering for the next one.
    engine.steer(Vec::new());
    let followed = match followed.inspect(|_| recent.note_question(engine, ctx))? {
        Ok(followed) => followed,
        Err(clash) => return Ok(Outcome::Contradiction(Namer(engine).proof(&clash))),
    };
    let outcome = outcome_of(engine, &lowered, layout.as_ref(), &followed)?;
    followed
        .lessons
        .iter()
        .try_for_each(|lesson| learned_rules::learn(engine, assumptions, lesson))?;
    let offers_hints =
        ctx.sink.takes_hints() && !ctx.env.policy.forbids("hint") && !ctx.is_included;
    if followed.answers.is_empty()
        && !followed.denied
        && offers_hints
        && would_help(engine, assumptions, path)
    {
        recent.note_unanswered(Statement::Ask(question.clone()).to_string());
        ctx.sink.question_would_help();
    }
    unanswered::warn(state, &lowered, ctx)?;
    Ok(outcome)
}

/// Turns the engine's rows into a truth value, or into sorted answers.
fn outcome_of(
    engine: &Engine,
    path: &Path,
    layout: Option<&Layout>,
    Followed { answers, denied, .. }: &Followed,
) -> Run<Outcome> {
    if path.reported.is_empty() {
        return Ok(Outcome::Truth(match (answers.is_empty(), denied) {
            (false, _) => Truth::Yes,
            (true, true) => Truth::No,
            (true, false) => Truth::Unknown,
        }));
    }
    let vars = || path.reported.iter().map(|(_, var)| var.index());
    engine.check_memory(
        answers.len() * (size_of::<&[Val]>() + 2 * vars().len() * size_of::<Val>()),
    )?;
    let shown = answers
        .rows()
        .flat_map(|row| vars().map(|var| engine.world().store.coreference.shown(row[var])));
    let shown: smallvec::SmallVec<[_; 8]> = shown.collect();
    let rows = shown.chunks_exact(path.reported.len()).collect();
    let names = path.reported.iter().map(|(name, _)| name.clone());
    match layout {
        None => Answers::sorted(engine, names.collect(), rows),
        Some(layout) => Answers::arranged(engine, names.take(layout.shown).collect(), rows, layout),
    }
    .map(Outcome::Answers)
}

/// Whether leading questions would give a path an answer. It is false if that is slow to find out.
pub fn would_help(engine: &mut Engine, assumptions: &Assumptions, path: &[Step<'_>]) -> bool {
    let limits = engine.limits();
    let world = engine.world();
    let assumed = assumptions.literals();
    if world.store.facts.len() + world.program.stated() + engine.words.frame_count() > QUICK_FACTS {
        return false;
    }
    let mut quick = limits;
    let before = engine.mark();
    let words = engine.words.mark();
    QUICK
        .into_iter()
        .for_each(|(limit, most)| quick.set(limit, most.min(limits.get(limit)) as u64));
    engine.set_limits(quick);
    let aim = compile::lower_path(&mut engine.compiler(), path, Purpose::Ask)
        .map(|(path, _)| Aim::path(engine, path));
    let found = aim
        .ok()
        .and_then(|aim| quietly(engine, |engine| socratic::has_leads(engine, &assumed, &aim)).ok());
    engine.rollback(before);
    engine.words.rollback(words);
    engine.set_limits(limits);
    found == Some(true)
}

/// Asks a question, and writes its answers as a table. A `reload` asks it but writes nothing.
pub fn ask_into_file(
    state: &mut State,
    question: &Question<'_>,
    file: &Name<'_>,
    ctx: &mut Context<'_>,
) -> Executed {
    let path = ctx.path_of(file);
    let Some(format) = Format::of(&path) else {
        let remark =
            Remark::new("the file's extension names no format for answers").at(file.span, "");
        return Err(remark
            .help("end the name with `.csv`, `.tsv` or `.json`")
            .error(Code::Unsupported)
            .into());
    };
    let found = match ask(state, question, ctx)? {
        outcome if ctx.env.is_reloading() => return Ok(outcome),
        Outcome::Answers(found) => found,
        Outcome::Truth(_) => {
            let remark =
                Remark::new("this question has no variables, so its table would have no columns");
            return Err(remark
                .help("put a variable, such as `?x`, for each column")
                .error(Code::Unsupported)
                .into());
        }
        contradiction => {
            ctx.warn(
                Remark::new("there are no answers to write, so no file was written")
                    .at(file.span, ""),
            );
            return Ok(contradiction);
        }
    };
    let mut guarded = 0;
    write_output(file, ctx, &mut |out| {
        answers::write(format, found.variables(), found.rows(), out).map(|count| guarded = count)
    })?;
    Ok(Outcome::done(Change::AnswersWritten {
        name: file.text.as_ref().into(),
        answers: found.rows().len(),
        guarded,
    }))
}
