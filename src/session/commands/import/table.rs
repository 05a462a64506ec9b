//! Imports the rows of a table as facts, and gives an account of what was read.

use std::sync::Arc;

use encoding_rs::Encoding;
use rustc_hash::FxHashSet;

use super::batch::{AHEAD, tell_batch};
use super::columns::{Target, date_columns, slots_of_columns};
use crate::engine::Engine;
use crate::formats::table::{
    Cell, ColumnIndex, Record, Settings, Sheet, Survey, Surveyor, choose, sniff,
};
use crate::session::context::Context;
use crate::session::failure::Failure;
use crate::session::log::Log;
use crate::session::outcome::Imported;
use crate::session::problem::{Error, Notice};
use crate::session::source::Source;
use crate::session::state::check_frames;
use crate::store::{Batch, Mention, RelId, Tuple, Val};
use crate::syntax::ast::{Column, Name, Shape, Span, Table};
use crate::syntax::{Code, Diagnostic, InQuotes, Quoted, Remark, Undecodable};

/// The most warnings that one import gives.
const WARNINGS: usize = 5;
const SLOTS_SHOWN: usize = 12;

/// What was found in the rows, for the account.
#[derive(Default)]
struct Counts {
    rows: usize,
    /// The facts that a missing value has kept out.
    missing: usize,
    /// The rows that gave no fact.
    idle: usize,
    first_idle: Span,
    /// The rows whose frame an earlier row has named.
    repeated: usize,
}

pub fn import(
    engine: &mut Engine,
    log: &mut Log,
    file: &Name<'_>,
    bytes: Vec<u8>,
    table: &Table<'_>,
    ctx: &mut Context<'_>,
) -> Result<Imported, Failure> {
    let name = ctx.path_of(file).display().to_string();
    let settings = settings(table)?;
    let in_file = |data: &Source, error: Diagnostic, ctx: &Context<'_>| {
        Failure::Placed(Error {
            code: error.code,
            notice: Box::new(notice(data, *error.remark, file, ctx)),
        })
    };
    let sheet = sniff(bytes, &settings).map_err(|Undecodable { lossy, diagnostic }| {
        in_file(&Source::data(&name, Arc::new(lossy)), diagnostic, ctx)
    })?;
    let data = Source::data(&name, sheet.text.clone());
    // This warning comes at once, because a wrong guess may be why a column is not found.
    if let Some(warning) = sheet.encoding_warning.clone() {
        ctx.warn_with(data.notice(warning, file.span));
    }

    let key = if let Shape::Frames(key) = &table.shape { Some(choose(&sheet, key)?) } else { None };
    let picked = table
        .columns
        .iter()
        .map(|pick| choose(&sheet, &pick.column))
        .collect::<Result<Vec<_>, _>>()?;
    let text =
        table.text.iter().map(|column| column.as_ref().map(|it| choose(&sheet, it)).transpose());
    let text = text.collect::<Result<Vec<_>, _>>()?;
    let is_read = |column| picked.is_empty() || picked.contains(&column) || key == Some(column);
    let dates = date_columns(&sheet, table, &text, is_read)?;
    let is_watched =
        |column| is_read(column) && !text.iter().any(|it| it.is_none_or(|it| it == column));
    let survey =
        Surveyor::new(&sheet, table, &dates, is_watched).run(|rows| engine.report_rows(rows))?;
    let mut survey = survey.map_err(|error| in_file(&data, error, ctx))?;
    let mut warnings = Vec::from_iter(sheet.layout.warning.clone());
    if table.skip.is_none() && settings.columns.is_empty() && survey.header_looks_like_data(&sheet)
    {
        let start = sheet.layout.first.offset;
        let lines = sheet.layout.first.line - 1;
        let remark = Remark::new("this row is taken as the header, but it looks like data");
        let help = format!("add `headless` if it is data, or `skip {lines}` if it is the header");
        warnings.push(remark.at(Span { start, end: start }, "").help(help));
    }
    warnings.append(&mut survey.warnings);

    let is_there = |&column: &ColumnIndex| {
        survey.is_used[column]
            || sheet.layout.header.get(column).is_some_and(|name| !name.is_empty())
    };
    let all =
        || (0..sheet.layout.width).filter(is_there).filter(|&column| Some(column) != key).collect();
    let columns = if picked.is_empty() { all() } else { picked };
    let mut targets = match &table.shape {
        Shape::Facts(slot) => vec![Target { slot: slot.clone(), columns, rel: None }],
        Shape::Frames(by) => slots_of_columns(engine, &sheet, table, by, &columns, &mut warnings)?,
    };
    let mut batch = Batch::new(&file.text);
    let counts =
        read_rows(engine, &sheet, &survey, key, table.set.as_ref(), &mut targets, &mut batch)?;
    if counts.rows == 0 {
        let remark = Remark::new("the table has a header and no rows");
        warnings.push(remark.help("if its one row is data, add `headless`"));
    } else if batch.len() == 0 {
        let remark = Remark::new("no row gives a fact").at(counts.first_idle, "");
        warnings
            .push(remark.help(
                "a missing value gives none; `columns` chooses the columns that have values",
            ));
    }
    let mut notes = account(&sheet, &survey, table, &targets, &counts);
    let room = WARNINGS - usize::from(sheet.encoding_warning.is_some());
    if warnings.len() > room {
        notes.push(format!("Warnings not shown: {}.", warnings.len() - room));
    }
    for warning in warnings.into_iter().take(room) {
        let notice = notice(&data, warning, file, ctx);
        ctx.warn_with(notice);
    }
    drop((data, survey));
    drop(sheet);
    let facts = batch.len();
    let new = tell_batch(engine, log, batch)?;
    Ok(Imported {
        name: file.text.as_ref().into(),
        read: counts.rows,
        unit: "row",
        facts,
        new,
        concluded: 0,
        notes,
    })
}

/// Places a remark in the table. One without a span is placed at the file's name in the statement.
fn notice(data: &Source, remark: Remark, file: &Name<'_>, ctx: &Context<'_>) -> Notice {
    if remark.span.is_some() { data } else { ctx.source }.notice(remark, file.span)
}

fn settings<'a>(table: &'a Table<'_>) -> Result<Settings<'a>, Diagnostic> {
    let encoding = |label: &Name<'_>| {
        Encoding::for_label_no_replacement(label.text.as_bytes()).ok_or_else(|| {
            let help = "the names are those of the web, such as \"utf-8\", \"utf-16le\", \"windows-1252\" and \"gbk\"";
            Remark::new("there is no such encoding").at(label.span, "").help(help).error(Code::Unsupported)
        })
    };
    let key = if let Shape::Frames(key) = &table.shape { Some(key) } else { None };
    let columns = key.into_iter().chain(table.columns.iter().map(|pick| &pick.column));
    let columns = columns.chain(&table.dates);
    Ok(Settings {
        encoding: table.encoding.as_ref().map(encoding).transpose()?,
        separator: table.separator,
        skip: table.skip,
        headless: table.headless,
        columns: columns
            .filter_map(|it| if let Column::Named(name) = it { Some(&*name.text) } else { None })
            .collect(),
    })
}

#[inline]
fn frame_of(engine: &mut Engine, cell: &Cell<'_>) -> Val {
    match cell {
        Cell::Number(number) => engine.words.number(*number),
        Cell::Name(name) => engine.words.name(name, Mention::Stated),
        Cell::Missing => unreachable!("a missing value gives no fact"),
    }
}

/// Adds the facts of every row to `batch`. The frame in the column `key` joins `set`.
fn read_rows(
    engine: &mut Engine,
    sheet: &Sheet,
    survey: &Survey<'_>,
    key: Option<ColumnIndex>,
    set: Option<&Name<'_>>,
    targets: &mut [Target<'_>],
    batch: &mut Batch,
) -> Result<Counts, Failure> {
    let mut records = sheet.records();
    let mut block = vec![Record::default(); AHEAD];
    let mut counts = Counts::default();
    let used: Vec<_> =
        key.into_iter().chain(targets.iter().flat_map(|it| it.columns.iter().copied())).collect();
    let mut unread = 0..0;
    let mut tuple = Tuple::new();
    let mut set_frame = None;
    let mut named = FxHashSet::default();
    let frames = engine.words.frame_count();
    loop {
        if unread.is_empty() {
            unread = 0..records.read_block(&mut block)?;
            let cells = block[unread.clone()]
                .iter()
                .flat_map(|row| used.iter().map(|&column| row.cell(column)));
            engine.words.prefetch(cells.filter(|cell| cell.bytes().any(|byte| byte > b'9')));
        }
        let Some(record) = unread.next().map(|at| &block[at]) else { return Ok(counts) };
        if record.is_blank() || Some(record.line) == survey.totals {
            continue;
        }
        counts.rows += 1;
        engine.report_rows(counts.rows)?;
        check_frames(engine, frames)?;
        engine.check_room(batch.len())?;
        let key = key.map(|key| survey.cell(record, key));
        let mut frame = None;
        let mut is_idle = true;
        if let (Some(set), Some(key @ (Cell::Name(_) | Cell::Number(_)))) = (set, &key) {
            let member = *frame.insert(frame_of(engine, key));
            let set =
                *set_frame.get_or_insert_with(|| engine.words.name(&set.text, Mention::Stated));
            is_idle = false;
            if !named.contains(&member) {
                batch.push(RelId::ISA, &[member, set], record.line);
            }
        }
        for Target { slot, columns, rel } in &mut *targets {
            let mut cells = smallvec::SmallVec::<[_; 4]>::new();
            columns.iter().for_each(|&column| cells.push(survey.cell(record, column)));
            if key.iter().chain(&cells).any(|cell| matches!(cell, Cell::Missing)) {
                counts.missing += 1;
                continue;
            }
            tuple.clear();
            tuple.extend(
                key.as_ref().map(|key| *frame.get_or_insert_with(|| frame_of(engine, key))),
            );
            cells.iter().for_each(|cell| tuple.push(frame_of(engine, cell)));
            let rel = match *rel {
                Some(rel) => rel,
                None => *rel.insert(
                    engine
                        .compiler()
                        .slot(slot, tuple.len(), Mention::Stated)
                        .map_err(advise)?
                        .positive(),
                ),
            };
            batch.push(rel, &tuple, record.line);
            is_idle = false;
        }
        counts.repeated += usize::from(frame.is_some_and(|frame| !named.insert(frame)));
        if is_idle {
            counts.first_idle = if counts.idle == 0 { record.span } else { counts.first_idle };
            counts.idle += 1;
        }
    }
}

/// Adds help to the error for a slot that cannot take the columns.
fn advise(mut error: Diagnostic) -> Diagnostic {
    let help =
        "`columns 1, 3` chooses columns; after `by`, `columns 3 as NAME` also names the slot";
    error.remark.help.insert(0, help.into());
    error
}

/// Says how the file was read, and what in it gave no fact.
fn account(
    sheet: &Sheet,
    survey: &Survey<'_>,
    table: &Table<'_>,
    targets: &[Target<'_>],
    counts: &Counts,
) -> Vec<String> {
    let layout = &sheet.layout;
    let separator = InQuotes(&char::from(layout.separator).to_string()).to_string();
    let decimal = if survey.has_decimal_comma() { ", decimal commas" } else { "" };
    let header = if table.headless {
        "no header".into()
    } else {
        format!("header in line {}", layout.first.line)
    };
    let mut notes = vec![format!(
        "Read as {}, separator {separator}{decimal}, {header}.",
        sheet.encoding.name()
    )];
    let is_frames = matches!(table.shape, Shape::Frames(_));
    if is_frames && !targets.is_empty() {
        let slots: Vec<_> =
            targets.iter().take(SLOTS_SHOWN).map(|it| Quoted(&it.slot.text).to_string()).collect();
        notes.push(format!(
            "Slots: {}{}",
            slots.join(", "),
            if targets.len() > SLOTS_SHOWN { ", ..." } else { "." }
        ));
    }
    if let Some(set) = table.set.as_ref().filter(|_| counts.rows > counts.idle) {
        notes.push(format!("Frames in {set}: {}.", counts.rows - counts.idle - counts.repeated));
    }
    let tallies = [
        ("Lines left out above the table", layout.titles),
        ("Rows of totals left out", usize::from(survey.totals.is_some())),
        ("Short rows", survey.short_rows),
        ("Missing values", if is_frames { counts.missing } else { 0 }),
        ("Rows that gave no fact, for a missing value", counts.idle),
        ("Rows that add to the frame of an earlier row", counts.repeated),
    ];
    notes.extend(
        tallies
            .iter()
            .filter(|(_, count)| *count > 0)
            .map(|(what, count)| format!("{what}: {count}.")),
    );
    notes
}
