//! A second interpreter, simple enough to be obviously right, against which the engine is compared.
//!
//! It stores every conclusion and every waiting rule, and finds a fixpoint by trying everything
//! again. It opens a world, or guards against a failure, by cloning. It shares only the parser and
//! the table of functions with the engine.

mod bounds;
mod built_ins;
pub mod fixpoint;
pub mod ground;
pub mod model;
mod operation;
mod path;
mod refusal;
mod report;
mod scope;
mod world;

use std::collections::BTreeSet;

use super::logic::{Atom, Bindings, Literal, Step, read_literal, read_path, read_rule_under};
use crate::syntax::Code;
use crate::syntax::ast::{self, Facet, Question, Statement};
use path::{Followed, Mood};
use report::Report;
pub use report::answer_line;
use scope::{MAIN, Region};
use world::World;

/// The plain output of one statement.
pub type Lines = Vec<String>;

#[derive(Clone, Default)]
pub struct Naive {
    world: World,
    /// The open assumptions, outermost first.
    assumptions: Vec<Assumption>,
}

#[derive(Clone)]
struct Assumption {
    enclosing: World,
    /// The literal that a refutation would establish. `written` is its text.
    opposite: Literal,
    written: String,
}

impl Naive {
    /// Returns an interpreter that has these facts and no rules, to put questions to a model.
    pub fn knowing(facts: BTreeSet<Atom>) -> Self {
        Self { world: World { facts, ..World::default() }, assumptions: Vec::new() }
    }

    pub fn run(&mut self, statement: &Statement) -> Lines {
        let before = self.clone();
        let code = match self.perform(statement) {
            Ok(_) if self.assumptions.is_empty() && self.world.contradictory => Code::Contradiction,
            Ok(lines) => return lines,
            Err(code) => code,
        };
        *self = before;
        if code == Code::Contradiction && matches!(statement, Statement::Discharge) {
            // The base was inconsistent all along, but the assumption is still closed.
            self.world = self.assumptions.remove(0).enclosing;
        }
        vec![format!("error[{code}]")]
    }

    pub fn facts(&self) -> &BTreeSet<Atom> {
        &self.world.facts
    }

    pub fn has_merged(&self) -> bool {
        !self.world.merged.is_empty()
    }

    pub fn has_queued(&self) -> bool {
        !self.world.queue.is_empty()
    }

    fn perform(&mut self, statement: &Statement) -> Result<Lines, Code> {
        match statement {
            Statement::Ask(question) => return self.ask(question),
            Statement::Assume(literal) => self.assume(literal)?,
            Statement::Discharge => return Ok(self.discharge()?.unwrap_or_else(not_refuted)),
            Statement::Suppose { literal, ask } => {
                self.assume(literal)?;
                let answer = if ask.path.is_empty() { not_refuted() } else { self.ask(ask)? };
                return Ok(self.discharge()?.unwrap_or(answer));
            }
            Statement::Reset => *self = Self::default(),
            _ if !self.assumptions.is_empty() => return Err(Code::Assuming),
            Statement::Tell { path, .. } => {
                let path = read_path(path);
                self.world.admit_tell(&path)?;
                self.follow(&path, Mood::Tell)?;
            }
            Statement::Rule(rule) => self.add_rule(rule)?,
            Statement::Partition { name, regions } => {
                self.world.regions.extend(regions.iter().map(|region| Region::read(name, region)));
            }
            Statement::Set { .. } | Statement::Slot { .. } | Statement::Unknown(_) => {
                self.declare(statement)?
            }
            _ => return Err(Code::Unsupported),
        }
        Ok(Lines::new())
    }

    fn follow(&mut self, path: &[Step], mood: Mood) -> Result<Followed, Code> {
        let rows = (!self.world.contradictory).then(Bindings::new).into_iter().collect();
        path::follow(&mut self.world, path, mood, rows)
    }

    fn attend_to_main(&mut self) -> Result<(), Code> {
        operation::operate(&mut self.world, [MAIN.into()].into(), &[], &[])
    }

    fn add_rule(&mut self, written: &ast::Rule) -> Result<(), Code> {
        let rule = read_rule_under(written, &self.world.declared);
        self.world.admit_rule(&rule, written.set.is_some())?;
        if !self.world.stated.insert(written.to_string()) {
            return Ok(());
        }
        let if_added = rule.rest.if_added;
        self.world.add_rule(&rule);
        if if_added { self.attend_to_main() } else { Ok(()) }
    }

    fn declare(&mut self, statement: &Statement) -> Result<(), Code> {
        if let Statement::Slot { name, args, facets, .. } = statement {
            self.world.fix_arity(&name.text, args.len())?;
            for (facet, _) in facets {
                self.world.fix_arity(&name.text, 2)?;
                if let Facet::Inverse(other) | Facet::Implies(other) = facet {
                    self.world.fix_arity(&other.text, 2)?;
                }
            }
        }
        let before = self.world.clone();
        self.world.declared.declare(statement)?;
        for fact in self.world.revealed(&before) {
            self.world.store(&fact);
        }
        built_ins::apply(&mut self.world);
        if self.world.regions.is_empty() { self.attend_to_main() } else { Ok(()) }
    }

    fn ask(&mut self, question: &Question) -> Result<Lines, Code> {
        let path = read_path(&question.path);
        self.world.admit_question(&path)?;
        let report = Report::read(question, &path)?;
        let followed = self.follow(&path, Mood::Ask)?;
        let is_contradictory = self.world.contradictory;
        Ok(if is_contradictory { vec!["contradiction".into()] } else { report.lines(&followed) })
    }

    fn assume(&mut self, written: &ast::Literal) -> Result<(), Code> {
        let literal = read_literal(written);
        if !literal.variables().is_empty() {
            return Err(Code::Unsafe);
        }
        let opposite = literal.opposite();
        let written = ast::Literal { sign: opposite.sign, ..written.clone() }.to_string();
        self.assumptions.push(Assumption {
            enclosing: self.world.clone(),
            opposite: opposite.clone(),
            written,
        });
        let path = [Step::Ask(literal)];
        self.world.admit_tell(&path)?;
        self.follow(&path, Mood::Tell)?;
        path::pose(&mut self.world, &opposite)
    }

    /// Closes the innermost assumption, and returns the lines of its refutation if there is one.
    fn discharge(&mut self) -> Result<Option<Lines>, Code> {
        let Assumption { enclosing, opposite, written } =
            self.assumptions.pop().ok_or(Code::Assuming)?;
        if !std::mem::replace(&mut self.world, enclosing).contradictory {
            return Ok(None);
        }
        self.follow(&[Step::Ask(opposite)], Mood::Tell)?;
        Ok(Some(vec![format!("refuted: {written}")]))
    }
}

fn not_refuted() -> Lines {
    vec!["not refuted".into()]
}
