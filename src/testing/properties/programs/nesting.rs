//! Random steps that hold other steps: `or`, `unless` over a path, `optional` and aggregates.

use super::path::Writer;
use super::vocabulary::Sort::{self, Date, Number, Spare, Thing};
use super::vocabulary::Vocabulary;

const MOST_DEPTH: usize = 2;

/// What the steps at one point of a statement may use.
#[derive(Clone, Copy, Default)]
pub struct Reach {
    /// The vocabularies of the literals. If there are none, the writer keeps the one it has. Only
    /// the first is read by `known`.
    pub read: &'static [&'static Vocabulary],
    /// The vocabularies beneath an `unless`, or an aggregate of a rule. If there are none, those
    /// steps are not written.
    pub denied: &'static [&'static Vocabulary],
    /// True in a rule, and beneath `unless`.
    pub is_in_rule: bool,
    pub depth: usize,
}

impl Writer {
    /// Writes a step of any kind that is within reach.
    pub fn any_step(&mut self) -> String {
        let Reach { read, denied, is_in_rule, depth } = self.reach;
        let nests = depth < MOST_DEPTH;
        self.look_among(read);
        match self.dice.below(24) {
            8 => {
                self.look_among(&read[..read.len().min(1)]);
                self.look_up()
            }
            9 | 10 => self.comparison(),
            11 | 12 => self.test(),
            13 => self.among(),
            14..=16 if nests => self.disjunction(),
            17..=19 if nests && !denied.is_empty() => self.unless(),
            20 | 21 if nests && !(is_in_rule && denied.is_empty()) => self.total(),
            22 | 23 if nests && !is_in_rule => self.optional(),
            22 if nests && !denied.is_empty() => self.total(),
            _ => self.pattern(),
        }
    }

    fn look_among(&mut self, vocabularies: &[&'static Vocabulary]) {
        if !vocabularies.is_empty() {
            self.vocabulary = self.dice.pick(vocabularies);
        }
    }

    fn within<T>(&mut self, reach: Reach, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.reach, Reach { depth: reach.depth + 1, ..reach });
        let written = write(self);
        self.reach = outer;
        written
    }

    /// Writes an `or` of the paths that `branch` gives. What they bind stays local, and its names
    /// are used again, both in the next branch and after the step.
    pub fn branches(&mut self, mut branch: impl FnMut(&mut Self) -> String) -> String {
        let (outer, count) = (self.bound.len(), 2 + usize::from(self.dice.one_in(4)));
        let mut used = outer;
        let mut written = Vec::new();
        for at in 1..=count {
            self.bound.truncate(outer);
            // The last branch avoids the names of the others, so that none is bound by them all.
            self.bound.resize(if at == count { used } else { outer }, Spare);
            written.push(branch(self));
            used = used.max(self.bound.len());
        }
        self.bound.truncate(outer);
        format!("({})", written.join(" or "))
    }

    fn disjunction(&mut self) -> String {
        self.within(self.reach, |writer| {
            if writer.dice.one_in(2) {
                return writer.branches(|writer| writer.steps(1, 2).join(", "));
            }
            let (sort, place) = (writer.dice.pick(&[Thing, Number, Date]), writer.bound.len());
            let shared = writer.fresh(sort);
            writer.branches(|writer| {
                writer.bound[place] = Spare;
                let mut steps = writer.steps(0, 1);
                steps.push(writer.binding(&shared, sort));
                writer.bound[place] = sort;
                if writer.dice.one_in(3) {
                    steps.push(writer.any_step());
                }
                steps.join(", ")
            })
        })
    }

    /// Writes a step that binds this variable, and no other.
    pub fn binding(&mut self, variable: &str, sort: Sort) -> String {
        self.look_among(self.reach.read);
        let visible = self.bound.len();
        let slots = self.vocabulary.slots.iter().map(|&(_, slot)| slot);
        let fitting: Vec<_> =
            slots.filter(|it| it.sorts == [Thing, sort] && it.given.is_none()).collect();
        match self.dice.below(6) {
            0..=3 if !fitting.is_empty() => {
                let slot = self.dice.pick(&fitting);
                format!("{}({}, {variable})", slot.name, self.given(Thing, visible))
            }
            0..=2 | 4 => format!("{variable} in {}", self.members(sort)),
            _ => format!("{variable} = {}", self.value(sort, visible)),
        }
    }

    /// Writes a step that binds a new variable, and returns that too.
    pub fn new_binding(&mut self, sort: Sort) -> (String, String) {
        let (place, variable) = (self.bound.len(), self.fresh(Spare));
        let step = self.binding(&variable, sort);
        self.bound[place] = sort;
        (variable, step)
    }

    fn unless(&mut self) -> String {
        let outer = self.bound.len();
        let reach = Reach { read: self.reach.denied, is_in_rule: true, ..self.reach };
        let path = self.within(reach, |writer| writer.steps(1, 3));
        self.bound.truncate(outer);
        format!("unless ({})", path.join(", "))
    }

    fn optional(&mut self) -> String {
        self.within(self.reach, |writer| {
            let sort = writer.dice.pick(&[Thing, Number, Date]);
            let (variable, first) = writer.new_binding(sort);
            match &writer.steps(0, 1)[..] {
                [] => format!("optional {first}"),
                // The comparison tells this from a literal of a slot that is named `optional`, even
                // if the name of the variable has been used before.
                more => format!("optional ({first}, {variable} = {variable}, {})", more.join(", ")),
            }
        })
    }

    /// Writes steps that use an aggregate.
    fn total(&mut self) -> String {
        let outer = self.bound.len();
        let (fold, sort) = self.dice.pick(&[
            ("count", Thing),
            ("count", Date),
            ("sum", Number),
            ("avg", Number),
            ("avg", Number),
            ("avg", Number),
            ("max", Number),
            ("min", Date),
            ("max", Date),
        ]);
        let read = if self.reach.is_in_rule { self.reach.denied } else { self.reach.read };
        let aggregate = self.within(Reach { read, ..self.reach }, |writer| {
            let mut steps = writer.steps(0, 1);
            let is_short = steps.is_empty();
            let others: Vec<_> = (outer..writer.bound.len()).take(1).collect();
            let (term, step) = writer.new_binding(sort);
            steps.push(step);
            steps.extend(writer.steps(0, usize::from(is_short)));
            let others: String = others.iter().map(|index| format!(", ?v{index}")).collect();
            format!("{fold}{{{term}{others}: {}}}", steps.join(", "))
        });
        self.bound.truncate(outer);
        match (fold, self.dice.below(3)) {
            ("min" | "max", _) => format!("{} = {aggregate}", self.fresh(sort)),
            (_, 0) => format!("{aggregate} {} 1.25", self.dice.pick(&["<", ">"])),
            (_, 1) => format!("{} = {aggregate}", self.fresh(Spare)),
            _ => format!("{} = @round({aggregate}) mod 4", self.fresh(Number)),
        }
    }
}
