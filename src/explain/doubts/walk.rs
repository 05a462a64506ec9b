//! Follows the steps of a rule or a question over the stored facts.
//!
//! Where a step may gain an answer, a second walk *supposes* that it has, and goes on with values
//! that are not known. It starts only once that claim has turned out true.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::Claim;
use super::search::Search;
use crate::compile::{Arg, Atom, Kind, Path, PathStep, Step, Var};
use crate::engine::Run;
use crate::sorting::Sort;
use crate::store::{Mask, RelId, RuleNo, Tuple, Val};

/// The binding of a variable that no step has reached.
pub const UNBOUND: Val = Val::free(0);
/// The binding of a variable whose value would come of a reply.
pub const UNTOLD: Val = Val::free(1);

/// Why the rules of a goal are walked.
#[derive(Clone, Copy)]
pub enum Purpose {
    /// A walk that ends under a supposition makes this claim true.
    Gain(Claim),
    /// Only the derivations that hold now are wanted.
    Derive,
}

/// A step, linked to what follows it. The branches of an `or` share their sequel.
pub enum Link {
    Step(PathStep, Rc<Link>),
    Fork(Vec<Rc<Link>>),
    End,
}

/// What all the walks along one rule or path share.
pub struct Task {
    pub purpose: Purpose,
    /// The arguments that make up an answer.
    pub answer: Vec<Arg>,
    /// The relation that a rule concludes, whose stored facts are the answers so far.
    pub rel: Option<RelId>,
    /// The answers so far of a path.
    pub answers: FxHashSet<Tuple>,
}

#[derive(Clone)]
pub struct Walk {
    pub task: usize,
    pub at: Rc<Link>,
    pub bindings: Tuple,
    /// The claim that all of its suppositions hold, if it has made any.
    pub supposed: Option<Claim>,
    /// The claims that its premises may be lost. They are kept only until it supposes something.
    pub premises: Vec<Claim>,
}

/// A walk that has reached its end without supposing anything: its answer, and its premises.
type Derivation = (Tuple, Vec<Claim>);

#[derive(Default)]
pub struct Walks {
    pub tasks: Vec<Task>,
    starts: FxHashMap<RuleNo, Rc<Link>>,
    /// The walks that go on once a claim is true.
    waiting: FxHashMap<Claim, Vec<Walk>>,
    /// The walks that have gone on, so that several ways to one step share what follows it. Each
    /// keeps its link alive, since the address of that is a part of the key.
    resumed: FxHashMap<(usize, *const Link, Tuple), (Claim, Rc<Link>)>,
    /// A supposition has led to a runaway, so no further goal is asked.
    pub has_run_away: bool,
}

fn linked(steps: &[PathStep], end: Rc<Link>) -> Rc<Link> {
    steps.iter().rev().fold(end, |next, step| {
        Rc::new(match step {
            PathStep::Or { branches, .. } => {
                Link::Fork(branches.iter().map(|it| linked(it, next.clone())).collect())
            }
            step => Link::Step(step.clone(), next),
        })
    })
}

impl Drop for Link {
    /// Drops a long path a link at a time, and not by recursion.
    fn drop(&mut self) {
        let take = |link: &mut Self| match link {
            Self::Step(_, next) => vec![std::mem::replace(next, Rc::new(Self::End))],
            Self::Fork(branches) => std::mem::take(branches),
            Self::End => Vec::new(),
        };
        let mut left = take(self);
        while let Some(link) = left.pop() {
            left.extend(Rc::into_inner(link).iter_mut().flat_map(take));
        }
    }
}

impl Search<'_> {
    /// Returns the claim that the answers of a question may change.
    pub(super) fn change_of_path(&mut self, path: &Path) -> Run<Claim> {
        let reported: Vec<_> = path.reported.iter().map(|it| it.1).collect();
        self.change(&path.moves, &reported, Tuple::from_elem(UNBOUND, path.width))
    }

    /// Walks the rules that could conclude a goal, and returns the premises of each derivation.
    pub(super) fn walk_rules(
        &mut self,
        rel: RelId,
        goal: &[Val],
        purpose: Purpose,
    ) -> Run<Vec<Vec<Claim>>> {
        let (mut walks, bound) = (Vec::new(), Mask::bound(goal));
        for &number in self.rules.concluding(rel) {
            let rule = self.engine.world().program.rule(number);
            let is_given = |at| bound.has(at) || at > 0 && !rule.given.has(at);
            let can_run = rule.kind == Kind::IfAdded || (0..goal.len()).all(is_given);
            if !can_run || rule.local_set().is_some() {
                continue;
            }
            let at = self.walks.starts.entry(number).or_insert_with(|| {
                let steps = rule.steps.iter().cloned().map(|step| match step {
                    Step::Match { atom, known } => PathStep::Ask { atom, known, ground: false },
                    Step::Assign { var, expr } => PathStep::Assign { var, expr },
                    Step::Compare(comparison) => PathStep::Compare(comparison),
                });
                linked(&steps.collect::<Vec<_>>(), Rc::new(Link::End))
            });
            let at = at.clone();
            for head in rule.conclusions.iter().filter(|head| head.rel == rel) {
                let unbound = Tuple::from_elem(UNBOUND, rule.variables.len());
                let Some(bindings) = self.unified(head, goal, unbound) else { continue };
                let task = self.walks.tasks.len();
                let (answer, answers) = (head.args.to_vec(), FxHashSet::default());
                self.walks.tasks.push(Task { purpose, answer, rel: Some(rel), answers });
                walks.push(Walk {
                    task,
                    at: at.clone(),
                    bindings,
                    supposed: None,
                    premises: vec![],
                });
            }
        }
        walks.reverse();
        Ok(self.follow(walks)?.into_iter().map(|it| it.1).collect())
    }

    /// Lets the walks go on that have waited for a claim.
    pub(super) fn resume_walks(&mut self, claim: Claim) -> Run {
        let waiting = self.walks.waiting.remove(&claim).unwrap_or_default();
        let walks = waiting.into_iter().filter_map(|walk| self.resumed(walk, claim)).collect();
        self.follow(walks).map(drop)
    }

    /// Returns the claim that some steps may gain an answer, or lose every derivation of one.
    pub(super) fn change(
        &mut self,
        steps: &[PathStep],
        reported: &[Var],
        bindings: Tuple,
    ) -> Run<Claim> {
        let (claim, task) = (self.graph.any(&[]), self.walks.tasks.len());
        let answer = reported.iter().map(|&var| Arg::Var(var)).collect();
        let answers = FxHashSet::default();
        self.walks.tasks.push(Task { purpose: Purpose::Gain(claim), answer, rel: None, answers });
        let at = linked(steps, Rc::new(Link::End));
        let start = Walk { task, at, bindings, supposed: None, premises: Vec::new() };
        let mut derivations = self.follow(vec![start])?;
        derivations.arrange_by(|a, b| a.0.cmp(&b.0));
        for same in derivations.chunk_by(|a, b| a.0 == b.0) {
            self.walks.tasks[task].answers.insert(same[0].0.clone());
            if same.iter().all(|it| !it.1.is_empty()) {
                let each: Vec<_> = same.iter().map(|it| self.graph.any(&it.1)).collect();
                let lost = self.graph.all(&each);
                self.graph.link(lost, claim);
            }
        }
        Ok(claim)
    }

    fn follow(&mut self, mut left: Vec<Walk>) -> Run<Vec<Derivation>> {
        let mut derivations = Vec::new();
        while let Some(walk) = left.pop() {
            if !self.take_step()? {
                break;
            }
            match &*walk.at.clone() {
                Link::End => derivations.extend(self.finish(walk)),
                Link::Fork(branches) => {
                    left.extend(branches.iter().map(|at| Walk { at: at.clone(), ..walk.clone() }))
                }
                Link::Step(step, next) => left
                    .extend(self.step(step, Walk { at: next.clone(), ..walk })?.into_iter().rev()),
            }
        }
        Ok(derivations)
    }

    fn finish(&mut self, walk: Walk) -> Option<Derivation> {
        let (task, store) = (&self.walks.tasks[walk.task], &self.engine.world().store);
        let read = |arg: &Arg| arg.read(&walk.bindings, &store.coreference);
        let answer: Tuple = task.answer.iter().map(read).collect();
        let Some(supposed) = walk.supposed else { return Some((answer, walk.premises)) };
        let is_old = !answer.iter().any(|val| val.is_free())
            && task.rel.map_or(task.answers.contains(&answer), |rel| store.holds(rel, &answer));
        if let (Purpose::Gain(claim), false) = (task.purpose, is_old) {
            self.graph.link(supposed, claim);
        }
        None
    }

    /// Has a walk go on once a claim is true. Returns it if it can go on at once.
    pub(super) fn suppose(&mut self, claim: Claim, mut walk: Walk) -> Option<Walk> {
        walk.premises = Vec::new();
        // A path's own answers must all be known before a supposed one is compared with them.
        if self.graph.is_true(claim) && walk.supposed.is_some() {
            return self.resumed(walk, claim);
        }
        let claim = if self.graph.is_true(claim) { self.graph.any(&[claim]) } else { claim };
        self.walks.waiting.entry(claim).or_default().push(walk);
        None
    }

    /// Adds a true claim to the suppositions of a walk. It is `None` if an equal walk has gone on.
    fn resumed(&mut self, walk: Walk, claim: Claim) -> Option<Walk> {
        let both = walk.supposed.map_or(claim, |earlier| self.graph.all(&[earlier, claim]));
        let key = (walk.task, Rc::as_ptr(&walk.at), walk.bindings.clone());
        if let Some(&(shared, _)) = self.walks.resumed.get(&key) {
            self.graph.link(both, shared);
            return None;
        }
        let shared = self.graph.any(&[both]);
        self.walks.resumed.insert(key, (shared, walk.at.clone()));
        Some(Walk { supposed: Some(shared), ..walk })
    }

    /// Extends some bindings so that an atom has these values, apart from the free ones.
    pub(super) fn unified(
        &self,
        atom: &Atom,
        values: &[Val],
        mut bindings: Tuple,
    ) -> Option<Tuple> {
        let coreference = &self.engine.world().store.coreference;
        for (&arg, &val) in atom.args.iter().zip(values).filter(|it| !it.1.is_free()) {
            match arg {
                Arg::Var(var) if bindings[var.index()] == UNBOUND => bindings[var.index()] = val,
                _ if arg.read(&bindings, coreference) == val => {}
                _ => return None,
            }
        }
        Some(bindings)
    }
}
