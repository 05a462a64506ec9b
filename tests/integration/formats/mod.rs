//! Tables, Turtle and pictures, as a user would import and export them.

mod answers;
mod dates;
mod detection;
mod encodings;
mod pictures;
mod published_turtle;
mod rdfs;
mod tables;
mod turtle;
