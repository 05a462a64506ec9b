//! Evaluates the calls of a program's own functions, and checks what they give.

use std::sync::Arc;

use super::{Calculator, Computed};
use crate::compile::fault::Fault;
use crate::compile::rule::Expr;
use crate::store::{Callee, Mention, OwnedLabel, Val};
use crate::syntax::ast::{Part, TermKind};
use crate::syntax::{Datum, MAX_CONCATENATED, Quoted, nfc, read_ground_term};

/// The most characters of one argument that an error shows.
const SHOWN: usize = 100;

impl Calculator<'_> {
    /// Evaluates a call whose value goes into arithmetic or into a built-in function.
    pub(super) fn defined_datum(&self, at: u16, args: &[Expr]) -> Computed<Datum<'static>> {
        let Some((args, value)) = self.defined_call(at, args)? else { return Ok(None) };
        match value {
            OwnedLabel::Number(number) => Ok(Some(number.into())),
            OwnedLabel::Name(name) => Ok(Some(name.into())),
            OwnedLabel::Term(_) => {
                let reason = "it gives a compound term, which must be bound to a variable first";
                Err(self.failure(at, &args, reason))
            }
        }
    }

    /// Evaluates a call, and interns its value.
    pub(super) fn defined_value(&mut self, at: u16, args: &[Expr], how: Mention) -> Computed<Val> {
        let Some((args, value)) = self.defined_call(at, args)? else { return Ok(None) };
        let text = match value {
            OwnedLabel::Number(number) => return Ok(Some(self.words.number(number))),
            OwnedLabel::Name(name) => {
                return Ok(Some(self.coreference.find(self.words.name(&name, how))));
            }
            OwnedLabel::Term(text) => text,
        };
        let Some(parts) = read_ground_term(&text) else {
            return Err(self.failure(at, &args, "its result is not a valid compound term"));
        };
        parts.iter().filter_map(name_of).try_for_each(|name| self.check_length(at, &args, name))?;
        self.intern_term(&parts, how)
    }

    /// Returns the arguments and the value. As with a built-in function, a fault in one argument is
    /// reported even if another waits for an unknown.
    fn defined_call(&self, at: u16, args: &[Expr]) -> Computed<(Vec<OwnedLabel>, OwnedLabel)> {
        let args: Vec<_> = args.iter().map(|arg| self.label(arg)).collect::<Result<_, _>>()?;
        let Some(args) = args.into_iter().collect::<Option<Vec<_>>>() else { return Ok(None) };
        let value = (self.words.functions.get(at).compute.0)(&args)
            .map_err(|reason| self.failure(at, &args, &reason))?;
        if let Some(OwnedLabel::Name(name)) = &value {
            self.check_length(at, &args, name)?;
        }
        Ok(value.map(|value| (args, value)))
    }

    fn label(&self, expr: &Expr) -> Computed<OwnedLabel> {
        Ok(match expr {
            Expr::Arg(arg) => {
                let val = arg.read(self.bindings, self.coreference);
                (!self.coreference.is_unknown(val)).then(|| self.words.label(val).into())
            }
            Expr::Call(Callee::Defined { at, .. }, args) => {
                self.defined_call(*at, args)?.map(|(_, value)| value)
            }
            Expr::Call(callee, args) => match self.call(*callee, args)? {
                Some(Datum::Number(number)) => Some(OwnedLabel::Number(number)),
                Some(Datum::Name(name)) => Some(OwnedLabel::Name(nfc(&name).into_owned())),
                Some(Datum::Term(_)) | None => None,
            },
            _ => self.number(expr)?.map(OwnedLabel::Number),
        })
    }

    /// Holds a new name to the bound of `@concat`. A recursion that doubles a name would use up the
    /// memory long before it had computed too many values.
    fn check_length(&self, at: u16, args: &[OwnedLabel], name: &str) -> Result<(), Fault> {
        if name.chars().nth(MAX_CONCATENATED).is_none() || self.words.find_name(name).is_some() {
            return Ok(());
        }
        let reason = format!("a new name may have at most {MAX_CONCATENATED} characters");
        Err(self.failure(at, args, &reason))
    }

    /// Interns a term from the inside out. It has no value while it holds an unknown.
    fn intern_term(&mut self, parts: &[Part<'_>], how: Mention) -> Computed<Val> {
        let mut built = Vec::new();
        for part in parts.iter().rev() {
            let val = match part {
                Part::Symbol { name, arity, .. } => {
                    built.push(self.words.name(&name.text, how));
                    let own: Vec<_> = built.drain(built.len() - 1 - arity..).rev().collect();
                    self.words.term(&own).ok_or(Fault::TermTooLarge)?
                }
                Part::Leaf(leaf) => match &leaf.kind {
                    TermKind::Name(name) => self.coreference.find(self.words.name(name, how)),
                    TermKind::Number(number) => self.words.number(*number),
                    _ => unreachable!("a ground term has only names and numbers"),
                },
            };
            if self.coreference.is_unknown(val) {
                return Ok(None);
            }
            built.push(val);
        }
        Ok(built.pop())
    }

    /// The message is written at once, because an argument need not be a frame.
    #[cold]
    fn failure(&self, at: u16, args: &[OwnedLabel], reason: &str) -> Fault {
        let name = &self.words.functions.get(at).name;
        let args: Vec<_> = args.iter().map(shortened).collect();
        Fault::Defined(Arc::new(format!("`@{name}({})` failed: {reason}", args.join(", "))))
    }
}

fn name_of<'p>(part: &'p Part<'_>) -> Option<&'p str> {
    match part {
        Part::Symbol { name, .. } => Some(&name.text),
        Part::Leaf(leaf) if let TermKind::Name(name) = &leaf.kind => Some(name),
        Part::Leaf(_) => None,
    }
}

fn shortened(label: &OwnedLabel) -> String {
    let text = match label {
        OwnedLabel::Number(number) => number.to_string(),
        OwnedLabel::Name(name) => Quoted(name).to_string(),
        OwnedLabel::Term(text) => text.clone(),
    };
    match text.char_indices().nth(SHOWN) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text,
    }
}
