//! Gives each step of a question the guide of the preparation that fits it.

use super::clauses::asked;
use super::context::{Bounded, Context};
use super::guides::{Entrance, Prepared, hindrance};
use crate::compile::{Arg, Atom, Check, Form, Move, Path, Var};
use crate::engine::{Engine, Steer};

impl Prepared {
    /// Whether a step of a question may be one that was prepared.
    pub fn may_serve(engine: &Engine, path: &Path) -> bool {
        let (mut any, preparations) = (false, &engine.world().preparations);
        let is_plain =
            each_literal(&path.moves, &mut |atom, _| any |= preparations.iter().any(|it| it.form.atom.rel == atom.rel));
        is_plain && any && path.helpers.is_empty() && hindrance(engine).is_none()
    }

    /// The guides for the steps of a question; the latest preparation that fits a goal is taken.
    pub fn steer(&self, engine: &Engine, path: &Path) -> Vec<Steer> {
        let (cx, mut steering) = (Context::new(engine), Vec::new());
        each_literal(&path.moves, &mut |atom, later| {
            for entrance in self.entrances.iter().rev().filter(|it| it.rel == atom.rel) {
                // Without variables, a comparison that fails makes the answer `no`, so its literal must give all its values.
                let later = if path.reported.is_empty() { &[] } else { later };
                let checks = open_checks(entrance, atom, later, &cx);
                steering.extend(checks.map(|checks| Steer { atom: atom.clone(), checks, guide: entrance.guide }));
            }
        });
        steering
    }
}

/// Visits each literal with the steps after it. False if a step could see what an earlier one has left out.
fn each_literal(moves: &[Move], visit: &mut impl FnMut(&Atom, &[Move])) -> bool {
    moves.iter().enumerate().all(|(at, step)| match step {
        Move::Ask { atom, known, .. } => {
            visit(atom, &moves[at + 1..]);
            !known
        }
        Move::Fold { moves, .. } => each_literal(moves, visit),
        other => matches!(other, Move::Assign { .. } | Move::Compare(_)),
    })
}

/// What a goal must still meet to be of the form, given the comparisons that follow its literal.
fn open_checks(entrance: &Entrance, atom: &Atom, later: &[Move], cx: &Context<'_>) -> Bounded<Vec<Check>> {
    let all = entrance.form.all_checks();
    if all.is_empty() {
        return Ok(all);
    }
    let place = |arg: Arg| {
        arg.as_var().map_or(Some(arg), |_| Some(Arg::Var(Var::at(atom.args.iter().position(|&it| it == arg)?))))
    };
    let comparisons = later.iter().map_while(|step| if let Move::Compare(it) = step { Some(it.clone()) } else { None });
    let comparisons = comparisons.filter_map(|mut comparison| {
        let mut is_own = true;
        for side in &mut comparison.sides {
            side.each_arg(&mut |arg| place(*arg).map_or_else(|| is_own = false, |its| *arg = its));
        }
        is_own.then_some(comparison)
    });
    let atom = Atom { rel: atom.rel, args: atom.args.iter().filter_map(|&arg| place(arg)).collect() };
    let form = Form { width: atom.args.len(), comparisons: comparisons.collect(), atom };
    asked(&form, cx)?.hull(cx).map_or(Ok(Vec::new()), |given| entrance.form.checks(&given, cx))
}
