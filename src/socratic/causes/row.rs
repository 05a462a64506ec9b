//! The values of a rule's variables at one of its steps, each with where it came from.

use std::rc::Rc;

use crate::store::Val;
use crate::syntax::ast::Step;

/// The values that a question gave to its variables.
pub type Values = Vec<(String, Val)>;

#[derive(Clone, Default)]
pub struct Row<'t> {
    bound: Vec<Binding<'t>>,
    /// The values that the goal demands. Each is bound only at the step that would give it, since
    /// before that its variable would be local to an `unless` or an aggregate.
    demanded: Vec<Binding<'t>>,
    /// The variables that a failed step would have bound.
    missing: Vec<String>,
}

#[derive(Clone)]
struct Binding<'t> {
    name: String,
    val: Val,
    source: Source<'t>,
}

/// The step that gave a value, if one did.
pub type Source<'t> = Option<Rc<Origin<'t>>>;

pub struct Origin<'t> {
    pub step: Step<'t>,
    pub before: Row<'t>,
    pub values: Values,
}

impl<'t> Row<'t> {
    pub fn get(&self, name: &str) -> Option<Val> {
        self.bound.iter().find(|it| it.name == name).map(|it| it.val)
    }

    pub fn source(&self, name: &str) -> Source<'t> {
        self.bound.iter().find(|it| it.name == name)?.source.clone()
    }

    pub fn is_missing(&self, name: &str) -> bool {
        self.missing.iter().any(|it| it == name)
    }

    /// Whether a later step is free to choose the variable's value.
    pub fn is_open(&self, name: &str) -> bool {
        !self.is_missing(name) && !self.bound.iter().chain(&self.demanded).any(|it| it.name == name)
    }

    /// Demands a value of a variable. Returns false if it must have another.
    pub fn demand(&mut self, name: &str, val: Val, source: Source<'t>) -> bool {
        let earlier = self.bound.iter().chain(&self.demanded).find(|it| it.name == name);
        if let Some(earlier) = earlier {
            return earlier.val == val;
        }
        self.demanded.push(Binding { name: name.into(), val, source });
        true
    }

    /// Binds those of these variables that have a demanded value. Returns their names.
    pub fn meet_demands(&mut self, names: &[&str]) -> Vec<String> {
        let before = self.bound.len();
        self.bound.extend(self.demanded.extract_if(.., |it| names.contains(&&*it.name)));
        self.bound[before..].iter().map(|it| it.name.clone()).collect()
    }

    /// Notes that a step has failed, and so gives no values.
    pub fn miss(&mut self, step: &Step<'_>) {
        let names = step.bound_variables().into_iter().filter(|it| self.is_open(it));
        self.missing.extend(names.map(String::from).collect::<Vec<_>>());
    }

    /// Returns the row after a step has given these values.
    pub fn after(&self, step: &Step<'t>, values: &Values) -> Self {
        let origin = Origin { step: step.clone(), before: self.clone(), values: values.clone() };
        self.with(values, Some(Rc::new(origin)))
    }

    /// Returns the row with these values, where it has none yet.
    pub fn with(&self, values: &[(String, Val)], source: Source<'t>) -> Self {
        let mut row = self.clone();
        for (name, val) in values.iter().filter(|it| self.get(&it.0).is_none()) {
            row.bound.push(Binding { name: name.clone(), val: *val, source: source.clone() });
        }
        row
    }
}
