//! Test code that needs the crate's insides.

pub mod fuzzing;
#[cfg(test)]
pub mod properties;
