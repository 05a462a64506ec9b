//! `tell`, with or without that word.

use crate::compile::{self, Purpose};
use crate::engine::Engine;
use crate::session::context::Context;
use crate::session::failure::Executed;
use crate::session::outcome::{Change, Outcome};
use crate::session::warnings::warn_of_sums;
use crate::store::{Note, Support};
use crate::syntax::Remark;
use crate::syntax::ast::{Name, Step};

#[inline]
pub fn tell(
    engine: &mut Engine,
    label: Option<&Name<'_>>,
    path: &[Step<'_>],
    ctx: &mut Context<'_>,
) -> Executed {
    let support = label.map_or(Support::TOLD, |label| {
        engine.add_note(Note::Told(Some(label.text.as_ref().into())))
    });
    let before = engine.visible_facts();
    let new = if let Some((rel, tuple)) =
        compile::lower_plain_fact(&mut engine.compiler(), path).transpose()?
    {
        usize::from(engine.tell(rel, &tuple, support)?)
    } else {
        let (path, _) = compile::lower_path(&mut engine.compiler(), path, Purpose::Tell)
            .inspect(|_| warn_of_sums(engine, path, ctx))?;
        if !path.tells() {
            let remark = Remark::new(
                "this tells nothing: only a literal whose variables are all bound is told",
            );
            ctx.warn(remark.help(
                "to see its answers, start it with `ask`; to speak of all things, write a rule",
            ));
        }
        engine.follow(&path, support)?.new_facts
    };
    Ok(Outcome::done(Change::Told {
        new,
        concluded: engine.visible_facts().saturating_sub(before + new),
    }))
}
