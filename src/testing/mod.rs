//! Test code that needs the crate's private items: the fuzz targets and the property tests.

#[cfg(test)]
mod functions;
pub mod fuzzing;
#[cfg(test)]
pub mod properties;
