//! Rules instantiated for every frame, and their models, found by plain iteration.

use std::collections::BTreeSet;

use super::fixpoint::{Facts, alternating_fixpoint};
use crate::syntax::ast::Statement;
use crate::testing::properties::harness::parse;
use crate::testing::properties::logic::{
    Atom, Bindings, Frame, Literal, Step, Term, read_path, read_rule,
};

pub struct Instance {
    /// The key of an if-added rule.
    pub key: Option<Atom>,
    pub present: Vec<Atom>,
    pub absent: Vec<Atom>,
    pub conclusion: Atom,
}

/// A ground program. Its rules may have only literals and `unless` steps, and every variable of an
/// `unless` must be bound.
#[derive(Default)]
pub struct Ground {
    pub told: Facts,
    pub instances: Vec<Instance>,
}

impl Ground {
    pub fn new(lines: &[String], frames: &[Frame]) -> Self {
        let mut ground = Self::default();
        for line in lines {
            match parse(line) {
                Statement::Rule(rule) => ground.add_rule(&rule, frames),
                Statement::Tell { path, .. } => {
                    ground.told.extend(
                        read_path(&path)
                            .iter()
                            .filter_map(Step::literal)
                            .filter_map(Literal::to_atom),
                    );
                }
                _ => unreachable!("only facts and rules are generated"),
            }
        }
        ground
    }

    fn add_rule(&mut self, rule: &crate::syntax::ast::Rule, frames: &[Frame]) {
        let rule = read_rule(rule);
        let names: BTreeSet<_> =
            rule.rest.path.iter().flat_map(Step::variables).chain(rule.key.variables()).collect();
        let mut all = vec![Bindings::new()];
        for name in names {
            let with = |bindings: &Bindings, frame: &Frame| {
                bindings
                    .clone()
                    .into_iter()
                    .chain([(name.clone(), Term::Frame(frame.clone()))])
                    .collect()
            };
            all = all
                .iter()
                .flat_map(|bindings| frames.iter().map(move |frame| with(bindings, frame)))
                .collect();
        }
        for bindings in all {
            let atom = |literal: &Literal| {
                literal.with(&bindings).to_atom().expect("every variable is bound")
            };
            let key = rule.rest.if_added.then(|| atom(&rule.key));
            let present = rule
                .rest
                .path
                .iter()
                .filter_map(Step::literal)
                .map(atom)
                .chain(key.clone())
                .collect();
            let absent = rule.rest.path.iter().filter_map(|step| match step {
                Step::Unless(literal) => Some(atom(literal)),
                _ => None,
            });
            let conclusion = atom(&rule.rest.conclusions[0]);
            self.instances.push(Instance { key, present, absent: absent.collect(), conclusion });
        }
    }

    /// Returns what follows from the told facts by the instances that `admits` accepts.
    pub fn closure(&self, admits: impl Fn(&Instance) -> bool) -> Facts {
        let mut facts = self.told.clone();
        let instances = self.instances.iter().filter(|it| admits(it));
        let instances: Vec<_> = instances.collect();
        loop {
            let before = facts.len();
            for instance in &instances {
                if instance.present.iter().all(|premise| facts.contains(premise)) {
                    facts.insert(instance.conclusion.clone());
                }
            }
            if facts.len() == before {
                return facts;
            }
        }
    }

    /// Returns the well-founded model: what is true, and what is true or undefined.
    pub fn well_founded(&self) -> (Facts, Facts) {
        let given = |facts: &Facts| {
            self.closure(|it| !it.absent.iter().any(|blocker| facts.contains(blocker)))
        };
        alternating_fixpoint(Facts::new(), given, |_, possible| given(possible))
    }
}
