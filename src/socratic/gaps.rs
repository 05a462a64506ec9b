//! Explains a literal that does not follow, by showing how far each rule and clue that could give
//! it gets.

use crate::compile::{Arg, Atom, Comparison, Expr, Path, PathStep, Rule, Step, Var};
use crate::engine::{Engine, Run, SignedTuple};
use crate::store::{ClueNo, RelId, RuleNo, Side, SlotId, Support, Tuple, Val};
use crate::syntax::ast::Comparator;

const MOST_GAPS: usize = 8;
const MOST_OPEN: usize = 6;

/// One way in which a literal might have followed, and what that way lacks.
pub enum Gap {
    /// The rule fails at this step, with these bindings. A free value stands for a variable that is
    /// not bound yet.
    Rule(RuleNo, usize, Tuple),
    /// The clue leaves the literal open, along with these atoms.
    Clue(ClueNo, Vec<SignedTuple>),
    /// The slot is `total`, and these alternatives are not ruled out yet.
    Rivals(SlotId, Vec<SignedTuple>),
}

/// Returns the first few gaps of a literal. The knowledge base is left as it was, unless this
/// halts.
pub fn gaps(engine: &mut Engine, (rel, tuple): &SignedTuple) -> Run<Vec<Gap>> {
    let mut gaps = Vec::new();
    let tuple = engine.world().store.coreference.roots(tuple);
    let rules = engine
        .world()
        .program
        .visible_rules()
        .filter(|(_, rule)| rule.conclusions.iter().any(|it| it.rel == *rel));
    let instances = rules.flat_map(|(number, rule)| {
        let heads = rule.conclusions.iter().filter(|head| head.rel == *rel);
        heads
            .filter_map(|head| bindings(engine, rule, head, &tuple))
            .map(move |it| (number, rule.clone(), it))
    });
    for (number, rule, bindings) in instances.take(MOST_GAPS).collect::<Vec<_>>() {
        gaps.extend(
            first_failure(engine, &rule, bindings)?
                .map(|(step, bindings)| Gap::Rule(number, step, bindings)),
        );
    }
    let is_it =
        |(its_rel, its): &(_, &Tuple)| [*rel, rel.opposite()].contains(its_rel) && **its == tuple;
    for (clue, ground) in engine.world().clues.instances() {
        let is_new = !matches!(gaps.last(), Some(Gap::Clue(last, _)) if *last == clue);
        if is_new
            && gaps.len() < MOST_GAPS
            && ground.literals().any(|it| is_it(&it))
            && engine.clue_value(ground).is_none()
        {
            let mut open = Vec::new();
            for (rel, its) in ground
                .literals()
                .filter(|it| !is_it(it) && engine.clue_reading(it.0, it.1).is_none())
            {
                let atom = (rel.slot().positive(), its.clone());
                open.extend((open.len() < MOST_OPEN && !open.contains(&atom)).then_some(atom));
            }
            gaps.push(Gap::Clue(clue, open));
        }
    }
    gaps.extend(rivals(engine, *rel, &tuple)?.map(|open| Gap::Rivals(rel.slot(), open)));
    Ok(gaps)
}

/// Returns the shortest list of atoms that would have to be ruled out for a fact to follow by
/// elimination.
fn rivals(engine: &mut Engine, rel: RelId, tuple: &[Val]) -> Run<Option<Vec<SignedTuple>>> {
    let slot = rel.slot();
    let mut found = Vec::new();
    let Some(declared) = engine.world().store.catalogue.slots.get(&slot).cloned() else {
        return Ok(None);
    };
    for side in Side::BOTH
        .into_iter()
        .filter(|side| declared.at_least_one[side.place()] && rel == slot.positive())
    {
        let place = declared.partner_place(side);
        let Some((_, range)) = engine.world().store.profiles.closed_range(slot, place).cloned()
        else {
            continue;
        };
        let mut open = Vec::new();
        for &member in range.members().iter().filter(|&&member| member != tuple[place]) {
            let mut other = Tuple::from_slice(tuple);
            other[place] = member;
            if open.len() < MOST_OPEN && !engine.is_known(rel.opposite(), &other)? {
                open.push((rel, other));
            }
        }
        found.push(open);
    }
    Ok(found.into_iter().min_by_key(Vec::len))
}

fn unify(engine: &Engine, args: &[Arg], values: &[Val], bindings: &mut Tuple) -> Option<()> {
    (args.len() == values.len()).then_some(())?;
    for (arg, &val) in args.iter().zip(values) {
        let wanted = match *arg {
            Arg::Const(constant) => engine.world().store.coreference.find(constant),
            Arg::Var(var) if bindings[var.index()].is_free() => {
                bindings[var.index()] = val;
                val
            }
            Arg::Var(var) => bindings[var.index()],
        };
        (wanted == val).then_some(())?;
    }
    Some(())
}

/// Returns the bindings under which a rule's conclusion is the fact, if there are any.
fn bindings(engine: &Engine, rule: &Rule, head: &Atom, tuple: &[Val]) -> Option<Tuple> {
    let mut bindings = Tuple::from_elem(Val::free(0), rule.variables.len());
    unify(engine, &head.args, tuple, &mut bindings)?;
    // A term is built after its subterms, so going backwards takes the outer terms apart first.
    for step in rule.steps.iter().rev() {
        let (whole, parts) = match step {
            Step::Assign { var, expr: Expr::Term(parts) } => (*var, &parts[..]),
            Step::Match { atom, .. } if engine.words.is_shape(atom.rel) => {
                (atom.args[0].as_var()?, &atom.args[1..])
            }
            _ => continue,
        };
        if !bindings[whole.index()].is_free() {
            unify(
                engine,
                parts,
                &engine.words.compound(bindings[whole.index()])?.parts,
                &mut bindings,
            )?;
        }
    }
    Some(bindings)
}

/// Asks ever longer prefixes of the rule's steps, and returns the first step that fails or cannot
/// be asked as part of an access path, with the bindings so far.
fn first_failure(
    engine: &mut Engine,
    rule: &Rule,
    mut bindings: Tuple,
) -> Run<Option<(usize, Tuple)>> {
    let given = bindings.clone();
    let assign =
        |at: usize| PathStep::Assign { var: Var::at(at), expr: Expr::Arg(Arg::Const(given[at])) };
    let mut is_bound: Vec<_> = given.iter().map(|val| !val.is_free()).collect();
    let moves = (0..given.len()).filter(|&at| is_bound[at]).map(assign).collect();
    let reported = (0..given.len()).map(|at| (String::new(), Var::at(at))).collect();
    let mut path = Path { moves, width: given.len(), reported, helpers: Vec::new() };
    for (at, step) in rule.steps.iter().enumerate() {
        let next = match step {
            Step::Match { atom, known } if !matches!(atom.args[0], Arg::Var(var) if !is_bound[var.index()]) => {
                PathStep::Ask { atom: atom.clone(), known: *known, ground: false }
            }
            Step::Match { .. } => return Ok(Some((at, bindings))),
            Step::Assign { var, expr: expr @ Expr::Part { .. } } if is_bound[var.index()] => {
                let sides = [Expr::Arg(Arg::Var(*var)), expr.clone()];
                PathStep::Compare(Comparison::new(Comparator::Equal, sides))
            }
            Step::Assign { var, .. } if is_bound[var.index()] => continue,
            Step::Assign { var, expr } => PathStep::Assign { var: *var, expr: expr.clone() },
            Step::Compare(comparison) => PathStep::Compare(comparison.clone()),
        };
        path.moves.push(next);
        let mark = engine.mark();
        let followed = engine.follow(&path, Support::TOLD)?;
        engine.rollback(mark);
        let Some(row) = followed.answers.rows().next() else { return Ok(Some((at, bindings))) };
        let assigned = if let Step::Assign { var, .. } = step { Some(*var) } else { None };
        for var in step.args().into_iter().filter_map(Arg::as_var).chain(assigned) {
            is_bound[var.index()] = true;
        }
        (0..given.len()).filter(|&var| is_bound[var]).for_each(|var| bindings[var] = row[var]);
    }
    Ok(None)
}
