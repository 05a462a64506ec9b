//! Random statements of each kind.

use super::path::Writer;
use super::vocabulary::{Forms, Sort};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Fact,
    Facts,
    TellPath,
    IfAdded,
    IfNeeded,
    Question,
    Aggregate,
    Suppose,
    /// The statements from an `assume` to its `discharge`.
    Assumption,
    Partition,
    Declaration,
    Mistake,
    /// A repeat of an earlier passage.
    Repeat,
}

const MISTAKES: [&str; 9] = [
    "discharge.",
    "ask p(?x, a).",
    "p(?x, ?y) <- q(?x, _).",
    "q(?x, ?y), p(?z, ?y) -> u(?x).",
    "u(a), wide(a).",
    "q(b, a), wide(a, b).",
    "u(b), p(a, b), n(a, 1 / 0).",
    "p(a, c), wide(a, b, c), u(c), not u(c).",
    "ask q(a, ?x), ?y = 9223372036854775807 + 1.",
];

const MISTAKES_IN_FULLER_FORMS: [&str; 9] = [
    "ask during(a, ?t).",
    "u(?x) <- (p(?x, _) or during(?x, _)).",
    "u(?x), (p(?x, ?y) or n(?x, _)) -> u(?y).",
    "ask (p(a, ?x) or u(a)), p(?x, ?y).",
    "ask ?y: (p(a, ?x), p(?x, ?y) or p(b, ?x)).",
    "ask p(a, ?x) by ?y.",
    "ask ?x not in {a, b}.",
    "u(?x) <- optional p(?x, ?y).",
    "ask ?x = max{?v: (n(a, ?v) or born(a, ?v) or ?v in {1, 2000-01-01})}.",
];

impl Writer {
    pub fn statements(&mut self, kind: Kind) -> Vec<String> {
        vec![match kind {
            Kind::Fact => format!("{}.", self.fact()),
            Kind::Facts => {
                format!(
                    "tell \"t{}\": {}, {}, {}.",
                    self.dice.below(3),
                    self.fact(),
                    self.fact(),
                    self.fact()
                )
            }
            Kind::TellPath => {
                format!("tell {}, {}.", self.steps(1, 2).join(", "), self.conclusion())
            }
            Kind::IfAdded => self.if_added(),
            Kind::IfNeeded => self.if_needed(),
            Kind::Question | Kind::Repeat => format!("ask {}.", self.question()),
            Kind::Aggregate => format!("ask {}.", self.aggregate()),
            Kind::Suppose if self.dice.one_in(2) => {
                format!("suppose {} ask {}.", self.fact(), self.question())
            }
            Kind::Suppose => format!("suppose {}.", self.fact()),
            Kind::Assumption => return self.assumption(),
            Kind::Partition => self.partition(),
            Kind::Declaration => self.declaration(),
            Kind::Mistake if self.forms != Forms::Core => {
                self.dice.pick(&MISTAKES_IN_FULLER_FORMS).into()
            }
            Kind::Mistake => self.dice.pick(&MISTAKES).into(),
        }]
    }

    fn assumption(&mut self) -> Vec<String> {
        let mut lines = vec![format!("assume {}.", self.fact())];
        let mut depth = 1;
        for _ in 0..self.dice.below(6) {
            match self.dice.below(10) {
                0..=3 => lines.extend(self.statements(Kind::Question)),
                4 | 5 => lines.extend(self.statements(Kind::Suppose)),
                6 => lines.extend(self.statements(Kind::Fact)),
                7 if depth > 1 => {
                    lines.push("discharge.".into());
                    depth -= 1;
                }
                _ => {
                    lines.push(format!("assume {}.", self.fact()));
                    depth += 1;
                }
            }
        }
        lines.extend(vec!["discharge.".to_owned(); depth]);
        lines
    }

    pub fn partition(&mut self) -> String {
        let name = self.dice.pick(&["east", "north", "west"]);
        let regions: Vec<_> = (0..=self.dice.below(3)).map(|_| self.region()).collect();
        format!("partition {name}: {}.", regions.join(", "))
    }

    fn region(&mut self) -> String {
        let slot = self.slot();
        let Some(&sort) = slot.sorts.first() else { return format!("{}(_)", slot.name) };
        match self.dice.below(8) {
            0..=3 => format!("{}(_)", slot.name),
            4 => format!("_({})", self.constant(sort)),
            5 => format!("{}({})", slot.name, self.constant(sort)),
            6 => format!("_(in {})", self.constant(Sort::Set)),
            _ => format!("{}(in {})", slot.name, self.constant(Sort::Set)),
        }
    }

    fn declaration(&mut self) -> String {
        let head = self.dice.pick(self.vocabulary.declarations);
        let name = head.strip_prefix("slot ").and_then(|rest| rest.split('(').next());
        let Some(&[frame, value]) =
            name.and_then(|name| self.vocabulary.slot(name)).map(|slot| slot.sorts)
        else {
            return format!("{head}.");
        };
        let facets: Vec<_> = (0..=self.dice.below(2)).map(|_| self.facet(frame, value)).collect();
        format!("{head}: {}.", facets.join(", "))
    }

    fn facet(&mut self, frame: Sort, value: Sort) -> String {
        let mut facets = ["single", "distinct", "total", "one_to_one"].map(String::from).to_vec();
        if frame == value {
            facets
                .extend(["symmetric", "transitive", "asymmetric", "irreflexive"].map(String::from));
        }
        for (word, sorts) in [("inverse", [value, frame]), ("implies", [frame, value])] {
            let slots = self.vocabulary.slots.iter().map(|(_, slot)| slot);
            let others: Vec<_> =
                slots.filter(|slot| slot.sorts == sorts && slot.name != "same").collect();
            if !others.is_empty() {
                facets.push(format!("{word} {}", self.dice.pick(&others).name));
            }
        }
        facets.swap_remove(self.dice.below(facets.len()))
    }
}
