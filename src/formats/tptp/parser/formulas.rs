//! The grammar of clauses and first-order formulas.

use super::{Parsed, Parser, outside};
use crate::compile::MAX_SCOPE;
use crate::formats::tptp::lexer::{Kind, Token};
use crate::formats::tptp::{Refusal, Szs};
use crate::prover::{Constant, Mode, Predicate, Term, Variable, Wff};
use crate::syntax::Remark;

/// The deepest nesting of parentheses, negations and quantifiers. It is limited because every pass
/// over a formula recurses.
const MAX_NESTING: usize = 200;

const CONNECTIVES: [&str; 8] = ["&", "|", "=>", "<=", "<=>", "<~>", "~|", "~&"];

/// How to treat a variable that no quantifier binds. It is universal in CNF, and an error in FOF.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Unbound {
    Universal,
    Wrong,
}

impl<'a> Parser<'a> {
    pub(super) fn clause(&mut self) -> Parsed<Wff> {
        let literals = self.disjunction()?;
        Ok(self.close(Mode::All, 0, literals))
    }

    fn disjunction(&mut self) -> Parsed<Wff> {
        let mut literals = vec![self.literal()?];
        while self.eat("|")? {
            literals.push(self.literal()?);
        }
        if CONNECTIVES.contains(&self.token.text) {
            return Err(self.wrong(
                "a clause has only `|` between its literals",
                "write `fof` in place of `cnf`",
            ));
        }
        Ok(if literals.len() == 1 { literals.remove(0) } else { Wff::Join(Mode::Any, literals) })
    }

    fn literal(&mut self) -> Parsed<Wff> {
        let positive = !self.eat("~")?;
        let wff = if self.eat("(")? {
            let inner = self.nested(Self::disjunction)?;
            self.expect(")").map(|()| inner)
        } else {
            self.atom(Unbound::Universal)
        };
        Ok(wff?.signed(positive))
    }

    pub(super) fn formula(&mut self) -> Parsed<Wff> {
        let left = self.unit()?;
        if !CONNECTIVES.contains(&self.token.text) {
            return Ok(left);
        }
        let connective = self.take()?.text;
        let right = self.unit()?;
        let wff = match connective {
            "=>" => Wff::Join(Mode::Any, vec![left.negated(), right]),
            "<=" => Wff::Join(Mode::Any, vec![left, right.negated()]),
            "~|" => Wff::Join(Mode::Any, vec![left, right]).negated(),
            "~&" => Wff::Join(Mode::All, vec![left, right]).negated(),
            "<=>" | "<~>" => Wff::Iff(Box::new([left, right])).signed(connective == "<=>"),
            _ => {
                let mut parts = vec![left, right];
                while self.eat(connective)? {
                    parts.push(self.unit()?);
                }
                Wff::Join(if connective == "&" { Mode::All } else { Mode::Any }, parts)
            }
        };
        if CONNECTIVES.contains(&self.token.text) {
            let message = format!("`{}` cannot follow `{connective}`", self.token.text);
            return Err(self.wrong(
                &message,
                "add parentheses: in TPTP no binary connective binds tighter than another",
            ));
        }
        Ok(wff)
    }

    fn unit(&mut self) -> Parsed<Wff> {
        if self.eat("~")? {
            self.nested(Self::unit).map(Wff::negated)
        } else if self.eat("(")? {
            let inner = self.nested(Self::formula)?;
            self.expect(")").map(|()| inner)
        } else if self.eat("!")? {
            self.quantified(Mode::All)
        } else if self.eat("?")? {
            self.quantified(Mode::Any)
        } else if self.token.text == "[" {
            Err(outside(self.token, "sequents are not read"))
        } else {
            self.atom(Unbound::Wrong)
        }
    }

    fn nested(&mut self, parse: fn(&mut Self) -> Parsed<Wff>) -> Parsed<Wff> {
        if self.depth == MAX_NESTING {
            return Err(too_much(
                self.token,
                format!("this is nested more than {MAX_NESTING} deep"),
            ));
        }
        self.depth += 1;
        let wff = parse(self);
        self.depth -= 1;
        wff
    }

    fn quantified(&mut self, mode: Mode) -> Parsed<Wff> {
        let outer = self.scope.len();
        self.expect("[")?;
        self.list("]", |parser| match parser.token.kind {
            Kind::Variable => parser.take().and_then(|token| parser.declare(token)),
            _ => Err(parser.expected("a variable, which starts with a capital")),
        })?;
        self.expect(":")?;
        let body = self.nested(Self::unit)?;
        Ok(self.close(mode, outer, body))
    }

    fn declare(&mut self, variable: Token<'a>) -> Parsed<usize> {
        if self.scope.len() == MAX_SCOPE {
            return Err(too_much(
                variable,
                format!("more than {MAX_SCOPE} variables are in scope here"),
            ));
        }
        self.scope.push(variable.text);
        Ok(self.scope.len() - 1)
    }

    /// Quantifies `body` over all variables in scope but the first `outer`, and ends their scope.
    fn close(&mut self, mode: Mode, outer: usize, body: Wff) -> Wff {
        let inner = outer..self.scope.len();
        self.scope.truncate(outer);
        inner.rev().fold(body, |body, at| Wff::bind(mode, Variable(at), body))
    }

    fn atom(&mut self, unbound: Unbound) -> Parsed<Wff> {
        let first = self.token;
        if let "$true" | "$false" = first.text {
            return self
                .take()
                .map(|_| Wff::Join(Mode::All.signed(first.text == "$true"), Vec::new()));
        }
        if matches!(first.kind, Kind::Symbol | Kind::End) {
            return Err(self.expected("a formula"));
        }
        if first.kind == Kind::Word && !matches!(first.next(self.text)?.text, "=" | "!=") {
            self.take()?;
            let terms = if self.eat("(")? {
                self.list(")", |parser| parser.term(unbound))?
            } else {
                Vec::new()
            };
            if matches!(self.token.text, "=" | "!=") {
                return Err(function(first));
            }
            return Ok(Wff::Atom(Predicate::Word(self.number(first)), terms));
        }
        let left = self.term(unbound)?;
        if !matches!(self.token.text, "=" | "!=") {
            return Err(self.expected("`=` or `!=`, since what comes before is no predicate"));
        }
        let positive = self.take()?.text == "=";
        Ok(Wff::Atom(Predicate::Equal, vec![left, self.term(unbound)?]).signed(positive))
    }

    fn term(&mut self, unbound: Unbound) -> Parsed<Term> {
        let token = self.token;
        let term = match token.kind {
            Kind::Variable => Term::Variable(Variable(
                match self.scope.iter().rposition(|name| *name == token.text) {
                    Some(at) => at,
                    None if unbound == Unbound::Universal => self.declare(token)?,
                    None => {
                        let help = "a quantifier reaches only to the next binary connective: write `! [X] : (... & ...)`";
                        return Err(self.wrong("no quantifier binds this variable", help));
                    }
                },
            )),
            Kind::Word if token.next(self.text)?.text == "(" => return Err(function(token)),
            Kind::Word => Term::Constant(Constant::Word(self.number(token))),
            Kind::Object => Term::Constant(Constant::Object(self.number(token))),
            Kind::Integer => Term::Constant(Constant::Integer(self.number(token))),
            Kind::Fraction => {
                return Err(outside(token, "the only numbers that are read are integers"));
            }
            Kind::Defined => {
                return Err(outside(
                    token,
                    "the only `$` words read are the formulas `$true` and `$false`",
                ));
            }
            Kind::Symbol | Kind::End => return Err(self.expected("a constant or a variable")),
        };
        self.take().map(|_| term)
    }

    fn number(&mut self, token: Token) -> usize {
        let next = self.spellings.len();
        *self.spellings.entry(token.spelling()).or_insert(next)
    }

    fn wrong(&self, message: &str, help: &str) -> Refusal {
        Refusal::new(Szs::SyntaxError, Remark::new(message).at(self.token.span, "").help(help))
    }
}

fn function(token: Token) -> Refusal {
    outside(token, "this is a function with arguments")
}

fn too_much(token: Token, message: String) -> Refusal {
    let help = "give a part of the formula a predicate of its own, defined with `<=>`";
    Refusal::new(Szs::GaveUp, Remark::new(message).at(token.span, "").help(help))
}
