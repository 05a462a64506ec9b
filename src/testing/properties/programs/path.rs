//! Random literals, access paths and rules.

use super::dice::Dice;
use super::nesting::Reach;
use super::vocabulary::{DATES, Forms, Slot, Sort, Vocabulary};

/// Writes one statement from left to right, and so knows which variables are bound.
pub struct Writer {
    pub dice: Dice,
    pub vocabulary: &'static Vocabulary,
    /// The sort of `?v0`, `?v1`, and so on.
    pub bound: Vec<Sort>,
    pub forms: Forms,
    pub reach: Reach,
}

impl Writer {
    pub fn new(dice: Dice, vocabulary: &'static Vocabulary) -> Self {
        Self {
            dice,
            vocabulary,
            bound: Vec::new(),
            forms: vocabulary.forms,
            reach: Reach::default(),
        }
    }

    pub fn slot(&mut self) -> Slot {
        self.dice.weighted(self.vocabulary.slots)
    }

    pub fn constant(&mut self, sort: Sort) -> String {
        // A vocabulary whose slots take no dates can still compute with them.
        let own = self.vocabulary.constants(sort);
        self.dice.pick(if own.is_empty() && sort == Sort::Date { &DATES } else { own }).into()
    }

    pub fn fresh(&mut self, sort: Sort) -> String {
        self.bound.push(sort);
        format!("?v{}", self.bound.len() - 1)
    }

    /// Picks an argument: usually a variable among the first `visible`, and otherwise a constant.
    /// Occasionally the variable has the wrong sort.
    pub fn given(&mut self, sort: Sort, visible: usize) -> String {
        let mixed = match self.forms {
            Forms::Core => self.dice.one_in(40),
            // These statements have many more arguments.
            Forms::All => self.dice.one_in(120),
            Forms::WellSorted => false,
        };
        self.choose(sort, visible, mixed)
    }

    /// Picks an argument as `given` does, but never of another sort.
    pub fn of_sort(&mut self, sort: Sort) -> String {
        self.choose(sort, self.bound.len(), false)
    }

    fn choose(&mut self, sort: Sort, visible: usize, mixed: bool) -> String {
        let fits = |its_sort| its_sort == sort || mixed && its_sort != Sort::Spare;
        let fitting: Vec<_> = (0..visible).rev().filter(|&index| fits(self.bound[index])).collect();
        if fitting.is_empty() || self.dice.one_in(6) {
            return self.constant(sort);
        }
        format!("?v{}", self.dice.pick(&fitting))
    }

    /// Picks an argument that is sometimes a sum. Each sum stays within `0..=3`, so that recursion
    /// ends, and one kind can divide by zero.
    pub fn value(&mut self, sort: Sort, visible: usize) -> String {
        if self.forms != Forms::Core
            && self.dice.one_in(if sort == Sort::Thing { 12 } else { 4 })
            && let Some(call) = self.call(sort, visible)
        {
            return call;
        }
        let first = self.given(sort, visible);
        if sort != Sort::Number || !self.dice.one_in(2) {
            return first;
        }
        match self.dice.below(6) {
            0 | 1 => format!("({first} + 1) mod 4"),
            2 | 3 => format!("abs({first} - {})", self.given(sort, visible)),
            4 => format!("{first} * {} mod 4", self.given(sort, visible)),
            _ if self.forms == Forms::WellSorted => first,
            _ => format!("3 mod {first}"),
        }
    }

    pub fn literal(
        &mut self,
        slot: Slot,
        mut arg: impl FnMut(&mut Self, usize, Sort) -> String,
    ) -> String {
        let sign = if self.dice.one_in(self.vocabulary.negatives) { "not " } else { "" };
        let args: Vec<_> =
            slot.sorts.iter().enumerate().map(|(place, &sort)| arg(self, place, sort)).collect();
        format!("{sign}{}({})", slot.name, args.join(", "))
    }

    pub fn fact(&mut self) -> String {
        let slot = self.slot();
        self.literal(slot, |writer, _, sort| writer.constant(sort))
    }

    pub fn conclusion(&mut self) -> String {
        let slot = self.slot();
        self.literal(slot, |writer, _, sort| writer.value(sort, writer.bound.len()))
    }

    pub fn pattern(&mut self) -> String {
        let slot = self.slot();
        self.pattern_of(slot)
    }

    /// Writes a `known` step, which may leave a `given` argument unbound.
    pub fn look_up(&mut self) -> String {
        let slot = self.slot();
        format!("known {}", self.pattern_of(Slot { given: None, ..slot }))
    }

    fn pattern_of(&mut self, slot: Slot) -> String {
        let before = self.bound.len();
        self.literal(slot, |writer, place, sort| match writer.dice.below(10) {
            _ if place == 0 || slot.given == Some(place) => writer.value(sort, before),
            0..=5 => writer.fresh(sort),
            6 | 7 => writer.given(sort, writer.bound.len()),
            8 => writer.value(sort, before),
            _ => "_".into(),
        })
    }

    /// Picks the sort of a bound variable, if there is one.
    pub fn sort_in_use(&mut self) -> Sort {
        let sorts: Vec<_> = self.bound.iter().copied().filter(|&it| it != Sort::Spare).collect();
        self.dice.pick(if sorts.is_empty() { &[Sort::Thing, Sort::Number] } else { &sorts })
    }

    pub fn comparison(&mut self) -> String {
        let visible = self.bound.len();
        let sort = self.sort_in_use();
        let right = self.value(sort, visible);
        if self.dice.one_in(5) {
            return format!("{} = {right}", self.fresh(sort));
        }
        let ordered = matches!(sort, Sort::Number | Sort::Date) || self.dice.one_in(8);
        let comparators: &[_] =
            if ordered { &["<", "<=", ">", ">=", "!=", "="] } else { &["!=", "!=", "="] };
        format!("{} {} {right}", self.given(sort, visible), self.dice.pick(comparators))
    }

    pub fn steps(&mut self, least: usize, most: usize) -> Vec<String> {
        let length = least + self.dice.below(most - least + 1);
        if self.forms != Forms::Core {
            return (0..length).map(|_| self.any_step()).collect();
        }
        let step = |_| match self.dice.below(8) {
            6 => self.look_up(),
            7 => self.comparison(),
            _ => self.pattern(),
        };
        (0..length).map(step).collect()
    }

    pub fn question(&mut self) -> String {
        self.bound.clear();
        if self.forms != Forms::Core && !self.dice.one_in(6) {
            return self.fuller_question();
        }
        if self.dice.one_in(4) && self.forms != Forms::WellSorted {
            // A question about every frame at once meets more rules, and in several scopes.
            let slot = self.slot();
            let literal = self.literal(slot, |writer, place, sort| {
                if slot.given == Some(place) { writer.constant(sort) } else { writer.fresh(sort) }
            });
            return format!("frame(all, ?v0), {literal}");
        }
        if !self.dice.one_in(3) {
            return self.steps(1, 2).join(", ");
        }
        let known = if self.dice.one_in(6) && self.reach.read.is_empty() { "known " } else { "" };
        format!("{known}{}", self.fact())
    }

    pub fn aggregate(&mut self) -> String {
        let mut steps = self.steps(0, 1);
        let outer = self.bound.len();
        let fold = self.dice.pick(&["count", "count", "sum", "min", "max"]);
        let mut inner = self.steps(usize::from(fold == "count"), 1);
        if fold != "count" || self.bound.len() == outer {
            inner.push(format!(
                "n({}, {})",
                self.given(Sort::Thing, self.bound.len()),
                self.fresh(Sort::Number)
            ));
        }
        let listed = 1 + self.dice.below(2);
        let over: Vec<_> = (outer..self.bound.len())
            .rev()
            .take(listed)
            .map(|index| format!("?v{index}"))
            .collect();
        steps.push(format!("?total = {fold}{{{}: {}}}", over.join(", "), inner.join(", ")));
        steps.join(", ")
    }

    pub fn if_added(&mut self) -> String {
        self.if_added_concluding(self.vocabulary)
    }

    pub fn if_added_concluding(&mut self, concluded: &'static Vocabulary) -> String {
        self.reach.is_in_rule = true;
        let slot = self.slot();
        let key = self.literal(slot, |writer, _, sort| {
            if writer.dice.one_in(6) {
                writer.given(sort, writer.bound.len())
            } else {
                writer.fresh(sort)
            }
        });
        let steps = self.steps(usize::from(self.forms != Forms::Core), 2);
        self.vocabulary = concluded;
        let heads = match self.dice.below(12) {
            // A bare key that concludes `false` would only make most of the program fail, so
            // `false` needs a further step.
            11 if !steps.is_empty() && self.forms != Forms::WellSorted => "false".into(),
            9 | 10 => format!("{}, {}", self.conclusion(), self.conclusion()),
            _ => self.conclusion(),
        };
        let body = [vec![key], steps].concat().join(", ");
        self.rule(slot, &format!("{body} -> {heads}"))
    }

    pub fn if_needed(&mut self) -> String {
        self.reach.is_in_rule = true;
        let concluded = self.vocabulary;
        let slot = self.slot();
        let inputs: Vec<_> = (slot.sorts.iter().take(1 + slot.given.unwrap_or(0)))
            .map(|&sort| if self.dice.one_in(6) { self.constant(sort) } else { self.fresh(sort) })
            .collect();
        let body = self.steps(1, 3).join(", ");
        self.vocabulary = concluded;
        let key = self.literal(slot, |writer, place, sort| {
            inputs.get(place).cloned().unwrap_or_else(|| writer.value(sort, writer.bound.len()))
        });
        self.rule(slot, &format!("{key} <- {body}"))
    }

    pub fn rule(&mut self, key: Slot, text: &str) -> String {
        let for_set = key.sorts.first() == Some(&Sort::Thing) && self.dice.one_in(6);
        let set =
            if for_set { format!(" for {}", self.constant(Sort::Set)) } else { String::new() };
        // The label follows from the text, so that a rule stated twice is the same rule in every
        // respect.
        let label = if text.len().is_multiple_of(3) {
            format!(" \"r{}\"", text.len())
        } else {
            String::new()
        };
        if label.is_empty() && set.is_empty() {
            format!("{text}.")
        } else {
            format!("rule{label}{set}: {text}.")
        }
    }
}
