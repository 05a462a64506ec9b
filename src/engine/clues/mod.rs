//! x

pub mod ground;
pub mod grounding;
pub mod propagation;
pub mod registration;
pub mod state;
