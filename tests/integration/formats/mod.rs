//! Tables, Turtle and pictures, as a user would import and export them.

mod tables;
mod turtle;
