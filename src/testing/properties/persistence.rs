//! A base that is saved and loaded, or resumed from its journal, behaves exactly as the original
//! does.

use proptest::prelude::*;
use proptest::sample::Index;

use super::harness::{Reached, hold, run};
use super::programs::{
    DATED_FRAMES, DATED_RULES, FRAMES, Forms, Partitions, Program, RULES, layered_programs,
    programs, record_programs,
};
use crate::KnowledgeBase;
use crate::syntax::InQuotes;

fn any_program() -> impl Strategy<Value = (Program, Index)> {
    let program = prop_oneof![
        programs(&RULES, Partitions::Some),
        programs(&FRAMES, Partitions::Some),
        layered_programs(Partitions::Some, Forms::Core),
    ];
    (program, any::<Index>().no_shrink())
}

fn any_program_in_fuller_forms() -> impl Strategy<Value = (Program, Index)> {
    let program = prop_oneof![
        programs(&DATED_RULES, Partitions::Some),
        programs(&DATED_FRAMES, Partitions::Some),
        layered_programs(Partitions::Some, Forms::All),
        record_programs(),
    ];
    (program, any::<Index>().no_shrink())
}

/// Runs a line, and returns all that a user would see.
fn shown(base: &mut KnowledgeBase, line: &str) -> String {
    match base.run(line) {
        Ok(outcomes) => outcomes.iter().map(|outcome| format!("{outcome}\n")).collect(),
        Err(error) => format!("error[{}]", error.code()),
    }
}

fn go_on_alike(
    first: &mut KnowledgeBase,
    second: &mut KnowledgeBase,
    lines: &[String],
) -> Result<Reached, String> {
    let mut reached = Reached::new();
    for line in ["queue.", "rules.", "limits."].into_iter().chain(lines.iter().map(String::as_str))
    {
        // The history for `undo` is not saved with a base, so `undo` is skipped.
        let (one, other) =
            if line == "undo." { continue } else { (shown(first, line), shown(second, line)) };
        reached
            .extend((line == "queue." && one.contains("partition")).then_some("something queued"));
        if one != other {
            return Err(format!("{line}\n  in the first base: {one}\n  in the second: {other}"));
        }
    }
    Ok(reached)
}

fn survives_save_and_load(cases: u32, programs: impl Strategy<Value = (Program, Index)>) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("saved.kb");
    let name = InQuotes(path.to_str().unwrap()).to_string();
    hold(cases, &programs, &["something queued", "a question that taught"], |(program, cut)| {
        let mut first = KnowledgeBase::new();
        let mut second = KnowledgeBase::new();
        let mut done = cut.index(program.0.len());
        program.0[..done].iter().for_each(|line| _ = run(&mut first, line));
        while first.run(&format!("save {name}")).is_err() {
            run(&mut first, program.0.get(done).ok_or("it cannot be saved")?);
            done += 1;
        }
        let text = std::fs::read_to_string(&path).unwrap();
        let loaded =
            second.run(&format!("load {name}")).map_err(|error| format!("{error}\n{text}"))?;
        second.run(&format!("save {name}")).map_err(|error| error.to_string())?;
        if loaded.len() != 1 || std::fs::read_to_string(&path).unwrap().len() > text.len() {
            return Err(format!(
                "loading this printed {loaded:?}, or saving it again made it longer:\n{text}"
            ));
        }
        let mut reached = go_on_alike(&mut first, &mut second, &program.0[done..])?;
        reached.extend(text.contains("quietly ask").then_some("a question that taught"));
        Ok(reached)
    });
}

fn survives_in_a_journal(cases: u32, programs: impl Strategy<Value = (Program, Index)>) {
    hold(cases, &programs, &["something queued"], |(program, cut)| {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("journal");
        let copy = folder.path().join("copy");
        let mut first = KnowledgeBase::new();
        let mut second = KnowledgeBase::new();
        let done = cut.index(program.0.len());
        first.keep(&path).map_err(|error| error.to_string())?;
        for (at, line) in program.0[..done].iter().enumerate() {
            run(&mut first, line);
            if at % 17 == 16 {
                run(&mut first, "undo.");
            }
        }
        std::fs::copy(&path, &copy).unwrap();
        second.keep(&copy).map_err(|error| error.to_string())?;
        go_on_alike(&mut first, &mut second, &program.0[done..])
    });
}

#[test]
fn after_save_and_load() {
    survives_save_and_load(40, any_program());
}

#[test]
fn after_a_journal_is_resumed() {
    survives_in_a_journal(15, any_program());
}

#[test]
fn with_fuller_forms() {
    survives_save_and_load(14, any_program_in_fuller_forms());
    survives_in_a_journal(6, any_program_in_fuller_forms());
}
