//! Finds the columns that an `import` statement names. The spans of the errors here point into the
//! statement, not into the table.

use super::layout::Sheet;
use super::text::{folded, quote_cell};
use crate::syntax::ast::{Column, Name};
use crate::syntax::{Code, Diagnostic, Quoted, Remark, nearest, nfc};

const COLUMNS_SHOWN: usize = 12;

/// The position of a column, counting from 0.
pub type ColumnIndex = usize;

pub fn choose(sheet: &Sheet, column: &Column<'_>) -> Result<ColumnIndex, Diagnostic> {
    let width = sheet.layout.width;
    match *column {
        Column::Numbered(number, _) if (1..=width as u64).contains(&number) => {
            Ok(number as usize - 1)
        }
        Column::Numbered(number, span) => {
            let remark = Remark::new(format!("there is no column {number}: the table has {width}"))
                .at(span, "");
            let help = "columns count from 1; put a header that is a number in double quotes";
            Err(remark.help(help).help(HOW_IT_IS_SPLIT).error(Code::Data))
        }
        Column::Named(ref name) => named(&sheet.layout.header, name),
    }
}

const HOW_IT_IS_SPLIT: &str = "if the table was misread, `separator \";\"` names its separator, and `skip 2` passes \
                               over lines above it";

fn named(header: &[String], name: &Name<'_>) -> Result<ColumnIndex, Diagnostic> {
    let matching =
        |is_it: &dyn Fn(&str) -> bool| (0..header.len()).filter(|&at| is_it(&header[at])).collect();
    let (mut found, wanted): (Vec<_>, _) =
        (matching(&|it| nfc(it) == name.text), folded(&name.text));
    if found.is_empty() {
        found = matching(&|it| folded(it) == wanted);
    }
    let quoted = Quoted(&name.text);
    let remark = match found[..] {
        [only] => return Ok(only),
        [one, other, ..] => {
            Remark::new(format!("columns {} and {} are both called `{quoted}`", one + 1, other + 1))
                .help("choose one by its number")
        }
        [] if header.is_empty() => Remark::new("a `headless` table has no names for its columns")
            .help("choose a column by its number, from 1"),
        [] => {
            let remark = Remark::new(format!("there is no column `{quoted}`"));
            let listed: Vec<_> =
                header.iter().take(COLUMNS_SHOWN).map(|it| quote_cell(it)).collect();
            let more = if header.len() > COLUMNS_SHOWN { ", ..." } else { "" };
            match nearest(&name.text, header.iter().map(String::as_str)) {
                Some(near) => remark.help(format!("did you mean `{}`?", Quoted(near))),
                None => remark
                    .help(format!("the header has {}{more}", listed.join(", ")))
                    .help(HOW_IT_IS_SPLIT),
            }
        }
    };
    Err(remark.at(name.span, "").error(Code::Data))
}

impl Sheet {
    /// Returns a column's name as a statement would write it, or its number if it has no name.
    pub fn title(&self, column: ColumnIndex) -> String {
        let name = self.layout.header.get(column).filter(|name| !name.is_empty());
        name.map_or_else(|| (column + 1).to_string(), |name| Quoted(name).to_string())
    }
}
