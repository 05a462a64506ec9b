//! The lowering of local rules, by the superficial transformation (Givan & McAllester).
//!
//! A local rule becomes an if-added rule that looks its terms up among those that have been
//! mentioned, and so builds none:
//!
//! ```text
//! leq(?x, join(?x, ?y))   becomes   shape(?t, join, ?x, ?y) -> leq(?x, ?t)
//! leq(?x, ?x)             becomes   mentioned(?x) -> leq(?x, ?x)
//! ```

use super::context::{Context, Need, Purpose};
use super::lowerer::Lowerer;
use super::syntax_tree::is_constant;
use super::terms::Parts;
use crate::compile::compiler::Compiler;
use crate::compile::rule::{Arg, Atom, Kind, Origin, Rule, Var};
use crate::compile::schema::Lowered;
use crate::store::{SlotId, Val};
use crate::syntax::ast::{Literal, Local, Term, TermKind};
use crate::syntax::{Code, Remark};

/// Each compound term of the rule that is not ground, with the variable that stands for it.
type Shapes = Vec<(Parts, Var)>;

/// Lowers a local rule. Its steps are its premises, a shape literal for each compound term with
/// variables, and a `mentioned` literal for each variable that only the conclusions have.
pub fn lower_local(compiler: &mut Compiler<'_>, local: &Local<'_>) -> Lowered<Rule> {
    let mut lowerer = Lowerer::new(compiler, Purpose::Tell, Context::Fact);
    let mut shapes = Shapes::new();
    let mut atoms = |literals| lowerer.flat_atoms(literals, &mut shapes);
    let mut steps = atoms(&local.premises)?;
    let conclusions = atoms(&local.conclusions)?;
    if let Some(at) = steps.iter().position(|atom| atom.rel.slot() == SlotId::SAME) {
        let remark =
            Remark::new("a local rule cannot read `same`").at(local.premises[at].slot.span, "");
        let help = "write one variable twice, or use an ordinary rule with `=` or `!=`";
        return Err(remark.help(help).error(Code::Unsupported));
    }
    for (parts, var) in shapes {
        let rel = lowerer.compiler.shape_slot(parts.len() - 1);
        steps.push(Atom::new(rel, [Arg::Var(var)].into_iter().chain(parts)));
    }
    for &arg in conclusions.iter().flat_map(|atom| &atom.args) {
        // Standing as the function symbol of a term does not make a frame mentioned.
        let holds = |step: &Atom| {
            let is_shape = lowerer.compiler.words.hidden(step.rel.slot()).is_some();
            step.args
                .iter()
                .enumerate()
                .any(|(place, &its)| its == arg && !(is_shape && place == 1))
        };
        if arg.as_var().is_some() && !steps.iter().any(holds) {
            steps.push(Atom::new(lowerer.compiler.mentioned_slot(), [arg]));
        }
    }
    if steps.is_empty() {
        steps.push(Atom::new(lowerer.compiler.always_slot(), [Arg::Const(Val::SHARED)]));
    }
    steps.iter().for_each(|atom| lowerer.push_known(atom.rel, &atom.args));
    let origin = Origin::Local(local.set.text.as_ref().into());
    let text = local.to_string().into();
    Ok(Rule { origin, text, ..lowerer.build_rule(Kind::IfAdded, conclusions)? })
}

impl<'s> Lowerer<'_, 's> {
    /// Lowers literals with each compound term replaced by a constant or a variable. The terms that
    /// need a shape literal are added to `shapes`.
    fn flat_atoms(
        &mut self,
        literals: &'s [Literal<'s>],
        shapes: &mut Shapes,
    ) -> Lowered<Vec<Atom>> {
        let atoms = literals.iter().map(|literal| {
            let rel = self.relation(literal)?;
            let args = literal
                .args
                .iter()
                .map(|term| self.flat_arg(term, shapes))
                .collect::<Lowered<_>>()?;
            self.checked_atom(literal, rel, args)
        });
        atoms.collect()
    }

    fn flat_arg(&mut self, term: &'s Term<'s>, shapes: &mut Shapes) -> Lowered<Arg> {
        let TermKind::Compound(parts) = &term.kind else { return self.flat_leaf(term) };
        self.fold_term(
            parts,
            Self::flat_leaf,
            |this, name, is_variable| match this.find_variable(&name.text) {
                _ if !is_variable => this.symbol(name, false).map(Arg::Const),
                Some(var) => Ok(Arg::Var(var)),
                None => this.new_variable(Some(&name.text), name.span).map(Arg::Var),
            },
            |this, parts, span| {
                let met = shapes.iter().find(|(its, _)| *its == parts).map(|&(_, var)| var);
                if let Some(var) = met {
                    return Ok(Arg::Var(var));
                }
                let var = this.new_variable(None, span)?;
                shapes.push((parts, var));
                Ok(Arg::Var(var))
            },
        )
    }

    fn flat_leaf(&mut self, term: &'s Term<'s>) -> Lowered<Arg> {
        match term.kind {
            TermKind::Variable(_) | TermKind::Any => self.open_arg(term),
            _ if is_constant(term) => self.bound_arg(term, Need::Fact),
            _ => {
                let remark = Remark::new("a local rule computes nothing").at(term.span, "");
                Err(remark
                    .help("use an ordinary rule, or a function symbol such as `plus(?x, 1)`")
                    .error(Code::Unsupported))
            }
        }
    }
}
