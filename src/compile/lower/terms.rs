//! The lowering of compound terms. In an ordinary statement, a term is built if all its variables
//! are bound, and otherwise it is a pattern that takes a bound value apart.

use smallvec::SmallVec;

use super::context::{Context, Need, Purpose};
use super::lowerer::Lowerer;
use super::syntax_tree::{is_constant, variable};
use crate::compile::compiler::Compiler;
use crate::compile::fault::Fault;
use crate::compile::path::PathStep;
use crate::compile::rule::{Arg, Comparison, Expr, Var};
use crate::compile::schema::Lowered;
use crate::store::{Mention, Val};
use crate::syntax::ast::{Comparator, Name, Part, Span, Term, TermKind};
use crate::syntax::{Code, Diagnostic, Quoted, Remark};

/// One level of a compound term: its function symbol, and then its arguments.
pub(super) type Parts = SmallVec<[Arg; 4]>;

/// Interns a name, a number, or a compound term of those. Any other term is refused.
pub fn ground_term(compiler: &mut Compiler<'_>, term: &Term<'_>, mention: Mention) -> Lowered<Val> {
    if is_constant(term) {
        return Ok(compiler.constant(term, mention));
    }
    let purpose = if mention == Mention::Asked { Purpose::Ask } else { Purpose::Tell };
    let expr = Lowerer::new(compiler, purpose, Context::Fact).expr(term, Need::Fact)?;
    expr.as_const().ok_or_else(|| not_ground(term.span))
}

impl<'s> Lowerer<'_, 's> {
    /// Lowers a compound term all of whose variables must be bound. Each subterm that is not ground
    /// gets a step that builds it.
    pub(super) fn build_term(&mut self, parts: &'s [Part<'s>], need: Need<'s>) -> Lowered<Arg> {
        let is_fact = matches!(self.context, Context::Fact);
        self.fold_term(
            parts,
            |this, leaf| this.bound_arg(leaf, need),
            |this, name, is_variable| this.symbol(name, is_variable).map(Arg::Const),
            |this, parts, span| {
                if is_fact {
                    return Err(not_ground(span));
                }
                let var = this.new_variable(None, span)?;
                this.computed.push(var);
                this.moves
                    .push(PathStep::Assign { var, expr: Expr::Term(parts.into_boxed_slice()) });
                Ok(Arg::Var(var))
            },
        )
    }

    /// Whether the term is compound, and has a `_` or an unbound variable in it.
    pub(super) fn is_pattern(&self, term: &Term<'_>) -> bool {
        matches!(term.kind, TermKind::Compound(_))
            && term.leaves().any(|leaf| self.is_unbound(leaf))
    }

    /// Adds the steps that match the pattern `term` against the bound value `whole`.
    pub(super) fn take_apart(&mut self, term: &'s Term<'s>, whole: Arg) -> Lowered<()> {
        let TermKind::Compound(parts) = &term.kind else { return Ok(()) };
        // This stack holds an expression for each subterm still to be matched, with the next on
        // top.
        let mut places = vec![Expr::Arg(whole)];
        for part in parts {
            let Some(expr) = places.pop() else { break };
            match part {
                Part::Symbol { name, is_variable, arity } => {
                    let symbol = self.symbol(name, *is_variable)?;
                    let arity = *arity as u8;
                    let of = match expr {
                        Expr::Arg(arg) => arg,
                        expr => Arg::Var(self.assign(None, expr, name.span)?),
                    };
                    places.extend((0..arity).rev().map(|place| Expr::Part {
                        of,
                        symbol,
                        arity,
                        place,
                    }));
                }
                Part::Leaf(leaf) if self.is_unbound(leaf) => {
                    self.assign(variable(leaf), expr, leaf.span)?;
                }
                Part::Leaf(leaf) => {
                    self.check_leaf(leaf)?;
                    let sides = [expr, self.expr(leaf, Need::Sum)?];
                    self.moves.push(PathStep::Compare(Comparison::new(Comparator::Equal, sides)));
                }
            }
        }
        Ok(())
    }

    /// Adds a step that binds a new variable to `expr`.
    fn assign(&mut self, name: Option<&'s str>, expr: Expr, span: Span) -> Lowered<Var> {
        let var = self.new_variable(name, span)?;
        self.moves.push(PathStep::Assign { var, expr });
        Ok(var)
    }

    /// Lowers a compound term from the inside out, with a stack of its own so that depth costs no
    /// native stack.
    ///
    /// `leaf` lowers each argument that is not compound, and `symbol` each function symbol. A
    /// subterm that turns out to be ground is interned, and any other is passed to `join`.
    pub(super) fn fold_term(
        &mut self,
        parts: &'s [Part<'s>],
        mut leaf: impl FnMut(&mut Self, &'s Term<'s>) -> Lowered<Arg>,
        mut symbol: impl FnMut(&mut Self, &'s Name<'s>, bool) -> Lowered<Arg>,
        mut join: impl FnMut(&mut Self, Parts, Span) -> Lowered<Arg>,
    ) -> Lowered<Arg> {
        // Each unfinished subterm has its parts so far, its arity and its span here.
        let mut open = Vec::<(Parts, usize, Span)>::new();
        for part in parts {
            let mut done = match part {
                Part::Symbol { name, is_variable, arity } => {
                    let head = symbol(self, name, *is_variable)?;
                    open.push((Parts::from_slice(&[head]), *arity, name.span));
                    continue;
                }
                Part::Leaf(term) => self.check_leaf(term).and_then(|()| leaf(self, term))?,
            };
            while let Some((mut parts, arity, span)) = open.pop() {
                parts.push(done);
                if parts.len() <= arity {
                    open.push((parts, arity, span));
                    break;
                }
                let constants: Option<SmallVec<[_; 4]>> =
                    parts.iter().map(|part| part.as_const()).collect();
                done = match constants {
                    Some(ground) => Arg::Const(
                        self.compiler.words.term(&ground).ok_or_else(|| too_large(span))?,
                    ),
                    None => join(self, parts, span)?,
                };
            }
            if open.is_empty() {
                return Ok(done);
            }
        }
        unreachable!("the grammar closes every term")
    }

    /// Interns a function symbol, and refuses a variable in its place.
    pub(super) fn symbol(&mut self, name: &Name<'_>, is_variable: bool) -> Lowered<Val> {
        if is_variable {
            let remark =
                Remark::new("a variable stands for a function symbol only in a local rule")
                    .at(name.span, "");
            return Err(remark
                .help("write the symbol, or start the rule with `local NAME:`")
                .error(Code::Unsupported));
        }
        self.check_not_unknown(&name.text, name.span)?;
        Ok(self.name(&name.text, name.span))
    }

    fn check_leaf(&self, leaf: &Term<'_>) -> Lowered<()> {
        if let TermKind::Name(name) = &leaf.kind {
            self.check_not_unknown(name, leaf.span)
        } else {
            Ok(())
        }
    }

    /// Refuses an unknown inside a term. A term is interned once and for all, so it cannot hold a
    /// name that may later be merged with another.
    fn check_not_unknown(&self, name: &str, span: Span) -> Lowered<()> {
        let frame = self.compiler.words.find_name(name);
        if !frame.is_some_and(|val| self.compiler.store.coreference.is_unknown(val)) {
            return Ok(());
        }
        let remark =
            Remark::new(format!("`{}` is an unknown, and a term holds none", Quoted(name)))
                .at(span, "");
        Err(remark
            .help("use an ordinary name, and say what it equals with `use equality`")
            .error(Code::Unsupported))
    }
}

fn too_large(span: Span) -> Diagnostic {
    Fault::too_large().at(span, "").error(Code::Limit)
}

fn not_ground(span: Span) -> Diagnostic {
    let remark = Remark::new("a term here is made of names, numbers and other terms").at(span, "");
    remark.help("put the value of the sum in its place").error(Code::Unsupported)
}
