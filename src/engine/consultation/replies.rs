//! The replies to questions: those that have been given, and those that are prepared in advance.

use rustc_hash::FxHashMap;

use crate::engine::halt::{Request, SignedTuple};
use crate::store::{OwnedLabel, RelId, SlotId, Val};
use crate::syntax::ast::Sign;

/// All the replies. They belong to no world, so a question is asked once, even if its reply was
/// stored under an assumption.
#[derive(Default)]
pub struct Replies {
    pub consult: Consult,
    /// The prepared facts, by the names of their slot and frame.
    pub prepared: FxHashMap<(String, Option<OwnedLabel>), Vec<Prepared>>,
    given: Vec<Given>,
    /// The positions in `given` of the replies that still count, by slot and frame.
    current: FxHashMap<(SlotId, Val), Vec<usize>>,
    /// The positions in `given` of the replies `unknown`, by slot and frame. They stay when a reply
    /// stops counting, since what was concluded without an answer may still be stored.
    unknown: FxHashMap<(SlotId, Val), Vec<usize>>,
    /// How many times a reply has stored a new fact.
    pub stored: usize,
}

impl Replies {
    /// Returns every reply so far, in order, including those that no longer count.
    pub fn given(&self) -> &[Given] {
        &self.given
    }

    /// Records a reply, so that its question is not put again.
    pub fn give(&mut self, given: Given) {
        let key = (given.request.slot, given.request.goal[0]);
        self.current.entry(key).or_default().push(self.given.len());
        if given.facts.is_empty() {
            self.unknown.entry(key).or_default().push(self.given.len());
        }
        self.given.push(given);
    }

    /// Takes back all but the first `len` replies.
    pub fn truncate(&mut self, len: usize) {
        for Given { request, .. } in self.given.drain(len..) {
            let key = (request.slot, request.goal[0]);
            for index in [&mut self.current, &mut self.unknown] {
                index.entry(key).or_default().retain(|&at| at < len);
                if index[&key].is_empty() {
                    index.remove(&key);
                }
            }
        }
    }

    /// Whether any question has ever been answered `unknown`.
    #[inline]
    pub fn has_unknowns(&self) -> bool {
        !self.unknown.is_empty()
    }

    /// Returns the questions about a slot and a frame that have ever been answered `unknown`. If
    /// the frame is free, it returns those about any frame.
    pub fn unknowns(&self, slot: SlotId, frame: Val) -> Vec<&Given> {
        if frame.is_free() {
            let is_one = |it: &&Given| it.request.slot == slot && it.facts.is_empty();
            return self.given.iter().filter(is_one).collect();
        }
        self.unknown.get(&(slot, frame)).into_iter().flatten().map(|&at| &self.given[at]).collect()
    }

    /// Whether a reply that still counts gave this fact.
    pub fn gave(&self, rel: RelId, tuple: &[Val]) -> bool {
        let current = self.current.get(&(rel.slot(), tuple[0])).into_iter().flatten();
        current
            .flat_map(|&at| &self.given[at].facts)
            .any(|(its_rel, its_tuple)| *its_rel == rel && **its_tuple == *tuple)
    }

    /// Lets a frame-slot be asked about again. Returns true if it had been asked about.
    pub fn forget(&mut self, slot: SlotId, frame: Val) -> bool {
        self.current.remove(&(slot, frame)).is_some_and(|replies| !replies.is_empty())
    }

    /// Lets every question that got no fact be asked again.
    pub fn forget_unknowns(&mut self) {
        self.current
            .values_mut()
            .for_each(|positions| positions.retain(|&at| !self.given[at].facts.is_empty()));
    }

    /// Adds a fact to those that answer a question without the user. A negative one may have `None`
    /// for its values, to say that there are none.
    pub fn prepare(&mut self, slot: String, sign: Sign, args: Vec<Option<OwnedLabel>>) {
        let frame = args.first().cloned().flatten();
        self.prepared.entry((slot, frame)).or_default().push((sign, args));
    }

    /// Returns the reply to this question, or to a more general one.
    pub fn covering(&self, slot: SlotId, goal: &[Val]) -> Option<&Given> {
        let mut earlier = self.current.get(&(slot, goal[0]))?.iter().map(|&at| &self.given[at]);
        earlier.find(|given| given.covers(goal))
    }
}

/// A question that has been answered, with its reply.
#[derive(Clone, Debug)]
pub struct Given {
    pub request: Request,
    /// The facts of the reply. There are none if the reply was `unknown`. The reply that there is
    /// no value is the negation of the goal, which has free places and so is never stored.
    pub facts: Vec<SignedTuple>,
    pub by: Replier,
}

impl Given {
    /// Whether this is the reply to a goal, or to a more general one. A user who is asked about one
    /// value and names another has answered for all values.
    pub fn covers(&self, goal: &[Val]) -> bool {
        let asked = &self.request.goal;
        let is_other = |(rel, tuple): &SignedTuple| rel.sign() == Sign::Positive && tuple != asked;
        let names_others = self.by != Replier::Prepared
            && !asked.iter().any(|val| val.is_free())
            && self.facts.iter().any(is_other);
        let fixed = &asked[..asked.len() - usize::from(names_others)];
        fixed.iter().zip(goal).all(|(asked, wanted)| asked.is_free() || asked == wanted)
    }
}

/// Why an `askable` goal has no answer from the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Silence {
    /// This question, which may be more general than the goal, was answered `unknown`.
    Unknown(SignedTuple),
    /// The question has not been put.
    Unasked(SignedTuple),
    /// The user has replied, with other values or with none.
    Replied,
}

/// Where a reply came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Replier {
    User,
    /// It came from the prepared replies, or it is `unknown` because none was prepared.
    Prepared,
    /// It came from a `reply` statement: the question was put before the base was saved.
    File,
}

/// Who is consulted when a goal needs a reply.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Consult {
    /// Nobody is. Only the replies that were given before count.
    Nobody,
    /// The prepared replies are used, and any other question is answered `unknown`.
    #[default]
    Prepared,
    /// The prepared replies are used, and any other question halts the statement, which is run
    /// again with the user's reply.
    User,
}

/// A prepared fact, without its slot.
type Prepared = (Sign, Vec<Option<OwnedLabel>>);
