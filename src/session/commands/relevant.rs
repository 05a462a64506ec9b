//! `relevant` and `prepare`, which build query-trees.

use super::arguments::picture_format;
use crate::compile::{self, Path, QueryForm};
use crate::engine::{Engine, Halt, Preparation};
use crate::formats::picture;
use crate::relevance::{self, MOST_GOALS, MOST_VARIABLES, Prepared, Stop};
use crate::session::assumptions::Assumptions;
use crate::session::context::Context;
use crate::session::failure::{Executed, Failure};
use crate::session::file_access::write_output;
use crate::session::outcome::report::Topic;
use crate::session::outcome::{Change, Outcome};
use crate::session::state::State;
use crate::session::warnings::warn_of_unknown;
use crate::syntax::ast::{Name, Step};
use crate::syntax::{Code, Remark, path_text};

/// The preparations are bounded because all their trees are built again together.
const MOST_PREPARATIONS: usize = 100;

pub fn relevant(
    state: &mut State,
    steps: &[Step<'_>],
    file: Option<&Name<'_>>,
    ctx: &mut Context<'_>,
) -> Executed {
    let format = file.map(picture_format).transpose()?;
    let before = state.checkpoint();
    let (form, text) = lower_form(&mut state.engine, &state.assumptions, steps, ctx)?;
    let mut found = relevance::describe(&state.engine, &form, text.clone())
        .map_err(|stop| refusal(stop, &text))?;
    // The statement is not saved, so it must not fix the arity of a new slot.
    if before.slots != state.engine.words.slot_count() {
        state.restore(before);
    }
    if let Some((file, format)) = file.zip(format) {
        let picture = picture::query_tree::draw(&found, format);
        write_output(file, ctx, &mut |out| out.write_all(picture.as_bytes()))?;
        found.drawn = Some(file.text.as_ref().into());
    }
    Ok(Outcome::report(Topic::Relevance(found)))
}

pub fn prepare(
    engine: &mut Engine,
    assumptions: &Assumptions,
    prepared: &mut Prepared,
    steps: &[Step<'_>],
    only_indexes: bool,
    ctx: &mut Context<'_>,
) -> Executed {
    let (form, text) = lower_form(engine, assumptions, steps, ctx)?;
    let preparation = Preparation { form, only_indexes, text: text.clone() };
    let all = &engine.world().preparations;
    let twin = all
        .iter()
        .rposition(|it| it.form == preparation.form)
        .filter(|&at| all[at].only_indexes == only_indexes);
    let at = twin.unwrap_or(all.len());
    if at == MOST_PREPARATIONS {
        let remark =
            Remark::new(format!("a knowledge base may have {MOST_PREPARATIONS} preparations"));
        return Err(remark
            .help("one with variables serves all its instances")
            .error(Code::Limit)
            .into());
    }
    if twin.is_none() {
        engine.add_preparation(preparation);
    }
    let summary = prepared.refresh(engine).and_then(|_| prepared.results[at]);
    let summary = summary.map_err(|stop| refusal(stop, &text))?;
    if let Some(reason) = relevance::obstacle(engine).or(prepared.obstacle) {
        ctx.warn(
            Remark::new(format!("questions will not follow the tree, since {reason}"))
                .help("their answers are the same"),
        );
    }
    Ok(Outcome::done(Change::Prepared(summary)))
}

/// Makes the steps of a question follow the prepared trees that fit them, when it is next run.
#[inline]
pub fn steer(
    engine: &mut Engine,
    prepared: &mut Prepared,
    path: &Path,
    ctx: &mut Context<'_>,
) -> Result<(), Failure> {
    if engine.world().preparations.is_empty() || !Prepared::may_serve(engine, path) {
        return Ok(());
    }
    let failed: Vec<_> = prepared.results.iter().map(Result::is_err).collect();
    if prepared.refresh(engine).map_err(|stop| refusal(stop, ""))? {
        for (at, preparation) in engine.world().preparations.iter().enumerate() {
            if prepared.results[at].is_err() && failed.get(at) != Some(&true) {
                ctx.warn(too_large(&preparation.text));
            }
        }
    }
    let steering = prepared.steer(engine, path);
    engine.steer(steering);
    Ok(())
}

/// Checks the form of a question, and returns it with its text.
fn lower_form(
    engine: &mut Engine,
    assumptions: &Assumptions,
    steps: &[Step<'_>],
    ctx: &mut Context<'_>,
) -> Result<(QueryForm, String), Failure> {
    let (form, unknown_names) = compile::lower_form(&mut engine.compiler(), steps)?;
    warn_of_unknown(engine, assumptions, &unknown_names, ctx);
    Ok((form, path_text(steps)))
}

fn too_large(question: &str) -> Remark {
    Remark::new(format!("the query-tree of `{question}` is too large")).help(format!(
        "a tree may have {MOST_GOALS} goals and rules of {MOST_VARIABLES} variables, and take about a second; the question works without one"
    ))
}

fn refusal(stop: Stop, question: &str) -> Failure {
    match stop {
        Stop::TooLarge => too_large(question).error(Code::Limit).into(),
        Stop::Interrupted => Box::new(Halt::Interrupted).into(),
    }
}
