//! `limit` and `limits`.

use crate::engine::{Engine, Limit};
use crate::session::context::Context;
use crate::session::failure::Executed;
use crate::session::outcome::report::Topic;
use crate::session::outcome::{Change, Outcome};
use crate::syntax::ast::Name;
use crate::syntax::{Code, Remark, nearest};

pub fn limit(engine: &mut Engine, name: &Name<'_>, value: u64, ctx: &Context<'_>) -> Executed {
    let Some(limit) = Limit::named(&name.text) else {
        let names = Limit::ALL.map(Limit::name);
        let help = match nearest(&name.text, names.into_iter()) {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("the limits are {}", names.join(", ")),
        };
        return Err(Remark::new("there is no such limit")
            .at(name.span, "")
            .help(help)
            .error(Code::Syntax)
            .into());
    };
    ctx.env.policy.check_limit(limit, value)?;
    if value > limit.ceiling() {
        let remark = Remark::new(format!("this limit cannot be set above {}", limit.ceiling()));
        return Err(remark
            .help(format!("`limit {} {}.` is the most", limit.name(), limit.ceiling()))
            .error(Code::Limit)
            .into());
    }
    let mut limits = engine.limits();
    limits.set(limit, value);
    engine.set_limits(limits);
    Ok(Outcome::done(Change::Setting))
}

pub fn limits(engine: &Engine) -> Outcome {
    let limits = Limit::ALL.map(|limit| (limit, engine.limits().get(limit) as u64));
    Outcome::report(Topic::Limits(limits.into()))
}
