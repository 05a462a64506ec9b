//! The built-in inferences: what sets, facets and coreference conclude.

/// A kind of built-in inference. The comment on each variant gives its premises, in order, and then
/// its conclusion after `⊢`. In `Single`, `OtherValue` and `LastValue` on a wide slot, `x` stands
/// for all the arguments but the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BuiltIn {
    /// ⊢ `isa(m, S)`, for a declared member of a closed set.
    Listed,
    /// ⊢ `not isa(x, S)` or `not member(S, x)`, for an ordinary name that a closed set does not
    /// list.
    Unlisted,
    /// `isa(x, S)` ⊢ `member(S, x)`, either way and with either sign.
    Member,
    /// `isa(x, A)` or `subset(x, A)`, `subset(A, B)` ⊢ the same of `x` and `B`.
    Inherit,
    /// `isa(x, A)`, `disjoint(A, B)` ⊢ `not isa(x, B)`.
    Disjoint,
    /// `p(.., x, ..)` ⊢ `isa(x, S)`, where `p` declares `S` at that place.
    Typing,
    /// ⊢ `not p(.., x, ..)`, for an ordinary name outside the closed set at that place.
    Outside,
    /// `p(x, a)`, `p(x, b)` ⊢ `same(a, b)`.
    Single,
    /// `p(a, v)`, `p(b, v)` ⊢ `same(a, b)`.
    Distinct,
    /// `p(x, a)`, `not same(a, b)` if `a` is an unknown ⊢ `not p(x, b)`, in a closed range.
    OtherValue,
    /// `p(a, v)`, `not same(a, b)` if `a` is an unknown ⊢ `not p(b, v)`, in a closed domain.
    OtherFrame,
    /// `isa(x, D)` unless the domain is `_`, `not p(x, m)` for every other member ⊢ `p(x, v)`.
    /// With an empty range it concludes `false`.
    LastValue,
    /// `LastValue` in the other direction, for `one_to_one`.
    LastFrame,
    /// `p(a, b)` ⊢ `q(b, a)`, with either sign.
    Inverse,
    /// `p(a, b)` ⊢ `p(b, a)`, with either sign; `disjoint` and `same` are symmetric too.
    Symmetric,
    /// `p(a, b)`, `p(b, c)` ⊢ `p(a, c)`.
    Transitive,
    /// `p(a, b)` ⊢ `not p(b, a)`.
    Asymmetric,
    /// `p(a, b)` ⊢ `q(a, b)`.
    Implies,
    /// ⊢ `not p(x, x)`.
    Irreflexive,
    /// `isa(U, S)`, `not same(U, m)` for every other member ⊢ `same(U, last)`.
    /// With an empty set it concludes `false`.
    LastMember,
    /// ⊢ `not same(a, b)`, for two ordinary names.
    DifferentNames,
    /// ⊢ `same(x, x)`.
    Identity,
    /// A fact, then `same` facts ⊢ that fact with arguments replaced by equals.
    Substitute,
    /// A fact and its opposite ⊢ `false`.
    Clash,
}
