//! Enumerates the bindings that satisfy a closed conjunction, by backtracking over its plan.

use std::rc::Rc;

use super::circuit::Call;
use super::database::Database;
use super::planner::PlanStep;
use crate::engine::Run;
use crate::store::{Tuple, Val};

/// A choice point: a step of the plan that may have more bindings to give.
struct Choice {
    at: usize,
    /// The rows that the step can bind, laid end to end. `None` stands for the whole domain.
    values: Option<Vec<Val>>,
    next: usize,
}

/// A cursor over the solutions of a plan. It never gives the same binding twice.
pub struct Instances {
    pub bindings: Tuple,
    moves: Rc<[PlanStep]>,
    choices: Vec<Choice>,
    is_started: bool,
    /// True if the caller may stop early, so that a long enumeration is no reason to refuse.
    is_search: bool,
}

impl Database {
    /// Plans a conjunction of `width` variables, of which the first `given` are bound.
    pub fn moves(&mut self, parts: &[Call], given: usize, width: usize) -> Rc<[PlanStep]> {
        let parts = self.circuit.flattened(parts.into()).unwrap_or(vec![Call::truth(false)]);
        self.plan(&parts, (0..width).map(|at| at < given).collect()).into()
    }

    pub fn instances(&mut self, call: &Call, width: usize) -> Instances {
        Instances::new(self.moves(std::slice::from_ref(call), 0, width), &[], width)
    }

    pub fn first(&mut self, call: &Call, width: usize) -> Run<Option<Tuple>> {
        let mut search = Instances { is_search: true, ..self.instances(call, width) };
        Ok(search.advance(self)?.then_some(search.bindings))
    }

    pub fn rows(&mut self, call: &Call, width: usize) -> Run<Vec<Tuple>> {
        let mut instances = self.instances(call, width);
        let mut rows = Vec::new();
        while instances.advance(self)? {
            rows.push(instances.bindings.clone());
        }
        Ok(rows)
    }
}

impl Instances {
    pub fn new(moves: Rc<[PlanStep]>, given: &[Val], width: usize) -> Self {
        let mut bindings = Tuple::from_slice(given);
        bindings.resize(width, Val::SHARED);
        Self { bindings, moves, choices: Vec::new(), is_started: false, is_search: false }
    }

    /// Moves `bindings` to the next solution. Returns false if there are no more.
    pub fn advance(&mut self, db: &mut Database) -> Run<bool> {
        let mut next =
            if std::mem::replace(&mut self.is_started, true) { self.choose(db)? } else { Some(0) };
        while let Some(at) = next {
            let passed = match self.moves.get(at) {
                None => return Ok(true),
                Some(PlanStep::Test(call)) => db.holds(call, &self.bindings)?,
                Some(PlanStep::Assign(var, expr)) => db
                    .value(expr, &self.bindings)
                    .map(|val| self.bindings[var.index()] = val)
                    .is_some(),
                Some(step) => {
                    if !self.is_search {
                        db.check_room(db.program().least_work(&self.moves[at..], db.domain.len()))?;
                    }
                    let mut values = None;
                    match step {
                        PlanStep::Bind(call, vars) => {
                            db.find(call, &self.bindings, vars, values.insert(Vec::new()))?;
                        }
                        _ => db.has_enumerated = true,
                    }
                    self.choices.push(Choice { at, values, next: 0 });
                    false
                }
            };
            next = if passed { Some(at + 1) } else { self.choose(db)? };
        }
        Ok(false)
    }

    /// Takes the next binding of the latest step that has one, and returns the position of the step
    /// after it.
    fn choose(&mut self, db: &mut Database) -> Run<Option<usize>> {
        while let Some(choice) = self.choices.last_mut() {
            let vars = match &self.moves[choice.at] {
                PlanStep::Bind(_, vars) => &vars[..],
                PlanStep::Each(var) => std::slice::from_ref(var),
                PlanStep::Test(_) | PlanStep::Assign(..) => &[],
            };
            let values = choice.values.as_deref().unwrap_or(&db.domain);
            if let Some(row) = values.get(choice.next..choice.next + vars.len()) {
                vars.iter().zip(row).for_each(|(var, &val)| self.bindings[var.index()] = val);
                choice.next += vars.len();
                return db.spend(1).map(|()| Some(choice.at + 1));
            }
            self.choices.pop();
        }
        Ok(None)
    }
}
