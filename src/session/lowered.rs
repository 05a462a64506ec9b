//! Keeps the checked paths of prepared questions, so that the next run only puts in its values.

use super::cached_question::{CachedQuestion, each_argument};
use super::prepared::Prepared;
use crate::compile::{self, Arg, Purpose};
use crate::engine::Engine;
use crate::explain::Value;
use crate::store::{Undo, Val};
use crate::syntax::Number;
use crate::syntax::ast::{Question, Statement};

/// How many statements are kept. A program that takes turns with more gets the general path.
const KEPT: usize = 32;
/// The parameters are lowered as the integers from this one up, which need no frame.
const FIRST_STAND_IN: i64 = 2_000_000_000;

/// The paths of the statements that have been run lately.
///
/// Invariant: each is what lowering would give now. Only a text can make that false, by `undo` or a
/// declaration, so running one empties the list.
#[derive(Default)]
pub struct LoweredQuestions(Vec<Entry>);

struct Entry {
    statement: Prepared,
    /// It is `None` if the statement is not simple enough, and while it is running.
    question: Option<Box<CachedQuestion>>,
    /// For each argument of the path, the parameter that stands there, if one does.
    parameters: Vec<Option<usize>>,
}

impl LoweredQuestions {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Lends the path of a statement, with the values in place. There is none if a value is a term or
    /// a new name.
    #[inline]
    pub fn take(
        &mut self,
        engine: &mut Engine,
        statement: &Prepared,
        values: &[Value],
    ) -> Option<Box<CachedQuestion>> {
        let entry = self.0.iter_mut().find(|it| it.statement.is_same(statement))?;
        let path = &mut entry.question.as_mut()?.path;
        let mut parameters = entry.parameters.iter();
        let mut fits = values.len() == statement.parameters().len();
        each_argument(&mut path.moves, &mut |arg| {
            let Some(value) = parameters.next().and_then(|&at| values.get(at?)) else { return };
            let found = match value {
                Value::Name(name) => engine.words.find_name(name),
                Value::Integer(whole) => Val::small(*whole),
                _ => None,
            };
            fits &= found.is_some();
            *arg = found.map_or(*arg, Arg::Const);
        });
        entry.question.take_if(|_| fits)
    }

    /// Takes back a path that was lent. A statement that has failed does not return its own.
    #[inline]
    pub fn put_back(&mut self, statement: &Prepared, question: Option<Box<CachedQuestion>>) {
        let Some(at) = self.0.iter().position(|it| it.statement.is_same(statement)) else { return };
        match question {
            Some(question) => self.0[at].question = Some(question),
            None => _ = self.0.remove(at),
        }
    }

    /// Keeps the path of a statement that has just run without a warning.
    pub fn learn(&mut self, engine: &mut Engine, statement: &Prepared) {
        if self.0.iter().any(|it| it.statement.is_same(statement)) {
            return;
        }
        let words = engine.words.mark();
        let lowered = lower(engine, statement).filter(|_| engine.words.mark() == words);
        engine.words.rollback(words);
        let (question, parameters) = lowered.unzip();
        self.0.drain(..usize::from(self.0.len() == KEPT));
        let parameters = parameters.unwrap_or_default();
        self.0.push(Entry { statement: statement.clone(), question, parameters });
    }
}

/// Lowers an `ask` whose parameters stand only as whole arguments of its literals.
fn lower(
    engine: &mut Engine,
    statement: &Prepared,
) -> Option<(Box<CachedQuestion>, Vec<Option<usize>>)> {
    let numbers = (FIRST_STAND_IN..).take(statement.parameters().len());
    let values: Vec<_> = numbers.clone().map(Value::Integer).collect();
    let parsed = statement.instance(&values).ok()?;
    let Statement::Ask(Question { path: steps, report: None }) = &parsed.statement else {
        return None;
    };
    let stand_ins: Vec<_> = numbers.map(|it| engine.words.number(Number::Integer(it))).collect();
    let (mut path, _) = compile::lower_path(&mut engine.compiler(), steps, Purpose::Ask).ok()?;
    let mut parameters = Vec::new();
    let is_simple = each_argument(&mut path.moves, &mut |arg| {
        parameters.push(stand_ins.iter().position(|&it| *arg == Arg::Const(it)));
    });
    // The counts differ if a parameter stands in a comparison or a term.
    let has_all = parameters.iter().flatten().count() == statement.uses_of_parameters();
    let has_no_lookalike = !statement.mentions_a_number_from(FIRST_STAND_IN);
    (is_simple && has_all && has_no_lookalike && path.helpers.is_empty())
        .then(|| (Box::new(CachedQuestion::of_path(path)), parameters))
}
