//! The lowering of `every`, and the rules that are learned when such a question is answered yes.

use super::context::Need;
use super::errors;
use super::lowerer::Lowerer;
use super::syntax_tree::is_constant;
use super::variable_names::variables_in;
use crate::compile::path::{self, LearnedRules, PathStep};
use crate::compile::schema::Lowered;
use crate::syntax::ast::{Every, Literal, Step, TermKind};

impl<'s> Lowerer<'_, 's> {
    /// Lowers an `every` step. The variables that it binds are local to it.
    pub(super) fn every(&mut self, every: &'s Every<'s>) -> Lowered<()> {
        if self.find_variable(&every.variable.text).is_some() {
            return Err(errors::bound_already(&every.variable));
        }
        let set = self.bound_arg(&every.set, Need::Owner)?;
        let question = every.to_string();
        let (names, _) = self.inputs(&question);
        let outer = names
            .iter()
            .filter_map(|&name| Some((name.into(), self.find_variable(name)?)))
            .collect();
        let outer_moves = std::mem::take(&mut self.moves);
        let outer_scope = self.scope.len();
        let var = self.new_variable(Some(&every.variable.text), every.variable.span)?;
        self.every_variables.push(var);
        self.steps(&every.path)?;
        self.scope.truncate(outer_scope);
        let moves = std::mem::replace(&mut self.moves, outer_moves);
        let lesson = LearnedRules { question, rules: learned_rules(every, &[], &names) };
        self.moves.push(PathStep::Every(Box::new(path::Every { var, set, moves, lesson, outer })));
        Ok(())
    }
}

/// Returns the text of the rules that state what holds of every member. What rules cannot say is
/// left out, which only makes them weaker.
///
/// `around` lists the enclosing `every` steps, and `given` the variables bound outside them all. A
/// literal with no other variables becomes an if-needed rule. The literals that have others become
/// one if-added rule with a `some`.
fn learned_rules(every: &Every<'_>, around: &[&Every<'_>], given: &[&str]) -> Vec<String> {
    let quantifiers = [around, &[every]].concat();
    let is_fixed =
        |name: &str| given.contains(&name) || quantifiers.iter().any(|it| it.variable.text == name);
    let (mut rules, mut described) = (Vec::new(), Vec::new());
    for step in &every.path {
        match step {
            Step::Literal(literal) | Step::Known(literal) if is_plain(literal) => {
                let names = variables_in(&literal.to_string());
                let has_wildcard =
                    literal.args.iter().any(|term| matches!(term.kind, TermKind::Any));
                if has_wildcard || !names.iter().all(|name| is_fixed(name)) {
                    described.push(literal);
                } else if names.iter().any(|name| !given.contains(&name.as_str())) {
                    rules.push(if_needed_text(literal, &quantifiers));
                }
            }
            // A nested `every` is learned only if no other step may have bound a variable that it
            // uses, since that could not be told from one of its own.
            Step::Every(inner) if described.is_empty() && every.path.iter().all(is_plain_step) => {
                rules.extend(learned_rules(inner, &quantifiers, given));
            }
            _ => {}
        }
    }
    if around.is_empty() && !described.is_empty() {
        rules.push(if_added_text(every, &described, is_fixed));
    }
    rules
}

/// Returns a rule that concludes `literal` for all the members of the quantifiers' sets.
fn if_needed_text(literal: &Literal<'_>, quantifiers: &[&Every<'_>]) -> String {
    let is_frame = |every: &Every<'_>| matches!(&literal.args[0].kind, TermKind::Variable(name) if *name == every.variable.text);
    let (on_frame, others): (Vec<&Every<'_>>, Vec<_>) =
        quantifiers.iter().partition(|it| is_frame(it));
    let checks = on_frame.iter().map(|it| format!("known isa(?{}, {})", it.variable.text, it.set));
    let listings =
        others.iter().map(|it| format!("known member({}, ?{})", it.set, it.variable.text));
    let path: Vec<_> = checks.chain(listings).collect();
    format!("{literal} <- {}", path.join(", "))
}

/// Returns a rule that gives each member of the set some frames of which `literals` hold. The
/// variables that are not fixed, and each `_`, become those of the `some`.
fn if_added_text(
    every: &Every<'_>,
    literals: &[&Literal<'_>],
    is_fixed: impl Fn(&str) -> bool,
) -> String {
    let taken = variables_in(&every.to_string());
    let mut fresh = (1..).map(|number| format!("v{number}")).filter(|name| !taken.contains(name));
    let named = literals.iter().map(|&literal| {
        let mut literal = literal.clone();
        for term in literal.args.iter_mut().filter(|term| matches!(term.kind, TermKind::Any)) {
            term.kind = TermKind::Variable(fresh.next().unwrap_or_default().into());
        }
        literal.to_string()
    });
    let body = named.collect::<Vec<_>>().join(", ");
    let locals: Vec<_> = variables_in(&body)
        .into_iter()
        .filter(|name| !is_fixed(name))
        .map(|name| format!("?{name}"))
        .collect();
    format!("isa(?{}, {}) -> some {} ({body})", every.variable.text, every.set, locals.join(", "))
}

/// Whether every argument is a constant, a variable or `_`.
fn is_plain(literal: &Literal<'_>) -> bool {
    literal
        .args
        .iter()
        .all(|term| is_constant(term) || matches!(term.kind, TermKind::Variable(_) | TermKind::Any))
}

/// Whether the step is an `every` or a plain literal, whose variables `learned_rules` accounts for.
fn is_plain_step(step: &Step<'_>) -> bool {
    matches!(step, Step::Every(_))
        || matches!(step, Step::Literal(literal) | Step::Known(literal) if is_plain(literal))
}
