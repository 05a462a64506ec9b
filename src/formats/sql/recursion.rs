//! Makes recursion linear where that preserves its meaning, and refuses the rest. A recursive SQL
//! query may read itself only once.

use petgraph::algo::kosaraju_scc;
use rustc_hash::{FxHashMap, FxHashSet};

use super::datalog::{Body, Clause, Graph, Literal, Program, Rel, var};
use super::{Exported, unsupported};
use crate::compile::Arg;
use crate::sorting::Sort;

pub fn linearise(program: &mut Program) -> Exported {
    for group in program.groups() {
        merge_copies(program, &group);
        group.iter().for_each(|&rel| drop_tautologies(program, rel));
    }
    for group in program.groups() {
        if let [rel] = group[..] {
            let links = chain_links(program, rel);
            unfold_symmetry(program, links);
        }
    }
    program.groups().iter().try_for_each(|group| check(program, group))
}

/// If a clause only copies the pairs of one relation, returns that relation and whether the clause
/// reverses them.
fn copied(clause: &Clause) -> Option<(Rel, bool)> {
    let (&[x @ Arg::Var(_), y @ Arg::Var(_)], [literal], [], []) =
        (&clause.head[..], &clause.found[..], &clause.absent[..], &clause.tests[..])
    else {
        return None;
    };
    (x != y && (literal.args == [x, y] || literal.args == [y, x]))
        .then(|| (literal.rel, literal.args[0] == y))
}

/// Merges relations that copy each other in a cycle, as inverses do. They hold the same pairs, so
/// one of them takes all their clauses and the others copy it.
fn merge_copies(program: &mut Program, group: &[Rel]) {
    let mut graph = Graph::default();
    let mut turns = FxHashMap::default();
    for &rel in group {
        for (from, flipped) in program[rel].clauses().iter().filter_map(copied) {
            graph.add_edge(rel, from, ());
            turns.insert((rel, from), flipped);
        }
    }
    let mut merged = FxHashMap::default();
    for mut component in kosaraju_scc(&graph).into_iter().filter(|component| component.len() > 1) {
        component.arrange();
        let first = component[0];
        let mut next = vec![(component[0], false)];
        while let Some((rel, flipped)) = next.pop() {
            if component.binary_search(&rel).is_ok() && !merged.contains_key(&rel) {
                merged.insert(rel, (first, flipped));
                next.extend(
                    graph.neighbors(rel).map(|from| (from, flipped != turns[&(rel, from)])),
                );
            }
        }
    }
    let redirect = |literal: &mut Literal| {
        if let Some(&(first, flipped)) = merged.get(&literal.rel) {
            literal.rel = first;
            literal.args.rotate_left(usize::from(flipped));
        }
    };
    let mut moved = Vec::new();
    for &rel in group {
        for mut clause in program[rel].take_clauses() {
            let mut head = rel.of(&clause.head);
            clause.found.iter_mut().chain(&mut clause.absent).chain([&mut head]).for_each(redirect);
            moved.push((head.rel, Clause { head: head.args, ..clause }));
        }
    }
    for &rel in group {
        let mut pair = rel.of(&[var(0), var(1)]);
        redirect(&mut pair);
        if pair.rel != rel {
            moved.push((rel, Clause::new(&[var(0), var(1)], [pair], &moved[0].1.source)));
        }
    }
    for (rel, clause) in moved {
        if let Body::Clauses(clauses) = &mut program[rel].body {
            clauses.push(clause);
        }
    }
}

/// Drops each clause whose body contains its own head, since such a clause adds nothing.
fn drop_tautologies(program: &mut Program, rel: Rel) {
    if let Body::Clauses(clauses) = &mut program[rel].body {
        clauses.retain(|clause| !clause.found.contains(&rel.of(&clause.head)));
    }
}

fn is_transitivity(clause: &Clause, rel: Rel) -> bool {
    let (&[x @ Arg::Var(_), z @ Arg::Var(_)], [one, other], [], []) =
        (&clause.head[..], &clause.found[..], &clause.absent[..], &clause.tests[..])
    else {
        return false;
    };
    [(one, other), (other, one)].into_iter().any(|(first, second)| match first.args[..] {
        [_, y @ Arg::Var(_)] => {
            x != y && y != z && x != z && *first == rel.of(&[x, y]) && *second == rel.of(&[y, z])
        }
        _ => false,
    })
}

/// Whether a clause can be applied to the single links of a transitive relation instead of to its
/// chains. That is so if it does not read the relation, reverses a pair, or changes one end of a
/// pair without looking at the other.
fn respects_chains(clause: &Clause, rel: Rel) -> bool {
    let keeps = |literal: &Literal, place: usize| {
        let uses = clause.variables().into_iter().filter(|&arg| arg == clause.head[place]);
        literal.args[place] == clause.head[place] && uses.count() == 2
    };
    clause.absent.iter().all(|literal| literal.rel != rel)
        && match clause.found.iter().filter(|literal| literal.rel == rel).collect::<Vec<_>>()[..] {
            [] => true,
            [literal] => copied(clause).is_some() || keeps(literal, 0) || keeps(literal, 1),
            _ => false,
        }
}

/// Rewrites a transitive relation so that it extends a chain by one link at a time. Returns the
/// relation that now has its other clauses.
fn chain_links(program: &mut Program, rel: Rel) -> Rel {
    let (chains, mut others): (Vec<_>, Vec<_>) =
        program[rel].clauses().iter().cloned().partition(|clause| is_transitivity(clause, rel));
    if chains.is_empty() || !others.iter().all(|clause| respects_chains(clause, rel)) {
        return rel;
    }
    let links =
        program.add(format!("links_of_{}", program[rel].name), 2, Body::Clauses(Vec::new()));
    others
        .iter_mut()
        .flat_map(|it| &mut it.found)
        .filter(|it| it.rel == rel)
        .for_each(|it| it.rel = links);
    program[links].body = Body::Clauses(others);
    let [x, y, z] = [0, 1, 2].map(var);
    let source = &chains[0].source;
    program[rel].body = Body::Clauses(vec![
        Clause::new(&[x, y], [links.of(&[x, y])], source),
        Clause::new(&[x, z], [rel.of(&[x, y]), links.of(&[y, z])], source),
    ]);
    links
}

/// Rewrites a relation whose only recursion is symmetry as the union of its two directions.
fn unfold_symmetry(program: &mut Program, rel: Rel) {
    let (turns, others): (Vec<_>, Vec<_>) = program[rel]
        .clauses()
        .iter()
        .cloned()
        .partition(|clause| copied(clause) == Some((rel, true)));
    if turns.is_empty()
        || others.iter().flat_map(Clause::literals).any(|literal| literal.rel == rel)
    {
        return;
    }
    let half = program.add(format!("one_way_{}", program[rel].name), 2, Body::Clauses(others));
    let [x, y] = [0, 1].map(var);
    let both =
        [[x, y], [y, x]].map(|pair| Clause::new(&[x, y], [half.of(&pair)], &turns[0].source));
    program[rel].body = Body::Clauses(both.into());
}

fn check(program: &Program, group: &[Rel]) -> Exported {
    let component: FxHashSet<_> = group.iter().collect();
    for clause in group.iter().flat_map(|&rel| program[rel].clauses()) {
        let again = clause.found.iter().filter(|literal| component.contains(&literal.rel)).count();
        let why = if clause.absent.iter().any(|literal| component.contains(&literal.rel)) {
            "what its `unless` reads depends on its own conclusion"
        } else if again > 1 {
            "its recursion is not linear, since more than one of its steps depends on its own conclusion"
        } else if again == 1
            && clause.head.iter().any(|&arg| arg.as_const().is_none() && !clause.joins(arg))
        {
            "its recursion computes new numbers, so the view might never end"
        } else {
            continue;
        };
        return Err(unsupported(&clause.source, why));
    }
    Ok(())
}
