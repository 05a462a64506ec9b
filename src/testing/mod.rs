//! Test code that needs the crate's insides.

#[cfg(test)]
mod functions;
pub mod fuzzing;
#[cfg(test)]
pub mod properties;
