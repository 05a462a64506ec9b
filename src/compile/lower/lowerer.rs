//! `Lowerer`, the state of lowering one statement, with the methods that resolve its names and
//! number its variables. The other files add the methods for each kind of syntax.

use smallvec::SmallVec;

use super::alternatives::Choices;
use super::context::{Context, Purpose};
use super::unknown_names::{UnknownName, UnknownNames, note_unknown};
use crate::compile::compiler::Compiler;
use crate::compile::path::PathStep;
use crate::compile::rule::{Rule, Var};
use crate::compile::schema::Lowered;
use crate::store::{Mask, Mention, RelId, SlotId, Val};
use crate::syntax::ast::{Literal, Name, Span, Term, TermKind};
use crate::syntax::{Code, Remark};

/// The most variables in one statement, counting each `_` and each computed argument.
const MAX_VARIABLES: usize = 1000;

/// The state of lowering one path or rule. It goes through the steps in order, and appends their
/// translation to `moves`.
///
/// Invariant: `scope` holds exactly the named variables that are bound after the steps so far. So
/// checking an access path comes down to finding each variable that is needed in `scope`.
pub(super) struct Lowerer<'e, 's> {
    pub(super) compiler: Compiler<'e>,
    pub(super) purpose: Purpose,
    pub(super) context: Context<'s>,
    /// The steps will be those of a rule, which may be a helper of a question.
    pub(super) is_in_rule: bool,
    pub(super) choices: Choices,
    /// The places of the key whose values the rule takes from its goal.
    pub(super) given: Mask,
    /// The named variables that are bound, in order of first appearance.
    pub(super) scope: SmallVec<[(&'s str, Var); 8]>,
    /// The name, if it has one, of every variable so far, indexed by `Var`. A variable stays here
    /// after it goes out of scope.
    pub(super) variables: SmallVec<[Option<&'s str>; 8]>,
    /// The variables that stand for arithmetic, an `of`, an aggregate in a rule, or a built term.
    pub(super) computed: Vec<Var>,
    /// The variables that `every` steps have introduced.
    pub(super) every_variables: Vec<Var>,
    /// The variables that `optional` steps have bound, and that may have no value.
    pub(super) optional_variables: Vec<Var>,
    /// The hidden rules that the statement needs.
    pub(super) helpers: Vec<Rule>,
    /// The steps lowered so far.
    pub(super) moves: Vec<PathStep>,
    pub(super) unknown_names: UnknownNames,
}

impl<'e, 's> Lowerer<'e, 's> {
    pub(super) fn new(
        compiler: &'e mut Compiler<'_>,
        purpose: Purpose,
        context: Context<'s>,
    ) -> Self {
        let (scope, variables, computed, every_variables, helpers, moves, unknown_names) =
            Default::default();
        Self {
            compiler: compiler.reborrow(),
            purpose,
            context,
            is_in_rule: matches!(context, Context::Rule(_)),
            choices: Choices::default(),
            given: Mask::default(),
            optional_variables: Vec::new(),
            scope,
            variables,
            computed,
            every_variables,
            helpers,
            moves,
            unknown_names,
        }
    }

    /// Returns the variable of this name, if it is bound.
    pub(super) fn find_variable(&self, name: &str) -> Option<Var> {
        self.scope.iter().find(|(bound, _)| *bound == name).map(|&(_, var)| var)
    }

    /// Numbers a new variable. If it has a name, it counts as bound from now on.
    pub(super) fn new_variable(&mut self, name: Option<&'s str>, span: Span) -> Lowered<Var> {
        if self.variables.len() == MAX_VARIABLES {
            let remark = Remark::new(format!(
                "this statement has more than {MAX_VARIABLES} variables and sums"
            ));
            return Err(remark
                .at(span, "one too many")
                .help("split it into several statements")
                .error(Code::Limit));
        }
        let var = Var::at(self.variables.len());
        self.variables.push(name);
        self.scope.extend(name.map(|name| (name, var)));
        Ok(var)
    }

    /// Drops the bindings in which a variable has no value, if an `optional` has bound it.
    pub(super) fn require_value(&mut self, var: Var) {
        if self.optional_variables.contains(&var) {
            self.moves.push(PathStep::HasValue(var));
        }
    }

    /// Whether the term is `_`, or a variable that is not bound yet.
    pub(super) fn is_unbound(&self, term: &Term<'_>) -> bool {
        matches!(&term.kind, TermKind::Variable(name) if self.find_variable(name).is_none())
            || matches!(term.kind, TermKind::Any)
    }

    /// Returns whether the statement's names count as stated, or only as asked about.
    pub(super) fn mention(&self) -> Mention {
        if self.purpose == Purpose::Tell { Mention::Stated } else { Mention::Asked }
    }

    /// Interns the name of a frame, and notes it if it is asked about and was never stated.
    pub(super) fn name(&mut self, name: &str, span: Span) -> Val {
        let mention = self.mention();
        let val = self.compiler.words.name(name, mention);
        if mention == Mention::Asked
            && !self.compiler.words.is_stated(val)
            && !self.compiler.store.coreference.is_unknown(val)
        {
            note_unknown(&mut self.unknown_names, UnknownName::Frame(val), span);
        }
        val
    }

    /// Interns a slot and checks its arity, and notes it if it is asked about and was never stated.
    pub(super) fn slot(&mut self, name: &Name<'_>, arity: usize) -> Lowered<SlotId> {
        let mention = self.mention();
        let slot = self.compiler.slot(name, arity, mention)?;
        if mention == Mention::Asked && !self.compiler.words.is_slot_stated(slot) {
            note_unknown(&mut self.unknown_names, UnknownName::Slot(slot), name.span);
        }
        Ok(slot)
    }

    pub(super) fn relation(&mut self, literal: &Literal<'_>) -> Lowered<RelId> {
        Ok(self.slot(&literal.slot, literal.args.len())?.signed(literal.sign))
    }

    /// Forgets the unknown names after the first `met_before`, if local rules use `rel`. Those
    /// rules hold of any frame, so a new name there is no sign of a misspelling.
    pub(super) fn excuse_unknown_names(&mut self, rel: RelId, met_before: usize) {
        if self.unknown_names.len() > met_before && self.compiler.program.flags(rel).local {
            self.unknown_names.truncate(met_before);
        }
    }
}
