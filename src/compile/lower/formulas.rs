//! The lowering of formulas. Names become frames, each variable is numbered by its depth in the
//! scope, and `_` and `of` become existential quantifiers.

use super::callees;
use super::ranges::{self, MAX_LISTED};
use super::syntax_tree::{is_constant, is_ground};
use super::unknown_names::{
    UnknownName, UnknownNames, excuse_compared_text, excuse_text, note_unknown,
};
use crate::compile::compiler::Compiler;
use crate::compile::formula::{Count, Formula, MAX_SCOPE, Quantified, Range};
use crate::compile::rule::{Arg, Comparison, Expr, Var};
use crate::compile::schema::Lowered;
use crate::compile::sentence::Sentence;
use crate::sorting::Sort;
use crate::store::{ClosedSet, Mention, SlotId, Val};
use crate::syntax::ast::{
    self, Comparator, Literal, Member, Name, Quantifier, Sign, Span, Term, TermKind,
};
use crate::syntax::{Code, Number, Quoted, Remark};

/// The most terms in one `different`, which is written out as a comparison for each pair.
const MAX_DIFFERENT: usize = 100;

/// A formula that is asked. Its free variables are numbered first, in order of appearance.
pub struct Query {
    /// The names of the free variables.
    pub free: Vec<String>,
    pub formula: Formula,
    /// The frames that are written as arguments, or compared.
    pub names: Vec<Val>,
}

/// Lowers an axiom or a clue. Also returns its names that no earlier statement had stated.
pub fn lower_sentence(
    compiler: &mut Compiler<'_>,
    sentence: &ast::Sentence<'_>,
) -> Lowered<(Sentence, UnknownNames)> {
    let mut lowerer = FormulaLowerer::new(compiler, Mention::Stated);
    let formula = lowerer.formula(&sentence.formula)?;
    let label = sentence.label.as_ref().map(|label| label.text.as_ref().into());
    let text = sentence.formula.to_string().into();
    Ok((Sentence { label, text, formula, names: lowerer.take_names() }, lowerer.unknown_names))
}

/// Lowers a formula that is asked. Also returns its names that no statement has stated.
pub fn lower_query(
    compiler: &mut Compiler<'_>,
    question: &ast::Formula<'_>,
) -> Lowered<(Query, UnknownNames)> {
    let mut lowerer = FormulaLowerer::new(compiler, Mention::Asked);
    let free = question.free_variables(MAX_SCOPE);
    free.iter()
        .try_for_each(|name| lowerer.introduce(Some(name), Range::Everything, None).map(drop))?;
    let formula = lowerer.formula(question)?;
    let free = free.into_iter().map(Into::into).collect();
    Ok((Query { free, formula, names: lowerer.take_names() }, lowerer.unknown_names))
}

/// The state of lowering one formula.
///
/// Invariant: `implicit`, `of_literals` and `wildcards` are empty between literals.
struct FormulaLowerer<'e, 's> {
    compiler: Compiler<'e>,
    mention: Mention,
    /// The name and range of each variable in scope, indexed by `Var`. An implicit variable has no
    /// name.
    scope: Vec<(Option<&'s str>, Range)>,
    /// How many members the sets that are written in place have had so far.
    listed: u64,
    /// The variable for each `_` and `of` in the current literal, with the set that it ranges over.
    implicit: Vec<(Var, Range)>,
    /// For each `of` in the current literal, the literal that gives its variable a value.
    of_literals: Vec<Formula>,
    /// The implicit variables that stand for `_`.
    wildcards: Vec<Var>,
    /// The frames that are written as arguments, or compared.
    names: Vec<Val>,
    unknown_names: UnknownNames,
}

impl<'e, 's> FormulaLowerer<'e, 's> {
    fn new(compiler: &'e mut Compiler<'_>, mention: Mention) -> Self {
        let (scope, implicit, of_literals, wildcards, names, unknown_names) = Default::default();
        Self {
            compiler: compiler.reborrow(),
            mention,
            scope,
            listed: 0,
            implicit,
            of_literals,
            wildcards,
            names,
            unknown_names,
        }
    }

    fn formula(&mut self, formula: &'s ast::Formula<'s>) -> Lowered<Formula> {
        Ok(match formula {
            ast::Formula::Truth(value) => Formula::Truth(*value),
            ast::Formula::Literal(literal) => {
                self.with_implicit_variables(|lowerer| lowerer.literal(literal))?
            }
            ast::Formula::Compare(it) => self.with_implicit_variables(|lowerer| {
                let sides = [lowerer.argument(&it.left)?, lowerer.argument(&it.right)?];
                excuse_compared_text(&mut lowerer.unknown_names, it);
                let ast::Comparison { comparator, numbers_only, .. } = *it;
                Ok(Formula::Compare(Comparison { comparator, sides, numbers_only }))
            })?,
            ast::Formula::Test(it) => self.with_implicit_variables(|lowerer| {
                let callee = callees::of_test(&lowerer.compiler.words.functions, it)?;
                let args = lowerer.arguments(&it.args)?;
                let test = Formula::Compare(Comparison::test(callee, args, Sign::Positive));
                Ok(if it.sign == Sign::Positive { test } else { test.negated() })
            })?,
            ast::Formula::Different(terms) => self.different(terms)?,
            ast::Formula::Not(inner) => self.formula(inner)?.negated(),
            ast::Formula::And(parts) => Formula::And(self.formulas(parts)?),
            ast::Formula::Or(parts) => Formula::Or(self.formulas(parts)?),
            ast::Formula::Implies(sides) => {
                self.formula(&sides[0])?.implies(self.formula(&sides[1])?)
            }
            ast::Formula::Iff(sides) => self.formula(&sides[0])?.iff(self.formula(&sides[1])?),
            ast::Formula::Quantified(it) => self.quantified(it)?,
        })
    }

    fn formulas(&mut self, parts: &'s [ast::Formula<'s>]) -> Lowered<Vec<Formula>> {
        parts.iter().map(|part| self.formula(part)).collect()
    }

    fn differ(&mut self, left: &'s Term<'s>, right: &'s Term<'s>) -> Lowered<Formula> {
        self.with_implicit_variables(|lowerer| {
            let sides = [lowerer.argument(left)?, lowerer.argument(right)?];
            Ok(Formula::Compare(Comparison::new(Comparator::Differ, sides)))
        })
    }

    /// Lowers `different` to a conjunction that has a `!=` for each pair of its terms.
    fn different(&mut self, terms: &'s [Term<'s>]) -> Lowered<Formula> {
        if let Some(extra) = terms.get(MAX_DIFFERENT) {
            let remark = Remark::new(format!("`different` takes at most {MAX_DIFFERENT} terms"));
            return Err(remark
                .at(extra.span, "one too many")
                .help("declare the slot `distinct`, or count with `atmost 1`")
                .error(Code::Limit));
        }
        if let Some(any) = terms.iter().find(|term| matches!(term.kind, TermKind::Any)) {
            let remark =
                Remark::new("`_` is nothing that others could differ from").at(any.span, "");
            return Err(remark
                .help("name it, as in `exists ?x in SET: different{?x, ...}`")
                .error(Code::Unsafe));
        }
        if let [only] = terms {
            // A lone term is in no pair, but its mistakes are still reported.
            self.differ(only, only)?;
            return Ok(Formula::Truth(true));
        }
        let mut pairs = Vec::new();
        for (at, left) in terms.iter().enumerate() {
            for right in &terms[at + 1..] {
                pairs.push(self.differ(left, right)?);
            }
        }
        Ok(Formula::And(pairs))
    }

    fn quantified(&mut self, it: &'s ast::Quantified<'s>) -> Lowered<Formula> {
        let outer = self.scope.len();
        let quantifier = it.quantifier.try_map(|count| self.count(count))?;
        let mut over = Vec::new();
        for (variable, range) in &it.over {
            if self.scope[outer..].iter().any(|(name, _)| *name == Some(&variable.text)) {
                let remark = Remark::new(format!("`?{}` is listed twice", variable.text))
                    .at(variable.span, "");
                return Err(remark
                    .help("give each variable a name of its own")
                    .error(Code::Syntax));
            }
            let range = range.as_ref().map_or(Ok(Range::Everything), |range| self.range(range))?;
            let var = self.introduce(Some(&variable.text), range.clone(), Some(variable.span))?;
            over.push((var, range));
        }
        let body = self.formula(&it.body)?;
        self.scope.truncate(outer);
        Ok(Formula::quantified(quantifier, over, body))
    }

    fn count(&self, count: &ast::Count<'_>) -> Lowered<Count> {
        match count {
            ast::Count::Fixed(count) => Ok(Count::Fixed(*count)),
            ast::Count::Variable(name) => {
                let var = self.variable(&name.text, name.span)?;
                let counts =
                    ranges::counts(self.compiler.schema(), name, &self.scope[var.index()].1)?;
                Ok(Count::Variable(var, counts))
            }
        }
    }

    fn range(&mut self, range: &ast::Range<'_>) -> Lowered<Range> {
        Ok(match range {
            ast::Range::Named(set) => Range::Named(self.name(&set.text, set.span)),
            ast::Range::Variable(name) => {
                let var = self.variable(&name.text, name.span)?;
                let sets = ranges::sets(self.compiler.schema(), name, &self.scope[var.index()].1)?;
                Range::Variable(var, sets)
            }
            ast::Range::Listed(members, span) => Range::Listed(self.listed(members, *span)?.into()),
        })
    }

    /// Lowers a set that is written in place. Its members join the domain of `decide`, as those of
    /// a declared set do.
    fn listed(&mut self, written: &[Member<'_>], span: Span) -> Lowered<ClosedSet> {
        self.listed = written.iter().map(ranges::size).fold(self.listed, u64::saturating_add);
        if self.listed > MAX_LISTED {
            return Err(ranges::too_many_listed(span));
        }
        let mut members = Vec::new();
        for member in written {
            match member {
                Member::Range { first, last, .. } => members.extend(
                    (*first..=*last).map(|it| self.compiler.words.number(Number::Integer(it))),
                ),
                Member::Constant(term) => {
                    let val = match &term.kind {
                        TermKind::Name(name) => self.name(name, term.span),
                        _ => self.compiler.constant(term, self.mention),
                    };
                    if self.compiler.store.coreference.is_unknown(val) {
                        return Err(ranges::unknown_listed(term));
                    }
                    members.push(val);
                }
            }
        }
        self.names.extend(&members);
        Ok(ClosedSet::new(members))
    }

    /// Returns the innermost variable of this name.
    fn variable(&self, name: &str, span: Span) -> Lowered<Var> {
        let found = self.scope.iter().rposition(|(bound, _)| *bound == Some(name));
        found.map(Var::at).ok_or_else(|| {
            Remark::new(format!("no quantifier binds `?{name}`"))
                .at(span, "")
                .help(format!("start with `forall ?{name} in SET:` or `exists ?{name} in SET:`"))
                .error(Code::Unsafe)
        })
    }

    /// Lowers a literal or a comparison with `read`, and quantifies the variables of its `_` and
    /// `of` existentially.
    fn with_implicit_variables(
        &mut self,
        read: impl FnOnce(&mut Self) -> Lowered<Formula>,
    ) -> Lowered<Formula> {
        let outer = self.scope.len();
        let formula = read(self)?;
        self.scope.truncate(outer);
        if self.implicit.is_empty() {
            return Ok(formula);
        }
        let exists = |over: Vec<_>, body, is_of_values| {
            let quantifier = Quantifier::Exists;
            if over.is_empty() {
                body
            } else {
                Formula::Quantified(Box::new(Quantified { quantifier, over, body, is_of_values }))
            }
        };
        let (wildcards, valued) =
            self.implicit.drain(..).partition(|(var, _)| self.wildcards.contains(var));
        self.wildcards.clear();
        // An `of` may have no value. The literal is then false and its negation true, so the
        // negation goes outside the quantifier.
        let (core, is_negated) = match formula {
            Formula::Not(core) => (*core, true),
            core => (core, false),
        };
        let whole =
            exists(valued, Formula::And(self.of_literals.drain(..).chain([core]).collect()), true);
        Ok(exists(wildcards, if is_negated { whole.negated() } else { whole }, false))
    }

    fn literal(&mut self, literal: &'s Literal<'s>) -> Lowered<Formula> {
        let slot = self.slot(&literal.slot, literal.args.len())?;
        let args: Vec<_> =
            literal.args.iter().map(|term| self.argument(term)).collect::<Lowered<_>>()?;
        // A question may name a frame outside a closed set, and is then answered `no`.
        if self.mention == Mention::Stated && !args.is_empty() {
            let written =
                |place: usize| args[place].as_const().filter(|_| is_constant(&literal.args[place]));
            self.compiler.schema().check_members(literal, slot.signed(literal.sign), written)?;
        }
        let atom = Formula::Atom(slot, args);
        Ok(if literal.sign == Sign::Positive { atom } else { atom.negated() })
    }

    /// Lowers a whole argument, or a side of a comparison. Arithmetic on numbers alone is replaced
    /// by its value.
    fn argument(&mut self, term: &'s Term<'s>) -> Lowered<Expr> {
        let mut expr = self.expr(term)?;
        let mut has_unknown = false;
        // An expression with an unknown is not evaluated, because which frame the unknown is may
        // change, and is for `decide` to say.
        let coreference = &self.compiler.store.coreference;
        expr.each_arg(&mut |arg| {
            has_unknown |= arg.as_const().is_some_and(|it| coreference.is_unknown(it))
        });
        if !has_unknown
            && is_ground(term)
            && let Some(value) = self.compiler.evaluate(&expr)
        {
            expr = Expr::Arg(Arg::Const(expr.as_const().unwrap_or(value)));
        }
        self.names.extend(expr.as_const());
        Ok(expr)
    }

    /// Lowers the arguments of a function or a test.
    fn arguments(&mut self, args: &'s [Term<'s>]) -> Lowered<Vec<Expr>> {
        let lowered = args.iter().map(|arg| self.expr(arg)).collect();
        excuse_text(&mut self.unknown_names, args);
        lowered
    }

    fn expr(&mut self, term: &'s Term<'s>) -> Lowered<Expr> {
        Ok(match &term.kind {
            TermKind::Name(name) => Expr::Arg(Arg::Const(self.name(name, term.span))),
            TermKind::Number(number) => Expr::Arg(Arg::Const(self.compiler.words.number(*number))),
            TermKind::Variable(name) => Expr::Arg(Arg::Var(self.variable(name, term.span)?)),
            TermKind::Any => {
                let wildcard = self.implicit_variable(None, term.span)?;
                self.wildcards.extend(self.implicit.last().map(|&(var, _)| var));
                wildcard
            }
            TermKind::Negate(inner) => Expr::Negate(Box::new(self.expr(inner)?)),
            TermKind::Call(function, args) => {
                let functions = &self.compiler.words.functions;
                let callee = callees::of_value(functions, function, args.len(), term.span)?;
                Expr::Call(callee, self.arguments(args)?.into())
            }
            TermKind::Binary(operator, sides) => {
                Expr::Binary(*operator, Box::new([self.expr(&sides[0])?, self.expr(&sides[1])?]))
            }
            TermKind::Aggregate(_) => {
                let remark = Remark::new("a formula has no aggregates").at(term.span, "");
                return Err(remark
                    .help("count with `exactly`, `atleast` or `atmost`")
                    .error(Code::Unsupported));
            }
            TermKind::Compound(_) => {
                let remark = Remark::new("a formula has no compound terms").at(term.span, "");
                return Err(remark
                    .help("`ask` reasons about terms, by local rules: `help local`")
                    .error(Code::Unsupported));
            }
            TermKind::Of(of) => self.value_of(&of.0, &of.1, term.span)?,
        })
    }

    /// Lowers `name of owners` to an implicit variable. The slot must be declared to have exactly
    /// one value.
    fn value_of(&mut self, name: &Name<'_>, owners: &'s [Term<'s>], span: Span) -> Lowered<Expr> {
        let last = owners.len();
        let slot = self.slot(name, last + 1)?;
        let kin =
            self.compiler.store.profiles.get(slot).into_iter().flat_map(|profile| &profile.kin);
        let mut declarations = kin.map(|its| (&its.declared, usize::from(its.flipped)));
        let functional =
            declarations.find(|(it, side)| it.at_most_one[*side] && it.at_least_one[*side]);
        let Some((declared, side)) = functional else {
            let name = Quoted(&name.text);
            let remark = Remark::new(format!("`{name} of` needs a slot with exactly one value"))
                .at(span, "");
            let owners = Vec::from_iter(owners.iter().map(Term::to_string)).join(", ");
            let help = format!(
                "declare `{name}` to be `single, total`, or write `exists ?v: {name}({owners}, ?v) and ...`"
            );
            return Err(remark.help(help).error(Code::Unsupported));
        };
        // Only a binary slot has inverses, so only there can the value come first.
        let range = declared.set(last - side);
        let mut args: Vec<_> =
            owners.iter().map(|owner| self.argument(owner)).collect::<Lowered<_>>()?;
        if self.mention == Mention::Stated && owners.iter().any(is_constant) {
            let literal = Literal {
                sign: Sign::Positive,
                slot: name.clone(),
                slot_is_variable: false,
                args: owners.into(),
                span,
            };
            let written =
                |place: usize| args.get(place)?.as_const().filter(|_| is_constant(&owners[place]));
            self.compiler.schema().check_members(&literal, slot.positive(), written)?;
        }
        let value = self.implicit_variable(range, span)?;
        args.push(value.clone());
        self.of_literals.push(Formula::Atom(slot, args));
        Ok(value)
    }

    /// Introduces the variable for a `_` or an `of`, which ranges over `set`.
    fn implicit_variable(&mut self, set: Option<Val>, span: Span) -> Lowered<Expr> {
        let var = self.introduce(None, set.into(), Some(span))?;
        self.implicit.push((var, set.into()));
        Ok(Expr::Arg(Arg::Var(var)))
    }

    /// Brings a new variable into scope.
    fn introduce(
        &mut self,
        name: Option<&'s str>,
        range: Range,
        span: Option<Span>,
    ) -> Lowered<Var> {
        if self.scope.len() == MAX_SCOPE {
            let remark = Remark::new(format!("more than {MAX_SCOPE} variables are in scope here"));
            return Err(Remark { span, ..remark }
                .help("define a slot for a part of the formula")
                .error(Code::Limit));
        }
        self.scope.push((name, range));
        Ok(Var::at(self.scope.len() - 1))
    }

    /// Interns the name of a frame. It is first interned as only asked about, so that a new name is
    /// noted even in a sentence that goes on to state it.
    fn name(&mut self, name: &str, span: Span) -> Val {
        let val = self.compiler.words.name(name, Mention::Asked);
        if !self.compiler.words.is_stated(val) && !self.compiler.store.coreference.is_unknown(val) {
            note_unknown(&mut self.unknown_names, UnknownName::Frame(val), span);
        }
        self.compiler.words.name(name, self.mention)
    }

    /// Interns a slot, in the same two stages as `name`.
    fn slot(&mut self, name: &Name<'_>, arity: usize) -> Lowered<SlotId> {
        let slot = self.compiler.slot(name, arity, Mention::Asked)?;
        if !self.compiler.words.is_slot_stated(slot) {
            note_unknown(&mut self.unknown_names, UnknownName::Slot(slot), name.span);
        }
        self.compiler.slot(name, arity, self.mention)
    }

    fn take_names(&mut self) -> Vec<Val> {
        self.names.arrange();
        self.names.dedup();
        std::mem::take(&mut self.names)
    }
}
