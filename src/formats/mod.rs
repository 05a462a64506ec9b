//! The formats that meno reads and writes. They deal in bytes and values, and open no file.

pub mod answers;
pub mod foreign;
pub mod journal;
pub mod overwrite;
pub mod picture;
pub mod prose;
pub mod rdf;
pub mod sql;
pub mod table;
pub mod tptp;
