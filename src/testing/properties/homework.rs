//! `valid` and the verdicts of marking agree with an enumeration of the small structures.
//!
//! A `yes` must have no countermodel of up to two things. A `no` must come with a countermodel in
//! which the formula is false, and no smaller structure may be one.

use std::fmt;

use proptest::prelude::*;

use super::harness::{Reached, hold};
use crate::marking::{Allowance, Mark, Marker};
use crate::session::report::Topic;
use crate::session::{KnowledgeBase, Outcome, Source};
use crate::textbook::{Situation, Validity};

/// Two variables, and then two names.
const TERMS: [&str; 4] = ["x", "y", "m", "n"];
/// The spellings of each connective, from the tightest.
const CONNECTIVES: [[&str; 3]; 5] = [
    ["∧", "&", "and"],
    ["∨", "|", "or"],
    ["⊕", "xor", "⊕"],
    ["→", "->", "=>"],
    ["↔", "<->", "<=>"],
];

#[derive(Clone, Debug)]
enum Tree {
    /// The predicate is `Q`, `P` or `R`, by the number of its arguments.
    Atom(Vec<usize>),
    Equal(usize, usize),
    Not(Box<Tree>),
    Joined(usize, Box<[Tree; 2]>),
    /// The variable takes all values, or at least this many.
    Quantified(Option<usize>, usize, Box<Tree>),
}

/// A sentence, and which spelling of the connectives it is written in.
#[derive(Clone)]
struct Sentence(Tree, usize);

struct World<'a> {
    size: usize,
    holds: &'a dyn Fn(&[usize]) -> bool,
}

impl Tree {
    fn holds(&self, world: &World<'_>, values: [usize; 4]) -> bool {
        match self {
            Self::Atom(terms) => (world.holds)(&Vec::from_iter(terms.iter().map(|&it| values[it]))),
            Self::Equal(a, b) => values[*a] == values[*b],
            Self::Not(inner) => !inner.holds(world, values),
            Self::Joined(connective, sides) => {
                let [a, b] = sides.each_ref().map(|it| it.holds(world, values));
                [a && b, a || b, a != b, !a || b, a == b][*connective]
            }
            Self::Quantified(least, variable, body) => {
                let holds_of = |&thing: &usize| {
                    let mut values = values;
                    values[*variable] = thing;
                    body.holds(world, values)
                };
                (0..world.size).filter(holds_of).count() >= least.unwrap_or(world.size)
            }
        }
    }

    /// Puts a name in place of each variable that is not bound.
    fn closed(self, mut bound: [bool; 2]) -> Self {
        let term = |it: usize| if it < 2 && !bound[it] { it + 2 } else { it };
        match self {
            Self::Atom(terms) => Self::Atom(terms.into_iter().map(term).collect()),
            Self::Equal(a, b) => Self::Equal(term(a), term(b)),
            Self::Not(inner) => Self::Not(Box::new(inner.closed(bound))),
            Self::Joined(it, sides) => Self::Joined(it, Box::new(sides.map(|it| it.closed(bound)))),
            Self::Quantified(least, variable, body) => {
                bound[variable] = true;
                Self::Quantified(least, variable, Box::new(body.closed(bound)))
            }
        }
    }

    /// Writes the formula with only the brackets that it needs, where connectives looser than
    /// `room` may not stand.
    fn text(&self, style: usize, room: usize) -> String {
        match self {
            Self::Atom(terms) if terms.is_empty() => "Q".into(),
            Self::Atom(terms) => {
                let words: Vec<_> = terms.iter().map(|&it| TERMS[it]).collect();
                format!("{}({})", ["P", "R"][terms.len() - 1], words.join(", "))
            }
            Self::Equal(a, b) => format!("{} = {}", TERMS[*a], TERMS[*b]),
            Self::Not(inner) => format!("{}{}", ["¬", "~", "not "][style], inner.text(style, 0)),
            Self::Joined(connective, _) if *connective >= room => {
                format!("({})", self.text(style, usize::MAX))
            }
            Self::Joined(at, sides) => {
                let (left, right) = (sides[0].text(style, *at), sides[1].text(style, at + 1));
                format!("{left} {} {right}", CONNECTIVES[*at][style])
            }
            Self::Quantified(least, variable, body) => {
                let quantifier = match least {
                    None => ["∀", "forall ", "forall "][style],
                    Some(1) => ["∃", "exists ", "atleast 1 "][style],
                    Some(_) => "atleast 2 ",
                };
                format!("{quantifier}{} {}", TERMS[*variable], body.text(style, 0))
            }
        }
    }
}

impl fmt::Debug for Sentence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.text(self.1, usize::MAX))
    }
}

fn trees() -> impl Strategy<Value = Tree> {
    let term = || prop_oneof![3 => 0..2_usize, 1 => 2..4_usize];
    let leaf = prop_oneof![
        4 => proptest::collection::vec(term(), 0..3).prop_map(Tree::Atom),
        1 => (term(), term()).prop_map(|(a, b)| Tree::Equal(a, b)),
    ];
    leaf.prop_recursive(4, 12, 2, |inner| {
        let least = prop_oneof![4 => Just(None), 4 => Just(Some(1)), 1 => Just(Some(2))];
        prop_oneof![
            1 => inner.clone().prop_map(|it| Tree::Not(Box::new(it))),
            3 => (0..5_usize, [inner.clone(), inner.clone()])
                .prop_map(|(it, sides)| Tree::Joined(it, Box::new(sides))),
            3 => (least, 0..2_usize, inner)
                .prop_map(|(least, it, body)| Tree::Quantified(least, it, Box::new(body))),
        ]
    })
}

/// Makes a key and an answer, which often contains the key, so that every verdict comes up.
fn pairs() -> impl Strategy<Value = (Sentence, Sentence)> {
    (trees(), trees(), 0..5_usize, 0..3_usize).prop_map(|(key, other, relation, style)| {
        let [key, other] = [key, other].map(|it| it.closed([false; 2]));
        let answer = match relation {
            0 | 1 => Tree::Joined(relation, Box::new([key.clone(), other])),
            2 => Tree::Not(Box::new(Tree::Not(Box::new(key.clone())))),
            _ => other,
        };
        (Sentence(key, 0), Sentence(answer, style))
    })
}

/// Returns the size of the smallest structure in which a sentence is false, if it is at most 2.
fn smallest_countermodel(tree: &Tree) -> Option<usize> {
    (1..=2).find(|&size| {
        let fails = |(bits, names): (u32, usize)| {
            // Each tuple is numbered as in a heap, so that tuples of all lengths share the bits.
            let holds = |things: &[usize]| {
                bits >> things.iter().fold(0, |at, it| at * size + it + 1) & 1 == 1
            };
            !tree.holds(&World { size, holds: &holds }, [0, 0, names / size, names % size])
        };
        let tables = 0..1 << (1 + size + size * size);
        tables.flat_map(|bits| (0..size * size).map(move |names| (bits, names))).any(fails)
    })
}

fn is_true_in(tree: &Tree, shown: &Situation) -> bool {
    let thing = |name: &str| {
        let label = shown.aliases.iter().find(|it| it.0 == name).map_or(name, |it| &it.1);
        shown.domain.iter().position(|it| it == label).unwrap_or(0)
    };
    let holds = |things: &[usize]| match things {
        [] => shown.letters.contains(&("Q".into(), true)),
        _ => {
            let labels: Vec<_> = things.iter().map(|&it| &*shown.domain[it]).collect();
            shown.facts.contains(&format!(
                "{}({})",
                ["P", "R"][things.len() - 1],
                labels.join(", ")
            ))
        }
    };
    let world = World { size: shown.domain.len().max(1), holds: &holds };
    tree.holds(&world, [0, 0, thing("m"), thing("n")])
}

/// Asks `valid`, and checks its answer.
fn entails(premise: &Sentence, conclusion: &Sentence) -> Result<bool, String> {
    let tree = Tree::Joined(3, Box::new([premise.0.clone(), conclusion.0.clone()]));
    let statement = format!("valid true ∧ ({:?})", Sentence(tree.clone(), premise.1));
    let outcomes = KnowledgeBase::new().run(&statement).map_err(|it| it.to_string())?;
    let [Outcome::Report(report)] = &outcomes[..] else { return Err(format!("{outcomes:?}")) };
    let expected = smallest_countermodel(&tree);
    match &*report.0 {
        Topic::Validity(Validity::Valid) if expected.is_none() => Ok(true),
        Topic::Validity(Validity::Invalid(Some(found)))
            if !is_true_in(&tree, &found.situation)
                && Some(found.situation.domain.len().max(1)).filter(|&it| it <= 2) == expected =>
        {
            Ok(false)
        }
        other => Err(format!("{statement} gives {other:?}, but the smallest is {expected:?}")),
    }
}

#[test]
fn verdicts_agree_with_the_small_structures() {
    let wanted = ["right", "too strong", "too weak", "different", "several things"];
    hold(300, &pairs(), &wanted, |(key, answer)| {
        let expected = match (entails(&answer, &key)?, entails(&key, &answer)?) {
            (true, true) => "right",
            (true, false) => "too strong",
            (false, true) => "too weak",
            (false, false) => "different",
        };
        let sheet = Source::typed(&format!("exercise 1: \"It is so\" key {key:?}"));
        let mut marker = Marker::new(&sheet, KnowledgeBase::new, Allowance::default()).unwrap();
        let (marks, _) = marker.mark(Ok(Source::typed(&format!("answer 1: {answer:?}."))));
        let mut reached = Reached::from([expected]);
        let is_shown = match &marks[0] {
            Mark::Compared(it) if let Some(parting) = &it.parting => {
                reached.extend((parting.situation.domain.len() > 1).then_some("several things"));
                let truths = [&answer, &key].map(|it| is_true_in(&it.0, &parting.situation));
                truths == [parting.answer_holds, !parting.answer_holds]
            }
            _ => expected == "right",
        };
        match is_shown && marks[0].verdict().name() == expected {
            true => Ok(reached),
            false => Err(format!("expected {expected}, found {marks:?}")),
        }
    });
}

#[test]
fn a_printed_formula_means_what_was_written() {
    hold(200, &pairs(), &[], |(_, written)| {
        let line = format!("answer 1: {written:?}");
        let printed = super::harness::parse(&line).to_string();
        let again = super::harness::parse(&printed).textbook_formula().unwrap().to_string();
        let same = format!("valid true ∧ (({written:?}) ↔ ({again}))");
        match KnowledgeBase::new().run(&same).map(|it| format!("{it:?}")) {
            Ok(found) if printed.contains(&again) && !found.contains("Invalid") => {
                Ok(Reached::new())
            }
            other => Err(format!("{printed} gives {other:?}")),
        }
    });
}
