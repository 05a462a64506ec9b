//! Advice on connectives, which formulas and paths spell differently.
//!
//! A rewritten statement is offered only if it parses. Advice that merely swapped one spelling for
//! the other could lead the user in a circle.

use super::spellings::{self, FULL_STOP, LONGEST_REWRITE};
use crate::syntax::Remark;
use crate::syntax::ast::{Formula, Statement};
use crate::syntax::input::TokenList;
use crate::syntax::lexer::{Kind, Token};
use crate::syntax::parser::{first_statement, parses};
use crate::syntax::words::is_quantifier;

/// The part that a token would play in a formula.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// A connective, with the spelling that a formula has for it.
    Connective(&'static str),
    /// A parenthesis around a subformula, or the colon of a quantifier.
    Boundary,
    Other,
}

struct Lexeme<'a> {
    token: Token,
    written: &'a str,
    role: Role,
    follows_space: bool,
}

/// An attempt to read a statement as a formula, whatever its command is.
pub(super) struct FormulaAttempt<'a> {
    /// The command word, which is `tell` for a bare fact or rule.
    command: &'a str,
    /// The label followed by a colon and a space, or empty if there is no label.
    label: String,
    lexemes: Vec<Lexeme<'a>>,
}

impl<'a> FormulaAttempt<'a> {
    /// Returns `None` if the statement is too long to repeat in a message, or if its command is one
    /// that no formula could replace.
    pub fn of(source: &TokenList<'_, 'a>) -> Option<Self> {
        let (last, tokens) = source.tokens.split_last()?;
        let first = tokens.first()?;
        if last.span.start - first.span.start > LONGEST_REWRITE {
            return None;
        }
        let (command, tokens) = match source.command() {
            Some(command @ ("tell" | "rule" | "ask" | "decide" | "could" | "axiom" | "clue")) => {
                (command, &tokens[1..])
            }
            Some(_) => return None,
            None => ("tell", tokens),
        };
        let (label, tokens) = match tokens {
            [label, colon, rest @ ..] if colon.kind == Kind::Colon => {
                (format!("{}: ", label.text(source.text)), rest)
            }
            _ => (String::new(), tokens),
        };
        Some(Self { command, label, lexemes: lexemes(source.text, tokens) })
    }

    fn position(&self, connective: &'static str) -> Option<usize> {
        self.lexemes.iter().position(|lexeme| lexeme.role == Role::Connective(connective))
    }

    fn is_quantified(&self) -> bool {
        self.lexemes.iter().any(|lexeme| is_quantifier(lexeme.written))
    }

    /// Returns the formula in meno's spelling. The result does not always parse.
    fn formula(&self) -> String {
        match self.position("<-") {
            // `a <- b` becomes `b => a`, unless there is a quantifier, which would have to stay in
            // front.
            Some(arrow) if !self.is_quantified() => {
                format!(
                    "{} => {}",
                    spelled(&self.lexemes[arrow + 1..]),
                    spelled(&self.lexemes[..arrow])
                )
            }
            _ => spelled(&self.lexemes),
        }
    }

    /// Returns the statement with its own command and the respelt formula, if that parses.
    pub fn rewrite(&self) -> Option<String> {
        Some(format!("{} {}{}.", self.command, self.label, self.formula()))
            .filter(|text| parses(text))
    }

    /// Whether the statement says something that no path or rule can say.
    fn needs_a_formula(&self) -> bool {
        let is_concluded = |at: usize| match (self.position("=>"), self.position("<-")) {
            (Some(arrow), _) => at > arrow,
            (None, Some(arrow)) => at < arrow,
            (None, None) => true,
        };
        let has_alternatives = self
            .lexemes
            .iter()
            .enumerate()
            .any(|(at, lexeme)| lexeme.role == Role::Connective("or") && is_concluded(at));
        let denies_a_group = self
            .lexemes
            .windows(2)
            .any(|pair| pair[0].role == Role::Connective("not") && pair[1].written == "(");
        let asks_an_implication = self.command == "ask" && self.position("=>").is_some();
        has_alternatives
            || asks_an_implication
            || denies_a_group && self.position("and").is_some()
            || self.position("<=>").is_some()
            || self.is_quantified()
    }

    /// If a fact, a rule or a question needs a formula, returns advice on the statements that
    /// accept one.
    pub fn statements_that_take_it(&self) -> Option<Vec<String>> {
        if !self.needs_a_formula() {
            return None;
        }
        let label = &self.label;
        let formula = self.formula();
        if self.command == "ask" {
            let question = format!("decide {formula}.");
            return parses(&question)
                .then(|| vec![format!("`decide` takes any formula: `{question}`")]);
        }
        let axiom = format!("axiom {formula}.");
        let Statement::Axiom(sentence) = first_statement(&axiom)? else { return None };
        // The variables of a rule are implicitly universal, but a formula must quantify them.
        let free: Vec<_> = sentence
            .formula
            .free_variables(usize::MAX)
            .iter()
            .map(|name| format!("?{name}"))
            .collect();
        let prefix =
            if free.is_empty() { String::new() } else { format!("forall {}: ", free.join(", ")) };
        let axiom = format!(
            "an axiom can say it, though only `decide` reads those: `axiom {label}{prefix}{formula}.`"
        );
        let clue = if free.is_empty() && names_every_set(&sentence.formula) {
            format!("a clue can say it, and `ask` draws on clues: `clue {label}{formula}.`")
        } else {
            "a `clue` can say it if each variable is `in` a closed set, and `ask` draws on clues"
                .into()
        };
        Some(vec![clue, axiom])
    }

    /// Returns an error at a connective that paths lack, if `statements_that_take_it` has advice.
    pub fn misplaced(&self) -> Option<Remark> {
        let help = self.statements_that_take_it()?;
        let lacked =
            ["or", "<=>", "=>", "not"].into_iter().find_map(|it| Some((it, self.position(it)?)));
        let (connective, at) = lacked?;
        let lexeme = &self.lexemes[at];
        let message = match connective {
            "not" => "in a path, `not` stands before one literal".into(),
            "or" if self.command == "ask" => "in a path, alternatives stand in parentheses".into(),
            "or" => "a fact or a conclusion has no `or`".into(),
            _ => format!("a path has no `{}`", lexeme.written),
        };
        let remark = Remark { help, ..Remark::new(message).at(lexeme.token.span, "") };
        Some(match connective {
            _ if lexeme.written == ";" => remark.help(FULL_STOP),
            "or" if self.command == "ask" => remark.help(
                "to ask for each in turn, put parentheses round them all: `(a(?x) or b(?x))`",
            ),
            _ => remark,
        })
    }
}

fn names_every_set(formula: &Formula<'_>) -> bool {
    match formula {
        Formula::Truth(_)
        | Formula::Literal(_)
        | Formula::Compare(_)
        | Formula::Test(_)
        | Formula::Different(_) => true,
        Formula::Not(inner) => names_every_set(inner),
        Formula::And(parts) | Formula::Or(parts) => parts.iter().all(names_every_set),
        Formula::Implies(sides) | Formula::Iff(sides) => sides.iter().all(names_every_set),
        Formula::Quantified(it) => {
            it.over.iter().all(|(_, set)| set.is_some()) && names_every_set(&it.body)
        }
    }
}

fn lexemes<'a>(text: &'a str, tokens: &[Token]) -> Vec<Lexeme<'a>> {
    let mut lexemes = Vec::<Lexeme<'a>>::new();
    // A comma is not a connective inside arguments, or between a quantifier and its colon.
    let (mut argument_depth, mut is_in_prefix) = (0_usize, false);
    let mut tokens = tokens.iter().copied().peekable();
    while let Some(mut token) = tokens.next() {
        // The lexer splits `<->` and `||` into two tokens each, so they are joined again here.
        let completes =
            |next: &Token| matches!(&text[token.span.start..next.span.end], "<->" | "||");
        if let Some(rest) = tokens.next_if(completes) {
            token.span.end = rest.span.end;
        }
        let written = token.text(text);
        let before = lexemes.last();
        let follows_operand = before.is_some_and(|it| it.role == Role::Other || it.written == ")");
        let connective = spellings::in_formula(written);
        let role = match token.kind {
            Kind::Open | Kind::OpenBrace if argument_depth > 0 || follows_operand => {
                argument_depth += 1;
                Role::Other
            }
            Kind::Close | Kind::CloseBrace if argument_depth > 0 => {
                argument_depth -= 1;
                Role::Other
            }
            _ if argument_depth > 0 => Role::Other,
            Kind::Open | Kind::Close => Role::Boundary,
            Kind::Colon => {
                is_in_prefix = false;
                Role::Boundary
            }
            // `implies` and `iff` are not reserved, so they are slots unless they follow an
            // operand.
            Kind::Word if !follows_operand => Role::Other,
            _ if is_in_prefix => Role::Other,
            _ => {
                is_in_prefix = is_quantifier(written);
                connective.map_or(Role::Other, Role::Connective)
            }
        };
        let follows_space = before.is_some_and(|it| it.token.span.end < token.span.start);
        lexemes.push(Lexeme { token, written, role, follows_space });
    }
    lexemes
}

fn spelled(lexemes: &[Lexeme<'_>]) -> String {
    let mut text = String::new();
    for (at, lexeme) in lexemes.iter().enumerate() {
        let before = lexemes[..at].last();
        let after = lexemes.get(at + 1);
        let is_infix = matches!(lexeme.role, Role::Connective(it) if it != "not");
        let follows_connective = before.is_some_and(|it| matches!(it.role, Role::Connective(_)));
        if before.is_some() && (lexeme.follows_space || is_infix || follows_connective) {
            text.push(' ');
        }
        match lexeme.role {
            Role::Connective(connective) => text.push_str(connective),
            _ => text.push_str(spellings::operator(lexeme.written).unwrap_or(lexeme.written)),
        }
        // A bare propositional letter must be written as a slot with no arguments.
        let stands_alone = [before, after].into_iter().flatten().all(|it| it.role != Role::Other);
        if stands_alone
            && lexeme.role == Role::Other
            && matches!(lexeme.token.kind, Kind::Word | Kind::Quoted)
        {
            text.push_str("()");
        }
    }
    text
}
