//! Partitions, remainders of rules and traced events, back in the user's words.

use super::report::{Cut, RuleKind, RuleLine, Topic, TraceLine};
use super::{KnowledgeBase, Outcome};
use crate::compile::{Arg, Atom, Expr, Hook, Kind, Rule, Step, Variable, key_hook};
use crate::engine::{Continuation, Event, Template};
use crate::explain::Namer;
use crate::store::{Frames, Region, RuleNo, Scope, Val};
use crate::syntax::Quoted;

/// The steps of a rule as text, with some variables bound.
struct Remainder<'a> {
    namer: Namer<'a>,
    rule: &'a Rule,
    /// What to write for each variable.
    variables: Vec<String>,
}

impl Remainder<'_> {
    fn arg(&self, arg: Arg) -> String {
        match arg {
            Arg::Var(var) => self.variables[var.index()].clone(),
            Arg::Const(val) => self.namer.argument(val),
        }
    }

    fn expr(&self, expr: &Expr) -> String {
        let operand = |expr: &Expr| {
            if matches!(expr, Expr::Binary(..)) { format!("({})", self.expr(expr)) } else { self.expr(expr) }
        };
        match expr {
            Expr::Arg(arg) => self.arg(*arg),
            Expr::Term(parts) => {
                let args: Vec<_> = parts[1..].iter().map(|&arg| self.arg(arg)).collect();
                format!("{}({})", self.arg(parts[0]), args.join(", "))
            }
            Expr::Part { of, symbol, place, .. } => {
                format!(
                    "argument {} of {}, if that is a term of {}",
                    place + 1,
                    self.arg(*of),
                    self.namer.argument(*symbol)
                )
            }
            Expr::Negate(inner) => format!("-({})", self.expr(inner)),
            Expr::Call(function, args) => {
                let args: Vec<_> = args.iter().map(|arg| self.expr(arg)).collect();
                format!("{function}({})", args.join(", "))
            }
            Expr::Binary(operator, sides) => format!("{} {operator} {}", operand(&sides[0]), operand(&sides[1])),
        }
    }

    fn atom(&self, atom: &Atom) -> String {
        let args: Vec<_> = atom.args.iter().map(|&arg| self.arg(arg)).collect();
        self.namer.hidden_literal(atom.rel, &args).unwrap_or_else(|| self.namer.literal(atom.rel, args.into_iter()))
    }

    fn steps(&mut self, range: std::ops::Range<usize>) -> Vec<String> {
        let mut steps = Vec::new();
        for step in &self.rule.steps[range] {
            match step {
                Step::Match { atom, known } => {
                    // A local rule only looks its literals up, without saying so.
                    let is_written = *known && self.rule.local_set().is_none();
                    steps.push(format!("{}{}", if is_written { "known " } else { "" }, self.atom(atom)))
                }
                Step::Assign { var, expr } if self.rule.variables[var.index()] == Variable::Computed => {
                    self.variables[var.index()] = self.expr(expr);
                }
                Step::Assign { var, expr } => steps.push(format!("{} = {}", self.arg(Arg::Var(*var)), self.expr(expr))),
                Step::Compare(it) => {
                    steps.push(format!("{} {} {}", self.expr(&it.sides[0]), it.comparator, self.expr(&it.sides[1])))
                }
            }
        }
        steps
    }

    fn from(mut self, step: usize) -> String {
        let steps = self.steps(step..self.rule.steps.len());
        let conclusions: Vec<_> = self.rule.conclusions.iter().map(|atom| self.atom(atom)).collect();
        format!(
            "{} -> {}",
            steps.join(", "),
            if conclusions.is_empty() { "false".into() } else { conclusions.join(", ") }
        )
    }
}

impl KnowledgeBase {
    pub(super) fn remainder_text(&self, waiting: &Continuation) -> String {
        let (namer, rule) = (Namer(&self.engine), self.engine.world().program.rule(waiting.rule));
        let variables =
            rule.variables.iter().enumerate().map(|(at, variable)| match (waiting.bindings.get(at), variable) {
                (Some(&val), _) => namer.value(val).to_string(),
                (None, Variable::Named(name)) => format!("?{name}"),
                (None, _) => "_".into(),
            });
        Remainder { namer, rule, variables: variables.collect() }.from(waiting.step)
    }

    /// One step of a rule, with `_` for each variable that is not bound.
    pub(super) fn step_text(&self, rule: &Rule, step: usize, bindings: &[Val]) -> String {
        let namer = Namer(&self.engine);
        let variables = bindings.iter().map(|&val| namer.argument(val)).collect();
        Remainder { namer, rule, variables }.steps(step..step + 1).concat()
    }

    fn frames_text(&self, frames: Frames) -> String {
        match frames {
            Frames::All => "_".into(),
            Frames::In(set) => format!("in {}", self.engine.words.label(set)),
            Frames::One(frame) => self.engine.words.label(frame).to_string(),
        }
    }

    pub(super) fn region_text(&self, region: Region) -> String {
        let slot = region.slot.map_or("_".into(), |slot| Quoted(self.engine.words.slot_name(slot)).to_string());
        format!("{slot}({})", self.frames_text(region.frames))
    }

    pub(super) fn rule_line(&self, number: RuleNo) -> RuleLine {
        let rule = self.engine.world().program.rule(number);
        let frames = match key_hook(rule) {
            Hook::Frame(frame) => Frames::One(frame),
            Hook::Set(set) => Frames::In(set),
            Hook::Any | Hook::Value(_) | Hook::OpenValue => Frames::All,
        };
        let key = || Namer(&self.engine).literal(rule.key().rel, [self.frames_text(frames)].into_iter());
        let (kind, key) = match (rule.local_set(), rule.kind) {
            (Some(set), _) => (RuleKind::Local, Quoted(set).to_string()),
            (None, Kind::IfNeeded) => (RuleKind::IfNeeded, key()),
            (None, _) => (RuleKind::IfAdded, key()),
        };
        RuleLine { kind, label: rule.label.as_deref().map(Into::into), text: rule.text.as_ref().into(), key }
    }

    pub(super) fn template_line(&self, template: &Template) -> RuleLine {
        RuleLine {
            kind: if template.if_needed { RuleKind::IfNeeded } else { RuleKind::IfAdded },
            label: template.label.as_deref().map(Into::into),
            text: template.text.clone(),
            key: format!("each slot in {}", self.engine.words.label(template.set)),
        }
    }

    pub(super) fn partition_names(&self, scope: &Scope) -> Vec<String> {
        self.engine.world().store.catalogue.partitions.sorted_names(scope)
    }

    #[inline]
    pub(super) fn trace_report(&mut self) -> Option<Outcome> {
        let (events, more) = self.engine.take_trace()?;
        let shown =
            events.into_iter().filter(|event| self.is_shown(event)).map(|event| self.trace_line(event)).collect();
        Some(Outcome::report(Topic::Trace(Cut { shown, more })))
    }

    /// Hidden facts show only as the provisos that are granted.
    fn is_shown(&self, event: &Event) -> bool {
        match event {
            Event::Told((rel, _))
            | Event::Fired(_, (rel, _))
            | Event::Declared(_, _, (rel, _))
            | Event::Finished((rel, _))
            | Event::Goal((rel, _), _) => self.engine.words.hidden(rel.slot()).is_none(),
            _ => true,
        }
    }

    fn trace_line(&self, event: Event) -> TraceLine {
        let namer = Namer(&self.engine);
        match event {
            Event::Operation(scope) => TraceLine::Operation { scope: self.partition_names(&scope) },
            Event::Told((rel, tuple)) => TraceLine::Told(namer.fact(rel, &tuple)),
            Event::Goal((rel, goal), rules) => TraceLine::Goal { literal: namer.goal(rel, &goal), rules },
            Event::Finished((rel, goal)) => TraceLine::Finished { literal: namer.goal(rel, &goal) },
            Event::OutOfScope((rel, goal), homes) => {
                TraceLine::OutOfScope { literal: namer.goal(rel, &goal), partitions: self.partition_names(&homes) }
            }
            Event::Fired(rule, (rel, tuple)) => {
                TraceLine::Fired { rule: rule.title().into(), fact: namer.fact(rel, &tuple) }
            }
            Event::Clued(clue, (rel, tuple)) => {
                TraceLine::Declared { words: format!("the clue {}", clue.title()), fact: namer.fact(rel, &tuple) }
            }
            Event::Declared(built_in, slot, (rel, tuple)) => {
                TraceLine::Declared { words: namer.built_in(built_in, slot), fact: namer.fact(rel, &tuple) }
            }
            Event::Queued((rel, tuple), homes) => {
                TraceLine::Queued { fact: namer.fact(rel, &tuple), partitions: self.partition_names(&homes) }
            }
            Event::Dequeued((rel, tuple)) => TraceLine::Dequeued(namer.fact(rel, &tuple)),
            Event::Waits(rule, (rel, goal)) => {
                TraceLine::Waits { rule: rule.title().into(), literal: namer.goal(rel, &goal) }
            }
            Event::Withdrawn((rel, tuple)) => TraceLine::Withdrawn(namer.fact(rel, &tuple)),
            Event::Granted((rel, tuple)) => TraceLine::Granted { words: namer.goal(rel, &tuple) },
            Event::Created(frame) => TraceLine::Created(namer.value(frame)),
            Event::Contradiction => TraceLine::Contradiction,
        }
    }
}
