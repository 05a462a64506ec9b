//! The words of a statement, each with what it does there.

use rustc_hash::FxHashSet;

use crate::syntax::ast::{
    self, Comparison, Conclusion, Count, Facet, Formula, Frames, Literal, Member, Name, Range,
    Retraction, Rule, RuleKind, Shape, Sign, Span, Statement, Step, Term, TermKind, Trial,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Declared,
    Told,
    Concluded,
    /// The word is in a clue, an axiom or a supposition, from which a fact of either sign may come.
    Posited,
    /// The word is in the path of a rule.
    Read,
    Asked,
    /// The word is in a statement that needs no fact about it.
    Named,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Slot {
        sign: Sign,
        arity: Option<usize>,
    },
    Name,
    /// A name where only a set can stand.
    Set,
    Variable,
    /// The set of a `member` step that has no `known`. It comes as a `Set` too.
    ListedSet,
}

pub struct Mention<'s> {
    pub text: &'s str,
    pub span: Span,
    pub part: Part,
    pub role: Role,
}

/// Lists the words of a statement in the order in which they are written.
pub fn of<'s>(statement: &'s Statement<'_>) -> Vec<Mention<'s>> {
    let mut found = Mentions(Vec::new());
    found.statement(statement);
    found.0
}

struct Mentions<'s>(Vec<Mention<'s>>);

impl<'s> Mentions<'s> {
    fn word(&mut self, name: &'s Name<'_>, part: Part, role: Role) {
        self.0.push(Mention { text: &name.text, span: name.span, part, role });
    }

    fn words(&mut self, names: impl IntoIterator<Item = &'s Name<'s>>, part: Part, role: Role) {
        names.into_iter().for_each(|name| self.word(name, part, role));
    }

    fn statement(&mut self, statement: &'s Statement<'_>) {
        let slot = |arity| Part::Slot { sign: Sign::Positive, arity };
        match statement {
            Statement::Tell { path, .. } => self.tell(path),
            Statement::Rule(rule) => self.rule(rule),
            Statement::Local(rule) => {
                rule.premises.iter().for_each(|it| self.literal(it, Role::Read));
                rule.conclusions.iter().for_each(|it| self.literal(it, Role::Concluded));
            }
            Statement::Partition { regions, .. } => {
                for region in regions {
                    self.words(&region.slot, slot(None), Role::Named);
                    match &region.frames {
                        Frames::All => {}
                        Frames::In(set) => self.word(set, Part::Set, Role::Named),
                        Frames::One(frame) => self.term(frame, Role::Named),
                    }
                }
            }
            Statement::Set { name, members } => {
                self.word(name, Part::Set, Role::Declared);
                for member in members {
                    if let Member::Constant(term) = member {
                        self.term(term, Role::Declared);
                    }
                }
            }
            Statement::Slot { name, args, facets, .. } => {
                self.word(name, slot(Some(args.len())), Role::Declared);
                self.words(args.iter().flatten(), Part::Set, Role::Concluded);
                for (facet, _) in facets {
                    if let Facet::Inverse(other) | Facet::Implies(other) = facet {
                        self.word(other, slot(Some(args.len())), Role::Declared);
                    }
                }
            }
            Statement::Unknown(names) => self.words(names, Part::Name, Role::Declared),
            Statement::Rdf { name, .. } => self.word(name, Part::Name, Role::Declared),
            Statement::Phrase { slot: name, arity, .. } => {
                self.word(name, slot(Some(*arity)), Role::Declared)
            }
            Statement::Constraint { literal, condition } => {
                self.literal(literal, Role::Declared);
                self.formula(condition, Role::Named);
            }
            Statement::Axiom(sentence) | Statement::Clue(sentence) => {
                self.formula(&sentence.formula, Role::Posited)
            }
            Statement::Import(import) => {
                if let Some(table) = &import.table {
                    if let Shape::Facts(name) = &table.shape {
                        self.word(name, slot(None), Role::Told);
                    }
                    self.words(
                        table.columns.iter().flat_map(|pick| &pick.slot),
                        slot(None),
                        Role::Told,
                    );
                }
            }
            Statement::Reply { replies, .. } => {
                replies.iter().for_each(|it| self.literal(it, Role::Told))
            }
            Statement::Assume(literal) => self.literal(literal, Role::Posited),
            Statement::Suppose { literal, ask } => {
                self.literal(literal, Role::Posited);
                self.path(&ask.path, Role::Asked);
            }
            Statement::WhatIf { trials, ask } => {
                for trial in trials {
                    match trial {
                        Trial::Tell(literal) | Trial::Now(literal) => {
                            self.literal(literal, Role::Told)
                        }
                        Trial::Retract(Retraction::Fact(literal)) => {
                            self.literal(literal, Role::Named)
                        }
                        Trial::Retract(_) => {}
                    }
                }
                self.path(&ask.path, Role::Asked);
            }
            Statement::Now(facts) => facts.iter().for_each(|it| self.literal(it, Role::Told)),
            Statement::Ask(question) | Statement::AskAs { question, .. } => {
                self.path(&question.path, Role::Asked)
            }
            Statement::Questions(path)
            | Statement::Hint(path)
            | Statement::GoalQuestion { path, .. }
            | Statement::Solve(path) => self.path(path, Role::Asked),
            Statement::Why(literal)
            | Statement::WhyNot(literal)
            | Statement::WhyAs { literal, .. } => {
                self.literal(literal, Role::Asked);
            }
            Statement::Relevant { form, .. } | Statement::Prepare { form, .. } => {
                self.path(form, Role::Named)
            }
            // A formula may be true by its form alone, so it needs no facts.
            Statement::Decide(formula) | Statement::Could(formula) => {
                self.formula(formula, Role::Named)
            }
            Statement::Show(frame) | Statement::ShowAs { frame, .. } => {
                self.term(frame, Role::Asked)
            }
            Statement::Check(names) | Statement::Goal(names) | Statement::Solution(names) => {
                self.words(names, slot(None), Role::Named)
            }
            Statement::Grid(name) | Statement::Rules(name) => {
                self.words(name, slot(None), Role::Named)
            }
            Statement::Export { only: Some((_, name)), .. } => {
                self.word(name, slot(None), Role::Named)
            }
            Statement::Quietly(inner) => self.statement(inner),
            _ => {}
        }
    }

    /// A literal that binds a variable is asked, and the others are told.
    fn tell(&mut self, path: &'s [Step<'_>]) {
        let mut bound = FxHashSet::default();
        for step in path {
            let is_open = |term: &Term<'_>| match &term.kind {
                TermKind::Variable(name) => !bound.contains(name.as_ref()),
                kind => matches!(kind, TermKind::Any),
            };
            let before = self.0.len();
            match step {
                Step::Literal(literal)
                    if !literal.args.iter().flat_map(Term::leaves).any(is_open) =>
                {
                    self.literal(literal, Role::Told)
                }
                Step::Describe(_) => self.step(step, Role::Told),
                _ => self.step(step, Role::Asked),
            }
            bound.extend(
                self.0[before..].iter().filter(|it| it.part == Part::Variable).map(|it| it.text),
            );
        }
    }

    fn rule(&mut self, rule: &'s Rule<'_>) {
        self.words(&rule.over, Part::Variable, Role::Declared);
        self.words(&rule.set, Part::Set, Role::Read);
        let RuleKind::IfAdded(conclusions) = &rule.kind else {
            self.literal(&rule.key, Role::Concluded);
            return self.path(&rule.path, Role::Read);
        };
        self.literal(&rule.key, Role::Read);
        self.path(&rule.path, Role::Read);
        for conclusion in conclusions {
            match conclusion {
                Conclusion::Literal(literal) => self.literal(literal, Role::Concluded),
                Conclusion::Describe(description) => {
                    self.words(&description.variables, Part::Variable, Role::Declared);
                    description.literals.iter().for_each(|it| self.literal(it, Role::Concluded));
                }
            }
        }
    }

    fn path(&mut self, path: &'s [Step<'_>], role: Role) {
        path.iter().for_each(|step| self.step(step, role));
    }

    fn step(&mut self, step: &'s Step<'_>, role: Role) {
        match step {
            Step::Known(literal) => self.literal(literal, role),
            Step::Literal(literal) | Step::Unless(literal) => {
                if let ("member", Sign::Positive, [Term { kind: TermKind::Name(text), .. }, _]) =
                    (&*literal.slot.text, literal.sign, &literal.args[..])
                {
                    self.0.push(Mention { text, span: literal.span, part: Part::ListedSet, role });
                }
                self.literal(literal, role);
            }
            Step::Compare(comparison) => self.comparison(comparison, role),
            Step::Test(_) | Step::In(_) | Step::Or(_) | Step::UnlessPath(_) | Step::Optional(_) => {
                step.terms().into_iter().for_each(|term| self.term(term, role));
                step.paths().iter().for_each(|path| self.path(path, role));
            }
            Step::Every(every) => {
                self.word(&every.variable, Part::Variable, Role::Declared);
                self.term(&every.set, role);
                self.path(&every.path, role);
            }
            Step::Describe(description) => {
                self.words(&description.variables, Part::Variable, Role::Declared);
                description.literals.iter().for_each(|it| self.literal(it, role));
            }
        }
    }

    fn formula(&mut self, formula: &'s Formula<'_>, role: Role) {
        match formula {
            Formula::Truth(_) => {}
            Formula::Literal(literal) => self.literal(literal, role),
            Formula::Compare(comparison) => self.comparison(comparison, role),
            Formula::Different(terms) | Formula::Test(ast::Test { args: terms, .. }) => {
                terms.iter().for_each(|term| self.term(term, role))
            }
            Formula::Not(inner) => self.formula(inner, role),
            Formula::And(parts) | Formula::Or(parts) => {
                parts.iter().for_each(|it| self.formula(it, role))
            }
            Formula::Implies(sides) | Formula::Iff(sides) => {
                sides.iter().for_each(|it| self.formula(it, role))
            }
            Formula::Quantified(quantified) => {
                if let Some(Count::Variable(count)) = quantified.quantifier.count() {
                    self.word(count, Part::Variable, role);
                }
                let ranges = quantified.over.iter().flat_map(|(_, range)| range);
                ranges.for_each(|range| self.range(range, role));
                self.formula(&quantified.body, role);
            }
        }
    }

    fn range(&mut self, range: &'s Range<'_>, role: Role) {
        match range {
            Range::Named(set) => self.word(set, Part::Set, Role::Named),
            Range::Variable(set) => self.word(set, Part::Variable, role),
            Range::Listed(members, _) => {
                for member in members {
                    if let Member::Constant(term) = member {
                        self.term(term, role);
                    }
                }
            }
        }
    }

    fn comparison(&mut self, comparison: &'s Comparison<'_>, role: Role) {
        self.term(&comparison.left, role);
        self.term(&comparison.right, role);
    }

    fn literal(&mut self, literal: &'s Literal<'_>, role: Role) {
        let slot = Part::Slot { sign: literal.sign, arity: Some(literal.args.len()) };
        self.word(
            &literal.slot,
            if literal.slot_is_variable { Part::Variable } else { slot },
            role,
        );
        for (place, term) in literal.args.iter().enumerate() {
            match (&term.kind, literal.slot.text.as_ref(), place) {
                (TermKind::Name(text), "isa", 1)
                | (TermKind::Name(text), "member", 0)
                | (TermKind::Name(text), "subset" | "disjoint", _) => {
                    self.0.push(Mention { text, span: term.span, part: Part::Set, role });
                }
                _ => self.term(term, role),
            }
        }
    }

    fn term(&mut self, term: &'s Term<'_>, role: Role) {
        // An `of` or an aggregate is looked up, wherever it stands.
        let inner = match role {
            Role::Concluded => Role::Read,
            Role::Told => Role::Asked,
            other => other,
        };
        match &term.kind {
            TermKind::Name(text) => {
                self.0.push(Mention { text, span: term.span, part: Part::Name, role })
            }
            TermKind::Variable(text) => {
                self.0.push(Mention { text, span: term.span, part: Part::Variable, role })
            }
            TermKind::Number(_) | TermKind::Any => {}
            TermKind::Compound(parts) => parts.iter().for_each(|part| match part {
                ast::Part::Symbol { name, is_variable: true, .. } => {
                    self.word(name, Part::Variable, role)
                }
                ast::Part::Symbol { name, .. } => self.word(name, Part::Name, role),
                ast::Part::Leaf(leaf) => self.term(leaf, role),
            }),
            TermKind::Negate(operand) => self.term(operand, role),
            TermKind::Call(_, args) => args.iter().for_each(|arg| self.term(arg, role)),
            TermKind::Binary(_, sides) => sides.iter().for_each(|side| self.term(side, role)),
            TermKind::Aggregate(aggregate) => {
                self.words(&aggregate.over, Part::Variable, Role::Declared);
                self.path(&aggregate.path, inner);
            }
            TermKind::Of(of) => {
                let arity = Some(of.1.len() + 1);
                self.word(&of.0, Part::Slot { sign: Sign::Positive, arity }, inner);
                of.1.iter().for_each(|owner| self.term(owner, inner));
            }
        }
    }
}
