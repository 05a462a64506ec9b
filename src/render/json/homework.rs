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
    questions: Option<usize>,
    needless: Option<usize>,
}

/// Writes the mark for the exercise with this label and this sentence.
pub fn mark(out: &mut String, file: &str, exercise: &str, sentence: &str, mark: &Mark) {
    let feedback = feedback::unwrapped(sentence, mark);
    let progress = if let Mark::Followed(progress) = mark { Some(progress) } else { None };
    let (questions, needless) = progress.map(|it| (it.questions, it.needless.len())).unzip();
    let verdict = mark.verdict().name();
    write(out, &Line { file, exercise, verdict, feedback, questions, needless });
}
