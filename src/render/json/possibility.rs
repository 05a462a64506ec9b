//! The JSON form of the result of `could`.

use serde::Serialize;

use super::decision::Statements;
use super::socratic::{Table, tables};
use super::{Frame, Literal, frame, literal};
use crate::render::possibility::word;
use crate::session::possibility::{Could, Way};

#[derive(Default, Serialize)]
pub struct Found<'a> {
    value: &'static str,
    instance: Vec<(&'a str, Frame<'a>)>,
    grids: Vec<Table<'a>>,
    facts: Vec<Literal<'a>>,
    more: usize,
    needed: Option<Statements<'a>>,
    minimal: Option<bool>,
}

impl<'a> Found<'a> {
    pub fn new(could: &'a Could) -> Self {
        let mut found = Self { value: word(could), ..Self::default() };
        match could {
            Could::Yes { values, way } => {
                found.instance =
                    values.iter().map(|(name, it)| (name.as_str(), frame(it))).collect();
                match way {
                    Way::Grids(grids) => found.grids = tables(grids),
                    Way::Facts(facts) => {
                        found.facts = facts.shown.iter().map(literal).collect();
                        found.more = facts.more;
                    }
                }
            }
            Could::No(needed) | Could::Inconsistent(needed) => {
                found.needed = Some(Statements::new(&needed.statements));
                found.minimal = Some(needed.is_minimal);
            }
        }
        found
    }
}
