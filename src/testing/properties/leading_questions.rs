//! The leading questions bring `ask` to what `decide` entails, and none is superfluous or nested
//! deeper than it must be.

use std::ops::ControlFlow;

use proptest::prelude::*;

use super::decisions::{check_and_shrink, is_prepared, tell};
use super::harness::{Reached, decide, hold, is_error, run};
use super::theories::formula::{Formula, Slot, Term, joined};
use super::theories::models::{domain, tuples};
use super::theories::statement::{Facet, Statement};
use super::theories::{Case, Genre, cells};
use crate::session::report::Topic;
use crate::session::socratic::{Leading, Socratic};
use crate::session::{Notice, OutputSink, Source};
use crate::{Error, KnowledgeBase, Outcome};

#[derive(Default)]
struct Heard {
    questions: Vec<Leading>,
    is_warned: bool,
    error: Option<Error>,
}

impl OutputSink for Heard {
    fn outcome(&mut self, outcome: Outcome) -> ControlFlow<()> {
        if let Outcome::Report(report) = outcome
            && let Topic::Socratic(Socratic::Questions(dialogue)) = *report.0
        {
            self.questions = dialogue.questions.into_iter().map(|it| it.question).collect();
        }
        ControlFlow::Continue(())
    }

    fn warning(&mut self, warning: Notice) {
        self.is_warned |= warning.message.contains("may be missing");
    }

    fn error(&mut self, error: Error) -> ControlFlow<()> {
        self.error = Some(error);
        ControlFlow::Break(())
    }
}

fn script_of(questions: &[Leading]) -> String {
    joined(questions.iter().flat_map(Leading::statements).map(|(_, text)| text), "\n")
}

/// Returns each list that lacks one question, whether outer or nested.
fn shorter(questions: &[Leading]) -> Vec<Vec<Leading>> {
    let mut lists = Vec::new();
    for (at, question) in questions.iter().enumerate() {
        let with = |it: &[Leading]| [&questions[..at], it, &questions[at + 1..]].concat();
        lists.push(with(&[]));
        if let Leading::Suppose(fact, inner) = question {
            lists.extend(
                shorter(inner)
                    .into_iter()
                    .map(|inner| with(&[Leading::Suppose(fact.clone(), inner)])),
            );
        }
    }
    lists
}

/// Asks a path, and leaves out the answers that name an unknown, which `decide` never lists.
fn ask(kb: &mut KnowledgeBase, path: &str) -> Vec<String> {
    let mut lines = run(kb, &format!("ask {path}."));
    lines.retain(|line| !line.contains(['U', 'V']));
    if lines.is_empty() { vec!["unknown".into()] } else { lines }
}

struct Base {
    theory: Vec<Statement>,
    text: String,
    /// Every atom that can be made from the theory's slots and names.
    atoms: Vec<Formula>,
}

/// A path, with what `ask` should say.
type Goal = (String, Vec<String>);

impl Base {
    fn new(theory: Vec<Statement>, paths: &[Formula]) -> Self {
        let elements = domain(&theory, &Formula::And(paths.into())).unwrap_or_default();
        let mut terms: Vec<_> = elements.into_iter().map(Term::Const).collect();
        terms.extend(theory.iter().filter_map(|it| {
            if let Statement::Unknown(it) = it { Some(Term::Unknown(it)) } else { None }
        }));
        let mut slots = std::collections::BTreeSet::<Slot>::new();
        let mut atoms = Vec::new();
        for formula in theory.iter().flat_map(Statement::sentences) {
            formula.walk(&mut |part| match part {
                Formula::Atom(slot, _) => drop(slots.insert(*slot)),
                Formula::Isa(_, set) => {
                    atoms.extend(terms.iter().map(|it| Formula::Isa(it.clone(), set)))
                }
                _ => {}
            });
        }
        for slot in slots {
            atoms.extend(
                tuples(&terms, slot.arity).into_iter().map(|args| Formula::Atom(slot, args)),
            );
        }
        for unknown in terms.iter().filter(|it| matches!(it, Term::Unknown(_))) {
            atoms.extend(terms.iter().map(|it| Formula::Same([unknown.clone(), it.clone()])));
        }
        atoms.sort_by_cached_key(ToString::to_string);
        atoms.dedup();
        Self { text: joined(theory.iter().map(|it| it.text("it")), "\n"), theory, atoms }
    }

    fn after(&self, script: &str) -> Result<KnowledgeBase, String> {
        let mut kb = KnowledgeBase::new();
        kb.set_limit(crate::Limit::Trials, 300_000);
        kb.run(&format!("{}\n{script}", self.text))
            .map_err(|error| format!("{script}\n{error}"))?;
        Ok(kb)
    }

    fn is_promised(&self) -> bool {
        let is_closed = |set: &Option<&str>| {
            self.theory.iter().any(|it| matches!(it, Statement::Set(its, _) if Some(*its) == *set))
        };
        self.theory.iter().all(|it| match it {
            Statement::Slot(_, sets, facets)
                if facets.contains(&Facet::Total) || facets.contains(&Facet::OneToOne) =>
            {
                sets.iter().all(is_closed)
            }
            _ => true,
        })
    }

    /// Returns a snapshot of what is stored and what is queued.
    fn state(&self, kb: &mut KnowledgeBase) -> String {
        let queue = kb.run("queue.").map(joined_outcomes).unwrap_or_default();
        let known = self
            .atoms
            .iter()
            .flat_map(|it| run(kb, &format!("ask known {it}. ask known not {it}.")));
        queue + &known.collect::<String>()
    }

    /// Returns the first goal that `ask` misses, when each goal is asked straight after the script.
    fn missed(&self, script: &str, goals: &[Goal]) -> Result<Option<String>, String> {
        let mut kb = self.after(script)?;
        let has_rules = self.theory.iter().any(|it| matches!(it, Statement::Rule(_)));
        for (path, wanted) in goals {
            if has_rules && goals.len() > 1 && wanted != &["unknown"] {
                kb = self.after(script)?;
            }
            let found = ask(&mut kb, path);
            if found != *wanted {
                return Ok(Some(format!(
                    "{script}\nask {path}.\n% gives {found:?}, not {wanted:?}"
                )));
            }
        }
        Ok(None)
    }

    /// Asks everything, and supposes everything down to a depth, until nothing new follows. Returns
    /// true at a contradiction.
    fn close(&self, kb: &mut KnowledgeBase, depth: usize) -> bool {
        let mut before = usize::MAX;
        loop {
            let answers: Vec<_> =
                self.atoms.iter().map(|it| run(kb, &format!("ask {it}."))).collect();
            if answers.iter().any(|it| it == &["contradiction"]) {
                return true;
            }
            let open: Vec<_> =
                self.atoms.iter().zip(&answers).filter(|(_, it)| *it == &["unknown"]).collect();
            if std::mem::replace(&mut before, open.len()) == open.len() {
                return false;
            }
            for literal in open.into_iter().flat_map(|(it, _)| [it.clone(), it.clone().negated()]) {
                if depth > 0 && !is_error(&run(kb, &format!("assume {literal}."))) {
                    before = if self.close(kb, depth - 1) { usize::MAX } else { before };
                    run(kb, "discharge.");
                }
            }
        }
    }
}

fn joined_outcomes(outcomes: Vec<Outcome>) -> String {
    joined(outcomes, "\n")
}

/// Returns the expected answer for each cell. The oracle is asked with variables where possible,
/// since `decide` then spends no time on reasons.
fn cell_goals(oracle: &mut KnowledgeBase, base: &Base) -> Result<Vec<Goal>, String> {
    let mut goals = Vec::new();
    let mut entailed = std::collections::BTreeMap::new();
    for cell in cells(&base.theory) {
        let Formula::Atom(slot, args) = &cell else { continue };
        if !entailed.contains_key(slot) {
            let atom = slot.on(0..slot.arity);
            entailed.insert(*slot, [decide(oracle, &atom)?, decide(oracle, &atom.negated())?]);
        }
        let row = joined(args.iter().enumerate().map(|(at, it)| format!("?v{at} = {it}")), ", ");
        let answer = entailed[slot].iter().position(|rows| rows.contains(&row) || rows == &["yes"]);
        goals.push((cell.to_string(), vec![["yes", "no", "unknown"][answer.unwrap_or(2)].into()]));
    }
    Ok(goals)
}

fn goals(oracle: &mut KnowledgeBase, base: &Base, path: &Formula) -> Result<Vec<Goal>, String> {
    let text = joined(path.parts(), ", ");
    if path.parts().is_empty() {
        return cell_goals(oracle, base);
    }
    if !path.free().is_empty() {
        return Ok(vec![(text, decide(oracle, path)?)]);
    }
    let steps =
        path.parts().iter().map(|step| decide(oracle, step)).collect::<Result<Vec<_>, _>>()?;
    Ok(vec![(text, steps.into_iter().find(|it| it != &["yes"]).unwrap_or(vec!["yes".into()]))])
}

fn check_path(
    genre: Genre,
    base: &Base,
    path: &Formula,
    reached: &mut Reached,
) -> Result<(), String> {
    let text = joined(path.parts(), ", ");
    let mut kb = base.after("")?;
    let mut heard = Heard::default();
    // The oracle gets room for each unknown, so that no answer depends on an unknown being one of
    // the names.
    let unknowns = base.theory.iter().filter(|it| matches!(it, Statement::Unknown(_))).count();
    let mut oracle = KnowledgeBase::new();
    oracle
        .run(&format!("domain open {unknowns}.\n{}", base.text))
        .map_err(|error| error.to_string())?;
    if decide(&mut oracle, &true)? == ["inconsistent"] {
        reached.insert("no solution");
        let line = format!("{} {text}.", ["questions", "hint", "solve"][base.text.len() % 3]);
        return (run(&mut kb, &line) == ["error[contradiction]"])
            .then_some(())
            .ok_or(format!("{line} must fail"));
    }
    let _ = kb.perform(&Source::typed(&format!("questions {text}.")), &mut heard);
    let Heard { questions, is_warned, error: None } = heard else {
        return Err(joined(heard.error, ""));
    };
    let script = script_of(&questions);
    let goals = goals(&mut oracle, base, path)?;
    // `suppose` refuses a name outside a closed set, so no question makes `ask` list its denial.
    let may_fall_short =
        path.parts().iter().any(|it| matches!(it, Formula::Not(_)) && !it.free().is_empty());
    match (base.missed(&script, &goals)?, is_warned) {
        (Some(_), true) if may_fall_short => return Ok(()),
        (Some(missed), _) => return Err(format!("{missed}\nwarned: {is_warned}")),
        (None, true) => return Err(format!("{script}\nthe warning is needless")),
        (None, false) => {}
    }
    let Some(depth) = questions.iter().map(Leading::depth).max() else { return Ok(()) };
    let untouched = base.state(&mut base.after("")?);
    if base.state(&mut kb) != untouched {
        return Err("`questions` changes the knowledge base".into());
    }
    let mut solved = base.after(&format!("solve {text}."))?;
    if let Some((path, _)) = goals.iter().find(|(path, wanted)| ask(&mut solved, path) != *wanted) {
        return Err(format!("`solve` does not settle {path}"));
    }
    let is_assuming = matches!(base.theory.last(), Some(Statement::Assume(_)));
    if !is_assuming
        && (is_error(&run(&mut solved, "undo.")) || base.state(&mut solved) != untouched)
    {
        return Err("`undo` does not take `solve` back".into());
    }
    for fewer in shorter(&questions).iter().map(|it| script_of(it)) {
        let answers =
            |script| base.after(script).map(|mut kb| run(&mut kb, &format!("ask {text}.")));
        if base.missed(&fewer, &goals)?.is_none() && answers(&fewer)? == answers(&script)? {
            return Err(format!("{script}\nis more than is needed:\n{fewer}"));
        }
    }
    reached.insert(["asks", "suppositions", "nested"][depth.min(2)]);
    reached.extend(is_assuming.then_some("assuming"));
    let asks = Vec::from_iter(script.lines());
    if genre == Genre::Horn
        && (depth > 0 || (1..asks.len()).any(|at| asks[..at].contains(&asks[at])))
    {
        return Err(format!("{script}\nHorn rules need one `ask` for a fact"));
    }
    if depth > 0 && (2 * base.atoms.len()).pow(depth as u32) < 5000 {
        let mut kb = base.after("")?;
        base.close(&mut kb, depth - 1);
        if goals.iter().all(|(path, wanted)| ask(&mut kb, path) == *wanted) {
            return Err(format!("{script}\nis deeper than it must be"));
        }
    }
    Ok(())
}

fn check(genre: Genre, case: &Case, script: &mut String) -> Result<Reached, String> {
    let base = Base::new(
        tell(&mut KnowledgeBase::new(), &case.theory, &mut String::new())?,
        &case.questions,
    );
    let mut reached = Reached::new();
    let is_puzzle = !cells(&base.theory).is_empty();
    for path in
        case.questions.iter().filter(|it| is_prepared(it, &base.theory) && base.is_promised())
    {
        *script = format!("{}\nquestions {}.", base.text, joined(path.parts(), ", "));
        if is_puzzle || !path.parts().is_empty() {
            check_path(genre, &base, path, &mut reached)?;
        }
        if reached.contains("no solution") {
            break;
        }
    }
    Ok(reached)
}

/// Checks random cases of a genre. A base without a solution is tried again with fewer statements.
fn check_genre(genre: Genre, cases: u32, wanted: &[&str]) {
    hold(cases, &any::<u64>().no_shrink(), wanted, |seed| {
        let mut case = Case::of_genre(genre, seed);
        let mut all = Reached::new();
        loop {
            let reached =
                check_and_shrink(case.clone(), |case, script| check(genre, case, script))?;
            all.extend(&reached);
            if !reached.contains("no solution") {
                return Ok(all);
            }
            case.theory.truncate(case.theory.len() * 4 / 5);
        }
    });
}

#[test]
fn for_horn_rules() {
    check_genre(Genre::Horn, 30, &["asks"]);
}

#[test]
fn for_rules_sets_facets_and_unknowns() {
    check_genre(Genre::Frames, 12, &["suppositions", "no solution"]);
}

#[test]
fn for_clues() {
    check_genre(Genre::Clues, 12, &["suppositions", "no solution"]);
}

#[test]
fn for_clues_with_unknowns() {
    check_genre(Genre::Riddles, 10, &["suppositions"]);
}

#[test]
fn for_nested_suppositions() {
    check_genre(Genre::Nested, 10, &["nested", "no solution"]);
}

#[test]
fn for_the_facets_of_a_wide_slot() {
    check_genre(Genre::Wide, 10, &["suppositions"]);
}
