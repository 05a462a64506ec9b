//! Reads and tries what a student proposes, in the puzzle's phrases or in meno's language.

use rustc_hash::FxHashMap;

use super::course::{Board, Course};
use super::point::PointId;
use super::puzzle_reader::ProblemSink;
use super::subproof::cut;
use crate::compile::Purpose;
use crate::explain::{Fact, Namer, Proof, Reason};
use crate::session::{Error, KnowledgeBase, Notice, Outcome, Scratch};
use crate::store::Support;
use crate::syntax::ast::{Statement, Step};
use crate::syntax::{Code, Diagnostic, Ending, Reader, Remark};

/// Finds the fact whose phrase the student has typed, in any case and with or without commas.
pub fn phrased<'c>(course: &'c Course, text: &str) -> Option<&'c Fact> {
    let plain = |text: &str| {
        text.to_lowercase().replace(',', " ").split_whitespace().collect::<Vec<_>>().join(" ")
    };
    let said = plain(text);
    let mut facts = course.points.iter().flat_map(|point| &point.facts);
    facts.find(|fact| fact.phrase.as_deref().is_some_and(|phrase| plain(phrase) == said))
}

/// Reads one literal. The first result is a warning that it may be mistyped.
pub fn read_literal(base: &mut KnowledgeBase, text: &str) -> (Option<Notice>, Result<Fact, Error>) {
    let mut sink = ProblemSink::default();
    let fact = base.scratch(text, &mut sink, |scratch| {
        let statements = Reader::new(text, Ending::Optional).map(|it| Ok(it?.statement));
        let statements = statements.collect::<Result<Vec<_>, Diagnostic>>()?;
        if let [Statement::Tell { path, .. }] = &statements[..]
            && let [Step::Literal(literal)] = &path[..]
        {
            let (rel, tuple) = scratch.ground(literal, Purpose::Ask)?;
            return Ok(Namer(scratch.engine()).fact(rel, &tuple));
        }
        Err(Remark::new("this is not one literal")
            .help("give one fact at a time")
            .error(Code::Syntax)
            .into())
    });
    (sink.warnings.pop(), fact)
}

/// Runs statements in a scratch world that has all that is on the board, and returns their
/// outcomes.
pub fn run(
    base: &mut KnowledgeBase,
    course: &Course,
    board: &Board,
    statements: &[String],
) -> Result<Vec<Outcome>, Error> {
    let shown = course.ids().filter(|&point| board.has(point));
    let shown: Vec<_> = shown.map(|point| course[point].truth().to_string()).collect();
    let work = |scratch: &mut Scratch<'_, '_>| {
        for parsed in shown.iter().flat_map(|text| Reader::new(text, Ending::Optional)) {
            if let Statement::Tell { path, .. } = parsed?.statement
                && let [Step::Literal(literal)] = &path[..]
            {
                let (rel, tuple) = scratch.ground(literal, Purpose::Suppose)?;
                scratch.engine().tell(rel, &tuple, Support::TOLD)?;
            }
        }
        statements.iter().map(|text| scratch.run(text)).collect()
    };
    base.scratch("", &mut ProblemSink::default(), work).map_err(|mut error| {
        error.notice.place = None;
        error
    })
}

/// Finds the point that a fact is about, whatever its sign.
pub fn point_of(course: &Course, fact: &Fact) -> Option<PointId> {
    course
        .ids()
        .find(|&it| course[it].truth().args == fact.args && course[it].truth().slot == fact.slot)
}

/// Cuts a proof at the points that it takes from outside any supposition, and gives those too.
pub fn cut_at_points(course: &Course, proof: &Proof) -> (Proof, Vec<PointId>) {
    let root = proof.steps.len() - 1;
    let mut points = FxHashMap::default();
    let mut is_supposed = Vec::new();
    for (at, step) in proof.steps.iter().enumerate() {
        is_supposed.push(match step.reason {
            Reason::Supposed => true,
            Reason::Refuted => false,
            _ => step.premises.iter().any(|&premise| is_supposed[premise]),
        });
        let claim = step.claim.as_ref().filter(|_| at != root && !is_supposed[at]);
        let is_true = |point: &PointId| {
            claim.is_some_and(|it| course[*point].value == Some(!it.is_negative()))
        };
        points.extend(
            claim.and_then(|fact| point_of(course, fact)).filter(is_true).map(|point| (at, point)),
        );
    }
    let proof = cut(&proof.steps, root, |at| points.contains_key(&at));
    let known = proof.steps.iter().filter(|step| matches!(step.reason, Reason::Earlier));
    let needs = known.filter_map(|step| point_of(course, step.claim.as_ref()?)).collect();
    (proof, needs)
}
