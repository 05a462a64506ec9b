//! x

pub mod closure;
pub mod coreference;
pub mod declarations;
pub mod facets;
pub mod inference;
pub mod lazy;
pub mod partners;
pub mod rederivation;
pub mod state;
pub mod taxonomy;
