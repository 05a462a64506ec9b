//! Values and facts, as programs read and build them. They hold no handle into the store.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use crate::store::Phrase;
use crate::syntax::ast::{Literal, Name, Part, Sign, Span, Term, TermKind};
use crate::syntax::{
    Applied, Code, Date, Diagnostic, Number, Quoted, Remark, nfc, read_ground_term,
};

/// A frame: an argument of a fact, or a value in an answer.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A name, without quotes or escapes. A date is a name such as `1990-05-17`.
    Name(String),
    /// A whole number, however it was written.
    Integer(i64),
    /// A finite number that no `Integer` can hold.
    Decimal(f64),
    /// A compound term, as meno reads it: `join(a, b)`. [`Value::term`] builds one, and
    /// [`Value::parts`] takes it apart.
    Term(String),
    /// No value. In an answer, an `optional` step found none. In a fact or a parameter, it is `_`.
    Missing,
}

impl Value {
    /// Builds a compound term.
    ///
    /// ```
    /// use meno::Value;
    ///
    /// let car = Value::term("car", [Value::from("dark red"), Value::from(2001)]);
    /// assert_eq!(car.to_string(), r#"car("dark red", 2001)"#);
    /// assert_eq!(car.parts(), Some(("car".into(), vec!["dark red".into(), 2001.into()])));
    /// ```
    pub fn term(symbol: &str, arguments: impl IntoIterator<Item: Into<Value>>) -> Self {
        let written = arguments.into_iter().map(|argument| match argument.into() {
            // Unless they are quoted, these would read as names.
            Self::Decimal(decimal) if !decimal.is_finite() => Self::Missing.to_string(),
            Self::Term(text) if read_ground_term(&text).is_none() => Self::Missing.to_string(),
            value => value.to_string(),
        });
        Self::Term(format!("{}{})", Applied(symbol), written.collect::<Vec<_>>().join(", ")))
    }

    /// Returns the symbol and the arguments of a compound term, or `None` for any other value.
    pub fn parts(&self) -> Option<(String, Vec<Self>)> {
        let Self::Term(text) = self else { return None };
        let parts = read_ground_term(text)?;
        let [Part::Symbol { name, .. }, rest @ ..] = &parts[..] else { return None };
        let mut rest = rest;
        let mut arguments = Vec::new();
        while !rest.is_empty() {
            let argument;
            (argument, rest) = rest.split_at(length_of_term(rest));
            arguments.push(match argument {
                [Part::Leaf(Term { kind: TermKind::Name(name), .. })] => Self::from(&**name),
                [Part::Leaf(Term { kind: TermKind::Number(number), .. })] => Self::of(*number),
                _ => {
                    let kind = TermKind::Compound(argument.into());
                    Self::Term(Term { kind, span: Span::default() }.to_string())
                }
            });
        }
        Some((name.text.to_string(), arguments))
    }

    /// Returns the year, the month and the day, if the value is a date.
    pub fn date(&self) -> Option<(i32, u8, u8)> {
        let Self::Name(name) = self else { return None };
        Date::parse(name).map(|it| (it.year() as i32, it.month() as u8, it.day() as u8))
    }

    pub(crate) fn of(number: Number) -> Self {
        match number {
            Number::Integer(whole) => Self::Integer(whole),
            Number::Decimal(decimal) => Self::Decimal(decimal),
        }
    }

    /// Returns the value as the parser would give it, if it had been written at `span`.
    #[inline]
    pub(crate) fn to_syntax(&self, span: Span) -> Result<TermKind<'_>, Diagnostic> {
        Ok(match self {
            Self::Name(name) => TermKind::Name(nfc(name)),
            Self::Integer(whole) => TermKind::Number(Number::Integer(*whole)),
            Self::Decimal(decimal) => {
                TermKind::Number(Number::from_f64(*decimal).ok_or_else(|| {
                    let remark = Remark::new(format!("`{decimal}` is not a finite number"));
                    remark.at(span, "").help("leave the value out").error(Code::Arithmetic)
                })?)
            }
            Self::Term(text) => {
                let mut parts = read_ground_term(text).ok_or_else(|| not_a_term(span))?;
                for part in &mut parts {
                    match part {
                        Part::Symbol { name, .. } => name.span = span,
                        Part::Leaf(leaf) => leaf.span = span,
                    }
                }
                TermKind::Compound(parts)
            }
            Self::Missing => TermKind::Any,
        })
    }
}

/// Counts the parts of the first term in a list of them.
fn length_of_term(parts: &[Part<'_>]) -> usize {
    let (mut length, mut wanted) = (0, 1);
    while wanted > 0 {
        wanted += if let Part::Symbol { arity, .. } = parts[length] { arity } else { 0 };
        (length, wanted) = (length + 1, wanted - 1);
    }
    length
}

#[cold]
fn not_a_term(span: Span) -> Diagnostic {
    let remark = Remark::new("this value is not a compound term").at(span, "");
    let help = "a term has a symbol and 1 to 8 arguments, which are names, finite numbers or terms";
    remark.help(help).error(Code::Syntax)
}

/// Writes the value as meno reads it, quoting a name only where that is necessary.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) => Quoted(name).fmt(f),
            Self::Term(text) => f.write_str(text),
            Self::Missing => f.write_str("_"),
            Self::Integer(integer) => integer.fmt(f),
            Self::Decimal(decimal) => Number::Decimal(*decimal).fmt(f),
        }
    }
}

impl From<&str> for Value {
    fn from(name: &str) -> Self {
        Self::Name(name.into())
    }
}

impl From<String> for Value {
    fn from(name: String) -> Self {
        Self::Name(name)
    }
}

impl From<i64> for Value {
    fn from(whole: i64) -> Self {
        Self::Integer(whole)
    }
}

/// A whole number becomes an `Integer`, as `2.0` does in a statement.
impl From<f64> for Value {
    fn from(decimal: f64) -> Self {
        Number::from_f64(decimal).map_or(Self::Decimal(decimal), Self::of)
    }
}

/// A literal without variables.
#[derive(Clone, Debug, PartialEq)]
pub struct Fact {
    pub(crate) sign: Sign,
    pub(crate) slot: String,
    pub(crate) args: Vec<Value>,
    /// The fact in the words of its `phrase`, if it has one.
    pub(crate) phrase: Option<String>,
    pub(crate) template: Option<Box<Template>>,
}

/// What is needed to put a fact, or its opposite, in words for a reader.
#[derive(Clone, Debug, PartialEq)]
pub struct Template {
    pub phrase: Arc<Phrase>,
    /// The phrase is that of the inverse slot, so the two arguments change places.
    pub is_swapped: bool,
    /// The places of the arguments that are unknowns.
    pub unknowns: Vec<usize>,
}

impl Fact {
    /// Builds a positive fact from its slot, its frame and its values.
    pub fn new(slot: &str, arguments: impl IntoIterator<Item: Into<Value>>) -> Self {
        let args = arguments.into_iter().map(Into::into).collect();
        Self { sign: Sign::Positive, slot: slot.into(), args, phrase: None, template: None }
    }

    /// Returns the same fact with `not` put before it, or taken away.
    #[must_use]
    pub fn opposite(self) -> Self {
        Self { sign: self.sign.opposite(), phrase: None, ..self }
    }

    /// Returns true if the fact is written with `not`.
    pub fn is_negative(&self) -> bool {
        self.sign == Sign::Negative
    }

    /// Returns the name of the fact's slot.
    pub fn slot(&self) -> &str {
        &self.slot
    }

    /// Returns the fact's frame, followed by its values.
    pub fn arguments(&self) -> &[Value] {
        &self.args
    }

    /// Returns the fact in the words of its slot's `phrase`, if a knowledge base gave it one.
    pub fn phrase(&self) -> Option<&str> {
        self.phrase.as_deref()
    }

    /// Returns the fact as the parser would give it, with `span` as the place of each part.
    #[inline]
    pub(crate) fn to_syntax(&self, span: Span) -> Result<Literal<'_>, Diagnostic> {
        let args = self.args.iter().map(|it| Ok(Term { kind: it.to_syntax(span)?, span }));
        let text: Cow<'_, str> = nfc(&self.slot);
        Ok(Literal {
            sign: self.sign,
            slot: Name { text, span },
            slot_is_variable: false,
            args: args.collect::<Result<_, Diagnostic>>()?,
            span,
        })
    }
}

/// Writes the fact as meno reads it, whether or not it has a phrase.
impl fmt::Display for Fact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.is_negative() { "not " } else { "" })?;
        Quoted(&self.slot).fmt(f)?;
        f.write_str("(")?;
        for (place, value) in self.args.iter().enumerate() {
            f.write_str(if place == 0 { "" } else { ", " })?;
            value.fmt(f)?;
        }
        f.write_str(")")
    }
}
