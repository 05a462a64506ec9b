//! `undo` and `reset`.

use crate::session::context::Context;
use crate::session::environment::SpellingBudget;
use crate::session::failure::Executed;
use crate::session::history::{KEPT, UndoPoint};
use crate::session::loader::Loader;
use crate::session::outcome::{Change, Outcome};
use crate::session::state::State;
use crate::syntax::{Code, Remark};

/// How much of the undone statement is shown.
const SHOWN_CHARACTERS: usize = 70;

pub fn undo(state: &mut State, ctx: &Context<'_>) -> Executed {
    let Some(UndoPoint { before, source, span }) = state.history.pop() else {
        let help = match ctx.is_included {
            true => "a loaded file can undo only its own statements".into(),
            false => format!(
                "`undo` takes back a tell, rule, declaration, retraction, refutation or load; at least {KEPT} are kept"
            ),
        };
        return Err(Remark::new("there is nothing to undo").help(help).error(Code::NotTold).into());
    };
    state.restore(before);
    let mut words = source.text()[span.start..span.end]
        .split_whitespace()
        .flat_map(|word| word.chars().chain([' ']));
    let statement: String = words.by_ref().take(SHOWN_CHARACTERS).collect();
    let statement =
        format!("{}{}", statement.trim_end(), if words.nth(1).is_some() { "..." } else { "" });
    Ok(Outcome::done(Change::Undone { statement }))
}

pub fn reset(state: &mut State, loader: &mut Loader, ctx: &mut Context<'_>) -> Outcome {
    loader.reset(state);
    ctx.env.spelling = SpellingBudget::default();
    Outcome::done(Change::Reset)
}
