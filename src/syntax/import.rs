//! The grammar of `import`.

use nom::Parser;
use nom::combinator::{cut, opt};
use nom::sequence::preceded;

use super::ast::{Column, DateOrder, Import, Name, Pick, Shape, Table, TermKind};
use super::input::{Input, ParseResult, keyword, list, name, refuse};
use super::lexer::Kind;
use super::path::{constant, whole_number};
use super::{Code, Remark};

/// The words that may follow `as SLOT` or `by COLUMN`, in any order.
pub const IMPORT_OPTIONS: &[&str] = &[
    "columns",
    "dates",
    "decimal",
    "encoding",
    "headless",
    "in",
    "missing",
    "order",
    "separator",
    "skip",
    "text",
];

const AN_OPTION: &str = "a full stop, or one of `in`, `columns`, `dates`, `order`, `headless`, \
                         `skip`, `separator`, `decimal`, `encoding`, `missing` and `text`";

/// Parses what follows the word `import`.
pub(super) fn import<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Import<'a>> {
    let (input, file) = name("a file name in double quotes")(input)?;
    let (mut input, shape) = match input.text() {
        "as" => name("the slot that the rows go into").map(Shape::Facts).parse(input.next())?,
        "by" => column.map(Shape::Frames).parse(input.next())?,
        _ if input.is_last() => return Ok((input, Import { file, table: None })),
        _ => return Err(input.expected("`as` and a slot, or `by` and a column")),
    };
    let mut table = Table {
        shape,
        set: None,
        columns: Vec::new(),
        text: Vec::new(),
        dates: Vec::new(),
        order: None,
        missing: Vec::new(),
        headless: false,
        skip: None,
        separator: None,
        decimal: None,
        encoding: None,
    };
    let mut given = Vec::new();
    while !input.is_last() {
        if given.iter().any(|&(word, _)| word == input.text()) {
            let remark =
                Remark::new(format!("`{}` is given twice", input.text())).at(input.span(), "");
            return Err(refuse(
                Code::Syntax,
                remark.help("give each option once; a list has commas between its items"),
            ));
        }
        given.push((input.text(), input.span()));
        (input, ()) = option(input, &mut table)?;
    }
    if let (Shape::Facts(_), Some(slot)) =
        (&table.shape, table.columns.iter().find_map(|pick| pick.slot.as_ref()))
    {
        let remark =
            Remark::new("with `as`, the columns are the arguments of one slot").at(slot.span, "");
        return Err(refuse(
            Code::Syntax,
            remark.help("`import \"file\" by COLUMN` makes a slot of each column"),
        ));
    }
    if let (Shape::Facts(slot), Some(set)) = (&table.shape, &table.set) {
        let remark =
            Remark::new(format!("with `as`, a row is a fact and no frame to put in `{set}`"))
                .at(set.span, "")
                .help(format!(
                    "`by COLUMN in {set}` makes a frame of each row, and puts it in the set"
                ))
                .help(format!(
                    "or first declare a set for each column, as in `slot {slot}({set}, _).`"
                ));
        return Err(refuse(Code::Syntax, remark));
    }
    if let Some(&(_, span)) = given.iter().find(|it| it.0 == "order" && table.dates.is_empty()) {
        let remark =
            Remark::new("`order` says how dates are written, and no column is named as dates")
                .at(span, "")
                .help("name them, as in `dates born, died order \"dmy\"`");
        return Err(refuse(Code::Syntax, remark));
    }
    Ok((input, Import { file, table: Some(table) }))
}

fn option<'t, 'a>(input: Input<'t, 'a>, table: &mut Table<'a>) -> ParseResult<'t, 'a, ()> {
    const A_SEPARATOR: &str = r#"one sign in double quotes, such as ";" or "\t""#;
    let is_separator = |sign: u8| !sign.is_ascii_alphanumeric() && !b"\"\n\r".contains(&sign);
    let rest = input.next();
    match input.text() {
        "in" => name("the set that the rows join").map(|set| table.set = Some(set)).parse(rest),
        "dates" => list(column).map(|columns| table.dates = columns).parse(rest),
        "order" => date_order.map(|order| table.order = Some(order)).parse(rest),
        "columns" => list(pick).map(|picks| table.columns = picks).parse(rest),
        "text" => list(column_or_all).map(|columns| table.text = columns).parse(rest),
        "missing" => list(cell).map(|cells| table.missing = cells).parse(rest),
        "headless" => {
            table.headless = true;
            Ok((rest, ()))
        }
        "skip" => whole_number("a number of lines, as in `skip 2`")
            .map(|lines| table.skip = Some(lines))
            .parse(rest),
        "separator" => sign(rest, A_SEPARATOR, is_separator)
            .map(|(rest, it)| (rest, table.separator = Some(it))),
        "decimal" => sign(rest, r#""." or ",""#, |sign| b".,".contains(&sign))
            .map(|(rest, it)| (rest, table.decimal = Some(it))),
        "encoding" => name(r#"an encoding, such as "windows-1252""#)
            .map(|label| table.encoding = Some(label))
            .parse(rest),
        _ => Err(input.expected(AN_OPTION)),
    }
}

fn date_order<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, DateOrder> {
    const AN_ORDER: &str = r#""dmy" for the day first, or "mdy" for the month first"#;
    let (rest, name) = name(AN_ORDER)(input)?;
    let mut orders = [DateOrder::DayFirst, DateOrder::MonthFirst].into_iter();
    let order = orders.find(|order| name.text.eq_ignore_ascii_case(order.name()));
    order.map(|order| (rest, order)).ok_or_else(|| input.expected(AN_ORDER))
}

fn sign<'t, 'a>(
    input: Input<'t, 'a>,
    what: &'static str,
    fits: impl Fn(u8) -> bool,
) -> ParseResult<'t, 'a, u8> {
    let (rest, name) = name(what)(input)?;
    match *name.text.as_bytes() {
        [sign] if fits(sign) => Ok((rest, sign)),
        _ => Err(input.expected(what)),
    }
}

fn column<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Column<'a>> {
    const A_COLUMN: &str = "a column's name, or its number from 1";
    if input.kind() != Kind::Number {
        return name(A_COLUMN).map(Column::Named).parse(input);
    }
    match whole_number(A_COLUMN)(input)? {
        (_, 0) => Err(input.expected(A_COLUMN)),
        (rest, number) => Ok((rest, Column::Numbered(number, input.span()))),
    }
}

fn column_or_all<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Option<Column<'a>>> {
    if input.kind() == Kind::Any { Ok((input.next(), None)) } else { column.map(Some).parse(input) }
}

fn pick<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Pick<'a>> {
    (column, opt(preceded(keyword("as"), cut(name("a slot for the column")))))
        .map(|(column, slot)| Pick { column, slot })
        .parse(input)
}

/// Parses the text of a cell. A number stands for the cell that is written in the same way.
fn cell<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Name<'a>> {
    let (rest, term) = constant("what stands for a missing value, such as \"n/a\"")(input)?;
    let text = if let TermKind::Name(text) = term.kind { text } else { input.text_to(rest).into() };
    Ok((rest, Name { text, span: term.span }))
}
