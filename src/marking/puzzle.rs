//! Follows a student's questions about a puzzle, and finds which of them were needed.

use super::mark::Progress;
use crate::classroom::{ProblemSink, read_puzzle};
use crate::session::socratic::Grid;
use crate::session::{Error, Failure, KnowledgeBase, Outcome, Scratch, Source};
use crate::sorting::Sort;
use crate::syntax::ast::{Effect, Span, Statement};
use crate::syntax::{Code, Diagnostic, Parsed, Remark};

const MOST_STATEMENTS: usize = 5_000;
/// The most statements that are run again to find the questions that were not needed.
const MOST_REPLAYED: usize = 2_000;

/// A puzzle that has been loaded. Invariant: between answers, its base is as it was loaded.
pub struct Puzzle {
    pub base: KnowledgeBase,
    pub story: Vec<String>,
    /// The outcome of `clues`.
    pub clues: Outcome,
    /// The grids of the goal, before any question.
    pub grids: Vec<Grid>,
    /// The positions of the cells that follow, and are still open in those grids.
    wanted: Vec<usize>,
}

/// The statements of one question. There are several if it starts with `assume`.
type Question<'p, 'a> = &'p [Parsed<'a>];

fn cells(grids: Vec<Grid>) -> Vec<Option<bool>> {
    grids.into_iter().flat_map(|it| it.cells).collect()
}

impl Puzzle {
    /// Fails if the text sets no puzzle, or one without a solution.
    pub fn load(mut base: KnowledgeBase, source: &Source) -> Result<Self, Error> {
        let sink = &mut ProblemSink::default();
        let story = read_puzzle(&mut base, source, sink)?;
        let (clues, grids, solved) = base.scratch("", sink, |world| {
            let (clues, grids) = (world.run("clues")?, world.goal_grids()?);
            world.run("solve")?;
            Ok((clues, grids, cells(world.goal_grids()?)))
        })?;
        let start = cells(grids.clone());
        let wanted = (0..start.len()).filter(|&at| start[at] != solved[at]).collect();
        Ok(Self { base, story, clues, grids, wanted })
    }

    pub fn needs_no_question(&self) -> bool {
        self.wanted.is_empty()
    }

    /// Fails if a statement is not allowed or has a mistake.
    pub fn follow(
        &mut self,
        source: &Source,
        statements: &[Parsed<'_>],
    ) -> Result<Progress, Error> {
        if let Some(extra) = statements.get(MOST_STATEMENTS) {
            let words = format!("an answer has at most {MOST_STATEMENTS} statements");
            let refusal = Remark::new(words).help("leave out the needless ones").error(Code::Limit);
            return Err(source.error_in(refusal, extra.span));
        }
        for it in statements {
            check(&it.statement).map_err(|refusal| source.error_in(refusal, it.span))?;
        }
        let line = |span| source.line(span);
        let (mut questions, unfinished) = questions(statements);
        let mut trail = Trail::default();
        let stopped_at = match self.ask(source, &questions, unfinished, &mut trail) {
            Ok(()) => None,
            Err(error) if error.code == Code::Limit => Some(line(trail.running)),
            Err(mut error) => {
                error.notice.place = source.notice(Remark::default(), trail.running).place;
                return Err(error);
            }
        };
        let mut progress = Progress {
            cells: self.wanted.len(),
            found: trail.found.last().copied().unwrap_or(0),
            questions: questions.len(),
            needless: Vec::new(),
            is_counted: false,
            open_assumption: unfinished.first().map(|it| line(it.span)),
            stopped_at,
        };
        if stopped_at.is_none() {
            // The questions after the last that taught something need no trial.
            let useful = trail.found.iter().position(|&it| it == progress.found);
            let useful = useful.filter(|_| progress.found > 0).map_or(0, |at| at + 1);
            let mut needless = questions.split_off(useful);
            progress.is_counted = self.prune(source, questions, progress.found, &mut needless);
            progress.needless = needless.iter().map(|it| line(it[0].span)).collect();
            progress.needless.arrange();
        }
        Ok(progress)
    }

    /// Leaves out each question in turn, the last first, if the others still find as many cells.
    /// Returns false if it had to stop early.
    fn prune<'p, 'a>(
        &mut self,
        source: &Source,
        mut kept: Vec<Question<'p, 'a>>,
        found: usize,
        needless: &mut Vec<Question<'p, 'a>>,
    ) -> bool {
        let mut replayed = 0;
        for at in (0..kept.len()).rev() {
            let tried = kept.remove(at);
            replayed += kept.iter().map(|it| it.len()).sum::<usize>();
            let mut trail = Trail::default();
            if replayed > MOST_REPLAYED || self.ask(source, &kept, &[], &mut trail).is_err() {
                return false;
            }
            match trail.found.last() {
                Some(&still) if still >= found => needless.push(tried),
                _ => kept.insert(at, tried),
            }
        }
        true
    }

    /// Asks some questions in a world that is then dropped. The `unfinished` one is run only for
    /// its mistakes.
    fn ask(
        &mut self,
        source: &Source,
        questions: &[Question<'_, '_>],
        unfinished: Question<'_, '_>,
        trail: &mut Trail,
    ) -> Result<(), Error> {
        let Self { base, wanted, .. } = self;
        base.scratch("", &mut ProblemSink::default(), |world| {
            for question in questions {
                run(world, source, question, &mut trail.running)?;
                let cells = cells(world.goal_grids()?);
                trail.found.push(wanted.iter().filter(|&&at| cells[at].is_some()).count());
            }
            run(world, source, unfinished, &mut trail.running)
        })
    }
}

/// What a run of questions has come to, even if it fails.
#[derive(Default)]
struct Trail {
    running: Span,
    /// How many of the wanted cells were known after each question.
    found: Vec<usize>,
}

fn run(
    world: &mut Scratch<'_, '_>,
    source: &Source,
    question: Question<'_, '_>,
    running: &mut Span,
) -> Result<(), Failure> {
    for Parsed { span, .. } in question {
        *running = *span;
        world.engine().begin_question();
        world.run(&source.text()[span.start..span.end])?;
    }
    Ok(())
}

/// Refuses a statement that could state the solution, or have it found without a question.
fn check(statement: &Statement<'_>) -> Result<(), Diagnostic> {
    let remark = match statement {
        Statement::Ask(_) | Statement::Suppose { .. } | Statement::Assume(_) => return Ok(()),
        Statement::Discharge => return Ok(()),
        Statement::Consider(clues) if clues.len() <= 1 => return Ok(()),
        Statement::Consider(_) => Remark::new("an answer considers one clue at a time")
            .help("write a `consider` for each, and `suppose` something if they must be combined"),
        Statement::Tell { .. } => Remark::new("an answer asks questions, and tells nothing")
            .help("reach this by `ask`, `suppose`, `assume`, `discharge` and `consider`"),
        _ => Remark::new("this may not stand in the answer to a puzzle")
            .help("use only `ask`, `suppose`, `assume`, `discharge` and `consider`"),
    };
    Err(remark.error(Code::Unsupported))
}

/// Groups statements into questions. The rest starts with an `assume` that is never discharged.
fn questions<'p, 'a>(statements: &'p [Parsed<'a>]) -> (Vec<Question<'p, 'a>>, Question<'p, 'a>) {
    let (mut questions, mut start, mut open) = (Vec::new(), 0, 0_usize);
    for (at, parsed) in statements.iter().enumerate() {
        match parsed.statement.effects().kind {
            Effect::Assumes => open += 1,
            Effect::Discharges => open = open.saturating_sub(1),
            _ => {}
        }
        if open == 0 {
            questions.push(&statements[std::mem::replace(&mut start, at + 1)..=at]);
        }
    }
    (questions, &statements[start..])
}
