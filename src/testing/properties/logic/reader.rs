//! Converts the syntax tree into plain terms, literals and rules.

use super::scoping::{Bound, resolve_scopes};
use super::{
    Aggregate, Declarations, Frame, Literal, Predicate, Rest, Rule, Step, Symbol, Term, Test,
};
use crate::syntax::Number;
use crate::syntax::ast::{self, Conclusion, Member, Operator, RuleKind, Sign, TermKind};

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
    let mut steps = read_steps(path);
    resolve_scopes(&mut steps, Bound::new());
    steps
}

fn read_steps(path: &[ast::Step]) -> Vec<Step> {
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
            ast::Step::UnlessPath(inner) => Step::UnlessPath(read_steps(&inner.path)),
            ast::Step::Optional(inner) => Step::Optional(read_steps(&inner.path)),
            ast::Step::Or(group) if group.branches.len() == 1 => {
                steps.extend(read_steps(&group.branches[0]));
                continue;
            }
            ast::Step::Or(group) => {
                Step::Or(group.branches.iter().map(|branch| read_steps(branch)).collect())
            }
            ast::Step::Test(test) => Step::Test(Test {
                sign: test.sign,
                predicate: Predicate::Function(
                    test.function.built_in().expect("only built-in tests are generated"),
                ),
                args: test.args.iter().map(|arg| read_term(arg, &mut steps)).collect(),
            }),
            ast::Step::In(among) => {
                let mut args = vec![read_term(&among.term, &mut steps)];
                args.extend(among.members.iter().flat_map(|it| read_member(it, &mut steps)));
                Step::Test(Test { sign: among.sign, predicate: Predicate::In, args })
            }
            ast::Step::Describe(description) => {
                steps.extend(description.literals.iter().map(read_literal).map(Step::Ask));
                continue;
            }
            // An `every` step binds nothing, and never occurs in a rule.
            ast::Step::Every(_) => continue,
        };
        steps.push(step);
    }
    steps
}

fn read_member(member: &Member, lifted: &mut Vec<Step>) -> Vec<Term> {
    match member {
        Member::Constant(term) => vec![read_term(term, lifted)],
        Member::Range { first, last, .. } => {
            (*first..=*last).map(|n| Term::Frame(Frame::Number(Number::Integer(n)))).collect()
        }
    }
}

/// Converts a rule whose key has no `given` argument.
pub fn read_rule(rule: &ast::Rule) -> Rule {
    read_rule_under(rule, &Declarations::default())
}

/// Converts a rule. The set of `rule for S` becomes the first step of the path.
pub fn read_rule_under(rule: &ast::Rule, declared: &Declarations) -> Rule {
    let mut path = read_steps(&rule.path);
    let key = lift_literal(&rule.key, &mut path);
    if let (Some(set), Some(frame)) = (&rule.set, key.args.first()) {
        let args = vec![frame.clone(), Term::Frame(set.into())];
        path.insert(0, Step::Known(Literal { sign: Sign::Positive, slot: "isa".into(), args }));
    }
    let mut rest = match &rule.kind {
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
    let inputs = if rest.if_added { key.args.iter().collect() } else { declared.inputs(&key) };
    resolve_scopes(&mut rest.path, inputs.into_iter().flat_map(Term::variables).collect());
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
        TermKind::Call(function, args) => Term::Call(
            function.built_in().expect("only built-in functions are generated"),
            args.iter().map(|arg| read_term(arg, lifted)).collect(),
        ),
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
                over: aggregate
                    .over
                    .iter()
                    .map(|it| Term::Variable(it.text.as_ref().into()))
                    .collect(),
                path: read_steps(&aggregate.path),
            }));
            Term::Variable(nameless())
        }
    }
}
