//! Random theories, with questions about them.

use super::formula::{Element, Formula, Quantifier, Relation, Slot, Term};
use super::random_formulas::Generator;
use super::statement::{Facet, Rule, Statement};
use super::worlds::tuples;
use crate::testing::properties::programs::dice::Dice;

/// What a theory is made of.
#[derive(Clone, Copy, PartialEq)]
pub enum Mix {
    /// Each slot is defined from those before it, by a biconditional or by its clauses.
    Definitions,
    /// Some slots are defined, and there are other axioms.
    Axioms,
    /// There are also facts, rules, sets, facets, unknowns and assumptions.
    Frames,
    /// Facts and recursive rules, with `complete` slots.
    Complete,
}

#[derive(Clone)]
pub struct Case {
    pub theory: Vec<Statement>,
    pub questions: Vec<Formula>,
}

const fn slot(name: &'static str, arity: usize) -> Slot {
    Slot { name, arity }
}

const SLOTS: [Slot; 7] = [
    slot("p", 1),
    slot("e", 2),
    slot("q", 1),
    slot("f", 2),
    slot("z", 0),
    slot("g", 2),
    slot("t", 3),
];

impl Case {
    pub fn random(mix: Mix, seed: u64) -> Self {
        let mut generator = Generator::new(mix, Dice::many_from_seed(seed, 4096));
        let mut theory = generator.preamble(mix);
        match mix {
            Mix::Definitions => theory.extend(generator.definitions(SLOTS.len())),
            Mix::Axioms => {
                let defined = generator.dice.below(generator.slots.len());
                theory.extend(generator.definitions(defined));
                theory.extend((0..=generator.dice.below(3)).map(|_| generator.axiom()));
            }
            Mix::Frames | Mix::Complete => {
                for slot in generator.slots.clone() {
                    theory.extend(generator.declaration(slot, mix));
                }
                let defined = usize::from(generator.dice.one_in(5));
                theory.extend(generator.definitions(defined));
                theory
                    .extend((0..2 + generator.dice.below(7)).map(|_| generator.any_statement(mix)));
            }
        }
        if mix != Mix::Definitions {
            theory.extend(
                (0..generator.dice.pick(&[0, 0, 0, 0, 1, 2]))
                    .map(|_| Statement::Assume(generator.fact())),
            );
        }
        Self { theory, questions: (0..5).map(|_| generator.question()).collect() }
    }

    /// Returns each case that lacks one of this case's questions or statements.
    pub fn smaller(&self) -> impl Iterator<Item = Self> + use<> {
        fn without<T: Clone>(items: &[T], at: usize) -> Vec<T> {
            [&items[..at], &items[at + 1..]].concat()
        }
        let Self { theory, questions } = self;
        let asked = (0..questions.len())
            .map(|at| Self { theory: theory.clone(), questions: without(questions, at) });
        let told = (0..theory.len())
            .map(|at| Self { theory: without(theory, at), questions: questions.clone() });
        asked.chain(told).collect::<Vec<_>>().into_iter()
    }
}

impl Generator {
    pub(super) fn new(mix: Mix, mut dice: Dice) -> Self {
        use Element::{Name, Number};
        let all = dice.weighted(&[
            (3, [Name("a"), Name("b"), Name("c"), Name("d")]),
            (1, [Number(1), Number(2), Number(3), Number(0)]),
            (1, [Number(1), Name("a"), Number(2), Name("b")]),
        ]);
        let sets = if mix == Mix::Definitions {
            dice.pick(&[0, 0, 1])
        } else {
            dice.pick(&[0, 0, 1, 1, 2])
        };
        let isa = sets > 0 && dice.one_in(2);
        let size: usize = if isa { 2 } else { dice.pick(&[2, 3, 3, 3, 4]) };
        // Brute force can afford more atoms if definitions settle them.
        let mut room: usize = if matches!(mix, Mix::Definitions | Mix::Complete) { 40 } else { 22 };
        let mut slots = SLOTS.to_vec();
        slots.retain(|slot| {
            let left = room.checked_sub((size + if isa { sets } else { 0 }).pow(slot.arity as u32));
            left.filter(|_| slot.name == "p" || !dice.one_in(4)).map(|left| room = left).is_some()
        });
        let turn = dice.below(slots.len());
        slots.rotate_left(turn);
        let unknowns = if mix == Mix::Definitions {
            dice.below(8) / 7
        } else {
            dice.pick(&[0, 0, 0, 0, 1, 1, 2])
        };
        let sets = ["S", "T"][..sets].to_vec();
        let unknowns = ["U", "V"][..unknowns].to_vec();
        Self {
            dice,
            elements: all[..size].to_vec(),
            slots,
            sets,
            isa,
            unknowns,
            functions: Vec::new(),
        }
    }

    pub(super) fn preamble(&mut self, mix: Mix) -> Vec<Statement> {
        let mut preamble: Vec<_> = self.unknowns.iter().copied().map(Statement::Unknown).collect();
        for set in self.sets.clone() {
            if mix == Mix::Definitions || !self.dice.one_in(3) {
                let sure = self.dice.pick(&self.elements);
                let members =
                    self.elements.iter().copied().filter(|&it| it == sure || !self.dice.one_in(3));
                preamble.push(Statement::Set(set, members.collect()));
            }
        }
        if self.dice.one_in(6) {
            preamble.push(Statement::DomainOpen(if self.elements.len() == 2 {
                1 + self.dice.below(2)
            } else {
                1
            }));
        }
        preamble
    }

    /// Writes definitions for the first `count` slots, with the axioms partly shuffled.
    fn definitions(&mut self, count: usize) -> Vec<Statement> {
        let slots = self.slots.clone();
        let mut axioms = Vec::new();
        for (at, &slot) in slots.iter().enumerate().take(count) {
            // Occasionally the axioms only look like a definition, because they are circular.
            self.slots = slots[..if self.dice.one_in(12) { slots.len() } else { at }].to_vec();
            let mut its = self.definition(slot);
            // Occasionally a part of the definition is left out.
            if its.len() > 1 && self.dice.one_in(8) {
                its.remove(self.dice.below(its.len()));
            }
            for axiom in its {
                let place = if self.dice.one_in(4) {
                    self.dice.below(axioms.len() + 1)
                } else {
                    axioms.len()
                };
                axioms.insert(place, Statement::Axiom(axiom.closed()));
            }
        }
        self.slots = slots;
        axioms
    }

    fn definition(&mut self, slot: Slot) -> Vec<Formula> {
        let mut head = slot.on(0..slot.arity);
        if self.dice.one_in(16) {
            // This head covers only some tuples.
            head = Formula::Atom(slot, (0..slot.arity).map(|_| self.plain(slot.arity)).collect());
        }
        let head = self.signed(12, head);
        let body = if self.slots.is_empty() || self.dice.one_in(4) {
            let rows = tuples(&self.elements, slot.arity)
                .into_iter()
                .filter(|_| self.dice.below(5) < 2)
                .take(6);
            let row = |row: Vec<_>| {
                Formula::And(
                    row.into_iter().enumerate().map(|(at, it)| Formula::equal(at, it)).collect(),
                )
            };
            Formula::Or(rows.map(row).collect())
        } else {
            self.formula(slot.arity, 2)
        };
        let either = |first: Formula, rest: &[Formula]| Formula::Or([&[first], rest].concat());
        let denials = |parts: &[Formula]| parts.iter().map(denial).collect::<Vec<_>>();
        match (self.dice.below(6), &body) {
            (0, _) => vec![body.iff(head)],
            (1, _) => vec![head.clone().implies(body.clone()), body.implies(head)],
            (2..4, Formula::Or(cases)) => {
                let enough = denials(cases).into_iter().map(|case| either(head.clone(), &[case]));
                enough.chain([either(head.clone().negated(), cases)]).collect()
            }
            (2..4, Formula::And(needs)) => {
                let needed =
                    needs.iter().map(|need| either(need.clone(), &[head.clone().negated()]));
                needed.chain([either(head.clone(), &denials(needs))]).collect()
            }
            _ => vec![head.iff(body)],
        }
    }

    fn axiom(&mut self) -> Statement {
        Statement::Axiom(match self.dice.below(5) {
            0 => self.formula(0, 2),
            1 => self.quantified(0, 2),
            2 => {
                let over = vec![(0, self.maybe_set(2))];
                Formula::Quantified(
                    Quantifier::ForAll,
                    over,
                    self.leaf(1).implies(self.formula(1, 1)).into(),
                )
            }
            _ => Formula::Or((0..2 + self.dice.below(2)).map(|_| self.leaf(2)).collect()).closed(),
        })
    }

    pub(super) fn declaration(&mut self, slot: Slot, mix: Mix) -> Option<Statement> {
        use Facet::*;
        let sets: Vec<_> = (0..slot.arity)
            .map(|_| self.maybe_set(if mix == Mix::Frames { 2 } else { 6 }))
            .collect();
        let mut facets = Vec::new();
        if slot.arity == 2 {
            let mut choices = vec![
                Symmetric,
                Transitive,
                Transitive,
                Asymmetric,
                Irreflexive,
                Single,
                Distinct,
                Total,
            ];
            for &other in self.slots.iter().filter(|other| other.arity == 2 && **other != slot) {
                choices.extend([Inverse(other), Implies(other), Implies(other)]);
            }
            facets = match self.dice.below(if mix == Mix::Frames { 8 } else { 24 }) {
                0 => vec![OneToOne],
                1 | 2 => vec![Single, Total],
                _ => Vec::new(),
            };
            self.functions.extend((!facets.is_empty()).then_some(slot));
            for _ in 0..2 {
                facets.extend(self.maybe(3, &choices).filter(|facet| !facets.contains(facet)));
            }
        }
        if slot.arity > 2 {
            facets.extend([Single, Total].into_iter().filter(|_| self.dice.one_in(3)));
        }
        facets.extend((mix == Mix::Complete && !self.dice.one_in(3)).then_some(Complete));
        (!facets.is_empty() || sets.iter().any(Option::is_some))
            .then_some(Statement::Slot(slot, sets, facets))
    }

    pub(super) fn fact(&mut self) -> Formula {
        let atom = match self.maybe(6, &self.unknowns.clone()) {
            Some(unknown) => Formula::Same([Term::Unknown(unknown), self.plain(0)]),
            None => self.atom(|it| it.plain(0)),
        };
        self.signed(4, atom)
    }

    pub(super) fn any_statement(&mut self, mix: Mix) -> Statement {
        match self.dice.below(if mix == Mix::Frames { 14 } else { 12 }) {
            0..5 => Statement::Fact(self.fact()),
            5..10 => Statement::Rule(self.rule()),
            10 | 12 if self.isa => {
                let [one, other] = self.dice.pick(&[["S", "T"], ["T", "S"]]);
                if self.dice.one_in(3) {
                    Statement::Disjoint(one, other)
                } else {
                    Statement::Subset(one, other)
                }
            }
            10 => Statement::Fact(self.fact()),
            _ => self.axiom(),
        }
    }

    /// Writes a literal whose frame is bound. Its values may bind more variables.
    pub(super) fn step(&mut self, scope: &mut usize) -> Formula {
        let mut is_frame = true;
        let atom = self.atom(|it| {
            if std::mem::take(&mut is_frame) || *scope >= 3 || it.dice.one_in(3) {
                return it.plain(*scope);
            }
            *scope += 1;
            Term::Var(*scope - 1)
        });
        self.signed(6, atom)
    }

    pub(super) fn rule(&mut self) -> Rule {
        let if_added = self.dice.one_in(2);
        let (mut scope, mut body) = (1, Vec::new());
        for _ in 0..self.dice.pick(&[1, 1, 2, 2, 3]) {
            body.push(self.step(&mut scope));
        }
        if self.dice.one_in(5) {
            body.push(Formula::Compare(self.relation(), [self.plain(scope), self.plain(scope)]));
        }
        let mut conclusions = Vec::new();
        for _ in 0..1 + usize::from(if_added && self.dice.one_in(4)) {
            let atom = self.atom(|it| it.plain(scope));
            conclusions.push(self.signed(8, atom));
        }
        if if_added && self.dice.one_in(12) {
            conclusions = vec![Formula::Truth(false)];
        }
        let key = if if_added { &body[0] } else { &conclusions[0] };
        let frame = key.parts().first().unwrap_or(key).terms().first().cloned();
        // The key must bind the first variable, so a rule in which it does not is drawn again.
        if frame != Some(Term::Var(0)) && !self.dice.is_spent() {
            return self.rule();
        }
        Rule { if_added, set: frame.zip(self.maybe_set(5)), body, conclusions, known: None }
    }

    fn question(&mut self) -> Formula {
        let scope = self.dice.pick(&[0, 0, 0, 1, 1, 2]);
        match self.dice.below(3) {
            0 => {
                let atom = self.atom(|it| it.plain(scope));
                self.signed(3, atom)
            }
            depth => self.formula(scope, depth),
        }
    }
}

/// Returns the negation of a formula, as it would be written in a clause.
fn denial(formula: &Formula) -> Formula {
    match formula {
        Formula::And(parts) => Formula::Or(parts.iter().map(denial).collect()),
        Formula::Compare(Relation::Equal, sides @ [Term::Var(_), Term::Const(_)]) => {
            Formula::Compare(Relation::Unequal, sides.clone())
        }
        other => other.clone().negated(),
    }
}
