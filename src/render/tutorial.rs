//! Renders the dialogue of `meno tutor`.

use super::lesson_text::{self, caveat, clue};
use super::markup::{Block, Markup, Role};
use super::solution::{self, paragraphs, wrapped};
use super::words::{counted, more};
use super::{grid, problem};
use crate::classroom::{Course, Ending, Explanation, Finder, Flaw, Reply, Stage, Task, Tutor};
use crate::socratic::worked::{Model, Step, name};
use crate::socratic::{ClueId, Lit};

const CLUES_SHOWN: usize = 200;
/// The most facts, or options, in one reply.
const LISTED: usize = 16;
const REASONS: &str = "the numbers of the clues, or `grid`";

pub fn opening(out: &mut Markup, tutor: &Tutor) {
    for line in tutor.course.story.iter().flat_map(|it| it.lines()) {
        wrapped(out, Role::Narration, &line[..line.len() - line.trim_start().len()], line);
    }
    if !tutor.course.story.is_empty() {
        out.end();
    }
    clues(out, &tutor.course);
    board(out.end(), tutor);
    if let Some(words) = caveat(tutor.course.ending) {
        wrapped(out.end(), Role::Warning, "", &words);
    }
    if tutor.task.is_some() {
        let words = "Answer each question, or say what else you have worked out, and give your \
            reason: `by clue 2`, or `by the grid` for the last one left. Try `hint`, `why` or `help`.";
        wrapped(out.end(), Role::Faint, "", words);
    }
}

fn numbered(out: &mut Markup, course: &Course, clues: impl IntoIterator<Item = ClueId>) {
    let width = course.clues.len().to_string().len();
    for it in clues {
        let start = format!("  {:>width$}. ", it.number());
        match &course.clues[it.0].label {
            Some(label) => wrapped(out, Role::Plain, &start, label),
            None => _ = out.faint(start).append(&clue(&course.clues[it.0])).end(),
        }
    }
}

fn clues(out: &mut Markup, course: &Course) {
    let title = if course.clues.is_empty() { "There are no clues." } else { "Clues" };
    out.push(Role::Strong, title).end();
    numbered(out, course, (0..course.clues.len().min(CLUES_SHOWN)).map(ClueId));
    more(out, "  ", course.clues.len().saturating_sub(CLUES_SHOWN));
}

fn board(out: &mut Markup, tutor: &Tutor) {
    let grids = lesson_text::grids(&tutor.course, &tutor.board);
    grid::logic(out, &grids);
    if grids.iter().any(|grid| (1..3).contains(&grid.sets.len())) {
        out.faint("O means yes, x means no, and . is still open").end();
    }
}

/// Writes a verdict in its colour, and wraps the words after it.
fn verdict(out: &mut Markup, role: Role, verdict: &str, words: &str) {
    let (start, mut text) = (out.as_str().len(), Markup::new());
    wrapped(&mut text, Role::Plain, "", &format!("{verdict} {words}"));
    out.push(role, verdict);
    text.as_str()[verdict.len()..].lines().for_each(|line| _ = out.plain(line).end());
    out.note_block(start, || {
        let mut text = Markup::of(role, verdict);
        text.plain(" ").plain(words);
        Block::Paragraph { start: String::new(), text }
    });
}

fn say(out: &mut Markup, words: &str) {
    wrapped(out, Role::Plain, "", words);
}

fn facts(out: &mut Markup, model: &Model, lits: &[Lit]) {
    for &lit in lits.iter().take(LISTED) {
        wrapped(out, Role::Plain, "  ", &model.lexicon.clause(lit));
    }
    more(out, "  ", lits.len().saturating_sub(LISTED));
}

pub(super) fn cited(clues: &[ClueId]) -> String {
    let numbers: Vec<_> = clues.iter().map(|it| it.number().to_string()).collect();
    match &numbers[..] {
        [] => "the grid".into(),
        [only] => format!("clue {only}"),
        [others @ .., last] => format!("clues {} and {last}", others.join(", ")),
    }
}

pub fn question(out: &mut Markup, tutor: &Tutor, task: &Task) {
    let course = &tutor.course;
    out.end().push(Role::Strong, format!("Step {}.", tutor.position + 1)).end();
    let asked = task.question().and_then(|it| course.grid_of(it.answer));
    // The first question comes straight after the whole board.
    if let Some(at) = asked.filter(|_| tutor.found().next().is_some()) {
        grid::logic(out, &lesson_text::grids(course, &tutor.board)[at..=at]);
    }
    setting(out, tutor, task);
    prompt(out, tutor, task);
}

/// Writes what the question takes for granted: facts that are in no grid, and what is supposed.
pub fn setting(out: &mut Markup, tutor: &Tutor, task: &Task) {
    let (course, model) = (&tutor.course, &tutor.course.model);
    let mut unseen = task.argument.uses();
    unseen.retain(|&it| course.grid_of(it).is_none() && tutor.board.holds(it));
    if !unseen.is_empty() {
        say(out, &format!("Remember that {}.", model.lexicon.all(&unseen)));
    }
    if let Some(trial) = &task.trial {
        let supposed = model.lexicon.clause(trial.supposed);
        let cases = || model.lexicon.capitalised(&model.lexicon.either(&trial.cases));
        match (&task.stage, trial.cases.is_empty()) {
            (Stage::Follow(_), true) => say(out, &format!("Suppose {supposed}. What follows?")),
            (Stage::Follow(_), false) => {
                say(out, &format!("{}. First suppose {supposed}. What follows?", cases()))
            }
            (Stage::Conclude(_), _) => say(out, &format!("{}. What holds in every case?", cases())),
            (Stage::Break, _) => {
                let then = if trial.inferences.len() > 1 { " Then:" } else { "" };
                say(out, &format!("Suppose {supposed}.{then}"));
                for it in trial.inferences.iter().filter(|it| !it.concludes.is_empty()) {
                    let reason = cited(&course.beyond_rules(it.clues.clone()));
                    let words = format!("{}, by {reason}", model.lexicon.all(&it.concludes));
                    wrapped(out, Role::Plain, "  - ", &words);
                }
            }
        }
    }
}

/// Returns the question, and the answers that it offers. There are none for a reason.
pub fn asking(tutor: &Tutor, task: &Task) -> (String, Vec<String>) {
    let model = &tutor.course.model;
    match (tutor.pending(), task.question()) {
        (Some(lit), _) => (how_do_you_know(model, lit), Vec::new()),
        _ if tutor.is_exploring() => ("What follows? Mark it on the grid.".into(), Vec::new()),
        (None, None) => ("What does that go against?".into(), Vec::new()),
        (None, Some(question)) => {
            let options = question.blank.map_or(vec!["yes".into(), "no".into()], |place| {
                let option = |&lit: &Lit| name(&model.lexicon.fact(lit).arguments()[place]);
                question.options.iter().map(option).collect()
            });
            (lesson_text::question(model, question), options)
        }
    }
}

pub fn how_do_you_know(model: &Model, lit: Lit) -> String {
    format!("How do you know that {}?", model.lexicon.clause(lit))
}

/// Writes what the student is to type next.
fn prompt(out: &mut Markup, tutor: &Tutor, task: &Task) {
    let (words, options) = asking(tutor, task);
    let options = match options.len() {
        0 if tutor.pending().is_some() => REASONS.into(),
        0 => "the number of a clue, or `grid` if a line has nothing left".into(),
        1..=LISTED => options.join(", "),
        _ => options[..LISTED].join(", ") + ", ...",
    };
    say(out, &format!("{words} ({options})"));
}

/// Writes a reply, and puts the question again if the reply leaves the student waiting for it.
pub fn reply(out: &mut Markup, tutor: &Tutor, reply: &Reply) {
    use Reply::{NeedsConclusion, NeedsReason, NotYetFollowed, Restated, Unclear};
    response(out, tutor, reply);
    if matches!(reply, NeedsReason | NeedsConclusion | NotYetFollowed | Restated | Unclear) {
        tutor.task.iter().for_each(|it| prompt(out, tutor, it));
    }
}

pub fn known(out: &mut Markup, model: &Model, lit: Lit) {
    say(out, &format!("We know already that {}.", model.lexicon.clause(lit)));
}

/// Writes a reply alone, for a screen on which the question stays in view.
pub fn response(out: &mut Markup, tutor: &Tutor, reply: &Reply) {
    let (course, model) = (&tutor.course, &tutor.course.model);
    let clause = |lit: &Lit| model.lexicon.clause(*lit);
    match reply {
        Reply::Taken { words, finder, skipped } => {
            if *finder != Finder::Tutor {
                out.push(Role::Yes, "Right.").end();
            }
            paragraphs(out, "  ", words);
            for number in skipped {
                out.faint(format!("You have shown all that step {number} would.")).end();
            }
        }
        Reply::Followed(words) => paragraphs(out.push(Role::Yes, "Right.").end(), "  ", words),
        Reply::Aside(words) => {
            paragraphs(out.push(Role::Yes, "Right.").end(), "  ", words);
            out.faint("That puts no mark on the grid.").end();
        }
        Reply::Supposing => say(out, "Let us follow that through."),
        Reply::Exploring => {
            say(out, "No short chain of steps makes that go wrong, but you can follow it.")
        }
        Reply::NeedsReason => _ = out.push(Role::Yes, "Yes.").end(),
        Reply::WrongReason(_, Flaw::Incomplete) => verdict(
            out,
            Role::Unknown,
            "That is part of it.",
            "More is needed: name all the clues.",
        ),
        Reply::WrongReason(lit, flaw) => {
            let words = match flaw {
                Flaw::NeedsClue => format!("The grid alone does not show that {}.", clause(lit)),
                Flaw::Insufficient | Flaw::Incomplete => {
                    format!("It does not show in one step that {}.", clause(lit))
                }
                Flaw::Idle => "You have named a clue that plays no part.".into(),
            };
            verdict(out, Role::No, "Not for that reason.", &(words + " Try another, or `hint`."));
        }
        Reply::NeedsConclusion => say(out, "Give the conclusion first."),
        Reply::NoSuchClue(number) => {
            say(out, &format!("There is no clue {number}. `clues` lists them."))
        }
        Reply::Known(lit) => known(out, model, *lit),
        Reply::NotYetShown(lit) => {
            let words = format!("it takes more than one step to see that {}.", clause(lit));
            verdict(out, Role::Unknown, "Right, but not yet shown:", &words);
        }
        Reply::NotYetFollowed => {
            verdict(
                out,
                Role::Unknown,
                "Right, but not yet shown:",
                "follow the supposition first.",
            );
        }
        Reply::Restated => say(out, "That takes the supposition no further."),
        Reply::NoConsequence(lit) => {
            let words = format!("From there it does not follow in one step that {}.", clause(lit));
            verdict(out, Role::No, "Wrong.", &(words + " `why` explains."));
        }
        Reply::NotImmediate(lit) => {
            let words = format!("From there it does not follow in one step that {}.", clause(lit));
            verdict(out, Role::Unknown, "Not shown.", &words);
        }
        Reply::NotBroken => verdict(
            out,
            Role::No,
            "Wrong.",
            "That is not what it goes against. Try another, or `hint`.",
        ),
        Reply::Wrong(lit) => {
            let start = if lit.is_positive() { "It cannot be" } else { "You cannot rule out" };
            let words = format!("{start} that {}. `why` explains.", clause(&lit.positive()));
            verdict(out, Role::No, "Wrong.", &words);
        }
        Reply::NotDetermined if model.is_partial => {
            verdict(out, Role::Unknown, "Not determined,", "as far as the lesson can tell.")
        }
        Reply::NotDetermined => verdict(
            out,
            Role::Unknown,
            "Not determined:",
            "the clues allow it, and its opposite too.",
        ),
        Reply::LeadsNowhere => {
            verdict(out, Role::Unknown, "Nothing comes of that yet.", "It may help later.")
        }
        Reply::Hint(level, argument) => hint(out, course, argument, *level),
        Reply::Why(explanation) => why(out, model, explanation),
        Reply::NothingToExplain => {
            say(out, "There is nothing to explain yet. `hint` helps with this step.")
        }
        Reply::Undone(lits) if lits.is_empty() => say(out, "There is no step to take back."),
        Reply::Undone(lits) => say(out, &format!("Taken back: {}.", model.lexicon.all(lits))),
        Reply::Withdrawn => say(out, "Dropped."),
        Reply::Grid => board(out, tutor),
        Reply::Clues => clues(out, course),
        Reply::Help => help(out),
        Reply::Quit => {}
        Reply::Ambiguous(lits) => facts(out.plain("Which do you mean?").end(), model, lits),
        Reply::Unclear => {
            say(out, "I did not follow that. Give one fact at a time, or type `help`.");
        }
        Reply::Failed(error) => problem::error(out, error),
    }
}

fn why(out: &mut Markup, model: &Model, explanation: &Explanation) {
    let clause = |lit: &Lit| model.lexicon.clause(*lit);
    let words = match explanation {
        Explanation::Argued(words) => return paragraphs(out, "  ", words),
        Explanation::Later(missing, words) => {
            if !missing.is_empty() {
                say(out, &format!("Later steps show that {}. Then:", model.lexicon.all(missing)));
            }
            return paragraphs(out, "  ", words);
        }
        Explanation::Given(lit) => format!("It is given that {}.", clause(lit)),
        Explanation::Undetermined(lit) => {
            format!("In one solution {}, but in another {}.", clause(lit), clause(&!*lit))
        }
        Explanation::CrossedOut(rival, lit) => {
            format!("We know that {}, so {}.", clause(rival), clause(lit))
        }
        Explanation::Entailed(clues, lit) => {
            format!("It takes many steps, but by {}, {}.", cited(clues), clause(lit))
        }
    };
    wrapped(out, Role::Plain, "  ", &words);
}

fn hint(out: &mut Markup, course: &Course, argument: &Step, level: usize) {
    let (clues, uses) = (course.beyond_rules(argument.clues()), argument.uses());
    match (level, clues.is_empty(), uses.is_empty()) {
        (1, true, _) => {
            say(out, "The grid is enough. Look for a line with little or nothing left.")
        }
        (1, false, _) => numbered(out.plain("Look at:").end(), course, clues),
        (_, _, true) => say(out, "You need nothing from the grid."),
        (_, _, false) => facts(out.plain("Use this:").end(), &course.model, &uses),
    }
    out.faint(if level == 1 {
        "`hint` again gives more."
    } else {
        "`hint` again gives the answer."
    });
    out.end();
}

fn help(out: &mut Markup) {
    let rows = [
        ("an answer", "one of the options in the brackets"),
        ("FACT", "any conclusion that is one step away; a few words will do"),
        ("... by clue 2 and 5", "the reason, on the same line or when it is asked for"),
        ("... by the grid", "the reason for a last one left, a pair and the like"),
        ("ask FACT", "whether it follows from what has been shown"),
        ("suppose FACT", "follows it, to see whether something goes wrong"),
        ("hint", "a little help, and more each time"),
        ("next", "the answer to this step"),
        ("why, why FACT", "explains the last verdict, or a fact that has been shown"),
        ("undo", "takes the last step back"),
        ("grid, clues", "shows them again; `show` does if `grid` would be a reason"),
        ("quit", "ends the lesson"),
    ];
    let row =
        |(typed, meaning)| [Markup::of(Role::Strong, typed), Markup::of(Role::Plain, meaning)];
    out.table("  ", &rows.map(row));
}

pub fn summary(out: &mut Markup, tutor: &Tutor) {
    let course = &tutor.course;
    let left = course.left(&tutor.board);
    match (left, course.ending) {
        (0, Ending::Solved) => out.end().push(Role::Yes, "Solved."),
        (0, _) => out.end().push(Role::Unknown, "That is as far as the lesson goes."),
        _ => out.end().push(Role::Strong, format!("Stopped with {} to go.", counted(left, "cell"))),
    };
    grid::summary(out.end(), &course.grids(&tutor.board)[..course.own_grids()]);
    if left == 0 {
        solution::answers(out, &course.answers);
    }
    let kinds = [
        (Finder::Student, "on your own"),
        (Finder::Retried, "after another try"),
        (Finder::Helped, "with help"),
        (Finder::Tutor, "shown to you"),
    ];
    let counts = kinds.map(|(kind, words)| (tutor.found().filter(|&it| it == kind).count(), words));
    let parts =
        counts.iter().filter(|it| it.0 > 0).map(|(count, words)| format!("{count} {words}"));
    let parts = parts.collect::<Vec<_>>().join(", ");
    let steps = counted(tutor.found().count(), "step");
    say(out.end(), &format!("{steps}{}{parts}.", if parts.is_empty() { "" } else { ": " }));
    let wrong = counted(tutor.mistakes, "wrong answer");
    say(out, &format!("{wrong}, and {} right but not yet shown.", tutor.early));
}
