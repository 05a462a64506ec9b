//! Writes the message for a syntax error: what was expected, where, and how to correct it.

mod connectives;
mod habits;
mod spellings;
mod textbook;

use self::connectives::FormulaAttempt;
pub(super) use self::habits::capital_variables;
use super::ast::Span;
use super::doubts::date_advice;
use super::input::TokenList;
use super::lexer::{Kind, Token, is_line_end};
use super::parser::{A_FULL_STOP, accepts};
use super::path::{A_COMPARATOR, A_STEP};
use super::question::A_COUNT;
use super::words::{COMMANDS, is_quantifier, nearest};
use super::{Code, Diagnostic, Remark};

/// A statement that the grammar rejected, with the token at which it did so.
struct Failure<'t, 'a> {
    source: &'t TokenList<'t, 'a>,
    at: usize,
    expected: &'static str,
}

/// Returns the most specific explanation of a failure at the token `at`.
pub(super) fn explain(source: &TokenList<'_, '_>, at: usize, expected: &'static str) -> Diagnostic {
    let failure = Failure { source, at, expected };
    if let Some(remark) = failure.in_textbook_notation() {
        return remark.error(Code::Syntax);
    }
    if let Some(remark) = failure.unsupported() {
        return remark.error(Code::Unsupported);
    }
    failure
        .bare_file_name()
        .or_else(|| failure.dotted_date())
        .or_else(|| failure.report_in_sql_words())
        .or_else(|| failure.reversed_comparator())
        .or_else(|| failure.foreign_connective())
        .or_else(|| failure.formula_for_a_path())
        .or_else(|| habits::explain(source, at))
        .or_else(|| failure.bad_token())
        .or_else(|| failure.misplaced_keyword())
        .or_else(|| failure.lone_name())
        .or_else(|| failure.missing_stop())
        .unwrap_or_else(|| failure.unexpected())
        .error(Code::Syntax)
}

/// Shortens a long text so that a message can quote it.
fn clip(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((at, _)) => format!("{}...", &text[..at]),
        None => text.to_owned(),
    }
}

impl Failure<'_, '_> {
    fn token(&self) -> Token {
        self.source.tokens[self.at]
    }

    fn before(&self) -> Option<Token> {
        self.at.checked_sub(1).map(|at| self.source.tokens[at])
    }

    fn text(&self, token: Token) -> &str {
        token.text(self.source.text)
    }

    fn command(&self) -> &str {
        self.text(self.source.tokens[0])
    }

    fn here(&self, message: impl Into<String>) -> Remark {
        Remark::new(message).at(self.token().span, "")
    }

    /// Whether the token at `at` stands where a name would: before its arguments, or at the end of
    /// an argument.
    fn is_used_as_name(&self, at: usize) -> bool {
        self.source.tokens.get(at + 1).is_none_or(|next| match next.kind {
            Kind::Open => next.span.start == self.source.tokens[at].span.end,
            Kind::Word
            | Kind::Reserved
            | Kind::Quoted
            | Kind::Variable
            | Kind::Number
            | Kind::Minus => false,
            _ => true,
        })
    }

    fn unsupported(&self) -> Option<Remark> {
        let word = self.text(self.token());
        if !is_quantifier(word) || self.is_used_as_name(self.at) || self.source.takes_a_formula() {
            return None;
        }
        let help = match word {
            "forall" => {
                "`every ?x in SET (PATH)` asks whether something holds of any member of a set"
            }
            _ => {
                "`member(SET, ?x)` goes through the members of a set, and `count{?x: PATH}` counts answers"
            }
        };
        let remark = self.here(format!("`{word}` stands in a formula, not in a path"));
        let statements =
            FormulaAttempt::of(self.source).and_then(|attempt| attempt.statements_that_take_it());
        let statements =
            statements.unwrap_or_else(|| vec!["`decide`, `axiom` and `clue` take formulas".into()]);
        Some(Remark { help: statements, ..remark }.help(help))
    }

    fn accepts(&self, replacement: &str) -> bool {
        accepts(self.source, self.token().span, replacement)
    }

    /// Explains `17.05.1990`, which reads as one decimal and the start of another.
    fn dotted_date(&self) -> Option<Remark> {
        let span = Span { start: self.before()?.span.start, end: self.token().span.end };
        let written = &self.source.text[span.start..span.end];
        let help = date_advice(written, '.')?;
        Some(
            Remark::new(format!("`{written}` is not how a date is written"))
                .at(span, "")
                .help(help),
        )
    }

    /// Explains `order by` and `limit` after a question.
    fn report_in_sql_words(&self) -> Option<Remark> {
        let word = self.text(self.token());
        let gap = &self.source.text[self.before()?.span.end..self.token().span.start];
        let is_sql = matches!(word, "order" | "sort" | "limit" | "top" | "group");
        (is_sql
            && self.command() == "ask"
            && self.expected == A_FULL_STOP
            && !gap.contains(is_line_end))
        .then(|| {
            self.here(format!("a question has no `{word}`"))
                .help("end it as in `by ?age descending first 10`; `help reports` says more")
        })
    }

    /// Explains `?x => 3`, where `>=` must be meant because an implication makes no sense.
    fn reversed_comparator(&self) -> Option<Remark> {
        let follows_value =
            matches!(self.before()?.kind, Kind::Variable | Kind::Number | Kind::CloseBrace);
        (self.token().kind == Kind::Implies && self.expected == A_COMPARATOR && follows_value)
            .then(|| self.here("`=>` is an implication, not a comparison").help("write `>=`"))
    }

    /// Explains a connective of a path, or of another logic, that is used in a formula.
    fn foreign_connective(&self) -> Option<Remark> {
        if !self.source.takes_a_formula() {
            return None;
        }
        let mut span = self.token().span;
        if let Some(whole) =
            ["<->", "||"].into_iter().find(|it| self.source.text[span.start..].starts_with(it))
        {
            span.end = span.start + whole.len();
        }
        let text = &self.source.text[span.start..span.end];
        let rewrite = FormulaAttempt::of(self.source).and_then(|attempt| attempt.rewrite());
        let rewrite = rewrite.map(|statement| format!("write `{statement}`"));
        if let Some(name) = self.before().filter(|_| self.follows_lone_name()) {
            let remark = Remark::new(format!(
                "`{}` has no arguments, so it needs `()` after it",
                clip(self.text(name))
            ));
            return Some(remark.at(name.span, "").help(rewrite?));
        }
        let own =
            match text {
                "∀" => "forall",
                "∃" => "exists",
                "known" | "unless" | "\\+" | "every" | "some" | "the" => {
                    let remark = self.here(format!("`{text}` stands in a path, not in a formula"));
                    return Some(remark.help(
                        "a formula has `not`, `and`, `or`, `=>`, `<=>`, `forall` and `exists`",
                    ));
                }
                // A semicolon at the end is meant as the full stop, not as `or`.
                ";" if self.at + 2 >= self.source.tokens.len() => return None,
                _ => spellings::in_formula(text)?,
            };
        if self.command() == "constraint" && !matches!(own, "and" | "or") {
            let remark = self
                .here(format!("a constraint has no `{text}`"))
                .help("join its parts by `and` and `or`");
            return Some(remark.help("a rule can forbid anything else: `PATH -> false.`"));
        }
        let step = match own {
            "<-" if accepts(self.source, span, "=>") => "turn it round, and write `=>`".into(),
            _ if accepts(self.source, span, own) => format!("write `{own}`"),
            _ => return None,
        };
        Some(
            Remark::new(format!("a formula has no `{text}` here"))
                .at(span, "")
                .help(rewrite.unwrap_or(step)),
        )
    }

    /// Explains a fact, a rule or a question that only a formula can express.
    fn formula_for_a_path(&self) -> Option<Remark> {
        FormulaAttempt::of(self.source).filter(|_| !self.source.takes_a_formula())?.misplaced()
    }

    fn bare_file_name(&self) -> Option<Remark> {
        let [_, first, .., last, _] = self.source.tokens else { return None };
        let word = self.source.tokens.iter().rfind(|token| token.text(self.source.text) == "as");
        if let Some(word) = word.filter(|word| {
            ["ask", "show", "why"].contains(&self.command()) && word.span.end < last.span.end
        }) {
            let file = self.source.text[word.span.end..last.span.end].trim_start();
            let span = Span { start: last.span.end - file.len(), end: last.span.end };
            let remark = Remark::new("a file name needs double quotes").at(span, "");
            let is_bare = file.contains('.') && !file.contains(['"', '\'', '(', ')', '\n', '\r']);
            return is_bare.then(|| remark.help(format!("write `as \"{}\"`", clip(file))));
        }
        let span = Span { start: first.span.start, end: last.span.end };
        let file = &self.source.text[span.start..span.end];
        let is_file = matches!(self.command(), "load" | "save" | "use" | "import" | "export")
            && file.contains(['.', '/', '\\']);
        (is_file && !file.contains(['"', '\'', '(', '\n', '\r'])).then(|| {
            let command = if self.command() == "use" { "load" } else { self.command() };
            let end = match command {
                "export" => file.find(" for "),
                "import" => file.find(" as ").or_else(|| file.find(" by ")),
                _ => None,
            };
            let (file, rest) = file.split_at(end.unwrap_or(file.len()));
            let help = format!("write `{command} \"{}\"{}`", clip(file), clip(rest));
            Remark::new("a file name needs double quotes").at(span, "").help(help)
        })
    }

    fn bad_token(&self) -> Option<Remark> {
        let text = self.text(self.token());
        Some(match self.token().kind {
            Kind::Unclosed => self.here("this quote is never closed").help("end the text with `\"`"),
            Kind::DigitWord => self
                .here("a name cannot start with a digit")
                .help(format!("put it in double quotes: `\"{}\"`", clip(text))),
            Kind::Stray if text.starts_with('.') && text.len() > 1 => {
                self.here("a decimal starts with a digit").help(format!("write `0{}`", clip(text)))
            }
            Kind::Stray if text == "?" => self
                .here("a `?` starts a variable, and its name must follow directly")
                .help("a question starts with `ask` and has no question mark, as in `ask parent(John, ?who)`"),
            // The advice below is to add quotes, which would not help with a connective.
            Kind::Stray if spellings::in_formula(text).is_some() && self.expected == A_FULL_STOP => return None,
            Kind::Stray if spellings::in_formula(text).is_some() && self.follows_lone_name() => return None,
            Kind::Stray => {
                let shown = if text.is_ascii() && !text.contains(char::is_control) {
                    format!("`{text}`")
                } else {
                    text.chars().map(|c| format!("`{}` (U+{:04X})", c.escape_debug(), u32::from(c))).collect()
                };
                self.here(format!("expected {}, found {shown}", self.expected))
                    .help("a name with other characters than letters, digits and `_` goes in double quotes")
            }
            Kind::IfNeeded if self.expected == A_COMPARATOR && self.before()?.kind != Kind::Word => self
                .here("`<-` is the arrow of a rule, and follows a literal")
                .help("to compare with a negative number, leave a space: `< -1`"),
            _ => return None,
        })
    }

    fn misplaced_keyword(&self) -> Option<Remark> {
        let after_prefix =
            self.before().filter(|&before| matches!(self.text(before), "not" | "known" | "unless"));
        let quote =
            |word: &str| format!("to use it as a name, put it in double quotes: `\"{word}\"`");
        if let Some(prefix) = after_prefix.filter(|_| self.token().kind == Kind::Open) {
            let word = self.text(prefix);
            let remark =
                Remark::new(format!("`{word}` stands before one literal, without parentheses"));
            return Some(
                remark
                    .at(prefix.span, "")
                    .help(format!("write `{word} rich(John)`"))
                    .help(quote(word)),
            );
        }
        if after_prefix.is_some_and(|prefix| self.text(prefix) == "not")
            && self.token().kind == Kind::Variable
        {
            return Some(
                self.here("`not` stands before a literal")
                    .help("turn a comparison round: `!=` denies `=`, and `not in` denies `in`"),
            );
        }
        let word = self.text(self.token());
        // The keyword itself is fine here. The mistake is in what stands before it.
        if matches!(word, "and" | "or") && self.follows_lone_name()
            || word == "and" && self.takes_one_literal()
        {
            return None;
        }
        (self.token().kind == Kind::Reserved).then(|| match word {
            "and" if self.expected == A_FULL_STOP && self.accepts(",") => {
                self.here("steps are joined by commas").help("write `,` for `and`")
            }
            "or" if self.expected == A_FULL_STOP && self.takes_one_literal() => self
                .here(format!("`{}` takes one literal", self.command()))
                .help("try each alternative on its own"),
            "or" if self.expected == A_FULL_STOP => {
                habits::no_disjunction(self.source, self.token())
            }
            "false" if self.expected == A_STEP && !self.is_slot() => self
                .here("`false` stands only as the whole conclusion of an if-added rule")
                .help("write `PATH -> false`"),
            _ if self.is_used_as_name(self.at) => {
                self.here(format!("`{word}` is a reserved word")).help(quote(word))
            }
            "unless" if self.expected == A_FULL_STOP => self
                .here("`unless` starts a step of its own")
                .help("write `, unless` in a question or a rule's path"),
            "of" => {
                self.unexpected().help("`of` follows the name of a slot, as in `father of John`")
            }
            "some" | "the" if self.expected != A_STEP => self.unexpected().help(format!(
                "`{word}` starts a step or a conclusion: `{word} ?f (father(John, ?f))`"
            )),
            _ => self.unexpected(),
        })
    }

    fn is_slot(&self) -> bool {
        self.source.tokens.get(self.at + 1).is_some_and(|next| next.kind == Kind::Open)
    }

    fn takes_one_literal(&self) -> bool {
        matches!(self.source.command(), Some("assume" | "suppose" | "why" | "whynot"))
            && !self.accepts(",")
    }

    /// Whether the previous token is a name that starts a step, and has neither arguments nor a
    /// comparison after it.
    fn follows_lone_name(&self) -> bool {
        let starts_step = self.at.checked_sub(2).is_none_or(|at| {
            !matches!(
                self.source.tokens[at].kind,
                Kind::Plus | Kind::Minus | Kind::Star | Kind::Slash
            )
        });
        let is_name =
            self.before().is_some_and(|name| matches!(name.kind, Kind::Word | Kind::Quoted));
        let is_comparator = spellings::operator(self.text(self.token())).is_some();
        self.expected == A_COMPARATOR && is_name && starts_step && !is_comparator
    }

    fn lone_name(&self) -> Option<Remark> {
        let name = self.before().filter(|_| self.follows_lone_name())?;
        let word = clip(self.text(name));
        let about = |message: String| Remark::new(message).at(name.span, "");
        let shape = format!(
            "a literal has its arguments in parentheses: `{word}(John, Mary)`, or `{word}()` for none"
        );
        Some(if self.at == 1 && self.token().kind == Kind::Colon {
            about("a label follows `tell` or `rule`".into())
                .help(format!("write `tell {word}: ...` or `rule {word}: ...`"))
        } else if self.at == 2 && self.command() == "tell" && name.kind == Kind::Quoted {
            about("a label ends with a colon".into()).help(format!("write `tell {word}: ...`"))
        } else if self.at == 1 && name.kind == Kind::Word {
            let remark = about(format!("`{word}` is not a command, and no `(` follows it"));
            match nearest(self.text(name), COMMANDS.iter().copied()) {
                Some(command) => remark.help(format!("did you mean `{command}`?")),
                None => remark.help(shape).help("`help` lists the commands"),
            }
        } else {
            about(format!("expected `(` or a comparison after `{word}`")).help(shape)
        })
    }

    fn missing_stop(&self) -> Option<Remark> {
        let before = self.before().filter(|_| self.expected == A_FULL_STOP)?;
        let token = self.token();
        let on_new_line = self.source.text[before.span.end..token.span.start].contains(is_line_end);
        let is_name = matches!(token.kind, Kind::Word | Kind::Quoted);
        let missing =
            Remark::new("this statement has no full stop").at(before.span, "add `.` after this");
        Some(match (token.kind, self.command()) {
            (Kind::End, _) => missing,
            (Kind::IfNeeded | Kind::IfAdded | Kind::Implies, "tell") => self
                .here("`tell` takes facts, not rules")
                .help("leave `tell` out, or write `rule \"label\": ...`"),
            _ if spellings::in_formula(self.text(token)) == Some("and")
                && self.takes_one_literal() =>
            {
                self.here(format!("`{}` takes one literal", self.command())).help(
                    match self.command() {
                        "assume" | "suppose" => "write one `assume` for each; assumptions nest",
                        _ => "write one statement for each",
                    },
                )
            }
            (Kind::IfAdded | Kind::Implies | Kind::Comma, "default") => self
                .here("a default has one conclusion, and is if-needed")
                .help("its conditions follow `<-`: `default birds: flies(?x) <- adult(?x)`"),
            (Kind::Word, "say") if !on_new_line => {
                self.here("`say` takes one text").help("put it all in double quotes")
            }
            (Kind::Word, "slot") if !on_new_line && !self.is_slot() => self
                .unexpected()
                .help("facets follow a colon, with commas between: `slot s(_, _): single, total`"),
            _ if is_name && self.is_slot() => {
                missing.help("if the next literal belongs to it, add `,` instead")
            }
            _ if is_name && (on_new_line || COMMANDS.contains(&self.text(token))) => missing,
            _ => return None,
        })
    }

    fn unexpected(&self) -> Remark {
        let token = self.token();
        let expected = if self.at == 0 { "a fact, a rule or a command" } else { self.expected };
        let remark = match (token.kind, self.before()) {
            (Kind::End, Some(before)) => {
                Remark::new(format!("expected {expected}, but the text ends"))
                    .at(before.span, "after this")
            }
            _ => self.here(format!("expected {expected}, found `{}`", clip(self.text(token)))),
        };
        let count = |kind| self.source.tokens.iter().filter(|token| token.kind == kind).count();
        let opened = count(Kind::Open);
        let closed = count(Kind::Close);
        match (self.before().map(|before| before.kind), token.kind) {
            (Some(Kind::Comma), Kind::Close | Kind::CloseBrace | Kind::Stop) => {
                remark.help("remove the last comma")
            }
            _ if opened > closed => remark.help("a `(` is still open: add `)`"),
            _ if opened < closed => remark.help("there is one `)` too many, or a `(` is missing"),
            _ if self.command() == "prepare" => remark.help("`help prepare` shows its forms"),
            _ if self.command() == "domain" => {
                remark.help("`domain open 0.` closes the domain; `help domain` says more")
            }
            (Some(Kind::Word), Kind::Word | Kind::Number) if expected != A_COUNT => remark.help(
                "put a comma between two names, or double quotes round one name with a space in it",
            ),
            (Some(Kind::Close), Kind::Compare(_)) => remark.help(
                "a literal has no value: bind a variable first, as in `age(John, ?a), ?a > 17`",
            ),
            (_, Kind::Compare(_)) if expected == A_FULL_STOP => {
                remark.help("write each comparison as a step of its own: `1 < ?x, ?x < 9`")
            }
            _ if COMMANDS.contains(&self.command()) => {
                remark.help(format!("`help {}` has examples", self.command()))
            }
            _ => remark,
        }
    }
}

/// Warns of a fact such as `could (p(a))`, which looks like a question but is told.
pub(super) fn question_as_a_slot(source: &TokenList<'_, '_>) -> Option<Remark> {
    let [first, second, ..] = source.tokens else { return None };
    if second.kind != Kind::Open || second.span.start == first.span.end {
        return None;
    }
    let word = first.text(source.text);
    let question = match word {
        "could" => "whether it could be so",
        "valid" => "whether it is valid",
        _ => return None,
    };
    let remark = Remark::new(format!("this is told, with `{word}` as the name of a slot"));
    let help = format!("to ask {question}, leave out the parentheses, as in `{word} p(a).`");
    Some(remark.at(first.span, "").help(help))
}
