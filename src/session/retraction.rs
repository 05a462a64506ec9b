//! `retract` and `whatif`.

use super::base::Turn;
use super::failure::{Failure, told_beneath};
use super::statements::Executed;
use super::{Change, Error, KnowledgeBase, Notice, Outcome};
use crate::compile::{Origin, Purpose};
use crate::engine::Halt;
use crate::explain::{Namer, Rebuilder};
use crate::store::{RelId, RuleNo, Support, Tuple, Val};
use crate::syntax::ast::{Literal, Local, Name, Retraction, Rule, Step, Trial};
use crate::syntax::{Code, Remark, nearest};

impl KnowledgeBase {
    pub(super) fn retract(&mut self, retraction: &Retraction<'_>, turn: &mut Turn<'_>) -> Executed {
        let (fact, rules) = match retraction {
            Retraction::Fact(literal) => (Some(self.retract_fact(literal, turn)?), 0),
            Retraction::Axiom(label) => return self.retract_axiom(label),
            Retraction::Constraints(slot) => return self.retract_constraints(slot),
            Retraction::Clue(label) => return self.retract_clue(label),
            Retraction::Label(label) => (None, self.retract_labelled(label)?),
            Retraction::LocalSet(set) => (None, self.local_rules(set).and_then(|rules| self.retract_all(rules, &[]))?),
            Retraction::Local(local) => (None, self.retract_local(local)?),
            Retraction::Rule(rule) => (None, self.retract_written(rule)?),
        };
        let lost = self.recheck(true, rules > 0)?;
        let stays = fact.as_ref().map(|(rel, tuple)| self.engine.is_known(*rel, tuple)).transpose()?.unwrap_or(false);
        let (facts, program) = (&self.engine.world().store.facts, &self.engine.world().program);
        let runs = lost.chunk_by(|a, b| a.rel == b.rel);
        let counted = runs.filter(|run| !program.flags(run[0].rel).hidden && run[0].rel.slot() != RelId::MEMBER.slot());
        let is_gone =
            |(rel, tuple): &(RelId, Tuple)| rel.slot() != RelId::MEMBER.slot() && !facts[*rel].contains(tuple);
        let withdrawn =
            counted.map(<[_]>::len).sum::<usize>().saturating_sub(usize::from(fact.as_ref().is_some_and(is_gone)));
        Ok(Outcome::done(Change::Retracted { rules, withdrawn, stays }))
    }

    fn retract_fact(&mut self, literal: &Literal<'_>, turn: &mut Turn<'_>) -> Result<(RelId, Tuple), Failure> {
        let (rel, tuple) = self.ground(literal, Purpose::Ask, turn)?;
        let store = &self.engine.world().store;
        let roots = store.coreference.roots(&tuple);
        let told = [&tuple, &roots]
            .into_iter()
            .filter_map(|tuple| store.facts.find(rel, tuple))
            .find(|&it| store.facts.is_told(it));
        // A reply that was given in a `whatif` is remembered, though it is not stored.
        if told.is_none() && !self.engine.replies.gave(rel, &roots) {
            return Err(self.not_told(literal, rel, &tuple, turn)?);
        }
        self.engine.replies.forget(rel.slot(), roots[0]);
        self.engine.retract(told.into_iter().collect())?;
        Ok((rel, tuple))
    }

    fn not_told(
        &mut self,
        literal: &Literal<'_>,
        rel: RelId,
        tuple: &[Val],
        turn: &Turn<'_>,
    ) -> Result<Failure, Failure> {
        if !self.engine.is_known(rel, tuple)? {
            let remark = Remark::new(format!("`{literal}` was never told, so there is nothing to take back"))
                .at(literal.span, "");
            let frame = literal.args.first().map_or("FRAME".into(), ToString::to_string);
            return Ok(remark.help(format!("`show {frame}.` lists what is stored")).error(Code::NotTold).into());
        }
        let derivation = Rebuilder::whole(&mut self.engine).literal(rel, tuple);
        let beneath = told_beneath(&Namer(&self.engine).proof(&derivation));
        let help = match beneath {
            Some(_) => format!("retract one of those, or a rule; `why {literal}.` shows how it follows"),
            None => format!("it rests on rules and declarations alone; `why {literal}.` shows which"),
        };
        let remark = Remark::new(format!("`{literal}` is derived, not told")).at(literal.span, "").help(help);
        let notice = Notice { notes: beneath.into_iter().collect(), ..turn.source.notice(remark, turn.span) };
        Ok(Failure::Placed(Error { code: Code::NotTold, notice: Box::new(notice) }))
    }

    /// Gives how many the user had stated.
    fn retract_all(&mut self, mut rules: Vec<RuleNo>, templates: &[usize]) -> Result<usize, Failure> {
        let program = &self.engine.world().program;
        let stated = rules
            .iter()
            .map(|&rule| program.rule(rule))
            .filter(|rule| !rule.is_hidden() && rule.template.is_none())
            .count();
        rules.extend(templates.iter().flat_map(|&template| self.engine.retract_template(template)));
        self.engine.retract_rules(&rules)?;
        Ok((stated + templates.len()).max(1))
    }

    fn retract_labelled(&mut self, label: &Name<'_>) -> Result<usize, Failure> {
        let (world, wanted) = (self.engine.world(), Some(label.text.as_ref()));
        let rules: Vec<_> =
            world.program.rules().filter(|(_, rule)| rule.label.as_deref() == wanted).map(|(it, _)| it).collect();
        let templates: Vec<_> =
            world.templates.in_force().filter(|(_, it)| it.label.as_deref() == wanted).map(|(at, _)| at).collect();
        if rules.is_empty() && templates.is_empty() {
            let labels = world
                .program
                .rules()
                .map(|(_, rule)| &rule.label)
                .chain(world.templates.in_force().map(|(_, it)| &it.label));
            let help = match nearest(&label.text, labels.filter_map(|label| label.as_deref())) {
                Some(near) => format!("did you mean \"{near}\"?"),
                None => "`rules.` lists them; one without a label is retracted by writing it out".into(),
            };
            return Err(Remark::new("no rule has this label")
                .at(label.span, "")
                .help(help)
                .error(Code::NotTold)
                .into());
        }
        self.retract_all(rules, &templates)
    }

    /// The label may be left out.
    fn retract_written(&mut self, written: &Rule<'_>) -> Result<usize, Failure> {
        let world = self.engine.world();
        let text = crate::compile::canonical(&written.to_string());
        let is_it = |label: &Option<std::sync::Arc<str>>, its_text: &str| {
            written.label.as_ref().is_none_or(|wanted| label.as_deref() == Some(&wanted.text))
                && crate::compile::canonical(its_text) == text
        };
        let rules =
            world.program.rules().filter(|(_, rule)| rule.origin != Origin::Shared && is_it(&rule.label, &rule.text));
        let rules: Vec<_> = rules.map(|(number, _)| number).collect();
        let templates: Vec<_> =
            world.templates.in_force().filter(|(_, it)| is_it(&it.label, &it.text)).map(|(at, _)| at).collect();
        if rules.is_empty() && templates.is_empty() {
            let remark = Remark::new("there is no such rule, so there is nothing to take back");
            return Err(remark
                .help(format!("`rules {}.` lists those there are", written.key.slot))
                .error(Code::NotTold)
                .into());
        }
        self.retract_all(rules, &templates)
    }

    fn retract_local(&mut self, written: &Local<'_>) -> Result<usize, Failure> {
        let (mut rules, text) = (self.local_rules(&written.set)?, crate::compile::canonical(&written.to_string()));
        rules.retain(|&rule| crate::compile::canonical(&self.engine.world().program.rule(rule).text) == text);
        if rules.is_empty() {
            let remark = Remark::new(format!("`{}` has no such rule, so there is nothing to take back", written.set));
            return Err(remark.help("`rules.` lists those there are").error(Code::NotTold).into());
        }
        self.retract_all(rules, &[])
    }

    pub(super) fn what_if(&mut self, trials: &[Trial<'_>], ask: &[Step<'_>], turn: &mut Turn<'_>) -> Executed {
        if self.assumptions.last().is_some_and(|open| open.clash.is_some()) {
            return self.ask(ask, turn);
        }
        let before = self.checkpoint();
        let tried = trials.iter().try_for_each(|trial| match trial {
            Trial::Retract(retraction) => self.retract(retraction, turn).map(drop),
            Trial::Tell(literal) => {
                let (rel, tuple) = self.ground(literal, Purpose::Suppose, turn)?;
                self.engine.tell(rel, &tuple, Support::TOLD)?;
                self.recheck(true, false).map(drop)
            }
        });
        let outcome = match tried.and_then(|()| self.ask(ask, turn)) {
            Err(Failure::Halted(ref halt)) if let Halt::Contradiction(clash) = &**halt => {
                let derivation = Rebuilder::whole(&mut self.engine).clash(clash);
                Outcome::Contradiction(Namer(&self.engine).proof(&derivation))
            }
            other => other?,
        };
        self.go_back(&before);
        Ok(outcome)
    }
}
