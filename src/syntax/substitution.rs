//! Substitutes values for variables: in a rule over slots, in a prepared statement, and in text.

use std::borrow::Cow;

use super::ast::{
    Conclusion, Disjunction, Literal, Member, Name, Part, Retraction, Rule, RuleKind, Sign,
    Statement, Step, Term, TermKind, Trial,
};
use super::lexer::{Kind, token};
use super::words::nfc;

impl Rule<'_> {
    /// Returns the instance of a rule over slots for one slot. The instance gets a first step that
    /// checks that the slot is still in the set. Any other rule is returned unchanged.
    pub fn for_slot(&self, slot: &str) -> Rule<'_> {
        let mut rule = self.clone();
        let (Some(over), Some(set)) = (&self.over, &self.set) else { return rule };
        (rule.over, rule.set) = (None, None);
        let name = TermKind::Name(Cow::Owned(slot.to_owned()));
        let substitution = Substitution(&[(&over.text, name.clone())]);
        substitution.literal(&mut rule.key);
        substitution.path(&mut rule.path);
        if let RuleKind::IfAdded(conclusions) = &mut rule.kind {
            for conclusion in conclusions {
                match conclusion {
                    Conclusion::Literal(literal) => substitution.literal(literal),
                    Conclusion::Describe(description) => {
                        substitution.literals(&mut description.literals)
                    }
                }
            }
        }
        let args = vec![
            Term { kind: name, span: over.span },
            Term { kind: TermKind::Name(set.text.clone()), span: set.span },
        ];
        let slot = Name { text: "isa".into(), span: set.span };
        let guard =
            Literal { sign: Sign::Positive, slot, slot_is_variable: false, args, span: set.span };
        rule.path.insert(0, Step::Known(guard));
        rule
    }
}

impl<'a> Statement<'a> {
    /// Puts values in place of variables. Returns false, and changes nothing, unless the statement
    /// is of a kind that takes parameters.
    pub fn bind(&mut self, values: &[(&str, TermKind<'a>)]) -> bool {
        let substitution = Substitution(values);
        match self {
            Self::Tell { path, .. } => substitution.path(path),
            Self::Ask(question) | Self::AskAs { question, .. } => {
                substitution.path(&mut question.path)
            }
            Self::Now(facts) => substitution.literals(facts),
            Self::Assume(literal)
            | Self::Why(literal)
            | Self::WhyAs { literal, .. }
            | Self::WhyNot(literal)
            | Self::Retract(Retraction::Fact(literal)) => substitution.literal(literal),
            Self::Suppose { literal, ask } => {
                substitution.literal(literal);
                substitution.path(&mut ask.path);
            }
            Self::WhatIf { trials, ask } => {
                for trial in trials {
                    if let Trial::Tell(it) | Trial::Now(it) | Trial::Retract(Retraction::Fact(it)) =
                        trial
                    {
                        substitution.literal(it);
                    }
                }
                substitution.path(&mut ask.path);
            }
            _ => return false,
        }
        true
    }
}

/// Replaces variables by constants. It ignores shadowing, so nothing that it is applied to may
/// introduce one of those variables again.
struct Substitution<'n, 'a>(&'n [(&'n str, TermKind<'a>)]);

impl<'a> Substitution<'_, 'a> {
    fn value(&self, variable: &str) -> Option<&TermKind<'a>> {
        self.0.iter().find(|(name, _)| *name == variable).map(|(_, value)| value)
    }

    /// Replaces a variable that stands as a slot or as the symbol of a term.
    fn symbol(&self, symbol: &mut Name<'a>, is_variable: &mut bool) {
        if *is_variable && let Some(TermKind::Name(name)) = self.value(&symbol.text) {
            symbol.text = name.clone();
            *is_variable = false;
        }
    }

    fn path(&self, path: &mut [Step<'a>]) {
        for step in path {
            match step {
                Step::Literal(literal) | Step::Known(literal) | Step::Unless(literal) => {
                    self.literal(literal)
                }
                Step::Compare(comparison) => {
                    self.term(&mut comparison.left);
                    self.term(&mut comparison.right);
                }
                Step::Test(test) => test.args.iter_mut().for_each(|arg| self.term(arg)),
                Step::In(among) => {
                    self.term(&mut among.term);
                    for member in &mut among.members {
                        if let Member::Constant(term) = member {
                            self.term(term);
                        }
                    }
                }
                Step::Or(it) => it.branches.iter_mut().for_each(|branch| self.path(branch)),
                Step::UnlessPath(inner) => self.path(&mut inner.path),
                Step::Optional(inner) => {
                    self.path(&mut inner.path);
                    // Its first step may no longer bind a variable. In a second pair of
                    // parentheses, it still prints as a path.
                    if inner.path.len() > 1 {
                        let branches = vec![std::mem::take(&mut inner.path)];
                        inner.path.push(Step::Or(Disjunction { branches, span: inner.span }));
                    }
                }
                Step::Every(every) => {
                    self.term(&mut every.set);
                    self.path(&mut every.path);
                }
                Step::Describe(description) => self.literals(&mut description.literals),
            }
        }
    }

    fn literals(&self, literals: &mut [Literal<'a>]) {
        literals.iter_mut().for_each(|literal| self.literal(literal));
    }

    fn literal(&self, literal: &mut Literal<'a>) {
        self.symbol(&mut literal.slot, &mut literal.slot_is_variable);
        literal.args.iter_mut().for_each(|term| self.term(term));
    }

    fn term(&self, term: &mut Term<'a>) {
        match &mut term.kind {
            TermKind::Variable(name) if let Some(value) = self.value(name) => {
                term.kind = value.clone()
            }
            TermKind::Name(_) | TermKind::Number(_) | TermKind::Variable(_) | TermKind::Any => {}
            TermKind::Negate(inner) => self.term(inner),
            TermKind::Call(_, args) => args.iter_mut().for_each(|arg| self.term(arg)),
            TermKind::Binary(_, operands) => operands.iter_mut().for_each(|term| self.term(term)),
            TermKind::Aggregate(aggregate) => self.path(&mut aggregate.path),
            TermKind::Compound(parts) => *parts = self.compound(std::mem::take(parts).into_vec()),
            TermKind::Of(parts) => parts.1.iter_mut().for_each(|owner| self.term(owner)),
        }
    }

    /// Keeps the list of parts flat, even if a value is a compound term itself.
    fn compound(&self, parts: Vec<Part<'a>>) -> Box<[Part<'a>]> {
        let mut flat = Vec::with_capacity(parts.len());
        for mut part in parts {
            match &mut part {
                Part::Leaf(leaf) => self.term(leaf),
                Part::Symbol { name, is_variable, .. } => self.symbol(name, is_variable),
            }
            match part {
                Part::Leaf(Term { kind: TermKind::Compound(inner), .. }) => flat.extend(inner),
                other => flat.push(other),
            }
        }
        flat.into()
    }
}

/// Returns `text` with each variable replaced by its value, if it has one. `value` is given the
/// variable's name without the `?`.
pub fn substitute(text: &str, value: impl Fn(&str) -> Option<String>) -> String {
    let mut result = String::with_capacity(text.len());
    let (mut at, mut copied) = (0, 0);
    loop {
        let next = token(text, at, false);
        at = next.span.end;
        if next.kind == Kind::End {
            return result + &text[copied..];
        }
        if next.kind == Kind::Variable
            && let Some(value) = value(&nfc(&next.text(text)[1..]))
        {
            result.extend([&text[copied..next.span.start], &value]);
            copied = at;
        }
    }
}
