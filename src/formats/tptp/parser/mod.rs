//! Parses the statements of a TPTP file. The grammar of their formulas is in `formulas`.

mod formulas;

use rustc_hash::FxHashMap;

use super::lexer::{Kind, Token, token_from};
use super::{Refusal, Szs};
use crate::prover::Wff;
use crate::syntax::Remark;
use crate::syntax::ast::Span;

type Parsed<T = ()> = Result<T, Refusal>;

pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Premise,
    Conjecture,
    NegatedConjecture,
}

pub enum Statement {
    /// An annotated formula. If it is outside the supported fragment, `content` holds the refusal,
    /// which is reported only if the formula is selected.
    Formula {
        name: Name,
        content: Parsed<(Role, Wff)>,
    },
    Include {
        file: Name,
        selection: Option<Vec<Name>>,
    },
}

/// Gives a number to each symbol's spelling. All the files of a problem share it.
pub type Spellings = FxHashMap<String, usize>;

pub fn statements(text: &str, spellings: &mut Spellings) -> Parsed<Vec<Statement>> {
    let mut parser =
        Parser { text, token: token_from(text, 0)?, spellings, scope: Vec::new(), depth: 0 };
    let mut statements = Vec::new();
    while parser.token.kind != Kind::End {
        statements.push(parser.statement()?);
    }
    Ok(statements)
}

struct Parser<'a> {
    text: &'a str,
    /// The next token, which has not been consumed yet.
    token: Token<'a>,
    spellings: &'a mut Spellings,
    scope: Vec<&'a str>,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn take(&mut self) -> Parsed<Token<'a>> {
        let next = self.token.next(self.text)?;
        Ok(std::mem::replace(&mut self.token, next))
    }

    fn eat(&mut self, symbol: &str) -> Parsed<bool> {
        if self.token.text == symbol { self.take().map(|_| true) } else { Ok(false) }
    }

    fn expect(&mut self, symbol: &str) -> Parsed {
        if self.eat(symbol)? { Ok(()) } else { Err(self.expected(&format!("`{symbol}`"))) }
    }

    fn expected(&self, what: &str) -> Refusal {
        let label = if self.token.kind == Kind::End { "the file ends here" } else { "" };
        let remark = Remark::new(format!("expected {what}")).at(self.token.span, label);
        Refusal::new(
            Szs::SyntaxError,
            remark.help("a statement looks like `fof(name, axiom, ! [X] : (p(X) => q(X))).`"),
        )
    }

    /// Parses one or more items with commas between them, and then the `close` bracket.
    fn list<T>(
        &mut self,
        close: &str,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",")? {
            items.push(item(self)?);
        }
        self.expect(close).map(|()| items)
    }

    fn statement(&mut self) -> Parsed<Statement> {
        if !["include", "cnf", "fof", "tff", "tcf", "thf", "tpi"].contains(&self.token.text) {
            return Err(self.expected("`cnf`, `fof` or `include`"));
        }
        let keyword = self.take()?;
        self.expect("(")?;
        let statement =
            if keyword.text == "include" { self.include()? } else { self.annotated(keyword)? };
        self.expect(")")?;
        self.expect(".").map(|()| statement)
    }

    fn name(&mut self) -> Parsed<Name> {
        if !matches!(self.token.kind, Kind::Word | Kind::Integer) {
            return Err(self.expected("a name"));
        }
        self.take().map(|token| Name { text: token.spelling(), span: token.span })
    }

    fn include(&mut self) -> Parsed<Statement> {
        if !self.token.text.starts_with('\'') {
            return Err(self.expected("the name of a file, in single quotes"));
        }
        let file = self.name()?;
        let mut selection = None;
        if self.eat(",")? && !self.eat("*")? {
            self.expect("[")?;
            selection = Some(self.list("]", Self::name)?);
        }
        Ok(Statement::Include { file, selection })
    }

    fn annotated(&mut self, language: Token) -> Parsed<Statement> {
        let name = self.name()?;
        self.expect(",")?;
        let start = self.token;
        let content = match self.content(language) {
            Err(refusal) if refusal.status == Szs::SyntaxError => return Err(refusal),
            content => content,
        };
        if content.is_err() {
            self.token = start;
        }
        // What follows a comma is an annotation, which has no bearing on the meaning.
        if content.is_err() || self.eat(",")? {
            self.skip()?;
        }
        Ok(Statement::Formula { name, content })
    }

    fn content(&mut self, language: Token) -> Parsed<(Role, Wff)> {
        if !matches!(language.text, "cnf" | "fof") {
            return Err(outside(language, "only `cnf` and `fof` are read"));
        }
        let role = match self.token.text {
            "axiom" | "hypothesis" | "definition" | "assumption" | "lemma" | "theorem"
            | "corollary" | "plain" => Role::Premise,
            "conjecture" => Role::Conjecture,
            "negated_conjecture" => Role::NegatedConjecture,
            "question" | "type" | "interpretation" | "logic" | "unknown" | "fi_domain"
            | "fi_functors" | "fi_predicates" => {
                return Err(outside(self.token, "this role is neither a premise nor a conjecture"));
            }
            _ => return Err(self.expected("a role, such as `axiom` or `conjecture`")),
        };
        self.take()?;
        if self.token.text == "-" {
            return Err(outside(self.token, "a role with a sub-role is not read"));
        }
        self.expect(",")?;
        (self.scope, self.depth) = (Vec::new(), 0);
        Ok((role, if language.text == "cnf" { self.clause()? } else { self.formula()? }))
    }

    /// Skips tokens up to the bracket that closes the statement.
    fn skip(&mut self) -> Parsed {
        let mut closers = Vec::new();
        loop {
            match self.token.text {
                "(" => closers.push(")"),
                "[" => closers.push("]"),
                ")" | "]" | "" => match closers.pop() {
                    None => return Ok(()),
                    Some(closer) if closer == self.token.text => {}
                    Some(closer) => return Err(self.expected(&format!("`{closer}`"))),
                },
                _ => {}
            }
            self.take()?;
        }
    }
}

fn outside(token: Token, message: &str) -> Refusal {
    let help = "meno reads untyped problems without functions or arithmetic; give this one to a prover such as E";
    Refusal::new(Szs::Inappropriate, Remark::new(message).at(token.span, "").help(help))
}
