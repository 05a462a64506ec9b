//! Visits the parts of a syntax tree, for the passes that care about only a few kinds of part.

use smallvec::{SmallVec, smallvec};

use super::{
    Comparator, Conclusion, Formula, Literal, Member, Retraction, Rule, RuleKind, Statement, Step,
    Term, TermKind, Trial,
};

impl<'a> Term<'a> {
    /// Visits this term, and each one inside it.
    #[inline(always)]
    pub fn each_term<'s>(&'s self, visit: &mut impl FnMut(&'s Term<'a>)) {
        visit(self);
        // Most terms are plain, and every statement is walked, so those cost no call.
        if !matches!(self.kind, TermKind::Name(_) | TermKind::Number(_) | TermKind::Variable(_)) {
            self.each_inner_term(visit);
        }
    }

    fn each_inner_term<'s>(&'s self, visit: &mut impl FnMut(&'s Term<'a>)) {
        match &self.kind {
            TermKind::Name(_) | TermKind::Number(_) | TermKind::Variable(_) | TermKind::Any => {}
            TermKind::Negate(inner) => inner.each_term(visit),
            TermKind::Call(_, args) => args.iter().for_each(|it| it.each_term(visit)),
            TermKind::Binary(_, sides) => sides.iter().for_each(|it| it.each_term(visit)),
            TermKind::Of(of) => of.1.iter().for_each(|it| it.each_term(visit)),
            TermKind::Compound(_) => self.leaves().for_each(|it| it.each_term(visit)),
            TermKind::Aggregate(it) => it.path.iter().for_each(|it| it.each_term(visit)),
        }
    }
}

impl<'a> Literal<'a> {
    #[inline(always)]
    fn each_term<'s>(&'s self, visit: &mut impl FnMut(&'s Term<'a>)) {
        self.args.iter().for_each(|it| it.each_term(visit));
    }
}

impl<'a> Step<'a> {
    /// Returns the step's own terms, without those of its inner paths.
    pub fn terms(&self) -> SmallVec<[&Term<'a>; 4]> {
        match self {
            Self::Literal(it) | Self::Known(it) | Self::Unless(it) => it.args.iter().collect(),
            Self::Compare(it) => smallvec![&it.left, &it.right],
            Self::Test(it) => it.args.iter().collect(),
            Self::In(it) => {
                [&it.term].into_iter().chain(it.members.iter().filter_map(Member::term)).collect()
            }
            Self::Every(it) => smallvec![&it.set],
            Self::Describe(it) => it.literals.iter().flat_map(|it| &it.args).collect(),
            Self::Or(_) | Self::UnlessPath(_) | Self::Optional(_) => SmallVec::new(),
        }
    }

    /// Returns the paths that stand directly in the step, without those of its aggregates.
    pub fn paths(&self) -> &[Vec<Step<'a>>] {
        match self {
            Self::Or(it) => &it.branches,
            Self::UnlessPath(it) | Self::Optional(it) => std::slice::from_ref(&it.path),
            Self::Every(it) => std::slice::from_ref(&it.path),
            _ => &[],
        }
    }

    /// Visits every term in the step, at any depth.
    #[inline(always)]
    pub fn each_term<'s>(&'s self, visit: &mut impl FnMut(&'s Term<'a>)) {
        match self {
            Self::Literal(literal) => literal.each_term(visit),
            _ => self.each_term_of_other(visit),
        }
    }

    fn each_term_of_other<'s>(&'s self, visit: &mut impl FnMut(&'s Term<'a>)) {
        match self {
            Self::Compare(it) => [&it.left, &it.right].iter().for_each(|it| it.each_term(visit)),
            _ => {
                self.terms().into_iter().for_each(|it| it.each_term(visit));
                self.paths().iter().flatten().for_each(|it| it.each_term(visit));
            }
        }
    }

    /// Whether the step has, at any depth, a comparison or an aggregate that was saved before
    /// dates had an order.
    pub fn has_numbers_only(&self) -> bool {
        let mut found = matches!(self, Self::Compare(it) if it.numbers_only);
        for term in self.terms() {
            term.each_term(&mut |it| {
                found |= matches!(&it.kind, TermKind::Aggregate(it) if it.numbers_only)
            });
        }
        found || self.paths().iter().flatten().any(Self::has_numbers_only)
    }

    /// Returns the variables that are sure to have a value after the step, if it is allowed where
    /// it stands. Those of an `or` are the ones that every branch binds.
    pub fn bound_variables(&self) -> Vec<&str> {
        let is_binding = match self {
            Self::Or(it) => {
                let mut branches = it.branches.iter().map(|it| variables_bound_by(it));
                let mut shared = branches.next().unwrap_or_default();
                branches.for_each(|other| shared.retain(|it| other.contains(it)));
                return shared;
            }
            Self::Compare(it) => it.comparator == Comparator::Equal,
            other => matches!(other, Self::Literal(_) | Self::Known(_) | Self::In(_)),
        };
        let leaves = self.terms().into_iter().filter(|_| is_binding).flat_map(Term::leaves);
        leaves.filter_map(Term::variable).collect()
    }
}

fn variables_bound_by<'s>(path: &'s [Step<'_>]) -> Vec<&'s str> {
    path.iter().flat_map(Step::bound_variables).collect()
}

impl<'a> Formula<'a> {
    fn each_term<'s>(&'s self, visit: &mut impl FnMut(&'s Term<'a>)) {
        match self {
            Self::Truth(_) => {}
            Self::Literal(literal) => literal.each_term(visit),
            Self::Compare(it) => [&it.left, &it.right].iter().for_each(|it| it.each_term(visit)),
            Self::Test(it) => it.args.iter().for_each(|it| it.each_term(visit)),
            Self::Different(terms) => terms.iter().for_each(|it| it.each_term(visit)),
            Self::Not(inner) => inner.each_term(visit),
            Self::And(parts) | Self::Or(parts) => parts.iter().for_each(|it| it.each_term(visit)),
            Self::Implies(sides) | Self::Iff(sides) => {
                sides.iter().for_each(|it| it.each_term(visit))
            }
            Self::Quantified(it) => it.body.each_term(visit),
        }
    }
}

impl<'a> Rule<'a> {
    /// Whether any part of the rule is one that `Step::has_numbers_only` looks for.
    pub fn has_numbers_only(&self) -> bool {
        let mut found = self.path.iter().any(Step::has_numbers_only);
        self.each_term(&mut |it| {
            found |= matches!(&it.kind, TermKind::Aggregate(it) if it.numbers_only)
        });
        found
    }

    fn each_term<'s>(&'s self, visit: &mut impl FnMut(&'s Term<'a>)) {
        self.key.each_term(visit);
        self.path.iter().for_each(|it| it.each_term(visit));
        let RuleKind::IfAdded(conclusions) = &self.kind else { return };
        for conclusion in conclusions {
            match conclusion {
                Conclusion::Literal(it) => it.each_term(visit),
                Conclusion::Describe(it) => it.literals.iter().for_each(|it| it.each_term(visit)),
            }
        }
    }
}

impl<'a> Statement<'a> {
    /// Visits every term that stands where arithmetic may, at any depth.
    #[inline]
    pub fn each_term<'s>(&'s self, visit: &mut impl FnMut(&'s Term<'a>)) {
        self.asked_path().into_iter().flatten().for_each(|it| it.each_term(visit));
        match self.without_quietly() {
            Self::Tell { path, .. }
            | Self::GoalQuestion { path, .. }
            | Self::Relevant { form: path, .. }
            | Self::Prepare { form: path, .. } => path.iter().for_each(|it| it.each_term(visit)),
            Self::Rule(rule) => rule.each_term(visit),
            Self::Assume(literal)
            | Self::Suppose { literal, .. }
            | Self::Why(literal)
            | Self::WhyAs { literal, .. }
            | Self::WhyNot(literal)
            | Self::Retract(Retraction::Fact(literal)) => literal.each_term(visit),
            Self::Now(literals) => literals.iter().for_each(|it| it.each_term(visit)),
            Self::Axiom(it) | Self::Clue(it) => it.formula.each_term(visit),
            Self::Constraint { condition: it, .. } | Self::Could(it) | Self::Decide(it) => {
                it.each_term(visit)
            }
            Self::WhatIf { trials, .. } => trials.iter().for_each(|trial| match trial {
                Trial::Tell(it) | Trial::Now(it) => it.each_term(visit),
                Trial::Retract(_) => {}
            }),
            _ => {}
        }
    }
}
