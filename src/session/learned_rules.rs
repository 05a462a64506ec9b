//! Keeps what an `every` question has shown as rules, and checks those again after a change.

use super::assumptions::Assumptions;
use super::failure::Failure;
use super::quiet::quietly;
use super::state::State;
use crate::compile::{self, LearnedRules, Origin, Purpose};
use crate::engine::{Engine, Halt};
use crate::store::{RuleNo, Support};
use crate::syntax::ast::{Name, Statement};
use crate::syntax::{Ending, Reader};

fn parse(text: &str) -> Option<Statement<'_>> {
    Reader::new(text, Ending::Optional).next()?.ok().map(|parsed| parsed.statement)
}

/// Passes on a limit or an interrupt. A check that goes wrong in any other way gives `None`.
pub fn unless_stopped<T>(result: Result<T, Failure>) -> Result<Option<T>, Failure> {
    match result {
        Err(Failure::Halted(halt)) if matches!(*halt, Halt::Limit(..) | Halt::Interrupted) => {
            Err(Failure::Halted(halt))
        }
        other => Ok(other.ok()),
    }
}

/// Adds the rules of a lesson. A rule that cannot be stated is left out.
pub fn learn(
    engine: &mut Engine,
    assumptions: &mut Assumptions,
    lesson: &LearnedRules,
) -> Result<(), Failure> {
    for text in &lesson.rules {
        let Some(Statement::Rule(mut rule)) = parse(text) else { continue };
        let label = format!("shown of {}", lesson.question);
        rule.label = Some(Name { text: label.into(), span: Default::default() });
        let Ok(mut rules) = compile::lower_rule(&mut engine.compiler(), &rule) else { continue };
        let Some(main) = rules.last_mut() else { continue };
        main.origin = Origin::Learned(lesson.question.as_str().into());
        let main = main.clone();
        if let Ok(true) = assumptions.in_world(engine, |engine| engine.add_rules(rules))? {
            engine.mark_learned(&main);
        }
    }
    Ok(())
}

/// Asks the question of each lesson again without the learned_rules, and retracts those that fail.
pub fn recheck(state: &mut State) -> Result<(), Failure> {
    let world = state.engine.world();
    let mut kept: Vec<_> =
        world.lessons.iter().copied().filter(|&rule| !world.program.is_retracted(rule)).collect();
    if kept.is_empty() {
        return Ok(());
    }
    let before = state.checkpoint();
    let mut failed = Vec::new();
    quietly(state, |state| {
        state.engine.retract_rules(&kept)?;
        for rule in kept.drain(..) {
            let trial = state.checkpoint();
            let holds = unless_stopped(still_holds(&mut state.engine, rule))?;
            state.go_back(&trial);
            failed.extend((holds != Some(true)).then_some(rule));
        }
        Ok::<_, Failure>(())
    })?;
    state.go_back(&before);
    if !failed.is_empty() {
        state.engine.retract_rules(&failed)?;
    }
    Ok(())
}

fn still_holds(engine: &mut Engine, rule: RuleNo) -> Result<bool, Failure> {
    let Origin::Learned(question) = &engine.world().program.rule(rule).origin else {
        return Ok(true);
    };
    let text = format!("ask {question}");
    let Some(Statement::Ask(asked)) = parse(&text) else { return Ok(false) };
    let (path, _) = compile::lower_path(&mut engine.compiler(), &asked.path, Purpose::Ask)?;
    Ok(!engine.follow(&path, Support::TOLD)?.answers.is_empty())
}
