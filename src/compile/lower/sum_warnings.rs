//! Warnings for `sum` aggregates that would add equal values only once.
//!
//! A sum ranges over the distinct bindings of its listed variables. So it loses a value that two
//! frames share, unless the listed variables tell those frames apart. Whether they do is worked out
//! from the functional dependencies that equations and declarations give.

use smallvec::SmallVec;

use super::syntax_tree::{replace, variable};
use super::variable_names::{unused_name, variables_in};
use crate::compile::schema::Schema;
use crate::sorting::Sort;
use crate::syntax::Remark;
use crate::syntax::ast::{
    Aggregate, Comparator, Conclusion, Fold, Literal, Name, Operator, Rule, RuleKind, Sign, Span,
    Step, Term, TermKind,
};

/// A sum over a longer path is not examined, because the work grows with the cube of its length.
const MAX_EXAMINED_STEPS: usize = 100;

/// Returns the warnings for the sums in a question or a `tell`.
pub fn sum_warnings(schema: Schema<'_>, path: &[Step<'_>]) -> Vec<Remark> {
    // Most questions have no sum, and so need no account of their variables.
    let mut has_sum = false;
    for step in path {
        step.each_term(&mut |term| {
            has_sum |= matches!(&term.kind, TermKind::Aggregate(it) if matches!(it.fold, Fold::Sum | Fold::Avg))
        });
    }
    let mut finder = SumFinder { schema, bound: SmallVec::new(), warnings: Vec::new() };
    if has_sum {
        finder.path(path);
    }
    finder.warnings
}

/// Returns the warnings for the sums in a rule's path, key and conclusions.
pub fn sum_warnings_of_rule(schema: Schema<'_>, rule: &Rule<'_>) -> Vec<Remark> {
    let (bound_by_key, conclusions) = match &rule.kind {
        RuleKind::IfAdded(conclusions) => (rule.key.args.len(), &conclusions[..]),
        RuleKind::IfNeeded | RuleKind::Default => (1, &[][..]),
    };
    let key = rule.key.args.iter().take(bound_by_key).flat_map(Term::leaves).filter_map(variable);
    let bound = key.chain(rule.over.iter().map(|slot| &*slot.text)).collect();
    let mut finder = SumFinder { schema, bound, warnings: Vec::new() };
    finder.path(&rule.path);
    let concluded = conclusions.iter().flat_map(|conclusion| match conclusion {
        Conclusion::Literal(literal) => std::slice::from_ref(literal),
        Conclusion::Describe(description) => &description.literals,
    });
    concluded
        .chain([&rule.key])
        .flat_map(|literal| &literal.args)
        .for_each(|term| finder.term(term));
    finder.warnings
}

/// Finds the sums in a statement. It goes through the steps in order, so that it knows which
/// variables are bound outside each sum.
struct SumFinder<'e, 's> {
    schema: Schema<'e>,
    bound: SmallVec<[&'s str; 8]>,
    warnings: Vec<Remark>,
}

impl<'s> SumFinder<'_, 's> {
    fn path(&mut self, path: &'s [Step<'s>]) {
        for step in path {
            terms(step).for_each(|term| self.term(term));
            match step {
                Step::Every(every) => {
                    let outer = self.bound.len();
                    self.bound.push(&every.variable.text);
                    self.path(&every.path);
                    self.bound.truncate(outer);
                }
                Step::Describe(description) => {
                    self.bound.extend(description.variables.iter().map(|it| &*it.text))
                }
                _ => {
                    for inner in step.paths() {
                        let outer = self.bound.len();
                        self.path(inner);
                        self.bound.truncate(outer);
                    }
                    self.bound.extend(bound_by(step))
                }
            }
        }
    }

    fn term(&mut self, term: &'s Term<'s>) {
        match &term.kind {
            TermKind::Name(_) | TermKind::Number(_) | TermKind::Variable(_) | TermKind::Any => {}
            TermKind::Negate(inner) => self.term(inner),
            TermKind::Call(_, args) => args.iter().for_each(|arg| self.term(arg)),
            TermKind::Binary(_, sides) => sides.iter().for_each(|side| self.term(side)),
            TermKind::Of(of) => of.1.iter().for_each(|owner| self.term(owner)),
            TermKind::Compound(_) => term.leaves().for_each(|leaf| self.term(leaf)),
            TermKind::Aggregate(aggregate) => {
                if matches!(aggregate.fold, Fold::Sum | Fold::Avg)
                    && aggregate.path.len() <= MAX_EXAMINED_STEPS
                {
                    let unlisted = Sum::new(self.schema, aggregate, &self.bound).unlisted_sources();
                    if !unlisted.is_empty() {
                        self.warnings.push(self.warning(aggregate, term.span, &unlisted));
                    }
                }
                let outer = self.bound.len();
                self.path(&aggregate.path);
                self.bound.truncate(outer);
            }
        }
    }

    /// Words the warning, which shows the sum with the `unlisted` sources added to its variables.
    fn warning(&self, sum: &Aggregate<'s>, span: Span, unlisted: &[&Term<'s>]) -> Remark {
        let mut taken = variables_in(&sum.to_string());
        taken.extend(self.bound.iter().map(|&name| name.into()));
        let mut corrected = sum.clone();
        for source in unlisted {
            let name = variable(source).map_or_else(|| unused_name("each", &taken), String::from);
            let named = Term { kind: TermKind::Variable(name.clone().into()), span: source.span };
            for step in &mut corrected.path {
                if let Step::Literal(literal) | Step::Known(literal) = step {
                    literal.args.iter_mut().for_each(|arg| replace(arg, &named));
                }
            }
            corrected.over.push(Name { text: name.clone().into(), span: source.span });
            taken.push(name);
        }
        let value = &sum.over[0].text;
        let source = unlisted[0];
        let marked = variable(source).unwrap_or("each");
        let noun = if sum.fold == Fold::Avg { "average" } else { "sum" };
        Remark::new(format!(
            "this {noun} adds equal values of `?{value}` only once, even where `{source}` differs"
        ))
        .at(span, "")
        .help(format!("to add them all, write `{corrected}`"))
        .help(format!("if once is what you mean, write `?_{marked}` for `{source}`"))
    }
}

/// One sum, with the variables that its listed variables functionally determine.
struct Sum<'e, 's> {
    schema: Schema<'e>,
    aggregate: &'s Aggregate<'s>,
    /// The variables that are bound outside the sum.
    outer: &'e [&'s str],
    /// The variables and `_` that have just one value for each binding of the listed variables.
    determined: Vec<&'s Term<'s>>,
}

impl<'e, 's> Sum<'e, 's> {
    /// Applies the functional dependencies of all the steps until they determine nothing more.
    fn new(schema: Schema<'e>, aggregate: &'s Aggregate<'s>, outer: &'e [&'s str]) -> Self {
        let mut sum = Self { schema, aggregate, outer, determined: Vec::new() };
        loop {
            let before = sum.determined.len();
            (0..aggregate.path.len()).for_each(|at| sum.apply_dependencies(at));
            if sum.determined.len() == before {
                return sum;
            }
        }
    }

    /// Returns the variables and `_` from which the summed value is read or computed, and which the
    /// listed variables do not determine. A step that merely tests the value, or its frame, adds
    /// nothing to these.
    fn unlisted_sources(&self) -> Vec<&'s Term<'s>> {
        let mut unlisted = Vec::<&Term<'_>>::new();
        let mut values: Vec<&str> = vec![&self.aggregate.over[0].text];
        let mut next = 0;
        while let Some(&value) = values.get(next) {
            next += 1;
            let mut steps = self.aggregate.path.iter().enumerate();
            let binder = steps.find(|(_, step)| bound_by(step).any(|name| name == value));
            let Some((at, step)) = binder.filter(|_| !self.outer.contains(&value)) else {
                continue;
            };
            for source in terms(step).flat_map(|term| self.inputs(term, at)) {
                let name = variable(source);
                if matches!(step, Step::Compare(_)) {
                    values.extend(name.filter(|name| !values.contains(name)));
                }
                // As for `lint`, a leading `_` says that a variable is left out on purpose.
                let is_deliberate = name.is_some_and(|name| name.starts_with('_'));
                let is_derived =
                    |name| values.contains(&name) && self.is_read_from_a_variable(name);
                let is_excused = is_deliberate || name.is_some_and(is_derived);
                if !self.is_determined(source)
                    && !is_excused
                    && !unlisted.iter().any(|it| is_same(it, source))
                {
                    unlisted.push(source);
                }
            }
        }
        // The warning names the first source, and a frame tells the reader more than a value that
        // was read from it.
        unlisted
            .arrange_by_key(|source| variable(source).is_some_and(|name| values.contains(&name)));
        unlisted
    }

    /// Whether the literal that binds `value` has another of the sum's variables in it. That other
    /// variable is then the one to list.
    fn is_read_from_a_variable(&self, value: &str) -> bool {
        let binder =
            self.aggregate.path.iter().find(|step| bound_by(step).any(|name| name == value));
        let is_other = |name: &str| name != value && !self.outer.contains(&name);
        binder.is_some_and(|step| !matches!(step, Step::Compare(_)) && bound_by(step).any(is_other))
    }

    /// Applies the functional dependencies that the step at `at` gives.
    fn apply_dependencies(&mut self, at: usize) {
        let (sides, determines_other) = match &self.aggregate.path[at] {
            Step::Compare(it) if it.comparator == Comparator::Equal => {
                ([&it.left, &it.right], [true; 2])
            }
            Step::Literal(literal) | Step::Known(literal)
                if let [frame, value] = &literal.args[..] =>
            {
                ([frame, value], self.has_one_partner(literal))
            }
            _ => return,
        };
        for side in 0..2 {
            if determines_other[side] && self.has_one_value(sides[side], at) {
                self.determine(sides[1 - side], at);
            }
        }
    }

    /// Returns whether each frame of a binary literal has at most one value, and whether each value
    /// has at most one frame.
    fn has_one_partner(&self, literal: &Literal<'_>) -> [bool; 2] {
        let Schema { words, store } = self.schema;
        if literal.sign == Sign::Negative || literal.slot_is_variable {
            return [false; 2];
        }
        match (&*literal.slot.text, &literal.args[0].kind) {
            ("same", _) => [true; 2],
            ("member", TermKind::Name(set)) => {
                let closed =
                    words.find_name(set).and_then(|set| store.catalogue.closed_sets.get(&set));
                [closed.is_some_and(|set| set.members().len() <= 1), false]
            }
            (name, _) => {
                let profile = words.find_slot(name).and_then(|slot| store.profiles.get(slot));
                let kin = || profile.into_iter().flat_map(|profile| &profile.kin);
                [0, 1].map(|side| {
                    kin().any(|its| its.declared.at_most_one[side ^ usize::from(its.flipped)])
                })
            }
        }
    }

    /// Notes that a term has one value, and so has any of its variables that can be solved for.
    fn determine(&mut self, term: &'s Term<'s>, at: usize) {
        match &term.kind {
            TermKind::Variable(_) | TermKind::Any if !self.is_determined(term) => {
                self.determined.push(term)
            }
            TermKind::Negate(inner) => self.determine(inner, at),
            TermKind::Compound(_) => term.leaves().for_each(|leaf| self.determine(leaf, at)),
            // A factor of 0 cannot be divided out, but the product is then 0, which a sum can lose
            // without harm.
            TermKind::Binary(operator, sides) if *operator != Operator::Mod => {
                for (side, other) in [(&sides[0], &sides[1]), (&sides[1], &sides[0])] {
                    if self.has_one_value(other, at) {
                        self.determine(side, at);
                    }
                }
            }
            _ => {}
        }
    }

    /// Whether all the variables and `_` of a term in the step at `at` are determined.
    fn has_one_value(&self, term: &'s Term<'s>, at: usize) -> bool {
        self.inputs(term, at).iter().all(|input| self.is_determined(input))
    }

    /// Whether a variable or `_` is bound outside the sum, is listed, or follows from those.
    fn is_determined(&self, input: &Term<'_>) -> bool {
        let is_given = |name| {
            self.outer.contains(&name) || self.aggregate.over.iter().any(|it| it.text == name)
        };
        variable(input).is_some_and(is_given) || self.determined.iter().any(|it| is_same(it, input))
    }

    /// Returns the variables and `_` of a term in the step at `at`.
    fn inputs(&self, term: &'s Term<'s>, at: usize) -> Vec<&'s Term<'s>> {
        let earlier = self.aggregate.path[..at].iter().flat_map(bound_by);
        let mut found = Vec::new();
        inputs(term, &earlier.collect::<Vec<_>>(), &mut found);
        found
    }
}

/// Appends the variables and `_` of a term to `found`. For an aggregate, those are the ones that it
/// takes from `outer`.
fn inputs<'s>(term: &'s Term<'s>, outer: &[&str], found: &mut Vec<&'s Term<'s>>) {
    match &term.kind {
        TermKind::Name(_) | TermKind::Number(_) => {}
        TermKind::Variable(_) | TermKind::Any => found.push(term),
        TermKind::Negate(inner) => inputs(inner, outer, found),
        TermKind::Call(_, args) => args.iter().for_each(|arg| inputs(arg, outer, found)),
        TermKind::Binary(_, sides) => sides.iter().for_each(|side| inputs(side, outer, found)),
        TermKind::Of(of) => of.1.iter().for_each(|owner| inputs(owner, outer, found)),
        TermKind::Compound(_) => term.leaves().for_each(|leaf| inputs(leaf, outer, found)),
        TermKind::Aggregate(aggregate) => {
            let mut within = Vec::new();
            aggregate.path.iter().flat_map(terms).for_each(|term| inputs(term, outer, &mut within));
            found.extend(
                within
                    .into_iter()
                    .filter(|it| variable(it).is_some_and(|name| outer.contains(&name))),
            );
        }
    }
}

/// Returns the arguments of a literal or a test, or the terms that are compared.
fn terms<'s>(step: &'s Step<'s>) -> impl Iterator<Item = &'s Term<'s>> {
    let (args, sides) = match step {
        Step::Literal(literal) | Step::Known(literal) | Step::Unless(literal) => {
            (&literal.args[..], None)
        }
        Step::Compare(comparison) => (&[][..], Some([&comparison.left, &comparison.right])),
        Step::Test(test) => (&test.args[..], None),
        Step::In(among) => (std::slice::from_ref(&among.term), None),
        _ => (&[][..], None),
    };
    args.iter().chain(sides.into_iter().flatten())
}

/// Returns the variables of a step that have values after it, if it is a step of an access path.
fn bound_by<'s>(step: &'s Step<'s>) -> impl Iterator<Item = &'s str> {
    terms(step)
        .filter(move |_| !matches!(step, Step::Unless(_)))
        .flat_map(Term::leaves)
        .filter_map(variable)
        .chain(matches!(step, Step::Or(_)).then(|| step.bound_variables()).into_iter().flatten())
}

/// Whether two terms are the same variable, or the same occurrence of `_`.
fn is_same(a: &Term<'_>, b: &Term<'_>) -> bool {
    a.span == b.span || variable(a).is_some_and(|name| variable(b) == Some(name))
}
