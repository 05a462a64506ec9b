//! Everything that is known, in plain sets, and what a look-up finds there.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::scope::Region;
use crate::syntax::ast::Comparator;
use crate::syntax::ast::Sign::{self, Negative, Positive};
use crate::testing::properties::logic::{
    Atom, Bindings, Declarations, Facet, Frame, Literal, Rest, Rule, Step, Stuck, Symbol, Term,
    both, evaluate, in_order, is_date, passes, unify,
};

/// The whole state of the naive interpreter.
///
/// Invariant: no fact, rule or waiting rule names an unknown that was merged away.
#[derive(Clone, Default)]
pub struct World {
    pub declared: Declarations,
    pub arities: BTreeMap<Symbol, usize>,
    pub regions: Vec<Region>,
    pub rules: Vec<Rule>,
    /// The text of each rule, so that a repeated rule is recognised.
    pub stated: BTreeSet<String>,
    pub facts: BTreeSet<Atom>,
    pub queue: BTreeSet<Atom>,
    /// Facts that one rule has yet to see.
    pub rule_queue: Vec<(Rule, Atom)>,
    /// The waiting rules. Each waits on its first step, which is a literal.
    pub waiting: FxHashSet<Rest>,
    /// The frame that now stands for each merged unknown.
    pub merged: BTreeMap<Frame, Frame>,
    /// True while rules run. A `same` fact is then stored, but its merge is postponed.
    pub merges_wait: bool,
    pub contradictory: bool,
}

/// The result of a comparison or a test.
pub enum Verdict {
    Holds(Bindings),
    Fails,
    /// The comparison cannot be decided, because it involves an unknown.
    Open,
    /// The comparison holds once this `not same` literal does.
    Needs(Literal),
    Error,
}

impl Verdict {
    fn settled(holds: bool) -> Self {
        if holds { Self::Holds(Bindings::new()) } else { Self::Fails }
    }
}

impl From<Stuck> for Verdict {
    fn from(stuck: Stuck) -> Self {
        if stuck == Stuck::Error { Self::Error } else { Self::Open }
    }
}

impl World {
    pub fn resolve(&self, frame: &Frame) -> Frame {
        self.merged.get(frame).unwrap_or(frame).clone()
    }

    pub fn resolve_term(&self, term: &Term) -> Term {
        term.map(&|leaf| {
            leaf.frame().map_or_else(|| leaf.clone(), |frame| Term::Frame(self.resolve(frame)))
        })
    }

    /// Stores and queues a fact. Returns true if that added anything.
    pub fn store(&mut self, fact: &Atom) -> bool {
        let is_merge = fact.is(Positive, "same") && !self.merges_wait;
        let merged =
            is_merge && self.merge(&self.resolve(&fact.args[0]), &self.resolve(&fact.args[1]));
        let fact = fact.map(|frame| self.resolve(frame));
        (self.facts.insert(fact.clone()) && self.queue.insert(fact)) || merged
    }

    /// Makes the postponed merges. Returns false if there were none.
    pub fn merge_all(&mut self) -> bool {
        let waiting: Vec<_> = self
            .stored(Positive, "same", &[])
            .filter(|it| it.args[0] != it.args[1])
            .cloned()
            .collect();
        waiting.iter().filter(|same| self.store(same)).count() > 0
    }

    /// Returns the facts that rules are waiting for, and that a declaration has made virtually true
    /// since `before`.
    pub fn revealed(&self, before: &Self) -> Vec<Atom> {
        let news = |literal: &Literal| {
            let earlier = before.look_up(literal);
            let found = self.look_up(literal).into_iter().filter(|found| !earlier.contains(found));
            found.filter_map(|found| literal.with(&found).to_atom()).collect::<Vec<_>>()
        };
        self.waiting.iter().filter_map(|rest| rest.path[0].literal()).flat_map(news).collect()
    }

    pub fn add_rule(&mut self, rule: &Rule) {
        let rule = self.resolve_rule(rule);
        self.queue_rule(&rule);
        self.rules.push(rule);
    }

    fn resolve_rule(&self, rule: &Rule) -> Rule {
        let resolve = |leaf: &Term| self.resolve_term(leaf);
        Rule { key: rule.key.map(&resolve), rest: rule.rest.map(&resolve) }
    }

    fn queue_rule(&mut self, rule: &Rule) {
        let Rule { key, rest } = rule;
        let matching =
            self.facts.iter().filter(|fact| rest.if_added && self.match_fact(key, fact).is_some());
        let entries: Vec<_> = matching.map(|fact| (rule.clone(), fact.clone())).collect();
        self.rule_queue.extend(entries);
    }

    fn merge(&mut self, a: &Frame, b: &Frame) -> bool {
        if a == b {
            return false;
        }
        // An ordinary name has no position, which sorts before every position.
        let rank = |frame| self.declared.unknowns.iter().position(|unknown| unknown == frame);
        let (kept, gone) = if rank(a) < rank(b) { (a, b) } else { (b, a) };
        if rank(gone).is_none() {
            self.contradictory = true;
            return false;
        }
        self.merged
            .values_mut()
            .filter(|target| *target == gone)
            .for_each(|target| *target = kept.clone());
        self.merged.insert(gone.clone(), kept.clone());

        let stale: Vec<_> =
            self.facts.iter().filter(|fact| fact.args.contains(gone)).cloned().collect();
        for fact in &stale {
            self.facts.remove(fact);
            self.queue.remove(fact);
            self.store(fact);
        }
        self.rule_queue.retain(|(_, fact)| !fact.args.contains(gone));
        self.waiting =
            self.waiting.iter().map(|rest| rest.map(&|leaf| self.resolve_term(leaf))).collect();
        let queued = self.rule_queue.iter();
        self.rule_queue = queued.map(|(it, fact)| (self.resolve_rule(it), fact.clone())).collect();
        // Each choice of branches counts as a rule, so only those that are renamed start again.
        for choice in self.rules.clone().iter().flat_map(Rule::choices) {
            let renamed = self.resolve_rule(&choice);
            if renamed != choice {
                self.queue_rule(&renamed);
            }
        }
        self.rules = self.rules.iter().map(|rule| self.resolve_rule(rule)).collect();
        true
    }

    /// The stored facts whose arguments start with `prefix`.
    pub fn stored(
        &self,
        sign: Sign,
        slot: &str,
        prefix: &[&Frame],
    ) -> impl Iterator<Item = &Atom> + use<'_> {
        let first = Atom::new(sign, slot, prefix);
        self.facts.range(first.clone()..).take_while(move |fact| {
            fact.is(first.sign, &first.slot) && fact.args.starts_with(&first.args)
        })
    }

    pub fn holds(&self, fact: &Atom) -> bool {
        self.facts.contains(fact) || self.holds_unstored(fact)
    }

    /// Returns true for a virtual fact, which is one of a kind that holds of infinitely many frames
    /// and so cannot be stored.
    fn holds_unstored(&self, fact: &Atom) -> bool {
        let declared = &self.declared;
        if fact.sign == Positive {
            return fact.is(Positive, "same") && fact.args[0] == fact.args[1];
        }
        declared.mirrors(&fact.slot).into_iter().any(|(slot, swapped)| {
            let mut args: Vec<_> = fact.args.iter().collect();
            if swapped {
                args.reverse();
            }
            match (&*slot, &args[..]) {
                ("same", [a, b]) => a != b && !declared.is_unknown(a) && !declared.is_unknown(b),
                ("isa", [frame, set]) => declared.is_unlisted(frame, set),
                (_, [a, b]) if a == b && declared.has(&slot, Facet::Irreflexive) => true,
                _ => args
                    .iter()
                    .enumerate()
                    .any(|(place, frame)| declared.is_outside(&slot, place, frame)),
            }
        })
    }

    pub fn match_fact(&self, pattern: &Literal, fact: &Atom) -> Option<Bindings> {
        if !fact.is(pattern.sign, &pattern.slot) {
            return None;
        }
        // A closed set lists only its declared members.
        let hidden = fact.is(Positive, "member")
            && pattern.args[1].frame().is_none()
            && self.declared.closed.contains_key(&fact.args[0])
            && self.declared.is_unknown(&fact.args[1]);
        if hidden { None } else { unify(pattern, &fact.to_literal()) }
    }

    /// Returns the matches of a pattern, whose frame must be bound and whose sums must be
    /// evaluated.
    pub fn look_up(&self, pattern: &Literal) -> Vec<Bindings> {
        if let Some(fact) = pattern.to_atom() {
            return if self.holds(&fact) { vec![Bindings::new()] } else { Vec::new() };
        }
        let frame = pattern.args[0].frame().expect("an access path binds each frame");
        let of_itself = match pattern.sign {
            Positive => &*pattern.slot == "same",
            Negative => self
                .declared
                .mirrors(&pattern.slot)
                .iter()
                .any(|(slot, _)| self.declared.has(slot, Facet::Irreflexive)),
        };
        let unstored = of_itself.then(|| Atom::new(pattern.sign, &pattern.slot, &[frame, frame]));
        let facts = self.stored(pattern.sign, &pattern.slot, &[frame]).chain(&unstored);
        facts.filter_map(|fact| self.match_fact(pattern, fact)).collect()
    }

    /// Judges a step that is a comparison or a test.
    pub fn judge(&self, step: &Step) -> Verdict {
        match step {
            Step::Compare(left, comparator, right) => self.compare(left, *comparator, right),
            Step::Test(test) => {
                passes(test, &self.declared).map_or_else(Verdict::from, Verdict::settled)
            }
            _ => unreachable!("the step is a comparison or a test"),
        }
    }

    fn compare(&self, left: &Term, comparator: Comparator, right: &Term) -> Verdict {
        let value = |term| evaluate(term, &self.declared);
        let verdict = match (left, right) {
            (Term::Variable(name), sum) | (sum, Term::Variable(name)) => {
                value(sum).map(|frame| Verdict::Holds([(name.clone(), Term::Frame(frame))].into()))
            }
            _ => both(value(left), value(right))
                .map(|(left, right)| self.compare_frames(&left, comparator, &right)),
        };
        verdict.unwrap_or_else(Verdict::from)
    }

    fn compare_frames(&self, left: &Frame, comparator: Comparator, right: &Frame) -> Verdict {
        let differ = Atom::new(Negative, "same", &[left, right]);
        let settled = Verdict::settled;
        let unknown = self.declared.is_unknown(left) || self.declared.is_unknown(right);
        let may_have_order = |frame| {
            matches!(frame, &Frame::Number(_)) || is_date(frame) || self.declared.is_unknown(frame)
        };
        match comparator {
            Comparator::Equal if left == right || self.holds(&differ) => settled(left == right),
            Comparator::Differ if left == right || !unknown => settled(left != right),
            Comparator::Differ => Verdict::Needs(differ.to_literal()),
            Comparator::Equal => Verdict::Open,
            // Whatever the unknown turns out to be, it has no order with a name that is not a
            // date, so only a number, a date or another unknown leaves the comparison open.
            _ if unknown && [left, right].into_iter().all(may_have_order) => Verdict::Open,
            _ => settled(in_order(left, comparator, right)),
        }
    }

    /// Returns the waiting rules that the fact matches, each advanced past the step that it waited
    /// on.
    pub fn woken_by(&self, fact: &Atom) -> Vec<Rest> {
        let wake = |rest: &Rest| {
            Some(rest.advance(&self.match_fact(rest.path.first().and_then(Step::literal)?, fact)?))
        };
        self.waiting.iter().filter_map(wake).collect()
    }
}
