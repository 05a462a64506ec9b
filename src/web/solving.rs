//! One student's moves in a puzzle, which a tutor judges at once or a worksheet holds back.

use std::fmt::Write;

use serde::Deserialize;
use serde_json::{Value, json};

use super::scene::Scene;
use super::{html, unreadable};
use crate::classroom::{self, Course, Gesture, Layout, Reply, Tutor, Worksheet};
use crate::render::drawing::{grids, steps};
use crate::render::markup::Markup;
use crate::render::{lesson, tutorial};
use crate::session::{Error, KnowledgeBase, Source};
use crate::socratic::{ClueId, Lit};

/// The page stores these, so they are part of a format. A cell is a position in the grids, with the
/// last argument changing fastest.
#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "camelCase")]
pub enum Move {
    Mark {
        cell: usize,
        holds: bool,
    },
    /// The clues count from 1. With none, the reason is the grid.
    Reason {
        clues: Vec<usize>,
    },
    Suppose {
        cell: usize,
    },
    Why {
        cell: usize,
    },
    Undo,
    /// A line as `meno tutor` takes it.
    Say {
        line: String,
    },
    Erase {
        cell: usize,
    },
    DropSupposition,
    HandIn,
}

enum Marker {
    Tutor(Box<Tutor>),
    Worksheet(Box<Worksheet>),
}

pub struct Solving {
    base: KnowledgeBase,
    marker: Marker,
}

impl Solving {
    pub fn new(
        mut base: KnowledgeBase,
        text: &str,
        is_held: bool,
        layout: Layout,
    ) -> Result<Self, Error> {
        let course = classroom::prepare(&mut base, &Source::typed(text), layout).1?;
        let marker = match is_held {
            true => Marker::Worksheet(Box::new(Worksheet::new(course))),
            false => Marker::Tutor(Box::new(Tutor::new(course))),
        };
        Ok(Self { base, marker })
    }

    fn course(&self) -> &Course {
        match &self.marker {
            Marker::Tutor(tutor) => &tutor.course,
            Marker::Worksheet(sheet) => &sheet.course,
        }
    }

    /// Plays the moves of an earlier visit, and describes the puzzle and where they leave it.
    pub fn resume(&mut self, moves: &[Move]) -> Result<Value, Error> {
        let mut scene = self.scene();
        for it in moves {
            scene = self.take(it)?;
        }
        let course = self.course();
        let start = course.model.start();
        let (mut story, mut drawn) = (String::new(), String::new());
        steps::story(&mut story, course);
        grids::of_course(&mut drawn, course, &|at| {
            let given = if start.is_open(course.goal[at]) { "" } else { " data-step=\"0\"" };
            format!(" data-cell=\"{at}\"{given}")
        });
        let clues: Value = (0..course.clues.len()).map(|at| steps::clue(course, at)).collect();
        let lexicon = &course.model.lexicon;
        let claim = |&cell: &Lit| lexicon.capitalised(&lexicon.clause(cell));
        let claims: Value = course.goal.iter().map(claim).collect();
        Ok(
            json!({ "story": story, "clues": clues, "grids": drawn, "claims": claims, "cells": course.left(&start), "allowsStaircase": course.allows_staircase, "scene": scene }),
        )
    }

    pub fn play(&mut self, it: &Move) -> Result<Value, Error> {
        self.take(it).map(|scene| json!(scene))
    }

    /// Returns the worked solution, as a part of the site and as a page of its own.
    pub fn solution(&self, title: &str) -> Value {
        let (course, mut out) = (self.course(), String::new());
        for (step, number) in course.steps.iter().zip(1..) {
            let _ = writeln!(out, "<section class=\"step\"><h2>Step {number}</h2>");
            steps::look(&mut out, course, step);
            steps::answer(&mut out, course, step);
            out += "</section>\n";
        }
        out += "<section class=\"step\">";
        steps::ending(&mut out, course);
        json!({ "steps": out + "</section>", "page": lesson::page(title, course) })
    }

    fn scene(&self) -> Scene {
        match &self.marker {
            Marker::Tutor(tutor) => Scene::of_tutor(tutor),
            Marker::Worksheet(sheet) => Scene::of_worksheet(sheet),
        }
    }

    fn take(&mut self, it: &Move) -> Result<Scene, Error> {
        let before = self.scene();
        let reply = match &mut self.marker {
            Marker::Tutor(tutor) => with_tutor(tutor, &mut self.base, it)?,
            Marker::Worksheet(sheet) => on_worksheet(sheet, &mut self.base, it)?,
        };
        Ok(self.scene().after(&before, reply))
    }
}

fn literal(course: &Course, cell: usize, holds: bool) -> Result<Lit, Error> {
    let &lit = course.goal.get(cell).ok_or_else(|| unreadable("the puzzle has no such cell"))?;
    Ok(if holds { lit } else { !lit })
}

fn with_tutor(tutor: &mut Tutor, base: &mut KnowledgeBase, it: &Move) -> Result<String, Error> {
    let course = &tutor.course;
    let gesture = match *it {
        Move::Mark { cell, holds } => Gesture::Mark(literal(course, cell, holds)?),
        Move::Reason { ref clues } => Gesture::Reason(clues.clone()),
        Move::Suppose { cell } => Gesture::Suppose(literal(course, cell, true)?),
        Move::Why { cell } => Gesture::Why(literal(course, cell, true)?),
        Move::Undo => Gesture::Undo,
        Move::DropSupposition => Gesture::DropSupposition,
        Move::Say { ref line } => {
            let reply = tutor.reply(base, line);
            return worded(tutor, reply);
        }
        Move::Erase { .. } | Move::HandIn => return Err(unreadable("a tutor takes no such move")),
    };
    let reply = tutor.point(base, gesture);
    worded(tutor, reply)
}

fn worded(tutor: &Tutor, reply: Reply) -> Result<String, Error> {
    match reply {
        Reply::Failed(error) => Err(error),
        reply => Ok(html(|out| tutorial::response(out, tutor, &reply))),
    }
}

fn on_worksheet(
    sheet: &mut Worksheet,
    base: &mut KnowledgeBase,
    it: &Move,
) -> Result<String, Error> {
    let course = &sheet.course;
    let mut settled = None;
    match *it {
        _ if sheet.verdicts.is_some() => return Err(unreadable("the sheet has been handed in")),
        Move::Mark { cell, holds } => settled = sheet.mark(literal(course, cell, holds)?).err(),
        Move::Suppose { cell } => settled = sheet.suppose(literal(course, cell, true)?).err(),
        Move::Reason { ref clues }
            if clues.iter().all(|it| (1..=course.clues.len()).contains(it)) =>
        {
            sheet.justify(clues.iter().map(|it| ClueId(it - 1)).collect())
        }
        Move::Erase { cell } => sheet.erase(literal(course, cell, true)?),
        Move::DropSupposition => sheet.drop_supposition(),
        Move::Undo => sheet.undo(),
        Move::HandIn => sheet.hand_in(base)?,
        Move::Reason { .. } | Move::Why { .. } | Move::Say { .. } => {
            return Err(unreadable("a worksheet takes no such move"));
        }
    }
    let model = &sheet.course.model;
    Ok(html(|out: &mut Markup| settled.into_iter().for_each(|it| tutorial::known(out, model, it))))
}
