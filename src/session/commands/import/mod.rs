//! `import`, which tells the facts in a table or an RDF file.

mod batch;
mod columns;
mod table;
mod triples;

use std::path::Path;

pub use self::triples::listed;
use crate::engine::Engine;
use crate::formats::foreign::{self, Format};
use crate::session::context::Context;
use crate::session::failure::{Executed, Failure};
use crate::session::file_access::path_to_read;
use crate::session::log::Log;
use crate::session::outcome::{Change, Outcome};
use crate::session::source::read_file;
use crate::syntax::ast::Import;
use crate::syntax::{Code, Diagnostic, InQuotes, Remark};

/// Imports a file. The facts are logged in place of the statement, so a saved base needs no file.
pub fn import(
    engine: &mut Engine,
    log: &mut Log,
    import: &Import<'_>,
    ctx: &mut Context<'_>,
) -> Executed {
    let Import { file, table } = import;
    let path = path_to_read(engine, file, ctx)?;
    let bytes = read_file(&**ctx.env.host(), &path).map_err(|mut error| {
        error.notice.place = Some(ctx.source.place(file.span, String::new()));
        Failure::Placed(error)
    })?;
    ctx.env.note_imported(&path);
    check_format(&path, &bytes, import)?;
    let before = engine.visible_facts();
    let mut imported = match table {
        Some(table) => table::import(engine, log, file, bytes, table, ctx)?,
        None if foreign::may_be_turtle(&path, &bytes) => {
            triples::import(engine, log, file, bytes, ctx)?
        }
        None if path.extension().is_some_and(|it| it.eq_ignore_ascii_case("kb")) => {
            let remark = Remark::new("`import` reads tables and Turtle").at(file.span, "");
            let help = format!("`load {}.` reads statements", InQuotes(&file.text));
            return Err(remark.help(help).error(Code::Data).into());
        }
        None => {
            let name = InQuotes(&file.text);
            let remark = Remark::new("this does not say how the rows of the table become facts")
                .help(format!("`import {name} as SLOT.` tells a fact for each row"))
                .help(format!("`import {name} by COLUMN.` makes a frame of each row, with a slot for each column"));
            return Err(remark.error(Code::Data).into());
        }
    };
    imported.concluded = engine.visible_facts().saturating_sub(before + imported.new);
    Ok(Outcome::done(Change::Imported(Box::new(imported))))
}

/// Refuses a file of another format, which this `import` would misread or give wrong advice on.
fn check_format(
    path: &Path,
    bytes: &[u8],
    Import { file, table }: &Import<'_>,
) -> Result<(), Diagnostic> {
    // With a `separator`, the user has chosen to read the lines of a text as rows.
    let is_split = table.as_ref().is_some_and(|table| table.separator.is_some());
    let (format, reason) = match Format::of(path, bytes) {
        None => return Ok(()),
        Some(Format::Turtle) if table.is_none() => return Ok(()),
        Some(Format::Turtle | Format::Json | Format::JsonLd) if is_split => return Ok(()),
        Some(Format::Turtle) => (Format::Turtle, "so it has no rows or columns"),
        Some(format) => (format, "which `import` does not read"),
    };
    let remark = Remark::new(format!("this file is {}, {reason}", format.description()));
    Err(remark.at(file.span, "").help(format.advice()).error(Code::Data))
}
