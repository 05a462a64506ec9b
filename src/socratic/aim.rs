//! The aim of the leading questions, and the literals that must become known to achieve it.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::puzzle::{PuzzleSlot, cells};
use crate::compile::{Arg, Atom, Comparison, Expr, Formula, Path, PathStep, Query, Var};
use crate::decide::Theory;
use crate::engine::{Engine, Run, SignedTuple};
use crate::store::{RelId, SlotId, Support, Tuple, Undo, Val};
use crate::syntax::ast::{Comparator, Sign};

/// What the leading questions are meant to establish.
pub enum Aim {
    /// Every literal about these cells that follows.
    Puzzle(Vec<SignedTuple>),
    /// Every answer of a path that follows.
    Path(Question),
}

/// The longest prefix of a path that has a first-order reading.
pub struct Question {
    /// The prefix, changed to report all its variables.
    path: Path,
    /// The variables that tell one answer from another.
    shown: Vec<Var>,
    /// True if some steps at the end of the path were left off.
    pub is_cut: bool,
}

/// An answer that follows, as the list of ways to obtain it. Each way is some literals that must
/// all be known.
pub type Target = Vec<Vec<SignedTuple>>;

/// What the oracle says follows.
pub struct Entailed {
    pub targets: Vec<Target>,
    /// The ordinary names and numbers of the knowledge base.
    pub names: Vec<Val>,
    /// True if the path has no variables and is false.
    pub is_false: bool,
}

impl Aim {
    pub fn puzzle(engine: &Engine) -> Run<Self> {
        cells(engine, &PuzzleSlot::all(engine)).map(Self::Puzzle)
    }

    pub fn literal((rel, tuple): &SignedTuple) -> Self {
        let atom = Atom::new(*rel, tuple.iter().map(|&val| Arg::Const(val)));
        let moves = vec![PathStep::Ask { atom, known: false, ground: true }];
        let path = Path { moves, width: 0, reported: Vec::new(), helpers: Vec::new() };
        Self::Path(Question { path, shown: Vec::new(), is_cut: false })
    }

    pub fn path(engine: &Engine, mut path: Path) -> Self {
        let is_plain = |step: &&PathStep| match step {
            PathStep::Ask { atom, .. } => engine.words.hidden(atom.rel.slot()).is_none(),
            PathStep::Assign { expr, .. } => !expr.is_on_terms(),
            PathStep::Compare(comparison) => !comparison.sides.iter().any(Expr::is_on_terms),
            _ => false,
        };
        let plain = path.moves.iter().take_while(is_plain).count();
        let is_cut = plain < path.moves.len();
        path.moves.truncate(plain);
        let mut question = Question { path, shown: Vec::new(), is_cut };
        let mut used = Vec::new();
        question.each_arg(|arg| {
            used.extend(if let Arg::Var(var) = arg { Some(var.index()) } else { None })
        });
        let width = used.into_iter().max().map_or(0, |last| last + 1);
        let shown =
            question.path.reported.iter().map(|&(_, var)| var).filter(|var| var.index() < width);
        question.shown = if is_cut { (0..width).map(Var::at).collect() } else { shown.collect() };
        let reported = (0..width).map(|at| (String::new(), Var::at(at))).collect();
        question.path = Path { moves: question.path.moves, width, reported, helpers: Vec::new() };
        Self::Path(question)
    }

    pub fn slots(&self) -> Vec<SlotId> {
        let mut slots: Vec<_> = match self {
            Self::Puzzle(cells) => cells.iter().map(|(rel, _)| rel.slot()).collect(),
            Self::Path(question) => question.atoms().map(|atom| atom.rel.slot()).collect(),
        };
        slots.dedup();
        slots
    }

    /// Returns the frames that the path names.
    pub fn names(&self) -> Vec<Val> {
        if let Self::Path(question) = self { question.query().names } else { Vec::new() }
    }

    /// Asks the oracle what follows. Returns `None` if there is no model. The vocabulary is left as
    /// it was.
    pub fn entailed(&self, engine: &mut Engine, assumed: &[SignedTuple]) -> Run<Option<Entailed>> {
        let query = match self {
            Self::Path(question) => question.query(),
            Self::Puzzle(cells) => {
                let names = cells
                    .iter()
                    .flat_map(|(_, tuple)| tuple)
                    .copied()
                    .filter(|&val| val != Val::SHARED);
                Query { free: Vec::new(), formula: Formula::Truth(true), names: names.collect() }
            }
        };
        let words = engine.words.mark();
        let mut theory = Theory::read(engine, assumed, &[&query]);
        let found = match self {
            Self::Path(question) => question.targets(&mut theory, &query),
            Self::Puzzle(cells) => theory.entailed_cells(cells).map(|values| {
                let literals = cells
                    .iter()
                    .zip(values?)
                    .filter_map(|(cell, value)| Some(signed(cell, value?)));
                Some((literals.map(|literal| vec![vec![literal]]).collect(), false))
            }),
        };
        let names = std::mem::take(&mut theory.named);
        engine.words.rollback(words);
        Ok(found?.map(|(targets, is_false)| Entailed { targets, names, is_false }))
    }
}

fn signed((rel, tuple): &SignedTuple, value: bool) -> SignedTuple {
    (if value { *rel } else { rel.opposite() }, tuple.clone())
}

impl Question {
    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.path.moves.iter().filter_map(|step| {
            if let PathStep::Ask { atom, .. } = step { Some(atom) } else { None }
        })
    }

    /// Returns the relations of the steps that bind a variable, and so list stored facts. The other
    /// steps only look a fact up.
    pub fn listed(&self) -> Vec<RelId> {
        let mut is_bound = vec![false; self.path.width];
        let mut listed = Vec::new();
        for step in &self.path.moves {
            match step {
                PathStep::Assign { var, .. } => is_bound[var.index()] = true,
                PathStep::Ask { atom, .. } => {
                    let mut binds = false;
                    for var in atom.args.iter().filter_map(|arg| arg.as_var()) {
                        binds |= !std::mem::replace(&mut is_bound[var.index()], true);
                    }
                    listed.extend(binds.then_some(atom.rel));
                }
                _ => {}
            }
        }
        listed
    }

    /// Returns true if the path has any step other than an ordinary question, such as `known` or
    /// arithmetic.
    pub fn has_other_steps(&self) -> bool {
        self.is_cut
            || self
                .path
                .moves
                .iter()
                .any(|step| !matches!(step, PathStep::Ask { known: false, .. }))
    }

    pub fn is_ground(&self) -> bool {
        self.path.width == 0
    }

    fn each_arg(&self, mut visit: impl FnMut(Arg)) {
        self.query_of(Vec::new()).formula.walk(&mut |part| {
            let terms = match part {
                Formula::Atom(_, args) => &args[..],
                Formula::Compare(comparison) => &comparison.sides[..],
                _ => &[],
            };
            terms.iter().cloned().for_each(|mut term| term.each_arg(&mut |arg| visit(*arg)));
        });
    }

    fn query_of(&self, names: Vec<Val>) -> Query {
        let step = |step: &PathStep| match step {
            PathStep::Ask { atom, .. } => {
                let args = atom.args.iter().copied().filter(|&arg| arg != Arg::Const(Val::SHARED));
                let formula = Formula::atom(atom.rel.slot(), args);
                if atom.rel.sign() == Sign::Positive { formula } else { formula.negated() }
            }
            PathStep::Assign { var, expr } => {
                let sides = [Expr::Arg(Arg::Var(*var)), expr.clone()];
                Formula::Compare(Comparison::new(Comparator::Equal, sides))
            }
            PathStep::Compare(comparison) => Formula::Compare(comparison.clone()),
            _ => Formula::Truth(true),
        };
        let formula = Formula::And(self.path.moves.iter().map(step).collect());
        Query { free: vec![String::new(); self.path.width], formula, names }
    }

    fn query(&self) -> Query {
        let mut names = Vec::new();
        self.each_arg(|arg| names.extend(arg.as_const()));
        self.query_of(names)
    }

    /// Returns the literals of the path under these bindings. An `=` or `!=` counts as a `same`
    /// literal if it involves an unknown.
    pub fn literals(&self, engine: &Engine, row: &[Val]) -> Vec<SignedTuple> {
        let value = |arg: &Arg| match *arg {
            Arg::Var(var) => row[var.index()],
            Arg::Const(val) => val,
        };
        let literal = |step: &PathStep| match step {
            PathStep::Ask { atom, .. } => Some((atom.rel, atom.args.iter().map(value).collect())),
            PathStep::Compare(Comparison {
                comparator,
                sides: [Expr::Arg(a), Expr::Arg(b)],
                ..
            }) => {
                let pair = Tuple::from_slice(&[value(a), value(b)]);
                let same = SlotId::SAME;
                let rel = match comparator {
                    Comparator::Equal => same.positive(),
                    Comparator::Differ => same.negative(),
                    _ => return None,
                };
                pair.iter()
                    .any(|&val| engine.world().store.coreference.is_unknown(val))
                    .then_some((rel, pair))
            }
            _ => None,
        };
        self.path.moves.iter().filter_map(literal).collect()
    }

    /// Returns the targets and whether the path is false, or `None` if there is no model.
    fn targets(&self, theory: &mut Theory<'_>, query: &Query) -> Run<Option<(Vec<Target>, bool)>> {
        if self.is_ground() {
            let literals = self.literals(theory.engine, &[]);
            let Some(values) = theory.entailed_cells(&literals)? else { return Ok(None) };
            // `ask` gets no further than the first step that is not true, so the later steps are
            // not needed.
            let reached = values
                .iter()
                .position(|&value| value != Some(true))
                .map_or(values.len(), |at| at + 1);
            let steps = literals
                .iter()
                .zip(&values[..reached])
                .map(|(literal, value)| Some(signed(literal, (*value)?)));
            let target = steps.collect::<Option<Vec<_>>>();
            let is_false = target.is_some() && values[..reached].last() == Some(&Some(false));
            return Ok(Some((
                target.into_iter().map(|literals| vec![literals]).collect(),
                is_false,
            )));
        }
        let Some(rows) = theory.entailed_rows(query)? else { return Ok(None) };
        let mut answers = BTreeMap::<_, Target>::new();
        for row in &rows {
            answers.entry(self.shown_of(row)).or_default().push(self.literals(theory.engine, row));
        }
        Ok(Some((answers.into_values().collect(), false)))
    }

    pub fn shown_of(&self, row: &[Val]) -> Tuple {
        self.shown.iter().map(|var| row[var.index()]).collect()
    }

    /// Asks the path. Returns one row for each answer, and whether the path is known to be false.
    pub fn ask(&self, engine: &mut Engine) -> Run<(Vec<Tuple>, bool)> {
        let followed = engine.follow(&self.path, Support::TOLD)?;
        let mut met = FxHashSet::default();
        let rows = followed.answers.rows().filter(|row| met.insert(self.shown_of(row)));
        Ok((rows.map(Tuple::from_slice).collect(), followed.denied && self.is_ground()))
    }

    /// Asks the path as `ask` does, and then rolls the engine back.
    pub fn try_out(&self, engine: &mut Engine) -> Run<(Vec<Tuple>, bool)> {
        let mark = engine.mark();
        self.ask(engine).inspect(|_| engine.rollback(mark))
    }
}
