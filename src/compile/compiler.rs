//! The state that lowering reads and changes: the vocabulary, the declarations and the relation
//! flags. Slots, both named and hidden, are created here.

use super::arithmetic::Calculator;
use super::hidden::{MENTIONED, absent_key};
use super::program::Program;
use super::rule::Expr;
use super::schema::{Lowered, Schema};
use crate::store::{Hidden, MAX_ARITY, Mention, RelId, SlotId, Store, Val, Vocabulary};
use crate::syntax::ast::{Name, Span, Term, TermKind};
use crate::syntax::{Code, Diagnostic, Quoted, Remark};

/// The parts of a knowledge base that lowering borrows.
///
/// Invariant: lowering may add names and slots, and set flags, but it stores no fact and adds no
/// rule.
pub struct Compiler<'a> {
    pub(super) words: &'a mut Vocabulary,
    pub(super) store: &'a mut Store,
    pub(super) program: &'a mut Program,
}

impl<'a> Compiler<'a> {
    #[inline]
    pub fn new(words: &'a mut Vocabulary, store: &'a mut Store, program: &'a mut Program) -> Self {
        Self { words, store, program }
    }

    pub(super) fn reborrow(&mut self) -> Compiler<'_> {
        Compiler::new(self.words, self.store, self.program)
    }

    #[inline]
    pub(super) fn schema(&self) -> Schema<'_> {
        Schema { words: self.words, store: self.store }
    }

    /// Returns the value of an expression without variables, or `None` if it has none.
    pub(super) fn evaluate(&mut self, expr: &Expr) -> Option<Val> {
        Calculator { words: self.words, coreference: &self.store.coreference, bindings: &[] }
            .value(expr)
            .ok()?
    }

    /// Returns the slot with this name. Its first use fixes its arity, and a later use with another
    /// arity is an error.
    pub fn slot(&mut self, name: &Name<'_>, arity: usize, mention: Mention) -> Lowered<SlotId> {
        let slot = self.words.slot(&name.text, mention);
        match self.words.arity(slot) {
            Some(fixed) if fixed == arity => {}
            Some(fixed) => return Err(wrong_arity(name, fixed, arity)),
            None if arity > MAX_ARITY => return Err(too_wide(name, arity)),
            None => {
                self.words.fix_arity(slot, arity);
                self.store.facts.define(slot, arity);
            }
        }
        Ok(slot)
    }

    /// Returns the slot for a name that has no source text, or `None` if the slot cannot have this
    /// arity.
    pub fn plain_slot(&mut self, name: &str, arity: usize) -> Option<SlotId> {
        self.slot(&Name { text: name.into(), span: Span::default() }, arity, Mention::Stated).ok()
    }

    /// Interns a constant. The term must be a name or a number.
    #[inline]
    pub fn constant(&mut self, term: &Term<'_>, mention: Mention) -> Val {
        match &term.kind {
            TermKind::Number(number) => self.words.number(*number),
            TermKind::Name(name) => self.words.name(name, mention),
            _ => unreachable!("only names and numbers are constants"),
        }
    }

    /// Returns the hidden slot with this key, creating it on first use.
    ///
    /// Its flags are set on every call, because rolling back a world clears them while the slot
    /// stays in the vocabulary.
    pub fn hidden_slot(&mut self, key: &str, hidden: Hidden, width: usize) -> SlotId {
        let proviso = hidden.is_proviso();
        let has_built_ins = matches!(hidden, Hidden::Request { .. });
        let slot = self.words.hidden_slot(key, hidden);
        if self.words.arity(slot).is_none() {
            self.words.fix_arity(slot, width);
            self.store.facts.define(slot, width);
            self.store.facts.hide(slot);
        }
        self.program.set_flags(slot.positive(), |flags| {
            flags.hidden = true;
            flags.grows = true;
            flags.proviso = proviso;
            flags.has_built_ins = has_built_ins || flags.read_by_clues;
            flags.may_rest_on_proviso |= proviso;
        });
        slot
    }

    /// Returns the proviso for `unless` on `rel`, which holds wherever asking `rel` finds nothing.
    pub fn absent(&mut self, rel: RelId) -> RelId {
        let width = self.store.facts[rel].width();
        let absent = self.hidden_slot(&absent_key(rel), Hidden::Absent(rel), width).positive();
        let is_local = self.program.flags(rel).local;
        self.program.set_flags(absent, |flags| flags.local = is_local);
        absent
    }

    /// Returns the relation that holds each mentioned frame, to which local rules may be applied.
    pub fn mentioned_slot(&mut self) -> RelId {
        self.hidden_slot(MENTIONED, Hidden::Mentioned, 1).positive()
    }

    /// Returns the relation that holds each mentioned term of this arity, followed by its function
    /// symbol and its arguments.
    pub fn shape_slot(&mut self, arity: usize) -> RelId {
        self.hidden_slot(&format!("shape {arity}"), Hidden::Shape, arity + 2).positive()
    }

    /// Returns the relation whose one fact triggers the local rules that have no premise.
    pub fn always_slot(&mut self) -> RelId {
        self.hidden_slot("always", Hidden::Always, 1).positive()
    }
}

fn wrong_arity(name: &Name<'_>, fixed: usize, given: usize) -> Diagnostic {
    let slot = Quoted(&name.text);
    let plural = if fixed == 1 { "" } else { "s" };
    Remark::new(format!("`{slot}` takes {fixed} argument{plural}, as at its first use"))
        .at(name.span, format!("used here with {given}"))
        .help(format!(
            "write `{slot}({})`, or give this slot another name",
            vec!["_"; fixed].join(", ")
        ))
        .help("a question counts as a use too; `reset.` forgets them all")
        .error(Code::Arity)
}

fn too_wide(name: &Name<'_>, arity: usize) -> Diagnostic {
    Remark::new(format!("a slot takes at most {MAX_ARITY} arguments"))
        .at(name.span, format!("used here with {arity}"))
        .help("make the row a frame, with a slot for each column")
        .error(Code::Limit)
}
