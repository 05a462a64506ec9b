//! The shipped libraries agree with textbook algorithms: equality with congruence closure, lattices
//! with Whitman's test, and the grammar with CYK.

use proptest::prelude::*;

use super::{Dice, Term, base_with, expect};
use crate::testing::properties::harness::{Reached, hold};

/// Computes congruence closure naively, and returns true if the two sides are equal in it.
fn congruent(equations: &[[Term; 2]], sides: &[Term; 2]) -> bool {
    let mut terms: Vec<_> = equations
        .iter()
        .chain([sides])
        .flat_map(|pair| Term("", pair.to_vec()).subterms())
        .collect();
    terms.sort();
    terms.dedup();
    let place = |term: &Term| terms.binary_search(term).unwrap();
    let mut class: Vec<_> = (0..terms.len()).collect();
    let mut pending: Vec<_> = equations.iter().map(|[a, b]| (place(a), place(b))).collect();
    while let Some((a, b)) = pending.pop() {
        let from = class[a];
        let to = class[b];
        class.iter_mut().filter(|it| **it == from).for_each(|it| *it = to);
        let signature = |at: usize| {
            (terms[at].0, terms[at].1.iter().map(|arg| class[place(arg)]).collect::<Vec<_>>())
        };
        let signatures: Vec<_> = (0..terms.len()).map(signature).collect();
        let pairs = (0..terms.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
        pending.extend(
            pairs.filter(|&(a, b)| class[a] != class[b] && signatures[a] == signatures[b]).take(1),
        );
    }
    class[place(&sides[0])] == class[place(&sides[1])]
}

#[test]
fn equality_is_congruence_closure_under_change() {
    hold(40, &any::<u64>(), &["equal", "apart"], |seed| {
        let dice = &mut Dice::many_from_seed(seed, 2000);
        let mut reached = Reached::new();
        let pair = |dice: &mut Dice, depth| {
            [(); 2].map(|()| {
                Term::any(dice, &["a", "b", "c"], &[("f", 1), ("f", 1), ("g", 2), ("h", 3)], depth)
            })
        };
        let mut base = base_with("use equality")?;
        let mut equations = Vec::<[Term; 2]>::new();
        for _ in 0..8 {
            let told = pair(dice, 1);
            let change = match equations.pop_if(|_| dice.one_in(4)) {
                Some([a, b]) => format!("retract eq({a}, {b})"),
                None if equations.contains(&told) => continue,
                None => {
                    equations.push(told.clone());
                    format!("eq({}, {})", told[0], told[1])
                }
            };
            base.run(&change).map_err(|error| error.to_string())?;
            let sides = pair(dice, 2);
            let is_equal = expect(
                &mut base,
                &format!("eq({}, {})", sides[0], sides[1]),
                congruent(&equations, &sides),
            )?;
            reached.extend((sides[0] != sides[1]).then_some(if is_equal {
                "equal"
            } else {
                "apart"
            }));
        }
        Ok(reached)
    });
}

fn whitman(s: &Term, t: &Term) -> bool {
    match (s.0, t.0) {
        ("join", _) => s.1.iter().all(|part| whitman(part, t)),
        (_, "meet") => t.1.iter().all(|part| whitman(s, part)),
        _ => {
            s == t
                || s.1.iter().any(|part| whitman(part, t))
                || t.1.iter().any(|part| whitman(s, part))
        }
    }
}

#[test]
fn the_order_of_a_free_lattice_is_whitmans() {
    hold(40, &any::<u64>(), &["below", "not below"], |seed| {
        let dice = &mut Dice::many_from_seed(seed, 2000);
        let mut base = base_with("use lattice")?;
        let questions = (0..5).map(|_| {
            let [s, t] =
                [(); 2].map(|()| Term::any(dice, &["a", "b", "c"], &[("join", 2), ("meet", 2)], 3));
            Ok(if expect(&mut base, &format!("leq({s}, {t})"), whitman(&s, &t))? {
                "below"
            } else {
                "not below"
            })
        });
        questions.collect()
    });
}

/// Parses with the CYK algorithm. The categories are 0 to 3, and 0 is the start symbol.
fn cyk(words: &[[usize; 2]], splits: &[[usize; 3]], text: &[usize]) -> bool {
    let mut chart = vec![vec![[false; 4]; text.len() + 1]; text.len()];
    for (from, &word) in text.iter().enumerate().rev() {
        words.iter().filter(|it| it[1] == word).for_each(|it| chart[from][from + 1][it[0]] = true);
        for (to, middle) in
            (from + 2..=text.len()).flat_map(|to| (from + 1..to).map(move |middle| (to, middle)))
        {
            splits.iter().for_each(|&[a, b, c]| {
                chart[from][to][a] |= chart[from][middle][b] && chart[middle][to][c]
            });
        }
    }
    chart[0][text.len()][0]
}

#[test]
fn the_grammar_parses_as_cyk_does() {
    hold(40, &any::<u64>(), &["a long sentence", "no sentence"], |seed| {
        let dice = &mut Dice::many_from_seed(seed, 2000);
        let mut reached = Reached::new();
        let words: Vec<_> = (0..4).map(|_| [dice.below(4), dice.below(2)]).collect();
        let splits: Vec<_> = (0..7).map(|_| [(); 3].map(|()| dice.below(4))).collect();
        let facts = words.iter().map(|[c, w]| format!("word({c}, w{w}). "));
        let facts: String = facts
            .chain(splits.iter().map(|[a, b, c]| format!("splits({a}, {b}, {c}). ")))
            .collect();
        let mut base = base_with(&format!("use grammar. {facts}"))?;
        for length in 1..9 {
            let text: Vec<_> = (0..length).map(|_| dice.below(2)).collect();
            let list =
                text.iter().rfold("nil".to_owned(), |rest, word| format!("cons(w{word}, {rest})"));
            let parses =
                expect(&mut base, &format!("parses(0, {list})"), cyk(&words, &splits, &text))?;
            reached.extend((length > 4).then_some(if parses {
                "a long sentence"
            } else {
                "no sentence"
            }));
        }
        Ok(reached)
    });
}
