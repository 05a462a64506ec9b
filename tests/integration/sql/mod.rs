//! `export`: the SQL is run on real databases, and compared with meno's own answers.

mod databases;
mod definitions;
mod files;
mod random;
mod rules;
mod text;
