//! The compilation of a rule to a `Seek`, by ordering its steps greedily from the seed literal.

use super::flags::FlagTable;
use super::join_order::{COMPUTATION, JOIN_ON_FRAME, JOIN_ON_VALUE, LAST, step_score};
use super::pattern::{Bound, Pattern};
use super::plan::{Probe, probe};
use super::rule::{Arg, Atom, Expr, Kind, Step, Var};
use super::seek_plan::{Intersection, ParameterisedRule, Seed, Seek, SeekOp};
use crate::sorting::Sort;
use crate::store::{Facts, RelId, Val};
use crate::syntax::ast::{Operator, Sign};

/// The most orders between which a seek chooses at run time.
const MAX_ALTERNATIVES: usize = 3;

/// Compiles the seek of a rule from one seed. `facts` gains any index that it needs.
pub(super) fn plan_seek(
    facts: &mut Facts,
    flags: &FlagTable,
    rule: &ParameterisedRule,
    seed: Seed,
) -> Seek {
    let mut bound = Bound::none(rule.variables + rule.constants.len());
    for at in 0..rule.constants.len() {
        bound.bind(Var::at(rule.variables + at));
    }
    let mut remaining: Vec<_> = rule.steps.iter().collect();
    let atom = match seed {
        Seed::Premise(at) => remaining.remove(at).atom().expect("only literals are hooked"),
        Seed::Conclusion { at, .. } => &rule.conclusions[at],
    };
    let entrance = Pattern::new(&atom.args, &mut bound);
    let hops = Planner { facts, flags, rule, seed }.order(remaining, bound, None, true);
    Seek { entrance, hops }
}

/// What stays the same while the steps of one seek are ordered.
struct Planner<'a> {
    facts: &'a mut Facts,
    flags: &'a FlagTable,
    rule: &'a ParameterisedRule,
    seed: Seed,
}

impl Planner<'_> {
    /// Orders the remaining steps, best first, or starting with the one at `first` if that is
    /// given.
    ///
    /// Which of several joins is cheapest depends on the data. So if `may_choose` is set, the first
    /// time that several are the best candidates, an order is planned from each. Those orders hold
    /// no further choice, which keeps the seek small.
    fn order(
        &mut self,
        mut remaining: Vec<&Step>,
        mut bound: Bound,
        mut first: Option<usize>,
        may_choose: bool,
    ) -> Vec<SeekOp> {
        let mut hops = Vec::new();
        while !remaining.is_empty() {
            let inverse = remaining.iter().find_map(|step| self.inverse(step, &bound));
            if let Some((var, expr)) = inverse.filter(|_| first.is_none()) {
                bound.bind(var);
                hops.push(SeekOp::Assign { var, expr, check: false });
                continue;
            }
            let ranked = self.ranked(&remaining, &bound);
            let is_join = |score| (JOIN_ON_VALUE..=JOIN_ON_FRAME).contains(&score);
            let joins =
                ranked.iter().take(MAX_ALTERNATIVES).take_while(|&&(score, _)| is_join(score));
            if may_choose && joins.clone().count() > 1 {
                let starting_at = |&(_, at): &(u8, usize)| {
                    self.order(remaining.clone(), bound.clone(), Some(at), false)
                };
                hops.push(choose(joins.map(starting_at).collect()));
                break;
            }
            let best = ranked.first().map_or(0, |&(_, at)| at);
            let step = remaining.remove(first.take().unwrap_or(best));
            hops.push(self.hop(step, &mut bound));
        }
        hops
    }

    /// Compiles one step, and adds what it binds to `bound`.
    fn hop(&mut self, step: &Step, bound: &mut Bound) -> SeekOp {
        match step {
            Step::Match { atom, .. } => self.literal_hop(atom, bound),
            Step::Assign { var, expr } => {
                SeekOp::Assign { var: *var, expr: expr.clone(), check: !bound.bind(*var) }
            }
            Step::Compare(comparison) => SeekOp::Compare(comparison.clone()),
        }
    }

    fn literal_hop(&mut self, atom: &Atom, bound: &mut Bound) -> SeekOp {
        let rel = atom.rel;
        let pattern = Pattern::new(&atom.args, bound);
        let may_be_virtual = self.may_be_virtual(atom);
        let proviso = self.flags.get(rel).proviso;
        let conclusions = self.rule.conclusions.iter().flat_map(|it| it.args.clone());
        let args: Vec<_> = self.rule.steps.iter().flat_map(Step::args).chain(conclusions).collect();
        let is_checked = |var| {
            self.rule
                .steps
                .iter()
                .any(|it| matches!(it, Step::Assign { var: its, .. } if *its == var))
        };
        let is_unread =
            |var| args.iter().filter(|&&it| it == Arg::Var(var)).count() == 1 && !is_checked(var);
        let once = !pattern.binds.is_empty() && pattern.binds.iter().all(|it| is_unread(it.1));
        let is_plain = !may_be_virtual && !proviso && !once;
        match (probe(self.facts, atom, &pattern), &atom.args[..]) {
            (Probe::Exact, &[Arg::Var(frame), Arg::Var(value)]) if is_plain => {
                SeekOp::Has { rel, frame, value }
            }
            (Probe::Pair(index, value), &[Arg::Var(a), Arg::Var(b)]) if is_plain => {
                let key = if a == value { b } else { a };
                SeekOp::Pair { rel, index, key, value }
            }
            (probe, _) => {
                let open = self.is_reached_open(atom);
                SeekOp::Match { rel, pattern, probe, may_be_virtual, open, proviso, once }
            }
        }
    }

    /// Returns the score and position of each step that can come next, best first. Ties keep the
    /// order written.
    fn ranked(&self, remaining: &[&Step], bound: &Bound) -> Vec<(u8, usize)> {
        let scored = |at| Some((self.score(remaining, at, bound)?, at));
        let mut ranked: Vec<_> = (0..remaining.len()).filter_map(scored).collect();
        ranked.arrange_by_key(|&(score, at)| (std::cmp::Reverse(score), at));
        ranked
    }

    /// Scores the step at `at`, or returns `None` if it must wait for other steps. A literal that
    /// is first among the remaining steps never waits, since the rule is an access path.
    fn score(&self, remaining: &[&Step], at: usize, bound: &Bound) -> Option<u8> {
        let step = remaining[at];
        let args = remaining[at].args();
        let ready = args.iter().all(|&arg| bound.has(arg));
        // The variables that stand for constants are scored as constants, because a constant says
        // little about how many rows there are.
        let as_written = args.iter().map(|&arg| match arg {
            Arg::Var(var) if var.index() >= self.rule.variables => Arg::Const(Val::SHARED),
            _ => arg,
        });
        match step {
            // A missing proviso gets requested, which should happen only for a real instance. So it
            // waits for all the steps before it.
            Step::Match { atom, .. } if self.flags.get(atom.rel).proviso => {
                (at == 0).then_some(LAST)
            }
            Step::Match { atom, .. } if self.may_be_virtual(atom) && !ready && at > 0 => None,
            Step::Match { .. } => Some(step_score(step, &as_written.collect::<Vec<_>>(), bound)),
            _ => ready.then_some(COMPUTATION),
        }
    }

    /// Solves an assignment for its operand, if it adds or subtracts a constant and its result is
    /// bound. For `?sum = ?x + 1` it returns `?x` and `?sum - 1`.
    fn inverse(&self, step: &Step, bound: &Bound) -> Option<(Var, Expr)> {
        let Seed::Conclusion { whole: true, .. } = self.seed else { return None };
        let Step::Assign { var: result, expr: Expr::Binary(operator, sides) } = step else {
            return None;
        };
        let [Expr::Arg(Arg::Var(a)), Expr::Arg(Arg::Var(b))] = **sides else { return None };
        // The variables that stand for constants are numbered last.
        let (undo, operand, constant) = match operator {
            Operator::Add => (Operator::Subtract, a.min(b), a.max(b)),
            Operator::Subtract => (Operator::Add, a, b),
            _ => return None,
        };
        let is_constant = constant.index() >= self.rule.variables;
        let is_solvable =
            bound.has(Arg::Var(*result)) && !bound.has(Arg::Var(operand)) && is_constant;
        let sides = [*result, constant].map(|var| Expr::Arg(Arg::Var(var)));
        is_solvable.then(|| (operand, Expr::Binary(undo, Box::new(sides))))
    }

    /// Whether the seek must allow for a literal being a virtual fact.
    ///
    /// That is so of `same` and of every negative literal, since a later declaration may make any
    /// of those virtual. It is never so of the key of an if-added rule, which only a stored fact
    /// triggers, nor in a seek from a premise.
    fn may_be_virtual(&self, atom: &Atom) -> bool {
        matches!(self.seed, Seed::Conclusion { .. })
            && (atom.rel.sign() == Sign::Negative || atom.rel == RelId::SAME)
            && !(self.rule.kind == Kind::IfAdded && self.steps_before(atom).next().is_none())
    }

    /// Whether the rule, when run forwards, reaches the literal with a variable unbound. This is
    /// only certain of an if-added rule, since a goal may bind any variable of an if-needed rule's
    /// key.
    fn is_reached_open(&self, atom: &Atom) -> bool {
        let is_new = |&arg: &Arg| {
            let binds = |step: &Step| match step {
                Step::Assign { var, .. } => Arg::Var(*var) == arg,
                _ => step.args().contains(&arg),
            };
            matches!(arg, Arg::Var(var) if var.index() < self.rule.variables)
                && !self.steps_before(atom).any(binds)
        };
        self.rule.kind == Kind::IfAdded && atom.args.iter().any(is_new)
    }

    /// Returns the steps before the one that holds `atom`, which is identified by its address.
    fn steps_before(&self, atom: &Atom) -> impl Iterator<Item = &Step> {
        self.rule
            .steps
            .iter()
            .take_while(move |step| !step.atom().is_some_and(|it| std::ptr::eq(it, atom)))
    }
}

/// Makes the hop that chooses between orders. It is a `Meet` if there are two, and they start with
/// `Pair` hops that bind the same variable.
fn choose(alternatives: Vec<Vec<SeekOp>>) -> SeekOp {
    let pair = |alternative: &Vec<SeekOp>| match alternative[0] {
        SeekOp::Pair { rel, index, key, value } => Some((value, (rel, index, key))),
        _ => None,
    };
    match <[_; 2]>::try_from(alternatives) {
        Ok(hops) => match pair(&hops[0]).zip(pair(&hops[1])) {
            Some(((var, one), (same, other))) if var == same => {
                SeekOp::Meet(Box::new(Intersection { var, sides: [one, other], hops }))
            }
            _ => SeekOp::Choose(hops.into()),
        },
        Err(alternatives) => SeekOp::Choose(alternatives),
    }
}
