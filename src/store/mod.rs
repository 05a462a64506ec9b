//! Frames, slots, facts, partitions, queues, coreference, and the trail that undoes them.

mod law;

pub use law::Law;
