//! The predicates and names of some formulas, and the lowering of those formulas to `Wff`s.

use std::collections::BTreeSet;
use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::prover::{Constant, Mode, Predicate, Term, Variable, Wff};
use crate::sorting::Sort;
use crate::store::MAX_ARITY;
use crate::syntax::ast::{
    Connective, Name, Operand, OperandKind, Quantifier, Sign, TextbookFormula,
};
use crate::syntax::{Code, Diagnostic, Quoted, Remark};

/// The most atoms and connectives in a formula, once its counting quantifiers are written out.
const MAX_SIZE: usize = 100_000;
/// The most variables in scope. Every pass recurses once for each.
const MAX_VARIABLES: usize = 100;
/// The longest predicate or name. A countermodel repeats each many times.
const MAX_LENGTH: usize = 200;

/// A predicate, a sentence letter or a name.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    /// A word with its number of arguments.
    Predicate(String, usize),
    Name(String),
}

impl Symbol {
    pub fn word(&self) -> &str {
        let (Self::Predicate(word, _) | Self::Name(word)) = self;
        word
    }

    /// Returns variables to stand in the places of a predicate.
    pub fn places(&self) -> Vec<String> {
        match *self {
            Self::Name(_) => Vec::new(),
            Self::Predicate(_, arity @ ..=3) => ["x", "y", "z"].map(Into::into)[..arity].to_vec(),
            Self::Predicate(_, arity) => (1..=arity).map(|at| format!("x{at}")).collect(),
        }
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.places().join(", ") {
            none if none.is_empty() => Quoted(self.word()).fmt(f),
            places => write!(f, "{}({places})", Quoted(self.word())),
        }
    }
}

/// Gives each symbol one number, in all the formulas that are lowered through it.
#[derive(Default)]
pub struct Signature {
    symbols: Vec<Symbol>,
    numbers: FxHashMap<(Symbol, bool), usize>,
}

impl Signature {
    /// Fails if the formula has a free variable, or is too large.
    pub fn lower(&mut self, formula: &TextbookFormula<'_>) -> Result<Wff, Diagnostic> {
        let variables = bound_words(formula);
        let scope = Vec::new();
        Lowering { signature: self, variables, scope, room: MAX_SIZE }.formula(formula)
    }

    pub fn predicate(&self, predicate: Predicate) -> Option<&Symbol> {
        if let Predicate::Word(number) = predicate { self.symbols.get(number) } else { None }
    }

    pub fn name(&self, name: Constant) -> String {
        match name {
            Constant::Word(number) => Quoted(self.symbols[number].word()).to_string(),
            Constant::Object(number) => self.symbols[number].word().into(),
            Constant::Integer(_) | Constant::Witness(_) => unreachable!("lowering makes neither"),
        }
    }

    pub fn has_word(&self, word: &str) -> bool {
        self.symbols.iter().any(|it| it.word() == word)
    }

    /// Lists the sentence letters, in alphabetical order.
    pub fn letters(&self) -> impl Iterator<Item = Predicate> {
        let is_letter = |&at: &usize| matches!(self.symbols[at], Symbol::Predicate(_, 0));
        let mut letters: Vec<_> = (0..self.symbols.len()).filter(is_letter).collect();
        letters.arrange_by_key(|&at| &self.symbols[at]);
        letters.into_iter().map(Predicate::Word)
    }

    fn number(&mut self, symbol: Symbol, is_numeral: bool) -> usize {
        *self.numbers.entry((symbol.clone(), is_numeral)).or_insert_with(|| {
            self.symbols.push(symbol);
            self.symbols.len() - 1
        })
    }
}

fn variables<'f, 'a>(formula: &'f TextbookFormula<'a>) -> impl Iterator<Item = &'f Operand<'a>> {
    formula.subformulas().flat_map(|it| match it {
        TextbookFormula::Quantified(_, variables, _) => &variables[..],
        _ => &[],
    })
}

/// Returns the plain words that some quantifier binds, which are variables throughout the formula.
fn bound_words<'f>(formula: &'f TextbookFormula<'_>) -> FxHashSet<&'f str> {
    variables(formula).filter(|it| it.kind == OperandKind::Word).map(|it| &*it.name.text).collect()
}

/// Returns the predicates and the names of a formula. Numbers are not among them.
pub fn vocabulary(formula: &TextbookFormula<'_>) -> BTreeSet<Symbol> {
    let bound = bound_words(formula);
    let is_name = |it: &&Operand<'_>| match it.kind {
        OperandKind::Word => !bound.contains(&*it.name.text),
        kind => kind == OperandKind::Quoted,
    };
    let mut symbols = BTreeSet::new();
    for part in formula.subformulas() {
        if let TextbookFormula::Atom(word, operands) = part {
            symbols.insert(Symbol::Predicate(word.text.to_string(), operands.len()));
        }
        let names = part.operands().iter().filter(is_name);
        symbols.extend(names.map(|it| Symbol::Name(it.name.text.to_string())));
    }
    symbols
}

/// Fails if a formula cannot be lowered. Returns warnings for what has a meaning, but is seldom
/// meant.
pub fn check(formula: &TextbookFormula<'_>) -> Result<Vec<Remark>, Diagnostic> {
    Signature::default().lower(formula)?;
    let used = formula.subformulas().flat_map(TextbookFormula::operands);
    let used: FxHashSet<_> = used.map(|it| &*it.name.text).collect();
    let unused = variables(formula).find(|it| !used.contains(&*it.name.text)).map(|variable| {
        Remark::new(format!("the variable `{variable}` is never used"))
            .at(variable.name.span, "")
            .help(format!("arguments go in parentheses: `F({variable})`, and not `F{variable}`"))
    });
    let mut arities = FxHashMap::default();
    let doubled = formula.subformulas().find_map(|part| {
        let TextbookFormula::Atom(word, operands) = part else { return None };
        (*arities.entry(&word.text).or_insert(operands.len()) != operands.len()).then(|| {
            Remark::new(format!("`{word}` has had another number of arguments"))
                .at(word.span, "so this is another predicate")
                .help("give it the same number everywhere")
        })
    });
    Ok(unused.into_iter().chain(doubled).collect())
}

struct Lowering<'s, 'f, 'a> {
    signature: &'s mut Signature,
    variables: FxHashSet<&'f str>,
    /// What each quantifier around this place binds. A count binds several copies of its variables,
    /// and those that are out of use are `None`.
    scope: Vec<Option<&'f Operand<'a>>>,
    room: usize,
}

impl<'f, 'a> Lowering<'_, 'f, 'a> {
    fn charge(&mut self, size: usize) -> Result<(), Diagnostic> {
        self.room = self.room.checked_sub(size).ok_or_else(|| {
            Remark::new(format!("written out, this formula has over {MAX_SIZE} parts"))
                .help("use smaller counts, or split it")
                .error(Code::Limit)
        })?;
        Ok(())
    }

    fn formula(&mut self, formula: &'f TextbookFormula<'a>) -> Result<Wff, Diagnostic> {
        self.charge(1)?;
        Ok(match formula {
            TextbookFormula::Truth(value) => Wff::Join(Mode::All.signed(*value), Vec::new()),
            TextbookFormula::Atom(word, operands) => self.atom(word, operands)?,
            TextbookFormula::Equal(sign, [left, right]) => {
                equal(self.term(left)?, self.term(right)?).signed(*sign == Sign::Positive)
            }
            TextbookFormula::Different(operands) => {
                self.charge(operands.len() * operands.len())?;
                let terms =
                    operands.iter().map(|it| self.term(it)).collect::<Result<Vec<_>, _>>()?;
                let pairs =
                    (0..terms.len()).flat_map(|at| (0..at).map(move |earlier| (earlier, at)));
                Wff::Join(
                    Mode::All,
                    pairs.map(|(a, b)| equal(terms[a], terms[b]).negated()).collect(),
                )
            }
            TextbookFormula::Not(inner) => self.formula(inner)?.negated(),
            TextbookFormula::Joined(connective, parts) => {
                let parts = parts.iter().map(|it| self.formula(it)).collect::<Result<_, _>>()?;
                joined(*connective, parts)
            }
            TextbookFormula::Quantified(quantifier, variables, body) => {
                let mut at_least = |count| self.at_least(count, variables, body, true);
                match *quantifier {
                    Quantifier::ForAll => self.at_least(1, variables, body, false)?.negated(),
                    Quantifier::Exists => at_least(1)?,
                    Quantifier::AtLeast(count) => at_least(count)?,
                    Quantifier::AtMost(count) => at_least(count + 1)?.negated(),
                    Quantifier::Exactly(count) => {
                        Wff::Join(Mode::All, vec![at_least(count)?, at_least(count + 1)?.negated()])
                    }
                }
            }
        })
    }

    /// Says that so many different tuples give the body this truth value.
    fn at_least(
        &mut self,
        count: u64,
        variables: &'f [Operand<'a>],
        body: &'f TextbookFormula<'a>,
        value: bool,
    ) -> Result<Wff, Diagnostic> {
        let (outer, width) = (self.scope.len(), variables.len());
        let count = usize::try_from(count).unwrap_or(usize::MAX);
        if count.saturating_mul(width).saturating_add(outer) > MAX_VARIABLES {
            let words = format!("written out, this nests more than {MAX_VARIABLES} variables");
            let remark = Remark::new(words).at(variables[0].name.span, "");
            return Err(remark.help("use a smaller count").error(Code::Limit));
        }
        self.charge(count * count.saturating_sub(1) * width)?;
        let variable = |copy, place| Variable(outer + copy * width + place);
        let mut parts = Vec::new();
        for copy in 0..count {
            for earlier in 0..copy {
                let same = |at| {
                    equal(Term::Variable(variable(earlier, at)), Term::Variable(variable(copy, at)))
                };
                parts.push(Wff::join(Mode::All, (0..width).map(same)).negated());
            }
            self.scope.extend(
                (0..count * width)
                    .map(|at| Some(&variables[at % width]).filter(|_| at / width == copy)),
            );
            parts.push(self.formula(body)?.signed(value));
            self.scope.truncate(outer);
        }
        let bind = |body, at| Wff::bind(Mode::Any, variable(0, at), body);
        Ok((0..count * width).rfold(Wff::join(Mode::All, parts), bind))
    }

    fn atom(&mut self, word: &Name<'_>, operands: &[Operand<'_>]) -> Result<Wff, Diagnostic> {
        if operands.len() > MAX_ARITY {
            let remark = Remark::new(format!("a predicate has at most {MAX_ARITY} arguments"));
            return Err(remark.at(word.span, "").help("split it into several").error(Code::Limit));
        }
        if operands.is_empty() && self.variables.contains(&*word.text) {
            let remark =
                Remark::new(format!("`{word}` is a variable, and cannot be true or false"));
            let help = "put no comma between a quantifier and its formula: `∀x P(x)`";
            return Err(remark.at(word.span, "").help(help).error(Code::Syntax));
        }
        let symbol = Symbol::Predicate(spelling(word)?, operands.len());
        let predicate = Predicate::Word(self.signature.number(symbol, false));
        Ok(Wff::Atom(predicate, operands.iter().map(|it| self.term(it)).collect::<Result<_, _>>()?))
    }

    fn term(&mut self, operand: &Operand<'_>) -> Result<Term, Diagnostic> {
        let binds = |it: &Option<&Operand<'_>>| it.is_some_and(|it| it.is_same(operand));
        if let Some(at) = self.scope.iter().rposition(binds) {
            return Ok(Term::Variable(Variable(at)));
        }
        let name = Symbol::Name(spelling(&operand.name)?);
        Ok(Term::Constant(match operand.kind {
            OperandKind::Variable => return Err(free(operand)),
            OperandKind::Word if self.variables.contains(name.word()) => {
                return Err(free(operand));
            }
            OperandKind::Number => Constant::Object(self.signature.number(name, true)),
            _ => Constant::Word(self.signature.number(name, false)),
        }))
    }
}

fn spelling(word: &Name<'_>) -> Result<String, Diagnostic> {
    if word.text.chars().nth(MAX_LENGTH).is_some() {
        let remark = Remark::new(format!("a word here has at most {MAX_LENGTH} characters"));
        return Err(remark.at(word.span, "").help("shorten it").error(Code::Limit));
    }
    Ok(word.text.to_string())
}

fn equal(left: Term, right: Term) -> Wff {
    Wff::Atom(Predicate::Equal, vec![left, right])
}

fn joined(connective: Connective, mut parts: Vec<Wff>) -> Wff {
    match connective {
        Connective::And => Wff::Join(Mode::All, parts),
        Connective::Or => Wff::Join(Mode::Any, parts),
        Connective::Implies => {
            Wff::Join(Mode::Any, vec![parts.remove(0).negated(), parts.remove(0)])
        }
        Connective::Iff | Connective::Xor => {
            let sides = [parts.remove(0), parts.remove(0)];
            Wff::Iff(Box::new(sides)).signed(connective == Connective::Iff)
        }
    }
}

fn free(variable: &Operand<'_>) -> Diagnostic {
    let help = format!(
        "put brackets round all that the quantifier should cover, as in \
         `∀{variable} (P({variable}) → Q({variable}))`"
    );
    let remark = Remark::new(format!("`{variable}` is a free variable"));
    remark.at(variable.name.span, "no quantifier binds it here").help(help).error(Code::Unsafe)
}
