//! On random rule sets, further terms never refute a verdict of `local`, every counterexample
//! replays, and the engine derives what naive chaining does.

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;

use super::{Dice, Term, base_with, expect};
use crate::explain::Reason;
use crate::local::{Counterexample, Verdict};
use crate::session::report::Topic;
use crate::testing::properties::harness::{Reached, hold};
use crate::{KnowledgeBase, Outcome};

const SYMBOLS: [(&str, usize); 3] = [("f", 1), ("f", 1), ("g", 2)];

/// The premises and the conclusion of a rule.
type Rule = (Vec<Term>, Term);
type Values = BTreeMap<&'static str, Term>;

fn literal(dice: &mut Dice, leaves: &[&'static str]) -> Term {
    let (slot, arity) = dice.pick(&[("p", 1), ("q", 1), ("r", 2), ("r", 2)]);
    let arg = |_| {
        let depth = dice.below(2);
        Term::any(dice, leaves, &SYMBOLS, depth)
    };
    Term(slot, (0..arity).map(arg).collect())
}

fn matched(pattern: &Term, term: &Term, mut values: Values) -> Option<Values> {
    if pattern.0.starts_with('?') {
        return (values.entry(pattern.0).or_insert_with(|| term.clone()) == term).then_some(values);
    }
    (pattern.0 == term.0).then_some(())?;
    pattern
        .1
        .iter()
        .zip(&term.1)
        .try_fold(values, |values, (pattern, term)| matched(pattern, term, values))
}

fn instance(pattern: &Term, values: &Values) -> Term {
    values.get(pattern.0).cloned().unwrap_or_else(|| {
        Term(pattern.0, pattern.1.iter().map(|arg| instance(arg, values)).collect())
    })
}

/// Returns all that follows when conclusions are confined to these terms.
fn chained(rules: &[Rule], facts: &[Term], within: &BTreeSet<Term>) -> BTreeSet<Term> {
    let mut known: BTreeSet<_> = facts.iter().cloned().collect();
    loop {
        let before = known.len();
        for (premises, conclusion) in rules {
            let steps = premises
                .iter()
                .map(|it| (it, &known))
                .chain(conclusion.1.iter().map(|it| (it, within)));
            let all = steps.fold(vec![Values::new()], |all, (pattern, among)| {
                all.iter()
                    .flat_map(|values| {
                        among.iter().filter_map(|term| matched(pattern, term, values.clone()))
                    })
                    .collect()
            });
            known.extend(all.iter().map(|values| instance(conclusion, values)));
        }
        if known.len() == before {
            return known;
        }
    }
}

fn replay(text: &str, found: &Counterexample) -> Result<(), String> {
    let mut base = base_with(&format!(
        "{text}{}",
        found.premises.iter().map(|it| format!("{it}. ")).collect::<String>()
    ))?;
    expect(&mut base, &found.conclusion, false)?;
    let mentions: String = found.terms.iter().map(|term| format!("seen({term}). ")).collect();
    base.run(&mentions).map_err(|error| error.to_string())?;
    found
        .steps
        .iter()
        .try_for_each(|(fact, _)| expect(&mut base, &format!("known {fact}"), true).map(drop))?;
    expect(&mut base, &found.conclusion, true).map(drop)
}

/// Checks that each step of the goal's proof is a given fact or an instance of a rule.
fn check_proof(
    base: &mut KnowledgeBase,
    goal: &Term,
    rules: &[Rule],
    facts: &[Term],
    known: &BTreeSet<Term>,
) -> Result<(), String> {
    let outcomes = base.run(&format!("why {goal}")).map_err(|error| error.to_string())?;
    let [Outcome::Proof(proof)] = &outcomes[..] else { return Err(format!("{goal} has no proof")) };
    let claims = proof.steps.iter().map(|step| {
        let claim = step.claim.as_ref().map(ToString::to_string);
        known
            .iter()
            .find(|fact| Some(fact.to_string()) == claim)
            .ok_or_else(|| format!("{claim:?} does not follow"))
    });
    let claims = claims.collect::<Result<Vec<_>, _>>()?;
    for (step, &claim) in proof.steps.iter().zip(&claims) {
        let cited = || step.premises.iter().map(|&at| claims[at]).chain([claim]);
        let fits = |(premises, conclusion): &Rule| {
            let mut pairs = premises.iter().chain([conclusion]).zip(cited());
            premises.len() == step.premises.len()
                && pairs
                    .try_fold(Values::new(), |values, (pattern, fact)| {
                        matched(pattern, fact, values)
                    })
                    .is_some()
        };
        let is_sound = if matches!(step.reason, Reason::Rule { .. }) {
            rules.iter().any(fits)
        } else {
            facts.contains(claim)
        };
        is_sound.then_some(()).ok_or_else(|| format!("the proof of {goal} is wrong at {claim}"))?;
    }
    claims
        .contains(&goal)
        .then_some(())
        .ok_or_else(|| format!("the proof of {goal} is about something else"))
}

fn search(text: &str, rules: &[Rule], is_local: bool, dice: &mut Dice) -> Result<(), String> {
    let facts: Vec<_> = (0..3).map(|_| literal(dice, &["a", "b"])).collect();
    let ground = rules
        .iter()
        .flat_map(|(premises, conclusion)| premises.iter().chain([conclusion]))
        .flat_map(Term::subterms);
    let ground = ground.filter(|term| !term.to_string().contains('?'));
    let within: BTreeSet<_> = facts.iter().flat_map(Term::subterms).chain(ground).collect();
    let local = chained(rules, &facts, &within);
    let mut base = base_with(&format!(
        "{text}{}",
        facts.iter().map(|it| format!("{it}. ")).collect::<String>()
    ))?;
    for (a, b) in within.iter().flat_map(|a| within.iter().map(move |b| (a, b))) {
        let asked =
            if a == b { Term("p", vec![a.clone()]) } else { Term("r", vec![a.clone(), b.clone()]) };
        if expect(&mut base, &asked.to_string(), local.contains(&asked))? {
            check_proof(&mut base, &asked, rules, &facts, &local)?;
        }
    }
    if !is_local {
        return Ok(());
    }
    let mut wider = within.clone();
    let all = Vec::from_iter(within.iter().cloned());
    for a in &all {
        let once = Term("f", vec![a.clone()]);
        wider.extend([Term("f", vec![once.clone()]), once, Term("g", vec![a.clone(), a.clone()])]);
        wider.insert(Term("g", vec![a.clone(), all[dice.below(all.len())].clone()]));
    }
    let is_lost =
        |fact: &Term| fact.1.iter().all(|arg| within.contains(arg)) && !local.contains(fact);
    let lost = chained(rules, &facts, &wider).into_iter().find(is_lost);
    lost.map_or(Ok(()), |fact| {
        Err(format!("called local, but {fact} follows from {facts:?} with further terms"))
    })
}

#[test]
fn verdicts_stand() {
    hold(150, &any::<u64>(), &["local", "not local"], |seed| {
        let dice = &mut Dice::many_from_seed(seed, 1000);
        let leaves = ["?x", "?x", "?x", "?y", "?y", "?y", "?z", "c"];
        let rule = |dice: &mut Dice| {
            ((0..dice.below(3)).map(|_| literal(dice, &leaves)).collect(), literal(dice, &leaves))
        };
        let rules: Vec<Rule> = (0..2 + dice.below(2)).map(|_| rule(dice)).collect();
        let written = rules.iter().map(|(premises, conclusion)| {
            let premises: Vec<_> = premises.iter().map(ToString::to_string).collect();
            format!(
                "local s: {}{} {conclusion}.\n",
                premises.join(", "),
                if premises.is_empty() { "" } else { " ->" }
            )
        });
        let text: String = written.collect();
        let outcomes = base_with(&text)?.run("locality s").map_err(|error| error.to_string())?;
        let [Outcome::Report(report)] = &outcomes[..] else { return Err("no report".into()) };
        let Topic::Locality { verdict, .. } = &*report.0 else { return Err("no verdict".into()) };
        let checked = (0..3)
            .try_for_each(|_| search(&text, &rules, matches!(verdict, Verdict::Local(_)), dice));
        let reached = checked.and_then(|()| match verdict {
            Verdict::Local(_) => Ok("local"),
            Verdict::NotLocal(found) => replay(&text, found).map(|()| "not local"),
            Verdict::Undecided(_) => Ok("undecided"),
        });
        reached.map(|it| Reached::from([it])).map_err(|fault| format!("{text}{verdict:?}\n{fault}"))
    });
}
