//! Named variables that a rule uses once.

use rustc_hash::FxHashMap;

use super::mentions::{Mention, Part, Role};
use crate::syntax::ast::{Rule, Span, Step, Term, TermKind};
use crate::syntax::{Remark, nearest};

/// How many of a rule's variables are looked through for a near one.
const SEARCHED: usize = 200;

pub fn used_once(rule: &Rule<'_>, mentions: &[Mention<'_>]) -> Vec<Remark> {
    let variables = || mentions.iter().filter(|it| it.part == Part::Variable);
    let mut counts = FxHashMap::<&str, usize>::default();
    variables().for_each(|it| *counts.entry(it.text).or_default() += 1);
    // The `for` of a rule, or the set of a default, speaks of the key's frame.
    if let (Some(_), None, Some(Term { kind: TermKind::Variable(frame), .. })) =
        (&rule.set, &rule.over, rule.key.args.first())
    {
        *counts.entry(frame).or_default() += 1;
    }
    let singles = variables().filter(|it| counts[it.text] == 1 && !it.text.starts_with('_'));
    let remarks = singles.map(|&Mention { text, span, role, .. }| {
        let mut remark =
            Remark::new(format!("`?{text}` is used only once in this rule")).at(span, "");
        if let Some(near) = nearest(text, variables().take(SEARCHED).map(|it| it.text)) {
            remark = remark.help(format!("did you mean `?{near}`?"));
        }
        // `_` can stand only where a fact is matched.
        remark.help(match role {
            Role::Concluded => {
                format!("the rule holds of every frame; if that is meant, write `?_{text}`")
            }
            Role::Read if !is_assigned(rule, span) => "if any value will do, write `_`".into(),
            _ => format!("use it, or write `?_{text}` to say that it is not needed"),
        })
    });
    remarks.collect()
}

fn is_assigned(rule: &Rule<'_>, variable: Span) -> bool {
    rule.path
        .iter()
        .any(|step| matches!(step, Step::Compare(it) if it.left.span == variable || it.right.span == variable))
}
