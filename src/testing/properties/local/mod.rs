//! Local rules agree with independent algorithms that know nothing of them.

mod libraries;
mod verdicts;

use std::fmt;

use super::harness::run;
use super::programs::Dice;
use crate::KnowledgeBase;

/// A symbol and its arguments. A name or a variable has no arguments, and a literal is a term too.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Term(&'static str, Vec<Term>);

impl Term {
    fn any(
        dice: &mut Dice,
        leaves: &[&'static str],
        symbols: &[(&'static str, usize)],
        depth: usize,
    ) -> Self {
        if depth == 0 || dice.one_in(3) {
            return Self(dice.pick(leaves), Vec::new());
        }
        let (symbol, arity) = dice.pick(symbols);
        Self(symbol, (0..arity).map(|_| Self::any(dice, leaves, symbols, depth - 1)).collect())
    }

    /// Returns the proper subterms.
    fn subterms(&self) -> Vec<Self> {
        self.1.iter().flat_map(|arg| arg.subterms().into_iter().chain([arg.clone()])).collect()
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let args: Vec<_> = self.1.iter().map(ToString::to_string).collect();
        if args.is_empty() {
            f.write_str(self.0)
        } else {
            write!(f, "{}({})", self.0, args.join(", "))
        }
    }
}

fn base_with(text: &str) -> Result<KnowledgeBase, String> {
    let mut base = KnowledgeBase::new();
    base.run(text).map_err(|error| error.to_string())?;
    Ok(base)
}

/// Checks that the literal is known exactly if `expected` is true, and returns `expected`.
fn expect(base: &mut KnowledgeBase, literal: &str, expected: bool) -> Result<bool, String> {
    let got = run(base, &format!("ask {literal}"));
    if got == [if expected { "yes" } else { "unknown" }] {
        Ok(expected)
    } else {
        Err(format!("{literal}: {got:?}"))
    }
}
