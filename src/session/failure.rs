//! From the ways that a statement can fail to the error that the user sees.

use super::base::Turn;
use super::{Error, KnowledgeBase, Notice};
use crate::engine::{Clash, Fault, Halt, Limit, Overrun};
use crate::explain::{Namer, Proof, Reason, Rebuilder};
use crate::store::{RuleNo, Support};
use crate::syntax::{Code, Diagnostic, Quoted, Remark};

/// The most told facts that a contradiction names.
const NAMED: usize = 12;

pub(super) enum Failure {
    Refused(Diagnostic),
    Halted(Box<Halt>),
    Placed(Error),
    /// In telling a fact of an import, from this place: `people.csv, line 7`.
    Imported(String, Box<Failure>),
    /// The audience has gone.
    Unheard,
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Refused(diagnostic)
    }
}

impl From<Box<Halt>> for Failure {
    fn from(halt: Box<Halt>) -> Self {
        Self::Halted(halt)
    }
}

pub(super) fn told_beneath(proof: &Proof) -> Option<String> {
    let told = proof.steps.iter().filter(|step| matches!(step.reason, Reason::Told { .. } | Reason::Replied));
    let told: Vec<_> = told.filter_map(|step| step.claim.as_ref()).collect();
    let named: Vec<_> = told.iter().take(NAMED).map(|fact| format!("`{fact}`")).collect();
    let more = if told.len() > NAMED { format!(", and {} more", told.len() - NAMED) } else { String::new() };
    (!told.is_empty()).then(|| format!("the told facts beneath it: {}{more}", named.join(", ")))
}

fn clues_beneath(proof: &Proof) -> Option<String> {
    let mut named = Vec::new();
    for step in &proof.steps {
        let Reason::Clue { label, text } = &step.reason else { continue };
        let title = label.as_ref().map_or_else(|| format!("`{text}`"), |label| format!("\"{label}\""));
        named.extend((named.len() < NAMED && !named.contains(&title)).then_some(title));
    }
    (!named.is_empty()).then(|| format!("the clues beneath it: {}", named.join(", ")))
}

impl KnowledgeBase {
    /// Called while the world is still as the failure left it. `None` if there is nobody to tell.
    pub(super) fn placed(&mut self, failure: Failure, turn: &Turn<'_>) -> Option<Error> {
        let place = |code, remark| (code, turn.source.notice(remark, turn.span));
        let (code, notice) = match failure {
            Failure::Unheard => return None,
            Failure::Placed(error) => return Some(error),
            Failure::Imported(from, failure) => {
                let mut error = self.placed(*failure, turn)?;
                error.notice.message = format!("{from}: {}", error.notice.message);
                return Some(error);
            }
            Failure::Refused(diagnostic) => place(diagnostic.code, *diagnostic.remark),
            Failure::Halted(halt) => {
                let (code, remark, rule, proof) = match *halt {
                    Halt::Refused(refusal) => (refusal.code, *refusal.remark, None, None),
                    Halt::Interrupted | Halt::Ask(_) => (Code::Limit, self.interruption(), None, None),
                    Halt::Unstratified(cycle) => {
                        let (remark, notes) = super::cycle::describe(&self.engine, &self.rule_places, &cycle);
                        let notice = Box::new(Notice { notes, ..turn.source.notice(remark, turn.span) });
                        return Some(Error { code: Code::Unstratified, notice });
                    }
                    Halt::Limit(limit, rule) => (Code::Limit, self.past_limit(limit), rule, None),
                    Halt::Arithmetic(Fault::TermTooLarge, rule) => (Code::Limit, Fault::too_large(), rule, None),
                    Halt::Arithmetic(fault, rule) => (Code::Arithmetic, self.bad_sum(fault), rule, None),
                    Halt::Breach(fact, constraint) => {
                        let (facts, rel) = (&self.engine.world().store.facts, fact.rel);
                        let is_derived = !facts.is_told(fact) && facts.support(fact) != Support::SUPPOSED;
                        let tuple = facts.tuple(fact).to_vec();
                        let derivation = is_derived.then(|| Rebuilder::whole(&mut self.engine).literal(rel, &tuple));
                        let namer = Namer(&self.engine);
                        let remark =
                            Remark::new(format!("`{}` would break `{}`", namer.fact(rel, &tuple), constraint.text));
                        let remark =
                            remark.help(format!("nothing was kept; correct the fact, or lift the slot's constraints with `retract constraint {}.`", Quoted(self.engine.words.slot_name(rel.slot()))));
                        (Code::Constraint, remark, None, derivation.map(|it| namer.proof(&it)))
                    }
                    Halt::Contradiction(clash) => {
                        let derivation = Rebuilder::whole(&mut self.engine).clash(&clash);
                        (
                            Code::Contradiction,
                            self.contradiction(&clash),
                            None,
                            Some(Namer(&self.engine).proof(&derivation)),
                        )
                    }
                };
                let in_rule = rule.map(|rule| format!("in the rule `{}`", self.title(rule)));
                let beneath = proof.iter().flat_map(|proof| [told_beneath(proof), clues_beneath(proof)]).flatten();
                let notes = in_rule.into_iter().chain(beneath).collect();
                (code, Notice { notes, proof, ..place(code, remark).1 })
            }
        };
        Some(Error { code, notice: Box::new(notice) })
    }

    pub(super) fn title(&self, rule: RuleNo) -> String {
        self.engine.world().program.rule(rule).cite(rule).title().into()
    }

    fn interruption(&self) -> Remark {
        match self.engine.monitor().overrun() {
            None | Some(Overrun::Interrupt) => Remark::new("interrupted; this statement changed nothing"),
            Some(Overrun::Limit(limit)) => self.past_limit(limit),
            Some(Overrun::Timeout(timeout)) => {
                Remark::new(format!("the file has used up its {} s, and stops here", timeout.as_secs_f64()))
                    .help("if the work is meant, `--timeout SECONDS` allows more")
            }
        }
    }

    fn past_limit(&self, limit: Limit) -> Remark {
        let (most, name) = (self.engine.limits().get(limit), limit.name());
        let remark = Remark::new(format!("this needs more than {}", limit.amount(most)));
        let remark = match limit {
            Limit::Numbers | Limit::Steps | Limit::Goals => remark
                .help("a recursion that computes numbers or builds terms needs a bound, such as a step `?n < 100`"),
            Limit::Answers => {
                remark.help("bind more of the path's variables early, so that fewer combinations are tried")
            }
            Limit::Grounding => remark
                .help("let each variable range over a small set, with `in SET`, and declare the sets of the slots")
                .help("a slot that is `complete`, or defined by `<=>`, is looked up instead of being written out"),
            Limit::Trials => {
                remark.help("`check.` and `decide` give the answers without the questions that lead to them")
            }
            Limit::Memory => {
                remark.help("store or ask for less at a time; an if-needed rule (`<-`) stores only what is asked for")
            }
            Limit::Facts | Limit::Frames | Limit::Search | Limit::Time => remark,
        };
        let most = most as u64;
        let (higher, condition) = match limit {
            Limit::Memory => (most + most.div_ceil(2), "if the machine has room"),
            Limit::Time => (most * 10, "if the work is meant"),
            _ => ((most * 10).max(1000), "if the work is meant"),
        };
        match higher.min(limit.ceiling()) {
            higher if higher <= most => remark,
            _ if self.confinement().is_some() => {
                remark.help(format!("under `--confine`, only `--limit {name}=N` allows more"))
            }
            higher => remark.help(format!("{condition}, `limit {name} {higher}.` allows more")),
        }
    }

    fn bad_sum(&self, fault: Fault) -> Remark {
        match fault {
            Fault::Overflow => Remark::new("a result is too large for a number")
                .help("integers have 64 bits; bound the values with a comparison before the sum"),
            Fault::TermTooLarge => Fault::too_large(),
            Fault::NotANumber(term) if self.engine.words.is_term(term) => {
                Remark::new("a compound term is not a number")
                    .help("take its arguments out first, as in `?t = pair(?x, ?y)`")
            }
            Fault::DivisionByZero => {
                Remark::new("division by zero").help("guard it with an earlier step, such as `?d != 0`")
            }
            Fault::NotANumber(name) => {
                Remark::new(format!("`{}` is a name, not a number", self.engine.words.label(name)))
                    .help("a variable is written `?x`; a name that stands for a number is declared `unknown`")
            }
        }
    }

    fn contradiction(&self, clash: &Clash) -> Remark {
        Remark::new(match *clash {
            Clash::Opposites([known, _]) => {
                let fact =
                    Namer(&self.engine).fact(known.rel.slot().positive(), self.engine.world().store.facts.tuple(known));
                format!("this would make `{fact}` both true and false")
            }
            Clash::Rule { rule, .. } => format!("the rule `{}` would conclude `false`", self.title(rule)),
            Clash::Clue { clue, .. } => {
                format!("the clue {} could not hold", self.engine.world().clues.get(clue).title())
            }
            Clash::NoMember { .. } => "this needs a member of a closed set that has none".into(),
        })
        .help("nothing was kept; `retract` a told fact that is wrong, or `suppose` one that may be")
    }
}
