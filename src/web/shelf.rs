//! The built-in puzzles, lessons and sheets, and new puzzles.

use serde_json::{Value, json};

use super::session::described;
use super::unreadable;
use crate::classroom::catalogue::{GRADES, Listing};
use crate::marking::SHEETS;
use crate::puzzles::{self, OWN_SEEDS, Order, SIDES, Size};
use crate::repl::examples::EXAMPLES;
use crate::repl::gather;
use crate::session::{Error, LIBRARIES};
use crate::syntax::{Code, Remark};

pub fn contents() -> Value {
    let listing = |Listing { library, title, subject }: &Listing| json!({ "library": library, "title": title, "subject": subject });
    let grades = GRADES.iter().map(|grade| {
        json!({ "name": grade.name, "puzzles": grade.puzzles.iter().map(listing).collect::<Value>() })
    });
    let lessons = EXAMPLES.iter().map(|it| json!({ "name": it.name, "subject": it.description() }));
    let sheets = SHEETS.iter().map(|(name, text)| {
        let (title, subject) = heading(text);
        json!({ "name": name, "title": title, "subject": format!("{subject}.") })
    });
    json!({
        "sheets": sheets.collect::<Value>(),
        "grades": grades.collect::<Value>(),
        "lessons": lessons.collect::<Value>(),
        "sides": SIDES.collect::<Value>(),
    })
}

/// Returns the title and the text of a built-in puzzle, or null.
pub fn puzzle(library: &str) -> Value {
    let listed = GRADES.iter().flat_map(|it| it.puzzles).find(|it| it.library == library);
    let found = listed.zip(LIBRARIES.iter().find(|it| it.0 == library));
    found.map(|(listed, (_, text))| json!({ "title": listed.title, "text": text })).into()
}

/// Returns the title and the subject of a built-in sheet.
fn heading(sheet: &str) -> (&str, &str) {
    let comment = sheet.lines().next().unwrap_or_default().trim_start_matches(['%', ' ']);
    comment.split_once(". ").unwrap_or((comment, ""))
}

/// Returns the title and the text of a built-in sheet, or null.
pub fn sheet(name: &str) -> Value {
    let found = SHEETS.iter().find(|it| it.0 == name);
    found.map(|(_, text)| json!({ "title": heading(text).0, "text": text })).into()
}

/// Returns the script of a lesson and its entries, or null.
pub fn lesson(name: &str) -> Value {
    let script = EXAMPLES.iter().find(|it| it.name == name).map(|it| it.script);
    script
        .map(|script| json!({ "script": script, "entries": described(gather::entries(script)) }))
        .into()
}

pub fn invent(places: usize, attributes: usize, seed: u32) -> Result<Value, Error> {
    if !SIDES.contains(&places) || !SIDES.contains(&attributes) {
        return Err(unreadable("no puzzle has that size"));
    }
    let (size, seed) = (Size { places, attributes }, u64::from(seed) % OWN_SEEDS);
    let text = puzzles::puzzle(Order { size, depth: size.usual_depth(), seed }).map_err(|_| {
        let remark = Remark::new(format!("no {size} puzzle was found within the limit on work"));
        Error { code: Code::Limit, notice: Box::new(remark.help("try again").into()) }
    })?;
    Ok(json!({ "title": format!("A {places} × {attributes} puzzle, no. {seed}"), "text": text }))
}
