//! Prints statements as text that parses back as the same statements.

mod formula;
mod import;
mod statement;
mod textbook;

use std::fmt::{Display, Formatter, Result};

use super::ast::{
    Aggregate, Among, Called, Comparator, Comparison, Conclusion, Description, Direction,
    Disjunction, Every, Fold, InnerPath, Literal, Local, Name, Operator, Part, Question,
    Retraction, Rule, RuleKind, Sign, Step, Term, TermKind, Test, Trial,
};
use super::path::precedence;
use super::words::{Applied, InQuotes, Quoted, end_argument};

/// Returns the steps of a path as they are written.
pub fn path_text(steps: &[Step<'_>]) -> String {
    Commas(steps).to_string()
}

/// Displays items with commas between them.
struct Commas<I>(I);

impl<I: IntoIterator<Item: Display> + Clone> Display for Commas<I> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        for (at, item) in self.0.clone().into_iter().enumerate() {
            write!(f, "{}{item}", if at == 0 { "" } else { ", " })?;
        }
        Ok(())
    }
}

/// Displays a term, in parentheses unless it binds at least as tightly as the given precedence.
struct Operand<'n, 'a>(&'n Term<'a>, u8);

impl Display for Operand<'_, '_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self.0.kind {
            TermKind::Binary(operator, _) if precedence(operator) < self.1 => {
                write!(f, "({})", self.0)
            }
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
            Self::Avg => "avg",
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
            // Without the space, the minus sign would parse back as part of the number.
            TermKind::Negate(inner) if matches!(inner.kind, TermKind::Number(_)) => {
                write!(f, "- {inner}")
            }
            TermKind::Negate(inner) => write!(f, "-{}", Operand(inner, u8::MAX)),
            TermKind::Call(function, args) => write!(f, "{function}({})", Commas(args.iter())),
            TermKind::Binary(operator, operands) => {
                let level = precedence(*operator);
                write!(
                    f,
                    "{} {operator} {}",
                    Operand(&operands[0], level),
                    Operand(&operands[1], level + 1)
                )
            }
            TermKind::Aggregate(aggregate) => aggregate.fmt(f),
            TermKind::Compound(parts) => {
                let mut open = Vec::new();
                parts.iter().try_for_each(|part| match part {
                    Part::Leaf(leaf) => leaf.fmt(f).and_then(|()| end_argument(f, &mut open)),
                    Part::Symbol { name, is_variable, arity } => {
                        open.push(*arity);
                        if *is_variable {
                            write!(f, "?{}(", name.text)
                        } else {
                            Applied(&name.text).fmt(f)
                        }
                    }
                })
            }
            TermKind::Of(parts) => match &parts.1[..] {
                [frame] => write!(f, "{} of {}", parts.0, Operand(frame, u8::MAX)),
                owners => write!(f, "{} of ({})", parts.0, Commas(owners)),
            },
        }
    }
}

fn variables<'n>(names: &'n [Name<'_>]) -> impl Display + 'n {
    Commas(names.iter().map(|name| format!("?{}", name.text)))
}

impl Display for Aggregate<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write!(f, "{}{{{}: {}}}", self.fold, variables(&self.over), Commas(&self.path))
    }
}

impl Display for Every<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write!(f, "every ?{} in {} ({})", self.variable.text, self.set, Commas(&self.path))
    }
}

impl Display for Description<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let word = if self.unique { "the" } else { "some" };
        write!(f, "{word} {} ({})", variables(&self.variables), Commas(&self.literals))
    }
}

impl Display for Conclusion<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Literal(literal) => literal.fmt(f),
            Self::Describe(description) => description.fmt(f),
        }
    }
}

impl Display for Literal<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let sign = if self.sign == Sign::Negative { "not " } else { "" };
        if self.slot_is_variable {
            return write!(f, "{sign}?{}({})", self.slot.text, Commas(&self.args));
        }
        write!(f, "{sign}{}({})", self.slot, Commas(&self.args))
    }
}

impl Display for Comparison<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write!(f, "{} {} {}", self.left, self.comparator, self.right)
    }
}

impl Display for Called<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::BuiltIn(function) => function.fmt(f),
            Self::Named(name) => write!(f, "@{}", name.text),
        }
    }
}

impl Display for Test<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let sign = if self.sign == Sign::Negative { "not " } else { "" };
        write!(f, "{sign}{}({})", self.function, Commas(&self.args))
    }
}

impl Display for Among<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let sign = if self.sign == Sign::Negative { "not " } else { "" };
        write!(f, "{} {sign}in {{{}}}", self.term, Commas(&self.members))
    }
}

impl Display for Disjunction<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        for (at, branch) in self.branches.iter().enumerate() {
            write!(f, "{}{}", if at == 0 { "(" } else { " or " }, Commas(branch))?;
        }
        f.write_str(")")
    }
}

/// An inner path is displayed in parentheses, without the word before it.
impl Display for InnerPath<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match &self.path[..] {
            [Step::Or(only)] if only.branches.len() > 1 => only.fmt(f),
            path => write!(f, "({})", Commas(path)),
        }
    }
}

impl Display for Question<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let Some(report) = &self.report else { return Commas(&self.path).fmt(f) };
        if !report.shown.is_empty() {
            write!(f, "{}: ", variables(&report.shown))?;
        }
        Commas(&self.path).fmt(f)?;
        for (at, (name, direction)) in report.by.iter().enumerate() {
            let word = if *direction == Direction::Descending { " descending" } else { "" };
            write!(f, "{} ?{}{word}", if at == 0 { " by" } else { "," }, name.text)?;
        }
        report.first.iter().try_for_each(|count| write!(f, " first {count}"))
    }
}

impl Display for Step<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Literal(literal) => literal.fmt(f),
            Self::Known(literal) => write!(f, "known {literal}"),
            Self::Compare(comparison) => comparison.fmt(f),
            Self::Unless(literal) => write!(f, "unless {literal}"),
            Self::Test(test) => test.fmt(f),
            Self::In(among) => among.fmt(f),
            Self::Or(disjunction) => disjunction.fmt(f),
            Self::UnlessPath(inner) => write!(f, "unless {inner}"),
            // In parentheses, a lone literal might read back as the frame of a slot `optional`.
            Self::Optional(inner) => match &inner.path[..] {
                [Step::Literal(only)] => write!(f, "optional {only}"),
                _ => write!(f, "optional {inner}"),
            },
            Self::Every(every) => every.fmt(f),
            Self::Describe(description) => description.fmt(f),
        }
    }
}

impl Rule<'_> {
    fn write(&self, f: &mut Formatter<'_>, label: Option<&Name<'_>>) -> Result {
        let word = if matches!(self.kind, RuleKind::Default) { "default" } else { "rule" };
        let over = self.over.as_ref().map(|over| format!("?{} in ", over.text)).unwrap_or_default();
        match (label.map(|label| InQuotes(&label.text)), &self.set) {
            (None, None) => {}
            (None, Some(set)) if word == "default" => write!(f, "default {set}: ")?,
            (None, Some(set)) => write!(f, "rule for {over}{set}: ")?,
            (Some(label), None) => write!(f, "{word} {label}: ")?,
            (Some(label), Some(set)) => write!(f, "{word} {label} for {over}{set}: ")?,
        }
        self.key.fmt(f)?;
        let RuleKind::IfAdded(conclusions) = &self.kind else {
            return if self.path.is_empty() {
                Ok(())
            } else {
                write!(f, " <- {}", Commas(&self.path))
            };
        };
        self.path.iter().try_for_each(|step| write!(f, ", {step}"))?;
        if conclusions.is_empty() {
            f.write_str(" -> false")
        } else {
            write!(f, " -> {}", Commas(conclusions))
        }
    }
}

/// A rule is displayed without its label and its full stop.
impl Display for Rule<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        self.write(f, None)
    }
}

/// A local rule is displayed without its full stop.
impl Display for Local<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write!(
            f,
            "local {}: {}{}",
            self.set,
            Commas(&self.premises),
            if self.premises.is_empty() { "" } else { " -> " }
        )?;
        if self.conclusions.is_empty() {
            f.write_str("false")
        } else {
            Commas(&self.conclusions).fmt(f)
        }
    }
}

/// A retraction is displayed with the word `retract`.
impl Display for Retraction<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str("retract ")?;
        match self {
            Self::Fact(fact) => fact.fmt(f),
            Self::Frame(frame) => write!(f, "_({frame})"),
            Self::Label(label) => write!(f, "rule {}", InQuotes(&label.text)),
            Self::Rule(rule) => rule.write(f, rule.label.as_ref()),
            Self::Constraints(slot) => write!(f, "constraint {slot}"),
            Self::LocalSet(set) => write!(f, "local {set}"),
            Self::Local(rule) => rule.fmt(f),
            Self::Clue(label) => write!(f, "clue {}", InQuotes(&label.text)),
            Self::Axiom(label) => write!(f, "axiom {}", InQuotes(&label.text)),
        }
    }
}

impl Display for Trial<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Tell(fact) => fact.fmt(f),
            Self::Now(fact) => write!(f, "now {fact}"),
            Self::Retract(retraction) => retraction.fmt(f),
        }
    }
}
