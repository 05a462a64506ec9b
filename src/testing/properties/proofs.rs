//! The checker accepts every proof that the engine gives, and every known fact has a proof.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use proptest::prelude::*;

use super::forms::{AVG, CALL, IN, NESTED_OR, OR, TEST, UNLESS_PATH, forms_in};
use super::harness::{Reached, hold, is_error, parse, run};
use super::logic::{Atom, Frame, Literal, Step, Symbol, read_path, read_rule};
use super::programs::dice::Dice;
use super::programs::{
    DATED_FRAMES, DATED_RULES, Declarations, FRAMES, Forms, Partitions, Program, RULES, Rules,
    belief_programs, layered_programs, looping_programs, programs, record_programs,
    record_questions,
};
use super::shrinking::hold_by_lines;
use crate::explain::check::{Checker, Extent, standing_remarks};
use crate::explain::{Proof, Reason};
use crate::session::{Change, LIBRARIES};
use crate::store::BuiltIn;
use crate::syntax::ast::{Facet, Sign, Statement};
use crate::syntax::{Ending, Reader};
use crate::{Code, Error, KnowledgeBase, Outcome, Truth};

/// A knowledge base, with a checker that is given the same statements.
#[derive(Default)]
struct Audit {
    kb: KnowledgeBase,
    checker: Checker,
    /// The checker that each `undo` restores, oldest first.
    earlier: Vec<Checker>,
    /// The slots with their arities. Together with `frames`, they say where to look for facts.
    slots: BTreeMap<Symbol, usize>,
    frames: BTreeSet<Frame>,
    reached: Reached,
}

impl Audit {
    fn run(&mut self, line: &str) -> Result<Result<Vec<Outcome>, Error>, String> {
        let statement = parse(line);
        let result = self.kb.run(line);
        // The contradiction that refuses a statement rests on that statement, so the checker
        // accepts it first and is restored afterwards.
        let before = self.checker.clone();
        self.hear(&statement, result.is_ok());
        let supposing = matches!(
            statement,
            Statement::Suppose { .. } | Statement::Assume(_) | Statement::Discharge
        );
        let extent = if supposing || !self.kb.assumptions().is_empty() {
            Extent::Short
        } else {
            Extent::Whole
        };
        for proof in contradictions(&result) {
            self.reached.insert(if result.is_ok() {
                "a contradictory world"
            } else {
                "a contradiction"
            });
            self.check(proof, None, if result.is_ok() { Extent::Short } else { extent })
                .map_err(|flaw| format!("{line}\n{flaw}"))?;
        }
        let inconsistent = result.as_ref().is_err_and(|error| error.code() == Code::Contradiction);
        let is_news = |outcome: &Outcome| match outcome {
            Outcome::Asked(asked) => !asked.reply.is_empty(),
            _ => matches!(outcome, Outcome::Refuted(_)),
        };
        let changed = result
            .as_ref()
            .is_ok_and(|all| statement.changes_the_base() || all.iter().any(is_news));
        match statement {
            Statement::Discharge if inconsistent => self.checker.close(),
            _ if result.is_err() => self.checker = before.clone(),
            Statement::WhatIf { .. } => self.checker = before.clone(),
            Statement::Undo => {
                self.checker = self.earlier.pop().ok_or("there was nothing to undo")?
            }
            Statement::Discharge | Statement::Suppose { .. } => self.checker.close(),
            _ => {}
        }
        if changed && self.kb.assumptions().is_empty() {
            self.earlier.push(before);
            self.earlier.last_mut().into_iter().for_each(Checker::close);
        }
        Ok(result)
    }

    fn hear(&mut self, statement: &Statement, succeeded: bool) {
        self.checker.accept(statement);
        match statement {
            _ if !succeeded => {}
            Statement::Use(name) => {
                let (_, text) = LIBRARIES
                    .iter()
                    .find(|(library, _)| *library == name.text)
                    .expect("it was found");
                for parsed in Reader::new(text, Ending::Optional) {
                    self.hear(&parsed.expect("it was read").statement, true);
                }
            }
            Statement::Tell { path, .. }
            | Statement::Ask(crate::syntax::ast::Question { path, .. }) => {
                self.note(read_path(path).iter().filter_map(Step::literal))
            }
            Statement::Rule(rule) => self.note(&read_rule(rule).rest.conclusions),
            Statement::Slot { name, args, facets, .. } => {
                self.slots.insert(name.text.as_ref().into(), args.len());
                for (facet, _) in facets {
                    if let Facet::Inverse(other) | Facet::Implies(other) = facet {
                        self.slots.insert(other.text.as_ref().into(), 2);
                    }
                }
            }
            Statement::Reset => self.slots.clear(),
            _ => {}
        }
    }

    fn note<'a>(&mut self, literals: impl IntoIterator<Item = &'a Literal>) {
        for literal in literals {
            self.slots.insert(literal.slot.clone(), literal.args.len());
            self.frames.extend(literal.args.iter().filter_map(|arg| arg.frame().cloned()));
        }
    }

    fn check(&mut self, proof: &Proof, goal: Option<&Atom>, extent: Extent) -> Result<(), String> {
        self.reached.extend(proof.steps.iter().filter_map(|step| match step.reason {
            Reason::Rule { .. } => Some("a rule"),
            Reason::Absent => Some("an absence"),
            Reason::Aggregate => Some("an aggregate"),
            Reason::Default { .. } => Some("a default"),
            Reason::Refuted => Some("a refutation"),
            Reason::BuiltIn { built_in: BuiltIn::Substitute, .. } => Some("a substitution"),
            Reason::BuiltIn {
                built_in: BuiltIn::LastValue | BuiltIn::LastFrame | BuiltIn::LastMember,
                ..
            } => Some("an elimination"),
            _ => None,
        }));
        for step in &proof.steps {
            if let Reason::Rule { text, .. } | Reason::Default { text, .. } = &step.reason
                && let Some(Ok(cited)) = Reader::new(text, Ending::Optional).next()
            {
                self.reached.extend(forms_in(&cited.statement));
            }
        }
        self.checker
            .check(proof, goal, extent)
            .map_err(|flaw| format!("{flaw:?} in\n{}", listing(proof)))
    }

    fn explain(&mut self, fact: &Atom) -> Result<(), String> {
        let line = format!("why {fact}.");
        match self.kb.run(&line).as_deref() {
            Ok([Outcome::Proof(proof)]) => {
                self.check(proof, Some(fact), Extent::Whole)
                    .map_err(|flaw| format!("{line}\n{flaw}"))?;
                for (question, holds) in standing_remarks(proof) {
                    let lines = run(&mut self.kb, &format!("ask {question}."));
                    // The question may run a queue that holds a contradiction, and then says
                    // nothing.
                    let is_found = lines == ["yes"] || lines[0].starts_with('?');
                    if !is_error(&lines) && is_found != holds {
                        return Err(format!(
                            "{line} is stale: {question} gives {lines:?}\n{}",
                            listing(proof)
                        ));
                    }
                }
                Ok(())
            }
            // `why` asks first, and that may fail as any question may.
            Err(error)
                if is_error(&run(&mut self.kb, &format!("ask {fact}.")))
                    && error.code() != Code::Limit =>
            {
                Ok(())
            }
            // Asking may also start an if-added rule that blocks the fact.
            Ok(_) if run(&mut self.kb, &format!("ask known {fact}.")) != ["yes"] => Ok(()),
            other => Err(format!("{line} gives no proof: {other:?}")),
        }
    }

    /// Runs a line, and checks the proof of each ground literal that it asked for and found. This
    /// reaches virtual facts, which no listing shows.
    fn run_and_explain(&mut self, line: &str) -> Result<(), String> {
        let result = self.run(line)?;
        if let (Statement::Ask(path), Ok([Outcome::Truth(Truth::Yes)])) =
            (parse(line), result.as_deref())
        {
            for fact in
                read_path(&path.path).iter().filter_map(Step::literal).filter_map(Literal::to_atom)
            {
                self.explain(&fact)?;
            }
        }
        Ok(())
    }

    fn explain_all(&mut self) -> Result<usize, String> {
        self.slots
            .extend(["isa", "member", "subset", "disjoint", "same"].map(|slot| (slot.into(), 2)));
        self.frames.extend(
            self.kb
                .frame_names("", usize::MAX)
                .iter()
                .map(|name| Frame::Name(name.as_str().into())),
        );
        let mut unvisited: Vec<_> = self.frames.iter().cloned().map(Some).chain([None]).collect();
        let mut explained = 0;
        while let Some(frame) = unvisited.pop() {
            for (slot, arity) in
                self.slots.clone().into_iter().filter(|(_, arity)| (*arity > 0) == frame.is_some())
            {
                for sign in [Sign::Positive, Sign::Negative] {
                    let prefix =
                        Atom { sign, slot: slot.clone(), args: frame.iter().cloned().collect() };
                    for fact in self.known(&prefix, arity) {
                        let new_frames =
                            fact.args.iter().filter(|&arg| self.frames.insert(arg.clone()));
                        unvisited.extend(new_frames.cloned().map(Some));
                        self.explain(&fact)?;
                        explained += 1;
                    }
                }
            }
        }
        Ok(explained)
    }

    /// Returns the known facts that start as `prefix` does. The list is empty if the look-up fails,
    /// as it may when it runs a queue.
    fn known(&mut self, prefix: &Atom, arity: usize) -> Vec<Atom> {
        let values: String =
            (prefix.args.len()..arity).map(|place| format!(", ?v{place}")).collect();
        let start = prefix.to_string();
        let line = format!("ask known {}{values}).", &start[..start.len() - 1]);
        let complete = |row: &[_]| Atom {
            args: prefix.args.iter().cloned().chain(row.iter().map(Frame::from)).collect(),
            ..prefix.clone()
        };
        match self.kb.run(&line).as_deref() {
            Ok([Outcome::Answers(answers)]) => answers.rows().map(complete).collect(),
            Ok([Outcome::Truth(Truth::Yes)]) => vec![prefix.clone()],
            _ => Vec::new(),
        }
    }
}

fn contradictions(result: &Result<Vec<Outcome>, Error>) -> Vec<&Proof> {
    let outcomes = match result {
        Ok(outcomes) => outcomes.iter(),
        Err(error) => return error.notice.proof.iter().collect(),
    };
    let proofs = outcomes.filter_map(|outcome| match outcome {
        Outcome::Contradiction(proof) => Some(proof),
        Outcome::Refuted(refutation) => Some(&refutation.proof),
        Outcome::Done(done) => match &done.0 {
            Change::Assumed { clash, .. } => clash.as_ref(),
            _ => None,
        },
        _ => None,
    });
    proofs.collect()
}

fn listing(proof: &Proof) -> String {
    let lines = proof.steps.iter().enumerate().map(|(position, step)| {
        let claim = step.claim.as_ref().map(|fact| Atom::from(fact).to_string());
        let claim = claim.or(step.remark.clone()).unwrap_or("false".into());
        format!("{position:4}  {claim}  {:?} {:?}", step.reason, step.premises)
    });
    lines.collect::<Vec<_>>().join("\n")
}

fn replay(program: Program) -> Result<Reached, String> {
    let mut audit = Audit::default();
    program.0.iter().try_for_each(|line| audit.run_and_explain(line))?;
    audit.explain_all()?;
    Ok(audit.reached)
}

const WANTED: [&str; 6] = [
    "a rule",
    "a refutation",
    "a contradiction",
    "a contradictory world",
    "a substitution",
    "an elimination",
];

#[test]
fn of_rules_and_partitions() {
    hold(30, &programs(&RULES, Partitions::Some), &WANTED[..4], replay);
}

#[test]
fn of_sets_facets_and_unknowns() {
    hold(60, &programs(&FRAMES, Partitions::None), &WANTED, replay);
    hold(60, &programs(&FRAMES, Partitions::Some), &WANTED, replay);
}

/// Writes statements about a slot of three arguments, with its declaration among them.
fn wide_program(seed: u64) -> Program {
    let mut dice = Dice::many_from_seed(seed, 512);
    let mut lines: Vec<String> = vec!["set vs = {u, v, w}.".into(), "unknown U.".into()];
    for _ in 0..14 {
        let key = dice.pick(&["a, b", "a, b", "a, c", "U, b"]);
        let value = dice.pick(&["u", "v", "w", "u", "v", "U"]);
        let literal = format!("{}t({key}, {value})", dice.pick(&["", "not ", "not "]));
        lines.push(match dice.below(10) {
            0 => format!("retract {literal}."),
            1 => format!("suppose {literal}."),
            2 => dice.pick(&["isa(a, ks).", "same(U, a).", "not same(U, u)."]).into(),
            _ => format!("{literal}."),
        });
    }
    lines.insert(2 + dice.below(8), "slot t(ks, _, vs): single, total.".into());
    lines.insert(2, "isa(a, ks).".into());
    Program(lines)
}

#[test]
fn of_the_facets_of_a_wide_slot() {
    let wanted = ["a contradiction", "an elimination"];
    hold(60, &any::<u64>().prop_map(wide_program), &wanted, replay);
}

#[test]
fn after_changes_of_mind() {
    let wanted = ["an absence", "an aggregate", "a default", "a substitution"];
    hold_by_lines(30, layered_programs(Partitions::None, Forms::Core), &wanted, replay);
    hold_by_lines(30, layered_programs(Partitions::Some, Forms::Core), &wanted, replay);
    hold_by_lines(5, looping_programs(Rules::Mixed), &wanted[..1], replay);
}

#[test]
fn in_cycles_of_provisos() {
    let wanted = ["an absence", "an aggregate", "a substitution"];
    hold_by_lines(
        20,
        belief_programs(Rules::Mixed, Declarations::Some, Forms::Core),
        &wanted,
        replay,
    );
}

#[test]
fn of_monotone_rules_in_fuller_forms() {
    let wanted = [OR, NESTED_OR, IN, TEST, CALL, "a contradiction"];
    hold(15, &programs(&DATED_RULES, Partitions::Some), &wanted, replay);
    hold(10, &programs(&DATED_FRAMES, Partitions::None), &[OR, CALL, "a substitution"], replay);
}

#[test]
fn of_fuller_forms_after_changes_of_mind() {
    let wanted = [OR, UNLESS_PATH, NESTED_OR, IN, TEST, CALL, AVG];
    hold_by_lines(20, record_programs(), &wanted, |Program(lines)| {
        replay(Program([lines, record_questions()].concat()))
    });
    hold_by_lines(20, layered_programs(Partitions::Some, Forms::All), &wanted[..2], replay);
}

/// The rules that merge are left out. If a merge is undefined, each of the hundreds of look-ups
/// goes round the cycle many times before it fails.
#[test]
fn of_fuller_forms_in_cycles() {
    let beliefs = belief_programs(Rules::Mixed, Declarations::Some, Forms::WellSorted);
    hold_by_lines(15, beliefs, &[OR, UNLESS_PATH], |Program(mut lines)| {
        lines.retain(|line| !line.contains("alias(?"));
        replay(Program(lines))
    });
}

/// Returns true if the text has clues or local rules. The checker reads neither, and their proofs
/// have properties of their own.
fn is_beyond_the_checker(text: &str) -> bool {
    Reader::new(text, Ending::Optional).flatten().any(|parsed| match parsed.statement {
        Statement::Use(name) => LIBRARIES
            .iter()
            .any(|(library, text)| *library == name.text && is_beyond_the_checker(text)),
        other => matches!(other, Statement::Clue(_) | Statement::Local(_)),
    })
}

#[test]
fn of_the_shipped_files() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let entries =
        ["kbs", "scripts"].into_iter().flat_map(|folder| fs::read_dir(root.join(folder)).unwrap());
    let mut explained = 0;
    for path in entries
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|end| end == "kb"))
    {
        let text = fs::read_to_string(&path).unwrap();
        if is_beyond_the_checker(&text) {
            continue;
        }
        let mut audit = Audit::default();
        // A lesson may show a statement that does not parse, so parse errors are skipped.
        let mut lines = Reader::new(&text, Ending::Optional)
            .flatten()
            .map(|parsed| &text[parsed.span.start..parsed.span.end]);
        let result = lines
            .try_for_each(|line| audit.run_and_explain(line))
            .and_then(|()| audit.explain_all());
        explained += result.unwrap_or_else(|flaw| panic!("{}: {flaw}", path.display()));
    }
    assert!(explained > 100, "only {explained} facts were found");
}
