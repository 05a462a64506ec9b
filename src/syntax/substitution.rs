//! Substitutes values for variables, in a rule over slots and in source text.

use std::borrow::Cow;

use super::ast::{
    Conclusion, Literal, Member, Name, Part, Rule, RuleKind, Sign, Step, Term, TermKind,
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
        let substitution = SlotSubstitution { variable: &over.text, slot };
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
            Term { kind: TermKind::Name(substitution.name()), span: over.span },
            Term { kind: TermKind::Name(set.text.clone()), span: set.span },
        ];
        let slot = Name { text: "isa".into(), span: set.span };
        let guard =
            Literal { sign: Sign::Positive, slot, slot_is_variable: false, args, span: set.span };
        rule.path.insert(0, Step::Known(guard));
        rule
    }
}

/// Replaces one variable by the name of a slot. There is no shadowing to consider, because the
/// grammar lets nothing in the rule introduce that variable again.
struct SlotSubstitution<'n> {
    variable: &'n str,
    slot: &'n str,
}

impl SlotSubstitution<'_> {
    fn name(&self) -> Cow<'static, str> {
        Cow::Owned(self.slot.to_owned())
    }

    fn path(&self, path: &mut [Step<'_>]) {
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
                Step::UnlessPath(inner) | Step::Optional(inner) => self.path(&mut inner.path),
                Step::Every(every) => {
                    self.term(&mut every.set);
                    self.path(&mut every.path);
                }
                Step::Describe(description) => self.literals(&mut description.literals),
            }
        }
    }

    fn literals(&self, literals: &mut [Literal<'_>]) {
        literals.iter_mut().for_each(|literal| self.literal(literal));
    }

    fn literal(&self, literal: &mut Literal<'_>) {
        if std::mem::take(&mut literal.slot_is_variable) {
            literal.slot.text = self.name();
        }
        literal.args.iter_mut().for_each(|term| self.term(term));
    }

    fn term(&self, term: &mut Term<'_>) {
        match &mut term.kind {
            TermKind::Variable(name) if name == self.variable => {
                term.kind = TermKind::Name(self.name())
            }
            TermKind::Name(_) | TermKind::Number(_) | TermKind::Variable(_) | TermKind::Any => {}
            TermKind::Negate(inner) => self.term(inner),
            TermKind::Call(_, args) => args.iter_mut().for_each(|arg| self.term(arg)),
            TermKind::Binary(_, operands) => operands.iter_mut().for_each(|term| self.term(term)),
            TermKind::Aggregate(aggregate) => self.path(&mut aggregate.path),
            TermKind::Compound(parts) => parts.iter_mut().for_each(|part| match part {
                Part::Leaf(leaf) => self.term(leaf),
                Part::Symbol { name, is_variable, .. }
                    if *is_variable && name.text == self.variable =>
                {
                    name.text = self.name();
                    *is_variable = false;
                }
                Part::Symbol { .. } => {}
            }),
            TermKind::Of(parts) => parts.1.iter_mut().for_each(|owner| self.term(owner)),
        }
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
