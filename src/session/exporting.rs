//! `export`: the knowledge base in another system's format.

use super::base::Turn;
use super::failure::Failure;
use super::statements::Executed;
use super::{Change, KnowledgeBase, Outcome};
use crate::decide::{Standing, Theory};
use crate::formats::{rdf, sql};
use crate::store::{RelId, SlotId, Undo};
use crate::syntax::ast::{Name, Sign};
use crate::syntax::{Code, Diagnostic, Quoted, Remark, nearest};

const SLOTS_SHOWN: usize = 8;

impl KnowledgeBase {
    pub(super) fn export(&mut self, file: &Name<'_>, only: Option<&(Sign, Name<'_>)>, turn: &mut Turn<'_>) -> Executed {
        let path = turn.path_of(file);
        if let Some(syntax) = rdf::Syntax::of(&path) {
            let only = only.map(|(sign, slot)| self.exported_slot(*sign, slot)).transpose()?;
            return self.export_rdf(file, syntax, only, turn);
        }
        if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("sql")) {
            let remark = Remark::new("the file's extension names no format that can be exported").at(file.span, "");
            let help = "end the name with `.sql`, for tables and views, or with `.ttl` or `.nt`, for triples";
            let others = "`save \"FILE.kb\".` writes statements, and `ask PATH as \"FILE.csv\".` a table";
            return Err(remark.help(help).help(others).error(Code::Unsupported).into());
        }
        let only = only.map(|(sign, slot)| self.exported_slot(*sign, slot)).transpose()?;
        // Reading the axioms makes up names for the nameless individuals.
        let words = self.engine.words.mark();
        let script = self.script(only, turn);
        self.engine.words.rollback(words);
        let sql::Script { text, tables, rows, views, renamed, left_out } = script?;
        self.loads.dealings.write(file, turn, |out| out.write_all(text.as_bytes()))?;
        if let [(slot, view), others @ ..] = &renamed[..] {
            let more = if others.is_empty() { "" } else { "; the top of the file lists the other such slots" };
            let remark = Remark::new(format!("the view of `{}` is called {view}{more}", Quoted(slot)));
            turn.warn(remark.help("a view's name ignores case, has 63 bytes at most, and avoids `pg_` and `sqlite_`"));
        }
        if !left_out.is_empty() {
            let shown: Vec<_> = left_out.iter().take(SLOTS_SHOWN).map(|slot| format!("`{}`", Quoted(slot))).collect();
            let more = if left_out.len() > SLOTS_SHOWN { ", ..." } else { "" };
            let remark = Remark::new(format!("slots that axioms mention are left out: {}{more}", shown.join(", ")));
            turn.warn(remark.help("such a slot has a view only if it is defined; the top of the file lists each"));
        }
        Ok(Outcome::done(Change::Exported { name: file.text.as_ref().into(), tables, rows, views }))
    }

    fn script(&mut self, only: Option<RelId>, turn: &mut Turn<'_>) -> Result<sql::Script, Failure> {
        if self.engine.world().axioms.sentences.iter().next().is_none() {
            return Ok(sql::export(&self.engine, None, only)?);
        }
        let theory = Theory::read(&mut self.engine, &[], &[]);
        let definitions = theory.definitions()?;
        let script = sql::export(theory.engine, Some(&definitions), only)?;
        let mut written = definitions.slots.iter().filter(|&(&slot, _)| only.is_none_or(|rel| rel.slot() == slot));
        if !written.any(|(_, standing)| matches!(standing, Standing::Defined(_))) {
            return Ok(script);
        }
        match theory.has_model()? {
            Some(true) => {}
            Some(false) => {
                let remark = Remark::new("the definitions cannot be written in SQL: the knowledge base has no model");
                return Err(remark.help("`decide true.` shows what conflicts").error(Code::Unsupported).into());
            }
            None => turn.warn(
                Remark::new("it was too much work to check that the knowledge base is consistent")
                    .help("the views follow the definitions, even if another statement contradicts them"),
            ),
        }
        Ok(script)
    }

    fn exported_slot(&self, sign: Sign, name: &Name<'_>) -> Result<RelId, Diagnostic> {
        let words = &self.engine.words;
        let (message, help) = match words.find_slot(&name.text) {
            Some(SlotId::SAME) => ("`same` has no view".into(), "in a database, `=` compares two names".into()),
            Some(slot) if words.is_slot_stated(slot) && words.arity(slot).is_some() => return Ok(slot.signed(sign)),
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
}
