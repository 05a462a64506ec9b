//! Under tells and retractions, answers follow the well-founded model, and every stored fact
//! remains derivable.

use super::harness::{Reached, is_error, parse, run};
use super::ledger::Ledger;
use super::logic::{Atom, Frame, Step, read_path};
use super::naive::fixpoint::Facts;
use super::naive::ground::Ground;
use super::programs::{GAME, Program, Rules, looping_programs};
use super::shrinking::hold_by_lines;
use crate::syntax::ast::{Sign, Statement};
use crate::{KnowledgeBase, Outcome};

fn frames() -> Vec<Frame> {
    GAME.constants[0].iter().map(|&name| Frame::Name(name.into())).collect()
}

fn atoms() -> Vec<Atom> {
    let frames = frames();
    let pairs = frames.iter().flat_map(|a| frames.iter().map(move |b| vec![a, b]));
    let tuples: Vec<_> = frames.iter().map(|a| vec![a]).chain(pairs).collect();
    let of_slots = GAME.slots.iter().flat_map(|(_, slot)| {
        let fitting = tuples.iter().filter(|tuple| tuple.len() == slot.sorts.len());
        fitting.map(|tuple| Atom::new(Sign::Positive, slot.name, tuple))
    });
    of_slots.collect()
}

/// Returns the facts that `known` finds. A slot that has an undefined fact is read one fact at a
/// time.
fn stored(kb: &mut KnowledgeBase) -> Facts {
    let mut facts = Facts::new();
    for (_, slot) in GAME.slots {
        let line = format!(
            "ask frame(all, ?x), known {}({}).",
            slot.name,
            ["?x", "?y"][..slot.sorts.len()].join(", ")
        );
        if let Ok([Outcome::Answers(answers)]) = kb.run(&line).as_deref() {
            let args = answers.rows().map(|row| row.iter().map(Frame::from).collect());
            facts.extend(args.map(|args| Atom {
                sign: Sign::Positive,
                slot: slot.name.into(),
                args,
            }));
        } else {
            let its_atoms = atoms().into_iter().filter(|atom| &*atom.slot == slot.name);
            facts
                .extend(its_atoms.filter(|atom| run(kb, &format!("ask known {atom}.")) == ["yes"]));
        }
    }
    facts
}

fn asked(line: &str) -> Option<Atom> {
    let Statement::Ask(path) = parse(line) else { return None };
    read_path(&path.path).first().and_then(Step::literal)?.to_atom()
}

/// Compares the answers to `questions` with the model of the remaining statements, and checks that
/// nothing stale is stored before or after them.
fn compare(
    ledger: &mut Ledger,
    questions: &[Atom],
    rules: Rules,
    reached: &mut Reached,
) -> Result<(), String> {
    let ground = Ground::new(&ledger.remaining, &frames());
    let (certain, possible) = ground.well_founded();
    if rules == Rules::Mixed {
        // An if-added rule sees an if-needed fact only once it has been asked for, and asking fails
        // if the fact is undefined. Such programs are skipped.
        let is_needed = |fact: &Atom| {
            ground.instances.iter().any(|it| it.key.is_none() && it.conclusion == *fact)
        };
        let mut read =
            ground.instances.iter().filter(|it| it.key.is_some()).flat_map(|it| &it.present);
        if read.any(|fact| possible.contains(fact) && !certain.contains(fact) && is_needed(fact)) {
            return Ok(());
        }
        let mut last = Vec::new();
        for _ in 0..12 {
            let answers: Vec<_> =
                atoms().iter().map(|atom| run(&mut ledger.kb, &format!("ask {atom}."))).collect();
            if std::mem::replace(&mut last, answers) == last {
                break;
            }
        }
    }
    let nothing_stale = |kb: &mut KnowledgeBase| {
        stored(kb)
            .difference(&certain)
            .next()
            .map_or(Ok(()), |stale| Err(format!("{stale} is known, and not true")))
    };
    nothing_stale(&mut ledger.kb)?;
    for atom in questions {
        let expected = match (certain.contains(atom), possible.contains(atom)) {
            (true, _) => "yes",
            (false, true) => "error[unstratified]",
            (false, false) => "unknown",
        };
        let got = run(&mut ledger.kb, &format!("ask {atom}."));
        if got != [expected] {
            return Err(format!("ask {atom}. gives {got:?}, not {expected}"));
        }
        reached.extend((!ground.told.contains(atom)).then_some(expected));
    }
    nothing_stale(&mut ledger.kb)
}

fn follows_the_model(rules: Rules, cases: u32) {
    let wanted = ["yes", "unknown", "error[unstratified]", "a retraction"];
    hold_by_lines(cases, looping_programs(rules), &wanted, |program| {
        let mut ledger = Ledger::default();
        let mut reached = Reached::new();
        for (at, line) in program.0.iter().enumerate() {
            // With both kinds of rule a comparison asks everything, which would hide bugs in what
            // is left unasked. So only some questions are compared.
            if let Some(atom) =
                asked(line).filter(|atom| rules != Rules::Mixed || &*atom.slot == "f")
            {
                compare(&mut ledger, &[atom], rules, &mut reached)
                    .map_err(|flaw| format!("line {}: {flaw}", at + 1))?;
                continue;
            }
            let lines = ledger.run(line)?;
            let is_question = line.starts_with("ask") || line.starts_with("whatif");
            if !is_error(&lines) {
                reached.extend(line.starts_with("retract").then_some("a retraction"));
            } else if lines != ["error[not-told]"]
                && !(is_question && lines == ["error[unstratified]"])
            {
                return Err(format!("line {}: {line} gives {lines:?}", at + 1));
            }
        }
        compare(&mut ledger, &atoms(), rules, &mut reached).map(|()| reached)
    });
}

#[test]
fn of_if_needed_rules() {
    follows_the_model(Rules::IfNeeded, 10);
}

#[test]
fn of_if_added_rules() {
    follows_the_model(Rules::IfAdded, 5);
}

#[test]
fn of_both_kinds_of_rule() {
    follows_the_model(Rules::Mixed, 8);
}

fn keeps_what_is_derivable(program: Program) -> Result<Reached, String> {
    let mut ledger = Ledger::default();
    let mut reached = Reached::new();
    for (at, line) in program.0.iter().enumerate() {
        let before = line.starts_with("retract").then(|| stored(&mut ledger.kb));
        let failed = is_error(&ledger.run(line)?);
        let Some(before) = before.filter(|_| !failed) else { continue };
        let mut expected =
            Ground::new(&ledger.remaining, &frames()).closure(|it| before.contains(&it.conclusion));
        expected.retain(|fact| &*fact.slot != "frame");
        let after = stored(&mut ledger.kb);
        if let Some(fact) = after.symmetric_difference(&expected).next() {
            return Err(format!(
                "line {}: {fact} {}",
                at + 1,
                if after.contains(fact) { "stays" } else { "goes" }
            ));
        }
        reached.extend((before.len() > after.len() + 1).then_some("a conclusion goes"));
        let gone = line.strip_prefix("retract ").unwrap_or_default();
        reached
            .extend(after.iter().any(|fact| format!("{fact}.") == gone).then_some("other support"));
    }
    Ok(reached)
}

#[test]
fn of_what_a_retraction_keeps() {
    let wanted = ["a conclusion goes", "other support"];
    hold_by_lines(40, looping_programs(Rules::Monotone), &wanted, keeps_what_is_derivable);
}
