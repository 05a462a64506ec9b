//! `locality`, which checks whether a set of local rules is local.

use crate::engine::Engine;
use crate::local;
use crate::session::failure::{Executed, Failure};
use crate::session::outcome::Outcome;
use crate::session::outcome::report::Topic;
use crate::store::RuleNo;
use crate::syntax::ast::Name;
use crate::syntax::{Code, Quoted, Remark, nearest};

pub fn locality(engine: &Engine, set: &Name<'_>) -> Executed {
    let verdict = local::check(engine, &local_rules(engine, set)?)?;
    Ok(Outcome::report(Topic::Locality { set: set.to_string(), verdict }))
}

/// Returns the local rules of a set, and fails if it has none.
pub fn local_rules(engine: &Engine, set: &Name<'_>) -> Result<Vec<RuleNo>, Failure> {
    let all = || {
        engine
            .world()
            .program
            .rules()
            .filter_map(|(number, rule)| Some((number, rule.local_set()?)))
    };
    let rules: Vec<_> =
        all().filter(|&(_, its)| its == set.text).map(|(number, _)| number).collect();
    if !rules.is_empty() {
        return Ok(rules);
    }
    let help = match nearest(&set.text, all().map(|(_, set)| set)) {
        Some(near) => format!("did you mean `{}`?", Quoted(near)),
        None => format!("state one as `local {set}: PREMISES -> CONCLUSION.`"),
    };
    Err(Remark::new("no local rule is in a set of this name")
        .at(set.span, "")
        .help(help)
        .error(Code::NotTold)
        .into())
}
