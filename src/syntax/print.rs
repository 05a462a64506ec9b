//! Statements back to text that reads as the same statements.

use std::fmt::{Display, Formatter, Result};

use super::ast::{
    Comparator, Comparison, Facet, Fold, Frames, Literal, Member, Name, Operator, Piece, Region, Rule, RuleKind, Sign,
    Statement, Step, Term, TermKind,
};
use super::path::precedence;
use super::words::{InQuotes, Quoted};

/// Items with commas between.
struct Commas<I>(I);

impl<I: IntoIterator<Item: Display> + Clone> Display for Commas<I> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        for (at, item) in self.0.clone().into_iter().enumerate() {
            write!(f, "{}{item}", if at == 0 { "" } else { ", " })?;
        }
        Ok(())
    }
}

/// A name, or `_` for none.
struct OrAny<'n, 'a>(&'n Option<Name<'a>>);

impl Display for OrAny<'_, '_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self.0 {
            Some(name) => name.fmt(f),
            None => f.write_str("_"),
        }
    }
}

/// A term, in parentheses unless it binds at least as tightly as the given precedence.
struct Operand<'n, 'a>(&'n Term<'a>, u8);

impl Display for Operand<'_, '_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self.0.kind {
            TermKind::Binary(operator, _) if precedence(operator) < self.1 => write!(f, "({})", self.0),
            _ => self.0.fmt(f),
        }
    }
}

impl Display for Name<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        Quoted(&self.text).fmt(f)
    }
}

impl Display for Operator {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str(match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Mod => "mod",
        })
    }
}

impl Display for Comparator {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str(match self {
            Self::Equal => "=",
            Self::Differ => "!=",
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Greater => ">",
            Self::GreaterOrEqual => ">=",
        })
    }
}

impl Display for Fold {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str(match self {
            Self::Count => "count",
            Self::Sum => "sum",
            Self::Min => "min",
            Self::Max => "max",
        })
    }
}

impl Display for Term<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match &self.kind {
            TermKind::Name(name) => Quoted(name).fmt(f),
            TermKind::Number(number) => number.fmt(f),
            TermKind::Variable(name) => write!(f, "?{name}"),
            TermKind::Any => f.write_str("_"),
            // Without the space, the sign would become part of the number.
            TermKind::Negate(inner) if matches!(inner.kind, TermKind::Number(_)) => write!(f, "- {inner}"),
            TermKind::Negate(inner) => write!(f, "-{}", Operand(inner, u8::MAX)),
            TermKind::Abs(inner) => write!(f, "abs({inner})"),
            TermKind::Binary(operator, operands) => {
                let level = precedence(*operator);
                write!(f, "{} {operator} {}", Operand(&operands[0], level), Operand(&operands[1], level + 1))
            }
            TermKind::Aggregate(aggregate) => {
                let over = aggregate.over.iter().map(|variable| format!("?{}", variable.text));
                write!(f, "{}{{{}: {}}}", aggregate.fold, Commas(over), Commas(&aggregate.path))
            }
        }
    }
}

impl Display for Literal<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let sign = if self.sign == Sign::Negative { "not " } else { "" };
        write!(f, "{sign}{}({})", self.slot, Commas(&self.args))
    }
}

impl Display for Comparison<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write!(f, "{} {} {}", self.left, self.comparator, self.right)
    }
}

impl Display for Step<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Literal(literal) => literal.fmt(f),
            Self::Known(literal) => write!(f, "known {literal}"),
            Self::Compare(comparison) => comparison.fmt(f),
        }
    }
}

impl Rule<'_> {
    fn write(&self, f: &mut Formatter<'_>, label: Option<&Name<'_>>) -> Result {
        match (label.map(|label| InQuotes(&label.text)), &self.set) {
            (None, None) => {}
            (None, Some(set)) => write!(f, "rule for {set}: ")?,
            (Some(label), None) => write!(f, "rule {label}: ")?,
            (Some(label), Some(set)) => write!(f, "rule {label} for {set}: ")?,
        }
        self.key.fmt(f)?;
        let RuleKind::IfAdded(conclusions) = &self.kind else { return write!(f, " <- {}", Commas(&self.path)) };
        self.path.iter().try_for_each(|step| write!(f, ", {step}"))?;
        if conclusions.is_empty() { f.write_str(" -> false") } else { write!(f, " -> {}", Commas(conclusions)) }
    }
}

/// Without the label and the full stop.
impl Display for Rule<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        self.write(f, None)
    }
}

impl Display for Facet<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str(match self {
            Self::Inverse(slot) => return write!(f, "inverse {slot}"),
            Self::Implies(slot) => return write!(f, "implies {slot}"),
            Self::Single => "single",
            Self::Total => "total",
            Self::OneToOne => "one_to_one",
            Self::Symmetric => "symmetric",
            Self::Transitive => "transitive",
            Self::Asymmetric => "asymmetric",
            Self::Irreflexive => "irreflexive",
            Self::Distinct => "distinct",
        })
    }
}

impl Display for Region<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let slot = OrAny(&self.slot);
        match &self.frames {
            Frames::All => write!(f, "{slot}(_)"),
            Frames::In(set) => write!(f, "{slot}(in {set})"),
            Frames::One(frame) => write!(f, "{slot}({frame})"),
        }
    }
}

impl Display for Member<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Constant(term) => term.fmt(f),
            Self::Range { first, last, .. } => write!(f, "{first}..{last}"),
        }
    }
}

/// A phrase keeps only the places of its variables, so they are named by place.
fn phrase_variable(place: usize) -> String {
    format!("?x{}", place + 1)
}

fn wording(pieces: &[Piece]) -> String {
    let text = |piece: &Piece| match piece {
        Piece::Text(text) => text.clone(),
        Piece::Argument(place) => format!("{{{}}}", phrase_variable(*place)),
    };
    InQuotes(&pieces.iter().map(text).collect::<String>()).to_string()
}

/// With the full stop.
impl Display for Statement<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Tell { label: Some(label), path } => write!(f, "tell {}: {}", InQuotes(&label.text), Commas(path)),
            // A comparison may start with a name that would read as a command.
            Self::Tell { path, .. } if matches!(path.first(), Some(Step::Compare(_))) => {
                write!(f, "tell {}", Commas(path))
            }
            Self::Tell { path, .. } => Commas(path).fmt(f),
            Self::Ask(path) => write!(f, "ask {}", Commas(path)),
            Self::Rule(rule) => rule.write(f, rule.label.as_ref()),
            Self::Partition { name, regions } => write!(f, "partition {name}: {}", Commas(regions)),
            Self::Set { name, members } => write!(f, "set {name} = {{{}}}", Commas(members)),
            Self::Slot { name, args, facets } => {
                let colon = if facets.is_empty() { "" } else { ": " };
                let facets = Commas(facets.iter().map(|(facet, _)| facet));
                write!(f, "slot {name}({}){colon}{facets}", Commas(args.iter().map(OrAny)))
            }
            Self::Unknown(names) => write!(f, "unknown {}", Commas(names)),
            Self::Phrase { slot, arity, positive, negative } => {
                write!(f, "phrase {slot}({}): {}", Commas((0..*arity).map(phrase_variable)), wording(positive))?;
                negative.iter().try_for_each(|negative| write!(f, " else {}", wording(negative)))
            }
            Self::Assume(literal) => write!(f, "assume {literal}"),
            Self::Discharge => f.write_str("discharge"),
            Self::Suppose { literal, ask } if ask.is_empty() => write!(f, "suppose {literal}"),
            Self::Suppose { literal, ask } => write!(f, "suppose {literal} ask {}", Commas(ask)),
            Self::Why(literal) => write!(f, "why {literal}"),
            Self::Load(file) => write!(f, "load {}", InQuotes(&file.text)),
            Self::Use(library) => write!(f, "use {library}"),
            Self::Say(text) => write!(f, "say {}", InQuotes(&text.text)),
            Self::Show(frame) => write!(f, "show {frame}"),
            Self::Rules(None) => f.write_str("rules"),
            Self::Rules(Some(slot)) => write!(f, "rules {slot}"),
            Self::Partitions => f.write_str("partitions"),
            Self::Queue => f.write_str("queue"),
            Self::Stats => f.write_str("stats"),
            Self::Trace(on) => f.write_str(if *on { "trace on" } else { "trace off" }),
            Self::Limits => f.write_str("limits"),
            Self::Limit { name, value } => write!(f, "limit {name} {value}"),
            Self::Help(None) => f.write_str("help"),
            Self::Help(Some(topic)) => write!(f, "help {topic}"),
            Self::Reset => f.write_str("reset"),
            Self::Quit => f.write_str("quit"),
        }?;
        f.write_str(".")
    }
}
