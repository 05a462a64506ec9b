//! A mutator that works on statements and tokens, since mutated bytes seldom get past the parser.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};

use crate::syntax::ast::Span;
use crate::syntax::{Ending, Reader, TokenKind, tokens};

fn statements(text: &str) -> Vec<Span> {
    Reader::new(text, Ending::Required).flatten().map(|parsed| parsed.span).collect()
}

/// Drops a statement, inserts a statement of `other`, or replaces a token by one of the same kind
/// from `other`.
pub fn remix(text: &[u8], other: &[u8], seed: u64) -> Vec<u8> {
    let mut text = String::from_utf8_lossy(text).into_owned();
    let other = String::from_utf8_lossy(other);
    let mut dice = Xoshiro256PlusPlus::seed_from_u64(seed);
    let way = dice.next_u32() % 8;
    let mut pick = |spans: Vec<Span>| {
        spans.get(dice.next_u32() as usize % spans.len().max(1)).map(|it| it.start..it.end)
    };
    let kind = match way {
        0 | 1 => TokenKind::Name,
        2 => TokenKind::Slot,
        3 => [TokenKind::Variable, TokenKind::Number, TokenKind::Keyword, TokenKind::Command]
            [seed as usize % 4],
        _ => {
            match (pick(statements(&text)), pick(statements(&other)).filter(|_| way > 4)) {
                (at, Some(new)) => {
                    text.insert_str(at.map_or(0, |at| at.end), &format!(" {} ", &other[new]))
                }
                (Some(old), None) => text.replace_range(old, ""),
                (None, None) => {}
            }
            return text.into();
        }
    };
    let alike =
        |text: &str| tokens(text).into_iter().filter(|it| it.0 == kind).map(|it| it.1).collect();
    if let Some((old, new)) = pick(alike(&text)).zip(pick(alike(&other))) {
        text.replace_range(old, &other[new]);
    }
    text.into()
}
