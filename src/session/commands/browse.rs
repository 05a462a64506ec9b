//! `slots`, `sets` and `find`, which help a reader to find the way in a base.

use crate::engine::Engine;
use crate::session::failure::Executed;
use crate::syntax::ast::Name;
use crate::syntax::{Code, Remark};

fn not_built() -> Executed {
    Err(Remark::new("this command is not built yet").error(Code::Unsupported).into())
}

pub fn slots(_: &mut Engine) -> Executed {
    not_built()
}

pub fn sets(_: &mut Engine) -> Executed {
    not_built()
}

pub fn find(_: &mut Engine, _: &Name<'_>) -> Executed {
    not_built()
}
