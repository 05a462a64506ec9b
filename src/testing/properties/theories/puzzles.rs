//! Random knowledge bases with clues and partitions. A question is a path, written as the
//! conjunction of its steps.

use super::formula::{Element, Formula, Name, Quantifier, Slot, Term};
use super::random_formulas::Generator;
use super::random_theories::{Case, Mix};
use super::statement::{Facet, Statement};
use super::worlds::tuples;
use crate::testing::properties::programs::dice::Dice;

#[derive(Clone, Copy, PartialEq)]
pub enum Genre {
    /// Facts and rules without negation, and partitions.
    Horn,
    /// Rules with negation, open and closed sets, all facets, unknowns, partitions and some clues.
    Frames,
    /// Facts and clues over puzzle slots, whose facets only count.
    Clues,
    /// The same as `Clues`, with `complete` slots.
    Complete,
    /// Clues with `of` and unknowns, over puzzle slots with any facets.
    Riddles,
    /// Many short clues, which need nested suppositions.
    Nested,
    /// The same as `Clues`, with `single` and `total` on a slot of three arguments.
    Wide,
    /// The same as `Wide`, with unknowns.
    WideRiddles,
}

fn members(theory: &[Statement], set: Option<Name>) -> Option<&Vec<Element>> {
    theory.iter().find_map(|it| match it {
        Statement::Set(name, members) if Some(*name) == set => Some(members),
        _ => None,
    })
}

/// Returns the atoms of the puzzle slots.
pub fn cells(theory: &[Statement]) -> Vec<Formula> {
    let mut cells = Vec::new();
    for statement in theory {
        let Statement::Slot(slot, sets, _) = statement else { continue };
        let Some(places) = sets.iter().map(|&set| members(theory, set)).collect::<Option<Vec<_>>>()
        else {
            continue;
        };
        let mut all: Vec<_> = places.iter().copied().flatten().copied().collect();
        all.sort_unstable();
        all.dedup();
        let fits =
            |row: &Vec<Element>| row.iter().zip(&places).all(|(it, place)| place.contains(it));
        let rows = tuples(&all, slot.arity).into_iter().filter(fits);
        cells.extend(
            rows.map(|row| Formula::Atom(*slot, row.into_iter().map(Term::Const).collect())),
        );
    }
    cells
}

impl Case {
    pub fn of_genre(genre: Genre, seed: u64) -> Self {
        let mut generator = Generator::new(Mix::Frames, Dice::many_from_seed(seed, 8192));
        let mut theory = match genre {
            Genre::Horn | Genre::Frames => generator.frames(genre),
            _ => generator.puzzle(genre),
        };
        if genre != Genre::Horn {
            theory.extend(
                (0..generator.dice.pick(&[0, 0, 0, 0, 1, 2]))
                    .map(|_| Statement::Assume(generator.fact())),
            );
        }
        let mut questions: Vec<_> = (0..3).map(|_| generator.path(genre)).collect();
        questions.push(Formula::And(Vec::new()));
        Self { theory, questions }
    }
}

fn positive(literal: &mut Formula) {
    if let Formula::Not(atom) = literal {
        *literal = (**atom).clone();
    }
}

impl Generator {
    fn frames(&mut self, genre: Genre) -> Vec<Statement> {
        if genre == Genre::Horn {
            self.unknowns.clear();
            self.slots.retain(|slot| slot.arity == 1 || slot.name == "e");
        }
        // Each unknown multiplies what may be supposed, so the vocabulary is kept small.
        self.slots.retain(|slot| slot.arity < 3);
        self.unknowns.truncate(if self.elements.len() == 2 && !self.isa { 2 } else { 1 });
        let mut theory = self.preamble(Mix::Frames);
        theory.retain(|it| !matches!(it, Statement::DomainOpen(_)) && genre != Genre::Horn);
        let closed: Vec<_> = self
            .sets
            .iter()
            .copied()
            .filter(|&set| members(&theory, Some(set)).is_some())
            .collect();
        for unknown in self.unknowns.clone() {
            let set = (!closed.is_empty() && !self.dice.one_in(4)).then(|| self.dice.pick(&closed));
            theory
                .extend(set.map(|set| Statement::Fact(Formula::Isa(Term::Unknown(unknown), set))));
        }
        for slot in self.slots.clone().into_iter().filter(|_| genre != Genre::Horn) {
            let Some(Statement::Slot(_, mut sets, mut facets)) =
                self.declaration(slot, Mix::Frames)
            else {
                continue;
            };
            let is_total = |facet: &Facet| matches!(facet, Facet::Total | Facet::OneToOne);
            if closed.is_empty() {
                facets.retain(|facet| !is_total(facet));
                self.functions.clear();
            } else if facets.iter().any(is_total) || self.dice.one_in(3) {
                sets.fill_with(|| Some(self.dice.pick(&closed)));
            }
            theory.push(Statement::Slot(slot, sets, facets));
        }
        for _ in 0..if genre == Genre::Horn { 16 } else { 4 } + self.dice.below(12) {
            let mut statement = match self.dice.below(8) {
                0 | 1 => self.partition(),
                2 | 3 => Statement::Rule(self.rule()),
                _ => self.any_statement(Mix::Frames),
            };
            match &mut statement {
                Statement::Axiom(_) | Statement::Disjoint(..) if genre == Genre::Horn => continue,
                Statement::Axiom(_) => statement = self.clue(&closed),
                Statement::Fact(fact) if genre == Genre::Horn => positive(fact),
                Statement::Rule(rule) => {
                    let is_literal = |at: &usize| !matches!(rule.body[*at], Formula::Compare(..));
                    let steps: Vec<_> =
                        (usize::from(rule.if_added)..rule.body.len()).filter(is_literal).collect();
                    rule.known = self.maybe(4, &steps);
                    if genre == Genre::Horn {
                        rule.body.iter_mut().chain(&mut rule.conclusions).for_each(positive);
                        if rule.conclusions == [Formula::Truth(false)] {
                            continue;
                        }
                    }
                }
                _ => {}
            }
            theory.push(statement);
        }
        theory
    }

    fn partition(&mut self) -> Statement {
        let slot = self.dice.pick(&self.slots).name;
        let frame = self.dice.pick(&self.elements);
        let region = match (self.dice.below(4), self.maybe_set(1)) {
            (0, Some(set)) => format!("_(in {set})"),
            (1, _) => format!("_({frame})"),
            (2, _) => format!("{slot}({frame})"),
            _ => format!("{slot}(_)"),
        };
        Statement::Partition(self.dice.pick(&["one", "two", "three"]), region)
    }

    fn puzzle(&mut self, genre: Genre) -> Vec<Statement> {
        self.elements.truncate(if genre == Genre::Nested { 2 } else { 3 });
        if self.elements.contains(&Element::Number(1)) {
            self.elements = (1..).map(Element::Number).take(self.elements.len()).collect();
        }
        self.slots =
            [("p", 1), ("e", 2), ("q", 1)].map(|(name, arity)| Slot { name, arity }).into();
        if matches!(genre, Genre::Wide | Genre::WideRiddles) {
            self.slots[1] = Slot { name: "t", arity: 3 };
        }
        self.sets = vec!["S", "S", "S", "T"];
        self.isa = false;
        self.unknowns.retain(|_| matches!(genre, Genre::Riddles | Genre::WideRiddles));
        let mut theory: Vec<_> = self.unknowns.iter().copied().map(Statement::Unknown).collect();
        theory.extend([
            Statement::Set("S", self.elements.clone()),
            Statement::Set("T", self.elements[1..].into()),
        ]);
        for slot in self.slots.clone() {
            use Facet::{Complete, Distinct, OneToOne, Single, Total};
            let facets = match (genre, slot.arity) {
                (Genre::Complete, _) if self.dice.one_in(2) => vec![Complete],
                (Genre::Riddles, _) => match self.declaration(slot, Mix::Frames) {
                    Some(Statement::Slot(_, _, facets)) => facets,
                    _ => Vec::new(),
                },
                (_, 2) => self
                    .dice
                    .pick(&[&[][..], &[], &[Single], &[Total], &[Distinct], &[OneToOne]])
                    .into(),
                (_, 3) => self.dice.pick(&[&[Single][..], &[Total], &[Single, Total]]).into(),
                _ => Vec::new(),
            };
            let odds = if slot.arity == 3 { 3 } else { 12 };
            let sets =
                (0..slot.arity).map(|_| Some(if self.dice.one_in(odds) { "T" } else { "S" }));
            theory.push(Statement::Slot(slot, sets.collect(), facets));
        }
        theory.extend(
            self.unknowns.iter().map(|it| Statement::Fact(Formula::Isa(Term::Unknown(it), "S"))),
        );
        let atoms = cells(&theory);
        for _ in
            0..if genre == Genre::Nested { atoms.len() * 3 / 2 } else { 3 + self.dice.below(8) }
        {
            theory.push(match genre {
                Genre::Nested => {
                    let [a, b, c] = [(); 3].map(|()| {
                        let atom = self.dice.pick(&Vec::from_iter(&atoms)).clone();
                        self.signed(2, atom)
                    });
                    Statement::Clue(if self.dice.one_in(2) {
                        a.iff(b.iff(c))
                    } else {
                        Formula::Or(vec![a, b, c])
                    })
                }
                _ if self.dice.one_in(3) => Statement::Fact(self.fact()),
                _ => self.clue(&self.sets.clone()),
            });
        }
        theory
    }

    fn clue(&mut self, closed: &[Name]) -> Statement {
        let mut formula = match self.dice.below(4) {
            _ if closed.is_empty() => Formula::Or(vec![self.leaf(0), self.leaf(0)]),
            0 => self.formula(0, 3),
            1 => self.quantified(0, 2),
            2 => {
                Formula::Quantified(Quantifier::ForAll, vec![(0, None)], self.formula(1, 2).into())
            }
            _ => Formula::Or(vec![self.leaf(0), self.formula(0, 1)]),
        };
        self.bound(&mut formula, closed);
        Statement::Clue(formula)
    }

    /// Gives each variable a closed set.
    fn bound(&mut self, formula: &mut Formula, closed: &[Name]) {
        match formula {
            Formula::Quantified(_, over, body) => {
                over.iter_mut().for_each(|(_, set)| *set = Some(self.dice.pick(closed)));
                self.bound(body, closed);
            }
            Formula::Not(inner) => self.bound(inner, closed),
            Formula::And(parts) | Formula::Or(parts) => {
                parts.iter_mut().for_each(|it| self.bound(it, closed))
            }
            Formula::Implies(sides) | Formula::Iff(sides) => {
                sides.iter_mut().for_each(|it| self.bound(it, closed))
            }
            _ => {}
        }
    }

    fn path(&mut self, genre: Genre) -> Formula {
        let mut scope = 0;
        let mut steps: Vec<_> =
            (0..self.dice.pick(&[1, 1, 1, 2])).map(|_| self.step(&mut scope)).collect();
        if genre == Genre::Horn {
            steps.iter_mut().for_each(positive);
        }
        if scope > 0 && self.dice.one_in(6) {
            steps.push(Formula::Compare(self.relation(), [Term::Var(0), self.plain(scope)]));
        }
        Formula::And(steps)
    }
}
