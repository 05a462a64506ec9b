//! The JSON form of the results of `meno mark`.

use serde::Serialize;

use super::write;
use crate::marking::Mark;
use crate::render::feedback;

#[derive(Serialize)]
#[serde(tag = "type", rename = "mark")]
struct Line<'a> {
    file: &'a str,
    exercise: &'a str,
    verdict: &'static str,
    feedback: String,
}

/// Writes the mark for the exercise with this label and this sentence.
pub fn mark(out: &mut String, file: &str, exercise: &str, sentence: &str, mark: &Mark) {
    let feedback = feedback::unwrapped(sentence, mark);
    write(out, &Line { file, exercise, verdict: mark.verdict().name(), feedback });
}
