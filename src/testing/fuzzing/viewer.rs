//! An output sink that renders everything in every format, and checks what it would print.

use std::ops::ControlFlow::{self, Continue};

use crate::render::markup::{Markup, is_terminal_control};
use crate::render::text::Verbosity;
use crate::render::{json, plain, problem, text};
use crate::session::{Error, Notice, Outcome, OutputSink, Question};

const REPLIES: [&str; 6] = ["yes", "7", "no", "a, \"b c\"", "unknown", "-1.5"];

#[derive(Default)]
pub struct Viewer {
    pub errors: Vec<Error>,
    replies: usize,
}

fn look_at(in_words: impl FnOnce(&mut Markup), in_json: impl FnOnce(&mut String)) {
    let mut words = Markup::new();
    let mut lines = String::new();
    in_words(&mut words);
    in_json(&mut lines);
    for shown in [words.as_str(), &lines] {
        assert!(
            !shown.contains(|c| c != '\n' && is_terminal_control(c)),
            "this drives a terminal: {shown:?}"
        );
    }
    for line in lines.lines() {
        assert!(
            serde_json::from_str::<serde::de::IgnoredAny>(line).is_ok(),
            "this is no JSON: {line}"
        );
    }
}

impl OutputSink for Viewer {
    fn outcome(&mut self, outcome: Outcome) -> ControlFlow<()> {
        plain::outcome(&mut String::new(), &outcome);
        look_at(
            |out| text::outcome(out, &outcome, Verbosity::Dialogue),
            |out| json::outcome(out, &outcome, ""),
        );
        Continue(())
    }

    fn warning(&mut self, warning: Notice) {
        look_at(|out| problem::warning(out, &warning), |out| json::warning(out, &warning));
    }

    fn takes_hints(&self) -> bool {
        true
    }

    fn can_be_consulted(&self) -> bool {
        true
    }

    fn consult(&mut self, _: &Question, _: Option<&str>) -> Option<String> {
        self.replies += 1;
        Some(
            if self.replies > 30 { "unknown" } else { REPLIES[self.replies % REPLIES.len()] }
                .into(),
        )
    }

    fn error(&mut self, error: Error) -> ControlFlow<()> {
        look_at(|out| problem::error(out, &error), |out| json::error(out, &error));
        self.errors.push(error);
        Continue(())
    }
}
