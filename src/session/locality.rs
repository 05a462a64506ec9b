//! `locality`.

use super::failure::Failure;
use super::report::Topic;
use super::statements::Executed;
use super::{KnowledgeBase, Outcome};
use crate::store::RuleNo;
use crate::syntax::ast::Name;
use crate::syntax::{Code, Quoted, Remark, nearest};

impl KnowledgeBase {
    /// At least one.
    pub(super) fn local_rules(&self, set: &Name<'_>) -> Result<Vec<RuleNo>, Failure> {
        let all = || self.engine.world().program.rules().filter_map(|(number, rule)| Some((number, rule.local_set()?)));
        let rules: Vec<_> = all().filter(|&(_, its)| its == set.text).map(|(number, _)| number).collect();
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

    pub(super) fn locality(&mut self, set: &Name<'_>) -> Executed {
        let verdict = crate::local::check(&self.engine, &self.local_rules(set)?)?;
        Ok(Outcome::report(Topic::Locality { set: set.to_string(), verdict }))
    }
}
