//! Decides which of the defaults that apply to a frame wins. The default of a subset beats that of
//! a superset.

use super::matching;
use super::node::NodeId;
use crate::compile::find_candidates;
use crate::engine::halt::SignedTuple;
use crate::engine::world::World;
use crate::sorting::Sort;
use crate::store::{FactId, RelId, Store, Tuple, Val, Vocabulary};
use crate::syntax::ast::Sign;

/// A default that applies to a frame, with how it stands against the others in the same list.
pub struct Contender {
    /// The hidden fact which says that the default applies, or `None` if that is only assumed.
    pub candidate: Option<FactId>,
    pub rel: RelId,
    pub args: Tuple,
    pub set: Val,
    /// The positions of the contenders that disagree with this one.
    pub rivals: Vec<usize>,
    /// The position of a rival whose set is narrower, if there is one.
    pub beaten_by: Option<usize>,
}

/// What the default of one set would conclude.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Claim {
    rel: RelId,
    args: Tuple,
    set: Val,
}

impl Claim {
    fn disagrees_with(&self, other: &Self) -> bool {
        disagree((self.rel, &self.args), (other.rel, &other.args))
    }
}

/// How one default stands against the others that apply.
#[derive(Clone, Debug, PartialEq)]
pub struct Contest {
    /// Whether a narrower default or a stored value disagrees with this default.
    is_lost: bool,
    /// The claims that disagree with this default.
    rivals: Vec<Claim>,
    /// The claims of all the defaults that apply, sorted.
    claims: Vec<Claim>,
}

/// Reads how a default stands against the others, and has its node watch the `subset` facts that
/// could change that. `tuple` is that of its proviso: the arguments, and then the set.
pub fn read_contest(
    words: &Vocabulary,
    world: &mut World,
    id: NodeId,
    rel: RelId,
    tuple: &[Val],
) -> Contest {
    let World { store, standing, .. } = world;
    let args = &tuple[..tuple.len() - 1];
    let set = tuple[tuple.len() - 1];
    let all = contenders(words, store, rel, args, Some(set));
    for contender in &all {
        for &rival in &contender.rivals {
            standing.watch(id, RelId::SUBSET, &[contender.set, all[rival].set]);
        }
    }
    let claim = |it: &Contender| Claim { rel: it.rel, args: it.args.clone(), set: it.set };
    let own = Claim { rel, args: args.into(), set };
    let is_beaten = all.iter().any(|it| it.beaten_by.is_some() && claim(it) == own);
    let mut claims: Vec<_> = all.iter().map(claim).collect();
    claims.arrange();
    let rivals = claims.iter().filter(|it| it.disagrees_with(&own)).cloned().collect();
    Contest { is_lost: is_beaten || other_value(store, rel, args).is_some(), rivals, claims }
}

/// Whether a default has not lost in `against`, and each rival there is beaten by a default in
/// `helped_by`.
pub fn prevails(store: &Store, against: &Contest, helped_by: &Contest) -> bool {
    let beats = |claim: &Claim, rival: &Claim| {
        claim.disagrees_with(rival) && is_narrower(store, claim.set, rival.set)
    };
    let is_beaten = |rival: &Claim| helped_by.claims.iter().any(|claim| beats(claim, rival));
    !against.is_lost && against.rivals.iter().all(is_beaten)
}

/// Returns the defaults that bear on a literal, as far as they have been asked for. The default of
/// the set `own` is taken to apply.
pub fn contenders(
    words: &Vocabulary,
    store: &mut Store,
    rel: RelId,
    args: &[Val],
    own: Option<Val>,
) -> Vec<Contender> {
    let mut all = Vec::new();
    for (rel, (candidates, goal)) in candidate_goals(words, store, rel, args) {
        for candidate in matching::matching(store, candidates, &goal).collect::<Vec<_>>() {
            let (args, set) = store.facts.tuple(candidate).split_at(args.len());
            all.push(Contender {
                candidate: Some(candidate),
                rel,
                args: args.into(),
                set: set[0],
                rivals: Vec::new(),
                beaten_by: None,
            });
        }
    }
    if let Some(set) =
        own.filter(|&set| !all.iter().any(|it| it.rel == rel && *it.args == *args && it.set == set))
    {
        all.push(Contender {
            candidate: None,
            rel,
            args: args.into(),
            set,
            rivals: Vec::new(),
            beaten_by: None,
        });
    }
    for at in 0..all.len() {
        let disagrees =
            |other: &Contender| disagree((all[at].rel, &all[at].args), (other.rel, &other.args));
        let rivals: Vec<_> = (0..all.len()).filter(|&other| disagrees(&all[other])).collect();
        let is_narrower = |other: &usize| is_narrower(store, all[*other].set, all[at].set);
        all[at].beaten_by = rivals.iter().copied().find(is_narrower);
        all[at].rivals = rivals;
    }
    all
}

/// Returns the goals whose answers decide whether a default for this literal prevails.
pub fn default_questions(
    words: &Vocabulary,
    store: &Store,
    rel: RelId,
    args: &[Val],
) -> Vec<SignedTuple> {
    let values = (is_single(store, rel) && rel.sign() == Sign::Positive)
        .then(|| (rel, matching::starting_with(&args[..args.len() - 1], args.len())));
    candidate_goals(words, store, rel, args)
        .into_iter()
        .map(|(_, goal)| goal)
        .chain(values)
        .collect()
}

/// Whether a slot is `single`, so that its defaults can also disagree by giving different values.
pub fn is_single(store: &Store, rel: RelId) -> bool {
    store.catalogue.slots.get(&rel.slot()).is_some_and(|declared| declared.at_most_one[0])
}

/// Returns a stored value of a `single` slot that leaves no room for this one.
///
/// An unknown counts as another value, even once it is merged with this one. Otherwise a default
/// could decide who the unknown is, and hold that against what is told later.
pub fn other_value(store: &Store, rel: RelId, args: &[Val]) -> Option<FactId> {
    if !is_single(store, rel) || rel.sign() == Sign::Negative {
        return None;
    }
    let relation = &store.facts[rel];
    let (value, key) = args.split_last()?;
    let is_other = |tuple: &[Val]| tuple.starts_with(key) && tuple[key.len()] != *value;
    let mut rows = relation.frame_slot(args[0]).map(|entry| entry.row);
    rows.find(|&row| is_other(relation.tuple(row))).map(|row| FactId { rel, row })
}

/// Whether two conclusions cannot both hold. Two positive ones are only ever compared for a
/// `single` slot, where they disagree by having different values.
fn disagree((rel, args): (RelId, &[Val]), (other_rel, other_args): (RelId, &[Val])) -> bool {
    match (rel.sign(), other_rel.sign()) {
        (Sign::Positive, Sign::Positive) => args != other_args,
        (one, other) => one != other && args == other_args,
    }
}

/// Whether `set` is strictly within `other`.
fn is_narrower(store: &Store, set: Val, other: Val) -> bool {
    let is_within = |a, b| store.facts[RelId::SUBSET].contains(&[a, b]);
    is_within(set, other) && !is_within(other, set)
}

/// Returns the goals that find the defaults for and against a literal, each with the relation that
/// those defaults conclude.
fn candidate_goals(
    words: &Vocabulary,
    store: &Store,
    rel: RelId,
    args: &[Val],
) -> Vec<(RelId, SignedTuple)> {
    let goal = matching::starting_with(
        if is_single(store, rel) { &args[..args.len() - 1] } else { args },
        args.len() + 1,
    );
    [rel, rel.opposite()]
        .into_iter()
        .filter_map(|rel| Some((rel, (find_candidates(words, rel)?, goal.clone()))))
        .collect()
}
