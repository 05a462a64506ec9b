//! `rule`, `default` and `local`. Each function returns false if the rule was there already.

use crate::compile;
use crate::engine::Engine;
use crate::session::context::Context;
use crate::session::cycle::RulePlaces;
use crate::session::failure::Failure;
use crate::syntax::ast::{Local, Rule};

pub fn rule(
    engine: &mut Engine,
    places: &mut RulePlaces,
    rule: &Rule<'_>,
    ctx: &mut Context<'_>,
) -> Result<bool, Failure> {
    if rule.over.is_some() {
        engine.check_template(rule)?;
        warn_of_sums(engine, rule, ctx);
        places.note(rule.to_string().into(), ctx.source, ctx.span);
        return Ok(engine.add_template(rule)?);
    }
    let rules = compile::lower_rule(&mut engine.compiler(), rule)?;
    warn_of_sums(engine, rule, ctx);
    if let Some(stated) = rules.last() {
        places.note(stated.text.clone(), ctx.source, ctx.span);
    }
    Ok(engine.add_rules(rules)?)
}

pub fn local(engine: &mut Engine, local: &Local<'_>) -> Result<bool, Failure> {
    let rule = compile::lower_local(&mut engine.compiler(), local)?;
    Ok(engine.add_rules(vec![rule])?)
}

fn warn_of_sums(engine: &Engine, rule: &Rule<'_>, ctx: &mut Context<'_>) {
    compile::sum_warnings_of_rule(engine.schema(), rule)
        .into_iter()
        .for_each(|warning| ctx.warn(warning));
}
