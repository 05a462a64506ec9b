use std::cmp::Reverse;

use super::work::Beliefs;
use crate::store::{FactId, Hidden, SlotId, Store, Vocabulary};

pub fn note_request(words: &Vocabulary, store: &Store, beliefs: &mut Beliefs, wish: FactId) {
    let key = store.facts.tuple(wish).iter().map(|&val| words.label(store.coreference.shown(val)).into()).collect();
    beliefs.wishes.push(Reverse((wish.rel, key, wish.row)));
    beliefs.busy = true;
}

/// When a match is withdrawn, its wish may have none left.
pub fn renew_request(words: &Vocabulary, store: &Store, beliefs: &mut Beliefs, deleted: FactId) {
    let Some(Hidden::Found(key)) = words.hidden(deleted.rel.slot()) else { return };
    let (facts, wish) = (&store.facts, words.find_hidden(key).map(SlotId::positive));
    if let Some(wish) = wish.and_then(|wish| facts.find(wish, &facts.tuple(deleted)[..facts[wish].width()])) {
        note_request(words, store, beliefs, wish);
    }
}
