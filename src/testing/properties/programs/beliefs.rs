//! Programs that mix `unless`, aggregates, defaults and merges across both kinds of rule, with any
//! recursion at all.
//!
//! None can contradict itself: each unknown has only one name that it may be, only defaults
//! conclude `d`, and every told value of the `single` slot is the same. So the only error that they
//! may meet is `unstratified`, in a question.

use proptest::prelude::*;

use super::changes::sequences;
use super::path::Writer;
use super::vocabulary::Sort::{Job, Number, Set, Thing};
use super::vocabulary::slot;
use super::{Forms, Program, Rules, Vocabulary};

const THINGS: &str = "thing(all, a), thing(all, b), thing(all, e), thing(all, X), thing(all, Y).";

pub const BELIEFS: Vocabulary = Vocabulary {
    preamble: &["unknown X, Y.", "slot c(_, _): single.", "alias(a, X), alias(b, Y).", THINGS],
    slots: &[
        slot(4, "u", &[Thing]),
        slot(3, "v", &[Thing]),
        slot(2, "w", &[Thing]),
        slot(2, "f", &[Thing, Thing]),
        slot(1, "edge", &[Thing, Thing]),
        slot(2, "n", &[Thing, Number]),
    ],
    constants: [
        &["a", "a", "b", "b", "e", "X", "Y"],
        &["0", "1", "2"],
        &["s", "t", "r"],
        &["j1", "j2"],
        &[],
    ],
    declarations: &["slot w(r).", "slot f(r, _).", "subset(r, t)."],
    negatives: 1000,
    forms: Forms::Core,
};

const FULLER_BELIEFS: Vocabulary = Vocabulary { forms: Forms::WellSorted, ..BELIEFS };

#[derive(Clone, Copy, PartialEq)]
pub enum Declarations {
    /// The strata show every cycle.
    None,
    /// A cycle may also close through the set of a slot, or through `subset`.
    Some,
}

pub fn belief_programs(
    rules: Rules,
    declarations: Declarations,
    forms: Forms,
) -> BoxedStrategy<Program> {
    let vocabulary = if forms == Forms::Core { &BELIEFS } else { &FULLER_BELIEFS };
    sequences(vocabulary, 44, move |writer, position, lines| match writer.dice.below(40) {
        _ if position < 2 && declarations == Declarations::Some => {
            writer.dice.pick(BELIEFS.declarations).into()
        }
        _ if position < 5 => writer.belief_rule(rules),
        0..=3 => writer.belief_rule(rules),
        4..=7 => format!("edge({}, {}).", writer.constant(Thing), writer.constant(Thing)),
        8..=10 => format!("isa({}, {}).", writer.constant(Thing), writer.constant(Set)),
        11 => {
            writer.dice.pick(&["subset(s, t).", "same(a, X).", "same(X, a).", "same(Y, b)."]).into()
        }
        12 => format!("not d({}).", writer.constant(Thing)),
        13 => format!("c({}, j1).", writer.constant(Thing)),
        14..=19 => format!("{}.", writer.fact()),
        20..=30 => writer.change_of_mind(lines),
        _ => format!("ask {}.", writer.belief_literal()),
    })
}

/// Generates programs whose if-added rules conclude `out` from what they ask. After the rules, only
/// facts beneath provisos change.
pub fn asking_programs() -> BoxedStrategy<Program> {
    sequences(&BELIEFS, 60, |writer, position, lines| match position {
        0 if writer.dice.one_in(2) => "partition changing: w(_), f(_), n(_), out(_).".into(),
        0..=4 => format!("edge({}, {}).", writer.constant(Thing), writer.constant(Thing)),
        5..=7 => format!("isa({}, {}).", writer.constant(Thing), writer.constant(Set)),
        8..=13 => writer.lapsing_rule(),
        // A rule that resumes in another partition's operation asks no later step that is out of
        // scope, so with a partition each rule gets only one such step.
        14..=16 => writer.asking_rule(if lines[0].starts_with("partition") { 1 } else { 2 }),
        _ => match writer.dice.below(8) {
            0 => format!("w({}).", writer.constant(Thing)),
            1 => format!("f({}, {}).", writer.constant(Thing), writer.constant(Thing)),
            2 | 3 => format!("n({}, {}).", writer.constant(Thing), writer.constant(Number)),
            4 => format!("not d({}).", writer.constant(Thing)),
            _ => match lines[17..].get(writer.dice.below(lines.len() - 17)) {
                Some(told) if !told.starts_with("retract") => format!("retract {told}"),
                _ => "w(e).".into(),
            },
        },
    })
}

impl Writer {
    /// Writes an if-needed rule that reads the changing slots only through a proviso.
    fn lapsing_rule(&mut self) -> String {
        let frame = self.fresh(Thing);
        let mut steps: Vec<_> = self
            .dice
            .one_in(3)
            .then(|| format!("edge({frame}, {})", self.fresh(Thing)))
            .into_iter()
            .collect();
        for _ in 0..=self.dice.below(2) {
            steps.push(match self.dice.below(6) {
                0 => format!("unless {}({})", self.dice.pick(&["w", "w", "u", "v"]), self.thing()),
                1 => format!("unless {}({}, _)", self.dice.pick(&["f", "n"]), self.thing()),
                2 | 3 => self.belief_aggregate(),
                _ => format!("{}({})", self.dice.pick(&["u", "v", "d"]), self.thing()),
            });
        }
        let body = steps.join(", ");
        match self.dice.below(6) {
            0 => format!("default {}: d({frame}).", self.constant(Set)),
            1 | 2 => format!("size({frame}, {} mod 3) <- {body}.", self.of_sort(Number)),
            _ => format!("{}({frame}) <- {body}.", self.dice.pick(&["u", "v"])),
        }
    }

    fn asking_rule(&mut self, most_steps: usize) -> String {
        let from = self.fresh(Thing);
        let to = self.fresh(Thing);
        let step = |writer: &mut Self| match writer.dice.pick(&["u", "v", "d", "size"]) {
            "size" => format!("size({}, {})", writer.thing(), writer.fresh(Number)),
            slot => format!("{slot}({})", writer.thing()),
        };
        let steps: Vec<_> = (0..=self.dice.below(most_steps)).map(|_| step(self)).collect();
        format!(
            "edge({from}, {to}), {} -> out({from}, {}).",
            steps.join(", "),
            self.of_sort(Number)
        )
    }

    fn thing(&mut self) -> String {
        self.of_sort(Thing)
    }

    /// Writes a literal whose arguments are all bound.
    fn belief_literal(&mut self) -> String {
        match self.dice.below(16) {
            0 | 1 => format!("d({})", self.thing()),
            2 => format!("not d({})", self.thing()),
            3 => format!("c({}, {})", self.thing(), self.constant(Job)),
            4 => format!("isa({}, {})", self.thing(), self.constant(Set)),
            5 => self.dice.pick(&["same(a, X)", "same(b, Y)"]).into(),
            _ => {
                let slot = self.slot();
                self.literal(slot, |writer, _, sort| writer.of_sort(sort))
            }
        }
    }

    fn belief_aggregate(&mut self) -> String {
        let frame = self.thing();
        let id = self.bound.len();
        let thing = format!("?t{id}");
        let number = format!("?k{id}");
        let mark = self.dice.pick(&["u", "v", "w", "d"]);
        let fold = self.dice.pick(&["sum", "min", "max"]);
        let aggregate = match self.dice.below(8) {
            0 | 1 => format!("count{{{thing}: f({frame}, {thing})}}"),
            2 | 3 => format!("count{{{thing}: edge({frame}, {thing}), {mark}({thing})}}"),
            4 => format!("count{{{thing}: edge({frame}, {thing}), unless {mark}({thing})}}"),
            5 => format!("{fold}{{{number}: n({frame}, {number})}}"),
            _ => {
                format!("{fold}{{{number}, {thing}: edge({frame}, {thing}), n({thing}, {number})}}")
            }
        };
        let total = self.fresh(Number);
        match self.dice.pick(&["", "", "> 0", "= 0", "< 2", "= 1"]) {
            "" => format!("{total} = {aggregate}"),
            test => format!("{total} = {aggregate}, {total} {test}"),
        }
    }

    /// Writes one of the steps that the core forms lack.
    fn fuller_belief_step(&mut self) -> String {
        let (frame, outer) = (self.thing(), self.bound.len());
        let mark = self.dice.pick(&["u", "v", "w", "d"]);
        let other = self.dice.pick(&["u", "v", "w"]);
        let to = format!("?t{outer}");
        match self.dice.below(15) {
            0..=3 => {
                self.reach.depth += 1;
                let step = self.branches(Self::belief_step);
                self.reach.depth -= 1;
                step
            }
            4 => format!("unless (edge({frame}, {to}), {mark}({to}))"),
            11 | 12 => format!("unless ({mark}({frame}), unless {other}({}))", self.thing()),
            13 => format!("unless ({mark}({frame}) or {other}({}))", self.thing()),
            5 => format!("unless (edge({frame}, {to}), unless {mark}({to}))"),
            6 => format!("unless ({mark}({frame}) or f({frame}, {to}), {other}({to}))"),
            7 => {
                let path = format!("edge({frame}, {to}), ({mark}({to}) or unless {other}({to}))");
                format!("{} = count{{{to}: {path}}}", self.fresh(Number))
            }
            8 => {
                let mean = format!("avg{{?k, {to}: edge({frame}, {to}), n({to}, ?k)}}");
                format!("{} = @round({mean})", self.fresh(Number))
            }
            9 => format!("{frame} {} {{a, e}}", self.dice.pick(&["in", "not in"])),
            10 => format!("unless @precedes({frame}, {})", self.thing()),
            _ => format!("{} in {{0, 2}}", self.fresh(Number)),
        }
    }

    fn belief_step(&mut self) -> String {
        if self.forms != Forms::Core && self.reach.depth < 2 && self.dice.one_in(2) {
            return self.fuller_belief_step();
        }
        match self.dice.below(16) {
            0..=4 => format!("unless {}", self.belief_literal()),
            5 => format!("unless {}({}, _)", self.dice.pick(&["f", "n", "c"]), self.thing()),
            6..=9 => self.belief_aggregate(),
            10 => format!("known {}", self.belief_literal()),
            11 => format!(
                "{}({}, {})",
                self.dice.pick(&["f", "edge"]),
                self.thing(),
                self.fresh(Thing)
            ),
            12 => format!("n({}, {})", self.thing(), self.fresh(Number)),
            _ => self.belief_literal(),
        }
    }

    fn belief_default(&mut self) -> String {
        let frame = self.fresh(Thing);
        let set = self.constant(Set);
        let head = match self.dice.below(5) {
            0 | 1 => format!("d({frame})"),
            2 => format!("not d({frame})"),
            _ => format!("c({frame}, {})", self.constant(Job)),
        };
        let path =
            if self.dice.one_in(2) { format!(" <- {}", self.belief_step()) } else { String::new() };
        format!("default {set}: {head}{path}.")
    }

    fn belief_rule(&mut self, rules: Rules) -> String {
        if self.dice.one_in(5) {
            return self.belief_default();
        }
        let if_added = rules == Rules::IfAdded || rules != Rules::IfNeeded && self.dice.one_in(2);
        let frame = self.fresh(Thing);
        let alias = self.dice.one_in(7).then(|| self.fresh(Thing));
        let mut steps = match self.dice.below(8) {
            _ if let Some(alias) = &alias => vec![format!("alias({frame}, {alias})")],
            0..=2 => vec![format!("edge({frame}, {})", self.fresh(Thing))],
            3 => vec![format!("f({frame}, {})", self.fresh(Thing))],
            _ if !if_added => Vec::new(),
            4 => vec![format!("thing(all, {frame})")],
            5 => vec![format!("n({frame}, {})", self.fresh(Number))],
            _ => vec![format!("{}({frame})", self.dice.pick(&["u", "v", "w", "d"]))],
        };
        for _ in 0..=self.dice.below(2) {
            steps.push(self.belief_step());
        }
        let head = match self.dice.below(16) {
            _ if let Some(alias) = alias => format!("same({frame}, {alias})"),
            0 => format!("isa({frame}, r)"),
            1 => format!("not d({frame})"),
            _ => {
                let slot = self.slot();
                self.literal(slot, |writer, place, sort| match sort {
                    Number => format!("({} + 1) mod 3", writer.of_sort(sort)),
                    _ if place == 0 && !(if_added && writer.dice.one_in(3)) => frame.clone(),
                    _ => writer.thing(),
                })
            }
        };
        let body = steps.join(", ");
        if if_added { format!("{body} -> {head}.") } else { format!("{head} <- {body}.") }
    }
}
