//! `constraint` and `retract constraint`.

use crate::compile;
use crate::engine::Engine;
use crate::session::failure::{Executed, Failure};
use crate::session::outcome::{Change, Outcome};
use crate::syntax::ast::{Formula, Literal, Name};
use crate::syntax::{Code, Remark};

/// Adds a constraint. Returns false if it was there already.
pub fn constraint(
    engine: &mut Engine,
    literal: &Literal<'_>,
    condition: &Formula<'_>,
) -> Result<bool, Failure> {
    let constraint = compile::lower_constraint(&mut engine.compiler(), literal, condition)?;
    Ok(engine.add_constraint(constraint)?)
}

/// Retracts all the constraints of a slot.
pub fn retract(engine: &mut Engine, slot: &Name<'_>) -> Executed {
    let rel = engine.words.find_slot(&slot.text).map(|slot| slot.positive());
    match rel.map_or(0, |rel| engine.retract_constraints(rel)) {
        0 => {
            let remark = Remark::new("no constraint is on a slot of this name").at(slot.span, "");
            Err(remark
                .help("write the slot's name alone, as in `retract constraint step.`")
                .error(Code::NotTold)
                .into())
        }
        count => Ok(Outcome::done(Change::RetractedConstraints { count })),
    }
}
