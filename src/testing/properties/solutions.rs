//! `check` and `models` find the same solutions as brute-force enumeration.

use proptest::prelude::*;

use super::decisions::{Stop, check_and_shrink, tell};
use super::harness::{Reached, hold};
use super::theories::formula::Formula;
use super::theories::models::{Binding, Models, OutOfReach, domain};
use super::theories::statement::Statement;
use super::theories::{Case, Genre, cells};
use crate::session::decision::Cited;
use crate::session::report::Topic;
use crate::session::socratic::{Socratic, Solutions};
use crate::{KnowledgeBase, Outcome};

const MOST_LISTED: usize = 20;

fn models(theory: &[Statement]) -> Result<Models, OutOfReach> {
    Models::of(theory, &domain(theory, &Formula::Truth(true))?)
}

/// Adds the ways to fill the cells that begin with `given`, stopping once there are too many to
/// list.
fn fill(
    models: &Models,
    cells: &[Formula],
    given: &[bool],
    found: &mut Vec<Vec<bool>>,
) -> Result<(), OutOfReach> {
    let literals = cells
        .iter()
        .cloned()
        .zip(given)
        .map(|(cell, &value)| if value { cell } else { cell.negated() });
    if found.len() > MOST_LISTED
        || !models.allow(&Formula::And(literals.collect()), &Binding::new())?
    {
        return Ok(());
    }
    if given.len() == cells.len() {
        found.push(given.into());
        return Ok(());
    }
    [false, true]
        .into_iter()
        .try_for_each(|value| fill(models, cells, &[given, &[value]].concat(), found))
}

fn report(kb: &mut KnowledgeBase, line: &str) -> Result<Socratic, Stop> {
    match kb.run(line).as_deref() {
        Ok([Outcome::Report(report)]) if let Topic::Socratic(socratic) = &*report.0 => {
            Ok(socratic.clone())
        }
        other => Err(Stop::Wrong(format!("{line} gives {other:?}"))),
    }
}

fn places(cited: &[Cited]) -> Vec<usize> {
    cited.iter().filter_map(|it| it.label.as_ref()?[1..].parse().ok()).collect()
}

fn only(theory: &[Statement], is_kept: impl Fn(usize) -> bool) -> Vec<Statement> {
    let is_labelled = |it: &Statement| matches!(it, Statement::Clue(_) | Statement::Fact(_));
    theory
        .iter()
        .enumerate()
        .filter(|(at, it)| !is_labelled(it) || is_kept(*at))
        .map(|(_, it)| it.clone())
        .collect()
}

fn compare(
    kb: &mut KnowledgeBase,
    theory: &[Statement],
    reached: &mut Reached,
) -> Result<(), Stop> {
    let require = |holds: bool, what: String| if holds { Ok(()) } else { Err(Stop::Wrong(what)) };
    let all = models(theory)?;
    let cells = cells(theory);
    let mut fillings = Vec::new();
    fill(&all, &cells, &[], &mut fillings)?;
    let Socratic::Models(listed, has_more) = report(kb, &format!("models {MOST_LISTED}."))? else {
        panic!()
    };
    let flat = |grids: &Vec<crate::session::socratic::Grid>| {
        grids.iter().flat_map(|it| &it.cells).flatten().copied().collect()
    };
    let mut listed: Vec<Vec<bool>> = listed.iter().map(flat).collect();
    listed.sort();
    let agrees = if has_more { fillings.len() > MOST_LISTED } else { listed == fillings };
    require(agrees, format!("models are {listed:?}, not {fillings:?}"))?;
    let Socratic::Checked(solutions, spare) = report(kb, "check.")? else { panic!() };
    match (&solutions, fillings.len()) {
        (Solutions::None(conflict), 0) => {
            reached.insert("none");
            let cited = places(&conflict.statements.shown);
            let has_model = |without| {
                Ok::<_, OutOfReach>(
                    models(&only(theory, |at| cited.contains(&at) && Some(at) != without))?.exist(),
                )
            };
            require(
                conflict.statements.more > 0 || !has_model(None)?,
                format!("{cited:?} do not conflict"),
            )?;
            // A statement without a label cannot be left out here, so minimality is checked only
            // where such statements say nothing.
            let is_bare = |it: &Statement| match it {
                Statement::Slot(_, sets, facets) => facets.is_empty() && !sets.contains(&Some("T")),
                other => !matches!(other, Statement::Assume(_) | Statement::Unknown(_)),
            };
            for &at in cited.iter().filter(|_| theory.iter().all(is_bare)) {
                require(has_model(Some(at))?, format!("the conflict does not need s{at}"))?;
            }
            return Ok(());
        }
        (Solutions::One, 1) => drop(reached.insert("one")),
        (Solutions::Several(open), 2..) => {
            reached.insert("several");
            let mut count = 0;
            for cell in &cells {
                count += usize::from(all.decide(cell)? == ["unknown"]);
            }
            require(
                open.shown.len() + open.more == count,
                format!("{count} cells are open, not {open:?}"),
            )?;
        }
        (_, count) => return Err(Stop::Wrong(format!("{solutions:?}, but there are {count}"))),
    }
    // The identity of an unknown does not make a separate solution, yet a clue that fixes it is not
    // spare. So spare clues are not compared here.
    if theory.iter().any(|it| matches!(it, Statement::Unknown(_))) {
        return Ok(());
    }
    let mut wanted = Vec::new();
    for (at, statement) in theory.iter().enumerate() {
        let Statement::Clue(clue) = statement else { continue };
        wanted.extend(
            models(&only(theory, |other| other != at))?
                .entail(clue, &Binding::new())?
                .then_some(at),
        );
    }
    reached.extend((!wanted.is_empty()).then_some("spare"));
    let found = spare.map(|it| places(&it.shown));
    require(
        found.as_ref() == Some(&wanted),
        format!("the spare clues are {wanted:?}, not {found:?}"),
    )
}

fn check(case: &Case, script: &mut String) -> Result<Reached, String> {
    let mut kb = KnowledgeBase::new();
    let mut reached = Reached::new();
    let theory = tell(&mut kb, &case.theory, script)?;
    let is_declared =
        theory.iter().filter(|it| matches!(it, Statement::Set(..) | Statement::Slot(..))).count()
            == 5;
    match is_declared.then(|| compare(&mut kb, &theory, &mut reached)) {
        Some(Err(Stop::Wrong(reason))) => Err(reason),
        _ => Ok(reached),
    }
}

#[test]
fn as_enumeration() {
    let genres = proptest::sample::select(&[0, 1, 2, 3, 3][..]);
    hold(
        40,
        &(genres, any::<u64>()).no_shrink(),
        &["none", "one", "several", "spare"],
        |(genre, seed)| {
            let genre = [Genre::Clues, Genre::Complete, Genre::Riddles, Genre::Nested][genre];
            check_and_shrink(Case::of_genre(genre, seed), check)
        },
    );
}
