//! The checks on `given` arguments, which every caller must bind.

use super::lowerer::Lowerer;
use crate::compile::rule::{Arg, Kind, Rule, Step};
use crate::compile::schema::Lowered;
use crate::store::{Hidden, Mask, SlotId, Val, Vocabulary};
use crate::syntax::ast::{Literal, Name, Span};
use crate::syntax::{Code, Diagnostic, Remark};

impl Lowerer<'_, '_> {
    /// Returns the places that a slot declares to be `given`.
    pub(super) fn given_places(&self, slot: SlotId) -> Mask {
        self.compiler.store.catalogue.slots.get(&slot).map(|it| it.given).unwrap_or_default()
    }

    /// Refuses a literal that is asked with a `given` argument unbound.
    pub(super) fn check_given(&self, slot: SlotId, literal: &Literal<'_>) -> Lowered<()> {
        let given = self.given_places(slot);
        let mut open = literal.args.iter().enumerate().skip(1);
        match open.find(|&(at, it)| given.has(at) && (self.is_unbound(it) || self.is_pattern(it))) {
            Some((place, term)) => Err(not_given(&literal.slot, place, term.span)),
            None => Ok(()),
        }
    }
}

pub(super) fn not_given(slot: &Name<'_>, place: usize, span: Span) -> Diagnostic {
    Remark::new(format!("argument {} of `{slot}` is `given`, but has no value here", place + 1))
        .at(span, "not bound")
        .help("put a value in its place, or bind it with an earlier step, such as `?x in {1, 2}`")
        .error(Code::Unsafe)
}

/// Whether a rule asks a slot with one of these places unbound.
pub fn asks_without(words: &Vocabulary, rule: &Rule, slot: SlotId, given: Mask) -> bool {
    let key = rule.key().args.iter().enumerate();
    let inputs = key.filter(|&(at, _)| rule.kind == Kind::IfAdded || at == 0 || rule.given.has(at));
    let mut bound: Vec<_> = inputs.map(|(_, &arg)| arg).collect();
    rule.steps.iter().any(|step| {
        let is_open = |(place, arg): (usize, &Arg)| {
            let is_bound = arg.as_const().map_or(bound.contains(arg), |it| it != Val::SHARED);
            given.has(place) && !is_bound
        };
        let found = matches!(step, Step::Match { atom, known: false } if {
            let asked = match words.hidden(atom.rel.slot()) {
                Some(Hidden::Absent(of)) => of.slot(),
                _ => atom.rel.slot(),
            };
            asked == slot && atom.args.iter().enumerate().any(is_open)
        });
        bound.extend(step.args());
        if let Step::Assign { var, .. } = step {
            bound.push(Arg::Var(*var));
        }
        found
    })
}
