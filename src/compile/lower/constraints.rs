//! The lowering of a `constraint` statement.

use super::context::{Context, Need, Purpose};
use super::lowerer::Lowerer;
use super::syntax_tree::{is_constant, is_constant_term};
use crate::compile::compiler::Compiler;
use crate::compile::constraint::{Condition, Constraint};
use crate::compile::rule::{Comparison, Var};
use crate::compile::schema::Lowered;
use crate::store::Val;
use crate::syntax::ast::{self, Formula, Literal, Sign, Span, Term, TermKind};
use crate::syntax::{Code, Diagnostic, Remark};

/// Lowers `constraint LITERAL: FORMULA`. Each argument of the literal must be a distinct variable
/// or `_`, so that variables are numbered by their places.
pub fn lower_constraint(
    compiler: &mut Compiler<'_>,
    literal: &Literal<'_>,
    formula: &Formula<'_>,
) -> Lowered<Constraint> {
    let mut lowerer = Lowerer::new(compiler, Purpose::Tell, Context::Fact);
    let rel = lowerer.relation(literal)?;
    if literal.sign == Sign::Negative || rel.slot().is_built_in() || literal.args.is_empty() {
        let remark = Remark::new(
            "a constraint is on the positive facts of a slot of your own, with arguments",
        );
        let help = "anything else can be forbidden by a rule: `PATH -> false.`";
        return Err(remark.at(literal.span, "").help(help).error(Code::Unsupported));
    }
    for term in &literal.args {
        if !lowerer.is_unbound(term) {
            let remark =
                Remark::new("each argument of a constraint is a variable of its own, or `_`");
            let help =
                "say the rest after the colon, as in `constraint p(?x, ?y): ?x != 3 or ?y > 0`";
            return Err(remark.at(term.span, "").help(help).error(Code::Syntax));
        }
        lowerer.open_arg(term)?;
    }
    let condition = lowerer.condition(formula, literal.span)?;
    Ok(Constraint { rel, condition, text: format!("constraint {literal}: {formula}") })
}

impl<'s> Lowerer<'_, 's> {
    /// Lowers the formula of a constraint. An error is reported at `span` if the part at fault has
    /// no span of its own.
    fn condition(&mut self, formula: &'s Formula<'s>, span: Span) -> Lowered<Condition> {
        let mut all = |parts: &'s [Formula<'s>]| {
            parts.iter().map(|it| self.condition(it, span)).collect::<Lowered<_>>()
        };
        match formula {
            Formula::And(parts) => all(parts).map(Condition::All),
            Formula::Or(parts) => all(parts).map(Condition::Any),
            Formula::Compare(comparison) => {
                self.plain_comparison(comparison).map(Condition::Compare)
            }
            Formula::Test(test) => self.plain_test(test).map(Condition::Compare),
            Formula::Literal(literal) => {
                self.membership(literal).map(|(var, set)| Condition::In(var, set))
            }
            _ => Err(not_a_condition(span)),
        }
    }

    /// Lowers `isa(?x, SET)`, the only literal that a constraint may contain.
    fn membership(&mut self, literal: &'s Literal<'s>) -> Lowered<(Var, Val)> {
        match (&*literal.slot.text, literal.sign, &literal.args[..]) {
            ("isa", Sign::Positive, [frame @ Term { kind: TermKind::Variable(name), .. }, set])
                if is_constant(set) =>
            {
                self.check_plain(frame)?;
                let var = self.find_variable(name).ok_or_else(|| not_a_condition(frame.span))?;
                Ok((var, self.compiler.constant(set, self.mention())))
            }
            _ => Err(not_a_condition(literal.span)),
        }
    }

    /// Lowers a comparison that binds nothing and adds no step.
    pub(super) fn plain_comparison(&mut self, it: &'s ast::Comparison<'s>) -> Lowered<Comparison> {
        [&it.left, &it.right].into_iter().try_for_each(|side| self.check_plain(side))?;
        let sides =
            [self.expr(&it.left, Need::Comparison)?, self.expr(&it.right, Need::Comparison)?];
        Ok(Comparison { comparator: it.comparator, sides, numbers_only: it.numbers_only })
    }

    pub(super) fn plain_test(&mut self, test: &'s ast::Test<'s>) -> Lowered<Comparison> {
        test.args.iter().try_for_each(|arg| self.check_plain(arg))?;
        self.test(test)
    }

    /// Refuses a term that is anything more than arithmetic on constants and the literal's
    /// variables.
    fn check_plain(&self, term: &Term<'_>) -> Lowered<()> {
        match &term.kind {
            TermKind::Negate(inner) => self.check_plain(inner),
            TermKind::Call(_, args) => args.iter().try_for_each(|arg| self.check_plain(arg)),
            TermKind::Binary(_, sides) => sides.iter().try_for_each(|side| self.check_plain(side)),
            _ if self.is_unbound(term) => {
                let remark =
                    Remark::new(format!("`{term}` is not among the variables of the literal"))
                        .at(term.span, "");
                Err(remark.help("compare only the literal's own arguments").error(Code::Unsafe))
            }
            _ if matches!(term.kind, TermKind::Variable(_)) || is_constant_term(term) => Ok(()),
            _ => {
                let remark = Remark::new(
                    "only the literal's variables, names, numbers and sums of them can be compared here",
                );
                Err(remark.at(term.span, "").help("a rule can say more").error(Code::Unsupported))
            }
        }
    }
}

fn not_a_condition(span: Span) -> Diagnostic {
    Remark::new("a constraint is made of comparisons, tests and `isa(?x, SET)`, joined by `and` and `or`, with no `not`")
        .at(span, "")
        .help("anything else can be forbidden by a rule: `PATH -> false.`")
        .error(Code::Unsupported)
}
