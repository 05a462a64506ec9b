//! Works down from sentences to their literals, and gathers the conditions under which each literal
//! is required.

use std::collections::BTreeMap;

use super::circuit::{Call, Node, NodeId, var, variables};
use super::database::Database;
use crate::compile::Arg;
use crate::engine::Run;

/// For each predicate and sign, conditions over the predicate's parameters.
pub type Conditions = BTreeMap<(NodeId, bool), Vec<Call>>;

/// Gathers the conditions of every undefined predicate in the sentences. A sentence with free
/// variables stands for any of its instances.
///
/// `guard` receives a node, the sign with which that node must hold, and the position of an open
/// part. It returns what else must hold for that part to be required, or `None` to leave the part
/// out.
pub fn conditions(
    db: &mut Database,
    sentences: &[Call],
    mut guard: impl FnMut(&mut Database, &Node, bool, usize) -> Option<Vec<Call>>,
) -> Run<Conditions> {
    let mut waiting = Conditions::new();
    let mut found = Conditions::new();
    for sentence in sentences {
        if !db.is_closed(sentence.node) {
            let width = sentence.vars().map(|it| it.index() + 1).max().unwrap_or(0);
            pass_down(db, &mut waiting, sentence, width, Vec::new());
        }
    }
    // Taking the highest node first visits each node once, after all the nodes above it.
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

/// Restates the conjunction `given` as a condition over the parameters of the call's node, and
/// queues it. The call and `given` share `width` variables.
fn pass_down(
    db: &mut Database,
    waiting: &mut Conditions,
    call: &Call,
    width: usize,
    given: Vec<Call>,
) {
    let arity = call.args.len();
    let shifted = |it: &Call| it.renamed(|its| var(its.index() + arity));
    let places = call.args.iter().enumerate().map(|(place, &arg)| {
        Call::equal(var(place), if let Arg::Var(it) = arg { var(it.index() + arity) } else { arg })
    });
    let parts = places.chain(given.iter().map(shifted)).collect();
    let condition = db.circuit.exists(&variables(arity..arity + width), parts);
    waiting.entry((call.node, call.positive)).or_default().push(condition);
}
