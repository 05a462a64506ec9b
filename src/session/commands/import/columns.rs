//! Works out what an `import` makes of each column: its slot, and whether it holds dates.

use rustc_hash::FxHashMap;

use crate::engine::Engine;
use crate::formats::table::{ColumnIndex, Sheet, choose, folded};
use crate::store::{RelId, SlotId};
use crate::syntax::ast::{Column, Name, Table};
use crate::syntax::{Code, Diagnostic, Quoted, Remark, nfc};

/// The columns whose cells make one fact of each row.
pub struct Target<'a> {
    pub slot: Name<'a>,
    pub columns: Vec<ColumnIndex>,
    /// The first fact sets it, since a saved file would not bring back a slot that has no facts.
    pub rel: Option<RelId>,
}

/// Finds the columns that `dates` names. Each must be read, and must not be named by `text`.
pub fn date_columns(
    sheet: &Sheet,
    table: &Table<'_>,
    text: &[Option<ColumnIndex>],
    is_read: impl Fn(ColumnIndex) -> bool,
) -> Result<Vec<ColumnIndex>, Diagnostic> {
    let mut dates = Vec::new();
    for named in &table.dates {
        let column = choose(sheet, named)?;
        let (fault, help) = if text.contains(&Some(column)) {
            ("is named by both `dates` and `text`", "take it out of one of them")
        } else if !is_read(column) {
            ("is named by `dates`, but is not imported", "add it to `columns`")
        } else {
            dates.extend((!dates.contains(&column)).then_some(column));
            continue;
        };
        let remark = Remark::new(format!("column {} {fault}", sheet.title(column)));
        return Err(remark.at(named.span(), "").help(help).error(Code::Data));
    }
    Ok(dates)
}

/// Chooses a slot for each column of an `import ... by`.
///
/// A slot is spelled as `columns` or `dates` has it, or as the base has it already, or else as the
/// header does. If `by` has in lower case what the header has in other letters, the whole header is
/// lowered.
pub fn slots_of_columns<'a>(
    engine: &Engine,
    sheet: &Sheet,
    table: &Table<'a>,
    by: &Column<'_>,
    columns: &[ColumnIndex],
    warnings: &mut Vec<Remark>,
) -> Result<Vec<Target<'a>>, Diagnostic> {
    let header = &sheet.layout.header;
    let words = &engine.words;
    let key = choose(sheet, by)?;
    let lowers = matches!(by, Column::Named(name) if name.text != nfc(&header[key])
            && name.text == name.text.to_lowercase() && header[key] != header[key].to_lowercase());
    let mut known = FxHashMap::default();
    for name in words.stated_slot_names().filter(|name| !SlotId::BUILT_IN.contains(name)) {
        known.entry(folded(name)).and_modify(|only| *only = None).or_insert(Some(name));
    }
    let mut dated = FxHashMap::default();
    for column in &table.dates {
        if let Column::Named(name) = column {
            dated.insert(choose(sheet, column)?, name);
        }
    }
    let mut targets = Vec::new();
    let mut taken = FxHashMap::default();
    for (at, &column) in columns.iter().enumerate() {
        let pick = table.columns.get(at);
        let number = column + 1;
        let span = pick.map_or(by.span(), |pick| pick.column.span());
        let rename =
            format!("choose the columns and name their slots, as in `columns {number} as NAME`");
        let slot = match (pick.map(|pick| (&pick.slot, &pick.column)), header.get(column)) {
            (Some((Some(name), _) | (None, Column::Named(name))), _) => name.clone(),
            (_, Some(written)) if !written.is_empty() => {
                let written = nfc(&if lowers { written.to_lowercase() } else { written.clone() })
                    .into_owned();
                let spelled = dated.get(&column).map(|name| &*name.text);
                let spelled = spelled.or_else(|| *known.get(&folded(&written))?);
                let text = spelled.map_or(written, String::from);
                if let Some(other) = taken.insert(text.clone(), number) {
                    let message =
                        format!("columns {other} and {number} are both called `{}`", Quoted(&text));
                    return Err(Remark::new(message).help(rename).error(Code::Data));
                }
                if text != "isa" && SlotId::BUILT_IN.contains(&text.as_str()) {
                    let message = format!(
                        "column {number} goes into `{text}`, which is built in and has laws"
                    );
                    warnings.push(Remark::new(message).help(rename));
                }
                Name { text: text.into(), span }
            }
            _ => {
                let remark =
                    Remark::new(format!("column {number} has no name for its slot")).help(rename);
                if pick.is_some() || table.headless {
                    return Err(remark.error(Code::Data));
                }
                warnings.push(Remark {
                    message: format!("{}, and is left out", remark.message),
                    ..remark
                });
                continue;
            }
        };
        targets.push(Target { slot, columns: vec![column], rel: None });
    }
    Ok(targets)
}
