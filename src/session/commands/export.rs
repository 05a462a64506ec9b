//! `export`, which writes the knowledge base as SQL or as RDF.

use super::import::listed;
use crate::decide::{Definability, Theory};
use crate::engine::Engine;
use crate::formats::rdf::{self, Export, Syntax};
use crate::formats::sql;
use crate::session::context::Context;
use crate::session::failure::{Executed, Failure};
use crate::session::file_access::write_output;
use crate::session::outcome::{Change, Outcome};
use crate::store::{RelId, SlotId, Undo};
use crate::syntax::ast::{Name, Sign};
use crate::syntax::{Code, Diagnostic, Quoted, Remark, nearest};

const SLOTS_SHOWN: usize = 8;

/// Exports every slot, or `only` the facts of one slot that have one sign.
pub fn export(
    engine: &mut Engine,
    file: &Name<'_>,
    only: Option<&(Sign, Name<'_>)>,
    ctx: &mut Context<'_>,
) -> Executed {
    let path = ctx.path_of(file);
    if let Some(syntax) = rdf::Syntax::of(&path) {
        let only = only.map(|(sign, slot)| exported_slot(engine, *sign, slot)).transpose()?;
        return export_rdf(engine, file, syntax, only, ctx);
    }
    if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("sql")) {
        let remark = Remark::new("the file's extension names no format that can be exported")
            .at(file.span, "");
        let help =
            "end the name with `.sql`, for tables and views, or with `.ttl` or `.nt`, for triples";
        let others =
            "`save \"FILE.kb\".` writes statements, and `ask PATH as \"FILE.csv\".` a table";
        return Err(remark.help(help).help(others).error(Code::Unsupported).into());
    }
    let only = only.map(|(sign, slot)| exported_slot(engine, *sign, slot)).transpose()?;
    // Reading the axioms makes up names for the nameless individuals.
    let words = engine.words.mark();
    let script = sql_script(engine, only, ctx);
    engine.words.rollback(words);
    let sql::Script { text, tables, rows, views, renamed, left_out } = script?;
    write_output(file, ctx, &mut |out| out.write_all(text.as_bytes()))?;
    if let [(slot, view), others @ ..] = &renamed[..] {
        let more =
            if others.is_empty() { "" } else { "; the top of the file lists the other such slots" };
        let remark = Remark::new(format!("the view of `{}` is called {view}{more}", Quoted(slot)));
        ctx.warn(remark.help(
            "a view's name ignores case, has 63 bytes at most, and avoids `pg_` and `sqlite_`",
        ));
    }
    if !left_out.is_empty() {
        let shown: Vec<_> =
            left_out.iter().take(SLOTS_SHOWN).map(|slot| format!("`{}`", Quoted(slot))).collect();
        let more = if left_out.len() > SLOTS_SHOWN { ", ..." } else { "" };
        let remark = Remark::new(format!(
            "slots that axioms mention are left out: {}{more}",
            shown.join(", ")
        ));
        ctx.warn(
            remark.help(
                "such a slot has a view only if it is defined; the top of the file lists each",
            ),
        );
    }
    Ok(Outcome::done(Change::Exported { name: file.text.as_ref().into(), tables, rows, views }))
}

/// Translates the base to SQL. If that uses definitions, it checks that the base has a model.
fn sql_script(
    engine: &mut Engine,
    only: Option<RelId>,
    ctx: &mut Context<'_>,
) -> Result<sql::Script, Failure> {
    if engine.world().axioms.sentences.iter().next().is_none() {
        return Ok(sql::export(engine, None, only)?);
    }
    let theory = Theory::read(engine, &[], &[]);
    let definitions = theory.definitions()?;
    let script = sql::export(theory.engine, Some(&definitions), only)?;
    let mut written =
        definitions.slots.iter().filter(|&(&slot, _)| only.is_none_or(|rel| rel.slot() == slot));
    if !written.any(|(_, standing)| matches!(standing, Definability::Defined(_))) {
        return Ok(script);
    }
    match theory.has_model()? {
        Some(true) => {}
        Some(false) => {
            let remark = Remark::new(
                "the definitions cannot be written in SQL: the knowledge base has no model",
            );
            return Err(remark
                .help("`decide true.` shows what conflicts")
                .error(Code::Unsupported)
                .into());
        }
        None => ctx.warn(
            Remark::new("it was too much work to check that the knowledge base is consistent")
                .help(
                    "the views follow the definitions, even if another statement contradicts them",
                ),
        ),
    }
    Ok(script)
}

fn export_rdf(
    engine: &Engine,
    file: &Name<'_>,
    syntax: Syntax,
    only: Option<RelId>,
    ctx: &mut Context<'_>,
) -> Executed {
    let export = Export::new(engine, only);
    write_output(file, ctx, &mut |out| export.write(syntax, out))?;
    let left_out = export.left_out.counts();
    if !left_out.is_empty() {
        let remark =
            Remark::new(format!("left out of the triples: {}", listed(&left_out, usize::MAX)));
        ctx.warn(remark.help("`save` keeps everything"));
    }
    Ok(Outcome::done(Change::ExportedTriples {
        name: file.text.as_ref().into(),
        triples: export.triples(),
        left_out,
    }))
}

/// Finds the relation that follows `for`.
fn exported_slot(engine: &Engine, sign: Sign, name: &Name<'_>) -> Result<RelId, Diagnostic> {
    let words = &engine.words;
    let (message, help) = match words.find_slot(&name.text) {
        Some(SlotId::SAME) => {
            ("`same` has no view".into(), "in a database, `=` compares two names".into())
        }
        Some(slot) if words.is_slot_stated(slot) && words.arity(slot).is_some() => {
            return Ok(slot.signed(sign));
        }
        _ => (
            format!("no fact, rule or declaration has the slot `{}`", Quoted(&name.text)),
            match nearest(&name.text, words.stated_slot_names()) {
                Some(near) => format!("did you mean `{}`?", Quoted(near)),
                None => "without `for`, every slot is exported".to_owned(),
            },
        ),
    };
    Err(Remark::new(message).at(name.span, "").help(help).error(Code::Unsupported))
}
