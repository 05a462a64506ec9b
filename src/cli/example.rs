//! `meno example`: the built-in scripts, played as dialogues.

use std::io;

use super::console::{Console, Format, OnError};
use super::status::Status;
use crate::render::markup::{Markup, Role};
use crate::render::text::Verbosity;
use crate::repl::examples::{EXAMPLES, Example, is_narration};
use crate::repl::{gather, prompt, replies};
use crate::session::{KnowledgeBase, OutputSink, Source};

pub fn list() -> io::Result<Status> {
    let rows = EXAMPLES.iter().map(|example| {
        [Markup::of(Role::Strong, example.name), Markup::of(Role::Plain, example.description())]
    });
    let mut out = Markup::new();
    out.table("", &rows.collect::<Vec<_>>())
        .end()
        .faint("Play one with `meno example NAME`.")
        .end();
    let mut console = Console::new(Format::Text, Verbosity::Screen, OnError::Show);
    console.print(&out);
    console.finish()
}

impl Example {
    pub fn play(&self) -> io::Result<Status> {
        let mut base = KnowledgeBase::new();
        let mut console =
            Console::new(Format::Text, Verbosity::Screen, OnError::Show).watching(&base);
        if let Err(error) = replies::prepare(&mut base, self.name, self.script) {
            let _ = console.error(error);
        }
        let mut narrating = None;
        for entry in gather::entries(self.script) {
            let narration = is_narration(&entry);
            let mut out = Markup::new();
            // Narration stands apart from the dialogue, a paragraph for each `say`.
            if narrating.replace(narration).is_some_and(|before| before || narration) {
                out.end();
            }
            if !narration {
                let prompt = prompt::first_line(&base);
                let continuation = prompt::continuation(&prompt);
                for (place, line) in entry.text.lines().enumerate() {
                    out.append(if place == 0 { &prompt } else { &continuation }).code(line).end();
                }
            }
            console.print(&out);
            if console.perform(&mut base, &Source::typed(&entry.text)).is_break() {
                break;
            }
        }
        console.finish()
    }
}
