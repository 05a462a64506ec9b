//! The status of a random TPTP problem agrees with a search through all its interpretations.
//!
//! Problems have three constants and two variables. With one unary predicate, two variables cannot
//! tell two unnamed elements of a kind from more, so seven elements are enough for a model. Clauses
//! need no more elements than constants.

use std::fmt;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::harness::{Reached, hold};
use crate::formats::tptp::{Szs, solve_text};

const VARIABLES: usize = 2;
type Terms = [&'static str; 5];
const WORDS: Terms = ["X", "Y", "a", "'b'", "p"];
const OBJECTS: Terms = ["X", "Y", "a", "\"a\"", "\"b\""];

/// A formula, in which each term is a position in `Terms`.
#[derive(Clone, Debug)]
enum Tree {
    Truth(bool),
    /// `p`, with no arguments or with the problem's arity.
    P(Vec<usize>),
    Equal(usize, usize),
    Not(Box<Tree>),
    Binary(&'static str, Box<Tree>, Box<Tree>),
    Quantified(char, usize, Box<Tree>),
}

#[derive(Clone)]
struct Problem {
    terms: Terms,
    arity: usize,
    clausal: bool,
    axioms: Vec<Tree>,
    conjectures: Vec<Tree>,
}

struct World {
    size: usize,
    /// The interpretation of `p`. Bit 0 is for `p` without arguments, and each later bit is for one
    /// tuple.
    truths: u32,
}

impl Tree {
    fn holds(&self, world: &World, values: [usize; 5]) -> bool {
        match self {
            Self::Truth(truth) => *truth,
            Self::P(terms) if terms.is_empty() => world.truths & 1 == 1,
            Self::P(terms) => {
                world.truths >> terms.iter().fold(0, |at, &it| at * world.size + values[it]) & 2
                    == 2
            }
            Self::Equal(a, b) => values[*a] == values[*b],
            Self::Not(inner) => !inner.holds(world, values),
            Self::Binary(connective, a, b) => {
                match (*connective, a.holds(world, values), b.holds(world, values)) {
                    ("&", a, b) => a && b,
                    ("|", a, b) => a || b,
                    ("=>", a, b) => !a || b,
                    ("<=", a, b) => a || !b,
                    ("<=>", a, b) => a == b,
                    ("<~>", a, b) => a != b,
                    ("~|", a, b) => !a && !b,
                    (_, a, b) => !a || !b,
                }
            }
            Self::Quantified(sign, variable, body) => {
                let holds_of = |thing| {
                    let mut values = values;
                    values[*variable] = thing;
                    body.holds(world, values)
                };
                if *sign == '!' {
                    (0..world.size).all(holds_of)
                } else {
                    (0..world.size).any(holds_of)
                }
            }
        }
    }

    fn replace_equality(&mut self) {
        match self {
            Self::Truth(_) | Self::P(_) => {}
            Self::Equal(a, b) => *self = Self::P(vec![*a, *b]),
            Self::Not(inner) | Self::Quantified(_, _, inner) => inner.replace_equality(),
            Self::Binary(_, a, b) => [a, b].into_iter().for_each(|side| side.replace_equality()),
        }
    }

    fn text(&self, problem: &Problem) -> String {
        let text = |tree: &Self| tree.text(problem);
        let terms = problem.terms;
        match self {
            Self::Truth(truth) => format!("${truth}"),
            Self::P(args) if args.is_empty() => "p".into(),
            Self::P(args) => {
                format!("p({})", Vec::from_iter(args.iter().map(|&at| terms[at])).join(","))
            }
            Self::Equal(a, b) => format!("{} = {}", terms[*a], terms[*b]),
            Self::Not(inner) => match **inner {
                Self::Equal(a, b) if a <= b => format!("{} != {}", terms[a], terms[b]),
                _ => format!("~ {}", text(inner)),
            },
            Self::Binary(connective, a, b) => format!("({} {connective} {})", text(a), text(b)),
            Self::Quantified(_, _, body) if problem.clausal => text(body),
            Self::Quantified(sign, variable, body) => {
                format!("{sign} [{}] : {}", terms[*variable], text(body))
            }
        }
    }
}

impl fmt::Debug for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let language = if self.clausal { "cnf" } else { "fof" };
        for (role, trees) in [("axiom", &self.axioms), ("conjecture", &self.conjectures)] {
            trees
                .iter()
                .try_for_each(|tree| writeln!(f, "{language}(f, {role}, {}).", tree.text(self)))?;
        }
        Ok(())
    }
}

impl Problem {
    fn has_model(&self, most: usize) -> bool {
        let text = format!("{self:?}");
        let has_objects = text.contains(OBJECTS[3]) && text.contains(OBJECTS[4]);
        // Up to a renaming of the elements, these are all the ways to interpret the three
        // constants.
        let namings = [[0, 0, 0], [0, 0, 1], [0, 1, 0], [0, 1, 1], [0, 1, 2]];
        let mut cases = (1..=most).flat_map(|size| namings.map(|naming| (size, naming)));
        cases.any(|(size, [a, b, c])| {
            let is_model = |truths| {
                let holds = |tree: &Tree| tree.holds(&World { size, truths }, [0, 0, a, b, c]);
                self.axioms.iter().all(holds)
                    && (self.conjectures.is_empty() || !self.conjectures.iter().all(holds))
            };
            b.max(c) < size
                && !(has_objects && b == c)
                && (0..2 << size.pow(self.arity as u32)).any(is_model)
        })
    }

    fn check(&self, most: usize, is_enough: bool) -> Result<Reached, String> {
        let status = solve_text(&format!("{self:?}")).unwrap_or_else(|refusal| refusal.status);
        let has_model = self.has_model(most);
        let state = match (status, self.conjectures.is_empty()) {
            (Szs::Satisfiable, true) | (Szs::CounterSatisfiable, false)
                if has_model || !is_enough =>
            {
                "a model"
            }
            (Szs::Unsatisfiable, true) | (Szs::Theorem, false) if !has_model => "no model",
            (Szs::GaveUp, _) if !has_model && !self.clausal => "gave up",
            _ => {
                return Err(format!("{status}, but a model of at most {most} things: {has_model}"));
            }
        };
        Ok(Reached::from([state]))
    }
}

fn literal(arity: usize) -> impl Strategy<Value = Tree> {
    let term = || prop_oneof![0..VARIABLES, 0..WORDS.len()];
    let atom = prop_oneof![
        8 => vec(term(), arity).prop_map(Tree::P),
        6 => (term(), term()).prop_map(|(a, b)| Tree::Equal(a, b)),
        2 => Just(Tree::P(Vec::new())),
        1 => any::<bool>().prop_map(Tree::Truth),
    ];
    (atom, any::<bool>())
        .prop_map(|(atom, positive)| if positive { atom } else { Tree::Not(atom.into()) })
}

fn closed([x, y]: [char; VARIABLES], body: Tree) -> Tree {
    Tree::Quantified(x, 0, Tree::Quantified(y, 1, body.into()).into())
}

fn formulas(arity: usize) -> impl Strategy<Value = Problem> {
    let sign = || select(&['!', '?'][..]);
    let body = literal(arity).prop_recursive(3, 12, 2, move |inner| {
        let connective = select(&["&", "|", "=>", "<=", "<=>", "<~>", "~|", "~&"][..]);
        prop_oneof![
            4 => (connective, inner.clone(), inner.clone()).prop_map(|(it, a, b)| Tree::Binary(it, a.into(), b.into())),
            2 => (sign(), 0..VARIABLES, inner.clone()).prop_map(|(sign, it, body)| Tree::Quantified(sign, it, body.into())),
            1 => inner.prop_map(|inner| Tree::Not(inner.into())),
        ]
    });
    let sentence = ([sign(), sign()], body).prop_map(|(signs, body)| closed(signs, body)).boxed();
    (select(&[WORDS, OBJECTS][..]), vec(sentence.clone(), 0..4), vec(sentence, 0..3)).prop_map(
        move |(terms, axioms, conjectures)| Problem {
            terms,
            arity,
            clausal: false,
            axioms,
            conjectures,
        },
    )
}

fn clauses() -> impl Strategy<Value = Problem> {
    let or = |a: Tree, b: Tree| Tree::Binary("|", a.into(), b.into());
    let clause = vec(literal(2), 1..4)
        .prop_map(move |all| closed(['!'; 2], all.into_iter().reduce(or).unwrap()));
    let problem = |(terms, axioms)| Problem {
        terms,
        arity: 2,
        clausal: true,
        axioms,
        conjectures: Vec::new(),
    };
    (select(&[WORDS, OBJECTS][..]), vec(clause, 1..8)).prop_map(problem)
}

const BOTH: &[&str] = &["a model", "no model"];

#[test]
fn clauses_get_their_status() {
    hold(300, &clauses(), BOTH, |problem| problem.check(3, true));
}

#[test]
fn a_coarse_model_is_a_model() {
    let too_wide = format!("cnf(w, axiom, wide({})).", ["c"; 33].join(","));
    hold(300, &clauses(), &["found", "no model"], |mut problem| {
        // Equality would rule out coarse models, so it is replaced by `p`.
        problem.axioms.iter_mut().for_each(Tree::replace_equality);
        match (
            solve_text(&format!("{problem:?}{too_wide}")).unwrap_or_else(|it| it.status),
            problem.has_model(3),
        ) {
            (Szs::Satisfiable, true) => Ok(["found"].into()),
            (Szs::Unsatisfiable, false) => Ok(["no model"].into()),
            (Szs::GaveUp, has_model) => Ok([if has_model { "missed" } else { "no model" }].into()),
            (status, has_model) => Err(format!("{status}, but a model: {has_model}")),
        }
    });
}

#[test]
fn monadic_formulas_get_no_wrong_status() {
    hold(300, &formulas(1), BOTH, |problem| problem.check(7, true));
}

#[test]
fn a_small_model_of_a_relation_is_never_missed() {
    hold(150, &formulas(2), BOTH, |problem| problem.check(3, false));
}
