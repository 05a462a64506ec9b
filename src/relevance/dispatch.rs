//! Dispatches each step of a question to the guide of the preparation that fits it.

use super::clauses::form_label;
use super::context::{Bounded, Context};
use super::guides::{EntryPoint, Prepared, obstacle};
use crate::compile::{Arg, Atom, Check, Path, PathStep, QueryForm, Var};
use crate::engine::{Engine, Steer};

impl Prepared {
    /// Returns true if some step of the path may match a prepared question, and the path can safely
    /// be guided.
    pub fn may_serve(engine: &Engine, path: &Path) -> bool {
        let mut any = false;
        let preparations = &engine.world().preparations;
        let is_plain = each_literal(&path.moves, &mut |atom, _| {
            any |= preparations.iter().any(|it| it.form.atom.rel == atom.rel)
        });
        is_plain && any && path.helpers.is_empty() && obstacle(engine).is_none()
    }

    /// Returns the guides for the steps of a question, with the latest preparation first, so that
    /// it is preferred.
    pub fn steer(&self, engine: &Engine, path: &Path) -> Vec<Steer> {
        let cx = Context::new(engine);
        let mut steering = Vec::new();
        each_literal(&path.moves, &mut |atom, later| {
            for entry_point in self.entry_points.iter().rev().filter(|it| it.rel == atom.rel) {
                // If the question reports no variables, a comparison that fails makes the answer
                // `no`. The literal must then give all its values, so later comparisons are
                // ignored.
                let later = if path.reported.is_empty() { &[] } else { later };
                let checks = open_checks(entry_point, atom, later, &cx);
                steering.extend(checks.map(|checks| Steer {
                    atom: atom.clone(),
                    checks,
                    guide: entry_point.guide,
                }));
            }
        });
        steering
    }
}

/// Visits each literal, with the steps that follow it. Returns false if some step could notice the
/// facts that a guide left out of an earlier one.
fn each_literal(moves: &[PathStep], visit: &mut impl FnMut(&Atom, &[PathStep])) -> bool {
    moves.iter().enumerate().all(|(at, step)| match step {
        PathStep::Ask { atom, known, .. } => {
            visit(atom, &moves[at + 1..]);
            !known
        }
        PathStep::Fold { moves, .. } => each_literal(moves, visit),
        other => matches!(other, PathStep::Assign { .. } | PathStep::Compare(_)),
    })
}

/// Returns the checks that a goal must still pass to have the prepared form, given the comparisons
/// that follow its literal.
fn open_checks(
    entry_point: &EntryPoint,
    atom: &Atom,
    later: &[PathStep],
    cx: &Context<'_>,
) -> Bounded<Vec<Check>> {
    let all = entry_point.form.all_checks();
    if all.is_empty() {
        return Ok(all);
    }
    let place = |arg: Arg| {
        arg.as_var().map_or(Some(arg), |_| {
            Some(Arg::Var(Var::at(atom.args.iter().position(|&it| it == arg)?)))
        })
    };
    let comparisons = later
        .iter()
        .map_while(|step| if let PathStep::Compare(it) = step { Some(it.clone()) } else { None });
    let comparisons = comparisons.filter_map(|mut comparison| {
        let mut is_own = true;
        for side in &mut comparison.sides {
            side.each_arg(&mut |arg| place(*arg).map_or_else(|| is_own = false, |its| *arg = its));
        }
        is_own.then_some(comparison)
    });
    let atom =
        Atom { rel: atom.rel, args: atom.args.iter().filter_map(|&arg| place(arg)).collect() };
    let form = QueryForm { width: atom.args.len(), comparisons: comparisons.collect(), atom };
    form_label(&form, cx)?
        .hull(cx)
        .map_or(Ok(Vec::new()), |given| entry_point.form.checks(&given, cx))
}
