//! Draws grids and the steps of a solution as HTML, for both the lesson page and the site.

pub mod grids;
mod staircase;
pub mod steps;

/// The style sheet of the drawings. A page that has it sets the colours that it names.
pub const STYLE: &str = include_str!("style.css");
