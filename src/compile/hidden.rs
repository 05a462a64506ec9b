//! The keys of the hidden slots that the engine has to find again after lowering has made them.
//!
//! A hidden slot is one that no statement can name. The vocabulary interns it under a string key.

use crate::store::{RelId, SlotId, Vocabulary};

pub(super) const MENTIONED: &str = "mentioned";

pub(super) fn absent_key(rel: RelId) -> String {
    format!("absent {}", rel.index())
}

pub(super) fn candidate_key(rel: RelId) -> String {
    format!("candidate {}", rel.index())
}

/// Returns the relation of the mentioned frames, if it has been created.
pub fn find_mentioned(words: &Vocabulary) -> Option<RelId> {
    words.find_hidden(MENTIONED).map(SlotId::positive)
}

/// Returns the proviso for `unless` on `rel`, if some rule or question has used one.
pub fn find_absent(words: &Vocabulary, rel: RelId) -> Option<RelId> {
    words.find_hidden(&absent_key(rel)).map(SlotId::positive)
}

/// Returns the relation that lists the defaults which apply to `rel`. It exists if `rel` or its
/// opposite has any default.
pub fn find_candidates(words: &Vocabulary, rel: RelId) -> Option<RelId> {
    words.find_hidden(&candidate_key(rel)).map(SlotId::positive)
}
