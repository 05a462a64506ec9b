//! Puts rules, their remainders and partitions back in the user's words.

use super::outcome::report::{RuleKind, RuleLine};
use crate::compile::{Arg, Atom, Expr, Hook, Kind, Rule, Step, Variable, key_hook};
use crate::engine::{Continuation, Engine, Template};
use crate::explain::Namer;
use crate::store::{Callee, Frames, Region, RuleNo, Scope};
use crate::syntax::Quoted;
use crate::syntax::ast::Sign;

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
            if matches!(expr, Expr::Binary(..)) {
                format!("({})", self.expr(expr))
            } else {
                self.expr(expr)
            }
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
                format!("{}({})", self.function(*function), args.join(", "))
            }
            Expr::Binary(operator, sides) => {
                format!("{} {operator} {}", operand(&sides[0]), operand(&sides[1]))
            }
        }
    }

    fn function(&self, callee: Callee) -> String {
        self.namer.0.words.functions.written(callee)
    }

    fn atom(&self, atom: &Atom) -> String {
        let args: Vec<_> = atom.args.iter().map(|&arg| self.arg(arg)).collect();
        self.namer
            .hidden_literal(atom.rel, &args)
            .unwrap_or_else(|| self.namer.literal(atom.rel, args.into_iter()))
    }

    fn steps(&mut self, range: std::ops::Range<usize>) -> Vec<String> {
        let mut steps = Vec::new();
        for step in &self.rule.steps[range] {
            match step {
                Step::Match { atom, known } => {
                    // A local rule only looks its literals up, without saying so.
                    let is_written = *known && self.rule.local_set().is_none();
                    steps.push(format!(
                        "{}{}",
                        if is_written { "known " } else { "" },
                        self.atom(atom)
                    ))
                }
                Step::Assign { var, expr }
                    if self.rule.variables[var.index()] == Variable::Computed =>
                {
                    self.variables[var.index()] = self.expr(expr);
                }
                Step::Assign { var, expr } => {
                    steps.push(format!("{} = {}", self.arg(Arg::Var(*var)), self.expr(expr)))
                }
                Step::Compare(it) if let Some((function, args, sign)) = it.as_test() => {
                    let not = if sign == Sign::Negative { "not " } else { "" };
                    let args: Vec<_> = args.iter().map(|arg| self.expr(arg)).collect();
                    steps.push(match function {
                        Callee::IN => format!("{} {not}in {{{}}}", args[0], args[1..].join(", ")),
                        _ => format!("{not}{}({})", self.function(function), args.join(", ")),
                    })
                }
                Step::Compare(it) => steps.push(format!(
                    "{} {} {}",
                    self.expr(&it.sides[0]),
                    it.comparator,
                    self.expr(&it.sides[1])
                )),
            }
        }
        steps
    }

    fn from(mut self, step: usize) -> String {
        let steps = self.steps(step..self.rule.steps.len());
        let conclusions: Vec<_> =
            self.rule.conclusions.iter().map(|atom| self.atom(atom)).collect();
        format!(
            "{} -> {}",
            steps.join(", "),
            if conclusions.is_empty() { "false".into() } else { conclusions.join(", ") }
        )
    }
}

/// Returns the rest of a waiting rule, with its bindings filled in.
pub fn remainder_text(engine: &Engine, waiting: &Continuation) -> String {
    let namer = Namer(engine);
    let rule = engine.world().program.rule(waiting.rule);
    let variables = rule.variables.iter().enumerate().map(|(at, variable)| {
        match (waiting.bindings.get(at), variable) {
            (Some(&val), _) => namer.value(val).to_string(),
            (None, Variable::Named(name)) => format!("?{name}"),
            (None, _) => "_".into(),
        }
    });
    Remainder { namer, rule, variables: variables.collect() }.from(waiting.step)
}

fn frames_text(engine: &Engine, frames: Frames) -> String {
    match frames {
        Frames::All => "_".into(),
        Frames::In(set) => format!("in {}", engine.words.label(set)),
        Frames::One(frame) => engine.words.label(frame).to_string(),
    }
}

/// Returns a region as a `partition` statement would have it.
pub fn region_text(engine: &Engine, region: Region) -> String {
    let slot =
        region.slot.map_or("_".into(), |slot| Quoted(engine.words.slot_name(slot)).to_string());
    format!("{slot}({})", frames_text(engine, region.frames))
}

/// Returns the label of a rule, or else its text.
pub fn rule_title(engine: &Engine, rule: RuleNo) -> String {
    engine.world().program.rule(rule).cite(rule).title().into()
}

pub fn rule_line(engine: &Engine, number: RuleNo) -> RuleLine {
    let rule = engine.world().program.rule(number);
    let frames = match key_hook(rule) {
        Hook::Frame(frame) => Frames::One(frame),
        Hook::Set(set) => Frames::In(set),
        Hook::Any | Hook::Value(_) | Hook::OpenValue => Frames::All,
    };
    let key = || Namer(engine).literal(rule.key().rel, [frames_text(engine, frames)].into_iter());
    let (kind, key) = match (rule.local_set(), rule.kind) {
        (Some(set), _) => (RuleKind::Local, Quoted(set).to_string()),
        (None, Kind::IfNeeded) => (RuleKind::IfNeeded, key()),
        (None, _) => (RuleKind::IfAdded, key()),
    };
    RuleLine {
        kind,
        label: rule.label.as_deref().map(Into::into),
        text: rule.text.as_ref().into(),
        key,
    }
}

pub fn template_line(engine: &Engine, template: &Template) -> RuleLine {
    RuleLine {
        kind: if template.if_needed { RuleKind::IfNeeded } else { RuleKind::IfAdded },
        label: template.label.as_deref().map(Into::into),
        text: template.text.clone(),
        key: format!("each slot in {}", engine.words.label(template.set)),
    }
}

pub fn partition_names(engine: &Engine, scope: &Scope) -> Vec<String> {
    engine.world().store.catalogue.partitions.sorted_names(scope)
}
