//! Binding patterns: which places of a literal are bound at one point of a path, and which
//! variables a matching fact binds.
//!
//! A *goal* is a literal's tuple in which each unbound place holds a `Val::free`.

use smallvec::{SmallVec, smallvec};

use super::rule::{Arg, Var};
use crate::store::{Coreference, Mask, Tuple, Val};

/// A literal at one point of a path, where some of its variables are bound.
///
/// Invariant: `mask` holds exactly the places at which `args` is not a `Val::free`.
#[derive(Clone, Debug)]
pub struct Pattern {
    /// The literal's arguments. An unbound variable is replaced by the `Val::free` of the first
    /// place at which it stands, so a repeated variable can be recognised.
    args: SmallVec<[Arg; 3]>,
    /// Each variable that a match binds, after the first place at which it stands.
    pub binds: SmallVec<[(u8, Var); 3]>,
    /// The places that are bound before the match.
    pub mask: Mask,
}

impl Pattern {
    /// Makes the pattern of a literal, and adds the variables that it binds to `bound`.
    pub fn new(args: &[Arg], bound: &mut Bound) -> Self {
        let mut pattern =
            Self { args: SmallVec::new(), binds: SmallVec::new(), mask: Mask::default() };
        for (place, &arg) in args.iter().enumerate() {
            let earlier = pattern.binds.iter().find(|&&(_, var)| arg == Arg::Var(var));
            pattern.args.push(match (arg, earlier) {
                (_, Some(&(first, _))) => Arg::Const(Val::free(first.into())),
                (Arg::Var(var), None) if bound.bind(var) => {
                    pattern.binds.push((place as u8, var));
                    Arg::Const(Val::free(place))
                }
                _ => {
                    pattern.mask = pattern.mask.with(place);
                    arg
                }
            });
        }
        pattern
    }

    pub(super) fn args(&self) -> &[Arg] {
        &self.args
    }

    /// Returns the goal that the literal stands for under these bindings.
    #[inline(always)]
    pub fn goal(&self, bindings: &[Val], coreference: &Coreference) -> Tuple {
        fill(&self.args, bindings, coreference)
    }

    /// Returns whether a fact matches, and if so binds the pattern's variables to its arguments.
    #[inline(always)]
    pub fn admit(&self, tuple: &[Val], bindings: &mut [Val], coreference: &Coreference) -> bool {
        let admitted =
            self.binds.len() == tuple.len() || matches(&self.goal(bindings, coreference), tuple);
        if admitted {
            self.bind(tuple, bindings);
        }
        admitted
    }

    /// Returns the goal with its free places filled by the values that a match has bound.
    pub fn instance(&self, goal: &[Val], bindings: &[Val]) -> Tuple {
        let binding_at =
            |first: usize| self.binds.iter().find(|&&(place, _)| usize::from(place) == first);
        let value = |&val: &Val| {
            val.as_free().and_then(binding_at).map_or(val, |(_, var)| bindings[var.index()])
        };
        goal.iter().map(value).collect()
    }

    /// Binds the pattern's variables to the arguments of a fact that is known to match.
    #[inline]
    pub fn bind(&self, tuple: &[Val], bindings: &mut [Val]) {
        if let (&[(0, first), (1, second)], &[frame, value]) = (&self.binds[..], tuple) {
            bindings[first.index()] = frame;
            bindings[second.index()] = value;
            return;
        }
        for &(place, var) in &self.binds {
            bindings[var.index()] = tuple[usize::from(place)];
        }
    }
}

/// The set of variables that have values at one point of a path.
#[derive(Clone, Debug)]
pub struct Bound(SmallVec<[bool; 16]>);

impl Bound {
    pub fn none(variables: usize) -> Self {
        Self(smallvec![false; variables])
    }

    /// Whether the argument has a value. A constant always has.
    pub fn has(&self, arg: Arg) -> bool {
        match arg {
            Arg::Var(var) => self.0[var.index()],
            Arg::Const(_) => true,
        }
    }

    /// Adds a variable. Returns false if it was bound already.
    pub fn bind(&mut self, var: Var) -> bool {
        !std::mem::replace(&mut self.0[var.index()], true)
    }

    pub fn vars(&self) -> impl Iterator<Item = Var> {
        (0..self.0.len()).map(Var::at).filter(|var| self.0[var.index()])
    }
}

/// Returns the values of the arguments under these bindings. The usual cases of two and three
/// arguments are handled inline.
#[inline(always)]
pub fn fill(args: &[Arg], bindings: &[Val], coreference: &Coreference) -> Tuple {
    let read = |arg: Arg| arg.read(bindings, coreference);
    match *args {
        [frame, value] => {
            Tuple::from_buf_and_len([read(frame), read(value), Val::SHARED, Val::SHARED], 2)
        }
        [frame, a, b] => Tuple::from_buf_and_len([read(frame), read(a), read(b), Val::SHARED], 3),
        _ => fill_any(args, bindings, coreference),
    }
}

#[inline(never)]
fn fill_any(args: &[Arg], bindings: &[Val], coreference: &Coreference) -> Tuple {
    args.iter().map(|arg| arg.read(bindings, coreference)).collect()
}

/// Copies a tuple. The usual cases need no call to `memcpy`.
#[inline(always)]
pub fn copied(tuple: &[Val]) -> Tuple {
    match *tuple {
        [frame, value] => Tuple::from_buf_and_len([frame, value, Val::SHARED, Val::SHARED], 2),
        [frame, a, b] => Tuple::from_buf_and_len([frame, a, b, Val::SHARED], 3),
        _ => Tuple::from_slice(tuple),
    }
}

/// Whether a fact is an instance of a goal.
#[inline]
pub fn matches(goal: &[Val], tuple: &[Val]) -> bool {
    goal.iter()
        .zip(tuple)
        .all(|(wanted, &val)| val == wanted.as_free().map_or(*wanted, |first| tuple[first]))
}
