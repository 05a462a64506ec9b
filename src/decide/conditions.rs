//! Works down from sentences to their literals, and gathers the conditions under which each is called on.

use std::collections::BTreeMap;

use super::circuit::{Call, Node, NodeId, var, variables};
use super::database::Database;
use crate::compile::Arg;
use crate::engine::Run;

/// By predicate and sign: conditions over the predicate's parameters.
pub type Conditions = BTreeMap<(NodeId, bool), Vec<Call>>;

/// A sentence with free variables stands for any of its instances.
///
/// `guard` gets a node, the sign with which that must hold, and the position of an open part. It gives what must
/// hold besides for that part to be called on, or `None` to leave the part out.
pub fn conditions(
    db: &mut Database,
    sentences: &[Call],
    mut guard: impl FnMut(&mut Database, &Node, bool, usize) -> Option<Vec<Call>>,
) -> Run<Conditions> {
    let (mut waiting, mut found) = (Conditions::new(), Conditions::new());
    for sentence in sentences {
        if !db.is_closed(sentence.node) {
            let width = sentence.vars().map(|it| it.index() + 1).max().unwrap_or(0);
            pass_down(db, &mut waiting, sentence, width, Vec::new());
        }
    }
    // A node comes after all those above it, so each is visited once.
    while let Some(((id, positive), its_conditions)) = waiting.pop_last() {
        let node = db.circuit[id].clone();
        db.spend(its_conditions.len() + node.parts().len().pow(2))?;
        if db.circuit.as_predicate(id).is_some() {
            found.insert((id, positive), its_conditions);
            continue;
        }
        let context = db.circuit.any(its_conditions);
        for (at, part) in node.parts().iter().enumerate() {
            if !db.is_closed(part.node)
                && let Some(mut given) = guard(db, &node, positive, at)
            {
                given.push(context.clone());
                pass_down(db, &mut waiting, &part.clone().signed(positive), node.width(), given);
            }
        }
    }
    Ok(found)
}

/// The call and what is given have `width` variables.
fn pass_down(db: &mut Database, waiting: &mut Conditions, call: &Call, width: usize, given: Vec<Call>) {
    let arity = call.args.len();
    let shifted = |it: &Call| it.renamed(|its| var(its.index() + arity));
    let places = call.args.iter().enumerate().map(|(place, &arg)| {
        Call::equal(var(place), if let Arg::Var(it) = arg { var(it.index() + arity) } else { arg })
    });
    let parts = places.chain(given.iter().map(shifted)).collect();
    let condition = db.circuit.exists(&variables(arity..arity + width), parts);
    waiting.entry((call.node, call.positive)).or_default().push(condition);
}
