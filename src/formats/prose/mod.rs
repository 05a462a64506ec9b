//! The English that pictures and `render/` share, as text that is tagged by role.

pub mod markup;
pub mod outline;
pub mod proof;
pub mod words;
