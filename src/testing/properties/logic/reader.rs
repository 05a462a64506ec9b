//! Converts the syntax tree into plain terms, literals and rules.

use super::{Aggregate, Frame, Literal, Rest, Rule, Step, Symbol, Term};
use crate::syntax::Number;
use crate::syntax::ast::{self, Conclusion, Operator, RuleKind, Sign, TermKind};

pub fn read_frame(term: &ast::Term) -> Frame {
    read_term(term, &mut Vec::new())
        .frame()
        .expect("the grammar allows only a constant here")
        .clone()
}

pub fn read_literal(literal: &ast::Literal) -> Literal {
    lift_literal(literal, &mut Vec::new())
}

pub fn read_path(path: &[ast::Step]) -> Vec<Step> {
    let mut steps = Vec::new();
    for step in path {
        let step = match step {
            ast::Step::Literal(literal) => Step::Ask(lift_literal(literal, &mut steps)),
            ast::Step::Known(literal) => Step::Known(lift_literal(literal, &mut steps)),
            ast::Step::Compare(test) => Step::Compare(
                read_term(&test.left, &mut steps),
                test.comparator,
                read_term(&test.right, &mut steps),
            ),
            ast::Step::Unless(literal) => Step::Unless(lift_literal(literal, &mut steps)),
            ast::Step::Describe(description) => {
                steps.extend(description.literals.iter().map(read_literal).map(Step::Ask));
                continue;
            }
            // An `every` step binds nothing, and never occurs in a rule.
            ast::Step::Every(_) => continue,
            other => unreachable!("no generated program has `{other}`"),
        };
        steps.push(step);
    }
    steps
}

/// Converts a rule. The set of `rule for S` becomes the first step of the path.
pub fn read_rule(rule: &ast::Rule) -> Rule {
    let mut path = read_path(&rule.path);
    let key = lift_literal(&rule.key, &mut path);
    if let (Some(set), Some(frame)) = (&rule.set, key.args.first()) {
        let args = vec![frame.clone(), Term::Frame(set.into())];
        path.insert(0, Step::Known(Literal { sign: Sign::Positive, slot: "isa".into(), args }));
    }
    let rest = match &rule.kind {
        RuleKind::IfNeeded => Rest { if_added: false, path, conclusions: vec![key.clone()] },
        RuleKind::Default => {
            path.push(Step::Unless(key.opposite()));
            Rest { if_added: false, path, conclusions: vec![key.clone()] }
        }
        RuleKind::IfAdded(heads) => {
            let literals = heads.iter().flat_map(|head| match head {
                Conclusion::Literal(literal) => std::slice::from_ref(literal),
                Conclusion::Describe(description) => &description.literals,
            });
            let conclusions = literals.map(|literal| lift_literal(literal, &mut path)).collect();
            Rest { if_added: true, path, conclusions }
        }
    };
    Rule { key, rest }
}

impl From<&ast::Name<'_>> for Frame {
    fn from(name: &ast::Name<'_>) -> Self {
        Self::Name(name.text.as_ref().into())
    }
}

fn lift_literal(literal: &ast::Literal, lifted: &mut Vec<Step>) -> Literal {
    let args = literal.args.iter().map(|arg| read_term(arg, lifted)).collect();
    Literal { sign: literal.sign, slot: literal.slot.text.as_ref().into(), args }
}

/// Converts a term. Each `of` and each aggregate becomes a step in `lifted`, and a variable takes
/// its place.
fn read_term(term: &ast::Term, lifted: &mut Vec<Step>) -> Term {
    let nameless = || Symbol::from(format!("#{}", term.span.start));
    match &term.kind {
        TermKind::Name(name) => Term::Frame(Frame::Name(name.as_ref().into())),
        TermKind::Number(number) => Term::Frame(Frame::Number(*number)),
        TermKind::Variable(name) => Term::Variable(name.as_ref().into()),
        TermKind::Compound(_) => Term::Frame(Frame::Name(term.to_string().as_str().into())),
        TermKind::Any => Term::Variable(nameless()),
        TermKind::Negate(inner) => {
            let zero = Term::Frame(Frame::Number(Number::Integer(0)));
            Term::Binary(Operator::Subtract, Box::new([zero, read_term(inner, lifted)]))
        }
        TermKind::Call(function, args) => {
            Term::Call(*function, args.iter().map(|arg| read_term(arg, lifted)).collect())
        }
        TermKind::Binary(operator, sides) => {
            Term::Binary(*operator, Box::new(sides.each_ref().map(|side| read_term(side, lifted))))
        }
        TermKind::Of(parts) => {
            let mut args: Vec<_> = parts.1.iter().map(|owner| read_term(owner, lifted)).collect();
            args.push(Term::Variable(nameless()));
            lifted.push(Step::Ask(Literal {
                sign: Sign::Positive,
                slot: parts.0.text.as_ref().into(),
                args,
            }));
            Term::Variable(nameless())
        }
        TermKind::Aggregate(aggregate) => {
            lifted.push(Step::Aggregate(Aggregate {
                result: nameless(),
                fold: aggregate.fold,
                over: aggregate.over.iter().map(|name| name.text.as_ref().into()).collect(),
                path: read_path(&aggregate.path),
            }));
            Term::Variable(nameless())
        }
    }
}
