//! Terms that have not been mentioned, but that a local rule could use if they were.

use rustc_hash::FxHashSet;

use crate::compile::{Arg, Atom, Step};
use crate::engine::Engine;
use crate::sorting::Sort;
use crate::store::{Tuple, Val};

/// The number of rounds in which the terms found so far are substituted into the terms of the
/// rules.
pub const ROUNDS: usize = 3;
pub const MOST_CANDIDATES: usize = 3000;

/// A compound term of a rule, given as the shape literals that build it, innermost first.
struct TermPattern {
    shapes: Vec<Atom>,
    /// The variables that stand for any term. Those in `symbols` stand for any function symbol.
    leaves: Vec<Arg>,
    symbols: Vec<Arg>,
}

fn patterns(engine: &Engine) -> Vec<TermPattern> {
    let mut patterns = Vec::new();
    for (_, rule) in engine.world().program.rules().filter(|(_, rule)| rule.local_set().is_some()) {
        let is_shape = |atom: &&Atom| engine.words.is_shape(atom.rel);
        let all: Vec<_> = rule.steps.iter().filter_map(Step::atom).filter(is_shape).collect();
        for last in 0..all.len() {
            let mut shapes = Vec::new();
            let mut leaves = vec![all[last].args[0]];
            for &shape in all[..=last].iter().rev() {
                if leaves.contains(&shape.args[0]) {
                    leaves.retain(|&leaf| leaf != shape.args[0]);
                    leaves.extend(shape.args[2..].iter().filter(|arg| arg.as_var().is_some()));
                    shapes.insert(0, shape.clone());
                }
            }
            let mut symbols: Vec<_> = shapes
                .iter()
                .map(|shape| shape.args[1])
                .filter(|arg| arg.as_var().is_some())
                .collect();
            for variables in [&mut leaves, &mut symbols] {
                variables.arrange_by_key(|arg| arg.as_var());
                variables.dedup();
            }
            patterns.push(TermPattern { shapes, leaves, symbols });
        }
    }
    patterns.arrange_by_key(|pattern| (pattern.leaves.len(), pattern.shapes.len()));
    patterns
}

impl TermPattern {
    /// Builds the term for `values`, which gives the pattern's symbols and then its leaves. A
    /// variable symbol is used only with an arity that it has in `in_use`.
    fn instance(
        &self,
        engine: &mut Engine,
        values: &[Val],
        in_use: &FxHashSet<(Val, usize)>,
    ) -> Option<Val> {
        let mut bound: Vec<_> =
            self.symbols.iter().chain(&self.leaves).copied().zip(values.iter().copied()).collect();
        for shape in &self.shapes {
            let value = |arg: &Arg| {
                arg.as_const()
                    .or_else(|| bound.iter().find(|(its, _)| its == arg).map(|&(_, val)| val))
            };
            let parts: Tuple = shape.args[1..].iter().map(value).collect::<Option<_>>()?;
            (shape.args[1].as_var().is_none() || in_use.contains(&(parts[0], parts.len())))
                .then_some(())?;
            bound.push((shape.args[0], engine.words.term(&parts)?));
        }
        bound.last().map(|&(_, term)| term)
    }
}

/// Increments a counter in which each digit has its own base. Returns false once it wraps round to
/// zero.
fn advance(digits: &mut [usize], base: impl Fn(usize) -> usize) -> bool {
    digits.iter_mut().enumerate().any(|(at, digit)| {
        *digit = (*digit + 1) % base(at);
        *digit > 0
    })
}

/// Returns up to `most` new terms. The simplest come first, and those made of the frames in `near`
/// come before others. A term comes after its subterms.
pub fn candidates(engine: &mut Engine, near: &[Val], most: usize) -> Vec<Val> {
    let patterns = patterns(engine);
    let mut met = FxHashSet::default();
    let mut pending = near.to_vec();
    let mut frames = Vec::new();
    while let Some(frame) = pending.pop() {
        if engine.is_mentioned(frame) && met.insert(frame) {
            frames.push(frame);
            pending
                .extend(engine.words.compound(frame).into_iter().flat_map(|term| &term.parts[1..]));
        }
    }
    frames.reverse();
    frames.extend(engine.mentioned().filter(|&frame| met.insert(frame)));
    frames.retain(|&frame| !engine.world().store.coreference.is_unknown(frame));
    let terms = frames.iter().filter_map(|&frame| engine.words.compound(frame));
    let in_use: FxHashSet<_> = terms.map(|term| (term.parts[0], term.parts.len())).collect();
    let mut symbols = Vec::from_iter(in_use.iter().map(|&(symbol, _)| symbol));
    let known = frames.len();
    symbols.arrange();
    symbols.dedup();
    // Each pattern gets an equal share of the tries, so that one with many variables leaves some
    // for the others.
    let tries = 4 * most / patterns.len().max(1) + 1;
    for _ in 0..ROUNDS {
        let so_far = frames.len();
        for pattern in patterns
            .iter()
            .filter(|it| so_far > 0 && (it.symbols.is_empty() || !symbols.is_empty()))
        {
            // If there are too many frames for this pattern's tries, only the nearest are used.
            let share = ((tries as f64).powf(1.0 / pattern.leaves.len().max(1) as f64) as usize)
                .clamp(1, so_far);
            let open = pattern.symbols.len();
            let mut digits = vec![0; pattern.symbols.len() + pattern.leaves.len()];
            for _ in 0..tries * symbols.len().max(1) {
                let value = |(at, &digit): (usize, &usize)| {
                    if at < open { symbols[digit] } else { frames[digit] }
                };
                let values: Tuple = digits.iter().enumerate().map(value).collect();
                frames.extend(
                    pattern.instance(engine, &values, &in_use).filter(|&term| met.insert(term)),
                );
                if frames.len() - known >= most {
                    return frames.split_off(known);
                }
                if !advance(&mut digits, |at| if at < open { symbols.len() } else { share }) {
                    break;
                }
            }
        }
    }
    frames.split_off(known)
}
