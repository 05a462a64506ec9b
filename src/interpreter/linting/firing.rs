//! Rules that can never fire.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::census::Census;
use super::finding::{Entry, Flaw};
use crate::engine::Engine;
use crate::relevance::never_firing;
use crate::syntax::Remark;

/// `Err` says that the check was skipped.
pub fn never(census: &Census, engine: &Engine) -> Result<Vec<Entry>, Remark> {
    if census.placed(engine).next().is_none() {
        return Ok(Vec::new());
    }
    let dead: FxHashMap<_, _> = never_firing(engine)
        .map_err(|_| {
            Remark::new("the check for rules that can never fire was skipped: the rules are too large for it")
                .help("lint the files of the program one at a time, or split its longest rules")
        })?
        .into_iter()
        .collect();
    // A rule over slots is dead only if it is so for every slot.
    let mut statements = BTreeMap::new();
    for (number, _, site) in census.placed(engine) {
        let (_, reason) = statements.entry(site.whole.position()).or_insert((site.whole, dead.get(&number)));
        *reason = reason.filter(|_| dead.contains_key(&number));
    }
    let found = statements.into_values().filter_map(|(site, reason)| {
        let remark = Remark::new(format!("this rule can never fire: {}", reason?))
            .help("compare its conditions with the constraints and rules of the slots that it reads, or take it out");
        Some(Entry::Finding(Flaw::NeverFires, census.notice(remark, site)))
    });
    Ok(found.collect())
}
