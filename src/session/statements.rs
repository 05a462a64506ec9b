//! What each statement does.

use super::base::Turn;
use super::failure::Failure;
use super::report::Topic;
use super::{Change, KnowledgeBase, Outcome};
use crate::compile::{self, Purpose};
use crate::engine::Limit;
use crate::store::{Note, Support};
use crate::syntax::ast::{Name, Statement, Step};
use crate::syntax::{Code, Remark, nearest};

pub(super) type Executed = Result<Outcome, Failure>;

impl KnowledgeBase {
    pub(super) fn execute(&mut self, statement: &Statement<'_>, turn: &mut Turn<'_>) -> Executed {
        match statement {
            Statement::Tell { label, path } => self.outside_assumptions()?.tell(label.as_ref(), path, turn),
            Statement::Rule(rule) => self.outside_assumptions()?.state(|base| {
                if rule.over.is_some() {
                    base.engine.check_template(rule)?;
                    base.warn_of_sums_in_rule(rule, turn);
                    base.rule_places.note(rule.to_string().into(), turn.source, turn.span);
                    return Ok(base.engine.add_template(rule)?);
                }
                let rules = compile::lower_rule(&mut base.engine.compiler(), rule)?;
                base.warn_of_sums_in_rule(rule, turn);
                if let Some(stated) = rules.last() {
                    base.rule_places.note(stated.text.clone(), turn.source, turn.span);
                }
                Ok(base.engine.add_rules(rules)?)
            }),
            Statement::Local(local) => self.outside_assumptions()?.state(|base| {
                let rule = compile::lower_local(&mut base.engine.compiler(), local)?;
                Ok(base.engine.add_rules(vec![rule])?)
            }),
            Statement::Locality(set) => self.locality(set),
            Statement::Partition { name, regions } => {
                self.outside_assumptions()?.state(|base| base.partition(name, regions))
            }
            Statement::Set { name, members } => self.outside_assumptions()?.state(|base| base.set(name, members)),
            Statement::Slot { name, args, facets } => {
                self.outside_assumptions()?.state(|base| base.slot(name, args, facets))
            }
            Statement::Unknown(names) => self.outside_assumptions()?.state(|base| base.unknowns(names)),
            Statement::Phrase { slot, arity, positive, negative } => {
                self.outside_assumptions()?.state(|base| base.phrase(slot, *arity, positive, negative.as_deref()))
            }
            Statement::Constraint { literal, condition } => self.outside_assumptions()?.state(|base| {
                let constraint = compile::lower_constraint(&mut base.engine.compiler(), literal, condition)?;
                Ok(base.engine.add_constraint(constraint)?)
            }),
            Statement::Relevant { form, file } => self.relevant(form, file.as_ref(), turn),
            Statement::Prepare { form, only_indexes } => {
                self.outside_assumptions()?.prepare_form(form, *only_indexes, turn)
            }
            Statement::Ask(path) => self.ask(path, turn),
            Statement::Tabulate { path, file } => self.tabulate(path, file, turn),
            Statement::Rdf { name, term } => self.outside_assumptions()?.state(|base| base.name_term(name, term)),
            Statement::Assume(literal) => self.assume(literal, turn),
            Statement::Suppose { literal, ask } => self.suppose(literal, ask, turn),
            Statement::Discharge => self.discharge(turn),
            Statement::Why(literal) => self.why(literal, turn),
            Statement::Draw { literal, file } => self.draw(literal, file, turn),
            Statement::Axiom(sentence) => self.outside_assumptions()?.state(|base| base.axiom(sentence, turn)),
            Statement::Domain(count) => self.outside_assumptions()?.state(|base| base.open_domain(*count)),
            Statement::Axioms => Ok(self.axioms()),
            Statement::Decide(question) => self.decide(question, turn),
            Statement::Clue(sentence) => self.outside_assumptions()?.state(|base| base.clue(sentence, turn)),
            Statement::Clues => Ok(self.clues()),
            Statement::Questions(path) => self.questions(path, turn),
            Statement::Hint(path) => self.hint(path, turn),
            Statement::Solve(path) => self.solve(path, turn),
            Statement::WhyNot(literal) => self.why_not(literal, turn),
            Statement::Check(slots) => self.check(slots),
            Statement::Models(most) => self.models(*most),
            Statement::Grid(slot) => self.grid(slot.as_ref()),
            Statement::WhyAlone => self.why_alone(),
            Statement::Retract(retraction) => self.outside_assumptions()?.retract(retraction, turn),
            Statement::Undo => self.outside_assumptions()?.undo(),
            Statement::Reload => self.outside_assumptions()?.reload(turn),
            Statement::WhatIf { trials, ask } => self.what_if(trials, ask, turn),
            Statement::Load(file) => self.may_read(file, turn)?.load(file, turn),
            Statement::Use(library) => self.use_library(library, turn),
            Statement::Import(import) => self.outside_assumptions()?.may_read(&import.file, turn)?.import(import, turn),
            Statement::Export { file, only } => self.outside_assumptions()?.export(file, only.as_ref(), turn),
            Statement::Save(file) => self.outside_assumptions()?.save(file, turn),
            Statement::Format(version) => Self::format(*version),
            Statement::Reply { question, replies } => self.reply(question, replies, turn),
            Statement::Quietly(inner) => self.execute(inner, turn),
            Statement::Say(text) => Ok(Outcome::Said(text.text.as_ref().into())),
            Statement::Show(frame) => self.show(frame, turn),
            Statement::Portray { frame, file } => self.portray(frame, file, turn),
            Statement::Rules(slot) => Ok(self.rules(slot.as_ref(), turn)),
            Statement::Partitions => Ok(self.partitions()),
            Statement::Queue => self.queue(),
            Statement::Stats => Ok(self.stats()),
            Statement::Trace(on) => {
                self.engine.set_tracing(*on);
                Ok(Outcome::done(Change::Setting))
            }
            Statement::Limits => {
                let limits = Limit::ALL.map(|limit| (limit, self.engine.limits().get(limit) as u64));
                Ok(Outcome::report(Topic::Limits(limits.into())))
            }
            Statement::Limit { name, value } => self.limit(name, *value),
            Statement::Help(topic) => {
                Ok(Outcome::report(Topic::Help(topic.as_ref().map(|topic| topic.text.as_ref().into()))))
            }
            Statement::Reset => {
                let old = self.replace_with(self.emptied());
                self.loads.set_aside.push(old);
                self.loads.floor = 0;
                Ok(Outcome::done(Change::Reset))
            }
            Statement::Quit => Ok(Outcome::done(Change::Quit)),
        }
    }

    fn tell(&mut self, label: Option<&Name<'_>>, path: &[Step<'_>], turn: &mut Turn<'_>) -> Executed {
        let support =
            label.map_or(Support::TOLD, |label| self.engine.add_note(Note::Told(Some(label.text.as_ref().into()))));
        let before = self.engine.visible_facts();
        let new = if let Some((rel, tuple)) =
            compile::lower_plain_fact(&mut self.engine.compiler(), path).transpose()?
        {
            usize::from(self.engine.tell(rel, &tuple, support)?)
        } else {
            let (path, _) = compile::lower_path(&mut self.engine.compiler(), path, Purpose::Tell)
                .inspect(|_| self.warn_of_sums(path, turn))?;
            if !path.tells() {
                let remark = Remark::new("this tells nothing: only a literal whose variables are all bound is told");
                turn.warn(remark.help("to see its answers, start it with `ask`; to speak of all things, write a rule"));
            }
            self.engine.follow(&path, support)?.news
        };
        Ok(Outcome::done(Change::Told { new, concluded: self.engine.visible_facts().saturating_sub(before + new) }))
    }

    /// `declare` gives false if it added nothing.
    fn state(&mut self, declare: impl FnOnce(&mut Self) -> Result<bool, Failure>) -> Executed {
        let before = self.engine.visible_facts();
        let repeated = !declare(self)?;
        Ok(Outcome::done(Change::Stated { repeated, concluded: self.engine.visible_facts().saturating_sub(before) }))
    }

    fn limit(&mut self, name: &Name<'_>, value: u64) -> Executed {
        let Some(limit) = Limit::named(&name.text) else {
            let names = Limit::ALL.map(Limit::name);
            let help = match nearest(&name.text, names.into_iter()) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("the limits are {}", names.join(", ")),
            };
            return Err(Remark::new("there is no such limit").at(name.span, "").help(help).error(Code::Syntax).into());
        };
        if let Some(confinement) = self.confinement() {
            confinement.check_limit(limit, value)?;
        }
        if value > limit.ceiling() {
            let remark = Remark::new(format!("this limit cannot be set above {}", limit.ceiling()));
            return Err(remark
                .help(format!("`limit {} {}.` is the most", limit.name(), limit.ceiling()))
                .error(Code::Limit)
                .into());
        }
        self.set_limit(limit, value);
        Ok(Outcome::done(Change::Setting))
    }
}
