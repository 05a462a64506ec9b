//! Keeps each join within the 64 tables that SQLite allows.

use rustc_hash::FxHashSet;

use super::datalog::{Body, Clause, Literal, Program, Rel};
use crate::compile::Arg;
use crate::sorting::Sort;

/// A clause with more literals than this is split.
const MAX_JOIN: usize = 30;

pub fn narrow(program: &mut Program) {
    for group in program.groups() {
        let component: FxHashSet<_> = group.iter().copied().collect();
        for &rel in &group {
            if let Body::Clauses(_) = program[rel].body {
                let clauses = program[rel].take_clauses().into_iter();
                program[rel].body =
                    Body::Clauses(clauses.map(|it| split(program, rel, &component, it)).collect());
            }
        }
    }
}

/// Orders the literals of a join: the recursive literal first, and then, where possible, always one
/// that shares a variable with those before it.
fn connect(found: &mut [Literal], component: &FxHashSet<Rel>) {
    found.arrange_by_key(|literal| !component.contains(&literal.rel));
    let mut met = FxHashSet::<Arg>::default();
    for at in 0..found.len() {
        let next =
            found[at..].iter().position(|literal| literal.args.iter().any(|arg| met.contains(arg)));
        found[at..=at + next.unwrap_or(0)].rotate_right(1);
        met.extend(found[at].args.iter().filter(|arg| arg.as_const().is_none()));
    }
}

/// Moves the start of a long join into a view of its own, and repeats that until the join is short
/// enough.
fn split(
    program: &mut Program,
    rel: Rel,
    component: &FxHashSet<Rel>,
    mut clause: Clause,
) -> Clause {
    connect(&mut clause.found, component);
    let start =
        usize::from(clause.found.first().is_some_and(|literal| component.contains(&literal.rel)));
    while clause.literals().count() > MAX_JOIN {
        let end = clause.found.len().min(start + MAX_JOIN);
        let mut part =
            Clause::new(&[], clause.found.drain(start..end).collect::<Vec<_>>(), &clause.source);
        let mut bound = part.bound();
        while let Some(at) =
            clause.tests.iter().position(|test| test.assigns(|arg| bound.contains(arg)).is_some())
        {
            part.tests.push(clause.tests.remove(at));
            bound = part.bound();
        }
        let is_ready = |it: &mut Literal| {
            it.args.iter().all(|arg| arg.as_const().is_some() || bound.contains(arg))
        };
        part.absent = clause.absent.extract_if(.., is_ready).take(MAX_JOIN).collect();
        part.head = clause.variables().into_iter().filter(|arg| bound.remove(arg)).collect();
        let args = part.head.clone();
        let shrinks = part.literals().count() > 1;
        let view = program.add(
            format!("part_of_{}", program[rel].name),
            args.len(),
            Body::Clauses(vec![part]),
        );
        clause.found.insert(start, view.of(&args));
        if !shrinks {
            break;
        }
    }
    clause
}
